//! OCaml text to a syntax tree.

pub mod ast;

use std::ops::Range;

use camlaw_ir::{FileId, Span};

use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// How deep a syntax tree may be.
pub const MAX_NESTING: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Parsed<T> {
    pub items: Vec<T>,
    pub warnings: Vec<Diagnostic>,
}

/// Parses an `.ml` file.
pub fn parse_implementation(file: FileId, _source: &Source) -> Result<Parsed<ast::Item>, Diagnostic> {
    Err(Diagnostic::error(Span { file, start: 0, end: 0 }, "no parser yet"))
}

/// Parses an `.mli` file.
pub fn parse_interface(file: FileId, _source: &Source) -> Result<Parsed<ast::SigItem>, Diagnostic> {
    Err(Diagnostic::error(Span { file, start: 0, end: 0 }, "no parser yet"))
}

/// Parses the items in one range of `text`, at a cost that depends on that range alone.
/// Spans count from the start of `text`.
pub fn parse_items(file: FileId, _text: &str, _range: Range<usize>) -> Result<Vec<ast::Item>, Diagnostic> {
    Err(Diagnostic::error(Span { file, start: 0, end: 0 }, "no parser yet"))
}
