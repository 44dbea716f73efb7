//! Large projects, more threads, and the answer to an edit.

#[path = "../../tests/cli/client.rs"]
mod client;

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::inputs::module_with_goals;
use crate::measure::{Cost, in_turn, median};
use crate::{Bench, camlaw};
use client::Client;

pub fn project(bench: &mut Bench) {
    let [large, small]: [PathBuf; 2] = [1_000, 100].map(|files| {
        for index in 0..files {
            bench.write(&format!("project{files}/m{index}.ml"), &module_with_goals(index));
        }
        bench.folder.path().join(format!("project{files}"))
    });
    let [two, tenth, one]: [Cost; 3] =
        in_turn([(&large, "2"), (&small, "2"), (&large, "1")].map(|(folder, jobs)| {
            let mut verify: Command = camlaw("verify", folder);
            verify.args(["--jobs", jobs]);
            verify
        }));
    bench.growth("`verify` of 1,000 files and 5,000 goals, to a tenth of them", two, tenth, 12.0);
    bench.time("the same on two threads, to one", two, one, 1.0 / 1.6);
}

pub fn edit(bench: &mut Bench) {
    let module =
        |index: usize| format!("module M{index} = struct\n{}end\n", module_with_goals(index));
    let count: usize = 2_000_usize.div_ceil(module(1).lines().count());
    let text: String = (0..count).map(module).collect();
    let file: PathBuf = bench.write("editor/long.ml", &text);
    let uri: String = format!("file://{}", file.display());
    let mut client: Client = Client::start(&[]);
    client.open(&uri, &text);
    client.verdicts(&uri, 0);

    // Each edit is new, and is to the body of a function that a goal depends on.
    let mut edited: String = text.clone();
    let answer = |_| {
        edited = edited.replacen("sum := !sum + i", "sum := i + !sum", 1);
        let started: Instant = Instant::now();
        let version: i64 = client.change(&uri, json!({"text": edited}));
        let verdicts: Vec<Value> = client.verdicts(&uri, version);
        let milliseconds: f64 = started.elapsed().as_secs_f64() * 1e3;
        assert!(verdicts.len() == 5 * count && verdicts.iter().all(|it| it["code"] == "proved"));
        // The server goes on to replay the other proofs, which is not to slow the next edit.
        std::thread::sleep(Duration::from_millis(300));
        milliseconds
    };
    let answered: f64 = median((0..10).map(answer).collect());
    drop(client);
    let [full]: [Cost; 1] = in_turn([camlaw("verify", &file)]);
    let measure: &str = "`lsp` after a one-line edit in 2,000 lines, to `verify`";
    bench.row(measure, "ms", answered, full.milliseconds, 0.2);
}
