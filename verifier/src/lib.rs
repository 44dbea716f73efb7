//! Searches for camlaw's proofs and counterexamples.
//!
//! Nothing here is trusted for `proved`: the kernel checks each derivation. [`verify`] takes each
//! goal through tests and proof attempts of growing cost.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

mod attempt;
mod cache;
mod cancel;
pub mod explain;
pub mod figure;
mod naming;
pub mod prove;
pub mod refute;
mod schedule;
mod verdict;

use std::collections::BTreeSet;

use camlaw_ir::{FileId, Program};

pub use cache::{Cache, Digest};
pub use cancel::Cancellation;
use cancel::is_past;
pub use schedule::{Options, Reuse, verify};
pub use verdict::{Counterexample, Decision, Verdict};

/// The files that a file depends on, each after those that it depends on in turn.
fn imports(program: &Program, file: FileId) -> Vec<FileId> {
    let mut ordered: Vec<FileId> = Vec::new();
    let mut seen: BTreeSet<FileId> = BTreeSet::from([file]);
    let mut path: Vec<(FileId, usize)> = vec![(file, 0)];
    while let Some((current, next)) = path.pop() {
        match program[current].imports.get(next) {
            Some(&import) => {
                path.push((current, next + 1));
                path.extend(seen.insert(import).then_some((import, 0)));
            }
            None if current != file => ordered.push(current),
            None => {}
        }
    }
    ordered
}
