//! The parser reads a text as OCaml reads it, or refuses it.

mod compiler;
mod encodings;
mod goals;
mod random;
mod traps;

use camlaw_frontend::diagnostic::Diagnostic;
use camlaw_frontend::source::Source;
use camlaw_frontend::syntax::ast::Item;
use camlaw_frontend::syntax::{Parsed, parse_implementation};
use camlaw_ir::FileId;

fn parse(bytes: impl AsRef<[u8]>) -> Result<Parsed<Item>, Diagnostic> {
    parse_implementation(FileId(0), &Source::decode(FileId(0), bytes.as_ref().to_vec())?)
}

/// The tree without its spans.
#[track_caller]
fn shape(bytes: impl AsRef<[u8]>) -> String {
    let tree = format!("{:?}", parse(bytes).unwrap().items);
    tree.split("Span {").map(|part| part.strip_prefix(" file:").map_or(part, after_span)).collect()
}

fn after_span(text: &str) -> &str {
    text.split_once('}').unwrap().1
}

#[track_caller]
fn same(text: &str, plainer: &str) {
    assert_eq!(shape(text), shape(plainer), "{text}");
}

#[track_caller]
fn refused(text: &str, message: &str, marked: &str) {
    let error = parse(text).expect_err(text);
    assert!(error.message.contains(message), "{text}: {}", error.message);
    assert_eq!(&text[error.span.start as usize..error.span.end as usize], marked, "{text}");
}
