//! Coercions, `(e :> t)`. They change only polymorphic variants and private abbreviations, so the
//! two types are one in the IR.

use camlaw_ir::deeper;
use rustc_hash::FxHashSet;

use super::tree::Ty;
use super::tycon::Variance;
use super::types::{Node, Row, Tag, Types};
use super::unify::Clash;

impl<'a> Types<'a> {
    pub fn subtype(&mut self, sub: Ty, sup: Ty) -> Result<(), Clash<'a>> {
        self.subtype_within(sub, sup, &mut FxHashSet::default())
    }

    fn subtype_within(
        &mut self,
        sub: Ty,
        sup: Ty,
        seen: &mut FxHashSet<(Ty, Ty)>,
    ) -> Result<(), Clash<'a>> {
        let (low, low_node): (Ty, Node) = self.head(sub);
        let (high, high_node): (Ty, Node) = self.head(sup);
        if low == high || !seen.insert((low, high)) {
            return Ok(());
        }
        if self.exhausted() {
            return Err(Clash::TooLarge);
        }
        let below: Vec<(Ty, Ty)> = match (low_node, high_node) {
            (Node::Arrow(one), Node::Arrow(other)) if one.label == other.label => {
                vec![(other.from, one.from), (one.to, other.to)]
            }
            (Node::Tuple(one), Node::Tuple(other)) if one.len() == other.len() => {
                one.iter().copied().zip(other.iter().copied()).collect()
            }
            (Node::Con(one, args), Node::Con(other, more)) if self.same(one, other) => {
                let mut below: Vec<(Ty, Ty)> = Vec::new();
                for (index, (arg, other)) in args.iter().zip(more.iter()).enumerate() {
                    match self[one].variance[index] {
                        Variance::COVARIANT => below.push((*arg, *other)),
                        Variance::CONTRAVARIANT => below.push((*other, *arg)),
                        _ => self.unify(*arg, *other)?,
                    }
                }
                below
            }
            (Node::Con(tycon, args), other) if !matches!(other, Node::Var(_)) => {
                match self[tycon].private_manifest {
                    Some(body) => vec![(self.unfold(tycon, body, &args), sup)],
                    None => return self.unify(sub, sup),
                }
            }
            (Node::Variant(one), Node::Variant(other)) if one.closed && other.is_exact() => {
                if !one.is_exact() && !one.rigid {
                    return self.bound_above(sub, &other);
                }
                let mut below: Vec<(Ty, Ty)> = Vec::new();
                for tag in &one.tags {
                    match (tag.payload, other.tag(tag.name).map(|same| same.payload)) {
                        (None, Some(None)) => {}
                        (Some(payload), Some(Some(wider))) => below.push((payload, wider)),
                        _ => return Err(Clash::Tag(tag.name)),
                    }
                }
                below
            }
            (Node::Variant(one), Node::Variant(other)) if one.is_exact() && !other.closed => {
                let wider: Ty = self.variant(one.tags.clone(), false);
                return self.unify(wider, sup);
            }
            (Node::Var(_) | Node::Variant(_), Node::Variant(other)) if !other.rigid => {
                return self.bound_above(sub, &other);
            }
            _ => return self.unify(sub, sup),
        };
        below.into_iter().try_for_each(|(sub, sup)| deeper(|| self.subtype_within(sub, sup, seen)))
    }

    /// Makes `ty` a variant with no other tags than those of `row`.
    fn bound_above(&mut self, ty: Ty, row: &Row<'a>) -> Result<(), Clash<'a>> {
        let tags: Vec<Tag> = row.tags.iter().map(|tag| Tag { present: false, ..*tag }).collect();
        let bound: Ty = self.variant(tags, true);
        self.unify(ty, bound)
    }
}
