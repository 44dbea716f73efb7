//! Keeps trees for a process that parses the same files again after each edit.
//!
//! A tree depends only on the kinds of its outline's tokens, wherever in a file they stand.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::outline::{Outline, Root};
use super::token::{Tok, Token};
use super::tree::Tree;

/// All is forgotten past this many tokens, which take some tens of megabytes.
const MOST_TOKENS: usize = 1 << 20;

static MEMO: OnceLock<Mutex<Memo>> = OnceLock::new();

#[derive(Default)]
struct Memo {
    /// Each numbers its tokens by their positions in the key.
    trees: FxHashMap<(Root, Vec<Tok>), Arc<Tree>>,
    tokens: usize,
}

/// From now on, this process parses no piece of code that it has parsed before.
pub fn remember_trees() {
    MEMO.get_or_init(Mutex::default);
}

/// As [`Tree::parse`].
pub(super) fn parse(
    outline: &Outline,
    tokens: &[Token],
    root: Root,
) -> Result<Tree, Option<usize>> {
    let Some(memo) = MEMO.get() else { return Tree::parse(outline, tokens, root) };
    let lock = || memo.lock().unwrap_or_else(PoisonError::into_inner);
    let shown: Vec<u32> = outline.tokens();
    let key: (Root, Vec<Tok>) = (root, shown.iter().map(|at| tokens[*at as usize].kind).collect());
    let known: Option<Arc<Tree>> = lock().trees.get(&key).cloned();
    if let Some(tree) = known {
        return Ok(tree.renumbered(|position| shown[position as usize]));
    }
    let tree: Tree = Tree::parse(outline, tokens, root)?;
    let kept: Tree = tree.renumbered(|token| shown.partition_point(|at| *at < token) as u32);
    let mut memo: MutexGuard<Memo> = lock();
    if memo.tokens > MOST_TOKENS {
        *memo = Memo::default();
    }
    memo.tokens += shown.len();
    memo.trees.insert(key, Arc::new(kept));
    Ok(tree)
}
