//! The thread that verifies one document.

use std::any::Any;
use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use camlaw_ir::GoalId;
use camlaw_verifier::{Cancellation, Decision, Digest};

use super::Event;
use super::analysis::{OWN, Shown, own_goals};
use crate::files::Sources;
use crate::message::Message;
use crate::project::Project;
use crate::report::Verdict;
use crate::session::Session;
use crate::verify::Verification;

const GRACE_MILLISECONDS: u32 = 30;

pub(super) struct Update {
    pub uri: String,
    /// Cancelled if the news is out of date.
    pub revision: Cancellation,
    pub news: News,
}

pub(super) enum News {
    Translated(Arc<Project>),
    Decided(Vec<(GoalId, Shown)>),
    Finished { warnings: Vec<Message>, account: String },
}

struct Worker {
    uri: String,
    session: Session,
    events: Sender<Event>,
    /// The goals that were last shown as proved, with no lemma and no warning.
    settled: HashMap<Digest, Shown>,
    /// The last one, held so that it is freed after the next answer, not before.
    project: Option<Arc<Project>>,
}

/// The thread ends with the session's feed.
pub(super) fn start(uri: String, session: Session, events: Sender<Event>) -> io::Result<()> {
    let mut worker: Worker =
        Worker { uri, session, events, settled: HashMap::new(), project: None };
    let follow = move || {
        while let Some(sources) = worker.session.next() {
            let path: String = sources.inputs[OWN.index()].path.clone();
            if catch_unwind(AssertUnwindSafe(|| worker.analyse(sources))).is_err() {
                let failed: Project = Project::failed(Message::bug(Path::new(&path)));
                worker.tell(News::Translated(Arc::new(failed)));
            }
        }
    };
    thread::Builder::new().spawn(|| crate::with_large_stack(follow)).map(drop)
}

impl Worker {
    /// Replaying every proof is most of the cost of an edit. So a settled goal whose digest is the
    /// same stays on show while the others are decided, and the kernel checks it straight after.
    /// `None` if a later revision comes first.
    fn analyse(&mut self, sources: Sources) -> Option<()> {
        let mut scraps: Vec<Box<dyn Any>> = Vec::new();
        let project: Arc<Project> =
            Arc::new(Project::compile_in_a_hurry(sources, &self.session.options, &mut scraps));
        scraps.push(Box::new(self.project.replace(project.clone())));
        self.tell(News::Translated(project.clone()));
        let goals: Vec<GoalId> = own_goals(&project).collect();
        let mut digests: HashMap<GoalId, Digest> = self.session.digests(&project, &goals);
        digests.retain(|id, _| project.program[*id].warnings.is_empty());
        let mut settled: HashMap<Digest, Shown> = HashMap::with_capacity(goals.len());
        let mut shown: Vec<(GoalId, Shown)> = Vec::new();
        let (kept, others): (Vec<GoalId>, Vec<GoalId>) = goals.iter().partition(|id| {
            let Some((digest, verdict)) =
                digests.get(id).and_then(|it| self.settled.get_key_value(it))
            else {
                return false;
            };
            settled.insert(*digest, verdict.clone());
            shown.push((**id, verdict.clone()));
            true
        });
        self.tell(News::Decided(shown));

        for decision in self.decide(&project, &others, &goals)?.decisions {
            if let Some(digest) =
                digests.get(&decision.goal).filter(|_| decision.warnings.is_empty())
            {
                let verdict: Verdict = project.verdict(&decision, None);
                if matches!(&verdict, Verdict::Proved { lemmas, .. } if lemmas.is_empty()) {
                    settled.insert(*digest, Shown::new(&project, decision.goal, verdict));
                }
            }
        }
        // A half-typed file has no goals, and is soon whole again.
        if !goals.is_empty() {
            self.settled = settled;
        }

        // The answer is on its way to the editor, and gets the cores first.
        for _ in (0..GRACE_MILLISECONDS).take_while(|_| !self.session.cancellation.is_cancelled()) {
            thread::sleep(Duration::from_millis(1));
        }
        drop(scraps);
        self.session.verify(&project, &kept, &|_| ())?;
        if !self.session.cache.searched().is_empty() {
            self.settled.clear();
            self.decide(&project, &goals, &goals)?;
        }
        Some(())
    }

    /// Decides some of the document's goals, once the rest are told.
    fn decide<'p>(
        &self,
        project: &'p Project,
        goals: &[GoalId],
        all: &[GoalId],
    ) -> Option<Verification<'p>> {
        let done = |decision: &Decision| {
            let shown: Shown = Shown::new(project, decision.goal, project.verdict(decision, None));
            self.tell(News::Decided(vec![(decision.goal, shown)]));
        };
        let verification: Verification = self.session.verify(project, goals, &done)?;
        // Most files that an editor opens have no goal, and need not be told so.
        let of_no_goal: Vec<Message> = project.files_without_goals();
        let warnings = verification.report.warnings.iter().filter(|it| !of_no_goal.contains(it));
        self.tell(News::Finished {
            warnings: warnings.cloned().collect(),
            account: self.session.account(all),
        });
        Some(verification)
    }

    fn tell(&self, news: News) {
        let (uri, revision): (String, Cancellation) =
            (self.uri.clone(), self.session.cancellation.clone());
        _ = self.events.send(Event::Analysis(Update { uri, revision, news }));
    }
}
