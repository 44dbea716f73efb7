//! Decides goals in parallel, with the verdicts that deciding them in order would give.
//!
//! Most goals need no lemma, and are decided in any order. Each of the others then waits for the
//! earlier goals that it can see, and is given those that were proved.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;
use std::time::Duration;

use camlaw_ir::{FileId, GoalId, Program, in_parallel};
use camlaw_kernel::Theorem;

use crate::attempt::{Attempt, Progress, begin};
use crate::cache::{Later, Recall};
use crate::{Cache, Cancellation, Decision, Verdict, imports};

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

/// What a run takes over from earlier versions of its program, and what ends it for a later one.
#[derive(Clone, Copy)]
pub struct Reuse<'a> {
    pub cache: &'a Cache,
    pub cancellation: &'a Cancellation,
}

/// Decides `goals`, and calls `done` on each as it is decided. `sources` holds the text of each file,
/// by its [`FileId`]. The result is in order of the program, and also holds any other goal that was
/// proved to serve as a lemma. Once the run is cancelled, no more goals are decided.
pub fn verify(
    program: &Program,
    sources: &[&str],
    goals: &[GoalId],
    options: &Options,
    reuse: Option<Reuse>,
    done: &(dyn Fn(&Decision) + Sync),
) -> Vec<Decision> {
    let stages: Stages = Stages {
        program,
        sources,
        timeout: options.timeout,
        recall: reuse.map(|reuse| Recall::new(reuse.cache, program, sources)),
        cancellation: reuse.map(|reuse| reuse.cancellation.clone()).unwrap_or_default(),
    };
    let asked: BTreeSet<GoalId> = goals.iter().copied().collect();
    let report = |decision: &Decision| asked.contains(&decision.goal).then(|| done(decision));
    let mut decided: BTreeMap<GoalId, Decision> = BTreeMap::new();
    let mut open: BTreeMap<GoalId, Option<Attempt>> = BTreeMap::new();
    let mut begin_all = |ids: Vec<GoalId>| -> Vec<GoalId> {
        let begun: Vec<_> = in_parallel(options.jobs, ids, |id| {
            let (decision, attempt): (Option<Decision>, Option<Attempt>) = stages.alone(id);
            decision.as_ref().map(report);
            (id, decision, attempt)
        });
        for (id, decision, attempt) in begun {
            match decision {
                Some(decision) => _ = decided.insert(id, decision),
                None => _ = open.insert(id, attempt),
            }
        }
        open.keys().copied().collect()
    };

    let mut lemmas: Lemmas = Lemmas::new(program);
    let mut hard: Vec<GoalId> = begin_all(asked.iter().copied().collect());
    if asked.len() < program.goals.len() {
        let wanted: BTreeSet<GoalId> =
            hard.iter().flat_map(|id| lemmas.visible_from(*id)).collect();
        hard = begin_all(wanted.difference(&asked).copied().collect());
    }

    // Holds the theorem once a hard goal is proved, and `None` once the prover has given up.
    let proofs: BTreeMap<GoalId, OnceLock<Option<Theorem>>> =
        hard.iter().map(|id| (*id, OnceLock::new())).collect();
    let tasks: Vec<Task> = lemmas.in_waves(open);
    let later: Vec<Option<Decision>> = in_parallel(options.jobs, tasks, |task| {
        let theorem_of = |id: &GoalId| match proofs.get(id) {
            Some(proof) => proof.wait().as_ref(),
            None => theorem(decided.get(id)?),
        };
        let lemmas: &[&Theorem] = &task.lemmas.iter().filter_map(theorem_of).collect::<Vec<_>>();
        let (id, tested): (GoalId, bool) = (task.id, asked.contains(&task.id));
        let unproved = || _ = proofs[&id].set(None);
        let decision: Option<Decision> = stages.later(task, Later { lemmas, tested }, unproved);
        proofs[&id].get_or_init(|| decision.as_ref().and_then(theorem).cloned());
        decision.as_ref().map(report);
        decision
    });

    if let Some(recall) = stages.recall.as_ref().filter(|_| !stages.cancellation.is_cancelled()) {
        recall.finish();
    }
    decided.extend(later.into_iter().flatten().map(|decision| (decision.goal, decision)));
    let is_wanted =
        |decision: &Decision| asked.contains(&decision.goal) || theorem(decision).is_some();
    decided.into_values().filter(is_wanted).collect()
}

/// Runs a stage of a goal, unless its outcome is known or no longer wanted.
struct Stages<'p> {
    program: &'p Program,
    sources: &'p [&'p str],
    timeout: Duration,
    recall: Option<Recall<'p>>,
    cancellation: Cancellation,
}

impl<'p> Stages<'p> {
    fn alone(&self, id: GoalId) -> (Option<Decision>, Option<Attempt<'p>>) {
        let mut open: Option<Attempt> = None;
        let decision: Option<Decision> = self.run(id, None, || match self.begin(id) {
            Progress::Decided(decision) => Some(decision),
            Progress::Open(attempt) => {
                open = Some(attempt);
                None
            }
        });
        (decision, open)
    }

    /// Calls `unproved` before the last tests, which later goals need not wait for.
    fn later(&self, task: Task<'p>, later: Later, unproved: impl FnOnce()) -> Option<Decision> {
        self.run(task.id, Some(later), || {
            match task.attempt.map_or_else(|| self.begin(task.id), Progress::Open) {
                Progress::Decided(decision) => Some(decision),
                Progress::Open(mut attempt) => match attempt.prove_with(later.lemmas) {
                    Ok(proved) => Some(attempt.decide(Verdict::Proved(proved))),
                    Err(stuck) => {
                        unproved();
                        later.tested.then(|| attempt.give_up(stuck))
                    }
                },
            }
        })
    }

    fn begin(&self, id: GoalId) -> Progress<'p> {
        begin(self.program, self.sources, id, self.timeout)
    }

    fn run(
        &self,
        id: GoalId,
        later: Option<Later>,
        search: impl FnOnce() -> Option<Decision>,
    ) -> Option<Decision> {
        let Some(recall) = &self.recall else { return search() };
        if let Some(known) = self.cancellation.guard(|| recall.get(id, later))? {
            return known;
        }
        let found: Option<Decision> = self.cancellation.guard(search)?;
        recall.put(id, later, found.as_ref());
        found
    }
}

fn theorem(decision: &Decision) -> Option<&Theorem> {
    match &decision.verdict {
        Verdict::Proved(proved) => Some(&proved.theorem),
        _ => None,
    }
}

struct Task<'p> {
    id: GoalId,
    /// `None` if the first stages were not run, as they are known to leave the goal open.
    attempt: Option<Attempt<'p>>,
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
    fn in_waves<'a>(&mut self, open: BTreeMap<GoalId, Option<Attempt<'a>>>) -> Vec<Task<'a>> {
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
