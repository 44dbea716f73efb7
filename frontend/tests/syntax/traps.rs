//! Where tree-sitter's grammar and OCaml disagree.

use camlaw_frontend::syntax::ast::{Constant, ExprKind, ItemKind};
use camlaw_frontend::syntax::parse_items;
use camlaw_ir::FileId;

use crate::{parse, refused, same, shape};

#[track_caller]
fn constant(text: &str) -> Constant {
    match &parse(text).unwrap().items[0].kind {
        ItemKind::Eval(expr) if let ExprKind::Constant(constant) = &expr.kind => constant.clone(),
        other => panic!("{text}: {other:?}"),
    }
}

#[test]
fn an_attribute_closes_the_tight_operators_before_it() {
    same("1 + 2 [@a] * 3", "(1 + 2) * 3");
    same("a ** b [@a] ** c", "(a ** b) ** c");
    same("a :: b [@a] :: c", "(a :: b) :: c");
    same("a ^ b + c [@a] * d", "a ^ ((b + c) * d)");
    same("a * b [@a] + c", "(a * b) + c");
    assert_ne!(shape("1 + 2 [@a] * 3"), shape("1 + 2 * 3"));
    refused("function a :: b [@a] :: c -> 0", "attribute", "[@a]");
    refused("let f x [@a] = x", "attribute", "[@a]");
    refused("f [@a] x", "attribute", "[@a]");
}

#[test]
fn words_of_other_dialects_are_names() {
    for word in ["stack_", "local_", "exclave_", "borrow_", "global_", "kind_", "effect"] {
        let text = "let g word = match word x with word -> fun (Some word) -> word 1";
        assert_eq!(shape(text.replace("word", word)), shape(text).replace("word", word));
    }
}

#[test]
fn tokens_end_where_ocaml_ends_them() {
    same("f $1", "f $ 1");
    same("match-1 with _ -> 0", "match (-1) with _ -> 0");
    same("type !+'a t", "type ! + 'a t");
    refused("let x=-1", "syntax error", "=-");
    refused("fun x->!x", "syntax error", "->!");
    refused("x <- 1", "not a variable", "x <-");
    refused("let x = 1 ++ ++ 1", "syntax error", "++");
}

#[test]
fn comments_end_where_ocaml_ends_them() {
    same("(* {x'\"' *) let x = 1 (* \" *)", "");
    same("(* é'\"' *) let x = 1", "let x = 1");
    same("(* \"*)\" {|*)|} '\"' (* *) *) let x = 1", "let x = 1");
    same("(*) *) let x = 1", "let x = 1");
    same(&format!("{}{} 1", "(*".repeat(200_000), " *)".repeat(200_000)), "1");
    refused("let x = 1 (* \" *) let y = 2", "string inside a comment", "\"");
    refused("let x = 1 (* (* *) let y = 2", "never closed", "(*");
}

#[test]
fn directives_are_skipped() {
    same("#!/usr/bin/env ocaml\nlet x =\n# 12 \"other.ml\"\n1", "let x = 1");
}

