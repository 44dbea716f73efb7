//! Replays a certificate in the kernel.
//!
//! Nothing in it is trusted: each derivation is checked against the goal as the source now states it.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use camlaw_frontend::diagnostic::Diagnostic;
use camlaw_ir::FileId;
use camlaw_kernel::{Derivation, Theorem};

use super::{Certificate, Proof};
use crate::files::{self, Sources};
use crate::limit::in_background;
use crate::message::Message;
use crate::project::Project;
use crate::report::{Report, Verdict};
use crate::verify::Options;

/// What a certificate shows of one file.
#[non_exhaustive]
pub struct Replay {
    /// The goals that the kernel accepted, and the errors that kept a file from being read.
    pub report: Report,
    /// An error for each goal of the file that is left without a proof.
    pub rejected: Vec<Message>,
}

impl Certificate {
    /// Replays the proofs of the goals of one file, with no search. It ends at the first proof
    /// that takes longer than `timeout`, since a forged one may keep the kernel busy for ever.
    pub fn check(self, path: &Path, timeout: Duration) -> Result<Replay, Message> {
        let (sources, loaded): (Sources, Vec<usize>) = self.load(path)?;
        let project: Arc<Project> =
            Arc::new(Project::compile_within(sources, Options { timeout, ..Options::default() }));
        let mut replay: Replay = Replay {
            report: Report::new(project.errors(), project.warnings()),
            rejected: Vec::new(),
        };
        replay.report.warnings.extend(project.files_without_goals());
        let shared: Arc<Project> = project.clone();
        let results: Receiver<Result<Theorem, String>> =
            in_background(move |results| self.replay(&shared, &loaded, &results));
        let mut stuck_at: Option<&str> = None;
        for (id, goal) in project.goals() {
            let started: Instant = Instant::now();
            let checked: Option<Result<Theorem, String>> =
                stuck_at.is_none().then(|| results.recv_timeout(timeout).ok()).flatten();
            let (reason, hint): (String, &str) = match checked {
                None => (
                    format!(
                        "`{}` is not checked: the kernel did not finish the proof of `{}` in {timeout:?}",
                        goal.name,
                        stuck_at.get_or_insert(&goal.name)
                    ),
                    "if you trust the certificate, give a longer --timeout",
                ),
                Some(Err(reason)) => {
                    (reason, "if the code has changed, verify it again with `--certificate`")
                }
                Some(Ok(theorem)) => {
                    let verdict: Verdict = project.proved(&theorem, None);
                    let is_shown: bool = goal.name_span.file == FileId(0)
                        && project.is_worth_reporting(id, &verdict);
                    let report = || project.goal_report(id, verdict, started.elapsed());
                    replay.report.goals.extend(is_shown.then(report));
                    continue;
                }
            };
            if goal.name_span.file == FileId(0) {
                let error: Diagnostic = Diagnostic::error(goal.name_span, reason).with_hint(hint);
                replay.rejected.push(project.message(&error));
            }
        }
        Ok(replay)
    }

    /// Sends the outcome of each of the project's goals, in order. `sources` is by file.
    fn replay(
        &self,
        project: &Project,
        sources: &[usize],
        results: &Sender<Result<Theorem, String>>,
    ) {
        // Goals may share a name, and then their proofs come in their order.
        let mut proofs: HashMap<(usize, &str), VecDeque<&Derivation>> = HashMap::new();
        for Proof { source, goal, derivation } in &self.proofs {
            proofs.entry((*source, goal)).or_default().push_back(derivation);
        }
        let mut theorems: Vec<Theorem> = Vec::new();
        for (id, goal) in project.goals() {
            let lemmas: Vec<&Theorem> = theorems.iter().collect();
            let checked: Result<Theorem, String> = sources
                .get(goal.name_span.file.index())
                .and_then(|source| proofs.get_mut(&(*source, goal.name.as_str())))
                .and_then(VecDeque::pop_front)
                .ok_or_else(|| format!("the certificate has no proof of `{}`", goal.name))
                .and_then(|derivation| {
                    camlaw_kernel::check(&project.program, id, derivation, &lemmas).map_err(
                        |error| format!("the kernel rejects the proof of `{}`: {error}", goal.name),
                    )
                });
            theorems.extend(checked.clone());
            if results.send(checked).is_err() {
                return;
            }
        }
    }

    /// Reads the file, as `FileId(0)`, with those that it uses. Gives the source of each.
    fn load(&self, path: &Path) -> Result<(Sources, Vec<usize>), Message> {
        let (own, paths): (usize, Vec<PathBuf>) = self.locate(path)?;
        let mut sources: Sources = Sources::default();
        sources.named.push(FileId(0));
        let mut loaded: Vec<usize> = Vec::new();
        for index in std::iter::once(own).chain(self.used_by(own)) {
            sources.add_file(&paths[index]);
            if let Some(error) = sources.errors.pop() {
                return Err(error);
            }
            loaded.resize(sources.inputs.len(), index);
        }
        sources.add_interfaces();
        Ok((sources, loaded))
    }

    /// The sources that one uses, directly or not.
    fn used_by(&self, source: usize) -> BTreeSet<usize> {
        let mut used: BTreeSet<usize> = BTreeSet::new();
        let mut pending: Vec<usize> = vec![source];
        while let Some(source) = pending.pop() {
            let imports = self.sources.get(source).into_iter().flat_map(|it| &it.imports).copied();
            pending.extend(imports.filter(|it| *it < self.sources.len() && used.insert(*it)));
        }
        used
    }

    /// Which of the sources a file is, and where each source lies.
    /// A certificate for one file goes with a file of any name.
    fn locate(&self, path: &Path) -> Result<(usize, Vec<PathBuf>), Message> {
        let paths: Vec<&Path> = self.sources.iter().map(|source| Path::new(&source.path)).collect();
        if paths.len() <= 1 {
            return Ok((0, vec![path.to_owned()]));
        }
        let is_plain = |path: &&Path| {
            files::is_source(path) && path.components().all(|it| matches!(it, Component::Normal(_)))
        };
        let full: PathBuf = files::identity(path);
        let depth = |index: &usize| paths[*index].components().count();
        let own: Option<usize> =
            (0..paths.len()).filter(|it| full.ends_with(paths[*it])).max_by_key(depth);
        let Some(own) = own.filter(|_| paths.iter().all(is_plain)) else {
            return Err(Message::error(path, "the certificate is for other files")
                .with_hint(format!("it has proofs for `{}` and others", paths[0].display())));
        };
        // The frontend compares folders by their spelling, so all the files are spelt alike.
        let spelt: &Path = if path.ends_with(paths[own]) { path } else { &full };
        let root: &Path = spelt.ancestors().nth(depth(&own)).unwrap_or(spelt);
        Ok((own, paths.iter().map(|source| root.join(source)).collect()))
    }
}
