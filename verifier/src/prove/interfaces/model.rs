//! Meanings for the pure operations that keep their laws, so that conjectures can be tested.
//! A random function would refute the true ones.

use camlaw_kernel::{Claim, Head, Sort, Term, Terms};

use super::{is_operation, spine};
use crate::prove::search::Search;
use crate::prove::syntax::{parts_within, result_of, returned, scratch};
use crate::prove::testing::{Datum, Evidence};

/// An operation on integers. A truth is 0 or 1.
pub type Meaning = fn(&[i128]) -> i128;

/// The most meanings that are tried, for all operations together.
const MOST_TRIES: u32 = 200;

/// The symmetries of a triangle: the smallest group in which order matters.
fn compose(a: i128, b: i128) -> i128 {
    let [(turn, flip), (next_turn, next_flip)]: [(i128, i128); 2] =
        [a, b].map(|it| (it.rem_euclid(3), it.rem_euclid(6) / 3));
    (turn + (1 + flip) * next_turn) % 3 + 3 * (flip ^ next_flip)
}

/// Those with the fewest accidental laws come first.
fn candidates(arity: usize, gives_truth: bool) -> &'static [Meaning] {
    match (arity, gives_truth) {
        (0, false) => &[|_| 0, |_| 1, |_| 4],
        (1, false) => &[
            |it| (0..6).find(|b| compose(it[0], *b) == 0).unwrap_or(0),
            |it| -it[0],
            |it| it[0],
            |it| it[0] + 1,
        ],
        (2, false) => &[
            |it| compose(it[0], it[1]),
            |it| it[0].wrapping_add(it[1]),
            |it| it[0].wrapping_mul(it[1]),
            |it| it[0].max(it[1]),
            |it| it[0].min(it[1]),
            |it| it[0].cmp(&it[1]) as i128,
        ],
        (1, true) => &[|it| (it[0] == 0).into()],
        (2, true) => &[
            |it| (it[0] >> 1 == it[1] >> 1).into(),
            |it| (it[0] >> 1 <= it[1] >> 1).into(),
            |it| (it[0] <= it[1]).into(),
            |it| (it[0] < it[1]).into(),
            |it| (it[0] == it[1]).into(),
        ],
        _ => &[],
    }
}

fn candidates_for<'a>(terms: &Terms<'a>, mut ty: Term<'a>) -> &'static [Meaning] {
    let is_number = |ty: Term<'a>| {
        ty.is(Sort::Int)
            || matches!(ty.view(), (Head::Sort(Sort::Data(_)), []) if terms.constructor_count(ty).is_none())
    };
    let mut arity: usize = 0;
    while let Some((_, to)) = ty.arrow().filter(|it| is_number(it.0)) {
        (arity, ty) = (arity + 1, to);
    }
    if is_number(ty) || ty.is(Sort::BOOL) { candidates(arity, ty.is(Sort::BOOL)) } else { &[] }
}

impl<'a> Search<'a> {
    /// Gives each operation that a rule speaks of a meaning, or none if no fit is found.
    pub(super) fn choose_meanings(&mut self) {
        let terms: &Terms = self.terms;
        let laws: Vec<Claim> =
            self.rules.iter().map(|rule| self.book.claims[rule.claim].clone()).collect();
        let roots: Vec<Term> = laws
            .iter()
            .flat_map(|law| law.premises.iter().chain([&law.left, &law.right]))
            .copied()
            .collect();
        let mut operations: Vec<Term> = parts_within(&roots, |_| true);
        operations.retain(|it| is_operation(terms, *it));
        self.interfaces.meanings = operations.iter().map(|it| (it.head(), None)).collect();
        operations.retain(|it| !candidates_for(terms, it.ty()).is_empty());
        self.rationed(4, |search| search.assign(&operations, &laws, &mut { MOST_TRIES }));
    }

    fn assign(&mut self, operations: &[Term<'a>], laws: &[Claim<'a>], tries: &mut u32) -> bool {
        let Some((&operation, later)) = operations.split_first() else { return true };
        let is_due = |law: &&Claim<'a>| {
            let mentions = |it: &Term<'a>| {
                law.premises.iter().chain([&law.left, &law.right]).any(|part| part.mentions(*it))
            };
            mentions(&operation) && !later.iter().any(mentions)
        };
        for meaning in candidates_for(self.terms, operation.ty()) {
            let Some(left) = tries.checked_sub(1) else { break };
            *tries = left;
            self.interfaces.meanings.insert(operation.head(), Some(*meaning));
            self.computed.clear();
            if laws.iter().filter(is_due).all(|law| self.keeps(law))
                && self.tick().is_some()
                && self.assign(later, laws, tries)
            {
                return true;
            }
        }
        self.interfaces.meanings.insert(operation.head(), None);
        false
    }

    fn keeps(&mut self, law: &Claim<'a>) -> bool {
        let Some((left, right)) = returned(law.left).zip(returned(law.right)) else { return true };
        !matches!(self.test(&law.premises, self.terms.equal(left, right)), Evidence::Against)
    }

    /// For a constant or a whole call that laws constrain: its arguments, and its meaning if it has one.
    pub fn meaning(&self, value: Term<'a>) -> Option<(Vec<Term<'a>>, Option<Meaning>)> {
        self.interfaces.has_laws.then_some(())?;
        let (operation, args): (Term, Vec<Term>) = spine(value);
        let meaning: Option<Meaning> = *self.interfaces.meanings.get(&operation.head())?;
        Some((args, meaning.filter(|_| value.ty().arrow().is_none())))
    }
}

/// Each operation in `roots` that has meanings to choose from: variables, and its result on them.
pub fn operators_in<'a>(terms: &Terms<'a>, roots: &[Term<'a>]) -> Vec<(Vec<Term<'a>>, Term<'a>)> {
    let mut operations: Vec<Term> = parts_within(roots, |_| true);
    operations.retain(|it| is_operation(terms, *it) && !candidates_for(terms, it.ty()).is_empty());
    let on_variables = |mut term: Term<'a>| {
        let mut holes: Vec<Term> = Vec::new();
        while let Some((from, _)) = term.ty().arrow() {
            let hole: Term = scratch(terms, holes.len(), from);
            holes.push(hole);
            term = result_of(terms, terms.apply(term, &[hole]));
        }
        (holes, term)
    };
    operations.into_iter().map(on_variables).collect()
}

/// What an operation gives, as a test value of type `ty`.
pub fn apply_meaning(meaning: Meaning, args: &[Datum], ty: Term) -> Option<Datum> {
    let result: i128 = meaning(&args.iter().map(Datum::int).collect::<Option<Vec<i128>>>()?);
    Some(if ty.is(Sort::BOOL) { Datum::bool(result == 1) } else { Datum::Int(result) })
}
