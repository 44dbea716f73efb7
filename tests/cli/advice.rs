//! What `--explain` offers to paste, what `unknown` suggests, and the warning about a wrong invariant.

use serde_json::Value;

use super::{Folder, Run, in_project};

fn verify(source: &str, options: &str) -> Run {
    Folder::with(&[("a.ml", source)])
        .camlaw(&format!("verify a.ml --format json --timeout 600 {options}"))
}

/// The code under each heading of an explanation that has these words.
fn offered<'g>(goal: &'g Value, words: &'g str) -> impl Iterator<Item = &'g str> {
    let paragraphs = goal["explanation"].as_str().unwrap_or("").split("\n\n");
    let parts = paragraphs.filter_map(|paragraph| paragraph.split_once(":\n"));
    parts.filter(move |(heading, _)| heading.ends_with(words)).map(|(_, code)| code)
}

/// The source with all that was found in its place, and the number of lemmas.
fn with_findings(source: &str) -> (String, usize) {
    let mut lines: Vec<String> = source.lines().map(str::to_owned).collect();
    let mut count = 0;
    for goal in verify(source, "--explain").exits(0).json()["goals"].as_array().unwrap() {
        let own = goal["line"].as_u64().unwrap() as usize - 1;
        let block = (0..own)
            .rfind(|line| source.lines().nth(*line).unwrap().contains("[@@@prove"))
            .unwrap();
        for code in offered(goal, "before the goal") {
            count += code.matches("_lemma").count();
            lines[own] = format!("{code}\n{}", lines[own]);
        }
        offered(goal, "before the goal's block").for_each(|code| lines[block].insert_str(0, code));
    }
    (lines.join("\n"), count)
}

const SHAPES: &str = "
module Shape = struct
  type 'a t = Tip | Fork of 'a t * 'a * 'a t
  let rec mirror = function Tip -> Tip | Fork (l, x, r) -> Fork (mirror r, x, mirror l)
  let rec items = function Tip -> [] | Fork (l, x, r) -> items l @ (x :: items r)
end
let rec ( +++ ) xs ys = match xs with [] -> ys | x :: rest -> x :: (rest +++ ys)
let rec rev = function [] -> [] | x :: rest -> rev rest +++ [x]
let keep p xs = let rec go acc = function [] -> List.rev acc | x :: r -> go (if p x then x :: acc else acc) r in go [] xs
let gather t = let rec go t acc = match t with Shape.Tip -> acc | Fork (l, x, r) -> go l (x :: go r acc) in go t []
[@@@prove
let twice xs = rev (rev xs) === xs
let kept (p [@pure]) xs = keep p xs === List.filter p xs
let gathered t = gather t === Shape.items t]";

#[test]
fn the_lemmas_that_were_found_are_proved_when_pasted() {
    let sample = |name| std::fs::read_to_string(in_project(name)).unwrap();
    for (source, least) in [(sample("samples/factorial.ml"), 4), (SHAPES.to_owned(), 4)] {
        let (pasted, count) = with_findings(&source);
        assert!(count >= least, "{pasted}");
        let verdicts = verify(&pasted, "").exits(0).verdicts();
        assert_eq!(verdicts.iter().filter(|it| it.contains("_lemma")).count(), count, "{pasted}");
    }
}

#[test]
fn a_lemma_that_names_what_the_goal_cannot_see_is_not_offered() {
    let source = |signature| {
        format!(
            "module M {signature} = struct
               let rec onto xs acc = match xs with [] -> acc | _ :: rest -> onto rest (acc + 1)
               let size xs = onto xs 0
             end
             let rec len = function [] -> 0 | _ :: rest -> 1 + len rest
             [@@@prove
             let same xs = M.size xs === len xs]"
        )
    };
    assert!(with_findings(&source("")).0.contains("M.onto"));
    assert_eq!(with_findings(&source(": sig val size : 'a list -> int end")).1, 0);
}

fn summing(invariant: &str) -> String {
    format!(
        "let sum last = let s = ref 0 in (for k = 1 to last do s := !s + k done) {invariant}; !s
         [@@@prove let gauss n = assume (n >= 0); 2 * sum n =~= n * (n + 1)]"
    )
}

#[test]
fn an_invariant_that_was_found_is_accepted_when_pasted() {
    let report = verify(&summing(""), "--explain").json();
    let invariant = offered(&report["goals"][0], "the `for` loop of `sum`").next().unwrap();
    assert!(invariant.contains("!s") && invariant.contains("k * k"), "{invariant}");
    assert_eq!(verify(&summing(invariant), "").exits(0).json()["warnings"], Value::Array(vec![]));
}

#[test]
fn a_wrong_invariant_is_reported_with_an_input() {
    let warning = |source: &str| {
        let report = verify(source, "").exits(0).json();
        assert_eq!(report["warnings"][0]["line"], 1, "{report}");
        report["warnings"][0]["message"].as_str().unwrap().to_owned()
    };
    assert!(warning(&summing("[@invariant !s < 3]")).ends_with("`gauss` runs after `let n = 3`"));
    assert!(warning(&summing("[@invariant !s / !s = 1]")).ends_with("`let n = 1`"), "it raises");
    // That of a `while` loop must hold at the last test too.
    let counting =
        "let up n = let i = ref 0 in (while !i < n do incr i done) [@invariant !i < n]; !i
                    [@@@prove let g n = assume (n > 0); up n =~= n]";
    assert!(warning(counting).ends_with("`let n = 1`"));
    let within_assumptions = verify(&counting.replace("!i < n]", "!i <= n]"), "").json();
    assert_eq!(within_assumptions["warnings"], Value::Array(vec![]));
}

#[test]
fn an_unknown_goal_names_what_is_in_its_way() {
    for (goal, words) in [
        ("x y = (x lor y) + (x land y) === x + y", "`land`"),
        ("(x : float option) = compare x x === 0", "at the type float option"),
        // Each of these is proved, to try the hint.
        ("x y = assume (0 <= x && x < 99 && y = x * x); (y + 1 > y) === true", "`[@@unbounded]`"),
        ("f x = assume (x * x = 2); f x + 0 === (ignore (f x); f x)", "`(f [@pure])`"),
        ("x = assume (x * x = 2); ignore (ref 0) === ()", "`=~=`"),
    ] {
        let run = verify(&format!("[@@@prove let g {goal}]"), "");
        assert_eq!(run.verdicts(), ["g: unknown"], "{goal}");
        assert!(run.json()["goals"][0]["hints"].to_string().contains(words), "{}", run.stdout);
    }
}
