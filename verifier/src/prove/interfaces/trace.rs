//! A computation as the unknown and recursive calls that it starts with, and a law as a rewrite of such calls.

use std::rc::Rc;

use camlaw_kernel::{Claim, Head, Instance, Judgement, Label, Sequent, Side, Sort, Term, Terms};

use super::is_operation;
use crate::prove::matching::Bindings;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_int, is_variable, result_of, returned, scratch, signed};

const MOST_CALLS: usize = 24;
const LONGEST_LOOK: usize = 600;

#[derive(Clone)]
pub struct Trace<'a> {
    /// Each call, after the variable for its result.
    pub calls: Vec<(Term<'a>, Term<'a>)>,
    pub rest: Term<'a>,
    /// The test at which it stops, if that needs none of the results.
    pub test: Option<Term<'a>>,
    /// In a law, what its assumptions ask.
    pub conditions: Vec<Term<'a>>,
}

pub struct CallLaw<'a> {
    pub claim: usize,
    pub sides: [Trace<'a>; 2],
    /// The operation that the law defines by others, which is then always replaced.
    pub defines: Option<Head>,
}

/// One use of a law in a computation.
#[derive(Clone)]
pub struct Move<'a> {
    pub instance: Instance<Term<'a>>,
    pub reversed: bool,
    /// The calls that come before the law's.
    pub before: Vec<(Term<'a>, Term<'a>)>,
    /// The computation with each side of the law in its place, behind a call so that it stays whole.
    pub terms: [Term<'a>; 2],
    pub conditions: Vec<Term<'a>>,
}

/// The calls in order, then `rest`.
pub fn sequence<'a>(terms: &Terms<'a>, calls: &[(Term<'a>, Term<'a>)], rest: Term<'a>) -> Term<'a> {
    calls.iter().rfold(rest, |rest, &(result, call)| match is_variable(result) {
        true => terms.make(Head::Bind, &[call, terms.abstract_over(result, None, rest)]),
        false => terms.bind(call, None, rest),
    })
}

/// The end of a prefix counts as a call of itself.
pub fn callee(call: Term<'_>) -> Term<'_> {
    if call.head() == Head::Observe { call } else { call.args()[0] }
}

fn raises<'a>(terms: &Terms<'a>, computation: Term<'a>) -> bool {
    let mut side: Side = Side::new(computation);
    side.run(terms);
    matches!(side.focus.view(), (Head::Raise, [it]) if it.head() == Head::Make(Label::Exception(camlaw_ir::ExceptionId::ASSERT_FAILURE)))
}

/// Whether a recursive call has arguments that may soon end it, and gets past its first test.
fn is_decided<'a>(terms: &Terms<'a>, args: &[Term<'a>], body: Term<'a>) -> bool {
    let is_open = |arg: &Term<'a>| is_int(*arg) && arg.number().is_none();
    let is_data = |arg: &Term<'a>| {
        matches!(arg.head(), Head::Make(_)) && terms.constructor_count(arg.ty()) > Some(1)
    };
    let mut side: Side = Side::new(body);
    side.run(terms);
    side.focus.head() != Head::If
        && (args.iter().any(is_data)
            || args.iter().any(|it| is_int(*it)) && !args.iter().any(is_open))
}

impl<'a> Search<'a> {
    /// Whether a recursive call is known to be pure and total.
    fn is_defined(&mut self, scope: &Sequent<'a>, call: Term<'a>) -> bool {
        self.summary(&Task::new(scope.clone()), call, &[]).is_some_and(|(summary, _)| {
            let claim: &Claim = &self.book.claims[summary.pattern.claim];
            claim.judgement == Judgement::Pure && claim.premises.is_empty()
        })
    }

