//! The types, constructors and exceptions that exist before the prelude.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_ir::{DataId, ExceptionId, Type};
use rustc_hash::FxHashMap;

use super::env::{Entry, Exception, Key, Space};
use super::export::Export;
use super::stamps::Stamp;
use super::tree::Ty;
use super::tycon::{Case, Members, Shape, Special, Tycon, TyconId, Variance};
use super::types::{GENERIC, Node, Types};

pub struct Predefined<'a> {
    pub names: FxHashMap<Key<'a>, Entry<'a>>,
    pub int: Ty,
    pub char: Ty,
    pub float: Ty,
    pub int32: Ty,
    pub int64: Ty,
    pub string: Ty,
    pub exn: Ty,
    pub token: Ty,
    pub unit: Ty,
    pub bool: Ty,
    pub list: TyconId,
    pub option: TyconId,
    pub array: TyconId,
}

struct Builder<'b, 'a> {
    types: &'b mut Types<'a>,

    export: &'b mut Export,
    names: FxHashMap<Key<'a>, Entry<'a>>,
}

impl<'a> Builder<'_, 'a> {
    fn declare(
        &mut self,
        name: &'a str,
        variance: &[Variance],
        special: Option<Special>,
    ) -> TyconId {
        let params: Vec<Ty> =
            variance.iter().map(|_| self.types.add_at(GENERIC, Node::Var("a"))).collect();
        let (stamp, variance): (Stamp, Vec<Variance>) =
            (self.types.stamps.fresh(), variance.to_vec());
        let id: TyconId = self.types.declare(Tycon {
            name,
            stamp,
            params,
            variance,
            special,
            ..Tycon::default()
        });
        self.names.insert((Space::Type, name), Entry::Type(id));
        id
    }

    fn base(&mut self, name: &'a str, ty: Type) -> Ty {
        let id: TyconId = self.declare(name, &[], Some(Special::Base(ty)));
        self.types.con(id, &[])
    }

    fn cases(&mut self, id: TyconId, data: DataId, cases: &[(&'a str, &[Ty])]) {
        for ((name, _), index) in cases.iter().zip(0..) {
            self.names.insert((Space::Constructor, name), Entry::Member(id, index));
        }
        let cases = cases.iter().map(|(name, args)| Case { name, args: args.to_vec() });
        self.types[id].shape = Shape::Variant(Members::new(cases.collect(), |case| case.name));
        self.export.data_ids.insert(self.types[id].stamp, data);
    }

    fn exception(&mut self, name: &'a str, id: ExceptionId, args: &[Ty]) {
        let id: Cell<Option<ExceptionId>> = Cell::new(Some(id));
        let exception: Exception =
            Exception { name: name.to_owned(), args: args.to_vec(), id, token: None };
        self.names.insert((Space::Constructor, name), Entry::Exception(Rc::new(exception)));
    }
}

impl<'a> Predefined<'a> {
    pub fn new(types: &mut Types<'a>, export: &mut Export) -> Predefined<'a> {
        let mut it: Builder = Builder { types, export, names: FxHashMap::default() };
        let int: Ty = it.base("int", Type::Int);
        let string: Ty = it.base("string", Type::String);
        it.base("bytes", Type::Bytes);
        for name in ["nativeint", "floatarray", "extension_constructor"] {
            it.declare(name, &[], None);
        }

        let unit: TyconId = it.declare("unit", &[], None);
        it.cases(unit, DataId::UNIT, &[("()", &[])]);
        let bool: TyconId = it.declare("bool", &[], None);
        it.cases(bool, DataId::BOOL, &[("false", &[]), ("true", &[])]);
        let list: TyconId = it.declare("list", &[Variance::COVARIANT], None);
        let element: Ty = it.types[list].params[0];
        let tail: Ty = it.types.generic_con(list, &[element]);
        it.cases(list, DataId::LIST, &[("[]", &[]), ("::", &[element, tail])]);
        let option: TyconId = it.declare("option", &[Variance::COVARIANT], None);
        let contents: Ty = it.types[option].params[0];
        it.cases(option, DataId::OPTION, &[("None", &[]), ("Some", &[contents])]);

        let place: Ty = it.types.tuple(&[string, int, int]);
        it.exception("Match_failure", ExceptionId::MATCH_FAILURE, &[place]);
        it.exception("Assert_failure", ExceptionId::ASSERT_FAILURE, &[place]);
        it.exception("Invalid_argument", ExceptionId::INVALID_ARGUMENT, &[string]);
        it.exception("Failure", ExceptionId::FAILURE, &[string]);
        it.exception("Not_found", ExceptionId::NOT_FOUND, &[]);
        it.exception("Division_by_zero", ExceptionId::DIVISION_BY_ZERO, &[]);
        it.exception("Stack_overflow", ExceptionId::STACK_OVERFLOW, &[]);

        Predefined {
            int,
            string,
            list,
            option,
            char: it.base("char", Type::Char),
            float: it.base("float", Type::Float),
            int32: it.base("int32", Type::Int32),
            int64: it.base("int64", Type::Int64),
            exn: it.base("exn", Type::Exn),
            // No source can spell this name.
            token: it.base("exception token", Type::Token),
            unit: it.types.con(unit, &[]),
            bool: it.types.con(bool, &[]),
            array: it.declare("array", &[Variance::INVARIANT], Some(Special::Array)),
            names: it.names,
        }
    }
}
