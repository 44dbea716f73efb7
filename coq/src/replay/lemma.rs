//! A claim of the kernel as a Coq lemma.

use std::collections::BTreeSet;

use camlaw_ir::{GlobalId, TypeVar};
use camlaw_kernel::{Book, Claim, Head, Induction, Judgement, Label, Sequent, Step, Term, Terms};

use super::facts::Fact;
use super::script::{Branch, Goal, Script};
use super::term::{self, TermPrinter};
use super::{Setting, type_variables};
use crate::program::Context;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, bound_names, hang};

/// How far into tuples and records a cell is looked for.
const LONGEST_PATH: usize = 3;

/// The way to a cell from a parameter, or a cell of the top level.
#[derive(Clone, Debug, PartialEq)]
pub enum Path {
    Parameter(usize, Vec<usize>),
    Global(GlobalId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Total,
    Equal,
    Equivalent,
    /// A condition that Coq cannot compute holds.
    Condition,
}

/// It takes its context, types, parameters, their purity, its premises, a world, and that cells are in it.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub name: String,
    pub context: Context,
    pub types: Vec<TypeVar>,
    pub form: Form,
    pub live: Vec<Path>,
}

/// A claim with the steps that prove it.
pub struct Task<'a> {
    /// Its place in the book. A link of the goal has none.
    pub number: Option<usize>,
    pub claim: Claim<'a>,
    pub sequent: Sequent<'a>,
    pub steps: Vec<Step<Term<'a>>>,
}

impl Path {
    pub fn cell<'a>(&self, terms: &Terms<'a>, args: &[Term<'a>]) -> Term<'a> {
        match self {
            Path::Parameter(param, fields) => {
                fields.iter().fold(args[*param], |whole, field| terms.field(whole, *field))
            }
            Path::Global(id) => {
                let name: Term = terms.make(Head::Global(*id), &[]);
                terms.definition(name).unwrap_or(name)
            }
        }
    }

    fn all<'a>(terms: &Terms<'a>, params: &[Term<'a>], context: &Context) -> Vec<Path> {
        let mut found: Vec<Path> = context.state.iter().map(|id| Path::Global(*id)).collect();
        found.extend((0..params.len()).map(|param| Path::Parameter(param, Vec::new())));
        let mut position: usize = 0;
        while let Some(path) = found.get(position).cloned() {
            position += 1;
            let ty: Term = path.cell(terms, params).ty();
            if let (Path::Parameter(param, fields), Some(1)) = (path, terms.constructor_count(ty)) {
                let count: usize = terms
                    .fields(ty, Label::ONLY)
                    .filter(|_| fields.len() < LONGEST_PATH)
                    .map_or(0, <[Term]>::len);
                found.extend(
                    (0..count).map(|field| {
                        Path::Parameter(param, [fields.as_slice(), &[field]].concat())
                    }),
                );
            }
        }
        found.retain(|path| path.cell(terms, params).ty().contents().is_some());
        found
    }

    /// That the cell is in the world `w`.
    pub fn hypothesis<'a>(
        &self,
        printer: &mut TermPrinter<'_, 'a>,
        params: &[Term<'a>],
    ) -> Exported {
        let cell: Term = self.cell(printer.terms, params);
        Ok(apply("live", [&printer.contents_code(cell.ty())?, &printer.term(cell)?, "w"]))
    }
}

/// What `(f [@pure])` says of a parameter of this type.
pub fn purity(printer: &TermPrinter, ty: Term) -> Exported {
    let holds_functions =
        |ty: Term| term::ty(ty).map(|it| printer.setting.universe.holds_functions(&it));
    match ty.arrow() {
        Some((from, to)) if !holds_functions(from)? => {
            Ok(apply("pure_function", [camlaw_ir::deeper(|| purity(printer, to))?]))
        }
        None if !holds_functions(ty)? => Ok("any_value".to_owned()),
        _ => Err(Refusal::Statement("the purity of a parameter that takes or holds functions")),
    }
}

/// Writes the lemma. Which cells it needs is found by replaying until their set no longer grows.
pub fn prove<'a>(
    setting: &Setting<'_, 'a>,
    book: &Book<'a>,
    lemmas: &[Lemma],
    task: &Task<'a>,
    name: &str,
    is_exact: bool,
) -> Exported<Lemma> {
    let claim: &Claim = &task.claim;
    require(claim.lesser.is_none(), Refusal::Replay("an inclusion of outcomes"))?;
    let params: Vec<Term> = claim.params.iter().map(|it| it.var).collect();
    let paths: Vec<Path> = Path::all(setting.terms, &params, &setting.context);
    let parts: Vec<Term> =
        [&params[..], &claim.premises, &claim.measure, &[claim.left, claim.right]].concat();
    let form: Form = match (claim.judgement, claim.left.view(), claim.right.view()) {
        (Judgement::Pure, ..) => Form::Total,
        (_, (Head::Return, &[condition]), (Head::Return, &[truth]))
            if task.number.is_some()
                && truth.truth() == Some(true)
                && !TermPrinter::new(setting).is_decidable(condition) =>
        {
            Form::Condition
        }
        (Judgement::Equivalent, ..) if !is_exact => Form::Equivalent,
        _ => Form::Equal,
    };
    let mut lemma: Lemma = Lemma {
        name: name.to_owned(),
        context: setting.context.clone(),
        types: type_variables(&parts),
        form,
        live: Vec::new(),
    };
    let mut needed: BTreeSet<usize> = BTreeSet::new();
    loop {
        lemma.live = needed.iter().map(|path| paths[*path].clone()).collect();
        let mut script: Script = Script {
            printer: TermPrinter::new(setting),
            book,
            lemmas,
            own: None,
            steps: task.steps.iter(),
            pure: Default::default(),
            needed: needed.clone(),
            text: String::new(),
            indent: 1,
        };
        let statement: String = script.lemma_of(task, &lemma, &paths)?;
        if script.needed == needed {
            lemma.name = setting.emit_lemma(name, &statement, &script.text);
            return Ok(lemma);
        }
        needed = script.needed;
    }
}

