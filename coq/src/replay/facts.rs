//! What a branch assumes, and how Coq gets from that to what the kernel knows.

use camlaw_ir::{Prim, Region};
use camlaw_kernel::{Cut, Facts, Hand, Head, Place, Role, Sequent, Sort, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::script::{Branch, Live, Script};
use super::term::{COMPARISON, TermPrinter};
use crate::refusal::{Exported, Refusal, require};
use crate::text::atom;

/// A condition, whole as it was assumed, with its hypothesis.
#[derive(Clone)]
pub struct Fact<'a> {
    pub condition: Term<'a>,
    pub truth: bool,
    pub name: String,
}

/// A place among the statements of one side.
pub type Position = Option<(Hand, usize)>;

/// A condition and each condition that it is built from.
fn parts(condition: Term) -> Vec<Term> {
    let (mut found, mut pending): (Vec<Term>, Vec<Term>) = (Vec::new(), vec![condition]);
    while let Some(part) = pending.pop() {
        if part.truth().is_none() && !found.contains(&part) {
            found.push(part);
            pending.extend(part.args().iter().filter(|_| part.head() == Head::If));
        }
    }
    found
}

impl<'a> TermPrinter<'_, 'a> {
    /// Whether the condition is a `bool` in Coq.
    pub fn is_decidable(&self, condition: Term<'a>) -> bool {
        parts(condition)
            .iter()
            .all(|it| it.head() != Head::Equal || self.can_test(it.args()[0].ty()))
    }
}

/// Whether the facts contradict each other, or the denial of `goal`.
fn contradict<'f, 'a: 'f>(
    facts: impl IntoIterator<Item = &'f Fact<'a>>,
    goal: Option<(Term<'a>, bool)>,
) -> bool {
    let mut assumed: Vec<(Term, bool)> =
        facts.into_iter().map(|it| (it.condition, it.truth)).collect();
    assumed.extend(goal.map(|(condition, truth)| (condition, !truth)));
    let mut all: Facts = Facts::default();
    assumed.iter().for_each(|(condition, truth)| all.assume(*condition, *truth));
    // A compound fact may be refuted only by those that come after it.
    let mut reversed: Facts = Facts::default();
    all.known.iter().rev().for_each(|(condition, truth)| reversed.assume(*condition, *truth));
    all.absurd || reversed.absurd
}

fn conjunction<S: AsRef<str>>(names: &[S]) -> String {
    match names.split_last() {
        None => "I".to_owned(),
        Some((last, before)) => before.iter().rfold(last.as_ref().to_owned(), |rest, name| {
            format!("(conj {} {rest})", name.as_ref())
        }),
    }
}

/// A tactic that needs as few of the facts as will do.
fn by_logic<'a>(mut used: Vec<Fact<'a>>, goal: Option<(Term<'a>, bool)>) -> Exported {
    require(
        contradict(&used, goal),
        Refusal::Replay("a fact that Coq does not have in the same form"),
    )?;
    for position in (0..used.len()).rev() {
        if contradict(used[..position].iter().chain(&used[position + 1..]), goal) {
            used.remove(position);
        }
    }
    Ok(format!("logic {}", conjunction(&used.iter().map(|it| &it.name).collect::<Vec<&String>>())))
}

impl<'a> Branch<'a> {
    /// The cells that are in the store before a statement.
    pub fn live_at(&self, at: Position) -> Live<'a> {
        let passed = at.iter().flat_map(|(hand, position)| &self.sequent[*hand].done[..*position]);
        let touched = passed.filter_map(|it| match it.action.view() {
            (Head::Op(Op::New), _) => it.binder,
            (_, args) => args.first().copied(),
        });
        touched
            .chain(self.stores.iter().map(|it| it.0))
            .map(|cell| (cell, None))
            .chain(self.live.clone())
            .collect()
    }
}

