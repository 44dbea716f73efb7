//! The grammar of the command line.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};
use clap_complete::Shell;

const AFTER_HELP: &str = "\
Example:
  camlaw verify samples

Exit status:
  0  every goal is proved, or the command succeeded
  1  some goal is not proved, or some code has no model
  2  bad input or usage";

/// Proves equalities between OCaml programs with references.
#[derive(Parser)]
#[command(name = "camlaw", version, after_help = AFTER_HELP)]
pub enum Command {
    /// Decide each goal in the files or folders
    #[command(
        after_help = "Example:\n  camlaw verify samples/cyclic.ml --goal rtl_tl_self --explain"
    )]
    Verify(Verify),
    /// Replay a certificate's proofs in the kernel, with no search
    #[command(
        after_help = "Example:\n  camlaw verify swap.ml --certificate swap.json\n  camlaw check swap.ml swap.json"
    )]
    Check {
        #[arg(value_name = "FILE.ml")]
        file: PathBuf,
        certificate: PathBuf,
        /// The time allowed for each proof
        #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
        timeout: Duration,
    },
    /// Print the ml_type universe and the monadic IR of a file
    #[command(
        after_help = "Example:\n  camlaw transpile samples/cyclic.ml --to json -o cyclic.json"
    )]
    Transpile(Transpile),
    /// Run a file on the typed-store model, as `ocaml` would run it
    #[command(after_help = "Example:\n  camlaw run hello.ml")]
    Run {
        #[arg(value_name = "FILE.ml")]
        file: PathBuf,
    },
    /// Show the hierarchy of theories, and their laws
    #[command(
        after_help = "Example:\n  camlaw laws plus\n  camlaw laws --dot | dot -Tsvg > theories.svg"
    )]
    Laws(Laws),
    /// Serve an editor by the Language Server Protocol, over standard input and output
    #[command(after_help = "Example:\n  camlaw lsp --timeout 5")]
    Lsp {
        #[command(flatten)]
        effort: Effort,
        /// Some editors pass this to every server
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes camlaw's commands and options in a shell
    #[command(after_help = "Example:\n  source <(camlaw completions bash)")]
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Laws {
    /// Show this theory alone, with the laws that it inherits
    pub theory: Option<String>,
    /// Show the hierarchy without the laws
    #[arg(long)]
    pub tree: bool,
    /// Write the hierarchy for Graphviz
    #[arg(long, conflicts_with = "tree")]
    pub dot: bool,
}

#[derive(Args)]
pub struct Verify {
    /// Files, or folders to search for `.ml` and `.mli` files
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Report on this goal alone
    #[arg(long, value_name = "NAME")]
    pub goal: Option<String>,
    #[command(flatten)]
    pub effort: Effort,
    /// Print each derivation, law by law
    #[arg(long)]
    pub explain: bool,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
    /// Write the proofs, for `camlaw check`
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(not_a_source))]
    pub certificate: Option<PathBuf>,
    /// Write DIR/NAME.ml for each refuted goal: a program that shows the difference under `ocaml`
    #[arg(long, value_name = "DIR")]
    pub witness: Option<PathBuf>,
    /// Write a page with the verdicts, each derivation, pictures of the store, and the IR
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(not_a_source))]
    pub html: Option<PathBuf>,
    /// Verify again whenever a file changes, until interrupted
    #[arg(long)]
    pub watch: bool,
}

#[derive(Args)]
pub struct Effort {
    /// The time allowed for each goal
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// The number of threads, at most 16 [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
}

#[derive(Args)]
pub struct Transpile {
    #[arg(value_name = "FILE.ml")]
    pub file: PathBuf,
    /// The form of the IR
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub to: Format,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print the inferred types instead, as `ocamlc -i` would
    #[arg(long, conflicts_with = "to")]
    pub signature: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// One file for Coq 8.16: the model, the program, and the proofs of its goals
    Coq,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
    Sarif,
}

/// If the name of an output is forgotten, the source that follows would be taken for it.
fn not_a_source(path: PathBuf) -> Result<PathBuf, &'static str> {
    match path.extension().is_some_and(|extension| extension == "ml" || extension == "mli") {
        true => {
            Err("the output would replace this source file; name one that does not end in `.ml`")
        }
        false => Ok(path),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // A longer time would overflow the clock, and nobody waits for it.
    const YEAR: f64 = 365.0 * 86_400.0;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(YEAR))),
        _ => Err("give a positive number of seconds, such as 10 or 0.5"),
    }
}