impl<'a> Script<'_, 'a> {
    /// Gives the binders and the statement, and leaves the script in `self.text`.
    fn lemma_of(&mut self, task: &Task<'a>, lemma: &Lemma, paths: &[Path]) -> Exported {
        let (setting, claim): (&Setting, &Claim) = (self.printer.setting, &task.claim);
        let params: Vec<Term> = claim.params.iter().map(|it| it.var).collect();
        let mut binders: Vec<String> =
            setting.definitions.binders(&lemma.context, setting.universe)?;
        let outer: usize = binders.len();
        binders.extend(
            lemma
                .types
                .iter()
                .map(|var| self.printer.scope.bind(*var, true, &mut self.printer.names)),
        );
        for param in &claim.params {
            binders.push(self.printer.binder(
                param.var,
                param.name.map_or("", |var| &setting.terms.program[var].name),
            )?);
        }
        let mut branch: Branch = Branch {
            sequent: task.sequent.clone(),
            goal: Goal::Condition(claim.left),
            is_exact: lemma.form != Form::Equivalent,
            facts: Vec::new(),
            stores: Vec::new(),
            live: paths
                .iter()
                .zip(0..)
                .map(|(path, n)| (path.cell(setting.terms, &params), Some(n)))
                .collect(),
            older: Vec::new(),
            measure: None,
            world: "w".to_owned(),
        };
        let (statement, intros): (String, String) = self.statement(&mut branch, claim, lemma)?;
        let in_group = |step: &Step<Term>| {
            step.instance().is_some_and(|it| task.sequent.group.contains(&it.claim))
        };
        if let (Some(number), true) = (task.number, task.steps.iter().any(in_group)) {
            require(
                matches!(task.sequent.induction, Induction::WellFounded(_)),
                Refusal::Replay("lockstep induction"),
            )?;
            let [measure, own, hypothesis]: [String; 3] =
                ["measure", "Hm", "IH"].map(|stem| self.hypothesis(stem));
            let vars: String = bound_names(&binders[outer..]).map(|it| format!("{it} ")).collect();
            let list: String = self.printer.all(&claim.measure)?.join("; ");
            self.line(&format!("measure_by ([{list}]) {measure} {own}; revert {vars}{own}"));
            self.line(&format!("induction {measure} as [{measure} {hypothesis}] using (well_founded_ind Order.founded); intros {vars}{own}"));
            self.own = Some((number, Lemma { name: hypothesis, ..lemma.clone() }));
            branch.measure = Some((claim.measure.clone(), own));
        }
        self.line(&if intros.is_empty() {
            "types".to_owned()
        } else {
            format!("intros{intros}; types")
        });
        self.prove(branch)?;
        Ok(hang(
            &format!("{} :", binders.iter().map(|it| format!(" {it}")).collect::<String>()),
            &statement,
        ))
    }

    /// Gives the statement and the names of its hypotheses, and puts those and its goal in `branch`.
    fn statement(
        &mut self,
        branch: &mut Branch<'a>,
        claim: &Claim<'a>,
        lemma: &Lemma,
    ) -> Exported<(String, String)> {
        let (mut statement, mut intros): (String, String) = Default::default();
        for (param, number) in claim.params.iter().zip(0..).filter(|it| it.0.pure) {
            let purity: String = purity(&self.printer, param.var.ty())?;
            if param.var.ty().arrow().is_some() {
                let name: String = self.hypothesis("P");
                statement += &format!("{} ->\n", apply(&purity, [self.printer.term(param.var)?]));
                intros += &format!(" {name}");
                self.pure.insert(number, name);
            }
        }
        for premise in &claim.premises {
            let name: String = self.hypothesis("F");
            statement += &format!("({}) ->\n", self.proposition(*premise, true)?);
            intros += &format!(" {name}");
            branch.facts.push(Fact { condition: *premise, truth: true, name });
        }
        if lemma.form == Form::Condition {
            branch.goal = Goal::Condition(claim.left.args()[0]);
            return Ok((statement + &self.proposition(claim.left.args()[0], true)?, intros));
        }
        let [left, right]: [String; 2] =
            [self.printer.term(claim.left)?, self.printer.term(claim.right)?];
        if lemma.form == Form::Total {
            statement += &apply("Replay.total", [&left]);
        } else {
            let params: Vec<Term> = claim.params.iter().map(|it| it.var).collect();
            statement += "forall w, ";
            for path in &lemma.live {
                statement += &format!("{} -> ", path.hypothesis(&mut self.printer, &params)?);
            }
            intros += &format!(" w{}", " ?".repeat(lemma.live.len()));
            statement +=
                &format!("Replay.holds Replay.{:?} w\n  ({left})\n  ({right})", lemma.form);
        }
        branch.goal = Goal::Sides([vec![left], vec![right]]);
        Ok((statement, intros))
    }
}
