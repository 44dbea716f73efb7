//! A top-level function written with no parameter, as in `let sum = List.fold_left ( + ) 0`, becomes
//! a value, so that a proof can unfold it.

use camlaw_ir::{Body, Comp, Lambda, Stmt, Type, Value, VarId};

use super::build::{is_atom, sequence, split_arrows};
use super::context::Lowerer;

impl Lowerer<'_> {
    pub(super) fn definition_body(&mut self, comp: Comp, ty: &Type) -> Body {
        let missing: usize = self.missing_arguments(&comp).unwrap_or(0);
        let (stmts, result): (Vec<Stmt>, Comp) = match comp {
            Comp::Ret(value) => return Body::Value(value),
            _ if missing == 0 => return Body::Computed(comp),
            Comp::Do(stmts, result) => (stmts, *result),
            _ => (Vec::new(), comp),
        };
        let (function, mut args): (Value, Vec<Value>) = match result {
            Comp::Ret(Value::Lambda(mut lambda)) => {
                lambda.body = sequence(stmts, lambda.body);
                return Body::Value(Value::Lambda(lambda));
            }
            Comp::Ret(function) => (function, Vec::new()),
            Comp::Apply(function, args) => (function, args),
            _ => return Body::Computed(sequence(stmts, result)),
        };
        let (types, result): (Vec<Type>, Type) = split_arrows(ty.clone(), missing);
        let params: Vec<VarId> = types.into_iter().map(|ty| self.temporary(ty)).collect();
        args.extend(params.iter().copied().map(Value::var));
        let body: Comp = sequence(stmts, Comp::Apply(function, args));
        Body::Value(Value::Lambda(Box::new(Lambda { params, result, body })))
    }

    /// If `comp` only makes functions: how many more arguments the one that it gives takes.
    fn missing_arguments(&self, comp: &Comp) -> Option<usize> {
        let (stmts, result): (&[Stmt], &Comp) = match comp {
            Comp::Do(stmts, result) => (stmts, result),
            _ => (&[], comp),
        };
        let mut locals: Vec<(VarId, &Lambda)> = Vec::new();
        for stmt in stmts {
            match stmt {
                Stmt::Let(var, Value::Lambda(lambda)) => locals.push((*var, lambda)),
                Stmt::Rec(functions) => locals.extend(functions.iter().map(|(var, it)| (*var, it))),
                _ => return None,
            }
        }
        let (function, args): (&Value, &[Value]) = match result {
            Comp::Ret(function) => (function, &[]),
            Comp::Apply(function, args) => (function, args),
            _ => return None,
        };
        // Data would be built anew at each call, which `==` can tell.
        if !args
            .iter()
            .all(|arg| is_atom(arg) || matches!(arg, Value::Lambda(_) | Value::Literal(_)))
        {
            return None;
        }
        let lambda: &Lambda = match function {
            Value::Lambda(lambda) => lambda,
            Value::Var(var, _) => locals.iter().find(|(local, _)| local == var)?.1,
            Value::Global(id, _) => match &self.program[*id].body {
                Body::Value(Value::Lambda(lambda)) => lambda,
                _ => return None,
            },
            _ => return None,
        };
        lambda.params.len().checked_sub(args.len())
    }
}