    /// Looks ahead into a computation. In a law, it takes each assumption as met.
    pub(super) fn trace(
        &mut self,
        scope: &Sequent<'a>,
        computation: Term<'a>,
        in_law: bool,
    ) -> Trace<'a> {
        let terms: &Terms = self.terms;
        let mut trace: Trace =
            Trace { calls: Vec::new(), rest: computation, test: None, conditions: Vec::new() };
        let mut side: Side = Side::new(computation);
        for _ in 0..LONGEST_LOOK {
            side.run(terms);
            let is_known = |term: Term<'a>| scope.has_only(term, |_| true);
            side.focus = match side.focus.view() {
                (Head::If, &[test, yes, no]) if is_known(test) => {
                    match scope.decide(&self.book, test) {
                        Some(truth) => {
                            if truth {
                                yes
                            } else {
                                no
                            }
                        }
                        None if in_law && raises(terms, yes) != raises(terms, no) => {
                            trace.conditions.push(signed(terms, test, raises(terms, no)));
                            if raises(terms, no) { yes } else { no }
                        }
                        None => {
                            trace.test = Some(test);
                            break;
                        }
                    }
                }
                (Head::Apply, &[function, ref args @ ..]) => {
                    let recurs: bool = args.len() == terms.call_arity(function)
                        && self.functions.is_recursive(terms, function);
                    let is_shared: bool = is_known(side.focus);
                    match terms.unfold(side.focus) {
                        Some(body) if !recurs => body,
                        Some(_) if is_shared && self.is_defined(scope, side.focus) => {
                            terms.ret(result_of(terms, side.focus))
                        }
                        Some(body) if is_decided(terms, args, body) => body,
                        None if is_shared
                            && side.focus.args().iter().all(|it| scope.is_pure(terms, *it)) =>
                        {
                            terms.ret(result_of(terms, side.focus))
                        }
                        _ if trace.calls.len() == MOST_CALLS
                            || side.frames.iter().any(|it| it.handler.is_some()) =>
                        {
                            break;
                        }
                        _ => {
                            let ty: Term = side.focus.result_type().unwrap_or(terms.ill());
                            let result: Term = if ty.is(Sort::UNIT) {
                                terms.unit()
                            } else {
                                scratch(terms, trace.calls.len(), ty)
                            };
                            trace.calls.push((result, side.focus));
                            terms.ret(result)
                        }
                    }
                }
                (Head::Observe, _) if !trace.calls.is_empty() && trace.calls.len() < MOST_CALLS => {
                    trace.calls.push((terms.unit(), side.focus));
                    terms.ret(terms.unit())
                }
                _ => break,
            };
        }
        trace.rest = side.framing(terms, side.focus);
        trace
    }

    pub(super) fn learn_call_law(&mut self, number: usize) {
        let (terms, claim): (&Terms, Claim) = (self.terms, self.book.claims[number].clone());
        let scope: Sequent = Sequent::new(&claim, 0..0, false);
        let sides: [Trace; 2] =
            [claim.left, claim.right].map(|side| self.trace(&scope, side, true));
        let is_about_operations: bool =
            sides.iter().flat_map(|it| &it.calls).any(|it| is_operation(terms, callee(it.1)));
        let defines: Option<Head> = match sides[0].calls.as_slice() {
            [(_, call)] if sides[1].calls.len() > 1 || terms.code(callee(*call)).is_some() => {
                Some(callee(*call).head())
                    .filter(|it| !claim.right.any(None, |part| part.head() == *it))
            }
            _ => None,
        };
        if (is_about_operations || defines.is_some())
            && claim.lesser.is_none()
            && claim.judgement != Judgement::Pure
        {
            self.interfaces.call_laws.push(Rc::new(CallLaw { claim: number, sides, defines }));
        }
    }

    /// Matches one side of a law against the calls from position `at` on.
    pub(super) fn move_at(
        &self,
        law: &CallLaw<'a>,
        reversed: bool,
        trace: &Trace<'a>,
        at: usize,
        known: &Bindings<'a>,
    ) -> Option<Move<'a>> {
        let (terms, from): (&Terms, &Trace) = (self.terms, &law.sides[usize::from(reversed)]);
        let window: &[(Term, Term)] = trace.calls.get(at..at + from.calls.len())?;
        let is_close = |(a, b): (&(Term, Term), &(Term, Term))| {
            callee(a.1).head() == callee(b.1).head() || is_variable(callee(a.1))
        };
        from.calls.iter().zip(window).all(is_close).then_some(())?;
        let pairs = from.calls.iter().zip(window).flat_map(|(a, b)| [(a.0, b.0), (a.1, b.1)]);
        let bindings: Bindings = known.extended(terms, &pairs.collect::<Vec<(Term, Term)>>())?;
        let instance: Instance<Term> =
            self.instances_with(law.claim, bindings.clone(), &[]).pop()?;
        let is_bound_within =
            |term: &Term<'a>| window.iter().any(|it| is_variable(it.0) && term.mentions(it.0));

        // What follows may use only the results that the law's side returns.
        let result: Term = bindings.apply(terms, returned(from.rest)?);
        let name: Term = scratch(terms, MOST_CALLS, result.ty());
        let mut passed: Vec<(Term, Term)> = Vec::new();
        let mut pending: Vec<(Term, Term)> = vec![(result, name)];
        while let Some((part, path)) = pending.pop() {
            match part.view() {
                (Head::Make(Label::ONLY), fields) if part.ty().is(Sort::Tuple) => pending
                    .extend(fields.iter().enumerate().map(|(n, it)| (*it, terms.field(path, n)))),
                _ if is_variable(part) && is_bound_within(&part) => passed.push((part, path)),
                _ => {}
            }
        }
        let tail: Term = terms
            .substitute(sequence(terms, &trace.calls[at + window.len()..], trace.rest), &passed);
        (!instance.args.iter().chain([&tail]).any(is_bound_within)).then_some(())?;

        let (claim, next): (Claim, Term) = (
            instance.of(terms, &self.book.claims[law.claim]),
            terms.abstract_over(name, None, tail),
        );
        let before: Vec<(Term, Term)> = trace.calls[..at].to_vec();
        let sides: [Term; 2] =
            if reversed { [claim.right, claim.left] } else { [claim.left, claim.right] };
        let whole: [Term; 2] = sides.map(|side| {
            let delayed: Term =
                terms.apply(terms.lambda(terms.unit().ty(), None, side), &[terms.unit()]);
            sequence(terms, &before, terms.make(Head::Bind, &[delayed, next]))
        });
        let conditions: Vec<Term> = from
            .conditions
            .iter()
            .map(|it| self.at_instance(&instance, *it))
            .chain(claim.premises)
            .collect();
        whole.iter().all(|it| !it.is_ill()).then_some(Move {
            instance,
            reversed,
            before,
            terms: whole,
            conditions,
        })
    }
}
