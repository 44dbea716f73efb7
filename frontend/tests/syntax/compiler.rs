//! Compares the parser with the compiler's, on the compiler's own sources and on random text.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use camlaw_frontend::source::Source;
use camlaw_frontend::syntax::{parse_implementation, parse_interface};
use camlaw_ir::FileId;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::random;

/// Where Debian's `ocaml-source` puts them.
const OCAML_SOURCES: &str = "/usr/src/ocaml-source-4.13.1.tar";

#[derive(Default, Debug)]
struct Tally {
    agreed: usize,
    both_refuse: usize,
    /// Valid, and refused with a message.
    declined: Vec<String>,
    invalid_accepted: Vec<String>,
    misread: Vec<String>,
}

fn output(command: &mut Command) -> String {
    let output = command.output().expect("this test needs OCaml");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A range without what the two parsers may count differently at its ends.
fn core(text: &str, start: usize, end: usize) -> (usize, usize) {
    let mut inner = text[start..end].trim_start_matches(['(', ' ', '\n', '\t']);
    let start = end - inner.len();
    loop {
        inner = inner.trim_end_matches([')', ';', ' ', '\n', '\t']);
        match inner.rfind("[@") {
            Some(at) if inner[at..].find(']') == Some(inner.len() - at - 1) => inner = &inner[..at],
            _ => return (start, start + inner.len()),
        }
    }
}

/// The ranges in camlaw's tree, or its error.
fn our_ranges(path: &Path, source: &Source) -> Result<HashSet<(usize, usize)>, String> {
    let tree = if path.extension().unwrap() == "mli" {
        parse_interface(FileId(0), source).map(|parsed| format!("{:?}", parsed.items))
    } else {
        parse_implementation(FileId(0), source).map(|parsed| format!("{:?}", parsed.items))
    };
    let range = |part: &str| {
        let (start, end) = part.split_once(" }")?.0.split_once(", end: ")?;
        Some(core(source.text(), start.parse().ok()?, end.parse().ok()?))
    };
    Ok(tree
        .map_err(|error| error.message)?
        .split("FileId(0), start: ")
        .skip(1)
        .filter_map(range)
        .collect())
}

fn compare(folder: &Path, paths: &[PathBuf]) -> Tally {
    fs::write(folder.join("judge.ml"), include_str!("judge.ml")).unwrap();
    let build = ["-I", "+compiler-libs", "ocamlcommon.cmxa", "judge.ml", "-o", "judge"];
    output(Command::new("ocamlopt").args(build).current_dir(folder));
    let list: String = paths.iter().map(|path| format!("{}\n", path.display())).collect();
    fs::write(folder.join("list"), list).unwrap();
    let verdicts =
        output(Command::new(folder.join("judge")).stdin(File::open(folder.join("list")).unwrap()));
    assert_eq!(verdicts.lines().count(), paths.len());

    let mut tally = Tally::default();
    for (path, verdict) in paths.iter().zip(verdicts.lines()) {
        // Each byte beyond ASCII becomes a space, so that both parsers count the same offsets.
        let bytes = fs::read(path).unwrap();
        let text: String =
            bytes.iter().map(|byte| if byte.is_ascii() { *byte as char } else { ' ' }).collect();
        let case = if text.len() < 400 { text.clone() } else { path.display().to_string() };
        match (our_ranges(path, &Source::from_text(text.clone())), verdict) {
            (Err(_), "refused") => tally.both_refuse += 1,
            (Err(error), _) => tally.declined.push(format!("{case}: {error}")),
            (Ok(_), "refused") => tally.invalid_accepted.push(case),
            (Ok(ours), theirs) => {
                let missing = theirs.split_whitespace().find_map(|range| {
                    let (start, end) = range.split_once('-').unwrap();
                    let (start, end) = core(&text, start.parse().unwrap(), end.parse().unwrap());
                    (!ours.contains(&(start, end))).then(|| &text[start..end])
                });
                match missing {
                    Some(part) => tally.misread.push(format!("{case}: no node for `{part:.80}`")),
                    None => tally.agreed += 1,
                }
            }
        }
    }
    println!("{tally:#?}");
    tally
}

#[test]
#[ignore = "needs ocaml-nox and ocaml-source"]
fn the_compilers_sources_are_read_as_the_compiler_reads_them() {
    let folder = tempfile::tempdir().unwrap();
    let unpack =
        |archive: &str| output(Command::new("tar").args(["xvf", archive]).current_dir(&folder));
    let names = unpack(unpack(OCAML_SOURCES).lines().find(|name| name.contains(".tar.")).unwrap());
    // The generated parser under `boot` has line directives inside parentheses, which shift ranges.
    let is_source =
        |name: &&str| (name.ends_with(".ml") || name.ends_with(".mli")) && !name.contains("/boot/");
    let paths: Vec<PathBuf> =
        names.lines().filter(is_source).map(|name| folder.path().join(name)).collect();
    let tally = stacker::grow(64 << 20, || compare(folder.path(), &paths));
    assert!(tally.misread.is_empty());
    assert!(tally.agreed > 2000 && tally.declined.len() * 100 < tally.agreed);
}

#[test]
#[ignore = "needs ocaml-nox"]
fn random_text_is_read_as_the_compiler_reads_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut generator = Pcg64::seed_from_u64(1);
    let write = |index: usize| {
        let path = folder.path().join(format!("{index}.ml"));
        fs::write(&path, random::item(&mut generator)).unwrap();
        path
    };
    let paths: Vec<PathBuf> = (0..20_000).map(write).collect();
    let tally = compare(folder.path(), &paths);
    assert!(tally.misread.is_empty() && tally.invalid_accepted.is_empty());
    assert!(
        tally.agreed > 5000 && tally.both_refuse > 2000 && tally.declined.len() * 50 < tally.agreed
    );
}
