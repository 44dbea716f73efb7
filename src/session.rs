//! Follows a project from one revision of its sources to the next, for editors and for `--watch`.
//!
//! One thread offers sources to a [`Feed`], and another verifies them in a [`Session`].

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use camlaw_ir::GoalId;
use camlaw_verifier::{Cache, Cancellation, Decision, Digest, Reuse};

use crate::files::Sources;
use crate::project::Project;
use crate::verify::{Options, Verification};

pub(crate) struct Feed {
    revisions: Sender<(Sources, Cancellation)>,
    latest: Option<(Sources, Cancellation)>,
}

pub(crate) struct Session {
    /// The lock only lets other threads see the rest of the session.
    revisions: Mutex<Receiver<(Sources, Cancellation)>>,
    /// That of the revision that [`Session::next`] gave last.
    pub cancellation: Cancellation,
    pub cache: Cache,
    pub options: Options,
}

pub(crate) fn session(options: Options) -> (Feed, Session) {
    camlaw_frontend::syntax::remember_trees();
    // Counting the cores reads several files, so it is done once.
    let options: Options = Options { jobs: NonZero::new(options.threads()), ..options };
    let (sender, revisions) = mpsc::channel();
    let (cancellation, cache): (Cancellation, Cache) = Default::default();
    (
        Feed { revisions: sender, latest: None },
        Session { revisions: Mutex::new(revisions), cancellation, cache, options },
    )
}

/// How long to wait before reading files again, if that takes `cost`: it is to use little of a core.
pub(crate) fn pause_after(cost: Duration) -> Duration {
    (cost * 40).max(Duration::from_millis(200))
}

impl Feed {
    pub fn is_new(&self, sources: &Sources) -> bool {
        self.latest.as_ref().is_none_or(|(latest, _)| latest != sources)
    }

    /// Cancels the work on the revision before.
    pub fn offer(&mut self, sources: Sources) {
        self.cancel();
        let revision: (Sources, Cancellation) = (sources, Cancellation::default());
        self.latest = Some(revision.clone());
        // A session that has ended wants no more.
        _ = self.revisions.send(revision);
    }

    fn cancel(&self) {
        self.latest.iter().for_each(|(_, cancellation)| cancellation.cancel());
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Session {
    /// Waits for a revision that no later one has replaced. `None` once the feed is gone.
    pub fn next(&mut self) -> Option<Sources> {
        let (sources, cancellation): (Sources, Cancellation) = self
            .revisions
            .get_mut()
            .ok()?
            .iter()
            .find(|(_, cancellation)| !cancellation.is_cancelled())?;
        self.cancellation = cancellation;
        Some(sources)
    }

    /// `None` if a later revision came first.
    pub fn verify<'p>(
        &self,
        project: &'p Project,
        wanted: &[GoalId],
        done: &(dyn Fn(&Decision) + Sync),
    ) -> Option<Verification<'p>> {
        let reuse: Reuse = Reuse { cache: &self.cache, cancellation: &self.cancellation };
        let decisions: Vec<Decision> = project.decide(wanted, &self.options, Some(reuse), done);
        let is_whole: bool = !self.cancellation.is_cancelled();
        is_whole.then(|| project.verification(wanted, &self.options, decisions))
    }

    /// Of the goals that are modelled.
    pub fn digests(&self, project: &Project, goals: &[GoalId]) -> HashMap<GoalId, Digest> {
        let digests: Vec<Option<Digest>> =
            self.cache.digests(&project.program, &project.sources(), goals, self.options.threads());
        goals.iter().zip(digests).filter_map(|(id, digest)| Some((*id, digest?))).collect()
    }

    /// What the last run saved, in words.
    pub fn account(&self, wanted: &[GoalId]) -> String {
        let is_wanted = |goal: &&GoalId| wanted.binary_search(goal).is_ok();
        let searched: usize = self.cache.searched().iter().filter(is_wanted).count();
        format!("{searched} of {} goals decided anew", wanted.len())
    }
}
