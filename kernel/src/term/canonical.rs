//! The identities on values that hold by construction. `None` leaves a term as it is written.

use camlaw_ir::{Literal, Prim};
use camlaw_typedstore::model::{Constant, evaluate};

use super::{Head, Label, Sort, Term, Terms};

const LONGEST_TEXT: usize = 1 << 20;

impl<'a> Terms<'a> {
    pub const MIN_INT: i64 = -(1 << 62);
    pub const MAX_INT: i64 = (1 << 62) - 1;
    /// `Sys.max_array_length`.
    pub const LONGEST_ARRAY: i64 = (1 << 54) - 1;

    pub fn unit(&self) -> Term<'a> {
        self.tuple(&[])
    }

    pub fn bool(&self, truth: bool) -> Term<'a> {
        self.intern(Head::Make(Label::Nth(truth.into())), Some(self.base(Sort::BOOL)), &[], None)
    }

    pub fn ite(&self, condition: Term<'a>, yes: Term<'a>, no: Term<'a>) -> Term<'a> {
        self.make(Head::If, &[condition, yes, no])
    }

    pub fn not(&self, a: Term<'a>) -> Term<'a> {
        self.ite(a, self.bool(false), self.bool(true))
    }

    pub fn and(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.ite(a, b, self.bool(false))
    }

    pub fn or(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.ite(a, self.bool(true), b)
    }

    pub fn all(&self, parts: &[Term<'a>]) -> Term<'a> {
        parts.iter().rev().fold(self.bool(true), |rest, part| self.and(*part, rest))
    }

    pub fn equal(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.make(Head::Equal, &[a, b])
    }

    pub fn at_most(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.make(Head::AtMost, &[a, b])
    }

    pub fn below(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.not(self.at_most(b, a))
    }

    pub fn field(&self, record: Term<'a>, index: usize) -> Term<'a> {
        self.make(Head::Field(Label::ONLY, index as u32), &[record])
    }

    pub fn ret(&self, value: Term<'a>) -> Term<'a> {
        self.make(Head::Return, &[value])
    }

    pub fn literal(&self, literal: &Literal) -> Term<'a> {
        let number = |n: i64, sort: Sort| self.typed(Head::Number(n), self.base(sort), &[]);
        match literal {
            Literal::Int(n) => number(*n, Sort::Int),
            Literal::Char(c) => number((*c).into(), Sort::Char),
            Literal::Float(bits) => number(*bits as i64, Sort::Float),
            Literal::Int32(n) => number((*n).into(), Sort::Int32),
            Literal::Int64(n) => number(*n, Sort::Int64),
            Literal::String(text) => {
                let chars: Vec<Term> =
                    text.iter().map(|c| number((*c).into(), Sort::Char)).collect();
                self.make(Head::Text, &chars)
            }
        }
    }

    pub(super) fn canonical(
        &self,
        head: Head,
        ty: Term<'a>,
        args: &[Term<'a>],
    ) -> Option<Term<'a>> {
        match (head, args) {
            (Head::If, &[condition, yes, no]) => match (condition.truth(), condition.view()) {
                (Some(truth), _) => Some(if truth { yes } else { no }),
                _ if yes == no => Some(yes),
                _ if yes == condition => Some(self.ite(condition, self.bool(true), no)),
                _ if (yes.truth(), no.truth()) == (Some(true), Some(false)) => Some(condition),
                (_, (Head::If, &[negated, a, b]))
                    if (a.truth(), b.truth()) == (Some(false), Some(true)) =>
                {
                    Some(self.ite(negated, no, yes))
                }
                _ => None,
            },
            (Head::Is(label), &[value]) => match value.head() {
                Head::Make(made) => Some(self.bool(made == label)),
                _ if self.constructor_count(value.ty()) == Some(1) => Some(self.bool(true)),
                _ if value.ty().is(Sort::BOOL) => {
                    Some(if label == Label::Nth(1) { value } else { self.not(value) })
                }
                _ => None,
            },
            (Head::Field(label, n), &[value]) if value.head() == Head::Make(label) => {
                value.args().get(n as usize).copied()
            }
            (Head::Equal, &[a, b]) => self.remembered(head, a, b, || self.canonical_equal(a, b)),
            (Head::AtMost, &[a, b]) => self.canonical_order(a, b),
            (Head::Sum, [constant, rest @ ..]) => {
                let scaled = |pair: &[Term<'a>]| match pair[0].number() {
                    Some(factor) => (factor, pair[1]),
                    None => (1, self.mul(pair[0], pair[1])),
                };
                let parts: Vec<(i64, Term)> =
                    rest.chunks_exact(2).map(scaled).chain([(1, *constant)]).collect();
                let one_by_one = || {
                    parts
                        .iter()
                        .map(|(c, term)| self.scale(*c, *term))
                        .reduce(|a, b| self.add(a, b))
                };
                self.sum(ty, &parts).or_else(one_by_one)
            }
            (Head::Product, _) => args.iter().copied().reduce(|a, b| self.mul(a, b)),
            (Head::Prim(prim), _) => self.canonical_prim(prim, ty, args),
            (Head::Text, _) => {
                let spread = |part: &Term<'a>| {
                    if part.head() == Head::Text { part.args().to_vec() } else { vec![*part] }
                };
                let parts = args.iter().flat_map(spread).take(LONGEST_TEXT + 1);
                match parts.collect::<Vec<Term>>().as_slice() {
                    [only] if only.ty() == ty => Some(*only),
                    parts if parts.len() > LONGEST_TEXT => Some(self.ill),
                    parts => Some(self.intern(head, Some(ty), parts, None)),
                }
            }
            (Head::Exact, &[n]) => n.number().map(|n| self.integer(n)),
            (Head::Extent, &[n]) => {
                let fits: bool = n.number().is_some_and(|n| (0..=Self::LONGEST_ARRAY).contains(&n));
                (fits || n.head() == Head::Extent).then_some(n)
            }
            (Head::Size, &[value]) => match (value.ty().head(), value.view()) {
                (Head::Sort(Sort::Data(_) | Sort::Tuple), (Head::Make(_), fields)) => self
                    .remembered(head, value, value, || {
                        Some(fields.iter().fold(self.integer(1), |sum, field| {
                            self.add(sum, self.make(head, &[*field]))
                        }))
                    }),
                (Head::Sort(Sort::Data(_) | Sort::Tuple | Sort::Var(_)), _) => None,
                _ => Some(self.integer(0)),
            },
            (Head::Spine, &[value]) => match (value.ty().head(), value.view()) {
                (Head::Sort(Sort::Data(id)), (Head::Make(Label::Nth(n)), fields)) => {
                    let (own, declared) = self.generic_fields(id);
                    Some(match declared.get(n as usize)?.iter().position(|field| *field == own) {
                        Some(next) => self.offset(self.make(head, &[*fields.get(next)?]), 1),
                        None => self.integer(0),
                    })
                }
                _ => None,
            },
            (Head::Select, &[table, index]) => match table.view() {
                (Head::Update, &[rest, written, value]) => Some(match self.equal(written, index) {
                    same if same.truth() == Some(true) => value,
                    same => self.ite(same, value, self.make(head, &[rest, index])),
                }),
                (Head::Filled, &[length, value]) => {
                    let inside: Term =
                        self.and(self.at_most(self.int(0), index), self.below(index, length));
                    Some(self.ite(
                        inside,
                        value,
                        self.make(head, &[self.typed(Head::Blank, table.ty(), &[]), index]),
                    ))
                }
                _ => None,
            },
            (Head::Update, &[table, index, value]) => {
                Some(self.updated(self.forget_write(table, index), index, value))
            }
            (Head::Unpack, &[packed]) => match packed.view() {
                (Head::Pack, &[value]) if value.ty() == ty => Some(value),
                _ => None,
            },
            (Head::Result, &[computation]) if computation.head() == Head::Return => {
                computation.args().first().copied()
            }
            _ => None,
        }
    }

    /// Data that shares its parts would otherwise be taken apart once for each path through it.
    fn remembered(
        &self,
        head: Head,
        a: Term<'a>,
        b: Term<'a>,
        simplify: impl FnOnce() -> Option<Term<'a>>,
    ) -> Option<Term<'a>> {
        if !matches!(a.head(), Head::Make(_)) {
            return simplify();
        }
        let known: Option<Term> = self.simplified.borrow().get(&(head, a, b)).copied();
        known.or_else(|| {
            simplify().inspect(|term| _ = self.simplified.borrow_mut().insert((head, a, b), *term))
        })
    }

    fn updated(&self, table: Term<'a>, index: Term<'a>, value: Term<'a>) -> Term<'a> {
        let idle: bool = value.head() == Head::Select && value.args() == [table, index];
        if idle {
            table
        } else {
            self.intern(Head::Update, Some(table.ty()), &[table, index, value], None)
        }
    }

    /// A table that agrees with `table` everywhere but perhaps at `index`.
    fn forget_write(&self, table: Term<'a>, index: Term<'a>) -> Term<'a> {
        let (Head::Update, &[rest, written, value]) = table.view() else { return table };
        if written == index {
            return rest;
        }
        match camlaw_ir::deeper(|| self.forget_write(rest, index)) {
            same if same == rest => table,
            other => self.updated(other, written, value),
        }
    }

    fn canonical_equal(&self, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        let (a, b) =
            if a.ty().is_integer_type() { self.balance(a, b).unwrap_or((a, b)) } else { (a, b) };
        Some(match (a.view(), b.view()) {
            _ if a == b => self.bool(true),
            ((Head::Make(first), these), (Head::Make(second), those)) if first == second => self
                .all(
                    &these
                        .iter()
                        .zip(those)
                        .map(|(a, b)| self.equal(*a, *b))
                        .collect::<Vec<Term>>(),
                ),
            ((Head::Make(_), _), (Head::Make(_), _)) => self.bool(false),
            ((Head::Make(label), []), _) => self.make(Head::Is(label), &[b]),
            (_, (Head::Make(label), [])) => self.make(Head::Is(label), &[a]),
            ((Head::Static(..), _), (Head::Static(..), _)) if a.head() != b.head() => {
                self.bool(false)
            }
            ((Head::Number(_), _), (Head::Number(_), _)) => self.bool(false),
            _ if a.as_literal().is_some() && b.as_literal().is_some() => self.bool(false),
            _ => self.intern(Head::Equal, Some(self.base(Sort::BOOL)), &[a.min(b), a.max(b)], None),
        })
    }

    fn canonical_order(&self, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        let wraps: bool = self.wraps(a.ty());
        let (a, b) = if wraps { (a, b) } else { self.balance(a, b)? };
        let is_count =
            |monomial: &(Term, i64)| matches!(monomial.0.head(), Head::Size | Head::Spine);
        Some(match (a.number(), b.number()) {
            (Some(a), Some(b)) => self.bool(a <= b),
            _ if a == b => self.bool(true),
            (Some(Self::MIN_INT), _) | (_, Some(Self::MAX_INT)) if wraps => self.bool(true),
            (Some(0), _) if !wraps && b.polynomial().monomials.iter().all(is_count) => {
                self.bool(true)
            }
            _ => self.intern(Head::AtMost, Some(self.base(Sort::BOOL)), &[a, b], None),
        })
    }

    fn canonical_prim(&self, prim: Prim, ty: Term<'a>, args: &[Term<'a>]) -> Option<Term<'a>> {
        Some(match (prim, args) {
            (Prim::Add, _) => {
                self.sum(ty, &args.iter().map(|arg| (1, *arg)).collect::<Vec<(i64, Term)>>())?
            }
            (Prim::Mul, &[a, b]) => self.product(ty, a, b)?,
            (Prim::Mul, _) => self.make(Head::Product, args),
            (Prim::Sub, &[a, b]) => self.sub(a, b),
            (Prim::Neg, &[a]) => self.scale(-1, a),
            (Prim::IntEq | Prim::StringEq, &[a, b]) => self.equal(a, b),
            (Prim::IntLt, &[a, b]) => self.below(a, b),
            (Prim::IntLe, &[a, b]) => self.at_most(a, b),
            (Prim::Not, &[a]) => self.not(a),
            (Prim::And, &[a, b]) => self.and(a, b),
            (Prim::Or, &[a, b]) => self.or(a, b),
            (Prim::Concat, _) => self.make(Head::Text, args),
            (Prim::ArrayLength, &[array]) => self.make(Head::Extent, &[self.field(array, 0)]),
            (Prim::StringLength, &[text]) if text.head() == Head::Text => {
                let length = |part: Term<'a>| {
                    if part.ty().is(Sort::Char) {
                        self.int(1)
                    } else {
                        self.make(Head::Prim(prim), &[part])
                    }
                };
                text.args().iter().fold(self.int(0), |sum, part| self.add(sum, length(*part)))
            }
            (Prim::ShiftLeft, &[a, by]) => {
                self.scale(self.reduce(ty, 1 << by.number().filter(|by| (0..63).contains(by))?)?, a)
            }
            (Prim::BitAnd | Prim::BitOr | Prim::BitXor, _) => self.bitwise(prim, ty, args),
            _ => {
                let literals: Vec<Literal> =
                    args.iter().map(|arg| arg.as_literal()).collect::<Option<_>>()?;
                // The model computes with 63 bits, so it is asked only where that cannot matter.
                let is_small =
                    |it: &Literal| !matches!(it, Literal::Int(n) if n.unsigned_abs() >= 1 << 61);
                let truncates: bool = matches!(prim, Prim::ShiftRight | Prim::Int64ToInt);
                if self.unbounded && (truncates || !literals.iter().all(is_small)) {
                    return None;
                }
                match evaluate(prim, &literals)? {
                    Constant::Literal(literal) => self.literal(&literal),
                    Constant::Bool(truth) => self.bool(truth),
                }
            }
        })
    }

    /// `land`, `lor` and `lxor` are associative and commutative, and absorb or cancel repeats.
    fn bitwise(&self, prim: Prim, ty: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        let (neutral, join): (i64, fn(i64, i64) -> i64) = match prim {
            Prim::BitAnd => (-1, |a, b| a & b),
            Prim::BitOr => (0, |a, b| a | b),
            _ => (0, |a, b| a ^ b),
        };
        let spread = |arg: &Term<'a>| {
            if arg.head() == Head::Prim(prim) { arg.args().to_vec() } else { vec![*arg] }
        };
        let mut all: Vec<Term> = args.iter().flat_map(spread).collect();
        all.sort();
        let constant: i64 = all.iter().filter_map(|arg| arg.number()).fold(neutral, join);
        let survives = |run: &&[Term]| {
            run[0].number().is_none() && (prim != Prim::BitXor || run.len() % 2 == 1)
        };
        let mut kept: Vec<Term> =
            all.chunk_by(|a, b| a == b).filter(survives).map(|run| run[0]).collect();
        if kept.is_empty() || (prim != Prim::BitXor && constant == !neutral) {
            return self.int(constant);
        }
        kept.extend((constant != neutral).then(|| self.int(constant)));
        match kept.as_slice() {
            [only] => *only,
            _ => self.intern(Head::Prim(prim), Some(ty), &kept, None),
        }
    }
}

impl Term<'_> {
    pub fn as_literal(self) -> Option<Literal> {
        Some(match (self.head(), self.ty().head()) {
            (Head::Number(n), Head::Sort(Sort::Int)) => Literal::Int(n),
            (Head::Number(n), Head::Sort(Sort::Char)) => Literal::Char(n as u8),
            (Head::Number(n), Head::Sort(Sort::Float)) => Literal::Float(n as u64),
            (Head::Number(n), Head::Sort(Sort::Int32)) => Literal::Int32(n as i32),
            (Head::Number(n), Head::Sort(Sort::Int64)) => Literal::Int64(n),
            (Head::Text, _) => Literal::String(
                self.args().iter().map(|c| c.number().map(|c| c as u8)).collect::<Option<_>>()?,
            ),
            _ => return None,
        })
    }
}
