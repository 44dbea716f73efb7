//! What goals see, and that none is lost.

use camlaw_ir::{GoalId, Statement};

use crate::{accepted, goal};

fn statement(text: &str, name: &str) -> Statement {
    goal(&accepted(text), name).statement.clone().unwrap()
}

fn obstacle(text: &str, name: &str) -> String {
    goal(&accepted(text), name).statement.clone().unwrap_err().construct
}

#[test]
fn a_spec_shadows_for_goals_only() {
    let text = "let x = 1 [@@@spec let x = true] let y = x + 1 [@@@prove let g () = x === true]";
    assert_eq!(accepted(text).files[0].signature.as_deref(), Some("val x : int\nval y : int\n"));
}

#[test]
fn a_goal_in_a_functor_is_stated_once() {
    let compilation = accepted(
        "module F (X : sig val n : int end) = struct [@@@prove let g () = X.n === X.n] end
         module A = F (struct let n = 1 end)",
    );
    let names: Vec<&str> = compilation.program.goals.iter().map(|goal| &*goal.name).collect();
    assert_eq!(names, ["F.g"]);
}

#[test]
fn lemmas_are_found_from_the_inside_out() {
    let text = "[@@@prove let l () = 1 === 1]
        module M = struct [@@@prove let l () = 2 === 2 let g () = 3 === 3 [@@using l]] end
        [@@@prove let g () = 4 === 4 [@@using l, M.g]]";
    assert_eq!(statement(text, "M.g").using, [GoalId(1)]);
    assert_eq!(statement(text, "g").using, [GoalId(0), GoalId(2)]);
}

#[test]
fn a_type_that_only_the_prefix_shows_is_any_type() {
    assert_eq!(
        statement("[@@@prove let g () = let r = ref [] in (r := []) === ()]", "g")
            .type_params
            .len(),
        1
    );
}

#[test]
fn a_type_is_hidden_only_outside_its_module() {
    let text =
        "module M : sig type t end = struct type t = int [@@@prove let g (x : t) = x === x] end
        type box = Box of M.t list
        [@@@prove let g (x : box) = x === x]";
    assert!(statement(text, "M.g").view.result.is_none());
    assert!(statement(text, "g").view.result.is_some());
}

#[test]
fn a_goal_that_checking_does_not_reach_is_still_reported() {
    let inside = "struct [@@@prove let g () = 1 === 2] end";
    assert_eq!(
        obstacle(&format!("module rec M : sig end = {inside}"), "M.g"),
        "a recursive module"
    );
    assert_eq!(
        obstacle(&format!("module F (X : Gone.S) = {inside}"), "F.g"),
        "the missing module `Gone`"
    );
    assert_eq!(
        obstacle(&format!("let f () = let module M = {inside} in ()"), "M.g"),
        "a goal in a local module"
    );
}

#[test]
fn a_module_owes_the_laws_of_its_type() {
    let text = "module type A = sig val n : int [@@@law let l () = n === 1] end
        module type B = sig include A end
        module M : B = struct let n = 2 end";
    assert!(statement(text, "M.l").owed.is_some());
}

/// Each goal is false for some argument, and would hold if the two things were taken as distinct.
#[test]
fn what_a_functors_argument_may_identify_is_not_taken_as_distinct() {
    let exception = "module F (X : sig exception E end) = struct
        [@@@prove let g () = (match X.E with Not_found -> 1 | _ -> 2) === 2] end";
    assert!(obstacle(exception, "F.g").contains("functor's parameter"));
    let record = "module F (X : sig type a = { mutable v : int } type b = { mutable v : int } end) = struct
        [@@@prove let g (a : X.a) (b : X.b) = (a.v <- 1; b.v <- 2; a.v) === (a.v <- 1; b.v <- 2; 1)] end";
    assert!(obstacle(record, "F.g").contains("functor's parameter"));
    let in_a_law = "module F (X : sig exception E val f : unit -> int
        [@@@law let l () = f () === raise Exit] end) = struct
        [@@@prove let g () = (try X.f () with X.E -> 1 | _ -> 2) === 2] end";
    assert!(obstacle(in_a_law, "F.g").contains("functor's parameter"));
    let applications = "module Cell (X : sig end) = struct type t = { mutable v : int } end
        module F (X : sig end) (Y : sig end) = struct
          module A = Cell (X) module B = Cell (Y)
          [@@@prove let g a b = (a.A.v <- 1; b.B.v <- 2; a.A.v) === (a.A.v <- 1; b.B.v <- 2; 1)]
        end";
    assert!(obstacle(applications, "F.g").contains("may equal"));
}
