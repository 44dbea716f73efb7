//! The theories and their laws, as `camlaw laws` prints them.

use camlaw_typedstore::laws::{Theory, graphviz, listing, tree};
use thiserror::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LawsView {
    /// The hierarchy, then each law's statement.
    Laws,
    Tree,
    Graphviz,
}

#[derive(Clone, Debug, Error)]
#[error("there is no theory `{0}`; the theories are {all}", all = names())]
pub struct UnknownTheory(String);

fn names() -> String {
    Theory::ALL.iter().map(|theory| theory.name()).collect::<Vec<&str>>().join(", ")
}

/// Shows one theory with those that it extends, or all of them.
pub fn laws(theory: Option<&str>, view: LawsView) -> Result<String, UnknownTheory> {
    let mut shown: Vec<Theory> = Theory::ALL.to_vec();
    if let Some(name) = theory {
        let top: Theory = Theory::named(name).ok_or_else(|| UnknownTheory(name.to_owned()))?;
        shown.retain(|other| top.includes(*other));
    }
    Ok(match view {
        LawsView::Laws => format!("{}\n{}", tree(&shown), listing(&shown)),
        LawsView::Tree => tree(&shown),
        LawsView::Graphviz => graphviz(&shown),
    })
}
