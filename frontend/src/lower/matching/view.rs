//! Patterns as matching sees them: one level at a time, lists included.

use camlaw_ir::{DataId, Literal};

use super::places::Head;
use crate::typing::tree::{Constructor, Pattern, PatternKind};

/// A pattern, or the rest of a list pattern after `skipped` items.
#[derive(Clone, Copy)]
pub(super) struct View<'t> {
    pub pattern: &'t Pattern,
    skipped: usize,
}

impl<'t> View<'t> {
    pub fn of(pattern: &'t Pattern) -> View<'t> {
        View { pattern, skipped: 0 }.or_tail()
    }

    fn or_tail(self) -> View<'t> {
        match &self.pattern.kind {
            PatternKind::List(items, Some(tail)) if self.skipped == items.len() => View::of(tail),
            _ => self,
        }
    }

    /// The case of a switch that this pattern needs, if a switch can test it.
    pub fn head(self) -> Option<Head<'t>> {
        Some(match &self.pattern.kind {
            PatternKind::Literal(Literal::Float(_)) => return None,
            PatternKind::Literal(literal) => Head::Literal(literal),
            PatternKind::Construct(Constructor::Data(id, index), _) => {
                Head::Constructor(*id, *index)
            }
            PatternKind::Construct(Constructor::Exception(id, token), _) => {
                Head::Exception(*id, *token)
            }
            PatternKind::Tag(tag, _) => Head::Tag(tag),
            PatternKind::List(items, _) => {
                Head::Constructor(DataId::LIST, u32::from(self.skipped < items.len()))
            }
            PatternKind::Array(items) => Head::Length(items.len()),
            _ => return None,
        })
    }

    /// The patterns under the head.
    pub fn arguments(self) -> Vec<View<'t>> {
        match &self.pattern.kind {
            PatternKind::Construct(_, args) | PatternKind::Array(args) => {
                args.iter().map(View::of).collect()
            }
            PatternKind::Tag(_, payload) => {
                payload.iter().map(|payload| View::of(payload)).collect()
            }
            PatternKind::List(items, _) => items.get(self.skipped).map_or_else(Vec::new, |item| {
                vec![View::of(item), View { skipped: self.skipped + 1, ..self }.or_tail()]
            }),
            _ => Vec::new(),
        }
    }

    /// The values that it accepts, if they are an interval of characters or of floats.
    pub fn interval(self) -> Option<(f64, f64)> {
        match self.pattern.kind {
            PatternKind::Range(low, high) => Some((f64::from(low), f64::from(high))),
            PatternKind::Literal(Literal::Char(byte)) => Some((f64::from(byte), f64::from(byte))),
            PatternKind::Literal(Literal::Float(bits)) => {
                Some((f64::from_bits(bits), f64::from_bits(bits)))
            }
            _ => None,
        }
    }
}
