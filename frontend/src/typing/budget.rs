//! Bounds the work that the size of the source does not: types and modules can double at each line.

use camlaw_ir::Span;

use super::Checker;
use super::error::{Checked, Problem};

/// How many nodes of types one item may make: some to start with, and more for each of its bytes.
const BASE_NODES: usize = 500_000;
const NODES_PER_BYTE: usize = 128;
const MAX_NODES: usize = 30_000_000;

/// Likewise for the modules and members that applications, module types and `include` copy.
const BASE_COPIES: usize = 50_000;
const MAX_COPIES: usize = 4_000_000;

#[derive(Default)]
pub struct Copies {
    made: usize,
    allowed: usize,
}

impl Checker<'_> {
    /// Gives an item, met for the first time, its share.
    pub(super) fn allow_item(&mut self, span: Span) {
        let bytes: usize = span.end.saturating_sub(span.start) as usize;
        self.allow_nodes(NODES_PER_BYTE * bytes);
        self.copies.allowed = MAX_COPIES.min(self.copies.made + BASE_COPIES + bytes);
    }

    pub(super) fn allow_nodes(&mut self, count: usize) {
        self.types.budget = MAX_NODES.min(self.types.count() + BASE_NODES + count);
    }

    pub(super) fn count_copies(&mut self, count: usize, span: Span) -> Checked<()> {
        self.copies.made += count;
        if self.copies.made > self.copies.allowed || self.types.exhausted() {
            return Err(Problem::TooManyApplications.at(span));
        }
        Ok(())
    }
}
