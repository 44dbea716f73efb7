//! Goals about an array that was filled from a list. They are proved for any first index, by
//! induction on the list.

use camlaw_kernel::{Head, Role, Sequent, Sort, Term, Terms};

use super::conjecture::Conjecture;
use crate::prove::functions::{Call, Definition};
use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::{exact, is_int, is_variable};

/// The positions of the index, the list and the table, in a loop that writes a list's items in turn.
fn loader<'a>(terms: &Terms<'a>, definition: &Definition<'a>) -> Option<[usize; 3]> {
    let ([next], params) = (definition.recursions.as_slice(), &definition.params) else {
        return None;
    };
    let find = |test: &dyn Fn(usize) -> bool| (0..params.len()).find(|n| test(*n));
    let index: usize = find(&|n| is_int(params[n]) && next[n] == terms.offset(params[n], 1))?;
    let is_written = |n: usize| matches!(next[n].view(), (Head::Update, &[table, at, _]) if [table, at] == [params[n], params[index]]);
    let gives_table: bool = definition.is_loop && definition.call.result_type()?.is(Sort::Table);
    gives_table.then_some([index, find(&|n| definition.takes_apart(n))?, find(&is_written)?])
}

/// That `items` fit in the longest array, from `start` on.
fn room<'a>(terms: &Terms<'a>, start: Term<'a>, items: Term<'a>) -> Vec<Term<'a>> {
    let end: Term = terms.add(exact(terms, start), terms.make(Head::Spine, &[items]));
    vec![
        terms.at_most(terms.int(0), start),
        terms.at_most(end, terms.integer(Terms::LONGEST_ARRAY)),
    ]
}

impl<'a> Search<'a> {
    pub(super) fn prove_of_loaded(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        (matches!(task.hypothesis, Hypothesis::None) && self.style.depth > 0).then_some(())?;
        let calls: Vec<(Term, Call)> = self.calls_in(&[goal]);
        let (loaded, call, [index, list, table]) = calls.iter().find_map(|(result, call)| {
            let places: [usize; 3] = loader(terms, &call.definition)?;
            let is_pinned: bool =
                call.args[places[0]].number().is_some() && is_variable(call.args[places[1]]);
            is_pinned.then_some((*result, call, places))
        })?;
        self.learn_untouched(&call.definition, [index, list, table]);

        let (first, items): (Term, Term) = (call.args[index], call.args[list]);
        let mut conjecture: Conjecture = Conjecture::of(terms, task, goal);
        let mut args: Vec<Term> = call.args.to_vec();
        args[index] = conjecture.variable_for(terms, first);
        args[table] = conjecture.variable_for(terms, args[table]);
        let (shift, moved): (Term, Term) =
            (terms.sub(args[index], first), call.definition.result(terms, &args));
        let mut pairs: Vec<(Term, Term)> = Vec::new();
        for (result, reader) in calls.iter().filter(|it| it.1.args.contains(&loaded)) {
            let change = |(n, arg): (usize, &Term<'a>)| match *arg {
                _ if *arg == loaded => moved,
                _ if is_int(*arg) && reader.definition.is_measured(n) => terms.add(*arg, shift),
                other => other,
            };
            let shifted: Vec<Term> = reader.args.iter().enumerate().map(change).collect();
            pairs.push((*result, reader.definition.result(terms, &shifted)));
        }
        conjecture.goal = Some(terms.substitute(goal, &pairs)).filter(|it| !it.mentions(loaded))?;
        conjecture.premises = room(terms, args[index], items);
        self.learn_common_lemmas(&conjecture.parts());
        self.rationed(2, |search| {
            search.attempt(task, |search, task| search.follow_plan(task, (Vec::new(), conjecture)))
        })
    }

    /// That the loop leaves the elements before its first index as they are.
    fn learn_untouched(&mut self, definition: &Definition<'a>, [index, list, table]: [usize; 3]) {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let mut scope: Sequent = Sequent::new(&self.book.claims[definition.purity], 0..0, false);
        let earlier: Term = scope.mint(terms, params[index].ty(), Role::Plain, None);
        let mut premises: Vec<Term> = room(terms, params[index], params[list]);
        premises.push(terms.below(earlier, params[index]));
        let [after, before] = [definition.result(terms, params), params[table]]
            .map(|it| terms.make(Head::Select, &[it, earlier]));
        self.learn_equation(&scope, &premises, after, before);
    }
}