impl<'a> Script<'_, 'a> {
    pub fn proposition(&mut self, condition: Term<'a>, truth: bool) -> Exported {
        match condition.view() {
            _ if self.printer.is_decidable(condition) => {
                Ok(format!("{} = {truth}", atom(&self.printer.term(condition)?)))
            }
            (Head::Equal, &[a, b]) => Ok(format!(
                "{} {} {}",
                atom(&self.printer.term(a)?),
                if truth { "=" } else { "<>" },
                atom(&self.printer.term(b)?)
            )),
            (Head::If, &[test, yes, no])
                if (yes.truth(), no.truth()) == (Some(false), Some(true)) =>
            {
                self.proposition(test, !truth)
            }
            (Head::If, &[test, yes, no]) if truth && no.truth() == Some(false) => Ok(format!(
                "({}) /\\ ({})",
                self.proposition(test, true)?,
                self.proposition(yes, true)?
            )),
            _ => Err(COMPARISON),
        }
    }

    /// Adds a fact that a tactic proves.
    pub fn assume(
        &mut self,
        branch: &mut Branch<'a>,
        condition: Term<'a>,
        truth: bool,
        proof: &str,
    ) -> Exported<()> {
        if condition.truth() != Some(truth) {
            let name: String = self.state(condition, truth, proof)?;
            branch.facts.push(Fact { condition, truth, name });
        }
        Ok(())
    }

    fn state(&mut self, condition: Term<'a>, truth: bool, proof: &str) -> Exported {
        let (name, statement): (String, String) =
            (self.hypothesis("F"), self.proposition(condition, truth)?);
        self.line(&format!("fact {name} ({statement}) by ({proof})"));
        Ok(name)
    }

    /// A tactic for the [`proposition`](Self::proposition) of a condition that the kernel knows.
    pub fn known(
        &mut self,
        branch: &Branch<'a>,
        condition: Term<'a>,
        truth: bool,
        at: Position,
    ) -> Exported {
        if let Some(fact) =
            branch.facts.iter().find(|it| it.condition == condition && it.truth == truth)
        {
            return Ok(format!("exact {}", fact.name));
        }
        let wanted: Vec<Term> = parts(condition);
        let is_relevant =
            |fact: &&Fact<'a>| parts(fact.condition).iter().any(|part| wanted.contains(part));
        let mut used: Vec<Fact> = branch.facts.iter().filter(is_relevant).cloned().collect();
        let mut tactic: String = String::new();
        for part in &wanted {
            let (Head::Equal, &[a, b]) = part.view() else { continue };
            if a.ty().contents().is_none()
                || contradict(&used, Some((*part, false)))
                || branch.sequent.decide(self.book, *part) != Some(false)
            {
                continue;
            }
            let why: &str = self.apart(branch, a, b, at)?;
            if *part == condition {
                return Ok(why.to_owned());
            }
            let name: String = self.hypothesis("F");
            tactic += &format!("fact {name} ({}) by {why}; ", self.proposition(*part, false)?);
            used.push(Fact { condition: *part, truth: false, name });
        }
        let goal: Option<(Term, bool)> = Some((condition, truth));
        Ok(tactic + &by_logic(used, goal).or_else(|_| by_logic(branch.facts.clone(), goal))?)
    }

    /// A tactic for `a = b`, which the kernel knows in its canonical form.
    pub fn known_equal(
        &mut self,
        branch: &Branch<'a>,
        a: Term<'a>,
        b: Term<'a>,
        at: Position,
    ) -> Exported {
        self.known_in_another_form(branch, self.printer.terms.equal(a, b), at)
    }

    pub fn known_in_another_form(
        &mut self,
        branch: &Branch<'a>,
        condition: Term<'a>,
        at: Position,
    ) -> Exported {
        let proof: String = self.known(branch, condition, true, at)?;
        if let Some(name) = proof.strip_prefix("exact ") {
            return Ok(format!("follows {name}"));
        }
        let name: String = self.hypothesis("F");
        Ok(format!(
            "fact {name} ({}) by ({proof}); follows {name}",
            self.proposition(condition, true)?
        ))
    }

    pub fn require_live(&mut self, live: &Live<'a>, cell: Term<'a>) -> Exported<()> {
        let origin: Option<usize> =
            live.iter().filter(|it| it.0 == cell).map(|it| it.1).min().ok_or(Refusal::Replay(
                "that a cell is in the store after unknown code, or that one inside data is",
            ))?;
        self.needed.extend(origin);
        Ok(())
    }

    fn apart(
        &mut self,
        branch: &Branch<'a>,
        a: Term<'a>,
        b: Term<'a>,
        at: Position,
    ) -> Exported<&'static str> {
        let is_variable_ref = |cell: Term<'a>| {
            cell.ty().is(Sort::Cell(Place::Region(Region::Ref)))
                && matches!(cell.ty().args()[0].head(), Head::Sort(Sort::Var(_)))
        };
        // In Coq a type variable also ranges over the codes of mutable fields.
        let may_meet: bool =
            a.ty().head() != b.ty().head() && (is_variable_ref(a) || is_variable_ref(b));
        if !may_meet && !self.printer.terms.unify(a.ty(), b.ty(), &mut Vec::new()) {
            return Ok("apart_by_types");
        }
        let before = |cell: Term<'a>| match branch.sequent.role(cell)? {
            Role::Allocated(hand) => {
                let position: usize = branch.sequent[hand].position_of(cell)?;
                at.is_some_and(|it| it.0 == hand && it.1 > position)
                    .then(|| branch.live_at(Some((hand, position))))
            }
            _ => branch.older.iter().find(|it| it.0 == cell).map(|it| it.1.clone()),
        };
        let is_newer = |(new, old): (Term<'a>, Term<'a>)| {
            before(new).is_some_and(|live| self.require_live(&live, old).is_ok())
        };
        require(
            [(a, b), (b, a)].into_iter().any(is_newer),
            Refusal::Replay("that a cell from data or from unknown code is not a certain other"),
        )?;
        Ok("apart_by_age")
    }

    pub fn absurd(&mut self, branch: &Branch<'a>, cuts: &[Cut<Term<'a>>]) -> Exported<()> {
        if branch.sequent.facts.absurd {
            let tactic: String = by_logic(branch.facts.clone(), None)?;
            self.line(&format!("exfalso; {tactic}"));
            return Ok(());
        }
        let terms: &Terms = self.printer.terms;
        let mut wanted: Vec<(Term, bool)> = Vec::new();
        for cut in cuts {
            wanted.push(match *cut {
                Cut::AtMost(a, b) if branch.sequent.holds(self.book, terms.at_most(a, b)) => {
                    (terms.at_most(a, b), true)
                }
                Cut::AtMost(a, b) => (terms.equal(a, b), true),
                Cut::Below(a, b) => (terms.at_most(b, a), false),
                Cut::Unequal(a, b) => (terms.equal(a, b), false),
                _ => continue,
            });
        }
        wanted.sort();
        wanted.dedup();
        let mut names: Vec<String> = Vec::new();
        for (condition, truth) in wanted {
            let proof: String = self.known(branch, condition, truth, None)?;
            names.push(match proof.strip_prefix("exact ") {
                Some(name) => name.to_owned(),
                None => self.state(condition, truth, &proof)?,
            });
        }
        self.line(&format!("arithmetic {}", conjunction(&names)));
        Ok(())
    }

    pub fn describe(
        &mut self,
        branch: &mut Branch<'a>,
        term: Term<'a>,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let by_constant: bool = matches!(term.view(), (Head::Prim(Prim::Div | Prim::Mod), [_, by]) if by.number().is_some_and(|it| it > 1));
        let condition: Option<Term> =
            camlaw_kernel::description(self.printer.terms, term).filter(|_| by_constant);
        self.assume(
            branch,
            condition.ok_or(Refusal::Replay(
                "what defines a shift, a mask or a division by a variable",
            ))?,
            true,
            "describe",
        )?;
        branch.sequent = next;
        Ok(())
    }
}
