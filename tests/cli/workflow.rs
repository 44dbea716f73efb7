//! camlaw among other tools: dune, terminals, shells, code scanning, and `--watch`.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use wait_timeout::ChildExt;

use crate::{CAMLAW, FALSE_GOAL, Folder, TRUE_GOAL, in_project};

#[test]
fn watch_verifies_again_at_each_change_and_ends_with_its_reader() {
    let folder = Folder::with(&[("a.ml", TRUE_GOAL)]);
    let mut command = Command::new("timeout");
    command.args(["120", "sh", "-c", "exec \"$0\" verify . --watch --witness .w 2>&1", CAMLAW]);
    let mut watcher = command.current_dir(folder.path("")).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut save = |name: &str, text: &str, expected: &[&str]| {
        folder.write("draft", text);
        std::fs::rename(folder.path("draft"), folder.path(name)).unwrap();
        let mut round = String::new();
        while !round.contains("waiting for a change") {
            round += &lines.next().unwrap();
        }
        assert!(expected.iter().all(|part| round.contains(part)), "no {expected:?} in: {round}");
    };
    save("a.ml", TRUE_GOAL, &["twice: proved", "1 of 1 goals decided anew"]);
    save("b.ml", FALSE_GOAL, &["twice: proved", "forgets: refuted", "1 of 2 goals"]);
    save("b.ml", "let x = (", &["Error:", "0 of 1 goals"]);
    save("b.ml", &format!("let later = 1\n{FALSE_GOAL}"), &["line 3, characters 4-11:forgets"]);
    assert!(folder.read(".w/forgets.ml").contains("let later"));
    save("a.ml", &TRUE_GOAL.replace("+ 1", "+ 3"), &["twice: refuted"]);
    drop(lines);
    folder.write("a.ml", TRUE_GOAL);
    assert_eq!(watcher.wait_timeout(Duration::from_secs(120)).unwrap().unwrap().code(), Some(0));
}

#[test]
fn sarif_has_a_result_for_each_problem() {
    let broken = "(* é *) let x = )";
    let folder = Folder::with(&[("a.ml", TRUE_GOAL), ("b #.ml", FALSE_GOAL), ("c.ml", broken)]);
    let log = folder.camlaw("verify . absent.ml --format sarif").exits(2).json();
    assert_eq!(log["version"], "2.1.0");
    let run = &log["runs"][0];
    let summary = |result: &Value| {
        let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
        assert!(rules.iter().any(|rule| rule["id"] == result["ruleId"]));
        let place = &result["locations"][0]["physicalLocation"];
        let region = ["startLine", "startColumn", "endColumn"].map(|key| &place["region"][key]);
        json!([result["ruleId"], result["level"], place["artifactLocation"]["uri"], region])
    };
    let results = run["results"].as_array().unwrap();
    assert_eq!(
        results.iter().map(summary).collect::<Vec<_>>(),
        [
            json!(["error", "error", "absent.ml", [null, null, null]]),
            json!(["error", "error", "c.ml", [1, 17, 18]]),
            json!(["refuted", "error", "b%20%23.ml", [2, 5, 12]]),
        ]
    );
    assert!(results[2]["message"]["text"].as_str().unwrap().contains("let r = ref"));
}

#[test]
fn each_help_has_an_example_and_each_command_is_completed() {
    let folder = Folder::with(&[]);
    let help = folder.camlaw("--help").exits(0).stdout;
    assert!(help.contains("Example:\n  camlaw "));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"lsp"));
    for command in commands.iter().filter(|it| **it != "help") {
        let help = folder.camlaw(&format!("{command} --help")).exits(0).stdout;
        let (_, example) = help.split_once("Example").expect(command);
        assert!(example.contains(&format!("camlaw {command}")), "{help}");
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.camlaw(&format!("completions {shell}")).exits(0).stdout;
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
        folder.write(shell, script);
    }
    let complete = "source ./bash; COMP_WORDS=(camlaw verify --wa); COMP_CWORD=2; _camlaw camlaw --wa verify; echo $COMPREPLY";
    assert_eq!(folder.shell(&format!("bash -c '{complete}'")).stdout, "--watch\n");
}

#[test]
fn the_timeout_bounds_the_frontend() {
    let dense = "let f x = [ x + 1; x * 2 ]\n".repeat(600_000);
    let report =
        Folder::with(&[("a.ml", &dense)]).camlaw("verify a.ml --timeout 0.1 --format json");
    assert_eq!(
        report.exits(2).json()["errors"][0]["message"],
        "reading the code took more than 1s"
    );
}

#[test]
#[ignore = "needs bsdutils, for `script`"]
fn a_terminal_gets_short_places_colour_and_a_progress_line() {
    let goals: String = (0..4).map(|n| format!("let stuck{n} x = fork x === {n}\n")).collect();
    let slow = format!("let rec fork n : int = fork (n + 1) + fork (n * 2)\n[@@@prove {goals}]");
    let folder = Folder::with(&[("a.ml", TRUE_GOAL), ("b.ml", "let x = )"), ("slow.ml", &slow)]);
    let on_terminal = |settings: &str, arguments: &str| {
        let line = format!("env -i TERM=xterm {settings} '$0' verify {arguments}");
        folder.shell(&format!("script -qc \"{line}\" /dev/null")).stdout
    };
    assert!(on_terminal("", "a.ml b.ml").contains("a.ml:3: twice: \x1b["));
    let plain = on_terminal("NO_COLOR=1", "a.ml b.ml slow.ml --timeout 1 -j1");
    for part in
        ["a.ml:3: twice: proved", "--> b.ml:1:9", "\rverifying, 1 s: ", " of 5 goals decided"]
    {
        assert!(plain.contains(part), "no {part:?} in {plain:?}");
    }
    assert!(!plain.contains('\x1b') && !plain.contains("verifying, 0"), "{plain:?}");
    let piped = folder.shell("env -i \"$0\" verify a.ml slow.ml --timeout 1 -j1").exits(1);
    assert!(piped.stderr.is_empty() && !piped.stdout.contains('\x1b'), "{piped:?}");
}

#[test]
#[ignore = "needs ocaml-nox"]
fn places_are_spelt_as_the_compiler_spells_them() {
    let folder = Folder::with(&[]);
    for text in [
        "let a = 1\n\t(* é *) let b = a + \"é\"".as_bytes(),
        b"(* \xe9 *) let b = 1 + \"\xe9\"",
        b"let a = 1\r\nlet b = a + (1,\r\n    2)\r\n",
    ] {
        folder.write("a.ml", text);
        let (ours, theirs) = (folder.camlaw("verify a.ml"), folder.shell("ocamlc -i a.ml"));
        assert_eq!(ours.stderr.lines().next().unwrap(), theirs.stderr.lines().next().unwrap());
    }
}

#[test]
#[ignore = "needs ocaml-dune"]
fn dune_test_runs_camlaw() {
    let folder = Folder::with(&[]);
    let sample = in_project("samples/dune_project");
    folder.shell(&format!("cp -R '{}'/* .", sample.display())).exits(0);
    let dune = |command: &str| {
        folder.shell(&format!("PATH=\"${{0%/*}}:$PATH\" dune {command} --root . 2>&1"))
    };
    assert!(dune("test").exits(0).stdout.contains("3 goals: 3 proved"));
    dune("build").exits(0);
    folder.write("lib/account.ml", folder.read("lib/account.ml").replace("+ amount", "+ 1"));
    let failure = dune("test").exits(1).stdout;
    let place = "File \"lib/bank.ml\", line 7, characters 4-15:\nkeeps_total: refuted";
    assert!(failure.contains(place), "{failure}");
}
