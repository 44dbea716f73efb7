//! The text that tree-sitter is given in place of the source.
//!
//! tree-sitter's grammar is an editor's: it has its own idea of comments, of where a token ends and
//! of which words are reserved, and it lets attributes float. So it sees only an outline: OCaml's
//! tokens, one space apart, each in the fixed spelling of its class, without `[@...]` attributes
//! and without payloads. Names, literals and attributes are read from the tokens afterwards.
//! The inside of each `struct` is left out too, and parsed on its own.

use std::ops::Range;

use super::MAX_NESTING;
use super::error::SyntaxError;
use super::token::{Tok, Token};

/// Marks a byte of the outline that belongs to no token.
const NO_TOKEN: u32 = u32::MAX;

/// tree-sitter needs some hundreds of bytes a token, and aborts when memory runs out.
const MAX_TOKENS: usize = 3_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Structure,
    Signature,
}

pub(super) struct Outline {
    pub text: String,
    /// The token of each byte of `text`.
    owners: Vec<u32>,
}

impl Outline {
    /// Fails with a token, and what is wrong there.
    pub fn new(
        tokens: &[Token],
        range: Range<usize>,
        root: Root,
    ) -> Result<Outline, (usize, SyntaxError)> {
        let room: usize = 3 * range.len().min(1024);
        let mut outline: Outline =
            Outline { text: String::with_capacity(room), owners: Vec::with_capacity(room) };
        if root == Root::Signature {
            outline.push("module type X = sig", NO_TOKEN);
        }
        let (mut at, mut length): (usize, usize) = (range.start, 0);
        let mut chain: Chain = Chain::default();
        while at < range.end {
            let Token { kind, partner, .. } = tokens[at];
            if kind == Tok::Attribute {
                at = skip_attributes(tokens, at, &range)
                    .ok_or((at, SyntaxError::MisplacedAttribute))?;
                continue;
            }
            length += 1;
            if length > MAX_TOKENS {
                return Err((range.start, SyntaxError::TooLong));
            }
            if chain.extend(kind) > 10 * MAX_NESTING {
                return Err((at, SyntaxError::TooDeep));
            }
            if kind != Tok::LabelColon {
                outline.push(" ", NO_TOKEN);
            }
            outline.push(kind.spelling(), at as u32);
            if kind.has_payload() {
                outline.push("x", at as u32);
            }
            at = if kind.has_payload() || kind == Tok::Struct { partner as usize } else { at + 1 };
        }
        if root == Root::Signature {
            outline.push(" end", NO_TOKEN);
        }
        Ok(outline)
    }

    fn push(&mut self, text: &str, owner: u32) {
        self.text.push_str(text);
        self.owners.resize(self.text.len(), owner);
    }

    fn owner(&self, byte: usize) -> Option<u32> {
        self.owners.get(byte).copied().filter(|owner| *owner != NO_TOKEN)
    }

    /// The tokens that it spells, in order.
    pub fn tokens(&self) -> Vec<u32> {
        let mut tokens: Vec<u32> =
            self.owners.iter().copied().filter(|it| *it != NO_TOKEN).collect();
        tokens.dedup();
        tokens
    }

    /// The first and last token of a range of bytes, unless the range cuts a token.
    pub fn tokens_in(&self, bytes: Range<usize>) -> Option<(u32, u32)> {
        let first: u32 = self.owner(bytes.start)?;
        let last: u32 = self.owner(bytes.end.checked_sub(1)?)?;
        let whole: bool = self.owner(bytes.start.wrapping_sub(1)) != Some(first)
            && self.owner(bytes.end) != Some(last);
        whole.then_some((first, last))
    }

    /// The first token at or after a byte.
    pub fn token_from(&self, byte: usize) -> Option<usize> {
        (byte..self.owners.len()).find_map(|byte| self.owner(byte)).map(|token| token as usize)
    }
}

/// Counts the forms that nest with no bracket, since the last separator. It is a rough count, which
/// spares parsing what is far too deep; the conversion makes the exact one.
#[derive(Default)]
struct Chain {
    keywords: usize,
    operators: usize,
}

impl Chain {
    fn extend(&mut self, token: Tok) -> usize {
        use Tok::*;
        match token {
            Semi | SemiSemi | Comma | Bar | ColonColon | Colon | Let | And | In | Type | Module => {
                *self = Chain::default();
            }
            Fun | Function | If | Match | Try => {
                *self = Chain { keywords: self.keywords + 1, operators: 0 }
            }
            Plus | PlusDot | Minus | MinusDot | Sum | Product | Power | Concat | Comparison
            | AmpAmp | BarBar | Bang | Arrow => self.operators += 1,
            _ => {}
        }
        self.keywords.max(self.operators)
    }
}

/// The end of the run of `[@...]` attributes that starts at `first`, if it may stand there.
fn skip_attributes(tokens: &[Token], first: usize, range: &Range<usize>) -> Option<usize> {
    let kind = |at: usize| range.contains(&at).then(|| tokens[at].kind);
    let mut end: usize = first;
    while kind(end) == Some(Tok::Attribute) {
        end = tokens[end].partner as usize + 1;
    }
    let allowed: bool = kind(first.wrapping_sub(1)).is_some_and(|before| {
        let after_operand: bool = before.ends_operand() || before == Tok::Greater;
        before.takes_attribute()
            || before == Tok::Semi
            || ends_extension_name(&tokens[..first])
            || after_operand && !kind(end).is_some_and(Tok::extends_operand)
    });
    allowed.then_some(end)
}

/// Whether the tokens end like `match%name`.
pub(super) fn ends_extension_name(mut tokens: &[Token]) -> bool {
    while let [before @ .., dot, _] = tokens
        && dot.kind == Tok::Dot
    {
        tokens = before;
    }
    matches!(tokens, [.., keyword, percent, _]
        if percent.kind == Tok::Percent && !keyword.kind.ends_operand())
}
