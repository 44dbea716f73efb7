//! The do-notation in which laws are written: `x <- op a b; { … }; k x`.

use std::iter::Peekable;

use serde::{Deserialize, Serialize};

/// A variable of a law: one letter.
pub type Meta = char;

/// An operation that laws speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    New,
    Get,
    Put,
    Check,
    ArrayGet,
    ArrayPut,
    Print,
    /// Whether two locations are one.
    Same,
    False,
    /// The element of a table at an index.
    Select,
    /// A table with one element changed.
    Update,
    Concat,
    EmptyText,
}

const WORDS: [(Op, &str); 13] = [
    (Op::New, "cnew"),
    (Op::Get, "cget"),
    (Op::Put, "cput"),
    (Op::Check, "cchk"),
    (Op::ArrayGet, "aget"),
    (Op::ArrayPut, "aput"),
    (Op::Print, "print"),
    (Op::Same, "same"),
    (Op::False, "false"),
    (Op::Select, "select"),
    (Op::Update, "update"),
    (Op::Concat, "concat"),
    (Op::EmptyText, "empty"),
];

impl Op {
    pub fn name(self) -> &'static str {
        WORDS.iter().find(|(op, _)| *op == self).map_or("", |(_, word)| word)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub binder: Option<Meta>,
    pub phrase: Phrase,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Phrase {
    Op(Op, Vec<Meta>),
    /// Any computation of these values, such as the continuation `k r v`.
    Any(Meta, Vec<Meta>),
    Ret(Meta),
    Raise(Meta),
    Block(Vec<Line>),
    /// `catch { body } e { handler }`.
    Catch(Vec<Line>, Meta, Vec<Line>),
}

pub(super) fn parse(text: &str) -> Vec<Line> {
    block(&mut text.replace(';', " ;").split_whitespace().peekable())
}

/// Reads lines up to a closing brace or the end.
fn block<'t>(words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    while let Some(mut head) = words.next().filter(|word| *word != "}") {
        let binder: Option<Meta> = words.next_if_eq(&"<-").map(|_| letter(head));
        if binder.is_some() {
            head = words.next().unwrap_or_default();
        }
        lines.push(Line { binder, phrase: phrase(head, words) });
        words.next_if_eq(&";");
    }
    lines
}

fn phrase<'t>(head: &str, words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Phrase {
    if head == "{" {
        return Phrase::Block(block(words));
    }
    if head == "catch" {
        words.next_if_eq(&"{");
        let body: Vec<Line> = block(words);
        let exception: Meta = letter(words.next().unwrap_or_default());
        words.next_if_eq(&"{");
        return Phrase::Catch(body, exception, block(words));
    }
    let args: Vec<Meta> = std::iter::from_fn(|| words.next_if(|word| !matches!(*word, ";" | "}")))
        .map(letter)
        .collect();
    match (head, args.as_slice()) {
        ("Ret", &[value]) => Phrase::Ret(value),
        ("raise", &[exception]) => Phrase::Raise(exception),
        _ => match WORDS.iter().find(|(_, word)| *word == head) {
            Some((op, _)) => Phrase::Op(*op, args),
            None => Phrase::Any(letter(head), args),
        },
    }
}

fn letter(word: &str) -> Meta {
    word.chars().next().unwrap_or('_')
}
