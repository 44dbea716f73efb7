//! The guards and bodies of cases. One that a tree reaches in several ways is copied if it is
//! small, and otherwise becomes a local function.

use camlaw_ir::{Comp, Lambda, Stmt, Type, Value, VarId};

use super::Clause;
use super::guard::Mutables;
use super::tree::Tree;
use crate::lower::build::unsupported;
use crate::lower::context::{Lowerer, Stmts};
use crate::lower::unsupported::Construct;
use crate::lower::walk::{is_within, names};
use crate::typing::tree::{Expr, Ident};

/// How many expressions the copies of one guard or body may have in all.
const COPIED: usize = 120;

/// A guard or a body as a function of the names that its pattern binds.
#[derive(Clone)]
struct Shared {
    function: VarId,
    names: Vec<Ident>,
    /// Whether it is a guard that may change what later cases match.
    interferes: bool,
}

pub(super) struct Clauses<'m, 't> {
    clauses: &'m [Clause<'t>],
    mutables: &'m Mutables,
    guards: Vec<Option<Shared>>,
    bodies: Vec<Option<Shared>>,
    /// For each case, how often the tree has its guard and its body.
    counts: Vec<[usize; 2]>,
}

impl<'m, 't> Clauses<'m, 't> {
    /// Adds the shared functions to `out`.
    pub fn prepare(
        lowerer: &mut Lowerer<'t>,
        clauses: &'m [Clause<'t>],
        mutables: &'m Mutables,
        tree: &Tree,
        out: &mut Stmts,
    ) -> Self {
        let counts: Vec<[usize; 2]> = occurrences(tree, clauses.len());
        let mut prepared: Clauses =
            Clauses { clauses, mutables, guards: Vec::new(), bodies: Vec::new(), counts };
        let room: usize = COPIED / lowerer.copies;
        let too_large = |expr: Option<&'t Expr>, count: usize| {
            expr.filter(|expr| count > 1 && !is_within(expr, (room / count).max(1)))
        };
        for (case, clause) in clauses.iter().enumerate() {
            let [guards, bodies]: [usize; 2] = prepared.counts[case];
            let guard: Option<Shared> = too_large(clause.guard, guards)
                .map(|it| prepared.share(lowerer, case, it, true, out));
            let body: Option<Shared> = too_large(clause.body, bodies)
                .map(|it| prepared.share(lowerer, case, it, false, out));
            prepared.guards.push(guard);
            prepared.bodies.push(body);
        }
        prepared
    }

    fn share(
        &self,
        lowerer: &mut Lowerer<'t>,
        case: usize,
        expr: &'t Expr,
        is_guard: bool,
        out: &mut Stmts,
    ) -> Shared {
        let names: Vec<Ident> = names(self.clauses[case].pattern);
        let mut params: Vec<VarId> = names.iter().map(|name| lowerer.declare(*name, &[])).collect();
        params.extend(names.is_empty().then(|| lowerer.temporary(Type::unit())));
        let (body, interferes): (Comp, bool) = if is_guard {
            self.lower_guard(lowerer, case, expr)
        } else {
            (lowerer.comp(expr), false)
        };
        let result: Type = lowerer.ty(expr.ty);
        let ty: Type = params
            .iter()
            .rfold(result.clone(), |to, it| Type::arrow(lowerer.program[*it].ty.clone(), to));
        let function: VarId = lowerer.variable(if is_guard { "guard" } else { "case" }, &[], ty);
        out.push(Stmt::Let(function, Value::Lambda(Box::new(Lambda { params, result, body }))));
        Shared { function, names, interferes }
    }

    fn lower_guard(&self, lowerer: &mut Lowerer<'t>, case: usize, guard: &'t Expr) -> (Comp, bool) {
        let first_own: VarId = VarId(lowerer.program.vars.len() as u32);
        let comp: Comp = lowerer.comp(guard);
        let interferes: bool = self.mutables.disturbed_by(&lowerer.program, case, &comp, first_own);
        (comp, interferes)
    }

    /// The value of the guard, and what stops the match if it fails after changing the subject.
    pub fn guard(
        &self,
        lowerer: &mut Lowerer<'t>,
        case: usize,
        out: &mut Stmts,
    ) -> (Value, Option<Comp>) {
        let Some(guard) = self.clauses[case].guard else { return (Value::bool(true), None) };
        let (mut comp, interferes): (Comp, bool) = match &self.guards[case] {
            Some(shared) => (shared.call(lowerer), shared.interferes),
            None => copy(lowerer, self.counts[case][0], |it| self.lower_guard(it, case, guard)),
        };
        if let Comp::Do(stmts, result) = comp {
            out.extend(stmts);
            comp = *result;
        }
        let refusal: Option<Comp> =
            interferes.then(|| unsupported(Construct::WritingGuard, guard.span, Type::unit()));
        (lowerer.run(comp, |_| Type::bool(), out), refusal)
    }

    pub fn body(&self, lowerer: &mut Lowerer<'t>, case: usize, out: &mut Stmts) -> Comp {
        match (&self.bodies[case], self.clauses[case].body) {
            (Some(shared), _) => shared.call(lowerer),
            (None, Some(body)) => copy(lowerer, self.counts[case][1], |it| it.eval(body, out)),
            (None, None) => Comp::Ret(lowerer.bundled(&names(self.clauses[case].pattern))),
        }
    }
}

impl Shared {
    fn call(&self, lowerer: &Lowerer) -> Comp {
        let args = self.names.iter().map(|name| lowerer.bound(*name));
        Comp::Apply(
            Value::var(self.function),
            args.chain(self.names.is_empty().then(Value::unit)).collect(),
        )
    }
}

/// Lowers one of `count` copies. Matches within it get less room for copies of their own.
fn copy<'t, T>(
    lowerer: &mut Lowerer<'t>,
    count: usize,
    lower: impl FnOnce(&mut Lowerer<'t>) -> T,
) -> T {
    let outer: usize = lowerer.copies;
    lowerer.copies = outer * count;
    let lowered: T = lower(lowerer);
    lowerer.copies = outer;
    lowered
}

fn occurrences(tree: &Tree, cases: usize) -> Vec<[usize; 2]> {
    let mut counts: Vec<[usize; 2]> = vec![[0, 0]; cases];
    let mut pending: Vec<&Tree> = vec![tree];
    while let Some(tree) = pending.pop() {
        match tree {
            Tree::Accept | Tree::Fail => {}
            Tree::Body(case) => counts[*case][1] += 1,
            Tree::Bind(_, next) | Tree::Force { next, .. } => pending.push(next),
            Tree::Within(_, outcomes) => pending.extend(outcomes.iter()),
            Tree::Attempt { test, outcomes, .. } => {
                pending.extend(outcomes.iter().chain([&**test]))
            }
            Tree::Switch { arms, default, .. } => {
                pending.extend(arms.iter().map(|arm| &arm.tree).chain(default.as_deref()));
            }
            Tree::Guard(case, outcomes) => {
                counts[*case][0] += 1;
                pending.extend(outcomes.iter());
            }
        }
    }
    counts
}
