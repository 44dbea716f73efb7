//! Which code is pure by its form: it only returns, tests and calls pure code, and each recursion
//! takes an argument apart or counts it down.

use camlaw_ir::deeper;
use rustc_hash::FxHashSet;

use crate::sequent::{Role, Sequent};
use crate::term::{Head, Label, Sort, Term, Terms};

/// Code that takes longer to look through does not count as pure.
const MOST_STEPS: u32 = 20_000;
/// No sequent has this many variables, so those from here on are the survey's own.
const FIRST_OWN: u32 = 1 << 31;

/// A function whose body is being looked at, with the position and the value of the argument that
/// each of its recursive calls must make smaller.
type Recursion<'a> = (Term<'a>, Option<(usize, Term<'a>)>);

struct Survey<'s, 'a> {
    sequent: &'s Sequent<'a>,
    terms: &'s Terms<'a>,
    steps: u32,
    /// Each stands for any pure value.
    own: FxHashSet<Term<'a>>,
    /// The tests that lead to the code at hand.
    path: Vec<(Term<'a>, bool)>,
    entered: Vec<Recursion<'a>>,
    /// How many recursive calls have been taken as pure.
    assumed: u32,
    /// The values found pure without that.
    settled: FxHashSet<Term<'a>>,
}

impl<'a> Sequent<'a> {
    pub(crate) fn is_pure_code(&self, terms: &Terms<'a>, value: Term<'a>) -> bool {
        let mut survey: Survey = Survey {
            sequent: self,
            terms,
            steps: 0,
            own: FxHashSet::default(),
            path: Vec::new(),
            entered: Vec::new(),
            assumed: 0,
            settled: FxHashSet::default(),
        };
        let is_foreign = |part: Term| matches!(part.head(), Head::Var(FIRST_OWN..));
        !terms.features(value.ty()).functions
            || (value.is_closed() && !value.any(None, is_foreign) && survey.value(value))
    }
}

impl<'a> Survey<'_, 'a> {
    fn any_pure(&mut self, ty: Term<'a>) -> Term<'a> {
        let var: Term = self.terms.typed(Head::Var(FIRST_OWN + self.own.len() as u32), ty, &[]);
        self.own.insert(var);
        var
    }

    fn values(&mut self, values: &[Term<'a>]) -> bool {
        values.iter().all(|value| self.value(*value))
    }

    fn value(&mut self, value: Term<'a>) -> bool {
        if !value.is_value() {
            return false;
        }
        if !self.terms.features(value.ty()).functions || self.settled.contains(&value) {
            return true;
        }
        let before: u32 = self.assumed;
        let pure: bool = deeper(|| match value.view() {
            (Head::Var(_), _) => {
                self.own.contains(&value) || self.sequent.role(value) == Some(Role::Pure)
            }
            (Head::Global(id), _) if self.terms.program[id].pure => true,
            (Head::Lambda | Head::Global(_) | Head::Fix(_), _) => self.function(value),
            // A field of another constructor is some value, and may as well be a pure one.
            (Head::Make(_) | Head::Field(..), parts) => self.values(parts),
            (Head::If, &[test, yes, no]) => self.branches(test, [yes, no], Self::value),
            (Head::Result, &[call]) => self.computation(call),
            _ => false,
        });
        if pure && self.assumed == before {
            self.settled.insert(value);
        }
        pure
    }

    /// By induction on the size of one argument, if the function calls itself.
    fn function(&mut self, function: Term<'a>) -> bool {
        let is_new: bool = self.entered.iter().all(|it| it.0 != function);
        let Some(code) = self.terms.code(function).filter(|_| is_new) else { return false };
        let arrows = std::iter::successors(code.ty().arrow(), |(_, to)| to.arrow());
        let params: Vec<Term> = arrows.take(code.arity()).map(|it| self.any_pure(it.0)).collect();
        let body: Term = self.terms.instantiate(code, &params);
        let mut choices: Vec<Option<(usize, Term)>> = (params.iter().copied().enumerate())
            .filter(|(_, it)| {
                function != code
                    && matches!(it.ty().head(), Head::Sort(Sort::Data(_) | Sort::Tuple | Sort::Int))
            })
            .map(Some)
            .collect();
        choices.extend(choices.is_empty().then_some(None));
        choices.into_iter().any(|decreasing| {
            self.entered.push((function, decreasing));
            let pure: bool = self.computation(body);
            self.entered.pop();
            pure
        })
    }

    fn branches(
        &mut self,
        test: Term<'a>,
        branches: [Term<'a>; 2],
        check: fn(&mut Self, Term<'a>) -> bool,
    ) -> bool {
        [true, false].into_iter().zip(branches).all(|(truth, branch)| {
            self.path.push((test, truth));
            let pure: bool = check(self, branch);
            self.path.pop();
            pure
        })
    }

    /// Whether it returns a pure value, and does nothing else.
    fn computation(&mut self, computation: Term<'a>) -> bool {
        self.steps += 1;
        self.steps < MOST_STEPS
            && deeper(|| match computation.view() {
                (Head::Return, &[value]) => self.value(value),
                (Head::Hint, &[_, inner]) => self.computation(inner),
                (Head::If, &[test, yes, no]) => self.branches(test, [yes, no], Self::computation),
                // A handler of code that cannot raise is never run.
                (Head::Bind, &[first, next, ..]) => {
                    self.computation(first) && {
                        let result: Term = match (first.view(), first.result_type()) {
                            ((Head::Return, &[value]), _) => value,
                            (_, ty) => self.any_pure(ty.unwrap_or(self.terms.ill())),
                        };
                        self.computation(self.terms.continuation(next, result))
                    }
                }
                (Head::Apply, &[function, ref args @ ..]) => {
                    self.values(args) && self.callee(function, args)
                }
                _ => self.terms.expand(computation).is_some_and(|it| self.computation(it)),
            })
    }

    fn callee(&mut self, function: Term<'a>, args: &[Term<'a>]) -> bool {
        let Some(&(_, decreasing)) = self.entered.iter().find(|it| it.0 == function) else {
            return self.value(function);
        };
        self.assumed += 1;
        decreasing.is_some_and(|(at, whole)| {
            args.get(at).is_some_and(|it| self.is_part(*it, whole) || self.counts_down(*it, whole))
        })
    }

    /// Whether `part` is a field of `whole` or of one of its parts, on this path.
    fn is_part(&self, mut part: Term<'a>, whole: Term<'a>) -> bool {
        while let (Head::Field(label, _), &[parent]) = part.view()
            && self.has_label(parent, label)
        {
            if parent == whole {
                return true;
            }
            part = parent;
        }
        false
    }

    /// Whether `next` is one less than `count`, which is above some constant on this path.
    fn counts_down(&self, next: Term<'a>, count: Term<'a>) -> bool {
        let is_bound = |&(test, truth): &(Term<'a>, bool)| match (test.view(), truth) {
            ((Head::AtMost, &[low, high]), true) | ((Head::AtMost, &[high, low]), false) => {
                high == count && low.number().is_some_and(|it| it > Terms::MIN_INT)
            }
            _ => false,
        };
        count.ty().is(Sort::Int)
            && next == self.terms.offset(count, -1)
            && self.path.iter().any(is_bound)
    }

    fn has_label(&self, value: Term<'a>, label: Label) -> bool {
        let is = |label: Label, truth: bool| {
            self.path.contains(&(self.terms.make(Head::Is(label), &[value]), truth))
        };
        let mut others = (0..self.terms.constructor_count(value.ty()).unwrap_or(0)).map(Label::Nth);
        self.terms.constructor_count(value.ty()).is_some()
            && self.terms.has_finite_value(value.ty(), &mut Vec::new())
            && (is(label, true) || others.all(|other| other == label || is(other, false)))
    }
}
