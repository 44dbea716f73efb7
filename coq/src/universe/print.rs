//! A type as a Coq type, and as a code in `ml_type`.

use camlaw_ir::{Former, Region, Type, TypeVar, deeper};

use super::{Constructor, Declaration, Universe};
use crate::names::Names;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom, mentions};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Former(Former),
    /// What the cell of an array holds.
    Table,
    Var(TypeVar),
}

/// A type of the IR or of the kernel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ty {
    pub kind: Kind,
    pub args: Vec<Ty>,
}

impl From<&Type> for Ty {
    fn from(ty: &Type) -> Ty {
        let kind: Kind = match (ty, ty.former()) {
            (Type::Var(var), _) => Kind::Var(*var),
            (_, former) => Kind::Former(former.unwrap_or(Former::Int)),
        };
        Ty { kind, args: ty.parts().map(|part| deeper(|| Ty::from(part))).collect() }
    }
}

#[derive(Clone)]
pub(super) struct Bound {
    pub var: TypeVar,
    pub ty: String,
    pub code: Option<String>,
}

/// The type variables in scope. Nothing constrains any other, so it stands for `unit`.
#[derive(Clone, Default)]
pub struct Scope(pub(super) Vec<Bound>);

impl Scope {
    fn find(&self, var: TypeVar) -> Option<&Bound> {
        self.0.iter().rfind(|it| it.var == var)
    }

    /// Brings `var` into scope, and gives its binder.
    pub fn bind(&mut self, var: TypeVar, coded: bool, names: &mut Names) -> String {
        let letters: &[&str] = if coded { &["T", "U", "V"] } else { &["A", "B", "C"] };
        let earlier: usize = self.0.iter().filter(|it| it.code.is_some() == coded).count();
        let name: String = names.claim(letters[earlier % letters.len()]);
        let binder: String = format!("({name} : {})", if coded { "ml_type" } else { "Type" });
        let ty: String = if coded { format!("coq_type {name}") } else { name.clone() };
        self.0.push(Bound { var, ty, code: coded.then_some(name) });
        binder
    }

    pub fn has_code(&self, var: TypeVar) -> bool {
        self.find(var).is_some_and(|it| it.code.is_some())
    }
}

