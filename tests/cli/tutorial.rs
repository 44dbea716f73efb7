//! Follows `docs/tutorial.md`: saves its files, runs its commands, and compares what they print.

use super::{Folder, in_project};

/// The report as a terminal shows it, where a place is on the line of its verdict.
fn as_on_a_terminal(output: &str) -> String {
    let line =
        |line: &str| match line.strip_prefix("File \"").and_then(|it| it.split_once("\", line ")) {
            Some((file, rest)) => format!("{file}:{}: ", rest.split(',').next().unwrap()),
            None => format!("{line}\n"),
        };
    output.lines().map(line).collect()
}

/// A line `…` of the pattern stands for any lines.
fn fits(pattern: &[&str], lines: &[&str]) -> bool {
    match pattern {
        [] => lines.is_empty(),
        ["…", rest @ ..] => (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..])),
        [first, rest @ ..] => lines.first() == Some(first) && fits(rest, &lines[1..]),
    }
}

/// Gives the number of commands run.
fn follow(is_wanted: impl Fn(&str) -> bool) -> usize {
    let text = std::fs::read_to_string(in_project("docs/tutorial.md")).unwrap();
    let (folder, mut count) = (Folder::with(&[]), 0);
    for pair in text.split("```").collect::<Vec<_>>().chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        if language == "ocaml" {
            let sentence = pair[0].trim_end().rsplit(['\n']).next().unwrap();
            let file = sentence.rsplit('`').nth(1).unwrap();
            let kept = match sentence {
                _ if sentence.contains("Save this as") => String::new(),
                _ if sentence.contains("Add this to") => folder.read(file),
                _ => folder.read(file).split("[@@@prove").next().unwrap().to_owned(),
            };
            folder.write(file, kept + block);
            continue;
        }
        for session in format!("\n{block}").split("\n$ ").skip(1).filter(|it| is_wanted(it)) {
            let lines: Vec<&str> = session.lines().collect();
            // A build for testing is slow enough to run out of time.
            let command = lines[0].replace("camlaw verify", "camlaw verify --timeout 600");
            let run = folder.shell(&command.replacen("camlaw", "NO_COLOR=1 \"$0\"", 1));
            let output = as_on_a_terminal(&(run.stderr + &run.stdout));
            assert!(
                fits(&lines[1..], &output.lines().collect::<Vec<_>>()),
                "$ {}\n{output}",
                lines[0]
            );
            count += 1;
        }
    }
    count
}

#[test]
fn each_command_prints_what_the_tutorial_shows() {
    assert_eq!(follow(|command| command.starts_with("camlaw")), 11);
}

#[test]
#[ignore = "needs ocaml-nox"]
fn its_witness_runs() {
    assert_eq!(follow(|command| command.contains("bugs")), 2);
}
