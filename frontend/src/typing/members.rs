//! Which constructor or field a name means, given the type that is expected.

use std::rc::Rc;

use camlaw_ir::{ExceptionId, Span, Type};

use super::Checker;
use super::env::{Entry, Module, Space};
use super::error::{Checked, Failure, Problem, unsupported};
use super::lookup::Filter;
use super::schemes::Copier;
use super::tree::{Constructor, Ty};
use super::tycon::{Field, Members, Shape, Special, TyconId};
use crate::syntax::ast;

/// A constructor at fresh type arguments.
pub struct ConstructorUse {
    pub constructor: Constructor,
    pub args: Vec<Ty>,
    pub result: Ty,
    /// `None` for an exception.
    pub owner: Option<TyconId>,
}

impl ConstructorUse {
    /// Its argument is a position in the source, which the IR leaves out.
    pub fn is_positional(&self) -> bool {
        let Constructor::Exception(id, _) = self.constructor else { return false };
        id == ExceptionId::MATCH_FAILURE || id == ExceptionId::ASSERT_FAILURE
    }
}

/// A record type at fresh type arguments.
pub struct RecordUse<'a> {
    pub tycon: TyconId,
    pub args: Vec<Ty>,
    pub ty: Ty,
    pub fields: Rc<Members<'a, Field<'a>>>,
}

