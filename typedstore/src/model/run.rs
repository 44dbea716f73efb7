//! Runs a whole program, as `ocaml FILE.ml` does.

use std::io::{self, Write};

use camlaw_ir::{Body, GlobalId, Program, Span};

use super::collect::Collector;
use super::exception_text::exception_text;
use super::machine::Purpose;
use super::random::Generator;
use super::{Choice, Host, Integers, Machine, NoHost, Outcome, State, Stop};

/// OCaml's status for an exception that nothing catches.
const UNCAUGHT: u8 = 2;

/// Why a program was not run to its end.
#[derive(Debug)]
pub enum RunError {
    /// `during` is the top-level definition that was running.
    Stopped {
        stop: Stop,
        during: GlobalId,
    },
    /// A comparison goes round a cycle. OCaml would never return.
    Loops {
        during: GlobalId,
    },
    Output(io::Error),
}

impl RunError {
    pub fn message(&self, program: &Program) -> String {
        match self {
            RunError::Stopped { stop, .. } => {
                format!("the run stops here: {}", stop.message(program))
            }
            RunError::Loops { .. } => "the run never ends: it compares cyclic values".to_owned(),
            RunError::Output(error) => format!("cannot write the program's output: {error}"),
        }
    }

    /// The construct that stopped the run if it is the user's, or else the running definition.
    pub fn span(&self, program: &Program) -> Option<Span> {
        let is_users =
            |span: &Span| program.files.get(span.file.index()).is_some_and(|f| !f.prelude);
        match self {
            RunError::Stopped { stop, during } => {
                stop.span().filter(is_users).or(Some(program[*during].span).filter(is_users))
            }
            RunError::Loops { during } => Some(program[*during].span).filter(is_users),
            RunError::Output(_) => None,
        }
    }
}

/// Runs each top-level effect in order, and gives the exit status.
///
/// Each print is written as it happens, so `output` should be buffered. It is flushed at the end.
pub fn run(
    program: &Program,
    output: &mut dyn Write,
    errors: &mut dyn Write,
) -> Result<u8, RunError> {
    let mut terminal: Terminal = Terminal { output, errors, generator: None, failure: None };
    let status: Result<u8, RunError> = run_definitions(program, &mut terminal);
    match terminal.failure.map_or_else(|| terminal.output.flush(), Err) {
        Ok(()) => status,
        Err(error) => Err(RunError::Output(error)),
    }
}

fn run_definitions(program: &Program, terminal: &mut Terminal) -> Result<u8, RunError> {
    let mut machine: Machine = Machine::new(program, Integers::Wrapping);
    machine.purpose = Purpose::Run(Collector::default());
    machine.set_budget(u64::MAX);
    for (global, during) in program.globals.iter().zip((0..).map(GlobalId)) {
        let outcome: Outcome = match global.body {
            _ if global.spec => continue,
            Body::Computed(_) => machine.define(during, terminal),
            Body::Unsupported { has_effect: true, .. } => machine.define(during, &mut NoHost),
            _ => continue,
        };
        let stop: Stop = match outcome {
            Outcome::Returned(_) => continue,
            Outcome::Exited(status) => return Ok(status as u8),
            Outcome::Raised(exception) => {
                let text: Option<String> =
                    exception_text(program, &machine.state.store, &exception);
                let report: String =
                    format!("Fatal error: exception {}\n", text.unwrap_or_default());
                terminal.write(&[], report.as_bytes()).map_err(RunError::Output)?;
                return Ok(UNCAUGHT);
            }
            Outcome::Loops { .. } => return Err(RunError::Loops { during }),
            Outcome::Failed => Stop::NoAnswer,
            Outcome::BadAccess => Stop::IllTyped,
            Outcome::Stopped(stop) => stop,
        };
        return Err(RunError::Stopped { stop, during });
    }
    Ok(0)
}

struct Terminal<'a> {
    output: &'a mut dyn Write,
    errors: &'a mut dyn Write,
    generator: Option<Generator>,
    failure: Option<io::Error>,
}

impl Terminal<'_> {
    fn write(&mut self, output: &[u8], errors: &[u8]) -> io::Result<()> {
        self.output.write_all(output)?;
        if !errors.is_empty() {
            self.output.flush()?;
            self.errors.write_all(errors)?;
        }
        Ok(())
    }
}

impl Host for Terminal<'_> {
    fn choose(&mut self, choice: Choice) -> Option<i64> {
        let generator: &mut Generator = self.generator.get_or_insert_default();
        match choice {
            Choice::Coin => Some(generator.bool().into()),
            Choice::Random(bound) => generator.below(bound),
            Choice::Nondet => None,
        }
    }

    fn printed(&mut self, state: &mut State) -> Result<(), Stop> {
        self.failure = self.write(&state.output, &state.errors).err();
        state.output.clear();
        state.errors.clear();
        if self.failure.is_some() { Err(Stop::NoAnswer) } else { Ok(()) }
    }
}
