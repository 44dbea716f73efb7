//! What is known so far of one revision of a document, and its diagnostics.

use std::collections::BTreeMap;
use std::sync::Arc;

use camlaw_frontend::diagnostic::Severity;
use camlaw_ir::{FileId, GoalId};
use serde_json::{Value, json};

use super::positions::Positions;
use crate::message::Message;
use crate::place::Place;
use crate::project::Project;
use crate::report::{GoalReport, Verdict};

/// The document is the first of its project's files.
pub(super) const OWN: FileId = FileId(0);

/// `DiagnosticSeverity` of the protocol.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;
const HINT: u8 = 4;

pub(super) struct Analysis {
    pub project: Arc<Project>,
    pub verdicts: BTreeMap<GoalId, GoalReport>,
    pub warnings: Vec<Message>,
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
        let is_news = |id: &GoalId| {
            self.verdicts.get(id).is_none_or(|it| self.project.is_worth_reporting(*id, &it.verdict))
        };
        let goals = own_goals(&self.project).filter(is_news).map(|id| {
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
