//! A choice that one side makes now, and the other only after calls or another choice.

use camlaw_ir::deeper;
use camlaw_kernel::{Hand, Head, Kinds, Side, Sort, Step, Term, Terms};

use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::scratch;

const LONGEST_LOOK: usize = 200;
/// On one branch of a proof.
const MOST_HOISTS: usize = 8;

fn kinds_of(choice: Term) -> Kinds {
    match choice.head() {
        Head::Effect(effect) if !choice.is_fail() => Kinds::of(effect),
        _ => Kinds::default(),
    }
}

/// Looks ahead into a side, for the first choice that needs no result of what precedes it.
struct Lookahead<'s, 'a> {
    search: &'s mut Search<'a>,
    task: &'s Task<'a>,
    /// The side's own focus, which is no gain.
    start: Term<'a>,
    steps: usize,
    found: Option<Term<'a>>,
}

impl<'a> Lookahead<'_, 'a> {
    /// The same computation, as tests and single actions up to that choice.
    fn flatten(&mut self, computation: Term<'a>) -> Term<'a> {
        let terms: &Terms = self.search.terms;
        let mut side: Side = Side::new(computation);
        side.run(terms);
        self.steps += 1;
        let inside = |focus: Term<'a>| side.framing(terms, focus);
        let (focus, name): (Term, usize) = (side.focus, self.steps);
        let is_guarded: bool = side.frames.iter().any(|frame| frame.handler.is_some());
        match focus.view() {
            _ if self.steps > LONGEST_LOOK => return inside(focus),
            (Head::Return | Head::Raise | Head::Ill, _) => return inside(focus),
            (Head::If, &[test, yes, no]) => {
                let [yes, no] = [yes, no].map(|it| deeper(|| self.flatten(inside(it))));
                return terms.ite(test, yes, no);
            }
            (Head::Apply, &[function, ..])
                if !self.search.functions.is_recursive(terms, function)
                    && let Some(body) = terms.unfold(focus) =>
            {
                return deeper(|| self.flatten(inside(body)));
            }
            _ if is_guarded => return inside(focus),
            _ => {}
        }
        let ty: Term = focus.result_type().unwrap_or(terms.ill());
        let result: Term = scratch(terms, name, ty);
        let mut rest: Term =
            inside(terms.ret(if ty.is(Sort::UNIT) { terms.unit() } else { result }));
        if !kinds_of(focus).is_empty() && focus != self.start && self.task.is_shared(focus) {
            self.found.get_or_insert(focus);
        } else {
            rest = deeper(|| self.flatten(rest));
        }
        terms.make(Head::Bind, &[focus, terms.abstract_over(result, None, rest)])
    }
}

impl<'a> Search<'a> {
    /// Closes the task after bringing a later choice of one side to its front.
    pub(super) fn hoist(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let mark: Term = self.terms.fail(self.terms.unit().ty());
        let is_fresh: bool = task.tried.iter().filter(|it| **it == mark).count() < MOST_HOISTS;
        (self.choices.may_hoist && is_fresh).then_some(())?;
        [Hand::Right, Hand::Left].into_iter().find_map(|hand| {
            (!kinds_of(task[hand.other()].focus).is_empty()).then_some(())?;
            let (middle, choice): (Term, Term) = self.later_choice(task, hand)?;
            self.close_after(task, 2, |search, task| {
                task.tried.push(mark);
                if let Some(bound) = choice.args().first().filter(|it| it.ty().is(Sort::Int)) {
                    search.discharge(task, search.terms.below(search.terms.int(0), *bound))?;
                }
                let second: Task = search.branch(task, Step::Through(middle))?.pop()?;
                for (own, mut premise) in Hand::BOTH.into_iter().zip([task.clone(), second]) {
                    if own != hand {
                        search.step(&mut premise, Step::Hoist(hand, choice))?;
                    }
                    search.drive(premise, Search::relate)?;
                }
                Some(Next::Closed)
            })
        })
    }

    /// A side as one term in which `Hoist` finds a choice, with that choice.
    fn later_choice(&mut self, task: &Task<'a>, hand: Hand) -> Option<(Term<'a>, Term<'a>)> {
        let (terms, side): (&Terms, &Side) = (self.terms, &task[hand]);
        let rest: Term = side.framing(terms, side.focus);
        let mut look: Lookahead =
            Lookahead { search: self, task, start: side.focus, steps: 0, found: None };
        let flat: Term = look.flatten(rest);
        Some((side.done.iter().rfold(flat, |it, done| done.before(terms, None, it)), look.found?))
    }
}
