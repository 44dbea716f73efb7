//! `transpile --signature` beside `ocamlc -i`, on the sources of OCaml's standard library.

use std::fs;
use std::path::{Path, PathBuf};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::tools::{Finished, camlaw, entries, execute, ocaml_sources, scratch};

const MUTANTS_PER_FILE: usize = 20;

fn ocamlc(file: &Path) -> Finished {
    execute("ocamlc", &["-w", "-a", "-i"], file, 20)
}

fn text(run: &Finished) -> String {
    String::from_utf8_lossy(&run.output).into_owned()
}

struct Subject {
    file: PathBuf,
    theirs: String,
    ours: String,
}

/// The sources that compile alone and have no construct that camlaw cannot type.
fn subjects(folder: &Path) -> Vec<Subject> {
    let mut subjects = Vec::new();
    let mut left_out = Vec::new();
    for source in entries(&ocaml_sources().join("stdlib")) {
        let name = source.file_name().unwrap().to_str().unwrap().to_owned();
        // Under another name, so that a file can use the module that it implements.
        let file = folder.join(format!("lib_{name}"));
        if !name.ends_with(".ml") || fs::copy(&source, &file).is_err() {
            continue;
        }
        let theirs = ocamlc(&file);
        if theirs.status != Some(0) {
            continue;
        }
        let ours = camlaw(&["transpile", "--signature"], &file);
        assert!(matches!(ours.status, Some(0 | 1)), "{name} is refused: {}", ours.errors);
        if text(&ours).contains("is left out") {
            left_out.push(name);
        } else {
            subjects.push(Subject { file, theirs: text(&theirs), ours: text(&ours) });
        }
    }
    println!(
        "{} sources are typed whole, and {} in part: {left_out:?}",
        subjects.len(),
        left_out.len()
    );
    subjects
}

/// A signature with each `external` as a `val` and no attribute: camlaw keeps neither how a
/// primitive is called nor OCaml's names for those of the prelude.
fn plain(signature: &str) -> String {
    let mut words: Vec<&str> = Vec::new();
    for word in signature.split_whitespace() {
        match word {
            "external" => words.push("val"),
            _ if word.starts_with('"') => drop(words.pop_if(|last| *last == "=")),
            _ if word.starts_with("[@") => words.push(word.split_once(']').unwrap().1),
            _ => words.push(word),
        }
    }
    // The compiler prints `type t = Stdlib.t = ...` without the module, which it then reads as a cycle.
    for at in 3..words.len() {
        if words[at - 3] == "type" && words[at - 1] == "=" && words[at] == words[at - 2] {
            words[at - 3] = "type nonrec";
        }
    }
    words.join(" ")
}

#[test]
#[ignore = "needs OCaml and its sources"]
fn each_signature_includes_the_other() {
    let subjects = subjects(&scratch("signatures"));
    let mut different = Vec::new();
    for Subject { file, theirs, ours } in &subjects {
        let judge = file.with_file_name("judge.ml");
        let (theirs, ours) = (plain(theirs), plain(ours));
        // Each of the two shows inclusion both ways. The first cannot hold of a signature with an
        // alias of its own module, and the second asks for one order.
        let by_functors = format!(
            "module type THEIRS = sig {theirs} end module type OURS = sig {ours} end
             module Forth (X : THEIRS) : OURS = X module Back (X : OURS) : THEIRS = X"
        );
        let by_definitions = format!(
            "module Theirs = struct module type S = sig {theirs} end end
             module Ours : sig module type S = sig {ours} end end = Theirs"
        );
        let [verdict, second] = [by_functors, by_definitions].map(|program| {
            fs::write(&judge, program).unwrap();
            ocamlc(&judge)
        });
        if verdict.status != Some(0) && second.status != Some(0) {
            different.push(format!(
                "{}: {}",
                file.display(),
                verdict.errors.split("Error").last().unwrap()
            ));
        }
    }
    let identical = subjects.iter().filter(|it| it.theirs == it.ours).count();
    println!(
        "signatures: {} agree, {identical} of them byte for byte",
        subjects.len() - different.len()
    );
    assert!(different.is_empty(), "{}", different.join("\n"));
    assert!(subjects.len() >= 40);
}

/// The source with one word deleted, or replaced by a literal or by another word of the file.
fn mutant(source: &str, random: &mut Pcg64) -> String {
    let in_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let words: Vec<&str> =
        source.split(|it| !in_word(it)).filter(|word| !word.is_empty()).collect();
    let index = random.random_range(0..words.len());
    let nearby = &words[index.saturating_sub(20)..words.len().min(index + 20)];
    let other = *nearby.choose(random).unwrap();
    let replacement = *["", "0", "\"\"", "[]", other, other, other].choose(random).unwrap();
    let start = words[index].as_ptr() as usize - source.as_ptr() as usize;
    [&source[..start], replacement, &source[start + words[index].len()..]].concat()
}

#[test]
#[ignore = "needs OCaml and its sources"]
fn mutants_are_refused_if_and_only_if_they_are_ill_typed() {
    let mut random = Pcg64::seed_from_u64(3);
    let (mut ill_typed, mut well_typed, mut wrong) = (0, 0, Vec::new());
    for Subject { file, .. } in subjects(&scratch("mutants")) {
        let source = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
        // Past the licence, where a change would be to a comment.
        let code = &source[source.find("\n\n").unwrap()..];
        for number in 0..MUTANTS_PER_FILE {
            let stem = file.file_stem().unwrap().to_str().unwrap();
            let changed = file.with_file_name(format!("{stem}_{number}.ml"));
            fs::write(&changed, mutant(code, &mut random)).unwrap();
            let theirs = ocamlc(&changed);
            // To camlaw a module that it lacks is unsupported, and primitives are only named.
            // Like the toplevel, it lets a type or a module be defined again.
            let elsewhere =
                ["Syntax error", "Unbound module", "Multiple definition", "xternal", "[@"];
            if elsewhere.iter().any(|it| theirs.errors.split("Error").last().unwrap().contains(it))
            {
                continue;
            }
            let ours = camlaw(&["transpile", "--signature"], &changed);
            let refused = theirs.status != Some(0);
            *(if refused { &mut ill_typed } else { &mut well_typed }) += 1;
            if refused != (ours.status == Some(2)) {
                wrong.push(format!("{}\n{}{}", changed.display(), theirs.errors, ours.errors));
            }
        }
    }
    println!(
        "mutants: {ill_typed} ill-typed and {well_typed} well-typed; {} misjudged",
        wrong.len()
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(ill_typed >= 200);
}
