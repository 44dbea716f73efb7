//! Printed names: the user's, with a number where two in one scope would be alike.

use rustc_hash::{FxHashMap, FxHashSet};

/// A set of distinct names. The latest ones can be released.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    /// For each stem, the number to try first.
    next: FxHashMap<String, u32>,
    history: Vec<Claim>,
}

struct Claim {
    name: String,
    stem: String,
    first_tried: u32,
}

impl Names {
    pub fn claim(&mut self, stem: &str) -> String {
        let first_tried: u32 = self.next.get(stem).copied().unwrap_or(0);
        let mut number: u32 = first_tried;
        let name: String = loop {
            let name: String = match number {
                0 => stem.to_owned(),
                _ if stem.ends_with(|last: char| last.is_ascii_digit()) => {
                    format!("{stem}_{number}")
                }
                _ => format!("{stem}{number}"),
            };
            number += 1;
            if self.taken.insert(name.clone()) {
                break name;
            }
        };
        self.next.insert(stem.to_owned(), number);
        self.history.push(Claim { name: name.clone(), stem: stem.to_owned(), first_tried });
        name
    }

    /// Keeps `name` from being claimed.
    pub fn reserve(&mut self, name: &str) {
        if !self.taken.contains(name) {
            self.taken.insert(name.to_owned());
        }
    }

    pub fn mark(&self) -> usize {
        self.history.len()
    }

    pub fn release(&mut self, mark: usize) {
        for claim in self.history.drain(mark..).rev() {
            self.taken.remove(&claim.name);
            self.next.insert(claim.stem, claim.first_tried);
        }
    }
}

/// The names, made distinct in order.
pub(super) fn distinct(stems: impl Iterator<Item = String>) -> Vec<String> {
    let mut names: Names = Names::default();
    stems.map(|stem| if stem == "_" { stem } else { names.claim(&stem) }).collect()
}

/// Puts an operator in parentheses: `M.+!` becomes `M.( +! )`.
pub(super) fn identifier(qualified: &str) -> String {
    let mut last: &str = qualified;
    while last.starts_with(|first: char| first.is_ascii_uppercase())
        && let Some((_, rest)) = last.split_once('.')
    {
        last = rest;
    }
    if last.chars().all(|it| it.is_alphanumeric() || it == '_' || it == '\'') {
        return qualified.to_owned();
    }
    format!("{}( {last} )", &qualified[..qualified.len() - last.len()])
}
