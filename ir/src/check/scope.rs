//! The variables and type parameters in scope, and well-formed types.

use super::fault::{Checked, Fault, count, entry, require, same};
use crate::{Data, GlobalId, Program, Region, Type, TypeVar, Var, VarId, deeper};

#[derive(Clone, Copy, PartialEq)]
enum Life {
    NotYet,
    InScope,
    Over,
}

pub(super) struct Checker<'a> {
    pub program: &'a Program,
    lives: Vec<Life>,
    bound: Vec<VarId>,
    type_in_scope: Vec<bool>,
    /// The first definition that has no value yet. `None` under a `fun`, which runs later.
    pub pending: Option<GlobalId>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program) -> Checker<'a> {
        Checker {
            program,
            lives: vec![Life::NotYet; program.vars.len()],
            bound: Vec::new(),
            type_in_scope: vec![false; program.type_vars.len()],
            pending: None,
        }
    }

    /// Runs `inner`, then ends the scope of each variable that it bound.
    pub fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer: usize = self.bound.len();
        let result: Checked<T> = inner(self);
        for var in self.bound.drain(outer..) {
            self.lives[var.index()] = Life::Over;
        }
        result
    }

    pub fn generic<T>(
        &mut self,
        params: &[TypeVar],
        inner: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        for param in params {
            let taken: bool = *entry("type parameter", &self.type_in_scope, param.index())?;
            require(!taken, || Fault::ShadowedType(*param))?;
        }
        params.iter().for_each(|param| self.type_in_scope[param.index()] = true);
        let result: Checked<T> = inner(self);
        params.iter().for_each(|param| self.type_in_scope[param.index()] = false);
        result
    }

    pub fn declared(&self, var: VarId) -> Checked<&'a Var> {
        entry("variable", &self.program.vars, var.index())
    }

    pub fn used(&self, var: VarId) -> Checked<&'a Var> {
        let declared: &Var = self.declared(var)?;
        require(self.lives[var.index()] == Life::InScope, || Fault::Unbound(var))?;
        Ok(declared)
    }

    /// Binds a variable that may be polymorphic. The caller checks its type.
    pub fn bind_general(&mut self, var: VarId) -> Checked {
        let life: Life = *entry("variable", &self.lives, var.index())?;
        require(life == Life::NotYet, || Fault::BoundTwice(var))?;
        self.lives[var.index()] = Life::InScope;
        self.bound.push(var);
        Ok(())
    }

    pub fn bind(&mut self, var: VarId) -> Checked<&'a Type> {
        let declared: &Var = self.declared(var)?;
        require(declared.type_params.is_empty(), || Fault::Polymorphic(var))?;
        self.well_formed(&declared.ty)?;
        self.bind_general(var)?;
        Ok(&declared.ty)
    }

    pub fn bind_at(&mut self, var: VarId, ty: &Type) -> Checked {
        same(ty, self.bind(var)?)
    }

    pub fn instance(&self, params: &[TypeVar], ty: &Type, args: &[Type]) -> Checked<Type> {
        self.type_args(params.len(), args)?;
        Ok(ty.instantiate(params, args))
    }

    pub fn type_args(&self, expected: usize, args: &[Type]) -> Checked {
        count("type arguments", expected, args.len())?;
        args.iter().try_for_each(|arg| self.well_formed(arg))
    }

    pub fn well_formed(&self, ty: &Type) -> Checked {
        match ty {
            Type::Var(var) => {
                let in_scope: bool = *entry("type parameter", &self.type_in_scope, var.index())?;
                require(in_scope, || Fault::UnboundType(*var))?;
            }
            Type::Tuple(parts) => {
                require(parts.len() >= 2, || Fault::Malformed("a tuple has under two parts"))?;
            }
            Type::Cell(Region::Field(id, index), _) => {
                let data: &Data = entry("type", &self.program.data, id.index())?;
                entry("field", data.fields(), *index as usize)?;
            }
            Type::Data(id, args) => {
                let data: &Data = entry("type", &self.program.data, id.index())?;
                count("type arguments", data.params.len(), args.len())?;
            }
            _ => {}
        }
        ty.parts().try_for_each(|part| deeper(|| self.well_formed(part)))
    }
}
