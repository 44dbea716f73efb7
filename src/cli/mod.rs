//! What each command does, and its exit status.

mod arguments;
mod console;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::Path;

use arguments::{Command, Format, Transpile};
use camlaw::{Form, Message, Project, RunError};
use clap::Parser;

const SUCCESS: u8 = 0;
const NOT_ALL: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The exit status, or an error that has not been shown yet.
type Outcome = Result<u8, Message>;

pub fn main() -> u8 {
    let outcome: Outcome = match Command::parse() {
        Command::Transpile(arguments) => transpile(arguments),
        Command::Run { file } => run(&file),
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
        Format::Text => Form::Text,
        Format::Json => Form::Json,
    };
    let Some(project) = load(&file, form) else { return Ok(BAD_INPUT) };
    let unsupported: Vec<Message> = project.unsupported();
    console::tell(project.warnings().iter().chain(&unsupported));
    match output {
        Some(path) => project.write_file(&path, &project.print(form))?,
        None => console::print(&project.print(form))?,
    }
    Ok(if unsupported.is_empty() { SUCCESS } else { NOT_ALL })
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
