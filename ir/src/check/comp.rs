//! The type of a computation's result.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::fault::{Checked, Fault, count, entry, require, same};
use super::scope::Checker;
use super::value::literal_type;
use crate::{
    Arm, Case, Catch, Comp, Data, Literal, Shape, Signature, Stmt, Type, TypeVar, Value, Var,
    VarId, deeper,
};

impl Checker<'_> {
    pub(super) fn expect_comp(&mut self, comp: &Comp, expected: &Type) -> Checked {
        same(expected, &self.comp(comp)?)
    }

    pub(super) fn comp(&mut self, comp: &Comp) -> Checked<Type> {
        deeper(|| match comp {
            Comp::Ret(value) => self.value(value),
            Comp::Do(stmts, result) => self.scoped(|this| {
                stmts.iter().try_for_each(|stmt| this.stmt(stmt))?;
                this.comp(result)
            }),
            Comp::New(region, ty, contents) => {
                self.expect(contents, ty)?;
                let cell: Type = Type::Cell(*region, Arc::new(ty.clone()));
                self.well_formed(&cell)?;
                Ok(cell)
            }
            Comp::Get(ty, cell) => self.cell(ty, cell).map(|()| ty.clone()),
            Comp::Put(ty, cell, contents) => {
                self.cell(ty, cell)?;
                self.expect(contents, ty).map(|()| Type::unit())
            }
            Comp::Check(ty, cell) => self.cell(ty, cell).map(|()| Type::unit()),
            Comp::Apply(function, args) => {
                require(!args.is_empty(), || Fault::Malformed("a call has no argument"))?;
                args.iter().try_fold(self.value(function)?, |function, arg| match &function {
                    Type::Arrow(from, to) => self.expect(arg, from).map(|()| Type::clone(to)),
                    _ => Err(Fault::WrongShape { expected: "a function", found: function }),
                })
            }
            Comp::Effect(effect, type_args, args) => {
                let signature: Signature = effect.signature();
                let params: &[TypeVar] = signature.type_params();
                self.type_args(params.len(), type_args)?;
                let expected: Vec<Type> =
                    signature.args.iter().map(|ty| ty.instantiate(params, type_args)).collect();
                self.expect_all(args, &expected)?;
                Ok(signature.result.instantiate(params, type_args))
            }
            Comp::If(condition, yes, no) => {
                self.expect(condition, &Type::bool())?;
                let result: Type = self.comp(yes)?;
                self.expect_comp(no, &result).map(|()| result)
            }
            Comp::Match { subject, arms, default } => self.cases(subject, arms, default.as_deref()),
            Comp::While(it) => {
                self.expect_comp(&it.condition, &Type::bool())?;
                self.loop_body(&it.body, it.invariant.as_ref())
            }
            Comp::For(it) => self.scoped(|this| {
                this.expect(&it.first, &Type::Int)?;
                this.expect(&it.last, &Type::Int)?;
                this.bind_at(it.index, &Type::Int)?;
                this.loop_body(&it.body, it.invariant.as_ref())
            }),
            Comp::Raise(ty, exception) => {
                self.expect(exception, &Type::Exn)?;
                self.well_formed(ty).map(|()| ty.clone())
            }
            Comp::Catch(it) => self.catch(it),
            Comp::NewToken => Ok(Type::Token),
            Comp::Unsupported(ty, _) => self.well_formed(ty).map(|()| ty.clone()),
        })
    }

    /// Checks a statement and brings what it binds into scope.
    pub(super) fn stmt(&mut self, stmt: &Stmt) -> Checked {
        match stmt {
            Stmt::Bind(None, comp) => self.comp(comp).map(drop),
            Stmt::Bind(Some(var), comp) => {
                self.definition(*var, |this| this.comp(comp))?;
                self.bind_general(*var)
            }
            Stmt::Let(var, value) => {
                self.definition(*var, |this| this.value(value))?;
                self.bind_general(*var)
            }
            Stmt::Rec(functions) => {
                functions.iter().try_for_each(|(var, _)| self.bind_general(*var))?;
                functions
                    .iter()
                    .try_for_each(|(var, lambda)| self.definition(*var, |this| this.lambda(lambda)))
            }
        }
    }

    fn definition(&mut self, var: VarId, term: impl FnOnce(&mut Self) -> Checked<Type>) -> Checked {
        let var: &Var = self.declared(var)?;
        self.generic(&var.type_params, |this| same(&var.ty, &term(this)?))
    }

    fn cell(&mut self, contents: &Type, cell: &Value) -> Checked {
        match self.value(cell)? {
            Type::Cell(_, found) => same(contents, &found),
            found => Err(Fault::WrongShape { expected: "a cell", found }),
        }
    }

    /// The body's result is dropped, and may have any type.
    fn loop_body(&mut self, body: &Comp, invariant: Option<&Comp>) -> Checked<Type> {
        self.comp(body)?;
        invariant.map(|invariant| self.expect_comp(invariant, &Type::bool())).transpose()?;
        Ok(Type::unit())
    }

    fn catch(&mut self, catch: &Catch) -> Checked<Type> {
        let body: Type = self.comp(&catch.body)?;
        let result: Type = match &catch.on_return {
            None => body,
            Some((var, comp)) => self.scoped(|this| {
                this.bind_at(*var, &body)?;
                this.comp(comp)
            })?,
        };
        self.scoped(|this| {
            this.bind_at(catch.exception, &Type::Exn)?;
            this.expect_comp(&catch.on_raise, &result)
        })?;
        Ok(result)
    }

    fn cases(&mut self, subject: &Value, arms: &[Arm], default: Option<&Comp>) -> Checked<Type> {
        let subject: Type = self.value(subject)?;
        let mut result: Option<Type> = default.map(|comp| self.comp(comp)).transpose()?;
        for arm in arms {
            let found: Type = self.scoped(|this| {
                this.bind_case(&subject, arm)?;
                this.comp(&arm.body)
            })?;
            same(result.get_or_insert_with(|| found.clone()), &found)?;
        }
        require(default.is_some() || self.covers(&subject, arms), || {
            Fault::Malformed("a match with no default leaves out a case")
        })?;
        result.ok_or(Fault::Malformed("a match has no arm"))
    }

    fn bind_case(&mut self, subject: &Type, arm: &Arm) -> Checked {
        let args: Vec<Type> = match (&arm.case, subject) {
            (Case::Constructor(id, index), Type::Data(found, type_args)) if id == found => {
                let data: &Data = entry("type", &self.program.data, id.index())?;
                let args: &[Type] =
                    &entry("constructor", data.constructors(), *index as usize)?.args;
                args.iter().map(|ty| ty.instantiate(&data.params, type_args)).collect()
            }
            (Case::Constructor(..), _) => {
                let expected: &str = "the type of the constructor";
                return Err(Fault::WrongShape { expected, found: subject.clone() });
            }
            (Case::Literal(Literal::Float(_)), _) => {
                return Err(Fault::Malformed("a case is a float"));
            }
            (Case::Literal(literal), _) => {
                same(subject, &literal_type(literal)?)?;
                Vec::new()
            }
            (Case::Exception(name), _) => {
                same(subject, &Type::Exn)?;
                self.exception(name)?.to_vec()
            }
            (Case::Tag(_), _) => {
                same(subject, &Type::Tagged)?;
                count("binders", arm.binders.len().min(1), arm.binders.len())?;
                return arm.binders.iter().flatten().try_for_each(|var| self.bind(*var).map(drop));
            }
        };
        count("binders", args.len(), arm.binders.len())?;
        let mut named = arm.binders.iter().zip(&args).filter_map(|(var, ty)| Some(((*var)?, ty)));
        named.try_for_each(|(var, ty)| self.bind_at(var, ty))
    }

    fn covers(&self, subject: &Type, arms: &[Arm]) -> bool {
        let Type::Data(id, _) = subject else { return false };
        let Some(Data { shape: Shape::Variant(all), .. }) = self.program.data.get(id.index())
        else {
            return false;
        };
        let covered: FxHashSet<u32> = arms
            .iter()
            .filter_map(|arm| match arm.case {
                Case::Constructor(_, index) => Some(index),
                _ => None,
            })
            .collect();
        covered.len() == all.len()
    }
}
