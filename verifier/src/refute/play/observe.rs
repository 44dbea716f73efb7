//! Looks at values, as far as OCaml code can.

use std::rc::Rc;

use camlaw_ir::{DataId, Literal, Program, Region, Shape, Type, deeper};
use camlaw_typedstore::model::{Block, Contents, Head, Loc, Machine, Outcome, Stop, Store, Val};

use super::Player;
use crate::refute::forms::{Case, tag_of};
use crate::refute::record::{Event, Happening, Item, ItemId, Role, Term};

/// Terms are compared and dropped by recursion, so a deeper value is not looked at.
const MOST_DEPTH: usize = 1_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    /// What cannot be spelt out becomes an item.
    Learn,
    /// As a pure function can, by a pattern: what cannot be spelt out is hidden.
    Pattern,
}

impl Player<'_, '_> {
    /// Records that control has come to the player. `describe` looks at the values that came with it.
    pub fn note(
        &mut self,
        machine: &mut Machine,
        describe: impl FnOnce(&mut Self, &Store) -> Result<Happening, Outcome>,
    ) -> Result<(), Outcome> {
        if machine.state.unspecified.is_some() {
            return Err(Stop::NoAnswer.into());
        }
        let first_new: ItemId = self.record.next_id();
        let what: Happening = describe(self, &machine.state.store)?;
        let changes: Vec<(ItemId, Term)> = match what {
            Happening::Loops(_) | Happening::Exited(_) => Vec::new(),
            _ => self.changes(&machine.state.store)?,
        };
        let text: [Vec<u8>; 2] =
            [&mut machine.state.output, &mut machine.state.errors].map(std::mem::take);
        self.record.moves.push(crate::refute::record::Move::Event(self.record.events.len()));
        self.record.events.push(Event { what, text, changes, first_new });
        self.spend()
    }

    fn changes(&mut self, store: &Store) -> Result<Vec<(ItemId, Term)>, Outcome> {
        let mut changes: Vec<(ItemId, Term)> = Vec::new();
        let mut position: usize = 0;
        // Looking inside one object may add others.
        while let Some(&id) = self.record.objects.get(position) {
            let Item { ty, value, .. } = self.record[id].clone();
            let contents: Term = self.open(store, &value, &ty, Look::Learn, 0)?;
            if self.record.contents(id) != Some(&contents) {
                self.record.set_contents(id, contents.clone());
                changes.push((id, contents));
            }
            position += 1;
        }
        Ok(changes)
    }

    pub fn see(&mut self, store: &Store, value: &Val, ty: &Type) -> Result<Term, Outcome> {
        self.look(store, value, ty, Look::Learn, 0)
    }

    pub(super) fn look(
        &mut self,
        store: &Store,
        value: &Val,
        ty: &Type,
        look: Look,
        depth: usize,
    ) -> Result<Term, Outcome> {
        self.spend()?;
        let program: &Program = self.subject.program;
        let identity: Option<Loc> = identity(program, value);
        let role: Role = match (ty, head(value)) {
            _ if depth > MOST_DEPTH => return Err(Stop::OutOfBudget.into()),
            (Type::Data(id, _), _) if self.forms.is_sealed(*id) => Role::Sealed,
            (Type::Exn, Some(Head::Exception(id, _))) if program[id].local => Role::Sealed,
            (Type::Arrow(..), _) => Role::Function,
            (Type::Exn | Type::Array(_), _) if look == Look::Pattern => return Ok(Term::Hidden),
            _ if identity.is_some() => Role::Object { contents: Term::Hidden, initial: None },
            _ => return deeper(|| self.open(store, value, ty, look, depth + 1)),
        };
        if look == Look::Pattern {
            return Ok(Term::Hidden);
        }
        let identity: Option<Loc> = identity.filter(|_| matches!(role, Role::Object { .. }));
        let known: Option<ItemId> =
            identity.and_then(|loc| self.record.object_at.get(&loc).copied());
        let item = || Item { ty: ty.clone(), value: value.clone(), role };
        Ok(Term::Item(known.unwrap_or_else(|| self.record.add(item(), identity))))
    }

