//! Splits text into tokens by OCaml's lexical rules, and matches their brackets.

use std::ops::Range;

use camlaw_ir::{FileId, Span};

use super::MAX_NESTING;
use super::error::SyntaxError;
use super::token::{Tok, Token};
use crate::diagnostic::Diagnostic;

const SYMBOLS: &[u8] = b"!$%&*+-./:<=>?@^|~";
const DOT_SYMBOLS: &[u8] = b"!$%&*+-/:=>?@^|";
const BINDING_SYMBOLS: &[u8] = b"$&*+-/<=>@^|";

/// The tokens in `range` of `text`. With `latin1`, each character of `text` is one byte to OCaml.
pub(super) fn tokenize(
    file: FileId,
    text: &str,
    range: Range<usize>,
    latin1: bool,
) -> Result<Vec<Token>, Diagnostic> {
    let text: &str = text.get(..range.end).unwrap_or(text);
    let mut lexer: Lexer = Lexer { file, text, latin1, tokens: Vec::new(), open: Vec::new() };
    let mut at: usize = range.start;
    if at == 0 && text.starts_with("#!") {
        at = lexer.skip(0, |byte| byte != b'\n');
    }
    while at < text.len() {
        at = lexer.step(at)?;
    }
    match lexer.open.last() {
        Some(&opener) => Err(lexer.unclosed(opener)),
        None => Ok(lexer.tokens),
    }
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    latin1: bool,
    tokens: Vec<Token>,
    /// The tokens that still wait for their closer.
    open: Vec<usize>,
}

