//! A set of OCaml files, translated to one program.

use std::any::Any;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::mpsc::{RecvTimeoutError, Sender};
use std::time::Duration;

use camlaw_frontend::diagnostic::{Diagnostic, Severity};
use camlaw_frontend::source::Source;
use camlaw_frontend::{
    Compilation, CompiledFile, Input, Options as FrontendOptions, compile, compile_discarding,
};
use camlaw_ir::{FileId, Program, Span};
use camlaw_typedstore::model;

use crate::files::{self, Sources};
use crate::limit::in_background;
use crate::message::Message;
use crate::place::{Lines, Place, line_starts};
use crate::verify::Options;

/// Files that have an error add nothing to the program; the others are there in full.
pub struct Project {
    pub(crate) program: Program,
    /// By [`FileId`]: the user's files, then those of the prelude.
    pub(crate) files: Vec<CompiledFile>,
    /// The user's files that were named one by one, not found in a folder.
    pub(crate) named: Vec<FileId>,
    line_starts: Vec<OnceLock<Vec<usize>>>,
    unreadable: Vec<Message>,
}

/// A form in which a program is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The `ml_type` universe, then the IR in do-notation.
    Text,
    Json,
    /// The inferred types, as `ocamlc -i` prints them.
    Signature,
}

/// Why a program was not run to its end.
#[derive(Debug, thiserror::Error)]
pub enum RunError {
    /// It reached something that the model does not have.
    #[error(transparent)]
    Stopped(Message),
    #[error(transparent)]
    Output(io::Error),
}

impl Project {
    /// Reads files and folders, and the `.mli` file beside each `.ml` file.
    pub fn load(paths: &[PathBuf]) -> Project {
        Project::compile(Sources::of(paths), &Options::default())
    }

    /// As [`Project::load`], but gives up with an error once it has taken the timeout for each
    /// file, and at least a second.
    pub fn load_within(paths: &[PathBuf], options: &Options) -> Project {
        Project::compile_within(Sources::of(paths), options.clone())
    }

    /// Reads one file alone, as `ocaml` does, to be printed in the given form or to be run.
    pub fn load_file(path: &Path, form: Form) -> Project {
        let mut sources: Sources = Sources::default();
        sources.add_file(path);
        Project::translate(
            sources,
            FrontendOptions { signatures: form == Form::Signature, threads: 1 },
        )
    }

    /// One file that is already in memory; `name` gives its module name and shows in messages.
    pub fn from_text(name: &str, text: &str) -> Project {
        let mut sources: Sources = Sources::default();
        sources.named.push(FileId(0));
        sources.inputs.push(Input { path: name.to_owned(), bytes: text.into() });
        Project::translate(sources, FrontendOptions::default())
    }

    pub(crate) fn compile(sources: Sources, options: &Options) -> Project {
        Project::translate(sources, options.for_frontend())
    }

    /// As [`Project::compile`], but leaves in `scraps` what can be freed later.
    pub(crate) fn compile_in_a_hurry(
        sources: Sources,
        options: &Options,
        scraps: &mut Vec<Box<dyn Any>>,
    ) -> Project {
        let keep: &mut dyn FnMut(Box<dyn Any>) = &mut |scrap| scraps.push(scrap);
        Project::new(compile_discarding(&sources.inputs, options.for_frontend(), keep), sources)
    }

    fn translate(sources: Sources, options: FrontendOptions) -> Project {
        Project::new(compile(&sources.inputs, options), sources)
    }

    fn new(Compilation { program, files }: Compilation, sources: Sources) -> Project {
        let line_starts: Vec<OnceLock<Vec<usize>>> = vec![OnceLock::new(); files.len()];
        Project { program, files, named: sources.named, line_starts, unreadable: sources.errors }
    }

    pub(crate) fn compile_within(sources: Sources, options: Options) -> Project {
        let largest: Option<&Input> = sources.inputs.iter().max_by_key(|input| input.bytes.len());
        let largest: PathBuf = largest.map(|input| input.path.clone()).unwrap_or_default().into();
        let limit: Duration =
            options.timeout.saturating_mul(sources.inputs.len() as u32).max(Duration::from_secs(1));
        let compile =
            move |result: Sender<Project>| _ = result.send(Project::compile(sources, &options));
        in_background(compile).recv_timeout(limit).unwrap_or_else(|error| {
            Project::failed(match error {
                RecvTimeoutError::Timeout => {
                    Message::error(&largest, format!("reading the code took more than {limit:?}"))
                        .with_hint("give a longer --timeout, or split this file into modules")
                }
                RecvTimeoutError::Disconnected => Message::bug(&largest),
            })
        })
    }