#[test]
fn literals_have_the_compilers_values() {
    let string = |bytes: &[u8]| Constant::String(bytes.to_vec());
    assert_eq!(constant(r#""\q\065\x41\o101\u{e9}\ \\""#), string(b"\\qAAA\xC3\xA9 \\"));
    assert_eq!(constant("\"a\\\r\n \t b\r\nc\""), string(b"ab\r\nc"));
    assert_eq!(constant("{x|\\n|}\"|x}"), string(b"\\n|}\""));
    assert_eq!(constant("'\r\n'"), Constant::Char(b'\n'));
    assert_eq!(constant("4611686018427387904"), Constant::Int(-1 << 62));
    assert_eq!(constant("-4611686018427387904"), Constant::Int(-1 << 62));
    assert_eq!(constant("0x7fff_ffff_ffff_ffff"), Constant::Int(-1));
    assert_eq!(constant("- (- 0b11)"), Constant::Int(3));
    assert_eq!(constant("0xFFFFFFFFl"), Constant::Int32(-1));
    assert_eq!(constant("-9223372036854775808L"), Constant::Int64(i64::MIN));
    assert_eq!(constant("-. 1_0.e-1"), Constant::Float(-1.0));
    assert_eq!(constant("0x1.8p1"), Constant::Float(3.0));
    assert_eq!(constant("0x1p-1074"), Constant::Float(5e-324));
    assert_eq!(constant("0x1.0000000000000800000001p0"), Constant::Float(1.0 + f64::EPSILON));
}

#[test]
fn bad_literals_are_refused() {
    refused("0b12", "not a number", "0b12");
    refused("1a", "not a number", "1a");
    refused("1.5g", "not a number", "1.5g");
    refused("4611686018427387905", "does not fit", "4611686018427387905");
    refused("2147483649l", "does not fit", "2147483649l");
    refused(r#""\999""#, "escape", r#""\999""#);
    refused(r#""\u{d800}""#, "escape", r#""\u{d800}""#);
    refused(r"'\q'", "escape", r"\q");
    refused("'é'", "one byte", "'é");
    refused("let é = 1", "illegal character", "é");
}

#[test]
fn forms_that_only_tree_sitter_accepts_are_refused() {
    refused("Some 1 2", "single argument", "Some 1 2");
    refused("let x", "no definition", "x");
    refused("let 1 x = 1", "only a name", "1");
    refused("while true do done", "syntax error", "done");
    refused("let x = _", "syntax error", "_");
    refused("let x = r._", "syntax error", "_");
    refused("let* x = 1", "syntax error", "let*");
    refused("let x = 1 and* y = 2", "syntax error", "and*");
    refused("let mutable x = 1 in x", "syntax error", "mutable");
    refused("let x = (~a:1, 2)", "syntax error", "~");
    refused("let f (x @ local) = x", "syntax error", "@");
    refused("let x = [: 1 :]", "syntax error", ":");
    refused("let x = [a for a = 1 to 2]", "syntax error", "a");
    refused("let x = #(1, 2)", "syntax error", "#");
    refused("let f (a, ..) = a", "syntax error", "..");
    refused("let type t = int in 1", "syntax error", "type");
    refused("val x : int", "syntax error", "val");
}

#[test]
fn a_syntax_error_marks_the_first_token_that_cannot_be_read() {
    refused("let f x =\n  let y = 1\n  if y then 2", "syntax error", "if");
    refused("let f x = match x with A -> 1 | -> 2\nlet g = 3", "syntax error", "->");
    refused("let f x = x +", "stops too early", "+");
    refused("let f x = [(x]", "`(` is never closed", "(");
    refused("let f x = x)", "closes nothing", ")");
}

/// Threads share the modules of a file, or else the insides of its one module.
#[test]
fn threads_keep_the_order_of_items_specs_and_errors() {
    let module =
        |n: usize| format!("module M{n} = struct let f x = x + {n} [@@@spec let g = 1] end\n");
    let modules: String = (0..400).map(module).collect();
    assert_eq!(parse(&modules).unwrap().items.len(), 400);
    for text in [modules.clone(), format!("module All = struct {modules} end")] {
        let parsed = parse(&text).unwrap();
        assert!(parsed.warnings.is_empty());
        assert!(parsed.items.is_sorted_by_key(|item| item.span.start));
        let specs = parsed.specs.iter().map(|span| span.start as usize..span.end as usize);
        assert!(
            specs.eq(text.match_indices("[@@@spec let g = 1]").map(|(at, it)| at..at + it.len()))
        );
        let broken = text.replace("x + 100 ", "x + then ").replace("x + 120 ", "x + else ");
        refused(&broken, "syntax error", "then");
    }
}

#[test]
fn a_long_file_reads_as_its_items_do() {
    let item = "let f x = if[@a] let y = x in y then g (let z = 1 in z) else match%e let a = 1 in a with _ -> 1\n";
    let count = |text: &str| parse(text).unwrap().items.len();
    assert_eq!(count(&item.repeat(1000)), 1000);
    // Whichever `let` starts a piece, it does not become an expression.
    for padding in 1020..1030 {
        let items = "let x = 1\n".repeat(padding);
        assert!(parse(format!("{items}let y = 2 in y")).is_err());
        assert_eq!(count(&format!("{items};; let y = 2 in y")), padding + 1);
    }
}

#[test]
fn one_item_is_parsed_in_place() {
    let text = "not ) OCaml\nlet x = 1\nnor ( this";
    let items = parse_items(FileId(3), text, 12..22).unwrap();
    assert_eq!((items.len(), items[0].span.start, items[0].span.end), (1, 12, 21));
}

#[test]
fn constructs_with_no_model_are_named() {
    for (text, construct) in [
        ("let o = object method m = 1 end", "an object"),
        ("class c = object end", "a class"),
        ("let m = (module M : S)", "a first-class module"),
        ("let x = [%e 1]", "an extension node"),
        ("let x = let%e y = 1 in y", "an extension node"),
        ("let x = a.{0}", "a bigarray"),
        ("let x = match f () with y -> y | effect E, k -> 0", "an effect handler"),
        ("#use \"other.ml\"", "a toplevel directive"),
    ] {
        assert!(shape(text).contains(construct), "{text}");
    }
}
