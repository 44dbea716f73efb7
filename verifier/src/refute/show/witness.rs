//! Writes a witness: the user's source, with a run of the counterexample in place of the goal.

use std::collections::BTreeSet;

use camlaw_ir::{ExceptionId, FileId, Owed, PrefixStep, Program, Span, Statement, Type};

use super::code::{Probes, Writer};
use super::lines::{Line, sequence, with_body};
use super::script::Step;
use super::text_at;
use crate::imports;
use crate::naming::value_path;
use crate::refute::difference::Difference;
use crate::refute::forms::Forms;
use crate::refute::record::{Event, Happening, Term};
use crate::refute::subject::Subject;

const RUNTIME: &str = include_str!("witness.ml");

/// Lets specs that use `Nondet` compile. A goal that runs them has no witness.
const NONDET: &str = "module Nondet = struct
  let choose () : bool = assert false
  let fail () = assert false
  let guard condition = assert condition
end
";

/// `at` is the event at which the sides part. `None` if the text of a file is missing.
pub fn witness(
    subject: &Subject,
    sources: &[&str],
    difference: &Difference,
    at: usize,
    mut writer: Writer,
) -> Option<String> {
    let program: &Program = subject.program;
    let goal: String = goal_function(subject, sources, difference.link, &writer)?;
    let (setup, mut caller): (Vec<Line>, Vec<Line>) = writer.program();
    let is_counted = |event: &&Event| !matches!(event.what, Happening::Bound(_));
    let events: usize = 1 + writer.script.events.iter().filter(is_counted).count();
    let Probes { mut printers, .. } = writer.probes?;
    let [name, left, right, side]: [String; 4] =
        ["goal", "left", "right", "side"].map(|name| writer.names.other(name));

    // The IR has no labels, so the functions that the player makes and calls have none.
    let types = subject
        .statement
        .params
        .iter()
        .map(|param| subject.type_of(param.var))
        .chain([subject.result()]);
    let has_functions: bool = types.into_iter().any(|ty| Forms::new(program).may_hold_function(ty));
    let may_have_labels: bool =
        has_functions && sources.get(subject.goal.name_span.file.index())?.contains(['~', '?']);
    let goal: String = if may_have_labels { format!("Stdlib.Obj.magic ({goal})") } else { goal };

    let mut lines: Vec<Line> = vec![
        Line::Let(format!("{name} =\n  {goal}")),
        Line::Let("open Witness.Basics".to_owned()),
        Line::Do(format!("Witness.events_left := {events}")),
    ];
    lines.extend(printers.definitions(writer.syntax, &exceptions(program, difference, at)));
    lines.extend(setup);
    caller.push(Line::Do("()".to_owned()));
    let head: String = format!("Witness.compare {left} {right} (fun {side} ->");
    lines.push(Line::Do(format!("{})", with_body(&head, &sequence(&caller)))));
    // Not indented, as the goal's text may hold a string that spans lines.
    let run: String = format!("let () =\n{}\n", sequence(&lines));

    let block: Span = subject.goal.block_span;
    let mut body: String = String::new();
    for file in imports(program, block.file) {
        let text: String = splice(program, sources, file, Vec::new())?;
        body += &format!("module {} = struct\n{text}\nend\n\n", program[file].module);
    }
    body += &splice(program, sources, block.file, placed(subject.statement, block, run)?)?;
    Some(format!(
        "(* A counterexample to the goal {}. Run it with ocaml: it prints both sides, and exits with 1\n   \
         as they differ. *)\n{RUNTIME}\n{};;\n{body}\n;;\n\
         let () = Stdlib.prerr_endline \"The goal was not reached.\"; Stdlib.exit 2\n",
        subject.goal.name,
        if body.contains("Nondet") { NONDET } else { "" },
    ))
}

