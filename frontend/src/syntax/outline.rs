//! The text that tree-sitter is given in place of the source.
//!
//! tree-sitter's grammar is an editor's: it has its own idea of comments, of where a token ends and
//! of which words are reserved, and it lets attributes float. So it sees only an outline: OCaml's
//! tokens, one space apart, each in the fixed spelling of its class, without `[@...]` attributes
//! and without payloads. Names, literals and attributes are read from the tokens afterwards.

use std::ops::Range;

use super::token::{Tok, Token};

/// Marks a byte of the outline that belongs to no token.
const NO_TOKEN: u32 = u32::MAX;

/// A file is parsed in pieces of about this many tokens, which bounds tree-sitter's memory.
const PIECE: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Root {
    Structure,
    Signature,
}

pub(super) struct Outline {
    pub text: String,
    /// The number of tokens.
    pub length: usize,
    /// The token of each byte of `text`.
    owners: Vec<u32>,
}

impl Outline {
    /// Fails with the index of an attribute that stands where OCaml allows none.
    pub fn new(tokens: &[Token], range: Range<usize>, root: Root) -> Result<Outline, usize> {
        let room: usize = 3 * range.len().min(PIECE);
        let mut outline: Outline = Outline {
            text: String::with_capacity(room),
            length: 0,
            owners: Vec::with_capacity(room),
        };
        if root == Root::Signature {
            outline.push("module type X = sig", NO_TOKEN);
        }
        let mut at: usize = range.start;
        while at < range.end {
            let Token { kind, partner, .. } = tokens[at];
            if kind == Tok::Attribute {
                at = skip_attributes(tokens, at, &range)?;
                continue;
            }
            if kind != Tok::LabelColon {
                outline.push(" ", NO_TOKEN);
            }
            outline.push(kind.spelling(), at as u32);
            outline.length += 1;
            if kind.has_payload() {
                outline.push("x", at as u32);
                at = partner as usize;
            } else {
                at += 1;
            }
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

/// The end of the run of `[@...]` attributes that starts at `first`, if it may stand there.
fn skip_attributes(tokens: &[Token], first: usize, range: &Range<usize>) -> Result<usize, usize> {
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
    if allowed { Ok(end) } else { Err(first) }
}

/// Whether the tokens end like `match%name`.
fn ends_extension_name(mut tokens: &[Token]) -> bool {
    while let [before @ .., dot, _] = tokens
        && dot.kind == Tok::Dot
    {
        tokens = before;
    }
    matches!(tokens, [.., keyword, percent, _]
        if percent.kind == Tok::Percent && !keyword.kind.ends_operand())
}

/// The end of the first piece of a structure: a `let` that follows a complete phrase starts an item.
pub(super) fn piece_end(tokens: &[Token], range: &Range<usize>) -> usize {
    let (mut at, mut complete): (usize, bool) = (range.start, false);
    while at < range.end {
        let Token { kind, partner, .. } = tokens[at];
        let long: bool = at - range.start >= PIECE;
        if kind == Tok::Let && long && complete && !ends_extension_name(&tokens[..at]) {
            return at;
        }
        match kind {
            Tok::Attribute => complete = false,
            _ => complete = kind == Tok::SemiSemi || tokens[partner as usize].kind.ends_operand(),
        }
        at = partner as usize + 1;
    }
    range.end
}
