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
    Fail,
    /// `m [~] n`: either.
    Alt(Box<Phrase>, Box<Phrase>),
    /// `m <p> n`: the first with probability `p`.
    Choice(Weight, Box<Phrase>, Box<Phrase>),
    /// Reads the one state.
    Get,
    Put(Meta),
    /// `map f.g { m }`: applies the functions to the result, the last one first. `id` is none.
    Map(Vec<Function>, Vec<Line>),
    /// `join { m }`: runs the computation that `m` returns.
    Join(Vec<Line>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Any(Meta),
    Ret,
    Join,
}

/// A probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    One,
    Any(Meta),
    /// `1-p`.
    Complement(Meta),
    /// `p+q-pq`: that one of two independent events happens.
    Either(Meta, Meta),
    /// `p/(p+q-pq)`: that the first did, given that one did.
    FirstGivenEither(Meta, Meta),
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

fn braces<'t>(words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Vec<Line> {
    words.next_if_eq(&"{");
    block(words)
}

fn is_infix(word: &str) -> bool {
    word == "[~]" || word.starts_with('<')
}

fn phrase<'t>(head: &str, words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Phrase {
    let first: Phrase = operand(head, words);
    let Some(infix) = words.next_if(|word| is_infix(word)) else { return first };
    let second: Phrase = operand(words.next().unwrap_or_default(), words);
    match infix {
        "[~]" => Phrase::Alt(first.into(), second.into()),
        _ => Phrase::Choice(weight(infix), first.into(), second.into()),
    }
}

fn weight(word: &str) -> Weight {
    match word.trim_matches(['<', '>']).chars().collect::<Vec<char>>()[..] {
        ['1'] => Weight::One,
        ['1', '-', p] => Weight::Complement(p),
        [p, '+', q, ..] => Weight::Either(p, q),
        [p, '/', '(', _, '+', q, ..] => Weight::FirstGivenEither(p, q),
        _ => Weight::Any(letter(&word[1..])),
    }
}

fn function(word: &str) -> Option<Function> {
    match word {
        "id" => None,
        "Ret" => Some(Function::Ret),
        "join" => Some(Function::Join),
        _ => Some(Function::Any(letter(word))),
    }
}

fn operand<'t>(head: &str, words: &mut Peekable<impl Iterator<Item = &'t str>>) -> Phrase {
    match head {
        "{" => return Phrase::Block(block(words)),
        "join" => return Phrase::Join(braces(words)),
        "map" => {
            let functions: &str = words.next().unwrap_or_default();
            return Phrase::Map(functions.split('.').filter_map(function).collect(), braces(words));
        }
        "catch" => {
            let body: Vec<Line> = braces(words);
            let exception: Meta = letter(words.next().unwrap_or_default());
            return Phrase::Catch(body, exception, braces(words));
        }
        _ => {}
    }
    let is_argument = |word: &&str| !matches!(*word, ";" | "}") && !is_infix(word);
    let args: Vec<Meta> = std::iter::from_fn(|| words.next_if(is_argument)).map(letter).collect();
    match (head, args.as_slice()) {
        ("fail", []) => Phrase::Fail,
        ("get", []) => Phrase::Get,
        ("put", &[value]) => Phrase::Put(value),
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
