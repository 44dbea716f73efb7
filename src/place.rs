//! Places in a file, as people, scripts and OCaml's tools count them.

use std::ops::Range;

use serde::Serialize;

/// Lines and columns count from 1, columns in characters. Both are 0 for a file as a whole.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    #[serde(skip)]
    pub(crate) extent: Extent,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extent {
    /// In the decoded text.
    pub bytes: Range<usize>,
    pub end_line: usize,
    pub end_column: usize,
    /// As the compiler counts them: the bytes of the file from the start of each end's line.
    characters: [usize; 2],
}

/// How text is written for its reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    /// With terminal colours.
    pub colour: bool,
    /// Places stand as `File "a.ml", line 3, characters 4-9:`, which editors and dune recognise.
    pub compiler_places: bool,
}

impl Place {
    pub(crate) fn whole_file(file: String) -> Place {
        Place { file, line: 0, column: 0, extent: Extent::default() }
    }

    /// The line that the OCaml compiler prints before a message.
    pub(crate) fn as_compiler(&self) -> String {
        let Place { file, line, extent: Extent { end_line, characters: [from, to], .. }, .. } =
            self;
        match line {
            0 => format!("File \"{file}\", line 1:"),
            _ if line == end_line => {
                format!("File \"{file}\", line {line}, characters {from}-{to}:")
            }
            _ => format!("File \"{file}\", lines {line}-{end_line}, characters {from}-{to}:"),
        }
    }
}

/// A text with the offsets of its lines.
pub(crate) struct Lines<'a> {
    pub text: &'a str,
    pub starts: &'a [usize],
    /// Each character was one byte of the file.
    pub latin1: bool,
}

pub(crate) fn line_starts(text: &str) -> Vec<usize> {
    std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect()
}

impl Lines<'_> {
    pub fn line(&self, at: usize) -> usize {
        self.starts.partition_point(|start| *start <= at)
    }

    pub fn place(&self, file: &str, range: Range<usize>) -> Place {
        let start: usize = self.text.floor_char_boundary(range.start);
        let end: usize = self.text.floor_char_boundary(range.end.max(start));
        let [(line, column, from), (end_line, end_column, to)] = [start, end].map(|at| {
            let line: usize = self.line(at);
            let before: &str = &self.text[self.starts[line - 1]..at];
            let characters: usize = before.chars().count();
            (line, characters + 1, if self.latin1 { characters } else { before.len() })
        });
        let extent: Extent =
            Extent { bytes: start..end, end_line, end_column, characters: [from, to] };
        Place { file: file.to_owned(), line, column, extent }
    }
}
