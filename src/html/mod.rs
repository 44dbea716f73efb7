//! The report as one page, with no script and nothing to fetch.

mod code;
mod counterexample;
mod derivation;
mod heap;
mod markup;
mod source;
mod statement;

use std::collections::BTreeSet;

use camlaw_ir::Goal;
use camlaw_kernel::Theorem;
use camlaw_verifier::{self as verifier, Decision};

use crate::place::{Look, Place};
use crate::project::Project;
use crate::report::{GoalReport, Report, Verdict};
use crate::text::counted;
use crate::verify::Verification;
use markup::Markup;

const HEAD: &str = concat!(
    "<meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">",
    "<style>",
    include_str!("style.css"),
    "</style>",
);

/// With more goals than this, each derivation starts folded.
const MOST_OPEN: usize = 12;

/// A goal that is reported.
struct Entry<'v> {
    id: String,
    report: &'v GoalReport,
    decision: &'v Decision,
    /// How many of the theorems come before it.
    lemmas: usize,
}

struct Page<'v> {
    project: &'v Project,
    report: &'v Report,
    entries: Vec<Entry<'v>>,
    theorems: Vec<&'v Theorem>,
}

impl Verification<'_> {
    /// The verdicts with their derivations and counterexamples, then the source beside its IR.
    pub fn to_html(&self) -> String {
        let page: Page = Page::new(self);
        let mut markup: Markup = Markup::default();
        markup.constant("<!DOCTYPE html>\n");
        markup.element("html", &[("lang", "en")], |markup| {
            markup.block("head", "", |markup| {
                markup.constant(HEAD);
                markup.leaf("title", "", &format!("camlaw: {}", page.title()));
            });
            markup.block("body", "", |markup| page.body(markup));
        });
        markup.finish() + "\n"
    }
}

