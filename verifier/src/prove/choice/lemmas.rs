//! Earlier goals and induction hypotheses that are inclusions. Using one loses outcomes or adds
//! some, so each use is a guess.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Instance, Purpose, Step, Term};

use crate::prove::effects::Pattern;
use crate::prove::matching::Bindings;
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{is_variable, values};

/// How many ways are tried to fill in the parameters that a call does not determine.
const MOST_COMPLETIONS: usize = 6;
const MOST_USES: usize = 8;

impl<'a> Search<'a> {
    /// An inclusion with its sides exchanged, so that its right side too becomes a pattern.
    pub fn mirror(&mut self, number: usize) -> Option<usize> {
        let claim: Claim = self.book.claims[number].clone();
        let lesser: Option<Hand> = Some(claim.lesser?.other());
        let args: Vec<Term> = claim.params.iter().map(|param| param.var).collect();
        let mirrored: Claim = Claim { left: claim.right, right: claim.left, lesser, ..claim };
        self.lemma(mirrored, false, |search, _, mut task| {
            let instance: Instance<Term> = Instance { claim: number, types: Vec::new(), args };
            let purpose: Purpose = Purpose::Focus { hand: Hand::Right, reversed: false };
            search.step(&mut task, Step::Use(instance, purpose))?;
            search.drive(task, Search::relate)
        })
    }

    /// Closes the task after replacing the call in one focus by what includes it, or is included.
    pub(super) fn use_inclusions(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Next<'a>> {
        let own: Vec<Rc<Pattern>> = match &task.hypothesis {
            Hypothesis::Call(it) if !it.lockstep => it.sides.to_vec(),
            _ => Vec::new(),
        };
        let is_lesser: bool = task.lesser == Some(hand);
        let fits = |pattern: &Rc<Pattern<'a>>| match self.book.claims[pattern.claim].lesser {
            Some(lesser) => ((lesser == Hand::Left) != pattern.reversed) == is_lesser,
            // The left side of an equality is replaced as soon as it is met.
            None => pattern.reversed,
        };
        let patterns: Vec<Rc<Pattern>> =
            own.iter().chain(&self.patterns).filter(|it| fits(it)).cloned().collect();
        patterns.iter().find_map(|pattern| {
            let bindings: Bindings =
                Bindings::default().extended(self.terms, &pattern.beside(task, hand)?)?;
            let mark: Term = self.book.claims[pattern.claim].left;
            (task.tried.iter().filter(|it| **it == mark).count() < MOST_USES).then_some(())?;
            self.completions(task, pattern, bindings).into_iter().find_map(|bindings| {
                self.close_after(task, 2, |search, task| {
                    task.tried.push(mark);
                    // That a computed argument is smaller may itself take an induction.
                    if let Some(instance) = search.instance_for(task, pattern.claim, &bindings)
                        && task.group.contains(&pattern.claim)
                        && let Some(decrease) = search.obligations(task, &instance).first()
                    {
                        let style: Style =
                            Style { depth: search.style.depth.max(1), ..search.style };
                        search.styled(style, |search| search.have(task, *decrease))?;
                    }
                    search.use_pattern(task, hand, pattern, bindings)
                })
            })
        })
    }

    /// `bindings`, with values of the task for the parameters that the pattern does not mention.
    fn completions(
        &self,
        task: &Task<'a>,
        pattern: &Pattern<'a>,
        bindings: Bindings<'a>,
    ) -> Vec<Bindings<'a>> {
        let claim: &Claim = &self.book.claims[pattern.claim];
        let side: Term = if pattern.reversed { claim.right } else { claim.left };
        let lesser: Hand = task.lesser.unwrap_or(Hand::Left);
        let mut candidates: Vec<Term> = values(&task[lesser].rest().collect::<Vec<Term>>());
        let others: Vec<Term> = values(&task[lesser.other()].rest().collect::<Vec<Term>>());
        candidates.extend(others.into_iter().filter(|it| is_variable(*it)));
        candidates.retain(|it| task.is_shared(*it));
        let is_hypothesis: bool = task.group.contains(&pattern.claim);
        let mut found: Vec<Bindings> = vec![bindings];
        for (n, param) in claim.params.iter().enumerate().filter(|it| !side.mentions(it.1.var)) {
            let mut options: Vec<Term> = Vec::new();
            let unchanged: Option<Term> = is_hypothesis.then(|| task.arguments[n]);
            for option in unchanged.into_iter().chain(candidates.iter().copied()) {
                options.extend((!options.contains(&option)).then_some(option));
            }
            let extend = |known: &Bindings<'a>| {
                let fill = |value: &Term<'a>| known.extended(self.terms, &[(param.var, *value)]);
                options.iter().filter_map(fill).collect::<Vec<Bindings>>()
            };
            found = found.iter().flat_map(extend).take(MOST_COMPLETIONS).collect();
        }
        found
    }
}
