//! Goals.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::context::Uncertain;
use super::env::{Entry, Space};
use super::error::{Checked, Failure, Problem, Subject, unsupported};
use super::module::dotted;
use super::pattern::Binder;
use super::spoiled::GoalSearch;
use super::stamps::Stamp;
use super::tree::{
    Doubts, Expr, Goal, GoalParam, Ident, Item, ItemKind, Pattern, PrefixStep, Statement, Step, Ty,
    View,
};
use super::types::Level;
use crate::syntax::ast::{self, ExprKind, Label, Param, PatternKind, StepKind};

#[derive(Default)]
pub struct Goals {
    /// The position of each goal, by its unit and its name.
    positions: FxHashMap<(usize, String), usize>,
    pub count: usize,
    /// The items of this unit that are not modelled: the goals in them are still to report.
    pub spoiled: Vec<(Span, Rc<Unsupported>)>,
    /// This unit has a goal inside an expression.
    has_local: bool,
    /// What the body of the functor at hand has applied, on its opaque parameter.
    pub applied: Option<Vec<Application>>,
}

pub struct Application {
    pub functor: Stamp,
    pub span: Span,
    pub declares_data: bool,
}

/// The `c` of `assume c;`.
fn assumption(step: &ast::Step) -> Option<&ast::Expr> {
    let StepKind::Do(ast::Expr { kind: ExprKind::Apply(function, args), .. }) = &step.kind else {
        return None;
    };
    match (&function.kind, args.as_slice()) {
        (ExprKind::Var(path), [(Label::None, condition)]) if dotted(path) == "assume" => {
            Some(condition)
        }
        _ => None,
    }
}

