//! The state of lowering: the program so far, and what each name stands for.

use camlaw_ir::{
    Comp, DataId, ExceptionId, ExceptionName, GlobalId, Program, Stmt, Type, TypeVar, Value, Var,
    VarId,
};

use super::build::{is_atom, on_option, raise, sequence, unsupported};
use super::library::Library;
use super::primitive::Primitive;
use super::unsupported::Construct;
use crate::typing::tree::{Expr, Ident, IdentInfo, Instance, Ty, Typed};

/// The statements that run before the term being lowered.
pub(super) type Stmts = Vec<Stmt>;

#[derive(Clone)]
pub(super) enum Meaning {
    /// The prelude's, and left out.
    Absent,
    Local(VarId),
    Global(GlobalId),
    /// Stands for this value wherever it is used.
    Alias(Box<Value>),
    /// A value of `let rec` that is not built yet: this cell will hold it, as an option.
    Knot(VarId),
    Primitive(Primitive),
}

pub(super) struct Lowerer<'t> {
    pub typed: &'t Typed,
    pub library: &'t Library<'t>,
    pub program: Program,
    /// Whether the item being lowered is a spec.
    pub spec: bool,
    /// The type parameters of the function being expanded in place, and their arguments.
    pub expansion: (&'t [TypeVar], Vec<Type>),
    /// How many copies are being made of the code being lowered.
    pub copies: usize,
    /// Contents of cells that a `let rec` writes later, each with the variable that it is for now.
    pub stand_ins: Vec<(&'t Expr, VarId)>,
    /// Code that is lowered twice binds its names anew, so entries are overwritten.
    meanings: Vec<Meaning>,
}

impl<'t> Lowerer<'t> {
    pub fn new(typed: &'t Typed, library: &'t Library<'t>, program: Program) -> Lowerer<'t> {
        let meanings: Vec<Meaning> = vec![Meaning::Absent; typed.idents.len()];
        Lowerer {
            typed,
            library,
            program,
            spec: false,
            expansion: (&[], Vec::new()),
            copies: 1,
            stand_ins: Vec::new(),
            meanings,
        }
    }

    pub fn ty(&self, ty: Ty) -> Type {
        let ty: Type = self.typed.ty(ty);
        if self.expansion.0.is_empty() {
            ty
        } else {
            ty.instantiate(self.expansion.0, &self.expansion.1)
        }
    }

    pub fn types(&self, types: &[Ty]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(*ty)).collect()
    }

    pub fn type_args(&self, instance: Instance) -> Vec<Type> {
        let (params, args): &(&[TypeVar], Vec<Type>) = &self.expansion;
        self.typed.type_args(instance).iter().map(|ty| ty.instantiate(params, args)).collect()
    }

    pub fn type_of(&self, ident: Ident) -> Type {
        self.ty(self.typed.ident(ident).ty)
    }

    pub fn meaning(&self, ident: Ident) -> &Meaning {
        &self.meanings[ident.0 as usize]
    }

    pub fn set(&mut self, ident: Ident, meaning: Meaning) {
        self.meanings[ident.0 as usize] = meaning;
    }

    pub fn alias(&mut self, ident: Ident, value: Value) {
        self.set(ident, Meaning::Alias(Box::new(value)));
    }

    pub fn variable(&mut self, name: &str, type_params: &[TypeVar], ty: Type) -> VarId {
        self.program.vars.push(Var {
            name: name.to_owned(),
            type_params: type_params.to_vec(),
            ty,
        });
        VarId(self.program.vars.len() as u32 - 1)
    }

    pub fn temporary(&mut self, ty: Type) -> VarId {
        self.variable("", &[], ty)
    }

    /// A new variable that `ident` stands for from now on.
    pub fn declare(&mut self, ident: Ident, type_params: &[TypeVar]) -> VarId {
        let var: VarId =
            self.variable(&self.typed.ident(ident).name, type_params, self.type_of(ident));
        self.set(ident, Meaning::Local(var));
        var
    }

    /// The result of `comp`, which runs now.
    pub fn run(&mut self, comp: Comp, ty: impl FnOnce(&Self) -> Type, out: &mut Stmts) -> Value {
        match comp {
            Comp::Ret(value) => value,
            _ => {
                let var: VarId = self.temporary(ty(self));
                out.push(Stmt::Bind(Some(var), comp));
                Value::var(var)
            }
        }
    }

    /// The value, in a form that may be written more than once.
    pub fn share(
        &mut self,
        value: Value,
        ty: impl FnOnce(&Self) -> Type,
        out: &mut Stmts,
    ) -> Value {
        if is_atom(&value) {
            return value;
        }
        let var: VarId = self.temporary(ty(self));
        out.push(Stmt::Let(var, value));
        Value::var(var)
    }

    pub fn value(&mut self, expr: &'t Expr, out: &mut Stmts) -> Value {
        if let Some((_, var)) = self.stand_ins.iter().find(|(it, _)| std::ptr::eq(*it, expr)) {
            return Value::var(*var);
        }
        let comp: Comp = self.eval(expr, out);
        self.run(comp, |this| this.ty(expr.ty), out)
    }

    pub fn atom(&mut self, expr: &'t Expr, out: &mut Stmts) -> Value {
        let value: Value = self.value(expr, out);
        self.share(value, |this| this.ty(expr.ty), out)
    }

    /// The values of operands, which `ocamlc` evaluates from the last to the first.
    pub fn operands(
        &mut self,
        exprs: impl DoubleEndedIterator<Item = &'t Expr>,
        out: &mut Stmts,
    ) -> Vec<Value> {
        let mut values: Vec<Value> = exprs.rev().map(|expr| self.value(expr, out)).collect();
        values.reverse();
        values
    }

    /// A computation that holds its own statements.
    pub fn enclosed(&mut self, inner: impl FnOnce(&mut Self, &mut Stmts) -> Comp) -> Comp {
        let mut stmts: Stmts = Vec::new();
        let result: Comp = inner(self, &mut stmts);
        sequence(stmts, result)
    }

    pub fn comp(&mut self, expr: &'t Expr) -> Comp {
        self.enclosed(|this, out| this.eval(expr, out))
    }

    /// A use of `ident` at type `ty`.
    pub fn name(
        &mut self,
        ident: Ident,
        type_args: Vec<Type>,
        expr: &Expr,
        out: &mut Stmts,
    ) -> Comp {
        match self.meaning(ident) {
            Meaning::Local(var) if self.program[*var].type_params.is_empty() => {
                Comp::Ret(Value::var(*var))
            }
            Meaning::Local(var) => Comp::Ret(Value::Var(*var, type_args)),
            Meaning::Global(id) => Comp::Ret(Value::Global(*id, type_args)),
            Meaning::Alias(value) => Comp::Ret(Value::clone(value)),
            Meaning::Knot(cell) => self.untie(*cell, self.ty(expr.ty), out),
            Meaning::Primitive(primitive) => {
                self.apply_primitive(*primitive, ident, expr, Vec::new(), out)
            }
            Meaning::Absent => {
                let info: &IdentInfo = self.typed.ident(ident);
                unsupported(Construct::Name(&info.name), expr.span, self.ty(expr.ty))
            }
        }
    }

    /// The value of a name that a pattern has just bound.
    pub fn bound(&self, ident: Ident) -> Value {
        match self.meaning(ident) {
            Meaning::Local(var) => Value::var(*var),
            Meaning::Alias(value) => Value::clone(value),
            _ => Value::unit(),
        }
    }

    pub fn exception_name(&self, declaration: ExceptionId, token: Option<Ident>) -> ExceptionName {
        let token: Option<VarId> = token.and_then(|token| match self.meaning(token) {
            Meaning::Local(var) => Some(*var),
            _ => None,
        });
        ExceptionName { declaration, token }
    }

    /// `match optional with Some x -> x | None -> otherwise`.
    pub fn or_else(&mut self, optional: Value, contents: Type, otherwise: Comp) -> Comp {
        let var: VarId = self.temporary(contents);
        on_option(optional, Some(var), Comp::Ret(Value::var(var)), otherwise)
    }

    /// OCaml refuses a `let rec` that could use a value before it is built.
    fn untie(&mut self, cell: VarId, ty: Type, out: &mut Stmts) -> Comp {
        let optional: Type = Type::data(DataId::OPTION, [ty.clone()]);
        let contents: Value =
            self.run(Comp::Get(optional.clone(), Value::var(cell)), |_| optional, out);
        self.or_else(contents, ty.clone(), raise(ty, ExceptionId::MATCH_FAILURE))
    }
}
