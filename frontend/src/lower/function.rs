//! Functions: curried parameters become one `fun` as long as nothing happens between them.

use camlaw_ir::{Comp, Lambda, Type, Value, VarId};

use super::build::{sequence, split_arrows};
use super::context::{Lowerer, Stmts};
use super::walk::{any_pattern, plain_name};
use crate::typing::tree::{Case, Expr, ExprKind, Function, Pattern, PatternKind};

impl<'t> Lowerer<'t> {
    pub(super) fn function(&mut self, mut function: &'t Function, whole: &Expr) -> Lambda {
        let mut ty: Type = self.ty(whole.ty);
        let mut params: Vec<VarId> = Vec::new();
        let mut stmts: Stmts = Vec::new();
        let mut default_waits: bool = false;
        let body: Comp = loop {
            let (mut from, to): (Vec<Type>, Type) = split_arrows(ty, 1);
            let from: Type = from.pop().unwrap_or_else(Type::unit);
            ty = to;
            let param: VarId = self.temporary(from.clone());
            params.push(param);
            let (subject, subject_type): (Value, Type) = match &function.default {
                None => (Value::var(param), from),
                Some(default) => self.defaulted(param, default, function, &mut stmts),
            };
            let Some((pattern, next)) = self.next_parameter(function, &mut default_waits) else {
                break self.match_cases(
                    subject,
                    subject_type,
                    &function.cases,
                    ty.clone(),
                    &mut stmts,
                );
            };
            self.bind_pattern(pattern, subject, true, &mut stmts);
            function = next;
        };
        Lambda { params, result: ty, body: sequence(stmts, body) }
    }

    fn defaulted(
        &mut self,
        param: VarId,
        default: &'t Expr,
        function: &Function,
        out: &mut Stmts,
    ) -> (Value, Type) {
        if let Some(name) = function.cases.first().and_then(|it| plain_name(&it.pattern)) {
            self.program.vars[param.index()].name = format!("{}_opt", self.typed.ident(name).name);
        }
        let ty: Type = self.ty(default.ty);
        let otherwise: Comp = self.comp(default);
        let choice: Comp = self.or_else(Value::var(param), ty.clone(), otherwise);
        (self.run(choice, |_| ty.clone(), out), ty)
    }

    /// The pattern of this parameter and the rest of the function, if matching the pattern can
    /// wait for the next argument. The compiler makes a default wait as long as the parameters
    /// after it are trivial; `default_waits` says that one is waiting whose moment matters.
    fn next_parameter(
        &self,
        function: &'t Function,
        default_waits: &mut bool,
    ) -> Option<(&'t Pattern, &'t Function)> {
        let [Case { pattern, guard: None, body }] = function.cases.as_slice() else { return None };
        let ExprKind::Function(next) = &body.kind else { return None };
        let inert: bool = self.is_inert(pattern);
        let waits: bool = match &function.default {
            None => inert && (!*default_waits || is_trivial(pattern)),
            Some(default) => {
                *default_waits |= !(inert && is_constant(default));
                !*default_waits || !any_pattern(pattern, is_constructor)
            }
        };
        waits.then_some((pattern, next))
    }
}

/// Whether its value is the same whenever it is evaluated, with no cell made.
fn is_constant(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Var(..) | ExprKind::Literal(_) | ExprKind::Function(_) => true,
        ExprKind::Construct(_, args) => args.is_empty(),
        _ => false,
    }
}

/// Whether an inert pattern is trivial in the compiler's sense, in which `(x : t)` is not.
fn is_trivial(pattern: &Pattern) -> bool {
    !any_pattern(pattern, |part| match &part.kind {
        PatternKind::Any | PatternKind::Var(_) | PatternKind::Tuple(_) => false,
        PatternKind::Construct(_, args) => !args.is_empty(),
        _ => true,
    })
}

fn is_constructor(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Construct(..) | PatternKind::List(..))
}
