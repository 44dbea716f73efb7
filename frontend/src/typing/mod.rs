//! Names, modules and type inference: from syntax trees to one typed tree.

pub mod tree;

use camlaw_ir::{File, FileId, Program};

use crate::syntax::ast;
use tree::{Outcome, Typed};

/// One `.ml` file.
pub struct Unit<'a> {
    pub file: FileId,
    /// The module that it defines.
    pub module: &'a str,
    /// `None` if it cannot be read or lies on a cycle: what uses it is then unsupported.
    pub items: Option<&'a [ast::Item]>,
    pub interface: Option<&'a [ast::SigItem]>,
    /// The earlier units that it may name, by position.
    pub visible: Vec<usize>,
    /// Whether to print its signature.
    pub signature: bool,
}

/// Checks `units` in order. The prelude's files take the numbers after those of `files`.
pub fn check(files: Vec<File>, units: &[Unit]) -> Typed {
    Typed {
        program: Program { files, ..Program::default() },
        idents: Vec::new(),
        items: Vec::new(),
        outcomes: vec![Outcome::default(); units.len()],
        types: Vec::new(),
        instances: Vec::new(),
    }
}
