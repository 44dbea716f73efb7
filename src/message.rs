//! Errors and warnings as users and scripts get them.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use camlaw_frontend::diagnostic::Severity;
use serde::Serialize;

use crate::files::shown;

/// How much of a line is shown on either side of a marked span, and how much of the span, in bytes.
const MARGIN: usize = 160;
const MAX_MARKED: usize = 600;

/// An error or a warning. Lines and columns count from 1, columns in characters.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Message(Box<Facts>);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Facts {
    pub file: String,
    /// 0 if the message is about the file as a whole. Likewise `column`.
    pub line: usize,
    pub column: usize,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    #[serde(skip)]
    severity: Severity,
    #[serde(skip)]
    excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

/// A text with the offsets of its lines.
pub(crate) struct Lines<'a> {
    pub text: &'a str,
    pub starts: &'a [usize],
}

pub(crate) fn line_starts(text: &str) -> Vec<usize> {
    std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
}

impl Lines<'_> {
    pub fn line(&self, at: usize) -> usize {
        self.starts.partition_point(|start| *start <= at)
    }

    /// The line and the column of an offset.
    pub fn position(&self, at: usize) -> (usize, usize) {
        let at: usize = self.text.floor_char_boundary(at);
        let line: usize = self.line(at);
        (line, self.text[self.starts[line - 1]..at].chars().count() + 1)
    }

    /// The lines around a range, cut short if they are very long.
    fn excerpt(&self, range: Range<usize>) -> Excerpt {
        let floor = |at: usize| self.text.floor_char_boundary(at);
        let end: usize = floor(range.end.clamp(range.start, range.start + MAX_MARKED));
        let line_start: usize = self.starts[self.line(range.start) - 1];
        let line_end: usize =
            self.starts.get(self.line(end)).map_or(self.text.len(), |next| next - 1);
        let from: usize = floor(line_start.max(range.start.saturating_sub(MARGIN)));
        let to: usize = floor(line_end.min(end + MARGIN));
        let cut = |is_cut: bool| if is_cut { "..." } else { "" };
        let after: &str = self.text[end..to].trim_end_matches('\r');
        let mut text: String = [cut(from > line_start), &self.text[from..range.start]].concat();
        let marked: Range<usize> = text.len()..text.len() + end - range.start;
        text.extend([&self.text[range.start..end], after, cut(to < line_end)]);
        Excerpt { text, marked }
    }
}

impl Message {
    pub(crate) fn new(severity: Severity, file: String, message: String) -> Message {
        let (hint, excerpt): (Option<String>, Option<Excerpt>) = (None, None);
        Message(Box::new(Facts { file, line: 0, column: 0, message, hint, severity, excerpt }))
    }

    /// An error about a file as a whole.
    pub fn error(file: &Path, message: impl Into<String>) -> Message {
        Message::new(Severity::Error, shown(file), message.into())
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Message {
        self.0.hint = Some(hint.into());
        self
    }

    pub(crate) fn at(mut self, lines: &Lines, range: Range<usize>) -> Message {
        let start: usize = lines.text.floor_char_boundary(range.start);
        (self.0.line, self.0.column) = lines.position(start);
        self.0.excerpt = (!lines.text.is_empty()).then(|| lines.excerpt(start..range.end));
        self
    }

    /// The message with its source line, marked span and hint; `styled` adds terminal colours.
    pub fn render(&self, styled: bool) -> String {
        let level: Level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group: Group = Group::with_title(level.primary_title(&self.message));
        let origin: Origin = Origin::path(&self.file);
        group = match &self.excerpt {
            None => group.element(origin),
            Some(Excerpt { text, marked }) => {
                let snippet: Snippet<_> = Snippet::source(text)
                    .line_start(self.line)
                    .annotation(AnnotationKind::Primary.span(marked.clone()));
                if text[..marked.start].chars().count() + 1 == self.column {
                    group.element(snippet.path(&self.file))
                } else {
                    group.element(origin.line(self.line).char_column(self.column)).element(snippet)
                }
            }
        };
        let hint = self.hint.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
        let renderer: Renderer = if styled { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.elements(hint)])
    }
}

impl std::ops::Deref for Message {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        &self.0
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(false))
    }
}

impl std::error::Error for Message {}
