//! OCaml's polymorphic comparisons, and `==`.

use std::cmp::Ordering;
use std::rc::Rc;

use camlaw_ir::{Effect, ExceptionId, Program, Shape};

use super::call::Position;
use super::op::Slot;
use super::value::same_surface;
use super::{Block, Contents, Head, Loc, Machine, Outcome, Stop, Store, Val};

const PHYSICAL_EQUALITY: &str = "`==` on immutable boxed values";
const FUNCTION_IDENTITY: &str = "whether two functions are physically equal";
const EXCEPTION_ORDER: &str = "the order of two exceptions";
const SOURCE_POSITION: &str = "the source position inside an exception";

/// Two ints that a run compared. A search can steer its inputs by how far apart they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// Tells the places in the code apart, within one machine.
    pub site: u32,
    pub left: i64,
    pub right: i64,
}

#[inline(always)]
pub(super) fn record(log: &mut Option<Vec<Comparison>>, site: usize, (left, right): (i64, i64)) {
    const MOST_RECORDED: usize = 256;
    if let Some(log) = log
        && log.len() < MOST_RECORDED
    {
        log.push(Comparison { site: site as u32, left, right });
    }
}

/// The result of a comparison, from the order of its operands. `None` is the order of `nan`.
#[inline]
pub(super) fn answer(effect: Effect, order: Option<Ordering>) -> Val {
    Val::bool(match effect {
        Effect::Compare => return Val::Int(order.map_or(0, |order| order as i64)),
        Effect::NotEqual => order.is_none_or(Ordering::is_ne),
        Effect::Less => order.is_some_and(Ordering::is_lt),
        Effect::LessEqual => order.is_some_and(Ordering::is_le),
        Effect::Greater => order.is_some_and(Ordering::is_gt),
        Effect::GreaterEqual => order.is_some_and(Ordering::is_ge),
        _ => order.is_some_and(Ordering::is_eq),
    })
}

impl Machine<'_> {
    /// Compares the values in two slots.
    #[inline(never)]
    pub(super) fn compare(
        &mut self,
        effect: Effect,
        at: Position,
        a: Slot,
        b: Slot,
    ) -> Result<Val, Outcome> {
        let (a, b): (&Val, &Val) =
            (&self.stack[at.base + a as usize], &self.stack[at.base + b as usize]);
        if effect == Effect::Same {
            let (same, specified): (bool, bool) = physically_equal(self.code.program, a, b);
            if !specified {
                self.note_unspecified(PHYSICAL_EQUALITY);
            }
            return Ok(Val::bool(same));
        }
        let mut walk: Walk = Walk {
            log: &mut self.comparisons,
            site: at.pc,
            store: &self.state.store,
            effect,
            pending: Vec::new(),
            steps: self.steps,
            budget: self.budget,
            unspecified: None,
            lap: Lap::default(),
        };
        let order: Result<Option<Ordering>, Outcome> = walk.order(a, b);
        let Walk { steps, unspecified, .. } = walk;
        self.steps = steps;
        self.state.unspecified = self.state.unspecified.or(unspecified);
        Ok(answer(effect, order?))
    }
}

/// The answer to `a == b`, and whether OCaml promises it.
fn physically_equal(program: &Program, a: &Val, b: &Val) -> (bool, bool) {
    match (a, b) {
        (Val::Block(x), Val::Block(y)) if x.head.is_function() => (Rc::ptr_eq(x, y), false),
        _ if !same_surface(a, b) => (false, true),
        (Val::Block(x), Val::Block(y)) => match identity(program, x).zip(identity(program, y)) {
            Some((x, y)) => (x == y, true),
            None if x.fields.is_empty() && !has_position(x.head) => (true, true),
            None => (Rc::ptr_eq(x, y), false),
        },
        (Val::String(x), Val::String(y)) => (Rc::ptr_eq(x, y), false),
        // The model does not box numbers, so it has no sharing to go by.
        (Val::Float(_) | Val::Int32(_) | Val::Int64(_), _) => (true, false),
        _ => (a.loc() == b.loc(), true),
    }
}

