//! A digest of a goal and of all that deciding it reads, other goals' verdicts aside.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use camlaw_ir::{GlobalId, GoalId, Program, Span, Statement};
use md5::{Digest as _, Md5};

use super::canonical::{Canonical, Id};
use crate::refute::{Target, candidates, footprint};

/// Equal for two goals only if all that they depend on is alike.
pub type Digest = [u8; 16];

static PREDEFINED: LazyLock<Program> = LazyLock::new(Program::default);

pub(super) struct Fingerprint {
    pub digest: Digest,
    /// Of what only the last tests read: the modules that they try for a functor's parameters.
    pub arguments: Digest,
    /// Of two goals with one digest, the spans at the same position are those of the same thing.
    pub spans: Vec<Span>,
    pub definitions: BTreeSet<GlobalId>,
    /// The goal itself, and those that it names.
    pub goals: BTreeSet<GoalId>,
}

impl Fingerprint {
    pub fn of(target: Target, id: GoalId) -> Fingerprint {
        let mut writer: Canonical = Canonical::new(target.program);
        writer.write(&(id, footprint(target), quoted_text(target)));
        write_entries(&mut writer, target.program);
        // Exceptions compare by their order of declaration.
        let mut exceptions: Vec<(u32, usize)> =
            numbers(&writer.ids, "ExceptionId").zip(0..).collect();
        exceptions.sort_unstable();
        writer.write(&exceptions.iter().map(|(_, position)| position).collect::<Vec<&usize>>());
        let mut arguments: Canonical = Canonical::new(target.program);
        arguments.write(&candidates(target));
        write_entries(&mut arguments, target.program);
        Fingerprint {
            digest: digest(&writer.bytes),
            arguments: digest(&arguments.bytes),
            definitions: numbers(&writer.ids, "GlobalId").map(GlobalId).collect(),
            goals: numbers(&writer.ids, "GoalId").map(GoalId).collect(),
            spans: writer.spans,
        }
    }
}

pub(super) fn digest(bytes: &[u8]) -> Digest {
    Md5::digest(bytes).into()
}

fn numbers(ids: &[Id], kind: &str) -> impl Iterator<Item = u32> {
    ids.iter().filter(move |id| id.0 == kind).map(|id| id.1)
}

/// What each id so far stands for, and each that those mention.
fn write_entries(writer: &mut Canonical, program: &Program) {
    let mut next: usize = 0;
    while let Some(&id) = writer.ids.get(next) {
        write_entry(writer, program, id);
        next += 1;
    }
}

/// What an id stands for. One that is predefined is also known by its number.
fn write_entry(writer: &mut Canonical, program: &Program, (kind, number): Id) {
    // No `..`: a new table must be given its case below.
    let Program { files, data, type_vars, exceptions, globals, vars, goals, laws } = program;
    let at: usize = number as usize;
    let fixed = |predefined: usize| (at < predefined).then_some(at);
    match kind {
        "DataId" => writer.write(&(fixed(PREDEFINED.data.len()), &data[at])),
        "ExceptionId" => writer.write(&(fixed(PREDEFINED.exceptions.len()), &exceptions[at])),
        "TypeVar" => writer.write(&(fixed(PREDEFINED.type_vars.len()), type_vars.get(at))),
        "GlobalId" => writer.write(&globals[at]),
        "VarId" => writer.write(&vars[at]),
        "GoalId" => writer.write(&goals[at]),
        "LawId" => writer.write(&laws[at]),
        "FileId" => writer.write(&files[at].module),
        _ => unreachable!("`{kind}` is an id of no table"),
    }
}

/// The parts of a goal that a verdict may quote as they are written.
fn quoted_text<'p>(Target { sources, statement, .. }: Target<'p>) -> Vec<Option<&'p str>> {
    let Statement { params, prefix_span, sides, .. } = statement;
    let spans = params.iter().map(|it| it.span).chain(sides.iter().map(|it| it.span));
    let text =
        |span: Span| sources.get(span.file.index())?.get(span.start as usize..span.end as usize);
    spans.chain([*prefix_span]).map(text).collect()
}
