//! Each file beside its IR, definition by definition.

use camlaw_ir::{Paragraph, Span, print_paragraphs};

use super::markup::Markup;
use crate::project::Project;

impl Markup {
    pub fn sources(&mut self, project: &Project) {
        let mut paragraphs: Vec<Paragraph> = print_paragraphs(project.program());
        paragraphs.sort_by_key(|it| it.span.map(|span| (span.file, span.start)));
        let (declared, mut placed): (&[Paragraph], &[Paragraph]) =
            paragraphs.split_at(paragraphs.partition_point(|it| it.span.is_none()));
        let files = project.user_files().filter(|(_, file)| file.errors.is_empty());
        for (id, file) in files {
            let count: usize =
                placed.partition_point(|it| it.span.is_some_and(|span| span.file <= id));
            let own: &[Paragraph] = placed.split_off(..count).unwrap_or_default();
            if !own.is_empty() {
                self.block("section", "card", |markup| {
                    markup.leaf("h3", "", &file.path);
                    markup.block("table", "sources", |it| it.rows(file.source.text(), own));
                });
            }
        }
        self.block("details", "card", |markup| {
            markup.leaf(
                "summary",
                "",
                "The universe of types, and the library functions that are named",
            );
            markup.listing(&joined(declared));
        });
    }

    /// A row ends with the line on which its definitions do.
    fn rows(&mut self, text: &str, mut paragraphs: &[Paragraph]) {
        let span = |it: &Paragraph| it.span.unwrap_or_default();
        let line_end = |Span { end, .. }: Span| {
            let rest: Option<usize> = text.get(end as usize..).and_then(|rest| rest.find('\n'));
            rest.map_or(text.len(), |length| end as usize + length + 1)
        };
        let mut start: usize = 0;
        while let Some(first) = paragraphs.first() {
            let (mut count, mut end): (usize, usize) = (1, line_end(span(first)));
            while let Some(next) =
                paragraphs.get(count).filter(|it| (span(it).start as usize) < end)
            {
                let is_inside: bool = (span(next).end as usize) < end;
                (count, end) = (count + 1, if is_inside { end } else { line_end(span(next)) });
            }
            let own: &[Paragraph] = paragraphs.split_off(..count).unwrap_or_default();
            end = if paragraphs.is_empty() { text.len() } else { end };
            self.block("tr", "", |markup| {
                markup.block("td", "", |it| it.listing(text.get(start..end).unwrap_or_default()));
                markup.block("td", "", |it| it.listing(&joined(own)));
            });
            start = end;
        }
    }
}

fn joined(paragraphs: &[Paragraph]) -> String {
    paragraphs.iter().map(|it| it.text.as_str()).collect::<Vec<&str>>().join("\n")
}
