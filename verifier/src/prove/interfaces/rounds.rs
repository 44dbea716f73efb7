//! Two recursions in step whose rounds agree only by the laws. Rewriting a round in place would
//! lose count of its calls, so the two rounds become a lemma, and are passed together.

use camlaw_kernel::{Claim, Frame, Hand, Instance, Progress, Term};

use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::parts_within;

impl<'a> Search<'a> {
    pub(super) fn pass_rounds(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let Hypothesis::Call(hypothesis) = task.hypothesis.clone() else { return None };
        task.sides.iter().all(|side| side.progress == Progress::Made).then_some(())?;
        let recurs = |code: Term<'a>| {
            parts_within(&[code], |_| true).into_iter().any(|part| hypothesis.is_about(part))
        };
        let is_of_round = |frame: &&Frame<'a>| frame.handler.is_none() && !recurs(frame.next);
        self.attempt(task, |search, task| {
            for hand in Hand::BOTH {
                let frames: usize = task[hand].frames.iter().rev().take_while(is_of_round).count();
                (frames < task[hand].frames.len() && !recurs(task[hand].focus)).then_some(())?;
                search.pack(task, hand, frames, 0)?;
            }
            let rounds: [Term; 2] = Hand::BOTH.map(|hand| task[hand].focus);
            (rounds[0].ty() == rounds[1].ty() && rounds[0] != rounds[1]).then_some(())?;
            let premises: Vec<Term> = task.facts.conditions(search.terms);
            let (claim, args): (Claim, Vec<Term>) =
                search.state(task, &premises, task.judgement, rounds);
            let claim: usize = search.rationed(2, |search| {
                search.lemma(claim, false, |search, _, task| search.drive(task, Search::relate))
            })?;
            search.call_by(task, Instance { claim, types: Vec::new(), args })
        })
    }
}
