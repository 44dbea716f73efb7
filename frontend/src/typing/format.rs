//! Format strings. A literal becomes a chain of the prelude's directives, whose types give it its own.

use camlaw_ir::Span;

use super::Checker;
use super::error::{Checked, Failure, Problem, Subject, unsupported};
use super::synthetic::Syntax;
use super::tree::{Expr, Ty};
use super::types::Node;
use crate::syntax::ast::{self, Constant};

enum Piece {
    Text(Vec<u8>),
    /// A directive that takes no flags.
    Plain(&'static str),
    Conversion {
        function: &'static str,
        flags: Vec<u8>,
        width: Size,
        precision: Size,
        letter: u8,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Size {
    Absent,
    Given(i64),
    /// `*`
    Argument,
}

struct Reader<'t> {
    rest: &'t [u8],
    span: Span,
}

impl<'t> Reader<'t> {
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'t [u8] {
        let count: usize = self.rest.iter().take_while(|byte| wanted(**byte)).count();
        let (taken, rest): (&[u8], &[u8]) = self.rest.split_at(count);
        self.rest = rest;
        taken
    }

    fn take_one(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let (first, rest): (&u8, &[u8]) = self.rest.split_first().filter(|(it, _)| wanted(**it))?;
        self.rest = rest;
        Some(*first)
    }

    fn size(&mut self) -> Checked<Size> {
        if self.take_one(|byte| byte == b'*').is_some() {
            return Ok(Size::Argument);
        }
        let digits: &[u8] = self.take_while(|byte| byte.is_ascii_digit());
        match String::from_utf8_lossy(digits).parse::<i32>() {
            _ if digits.is_empty() => Ok(Size::Absent),
            Ok(size) => Ok(Size::Given(size.into())),
            Err(_) => Err(unsupported("a format with a huge width", self.span)),
        }
    }

    /// Reads what follows a `%`.
    fn directive(&mut self) -> Checked<Piece> {
        let start: &[u8] = self.rest;
        let skipped: bool = self.take_one(|byte| byte == b'_').is_some();
        let flags: Vec<u8> = self.take_while(|byte| b"-0+ #".contains(&byte)).to_vec();
        let width: Size = self.size()?;
        let precision: Size = match self.take_one(|byte| byte == b'.') {
            Some(_) => {
                Some(self.size()?).filter(|it| *it != Size::Absent).unwrap_or(Size::Given(0))
            }
            None => Size::Absent,
        };
        let is_integer = |byte: u8| b"diuxXo".contains(&byte);
        let mut letter: u8 = self.take_one(|_| true).unwrap_or_default();
        let mut function: &'static str = match letter {
            b'%' | b'@' | b',' | b'!' | b'a' | b't'
                if skipped || width == Size::Argument || precision == Size::Argument =>
            {
                ""
            }
            b'%' | b'@' => return Ok(Piece::Text(vec![letter])),
            b',' => return Ok(Piece::Text(Vec::new())),
            b'!' => return Ok(Piece::Plain("flush")),
            b'a' => return Ok(Piece::Plain("printer")),
            b't' => return Ok(Piece::Plain("action")),
            b'[' => return self.character_set(skipped),
            b's' | b'S' => "string",
            b'c' | b'C' => "char",
            b'b' | b'B' => "bool",
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => "float",
            _ if is_integer(letter) => "int",
            _ => "",
        };
        if b"lLn".contains(&letter)
            && let Some(conversion) = self.take_one(is_integer)
        {
            function = match std::mem::replace(&mut letter, conversion) {
                b'l' => "int32",
                b'L' => "int64",
                _ => "nativeint",
            };
        }
        // The counters of `Scanf`, which `Printf` takes as `%u`.
        if b"lLnN".contains(&letter) {
            (function, letter) = ("int", b'u');
        }
        if function.is_empty()
            || skipped && (width == Size::Argument || precision == Size::Argument)
        {
            return Err(self.refusal(&start[..start.len() - self.rest.len()], letter));
        }
        Ok(if skipped {
            Piece::Plain("skipped")
        } else {
            Piece::Conversion { function, flags, width, precision, letter }
        })
    }

