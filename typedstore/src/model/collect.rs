//! Frees the bindings that a long run can no longer reach. OCaml code cannot see positions in the
//! store, so reusing them changes nothing that it prints.

use super::{Contents, Loc, State, Store, Val};

const STEPS_BETWEEN_LOOKS: u64 = 256;
/// The least weight allocated between two collections.
const LEAST_GROWTH: usize = 1 << 14;
/// A few dead cells can hold a lot of immutable data, which only the steps taken give away.
const STEPS_PER_WEIGHT: u64 = 8;

#[derive(Default)]
pub(super) struct Collector {
    /// The number of the last collection.
    epoch: u32,
    /// What the last collection cost: the next waits until as much has been allocated.
    cost: usize,
    /// The steps taken since then, as a weight.
    pressure: usize,
    last_look: u64,
}

impl Collector {
    /// Collects if it is time to. The stack is in use below `top`. Gives the step of the next look.
    pub fn look(&mut self, step: u64, stack: &mut [Val], top: usize, state: &mut State) -> u64 {
        // Each top-level definition counts its steps from zero.
        let taken: u64 = step.checked_sub(self.last_look).unwrap_or(step);
        self.last_look = step;
        self.pressure += (taken / STEPS_PER_WEIGHT) as usize;
        let pressure: usize = self.pressure + state.store.allocated;
        if state.store.allocated > 0 && pressure > self.cost.max(LEAST_GROWTH) {
            self.pressure = 0;
            stack[top..].fill(Val::UNIT);
            self.epoch = self.epoch.wrapping_add(1).max(1);
            self.cost = stack.len() + state.globals.len() + state.store.bindings.len() / 4;
            let roots = stack[..top].iter().chain(state.globals.iter().flatten());
            let reached: Vec<bool> = self.mark(roots.collect(), &state.store);
            sweep(&mut state.store, &reached);
        }
        step + STEPS_BETWEEN_LOOKS
    }

    fn mark<'a>(&mut self, mut pending: Vec<&'a Val>, store: &'a Store) -> Vec<bool> {
        let mut reached: Vec<bool> = vec![false; store.bindings.len()];
        while let Some(value) = pending.pop() {
            self.cost += 1;
            if let Val::Block(block) = value {
                if block.mark.replace(self.epoch) != self.epoch {
                    pending.extend(&block.fields);
                }
            } else if let Some(flag) = value.loc().and_then(|loc| reached.get_mut(loc.index()))
                && !std::mem::replace(flag, true)
            {
                pending.extend(store.contents(value).map_or(&[][..], Contents::values));
            }
        }
        reached
    }
}

fn sweep(store: &mut Store, reached: &[bool]) {
    store.bindings.truncate(reached.iter().rposition(|flag| *flag).map_or(0, |last| last + 1));
    store.free.clear();
    store.allocated = 0;
    for (index, (binding, reached)) in store.bindings.iter_mut().zip(reached).enumerate().rev() {
        if !reached {
            binding.contents = Contents::Cell(Val::UNIT);
            store.free.push(Loc(index as u32));
        }
    }
}
