//! Makes values of a given type.

use std::rc::Rc;

use camlaw_ir::{DataId, ExceptionId, Literal, Region, Type, deeper};
use camlaw_typedstore::model::{Head, Loc, Store, TypeKey, Val};
use rand::Rng;

use super::observe::identity;
use super::{PURE, Player};
use crate::refute::forms::{Case, tag_of};
use crate::refute::record::{Item, ItemId, Move, Role, Term, split_arrow};
use crate::refute::tape::Dice;

const MOST_DEPTH: u32 = 200;
const MOST_VALUES: u32 = 4_000;
const SPECIAL_FLOATS: [f64; 12] = [
    0.5,
    0.1,
    -0.0,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    0.2,
    0.3,
    1e16,
    -1e16,
    f64::MAX,
    f64::MIN_POSITIVE,
];

#[derive(Clone, Copy, PartialEq)]
pub enum Purity {
    Any,
    /// Each function within is pure.
    Pure,
    /// As `Pure`, and it is the result of a pure function, which cannot allocate.
    Result,
}

/// The making of one value.
pub(super) struct Making<'s> {
    pub store: &'s mut Store,
    pub purity: Purity,
    pub depth: u32,
    pub count: u32,
}

impl Player<'_, '_> {
    /// Makes values, and records the items that they need. `None` if some type has none to offer.
    pub fn define(
        &mut self,
        store: &mut Store,
        make: impl FnOnce(&mut Self, &mut Store) -> Option<Vec<Term>>,
    ) -> Option<Vec<Term>> {
        let first: ItemId = self.record.next_id();
        let terms: Option<Vec<Term>> = make(self, store);
        match terms {
            None => self.record.forget(first),
            Some(_) if first == self.record.next_id() => {}
            Some(_) => self.record.moves.push(Move::Define(first.0..self.record.items.len())),
        }
        terms
    }

    pub fn define_all(&mut self, store: &mut Store, types: &[Type]) -> Option<Vec<Term>> {
        self.define(store, |player, store| {
            types.iter().map(|ty| player.make(store, ty, Purity::Any)).collect()
        })
    }

    pub fn make(&mut self, store: &mut Store, ty: &Type, purity: Purity) -> Option<Term> {
        self.value(&mut Making { store, purity, depth: 0, count: 0 }, ty)
    }

    pub(super) fn value(&mut self, making: &mut Making, ty: &Type) -> Option<Term> {
        self.work += 1;
        making.count += 1;
        if making.depth > MOST_DEPTH || making.count > MOST_VALUES {
            return None;
        }
        making.depth += 1;
        let term: Option<Term> = deeper(|| self.by_type(making, ty));
        making.depth -= 1;
        term
    }

    fn by_type(&mut self, making: &mut Making, ty: &Type) -> Option<Term> {
        let literal: Literal = match ty {
            Type::Int => Literal::Int(self.reader.number()),
            Type::Char => Literal::Char(self.character()),
            Type::String => Literal::String(self.text().into()),
            Type::Float | Type::Int32 | Type::Int64 => self.boxed_number(ty),
            Type::Exn => return self.exception(making),
            Type::Arrow(..) => return Some(self.function(making, ty)),
            Type::Tuple(parts) => return Some(Term::Tuple(self.values(making, parts)?)),
            Type::Data(DataId::LIST, args) => {
                return Some(Term::List(self.sequence(making, args.first()?)));
            }
            Type::Data(id, _) if self.forms.is_sealed(*id) => return self.sealed(making, ty),
            Type::Data(id, _) => return self.data(making, *id, ty),
            Type::Cell(..) | Type::Array(_) | Type::Bytes => return self.object(making, ty),
            Type::Token | Type::Tagged | Type::Var(_) => return None,
        };
        Some(Term::Literal(literal))
    }

    fn values(&mut self, making: &mut Making, types: &[Type]) -> Option<Vec<Term>> {
        types.iter().map(|ty| self.value(making, ty)).collect()
    }

