//! Unification.

use std::rc::Rc;

use camlaw_ir::deeper;
use rustc_hash::FxHashSet;

use super::stamps::Stamp;
use super::tree::Ty;
use super::tycon::TyconId;
use super::types::{Arrow, Level, Node, Row, Tag, Types};

/// Why two types cannot be made equal.
#[derive(Clone, Copy, Debug)]
pub enum Clash<'a> {
    Different(Ty, Ty),
    Cycle,
    /// A type or a rigid variable would be used outside its scope.
    Escape(Ty),
    /// One side cannot have this tag, or not with this payload.
    Tag(&'a str),
    TooLarge,
}

type Unified<'a> = Result<(), Clash<'a>>;

/// Pairs are remembered only after this many steps, which few unifications take.
const UNTRACKED_STEPS: u32 = 64;

/// The pairs already met, so that shared and recursive types are walked once.
#[derive(Default)]
pub struct Pairs {
    steps: u32,
    seen: FxHashSet<(Ty, Ty)>,
}

impl Pairs {
    pub fn is_new(&mut self, left: Ty, right: Ty) -> bool {
        self.steps = self.steps.saturating_add(1);
        self.steps < UNTRACKED_STEPS || self.seen.insert((left, right))
    }
}

impl<'a> Types<'a> {
    pub fn unify(&mut self, left: Ty, right: Ty) -> Unified<'a> {
        self.unify_within(left, right, &mut Pairs::default())
    }

    fn unify_within(&mut self, left: Ty, right: Ty, pairs: &mut Pairs) -> Unified<'a> {
        if self.find(left) == self.find(right) {
            return Ok(());
        }
        let (left, left_node): (Ty, Node) = self.view(left);
        let (right, right_node): (Ty, Node) = self.view(right);
        match (&left_node, &right_node) {
            (Node::Var(""), _) => return self.bind(left, right),
            (_, Node::Var(_)) => return self.bind(right, left),
            (Node::Var(_), _) => return self.bind(left, right),
            _ if !pairs.is_new(left, right) => return Ok(()),
            _ if self.exhausted() => return Err(Clash::TooLarge),
            (Node::Con(one, args), Node::Con(other, _)) if one == other && args.is_empty() => {
                return Ok(());
            }
            _ => {}
        }
        deeper(|| {
            let (left_head, left_node): (Ty, Node) = self.head(left);
            let (right_head, right_node): (Ty, Node) = self.head(right);
            if (left_head, right_head) != (left, right) {
                // A variable takes the abbreviation, which reads better than what it stands for.
                return match (left_node, right_node) {
                    _ if left_head == right_head => Ok(()),
                    (Node::Var(_), _) => self.bind(left_head, right),
                    (_, Node::Var(_)) => self.bind(right_head, left),
                    _ => self.unify_within(left_head, right_head, pairs),
                };
            }
            match (left_node, right_node) {
                (Node::Arrow(one), Node::Arrow(other)) if one.label == other.label => {
                    let known: bool = one.known || other.known;
                    self.set(left, Node::Arrow(Arrow { known, ..one }));
                    self.set(right, Node::Arrow(Arrow { known, ..other }));
                    self.unify_all(&[one.from, one.to], &[other.from, other.to], pairs)
                }
                (Node::Tuple(one), Node::Tuple(other)) if one.len() == other.len() => {
                    self.unify_all(&one, &other, pairs)
                }
                (Node::Con(one, args), Node::Con(other, more)) if self.same(one, other) => {
                    self.unify_all(&args, &more, pairs)
                }
                (Node::Variant(one), Node::Variant(other)) => {
                    self.unify_rows((left, &one), (right, &other), pairs)
                }
                _ => Err(Clash::Different(left, right)),
            }
        })
    }

    pub fn identity(&self, tycon: TyconId) -> Stamp {
        self.stamps.resolve(self[tycon].stamp)
    }

    pub fn same(&self, one: TyconId, other: TyconId) -> bool {
        one == other || self.identity(one) == self.identity(other)
    }

    fn unify_all(&mut self, left: &[Ty], right: &[Ty], pairs: &mut Pairs) -> Unified<'a> {
        left.iter().zip(right).try_for_each(|(one, other)| self.unify_within(*one, *other, pairs))
    }

    fn bind(&mut self, var: Ty, mut ty: Ty) -> Unified<'a> {
        let level: Level = self.level_of(var);
        while self.occurs(var, level, ty, false) {
            // An abbreviation may drop its argument, or put it under a polymorphic variant.
            match self.expand(ty) {
                Some(expanded) if self.find(expanded) == var => return Ok(()),
                Some(expanded) => ty = expanded,
                None if self.occurs(var, level, ty, true) => return Err(Clash::Cycle),
                None => break,
            }
        }
        self.lower(ty, level)?;
        self.set(var, Node::Link(ty));
        Ok(())
    }

    /// Whether `var` is in `ty`, other than under a polymorphic variant, where cycles are allowed.
    fn occurs(&mut self, var: Ty, level: Level, ty: Ty, expanding: bool) -> bool {
        self.start_walk();
        self.occurs_from(var, level, ty, expanding)
    }

    fn occurs_from(&mut self, var: Ty, level: Level, ty: Ty, expanding: bool) -> bool {
        if self.level_of(ty) < level {
            return false;
        }
        let (ty, node): (Ty, Node) = if expanding { self.head(ty) } else { self.view(ty) };
        ty == var
            || !matches!(node, Node::Variant(_))
                && self.first_visit(ty)
                && node.children().any(|t| deeper(|| self.occurs_from(var, level, t, expanding)))
    }

    /// Brings `ty` down to `level`, expanding the abbreviations that are not in scope there.
    pub fn lower(&mut self, ty: Ty, level: Level) -> Unified<'a> {
        if self.level_of(ty) <= level {
            return Ok(());
        }
        let (ty, node): (Ty, Node) = self.view(ty);
        match &node {
            Node::Rigid(_) => return Err(Clash::Escape(ty)),
            Node::Variant(row) if row.rigid && !row.is_exact() => return Err(Clash::Escape(ty)),
            Node::Con(tycon, _) if self[*tycon].scope > level => match self.expand(ty) {
                Some(expanded) => {
                    self.set(ty, Node::Link(expanded));
                    return deeper(|| self.lower(expanded, level));
                }
                // `F(X).t` has a name outside the local module that applies `F`.
                None if self[*tycon].origin.applied.is_some() => {}
                None => return Err(Clash::Escape(ty)),
            },
            _ => {}
        }
        self.set_level(ty, level);
        node.children().try_for_each(|child| deeper(|| self.lower(child, level)))
    }

    fn unify_rows(
        &mut self,
        (left, one): (Ty, &Row<'a>),
        (right, other): (Ty, &Row<'a>),
        pairs: &mut Pairs,
    ) -> Unified<'a> {
        let fixed = |row: &Row| row.rigid || row.is_exact();
        let mut payloads: Vec<(Ty, Ty)> = Vec::new();
        let (kept, dropped): (Ty, Ty) = if fixed(one) || fixed(other) {
            let (kept, dropped): ((Ty, &Row), (Ty, &Row)) = if fixed(one) {
                ((left, one), (right, other))
            } else {
                ((right, other), (left, one))
            };
            fit_row(dropped.1, kept.1, &mut payloads)?;
            let both_exact: bool = one.is_exact() && other.is_exact();
            if dropped.1.closed && !kept.1.closed || fixed(dropped.1) && !both_exact {
                return Err(Clash::Different(left, right));
            }
            (kept.0, if both_exact { kept.0 } else { dropped.0 })
        } else {
            let merged: Row = merge_rows(one, other, &mut payloads)?;
            if merged.closed && merged.tags.is_empty() {
                return Err(Clash::Different(left, right));
            }
            let level: Level = self.level_of(left).max(self.level_of(right));
            let node: Ty = self.add_at(level, Node::Variant(Rc::new(merged)));
            self.link_row(left, node)?;
            (node, right)
        };
        if kept != dropped {
            self.link_row(dropped, kept)?;
        }
        payloads.into_iter().try_for_each(|(one, other)| self.unify_within(one, other, pairs))
    }

    fn link_row(&mut self, from: Ty, to: Ty) -> Unified<'a> {
        let level: Level = self.level_of(from);
        self.lower(to, level)?;
        self.set(from, Node::Link(to));
        Ok(())
    }
}

