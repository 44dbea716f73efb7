//! What patterns say about polymorphic variants: with no catch-all, no other tag may come.

use std::collections::BTreeMap;

use camlaw_ir::{Span, deeper};

use super::Checker;
use super::error::{Checked, Problem, Subject};
use super::tree::{Constructor, Pattern, PatternKind, Ty};
use super::tycon::TyconId;
use super::types::{Node, Tag};
use crate::syntax::ast;

/// The tags that are matched at the positions of one type.
struct Matched<'p> {
    tags: Vec<(&'p str, &'p Pattern)>,
    /// At one of these positions, only a tag can match.
    closes: bool,
}

/// Names a column of sub-patterns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Below<'p> {
    Part(usize),
    Argument(u32, usize),
    Exception(u32, usize),
    Payload(&'p str),
}

impl<'a> Checker<'a> {
    /// `#t`: an alternative for each tag of `t`.
    pub(super) fn tags_pattern(
        &mut self,
        path: &'a ast::TypePath,
        ty: Ty,
        span: Span,
    ) -> Checked<PatternKind> {
        let tycon: TyconId = self.tycon(path)?;
        let args: Vec<Ty> = self.types.vars(self.types[tycon].params.len());
        let named: Ty = self.types.con(tycon, &args);
        let tags: Vec<Tag> = self.exact_tags(named, span)?;
        let possible: Vec<Tag> = tags.iter().map(|tag| Tag { present: false, ..*tag }).collect();
        let variant: Ty = self.types.variant(possible, false);
        self.expect(Subject::Pattern, variant, ty, span)?;
        let mut alternatives: Vec<Pattern> = Vec::new();
        for Tag { name, payload, .. } in tags {
            let any: Option<Box<Pattern>> =
                payload.map(|ty| Box::new(self.typed_pattern(PatternKind::Any, ty, span)));
            alternatives.push(self.typed_pattern(PatternKind::Tag(name.to_owned(), any), ty, span));
        }
        Ok(match <[Pattern; 1]>::try_from(alternatives) {
            Ok([only]) => only.kind,
            Err(alternatives) => PatternKind::Or(alternatives),
        })
    }

    /// Bounds the variant types in the patterns of one match.
    pub(super) fn settle_tags(&mut self, column: Vec<&Pattern>) -> Checked<()> {
        let mut found: BTreeMap<Ty, Matched> = BTreeMap::new();
        self.gather_tags(column, false, &mut found);
        for (ty, Matched { mut tags, closes }) in found {
            let Node::Variant(row) = self.types.head(ty).1 else { continue };
            let Some(span) = tags.first().map(|(_, pattern)| pattern.span) else { continue };
            if row.closed || row.rigid {
                let impossible: Option<&(&str, &Pattern)> =
                    tags.iter().find(|(name, _)| row.is_exact() && row.tag(name).is_none());
                if let Some((name, pattern)) = impossible {
                    return Err(Problem::ImpossibleTag {
                        tag: (*name).to_owned(),
                        ty: self.show(ty),
                    }
                    .at(pattern.span));
                }
                continue;
            }
            tags.sort_by_key(|(name, _)| *name);
            tags.dedup_by_key(|(name, _)| *name);
            let matched =
                |tag: &&Tag| tags.binary_search_by_key(&tag.name, |(name, _)| name).is_ok();
            // A tag that is known to come stays, and the match is then partial.
            let bound = row.tags.iter().filter(|tag| tag.present || matched(tag));
            let bound: Vec<Tag> = bound.map(|tag| Tag { present: !closes, ..*tag }).collect();
            let bound: Ty = self.types.variant(bound, closes);
            self.expect(Subject::Pattern, bound, ty, span)?;
        }
        Ok(())
    }

    fn gather_tags<'p>(
        &mut self,
        mut column: Vec<&'p Pattern>,
        mut caught: bool,
        found: &mut BTreeMap<Ty, Matched<'p>>,
    ) {
        let mut below: BTreeMap<Below, Vec<&Pattern>> = BTreeMap::new();
        let mut tags: Vec<(&str, &Pattern)> = Vec::new();
        let mut records: usize = 0;
        while let Some(pattern) = column.pop() {
            let mut add = |key: Below<'p>, it: &'p Pattern| below.entry(key).or_default().push(it);
            match &pattern.kind {
                PatternKind::Any | PatternKind::Var(_) => caught = true,
                PatternKind::Literal(_) | PatternKind::Range(..) => {}
                PatternKind::Alias(inner, _) => column.push(inner),
                PatternKind::Or(alternatives) => column.extend(alternatives),
                PatternKind::Lazy(_, inner) => add(Below::Part(0), inner),
                PatternKind::Tuple(parts) | PatternKind::Array(parts) => {
                    parts.iter().enumerate().for_each(|(index, it)| add(Below::Part(index), it));
                }
                PatternKind::List(items, tail) => {
                    items.iter().enumerate().for_each(|(index, it)| add(Below::Part(index), it));
                    tail.iter().for_each(|tail| add(Below::Argument(1, items.len()), tail));
                }
                PatternKind::Record(fields) => {
                    records += 1;
                    fields.iter().for_each(|it| add(Below::Part(it.index as usize), &it.pattern));
                }
                PatternKind::Construct(constructor, args) => {
                    for (index, arg) in args.iter().enumerate() {
                        match constructor {
                            Constructor::Data(_, case) => add(Below::Argument(*case, index), arg),
                            Constructor::Exception(id, _) => {
                                add(Below::Exception(id.0, index), arg)
                            }
                        }
                    }
                }
                PatternKind::Tag(name, payload) => {
                    tags.push((name, pattern));
                    payload.iter().for_each(|payload| add(Below::Payload(name), payload));
                }
            }
        }
        if let Some((_, first)) = tags.first() {
            let ty: Ty = self.types.head(first.ty).0;
            let matched: &mut Matched =
                found.entry(ty).or_insert(Matched { tags: Vec::new(), closes: false });
            matched.closes |= !caught;
            matched.tags.extend(tags);
        }
        for column in below.into_values() {
            // A record pattern that leaves a field out catches all there.
            let caught: bool = caught || column.len() < records;
            deeper(|| self.gather_tags(column, caught, found));
        }
    }
}
