//! After any edit, kept verdicts are those of a fresh run, and only what the edit touches is
//! decided again.

use std::fs;
use std::time::Duration;

use camlaw_frontend::source::Source;
use camlaw_frontend::syntax::{parse_implementation, remember_trees};
use camlaw_frontend::{Compilation, Input, compile};
use camlaw_ir::GoalId;
use camlaw_verifier::{Cache, Cancellation, Decision, Options, Reuse, Verdict, verify};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::in_project;

/// Files that change, and the cache that follows them.
struct Editor {
    files: Vec<(String, String)>,
    cache: Cache,
    timeout: Duration,
}

impl Editor {
    fn on(files: Vec<(String, String)>, timeout: Duration) -> Editor {
        let editor = Editor { files, cache: Cache::default(), timeout };
        editor.decide(&editor.compile(), true);
        editor
    }

    fn on_store() -> Editor {
        let file = |name: &str| {
            (name.to_owned(), fs::read_to_string(in_project("tests/edits").join(name)).unwrap())
        };
        Editor::on(
            ["store.ml", "shapes.ml", "shapes.mli"].map(file).into(),
            Duration::from_secs(60),
        )
    }

    fn on_text(text: &str, timeout: Duration) -> Editor {
        Editor::on(vec![("a.ml".to_owned(), text.to_owned())], timeout)
    }

    fn compile(&self) -> Compilation {
        let input = |(path, text): &(String, String)| Input {
            path: path.clone(),
            bytes: text.clone().into(),
        };
        compile(&self.files.iter().map(input).collect::<Vec<_>>(), Default::default())
    }

    /// All that a report says of each goal.
    fn decide(&self, Compilation { program, files }: &Compilation, cached: bool) -> Vec<String> {
        let sources: Vec<&str> = files.iter().map(|file| file.source.text()).collect();
        let goals: Vec<GoalId> = (0..program.goals.len() as u32).map(GoalId).collect();
        let reuse = Reuse { cache: &self.cache, cancellation: &Cancellation::default() };
        let options = Options { timeout: self.timeout, jobs: 2 };
        let describe = |Decision { goal, verdict, warnings, .. }: Decision| {
            let verdict = match verdict {
                Verdict::Proved(it) => format!("proved {:?}", it.theorem),
                Verdict::Refuted(it) => {
                    format!("refuted {:?}", (it.inputs, it.left, it.right, it.notes))
                }
                Verdict::Unknown { .. } => "unknown".to_owned(),
                Verdict::Unsupported(what) => format!("unsupported {what:?}"),
            };
            format!("{}: {verdict} {warnings:?}", program[goal].name)
        };
        let decisions =
            verify(program, &sources, &goals, &options, cached.then_some(reuse), &|_| ());
        decisions.into_iter().map(describe).collect()
    }

    /// Replaces a text in each file, and gives the verdicts and the goals that were searched for.
    #[track_caller]
    fn replace(&mut self, old: &str, new: &str) -> (Vec<String>, String) {
        assert!(self.files.iter().any(|file| file.1.contains(old)), "no `{old}`");
        self.files.iter_mut().for_each(|file| file.1 = file.1.replace(old, new));
        let compilation = self.compile();
        assert_eq!(compilation.files.iter().find_map(|file| file.errors.first()), None);
        let kept = self.decide(&compilation, true);
        let name = |id: &GoalId| compilation.program[*id].name.as_str();
        let searched = self.cache.searched().iter().map(name).collect::<Vec<_>>().join(" ");
        assert_eq!(kept, self.decide(&compilation, false), "after `{old}` became `{new}`");
        (kept, searched)
    }
}

#[test]
fn an_edit_decides_again_just_the_goals_that_depend_on_it() {
    let mut editor = Editor::on_store();
    let original = editor.files.clone();
    for (old, new, searched, now) in [
        (
            "open Shapes",
            "(* é *)\n\nopen Shapes type t = A exception E let z = List.map",
            "",
            "ticks: proved",
        ),
        ("y - 5", "List.length y", "", "vacuous: proved"),
        (
            "let start =",
            "let other = ref (List.rev [ 4 ])\nlet start =",
            "",
            "starts_high: refuted",
        ),
        ("x + x", "x + 1", "double_ok quadruple_ok", "quadruple_ok: refuted"),
        ("4 * x", "5 * x", "quadruple_ok", "quadruple_ok: refuted"),
        ("Heads | Tails", "Heads | Tails | Edge", "flip_twice", "flip_twice: refuted"),
        ("step = 1", "step = 2", "fill_twice", "fill_twice: refuted"),
        ("_ -> 2", "_ -> 3", "light", "light: refuted"),
        ("counter := 3", "counter := 5", "ticks starts_high", "starts_high: refuted"),
        ("let unused", "exception Full\nlet unused", "caught", "caught: refuted"),
        (
            "let unused",
            "let ( * ) = ( + )\nlet unused",
            "double_ok quadruple_ok",
            "double_ok: refuted",
        ),
        (
            "let unused",
            "module List = struct let rev x = x end\nlet unused",
            "reversed",
            "reversed: refuted",
        ),
        ("2 * x", "2 * x [@@unbounded]", "double_ok", "double_ok: proved"),
        ("(r : int ref)", "(r : int   ref)", "forgets", "forgets: refuted"),
        ("let zero = 0", "let zero = 1", "Sum.neutral", "Sum.neutral: refuted"),
        ("x zero === x", "zero x === x", "Twice.pad_ok Sum.neutral", "Twice.pad_ok: refuted"),
        ("x + x", "Obj.magic x + x", "", "quadruple_ok: unsupported"),
        (
            "let start =",
            "let () = Obj.magic counter := 4\nlet start =",
            "ticks",
            "starts_high: unsupported",
        ),
    ] {
        let (verdicts, found) = editor.replace(old, new);
        assert_eq!(found, searched, "after `{old}` became `{new}`");
        assert!(verdicts.iter().any(|it| it.starts_with(now)), "no `{now}` in {verdicts:#?}");
        editor.files = original.clone();
    }
}

