//! From OCaml to the IR: what it means, what it looks like, and what is refused.

mod order_warning;
mod programs;
mod projects;
mod scale;
mod unsupported;

use camlaw_frontend::{Compilation, Input, Options, compile};
use camlaw_ir::{Program, Span, check, print};

fn compile_files(files: &[(&str, &str)]) -> Compilation {
    let input = |(path, text): &(&str, &str)| Input {
        path: path.to_string(),
        bytes: text.as_bytes().to_vec(),
    };
    let compilation = compile(&files.iter().map(input).collect::<Vec<_>>(), Options::default());
    assert_eq!(check(&compilation.program), Ok(()));
    compilation
}

fn lower(text: &str) -> Program {
    let compilation = compile_files(&[("test.ml", text)]);
    assert_eq!(compilation.files[0].errors, []);
    compilation.program
}

fn output(program: &Program) -> String {
    let mut output = Vec::new();
    let status = camlaw_typedstore::model::run(program, &mut output, &mut std::io::sink());
    assert_eq!(status.map_err(|error| error.message(program)), Ok(0));
    String::from_utf8(output).unwrap()
}

fn excerpt(text: &str, span: Span) -> &str {
    &text[span.start as usize..span.end as usize]
}

#[test]
fn the_ir_is_plain() {
    insta::glob!("shapes/*.ml", |path| {
        let source = std::fs::read_to_string(path).unwrap();
        insta::assert_snapshot!(format!("{source}---\n{}", print(&lower(&source))));
    });
}

#[test]
fn only_the_library_definitions_in_use_are_there() {
    let names = |text: &str| lower(text).globals.into_iter().map(|it| it.name).collect::<Vec<_>>();
    assert_eq!(names("let f r a = incr r; min (a.(!r) / 2) max_int"), ["f"]);
    assert_eq!(names("let f = incr"), ["incr", "f"]);
    let with_map = names("module M = Map.Make (Int) let f m = M.is_empty m");
    assert!(with_map.len() < 6, "{with_map:?}");
    let with_local_map = names("let f () = let module M = Map.Make (Int) in M.is_empty M.empty");
    assert!(with_local_map.len() < 6, "{with_local_map:?}");
}
