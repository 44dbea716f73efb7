//! The `camlaw` command.

mod cli;

/// It serves tree-sitter too, whose many small blocks cost the system's allocator a tenth of a run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    camlaw::with_large_stack(cli::main).into()
}