impl<'v> Page<'v> {
    fn new(Verification { report, project, decisions, .. }: &'v Verification) -> Page<'v> {
        let mut page: Page = Page { project, report, entries: Vec::new(), theorems: Vec::new() };
        // Goals that were decided only to serve as lemmas are not in the report.
        let mut reported = report.goals.iter().peekable();
        for decision in decisions {
            let goal: &Goal = &project.program()[decision.goal];
            let is_own = |it: &&GoalReport| {
                it.name == goal.name && it.place.file == project.path(goal.name_span.file)
            };
            if let Some(report) = reported.next_if(is_own) {
                let id: String = format!("goal-{}", page.entries.len() + 1);
                page.entries.push(Entry { id, report, decision, lemmas: page.theorems.len() });
            }
            if let verifier::Verdict::Proved(proved) = &decision.verdict {
                page.theorems.push(&proved.theorem);
            }
        }
        page
    }

    fn title(&self) -> String {
        let paths: Vec<&str> =
            self.project.user_files().map(|(_, file)| file.path.as_str()).collect();
        if (1..=3).contains(&paths.len()) { paths.join(", ") } else { counted(paths.len(), "file") }
    }

    fn body(&self, markup: &mut Markup) {
        markup.block("header", "", |markup| {
            markup.leaf("p", "place", "camlaw verify");
            markup.leaf("h1", "", &self.title());
            markup.block("p", "", |markup| self.tally(markup));
        });
        for (class, messages) in
            [("error", &self.report.errors), ("warning", &self.report.warnings)]
        {
            messages
                .iter()
                .for_each(|message| markup.leaf("pre", class, &message.render(Look::default())));
        }
        markup.block("table", "card verdicts", |markup| {
            self.entries
                .iter()
                .for_each(|entry| markup.block("tr", "", |it| self.summary(it, entry)));
        });
        for entry in &self.entries {
            let class: String = format!("card goal {}", entry.report.verdict.word());
            markup.element("section", &[("class", &class), ("id", &entry.id)], |it| {
                self.goal(it, entry)
            });
        }
        markup.leaf("h2", "", "The source, and its translation to the typed-store monad");
        markup.sources(self.project);
        let laws: BTreeSet<&str> =
            self.theorems.iter().flat_map(|theorem| theorem.laws()).collect();
        if !laws.is_empty() {
            markup.leaf("h2", "", "The laws that the proofs use");
            markup.block("section", "card", |it| it.laws(|name| laws.contains(name)));
        }
    }

    fn tally(&self, markup: &mut Markup) {
        markup.text(&format!("{} ", counted(self.entries.len(), "goal")));
        for word in ["proved", "refuted", "unknown", "unsupported"] {
            let count: usize =
                self.entries.iter().filter(|it| it.report.verdict.word() == word).count();
            if count > 0 {
                markup.leaf("span", &format!("badge {word}"), &format!("{count} {word}"));
            }
        }
    }

    fn summary(&self, markup: &mut Markup, entry: &Entry) {
        let word: &str = entry.report.verdict.word();
        markup.block("td", "", |it| it.leaf("span", &format!("badge {word}"), word));
        markup.block("th", "", |it| it.link(&entry.id, &entry.report.name));
        let words: Vec<&str> =
            statement::after_name(self.project, entry.decision.goal).split_whitespace().collect();
        markup.block("td", "statement", |it| it.block("code", "", |it| it.code(&words.join(" "))));
    }

    fn goal(&self, markup: &mut Markup, entry: &Entry) {
        let GoalReport { name, place: Place { file, line, .. }, verdict, unbounded, .. } =
            entry.report;
        markup.block("h3", "", |markup| {
            markup.text(name);
            let integers: &str = if *unbounded { " for unbounded integers" } else { "" };
            markup.leaf(
                "span",
                &format!("badge {}", verdict.word()),
                &format!("{}{integers}", verdict.word()),
            );
            markup.leaf("span", "place", &format!("{file}:{line}"));
        });
        let own: &str = name.rsplit('.').next().unwrap_or(name);
        markup.block("div", "claim", |it| {
            it.listing(&format!(
                "let {own}{}",
                statement::after_name(self.project, entry.decision.goal)
            ))
        });
        match (verdict, &entry.decision.verdict) {
            (Verdict::Proved { laws, lemmas, .. }, verifier::Verdict::Proved(proved)) => {
                markup.block("p", "uses", |markup| {
                    laws.iter().for_each(|law| markup.law(law));
                    lemmas.iter().for_each(|lemma| self.lemma(markup, entry, lemma));
                    markup.constant("<span class=\"legend\"><mark>marked</mark>: what the next step rewrites</span>");
                });
                let earlier: &[&Theorem] = &self.theorems[..entry.lemmas];
                let explanation: verifier::explain::Explanation =
                    self.project.explanation(entry.decision.goal, &proved.derivation, earlier);
                markup.explanation(&entry.id, &explanation, self.entries.len() <= MOST_OPEN);
            }
            (_, verifier::Verdict::Refuted(found)) => markup.counterexample(found),
            (Verdict::Unknown { subgoal, tried, hints }, _) => {
                markup.leaf(
                    "p",
                    "",
                    &format!(
                        "No proof was found, and no counterexample in {}.",
                        counted(*tried, "input")
                    ),
                );
                if !subgoal.is_empty() {
                    markup.advice("Left to prove", &format!("\n{subgoal}"));
                }
                hints.iter().for_each(|hint| markup.advice("Hint", hint));
            }
            (Verdict::Unsupported { construct, place }, _) => markup.block("p", "", |markup| {
                markup.prose(&format!("It depends on {construct}, at "));
                markup.text(&format!("{}:{}:{}.", place.file, place.line, place.column));
            }),
            _ => {}
        }
    }

    /// A link to an earlier goal, if it is on the page.
    fn lemma(&self, markup: &mut Markup, user: &Entry, name: &str) {
        let is_it = |it: &&Entry| it.report.name == name && it.lemmas < user.lemmas;
        let target: String =
            self.entries.iter().rfind(is_it).map(|it| format!("#{}", it.id)).unwrap_or_default();
        markup.element("a", &[("class", "chip lemma"), ("href", &target)], |it| it.text(name));
    }
}

impl Markup {
    /// A sentence after a label, and the code that follows its first line.
    fn advice(&mut self, label: &str, text: &str) {
        let (sentence, code): (&str, &str) = text.split_once('\n').unwrap_or((text, ""));
        self.block("div", "advice", |markup| {
            markup.leaf("b", "", label);
            markup.prose(sentence);
            if !code.is_empty() {
                markup.listing(code);
            }
        });
    }
}
