//! Any bytes, as an `.ml` file, give messages that render or a well-typed program that prints.

#![no_main]

use std::hint::black_box;
use std::path::PathBuf;
use std::sync::LazyLock;

use camlaw::{Form, Look, Project};
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

fuzz_target!(|bytes: &[u8]| {
    let path: PathBuf = FOLDER.path().join("input.ml");
    std::fs::write(&path, bytes).unwrap();
    camlaw::with_large_stack(|| {
        let project: Project = Project::load_file(&path, Form::Signature);
        for message in [project.errors(), project.warnings(), project.unsupported()].concat() {
            black_box(message.render(Look::default()));
        }
        if let Err(fault) = camlaw_ir::check(project.program()) {
            panic!("the lowered program is ill typed: {fault:?}");
        }
        black_box([project.print(Form::Signature), project.print(Form::Text)]);
    });
});

// Most changes to bytes stop at the parser, so most mutations replace a phrase by one of its kind.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random: Pcg32 = Pcg32::seed_from_u64(seed.into());
    match replace_phrase(&data[..size], &mut random).filter(|_| random.random_bool(0.7)) {
        Some(text) if text.len() <= max_size => {
            data[..text.len()].copy_from_slice(&text);
            text.len()
        }
        _ => fuzzer_mutate(data, size, max_size),
    }
});

const KEYWORDS: &str = "and as begin do done downto else end exception for fun function functor \
    if in include let match module mutable of open rec sig struct then to try type val when while with";

/// What may stand for a name, and fit several types or none.
const ATOMS: [&str; 14] = [
    "_",
    "()",
    "[]",
    "0",
    "None",
    "`A",
    "(assert false)",
    "(raise Exit)",
    "(ref [])",
    "(fun x -> x)",
    "(_ as x)",
    "(lazy (assert false))",
    "(function _ -> assert false)",
    "(let rec x () = x () in x ())",
];

fn replace_phrase(text: &[u8], random: &mut Pcg32) -> Option<Vec<u8>> {
    let phrases: Vec<(usize, usize)> = match random.random_bool(0.2) {
        true => definitions(text),
        false => names_and_brackets(text),
    };
    let (start, end): (usize, usize) = *phrases.choose(random)?;
    let (from, to): (usize, usize) = *phrases.choose(random)?;
    let new: Vec<u8> = match random.random_range(0..10) {
        0 => Vec::new(),
        1 => [&text[start..end], b" ", &text[from..to]].concat(),
        2 | 3 => ATOMS.choose(random)?.as_bytes().to_vec(),
        _ => text[from..to].to_vec(),
    };
    Some([&text[..start], &new, &text[end..]].concat())
}

/// The stretches between lines that start with a letter.
fn definitions(text: &[u8]) -> Vec<(usize, usize)> {
    let starts =
        (1..text.len()).filter(|at| text[at - 1] == b'\n' && text[*at].is_ascii_lowercase());
    let starts: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    starts.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

fn names_and_brackets(text: &[u8]) -> Vec<(usize, usize)> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    let (mut phrases, mut open): (Vec<(usize, usize)>, Vec<usize>) = (Vec::new(), Vec::new());
    let mut start: usize = 0;
    for token in text.chunk_by(|one, next| in_name(one) && in_name(next)) {
        let end: usize = start + token.len();
        match token {
            b"(" | b"[" | b"{" => open.push(start),
            b")" | b"]" | b"}" => phrases.extend(open.pop().map(|start| (start, end))),
            _ if KEYWORDS.split(' ').any(|word| word.as_bytes() == token) => {}
            _ => phrases.extend(in_name(&token[0]).then_some((start, end))),
        }
        start = end;
    }
    phrases
}