    /// Whether to add to something that `count` values have gone into.
    fn grows(&mut self, count: u32) -> bool {
        self.reader.flip(|dice| growth(dice, count))
    }

    fn sequence(&mut self, making: &mut Making, element: &Type) -> Vec<Term> {
        let mut items: Vec<Term> = Vec::new();
        while self.grows(making.count) {
            let before: ItemId = self.record.next_id();
            let Some(item) = self.value(making, element) else {
                self.record.forget(before);
                break;
            };
            items.push(item);
        }
        items
    }

    fn character(&mut self) -> u8 {
        let known: &[u8] = &self.subject.characters;
        let offset: i64 = self.reader.draw(|dice| match dice.rng.random_range(0..8) {
            0 => dice.rng.random_range(0..256),
            1..=3 => known[dice.rng.random_range(0..known.len())].wrapping_sub(b'a').into(),
            _ => dice.rng.random_range(0..3),
        });
        b'a'.wrapping_add(offset as u8)
    }

    fn text(&mut self) -> Vec<u8> {
        let mut text: Vec<u8> = Vec::new();
        while self.grows(text.len() as u32 * 2) {
            match self.constant(&Type::String, 0.3) {
                Some(Literal::String(known)) => text.extend(known.iter()),
                _ => text.push(self.character()),
            }
        }
        text
    }

    /// Now and then, a literal of this type from the program.
    fn constant(&mut self, ty: &Type, chance: f64) -> Option<Literal> {
        let known: Vec<&Literal> = self.subject.literals.iter().filter(|l| l.ty() == *ty).collect();
        let chosen: bool = !known.is_empty() && self.reader.flip(|_| chance);
        chosen.then(|| self.reader.pick(&known).map(|literal| (*literal).clone()))?
    }

    fn boxed_number(&mut self, ty: &Type) -> Literal {
        if let Some(known) = self.constant(ty, 0.15) {
            return known;
        }
        let special: bool = self.reader.flip(|_| 0.4);
        let n: i64 = if special && *ty == Type::Float { 0 } else { self.reader.number() };
        match ty {
            Type::Int32 => Literal::Int32((n as i32).wrapping_add(i32::MAX * i32::from(special))),
            Type::Int64 => Literal::Int64(n.wrapping_add(i64::MAX * i64::from(special))),
            _ if special => {
                Literal::Float(self.reader.pick(&SPECIAL_FLOATS).unwrap_or(&0.0).to_bits())
            }
            _ => Literal::Float((n as f64).to_bits()),
        }
    }

    fn exception(&mut self, making: &mut Making) -> Option<Term> {
        let caught: Vec<ItemId> = self.held(making, &Type::Exn);
        if !caught.is_empty() && self.reader.flip(|_| 0.5) {
            return self.reader.pick(&caught).copied().map(Term::Item);
        }
        let id: ExceptionId = *self.reader.pick(&self.subject.exceptions)?;
        Some(Term::Exception(id, self.values(making, &self.subject.program[id].args)?))
    }

    fn function(&mut self, making: &mut Making, ty: &Type) -> Term {
        let most: usize = split_arrow(ty, usize::MAX).0.len();
        if making.purity != Purity::Any {
            return self.pure_function(making, ty, most);
        }
        let arity: usize = match most > 1 && self.reader.flip(|_| 0.2) {
            true => 1 + self.reader.index(most - 1, |dice| dice.rng.random_range(0..most - 1)),
            false => most,
        };
        let value: Val = Val::block(Head::Host(self.record.next_id().0 as u32), []);
        let item: Item = Item { ty: ty.clone(), value, role: Role::Callback { arity } };
        Term::Item(self.record.add(item, None))
    }

    /// The objects and sealed values of this type that may be used here, the latest first.
    fn held(&mut self, making: &Making, ty: &Type) -> Vec<ItemId> {
        const MOST_CANDIDATES: usize = 64;
        if making.purity != Purity::Any && self.forms.may_hold_function(ty) {
            return Vec::new();
        }
        let end: ItemId = match (making.purity, self.shared) {
            (Purity::Result, Some(shared)) => shared,
            _ => self.record.next_id(),
        };
        let ids = (0..end.0).rev().take(MOST_CANDIDATES).map(ItemId);
        ids.filter(|id| self.record[*id].ty == *ty).collect()
    }

