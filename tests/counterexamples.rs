//! Each goal under `counterexamples/fails` is refuted, and none under `counterexamples/holds`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use camlaw_frontend::{Compilation, Input, Options, compile};
use camlaw_ir::GoalId;
use camlaw_verifier::Counterexample;
use camlaw_verifier::refute::{Depth, Target, refute};

const ALL_DEPTHS: [Depth; 3] = [Depth::Glance, Depth::Thorough, Depth::Deep];

fn folder(name: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/counterexamples").join(name);
    let mut files: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn input(path: &Path) -> Input {
    Input { path: path.display().to_string(), bytes: std::fs::read(path).unwrap() }
}

/// Each goal's name, with its counterexample at the first depth that finds one.
fn search(inputs: &[Input], depths: &[Depth]) -> Vec<(String, Option<Counterexample>)> {
    let Compilation { program, files } = compile(inputs, Options::default());
    assert!(files.iter().all(|file| file.errors.is_empty()), "{:?}", files[0].errors);
    assert!(!program.goals.is_empty());
    let sources: Vec<&str> = files.iter().map(|file| file.source.text()).collect();
    let each = |(id, goal): (u32, &camlaw_ir::Goal)| {
        let target = Target::new(&program, &sources, GoalId(id)).expect(&goal.name);
        let deadline = Instant::now() + Duration::from_secs(600);
        (
            goal.name.clone(),
            depths.iter().find_map(|depth| refute(target, *depth, &[], deadline).ok()),
        )
    };
    (0..).zip(&program.goals).map(each).collect()
}

fn false_goals() -> Vec<(String, Option<Counterexample>)> {
    let project: Vec<Input> = folder("project").iter().map(|path| input(path)).collect();
    let alone = folder("fails").into_iter().flat_map(|path| search(&[input(&path)], &ALL_DEPTHS));
    alone.chain(search(&project, &ALL_DEPTHS)).collect()
}

fn counterexample(source: &str) -> Counterexample {
    let file = Input { path: "goal.ml".to_owned(), bytes: source.into() };
    search(&[file], &ALL_DEPTHS).pop().unwrap().1.expect(source)
}

fn shown(source: &str) -> String {
    let Counterexample { inputs, left, right, .. } = counterexample(source);
    format!("{} | {left} | {right}", inputs.join("; "))
}

#[test]
fn false_goals_are_refuted() {
    let missed: Vec<String> = false_goals()
        .into_iter()
        .filter(|(_, found)| found.is_none())
        .map(|(name, _)| name)
        .collect();
    assert!(missed.is_empty(), "not refuted: {missed:?}");
}

#[test]
fn what_cannot_be_observed_refutes_nothing() {
    for path in folder("holds") {
        for (name, found) in search(&[input(&path)], &[Depth::Thorough]) {
            assert_eq!(found.map(|it| (it.inputs, it.left, it.right)), None, "{name}");
        }
    }
}

#[test]
fn counterexamples_are_small_and_show_aliases() {
    assert_eq!(
        shown("[@@@prove let g r s = (r := 1; s := 2) === (s := 2; r := 1)]"),
        "let r = ref 0; let s = r | returns (), with r = ref 2 | returns (), with r = ref 1"
    );
    assert_eq!(
        shown("[@@@prove let g xs = List.exists (fun x -> x > 1000) xs === false]"),
        "let xs = [1001] | returns true | returns false"
    );
    assert_eq!(
        shown("[@@@prove let g () = (let r = ref 0 in (r, r)) =~= (ref 0, ref 0)]"),
        " | returns (new1, new1), with new1 = ref 0 | returns (ref 0, ref 0)"
    );
    assert_eq!(
        shown(
            "type t = End | Link of t ref
             let rec walk c = match !c with End -> () | Link next -> walk next
             [@@@prove let g c = walk c === ()]"
        ),
        "let rec c = ref (Link c) | runs for ever | returns ()"
    );
    assert_eq!(
        shown("[@@@prove let g r (f : unit -> unit) = (r := 1; f (); !r) === (r := 1; f (); 1)]"),
        "let r = ref 0; let f = fun () -> r := 0 | returns 0 | returns 1"
    );
}

#[test]
fn notes_say_how_narrowly_a_goal_fails() {
    let notes = |goal: &str| counterexample(&format!("[@@@prove let g {goal}]")).notes.join("\n");
    assert!(notes("x = (x + 1 > x) === true").contains("[@@unbounded]"));
    assert!(notes("() = ignore (ref 0) === ()").contains("=~="));
    assert!(notes("f = (let r = ref 0 in f (); r) === (f (); ref 0)").contains("=~="));
    assert!(notes("f x = (f x + f x) === 2 * f x").contains("`(f [@pure])`"));
    assert!(notes("x = (x = x) === true").contains("every test passes at `int`"));
    // Each of these fails in the narrow way too, but not only so.
    assert_eq!(notes("f x = (f x + f x) === 3 * f x"), "");
    assert_eq!(notes("x = (x + 1 > x && x <> 777) === true"), "");
    assert_eq!(notes("x = (ignore (ref 0); x = 777) === false"), "");
}

#[test]
fn choices_are_shown_with_what_tells_the_sides_apart() {
    let told = |goal: &str| {
        let Counterexample { left, right, notes, .. } =
            counterexample(&format!("[@@@prove let g () = {goal}]"));
        [left, right, notes.concat()]
            .map(|text| text.replace("returns ", "").replace("probability ", ""))
    };
    assert_eq!(
        told("(if Nondet.choose () then 1 else 2) <<= 2"),
        ["2; or 1", "2", "only the left side has the outcome: 1"]
    );
    assert_eq!(told("Nondet.fail () === 2")[0], "has no outcome");
    assert_eq!(
        told("min 1 (Random.int 3) === Random.int 2"),
        [
            "0 (1/3); or 1 (2/3)",
            "0 (1/2); or 1 (1/2)",
            "this has 2/3 on the left and 1/2 on the right: 1"
        ]
    );
    let [left, _, note] = told("(if Nondet.choose () then Random.int 2 else 0) <<= Random.int 2");
    assert_eq!(left, "0 (1/2 to 1); or 1 (0 to 1/2)");
    assert!(note.contains("give the left side these odds") && note.ends_with("\n0 (1)"), "{note}");
    let [left, ..] = told("(let n = ref 0 in while Random.bool () do incr n done; !n) =~= 0");
    assert!(left.ends_with("or was not run to its end (1/65536)"), "{left}");
}

#[test]
fn there_is_no_witness_for_what_one_run_cannot_show() {
    for goal in ["ignore (ref 0) === ()", "Random.int 2 === 0", "Nondet.choose () === true"] {
        assert_eq!(
            counterexample(&format!("[@@@prove let g () = {goal}]")).witness,
            None,
            "{goal}"
        );
    }
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_runs_each_witness() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("witness.ml");
    let run = |witness: &str| {
        std::fs::write(&path, witness).unwrap();
        let run = Command::new("ocaml").arg(&path).output().expect("ocaml is needed");
        let printed = String::from_utf8_lossy(&run.stdout) + String::from_utf8_lossy(&run.stderr);
        (run.status.code(), printed.into_owned())
    };
    let mut count = 0;
    for (name, witness) in
        false_goals().into_iter().filter_map(|(name, found)| Some((name, found?.witness?)))
    {
        let (status, printed) = run(&witness);
        assert!(
            status == Some(1) && printed.contains("left: ") && printed.contains("right: "),
            "{name}: {printed}"
        );
        count += 1;
    }
    assert!(count > 100, "only {count} witnesses");

    // A witness runs the code: once the code is mended, the sides agree.
    let witness =
        counterexample("let double x = x + 1\n[@@@prove let g x = double x === 2 * x]").witness;
    assert_eq!(run(&witness.unwrap().replace("x + 1", "x + x")).0, Some(0));
}
