//! Random pairs of well-typed expressions, many of them equal and many one slip away from it.
//!
//! In a template, `$` and a letter stand for an expression. The same letter stands for the same one.
//! Each variable has one type wherever it is bound, so templates shadow and capture freely.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg32;

use crate::templates::{DEFINITIONS, PARAMETERS, REWRITES, SLIPS, Sort, productions};

pub struct Pair {
    pub assumption: Option<String>,
    pub sides: [String; 2],
    pub relation: &'static str,
    pub unbounded: bool,
}

impl Pair {
    /// A file whose only goal is `goal`.
    pub fn source(&self) -> String {
        let [left, right] = &self.sides;
        let prefix =
            self.assumption.iter().map(|c| format!("assume ({c});\n  ")).collect::<String>();
        let body = format!("{prefix}({left})\n  {} ({right})", self.relation);
        let words: Vec<&str> = tokens(&body).collect();
        let used = |(name, _): &&(&str, &str)| words.contains(name);
        let params: String =
            PARAMETERS.iter().filter(used).map(|(_, text)| format!("{text} ")).collect();
        let definitions: String =
            DEFINITIONS.iter().filter(used).map(|(_, text)| format!("{text}\n")).collect();
        let attribute = if self.unbounded { " [@@unbounded]" } else { "" };
        format!("{definitions}[@@@prove\nlet goal {params}() =\n  {body}{attribute}]\n")
    }

    /// The same pair with one token of the right side changed.
    pub fn mutant(&self, rng: &mut Pcg32) -> Pair {
        let sides = [self.sides[0].clone(), slip(&self.sides[1], rng)];
        Pair { assumption: self.assumption.clone(), sides, ..*self }
    }
}

pub fn pair(rng: &mut Pcg32) -> Pair {
    let mut sides = match rng.random_range(0..10) {
        0 => {
            let sort = *Sort::ALL.choose(rng).unwrap();
            let templates = [(); 2].map(|()| *productions(sort).1.choose(rng).unwrap());
            in_context(sort, templates, rng)
        }
        _ => {
            let (sort, left, right) = *REWRITES.choose(rng).unwrap();
            in_context(sort, [left, right], rng)
        }
    };
    if rng.random_bool(0.25) {
        sides[1] = slip(&sides[1], rng);
    }
    if rng.random() {
        sides.reverse();
    }
    let assumptions =
        ["x >= 0", "r != s", "0 <= x && x < Array.length a", "x <= y", "0 < y && y < 100"];
    Pair {
        assumption: rng.random_bool(0.25).then(|| assumptions.choose(rng).unwrap().to_string()),
        sides,
        relation: if rng.random_bool(0.6) { "=~=" } else { "===" },
        unbounded: rng.random_bool(0.08),
    }
}

/// A pair from one of the templates that are aimed at a rule.
pub fn aimed(&(left, relation, right): &(&str, &'static str, &str), rng: &mut Pcg32) -> Pair {
    let mut chosen = BTreeMap::new();
    let sides = [left, right].map(|template| fill(template, &mut chosen, 0, rng));
    Pair { assumption: None, sides, relation, unbounded: false }
}

/// Fills both templates alike, then puts them in the same surroundings.
fn in_context(mut sort: Sort, templates: [&str; 2], rng: &mut Pcg32) -> [String; 2] {
    let depth = [0, 0, 1, 1, 2][rng.random_range(0..5)];
    let mut chosen = BTreeMap::new();
    let mut sides = templates.map(|template| fill(template, &mut chosen, depth, rng));
    for _ in 0..[0, 0, 1, 1, 2][rng.random_range(0..5)] {
        let hole = sort.letter();
        let outer = *Sort::ALL.choose(rng).unwrap();
        let around: Vec<&&str> =
            productions(outer).1.iter().filter(|t| t.contains(&format!("${hole}"))).collect();
        let Some(template) = around.choose(rng) else { continue };
        let mut chosen = BTreeMap::new();
        sides = sides.map(|side| {
            chosen.insert(hole, format!("({side})"));
            fill(template, &mut chosen, depth.min(1), rng)
        });
        sort = outer;
    }
    sides
}

fn fill(
    template: &str,
    chosen: &mut BTreeMap<char, String>,
    depth: u32,
    rng: &mut Pcg32,
) -> String {
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let letter = piece.chars().next().unwrap();
        text += chosen.entry(letter).or_insert_with(|| expression(Sort::of(letter), depth, rng));
        text += &piece[1..];
    }
    text
}

fn expression(sort: Sort, depth: u32, rng: &mut Pcg32) -> String {
    let (leaves, compounds) = productions(sort);
    match depth > 0 && rng.random_bool(0.6) {
        true => format!(
            "({})",
            fill(compounds.choose(rng).unwrap(), &mut BTreeMap::new(), depth - 1, rng)
        ),
        false => leaves.choose(rng).unwrap().to_string(),
    }
}

/// Splits into words, operators and single characters, which join up again to the text.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let kind = |c: u8| match c {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' => 1,
        b'<' | b'>' | b'=' | b'!' | b':' | b'-' | b'+' | b'*' | b'&' | b'|' | b'~' => 2,
        _ => 0,
    };
    let words = text.as_bytes().chunk_by(move |a, b| kind(*a) != 0 && kind(*a) == kind(*b));
    // `a.(i)` starts with the word `a`.
    words.flat_map(|word| {
        let word = std::str::from_utf8(word).unwrap();
        word.strip_suffix('.').map_or([word, ""], |stem| [stem, "."])
    })
}

/// Changes one token to another of the same type.
fn slip(text: &str, rng: &mut Pcg32) -> String {
    let mut words: Vec<&str> = tokens(text).collect();
    let family = |word: &str| SLIPS.iter().find(|family| family.contains(&word));
    let places: Vec<usize> = (0..words.len()).filter(|at| family(words[*at]).is_some()).collect();
    if let Some(&at) = places.choose(rng) {
        let others: Vec<&&str> =
            family(words[at]).unwrap().iter().filter(|word| **word != words[at]).collect();
        words[at] = others.choose(rng).unwrap();
    }
    words.concat()
}
