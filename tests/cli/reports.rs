//! What the commands print, and their exit status.

use serde_json::json;

use crate::{FALSE_GOAL, Folder, TRUE_GOAL, camlaw_in, in_project};

const OBJECT: &str = "let o = object method m = 1 end\nlet kept x = x + 1\n[@@@prove\nlet uses () = (ignore o; 1) === 1\nlet spared x = kept x === 1 + x]\n";

#[test]
fn the_json_report_keeps_its_contract() {
    let folder =
        Folder::with(&[("a.ml", TRUE_GOAL), ("b.ml", FALSE_GOAL), ("c.ml", "\n(* é *) let x = )")]);
    let report = folder.camlaw("verify a.ml b.ml c.ml --format json").exits(2).json();
    assert_eq!(report["version"], 1);
    let [proved, refuted] = &report["goals"].as_array().unwrap()[..] else { panic!("{report}") };
    for (key, value) in [
        ("file", json!("a.ml")),
        ("name", json!("twice")),
        ("line", json!(3)),
        ("verdict", json!("proved")),
    ] {
        assert_eq!(proved[key], value);
    }
    assert!(
        proved["laws"].as_array().unwrap().contains(&json!("cputget"))
            && proved["seconds"].is_f64()
    );
    assert_eq!(proved["theories"], json!(["validity"]));
    assert_eq!(refuted["verdict"], "refuted");
    assert_ne!(refuted["counterexample"]["left"], refuted["counterexample"]["right"]);
    let error = &report["errors"][0];
    assert_eq!(
        [&error["file"], &error["line"], &error["column"]],
        [&json!("c.ml"), &json!(2), &json!(17)]
    );
    assert!(error["message"].is_string());
}

#[test]
fn the_text_report_gives_each_verdict_its_details() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL), ("b.ml", FALSE_GOAL), ("c.ml", OBJECT)]);
    let text = folder.camlaw("verify a.ml b.ml c.ml").exits(1).stdout;
    for part in [
        "File \"a.ml\", line 3, characters 4-9:\ntwice: proved\n  laws: ",
        "File \"b.ml\", line 2, characters 4-11:\nforgets: refuted\n",
        "\n  left:  ",
        "\nuses: unsupported\n  it depends on an object, at c.ml:1:9\n",
        "\n4 goals: 2 proved, 1 refuted, 1 unsupported\n",
    ] {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
    assert!(
        folder.camlaw("verify a.ml --explain").exits(0).stdout.len()
            > folder.camlaw("verify a.ml").stdout.len()
    );
}

#[test]
fn the_report_is_the_same_at_any_number_of_jobs() {
    let verify = |jobs| {
        let arguments =
            ["verify", "holds", "fails", "--explain", "--timeout", "60", "--jobs", jobs];
        camlaw_in(&in_project("tests/suite/core"), &arguments).exits(1).stdout
    };
    assert_eq!(verify("1"), verify("4"));
}

#[test]
fn one_goal_is_chosen_by_name() {
    let folder =
        Folder::with(&[("a.ml", &format!("{FALSE_GOAL}module M = struct\n{TRUE_GOAL}end"))]);
    for name in ["M.twice", "twice"] {
        let run = folder.camlaw(&format!("verify a.ml --format json --goal {name}")).exits(0);
        assert_eq!(run.verdicts(), ["M.twice: proved"]);
    }
    folder.camlaw("verify a.ml --goal forget").exits(2).says("the nearest is `forgets`");
}

#[test]
fn a_file_with_no_goal_gets_a_warning_unless_its_folder_has_one() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL), ("b.ml", "let x = 1")]);
    folder.camlaw("verify a.ml b.ml").exits(0).says("the file has no goal");
    assert_eq!(folder.camlaw("verify .").exits(0).stderr, "");
}

#[test]
fn bad_usage_has_status_2() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL)]);
    for line in [
        "",
        "prove a.ml",
        "verify",
        "verify a.ml --jobs 0",
        "verify a.ml --timeout 0",
        "verify a.ml --timeout nan",
        "transpile a.ml --to c",
    ] {
        assert_ne!(folder.camlaw(line).exits(2).stderr, "", "{line}");
    }
    folder.camlaw("verify a.ml --timeout 1e300 --jobs 1000000").exits(0);
}

#[test]
fn transpile_prints_the_rest_of_a_file_with_an_object() {
    let run = Folder::with(&[("a.ml", OBJECT)]).camlaw("transpile a.ml").exits(1).says("an object");
    assert!(run.stdout.contains("kept"));
}

#[test]
fn transpile_writes_json_and_signatures() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL)]);
    assert_eq!(
        folder.camlaw("transpile a.ml --signature").exits(0).stdout,
        "val bump : int ref -> unit\n"
    );
    assert_eq!(folder.camlaw("transpile a.ml --to json -o a.json").exits(0).stdout, "");
    assert_eq!(
        camlaw_ir::Program::from_json(&folder.read("a.json")).unwrap().goals[0].name,
        "twice"
    );
}

#[test]
fn run_has_the_programs_output_and_status() {
    let run = |text: &str| Folder::with(&[("a.ml", text)]).camlaw("run a.ml");
    assert_eq!(run("let () = print_int 1; exit 7").exits(7).stdout, "1");
    assert_eq!(run("let () = print_int 1; raise Not_found").exits(2).says("Not_found").stdout, "1");
    assert_eq!(
        run("let () = print_int 1; ignore (Sys.getcwd ())").exits(1).says("Sys.getcwd").stdout,
        "1"
    );
    assert_eq!(run("let () = print_int 1; 1 + \"\"").exits(2).stdout, "");
}

#[test]
fn laws_are_listed() {
    let listing = Folder::with(&[]).camlaw("laws").exits(0).stdout;
    assert!(["bindA", "cputget", "cgetnewE"].iter().all(|law| listing.contains(law)));
}

#[test]
fn one_theory_is_shown_with_what_it_inherits() {
    let show = |line: &str| Folder::with(&[]).camlaw(line).exits(0).stdout;
    let plus = show("laws plus");
    assert!(plus.contains("alt_bindDr") && plus.contains("bindA") && !plus.contains("cputget"));
    assert_eq!(show("laws typedStore --tree"), "functor\n└─ monad\n   └─ typed store\n");
    let picture = show("laws nondet --dot");
    assert!(picture.starts_with("digraph {") && picture.matches("->").count() == 5, "{picture}");
    assert!(Folder::with(&[]).camlaw("laws minus").exits(2).stderr.contains("no theory `minus`"));
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::with(&[
        ("loops.ml", "let () = while true do print_endline \"y\" done"),
        (
            "goals.ml",
            &(0..200).map(|n| format!("module M{n} = struct {TRUE_GOAL} end ")).collect::<String>(),
        ),
        ("long.ml", &"let f x = x + 1\n".repeat(10_000)),
    ]);
    for line in ["run loops.ml", "transpile long.ml", "verify goals.ml --explain"] {
        let run = folder.shell(&format!("(\"$0\" {line}; echo $? >&2) | head -n 1"));
        assert_eq!(run.stderr, "0\n", "{line}");
    }
}
