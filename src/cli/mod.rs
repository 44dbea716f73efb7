//! What each command does, and its exit status.

mod arguments;
mod console;
mod verify;

use std::io::{self, BufReader, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::Duration;

use arguments::{Command, Effort, Format, Laws, Transpile};
use camlaw::{Certificate, Form, LawsView, Message, Options, Project, Replay, RunError};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use clap_complete::Shell;

const SUCCESS: u8 = 0;
const NOT_ALL: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The exit status, or an error that has not been shown yet.
type Outcome = Result<u8, Message>;

pub fn main() -> u8 {
    let outcome: Outcome = match Command::parse() {
        Command::Verify(arguments) => verify::verify(&arguments),
        Command::Check { file, certificate, timeout } => check(&file, &certificate, timeout),
        Command::Transpile(arguments) => transpile(arguments),
        Command::Run { file } => run(&file),
        Command::Laws(arguments) => laws(arguments),
        Command::Lsp { effort, .. } => lsp(effort),
        Command::Completions { shell } => completions(shell),
    };
    outcome.unwrap_or_else(|error| {
        console::tell([&error]);
        BAD_INPUT
    })
}

/// The process ends with the command, and freeing a large program piece by piece only delays that.
fn kept(project: Project) -> ManuallyDrop<Project> {
    ManuallyDrop::new(project)
}

fn check(file: &Path, certificate: &Path, timeout: Duration) -> Outcome {
    let Replay { report, rejected, .. } = Certificate::read(certificate)?.check(file, timeout)?;
    console::tell(report.errors.iter().chain(&report.warnings));
    if !report.errors.is_empty() {
        return Ok(BAD_INPUT);
    }
    if rejected.is_empty() {
        return console::print(&report.to_text(console::look(&io::stdout()))).map(|()| SUCCESS);
    }
    console::tell(&rejected);
    let (proved, goals): (usize, usize) = (report.goals.len(), report.goals.len() + rejected.len());
    console::print(&format!("the certificate proves {proved} of {goals} goals\n")).map(|()| NOT_ALL)
}

/// The project of one file, or `None` once its errors are shown.
fn load(file: &Path, form: Form) -> Option<ManuallyDrop<Project>> {
    let project: ManuallyDrop<Project> = kept(Project::load_file(file, form));
    let errors: Vec<Message> = project.errors();
    console::tell(&errors);
    errors.is_empty().then_some(project)
}

fn transpile(Transpile { file, to, output, signature }: Transpile) -> Outcome {
    let form: Form = match to {
        _ if signature => Form::Signature,
        Format::Text | Format::Coq => Form::Text,
        Format::Json => Form::Json,
    };
    let Some(project) = load(&file, form) else { return Ok(BAD_INPUT) };
    let mut unsupported: Vec<Message> = project.unsupported();
    let (text, lost_goals): (String, Vec<Message>) = if to == Format::Coq {
        let progress: console::Progress = console::Progress::start();
        let verification: camlaw::Verification =
            project.verify(&Options::default(), &|done, all| progress.count(done, all));
        drop(progress);
        let camlaw::CoqFile { text, lost_definitions, lost_goals, .. } = verification.to_coq()?;
        unsupported.extend(lost_definitions);
        (text, lost_goals)
    } else {
        (project.print(form), Vec::new())
    };
    console::tell(project.warnings().iter().chain(&unsupported).chain(&lost_goals));
    match output {
        Some(path) => project.write_file(&path, text)?,
        None => console::print(&text)?,
    }
    Ok(if unsupported.is_empty() { SUCCESS } else { NOT_ALL })
}

/// The protocol asks for status 1 if the editor leaves without a shutdown.
fn lsp(Effort { timeout, jobs }: Effort) -> Outcome {
    let options: Options = Options { timeout, jobs, ..Options::default() };
    match camlaw::serve(BufReader::new(io::stdin()), io::stdout(), options) {
        Ok(was_shut_down) => Ok(if was_shut_down { SUCCESS } else { NOT_ALL }),
        Err(error) => console::output_failed(error).map(|()| SUCCESS),
    }
}

fn completions(shell: Shell) -> Outcome {
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "camlaw", &mut script);
    console::print(&String::from_utf8_lossy(&script)).map(|()| SUCCESS)
}

fn laws(Laws { theory, tree, dot }: Laws) -> Outcome {
    let view: LawsView = match (tree, dot) {
        (true, _) => LawsView::Tree,
        (_, true) => LawsView::Graphviz,
        _ => LawsView::Laws,
    };
    match camlaw::laws(theory.as_deref(), view) {
        Ok(text) => console::print(&text).map(|()| SUCCESS),
        Err(error) => clap::Error::raw(ErrorKind::InvalidValue, format!("{error}\n")).exit(),
    }
}

fn run(file: &Path) -> Outcome {
    let Some(project) = load(file, Form::Text) else { return Ok(BAD_INPUT) };
    let output: io::StdoutLock = io::stdout().lock();
    let mut output: Box<dyn Write> =
        if output.is_terminal() { Box::new(output) } else { Box::new(BufWriter::new(output)) };
    match project.run(&mut output, &mut io::stderr()) {
        Ok(status) => Ok(status),
        Err(RunError::Output(error)) => console::output_failed(error).map(|()| SUCCESS),
        Err(RunError::Stopped(reason)) => {
            console::tell([&reason]);
            Ok(NOT_ALL)
        }
    }
}
