//! A proof, and the form in which it is stored. Nothing here is trusted.

use camlaw_ir::{GoalId, deeper};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::claim::Assertion;
use crate::step::Step;
use crate::term::{Head, Symbol, Term, Terms};

/// Claims that are proved together, each with the others as induction hypotheses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group<T> {
    /// By induction on the number of calls made, rather than on the claims' measures.
    pub lockstep: bool,
    pub claims: Vec<(Assertion<T>, Vec<Step<T>>)>,
}

/// Claims are numbered in order: the links of the goal's hypotheses, those of the earlier goals that
/// are used, then the groups'.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof<T> {
    pub groups: Vec<Group<T>>,
    /// The steps for each link of the goal.
    pub links: Vec<Vec<Step<T>>>,
}

impl<T: Copy> Proof<T> {
    pub(crate) fn steps(&self) -> impl Iterator<Item = &Step<T>> {
        let claims = self.groups.iter().flat_map(|group| &group.claims);
        claims.map(|(_, steps)| steps).chain(&self.links).flatten()
    }

    fn map<U>(&self, f: &mut impl FnMut(T) -> U) -> Proof<U> {
        fn steps<T: Copy, U>(all: &[Step<T>], f: &mut impl FnMut(T) -> U) -> Vec<Step<U>> {
            all.iter().map(|step| step.map(f)).collect()
        }
        let mut group = |it: &Group<T>| Group {
            lockstep: it.lockstep,
            claims: it
                .claims
                .iter()
                .map(|(claim, proof)| (claim.map(f), steps(proof, f)))
                .collect(),
        };
        let groups: Vec<Group<U>> = self.groups.iter().map(&mut group).collect();
        Proof { groups, links: self.links.iter().map(|link| steps(link, f)).collect() }
    }
}

/// A head, the number of a type, and the numbers of the arguments. Numbers refer to earlier rows.
type Row = (Head, u32, Vec<u32>);

/// A proof of one goal that stands apart from the search that found it. It refers to a definition
/// or a type by the order in which the goal reaches it, so unrelated code does not affect it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Derivation {
    /// The names of the earlier goals that it uses.
    pub uses: Vec<String>,
    /// Whether it needs that a program built the inputs, so that they fit in memory.
    pub real_inputs: bool,
    /// Whether it takes values that `===` relates as one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub extensional: bool,
    terms: Vec<Row>,
    proof: Proof<u32>,
}

impl Derivation {
    /// `uses` has each earlier goal with whether its own proof needs real inputs.
    pub fn record(
        terms: &Terms,
        goal: GoalId,
        real_inputs: bool,
        uses: &[(GoalId, bool)],
        proof: &Proof<Term>,
    ) -> Derivation {
        let arena: crate::Arena = crate::Arena::default();
        let fresh: Terms = Terms::new(&arena, terms.program, terms.unbounded);
        fresh.set_extensional(terms.is_extensional());
        let _ = crate::check::state(&fresh, goal, real_inputs, uses);
        let mut writer: Writer = Writer {
            symbols: fresh.symbols().into_iter().zip(0..).collect(),
            numbers: FxHashMap::default(),
            rows: Vec::new(),
        };
        let proof: Proof<u32> = proof.map(&mut |term| writer.number(term));
        let uses: Vec<String> =
            uses.iter().map(|(goal, _)| terms.program[*goal].name.clone()).collect();
        Derivation {
            uses,
            real_inputs,
            extensional: terms.is_extensional(),
            terms: writer.rows,
            proof,
        }
    }

    /// Builds each term anew, which checks its type. Whatever is malformed becomes ill.
    pub(crate) fn open<'a>(&self, terms: &Terms<'a>) -> Proof<Term<'a>> {
        let symbols: Vec<Symbol> = terms.symbols();
        let mut built: Vec<Term> = Vec::with_capacity(self.terms.len());
        let at = |built: &[Term<'a>], number: u32| {
            built.get(number as usize).copied().unwrap_or(terms.ill())
        };
        for (head, ty, args) in &self.terms {
            let args: Vec<Term> = args.iter().map(|arg| at(&built, *arg)).collect();
            let head: Head = relocate(*head, |kind, position| {
                let (Symbol::Global(id)
                | Symbol::Data(id)
                | Symbol::Exception(id)
                | Symbol::TypeVar(id)) = *symbols.get(position as usize)?;
                (kind(id) == symbols[position as usize]).then_some(id)
            });
            built.push(terms.typed(head, at(&built, *ty), &args));
        }
        self.proof.map(&mut |number| at(&built, number))
    }
}

fn relocate(mut head: Head, place: impl Fn(fn(u32) -> Symbol, u32) -> Option<u32>) -> Head {
    if let Some((kind, number)) = head.symbol_mut() {
        let Some(moved) = place(kind, *number) else { return Head::Ill };
        *number = moved;
    }
    head
}

struct Writer<'a> {
    symbols: FxHashMap<Symbol, u32>,
    numbers: FxHashMap<Term<'a>, u32>,
    rows: Vec<Row>,
}

impl<'a> Writer<'a> {
    fn number(&mut self, term: Term<'a>) -> u32 {
        if let Some(known) = self.numbers.get(&term) {
            return *known;
        }
        let ty: u32 = if term.ty() == term { 0 } else { self.number(term.ty()) };
        let args: Vec<u32> = term.args().iter().map(|arg| deeper(|| self.number(*arg))).collect();
        self.rows.push((
            relocate(term.head(), |kind, id| self.symbols.get(&kind(id)).copied()),
            ty,
            args,
        ));
        self.numbers.insert(term, self.rows.len() as u32 - 1);
        self.rows.len() as u32 - 1
    }
}