#[test]
fn a_proof_lasts_as_long_as_the_lemmas_that_it_uses() {
    let text = "
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec concat = function [] -> [] | xs :: rest -> append xs (concat rest)
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
[@@@prove
let associates xs ys zs = append (append xs ys) zs === append xs (append ys zs)
let rev_append xs ys = rev (append xs ys) === append (rev ys) (rev xs)
let rev_concat xss = rev (concat xss) === concat (rev (map rev xss))]";
    let mut editor = Editor::on_text(text, Duration::from_secs(120));
    let (verdicts, searched) = editor.replace("[@@@prove", "[@@@prove let first x = x === x");
    assert!(!verdicts[3].contains("lemmas: []"), "the goal is to need a lemma: {}", verdicts[3]);
    assert_eq!(searched, "first");
    let (verdicts, searched) = editor.replace("(rev ys) (rev xs)", "(rev xs) (rev ys)");
    assert!(verdicts[2].starts_with("rev_append: refuted"));
    assert_eq!(searched, "rev_append rev_concat");
}

#[test]
fn an_unknown_goal_is_tried_again_when_a_lemma_may_help() {
    let text = "let rec climb n : int = climb (n + 1)\n[@@@prove\nlet stuck x = climb x === 0]";
    let mut editor = Editor::on_text(text, Duration::from_secs(1));
    assert_eq!(editor.replace("let stuck", "let other x = x === x\nlet stuck").1, "other");
    let lemma = "let same x = climb x === climb x\nlet stuck";
    assert_eq!(editor.replace("let stuck", lemma).1, "same stuck");
}

#[test]
fn a_cancelled_run_leaves_nothing_in_the_cache() {
    let text = "let rec climb n : int = climb (n + 1)
        [@@@prove let easy x = x === x let stuck x = climb x === 0]";
    let input = Input { path: "a.ml".to_owned(), bytes: text.into() };
    let program = compile(&[input], Default::default()).program;
    let (cache, cancellation) = Default::default();
    let reuse = Some(Reuse { cache: &cache, cancellation: &cancellation });
    let cancel = |_: &Decision| cancellation.cancel();
    let goals = [GoalId(0), GoalId(1)];
    assert_eq!(verify(&program, &[text], &goals, &Options::default(), reuse, &cancel).len(), 1);
    assert_eq!(cache.searched(), [GoalId(0)]);
}

/// Edits pile up, and now and then are all undone. `CAMLAW_EDITS` sets how many must compile.
#[test]
fn random_edits_give_the_verdicts_of_a_fresh_run() {
    const ALIKE: [&[&str]; 9] = [
        &["0", "1", "2", "3", "4"],
        &["+", "-", "*"],
        &["a", "b", "t"],
        &["Heads", "Tails"],
        &["Small", "Large"],
        &["Full", "Empty"],
        &["counter", "limit"],
        &["double", "quadruple", "unused"],
        &["<=", "<", ">", ">="],
    ];
    let mut left: usize = std::env::var("CAMLAW_EDITS").map_or(20, |it| it.parse().unwrap());
    let (mut editor, mut random) = (Editor::on_store(), Pcg64::seed_from_u64(7));
    let original = editor.files.clone();
    while left > 0 {
        let before = editor.files.clone();
        let file = &mut editor.files[usize::from(random.random_ratio(1, 4))].1;
        let mut lines: Vec<String> = file.lines().map(str::to_owned).collect();
        let [at, other] = [(); 2].map(|()| random.random_range(0..lines.len()));
        match random.random_range(0..8) {
            0 => drop(lines.remove(at)),
            1 => lines.insert(other, lines[at].clone()),
            2 => lines.swap(at, other),
            _ => {
                let words = lines[at].split_inclusive([' ', '(', ')', ';']).map(|piece| {
                    let word = piece.trim_end_matches([' ', '(', ')', ';']);
                    match ALIKE.iter().find(|alike| alike.contains(&word)) {
                        Some(alike) if random.random() => {
                            piece.replace(word, alike.choose(&mut random).unwrap())
                        }
                        _ => piece.to_owned(),
                    }
                });
                lines[at] = words.collect();
            }
        }
        *file = lines.join("\n") + "\n";
        if editor.files == before {
            continue;
        }
        let compilation = editor.compile();
        let kept = editor.decide(&compilation, true);
        assert_eq!(kept, editor.decide(&compilation, false), "{:#?}", editor.files);
        if compilation.files.iter().any(|file| !file.errors.is_empty()) {
            editor.files = before;
        } else {
            left -= 1;
            editor.files = if random.random_ratio(1, 10) { original.clone() } else { editor.files };
        }
    }
}

#[test]
fn remembered_trees_give_the_same_syntax() {
    let files = ["functors", "labels_and_tags", "polymorphism"];
    let texts =
        files.map(|it| fs::read_to_string(in_project(&format!("tests/programs/{it}.ml"))).unwrap());
    // Attributes and the insides of structures move tokens without changing the trees around them.
    let padded = |text: &String| text.replace("struct", "struct [@@@a b c] let pad = (1 [@d e])");
    let texts: Vec<String> = texts.iter().map(padded).chain(texts.clone()).collect();
    let parse = |text: &String| {
        parse_implementation(Default::default(), &Source::from_text(text.clone())).unwrap()
    };
    let plain: Vec<_> = texts.iter().map(parse).collect();
    remember_trees();
    assert!((0..2).all(|_| texts.iter().map(parse).eq(plain.iter().cloned())));
}
