//! Any bytes, as a certificate, are refused or replayed, and never prove a false goal.
//!
//! An input is a source file, a zero byte and a certificate. Only the certificate is mutated, and the
//! goals whose names end in `_false` must stay unproved.

#![no_main]

use std::hint::black_box;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use camlaw::{Certificate, Look, Replay};
use libfuzzer_sys::{Corpus, fuzz_crossover, fuzz_mutator, fuzz_target, fuzzer_mutate};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::Value;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let (source, json): (&[u8], &[u8]) = split(bytes);
    let Some(source) = source.strip_suffix(&[0]) else { return Corpus::Reject };
    let [file, proofs]: [PathBuf; 2] = ["input.ml", "input.json"].map(|it| FOLDER.path().join(it));
    std::fs::write(&file, source).unwrap();
    std::fs::write(&proofs, json).unwrap();
    let replay = || Certificate::read(&proofs)?.check(&file, Duration::from_secs(3600));
    camlaw::with_large_stack(|| match replay() {
        Ok(Replay { report, rejected, .. }) => {
            assert!(report.goals.iter().all(|goal| !goal.name.ends_with("_false")));
            rejected.iter().for_each(|message| drop(black_box(message.render(Look::default()))));
        }
        Err(message) => drop(black_box(message.render(Look::default()))),
    });
    Corpus::Keep
});

// Most changes to bytes stop at the JSON reader, so most mutations change the tree.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random: Pcg32 = Pcg32::seed_from_u64(seed.into());
    let start: usize = split(&data[..size]).0.len();
    if random.random_bool(0.1) && start < size && start < max_size {
        return start + fuzzer_mutate(&mut data[start..], size - start, max_size - start);
    }
    let input: Vec<u8> = data[..size].to_vec();
    graft(&input, &input, &mut data[..max_size], &mut random).unwrap_or(size.min(max_size))
});

fuzz_crossover!(|input: &[u8], donor: &[u8], out: &mut [u8], seed: u32| {
    graft(input, donor, out, &mut Pcg32::seed_from_u64(seed.into())).unwrap_or(0)
});

/// The source with its zero byte, and the certificate.
fn split(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().position(|byte| *byte == 0).map_or(0, |zero| zero + 1))
}

/// Writes `input` with one node changed, perhaps to a node of `donor` that has the same role.
fn graft(input: &[u8], donor: &[u8], out: &mut [u8], random: &mut Pcg32) -> Option<usize> {
    let (source, json): (&[u8], &[u8]) = split(input);
    let mut tree: Value = serde_json::from_slice(json).ok()?;
    let donor: Value = serde_json::from_slice(split(donor).1).ok()?;
    let place: String = pointers(&tree).choose(random)?.clone();
    let role = |pointer: &str| pointer.replace(|it: char| it.is_ascii_digit(), "");
    let mut alike: Vec<String> = pointers(&donor);
    let wanted: String = role(&place);
    alike.retain(|pointer| role(pointer) == wanted);
    let other: Value = donor.pointer(alike.choose(random).unwrap_or(&place))?.clone();
    match (tree.pointer_mut(&place)?, random.random_range(0..4)) {
        (Value::Number(number), 0) => {
            let edges: [i64; 8] =
                [0, -1, 63, u32::MAX.into(), (1 << 62) - 1, -(1 << 62), i64::MAX, i64::MIN];
            *number = (*edges.choose(random)?).into();
        }
        (Value::Number(number), 1) => {
            *number = number.as_i64()?.wrapping_add(random.random_range(-2..=2)).into();
        }
        (Value::Bool(flag), _) => *flag = !*flag,
        (Value::Array(items), 0) if !items.is_empty() => {
            items.remove(random.random_range(0..items.len()));
        }
        (Value::Array(items), 1 | 2) => {
            let item: Value = other.as_array()?.choose(random)?.clone();
            items.insert(random.random_range(0..=items.len()), item);
        }
        (node, _) => *node = other,
    }
    let bytes: Vec<u8> = [source, &serde_json::to_vec(&tree).ok()?].concat();
    out.get_mut(..bytes.len())?.copy_from_slice(&bytes);
    Some(bytes.len())
}

/// The JSON pointer of each node.
fn pointers(tree: &Value) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let mut pending: Vec<(String, &Value)> = vec![(String::new(), tree)];
    while let Some((pointer, node)) = pending.pop() {
        let fields = node.as_object().into_iter().flatten();
        pending.extend(fields.map(|(key, field)| (format!("{pointer}/{key}"), field)));
        let items = node.as_array().into_iter().flatten().enumerate();
        pending.extend(items.map(|(index, item)| (format!("{pointer}/{index}"), item)));
        found.push(pointer);
    }
    found
}
