//! Paths as URIs.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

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

/// `None` unless it names a local file.
pub(crate) fn path(uri: &str) -> Option<PathBuf> {
    let rest: &str = uri.strip_prefix("file:")?;
    let rest: &str = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let spelt: String = percent_decode_str(rest).decode_utf8().ok()?.into_owned();
    let path: PathBuf = if cfg!(windows) { spelt.strip_prefix('/')?.into() } else { spelt.into() };
    path.is_absolute().then_some(path)
}
