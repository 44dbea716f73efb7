//! Measures each speed and memory target beside its baseline, and fails if one is missed.
//!
//! `cargo bench` runs every group; `cargo bench -- WORD` runs those whose name has the word.

mod cvc5;
mod inputs;
mod measure;
mod scale;
mod smt;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus, Output, Stdio};

use measure::{Cost, in_turn, once};
use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

type Group = fn(&mut Bench);

const GROUPS: &[(&str, Group)] = &[
    ("verify", verify),
    ("samples", samples),
    ("store", store),
    ("search", search),
    ("memory", memory),
    ("cvc5", cvc5::compare),
    ("project", scale::project),
    ("edit", scale::edit),
    ("transpile", transpile),
    ("run", run),
    ("coq", coq),
];

struct Bench {
    folder: TempDir,
    missed: usize,
}

fn main() -> ExitCode {
    let words: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut bench: Bench = Bench { folder: tempfile::tempdir().unwrap(), missed: 0 };
    println!(
        "| measure | camlaw | baseline | ratio | at most | |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (name, group) in GROUPS {
        if words.is_empty() || words.iter().any(|word| name.contains(word)) {
            group(&mut bench);
        }
    }
    if bench.missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn verify(bench: &mut Bench) {
    let sample =
        |name: &str| fs::read_to_string(in_project(&format!("samples/{name}.ml"))).unwrap();
    let file: PathBuf =
        bench.write("samples.ml", &["cyclic", "fibonacci", "factorial"].map(sample).concat());
    let [ours, compiler]: [Cost; 2] = in_turn([camlaw("verify", &file), ocamlc(&file)]);
    bench.time("`verify` of three samples, to `ocamlc -i`", ours, compiler, 3.0);
    bench.row("its memory, to 50 MB", "MB", ours.megabytes, 50.0, 1.0);
}

fn samples(bench: &mut Bench) {
    for sample in listed(&in_project("samples")) {
        let [cost]: [Cost; 1] = in_turn([camlaw("verify", &sample)]);
        let measure: String =
            format!("`verify` of `{}`, to 5 s", sample.file_name().unwrap().display());
        bench.row(&measure, "ms", cost.milliseconds, 5000.0, 1.0);
    }
}

/// With one thread, the peak of a run bounds that of each goal, whatever its verdict.
fn memory(bench: &mut Bench) {
    let files = ["tests/suite", "benches/problems", "benches/greedy"]
        .into_iter()
        .flat_map(|folder| WalkDir::new(in_project(folder)))
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|it| it == "ml"));
    let peak = |path: PathBuf| {
        let (status, cost): (ExitStatus, Cost) =
            once(camlaw("verify", &path).args(["--jobs", "1"]).stderr(Stdio::null()));
        assert!(matches!(status.code(), Some(0 | 1)), "{}: {status}", path.display());
        cost.megabytes
    };
    let most: f64 = files.chain(listed(&in_project("samples"))).map(peak).fold(0.0, f64::max);
    bench.row("most memory for any goal, to 1 GiB", "MB", most, f64::from(1 << 30) / 1e6, 1.0);
}

fn store(bench: &mut Bench) {
    let write =
        |count: usize| bench.write(&format!("store{count}.ml"), &inputs::store_operations(count));
    let [long, short]: [Cost; 2] =
        in_turn([10_000, 1_000].map(|count| camlaw("verify", &write(count))));
    bench.growth("`verify` of 10,000 store operations, to 1,000", long, short, 15.0);
}

fn search(bench: &mut Bench) {
    let automatic: Vec<(bool, f64)> = goals("tests/suite/auto/holds");
    let time_at =
        |position: usize| if automatic[position].0 { automatic[position].1 } else { f64::INFINITY };
    bench.row("slowest goal of `auto`, to 1 s", "ms", time_at(automatic.len() - 1), 1000.0, 1.0);
    bench.row("its median goal, to 100 ms", "ms", time_at(automatic.len() / 2), 100.0, 1.0);
    for set in ["induction", "imperative", "linked", "private_state"] {
        let all: Vec<(bool, f64)> = goals(&format!("benches/problems/{set}/holds"));
        let proved: usize = all.iter().filter(|goal| goal.0).count();
        let quick: usize = all.iter().filter(|goal| goal.0 && goal.1 < 100.0).count();
        println!(
            "| `{set}` problems proved; within 100 ms | {proved}; {quick} | of {} | | | |",
            all.len()
        );
    }
}

