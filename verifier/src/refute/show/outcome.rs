//! Says in words what a side did.

use std::collections::BTreeMap;

use camlaw_ir::{Literal, deeper};
use camlaw_typedstore::model::Loc;

use super::names::Names;
use super::syntax::{Phrase, Syntax, application, extreme};
use crate::refute::difference::Snapshot;
use crate::refute::record::{Event, Happening, ItemId, Record, Role, Term};

/// One event of one run, and the objects whose contents are worth saying.
pub struct Moment<'d> {
    pub record: &'d Record,
    pub at: usize,
    /// Items from here on have no name in the code.
    pub first_nameless: ItemId,
    pub objects: Vec<ItemId>,
}

/// What an object held at an event.
pub fn contents_at(record: &Record, id: ItemId, at: usize) -> Option<&Term> {
    let mut changes = record.events.iter().take(at + 1).rev().flat_map(|event| &event.changes);
    match (changes.find(|(changed, _)| *changed == id), &record.items.get(id.0)?.role) {
        (Some((_, contents)), _) => Some(contents),
        (None, Role::Object { initial, .. }) => initial.as_ref(),
        (None, _) => None,
    }
}

impl<'d> Moment<'d> {
    fn event(&self) -> &'d Event {
        &self.record.events[self.at]
    }

    /// How often the description mentions each item.
    pub fn mentions(&self) -> BTreeMap<ItemId, u32> {
        let mut counts: BTreeMap<ItemId, u32> = self.objects.iter().map(|id| (*id, 1)).collect();
        let mut pending: Vec<&Term> = self.event().what.terms();
        pending.extend(self.objects.iter().filter_map(|id| contents_at(self.record, *id, self.at)));
        if let Happening::Called(callback, _) = self.event().what {
            counts.insert(callback, 1);
        }
        while let Some(term) = pending.pop() {
            for id in term.items() {
                let count: &mut u32 = counts.entry(id).or_default();
                *count += 1;
                if *count == 1 && id >= self.first_nameless {
                    pending.extend(contents_at(self.record, id, self.at));
                }
            }
        }
        counts
    }

    pub fn describe(&self, syntax: Syntax, names: &mut Names) -> String {
        let is_shared = |(id, count): &(ItemId, u32)| {
            *id >= self.first_nameless && *count > 1 && self.record.contents(*id).is_some()
        };
        let shared: Vec<ItemId> =
            self.mentions().into_iter().filter(is_shared).map(|(id, _)| id).collect();
        let mut show = |term: &Term| self.value(syntax, names, &shared, term);
        let action: String = match &self.event().what {
            Happening::Returned(term) => format!("returns {}", show(term).text),
            Happening::Raised(term) => format!("raises {}", show(term).text),
            Happening::Called(callback, args) => {
                let head: String = show(&Term::Item(*callback)).text;
                format!("calls {}", application(&head, args.iter().map(&mut show)))
            }
            Happening::Loops(period) => match printing(period) {
                Some(text) => format!("runs for ever, and prints {text} again and again"),
                None => "runs for ever".to_owned(),
            },
            Happening::Exited(status) => format!("exits with status {status}"),
            Happening::Bound(_) => String::new(),
        };
        let mut states: Vec<String> = Vec::new();
        for id in self.objects.iter().chain(&shared) {
            if let Some(contents) = contents_at(self.record, *id, self.at) {
                states.push(format!("{} = {}", show(&Term::Item(*id)).text, show(contents).text));
            }
        }
        let before: String = printing(&self.event().text)
            .map(|text| format!("prints {text}, then "))
            .unwrap_or_default();
        let after: String = if states.is_empty() {
            String::new()
        } else {
            format!(", with {}", states.join(" and "))
        };
        format!("{before}{action}{after}")
    }

    fn value(&self, syntax: Syntax, names: &mut Names, shared: &[ItemId], term: &Term) -> Phrase {
        syntax.term(term, &mut |term| {
            let Term::Item(id) = *term else { return extreme(term) };
            if id < self.first_nameless {
                return Some(Phrase::atom(names.item(self.record, id)));
            }
            Some(
                match (
                    shared.iter().position(|other| *other == id),
                    contents_at(self.record, id, self.at),
                ) {
                    (Some(position), _) => {
                        Phrase::atom(names.other(&format!("new{}", position + 1)))
                    }
                    (None, Some(contents)) => {
                        deeper(|| self.value(syntax, names, shared, contents))
                    }
                    (None, None) if matches!(self.record[id].role, Role::Sealed) => {
                        Phrase::atom("<abstr>")
                    }
                    (None, None) => Phrase::atom("<fun>"),
                },
            )
        })
    }
}

fn printing([output, errors]: &[Vec<u8>; 2]) -> Option<String> {
    let quoted = |text: &[u8]| Literal::String(text.into()).to_string();
    match (output.is_empty(), errors.is_empty()) {
        (true, true) => None,
        (false, true) => Some(quoted(output)),
        (true, false) => Some(format!("{} on standard error", quoted(errors))),
        (false, false) => {
            Some(format!("{} and, on standard error, {}", quoted(output), quoted(errors)))
        }
    }
}

/// The result and the store as `===` sees them. Cells from `first_cell` on are numbered from 1.
pub fn describe_store(
    syntax: Syntax,
    names: &Names,
    record: &Record,
    snapshot: &Snapshot,
    first_cell: usize,
) -> String {
    let cell = |position: u32| {
        let known: Option<&str> =
            record.object_at.get(&Loc(position)).and_then(|id| names.known(*id));
        match (position as usize).checked_sub(first_cell) {
            Some(offset) => format!("new{}", offset + 1),
            None => known.map_or_else(|| format!("cell{}", position + 1), str::to_owned),
        }
    };
    let show = |term: &Term| {
        let located = &mut |term: &Term| match term {
            Term::Location(position) => Some(Phrase::atom(cell(*position))),
            _ => extreme(term),
        };
        syntax.term(term, located).text
    };
    let cells: Vec<String> = snapshot
        .cells
        .iter()
        .map(|(position, held)| format!("{} = {}", cell(*position), show(held)))
        .collect();
    let store: String =
        if cells.is_empty() { "the store as it was".to_owned() } else { cells.join(", ") };
    format!("ends with {}, and leaves {store}", show(&snapshot.result))
}

/// Cuts two long texts down to where they first differ.
pub fn abridge(texts: [String; 2]) -> [String; 2] {
    const START: usize = 60;
    const CONTEXT: usize = 120;
    let [left, right]: [Vec<char>; 2] = texts.each_ref().map(|text| text.chars().collect());
    let parting: usize = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
    [left, right].map(|text| {
        let resume: usize = if parting > START + 2 * CONTEXT { parting - CONTEXT } else { START };
        let end: usize = parting.max(START) + 2 * CONTEXT;
        let part = |from: usize, to: usize| text.iter().take(to).skip(from).collect::<String>();
        let dots = |elided: bool| if elided { " ... " } else { "" };
        let whole: String = format!(
            "{}{}{}{}",
            part(0, START),
            dots(resume > START),
            part(resume, end),
            dots(text.len() > end)
        );
        whole.trim_end().to_owned()
    })
}