    /// Looks inside a value, even if it is an object.
    fn open(
        &mut self,
        store: &Store,
        value: &Val,
        ty: &Type,
        look: Look,
        depth: usize,
    ) -> Result<Term, Outcome> {
        let all = |player: &mut Self, values: &mut dyn Iterator<Item = (&Val, &Type)>| {
            let each = |(value, ty): (&Val, &Type)| match ty {
                Type::Cell(Region::Field(..), contents) => {
                    let held: &[Val] = store.contents(value).map_or(&[], Contents::values);
                    player.look(
                        store,
                        held.first().ok_or(Outcome::BadAccess)?,
                        contents,
                        look,
                        depth,
                    )
                }
                _ if player.forms.is_inline_record(ty) => {
                    player.open(store, value, ty, look, depth)
                }
                _ => player.look(store, value, ty, look, depth),
            };
            values.map(each).collect::<Result<Vec<Term>, Outcome>>()
        };
        let held: &[Val] = store.contents(value).map_or(&[], Contents::values);
        let fields: std::slice::Iter<Val> = value.fields().iter();
        Ok(match (ty, value, head(value)) {
            (Type::Tagged, ..) if look == Look::Pattern => Term::Hidden,
            (Type::Tagged, ..) => untyped(self.subject.program, value, false, &mut self.work, 0)
                .ok_or(Stop::OutOfBudget)?,
            (Type::Tuple(types), ..) => Term::Tuple(all(self, &mut fields.zip(types.iter()))?),
            (Type::Data(DataId::LIST, args), ..) => {
                Term::List(all(self, &mut value.items().zip(args.iter().cycle()))?)
            }
            (Type::Data(..), Val::Constant(id, constructor), _) => {
                Term::Construct(*id, *constructor, Vec::new())
            }
            (Type::Data(..), _, Some(Head::Data(id, constructor))) => {
                let cases: Rc<[Case]> = self.forms.cases(ty);
                let case: &Case = cases.get(constructor as usize).ok_or(Stop::IllTyped)?;
                Term::Construct(id, constructor, all(self, &mut fields.zip(&case.args))?)
            }
            (Type::Data(id, _), &Val::Tag(hash), _)
            | (Type::Data(id, _), _, Some(Head::Tag(hash))) => {
                let cases: Rc<[Case]> = self.forms.cases(ty);
                let is_tag = |case: &&Case| {
                    tag_of(self.subject.program, *id, case.constructor) == Some(hash)
                };
                let case: &Case = cases.iter().find(is_tag).ok_or(Stop::IllTyped)?;
                Term::Construct(*id, case.constructor, all(self, &mut fields.zip(&case.args))?)
            }
            (Type::Exn, _, Some(Head::Exception(id, _))) => {
                let types: &[Type] = &self.subject.program[id].args;
                Term::Exception(id, all(self, &mut fields.zip(types))?)
            }
            (Type::Cell(_, contents), ..) => {
                Term::Ref(all(self, &mut held.iter().zip([&**contents]))?)
            }
            (Type::Array(element), ..) => {
                Term::Array(all(self, &mut held.iter().zip(std::iter::repeat(&**element)))?)
            }
            (Type::Bytes, ..) => {
                Term::Bytes(store.bytes(value).ok_or(Outcome::BadAccess)?.to_vec())
            }
            (_, Val::Float(x), _) if look == Look::Pattern => match x.is_finite() {
                // A pattern takes `-0.` for `0.`.
                true => Term::Literal(Literal::Float((x + 0.0).to_bits())),
                false => return Err(Stop::NoAnswer.into()),
            },
            _ => {
                self.work += size_of_text(value) / 32;
                Term::Literal(literal(value).ok_or(Stop::IllTyped)?)
            }
        })
    }
}

fn size_of_text(value: &Val) -> u64 {
    match value {
        Val::String(text) => text.len() as u64,
        _ => 0,
    }
}

