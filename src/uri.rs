//! Paths as URIs.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::files::shown;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A relative path gives a relative reference.
pub(crate) fn of(path: &Path) -> String {
    let spelt: String = utf8_percent_encode(&shown(path), ESCAPED).to_string();
    match path.is_absolute() {
        true => format!("file:///{}", spelt.trim_start_matches('/')),
        false => spelt.trim_start_matches("./").to_owned(),
    }
}
