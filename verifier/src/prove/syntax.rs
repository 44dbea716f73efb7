//! Looking at terms.

use camlaw_kernel::{Head, Label, Sort, Term, Terms};
use rustc_hash::FxHashSet;

/// The distinct parts of `roots`, each before its own parts, from left to right. Parts of a term
/// that fails `enter` are left out.
pub fn parts_within<'a>(roots: &[Term<'a>], enter: impl Fn(Term<'a>) -> bool) -> Vec<Term<'a>> {
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut found: Vec<Term> = Vec::new();
    let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            found.push(term);
            if enter(term) {
                pending.extend(term.args().iter().rev());
            }
        }
    }
    found
}

/// The values in `roots`, outside the bodies of functions.
pub fn values<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = parts_within(roots, |term| {
        !matches!(term.head(), Head::Lambda | Head::Fix(_) | Head::Global(_))
    });
    found.retain(|term| term.is_value());
    found
}

pub fn variables<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = parts_within(roots, Term::has_variables);
    found.retain(|term| is_variable(*term));
    found
}

/// The results of calls in `roots`, outermost first.
pub fn results<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = values(roots);
    found.retain(|term| term.head() == Head::Result);
    found
}

pub fn is_variable(term: Term) -> bool {
    matches!(term.head(), Head::Var(_))
}

pub fn is_function(term: Term) -> bool {
    term.ty().is(Sort::Arrow)
}

pub fn is_cell(term: Term) -> bool {
    term.ty().contents().is_some()
}

pub fn is_int(term: Term) -> bool {
    term.is_value() && term.ty().is(Sort::Int)
}

/// Whether a term is built of constructors and literals alone.
pub fn is_constant(term: Term) -> bool {
    !term.any(None, |part| !matches!(part.head(), Head::Make(_) | Head::Number(_) | Head::Text))
}

/// A condition without its negation, and whether it had none.
pub fn literal(condition: Term) -> (Term, bool) {
    match condition.view() {
        (Head::If, &[atom, yes, no]) if (yes.truth(), no.truth()) == (Some(false), Some(true)) => {
            (atom, false)
        }
        _ => (condition, true),
    }
}

pub fn signed<'a>(terms: &Terms<'a>, atom: Term<'a>, truth: bool) -> Term<'a> {
    if truth { atom } else { terms.not(atom) }
}

/// Whether a condition compares integers.
pub fn is_arithmetic(atom: Term) -> bool {
    matches!(atom.view(), (Head::Equal | Head::AtMost, [first, _]) if first.ty().is_integer_type())
}

/// The value that `term` is a field of, or a field of a field of, or else `term`.
pub fn root(mut term: Term) -> Term {
    while let (Head::Field(..), &[whole]) = term.view() {
        term = whole;
    }
    term
}

/// The number of distinct parts, with a function counted as one.
pub fn size(term: Term) -> usize {
    values(&[term]).len()
}

/// A variable that no sequent or claim has.
pub fn scratch<'a>(terms: &Terms<'a>, number: usize, ty: Term<'a>) -> Term<'a> {
    terms.typed(Head::Var((1 << 30) + number as u32), ty, &[])
}

pub fn exact<'a>(terms: &Terms<'a>, int: Term<'a>) -> Term<'a> {
    terms.make(Head::Exact, &[int])
}

pub fn result_of<'a>(terms: &Terms<'a>, call: Term<'a>) -> Term<'a> {
    terms.make(Head::Result, &[call])
}

pub fn blank<'a>(terms: &Terms<'a>, ty: Term<'a>) -> Term<'a> {
    terms.typed(Head::Blank, ty, &[])
}

pub fn is_record<'a>(terms: &Terms<'a>, value: Term<'a>) -> bool {
    value.head() == Head::Make(Label::ONLY) && terms.constructor_count(value.ty()) == Some(1)
}

/// The value that a computation returns at once.
pub fn returned(computation: Term) -> Option<Term> {
    computation.args().first().copied().filter(|_| computation.head() == Head::Return)
}

/// Each way to read an equation as giving the value of one of its atoms.
pub fn solutions<'a>(terms: &Terms<'a>, equation: Term<'a>) -> Vec<(Term<'a>, Term<'a>)> {
    if let (Head::Is(label), &[subject]) = equation.view() {
        let constant: Term = terms.typed(Head::Make(label), subject.ty(), &[]);
        return if constant.is_ill() { Vec::new() } else { vec![(subject, constant)] };
    }
    let (Head::Equal, &[a, b]) = equation.view() else { return Vec::new() };
    if !a.ty().is_integer_type() {
        return if a.ty() == b.ty() { vec![(b, a), (a, b)] } else { Vec::new() };
    }
    let difference: Term = terms.sub(a, b);
    let units =
        difference.polynomial().monomials.into_iter().rev().filter(|(_, c)| matches!(c, 1 | -1));
    units.map(|(atom, c)| (atom, terms.sub(atom, terms.scale(c, difference)))).collect()
}

/// Whether a fact only records that a measure went down, or how a quotient is defined.
pub fn is_bookkeeping(fact: Term) -> bool {
    let is_exact = |part: Term| part.head() == Head::Exact;
    fact.any(None, is_exact)
        && !fact.any(None, |part| matches!(part.head(), Head::Size | Head::Spine))
}

/// A test inside the functions of a call that comes out the same in every round.
pub fn steady_test(call: Term) -> Option<Term> {
    let mut code: Vec<Term> = call.args().to_vec();
    code.retain(|part| matches!(part.head(), Head::Lambda | Head::Fix(_)));
    let choices =
        parts_within(&code, Term::has_variables).into_iter().filter(|part| part.head() == Head::If);
    let is_steady = |test: &Term| {
        test.is_closed()
            && test.has_variables()
            && test.ty().is(Sort::BOOL)
            && test.head() != Head::If
    };
    choices.flat_map(|choice| choice.args().iter().copied()).find(is_steady)
}

/// That no two of `cells` are one, leaving out the pairs whose form settles it.
pub fn all_apart<'a>(terms: &Terms<'a>, cells: &[Term<'a>]) -> Vec<Term<'a>> {
    let pairs =
        cells.iter().enumerate().flat_map(|(n, a)| cells[..n].iter().map(move |b| (*a, *b)));
    pairs.map(|(a, b)| terms.not(terms.equal(a, b))).filter(|it| it.truth().is_none()).collect()
}