fn pair_payloads<'a>(one: &Tag<'a>, other: &Tag<'a>, pairs: &mut Vec<(Ty, Ty)>) -> Unified<'a> {
    match (one.payload, other.payload) {
        (Some(left), Some(right)) => pairs.push((left, right)),
        (None, None) => {}
        _ => return Err(Clash::Tag(one.name)),
    }
    Ok(())
}

/// Checks that the bounds of `row` admit `fixed`.
fn fit_row<'a>(row: &Row<'a>, fixed: &Row<'a>, payloads: &mut Vec<(Ty, Ty)>) -> Unified<'a> {
    for tag in &row.tags {
        match fixed.tag(tag.name) {
            Some(same) if same.present >= tag.present => pair_payloads(tag, same, payloads)?,
            None if !tag.present && fixed.closed => {}
            _ => return Err(Clash::Tag(tag.name)),
        }
    }
    let tags: &[Tag] = if row.closed { &fixed.tags } else { &[] };
    tags.iter().find(|tag| row.tag(tag.name).is_none()).map_or(Ok(()), |t| Err(Clash::Tag(t.name)))
}

fn merge_rows<'a>(
    one: &Row<'a>,
    other: &Row<'a>,
    payloads: &mut Vec<(Ty, Ty)>,
) -> Result<Row<'a>, Clash<'a>> {
    let mut tags: Vec<Tag> = Vec::new();
    for (row, opposite, first) in [(one, other, true), (other, one, false)] {
        for tag in &row.tags {
            match opposite.tag(tag.name) {
                Some(same) if first => {
                    pair_payloads(tag, same, payloads)?;
                    tags.push(Tag { present: tag.present || same.present, ..*tag });
                }
                None if !opposite.closed => tags.push(*tag),
                None if tag.present => return Err(Clash::Tag(tag.name)),
                _ => {}
            }
        }
    }
    tags.sort_by_key(|tag| tag.name);
    Ok(Row { tags, closed: one.closed || other.closed, rigid: false })
}
