//! Turns OCaml source into camlaw's IR: [`source`] decodes it, [`syntax`] parses it, `typing`
//! resolves its names and infers its types, and lowering makes its evaluation order explicit.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

pub mod diagnostic;
mod groups;
mod lower;
pub mod prelude;
mod project;
pub mod source;
pub mod syntax;
mod typing;

use std::any::Any;

use camlaw_ir::Program;

use diagnostic::Diagnostic;
pub use project::module_name;
use source::Source;
use typing::tree::Typed;

/// An `.ml` or `.mli` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// As shown to the user, with `/` between its parts. It gives the module's name and folder.
    pub path: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether to print the signature of each file.
    pub signatures: bool,
    /// How many threads may share the files and the lowering, if more than one.
    pub threads: usize,
}

#[derive(Clone, Debug)]
pub struct Compilation {
    /// It passes [`camlaw_ir::check`]. A file with an error adds no definition and no goal to it.
    pub program: Program,
    /// Indexed by [`camlaw_ir::FileId`]: the inputs in their order, then the prelude's files.
    pub files: Vec<CompiledFile>,
}

#[derive(Clone, Debug, Default)]
pub struct CompiledFile {
    pub path: String,
    pub source: Source,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What `ocamlc -i` prints, if [`Options::signatures`] asked for it.
    pub signature: Option<String>,
}

/// Translates a set of files, which may use each other, to one program.
pub fn compile(inputs: &[Input], options: Options) -> Compilation {
    compile_discarding(inputs, options, &mut drop)
}

/// As [`compile`], but gives `discard` each tree that it is done with, so that a caller in a hurry
/// can free them later.
pub fn compile_discarding(
    inputs: &[Input],
    options: Options,
    discard: &mut dyn FnMut(Box<dyn Any>),
) -> Compilation {
    let (mut typed, files): (Typed, Vec<CompiledFile>) = project::check(inputs, options, discard);
    let program: Program = lower::lower(&mut typed, options.threads);
    discard(Box::new(typed));
    Compilation { program, files }
}