impl<'a> Checker<'a> {
    /// The latest entry of this name that `accept` takes, or else the latest of all.
    fn prefer(
        &mut self,
        space: Space,
        modules: &'a [ast::Name],
        name: &'a ast::Name,
        accept: Filter<'_, 'a>,
    ) -> Checked<Entry<'a>> {
        let module: Option<Rc<Module>> = self.qualifier(modules)?;
        let found: Option<Entry> = match &module {
            Some(module) => self.find_within(module, usize::MAX, (space, &name.text), accept),
            None => self.find((space, &name.text), accept),
        };
        match found {
            Some(Entry::Unsupported(what)) => Err(Failure::Unsupported(what)),
            Some(entry) => Ok(entry),
            None => self.lookup_in(module.as_deref(), space, name),
        }
    }

    fn belongs(&mut self, entry: &Entry, tycon: TyconId) -> bool {
        let Entry::Member(owner, _) = entry else { return false };
        let [one, other]: [TyconId; 2] = [*owner, tycon].map(|it| self.types.original(it));
        self.types.same(one, other)
    }

    fn choose_constructor(&mut self, path: &'a ast::Path, expected: Ty) -> Checked<Entry<'a>> {
        let (modules, name): (&[ast::Name], &ast::Name) = (&path.modules, &path.name);
        if let Some(tycon) = self.types.concrete(expected)
            && let Shape::Variant(cases) = &self.types[tycon].shape
            && let Some(index) = cases.positions.get(name.text.as_str()).copied()
        {
            if modules.is_empty() {
                return Ok(Entry::Member(tycon, index));
            }
            return self.prefer(Space::Constructor, modules, name, &mut |this, it| {
                this.belongs(it, tycon)
            });
        }
        let raised: bool = self.special(expected) == Some(Special::Base(Type::Exn));
        let mut fits =
            |_: &mut Self, entry: &Entry| !raised || matches!(entry, Entry::Exception(_));
        self.prefer(Space::Constructor, modules, name, &mut fits)
    }

    pub(super) fn constructor(
        &mut self,
        path: &'a ast::Path,
        expected: Ty,
    ) -> Checked<ConstructorUse> {
        let (tycon, index): (TyconId, u32) = match self.choose_constructor(path, expected)? {
            // The types of the prelude read `'a option`, though its module `Option` restates that.
            Entry::Member(tycon, index) if self.env.unit.is_none() => {
                (self.types.restated(tycon), index)
            }
            Entry::Member(tycon, index) => (tycon, index),
            Entry::Exception(exception) => {
                let id: ExceptionId = self.exception_id(&exception);
                return Ok(ConstructorUse {
                    constructor: Constructor::Exception(id, exception.token),
                    args: Copier::default().copy_all(&mut self.types, &exception.args),
                    result: self.predefined.exn,
                    owner: None,
                });
            }
            _ => return Err(unsupported("this constructor", path.span())),
        };
        Ok(self.constructor_at(tycon, index))
    }

    pub(super) fn constructor_at(&mut self, tycon: TyconId, index: u32) -> ConstructorUse {
        let params: Vec<Ty> = self.types.vars(self.types[tycon].params.len());
        let mut copier: Copier = Copier::replacing(&self.types[tycon].params, &params);
        let args: Vec<Ty> = match self.types[tycon].shape.clone() {
            Shape::Variant(cases) => {
                copier.copy_all(&mut self.types, &cases.list[index as usize].args)
            }
            _ => Vec::new(),
        };
        let constructor: Constructor = Constructor::Data(self.data_id(tycon), index);
        ConstructorUse {
            constructor,
            args,
            result: self.types.con(tycon, &params),
            owner: Some(tycon),
        }
    }

    /// Whether `::` here is that of lists, as it is unless a type redefines it.
    pub(super) fn is_plain_list(&mut self, expected: Ty) -> bool {
        let declares_cons = |shape: &Shape| match shape {
            Shape::Variant(cases) => cases.positions.contains_key("::"),
            _ => false,
        };
        let list: TyconId = self.predefined.list;
        match self.types.concrete(expected).filter(|it| declares_cons(&self.types[*it].shape)) {
            Some(tycon) => self.types.original(tycon) == list,
            None => ["::", "[]"].into_iter().all(|name| {
                let entry: Option<Entry> = self.find((Space::Constructor, name), &mut |_, _| true);
                entry.is_some_and(|entry| self.belongs(&entry, list))
            }),
        }
    }

    /// The record type that has the fields `paths`: `known` if there is one, else the latest in
    /// scope that has them all, and no other if `complete`. Also gives the position of each field.
    pub(super) fn record(
        &mut self,
        paths: &[&'a ast::Path],
        known: Option<TyconId>,
        complete: bool,
        span: Span,
    ) -> Checked<(RecordUse<'a>, Vec<u32>)> {
        let qualified: Option<&&ast::Path> = paths.iter().find(|path| !path.modules.is_empty());
        let leader: &ast::Path =
            qualified.or(paths.first()).ok_or_else(|| unsupported("an empty record", span))?;
        let known: Option<TyconId> =
            known.filter(|it| matches!(self.types[*it].shape, Shape::Record(_)));
        let tycon: TyconId = match known {
            Some(tycon) if qualified.is_none() => tycon,
            _ => self.choose_record(leader, paths, known, complete)?,
        };
        let record: RecordUse = self.record_at(tycon, span)?;
        let mut positions: Vec<u32> = Vec::new();
        for path in paths {
            match record.fields.positions.get(path.name.text.as_str()) {
                Some(position) => positions.push(*position),
                None => {
                    let (field, ty): (String, String) =
                        (path.name.text.clone(), self.show(record.ty));
                    return Err(Problem::ForeignField { field, ty }.at(path.span()));
                }
            }
        }
        Ok((record, positions))
    }

    fn choose_record(
        &mut self,
        leader: &'a ast::Path,
        paths: &[&'a ast::Path],
        known: Option<TyconId>,
        complete: bool,
    ) -> Checked<TyconId> {
        let mut fits = |this: &mut Self, entry: &Entry| {
            let Entry::Member(tycon, _) = entry else { return false };
            let Shape::Record(fields) = &this.types[*tycon].shape else { return false };
            paths.iter().all(|path| fields.positions.contains_key(path.name.text.as_str()))
                && (!complete || fields.list.len() == paths.len())
                && known.is_none_or(|known| this.belongs(entry, known))
        };
        match self.prefer(Space::Field, &leader.modules, &leader.name, &mut fits)? {
            Entry::Member(tycon, _) => Ok(tycon),
            _ => Err(unsupported("this field", leader.span())),
        }
    }

    pub(super) fn record_at(&mut self, tycon: TyconId, span: Span) -> Checked<RecordUse<'a>> {
        let Shape::Record(fields) = self.types[tycon].shape.clone() else {
            return Err(unsupported("this record", span));
        };
        let args: Vec<Ty> = self.types.vars(self.types[tycon].params.len());
        Ok(RecordUse { tycon, ty: self.types.con(tycon, &args), args, fields })
    }

    /// The type of a field, and what its own type parameters have become: variables, rigid or not.
    pub(super) fn field_type(
        &mut self,
        record: &RecordUse,
        index: u32,
        rigid: bool,
    ) -> (Vec<Ty>, Ty) {
        let field: &Field = &record.fields.list[index as usize];
        let mut copier: Copier = if rigid { Copier::rigid() } else { Copier::default() };
        copier.replace(&self.types[record.tycon].params, &record.args);
        (
            copier.copy_all(&mut self.types, &field.quantified),
            copier.copy(&mut self.types, field.ty),
        )
    }

    pub(super) fn refuse_private(&self, tycon: TyconId, span: Span) -> Checked<()> {
        match &self.types[tycon] {
            it if it.private => Err(Problem::Private([&it.origin.path, it.name].concat()).at(span)),
            _ => Ok(()),
        }
    }
}

/// The arguments of a constructor of this arity, where `parts` are those of `argument` if it is a tuple.
pub fn spread<'t, T>(
    path: &ast::Path,
    arity: usize,
    argument: Option<&'t T>,
    parts: Option<&'t [T]>,
    span: Span,
) -> Checked<&'t [T]> {
    let args: &[T] = match (argument, parts) {
        (_, Some(parts)) if arity > 1 => parts,
        (argument, _) => argument.map_or(&[], std::slice::from_ref),
    };
    if args.len() != arity {
        let name: String = path.name.text.clone();
        return Err(Problem::ConstructorArity { name, expected: arity, found: args.len() }.at(span));
    }
    Ok(args)
}
