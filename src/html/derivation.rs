//! A derivation step by step: each term with the part that is rewritten, and each law with its statement.

use std::ops::Range;

use camlaw_typedstore::laws::Law;
use camlaw_verifier::explain::{Explanation, Line, Row, Section};

use super::markup::Markup;

impl Markup {
    /// `id` starts the ids of its sections.
    pub fn explanation(
        &mut self,
        id: &str,
        Explanation { findings, sections, ending }: &Explanation,
        is_open: bool,
    ) {
        let anchor = |title: &str| {
            sections
                .iter()
                .position(|it| it.title == title && !it.is_goal)
                .map(|n| format!("{id}-{n}"))
        };
        for (position, Section { title, is_goal, statement, rows }) in sections.iter().enumerate() {
            let open: &str = if *is_goal && is_open { "open" } else { "" };
            let attributes: [(&str, &str); 3] =
                [("class", "proof"), ("id", &format!("{id}-{position}")), ("open", open)];
            self.element("details", &attributes, |markup| {
                markup.block("summary", "", |markup| {
                    markup.leaf("b", "", title);
                    markup.block("code", "", |it| it.code(statement));
                });
                rows.iter().for_each(|row| markup.row(row, &anchor));
                if rows.is_empty() {
                    markup.leaf("div", "row remark", "each call unfolds to calls that are smaller");
                }
            });
        }
        ending.iter().for_each(|ending| self.leaf("p", "remark", ending));
        for (heading, code) in findings.listing() {
            self.block("div", "found", |markup| {
                markup.block("p", "", |it| it.prose(&heading));
                markup.listing(&code);
            });
        }
    }

    fn row(&mut self, Row { depth, line }: &Row, anchor: &dyn Fn(&str) -> Option<String>) {
        let class: &str = match line {
            Line::Heading(_) => "row heading",
            Line::Term { .. } => "row term",
            Line::Reason { .. } => "row reason",
            Line::Fact { .. } => "row fact",
            Line::Remark(_) => "row remark",
        };
        let cite = |markup: &mut Markup, text: &str, target: Option<String>| {
            markup.block("span", "why", |markup| match target {
                Some(id) => markup.link(&id, text),
                None => markup.text(text),
            })
        };
        let style: String = if *depth > 0 { format!("--depth:{depth}") } else { String::new() };
        self.element("div", &[("class", class), ("style", &style)], |markup| match line {
            Line::Heading(text) | Line::Remark(text) => markup.text(text),
            Line::Term { statements, made, rewritten } => markup.term(statements, made, rewritten),
            Line::Reason { text, law } => {
                markup.text("= ");
                cite(markup, text, law.map(law_id).or_else(|| anchor(text)));
                law.and_then(statement).into_iter().for_each(|it| markup.leaf("code", "law", &it));
            }
            Line::Fact { text, replacement, reason } => {
                markup.block(if replacement.is_some() { "mark" } else { "span" }, "", |it| {
                    it.code(text)
                });
                if let Some(new) = replacement {
                    markup.text(" = ");
                    markup.block("span", "made", |it| it.code(new));
                }
                markup.text(" ");
                cite(markup, reason, anchor(reason));
            }
        });
    }

    fn term(&mut self, statements: &[String], made: &Range<usize>, rewritten: &Range<usize>) {
        let write = |markup: &mut Markup, positions: Range<usize>| {
            for position in positions.clone() {
                let class: &str =
                    if made.contains(&position) { "statement made" } else { "statement" };
                markup.block("span", class, |markup| {
                    markup.code(&statements[position]);
                    markup.text(if position + 1 < statements.len() { ";" } else { "" });
                });
                markup.text(if position + 1 < positions.end { " " } else { "" });
            }
        };
        write(self, 0..rewritten.start);
        if !rewritten.is_empty() {
            self.text(" ");
            self.block("mark", "", |markup| write(markup, rewritten.clone()));
            self.text(" ");
        }
        write(self, rewritten.end..statements.len());
    }

    /// The statement of each law that `is_used`.
    pub fn laws(&mut self, is_used: impl Fn(&str) -> bool) {
        self.block("table", "laws", |markup| {
            for law in Law::ALL.iter().filter(|law| is_used(law.name())) {
                markup.element("tr", &[("id", &law_id(law.name()))], |markup| {
                    markup.leaf("th", "", law.name());
                    markup
                        .block("td", "", |it| it.block("code", "", |it| it.code(&law.statement())));
                    markup.leaf("td", "place", law.theory().name());
                });
            }
        });
    }

    /// A law's name, which shows its statement when it is pointed at.
    pub fn law(&mut self, name: &str) {
        let (target, title): (String, String) =
            (format!("#{}", law_id(name)), statement(name).unwrap_or_default());
        let target: &str = if title.is_empty() { "" } else { &target };
        self.element("a", &[("class", "chip"), ("href", target), ("title", &title)], |it| {
            it.text(name)
        });
    }
}

fn law_id(name: &str) -> String {
    format!("law-{name}")
}

fn statement(name: &str) -> Option<String> {
    Law::ALL.iter().find(|law| law.name() == name).map(|law| law.statement())
}
