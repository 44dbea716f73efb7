//! Turns a difference between two sides into a [`Counterexample`].

mod choices;
mod code;
mod definitions;
mod heap;
mod lines;
mod names;
mod outcome;
mod printers;
mod script;
mod syntax;
mod witness;

use std::collections::BTreeSet;

use camlaw_ir::{Span, Type};
use camlaw_typedstore::model::Machine;

use super::difference::{Contrast, Difference, Run};
use super::forms::Forms;
use super::record::{Event, Happening, ItemId, Record, Term};
use super::subject::{Subject, substitute};
use crate::Counterexample;
use crate::figure::Figure;
use crate::naming::Naming;
use choices::{Listing, in_words};
use code::{Probes, Writer};
use lines::Line;
use names::Names;
use outcome::{Moment, abridge, contents_at, describe_store};
use printers::Printers;
use script::{Script, Step};
use syntax::Syntax;

/// What running the counterexample with the other kind of integers showed.
#[derive(Clone, Copy, PartialEq)]
pub enum Remark {
    OnlyOverflow,
    OnlyUnbounded,
}

struct Case<'c> {
    subject: &'c Subject<'c>,
    sources: &'c [&'c str],
    syntax: Syntax<'c>,
    difference: &'c Difference,
}

pub fn counterexample(
    subject: &Subject,
    sources: &[&str],
    machine: &Machine,
    difference: &Difference,
    remark: Option<Remark>,
) -> Counterexample {
    let syntax: Syntax = Syntax {
        program: subject.program,
        machine,
        naming: Naming { program: subject.program, goal: subject.goal },
    };
    let case: Case = Case { subject, sources, syntax, difference };
    let (before, after) = case.heaps();
    let mut figure: Figure = Figure { before, after, outcomes: Default::default() };
    let mut notes: Vec<String> = case.notes(remark);
    let (inputs, [left, right]): (Vec<String>, [String; 2]) = match difference.contrast {
        Contrast::Event(at) => case.parting(at),
        Contrast::Store => case.stores(),
        Contrast::Outcome { side, run, by_store } => {
            let Listing { inputs, sides, note } =
                case.outcomes(side, &difference.sides[side][run], by_store);
            notes.insert(0, note);
            figure.outcomes = sides;
            (inputs, figure.outcomes.each_ref().map(|outcomes| in_words(outcomes)))
        }
        Contrast::Invariant(_) => {
            let script: Script = case.script(&difference.sides[0][0].record, usize::MAX, &[]);
            (case.inputs(&mut case.writer(&script)), Default::default())
        }
    };
    let repeatable: bool = difference.early_choices.is_empty()
        && !difference.uses_hidden_state
        && remark != Some(Remark::OnlyUnbounded);
    let witness: Option<String> = match difference.contrast {
        Contrast::Event(at) if repeatable => case.witness(at),
        _ => None,
    };
    Counterexample { inputs, left, right, notes, witness, figure: Box::new(figure) }
}

fn text_at<'s>(sources: &[&'s str], span: Span) -> Option<&'s str> {
    sources.get(span.file.index())?.get(span.start as usize..span.end as usize)
}

impl<'c> Case<'c> {
    /// The run of each side, where each has only one.
    fn records(&self) -> [&'c Record; 2] {
        self.difference.sides.each_ref().map(|runs| &runs[0].record)
    }

    /// The text of each of the goal's parameters.
    fn patterns(&self) -> Vec<String> {
        let params = self.subject.statement.params.iter();
        let pattern = |param: &camlaw_ir::Param| match self.subject.statement.owed {
            Some(camlaw_ir::Owed::Purity) => self.subject.program[param.var].name.clone(),
            _ => text_at(self.sources, param.span).unwrap_or("_").to_owned(),
        };
        params.map(pattern).collect()
    }

