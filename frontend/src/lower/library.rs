//! Which definitions of the prelude are needed, and which calls to it are expanded in place.

use camlaw_ir::{Span, deeper};
use rustc_hash::FxHashMap;

use super::walk::{children, forcers, is_blank, names, only_builds, plain_name, step_children};
use crate::typing::tree::{
    Binding, Expr, ExprKind, Ident, ItemKind, PrefixStep, Statement, Step, Typed,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    /// Each use is a call that is expanded.
    Expanded,
    Named,
}

/// A function of the prelude that is marked `[@inline]`.
#[derive(Clone)]
pub(super) struct Inline<'t> {
    /// `None` for `_` and `()`.
    pub params: Vec<Option<Ident>>,
    pub body: &'t Expr,
}

pub(super) struct Library<'t> {
    typed: &'t Typed,
    in_prelude: Vec<bool>,
    inline: FxHashMap<Ident, Inline<'t>>,
    uses: Vec<Use>,
    counts: Vec<u32>,
}

impl<'t> Library<'t> {
    /// Goes from the last item to the first, so that each use is seen before the definition.
    pub fn survey(typed: &'t Typed, in_prelude: Vec<bool>) -> Library<'t> {
        let mut library: Library = Library {
            typed,
            in_prelude,
            inline: FxHashMap::default(),
            uses: vec![Use::None; typed.idents.len()],
            counts: vec![0; typed.idents.len()],
        };
        for item in &typed.items {
            if let ItemKind::Step(Step::Let(bindings)) = &item.kind
                && library.holds(item.span)
            {
                library.inline.extend(bindings.iter().filter_map(inline));
            }
        }
        for item in typed.items.iter().rev() {
            match &item.kind {
                ItemKind::Step(step) => library.step(step, true),
                ItemKind::Goal(goal) | ItemKind::Law(goal) => {
                    goal.statement.iter().for_each(|it| library.statement(it))
                }
                ItemKind::Unsupported { .. } => {}
            }
        }
        library
    }

    pub fn holds(&self, span: Span) -> bool {
        self.in_prelude.get(span.file.index()).is_some_and(|it| *it)
    }

    /// The function to expand in a call of `ident` with `given` arguments.
    pub fn expansion(&self, ident: Ident, given: usize) -> Option<&Inline<'t>> {
        self.inline.get(&ident).filter(|inline| inline.params.len() <= given)
    }

    pub fn is_used_once(&self, ident: Ident) -> bool {
        self.counts[ident.0 as usize] <= 1
    }

    pub fn is_needed(&self, ident: Ident) -> bool {
        self.uses[ident.0 as usize] == Use::Named || !self.holds(self.typed.ident(ident).span)
    }

    /// Whether the bindings are the prelude's, and the program can do without them.
    pub fn can_omit(&self, bindings: &[Binding], top_level: bool) -> bool {
        self.used_less_than(Use::Named, bindings, top_level)
    }

    fn used_less_than(&self, level: Use, bindings: &[Binding], top_level: bool) -> bool {
        bindings.iter().all(|binding| {
            self.holds(binding.span) && (top_level || only_builds(&binding.expr)) && {
                let names: Vec<Ident> = names(&binding.pattern);
                !names.is_empty() && names.iter().all(|name| self.uses[name.0 as usize] < level)
            }
        })
    }

    fn statement(&mut self, statement: &'t Statement) {
        statement.view.operations.iter().for_each(|operation| self.expr(&operation.expr));
        statement.sides.iter().for_each(|side| self.expr(side));
        for step in statement.prefix.iter().rev() {
            match step {
                PrefixStep::Run(step) => self.step(step, false),
                PrefixStep::Assume(condition) => self.expr(condition),
            }
        }
        for param in &statement.params {
            forcers(&param.pattern, &mut |force| self.expr(force));
        }
    }

    fn step(&mut self, step: &'t Step, top_level: bool) {
        if let Step::Let(bindings) | Step::Rec(bindings) = step
            && self.used_less_than(Use::Expanded, bindings, top_level)
        {
            return;
        }
        step_children(step, &mut |expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'t Expr) {
        deeper(|| match &expr.kind {
            ExprKind::Var(ident, _) => self.note(*ident, Use::Named),
            ExprKind::Block(steps, result) => {
                self.expr(result);
                steps.iter().rev().for_each(|step| self.step(step, false));
            }
            ExprKind::Apply(function, args) => {
                let complete: bool = args.iter().all(|arg| arg.expr.is_some());
                match function.kind {
                    ExprKind::Var(ident, _)
                        if complete && self.expansion(ident, args.len()).is_some() =>
                    {
                        self.note(ident, Use::Expanded);
                    }
                    _ => self.expr(function),
                }
                args.iter().filter_map(|arg| arg.expr.as_ref()).for_each(|arg| self.expr(arg));
            }
            _ => children(expr, &mut |part| self.expr(part)),
        })
    }

    fn note(&mut self, ident: Ident, level: Use) {
        let at: usize = ident.0 as usize;
        self.uses[at] = self.uses[at].max(level);
        self.counts[at] += 1;
    }
}

fn inline(binding: &Binding) -> Option<(Ident, Inline<'_>)> {
    let name: Ident = plain_name(&binding.pattern).filter(|_| binding.inline)?;
    let mut params: Vec<Option<Ident>> = Vec::new();
    let mut body: &Expr = &binding.expr;
    while let ExprKind::Function(function) = &body.kind
        && let (None, [case]) = (&function.default, function.cases.as_slice())
        && case.guard.is_none()
        && (plain_name(&case.pattern).is_some() || is_blank(&case.pattern))
    {
        params.push(plain_name(&case.pattern));
        body = &case.body;
    }
    (!params.is_empty()).then_some((name, Inline { params, body }))
}