/// Whether each goal of a folder is proved, and in how many milliseconds, the quickest proof first.
fn goals(folder: &str) -> Vec<(bool, f64)> {
    let options: [&str; 5] = ["verify", "--format", "json", "--jobs", "1"];
    let output: Output =
        command(env!("CARGO_BIN_EXE_camlaw"), &options, &in_project(folder)).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let outcome =
        |goal: &Value| (goal["verdict"] == "proved", 1000.0 * goal["seconds"].as_f64().unwrap());
    let mut all: Vec<(bool, f64)> =
        report["goals"].as_array().unwrap().iter().map(outcome).collect();
    all.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
    all
}

fn transpile(bench: &mut Bench) {
    let library: Output =
        Command::new("ocamlc").arg("-where").output().expect("the benchmark needs OCaml");
    let map: PathBuf = Path::new(String::from_utf8_lossy(&library.stdout).trim()).join("map.ml");
    let map: PathBuf = bench.write("map.ml", &fs::read_to_string(map).unwrap());
    let [ours, compiler]: [Cost; 2] = in_turn([camlaw("transpile", &map), ocamlc(&map)]);
    bench.time("`transpile` of `map.ml`, to `ocamlc -i`", ours, compiler, 0.5);

    let long: PathBuf = bench.write("long.ml", &inputs::long_file(20_000));
    let longer: PathBuf = bench.write("longer.ml", &inputs::long_file(200_000));
    let [ours, compiler, tenfold]: [Cost; 3] =
        in_turn([camlaw("transpile", &long), ocamlc(&long), camlaw("transpile", &longer)]);
    bench.time("`transpile` of 20,000 lines, to `ocamlc -i`", ours, compiler, 0.5);
    bench.growth("`transpile` of 200,000 lines, to 20,000", tenfold, ours, 12.0);
}

fn run(bench: &mut Bench) {
    for name in ["loop", "sort", "recursion"] {
        let file: PathBuf = in_project(&format!("benches/programs/{name}.ml"));
        let ocaml = || command("ocaml", &[], &file);
        assert_eq!(camlaw("run", &file).output().unwrap().stdout, ocaml().output().unwrap().stdout);
        let [ours, bytecode]: [Cost; 2] = in_turn([camlaw("run", &file), ocaml()]);
        bench.time(&format!("`run` of a {name}, to `ocaml`"), ours, bytecode, 10.0);
    }
}

/// `coqc` on each core export, against a limit of ten seconds.
fn coq(bench: &mut Bench) {
    for name in ["cyclic", "fibonacci", "factorial", "laws", "aliasing", "lists"] {
        let source: PathBuf = in_project(&format!("tests/suite/core/holds/{name}.ml"));
        let export: Vec<u8> =
            camlaw("transpile", &source).args(["--to", "coq"]).output().unwrap().stdout;
        let file: PathBuf = bench.write(&format!("{name}.v"), &String::from_utf8(export).unwrap());
        let (status, cost): (std::process::ExitStatus, Cost) =
            measure::once(&mut command("coqc", &[], &file));
        assert!(status.success(), "the export of {name}.ml does not compile");
        bench.row(
            &format!("`coqc` on the export of {name}.ml, to 10 s"),
            "ms",
            cost.milliseconds,
            10_000.0,
            1.0,
        );
    }
}

impl Bench {
    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path: PathBuf = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    fn time(&mut self, measure: &str, ours: Cost, baseline: Cost, bound: f64) {
        self.row(measure, "ms", ours.milliseconds, baseline.milliseconds, bound);
    }

    fn growth(&mut self, measure: &str, large: Cost, small: Cost, bound: f64) {
        self.time(measure, large, small, bound);
        self.row("the same, in memory", "MB", large.megabytes, small.megabytes, bound);
    }

    fn row(&mut self, measure: &str, unit: &str, ours: f64, baseline: f64, bound: f64) {
        let ratio: f64 = ours / baseline;
        self.missed += usize::from(ratio > bound);
        let outcome: &str = if ratio > bound { "MISSED" } else { "met" };
        println!(
            "| {measure} | {ours:.1} {unit} | {baseline:.1} {unit} | {ratio:.2} | {bound} | {outcome} |"
        );
    }
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The entries of a folder, in order of name.
fn listed(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    paths
}

fn camlaw(subcommand: &str, file: &Path) -> Command {
    command(env!("CARGO_BIN_EXE_camlaw"), &[subcommand], file)
}

fn ocamlc(file: &Path) -> Command {
    command("ocamlc", &["-i"], file)
}

fn command(program: &str, options: &[&str], file: &Path) -> Command {
    let mut command: Command = Command::new(program);
    command.args(options).arg(file);
    command
}
