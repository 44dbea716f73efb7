//! Prefix, infix and indexing operators.

use camlaw_ir::Span;

use super::name::unqualified;
use super::{Converter, Read};
use crate::syntax::ast::{Constant, Expr, ExprKind, Label, Name, Path};
use crate::syntax::literal;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assign,
    Or,
    And,
    Comparison,
    Concat,
    Attribute,
    Cons,
    Sum,
    Product,
    Power,
    Hash,
}

impl Level {
    fn of(operator: Tok) -> Level {
        match operator {
            Tok::ColonEqual => Level::Assign,
            Tok::Or | Tok::BarBar => Level::Or,
            Tok::Amp | Tok::AmpAmp => Level::And,
            Tok::Concat => Level::Concat,
            Tok::ColonColon => Level::Cons,
            Tok::Sum | Tok::Plus | Tok::PlusDot | Tok::PlusEqual | Tok::Minus | Tok::MinusDot => {
                Level::Sum
            }
            Tok::Product | Tok::Star | Tok::Percent => Level::Product,
            Tok::Power => Level::Power,
            Tok::HashOp => Level::Hash,
            _ => Level::Comparison,
        }
    }

    /// Whether an operator of this level takes an operand before a `next` one on its right does.
    fn binds_before(self, next: Level) -> bool {
        let leftward: bool =
            matches!(self, Level::Comparison | Level::Sum | Level::Product | Level::Hash);
        self > next || self == next && leftward
    }
}

/// An operator that has its left operand and waits for its right one.
struct Pending {
    left: Expr,
    operator: usize,
    level: Level,
}

impl Converter<'_> {
    /// Groups a run of infix operators afresh, since tree-sitter does not see that an attribute
    /// closes the tight operators before it: `1 + 2 [@a] * 3` is `(1 + 2) * 3`.
    pub(super) fn infix(&mut self, node: Node) -> Read<ExprKind> {
        let mut run: Vec<Node> = Vec::new();
        let mut unvisited: Vec<Children> = vec![node.children()];
        while let Some(children) = unvisited.last_mut() {
            match children.next() {
                Some(child) if child.kind == Kind::Infix => unvisited.push(child.children()),
                Some(child) => run.push(child),
                None => drop(unvisited.pop()),
            }
        }
        let [first, rest @ ..] = run.as_slice() else { return Err(self.unexpected(node.first)) };
        let links: &[[Node; 2]] = rest.as_chunks().0;
        // A chain of `::` is one level; any other operator, or an attribute, may add one.
        let levels: usize = (run.windows(2).step_by(2))
            .filter(|pair| {
                pair[1].kind != Kind::Token(Tok::ColonColon) || pair[1].first > pair[0].last + 1
            })
            .count();
        self.nested(node, levels.saturating_sub(1), |this| {
            let mut pending: Vec<Pending> = Vec::new();
            let mut operand: Expr = this.expr(*first)?;
            let mut operand_end: usize = first.last;
            for [operator, right] in links {
                let level: Level = Level::of(this.tokens[operator.first].kind);
                if operator.first > operand_end + 1 {
                    operand = this.reduce(&mut pending, operand, Some(Level::Attribute));
                }
                let left: Expr = this.reduce(&mut pending, operand, Some(level));
                pending.push(Pending { left, operator: operator.first, level });
                (operand, operand_end) = (this.expr(*right)?, right.last);
            }
            Ok(this.reduce(&mut pending, operand, None).kind)
        })
    }

    /// Gives `right` to each pending operator that binds before the `next` one.
    fn reduce(&self, pending: &mut Vec<Pending>, mut right: Expr, next: Option<Level>) -> Expr {
        let binds = |last: &mut Pending| next.is_none_or(|next| last.level.binds_before(next));
        while let Some(Pending { left, operator, level }) = pending.pop_if(binds) {
            let mut span: Span = Span { end: right.span.end, ..left.span };
            let kind: ExprKind = if level == Level::Cons {
                let mut items: Vec<Expr> = vec![left];
                while let Some(earlier) = pending.pop_if(|last| last.level == Level::Cons) {
                    span.start = earlier.left.span.start;
                    items.push(earlier.left);
                }
                items.reverse();
                ExprKind::List { items, tail: Some(Box::new(right)) }
            } else {
                apply(unqualified(self.token_name(operator)), [left, right])
            };
            right = Expr { kind, span };
        }
        right
    }

    pub(super) fn prefix(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let mut operator: Name =
            self.token_name(self.expect_node(&mut children, Kind::Operator)?.first);
        let operand: Expr = self.expr(self.next(&mut children)?)?;
        if node.kind == Kind::Sign {
            if let ExprKind::Constant(constant) = &operand.kind
                && let Some(negated) = literal::negate(constant)
                && (matches!(constant, Constant::Float(_)) || !operator.text.ends_with('.'))
            {
                let negative: bool = operator.text.starts_with('-');
                return Ok(if negative { ExprKind::Constant(negated) } else { operand.kind });
            }
            operator.text.insert(0, '~');
        }
        Ok(apply(unqualified(operator), [operand]))
    }

    /// `a.(i)`, `s.[i]`, `a.%{i}` and the like; with a `value`, their assignments.
    pub(super) fn index(&mut self, node: Node, value: Option<Node>) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let target: Expr = self.expr(self.next(&mut children)?)?;
        let dot: Node = self.next(&mut children)?;
        let opener: usize = self.next(&mut children)?.first;
        let index: Node = self.next(&mut children)?;
        let name = |this: &Self, text: String| Name { text, span: this.between(dot.first, opener) };
        let (function, index): (Path, Expr) = if dot.kind == Kind::IndexOperator {
            let mut indices: Vec<Expr> = match index.kind {
                Kind::Sequence => self.each(index, Self::expr)?,
                _ => vec![self.expr(index)?],
            };
            let text: String = [
                self.token_text(dot.last),
                self.token_text(opener),
                if indices.len() > 1 { ";.." } else { "" },
                self.token_text(node.last),
                if value.is_some() { "<-" } else { "" },
            ]
            .concat();
            let modules: Vec<Name> = self.qualifiers(dot.first + 1, dot.last).0;
            let index: Expr = match indices.len() {
                1 => indices.remove(0),
                _ => Expr { kind: ExprKind::Array(indices), span: self.span(index) },
            };
            (Path { modules, name: name(self, text) }, index)
        } else {
            let module: &str = match self.kind(opener) {
                Some(Tok::OpenParen) => "Array",
                Some(Tok::OpenBracket) => "String",
                _ => return Ok(ExprKind::Unsupported(self.unsupported_as("a bigarray", node))),
            };
            let function: &str = if value.is_some() { "set" } else { "get" };
            let modules: Vec<Name> = vec![name(self, module.to_owned())];
            (Path { modules, name: name(self, function.to_owned()) }, self.expr(index)?)
        };
        let value: Option<Expr> = value.map(|value| self.expr(value)).transpose()?;
        Ok(apply(function, [target, index].into_iter().chain(value)))
    }
}

fn apply(function: Path, args: impl IntoIterator<Item = Expr>) -> ExprKind {
    let function: Expr = Expr { span: function.span(), kind: ExprKind::Var(function) };
    ExprKind::Apply(Box::new(function), args.into_iter().map(|arg| (Label::None, arg)).collect())
}
