//! The program's types in Coq: which can be declared, under what names, and with what codes.

mod admit;
mod coded;
mod codes;
mod declare;
mod flat;
mod print;

use std::collections::BTreeMap;

use camlaw_ir::{DataId, ExceptionId, Former, Program, Region, Shape, Type, TypeVar};
use rustc_hash::FxHashSet;

use crate::names::Names;
use crate::refusal::Refusal;

pub use print::{Kind, Scope, Ty};

/// A declared type, or the type of exceptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Declared {
    Data(DataId),
    Exn,
}

pub struct Constructor {
    pub name: String,
    pub fields: Vec<Type>,
    /// A record's own projections, or those that proofs use on a variant.
    pub projections: Vec<String>,
    pub test: String,
}

pub struct Declaration {
    pub name: String,
    pub params: Vec<TypeVar>,
    /// Of `exn`, those that can be declared.
    pub constructors: Vec<Constructor>,
    pub is_record: bool,
    /// It is declared after the monad, so it has no code and cannot be stored.
    pub holds_functions: bool,
    pub refusal: Option<Refusal>,
    /// Its place in [`Universe::groups`].
    pub group: usize,
}

pub struct Universe<'p> {
    pub program: &'p Program,
    pub declarations: BTreeMap<Declared, Declaration>,
    /// Types that are declared together, each group after those that it uses.
    groups: Vec<Vec<Declared>>,
    /// The place of each exception among the constructors of `exn`.
    exceptions: Vec<Option<usize>>,
    /// The constructors of `ml_type`.
    codes: BTreeMap<Kind, String>,
    /// The type variables that reach the store or a comparison. They range over `ml_type`.
    coded: FxHashSet<TypeVar>,
    /// For the parameters of declarations, by position: the name of the type, and that of its code.
    parameter_names: Vec<(String, String)>,
    /// For the fields of constructors, by position.
    field_names: Vec<String>,
}

/// Coq defines these beside each inductive type.
const SCHEMES: [&str; 4] = ["_rect", "_ind", "_rec", "_sind"];

impl<'p> Universe<'p> {
    /// Takes the names that the preamble relies on, before any of the user's.
    pub fn reserve(program: &Program, names: &mut Names) {
        let predefined = program.exceptions.iter().take(ExceptionId::STACK_OVERFLOW.index() + 1);
        predefined.for_each(|exception| _ = names.claim(&exception.name));
        codes::BUILT_IN.iter().for_each(|(_, name)| _ = names.claim(name));
        for ty in ["ml_type", "exn", "outcome"] {
            SCHEMES.iter().for_each(|scheme| _ = names.claim(&format!("{ty}{scheme}")));
        }
    }

