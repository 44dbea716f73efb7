//! What to do with a call in focus: use a lemma, unfold it, or replace it by a pure function.

use camlaw_ir::Effect;
use camlaw_kernel::{Hand, Head, Side, Step, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::Halt;
use crate::prove::search::{Hypothesis, Next, Search, Summaries, Task};
use crate::prove::syntax::{
    is_arithmetic, is_cell, is_function, is_record, parts_within, scratch, steady_test, values,
};

/// A loop with a known number of rounds is run at once up to the first, and if need be the second.
const FEW_ROUNDS: u64 = 8;
const MANY_ROUNDS: u64 = 20_000;
const LONGEST_LOOK: usize = 400;

/// What is known of the tests that decide whether a recursive call recurs.
#[derive(Clone, Copy, PartialEq)]
pub enum Guard<'a> {
    /// The arguments decide them, for about this many rounds.
    Decided(u64),
    /// The facts decide them for this round.
    Known,
    /// They wait for this condition, on which the call recurs if it has this truth.
    Open(Term<'a>, bool),
    Unclear,
}

impl<'a> Search<'a> {
    /// Makes one move on the call in focus, or says why it stops.
    pub(super) fn enter_call(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
    ) -> Option<Option<Halt<'a>>> {
        let (terms, call): (&Terms, Term) = (self.terms, task[hand].focus);
        let (function, args) = call.args().split_first()?;
        let saturated: bool = args.len() == terms.call_arity(*function);
        if saturated && let Some(next) = self.use_patterns(task, hand) {
            return Some(Some(Halt::Next(next)));
        }
        let is_opaque: bool =
            matches!(function.head(), Head::Global(id) if self.opaque.contains(&id));
        if saturated && is_opaque && !self.functions.is_analysing() {
            return Some(Some(Halt::Waiting));
        }
        if saturated && terms.code(*function).is_none() {
            if call.args().iter().all(|part| task.is_pure(terms, *part)) {
                return self.step(task, Step::PureCall(hand)).map(|()| None);
            }
            return Some(Some(self.unblock(task, *function)?.map_or(Halt::Waiting, Halt::Next)));
        }
        if !saturated || !self.functions.is_recursive(terms, *function) {
            return self.step(task, Step::Unfold(hand)).map(|()| None);
        }

        // The round of a function goes through the others of its group.
        if let Hypothesis::Call(it) = &task.hypothesis
            && let (false, Some(own)) = (it.tentative, it.sides[0].call.args().first())
            && self.functions.are_mutual(terms, *own, *function)
        {
            return self.step(task, Step::Unfold(hand)).map(|()| None);
        }
        let guard: Guard = self.guard(task, hand);
        if let Guard::Decided(..=FEW_ROUNDS) = guard {
            return self.step(task, Step::Unfold(hand)).map(|()| None);
        }
        let lengths = parts_within(&[call], Term::has_variables)
            .into_iter()
            .filter(|it| it.head() == Head::Extent && it.is_closed());
        if lengths.into_iter().any(|extent| self.drop_extent(task, extent, extent.args()[0])) {
            return Some(Some(Halt::Next(Next::Again)));
        }
        // A later split on such a test would change the function, and no hypothesis would fit it.
        if let Some(test) = steady_test(call).filter(|test| task.is_shared(*test)) {
            return Some(Some(Halt::Next(self.branch_on(task, test)?)));
        }
        let is_subject: bool =
            matches!(&task.hypothesis, Hypothesis::Call(it) if it.is_about(*function));
        let summaries: Summaries = if let Hypothesis::None = task.hypothesis {
            self.style.summaries
        } else {
            Summaries::All
        };
        if !is_subject && let Some(next) = self.use_summary(task, hand, summaries) {
            return Some(Some(Halt::Next(next)));
        }
        match guard {
            Guard::Decided(..=MANY_ROUNDS) => self.step(task, Step::Unfold(hand)).map(|()| None),
            Guard::Open(condition, _) if self.reduce(task, &[condition])? => {
                Some(Some(Halt::Next(Next::Again)))
            }
            _ => Some(Some(Halt::Recursion)),
        }
    }

    /// Looks ahead into one round of the recursive call in focus. Its arguments and what it reads
    /// are hidden behind variables, since a test that they decide would otherwise vanish.
    pub fn guard(&mut self, task: &Task<'a>, hand: Hand) -> Guard<'a> {
        let (terms, call): (&Terms, Term) = (self.terms, task[hand].focus);
        let Some((&function, args)) = call.args().split_first() else { return Guard::Unclear };
        let mut hidden: Vec<(Term, Term)> = Vec::new();
        let is_plain = |arg: Term<'a>| {
            let holds_cells: bool = is_record(terms, arg) && terms.features(arg.ty()).cells;
            !(is_function(arg) || is_cell(arg) || holds_cells)
        };
        let args: Vec<Term> =
            args.iter()
                .map(|arg| {
                    if is_plain(*arg) {
                        hide(terms, &mut hidden, Some(*arg), arg.ty())
                    } else {
                        *arg
                    }
                })
                .collect();
        let mut side: Side =
            Side::new(terms.unfold(terms.apply(function, &args)).unwrap_or(terms.ill()));
        let mut by_flag: bool = false;
        let mut chosen: Vec<Term> = Vec::new();
        let mut written: Vec<(Term, Term)> = Vec::new();
        let (mut found, mut by_constructor): (Guard, bool) = (Guard::Unclear, false);
        for _ in 0..LONGEST_LOOK {
            side.run(terms);
            let Some(ty) = side.focus.result_type() else { break };
            side.focus = match side.focus.view() {
                (Head::If, &[test, yes, no]) => {
                    let [in_yes, in_no] =
                        [yes, no].map(|branch| self.functions.may_recur(terms, function, branch));
                    let actual: Term = terms.substitute(test, &hidden);
                    let is_match: bool = test.any(None, |part| matches!(part.head(), Head::Is(_)));
                    let truth: Option<bool> =
                        if in_yes == in_no { actual.truth() } else { self.settled(task, actual) };
                    // A loop that a flag keeps going really ends by the data that it takes apart.
                    if in_yes == in_no
                        && by_flag
                        && is_match
                        && truth.is_none()
                        && task.is_shared(actual)
                    {
                        return Guard::Open(actual, true);
                    }
                    if in_yes != in_no {
                        by_flag = !is_match
                            && values(&[test]).into_iter().all(|part| !is_arithmetic(part));
                        by_constructor |= is_match && actual.truth().is_some();
                        found = match (actual.truth(), truth, found) {
                            (Some(_), _, Guard::Known) => found,
                            (Some(truth), _, _) => Guard::Decided(if truth == in_yes {
                                rounds_left(terms, test, &hidden)
                            } else {
                                0
                            }),
                            _ if (by_constructor && !is_match)
                                || chosen.iter().any(|it| test.mentions(*it)) =>
                            {
                                found
                            }
                            (_, Some(_), _) => Guard::Known,
                            _ if task.is_shared(actual) => return Guard::Open(actual, in_yes),
                            _ => return Guard::Unclear,
                        };
                    }
                    if truth.unwrap_or(in_yes || (!in_no && yes.head() != Head::Raise)) {
                        yes
                    } else {
                        no
                    }
                }
                (Head::Op(Op::Get), &[cell]) => {
                    let cell: Term = terms.substitute(cell, &hidden);
                    let own: Option<Term> = written.iter().rfind(|it| it.0 == cell).map(|it| it.1);
                    terms.ret(hide(
                        terms,
                        &mut hidden,
                        own.or_else(|| self.contents(task, hand, cell)),
                        ty,
                    ))
                }
                (Head::Op(Op::Put), &[cell, value]) => {
                    written
                        .push((terms.substitute(cell, &hidden), terms.substitute(value, &hidden)));
                    terms.ret(terms.unit())
                }
                (Head::Return | Head::Raise, _) => break,
                (Head::Effect(Effect::Choose | Effect::RandomBool | Effect::RandomInt), _) => {
                    chosen.push(hide(terms, &mut hidden, None, ty));
                    terms.ret(chosen[chosen.len() - 1])
                }
                (Head::Apply, &[callee, ..]) if callee == function => break,
                (Head::Apply, &[callee, ..])
                    if (!self.functions.is_recursive(terms, callee)
                        || self.functions.are_mutual(terms, function, callee))
                        && let Some(body) = terms.unfold(side.focus) =>
                {
                    body
                }
                _ => terms.ret(hide(terms, &mut hidden, None, ty)),
            };
        }
        found
    }

    /// The truth of a condition, if the facts or linear arithmetic give it.
    pub fn settled(&mut self, task: &Task<'a>, condition: Term<'a>) -> Option<bool> {
        task.decide(&self.book, condition).or_else(|| {
            [true, false].into_iter().find(|truth| self.excludes(task, condition, !truth))
        })
    }
}

/// About how often a test that numbers decide will come out the same.
fn rounds_left<'a>(terms: &Terms<'a>, test: Term<'a>, hidden: &[(Term<'a>, Term<'a>)]) -> u64 {
    let distance = |part: Term<'a>| match part.view() {
        (Head::AtMost | Head::Equal, &[a, b]) if a.ty().is_integer_type() => {
            terms.substitute(terms.sub(a, b), hidden).number()
        }
        _ => None,
    };
    values(&[test]).into_iter().filter_map(distance).map(i64::unsigned_abs).max().unwrap_or(0)
}

/// A variable to stand for `value`, or for a value of this type that is not known.
fn hide<'a>(
    terms: &Terms<'a>,
    hidden: &mut Vec<(Term<'a>, Term<'a>)>,
    value: Option<Term<'a>>,
    ty: Term<'a>,
) -> Term<'a> {
    let var: Term = scratch(terms, hidden.len(), ty);
    hidden.push((var, value.unwrap_or(var)));
    var
}