    fn writer<'w>(&'w self, script: &'w Script) -> Writer<'w, 'c> {
        Writer::new(self.syntax, script, Names::new(self.subject, script), self.patterns())
    }

    /// The script up to an event, with a name for each item that `moments` mention.
    fn script(&self, record: &'c Record, end: usize, moments: &[Moment]) -> Script<'c> {
        let mut script: Script = Script::new(record, &self.difference.pure, end);
        for moment in moments {
            let named = moment.mentions().into_keys().filter(|id| *id < moment.first_nameless);
            named.for_each(|id| script.insist_on(id));
        }
        script.trace_origins();
        script
    }

    fn inputs(&self, writer: &mut Writer) -> Vec<String> {
        let (setup, caller): (Vec<Line>, Vec<Line>) = writer.program();
        let mut lines: Vec<String> = setup.iter().map(Line::at_top_level).collect();
        let is_call = |step: &Step| matches!(step, Step::Call { function: Some(_), .. });
        if writer.script.caller().steps.iter().any(is_call) {
            lines.push(format!("(* {} () runs either side *)", writer.names.other("side")));
            lines.extend(caller.iter().map(Line::at_top_level));
        }
        lines.iter().flat_map(|line| line.lines()).map(str::to_owned).collect()
    }

    fn parting(&self, at: usize) -> (Vec<String>, [String; 2]) {
        let records: [&Record; 2] = self.records();
        let first_nameless: ItemId = records[0].events[at].first_new;
        let changed =
            records.iter().flat_map(|record| &record.events[at].changes).map(|(id, _)| *id);
        let changed: BTreeSet<ItemId> = changed.filter(|id| *id < first_nameless).collect();
        // An object that leads to a new one may differ further on.
        let differs = |id: &ItemId| {
            let [left, right]: [Option<&Term>; 2] =
                records.map(|record| contents_at(record, *id, at));
            let leads_on =
                |new: ItemId| new >= first_nameless && records[0].contents(new).is_some();
            left != right || left.is_some_and(|contents| contents.items().any(leads_on))
        };
        let objects: Vec<ItemId> = changed.into_iter().filter(differs).collect();
        let sees_store = |record: &&Record| {
            !matches!(record.events[at].what, Happening::Loops(_) | Happening::Exited(_))
        };
        let objects: Vec<ItemId> =
            if records.iter().all(sees_store) { objects } else { Vec::new() };
        let moments: [Moment; 2] =
            records.map(|record| Moment { record, at, first_nameless, objects: objects.clone() });

        let script: Script = self.script(records[0], at, &moments);
        let mut writer: Writer = self.writer(&script);
        let inputs: Vec<String> = self.inputs(&mut writer);
        let mut context: String = String::new();
        if let Some((function, _)) = script.pending {
            context =
                format!("in the last call of {}, ", writer.names.item(script.record, function));
        } else if let Some(Happening::Called(callback, _)) = script.events
            [self.difference.first_event..]
            .iter()
            .map(|event| &event.what)
            .rfind(|what| matches!(what, Happening::Called(..)))
            && records.iter().any(|record| matches!(record.events[at].what, Happening::Called(..)))
        {
            context =
                format!("after its last call of {}, ", writer.names.item(script.record, *callback));
        }
        let describe =
            |moment: Moment| context.clone() + &moment.describe(self.syntax, &mut writer.names);
        (inputs, abridge(moments.map(describe)))
    }

    fn stores(&self) -> (Vec<String>, [String; 2]) {
        let record: &Record = self.records()[0];
        let side_ended =
            |event: &Event| matches!(event.what, Happening::Returned(_) | Happening::Raised(_));
        let end: usize = record.events.iter().rposition(side_ended).unwrap_or(record.events.len());
        let script: Script = self.script(record, end, &[]);
        let mut writer: Writer = self.writer(&script);
        let inputs: Vec<String> = self.inputs(&mut writer);
        (
            inputs,
            abridge(
                self.difference.sides.each_ref().map(|runs| self.store_of(&runs[0], &writer.names)),
            ),
        )
    }

    fn store_of(&self, run: &Run, names: &Names) -> String {
        let describe = |snapshot| {
            describe_store(self.syntax, names, &run.record, snapshot, self.difference.first_cell)
        };
        run.snapshot.as_ref().map(describe).unwrap_or_default()
    }

    fn witness(&self, at: usize) -> Option<String> {
        let record: &Record = self.records()[0];
        let mut script: Script = Script::new(record, &self.difference.pure, at);
        record.objects.iter().for_each(|id| script.insist_on(*id));
        script.trace_origins();
        let mut writer: Writer = self.writer(&script);
        let result: Type = substitute(self.subject.result(), &self.difference.type_args);
        writer.probes =
            Some(Probes { printers: Printers::new(Forms::new(self.subject.program)), result });
        witness::witness(self.subject, self.sources, self.difference, at, writer)
    }

    fn notes(&self, remark: Option<Remark>) -> Vec<String> {
        let Difference { link, contrast, early_choices, .. } = self.difference;
        let mut notes: Vec<String> = Vec::new();
        if self.subject.statement.sides.len() > 2 {
            notes.push(format!("these are sides {} and {} of the chain", link + 1, link + 2));
        }
        if !early_choices.is_empty() {
            notes.push(format!("the choices made before the sides start give {early_choices:?}"));
        }
        if self.difference.uses_hidden_state {
            notes.push(
                "top-level state may hold any contents, even where the goal cannot name it"
                    .to_owned(),
            );
        }
        if contrast.is_hidden() {
            notes.push(
                "in every test the sides differ only in unreachable cells, in the order of \
                 allocation, or inside a sealed type; no caller sees those, so you may mean `=~=`"
                    .to_owned(),
            );
        }
        notes.extend(remark.map(|remark| {
            match remark {
                Remark::OnlyOverflow => "in every test it fails only by 63-bit overflow; \
                 mark the goal `[@@unbounded]` to state it for mathematical integers"
                    .to_owned(),
                Remark::OnlyUnbounded => {
                    "OCaml's integers wrap around, and hide this difference".to_owned()
                }
            }
        }));
        notes
    }
}
