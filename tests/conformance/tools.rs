//! Runs the two implementations, and finds OCaml's sources.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;

use wait_timeout::ChildExt;

/// From Debian's `ocaml-source`.
const SOURCE_ARCHIVE: &str = "/usr/src/ocaml-source-4.13.1.tar";

pub struct Finished {
    /// `None` if it was killed, by a signal or for taking too long.
    pub status: Option<i32>,
    pub output: Vec<u8>,
    pub errors: String,
}

impl Finished {
    pub fn agrees_with(&self, other: &Finished) -> bool {
        self.status.is_some() && self.status == other.status && self.output == other.output
    }
}

/// An empty folder under `target/`, which is left for inspection.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("conformance").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs a command on `file`, in its folder, with no input.
pub fn execute(program: &str, args: &[&str], file: &Path, seconds: u64) -> Finished {
    let (output, errors) = (file.with_extension("stdout"), file.with_extension("stderr"));
    let mut child = Command::new(program)
        .args(args)
        .arg(file.file_name().unwrap())
        .current_dir(file.parent().unwrap())
        .stdin(Stdio::null())
        .stdout(File::create(&output).unwrap())
        .stderr(File::create(&errors).unwrap())
        .spawn()
        .unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let status = child.wait_timeout(Duration::from_secs(seconds)).unwrap();
    if status.is_none() {
        child.kill().unwrap();
        child.wait().unwrap();
    }
    Finished {
        status: status.and_then(|status| status.code()),
        output: fs::read(output).unwrap(),
        errors: String::from_utf8_lossy(&fs::read(errors).unwrap()).into_owned(),
    }
}

pub fn ocaml(file: &Path) -> Finished {
    execute("ocaml", &["-w", "-a"], file, 20)
}

pub fn camlaw(args: &[&str], file: &Path) -> Finished {
    execute(env!("CARGO_BIN_EXE_camlaw"), args, file, 200)
}

/// The root of OCaml's source tree, with `stdlib` and `testsuite` unpacked.
pub fn ocaml_sources() -> &'static Path {
    static ROOT: LazyLock<PathBuf> = LazyLock::new(|| {
        // Each test may be a process of its own, and only the first is to unpack.
        let beside = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let lock = File::create(beside.join("ocaml-source.lock")).unwrap();
        lock.lock().unwrap();
        let unpacked = beside.join("ocaml-source");
        if unpacked.is_dir() {
            return unpacked;
        }
        let root = scratch("unpacking");
        let unpack = |args: &[&str]| {
            let tar = Command::new("tar")
                .args(args)
                .arg("--strip-components=1")
                .current_dir(&root)
                .status();
            assert!(tar.unwrap().success(), "cannot unpack {SOURCE_ARCHIVE}: install ocaml-source");
        };
        unpack(&["xf", SOURCE_ARCHIVE]);
        unpack(&[
            "xzf",
            "ocaml_4.13.1.orig.tar.gz",
            "--wildcards",
            "*/stdlib",
            "*/testsuite/tests",
        ]);
        fs::rename(root, &unpacked).unwrap();
        unpacked
    });
    &ROOT
}

/// The entries of a folder, in order of name.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
