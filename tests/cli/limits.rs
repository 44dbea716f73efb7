//! Very long and very deep input, under a 4 GiB cap on address space.
#![cfg(target_os = "linux")]

use crate::{Folder, Run, TRUE_GOAL};

fn capped(arguments: &str, text: &str) -> Run {
    Folder::with(&[("a.ml", text)])
        .shell(&format!("ulimit -v 4194304 && exec \"$0\" {arguments} a.ml"))
}

#[track_caller]
fn prints(text: &str, expected: &str) {
    assert_eq!(capped("run", text).exits(0).stdout, expected);
    capped("transpile", text).exits(0);
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_long_list_is_not_nesting() {
    prints(&format!("let () = print_int (List.length [{}])", "1; ".repeat(100_000)), "100000");
    prints(&format!("let () = print_int (List.length ({}[]))", "1 :: ".repeat(100_000)), "100000");
}

#[test]
fn many_statements_are_not_nesting() {
    prints(
        &format!("let r = ref 0\nlet () = {}print_int !r", "incr r;\n".repeat(100_000)),
        "100000",
    );
}

#[test]
fn many_lets_are_not_nesting() {
    prints(
        &format!("let () = let x = 0 in {}print_int x", "let x = x + 1 in\n".repeat(100_000)),
        "100000",
    );
}

#[test]
fn ten_thousand_levels_are_read() {
    for (expression, value) in [
        (nest("(", "1", ")", 10_000), "1"),
        (nest("1 + (", "0", ")", 10_000), "10000"),
        (nest("succ (", "0", ")", 10_000), "10000"),
        (nest("if false then 0 else ", "1", "", 10_000), "1"),
        (nest("let y = ", "1", " in y", 10_000), "1"),
    ] {
        prints(&format!("let x = {expression}\nlet () = print_int x"), value);
    }
}

#[test]
fn deeper_nesting_is_refused() {
    for text in [
        format!("let x = {}", nest("(", "1", ")", 10_001)),
        format!("let x = {}", nest("[", "1", "]", 1_000_000)),
        format!("let x = {}", nest("fun x -> ", "1", "", 20_000)),
        format!("let x = {}", nest("1 + ", "1", "", 20_000)),
        format!("let f ({}) = 1", nest("Some ", "x", "", 20_000)),
        format!("type t = {}", nest("", "int", " list", 20_000)),
        nest("module M = struct ", "", " end", 20_000),
        nest("[@@@spec ", "", "]", 20_000),
    ] {
        let run = capped("verify", &text).exits(2).says("more than 10000 levels");
        assert!(run.stderr.len() < 1000, "a long line is cut short");
    }
}

#[test]
fn sixteen_mebibytes_are_read_and_no_more() {
    let text = format!("{TRUE_GOAL}{}", " ".repeat((16 << 20) - TRUE_GOAL.len()));
    capped("verify", &text).exits(0);
    capped("verify", &(text + " ")).exits(2).says("larger than 16 MiB");
}

#[test]
fn an_exponential_type_is_refused() {
    let doublings: String =
        (0..30).map(|n| format!("let f{} x = f{n} (f{n} x)\n", n + 1)).collect();
    capped("transpile", &format!("let f0 x = (x, x)\n{doublings}")).exits(2).says("type");
    capped("transpile", &format!("let f x = (x, x)\nlet g x = {}", nest("f (", "x", ")", 30)))
        .exits(2)
        .says("type");
}

#[test]
fn many_threads_fit() {
    let goals: String = (0..64).map(|n| format!("let goal{n} x = x + {n} === {n} + x\n")).collect();
    capped("verify --jobs 64", &format!("[@@@prove\n{goals}]")).exits(0);
}
