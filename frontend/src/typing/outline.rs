//! Cuts a file of the prelude into items and guesses their names, without parsing it.
//!
//! Each item starts at column 0 and its other lines are indented. A name too many only costs the
//! reading of that item.

use std::ops::Range;

use super::env::{Key, Space};

pub struct Outline<'a> {
    pub range: Range<usize>,
    /// `type[@sealed]`
    pub sealed: bool,
    pub names: Vec<Key<'a>>,
}

pub fn outline(text: &str) -> Vec<Outline<'_>> {
    let mut starts: Vec<usize> = Vec::new();
    let mut offset: usize = 0;
    for line in text.split_inclusive('\n') {
        let continues: bool = line.starts_with([' ', '\n', '\r', '}']) || line.starts_with("end");
        if !continues {
            starts.push(offset);
        }
        offset += line.len();
    }
    starts.push(text.len());
    let items = starts.windows(2).map(|ends| {
        let item: &str = &text[ends[0]..ends[1]];
        Outline {
            range: ends[0]..ends[1],
            sealed: item.starts_with("type[@sealed]"),
            names: names(item),
        }
    });
    items.filter(|item| !item.names.is_empty()).collect()
}

fn names(item: &str) -> Vec<Key<'_>> {
    let (keyword, rest): (&str, &str) = word(item);
    let rest: &str = match rest.strip_prefix("[@") {
        Some(attribute) => attribute.split_once(']').map_or("", |(_, rest)| rest).trim_start(),
        None => rest,
    };
    match (keyword, word(rest)) {
        ("let", ("rec", rest)) => {
            let others = item.lines().filter_map(|line| line.trim_start().strip_prefix("and "));
            [rest].into_iter().chain(others).map(|at| (Space::Value, value_name(at))).collect()
        }
        ("let" | "external", _) => vec![(Space::Value, value_name(rest))],
        ("module", ("type", rest)) => vec![(Space::ModuleType, word(rest).0)],
        ("module", (name, _)) => vec![(Space::Module, name)],
        ("exception", (name, _)) => vec![(Space::Constructor, name)],
        ("type", _) => type_names(rest),
        _ => Vec::new(),
    }
}

fn in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '\'')
}

/// The word that `text` starts with, and what follows the spaces after it.
fn word(text: &str) -> (&str, &str) {
    let (word, rest): (&str, &str) =
        text.split_at(text.find(|c| !in_word(c)).unwrap_or(text.len()));
    (word, rest.trim_start())
}

fn value_name(text: &str) -> &str {
    match text.strip_prefix('(').and_then(|operator| operator.split_once(')')) {
        Some((operator, _)) => operator.trim(),
        None => word(text).0,
    }
}

fn type_names(mut text: &str) -> Vec<Key<'_>> {
    let mut names: Vec<Key> = Vec::new();
    let mut awaits_name: bool = true;
    while let Some(start) = text.find(in_word) {
        let (name, rest): (&str, &str) = word(&text[start..]);
        text = rest;
        if name == "and" {
            awaits_name = true;
        } else if name.starts_with('\'') || matches!(name, "nonrec" | "_") {
            continue;
        } else if std::mem::take(&mut awaits_name) {
            names.push((Space::Type, name));
        } else if name.starts_with(char::is_uppercase) && !rest.starts_with('.') {
            names.push((Space::Constructor, name));
        } else if rest.starts_with(':') {
            names.push((Space::Field, name));
        }
    }
    names
}
