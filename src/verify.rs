//! Decides a project's goals, and reports on them.

use std::collections::HashSet;
use std::num::NonZero;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use camlaw_frontend::diagnostic::Diagnostic;
use camlaw_ir::{FileId, Goal, GoalId, Owed, Unsupported};
use camlaw_kernel::Theorem;
use camlaw_verifier::{self as verifier, Decision, Reuse};

use crate::certificate::Certificate;
use crate::message::Message;
use crate::project::Project;
use crate::report::{Counterexample, GoalReport, Report, Verdict};

/// Each thread reserves address space for its stack and its heap, and all must fit in 4 GiB.
const MAX_JOBS: usize = 16;

#[derive(Clone, Debug)]
pub struct Options {
    /// Only the goal of this name is reported.
    pub goal: Option<String>,
    /// For each goal.
    pub timeout: Duration,
    /// The number of threads; by default, one for each core.
    pub jobs: Option<NonZero<usize>>,
    /// Each proof comes with its derivation, law by law.
    pub explain: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { goal: None, timeout: Duration::from_secs(10), jobs: None, explain: false }
    }
}

impl Options {
    pub(crate) fn threads(&self) -> usize {
        let jobs: Option<NonZero<usize>> =
            self.jobs.or_else(|| std::thread::available_parallelism().ok());
        jobs.map_or(1, NonZero::get).min(MAX_JOBS)
    }

    pub(crate) fn for_frontend(&self) -> camlaw_frontend::Options {
        camlaw_frontend::Options { signatures: false, threads: self.threads() }
    }
}

/// The report on a project, and the proofs behind it.
pub struct Verification<'p> {
    pub report: Report,
    pub(crate) project: &'p Project,
    pub(crate) decisions: Vec<Decision>,
}

impl Verification<'_> {
    /// The proofs that were found, with those of the lemmas they use.
    pub fn certificate(self) -> Certificate {
        let proofs = self.decisions.into_iter().filter_map(|decision| match decision.verdict {
            verifier::Verdict::Proved(proved) => Some((decision.goal, proved.derivation)),
            _ => None,
        });
        Certificate::new(self.project, proofs)
    }
}