/// The cell of the first mutable field of a record, inline or not: no other record has that cell.
fn identity(program: &Program, block: &Block) -> Option<Loc> {
    let record: &Block = inline_record(program, block).unwrap_or(block);
    record.fields.iter().find(|field| matches!(field, Val::Field(_)))?.loc()
}

/// The record of `C of { ... }`, which OCaml lays out in the block of `C` itself.
pub(super) fn inline_record<'a>(program: &Program, block: &'a Block) -> Option<&'a Block> {
    let [Val::Block(inner)] = block.fields() else { return None };
    let Head::Data(id, _) = inner.head else { return None };
    matches!(program.data.get(id.index())?.shape, Shape::InlineRecord(_)).then_some(inner)
}

/// Whether OCaml puts a source position in this exception. The IR leaves it out.
pub(super) fn has_position(head: Head) -> bool {
    matches!(head, Head::Exception(ExceptionId::MATCH_FAILURE | ExceptionId::ASSERT_FAILURE, _))
}

/// One structural comparison, under way.
struct Walk<'a> {
    log: &'a mut Option<Vec<Comparison>>,
    site: usize,
    store: &'a Store,
    effect: Effect,
    /// The fields still to be compared. No entry is empty.
    pending: Vec<(&'a [Val], &'a [Val])>,
    steps: u64,
    budget: u64,
    unspecified: Option<&'static str>,
    lap: Lap,
}

/// Brent's method again: a pair of cells that comes back before it is finished is on a cycle.
#[derive(Default)]
struct Lap {
    /// The pair, and the length of `pending` when it was met.
    start: Option<(Loc, Loc, usize)>,
    length: u64,
    limit: u64,
}

impl<'a> Walk<'a> {
    fn order(&mut self, mut a: &'a Val, mut b: &'a Val) -> Result<Option<Ordering>, Outcome> {
        loop {
            let order: Option<Ordering> = self.surface(a, b)?;
            if order != Some(Ordering::Equal) {
                return Ok(order);
            }
            let Some(([x, left @ ..], [y, right @ ..])) = self.pending.pop() else {
                return Ok(order);
            };
            let depth: usize = self.pending.len();
            self.lap.start.take_if(|(_, _, start)| depth < *start);
            self.postpone(left, right);
            (a, b) = (x, y);
            self.steps += 1;
            if self.steps > self.budget {
                return Err(Stop::OutOfBudget.into());
            }
        }
    }

    /// Leaves rows of fields to be compared, if they are as long as each other.
    fn postpone(&mut self, left: &'a [Val], right: &'a [Val]) -> Ordering {
        if !left.is_empty() && left.len() == right.len() {
            self.pending.push((left, right));
        }
        left.len().cmp(&right.len())
    }

    /// `compare` orders `nan` and takes physically equal values as equal; the others do neither.
    fn is_total(&self) -> bool {
        self.effect == Effect::Compare
    }

    fn surface(&mut self, a: &'a Val, b: &'a Val) -> Result<Option<Ordering>, Outcome> {
        Ok(Some(match (a, b) {
            (Val::Int(x), Val::Int(y)) => {
                record(self.log, self.site, (*x, *y));
                x.cmp(y)
            }
            (Val::Int64(x), Val::Int64(y)) => x.cmp(y),
            (Val::Char(x), Val::Char(y)) => x.cmp(y),
            (Val::Int32(x), Val::Int32(y)) | (Val::Tag(x), Val::Tag(y)) => x.cmp(y),
            (Val::Constant(_, x), Val::Constant(_, y)) => x.cmp(y),
            (Val::Float(x), Val::Float(y)) => match x.partial_cmp(y) {
                None if self.is_total() => y.is_nan().cmp(&x.is_nan()),
                order => return Ok(order),
            },
            (Val::String(x), Val::String(y)) => self.text(x, y),
            (Val::Constant(..) | Val::Tag(_), Val::Block(_)) => Ordering::Less,
            (Val::Block(_), Val::Constant(..) | Val::Tag(_)) => Ordering::Greater,
            (Val::Block(x), Val::Block(y)) => self.blocks(x, y)?,
            (Val::Array(_, x), Val::Array(_, y)) if x != y || *x == 0 => x.cmp(y),
            _ => match a.loc().zip(b.loc()) {
                Some((x, y)) => self.bindings(x, y)?,
                None => return Err(Stop::IllTyped.into()),
            },
        }))
    }

