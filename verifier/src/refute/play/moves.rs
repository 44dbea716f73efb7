//! What the player does when it has control: it writes, calls, allocates, and returns or raises.
//!
//! An `Err` is the outcome that ends the whole run.

use std::rc::Rc;

use camlaw_ir::{Literal, Region, Type};
use camlaw_typedstore::model::{Head, Machine, Outcome, Stop, Store, TypeKey, Val};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Player;
use super::observe::record_within;
use crate::refute::forms::Case;
use crate::refute::record::{Happening, Item, ItemId, Move, Role, Term, split_arrow};
use crate::refute::tape::Dice;

/// Callbacks that are nested deeper only return.
const MOST_NESTING: usize = 5;
const MOST_REPEATS: i64 = 30_000;

impl Player<'_, '_> {
    /// Runs the callback `id`.
    pub(super) fn answer(
        &mut self,
        machine: &mut Machine,
        id: u32,
        args: Vec<Val>,
    ) -> Result<Outcome, Outcome> {
        let callback: ItemId = ItemId(id as usize);
        let Some(Item { ty, role: Role::Callback { arity }, .. }) =
            self.record.items.get(callback.0)
        else {
            return Err(Stop::NoAnswer.into());
        };
        if args.len() < *arity {
            return Ok(Outcome::Returned(Val::block(Head::Host(id), args)));
        }
        let (params, result): (Vec<Type>, Type) = split_arrow(ty, *arity);
        self.note(machine, |player, store| {
            let seen = args.iter().zip(&params).map(|(arg, ty)| player.see(store, arg, ty));
            Ok(Happening::Called(callback, seen.collect::<Result<_, _>>()?))
        })?;
        let nesting: f64 = self.depth as f64;
        if self.depth <= MOST_NESTING {
            self.act(machine, true, |dice| dice.persistence.min(0.7) / nesting)?;
        }
        let store: &mut Store = &mut machine.state.store;
        if !self.reader.flip(|_| 0.08)
            && let Some(term) = self.define_all(store, &[result]).and_then(|mut one| one.pop())
        {
            let value: Val = self.build(&term);
            self.record.moves.push(Move::Return(term));
            return Ok(Outcome::Returned(value));
        }
        let exception: Option<Vec<Term>> = self.define_all(store, &[Type::Exn]);
        let term: Term = exception.and_then(|mut one| one.pop()).ok_or(Stop::NoAnswer)?;
        let value: Val = self.build(&term);
        self.record.moves.push(Move::Raise(term));
        Ok(Outcome::Raised(value))
    }

    /// Makes any number of moves. Unless `watched`, no code runs afterwards but what is called here.
    pub fn act(
        &mut self,
        machine: &mut Machine,
        watched: bool,
        persistence: impl Fn(&Dice) -> f64,
    ) -> Result<(), Outcome> {
        if watched && self.subject.is_exact && self.reader.flip(|_| 0.15) {
            machine.state.store.new_cell(TypeKey::ANY, Val::UNIT);
            self.record.moves.push(Move::Allocate);
        }
        let can_write: bool = watched && !self.record.objects.is_empty();
        while (can_write || !self.record.functions.is_empty()) && self.reader.flip(&persistence) {
            self.spend()?;
            let writes: bool = match (self.record.objects.len(), self.record.functions.len()) {
                (0, _) => false,
                (_, 0) => true,
                _ => self.reader.flip(|_| 0.35),
            };
            let pool: &[ItemId] =
                if writes { &self.record.objects } else { &self.record.functions };
            let target: ItemId =
                pool[self.reader.index(pool.len(), |dice| favour(dice, pool.len()))];
            if writes {
                let places: Vec<(usize, Type)> = self.places(target);
                if let Some((position, ty)) = self.reader.pick(&places) {
                    self.write(&mut machine.state.store, target, *position, ty);
                }
            } else {
                self.call_function(machine, target)?;
            }
        }
        Ok(())
    }

