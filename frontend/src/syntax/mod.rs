//! OCaml text to a syntax tree.
//!
//! `lexer` finds OCaml's tokens, `outline` spells them for tree-sitter, `tree` runs it on `pieces`, and
//! `convert` builds the [`ast`] from the shapes that OCaml allows, refusing any other.

pub mod ast;
mod convert;
mod error;
mod lexer;
mod literal;
mod memo;
mod outline;
mod pieces;
mod token;
mod tree;

use std::ops::Range;

use camlaw_ir::{FileId, Span};

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use convert::Converter;
pub use memo::remember_trees;
use token::Token;

/// How deep code may nest.
pub const MAX_NESTING: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Parsed<T> {
    pub items: Vec<T>,
    /// Where each `[@@@spec]` block stands, in order.
    pub specs: Vec<Span>,
    pub warnings: Vec<Diagnostic>,
}

/// Parses an `.ml` file.
pub fn parse_implementation(
    file: FileId,
    source: &Source,
) -> Result<Parsed<ast::Item>, Diagnostic> {
    let text: &str = source.text();
    parse(file, text, 0..text.len(), source.is_latin1(), |converter, all| {
        converter.implementation(all)
    })
}

/// Parses an `.mli` file.
pub fn parse_interface(file: FileId, source: &Source) -> Result<Parsed<ast::SigItem>, Diagnostic> {
    let text: &str = source.text();
    parse(file, text, 0..text.len(), source.is_latin1(), |converter, all| converter.interface(all))
}

/// Parses the items in one range of `text`, at a cost that depends on that range alone.
/// Spans count from the start of `text`.
pub fn parse_items(
    file: FileId,
    text: &str,
    range: Range<usize>,
) -> Result<Vec<ast::Item>, Diagnostic> {
    Ok(parse(file, text, range, false, |converter, all| converter.structure(all))?.items)
}

fn parse<T>(
    file: FileId,
    text: &str,
    range: Range<usize>,
    latin1: bool,
    read: impl FnOnce(&mut Converter, Range<usize>) -> Result<Vec<T>, Diagnostic>,
) -> Result<Parsed<T>, Diagnostic> {
    let tokens: Vec<Token> = lexer::tokenize(file, text, range, latin1)?;
    let mut converter: Converter = Converter::new(file, text, latin1, &tokens);
    let items: Vec<T> = read(&mut converter, 0..tokens.len())?;
    Ok(Parsed { items, warnings: converter.review_attributes()?, specs: converter.specs() })
}
