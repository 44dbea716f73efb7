//! The variance of type parameters, which the relaxed value restriction and coercions go by.

use rustc_hash::FxHashSet;

use super::Checker;
use super::error::{Checked, Problem};
use super::tree::Ty;
use super::tycon::{Shape, Tycon, TyconId, Variance};
use super::types::Node;
use crate::syntax::ast;

fn stated(param: &ast::TypeParam) -> Option<Variance> {
    match param.variance {
        ast::Variance::Unstated => None,
        ast::Variance::Covariant => Some(Variance::COVARIANT),
        ast::Variance::Contravariant => Some(Variance::CONTRAVARIANT),
    }
}

impl Checker<'_> {
    pub(super) fn infer_variance(
        &mut self,
        decls: &[ast::TypeDecl],
        group: &[TyconId],
    ) -> Checked<()> {
        let parameterised: Vec<(&ast::TypeDecl, TyconId)> = decls
            .iter()
            .zip(group.iter().copied())
            .filter(|(it, _)| !it.params.is_empty())
            .collect();
        for (decl, tycon) in &parameterised {
            let defined: bool = self.types[*tycon].manifest.is_some()
                || !matches!(self.types[*tycon].shape, Shape::Abstract);
            let unstated: Variance =
                if defined { Variance::default() } else { Variance::INVARIANT };
            self.types[*tycon].variance =
                decl.params.iter().map(|param| stated(param).unwrap_or(unstated)).collect();
        }
        let mut changed: bool = true;
        while std::mem::take(&mut changed) {
            for (decl, tycon) in &parameterised {
                for (index, found) in self.occurrences(*tycon).into_iter().enumerate() {
                    let variance: &mut Variance = &mut self.types[*tycon].variance[index];
                    match stated(&decl.params[index]) {
                        _ if variance.allows(found) => {}
                        None => (*variance, changed) = (variance.union(found), true),
                        // The prelude keeps immutable values in mutable cells.
                        Some(_) if self.env.unit.is_none() => {}
                        Some(_) => {
                            return Err(
                                Problem::WrongVariance(decl.name.text.clone()).at(decl.span)
                            );
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// How each parameter occurs in the definition, by the variances known so far.
    fn occurrences(&mut self, tycon: TyconId) -> Vec<Variance> {
        let declared: Tycon = self.types[tycon].clone();
        let mut found: Vec<Variance> = vec![Variance::default(); declared.params.len()];
        let mut pending: Vec<(Ty, Variance)> = positions(&declared.shape, Variance::COVARIANT);
        pending.extend(declared.representation().map(|ty| (ty, Variance::COVARIANT)));
        let mut seen: FxHashSet<(Ty, bool, bool)> = FxHashSet::default();
        while let Some((ty, at)) = pending.pop() {
            let (ty, node): (Ty, Node) = self.types.view(ty);
            if !seen.insert((ty, at.positive, at.negative)) {
                continue;
            }
            if let Some(record) = self.inline_record(&[ty]) {
                pending.extend(positions(&self.types[record].shape, at));
                continue;
            }
            match &node {
                Node::Var(_) => {
                    if let Some(index) = declared.params.iter().position(|param| *param == ty) {
                        found[index] = found[index].union(at);
                    }
                }
                Node::Arrow(arrow) => {
                    pending.extend([
                        (arrow.from, at.compose(Variance::CONTRAVARIANT)),
                        (arrow.to, at),
                    ]);
                }
                Node::Con(id, args) => {
                    let inner = self.types[*id].variance.iter().map(|inner| at.compose(*inner));
                    pending.extend(args.iter().copied().zip(inner));
                }
                _ => pending.extend(node.children().map(|child| (child, at))),
            }
        }
        found
    }
}

fn positions(shape: &Shape, at: Variance) -> Vec<(Ty, Variance)> {
    match shape {
        Shape::Record(fields) => (fields.list.iter())
            .map(|field| (field.ty, if field.mutable { Variance::INVARIANT } else { at }))
            .collect(),
        _ => shape.parts().into_iter().map(|part| (part, at)).collect(),
    }
}
