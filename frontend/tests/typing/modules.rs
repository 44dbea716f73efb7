//! What modules do to names and to the identity of types, and what an unsupported item spoils.

use camlaw_ir::Type;

use crate::{accepted, accepted_files, compile_files, spoiled};

fn type_of(compilation: &camlaw_frontend::Compilation, name: &str) -> Type {
    compilation.program.globals.iter().find(|global| global.name == name).unwrap().ty.clone()
}

#[test]
fn equal_applications_share_their_types() {
    let compilation = accepted(
        "module F (X : sig end) = struct type t = A end
         module Same = Int
         module A = F (Int) module B = F (Same) module C = F (Bool)
         let a = A.A let b = B.A let c = C.A",
    );
    assert_eq!(type_of(&compilation, "a"), type_of(&compilation, "b"));
    assert_ne!(type_of(&compilation, "a"), type_of(&compilation, "c"));
}

#[test]
fn a_substitution_reaches_the_applications_in_a_signature() {
    accepted(
        "module type S = sig module K : Set.OrderedType val none : Set.Make(K).t end
         module Ints = Set.Make (Int)
         module M : S with module K := Int = struct let none = Ints.empty end
         let one = Ints.add 1 M.none",
    );
}

#[test]
fn an_empty_structure_is_the_argument_of_a_generative_functor() {
    accepted("module F () = struct let x = 1 end module M = F (struct end)");
}

#[test]
fn the_type_of_a_module_sees_through_a_substituted_type() {
    accepted(
        "module type S = sig type t include Set.OrderedType with type t := t val x : t end
         module A : S = struct include Int let x = 1 end
         module B : module type of A = A
         let n = B.compare B.x B.x",
    );
}

#[test]
fn a_sealed_type_expands_in_the_ir() {
    let compilation = accepted(
        "module M : sig type t val x : t end = struct type t = int let x = 1 end let y = M.x",
    );
    assert_eq!(type_of(&compilation, "y"), Type::Int);
}

#[test]
fn an_interface_hides_from_other_files() {
    let library = [("lib.mli", "type t val x : t"), ("lib.ml", "type t = int let x = 1 let y = 2")];
    accepted_files(&[library[0], library[1], ("main.ml", "let x : Lib.t = Lib.x")]);
    for (text, message) in
        [("let n = Lib.x + 1", "type `Lib.t`, but `int`"), ("let n = Lib.y", "unbound value")]
    {
        let compilation = compile_files(&[library[0], library[1], ("main.ml", text)]);
        assert!(compilation.files[2].errors[0].message.contains(message), "{text}");
    }
}

#[test]
fn an_unsupported_construct_spoils_only_its_users() {
    let compilation = accepted(
        "let o = object end let user () = o
         type _ t = Int : int t let case = Int
         let time () = Unix.time ()
         module M = struct let inner () = user () let fine = 1 end
         let fine = M.fine",
    );
    let missing = "time: the missing module `Unix`";
    let expected = [
        "o: an object",
        "user: an object",
        "t: a GADT",
        "case: a GADT",
        missing,
        "M.inner: an object",
    ];
    assert_eq!(spoiled(&compilation), expected);
}

#[test]
fn a_missing_module_that_is_opened_may_shadow_anything() {
    let compilation =
        accepted("let before = 1 + 1 open Missing let after () = 1 + 1 let own x = x");
    let names: Vec<String> = spoiled(&compilation);
    assert!(names.iter().any(|it| it.starts_with("after:")), "{names:?}");
    assert!(
        names.iter().all(|it| !it.starts_with("before:") && !it.starts_with("own:")),
        "{names:?}"
    );
}

#[test]
fn a_later_addition_to_the_library_shadows_nothing() {
    let compilation =
        accepted("let take = true let own = List.(take) let added = List.(drop 1 [1])");
    assert_eq!(type_of(&compilation, "own"), Type::bool());
    assert_eq!(
        type_of(&accepted("let take = true include List let own = take"), "own"),
        Type::bool()
    );
    assert_eq!(type_of(&compilation, "added"), Type::list(Type::Int));
}

#[test]
fn a_weak_variable_stays_unknown() {
    let compilation = accepted("let r = ref None");
    assert!(compilation.program.data.iter().any(|data| data.shape == camlaw_ir::Shape::Abstract));
    assert_eq!(compilation.files[0].signature.as_deref(), Some("val r : '_weak1 option ref\n"));
}
