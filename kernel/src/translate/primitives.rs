//! The primitives with effects whose meaning the kernel knows. Any other is unknown code.

use camlaw_ir::{Effect, Prim, Region};
use camlaw_typedstore::laws::Op;

use crate::term::{Head, Label, Place, Sort, Term, Terms};

impl<'a> Terms<'a> {
    pub(crate) fn effect(&self, effect: Effect, result: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        self.typed(Head::Effect(effect), self.sort(Sort::Comp, &[result]), args)
    }

    pub fn allocate(&self, place: Place, value: Term<'a>) -> Term<'a> {
        let cell: Term = self.sort(Sort::Cell(place), &[value.ty()]);
        self.typed(Head::Op(Op::New), self.sort(Sort::Comp, &[cell]), &[value])
    }

    /// A closed primitive, in terms of values and store operations.
    pub fn expand(&self, primitive: Term<'a>) -> Option<Term<'a>> {
        let (Head::Effect(effect), args) = primitive.view() else { return None };
        let cells = |array: Term<'a>| self.field(array, 1);
        let expansion: Term = match (effect, args) {
            (Effect::Print, _) => self.make(Head::Op(Op::Print), args),
            (Effect::ArrayNew, &[length, value]) => {
                self.new_array(length, self.make(Head::Filled, &[length, value]))
            }
            (Effect::ArrayOfList, &[mut list]) => {
                let mut table: Term =
                    self.typed(Head::Blank, self.sort(Sort::Table, list.ty().args()), &[]);
                let mut length: i64 = 0;
                while let (Head::Make(_), &[item, rest]) = list.view() {
                    table = self.make(Head::Update, &[table, self.int(length), item]);
                    (list, length) = (rest, length + 1);
                }
                matches!(list.head(), Head::Make(_))
                    .then(|| self.new_array(self.int(length), table))?
            }
            (Effect::ArrayGet, &[array, index]) => {
                self.make(Head::Op(Op::ArrayGet), &[cells(array), index])
            }
            (Effect::ArrayPut, &[array, index, value]) => {
                self.make(Head::Op(Op::ArrayPut), &[cells(array), index, value])
            }
            (Effect::Placeholder, _) => {
                self.ret(self.typed(Head::Blank, primitive.result_type()?, &[]))
            }
            (Effect::Same, &[a, b]) => self.ret(self.physically_equal(a, b)?),
            (_, &[a, b]) if a.ty() == b.ty() => self.compare(effect, a, b)?,
            _ => return None,
        };
        (expansion.ty() == primitive.ty()).then_some(expansion)
    }

    fn new_array(&self, length: Term<'a>, table: Term<'a>) -> Term<'a> {
        let allocation: Term = self.allocate(Place::Array, table);
        let cell: Term = self.bound(0, allocation.result_type().unwrap_or(self.ill()));
        let array: Term = self.typed(
            Head::Make(Label::ONLY),
            self.sort(Sort::Array, table.ty().args()),
            &[length, cell],
        );
        self.bind(allocation, None, self.ret(array))
    }

    /// `a == b`, unless that depends on where immutable values are stored.
    pub(super) fn physically_equal(&self, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        let (ty, Head::Sort(sort)) = (a.ty(), a.ty().head()) else { return None };
        match sort {
            Sort::Int | Sort::Char | Sort::Cell(_) => Some(self.equal(a, b)),
            Sort::Array => {
                let is_empty = |array: Term<'a>| {
                    self.equal(self.make(Head::Prim(Prim::ArrayLength), &[array]), self.int(0))
                };
                Some(self.or(
                    self.equal(self.field(a, 1), self.field(b, 1)),
                    self.and(is_empty(a), is_empty(b)),
                ))
            }
            Sort::Data(id) => {
                let constructors: Vec<&[Term]> = self.generic_fields(id).1;
                let is_own_cell = |(index, field): &(u32, &Term)| {
                    field.is(Sort::Cell(Place::Region(Region::Field(id, *index))))
                };
                let same_cell = |(index, _): (u32, &Term)| {
                    self.equal(self.field(a, index as usize), self.field(b, index as usize))
                };
                match constructors.as_slice() {
                    // Each mutable field belongs to one record.
                    [only] if (0..).zip(*only).any(|field| is_own_cell(&field)) => (0..)
                        .zip(*only)
                        .filter(is_own_cell)
                        .map(same_cell)
                        .reduce(|a, b| self.or(a, b)),
                    all if self.constructor_count(ty).is_some()
                        && all.iter().all(|it| it.is_empty()) =>
                    {
                        Some(self.equal(a, b))
                    }
                    _ => self.is_constant(a, b),
                }
            }
            _ => self.is_constant(a, b),
        }
    }

    /// Whether the two are one constructor without arguments, if either is written as one.
    fn is_constant(&self, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        [(a, b), (b, a)].into_iter().find_map(|(constant, other)| match constant.view() {
            (Head::Make(label), []) => Some(self.make(Head::Is(label), &[other])),
            _ => None,
        })
    }

    /// OCaml's structural comparisons, where they neither raise nor loop.
    fn compare(&self, effect: Effect, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        let (ty, Head::Sort(sort)) = (a.ty(), a.ty().head()) else { return None };
        let prim = |prim: Prim, args: &[Term<'a>]| self.make(Head::Prim(prim), args);
        if sort == Sort::Cell(Place::Region(Region::Ref)) && self.features(ty.contents()?).is_flat()
        {
            let read = |cell: Term<'a>| self.make(Head::Op(Op::Get), &[cell]);
            let contents: [Term; 2] =
                [self.bound(1, ty.contents()?), self.bound(0, ty.contents()?)];
            let result: Term = self.compare(effect, contents[0], contents[1])?;
            return Some(self.bind(read(a), None, self.bind(read(b), None, result)));
        }
        let is_flat: bool = self.features(ty).is_flat();
        let equal = || match sort {
            Sort::Float => Some(prim(Prim::FloatEq, &[a, b])),
            _ if is_flat => Some(self.equal(a, b)),
            _ => self.is_constant(a, b),
        };
        let at_most = |a: Term<'a>, b: Term<'a>| match sort {
            Sort::Int => Some(self.at_most(a, b)),
            Sort::Char => {
                Some(self.at_most(prim(Prim::CharCode, &[a]), prim(Prim::CharCode, &[b])))
            }
            Sort::BOOL => Some(self.or(b, self.not(a))),
            Sort::Float => Some(prim(Prim::FloatLe, &[a, b])),
            _ => is_flat.then(|| self.or(self.equal(a, b), self.make(Head::Precedes, &[a, b]))),
        };
        let below = |a: Term<'a>, b: Term<'a>| match sort {
            Sort::Float => Some(prim(Prim::FloatLt, &[a, b])),
            _ => Some(self.not(at_most(b, a)?)),
        };
        Some(self.ret(match effect {
            Effect::Equal => equal()?,
            Effect::NotEqual => self.not(equal()?),
            Effect::LessEqual => at_most(a, b)?,
            Effect::GreaterEqual => at_most(b, a)?,
            Effect::Less => below(a, b)?,
            Effect::Greater => below(b, a)?,
            Effect::Compare if is_flat => {
                self.ite(equal()?, self.int(0), self.ite(at_most(a, b)?, self.int(-1), self.int(1)))
            }
            _ => return None,
        }))
    }
}