/// The edits that put a run where the goal is stated: for a law, at the end of the module that owes it.
fn placed(statement: &Statement, block: Span, run: String) -> Option<Vec<(Span, String)>> {
    let within: &str = match &statement.owed {
        None => return Some(vec![(block, run)]),
        // A purity has no text.
        Some(Owed::Purity) => return None,
        Some(Owed::Law { within }) => within,
    };
    let opened: String =
        within.split_terminator('.').map(|name| format!("open {name}\n")).collect();
    let (start, end): (Span, Span) =
        (Span { end: block.start, ..block }, Span { start: block.end, ..block });
    Some(match block.start {
        // The module is the whole file.
        0 => vec![(end, format!("\n;;{opened}{run}"))],
        _ => vec![(start, "(struct include (".to_owned()), (end, format!(")\n{opened}{run}end)"))],
    })
}

/// A function from the parameters to the variables of the prefix and the two sides.
fn goal_function(
    subject: &Subject,
    sources: &[&str],
    link: usize,
    writer: &Writer,
) -> Option<String> {
    let statement: &Statement = subject.statement;
    let mut text: String = String::new();
    if statement.prefix.iter().any(|step| matches!(step, PrefixStep::Assume(_))) {
        text += "let assume = Witness.assume in ";
    }
    text += "fun";
    let mut done: u32 = subject.goal.name_span.end;
    for param in &statement.params {
        let before: &str =
            text_at(sources, Span { start: done, end: param.span.start, ..param.span })
                .unwrap_or_default();
        let types = before.split("(type ").skip(1).filter_map(|rest| rest.split_once(')'));
        text.extend(types.map(|(names, _)| format!(" (type {names})")));
        done = param.span.end;
        text += &format!(" ({})", text_at(sources, param.span)?);
    }
    text += &format!(" ->\n  {}(", text_at(sources, statement.prefix_span).unwrap_or_default());
    for step in &writer.script.setup().steps {
        if let Step::Learn { event: Event { what: Happening::Bound(named), .. }, of_prefix: true } =
            step
        {
            text.extend(named.iter().map(|(name, _)| value_path(name) + ", "));
        }
    }
    let [left, right]: [Option<&str>; 2] =
        [link, link + 1].map(|side| text_at(sources, statement.sides[side].span));
    Some(format!("{text}(fun () -> ({})), (fun () -> ({})))", left?, right?))
}

/// The exceptions in the parting events that `Printexc` would not print in full.
fn exceptions(program: &Program, difference: &Difference, at: usize) -> BTreeSet<ExceptionId> {
    let events = difference.sides.iter().flatten().filter_map(|run| run.record.events.get(at));
    let terms = events.flat_map(|event| {
        event.what.terms().into_iter().chain(event.changes.iter().map(|(_, contents)| contents))
    });
    let is_plain = |ty: &Type| matches!(ty, Type::Int | Type::String);
    let needs_case = |term: &Term| match term {
        Term::Exception(id, _) if !program[*id].args.iter().all(is_plain) => Some(*id),
        _ => None,
    };
    terms.flat_map(Term::subterms).filter_map(needs_case).collect()
}

/// The text of a file with its specs made ordinary code, and each of `edits` put in its place.
fn splice(
    program: &Program,
    sources: &[&str],
    file: FileId,
    mut edits: Vec<(Span, String)>,
) -> Option<String> {
    let source: &str = sources.get(file.index())?;
    for spec in &program[file].specs {
        let (_, inside): (&str, &str) = text_at(sources, *spec)?.split_once("spec")?;
        edits.push((*spec, format!(";;{};;", inside.strip_suffix(']')?)));
    }
    edits.sort_by_key(|(span, _)| span.start);
    let mut text: String = String::new();
    let mut done: usize = 0;
    for (span, new) in edits {
        // A block inside a functor is listed for each application.
        if let Some(between) = source.get(done..span.start as usize) {
            text += between;
            text += &new;
            done = span.end as usize;
        }
    }
    Some(text + source.get(done..)?)
}
