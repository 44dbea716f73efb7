//! Names, modules and type inference, from source text.

mod errors;
mod goals;
mod limits;
mod modules;
mod signatures;

use camlaw_frontend::{Compilation, Input, Options, compile};
use camlaw_ir::{Body, Goal};

fn compile_files(files: &[(&str, &str)]) -> Compilation {
    let inputs: Vec<Input> = files
        .iter()
        .map(|(path, text)| Input { path: path.to_string(), bytes: text.as_bytes().to_vec() })
        .collect();
    compile(&inputs, Options { signatures: true, threads: 1 })
}

fn accepted_files(files: &[(&str, &str)]) -> Compilation {
    let compilation = compile_files(files);
    for file in &compilation.files {
        assert!(file.errors.is_empty(), "{}: {:?}", file.path, file.errors);
    }
    compilation
}

fn accepted(text: &str) -> Compilation {
    accepted_files(&[("main.ml", text)])
}

fn refusal(text: &str) -> String {
    let mut compilation = compile_files(&[("main.ml", text)]);
    compilation.files[0].errors.pop().expect("the file is accepted").message
}

/// The definitions that are not modelled, each as `name: construct`.
fn spoiled(compilation: &Compilation) -> Vec<String> {
    let described = compilation.program.globals.iter().filter_map(|global| match &global.body {
        Body::Unsupported { what, .. } => Some(format!("{}: {}", global.name, what.construct)),
        _ => None,
    });
    described.collect()
}

fn goal<'c>(compilation: &'c Compilation, name: &str) -> &'c Goal {
    let found = compilation.program.goals.iter().find(|goal| goal.name == name);
    found.unwrap_or_else(|| panic!("no goal is named {name}"))
}
