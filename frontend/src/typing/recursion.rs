//! Which right-hand sides `let rec` allows: none may need a value of its group before that exists.

use camlaw_ir::deeper;
use rustc_hash::FxHashMap;

use super::tree::{
    Argument, Binding, Case, Expr, ExprKind, Ident, IdentInfo, Pattern, PatternKind, Step,
};

/// How an expression uses a variable, from the lightest use to the heaviest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    #[default]
    None,
    /// Under a `fun`.
    Delayed,
    /// Put into a block, or dropped.
    Stored,
    Returned,
    Inspected,
}

impl Use {
    /// The use of a variable that has the use `inner` in an expression that has this use.
    fn around(self, inner: Use) -> Use {
        match (self, inner) {
            (Use::None, _) | (_, Use::None) => Use::None,
            (Use::Inspected | Use::Delayed, _) | (Use::Stored, Use::Returned) => self,
            (Use::Stored | Use::Returned, _) => inner,
        }
    }
}

struct Uses<'i> {
    idents: &'i [IdentInfo],
    heaviest: FxHashMap<Ident, Use>,
}

/// Whether `expr` may define one of the names of a group.
pub fn is_allowed(expr: &Expr, in_group: impl Fn(Ident) -> bool, idents: &[IdentInfo]) -> bool {
    if matches!(expr.kind, ExprKind::Function(_)) {
        return true;
    }
    let mut uses: Uses = Uses { idents, heaviest: FxHashMap::default() };
    uses.expr(expr, Use::Returned);
    let sized: bool = uses.has_known_size(expr, &mut FxHashMap::default());
    let allowed: Use = if sized { Use::Stored } else { Use::None };
    uses.heaviest.iter().all(|(ident, heaviest)| *heaviest <= allowed || !in_group(*ident))
}

