//! Decides goals in parallel, with the verdicts that deciding them in order would give.
//!
//! Most goals need no lemma, and are decided in any order. Each of the others then waits for the
//! earlier goals that it can see, and is given those that were proved.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use camlaw_ir::{FileId, GoalId, Program};
use camlaw_kernel::Theorem;

use crate::attempt::{Attempt, Progress, begin};
use crate::{Decision, Verdict, imports};

const WORKER_STACK: usize = 64 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// For each goal. Searches are bounded by steps; this is a backstop.
    pub timeout: Duration,
    /// The most threads to use.
    pub jobs: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { timeout: Duration::from_secs(10), jobs: 1 }
    }
}

/// Decides `goals`, and calls `done` on each as it is decided. `sources` holds the text of each file,
/// by its [`FileId`]. The result is in order of the program, and also holds any other goal that was
/// proved to serve as a lemma.
pub fn verify(
    program: &Program,
    sources: &[&str],
    goals: &[GoalId],
    options: &Options,
    done: &(dyn Fn(GoalId) + Sync),
) -> Vec<Decision> {
    let asked: BTreeSet<GoalId> = goals.iter().copied().collect();
    let report = |id: GoalId| asked.contains(&id).then(|| done(id));
    let mut decided: BTreeMap<GoalId, Decision> = BTreeMap::new();
    let mut open: BTreeMap<GoalId, Attempt> = BTreeMap::new();
    let mut begin_all = |ids: Vec<GoalId>| -> Vec<GoalId> {
        let progress: Vec<(GoalId, Progress)> = in_parallel(options.jobs, ids, |id| {
            let progress: Progress = begin(program, sources, id, options.timeout);
            matches!(progress, Progress::Decided(_)).then(|| report(id));
            (id, progress)
        });
        for (id, progress) in progress {
            match progress {
                Progress::Decided(decision) => _ = decided.insert(id, decision),
                Progress::Open(attempt) => _ = open.insert(id, attempt),
            }
        }
        open.keys().copied().collect()
    };

    let mut lemmas: Lemmas = Lemmas::new(program);
    let hard: Vec<GoalId> = begin_all(asked.iter().copied().collect());
    let wanted: BTreeSet<GoalId> = hard.iter().flat_map(|id| lemmas.visible_from(*id)).collect();
    let hard: Vec<GoalId> = begin_all(wanted.difference(&asked).copied().collect());

    // Holds the decision once a hard goal is proved, and `None` once the prover has given up.
    let proofs: BTreeMap<GoalId, OnceLock<Option<Decision>>> =
        hard.iter().map(|id| (*id, OnceLock::new())).collect();
    let tasks: Vec<Task> = lemmas.in_waves(open);
    let unproved: Vec<Option<Decision>> = in_parallel(options.jobs, tasks, |mut task| {
        let decision_of = |id: &GoalId| decided.get(id).or_else(|| proofs.get(id)?.wait().as_ref());
        let theorems: Vec<&Theorem> =
            task.lemmas.iter().filter_map(decision_of).filter_map(theorem).collect();
        let unproved: Option<Decision> = match task.attempt.prove_with(&theorems) {
            Ok(proved) => {
                proofs[&task.id].get_or_init(|| Some(task.attempt.decide(Verdict::Proved(proved))));
                None
            }
            Err(stuck) => {
                proofs[&task.id].get_or_init(|| None);
                asked.contains(&task.id).then(|| task.attempt.give_up(stuck))
            }
        };
        report(task.id);
        unproved
    });

    let proved = proofs.into_values().filter_map(OnceLock::into_inner);
    decided.extend(proved.chain(unproved).flatten().map(|decision| (decision.goal, decision)));
    let is_wanted =
        |decision: &Decision| asked.contains(&decision.goal) || theorem(decision).is_some();
    decided.into_values().filter(is_wanted).collect()
}

fn theorem(decision: &Decision) -> Option<&Theorem> {
    match &decision.verdict {
        Verdict::Proved(proved) => Some(&proved.theorem),
        _ => None,
    }
}

struct Task<'p> {
    id: GoalId,
    attempt: Attempt<'p>,
    lemmas: Vec<GoalId>,
}

/// Which goals may serve as lemmas for which.
struct Lemmas<'p> {
    program: &'p Program,
    by_file: BTreeMap<FileId, Vec<GoalId>>,
    imports: BTreeMap<FileId, Vec<FileId>>,
}

impl<'p> Lemmas<'p> {
    fn new(program: &'p Program) -> Lemmas<'p> {
        let mut by_file: BTreeMap<FileId, Vec<GoalId>> = BTreeMap::new();
        for (id, goal) in (0..).map(GoalId).zip(&program.goals) {
            by_file.entry(goal.block_span.file).or_default().push(id);
        }
        Lemmas { program, by_file, imports: BTreeMap::new() }
    }

    /// The earlier goals of the same file and of the files that it depends on, in order.
    fn visible_from(&mut self, id: GoalId) -> Vec<GoalId> {
        let file: FileId = self.program[id].block_span.file;
        let files: &[FileId] =
            self.imports.entry(file).or_insert_with(|| imports(self.program, file));
        let goals = files.iter().chain([&file]).filter_map(|file| self.by_file.get(file)).flatten();
        let mut earlier: Vec<GoalId> = goals.copied().filter(|other| *other < id).collect();
        earlier.sort_unstable();
        earlier
    }

    /// Orders the goals by how long a chain of them each waits for. Each comes after those that it
    /// waits for, so no wait is endless, and the threads work on different files.
    fn in_waves<'a>(&mut self, open: BTreeMap<GoalId, Attempt<'a>>) -> Vec<Task<'a>> {
        let mut waves: BTreeMap<GoalId, usize> = BTreeMap::new();
        let mut tasks: Vec<Task> = Vec::new();
        for (id, attempt) in open {
            let lemmas: Vec<GoalId> = self.visible_from(id);
            let after: Option<usize> = lemmas.iter().filter_map(|id| waves.get(id)).max().copied();
            waves.insert(id, after.map_or(0, |wave| wave + 1));
            tasks.push(Task { id, attempt, lemmas });
        }
        tasks.sort_by_key(|task| waves[&task.id]);
        tasks
    }
}

/// Starts the tasks in order, on up to `jobs` threads, this one among them. Results come in any order.
fn in_parallel<T: Send, R: Send>(
    jobs: usize,
    tasks: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let helpers: usize = jobs.min(tasks.len()).saturating_sub(1);
    let queue: Mutex<std::vec::IntoIter<T>> = Mutex::new(tasks.into_iter());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || -> Vec<R> { std::iter::from_fn(next).map(&work).collect() };
    thread::scope(|scope| {
        // If the system has no thread to give, the others do the work.
        let start =
            |_| thread::Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, drain).ok();
        let threads: Vec<thread::ScopedJoinHandle<Vec<R>>> =
            (0..helpers).filter_map(start).collect();
        let mut results: Vec<R> = drain();
        for thread in threads {
            results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
