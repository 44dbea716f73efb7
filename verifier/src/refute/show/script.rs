//! Turns the moves of a run, up to the event at which the sides part, into blocks of steps.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::refute::record::{Event, Happening, ItemId, Move, PureFunction, Record, Role, Term};

pub enum Step<'d> {
    Define(Range<usize>),
    Write(ItemId, usize, &'d Term),
    Allocate,
    /// Of the side itself if there is no function. It has no answer if the sides part within it.
    Call {
        function: Option<ItemId>,
        args: &'d [Term],
        answer: Option<&'d Event>,
    },
    Return(&'d Term),
    Raise(&'d Term),
    Arguments(&'d [Term]),
    /// Top-level definitions come into sight; or the variables of the prefix, which has just run.
    Learn {
        event: &'d Event,
        of_prefix: bool,
    },
}

/// The setup, the caller, or one run of a callback, which `entry` starts.
#[derive(Default)]
pub struct Block<'d> {
    pub entry: Option<&'d Event>,
    pub steps: Vec<Step<'d>>,
}

pub struct Script<'d> {
    pub record: &'d Record,
    pub pure: &'d [PureFunction],
    blocks: Vec<Block<'d>>,
    runs: BTreeMap<ItemId, Vec<usize>>,
    /// The events that the sides share.
    pub events: &'d [Event],
    /// The player's innermost call that was under way when the sides parted.
    pub pending: Option<(ItemId, &'d [Term])>,
    /// How often the steps, or the text around them, mention each item.
    uses: Vec<u32>,
}

const SETUP: usize = 0;
const CALLER: usize = 1;

impl<'d> Script<'d> {
    /// Stops before the event at position `end`.
    pub fn new(record: &'d Record, pure: &'d [PureFunction], end: usize) -> Script<'d> {
        let mut blocks: Vec<Block> = vec![Block::default(), Block::default()];
        let mut runs: BTreeMap<ItemId, Vec<usize>> = BTreeMap::new();
        let mut open: Vec<usize> = vec![SETUP];
        let mut of_prefix: bool = false;
        let shared =
            record.moves.iter().take_while(|m| !matches!(m, Move::Event(at) if *at >= end));
        for next in shared {
            let mut current: usize = open.last().copied().unwrap_or(CALLER);
            let step: Step = match next {
                Move::Define(items) => Step::Define(items.clone()),
                Move::Write(object, position, term) => Step::Write(*object, *position, term),
                Move::Allocate => Step::Allocate,
                Move::Call(function, args) => {
                    Step::Call { function: Some(*function), args, answer: None }
                }
                Move::Arguments(terms) => Step::Arguments(terms),
                Move::Return(term) => (Step::Return(term), open.pop()).0,
                Move::Raise(term) => (Step::Raise(term), open.pop()).0,
                Move::RunPrefix => {
                    of_prefix = true;
                    continue;
                }
                Move::RunSide => {
                    (open, current) = (vec![CALLER], CALLER);
                    Step::Call { function: None, args: &[], answer: None }
                }
                Move::Event(at) => {
                    let event: &Event = &record.events[*at];
                    match (&event.what, blocks[current].steps.last_mut()) {
                        (Happening::Bound(_), _) => Step::Learn { event, of_prefix },
                        (Happening::Called(callback, _), _) => {
                            runs.entry(*callback).or_default().push(blocks.len());
                            open.push(blocks.len());
                            blocks.push(Block { entry: Some(event), steps: Vec::new() });
                            continue;
                        }
                        (_, Some(Step::Call { answer, .. })) => {
                            *answer = Some(event);
                            continue;
                        }
                        _ => continue,
                    }
                }
            };
            blocks[current].steps.push(step);
        }
        let pending: Option<(ItemId, &[Term])> =
            match open.last().and_then(|block| blocks[*block].steps.last()) {
                Some(Step::Call { function: Some(function), args, answer: None }) => {
                    Some((*function, *args))
                }
                _ => None,
            };
        let events: &[Event] = &record.events[..end.min(record.events.len())];
        let uses: Vec<u32> = vec![0; record.items.len()];
        let mut script: Script = Script { record, pure, blocks, runs, events, pending, uses };
        script.count_uses();
        script
    }

    pub fn setup(&self) -> &Block<'d> {
        &self.blocks[SETUP]
    }

    pub fn caller(&self) -> &Block<'d> {
        &self.blocks[CALLER]
    }

    /// The runs of a callback, in the order that they started.
    pub fn runs_of(&self, callback: ItemId) -> impl Iterator<Item = &Block<'d>> {
        self.runs.get(&callback).into_iter().flatten().map(|block| &self.blocks[*block])
    }

    pub fn uses(&self, id: ItemId) -> u32 {
        self.uses.get(id.0).copied().unwrap_or(0)
    }

    /// Makes sure that an item gets a name. Call [`Script::trace_origins`] afterwards.
    pub fn insist_on(&mut self, id: ItemId) {
        self.uses.get_mut(id.0).into_iter().for_each(|count| *count += 2);
    }

    /// An item that was first seen inside an object is reached through that object.
    pub fn trace_origins(&mut self) {
        for event in self.events.iter().rev() {
            for (object, contents) in event.changes.iter().rev() {
                if contents
                    .items()
                    .any(|id| id >= event.first_new && id > *object && self.uses(id) > 0)
                {
                    self.insist_on(*object);
                }
            }
        }
    }

    fn count_uses(&mut self) {
        let mut terms: Vec<&Term> = Vec::new();
        let mut named: Vec<ItemId> = Vec::new();
        for step in self.blocks.iter().flat_map(|block| &block.steps) {
            match step {
                Step::Define(items) => {
                    terms.extend(self.record.items[items.clone()].iter().filter_map(|item| {
                        match &item.role {
                            Role::Object { initial, .. } => initial.as_ref(),
                            _ => None,
                        }
                    }))
                }
                Step::Write(object, _, term) => (named.push(*object), terms.push(term)).0,
                Step::Call { function, args, .. } => {
                    (named.extend(function), terms.extend(*args)).0
                }
                Step::Return(term) | Step::Raise(term) => terms.push(term),
                Step::Arguments(args) => terms.extend(*args),
                Step::Allocate | Step::Learn { .. } => {}
            }
        }
        for function in self.pure {
            let results = function.cases.iter().map(|(_, result)| result).chain(&function.default);
            named.extend(results.flat_map(Term::items));
        }
        for id in terms.into_iter().flat_map(Term::items) {
            self.uses.get_mut(id.0).into_iter().for_each(|count| *count += 1);
        }
        named.into_iter().for_each(|id| self.insist_on(id));
    }
}
