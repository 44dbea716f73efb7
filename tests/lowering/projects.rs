//! Several files as one program.

use camlaw_frontend::Compilation;

use crate::{compile_files, output};

fn errors(compilation: &Compilation) -> Vec<String> {
    let all =
        compilation.files.iter().flat_map(|file| file.errors.iter().map(move |it| (file, it)));
    all.map(|(file, error)| format!("{}: {}", file.path, error.message)).collect()
}

/// Each goal, with what keeps it from being decided.
fn goals(compilation: &Compilation) -> Vec<(&str, Option<&str>)> {
    let program = &compilation.program;
    let goals = program.goals.iter().map(|goal| {
        let obstacle = goal.statement.as_ref().and_then(|it| program.dependencies(it)).err();
        (goal.name.as_str(), obstacle.map(|what| what.construct.as_str()))
    });
    goals.collect()
}

fn run(files: &[(&str, &str)]) -> String {
    let compilation = compile_files(files);
    assert_eq!(errors(&compilation), [""; 0]);
    output(&compilation.program)
}

#[test]
fn a_file_comes_after_those_that_it_uses() {
    let files = [
        ("a.ml", "open C let () = print_int n"),
        ("b.ml", "let () = print_string \"b\" let n = 1"),
        ("c.ml", "include B let n = n + 1 let () = print_string \"c\""),
    ];
    assert_eq!(run(&files), "bc2");
}

#[test]
fn a_name_means_the_nearest_file() {
    let files = [
        ("x/main.ml", "let () = print_int (Util.n + Shared.n + List.length [0])"),
        ("x/util.ml", "let n = 10"),
        ("y/list.ml", "let length l = 2 * List.length l"),
        ("y/main.ml", "let () = print_string \" \"; print_int (Util.n + List.length [0])"),
        ("y/util.ml", "let n = 20"),
        ("z/shared.ml", "let n = 100"),
    ];
    assert_eq!(run(&files), "111 22");
}

#[test]
fn a_module_of_the_file_itself_is_no_dependency() {
    let files = [
        ("a.ml", "module M = struct module B = struct let n = 1 end end open M let n = B.n"),
        ("b.ml", "let () = print_int A.n"),
    ];
    assert_eq!(run(&files), "1");
}

#[test]
fn an_interface_hides_and_is_checked() {
    let hidden = compile_files(&[
        ("a.ml", "let n = 1 let m = 2"),
        ("a.mli", "val n : int"),
        ("b.ml", "let k = A.m"),
    ]);
    assert!(
        matches!(&errors(&hidden)[..], [error] if error.starts_with("b.ml")),
        "{:?}",
        errors(&hidden)
    );
    let unmet = compile_files(&[("a.ml", "let n = 1"), ("a.mli", "val n : bool")]);
    assert_eq!(errors(&unmet).len(), 1);
    let broken = compile_files(&[("a.ml", "let n = 1"), ("a.mli", "val n :")]);
    assert_eq!(errors(&broken)[0], "a.ml: this file is not checked, as its interface has an error");
}

#[test]
fn a_cycle_is_named_and_spoils_only_its_users() {
    let compilation = compile_files(&[
        ("a.ml", "let n = B.n"),
        ("b.ml", "let n = A.n"),
        ("c.ml", "[@@@prove let uses () = A.n === 0 let free () = 0 === 0]"),
    ]);
    let cycles = [
        "a.ml: modules depend on each other: A -> B -> A",
        "b.ml: modules depend on each other: B -> A -> B",
    ];
    assert_eq!(errors(&compilation), cycles);
    assert!(matches!(goals(&compilation)[..], [("uses", Some(_)), ("free", None)]));
}

#[test]
fn a_missing_library_is_named_and_spoils_only_its_users() {
    let compilation = compile_files(&[(
        "a.ml",
        "let big n = Zarith.of_int n [@@@prove let uses n = big n === big n let free () = 0 === 0]",
    )]);
    assert_eq!(errors(&compilation), [""; 0]);
    assert!(
        matches!(goals(&compilation)[..], [("uses", Some(what)), ("free", None)] if what.contains("Zarith"))
    );
}

#[test]
fn a_bad_file_does_not_hide_the_others() {
    let compilation = compile_files(&[
        ("a.ml", "let ("),
        ("b.ml", "[@@@prove let lost () = 0 === 0] let n = 1 + true"),
        ("c.ml", "[@@@prove let kept () = 0 === 0]"),
    ]);
    assert_eq!(errors(&compilation).len(), 2);
    assert_eq!(goals(&compilation), [("kept", None)]);
}
