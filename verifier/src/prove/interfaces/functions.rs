//! Functions as arguments of pure operations: they are evaluated, and compared pointwise.

use camlaw_kernel::{Head, Step, Term, Terms};

use super::spine;
use crate::prove::functions::Outline;
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{exact, is_function, is_int, is_record, parts_within, root, size};

impl<'a> Search<'a> {
    /// Unfolds the result of a pure call that no definition covers, and tells whether that helped.
    pub fn evaluate_code(&mut self, task: &mut Task<'a>, result: Term<'a>) -> bool {
        let terms: &Terms = self.terms;
        let (Head::Result, &[call], true) = (result.head(), result.args(), terms.is_extensional())
        else {
            return false;
        };
        let (Head::Apply, &[function, ref args @ ..]) = call.view() else { return false };
        if args.len() == terms.call_arity(function) {
            if terms.code(function).is_none() {
                return false;
            }
            if self.functions.is_recursive(terms, function) {
                let is_new: bool = self.view(result).is_none() && task.first_try(result);
                return is_new && self.summary(task, call, &[]).is_some();
            }
        }
        self.step(task, Step::Evaluate(result)).is_some()
    }

    /// Proves two functions equal pointwise, two results of one function by their arguments, or two
    /// records by their fields.
    pub(super) fn compare_code(
        &mut self,
        task: &mut Task<'a>,
        sides: [Term<'a>; 2],
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        if let [true, false] | [false, true] = sides.map(|it| is_record(terms, it)) {
            let whole: Term = sides[usize::from(is_record(terms, sides[0]))];
            return task
                .first_try(terms.ret(whole))
                .then_some(Next::Branch(Step::Cases(whole, None)));
        }
        let [(f, these), (g, those)]: [(Term, Vec<Term>); 2] = sides.map(spine);
        let mut pairs: Vec<[Term; 2]> = these.iter().zip(&those).map(|(a, b)| [*a, *b]).collect();
        pairs.retain(|[a, b]| a != b);
        let has_code =
            |it: &Term| it.any(None, |part| part.is_value() && part.head() == Head::Lambda);
        let are_alike: bool = f == g
            && these.len() == those.len()
            && pairs.iter().flatten().any(|it| has_code(it) || is_function(*it));
        let by_arguments = |search: &mut Self, task: &mut Task<'a>| {
            let &[a, b] = pairs.first()?;
            search.have(task, terms.equal(a, b))?;
            let (from, to): (Term, Term) = if a.mentions(b) || (!b.mentions(a) && size(a) > size(b))
            {
                (a, b)
            } else {
                (b, a)
            };
            search.again(task, Step::Rewrite(from, to))
        };
        if are_alike && let Some(closed) = self.close_by(task, Search::simplify_goal, by_arguments)
        {
            return Some(closed);
        }
        // Of two functions that are not known, a law may tell more than their results do.
        is_function(sides[0]).then_some(())?;
        self.attempt(task, |search, task| search.identify(task, sides)).map(|()| Next::Again)
    }

    fn identify(&mut self, task: &mut Task<'a>, [a, b]: [Term<'a>; 2]) -> Option<()> {
        let mut pointwise: Task = task.clone();
        task.sequent = pointwise.sequent.apply(&self.book, &Step::Identify(a, b)).ok()??.pop()?;
        self.trail.push(Step::Identify(a, b));
        self.prove_link(pointwise)
    }

    /// For a function that calls itself only inside those that it passes on: the inputs of each such
    /// call, and the measure that they all lower.
    pub fn delayed_recursion(
        &self,
        outline: &Outline<'a>,
    ) -> Option<(Vec<Vec<Term<'a>>>, Term<'a>)> {
        let (terms, own): (&Terms, Term) = (self.terms, outline.shape.call);
        (terms.is_extensional() && outline.recursions.is_empty()).then_some(())?;
        let mut calls: Vec<Term> = parts_within(&[outline.body], |_| true);
        calls.retain(|it| {
            it.head() == Head::Apply
                && it.args()[0] == own.args()[0]
                && it.args().len() == own.args().len()
        });
        let inputs = |call: &Term<'a>| {
            // An argument that depends on a bound variable is not known here.
            let known = call
                .args()
                .iter()
                .zip(own.args())
                .map(|(new, old)| if new.is_closed() { *new } else { *old });
            let bindings: Bindings =
                matches(terms, own, terms.rebuild(own, &known.collect::<Vec<Term>>()))?;
            outline.inputs.iter().map(|input| bindings.get(*input)).collect()
        };
        let recursions: Vec<Vec<Term>> = calls.iter().map(inputs).collect::<Option<_>>()?;
        let measure = |(n, input): (usize, &Term<'a>)| {
            let mut new = recursions.iter().map(|it| it[n]);
            match is_int(*input) {
                true => new
                    .all(|it| it == terms.offset(*input, -1))
                    .then(|| terms.offset(exact(terms, *input), -Terms::MIN_INT)),
                false => new
                    .all(|it| it != *input && root(it) == *input)
                    .then(|| terms.make(Head::Size, &[*input])),
            }
        };
        let measure: Term =
            outline.inputs.iter().enumerate().find_map(measure).filter(|_| !calls.is_empty())?;
        Some((recursions, measure))
    }
}
