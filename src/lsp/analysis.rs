//! The thread that verifies one document, and what it has found so far.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;

use camlaw_frontend::diagnostic::Severity;
use camlaw_ir::{FileId, GoalId};
use camlaw_verifier::{Cancellation, Decision};
use serde_json::{Value, json};

use super::Event;
use super::positions::Positions;
use crate::files::Sources;
use crate::message::Message;
use crate::place::Place;
use crate::project::Project;
use crate::report::{GoalReport, Verdict};
use crate::session::Session;

/// The document is the first of its project's files.
pub(super) const OWN: FileId = FileId(0);

/// `DiagnosticSeverity` of the protocol.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;
const HINT: u8 = 4;

pub(super) struct Update {
    pub uri: String,
    /// Cancelled if the news is out of date.
    pub revision: Cancellation,
    pub news: News,
}

pub(super) enum News {
    Translated(Arc<Project>),
    Decided(GoalId, GoalReport),
    Finished { warnings: Vec<Message>, account: String },
}

pub(super) struct Analysis {
    pub project: Arc<Project>,
    pub verdicts: BTreeMap<GoalId, GoalReport>,
    pub warnings: Vec<Message>,
}

/// The thread ends with the session's feed.
pub(super) fn start(uri: String, mut session: Session, events: Sender<Event>) -> io::Result<()> {
    let follow = move || {
        while let Some(sources) = session.next() {
            let tell = |news: News| {
                let revision: Cancellation = session.cancellation.clone();
                _ = events.send(Event::Analysis(Update { uri: uri.clone(), revision, news }));
            };
            let path: String = sources.inputs[OWN.index()].path.clone();
            if catch_unwind(AssertUnwindSafe(|| analyse(&session, sources, &tell))).is_err() {
                tell(News::Translated(Arc::new(Project::failed(Message::bug(Path::new(&path))))));
            }
        }
    };
    thread::Builder::new().spawn(|| crate::with_large_stack(follow)).map(drop)
}

fn analyse(session: &Session, sources: Sources, tell: &(dyn Fn(News) + Sync)) {
    let project: Arc<Project> = Arc::new(Project::compile(sources, &session.options));
    tell(News::Translated(project.clone()));
    let wanted: Vec<GoalId> = own_goals(&project).collect();
    let done = |decision: &Decision| {
        let verdict: Verdict = project.verdict(decision, None);
        tell(News::Decided(
            decision.goal,
            project.goal_report(decision.goal, verdict, decision.time),
        ));
    };
    if let Some(verification) = session.verify(&project, &wanted, &done) {
        let mut warnings: Vec<Message> = verification.report.warnings;
        // Most files that an editor opens have no goal, and need not be told so.
        let of_no_goal: Vec<Message> = project.files_without_goals();
        warnings.retain(|warning| !of_no_goal.contains(warning));
        tell(News::Finished { warnings, account: session.account(&wanted) });
    }
}

pub(super) fn own_goals(project: &Project) -> impl Iterator<Item = GoalId> {
    project.goals().filter(|(_, goal)| goal.name_span.file == OWN).map(|(id, _)| id)
}

impl Analysis {
    pub fn new(project: Arc<Project>) -> Analysis {
        Analysis { warnings: project.warnings(), project, verdicts: BTreeMap::new() }
    }

    /// The verdict with its details, as `verify` prints it.
    pub fn verdict_text(&self, id: GoalId) -> String {
        match self.verdicts.get(&id) {
            Some(report) => report.to_text(false).trim_end().to_owned(),
            None => format!("{}: checking", self.project.program[id].name),
        }
    }

    pub fn diagnostics(&self, positions: &Positions) -> Vec<Value> {
        let diagnostic = |place: &Place, severity: u8, code: &str, text: String| {
            let range: Value = positions.range(place.extent.bytes.clone());
            json!({"range": range, "severity": severity, "code": code, "source": "camlaw", "message": text})
        };
        let errors: Vec<Message> = self.project.errors();
        let path: Option<&str> = self.project.files.first().map(|file| file.path.as_str());
        let is_own = |message: &&Message| path.is_none_or(|path| message.place.file == path);
        let messages = errors.iter().chain(&self.warnings).filter(is_own).map(|message| {
            let (severity, code): (u8, &str) = match message.severity {
                Severity::Error => (ERROR, "error"),
                Severity::Warning => (WARNING, "warning"),
            };
            diagnostic(&message.place, severity, code, message.with_its_hint())
        });
        let goals = own_goals(&self.project).map(|id| {
            let verdict: Option<&Verdict> = self.verdicts.get(&id).map(|report| &report.verdict);
            let severity: u8 = match verdict {
                Some(Verdict::Refuted { .. }) => ERROR,
                Some(Verdict::Unknown { .. } | Verdict::Unsupported { .. }) => WARNING,
                Some(Verdict::Proved { .. }) => HINT,
                None => INFORMATION,
            };
            let place: Place = self.project.place(self.project.program[id].name_span);
            diagnostic(
                &place,
                severity,
                verdict.map_or("checking", Verdict::word),
                self.verdict_text(id),
            )
        });
        messages.chain(goals).collect()
    }
}
