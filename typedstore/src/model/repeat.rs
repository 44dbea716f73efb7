//! Sees that a state repeats, which is the only ground for saying that a run loops.
//!
//! This is Brent's method: keep one snapshot, compare later states with it, and replace it each time
//! the run doubles in length. A snapshot holds only the top frame, and counts only while that frame
//! has not returned, since nothing below it is read until then. States are compared up to the names
//! of the cells that the run made, and without those that it can no longer reach.

use rustc_hash::FxHashMap;

use super::call::Frame;
use super::value::{PairsSeen, same_surface};
use super::{Contents, Loc, Outcome, State, Store, Val};

/// Most runs end before this step, and pay nothing.
const FIRST_LOOK: u64 = 48;
/// The values that may be copied or compared for each step of the run.
const WORK_PER_STEP: u64 = 8;

#[derive(Default)]
pub(super) struct Watch {
    snapshot: Option<Snapshot>,
    /// The step at which the snapshot is replaced.
    expiry: u64,
    /// The bindings older than the run. The host may know them by their positions.
    pinned: usize,
    work: u64,
}

struct Snapshot {
    pc: usize,
    depth: usize,
    /// When the call that waits for this frame was made.
    made: Option<u64>,
    slots: Vec<Val>,
    store: Store,
    globals: std::rc::Rc<Vec<Option<Val>>>,
    printed: (usize, usize),
}

impl Watch {
    pub fn start(&mut self, pinned: usize) {
        *self = Watch { pinned, ..Watch::default() };
    }

    pub fn forget(&mut self) {
        self.snapshot = None;
    }

    /// Looks at the state at a call or a turn of a loop. Gives the step at which to look again.
    pub fn look(
        &mut self,
        step: u64,
        pc: usize,
        frames: &[Frame],
        slots: &[Val],
        state: &State,
    ) -> Result<u64, Outcome> {
        if step < FIRST_LOOK {
            return Ok(FIRST_LOOK);
        }
        let made_at = |depth: usize| Some(frames.get(depth.checked_sub(1)?)?.made);
        self.snapshot.take_if(|old| made_at(old.depth) != old.made);
        if self.work > step.saturating_mul(WORK_PER_STEP) {
            return Ok(step + 1);
        }
        if let Some(old) = &self.snapshot
            && (old.pc, old.depth) == (pc, frames.len())
            && old.is_like(slots, state, self.pinned, &mut self.work)
        {
            return Err(Outcome::Loops {
                output_period: state.output.len().saturating_sub(old.printed.0),
                error_period: state.errors.len().saturating_sub(old.printed.1),
            });
        }
        if step >= self.expiry {
            (self.snapshot, self.expiry) = (None, step.saturating_mul(2));
        }
        if self.snapshot.is_none() {
            self.work += (WORK_PER_STEP as usize + slots.len() + state.store.bindings.len()) as u64;
            self.snapshot = Some(Snapshot {
                pc,
                depth: frames.len(),
                made: made_at(frames.len()),
                slots: slots.to_vec(),
                store: state.store.clone(),
                globals: state.globals.clone(),
                printed: (state.output.len(), state.errors.len()),
            });
        }
        Ok(step + 1)
    }
}

impl Snapshot {
    fn is_like(&self, slots: &[Val], state: &State, pinned: usize, work: &mut u64) -> bool {
        let surfaces_agree: bool = self.slots.len() == slots.len()
            && self.slots.iter().zip(slots).all(|(old, new)| same_surface(old, new));
        if !surfaces_agree || !std::rc::Rc::ptr_eq(&self.globals, &state.globals) {
            return false;
        }
        let mut renaming: Renaming = Renaming {
            stores: (&self.store, &state.store),
            pinned,
            forward: FxHashMap::default(),
            backward: FxHashMap::default(),
            seen: PairsSeen::default(),
            pending: self.slots.iter().zip(slots).collect(),
            work,
        };
        renaming.settle()
            && self.globals.iter().flatten().all(|global| renaming.relates(global, global))
            && (0..pinned as u32).all(|index| renaming.pair(Loc(index), Loc(index)))
            && renaming.settle()
    }
}

/// A one-to-one map, being built, from the locations of one store to those of another.
struct Renaming<'a> {
    stores: (&'a Store, &'a Store),
    pinned: usize,
    forward: FxHashMap<Loc, Loc>,
    backward: FxHashMap<Loc, Loc>,
    seen: PairsSeen,
    pending: std::collections::VecDeque<(&'a Val, &'a Val)>,
    work: &'a mut u64,
}

impl<'a> Renaming<'a> {
    /// Whether the pending pairs, and all that they reach, agree.
    fn settle(&mut self) -> bool {
        while let Some((old, new)) = self.pending.pop_front() {
            if !self.relates(old, new) {
                return false;
            }
        }
        true
    }

    fn relates(&mut self, old: &'a Val, new: &'a Val) -> bool {
        *self.work += 1;
        if !same_surface(old, new) {
            return false;
        }
        match (old, new) {
            (Val::Block(a), Val::Block(b)) if self.seen.is_new(a, b) => {
                self.pending.extend(a.fields.iter().zip(&b.fields));
                true
            }
            _ => old.loc().zip(new.loc()).is_none_or(|(old, new)| self.pair(old, new)),
        }
    }

    fn pair(&mut self, old: Loc, new: Loc) -> bool {
        if old != new && old.index().min(new.index()) < self.pinned {
            return false;
        }
        match (self.forward.insert(old, new), self.backward.insert(new, old)) {
            (None, None) => {}
            known => return known == (Some(new), Some(old)),
        }
        let (before, after): (&'a Store, &'a Store) = self.stores;
        let (a, b) = match (before.bindings.get(old.index()), after.bindings.get(new.index())) {
            (Some(a), Some(b)) if a.ty == b.ty => (&a.contents, &b.contents),
            _ => return false,
        };
        *self.work += a.weight() as u64;
        self.pending.extend(a.values().iter().zip(b.values()));
        match (a, b) {
            (Contents::Bytes(a), Contents::Bytes(b)) => a == b,
            _ => a.values().len() == b.values().len(),
        }
    }
}
