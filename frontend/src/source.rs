//! Decodes the bytes of a file.

use std::borrow::Cow;

use camlaw_ir::{FileId, Span};

use crate::diagnostic::Diagnostic;

/// The size of the largest file that is read.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The decoded text of a file. Every [`Span`] counts bytes of [`Source::text`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    text: Cow<'static, str>,
    latin1: bool,
}

impl Source {
    /// Reads UTF-8 with or without a byte-order mark, UTF-16 with one, and anything else as Latin-1.
    /// Line ends stay as they are, since a string literal that spans lines keeps them.
    pub fn decode(file: FileId, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
        let refuse = |error: DecodeError| error.at(file);
        if bytes.len() > MAX_SOURCE_BYTES {
            return Err(refuse(DecodeError::TooLarge));
        }
        match bytes.as_slice() {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(refuse(DecodeError::Utf32)),
            [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes).map_err(refuse),
            [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes).map_err(refuse),
            [0xEF, 0xBB, 0xBF, rest @ ..] => Ok(eight_bit(rest.to_vec())),
            _ => Ok(eight_bit(bytes)),
        }
    }

    pub fn from_text(text: impl Into<Cow<'static, str>>) -> Source {
        Source { text: text.into(), latin1: false }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether each character of the text was one byte of the file.
    pub fn is_latin1(&self) -> bool {
        self.latin1
    }
}

fn eight_bit(bytes: Vec<u8>) -> Source {
    match String::from_utf8(bytes) {
        Ok(text) => Source::from_text(text),
        Err(error) => {
            let text: String = error.as_bytes().iter().copied().map(char::from).collect();
            Source { text: Cow::Owned(text), latin1: true }
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Source, DecodeError> {
    let (pairs, odd): (&[[u8; 2]], &[u8]) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    match text {
        Ok(text) if odd.is_empty() => Ok(Source::from_text(text)),
        _ => Err(DecodeError::BrokenUtf16),
    }
}

enum DecodeError {
    TooLarge,
    BrokenUtf16,
    Utf32,
}

impl DecodeError {
    fn at(self, file: FileId) -> Diagnostic {
        let (message, hint): (&str, &str) = match self {
            DecodeError::TooLarge => ("the file is larger than 16 MiB", "split it into modules"),
            DecodeError::BrokenUtf16 => {
                ("the file starts as UTF-16 but is not valid UTF-16", "save it as UTF-8")
            }
            DecodeError::Utf32 => ("the file is in UTF-32", "save it as UTF-8"),
        };
        Diagnostic::error(Span { file, start: 0, end: 0 }, message).with_hint(hint)
    }
}
