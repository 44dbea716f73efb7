//! Pattern matching, compiled to switches on one level of a value at a time.

mod clauses;
mod emit;
mod guard;
mod obstacle;
mod places;
mod retype;
mod rows;
mod tree;
mod view;

use camlaw_ir::{Comp, ExceptionId, Span, Type, Value, VarId};
use clauses::Clauses;
use emit::Emitter;
use guard::{Mutables, storage_read};
use obstacle::obstacle;
use places::Places;
use rows::is_only;
use tree::{Builder, Tree};

use super::binding::{Scope, Site};
use super::build::{raise, unsupported};
use super::context::{Lowerer, Stmts};
use super::unsupported::Construct;
use super::walk::{any_pattern, names};
use crate::typing::tree::{Case, Expr, Ident, Pattern, PatternKind};

struct Clause<'t> {
    pattern: &'t Pattern,
    guard: Option<&'t Expr>,
    /// `None` gives the bundle of the names that the pattern binds.
    body: Option<&'t Expr>,
}

struct Plan<'t> {
    tree: Tree<'t>,
    places: Places<'t>,
    mutables: Mutables,
}

impl<'t> Lowerer<'t> {
    /// `subject` is an atom, or a tuple of atoms.
    pub(super) fn match_cases(
        &mut self,
        subject: Value,
        ty: Type,
        cases: &'t [Case],
        result: Type,
        out: &mut Stmts,
    ) -> Comp {
        let failure: Comp = raise(result.clone(), ExceptionId::MATCH_FAILURE);
        self.cases(subject, ty, cases, result, failure, out)
    }

    /// The cases of a handler. An exception that none of them takes is raised again.
    pub(super) fn handle(
        &mut self,
        exception: VarId,
        cases: &'t [Case],
        result: Type,
        out: &mut Stmts,
    ) -> Comp {
        let failure: Comp = Comp::Raise(result.clone(), Value::var(exception));
        self.cases(Value::var(exception), Type::Exn, cases, result, failure, out)
    }

    /// Binds the names of `pattern` for what follows, or raises `Match_failure`.
    /// Unless `named`, a name may just stand for its part of the subject.
    pub(super) fn bind_pattern(
        &mut self,
        pattern: &'t Pattern,
        subject: Value,
        named: bool,
        out: &mut Stmts,
    ) {
        let clauses: [Clause; 1] = [Clause { pattern, guard: None, body: None }];
        let names: Vec<Ident> = names(pattern);
        let site: Site = Site { scope: Scope::Block, type_params: &[], span: pattern.span };
        let plan: Plan = match self.plan(self.ty(pattern.ty), &clauses) {
            Ok(plan) => plan,
            Err((construct, _)) => return self.refuse(site, &names, construct, out),
        };
        let failure: Comp = raise(self.bundled_type(&names), ExceptionId::MATCH_FAILURE);
        if is_straight(&plan.tree) {
            self.emit(&plan, &clauses, subject, failure, named, out);
        } else {
            let matched: Comp =
                self.enclosed(|this, out| this.emit(&plan, &clauses, subject, failure, false, out));
            self.define_all(site, &names, matched, out);
        }
    }

    /// Whether matching it cannot fail, read or force, so that the moment is immaterial.
    pub(super) fn is_inert(&self, pattern: &Pattern) -> bool {
        !any_pattern(pattern, |part| match &part.kind {
            PatternKind::Any
            | PatternKind::Var(_)
            | PatternKind::Alias(..)
            | PatternKind::Tuple(_) => false,
            PatternKind::Construct(constructor, _) => !is_only(&self.program, *constructor),
            PatternKind::Record(_) => !storage_read(self, part).is_empty(),
            _ => true,
        })
    }

    fn cases(
        &mut self,
        subject: Value,
        ty: Type,
        cases: &'t [Case],
        result: Type,
        failure: Comp,
        out: &mut Stmts,
    ) -> Comp {
        let clauses: Vec<Clause> = (cases.iter())
            .map(|case| Clause {
                pattern: &case.pattern,
                guard: case.guard.as_ref(),
                body: Some(&case.body),
            })
            .collect();
        match self.plan(ty, &clauses) {
            Ok(plan) => self.emit(&plan, &clauses, subject, failure, true, out),
            Err((construct, span)) => unsupported(construct, span, result),
        }
    }

    fn plan(
        &self,
        subject: Type,
        clauses: &[Clause<'t>],
    ) -> Result<Plan<'t>, (Construct<'static>, Span)> {
        let mutables: Mutables = Mutables::of(self, clauses);
        for (case, Clause { pattern, .. }) in clauses.iter().enumerate() {
            if let Some(construct) = obstacle(pattern, case == 0, !mutables.is_empty()) {
                return Err((construct, pattern.span));
            }
        }
        let mut builder: Builder = Builder::new(self, clauses, Places::new(subject));
        Ok(Plan { tree: builder.build(), places: builder.places, mutables })
    }

    fn emit(
        &mut self,
        plan: &Plan<'t>,
        clauses: &[Clause<'t>],
        subject: Value,
        failure: Comp,
        named: bool,
        out: &mut Stmts,
    ) -> Comp {
        let clauses: Clauses = Clauses::prepare(self, clauses, &plan.mutables, &plan.tree, out);
        let mut known: Vec<Option<Value>> = vec![Some(subject)];
        known.resize(plan.places.all.len(), None);
        let places: &Places = &plan.places;
        Emitter { lowerer: self, places, clauses, failure, named, known, read: Vec::new() }
            .tree(&plan.tree, None, out)
    }
}

/// Whether the tree has no branch, so that what it binds stays in scope after it.
fn is_straight(mut tree: &Tree) -> bool {
    while let Tree::Bind(_, next) | Tree::Force { next, .. } = tree {
        tree = next;
    }
    matches!(tree, Tree::Body(_))
}
