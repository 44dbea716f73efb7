//! camlaw beside cvc5 on textbook induction problems. Each gets the goal alone, with no lemma.

use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};

use camlaw::Project;
use camlaw_ir::{Goal, Statement};
use wait_timeout::ChildExt;

use crate::measure::median;
use crate::{Bench, command, in_project, listed, smt};

const SECONDS: u64 = 2;
/// Of the goals that can be stated, in order of file and line, one in this many is taken.
const STRIDE: usize = 4;

/// The name of a prover, and how to run it on a problem. Gives whether it proved the goal.
type Prover = (&'static str, fn(&Problem) -> bool);

const PROVERS: [Prover; 3] = [
    ("camlaw", camlaw),
    ("`cvc5 --quant-ind`", |problem| cvc5(problem, &[])),
    ("`cvc5 --quant-ind --conjecture-gen`", |problem| cvc5(problem, &["--conjecture-gen"])),
];

struct Problem {
    ocaml: PathBuf,
    smt: PathBuf,
}

pub fn compare(bench: &mut Bench) {
    // A statement that is weaker than its goal, or axioms that contradict each other, would show here.
    for false_goal in problems(bench, "fails").iter().step_by(STRIDE) {
        assert!(!cvc5(false_goal, &[]), "cvc5 proves the false goal {}", false_goal.smt.display());
    }
    let stated: Vec<Problem> = problems(bench, "holds");
    let chosen: Vec<&Problem> = stated.iter().step_by(STRIDE).collect();
    for (name, proves) in PROVERS {
        let time = |problem: &&Problem| {
            let started: Instant = Instant::now();
            proves(problem).then(|| started.elapsed().as_secs_f64() * 1e3)
        };
        let times: Vec<f64> = chosen.iter().filter_map(time).collect();
        let (proved, all): (usize, usize) = (times.len(), chosen.len());
        let typical: f64 = median(times);
        println!(
            "| problems proved by {name}; its median time on those | {proved}; {typical:.0} ms | of {all} | | | |"
        );
    }
}

fn problems(bench: &Bench, folder: &str) -> Vec<Problem> {
    let mut problems: Vec<Problem> = Vec::new();
    for path in listed(&in_project("benches/problems/induction").join(folder)) {
        let text: String = fs::read_to_string(&path).unwrap();
        let project: Project = Project::from_text("problems.ml", &text);
        for Goal { name, name_span, block_span, statement, .. } in &project.program().goals {
            let statement: &Statement = statement.as_ref().unwrap();
            let Some(script) = smt::script(project.program(), statement) else { continue };
            // A side's span may leave out its last bracket, so the goal runs up to the next one.
            let goals: &str = &text[name_span.start as usize..block_span.end as usize - 1];
            let goal: &str = goals.split("\nlet ").next().unwrap();
            let alone: String =
                format!("{}[@@@prove let {goal}]", &text[..block_span.start as usize]);
            let stem: String = format!("{folder}{}_{name}", problems.len());
            problems.push(Problem {
                ocaml: bench.write(&format!("{stem}.ml"), &alone),
                smt: bench.write(&format!("{stem}.smt2"), &script),
            });
        }
    }
    problems
}

fn camlaw(problem: &Problem) -> bool {
    let mut verify: Command = crate::camlaw("verify", &problem.ocaml);
    let output: Output =
        verify.args(["--jobs", "1", "--timeout", &SECONDS.to_string()]).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    output.status.success()
}

/// It is stopped from outside, as it does not keep to its own time limit while it makes conjectures.
fn cvc5(problem: &Problem, options: &[&str]) -> bool {
    let mut solver: Command = command("cvc5", &["--quant-ind"], &problem.smt);
    let mut solver: Child =
        solver.args(options).stdout(Stdio::piped()).spawn().expect("this group needs cvc5");
    if solver.wait_timeout(Duration::from_secs(SECONDS)).unwrap().is_none() {
        solver.kill().and_then(|()| solver.wait()).unwrap();
        return false;
    }
    let answer: String = io::read_to_string(solver.stdout.take().unwrap()).unwrap();
    assert!(["unsat", "sat", "unknown"].contains(&answer.trim()), "cvc5 says: {answer}");
    answer.trim() == "unsat"
}