    fn text(&mut self, a: &[u8], b: &[u8]) -> Ordering {
        self.steps += a.len().min(b.len()) as u64 / 64;
        a.cmp(b)
    }

    fn blocks(&mut self, a: &'a Rc<Block>, b: &'a Rc<Block>) -> Result<Ordering, Outcome> {
        if self.is_total() && a.head.is_function() {
            self.unspecified = Some(FUNCTION_IDENTITY);
        }
        if self.is_total() && Rc::ptr_eq(a, b) && !has_position(a.head) {
            return Ok(Ordering::Equal);
        }
        let heads: Ordering = match (a.head, b.head) {
            (Head::Tuple, Head::Tuple) => Ordering::Equal,
            (Head::Data(_, x), Head::Data(_, y)) => x.cmp(&y),
            (Head::Tag(x), Head::Tag(y)) => x.cmp(&y),
            (Head::Exception(x, x_token), Head::Exception(y, y_token)) => {
                let is_equality: bool = matches!(self.effect, Effect::Equal | Effect::NotEqual);
                if a.head == b.head && has_position(a.head) {
                    self.unspecified = Some(SOURCE_POSITION);
                } else if a.head != b.head && !is_equality {
                    self.unspecified = Some(EXCEPTION_ORDER);
                }
                let rank = |block: &Block| (block.fields.is_empty(), block.fields.len());
                (rank(a), x_token, x).cmp(&(rank(b), y_token, y))
            }
            (x, y) if x.is_function() && y.is_function() => {
                let message: Val = Val::string("compare: functional value");
                return Err(Outcome::Raised(Val::exception(
                    ExceptionId::INVALID_ARGUMENT,
                    [message],
                )));
            }
            _ => return Err(Stop::IllTyped.into()),
        };
        Ok(heads.then_with(|| self.postpone(&a.fields, &b.fields)))
    }

    fn bindings(&mut self, a: Loc, b: Loc) -> Result<Ordering, Outcome> {
        let store: &'a Store = self.store;
        let contents = |loc: Loc| store.bindings.get(loc.index()).map(|binding| &binding.contents);
        match contents(a).zip(contents(b)) {
            None => Err(Outcome::BadAccess),
            Some(_) if self.is_total() && a == b => Ok(Ordering::Equal),
            Some((Contents::Bytes(x), Contents::Bytes(y))) => Ok(self.text(x, y)),
            Some((x, y)) => {
                self.go_round(a, b)?;
                Ok(self.postpone(x.values(), y.values()))
            }
        }
    }

    /// On a cycle OCaml runs for ever, or runs out of memory if each lap leaves fields to compare.
    fn go_round(&mut self, a: Loc, b: Loc) -> Result<(), Outcome> {
        let depth: usize = self.pending.len();
        match self.lap.start {
            Some(start) if start == (a, b, depth) => {
                return Err(Outcome::Loops { output_period: 0, error_period: 0 });
            }
            Some((x, y, _)) if (x, y) == (a, b) => return Err(Stop::OutOfMemory.into()),
            Some(_) if self.lap.length < self.lap.limit => {}
            Some(_) => self.lap = Lap { start: None, length: 0, limit: 2 * self.lap.limit + 1 },
            None => {}
        }
        self.lap.start.get_or_insert((a, b, depth));
        self.lap.length += 1;
        Ok(())
    }
}
