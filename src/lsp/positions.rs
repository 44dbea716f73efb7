//! Positions as the protocol counts them: lines from 0, and UTF-16 units within a line.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) struct Position {
    line: usize,
    character: usize,
}

#[derive(Serialize)]
pub(super) struct Extent {
    start: Position,
    end: Position,
}

impl Position {
    pub fn read(value: &Value) -> Option<Position> {
        Position::deserialize(value).ok()
    }
}

pub(super) struct Positions<'a> {
    text: &'a str,
    /// A lone carriage return ends a line too.
    starts: Vec<usize>,
    /// The length of a byte-order mark, which the frontend's offsets leave out.
    mark: usize,
}

impl Positions<'_> {
    pub fn new(text: &str) -> Positions<'_> {
        let ends =
            text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        let starts: Vec<usize> = std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect();
        let mark: usize = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        Positions { text, starts, mark }
    }

    /// A position past the end of a line, or of the text, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.starts.get(line) else { return self.text.len() };
        let mut units: usize = 0;
        let reached = |it: char| {
            units += it.len_utf16();
            units > character || matches!(it, '\n' | '\r')
        };
        self.text[start..].find(reached).map_or(self.text.len(), |at| start + at)
    }

    pub fn source_offset(&self, position: Position) -> usize {
        self.offset(position).saturating_sub(self.mark)
    }

    /// Of offsets as the frontend counts them.
    pub fn range(&self, bytes: Range<usize>) -> Extent {
        let position = |at: usize| {
            let at: usize = self.text.floor_char_boundary(at + self.mark);
            let line: usize = self.starts.partition_point(|start| *start <= at) - 1;
            Position { line, character: self.text[self.starts[line]..at].encode_utf16().count() }
        };
        Extent { start: position(bytes.start), end: position(bytes.end) }
    }
}