    pub fn new(program: &'p Program, names: &mut Names) -> Universe<'p> {
        let mut formers: Vec<Former> = program.universe().into_iter().collect();
        formers
            .extend([DataId::UNIT, DataId::BOOL, DataId::LIST, DataId::OPTION].map(Former::Data));
        // The arguments of exceptions are declared whether or not the program raises any.
        let mut pending: Vec<&Type> = program.exceptions.iter().flat_map(|it| &it.args).collect();
        while let Some(ty) = pending.pop() {
            pending.extend(ty.parts());
            let Some(former) = ty.former().filter(|it| !formers.contains(it)) else { continue };
            formers.push(former);
            if let Former::Data(id) = former {
                pending.extend(program[id].constructors().iter().flat_map(|it| &it.args));
                pending.extend(program[id].fields().iter().map(|it| &it.ty));
            }
        }
        formers.sort();
        formers.dedup();

        let mut universe: Universe = Universe {
            program,
            declarations: BTreeMap::new(),
            groups: Vec::new(),
            exceptions: Vec::new(),
            codes: BTreeMap::new(),
            coded: coded::variables(program),
            parameter_names: Vec::new(),
            field_names: Vec::new(),
        };
        for former in &formers {
            if let Former::Data(id) = *former {
                universe.declarations.insert(Declared::Data(id), declaration(program, id, names));
            }
        }
        universe.add_exceptions(names);
        universe.admit();
        universe.name_codes(&formers, names);
        universe.name_variables(Names::within(names));
        universe
    }

    fn name_variables(&mut self, mut names: Names) {
        let all = || self.declarations.values();
        let params: usize = all()
            .map(|it| it.params.len())
            .chain(self.codes.keys().map(|it| self.arity(*it)))
            .max()
            .unwrap_or(0);
        let fields: usize =
            all().flat_map(|it| &it.constructors).map(|it| it.fields.len()).max().unwrap_or(0);
        self.parameter_names = (0..params).map(|_| (names.claim("A"), names.claim("T"))).collect();
        self.field_names = (0..=fields.max(params)).map(|_| names.claim("a")).collect();
    }

    fn add_exceptions(&mut self, names: &mut Names) {
        let mut constructors: Vec<Constructor> = Vec::new();
        for (exception, number) in self.program.exceptions.iter().zip(0..) {
            let allowed: bool = exception.args.iter().all(|ty| self.may_be_raised(ty));
            self.exceptions.push(allowed.then_some(constructors.len()));
            if allowed {
                let is_predefined: bool = number <= ExceptionId::STACK_OVERFLOW.0;
                let name: String = if is_predefined {
                    exception.name.clone()
                } else {
                    names.claim(&exception.name)
                };
                let token: Option<Type> = exception.local.then_some(Type::Token);
                let fields: Vec<Type> = token.into_iter().chain(exception.args.clone()).collect();
                constructors.push(constructor(name, fields, names));
            }
        }
        // It stands for the exceptions of other files, which unknown code may raise.
        constructors.push(constructor(names.claim("Other_exception"), vec![Type::Int], names));
        let exn: Declaration = Declaration::new("exn".to_owned(), Vec::new(), constructors);
        self.declarations.insert(Declared::Exn, exn);
    }

    pub fn is_coded(&self, var: TypeVar) -> bool {
        self.coded.contains(&var)
    }

    pub fn data(&self, id: DataId) -> Result<&Declaration, Refusal> {
        let found: Option<&Declaration> = self.declarations.get(&Declared::Data(id));
        let found: &Declaration =
            found.ok_or_else(|| Refusal::Uses(self.program[id].name.clone()))?;
        found.refusal.clone().map_or(Ok(found), Err)
    }

    pub fn exception(&self, id: ExceptionId) -> Result<&Constructor, Refusal> {
        let position: usize = self.exceptions[id.index()].ok_or(Refusal::Lacks(
            "exceptions that carry functions, floats or polymorphic values",
        ))?;
        Ok(&self.declarations[&Declared::Exn].constructors[position])
    }

    /// Whether a type is declared together with `id`.
    pub fn is_recursive_field(&self, id: DataId, field: &Type) -> bool {
        let group = |id: DataId| self.data(id).ok().map(|it| it.group);
        matches!(field, Type::Data(other, _) if group(*other) == group(id))
    }
}

impl Declaration {
    fn new(name: String, params: Vec<TypeVar>, constructors: Vec<Constructor>) -> Declaration {
        Declaration {
            name,
            params,
            constructors,
            is_record: false,
            holds_functions: false,
            refusal: None,
            group: 0,
        }
    }
}

fn constructor(name: String, fields: Vec<Type>, names: &mut Names) -> Constructor {
    let projections: Vec<String> =
        (1..=fields.len()).map(|n| names.claim(&format!("{name}_{n}"))).collect();
    Constructor { test: names.claim(&format!("is_{name}")), name, fields, projections }
}

fn declaration(program: &Program, id: DataId, names: &mut Names) -> Declaration {
    let data: &camlaw_ir::Data = &program[id];
    let built_in: &[&str] = match id {
        DataId::UNIT => &["tt"],
        DataId::BOOL => &["false", "true"],
        DataId::LIST => &["nil", "cons"],
        DataId::OPTION => &["None", "Some"],
        _ => &[],
    };
    let name: String = if built_in.is_empty() {
        names.claim_with(&data.name, &SCHEMES)
    } else {
        data.name.clone()
    };
    let module: &str = data.name.rfind('.').map_or("", |dot| &data.name[..=dot]);
    let constructors: Vec<Constructor> = match &data.shape {
        Shape::Variant(all) => {
            let named = |(n, it): (usize, &camlaw_ir::Constructor)| {
                let name: String = match built_in.get(n) {
                    Some(name) => (*name).to_owned(),
                    None => names.claim(&format!("{module}{}", it.name)),
                };
                constructor(name, it.args.clone(), names)
            };
            all.iter().enumerate().map(named).collect()
        }
        Shape::Record(fields) | Shape::InlineRecord(fields) => vec![Constructor {
            name: names.claim(&format!("mk_{name}")),
            fields: fields.iter().map(|field| field.ty.clone()).collect(),
            projections: fields.iter().map(|field| names.claim(&field.name)).collect(),
            test: String::new(),
        }],
        // No exported code makes or reads such a value.
        Shape::Abstract => {
            vec![constructor(names.claim(&format!("some_{name}")), vec![Type::Int], names)]
        }
    };
    Declaration {
        is_record: !data.fields().is_empty(),
        ..Declaration::new(name, data.params.clone(), constructors)
    }
}

/// The record that a mutable field is part of, and the field's name.
fn field_name(program: &Program, region: Region) -> String {
    match region {
        Region::Ref => String::new(),
        Region::Field(id, index) => {
            let field: Option<&camlaw_ir::Field> = program[id].fields().get(index as usize);
            format!("{}.{}", program[id].name, field.map_or("", |it| &it.name))
        }
    }
}