    /// Reads what follows `%[`. A `]` that comes first is a member.
    fn character_set(&mut self, skipped: bool) -> Checked<Piece> {
        self.take_one(|byte| byte == b'^');
        self.take_one(|_| true);
        self.take_while(|byte| byte != b']');
        match self.take_one(|_| true) {
            Some(_) => Ok(Piece::Plain(if skipped { "skipped" } else { "characters" })),
            None => Err(Problem::BadFormat("%[".to_owned()).at(self.span)),
        }
    }

    fn refusal(&self, directive: &[u8], letter: u8) -> Failure {
        let directive: String = format!("%{}", directive.escape_ascii());
        if b"r{(_+-".contains(&letter) {
            return unsupported(format!("the format directive `{directive}`"), self.span);
        }
        Problem::BadFormat(directive).at(self.span)
    }

    fn pieces(mut self) -> Checked<Vec<Piece>> {
        let mut pieces: Vec<Piece> = Vec::new();
        while !self.rest.is_empty() {
            let piece: Piece = match self.take_one(|byte| byte == b'%') {
                Some(_) => self.directive()?,
                None => Piece::Text(self.take_while(|byte| byte != b'%').to_vec()),
            };
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(text)), Piece::Text(more)) => text.extend(more),
                (_, piece) => pieces.push(piece),
            }
        }
        Ok(pieces)
    }
}

/// The directive for `piece`, applied to those that follow it.
fn prepend(syntax: Syntax, piece: Piece, rest: ast::Expr) -> ast::Expr {
    let int = |n: i64| syntax.constant(Constant::Int(n));
    let string = |text: Vec<u8>| syntax.constant(Constant::String(text));
    match piece {
        Piece::Text(text) => syntax.call("text", vec![string(text), rest]),
        Piece::Plain(function) => syntax.call(function, vec![rest]),
        Piece::Conversion { function, flags, width, precision, letter } => {
            let size = |size: Size, name: &str| match size {
                Size::Absent => None,
                Size::Given(n) => Some(int(n)),
                Size::Argument => Some(syntax.var(name)),
            };
            let args: Vec<ast::Expr> = vec![
                string(flags),
                size(width, "width").unwrap_or_else(|| int(0)),
                match size(precision, "precision") {
                    Some(precision) => syntax.construct("Some", vec![precision]),
                    None => syntax.construct("None", Vec::new()),
                },
                syntax.constant(Constant::Char(letter)),
                rest,
            ];
            let starred = [(precision, "precision"), (width, "width")].into_iter();
            starred
                .filter(|(size, _)| *size == Size::Argument)
                .fold(syntax.call(function, args), |inner, (_, name)| {
                    syntax.call("star", vec![syntax.function(name, inner)])
                })
        }
    }
}

impl Checker<'_> {
    pub(super) fn format(&mut self, text: &[u8], expected: Ty, span: Span) -> Checked<Expr> {
        let syntax: Syntax = Syntax(span);
        let pieces: Vec<Piece> = Reader { rest: text, span }.pieces()?;
        syntax.allow_depth(pieces.len(), "a format with thousands of directives")?;
        let chain: ast::Expr =
            pieces.into_iter().rfold(syntax.var("k"), |rest, piece| prepend(syntax, piece, rest));
        let args: Vec<ast::Expr> =
            vec![syntax.constant(Constant::String(text.to_vec())), syntax.function("k", chain)];
        let literal: &ast::Expr = self.arena.exprs.alloc(syntax.construct("Format", args));
        let format: Expr =
            self.in_library("CamlinternalFormatBasics", span, |this| this.infer(literal))?;
        // The fourth and fifth parameters differ only by the readers of `%r`.
        if let Node::Con(_, args) = self.types.view(format.ty).1
            && let [_, _, _, readers, after_readers, _] = *args
        {
            self.expect(Subject::Expression, readers, after_readers, span)?;
        }
        self.expect(Subject::Expression, format.ty, expected, span)?;
        Ok(format)
    }
}