impl Uses<'_> {
    fn of(&self, ident: Ident) -> Use {
        self.heaviest.get(&ident).copied().unwrap_or_default()
    }

    /// Whether the call only builds a block: a reference, or a closure that waits for an argument.
    fn only_stores(&self, function: &Expr, args: &[Argument]) -> bool {
        let makes_cell =
            |ident: Ident| self.idents[ident.0 as usize].primitive.as_deref() == Some("%ref");
        matches!(function.kind, ExprKind::Var(ident, _) if makes_cell(ident))
            || args.iter().any(|arg| arg.expr.is_none())
    }

    /// Whether the compiler can allocate the value before it computes it.
    fn has_known_size(&self, expr: &Expr, named: &mut FxHashMap<Ident, bool>) -> bool {
        deeper(|| match &expr.kind {
            ExprKind::Block(steps, result) => {
                for step in steps {
                    let (Step::Let(bindings) | Step::Rec(bindings)) = step else { continue };
                    for Binding { pattern, expr, .. } in bindings {
                        if let PatternKind::Var(ident) = pattern.kind {
                            let known: bool = self.has_known_size(expr, named);
                            named.insert(ident, known);
                        }
                    }
                }
                self.has_known_size(result, named)
            }
            ExprKind::Var(ident, _) => named.get(ident).copied().unwrap_or(false),
            ExprKind::Apply(function, args) => self.only_stores(function, args),
            ExprKind::Match(..) | ExprKind::Try(..) | ExprKind::If(..) => false,
            ExprKind::Field(..) | ExprKind::Assert(_) => false,
            _ => true,
        })
    }

    /// The use of a value that `pattern` is matched against, once the pattern's scope is walked.
    fn matched(&self, pattern: &Pattern, outer: Use) -> Use {
        deeper(|| match &pattern.kind {
            PatternKind::Any => outer.around(Use::Stored),
            PatternKind::Var(ident) => outer.around(Use::Stored).max(self.of(*ident)),
            PatternKind::Alias(inner, ident) => self.matched(inner, outer).max(self.of(*ident)),
            _ => outer.around(Use::Inspected),
        })
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, outer: Use, inner: Use) {
        exprs.into_iter().for_each(|expr| deeper(|| self.expr(expr, outer.around(inner))));
    }

    fn cases(&mut self, cases: &[Case], outer: Use) {
        self.all(cases.iter().flat_map(|case| &case.guard), outer, Use::Inspected);
        self.all(cases.iter().map(|case| &case.body), outer, Use::Returned);
    }

    fn bindings(&mut self, bindings: &[Binding], recursive: bool, outer: Use) {
        let mut walked: Vec<Use> = vec![Use::None; bindings.len()];
        let mut changed: bool = true;
        while std::mem::take(&mut changed) {
            for (binding, walked) in bindings.iter().zip(&mut walked) {
                let now: Use = self.matched(&binding.pattern, outer);
                if now > *walked {
                    (*walked, changed) = (now, recursive);
                    self.all([&binding.expr], now, Use::Returned);
                }
            }
        }
    }

    fn expr(&mut self, expr: &Expr, outer: Use) {
        match &expr.kind {
            ExprKind::Var(ident, _) => _ = self.heaviest.insert(*ident, self.of(*ident).max(outer)),
            ExprKind::Literal(_) | ExprKind::Unreachable => {}
            ExprKind::Block(steps, result) => {
                self.all([&**result], outer, Use::Returned);
                for step in steps.iter().rev() {
                    match step {
                        Step::Do(expr) => self.all([expr], outer, Use::Stored),
                        Step::Let(bindings) => self.bindings(bindings, false, outer),
                        Step::Rec(bindings) => self.bindings(bindings, true, outer),
                        Step::Opaque(_) | Step::Exception(_) => {}
                    }
                }
            }
            ExprKind::Function(function) => {
                self.all(&function.default, outer, Use::Delayed);
                self.cases(&function.cases, outer.around(Use::Delayed));
            }
            ExprKind::Apply(function, args) => {
                let inner: Use =
                    if self.only_stores(function, args) { Use::Stored } else { Use::Inspected };
                self.all(args.iter().flat_map(|arg| &arg.expr).chain([&**function]), outer, inner);
            }
            ExprKind::Match(subject, cases, handlers) => {
                self.cases(cases, outer);
                self.cases(handlers, outer);
                let uses = cases.iter().map(|case| self.matched(&case.pattern, outer));
                let heaviest: Use = uses.max().unwrap_or_default();
                self.all([&**subject], heaviest, Use::Returned);
            }
            ExprKind::Try(body, handlers) => {
                self.all([&**body], outer, Use::Returned);
                self.cases(handlers, outer);
            }
            ExprKind::Tuple(parts) | ExprKind::Construct(_, parts) | ExprKind::Array(parts) => {
                self.all(parts, outer, Use::Stored);
            }
            ExprKind::Tag(_, payload) => self.all(payload.as_deref(), outer, Use::Stored),
            ExprKind::List(items, tail) => {
                self.all(items.iter().chain(tail.as_deref()), outer, Use::Stored)
            }
            ExprKind::Record { base, fields } => {
                self.all(base.as_deref(), outer, Use::Inspected);
                self.all(fields.iter().flatten().map(|field| &field.expr), outer, Use::Stored);
            }
            ExprKind::Field(inner, ..) | ExprKind::Assert(inner) => {
                self.all([&**inner], outer, Use::Inspected)
            }
            ExprKind::SetField(record, _, value) => {
                self.all([&**record, &value.expr], outer, Use::Inspected)
            }
            ExprKind::If(condition, yes, no) => {
                self.all([&**condition], outer, Use::Inspected);
                self.all([&**yes].into_iter().chain(no.as_deref()), outer, Use::Returned);
            }
            ExprKind::While(it) => {
                self.all([&it.condition], outer, Use::Inspected);
                self.all([&it.body], outer, Use::Stored);
            }
            ExprKind::For(it) => {
                self.all([&it.from, &it.to], outer, Use::Inspected);
                self.all([&it.body], outer, Use::Stored);
            }
        }
    }
}
