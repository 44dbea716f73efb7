//! Colours OCaml and the IR, by their tokens alone.

use super::markup::Markup;

const KEYWORDS: &str = "as assert assume begin def do done downto else end exception for fun \
    function functor goal if in include let match module mutable of open rec sig spec struct then \
    to try type val when while with";
const OPERATIONS: &str = "Ret cnew cget cput cchk anew aget aput raise catch ref";
const RELATIONS: [&str; 3] = ["===", "=~=", "<<="];

impl Markup {
    pub fn code(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (class, length): (&str, usize) = token(text);
            let (token, rest): (&str, &str) = text.split_at(length);
            if class.is_empty() {
                self.text(token)
            } else {
                self.leaf("span", class, token)
            }
            text = rest;
        }
    }

    pub fn listing(&mut self, text: &str) {
        self.block("pre", "", |markup| {
            markup.code(text.trim_start_matches(['\r', '\n']).trim_end())
        });
    }
}

/// The class and the length of the first token.
fn token(text: &str) -> (&'static str, usize) {
    let in_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
    let word: &str = text.split(|it| !in_word(it)).next().unwrap_or_default();
    let is_in = |words: &str| words.split(' ').any(|it| it == word);
    match text.as_bytes() {
        [b'(', b'*', ..] => ("comment", comment(text.as_bytes())),
        [b'"', ..] => ("literal", string(text.as_bytes())),
        [b'\'', b'"', b'\'', ..] => ("literal", 3),
        [b'\'', b'\\', b'"', b'\'', ..] => ("literal", 4),
        _ if RELATIONS.iter().any(|it| text.starts_with(it)) => ("relation", 3),
        _ if word.is_empty() => ("", text.chars().next().map_or(0, char::len_utf8)),
        [b'0'..=b'9', ..] => ("literal", word.len()),
        _ if is_in(KEYWORDS) => ("keyword", word.len()),
        _ if is_in(OPERATIONS) => ("operation", word.len()),
        _ => ("", word.len()),
    }
}

fn comment(text: &[u8]) -> usize {
    let (mut depth, mut at): (usize, usize) = (1, 2);
    while depth > 0 && at < text.len() {
        (depth, at) = match text[at..] {
            [b'(', b'*', ..] => (depth + 1, at + 2),
            [b'*', b')', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

fn string(text: &[u8]) -> usize {
    let mut at: usize = 1;
    while at < text.len() && text[at] != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}
