//! The members of a `let rec`, and the order that their evaluation needs.

use rustc_hash::FxHashMap;

use crate::lower::context::{Lowerer, Meaning};
use crate::lower::primitive::Primitive;
use crate::lower::record::region;
use crate::lower::walk::{children, is_data, names, only_builds, plain_name};
use crate::typing::tree::{Argument, Binding, Expr, ExprKind, Ident, PatternKind, Step};

#[derive(Clone, Copy)]
pub(super) struct Member<'t> {
    pub name: Ident,
    pub binding: &'t Binding,
    /// The member whose effects come just before this one's.
    pub after: Option<Ident>,
}

impl Member<'_> {
    pub fn is_function(&self) -> bool {
        matches!(self.binding.expr.kind, ExprKind::Function(_))
    }
}

/// For each member, those that it names or follows. The walk does not enter what is `skipped`.
pub(super) fn uses(members: &[Member], skipped: impl Fn(&Expr) -> bool) -> Vec<Vec<usize>> {
    let positions: FxHashMap<Ident, usize> = members.iter().map(|it| it.name).zip(0..).collect();
    let used_by = |member: &Member| {
        let mut used: Vec<usize> =
            member.after.and_then(|it| positions.get(&it).copied()).into_iter().collect();
        let mut pending: Vec<&Expr> = vec![&member.binding.expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                _ if skipped(expr) => {}
                ExprKind::Var(ident, _) => used.extend(positions.get(ident)),
                _ => children(expr, &mut |part| pending.push(part)),
            }
        }
        used.sort_unstable();
        used.dedup();
        used
    };
    members.iter().map(used_by).collect()
}

impl<'t> Lowerer<'t> {
    /// The compiler evaluates first the values whose size it cannot tell, and then the others.
    /// The error has the members if several have effects and it is not plain which kind each is.
    pub(super) fn members(
        &self,
        bindings: &'t [Binding],
    ) -> Result<Vec<Member<'t>>, Vec<Member<'t>>> {
        let mut members: Vec<Member> = (bindings.iter())
            .filter_map(|binding| {
                Some(Member { name: *names(&binding.pattern).first()?, binding, after: None })
            })
            .collect();
        let mut effects: Vec<(Option<bool>, usize)> =
            (members.iter().map(|it| &it.binding.expr).zip(0..))
                .filter(|(expr, _)| !self.only_allocates(expr))
                .map(|(expr, at)| (self.has_known_size(expr), at))
                .collect();
        if effects.len() > 1 && effects.iter().any(|(known, _)| known.is_none()) {
            return Err(members);
        }
        effects.sort_unstable();
        for pair in effects.windows(2) {
            members[pair[1].1].after = Some(members[pair[0].1].name);
        }
        Ok(members)
    }

    fn has_known_size(&self, mut expr: &'t Expr) -> Option<bool> {
        let is_simple = |step: &Step| match step {
            Step::Let(bindings) => bindings.iter().all(|it| {
                plain_name(&it.pattern).is_some() || matches!(it.pattern.kind, PatternKind::Any)
            }),
            _ => matches!(step, Step::Do(_) | Step::Rec(_)),
        };
        while let ExprKind::Block(steps, result) = &expr.kind
            && steps.iter().all(is_simple)
        {
            expr = result;
        }
        match &expr.kind {
            ExprKind::Function(_) => Some(true),
            _ if self.ref_contents(expr).is_some() => Some(true),
            ExprKind::Apply(function, args) if args.iter().all(|arg| arg.expr.is_some()) => {
                let ExprKind::Var(name, _) = function.kind else { return None };
                (!matches!(self.meaning(name), Meaning::Primitive(_))).then_some(false)
            }
            _ => None,
        }
    }

    /// The `e` of `ref e`.
    fn ref_contents(&self, expr: &'t Expr) -> Option<&'t Expr> {
        let ExprKind::Apply(function, args) = &expr.kind else { return None };
        match (&function.kind, args.as_slice()) {
            (ExprKind::Var(name, _), [Argument { expr, .. }]) => expr
                .as_ref()
                .filter(|_| matches!(self.meaning(*name), Meaning::Primitive(Primitive::Ref))),
            _ => None,
        }
    }

    /// As [`only_builds`], with `ref` too.
    fn only_allocates(&self, expr: &'t Expr) -> bool {
        let mut pending: Vec<&Expr> = vec![expr];
        while let Some(expr) = pending.pop() {
            match self.ref_contents(expr) {
                Some(contents) => pending.push(contents),
                None if is_data(expr) => children(expr, &mut |part| pending.push(part)),
                None if only_builds(expr) => {}
                None => return false,
            }
        }
        true
    }

    /// The first contents of the cells that `expr` makes as part of its own value, if they have no
    /// effects and can so be filled in later.
    pub(super) fn cell_contents(&self, expr: &'t Expr) -> Vec<&'t Expr> {
        let mut found: Vec<&Expr> = Vec::new();
        let mut pending: Vec<&Expr> = vec![expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Record { base: None, fields } => {
                    for (field, index) in fields.iter().flatten().zip(0..) {
                        let mutable: bool =
                            region(&self.program, &self.ty(expr.ty), index).is_some();
                        if mutable { &mut found } else { &mut pending }.push(&field.expr);
                    }
                }
                _ if is_data(expr) => children(expr, &mut |part| pending.push(part)),
                _ => found.extend(self.ref_contents(expr)),
            }
        }
        found.retain(|contents| self.only_allocates(contents));
        found
    }
}