    fn sealed(&mut self, making: &Making, ty: &Type) -> Option<Term> {
        let held: Vec<ItemId> = self.held(making, ty);
        self.reader.pick(&held).copied().map(Term::Item)
    }

    /// Now and then, an object that exists already: this is how aliases and cycles come about.
    fn alias(&mut self, making: &Making, ty: &Type) -> Option<Term> {
        let held: Vec<ItemId> = self.held(making, ty);
        if held.is_empty() {
            return None;
        }
        let preferred: bool = making.purity == Purity::Result || !self.forms.has_finite_values(ty);
        let chance: f64 = if making.depth <= 1 { 0.4 } else { 0.2 };
        let reuse: bool = self.reader.flip(|_| chance) != preferred;
        reuse.then(|| self.reader.pick(&held).copied().map(Term::Item))?
    }

    fn may_allocate(&mut self, making: &Making, ty: &Type) -> bool {
        match making.purity {
            Purity::Any => true,
            // The player could later put a function with effects in it.
            Purity::Pure => !self.forms.may_hold_function(ty),
            Purity::Result => false,
        }
    }

    fn add_object(&mut self, ty: &Type, value: Val) -> ItemId {
        let identity: Option<Loc> = identity(self.subject.program, &value);
        let role: Role = Role::Object { contents: Term::Hidden, initial: None };
        self.record.add(Item { ty: ty.clone(), value, role }, identity)
    }

    fn finish_object(&mut self, id: ItemId, contents: Term) -> Term {
        self.record.items[id.0].role = Role::Object { initial: Some(contents.clone()), contents };
        Term::Item(id)
    }

    /// An object is known before its contents are made, so that they can lead back to it.
    fn object(&mut self, making: &mut Making, ty: &Type) -> Option<Term> {
        if let Some(alias) = self.alias(making, ty) {
            return Some(alias);
        }
        if !self.may_allocate(making, ty) {
            return matches!(ty, Type::Array(_)).then_some(Term::Array(Vec::new()));
        }
        match ty {
            Type::Cell(_, contents) => {
                let cell: Loc = making.store.new_cell(TypeKey::ANY, Val::UNIT);
                let id: ItemId = self.add_object(ty, Val::Ref(cell));
                let held: Term = self.fill(making, cell, contents)?;
                Some(self.finish_object(id, Term::Ref(vec![held])))
            }
            Type::Array(element) => {
                let items: Vec<Term> = self.sequence(making, element);
                if items.is_empty() {
                    return Some(Term::Array(items));
                }
                let array: Val = making.store.new_array(self.build_all(&items));
                let id: ItemId = self.add_object(ty, array);
                Some(self.finish_object(id, Term::Array(items)))
            }
            _ => {
                let text: Vec<u8> = self.text();
                let id: ItemId = self.add_object(ty, making.store.new_bytes(text.clone()));
                Some(self.finish_object(id, Term::Bytes(text)))
            }
        }
    }

    fn fill(&mut self, making: &mut Making, cell: Loc, ty: &Type) -> Option<Term> {
        let term: Term = self.value(making, ty)?;
        *making.store.cell_mut(cell, TypeKey::ANY)? = self.build(&term);
        Some(term)
    }

