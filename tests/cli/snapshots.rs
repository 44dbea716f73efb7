//! Output that a person reads, reviewed with `cargo insta review`.

use std::fs;
use std::path::Path;

use crate::{Run, camlaw_in};

fn on_file(command: &str, path: &Path) -> Run {
    camlaw_in(path.parent().unwrap(), &[command, path.file_name().unwrap().to_str().unwrap()])
}

#[test]
fn ir() {
    insta::glob!("../../samples", "{cyclic,factorial,fibonacci}.ml", |path| {
        insta::assert_snapshot!(on_file("transpile", path).exits(0).stdout);
    });
}

/// Each file under `tests/errors` shows one kind of error or warning.
#[test]
fn errors() {
    insta::glob!("../errors", "*.ml", |path| {
        let Run { status, stderr, .. } = on_file("verify", path);
        assert!(stderr.contains("hint: "), "{stderr}");
        let source =
            String::from_utf8_lossy(&fs::read(path).unwrap()).replace(['\0', '\r'], "\u{FFFD}");
        insta::assert_snapshot!(format!("{source}--- exit status {status}\n{stderr}"));
    });
}