fn head(value: &Val) -> Option<Head> {
    match value {
        Val::Block(block) => Some(block.head),
        _ => None,
    }
}

fn literal(value: &Val) -> Option<Literal> {
    Some(match value {
        Val::Int(n) => Literal::Int(*n),
        Val::Char(c) => Literal::Char(*c),
        // Which `nan` an operation gives depends on the processor.
        Val::Float(x) => Literal::Float(if x.is_nan() { f64::NAN } else { *x }.to_bits()),
        Val::Int32(n) => Literal::Int32(*n),
        Val::Int64(n) => Literal::Int64(*n),
        Val::String(text) => Literal::String(text.as_slice().into()),
        _ => return None,
    })
}

/// The value itself, or the record within `C { ... }`.
pub(super) fn record_within<'v>(program: &Program, value: &'v Val) -> &'v Val {
    match value.fields() {
        [inner @ Val::Block(block)] if is_inline_record(program, block) => inner,
        _ => value,
    }
}

fn is_inline_record(program: &Program, block: &Block) -> bool {
    matches!(block.head, Head::Data(id, _) if matches!(program[id].shape, Shape::InlineRecord(_)))
}

/// The location that tells a mutable value from every other.
pub(super) fn identity(program: &Program, value: &Val) -> Option<Loc> {
    match head(value) {
        None => value.loc(),
        Some(Head::Data(..)) => record_within(program, value)
            .fields()
            .iter()
            .find(|f| matches!(f, Val::Field(_)))?
            .loc(),
        Some(_) => None,
    }
}

/// A value as `===` compares it, with locations by position. `None` if it is too large.
pub fn raw(program: &Program, value: &Val, work: &mut u64) -> Option<Term> {
    untyped(program, value, true, work, 0)
}

/// Without a type, a sealed value cannot be told from its representation; so unless `exact`, this
/// hides what it knows to be sealed, and all that is mutable.
fn untyped(
    program: &Program,
    value: &Val,
    exact: bool,
    work: &mut u64,
    depth: usize,
) -> Option<Term> {
    const MOST_VALUES: u64 = 20_000;
    let limit: u64 = *work + MOST_VALUES;
    untyped_within(program, value, exact, (work, limit), depth)
}

fn untyped_within(
    program: &Program,
    value: &Val,
    exact: bool,
    (work, limit): (&mut u64, u64),
    depth: usize,
) -> Option<Term> {
    *work += 1;
    if *work > limit || depth > MOST_DEPTH {
        return None;
    }
    let mut all = |values: &mut dyn Iterator<Item = &Val>| -> Option<Vec<Term>> {
        let each = |part| deeper(|| untyped_within(program, part, exact, (work, limit), depth + 1));
        values.map(each).collect()
    };
    let fields: &mut dyn Iterator<Item = &Val> = &mut value.fields().iter();
    Some(match (value, head(value)) {
        (Val::Constant(id, _), _) if !exact && program[*id].sealed => Term::Hidden,
        (_, Some(Head::Data(id, _))) if !exact && program[id].sealed => Term::Hidden,
        (Val::Constant(DataId::LIST, _), _) | (_, Some(Head::CONS)) => {
            Term::List(all(&mut value.items())?)
        }
        (Val::Constant(id, constructor), _) => Term::Construct(*id, *constructor, Vec::new()),
        (Val::Tag(hash), _) => Term::Tag(*hash, Vec::new()),
        (Val::Array(_, 0), _) => Term::Array(Vec::new()),
        (_, Some(Head::Tuple)) => Term::Tuple(all(fields)?),
        (_, Some(Head::Data(id, constructor))) => Term::Construct(id, constructor, all(fields)?),
        (_, Some(Head::Tag(hash))) => Term::Tag(hash, all(fields)?),
        (_, Some(Head::Exception(id, 0))) if exact => Term::Exception(id, all(fields)?),
        _ => match value.loc() {
            Some(loc) if exact => Term::Location(loc.0),
            _ => literal(value).map_or(Term::Hidden, Term::Literal),
        },
    })
}
