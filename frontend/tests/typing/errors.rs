//! One refused program for each kind of error.

use std::fmt::Write;
use std::process::Command;

use crate::compile_files;

const REFUSED_BY_OCAML: &[&str] = &[
    "let total = 1 let n = totl",
    "let f x = f x",
    "let x : colour = 1",
    "let x = List.lenght []",
    "let x = 1 + true",
    "let x = 1 + 2.",
    "let x = [1] @ [\"a\"]",
    "let f r = r := 1; r + 1",
    "let n : int = List.length",
    "let f c = if c then 1",
    "let f x = x x",
    "let f = function 1 -> 0 | true -> 1",
    "let x = match [] with [1] -> [] | e -> \"a\" :: e",
    "let x = match [] with e -> 1 :: e | [`A] -> []",
    "let f y = match [y + 1], [] with [x], _ | _, [x] -> [] | _, e -> true :: e",
    "let f (x : [ `A ]) = x let y = f `B",
    "let f (x : [ `A ]) = match x with `A -> 0 | `B -> 1",
    "let f () = let module M = struct type t = A end in M.A",
    "let f (type a) (x : a) : int = x",
    "let f : 'a. 'a -> 'a = fun x -> x + 1",
    "let r = ref [] let () = r := [1]; r := [true]",
    "let x = (1 :> bool)",
    "let x = 1 2",
    "let x = succ 1 2",
    "let f ~a = a + 1 let x = f ~b:1",
    "type t = A of int * int let x = A 1",
    "let x : list = []",
    "type t = A of { x : int } let x = A 1",
    "type t = A of { x : int } let f (A r) = r",
    "type a = { x : int } type b = { y : int } let r = { x = 1; y = 2 }",
    "type t = { x : int; y : int } let r = { x = 1 }",
    "type t = { x : int } let f r = r.x <- 1",
    "type t = private A let x = A",
    "let f (x, x) = x",
    "type t = A | A",
    "let f = function Some x | None -> x",
    "let f = function exception Exit -> 1",
    "let f x = match x with exception Exit -> 1",
    "let rec (a, b) = (1, 2)",
    "let rec x = x + 1",
    "let rec l = 1 :: List.map succ l",
    "let f : 'a. 'a -> 'a = Fun.id Fun.id",
    "type t = { id : 'a. 'a -> 'a } let r = { id = succ }",
    "type t = 'a list",
    "type t = t list",
    "type 'a t = [ `A of 'a list t ]",
    "type +'a t = 'a ref",
    "type a = A type b = a = B",
    "type t = [ int | `A ]",
    "exception E = None",
    "type t = A type t += B",
    "let () = Printf.printf \"%y\"",
    "let () = Printf.printf \"%d\" true",
    "module F (X : sig end) = struct end open F",
    "module M = List (List)",
    "module M : sig val x : int end = struct end",
    "module M : sig val f : 'a -> 'a end = struct let f x = x + 1 end",
    "module M : sig val r : 'a list ref end = struct let r = ref [] end",
    "module M : sig type t = A end = struct type t = B end",
    "module M : sig type +'a t end = struct type 'a t = 'a ref end",
    "module M : sig type t val x : t end = struct type t = int let x = 1 end let n = M.x + 1",
    "module F () = struct type t = A end module A = F () module B = F () let x : A.t = B.A",
    "module type S = sig end with type t = int",
    "[@@@spec let one = 1] let x = one",
];

const REFUSED_IN_GOALS: &[&str] = &[
    "let flip () = Nondet.choose ()",
    "[@@@prove let g x = x + 1 === true]",
    "[@@@prove let g x = (assume x; 1) === 1]",
    "[@@@prove let g x = x === x [@@induct y]]",
    "[@@@prove let g x = x === x [@@using h] let h () = 1 === 1]",
    "[@@@prove let g x = x === x let g () = 1 === 1]",
    "module type S = sig val n : int [@@@law let l () = n === true] end",
    "let f () = (while true do () done) [@invariant 1]",
];

#[test]
fn messages() {
    let mut report = String::new();
    for text in REFUSED_BY_OCAML.iter().chain(REFUSED_IN_GOALS) {
        let compilation = compile_files(&[("main.ml", text)]);
        let error =
            compilation.files[0].errors.first().unwrap_or_else(|| panic!("accepted: {text}"));
        let (start, end) = (error.span.start as usize, error.span.end as usize);
        let marks = format!("{}{}", " ".repeat(start), "^".repeat(end - start));
        let hint = error.hint.as_ref().unwrap();
        writeln!(report, "{text}\n{marks}\n{}\nhint: {hint}\n", error.message).unwrap();
    }
    insta::assert_snapshot!(report);
}

#[test]
#[ignore = "needs ocamlc"]
fn ocaml_refuses_them_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("main.ml");
    for text in REFUSED_BY_OCAML {
        std::fs::write(&path, text).unwrap();
        let output = Command::new("ocamlc").arg("-i").arg(&path).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{text}");
    }
}
