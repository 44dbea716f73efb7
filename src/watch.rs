//! Verifies files again whenever they change.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use camlaw_ir::GoalId;

use crate::files::Sources;
use crate::project::Project;
use crate::session::{Feed, Session, pause_after, session};
use crate::verify::{Options, Verification, counting};

/// The time that an editor is given to finish writing a file.
const SETTLING: Duration = Duration::from_millis(30);

/// Gives the project that some paths name, at once and then each time that its files change.
pub struct Watch {
    session: Session,
    witnesses: bool,
    /// The thread that reads the files ends when this is dropped.
    _watching: Sender<()>,
}

impl Watch {
    /// With `witnesses`, counterexamples are found anew each time, as a witness copies the source.
    pub fn new(paths: Vec<PathBuf>, options: Options, witnesses: bool) -> Watch {
        let (feed, session): (Feed, Session) = session(options);
        let (watching, stopped): (Sender<()>, Receiver<()>) = mpsc::channel();
        thread::spawn(move || poll(&paths, feed, &stopped));
        Watch { session, witnesses, _watching: watching }
    }

    /// As [`Project::verify`], for the latest project. It searches only for the goals whose
    /// dependencies changed, and says how many those were. `None` if the files change meanwhile.
    pub fn verify<'p>(
        &self,
        project: &'p Project,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Option<(Verification<'p>, String)> {
        if self.witnesses {
            self.session.cache.forget_counterexamples();
        }
        let wanted: Vec<GoalId> = project.select(self.session.options.goal.as_deref());
        let verification: Verification =
            self.session.verify(project, &wanted, &counting(wanted.len(), progress))?;
        Some((verification, self.session.account(&wanted)))
    }
}

impl Iterator for Watch {
    type Item = Project;

    fn next(&mut self) -> Option<Project> {
        self.session.next().map(|sources| Project::compile(sources, &self.session.options))
    }
}

/// It compares contents, which unlike times and notifications miss no change on any file system.
fn poll(paths: &[PathBuf], mut feed: Feed, stopped: &Receiver<()>) {
    let mut seen: Option<Sources> = None;
    let mut pause: Duration = Duration::ZERO;
    while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let started: Instant = Instant::now();
        let sources: Sources = Sources::of(paths);
        pause = pause_after(started.elapsed());
        if !feed.is_new(&sources) {
            seen = None;
        } else if seen.take().is_some_and(|seen| seen == sources) {
            feed.offer(sources);
        } else {
            (seen, pause) = (Some(sources), SETTLING);
        }
    }
}