    fn data(&mut self, making: &mut Making, id: DataId, ty: &Type) -> Option<Term> {
        if let Some(alias) = self.alias(making, ty) {
            return Some(alias);
        }
        let order: Rc<[u32]> = self.forms.simplest_first(ty);
        let cases: Rc<[Case]> = self.forms.cases(ty);
        let (count, used): (usize, u32) = (order.len(), making.count);
        let flat: bool = cases.iter().all(|case| case.args.is_empty());
        let rank: usize = match count {
            0 | 1 => 0,
            _ => self.reader.index(count, |dice| {
                let chance: f64 = growth(dice, used);
                match flat {
                    true => dice.rng.random_range(0..count),
                    false if dice.rng.random_bool(chance) => dice.rng.random_range(1..count),
                    false => 0,
                }
            }),
        };
        let case: &Case = cases.get(*order.get(rank)? as usize)?;
        match case.args.as_slice() {
            [inner @ Type::Data(record, _)] if self.forms.is_inline_record(inner) => {
                let fields: Rc<[Case]> = self.forms.cases(inner);
                let fields: &Case = fields.first().filter(|fields| !fields.polymorphic)?;
                self.record_of(making, ty, (*record, fields), Some((id, case.constructor)))
            }
            _ if case.is_mutable() => self.record_of(making, ty, (id, case), None),
            args => Some(Term::Construct(id, case.constructor, self.values(making, args)?)),
        }
    }

    /// A record, within the constructor `wrapper` if it is an inline one.
    fn record_of(
        &mut self,
        making: &mut Making,
        ty: &Type,
        (record, case): (DataId, &Case),
        wrapper: Option<(DataId, u32)>,
    ) -> Option<Term> {
        let wrapped = |fields: Vec<Term>| {
            let inner: Term = Term::Construct(record, 0, fields);
            wrapper.into_iter().fold(inner, |inner, (id, c)| Term::Construct(id, c, vec![inner]))
        };
        if !case.is_mutable() {
            return Some(wrapped(self.values(making, &case.args)?));
        }
        self.may_allocate(making, ty).then_some(())?;
        let mut terms: Vec<Term> = Vec::new();
        let mut fields: Vec<Val> = Vec::new();
        for arg in &case.args {
            if let Type::Cell(Region::Field(..), _) = arg {
                terms.push(Term::Hidden);
                fields.push(Val::Field(making.store.new_cell(TypeKey::ANY, Val::UNIT)));
            } else {
                let term: Term = self.value(making, arg)?;
                fields.push(self.build(&term));
                terms.push(term);
            }
        }
        let inner: Val = Val::construct(record, 0, fields.clone());
        let value: Val =
            wrapper.into_iter().fold(inner, |inner, (id, c)| Val::construct(id, c, vec![inner]));
        let id: ItemId = self.add_object(ty, value);
        for ((term, field), arg) in terms.iter_mut().zip(&fields).zip(&case.args) {
            if let (Val::Field(cell), Type::Cell(_, contents)) = (field, arg) {
                *term = self.fill(making, *cell, contents)?;
            }
        }
        Some(self.finish_object(id, wrapped(terms)))
    }

    pub fn build_all(&self, terms: &[Term]) -> Vec<Val> {
        terms.iter().map(|term| deeper(|| self.build(term))).collect()
    }

    /// The value of a term that was made here.
    pub fn build(&self, term: &Term) -> Val {
        match term {
            Term::Literal(literal) => literal.into(),
            Term::Tuple(parts) => Val::block(Head::Tuple, self.build_all(parts)),
            Term::List(items) => Val::list(self.build_all(items)),
            Term::Construct(id, constructor, args) => {
                match tag_of(self.subject.program, *id, *constructor) {
                    Some(hash) if args.is_empty() => Val::Tag(hash),
                    Some(hash) => Val::block(Head::Tag(hash), self.build_all(args)),
                    None => Val::construct(*id, *constructor, self.build_all(args)),
                }
            }
            Term::Exception(id, args) => Val::exception(*id, self.build_all(args)),
            Term::Item(id) => self.record[*id].value.clone(),
            Term::Pure(index) => Val::block(Head::Host(PURE | *index as u32), []),
            // Any other array is an item.
            Term::Array(_) => Store::default().new_array(Vec::new()),
            Term::Tag(..) | Term::Ref(_) | Term::Bytes(_) | Term::Location(_) | Term::Hidden => {
                Val::UNIT
            }
        }
    }
}

/// The chance of adding to something that `count` values have gone into.
fn growth(dice: &Dice, count: u32) -> f64 {
    let size: f64 = dice.size.into();
    if count > 3 * dice.size { 0.1 } else { size / (size + 1.0) }
}
