//! Errors and warnings as users and scripts get them.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use camlaw_frontend::diagnostic::Severity;
use serde::Serialize;

use crate::files::shown;
use crate::place::{Lines, Look, Place};

/// How much of a line is shown on either side of a marked span, and how much of the span, in bytes.
const MARGIN: usize = 160;
const MAX_MARKED: usize = 600;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Message(Box<Facts>);

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Facts {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    #[serde(skip)]
    pub(crate) severity: Severity,
    #[serde(skip)]
    excerpt: Option<Excerpt>,
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

impl Lines<'_> {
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
        let place: Place = Place::whole_file(file);
        Message(Box::new(Facts { place, message, hint, severity, excerpt }))
    }

    /// An error about a file as a whole.
    #[doc(hidden)]
    pub fn error(file: &Path, message: impl Into<String>) -> Message {
        Message::new(Severity::Error, shown(file), message.into())
    }

    /// What is left to say after a panic.
    pub(crate) fn bug(file: &Path) -> Message {
        Message::error(file, "the analysis failed: this is a bug in camlaw")
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Message {
        self.0.hint = Some(hint.into());
        self
    }

    pub(crate) fn at(mut self, lines: &Lines, range: Range<usize>) -> Message {
        self.0.place = lines.place(&self.place.file, range);
        let bytes: Range<usize> = self.place.extent.bytes.clone();
        self.0.excerpt = (!lines.text.is_empty()).then(|| lines.excerpt(bytes));
        self
    }

    /// The words alone, for a reader that shows the place itself.
    pub(crate) fn with_its_hint(&self) -> String {
        self.hint.iter().fold(self.message.clone(), |text, hint| format!("{text}\nhint: {hint}"))
    }

    /// The message with its place, source line, marked span and hint.
    pub fn render(&self, look: Look) -> String {
        let (level, compilers_word): (Level, &str) = match self.severity {
            Severity::Error => (Level::ERROR, "Error"),
            Severity::Warning => (Level::WARNING, "Warning"),
        };
        let level: Level =
            if look.compiler_places { level.with_name(compilers_word) } else { level };
        let Place { file, line, column, .. } = &self.place;
        let mut group: Group = Group::with_title(level.primary_title(&self.message));
        let origin: Origin = Origin::path(file);
        group = match &self.excerpt {
            None if look.compiler_places => group,
            None => group.element(origin),
            Some(Excerpt { text, marked }) => {
                let snippet: Snippet<_> = Snippet::source(text)
                    .line_start(*line)
                    .annotation(AnnotationKind::Primary.span(marked.clone()));
                if look.compiler_places {
                    group.element(snippet)
                } else if text[..marked.start].chars().count() + 1 == *column {
                    group.element(snippet.path(file))
                } else {
                    group.element(origin.line(*line).char_column(*column)).element(snippet)
                }
            }
        };
        let hint = self.hint.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
        let renderer: Renderer = if look.colour { Renderer::styled() } else { Renderer::plain() };
        let text: String = renderer.render(&[group.elements(hint)]);
        if look.compiler_places { format!("{}\n{text}", self.place.as_compiler()) } else { text }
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
        formatter.write_str(&self.render(Look::default()))
    }
}

impl std::error::Error for Message {}