    /// The positions of an object that can be written, each with its type.
    pub fn places(&mut self, object: ItemId) -> Vec<(usize, Type)> {
        const MOST_PLACES: u32 = 256;
        let Item { ty, value, .. } = self.record[object].clone();
        let each = |length: &u32, ty: &Type| {
            (0..MOST_PLACES.min(*length) as usize).map(|index| (index, ty.clone())).collect()
        };
        let mut cases: Rc<[Case]> = self.forms.cases(&ty);
        let mut case: usize = match (&ty, &value) {
            (Type::Cell(_, contents), _) => return each(&1, contents),
            (Type::Array(element), Val::Array(_, length)) => return each(length, element),
            (_, Val::Bytes(_, length)) => return each(length, &Type::Char),
            (_, Val::Block(block)) if let Head::Data(_, constructor) = block.head => {
                constructor as usize
            }
            _ => return Vec::new(),
        };
        if let Some([inner]) = cases.get(case).map(|case| case.args.as_slice())
            && self.forms.is_inline_record(inner)
        {
            (cases, case) = (self.forms.cases(inner), 0);
        }
        let fields = cases.get(case).filter(|case| !case.polymorphic).into_iter();
        let mutable = |(index, field): (usize, &Type)| match field {
            Type::Cell(Region::Field(..), contents) => Some((index, (**contents).clone())),
            _ => None,
        };
        fields.flat_map(|case| case.args.iter().enumerate()).filter_map(mutable).collect()
    }

    /// Puts a new value of type `ty` in an object, if one can be made.
    pub fn write(&mut self, store: &mut Store, object: ItemId, position: usize, ty: &Type) {
        let made: Option<Vec<Term>> = self.define_all(store, std::slice::from_ref(ty));
        let Some(term) = made.and_then(|mut one| one.pop()) else { return };
        let target: &Val = &self.record[object].value;
        let place: Option<&mut Val> = match (target, &term) {
            (Val::Ref(cell), _) => store.cell_mut(*cell, TypeKey::ANY),
            (Val::Array(..), _) => store.array_mut(target).and_then(|all| all.get_mut(position)),
            (Val::Bytes(..), Term::Literal(Literal::Char(c))) => {
                store.bytes_mut(target).into_iter().for_each(|bytes| bytes[position] = *c);
                None
            }
            _ => (record_within(self.subject.program, target).fields().get(position))
                .and_then(Val::loc)
                .and_then(|cell| store.cell_mut(cell, TypeKey::ANY)),
        };
        if let Some(place) = place {
            *place = self.build(&term);
        }
        // The next event lists the object, whether or not the side changes it again.
        self.record.set_contents(object, Term::Hidden);
        self.record.moves.push(Move::Write(object, position, term));
    }

    /// Calls a function, perhaps with only its first arguments, perhaps many times over.
    fn call_function(&mut self, machine: &mut Machine, function: ItemId) -> Result<(), Outcome> {
        let Item { ty, value, .. } = self.record[function].clone();
        let mut arity: usize = split_arrow(&ty, usize::MAX).0.len();
        if arity > 1 && self.reader.flip(|_| 0.15) {
            arity = 1 + self.reader.index(arity - 1, |dice| dice.rng.random_range(0..arity - 1));
        }
        let (params, result): (Vec<Type>, Type) = split_arrow(&ty, arity);
        let Some(terms) = self.define_all(&mut machine.state.store, &params) else { return Ok(()) };
        let args: Vec<Val> = self.build_all(&terms);
        let again: i64 = if self.depth == 0 { self.reader.draw(repeats) } else { 0 };
        for _ in 0..=again.clamp(0, MOST_REPEATS) {
            self.record.moves.push(Move::Call(function, terms.clone()));
            let outcome: Outcome =
                self.metered(machine, |machine, player| machine.apply(&value, &args, player));
            self.note_result(machine, outcome, &result)?;
        }
        Ok(())
    }

    /// Records that a call has returned or raised.
    pub fn note_result(
        &mut self,
        machine: &mut Machine,
        outcome: Outcome,
        ty: &Type,
    ) -> Result<(), Outcome> {
        self.note(machine, |player, store| match outcome {
            Outcome::Returned(value) => Ok(Happening::Returned(player.see(store, &value, ty)?)),
            Outcome::Raised(value) => {
                Ok(Happening::Raised(player.see(store, &value, &Type::Exn)?))
            }
            ending => Err(ending),
        })
    }
}

/// A position below `count`: often among the first, which the goal gave, or the last, just learnt.
fn favour(dice: &mut Dice, count: usize) -> usize {
    const FEW: usize = 4;
    match dice.rng.random_range(0..3) {
        0 => dice.rng.random_range(0..count.min(FEW)),
        1 => dice.rng.random_range(count.saturating_sub(FEW)..count),
        _ => dice.rng.random_range(0..count),
    }
}

/// How many more times to make a call: enough, now and then, for a counter to pass a constant.
fn repeats(dice: &mut Dice) -> i64 {
    match dice.rng.random_range(0..40) {
        0 | 1 => dice.rng.random_range(1..=4 * i64::from(dice.size)),
        2 => (dice.constants.choose(&mut dice.rng))
            .map_or(0, |n| n.saturating_abs().saturating_add(1))
            .checked_rem(MOST_REPEATS)
            .unwrap_or(0),
        _ => 0,
    }
}
