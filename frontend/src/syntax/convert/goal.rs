//! Goals and laws: `let NAME PARAMS = PREFIX; LHS REL RHS`.

use std::ops::Range;

use camlaw_ir::{Relation, Span};

use super::attribute::{INDUCT, UNBOUNDED, USING};
use super::{Converter, Read};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expr, ExprKind, Goal, Name, Param, Path, Step};
use crate::syntax::error::SyntaxError;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

impl Converter<'_> {
    pub(super) fn goals(&mut self, payload: Range<usize>) -> Read<Vec<Goal>> {
        let mut goals: Vec<Goal> = Vec::new();
        self.for_each_item(payload, |this, item| {
            let mut children: Children = item.children();
            let is_let: bool = item.kind == Kind::ValueDefinition && children.eat(Tok::Let);
            match (children.eat_node(Kind::LetBinding), children.next()) {
                (Some(binding), None)
                    if is_let && binding.children().peek() == Some(Kind::Name) =>
                {
                    this.goal(binding, this.span(item)).map(|goal| goals.push(goal))
                }
                _ => Err(SyntaxError::NotAGoal.at(this.span(item))),
            }
        })?;
        Ok(goals)
    }

    fn goal(&mut self, node: Node, span: Span) -> Read<Goal> {
        let mut children: Children = node.children();
        let name: Name = self.name(&mut children)?;
        self.in_goal_parameters = true;
        let params: Vec<Param> = self.params(&mut children)?;
        self.in_goal_parameters = false;
        if !params.iter().any(|param| matches!(param, Param::Value { .. })) {
            return Err(SyntaxError::GoalWithoutParameter(name.text).at(name.span));
        }
        if !children.eat(Tok::Equal) {
            return Err(SyntaxError::NotAGoal.at(span));
        }
        let body: Node = self.bare(self.next(&mut children)?)?;
        let (prefix, claim): (Vec<Step>, Node) = self.steps(body)?;
        let start: u32 = self.span(body).start;
        let prefix_span: Span = Span { start, end: self.span(claim).start, ..span };
        let (sides, relations): (Vec<Node>, Vec<Relation>) = self.chain(self.bare(claim)?);
        if relations.is_empty() {
            return Err(self.missing_relation(name, body, self.bare(claim)?));
        }
        for side in &sides {
            if let Some((at, relation)) = self.loose_relation(side.first..side.last + 1) {
                let error: SyntaxError = SyntaxError::SideNeedsParentheses(relation.symbol());
                return Err(error.at(self.between(side.first, at - 1)));
            }
        }
        let sides: Vec<Expr> =
            sides.into_iter().map(|side| self.expr(side)).collect::<Read<_>>()?;
        let attributes: Vec<usize> = self.item_attributes(children)?;
        Ok(Goal {
            name,
            params,
            prefix,
            prefix_span,
            sides,
            relations,
            unbounded: self.flag(&attributes, &UNBOUNDED)?,
            induct: self.induct(&attributes)?,
            using: self.using(&attributes)?,
            span,
        })
    }

    fn relation(&self, token: usize) -> Option<Relation> {
        [Relation::Equal, Relation::Equivalent, Relation::Refines]
            .into_iter()
            .find(|relation| relation.symbol() == self.token_text(token))
    }

    /// Takes `a REL b REL c` apart.
    fn chain<'t>(&self, mut node: Node<'t>) -> (Vec<Node<'t>>, Vec<Relation>) {
        let (mut sides, mut relations): (Vec<Node>, Vec<Relation>) = (Vec::new(), Vec::new());
        while node.kind == Kind::Infix
            && let [left, operator, right] = *node.children().collect::<Vec<Node>>()
            && let Some(relation) = self.relation(operator.first)
        {
            sides.push(right);
            relations.push(relation);
            node = left;
        }
        sides.push(node);
        sides.reverse();
        relations.reverse();
        (sides, relations)
    }

    /// The first relation among the tokens that is outside all brackets.
    fn loose_relation(&self, range: Range<usize>) -> Option<(usize, Relation)> {
        let next =
            |at: &usize| Some(self.tokens[*at].partner as usize + 1).filter(|at| *at < range.end);
        std::iter::successors(Some(range.start).filter(|at| *at < range.end), next)
            .find_map(|at| Some((at, self.relation(at)?)))
    }

    /// Says why the last part of a goal's body is not a relation between sides.
    fn missing_relation(&self, name: Name, body: Node, claim: Node) -> Diagnostic {
        let (relation, side): (Relation, Span) =
            if let Some((at, relation)) = self.loose_relation(claim.first..claim.last + 1) {
                // The left side is whole if it is an operand of the relation itself.
                let leftmost = std::iter::successors(Some(claim), |node| node.children().next());
                let left_is_whole: bool = leftmost.into_iter().any(|node| node.last + 1 == at);
                match left_is_whole {
                    true => (relation, self.between(at + 1, claim.last)),
                    false => (relation, self.between(claim.first, at - 1)),
                }
            } else if let Some((at, relation)) = self.loose_relation(body.first..claim.first) {
                (relation, self.between(at + 1, body.last))
            } else {
                return SyntaxError::GoalWithoutRelation(name.text).at(self.span(claim));
            };
        SyntaxError::SideNeedsParentheses(relation.symbol()).at(side)
    }

    fn induct(&mut self, attributes: &[usize]) -> Read<Option<Name>> {
        let mut variable: Option<Name> = None;
        for (opener, argument) in self.arguments(attributes, &INDUCT)? {
            match argument.kind {
                ExprKind::Var(path) if path.modules.is_empty() && variable.is_none() => {
                    variable = Some(path.name);
                }
                _ => return Err(self.bad_payload(opener, &INDUCT)),
            }
        }
        Ok(variable)
    }

    fn using(&mut self, attributes: &[usize]) -> Read<Vec<Path>> {
        let mut lemmas: Vec<Path> = Vec::new();
        for (opener, argument) in self.arguments(attributes, &USING)? {
            let names: Vec<Expr> = match argument.kind {
                ExprKind::Tuple(names) => names,
                _ => vec![argument],
            };
            for name in names {
                let ExprKind::Var(path) = name.kind else {
                    return Err(self.bad_payload(opener, &USING));
                };
                lemmas.push(path);
            }
        }
        Ok(lemmas)
    }
}
