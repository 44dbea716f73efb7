//! Tests of the `camlaw` command, run as a user runs it.

mod advice;
mod certificates;
mod client;
mod coq;
mod edits;
mod files;
mod html;
mod interfaces;
mod limits;
mod lsp;
mod reports;
mod snapshots;
mod stored;
mod suite;
mod tutorial;
mod workflow;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const CAMLAW: &str = env!("CARGO_BIN_EXE_camlaw");

const TRUE_GOAL: &str =
    "let bump r = r := !r + 1\n[@@@prove\nlet twice r = (bump r; bump r) === (r := !r + 2)]\n";
const FALSE_GOAL: &str = "[@@@prove\nlet forgets r = (r := 1; r := 2) === (r := 1)]\n";

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Run {
            status: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
            stdout,
            stderr,
        }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{:.2000}\n{:.2000}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn says(self, words: &str) -> Run {
        assert!(self.stderr.contains(words), "no `{words}` in: {:.2000}", self.stderr);
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// `name: verdict` for each goal of a JSON report.
    fn verdicts(&self) -> Vec<String> {
        let word = |value: &Value| value.as_str().unwrap().to_owned();
        let verdict = |goal: &Value| format!("{}: {}", word(&goal["name"]), word(&goal["verdict"]));
        self.json()["goals"].as_array().unwrap().iter().map(verdict).collect()
    }
}

fn camlaw_in(folder: &Path, arguments: &[&str]) -> Run {
    let mut command = Command::new(CAMLAW);
    command.args(arguments).current_dir(folder).env("NO_COLOR", "1").output().unwrap().into()
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A scratch folder in which commands run.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn camlaw(&self, line: &str) -> Run {
        camlaw_in(self.0.path(), &line.split_whitespace().collect::<Vec<_>>())
    }

    /// Runs a shell command in which `$0` is camlaw.
    fn shell(&self, line: &str) -> Run {
        Command::new("sh").args(["-c", line, CAMLAW]).current_dir(&self.0).output().unwrap().into()
    }
}