/// `pattern` without its `[@pure]`, which may stand inside annotations, and whether it had one.
fn without_pure(pattern: &ast::Pattern) -> Option<ast::Pattern> {
    match &pattern.kind {
        PatternKind::Pure(inner) => Some((**inner).clone()),
        PatternKind::Constraint(inner, ty) => {
            let inner: ast::Pattern = deeper(|| without_pure(inner))?;
            Some(ast::Pattern {
                kind: PatternKind::Constraint(Box::new(inner), ty.clone()),
                span: pattern.span,
            })
        }
        _ => None,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn goal(&mut self, goal: &'a ast::Goal, block_span: Span) -> Checked<()> {
        if !self.context.first_pass {
            return Ok(());
        }
        if self.context.local {
            self.goals.has_local = true;
            return Ok(());
        }
        let statement: Result<Statement, Unsupported> = match self.statement(goal) {
            Ok(statement) => Ok(statement),
            Err(Failure::Unsupported(what)) => Err((*what).clone()),
            Err(error) => return Err(error),
        };
        let name: String = self.qualified(&goal.name.text);
        if self.goals.positions.contains_key(&(self.env.unit.unwrap_or_default(), name.clone())) {
            return Err(Problem::RepeatedGoal(name).at(goal.name.span));
        }
        self.emit_goal(Goal { name, name_span: goal.name.span, block_span, statement }, goal.span);
        Ok(())
    }

    pub(super) fn emit_goal(&mut self, goal: Goal, span: Span) {
        let unit: usize = self.context.origin.unit.unwrap_or_default();
        self.goals.positions.insert((unit, goal.name.clone()), self.goals.count);
        self.goals.count += 1;
        self.emitted.push(Item::new(ItemKind::Goal(Box::new(goal)), span, true));
    }

    pub(super) fn law(&mut self, law: &'a ast::Goal) -> Checked<()> {
        self.discarding(|this| this.typed_statement(law, Vec::new())).map(|_| ())
    }

    /// Reports the goals that checking did not reach, so that none vanishes.
    pub(super) fn report_missed_goals(&mut self, items: &'a [ast::Item]) {
        for goal in std::mem::take(&mut self.laws.refused) {
            let span: Span = goal.block_span;
            self.emit_goal(goal, span);
        }
        let spoiled: Vec<(Span, Rc<Unsupported>)> = std::mem::take(&mut self.goals.spoiled);
        if !std::mem::take(&mut self.goals.has_local) && spoiled.is_empty() {
            return;
        }
        let reached = self.emitted.iter().filter_map(|item| match &item.kind {
            ItemKind::Goal(goal) => Some(goal.name_span),
            _ => None,
        });
        let reached: FxHashSet<Span> = reached.collect();
        let mut search: GoalSearch = GoalSearch::default();
        search.items(items);
        for (name, goal, block_span) in
            search.found.into_iter().filter(|it| !reached.contains(&it.1.name.span))
        {
            let around = |span: &Span| {
                span.file == goal.span.file && (span.start..span.end).contains(&goal.span.start)
            };
            let what: Unsupported = match spoiled.iter().find(|(span, _)| around(span)) {
                Some((_, what)) => (**what).clone(),
                None => Unsupported {
                    construct: "a goal in a local module".to_owned(),
                    span: goal.name.span,
                },
            };
            self.emit_goal(
                Goal { name, name_span: goal.name.span, block_span, statement: Err(what) },
                goal.span,
            );
        }
    }

    fn statement(&mut self, goal: &'a ast::Goal) -> Checked<Statement> {
        let using = goal.using.iter().map(|path| self.lemma(path));
        let statement: Statement = self.typed_statement(goal, using.collect::<Checked<_>>()?)?;
        self.in_its_place(statement)
    }

    /// A statement under the hypotheses of the functors around it, if their parameters allow goals.
    pub(super) fn in_its_place(&self, statement: Statement) -> Checked<Statement> {
        // `F(X).t` and `F(Y).t` are two types here, but one where `X` and `Y` are one module.
        let applied: &[Application] = self.goals.applied.as_deref().unwrap_or_default();
        if let Some(repeated) =
            applied.iter().find(|it| self.types.stamps.has_several_arguments(it.functor))
            && applied.iter().any(|it| it.declares_data)
        {
            return Err(unsupported(
                "a type of this application that may equal one of another",
                repeated.span,
            ));
        }
        let uncertain: Option<&Uncertain> = self.context.uncertain.as_deref();
        // An exception that has no number yet is not in the goal.
        let doubts: Option<Doubts> = uncertain.map(|it| Doubts {
            span: it.span,
            exceptions: it.exceptions.iter().filter_map(|exception| exception.id.get()).collect(),
            data: it.data,
            functor: it.functor,
        });
        Ok(Statement { assumes: self.context.assumed.to_vec(), doubts, ..statement })
    }

    /// Looks for an earlier goal in the modules around this one, then in other files.
    fn lemma(&self, path: &ast::Path) -> Checked<usize> {
        let name: String = dotted(path);
        let (unit, here): (usize, &str) =
            (self.context.origin.unit.unwrap_or_default(), &self.context.origin.path);
        let prefixes = here.rmatch_indices('.').map(|(dot, _)| &here[..=dot]).chain([""]);
        let elsewhere: Option<(usize, String)> = name.split_once('.').and_then(|(module, rest)| {
            let other: &usize =
                self.units[unit].visible.iter().find(|it| self.units[**it].module == module)?;
            matches!(self.unit_modules.get(*other)?, Entry::Module(_))
                .then(|| (*other, rest.to_owned()))
        });
        let mut candidates =
            prefixes.map(|prefix| (unit, [prefix, &name].concat())).chain(elsewhere);
        let found: Option<usize> =
            candidates.find_map(|key| self.goals.positions.get(&key).copied());
        found.ok_or_else(|| Problem::UnknownLemma(name.clone()).at(path.span()))
    }

    pub(super) fn typed_statement(
        &mut self,
        goal: &'a ast::Goal,
        using: Vec<usize>,
    ) -> Checked<Statement> {
        let level: Level = self.types.level;
        let first_ident: Ident = Ident(self.idents.len() as u32);
        let checked: Checked<(Statement, Vec<Ty>)> = self.with_type_scope(false, |this| {
            this.scoped(|this| {
                this.env.spec = true;
                this.types.level += 1;
                this.sides(goal, using)
            })
        });
        self.types.level = level;
        let (mut statement, visible): (Statement, Vec<Ty>) = checked?;
        let vars: Vec<Ty> = self.types.generalisable(&visible);
        statement.type_params = self.type_params(&vars);
        statement.view = self.scoped(|this| {
            this.env.spec = true;
            this.view(&visible, statement.params.len(), first_ident, goal.name.span)
        });
        Ok(statement)
    }

    /// Also gives the types of the parameters, of what the prefix binds and of the result.
    fn sides(&mut self, goal: &'a ast::Goal, using: Vec<usize>) -> Checked<(Statement, Vec<Ty>)> {
        let first_ident: Ident = Ident(self.idents.len() as u32);
        let mut params: Vec<GoalParam> = Vec::new();
        for param in &goal.params {
            match param {
                Param::Type(name) => _ = self.local_type(name),
                Param::Value { label, pattern, default } => {
                    if default.is_some() {
                        return Err(unsupported(
                            "a default value in a goal's parameter",
                            pattern.span,
                        ));
                    }
                    params.push(self.goal_param(label, pattern)?);
                }
            }
        }
        let mut visible: Vec<Ty> = params.iter().map(|param| param.pattern.ty).collect();
        let mut prefix: Vec<PrefixStep> = Vec::new();
        for step in &goal.prefix {
            if let Some(condition) = assumption(step) {
                prefix.push(PrefixStep::Assume(self.check(condition, self.predefined.bool)?));
                continue;
            }
            let mut steps: Vec<Step> = Vec::new();
            self.step(step, &mut steps)?;
            for step in steps {
                if let Step::Let(bindings) | Step::Rec(bindings) = &step {
                    visible.extend(bindings.iter().map(|binding| binding.pattern.ty));
                }
                prefix.push(PrefixStep::Run(step));
            }
        }
        let result: Ty = self.types.var();
        visible.push(result);
        let sides: Vec<Expr> =
            goal.sides.iter().map(|side| self.side(side, result)).collect::<Checked<_>>()?;
        let induct: Option<Checked<Ident>> = goal.induct.as_ref().map(|name| {
            match self.find((Space::Value, &name.text), &mut |_, _| true) {
                Some(Entry::Value(value))
                    if value.ident >= first_ident
                        && self.info(value.ident).span.file == name.span.file =>
                {
                    Ok(value.ident)
                }
                _ => Err(Problem::UnknownInduct(name.text.clone()).at(name.span)),
            }
        });
        let statement: Statement = Statement {
            type_params: Vec::new(),
            params,
            prefix,
            prefix_span: goal.prefix_span,
            sides,
            relations: goal.relations.clone(),
            unbounded: goal.unbounded,
            view: View::default(),
            induct: induct.transpose()?,
            using,
            assumes: Vec::new(),
            owed: None,
            doubts: None,
        };
        Ok((statement, visible))
    }

    fn goal_param(&mut self, label: &Label, written: &'a ast::Pattern) -> Checked<GoalParam> {
        let stripped: Option<&ast::Pattern> =
            without_pure(written).map(|it| &*self.arena.patterns.alloc(it));
        let ty: Ty = self.types.var();
        let ty: Ty = if matches!(label, Label::Optional(_)) { self.option_of(ty) } else { ty };
        let mut binder: Binder = Binder::default();
        let pattern: Pattern = self.lone_pattern(stripped.unwrap_or(written), ty, &mut binder)?;
        self.bind_names(&binder)?;
        Ok(GoalParam {
            pattern: Pattern { span: written.span, ..pattern },
            pure: stripped.is_some(),
        })
    }

    fn side(&mut self, side: &'a ast::Expr, result: Ty) -> Checked<Expr> {
        // A constructor or a record takes its meaning from the earlier sides.
        let typed: Expr = match side.kind {
            ExprKind::Var(_) | ExprKind::Apply(..) | ExprKind::Constant(_) => self.infer(side)?,
            _ => self.check(side, result)?,
        };
        self.expect(Subject::Side, typed.ty, result, side.span)?;
        Ok(Expr { span: side.span, ..typed })
    }
}
