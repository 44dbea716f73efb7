//! Cuts structures into short runs of items. tree-sitter then reuses a little memory for a file of
//! any size, and several threads can share the work, which is half of all the frontend's.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, ScopedJoinHandle};

use rustc_hash::FxHashMap;

use super::memo;
use super::outline::{Outline, Root, ends_extension_name};
use super::token::{Tok, Token};
use super::tree::Tree;

/// A piece ends at the first chance after this many tokens.
const PIECE: usize = 256;
/// Fewer tokens do not repay the start of a thread.
const TOKENS_PER_THREAD: usize = 8192;
const MAX_THREADS: usize = 4;

pub(super) fn pieces(
    tokens: &[Token],
    mut rest: Range<usize>,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let piece: Range<usize> = rest.start..piece_end(tokens, &rest);
        rest.start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}

/// A `let` that follows a complete phrase, outside all brackets, starts an item.
fn piece_end(tokens: &[Token], range: &Range<usize>) -> usize {
    let (mut at, mut complete): (usize, bool) = (range.start, false);
    while at < range.end {
        let Token { kind, partner, .. } = tokens[at];
        let long: bool = at - range.start >= PIECE;
        if kind == Tok::Let && long && complete && !ends_extension_name(&tokens[..at]) {
            return at;
        }
        complete = kind == Tok::SemiSemi
            || kind != Tok::Attribute && tokens[partner as usize].kind.ends_operand();
        at = partner as usize + 1;
    }
    range.end
}

/// The tokens of the items between a `struct` and its `end`.
pub(super) fn struct_body(tokens: &[Token], opener: usize) -> Range<usize> {
    let mut start: usize = opener + 1;
    while tokens[start].kind == Tok::Attribute {
        start = tokens[start].partner as usize + 1;
    }
    start..tokens[opener].partner as usize
}

/// Parses the pieces of an implementation and of its structures in parallel, if that pays.
/// It stops at an error, which the conversion meets again in its turn.
pub(super) fn parse_ahead(tokens: &[Token]) -> FxHashMap<Range<usize>, Tree> {
    let wanted: usize = (tokens.len() / TOKENS_PER_THREAD).min(MAX_THREADS);
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let threads: usize = if wanted > 1 { wanted.min(cores()) } else { 1 };
    if threads == 1 {
        return FxHashMap::default();
    }
    let structs = (0..tokens.len()).filter(|at| tokens[*at].kind == Tok::Struct);
    let bodies = std::iter::once(0..tokens.len()).chain(structs.map(|at| struct_body(tokens, at)));
    let all: Vec<Range<usize>> = bodies.flat_map(|body| pieces(tokens, body)).collect();
    if all.len() == 1 {
        return FxHashMap::default();
    }
    let next: AtomicUsize = AtomicUsize::new(0);
    let work = || {
        let mut parsed: Vec<(Range<usize>, Tree)> = Vec::new();
        while let Some(piece) = all.get(next.fetch_add(1, Ordering::Relaxed)) {
            let outline: Option<Outline> =
                Outline::new(tokens, piece.clone(), Root::Structure).ok();
            match outline.and_then(|outline| memo::parse(&outline, tokens, Root::Structure).ok()) {
                Some(tree) => parsed.push((piece.clone(), tree)),
                None => next.store(all.len(), Ordering::Relaxed),
            }
        }
        parsed
    };
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<ScopedJoinHandle<_>> = (1..threads).filter_map(spawn).collect();
        let helped = helpers.into_iter().flat_map(|helper| helper.join().unwrap_or_default());
        work().into_iter().chain(helped).collect()
    })
}
