//! The verdicts as text for a person. It holds no timing, so that two runs print the same.

use anstyle::{AnsiColor, Style};

use crate::place::{Look, Place};
use crate::report::{Counterexample, GoalReport, Report, Verdict};

const VERDICTS: [(&str, AnsiColor); 4] = [
    ("proved", AnsiColor::Green),
    ("refuted", AnsiColor::Red),
    ("unknown", AnsiColor::Yellow),
    ("unsupported", AnsiColor::Yellow),
];

/// The width at which a list of names is broken.
const WIDTH: usize = 96;

impl Report {
    /// Each goal's place, verdict and details, then a count.
    /// Errors and warnings are not part of it.
    pub fn to_text(&self, look: Look) -> String {
        let mut text: String = String::new();
        for goal in &self.goals {
            text += &match look.compiler_places {
                true => goal.place.as_compiler() + "\n",
                false => format!("{}:{}: ", goal.place.file, goal.place.line),
            };
            text += &goal.to_text(look.colour);
        }
        text + &self.summary()
    }

    fn summary(&self) -> String {
        let tally = |(word, _): &(&str, AnsiColor)| {
            let count: usize =
                self.goals.iter().filter(|goal| goal.verdict.word() == *word).count();
            (count > 0).then(|| format!("{count} {word}"))
        };
        let counts: Vec<String> = VERDICTS.iter().filter_map(tally).collect();
        let goals: String = format!("{}: {}", counted(self.goals.len(), "goal"), counts.join(", "));
        match (self.goals.len(), self.errors.len()) {
            (0, 0) => "no goals\n".to_owned(),
            (0, _) => String::new(),
            (_, 0) => format!("\n{goals}\n"),
            (_, errors) => {
                format!("\n{goals}; {} kept other code from being read\n", counted(errors, "error"))
            }
        }
    }
}

impl GoalReport {
    /// The name and the verdict on one line, then the details.
    pub(crate) fn to_text(&self, coloured: bool) -> String {
        let word: &str = self.verdict.word();
        let colour: Option<&(&str, AnsiColor)> =
            VERDICTS.iter().find(|(it, _)| coloured && *it == word);
        let style: Style = colour.map_or(Style::new(), |(_, colour)| colour.on_default().bold());
        let integers: &str = if self.unbounded { " (for unbounded integers)" } else { "" };
        let mut text: String = format!("{}: {style}{word}{style:#}{integers}\n", self.name);
        for line in details(&self.verdict).iter().flat_map(|detail| detail.lines()) {
            text.extend([if line.is_empty() { "" } else { "  " }, line, "\n"]);
        }
        text
    }
}

fn details(verdict: &Verdict) -> Vec<String> {
    let mut details: Vec<String> = Vec::new();
    match verdict {
        Verdict::Proved { laws, theories, lemmas, explanation } => {
            details.extend([
                list("laws", laws),
                list("theories", theories),
                list("lemmas", lemmas),
            ]);
            details.extend(explanation.iter().map(|text| format!("\n{}\n\n", text.trim_end())));
        }
        Verdict::Refuted { counterexample: Counterexample { inputs, left, right, notes, .. } } => {
            details.extend(inputs.iter().cloned());
            details.extend([labelled("left: ", left), labelled("right:", right)]);
            details.extend(notes.iter().map(|note| labelled("note:", note)));
        }
        Verdict::Unknown { subgoal, tried, hints } => {
            if !subgoal.is_empty() {
                details.push("left to prove:".to_owned());
                details.extend(subgoal.lines().map(|line| format!("  {line}")));
            }
            details.push(format!("no counterexample in {}", counted(*tried, "input")));
            details.extend(hints.iter().map(|hint| labelled("hint:", hint)));
        }
        Verdict::Unsupported { construct, place: Place { file, line, column, .. } } => {
            details.push(format!("it depends on {construct}, at {file}:{line}:{column}"));
        }
    }
    details
}

/// `text` after a label, its later lines aligned with its first.
fn labelled(label: &str, text: &str) -> String {
    format!("{label} {}", text.replace('\n', &format!("\n{:1$}", "", label.len() + 1)))
}

/// Empty if there is no name.
fn list(label: &str, names: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if label.len() + line.len() + name.len() < WIDTH => {
                line.extend([", ", name])
            }
            _ => lines.push(name.clone()),
        }
    }
    if lines.is_empty() {
        String::new()
    } else {
        labelled(&format!("{label}:"), &lines.join(",\n"))
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
