//! The grammar of the command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

const STATUS: &str = "\
Exit status:
  0  every goal is proved, or the command succeeded
  1  some goal is not proved, or some code has no model
  2  bad input or usage";

/// Proves equalities between OCaml programs with references.
#[derive(Parser)]
#[command(name = "camlaw", version, after_help = STATUS)]
pub enum Command {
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
}
