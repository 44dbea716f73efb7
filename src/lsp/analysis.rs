//! What is known so far of one revision of a document, and its diagnostics.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use camlaw_frontend::diagnostic::Severity;
use camlaw_ir::{FileId, GoalId, Span};
use serde::Serialize;

use super::positions::{Extent, Positions};
use crate::message::Message;
use crate::project::Project;
use crate::report::Verdict;

/// The document is the first of its project's files.
pub(super) const OWN: FileId = FileId(0);

/// `DiagnosticSeverity` of the protocol.
const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;
const HINT: u8 = 4;

pub(super) struct Analysis {
    pub project: Arc<Project>,
    pub verdicts: BTreeMap<GoalId, Shown>,
    pub warnings: Vec<Message>,
}

/// A verdict as the editor gets it. It holds no place of its own goal, so it outlives an edit.
#[derive(Clone)]
pub(super) struct Shown {
    severity: u8,
    code: &'static str,
    /// With its details, as `verify` prints it.
    text: Arc<str>,
    is_worth_reporting: bool,
}

#[derive(Serialize)]
pub(super) struct Diagnostic {
    range: Extent,
    severity: u8,
    code: &'static str,
    source: &'static str,
    message: Arc<str>,
}

impl Shown {
    pub fn new(project: &Project, id: GoalId, verdict: Verdict) -> Shown {
        Shown {
            severity: match verdict {
                Verdict::Refuted { .. } => ERROR,
                Verdict::Unknown { .. } | Verdict::Unsupported { .. } => WARNING,
                Verdict::Proved { .. } => HINT,
            },
            code: verdict.word(),
            is_worth_reporting: project.is_worth_reporting(id, &verdict),
            text: project.goal_report(id, verdict, Duration::ZERO).to_text(false).trim_end().into(),
        }
    }
}

pub(super) fn own_goals(project: &Project) -> impl Iterator<Item = GoalId> {
    project.goals().filter(|(_, goal)| goal.name_span.file == OWN).map(|(id, _)| id)
}

impl Analysis {
    pub fn new(project: Arc<Project>) -> Analysis {
        Analysis { warnings: project.warnings(), project, verdicts: BTreeMap::new() }
    }

    fn shown(&self, id: GoalId) -> Shown {
        self.verdicts.get(&id).cloned().unwrap_or_else(|| Shown {
            severity: INFORMATION,
            code: "checking",
            text: format!("{}: checking", self.project.program[id].name).into(),
            is_worth_reporting: true,
        })
    }

    pub fn verdict_text(&self, id: GoalId) -> Arc<str> {
        self.shown(id).text
    }

    pub fn diagnostics(&self, positions: &Positions) -> Vec<Diagnostic> {
        let diagnostic = |bytes: Range<usize>,
                          severity: u8,
                          code: &'static str,
                          message: Arc<str>| {
            Diagnostic { range: positions.range(bytes), severity, code, source: "camlaw", message }
        };
        let errors: Vec<Message> = self.project.errors();
        let path: Option<&str> = self.project.files.first().map(|file| file.path.as_str());
        let is_own = |message: &&Message| path.is_none_or(|path| message.place.file == path);
        let messages = errors.iter().chain(&self.warnings).filter(is_own).map(|message| {
            let (severity, code): (u8, &str) = match message.severity {
                Severity::Error => (ERROR, "error"),
                Severity::Warning => (WARNING, "warning"),
            };
            diagnostic(
                message.place.extent.bytes.clone(),
                severity,
                code,
                message.with_its_hint().into(),
            )
        });
        let goals = own_goals(&self.project).filter_map(|id| {
            let Shown { severity, code, text, is_worth_reporting } = self.shown(id);
            let Span { start, end, .. } = self.project.program[id].name_span;
            is_worth_reporting
                .then(|| diagnostic(start as usize..end as usize, severity, code, text))
        });
        messages.chain(goals).collect()
    }
}