    /// A project of no file.
    pub(crate) fn failed(error: Message) -> Project {
        let (program, files, named, line_starts) = Default::default();
        Project { program, files, named, line_starts, unreadable: vec![error] }
    }

    /// For tests and benchmarks: the IR's types are not a stable API.
    #[doc(hidden)]
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn errors(&self) -> Vec<Message> {
        let in_files = self.files.iter().flat_map(|file| &file.errors);
        self.unreadable.iter().cloned().chain(in_files.map(|error| self.message(error))).collect()
    }

    pub fn warnings(&self) -> Vec<Message> {
        self.files.iter().flat_map(|file| &file.warnings).map(|it| self.message(it)).collect()
    }

    /// A warning for each definition that holds a construct with no model.
    pub fn unsupported(&self) -> Vec<Message> {
        let mut places: Vec<(Span, &str)> = Vec::new();
        for (_, what) in self.program.unsupported() {
            // A pattern that binds several names loses them all to one construct.
            if places.last() != Some(&(what.span, &what.construct)) {
                places.push((what.span, &what.construct));
            }
        }
        let warn = |(span, construct): (Span, &str)| {
            Diagnostic::warning(span, format!("camlaw does not model {construct}"))
                .with_hint("goals that depend on it are `unsupported`; the rest is translated")
        };
        places.into_iter().map(|place| self.message(&warn(place))).collect()
    }

    /// The program as text. For [`Form::Signature`], the project comes from [`Project::load_file`].
    pub fn print(&self, form: Form) -> String {
        match form {
            Form::Text => camlaw_ir::print(&self.program),
            Form::Json => self.program.to_json() + "\n",
            Form::Signature => {
                self.files.iter().filter_map(|file| file.signature.as_deref()).collect()
            }
        }
    }

    /// Runs the program on the typed-store model, and gives the exit status that `ocaml` would.
    pub fn run(&self, output: &mut dyn Write, errors: &mut dyn Write) -> Result<u8, RunError> {
        model::run(&self.program, output, errors).map_err(|error| match error {
            model::RunError::Output(error) => RunError::Output(error),
            _ => {
                let span: Span = error.span(&self.program).unwrap_or_default();
                let stop: Diagnostic = Diagnostic::error(span, error.message(&self.program));
                RunError::Stopped(
                    self.message(&stop.with_hint("run the file with `ocaml` instead")),
                )
            }
        })
    }

    /// Writes a file whole or not at all, and never over one of the project's sources.
    #[doc(hidden)]
    pub fn write_file(&self, path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Message> {
        if self.user_files().any(|(_, file)| files::is_same(Path::new(&file.path), path)) {
            return Err(Message::error(path, "the output would replace this source file")
                .with_hint("name another file or folder"));
        }
        files::write(path, contents.as_ref())
    }

    pub(crate) fn user_files(&self) -> impl Iterator<Item = (FileId, &CompiledFile)> {
        (0..).map(FileId).zip(&self.files).filter(|(id, _)| !self.program[*id].prelude)
    }

    /// The text of each of the user's files.
    pub(crate) fn sources(&self) -> Vec<&str> {
        self.user_files().map(|(_, file)| file.source.text()).collect()
    }

    pub(crate) fn path(&self, file: FileId) -> &str {
        &self.files[file.index()].path
    }

    pub(crate) fn lines(&self, file: FileId) -> Lines<'_> {
        let source: &Source = &self.files[file.index()].source;
        let starts: &[usize] =
            self.line_starts[file.index()].get_or_init(|| line_starts(source.text()));
        Lines { text: source.text(), starts, latin1: source.is_latin1() }
    }

    pub(crate) fn place(&self, Span { file, start, end }: Span) -> Place {
        self.lines(file).place(self.path(file), start as usize..end as usize)
    }

    pub(crate) fn file_warning(&self, file: FileId, message: &str) -> Message {
        Message::new(Severity::Warning, self.path(file).to_owned(), message.to_owned())
    }

    pub(crate) fn message(&self, diagnostic: &Diagnostic) -> Message {
        let Diagnostic { severity, span, message, hint } = diagnostic;
        let message: Message =
            Message::new(*severity, self.path(span.file).to_owned(), message.clone())
                .at(&self.lines(span.file), span.start as usize..span.end as usize);
        hint.iter().fold(message, Message::with_hint)
    }
}