/// Tells `progress` how many of `total` goals are decided.
pub(crate) fn counting(
    total: usize,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> impl Fn(&Decision) + Sync {
    progress(0, total);
    let decided: AtomicUsize = AtomicUsize::new(0);
    move |_| progress(decided.fetch_add(1, Ordering::Relaxed) + 1, total)
}

impl Project {
    /// Calls `progress` with the number of goals decided so far, and the number asked for.
    pub fn verify(
        &self,
        options: &Options,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Verification<'_> {
        let wanted: Vec<GoalId> = self.select(options.goal.as_deref());
        let decisions: Vec<Decision> =
            self.decide(&wanted, options, None, &counting(wanted.len(), progress));
        self.verification(&wanted, options, decisions)
    }

    pub(crate) fn decide(
        &self,
        wanted: &[GoalId],
        options: &Options,
        reuse: Option<Reuse>,
        done: &(dyn Fn(&Decision) + Sync),
    ) -> Vec<Decision> {
        let options: verifier::Options =
            verifier::Options { timeout: options.timeout, jobs: options.threads() };
        verifier::verify(&self.program, &self.sources(), wanted, &options, reuse, done)
    }

    pub(crate) fn verification(
        &self,
        wanted: &[GoalId],
        options: &Options,
        decisions: Vec<Decision>,
    ) -> Verification<'_> {
        let mut report: Report = Report::new(self.errors(), self.warnings());
        report.warnings.extend(self.files_without_goals());
        if let Some(name) = options.goal.as_deref().filter(|_| wanted.is_empty()) {
            report.errors.extend(self.no_such_goal(name));
        }
        let is_wanted = |goal: GoalId| wanted.binary_search(&goal).is_ok();
        let mut theorems: Vec<&Theorem> = Vec::new();
        for decision in &decisions {
            if is_wanted(decision.goal) {
                let verdict: Verdict = self.verdict(decision, options.explain.then_some(&theorems));
                if options.goal.is_some() || self.is_worth_reporting(decision.goal, &verdict) {
                    report.goals.push(self.goal_report(decision.goal, verdict, decision.time));
                }
                for warning in self.program[decision.goal].warnings.iter().chain(&decision.warnings)
                {
                    let warning: Message = self.message(&Diagnostic::from(warning.clone()));
                    // Goals that share code share its warnings.
                    if !report.warnings.contains(&warning) {
                        report.warnings.push(warning);
                    }
                }
            }
            if let verifier::Verdict::Proved(proved) = &decision.verdict {
                theorems.push(&proved.theorem);
            }
        }
        Verification { report, project: self, decisions }
    }

    /// A `[@@pure]` is an obligation like a law, but news only if it is not met.
    pub(crate) fn is_worth_reporting(&self, goal: GoalId, verdict: &Verdict) -> bool {
        let is_purity: bool =
            self.program[goal].statement.as_ref().is_ok_and(|it| it.owed == Some(Owed::Purity));
        !(is_purity && matches!(verdict, Verdict::Proved { .. }))
    }

    pub(crate) fn goals(&self) -> impl Iterator<Item = (GoalId, &Goal)> {
        (0..).map(GoalId).zip(&self.program.goals)
    }

    /// The goals of a full name or, if there is none, those of that name in any module.
    pub(crate) fn select(&self, name: Option<&str>) -> Vec<GoalId> {
        let named = |accept: &dyn Fn(&str) -> bool| -> Vec<GoalId> {
            self.goals().filter(|(_, goal)| accept(&goal.name)).map(|(id, _)| id).collect()
        };
        let Some(name) = name else { return named(&|_| true) };
        let exact: Vec<GoalId> = named(&|full| full == name);
        if exact.is_empty() { named(&|full| full.ends_with(&format!(".{name}"))) } else { exact }
    }

    /// `None` if a file was not read, as the goal may be there.
    fn no_such_goal(&self, name: &str) -> Option<Message> {
        let nearest: Option<&Goal> =
            self.program.goals.iter().min_by_key(|goal| strsim::osa_distance(&goal.name, name));
        let file: FileId = nearest.map_or(FileId(0), |goal| goal.name_span.file);
        self.errors().is_empty().then(|| {
            let error: Message =
                Message::error(Path::new(self.path(file)), format!("no goal is named `{name}`"));
            nearest.iter().fold(error, |error, goal| {
                error.with_hint(format!("the nearest is `{}`", goal.name))
            })
        })
    }

    /// In a folder, most files may well have no goal: it is enough that one has.
    pub(crate) fn files_without_goals(&self) -> Vec<Message> {
        let mut bare: HashSet<FileId> = self.named.iter().copied().collect();
        self.program.goals.iter().for_each(|goal| _ = bare.remove(&goal.name_span.file));
        self.user_files()
            .filter(|(_, file)| file.errors.is_empty() && !file.path.ends_with(".mli"))
            .filter(|(id, _)| self.program.goals.is_empty() || bare.contains(id))
            .map(|(id, _)| self.file_warning(id, "the file has no goal"))
            .map(|warning| warning.with_hint("state one as `[@@@prove let name x = LHS === RHS]`"))
            .collect()
    }

    pub(crate) fn goal_report(&self, id: GoalId, verdict: Verdict, time: Duration) -> GoalReport {
        let Goal { name, name_span, statement, .. } = &self.program[id];
        GoalReport {
            name: name.clone(),
            place: self.place(*name_span),
            verdict,
            unbounded: statement.as_ref().is_ok_and(|statement| statement.unbounded),
            seconds: time.as_micros() as f64 / 1e6,
        }
    }

    /// With `lemmas`, a proof is explained.
    pub(crate) fn verdict(&self, decision: &Decision, lemmas: Option<&[&Theorem]>) -> Verdict {
        match &decision.verdict {
            verifier::Verdict::Proved(proved) => {
                let explain = |lemmas: &[&Theorem]| {
                    self.explanation(decision.goal, &proved.derivation, lemmas).to_string()
                };
                self.proved(&proved.theorem, lemmas.map(explain))
            }
            verifier::Verdict::Refuted(found) => Verdict::Refuted {
                counterexample: Counterexample {
                    inputs: found.inputs.clone(),
                    left: found.left.clone(),
                    right: found.right.clone(),
                    notes: found.notes.clone(),
                    witness: found.witness.as_deref().map(|text| self.encode(decision.goal, text)),
                },
            },
            verifier::Verdict::Unknown { subgoal, tried, hints } => {
                Verdict::Unknown { subgoal: subgoal.clone(), tried: *tried, hints: hints.clone() }
            }
            verifier::Verdict::Unsupported(Unsupported { construct, span }) => {
                Verdict::Unsupported { construct: construct.clone(), place: self.place(*span) }
            }
        }
    }

    /// Text in the encoding of a goal's file, so that its literals keep their bytes.
    fn encode(&self, goal: GoalId, text: &str) -> Vec<u8> {
        if self.files[self.program[goal].name_span.file.index()].source.is_latin1() {
            text.chars().map(|character| u8::try_from(character).unwrap_or(b'?')).collect()
        } else {
            text.into()
        }
    }

    pub(crate) fn proved(&self, theorem: &Theorem, explanation: Option<String>) -> Verdict {
        Verdict::Proved {
            laws: (theorem.hypotheses().iter().map(|law| self.program[*law].name.clone()))
                .chain(theorem.laws().into_iter().map(str::to_owned))
                .collect(),
            theories: theorem.theories().into_iter().map(|name| name.to_string()).collect(),
            lemmas: theorem
                .lemmas()
                .into_iter()
                .map(|lemma| self.program[lemma].name.clone())
                .collect(),
            explanation,
        }
    }
}