impl Lexer<'_> {
    /// Reads one token, comment or stretch of space, and gives its end.
    fn step(&mut self, at: usize) -> Result<usize, Diagnostic> {
        let (kind, end): (Tok, usize) = match self.rest(at) {
            [b' ' | b'\t' | b'\x0C' | b'\n', ..] => {
                return Ok(self.skip(at + 1, |byte| byte == b' '));
            }
            [b'\r', ..] => return self.newline(at).ok_or_else(|| self.illegal(at)),
            [b'(', b'*', ..] => return self.comment(at),
            [b'#', ..] if let Some(end) = self.line_directive(at) => return Ok(end),
            [b'0'..=b'9', ..] => self.number(at)?,
            [b'"', ..] => (Tok::String, self.string(at, SyntaxError::UnclosedString)?),
            [b'{', ..] if let Some(quoted) = self.quoted(at, SyntaxError::UnclosedString) => {
                quoted?
            }
            [b'\'', ..] => self.quote(at)?,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.word(at),
            _ if self.latin1_letter(at) => self.word(at),
            _ => self.symbol(at).ok_or_else(|| self.illegal(at))?,
        };
        self.push(kind, at, end)?;
        Ok(end)
    }

    fn push(&mut self, kind: Tok, start: usize, end: usize) -> Result<(), Diagnostic> {
        let kind: Tok = self.in_context(kind, start);
        let index: usize = self.tokens.len();
        self.tokens.push(Token {
            kind,
            start: start as u32,
            end: end as u32,
            partner: index as u32,
        });
        if kind.closer().is_some() {
            self.open.push(index);
            if self.open.len() > MAX_NESTING {
                return Err(self.error(SyntaxError::TooDeep, start..end));
            }
        } else if kind.closes() {
            let closes = |opener: &usize| self.tokens[*opener].kind.closer() == Some(kind);
            match self.open.last() {
                Some(&opener) if closes(&opener) => self.tokens[opener].partner = index as u32,
                Some(&opener) if self.open.iter().any(closes) => return Err(self.unclosed(opener)),
                _ => {
                    let closer: &str = kind.spelling();
                    return Err(self.error(SyntaxError::Unopened { closer }, start..end));
                }
            }
            self.open.pop();
        }
        Ok(())
    }

    /// Revises the kind of the next token, or of the last, where one decides the other.
    fn in_context(&mut self, kind: Tok, start: usize) -> Tok {
        if kind == Tok::Colon && self.ends_label(start) {
            return Tok::LabelColon;
        }
        let [earlier @ .., last] = self.tokens.as_mut_slice() else { return kind };
        let before: Option<Tok> = earlier.last().map(|token| token.kind);
        let last_text: &str = &self.text[last.start as usize..last.end as usize];
        match kind {
            Tok::Upper | Tok::OpenParen
                if last_text == "effect" && matches!(before, Some(Tok::Bar | Tok::With)) =>
            {
                last.kind = Tok::Effect;
            }
            // The variance and the injectivity of a type parameter come as one operator.
            Tok::Quote | Tok::Underscore if matches!(last_text, "+!" | "-!" | "!+" | "!-") => {
                let (first, second): (&str, &str) = last_text.split_at(1);
                let sign = |text: &str| Tok::symbol(text).unwrap_or(Tok::Bang);
                let next: Token = Token {
                    kind: sign(second),
                    start: last.start + 1,
                    end: last.end,
                    partner: last.partner + 1,
                };
                (last.kind, last.end) = (sign(first), next.start);
                self.tokens.push(next);
            }
            // The name of an attribute may be any word.
            _ if last.kind.has_payload() && self.text[start..].starts_with(char::is_alphabetic) => {
                return Tok::Lower;
            }
            _ => {}
        }
        kind
    }

    /// Whether `~name` or `?name` ends just before `at`.
    fn ends_label(&self, at: usize) -> bool {
        matches!(self.tokens.as_slice(), [.., sign, name]
            if matches!(sign.kind, Tok::Tilde | Tok::Question)
                && name.kind == Tok::Lower
                && sign.end == name.start
                && name.end as usize == at)
    }

    fn word(&self, at: usize) -> (Tok, usize) {
        let mut end: usize = self.skip(at, is_identifier_byte);
        while self.latin1_letter(end) {
            end = self.skip(end + 2, is_identifier_byte);
        }
        let word: &str = &self.text[at..end];
        let binds: bool = self.rest(end).first().is_some_and(|next| BINDING_SYMBOLS.contains(next));
        let operator_end = || self.skip(end + 1, |byte| DOT_SYMBOLS.contains(&byte));
        match Tok::keyword(word) {
            Some(Tok::Let) if binds => (Tok::LetOp, operator_end()),
            Some(Tok::And) if binds => (Tok::AndOp, operator_end()),
            Some(keyword) => (keyword, end),
            None if word.starts_with(char::is_uppercase) => (Tok::Upper, end),
            None => (Tok::Lower, end),
        }
    }

    fn latin1_letter(&self, at: usize) -> bool {
        self.latin1 && matches!(self.rest(at), [0xC3, second, ..] if !matches!(second, 0x97 | 0xB7))
    }

    fn symbol(&self, at: usize) -> Option<(Tok, usize)> {
        let run = |from: usize| self.skip(from, |byte| SYMBOLS.contains(&byte));
        let run_with_hash = || self.skip(at, |byte| byte == b'#' || SYMBOLS.contains(&byte));
        let (end, class): (usize, Option<Tok>) = match self.rest(at) {
            [b':', ..] if self.ends_label(at) => (at + 1, None),
            [b'[', b'@', b'@', b'@', ..] => (at + 4, None),
            [b'[', b'@', b'@', ..] | [b'[', b'%', b'%', ..] => (at + 3, None),
            [b'[', b'@' | b'%' | b'|' | b'<' | b'>', ..]
            | [b'{', b'<', ..]
            | [b'|', b']', ..]
            | [b'>', b'}', ..]
            | [b':', b':' | b'=' | b'>', ..]
            | [b';', b';', ..]
            | [b'.', b'.', ..] => (at + 2, None),
            [b'.', next, ..] if DOT_SYMBOLS.contains(next) => (run(at), Some(Tok::DotOp)),
            [b'!', b'=', ..] if run_with_hash() == at + 2 => (at + 2, Some(Tok::Comparison)),
            [b'!' | b'~' | b'?', ..] => (run_with_hash(), Some(Tok::Prefix)),
            [b'#', ..] => (run_with_hash(), Some(Tok::HashOp)),
            [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => (run(at), Some(Tok::Comparison)),
            [b'@' | b'^', ..] => (run(at), Some(Tok::Concat)),
            [b'+' | b'-', ..] => (run(at), Some(Tok::Sum)),
            [b'*', b'*', ..] => (run(at), Some(Tok::Power)),
            [b'*' | b'/' | b'%', ..] => (run(at), Some(Tok::Product)),
            _ => (at + 1, None),
        };
        Some((Tok::symbol(self.text.get(at..end)?).or(class)?, end))
    }

    fn number(&self, at: usize) -> Result<(Tok, usize), Diagnostic> {
        let digits = |from: usize, radix: u32| {
            self.skip(from, |byte| byte == b'_' || char::from(byte).is_digit(radix))
        };
        let (radix, whole): (u32, usize) = match self.rest(at) {
            [b'0', b'x' | b'X', next, ..] if next.is_ascii_hexdigit() => (16, digits(at + 2, 16)),
            [b'0', b'o' | b'O', b'0'..=b'7', ..] => (8, digits(at + 2, 8)),
            [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, digits(at + 2, 2)),
            _ => (10, digits(at, 10)),
        };
        let mut end: usize = whole;
        if radix >= 10 {
            if self.rest(end).starts_with(b".") {
                end = digits(end + 1, radix);
            }
            end = match (radix, self.rest(end)) {
                (10, [b'e' | b'E', exponent @ ..]) | (16, [b'p' | b'P', exponent @ ..]) => {
                    match exponent {
                        [b'+' | b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => digits(end + 2, 10),
                        _ => end,
                    }
                }
                _ => end,
            };
        }
        let suffixed: usize = self.skip(end, is_identifier_byte);
        match &self.text[end..suffixed] {
            "" | "l" | "L" | "n" if end == whole => Ok((Tok::Int, suffixed)),
            "" => Ok((Tok::Float, end)),
            _ => {
                let text: String = self.text[at..suffixed].to_owned();
                Err(self.error(SyntaxError::InvalidNumber(text), at..suffixed))
            }
        }
    }

    fn quote(&self, at: usize) -> Result<(Tok, usize), Diagnostic> {
        if let Some(end) = self.character(at) {
            return Ok((Tok::Char, end));
        }
        let next: Option<char> = self.text[at + 1..].chars().next();
        let end: usize = at + 1 + next.map_or(0, char::len_utf8);
        match next {
            Some('\\') => {
                let escape: String = self.text[at + 1..].chars().take(2).collect();
                let range: Range<usize> = at + 1..at + 1 + escape.len();
                Err(self.error(SyntaxError::InvalidEscape(escape), range))
            }
            Some(next) if next == '\'' || !next.is_ascii() && !self.latin1 => {
                Err(self.error(SyntaxError::InvalidCharacter, at..end))
            }
            _ => Ok((Tok::Quote, at + 1)),
        }
    }

    /// The end of the character literal at `at`, if there is one.
    fn character(&self, at: usize) -> Option<usize> {
        let end: usize = match self.rest(at + 1) {
            [b'\r' | b'\n', ..] => self.newline(at + 1)?,
            [b'\\', b'\\' | b'\'' | b'"' | b'n' | b't' | b'b' | b'r' | b' ', ..] => at + 3,
            [b'\\', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => at + 5,
            [b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => at + 6,
            [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                at + 5
            }
            [b'\\' | b'\'', ..] => return None,
            [byte, ..] if byte.is_ascii() => at + 2,
            _ if self.latin1 => at + 3,
            _ => return None,
        };
        self.rest(end).starts_with(b"'").then_some(end + 1)
    }

    fn string(&self, start: usize, unclosed: SyntaxError) -> Result<usize, Diagnostic> {
        let mut at: usize = start + 1;
        loop {
            at = self.skip(at, |byte| byte != b'"' && byte != b'\\');
            match self.rest(at) {
                [b'"', ..] => return Ok(at + 1),
                [] => return Err(self.error(unclosed, start..start + 1)),
                _ => at += 2,
            }
        }
    }

    /// Reads `{id|...|id}` or `{%name id|...|id}`, if one starts at `start`.
    fn quoted(
        &self,
        start: usize,
        unclosed: SyntaxError,
    ) -> Option<Result<(Tok, usize), Diagnostic>> {
        let (kind, mut at): (Tok, usize) = match self.rest(start + 1) {
            [b'%', b'%', ..] => (Tok::QuotedItemExtension, start + 2),
            [b'%', ..] => (Tok::QuotedExtension, start + 1),
            _ => (Tok::QuotedString, start + 1),
        };
        if kind != Tok::QuotedString {
            loop {
                self.rest(at + 1).first().filter(|byte| starts_identifier(**byte))?;
                at = self.skip(at + 1, is_identifier_byte);
                if !self.rest(at).starts_with(b".") {
                    break;
                }
            }
            at = self.skip(at, |byte| matches!(byte, b' ' | b'\t' | b'\x0C'));
        }
        let bar: usize = self.skip(at, |byte| byte == b'_' || byte.is_ascii_lowercase());
        self.rest(bar).starts_with(b"|").then(|| {
            let closer: String = format!("|{}}}", &self.text[at..bar]);
            match self.text[bar + 1..].find(&closer) {
                Some(length) => Ok((kind, bar + 1 + length + closer.len())),
                None => Err(self.error(unclosed, start..bar + 1)),
            }
        })
    }

    fn comment(&self, start: usize) -> Result<usize, Diagnostic> {
        let (mut at, mut depth): (usize, usize) = (start + 2, 1);
        while depth > 0 {
            at = match self.rest(at) {
                [] => return Err(self.error(SyntaxError::UnclosedComment, start..start + 2)),
                [b'(', b'*', ..] => {
                    depth += 1;
                    at + 2
                }
                [b'*', b')', ..] => {
                    depth -= 1;
                    at + 2
                }
                [b'"', ..] => self.string(at, SyntaxError::UnclosedStringInComment)?,
                [b'{', ..]
                    if let Some(quoted) = self.quoted(at, SyntaxError::UnclosedStringInComment) =>
                {
                    quoted?.1
                }
                [b'\'', b'\'', ..] => at + 2,
                [b'\'', ..] => self.character(at).unwrap_or(at + 1),
                [byte, ..] if starts_identifier(*byte) => self.skip(at, is_identifier_byte),
                _ => at + 1,
            };
        }
        Ok(at)
    }

    /// The end of `# 12 "file"`, if one starts at `at`.
    fn line_directive(&self, at: usize) -> Option<usize> {
        if at > 0 && !self.rest(at - 1).starts_with(b"\n") {
            return None;
        }
        let blanks = |from: usize| self.skip(from, |byte| byte == b' ' || byte == b'\t');
        let number: usize = blanks(at + 1);
        let number_end: usize = self.skip(number, |byte| byte.is_ascii_digit());
        let end: usize = self.skip(number_end, |byte| byte != b'\n' && byte != b'\r');
        let name: &str = self.text[blanks(number_end)..end].strip_prefix('"')?;
        (number < number_end && name.contains('"')).then_some(end)
    }

    fn newline(&self, at: usize) -> Option<usize> {
        let end: usize = self.skip(at, |byte| byte == b'\r');
        self.rest(end).starts_with(b"\n").then_some(end + 1)
    }

    fn rest(&self, at: usize) -> &[u8] {
        self.text.as_bytes().get(at..).unwrap_or_default()
    }

    fn skip(&self, at: usize, accept: impl Fn(u8) -> bool) -> usize {
        at + self.rest(at).iter().take_while(|byte| accept(**byte)).count()
    }

    fn illegal(&self, at: usize) -> Diagnostic {
        let character: char = self.text[at..].chars().next().unwrap_or_default();
        self.error(SyntaxError::IllegalCharacter(character), at..at + character.len_utf8())
    }

    fn unclosed(&self, opener: usize) -> Diagnostic {
        let Token { kind, start, end, .. } = self.tokens[opener];
        let closer: &str = kind.closer().map_or("", Tok::spelling);
        let error: SyntaxError = SyntaxError::Unclosed { opener: kind.spelling(), closer };
        error.at(Span { file: self.file, start, end })
    }

    fn error(&self, error: SyntaxError, range: Range<usize>) -> Diagnostic {
        error.at(Span { file: self.file, start: range.start as u32, end: range.end as u32 })
    }
}

fn starts_identifier(byte: u8) -> bool {
    byte == b'_' || byte.is_ascii_alphabetic()
}

fn is_identifier_byte(byte: u8) -> bool {
    byte == b'_' || byte == b'\'' || byte.is_ascii_alphanumeric()
}
