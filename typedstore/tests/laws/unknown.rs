//! What a law's `k` and `m` stand for: code that does random things with the cells that it can reach.

use std::hash::{DefaultHasher, Hash, Hasher};

use camlaw_ir::ExceptionId;
use camlaw_typedstore::model::{Head, Host, Loc, Machine, Outcome, TypeKey, Val};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

// The IR has no tables, so the host also reads an array as one. Other functions go by their letter.
pub const READ_TABLE: u32 = 0;
pub const WRITE_TABLE: u32 = 1;
pub const SELECT: u32 = 2;
pub const UPDATE: u32 = 3;

pub struct Unknown {
    pub seed: u64,
    /// The bindings from before the law's first line, which any code may know.
    pub old: usize,
}

/// Hashes all of a value but the positions of its cells, which code cannot see, and gathers those.
fn inspect(value: &Val, hasher: &mut DefaultHasher, cells: &mut Vec<Loc>) {
    match value {
        Val::Ref(loc) => cells.push(*loc),
        Val::Block(block) => block.fields().iter().for_each(|field| inspect(field, hasher, cells)),
        _ => format!("{value:?}").hash(hasher),
    }
}

impl Unknown {
    fn improvise(&self, machine: &mut Machine, id: u32, arg: Val) -> Outcome {
        let store = &mut machine.state.store;
        let mut hasher = DefaultHasher::new();
        (self.seed, id).hash(&mut hasher);
        let old = (0..self.old as u32).map(Loc);
        let mut cells: Vec<Loc> =
            old.filter(|loc| store.cell(*loc, TypeKey::ANY).is_some()).collect();
        inspect(&arg, &mut hasher, &mut cells);
        let rng = &mut Pcg64::seed_from_u64(hasher.finish());
        let mut results = vec![arg];
        for _ in 0..rng.random_range(0..5) {
            let (cell, n) = (cells[rng.random_range(0..cells.len())], rng.random_range(10..100));
            let Some(contents) = store.cell_mut(cell, TypeKey::ANY) else {
                return Outcome::BadAccess;
            };
            match rng.random_range(0..9) {
                0..3 => {
                    machine.state.output.extend(format!("{contents:?} ").bytes());
                    results.push(contents.clone());
                }
                3..6 => *contents = Val::Int(n),
                6 | 7 => {
                    let fresh = store.new_cell(TypeKey::ANY, Val::Int(n));
                    cells.push(fresh);
                    results.push(Val::Ref(fresh));
                }
                _ => {
                    return Outcome::Raised(Val::exception(
                        ExceptionId::FAILURE,
                        [Val::string(n.to_string())],
                    ));
                }
            }
        }
        Outcome::Returned(Val::block(Head::Tuple, results))
    }
}

impl Host for Unknown {
    fn call(&mut self, machine: &mut Machine, id: u32, _: &[Val], arg: Val) -> Outcome {
        let store = &mut machine.state.store;
        Outcome::Returned(match (id, arg.fields()) {
            (READ_TABLE, [array]) => Val::block(Head::Tuple, store.array(array).unwrap().to_vec()),
            (WRITE_TABLE, [array, table]) => {
                store.array_mut(array).unwrap().clone_from_slice(table.fields());
                Val::UNIT
            }
            (SELECT, [table, Val::Int(index)]) => table.fields()[*index as usize].clone(),
            (UPDATE, [table, Val::Int(index), element]) => {
                let mut elements = table.fields().to_vec();
                elements[*index as usize] = element.clone();
                Val::block(Head::Tuple, elements)
            }
            _ => return self.improvise(machine, id, arg),
        })
    }
}
