//! Uses a law where a goal has one of its sides as written. Running the goal first would unfold
//! the functions that the law names, and merge them with the code around.

use std::ops::Range;

use camlaw_kernel::{Claim, Hand, Head, Instance, Purpose, Sequent, Step, Term, Terms};

use crate::prove::matching::matches;
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_variable, results, returned, size};

const MOST_PLACES: usize = 6;

impl<'a> Search<'a> {
    /// Relates two sides that have not been run yet.
    pub fn prove_link(&mut self, mut task: Task<'a>) -> Option<()> {
        let by_law = |search: &mut Self| search.attempt(&mut task, Search::by_written_instance);
        if !self.interfaces.folded.is_empty()
            && !self.interfaces.busy
            && self.rationed(2, by_law).is_some()
        {
            return Some(());
        }
        self.drive(task, Search::relate)
    }

    /// Runs a side to its value, with each call of a named function left as its result.
    fn fold(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Term<'a>> {
        loop {
            self.tick()?;
            self.step(task, Step::Run(hand))?;
            match task[hand].focus.view() {
                (Head::Return, &[value]) => {
                    return Some(value)
                        .filter(|_| task[hand].done.is_empty() && task[hand].frames.is_empty());
                }
                (Head::Apply, [function, args @ ..])
                    if function.head() == Head::Lambda
                        || args.len() != self.terms.call_arity(*function) =>
                {
                    self.step(task, Step::Unfold(hand))?
                }
                _ => self.step(task, Step::PureCall(hand))?,
            }
        }
    }

    fn finish_folded(&mut self, mut task: Task<'a>, hand: Hand) -> Option<()> {
        self.fold(&mut task, hand)?;
        self.finish(task)
    }

    /// Restates the links of a law or an earlier goal as an equation between such values, if it names a function.
    pub(super) fn learn_folded(&mut self, links: &[usize], opened: Range<usize>) -> Option<()> {
        let (terms, last): (&Terms, &Claim) = (self.terms, &self.book.claims[*links.last()?]);
        let law: Claim = Claim { right: last.right, ..self.book.claims[links[0]].clone() };
        let (mark, mut trial): (usize, Task) =
            (self.trail.len(), Task::new(Sequent::new(&law, 0..0, false)));
        let values: [Option<Term>; 2] = Hand::BOTH.map(|hand| self.fold(&mut trial, hand));
        self.trail.truncate(mark);
        let [left, right]: [Term; 2] = [values[0]?, values[1]?].map(|it| terms.ret(it));
        let names_code = |call: &Term<'a>| terms.code(call.args()[0].args()[0]).is_some();
        (terms.is_extensional() && results(&[left, right]).iter().any(names_code)).then_some(())?;
        let bridge: usize = self.lemma(
            Claim { left, right: law.left, ..law.clone() },
            false,
            |search, _, task| search.finish_folded(task, Hand::Right),
        )?;
        let args: Vec<Term> = law.params.iter().map(|param| param.var).collect();
        let folded: usize =
            self.lemma(Claim { left, right, ..law }, false, |search, _, mut task| {
                for claim in [&[bridge], links].concat() {
                    let instance: Instance<Term> =
                        Instance { claim, types: Vec::new(), args: args.clone() };
                    search.step(
                        &mut task,
                        Step::Use(instance, Purpose::Focus { hand: Hand::Left, reversed: false }),
                    )?;
                }
                search.finish_folded(task, Hand::Left)
            })?;
        self.interfaces.folded.push((folded, opened));
        Some(())
    }

    /// Rewrites once, first where that leaves the least between the sides, and proves the rest.
    fn by_written_instance(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let sides: [Term; 2] = [self.fold(task, Hand::Left)?, self.fold(task, Hand::Right)?];
        let mut places: Vec<(usize, Instance<Term>, bool)> = Vec::new();
        for (&number, reversed) in
            self.interfaces.folded.iter().flat_map(|it| [(&it.0, false), (&it.0, true)])
        {
            let claim: &Claim = &self.book.claims[number];
            let [from, to]: [Option<Term>; 2] =
                if reversed { [claim.right, claim.left] } else { [claim.left, claim.right] }
                    .map(returned);
            let (from, to): (Term, Term) = from.zip(to)?;
            for subject in results(&sides).into_iter().filter(|_| !is_variable(from)) {
                let instance: Option<Instance<Term>> = matches(terms, from, subject)
                    .and_then(|it| it.instance(terms, number, claim, &[]));
                let Some(instance) = instance else { continue };
                let pairs: [(Term, Term); 1] = [(subject, self.at_instance(&instance, to))];
                let after: Term = terms.tuple(&sides.map(|side| terms.substitute(side, &pairs)));
                places.push((size(after), instance, reversed));
            }
        }
        places.sort_by_key(|place| place.0);
        let opened: Vec<Range<usize>> =
            self.interfaces.folded.iter().map(|it| it.1.clone()).collect();
        // Opened, such a law might undo the rewrite.
        let is_opened = |claim: usize| opened.iter().any(|it| it.contains(&claim));
        self.without_rules(is_opened, |search| {
            places.into_iter().take(MOST_PLACES).find_map(|(_, instance, reversed)| {
                let rewrite = |search: &mut Self, task: &mut Task<'a>| {
                    search.rewrite_by(task, instance, reversed).map(|()| Next::Again)
                };
                let rest =
                    |it: &mut Self| it.shallowly(|it| it.close_by(task, Search::relate, rewrite));
                search.rationed(2, |search| search.while_busy(rest))
            })
        })
    }
}
