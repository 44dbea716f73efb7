//! The cells of a counterexample, and which leads to which.

use camlaw_typedstore::model::Loc;

use super::Case;
use super::names::Names;
use super::outcome::contents_at;
use super::script::Script;
use super::syntax::{Phrase, Syntax, extreme};
use crate::figure::{Heap, Piece};
use crate::refute::difference::{Contrast, Ending, Run, Snapshot};
use crate::refute::record::{Happening, ItemId, Move, Record, Role, Term};

const MOST_CELLS: usize = 16;
/// Stands for an arrow in a value's text, where each literal is escaped.
const ARROW: char = '\0';

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Object(ItemId),
    /// A position in the store, for a cell that a side made and only `===` may see.
    Made(u32),
}

/// One run at one event.
struct Sketch<'s> {
    syntax: Syntax<'s>,
    record: &'s Record,
    at: usize,
    /// If the sides differ only in their stores: this one's, and where its own cells start.
    exact: Option<(&'s Snapshot, u32)>,
    places: Vec<Place>,
}

impl Case<'_> {
    /// The store when the sides start, and after each.
    pub(super) fn heaps(&self) -> (Heap, [Option<Heap>; 2]) {
        let Some((any, start)) =
            self.difference.sides[0].first().zip(self.difference.first_event.checked_sub(1))
        else {
            return Default::default();
        };
        let roots: Vec<(String, &Term)> = self.roots(&any.record, start);
        let mut first: Sketch = Sketch {
            syntax: self.syntax,
            record: &any.record,
            at: start,
            exact: None,
            places: Vec::new(),
        };
        let before: Heap = first.heap(&roots);
        let after = |side: usize| {
            let (run, at): (&Run, usize) = self.last_moment(side)?;
            let exact: Option<(&Snapshot, u32)> = (run.snapshot.as_ref())
                .filter(|_| self.difference.contrast.is_hidden())
                .map(|snapshot| (snapshot, self.difference.first_cell as u32));
            let what: &Happening = &run.record.events.get(at)?.what;
            let label: &str = match what {
                Happening::Returned(_) => "result",
                Happening::Raised(_) => "exception",
                Happening::Called(..) => "argument",
                _ => return None,
            };
            let values: Vec<&Term> = exact.map_or_else(|| what.terms(), |it| vec![&it.0.result]);
            let own = values.into_iter().map(|value| (label.to_owned(), value));
            let roots: Vec<(String, &Term)> = roots.iter().cloned().chain(own).collect();
            let places: Vec<Place> = first.places.clone();
            Some(
                Sketch { syntax: self.syntax, record: &run.record, at, exact, places }.heap(&roots),
            )
        };
        (before, [0, 1].map(after))
    }

    /// The run to draw for a side, and the event.
    fn last_moment(&self, side: usize) -> Option<(&Run, usize)> {
        let runs: &[Run] = &self.difference.sides[side];
        let run: &Run = match self.difference.contrast {
            Contrast::Event(at) => return Some((runs.first()?, at)),
            Contrast::Outcome { side: own, run, .. } if own == side => runs.get(run)?,
            _ => runs.iter().find(|run| run.ending == Ending::Complete)?,
        };
        Some((run, run.record.events.len().checked_sub(1)?))
    }

    /// The goal's parameters, then the other names in sight.
    fn roots<'r>(&self, record: &'r Record, start: usize) -> Vec<(String, &'r Term)> {
        let names: Names =
            Names::new(self.subject, &Script::new(record, &self.difference.pure, start + 1));
        let mut roots: Vec<(String, &Term)> = Vec::new();
        for next in &record.moves {
            let Move::Arguments(terms) = next else { continue };
            for ((name, pattern), term) in names.params.iter().zip(self.patterns()).zip(terms) {
                roots.push((name.clone().unwrap_or(pattern), term));
            }
        }
        for event in record.events.iter().take(start + 1) {
            if let Happening::Bound(bound) = &event.what {
                roots.extend(bound.iter().map(|(name, term)| (name.clone(), term)));
            }
        }
        roots
    }
}

impl<'s> Sketch<'s> {
    fn heap(&mut self, roots: &[(String, &Term)]) -> Heap {
        let made = self
            .exact
            .iter()
            .flat_map(|(it, first)| it.cells.iter().filter(move |it| it.0 >= *first));
        let made: Vec<Place> = made.map(|(position, _)| Place::Made(*position)).collect();
        made.into_iter().for_each(|place| _ = self.position(place));
        let mut heap: Heap = Heap::default();
        for (name, value) in roots {
            let pieces: Vec<Piece> = self.pieces(value);
            if pieces.iter().any(|piece| matches!(piece, Piece::Arrow(_))) {
                heap.roots.push((name.clone(), pieces));
            }
        }
        while let Some(&place) = self.places.get(heap.cells.len()) {
            let contents: Vec<Piece> = match self.contents(place) {
                // The box stands for the `ref`.
                Some(Term::Ref(held)) if held.len() == 1 => self.pieces(&held[0]),
                Some(term) => self.pieces(term),
                None => vec![Piece::Text("_".to_owned())],
            };
            heap.cells.push(contents);
        }
        heap
    }

    fn contents(&self, place: Place) -> Option<&'s Term> {
        match place {
            Place::Object(id) => contents_at(self.record, id, self.at),
            Place::Made(position) => {
                self.exact?.0.cells.iter().find(|it| it.0 == position).map(|it| &it.1)
            }
        }
    }

    fn place(&self, term: &Term) -> Option<Place> {
        let is_made = |position: &u32| self.exact.is_some_and(|(_, first)| *position >= first);
        match *term {
            Term::Location(position) if is_made(&position) => Some(Place::Made(position)),
            Term::Location(position) => {
                self.record.object_at.get(&Loc(position)).copied().map(Place::Object)
            }
            Term::Item(id) if matches!(self.record[id].role, Role::Object { .. }) => {
                let located = self.exact.iter().flat_map(|_| &self.record.object_at);
                let own = located.filter(|(_, other)| **other == id);
                let position: Option<u32> = own.map(|(loc, _)| loc.0).min().filter(is_made);
                Some(position.map_or(Place::Object(id), Place::Made))
            }
            _ => None,
        }
    }

    fn position(&mut self, place: Place) -> Option<usize> {
        if !self.places.contains(&place) && self.places.len() < MOST_CELLS {
            self.places.push(place);
        }
        self.places.iter().position(|it| *it == place)
    }

    fn pieces(&mut self, value: &Term) -> Vec<Piece> {
        let mut targets: Vec<usize> = Vec::new();
        let syntax: Syntax = self.syntax;
        let phrase: Phrase = syntax.term(value, &mut |term| {
            let text: String = match (self.place(term).map(|place| self.position(place)), term) {
                (Some(Some(position)), _) => {
                    targets.push(position);
                    ARROW.to_string()
                }
                (Some(None), _) | (None, Term::Location(_)) => "…".to_owned(),
                (None, Term::Item(id)) if matches!(self.record[*id].role, Role::Sealed) => {
                    "<abstr>".to_owned()
                }
                (None, Term::Item(_) | Term::Pure(_)) => "<fun>".to_owned(),
                (None, _) => return extreme(term),
            };
            Some(Phrase::atom(text))
        });
        let mut targets = targets.into_iter();
        let pieces = phrase.text.split(ARROW).flat_map(|text| {
            let text: Option<Piece> = (!text.is_empty()).then(|| Piece::Text(text.to_owned()));
            text.into_iter().chain(targets.next().map(Piece::Arrow))
        });
        pieces.collect()
    }
}