impl Universe<'_> {
    pub fn ty(&self, ty: &Ty, scope: &Scope) -> Exported {
        let part = |n: usize| deeper(|| self.ty(&ty.args[n], scope));
        let former: Former = match ty.kind {
            Kind::Var(var) => return Ok(scope.find(var).map_or("unit", |it| &it.ty).to_owned()),
            Kind::Table => return Ok(format!("int -> {}", part(0)?)),
            Kind::Former(former) => former,
        };
        Ok(match former {
            Former::Int => "int".to_owned(),
            Former::Char => "ascii".to_owned(),
            Former::Int32 | Former::Int64 => "Z".to_owned(),
            Former::String => "string".to_owned(),
            Former::Bytes => "array ml_char".to_owned(),
            Former::Exn => "exn".to_owned(),
            Former::Token => "loc ml_token".to_owned(),
            Former::Float => return Err(Refusal::Lacks("floats")),
            Former::Tagged => return Err(Refusal::Lacks("polymorphic variants")),
            Former::Arrow => {
                let from: String = part(0)?;
                let is_function: bool =
                    matches!(ty.args[0].kind, Kind::Former(Former::Arrow) | Kind::Table);
                format!(
                    "{} -> {}",
                    if is_function { atom(&from) } else { from },
                    apply("M", [part(1)?])
                )
            }
            Former::Tuple(width) => {
                let factor = |n: usize| {
                    part(n).map(|it| if it.contains(['*', '>']) { atom(&it) } else { it })
                };
                (0..width).map(factor).collect::<Exported<Vec<String>>>()?.join(" * ")
            }
            Former::Cell(_) => apply("loc", [self.contents_code(ty, scope)?]),
            Former::Array => apply("array", [self.code(&ty.args[0], scope)?]),
            Former::Data(id) => {
                let data: &Declaration = self.data(id)?;
                apply(&data.name, self.parameters(data, &ty.args, scope)?)
            }
        })
    }

    /// What a declared type and its constructors take: a type for each parameter, and perhaps a code.
    pub fn parameters(
        &self,
        data: &Declaration,
        args: &[Ty],
        scope: &Scope,
    ) -> Exported<Vec<String>> {
        let mut all: Vec<String> = Vec::new();
        for (param, arg) in data.params.iter().zip(args) {
            all.push(deeper(|| self.ty(arg, scope))?);
            if self.is_coded(*param) {
                all.push(self.code(arg, scope)?);
            }
        }
        Ok(all)
    }

    /// What a polymorphic definition takes for its type parameters.
    pub fn instance(
        &self,
        params: &[TypeVar],
        args: &[Ty],
        scope: &Scope,
    ) -> Exported<Vec<String>> {
        let one = |(param, arg): (&TypeVar, &Ty)| match self.is_coded(*param) {
            true => self.exact_code(arg, scope),
            false => self.ty(arg, scope),
        };
        params.iter().zip(args).map(one).collect()
    }

    /// A code whose `coq_type` is the type itself.
    pub fn exact_code(&self, ty: &Ty, scope: &Scope) -> Exported {
        require(!self.holds_functions(ty), Refusal::FunctionInCode)?;
        self.code(ty, scope)
    }

    pub fn code(&self, ty: &Ty, scope: &Scope) -> Exported {
        match ty.kind {
            Kind::Var(var) => match scope.find(var) {
                Some(bound) => bound.code.clone().ok_or(Refusal::FunctionInCode),
                None => Ok("ml_unit".to_owned()),
            },
            Kind::Former(Former::Token) => Ok("ml_ref ml_token".to_owned()),
            Kind::Former(Former::Cell(_)) => Ok(apply("ml_ref", [self.contents_code(ty, scope)?])),
            kind => {
                let Some(name) = self.codes.get(&kind) else {
                    return Err(self.ty(ty, scope).err().unwrap_or(Refusal::FunctionInCode));
                };
                let args = ty.args.iter().map(|arg| deeper(|| self.code(arg, scope)));
                Ok(apply(name, args.collect::<Exported<Vec<String>>>()?))
            }
        }
    }

    /// The code that a cell has in the store. That of a mutable field names the field, so that it
    /// aliases no other.
    pub fn contents_code(&self, cell: &Ty, scope: &Scope) -> Exported {
        let Some(contents) = cell.args.first() else { return Ok("ml_token".to_owned()) };
        let code: String = deeper(|| self.code(contents, scope))?;
        Ok(match cell.kind {
            Kind::Former(Former::Cell(Region::Field(..))) => {
                apply(self.codes.get(&cell.kind).ok_or(Refusal::FunctionInCode)?, [code])
            }
            _ => code,
        })
    }

    /// Whether a value holds a function other than in a cell.
    pub fn holds_functions(&self, ty: &Ty) -> bool {
        match ty.kind {
            Kind::Former(Former::Arrow) => true,
            Kind::Former(Former::Cell(_) | Former::Array) => false,
            Kind::Former(Former::Data(id)) if self.data(id).is_ok_and(|it| it.holds_functions) => {
                true
            }
            _ => ty.args.iter().any(|arg| deeper(|| self.holds_functions(arg))),
        }
    }

    /// A constructor, with its parameters written out unless its arguments tell them.
    pub fn constructor_head(
        &self,
        data: &Declaration,
        it: &Constructor,
        args: &[Ty],
        scope: &Scope,
    ) -> Exported {
        let given: Vec<String> = self.parameters(data, args, scope)?;
        let (own, binders): (Scope, Vec<(String, &str)>) = self.own_scope(data);
        let fields: Vec<String> =
            it.fields.iter().map(|ty| self.ty(&ty.into(), &own)).collect::<Exported<_>>()?;
        let are_told: bool =
            binders.iter().all(|(name, _)| fields.iter().any(|ty| mentions(ty, name)));
        Ok(if are_told { it.name.clone() } else { apply(&format!("@{}", it.name), given) })
    }

    /// The parameters of a declaration, with their sorts.
    pub(super) fn own_scope(&self, data: &Declaration) -> (Scope, Vec<(String, &'static str)>) {
        let (mut scope, mut binders): (Scope, Vec<(String, &str)>) = (Scope::default(), Vec::new());
        for (var, (ty, code)) in data.params.iter().zip(&self.parameter_names) {
            let code: Option<String> = self.is_coded(*var).then(|| code.clone());
            binders.push((ty.clone(), "Type"));
            binders.extend(code.clone().map(|code| (code, "ml_type")));
            scope.0.push(Bound { var: *var, ty: ty.clone(), code });
        }
        (scope, binders)
    }
}
