//! A report in SARIF 2.1.0, which code-scanning services read.

use std::path::Path;

use camlaw_frontend::diagnostic::Severity;
use serde_json::{Value, json};

use crate::message::Message;
use crate::place::Place;
use crate::report::{GoalReport, Report, Verdict};
use crate::uri;

/// Each kind of result, with its level and its meaning.
const RULES: [(&str, &str, &str); 5] = [
    ("refuted", "error", "The two sides of a goal differ on some input."),
    ("unknown", "warning", "A goal was neither proved nor refuted."),
    ("unsupported", "warning", "A goal depends on something that camlaw does not model."),
    ("error", "error", "A file cannot be read, parsed or typed."),
    ("warning", "warning", "Something may not be as meant, though no verdict depends on it."),
];

impl Report {
    /// One result for each error, each warning and each goal that is not proved.
    pub fn to_sarif(&self) -> String {
        let rules: [Value; 5] = RULES.map(|(id, level, meaning)| {
            json!({
                "id": id,
                "shortDescription": {"text": meaning},
                "defaultConfiguration": {"level": level},
            })
        });
        let messages = self.errors.iter().chain(&self.warnings).map(message_result);
        let results: Vec<Value> =
            messages.chain(self.goals.iter().filter_map(goal_result)).collect();
        let driver: Value =
            json!({"name": "camlaw", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
        let log: Value = json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": {"driver": driver},
                "invocations": [{"executionSuccessful": self.errors.is_empty()}],
                "columnKind": "unicodeCodePoints",
                "results": results,
            }],
        });
        format!("{log:#}\n")
    }
}

fn message_result(message: &Message) -> Value {
    let rule: &str = if message.severity == Severity::Error { "error" } else { "warning" };
    result(rule, &message.with_its_hint(), &message.place)
}

fn goal_result(goal: &GoalReport) -> Option<Value> {
    let is_proved: bool = matches!(goal.verdict, Verdict::Proved { .. });
    (!is_proved).then(|| result(goal.verdict.word(), goal.to_text(false).trim_end(), &goal.place))
}

fn result(rule: &str, text: &str, Place { file, line, column, extent }: &Place) -> Value {
    let level: Option<&str> = RULES.iter().find(|it| it.0 == rule).map(|it| it.1);
    let mut location: Value = json!({"artifactLocation": {"uri": uri::of(Path::new(file))}});
    if *line > 0 {
        location["region"] = json!({
            "startLine": line,
            "startColumn": column,
            "endLine": extent.end_line,
            "endColumn": extent.end_column,
        });
    }
    json!({
        "ruleId": rule,
        "level": level,
        "message": {"text": text},
        "locations": [{"physicalLocation": location}],
    })
}
