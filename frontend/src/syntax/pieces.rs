//! Cuts structures into short runs of items. tree-sitter then reuses a little memory for a file of
//! any size, and several threads can share the work, which is half of all the frontend's.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use camlaw_ir::in_parallel;
use rustc_hash::FxHashMap;

use super::memo;
use super::outline::{Outline, Root, ends_extension_name};
use super::token::{Tok, Token};
use super::tree::Tree;

/// A piece ends at the first chance after this many tokens.
const PIECE: usize = 256;
/// Fewer tokens do not repay the start of a thread.
const TOKENS_PER_THREAD: usize = 2048;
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

/// A `let` or a `module` that follows a complete phrase, outside all brackets, starts an item.
fn piece_end(tokens: &[Token], range: &Range<usize>) -> usize {
    let (mut at, mut complete): (usize, bool) = (range.start, false);
    while at < range.end {
        let Token { kind, partner, .. } = tokens[at];
        let long: bool = at - range.start >= PIECE;
        if matches!(kind, Tok::Let | Tok::Module)
            && long
            && complete
            && !ends_extension_name(&tokens[..at])
        {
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

/// How many threads are to share this many tokens.
pub(super) fn threads_for(tokens: usize) -> usize {
    match (tokens / TOKENS_PER_THREAD).min(MAX_THREADS) {
        0 | 1 => 1,
        wanted => wanted.min(thread::available_parallelism().map_or(1, NonZero::get)),
    }
}

/// What `read` gives for each piece, in order. None is begun that lies after one that failed.
pub(super) fn read_in_parallel<T: Send, E: Send>(
    threads: usize,
    pieces: Vec<Range<usize>>,
    read: impl Fn(Range<usize>) -> Result<T, E> + Sync,
) -> impl Iterator<Item = Result<T, E>> {
    let first_failure: AtomicUsize = AtomicUsize::new(usize::MAX);
    let attempt = |piece: Range<usize>| {
        let start: usize = piece.start;
        let note = |_: &E| _ = first_failure.fetch_min(start, Ordering::Relaxed);
        (start < first_failure.load(Ordering::Relaxed)).then(|| read(piece).inspect_err(note))
    };
    in_parallel(threads, pieces, attempt).into_iter().flatten()
}

/// Parses the pieces of an implementation and of its structures.
/// It stops at an error, which the conversion meets again in its turn.
pub(super) fn parse_ahead(threads: usize, tokens: &[Token]) -> FxHashMap<Range<usize>, Tree> {
    let structs = (0..tokens.len()).filter(|at| tokens[*at].kind == Tok::Struct);
    let bodies = std::iter::once(0..tokens.len()).chain(structs.map(|at| struct_body(tokens, at)));
    let all: Vec<Range<usize>> = bodies.flat_map(|body| pieces(tokens, body)).collect();
    if all.len() == 1 {
        return FxHashMap::default();
    }
    let parse = |piece: Range<usize>| -> Result<(Range<usize>, Tree), ()> {
        let outline: Outline =
            Outline::new(tokens, piece.clone(), Root::Structure).map_err(drop)?;
        Ok((piece, memo::parse(&outline, tokens, Root::Structure).map_err(drop)?))
    };
    read_in_parallel(threads, all, parse).flatten().collect()
}
