//! A traversal with effects of two pieces of data that were joined is one of each in turn.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Judgement, Parameter, Sort, Term, Terms};

use super::cut::Method;
use super::pattern::Pattern;
use crate::prove::functions::Definition;
use crate::prove::search::{Search, Style, Task};
use crate::prove::syntax::scratch;

impl<'a> Search<'a> {
    /// Learns that of the call in focus, unless it was tried before.
    pub(super) fn learn_distribution(&mut self, task: &Task<'a>, hand: Hand) -> Option<()> {
        let (terms, call): (&Terms, Term) = (self.terms, task[hand].focus);
        (self.style.depth > 0 && !self.style.shallow && self.is_at_recursion(task, hand))
            .then_some(())?;
        let (joined, join): (Term, Rc<Definition>) =
            call.args().iter().find_map(|arg| Some((*arg, self.as_join(*arg)?)))?;
        let (mut shape, args) = self.shape(task, call);
        let first: Term = shape.vars()[args.iter().position(|arg| *arg == joined)?];
        let second: Term = terms.typed(Head::Var(args.len() as u32), first.ty(), &[]);
        shape.params.push(Parameter { var: second, pure: false, name: None });

        // What the first traversal returns is where the second starts.
        let result: Term = scratch(terms, 0, call.result_type()?);
        let mut passed: Vec<(Term, Term)> = vec![(first, second)];
        if !result.ty().is(Sort::UNIT) {
            let is_state = |it: &&Term<'a>| **it != first && it.ty() == result.ty();
            passed.push((*shape.call.args().iter().find(is_state)?, result));
        }
        let rest: Term = terms.abstract_over(result, None, terms.substitute(shape.call, &passed));
        let left: Term =
            terms.substitute(shape.call, &[(first, join.result(terms, &[first, second]))]);
        let claim: Claim = Claim {
            measure: vec![terms.make(Head::Size, &[first])],
            ..shape.claim(&[], Judgement::Equal, left, terms.make(Head::Bind, &[shape.call, rest]))
        };
        (!self.conjectures.contains_key(&claim)).then_some(())?;
        self.conjectures.insert(claim.clone(), Err(u32::MAX));
        let (style, revision) = (Style { depth: 0, ..self.style }, self.revision.take());
        let proved: Option<usize> = self
            .styled(style, |search| search.prove_about_calls(&claim, Method::Structural(first)));
        self.revision = revision;
        self.patterns.push(Rc::new(Pattern::new(terms, proved?, 0, left)));
        self.conjectures.insert(claim, Ok(proved?));
        Some(())
    }
}
