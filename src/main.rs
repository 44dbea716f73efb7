//! The `camlaw` command.

mod cli;

fn main() -> std::process::ExitCode {
    camlaw::with_large_stack(cli::main).into()
}
