//! Expressions.

use camlaw_ir::{Span, Unsupported};

use super::attribute::INVARIANT;
use super::name::unqualified;
use super::{Converter, Read};
use crate::syntax::ast::{
    Case, Expr, ExprKind, For, Label, Module, ModuleKind, Name, Param, Path, Step, StepKind, Type,
    While,
};
use crate::syntax::error::SyntaxError;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

/// What `: t`, `:> u` or `: t :> u` says of an expression.
pub(super) struct Ascription {
    pub from: Option<Type>,
    pub to: Option<Type>,
}

impl Ascription {
    pub fn on(self, expr: Expr) -> Expr {
        let span: Span = expr.span;
        let kind: ExprKind = match (self.from.map(Box::new), self.to.map(Box::new)) {
            (None, None) => return expr,
            (Some(ty), None) => ExprKind::Constraint(Box::new(expr), ty),
            (from, Some(to)) => ExprKind::Coerce { expr: Box::new(expr), from, to },
        };
        Expr { kind, span }
    }
}

impl Converter<'_> {
    pub(super) fn expr(&mut self, outer: Node) -> Read<Expr> {
        let node: Node = self.bare(outer)?;
        let kind: ExprKind = self.nested(node, 1, |this| match this.unsupported(node) {
            Some(what) => Ok(ExprKind::Unsupported(what)),
            None => this.expr_kind(node, outer),
        })?;
        Ok(Expr { kind, span: self.span(outer) })
    }

    fn next_expr(&mut self, children: &mut Children) -> Read<Box<Expr>> {
        self.expr(self.next(children)?).map(Box::new)
    }

    fn expr_kind(&mut self, node: Node, outer: Node) -> Read<ExprKind> {
        match node.kind {
            Kind::ValuePath => Ok(ExprKind::Var(self.path(node))),
            Kind::Constant => self.constant(node).map(ExprKind::Constant),
            Kind::ConstructorPath | Kind::BuiltIn => Ok(ExprKind::Construct(self.path(node), None)),
            Kind::Tag => Ok(ExprKind::Tag(self.quoted_name(node), None)),
            Kind::Infix => self.infix(node),
            Kind::Prefix | Kind::Sign => self.prefix(node),
            Kind::IndexGet => self.index(node, None),
            Kind::FieldGet => self.field(node, None),
            Kind::Application => self.application(node),
            Kind::Sequence | Kind::Let => self.block(node),
            Kind::Tuple => self.components(node, Self::expr).map(ExprKind::Tuple),
            Kind::Array => self.each(node, Self::expr).map(ExprKind::Array),
            Kind::List => Ok(ExprKind::List { items: self.each(node, Self::expr)?, tail: None }),
            Kind::Record => self.record(node),
            Kind::Set => self.assignment(node),
            Kind::LocalOpen => self.local_open(node),
            Kind::While | Kind::For => self.repetition(node, outer),
            _ => self.keyword_expr(node),
        }
    }

    /// The expressions that start with a token of their own.
    fn keyword_expr(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        children.next();
        let kind: ExprKind = match node.kind {
            Kind::Assert => ExprKind::Assert(self.next_expr(&mut children)?),
            Kind::Lazy => ExprKind::Lazy(self.next_expr(&mut children)?),
            Kind::Function => return self.rest(children, Self::case).map(ExprKind::Function),
            Kind::Match | Kind::Try => {
                let subject: Box<Expr> = self.next_expr(&mut children)?;
                self.expect(&mut children, Tok::With)?;
                let build: fn(Box<Expr>, Vec<Case>) -> ExprKind =
                    if node.kind == Kind::Match { ExprKind::Match } else { ExprKind::Try };
                return Ok(build(subject, self.rest(children, Self::case)?));
            }
            Kind::If => {
                let condition: Box<Expr> = self.next_expr(&mut children)?;
                let then: Expr = self.clause(self.next(&mut children)?)?;
                let otherwise: Option<Expr> =
                    children.next().map(|node| self.clause(node)).transpose()?;
                ExprKind::If(condition, Box::new(then), otherwise.map(Box::new))
            }
            Kind::Fun => {
                let params: Vec<Param> = self.params(&mut children)?;
                let result: Ascription = self.ascription(&mut children)?;
                self.expect(&mut children, Tok::Arrow)?;
                ExprKind::Fun(params, Box::new(result.on(self.expr(self.next(&mut children)?)?)))
            }
            Kind::Typed => {
                let expr: Expr = self.expr(self.next(&mut children)?)?;
                let ascription: Ascription = self.ascription(&mut children)?;
                self.expect(&mut children, Tok::CloseParen)?;
                ascription.on(expr).kind
            }
            _ => return Err(self.unexpected(node.first)),
        };
        self.finish(children)?;
        Ok(kind)
    }

    pub(super) fn ascription(&mut self, children: &mut Children) -> Read<Ascription> {
        let from: Option<Type> = self.type_after(children, Tok::Colon)?;
        Ok(Ascription { from, to: self.type_after(children, Tok::ColonGreater)? })
    }

    /// The expression after `then`, `else`, `when` or `do`.
    fn clause(&mut self, node: Node) -> Read<Expr> {
        let mut children: Children = node.children();
        children.next();
        self.expr(self.next(&mut children)?)
    }

    fn case(&mut self, node: Node) -> Read<Case> {
        let mut children: Children = node.children();
        let pattern: Node = self.next(&mut children)?;
        let guard: Option<Node> = children.eat_node(Kind::Clause);
        self.expect(&mut children, Tok::Arrow)?;
        let body: Node = self.next(&mut children)?;
        Ok(Case {
            pattern: self.pattern(pattern)?,
            guard: guard.map(|guard| self.clause(guard)).transpose()?,
            body: match body.kind {
                Kind::Refutation if guard.is_none() => {
                    Expr { kind: ExprKind::Unreachable, span: self.span(body) }
                }
                _ => self.expr(body)?,
            },
        })
    }

    fn application(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let function: Node = self.next(&mut children)?;
        if !matches!(function.kind, Kind::ConstructorPath | Kind::BuiltIn | Kind::Tag) {
            let function: Box<Expr> = Box::new(self.expr(function)?);
            return Ok(ExprKind::Apply(function, self.rest(children, Self::argument)?));
        }
        let argument: Node = self.next(&mut children)?;
        if argument.kind == Kind::LabelledArgument || children.peek().is_some() {
            return Err(SyntaxError::ConstructorArguments.at(self.span(node)));
        }
        let argument: Option<Box<Expr>> = Some(Box::new(self.expr(argument)?));
        Ok(match function.kind {
            Kind::Tag => ExprKind::Tag(self.quoted_name(function), argument),
            _ => ExprKind::Construct(self.path(function), argument),
        })
    }

    fn argument(&mut self, node: Node) -> Read<(Label, Expr)> {
        let mut children: Children = node.children();
        let (Kind::LabelledArgument, Some(label)) = (node.kind, self.label_sign(&mut children))
        else {
            return Ok((Label::None, self.expr(node)?));
        };
        children.eat(Tok::OpenParen);
        let name: Name = self.name(&mut children)?;
        let label: Label = label(name.text.clone());
        if children.eat(Tok::LabelColon) {
            return Ok((label, self.expr(self.next(&mut children)?)?));
        }
        Ok((label, self.ascription(&mut children)?.on(variable(name))))
    }

    fn record(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        self.expect(&mut children, Tok::OpenBrace)?;
        let base: Option<Box<Expr>> = match children.peek() {
            Some(Kind::Field) => None,
            _ => Some(self.next_expr(&mut children)?),
        };
        let mut fields: Vec<(Path, Expr)> = Vec::new();
        for field in children.filter(|child| child.kind == Kind::Field) {
            let mut parts: Children = field.children();
            let path: Path = self.path(self.expect_node(&mut parts, Kind::FieldPath)?);
            let ascription: Ascription = self.ascription(&mut parts)?;
            let value: Expr = match parts.eat(Tok::Equal) {
                true => self.expr(self.next(&mut parts)?)?,
                false => variable(path.name.clone()),
            };
            fields.push((path, ascription.on(value)));
        }
        Ok(ExprKind::Record { base, fields })
    }

    fn field(&mut self, node: Node, value: Option<Node>) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let record: Box<Expr> = self.next_expr(&mut children)?;
        self.expect(&mut children, Tok::Dot)?;
        let field: Path = self.path(self.expect_node(&mut children, Kind::FieldPath)?);
        Ok(match value {
            None => ExprKind::Field(record, field),
            Some(value) => ExprKind::SetField(record, field, Box::new(self.expr(value)?)),
        })
    }

    fn assignment(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let target: Node = self.next(&mut children)?;
        self.expect(&mut children, Tok::LeftArrow)?;
        let value: Option<Node> = Some(self.next(&mut children)?);
        match target.kind {
            Kind::FieldGet => self.field(target, value),
            Kind::IndexGet => self.index(target, value),
            // Objects are not read, so this is outside one.
            _ => Err(SyntaxError::AssignedVariable.at(self.between(target.first, target.last + 1))),
        }
    }

    /// The module and the bracketed part of `M.(...)`, in an expression or a pattern.
    pub(super) fn opened<'t>(&self, node: Node<'t>) -> Read<(Path, Node<'t>)> {
        let mut children: Children = node.children();
        let module: Path = self.path(self.expect_node(&mut children, Kind::ModulePath)?);
        self.expect(&mut children, Tok::Dot)?;
        let inner: Node = self.next(&mut children)?;
        match self.kind(inner.first) {
            Some(Tok::Begin | Tok::True | Tok::False) => Err(self.unexpected(inner.first)),
            _ => Ok((module, inner)),
        }
    }

    fn local_open(&mut self, node: Node) -> Read<ExprKind> {
        let (path, body): (Path, Node) = self.opened(node)?;
        let span: Span = path.span();
        let module: Module = Module { kind: ModuleKind::Path(path), span };
        let step: Step = Step { kind: StepKind::Open(Box::new(module)), span };
        Ok(ExprKind::Block(vec![step], Box::new(self.expr(body)?)))
    }

    /// A `while` or `for` loop; `outer` is the same with its parentheses.
    fn repetition(&mut self, node: Node, outer: Node) -> Read<ExprKind> {
        let ends = std::iter::once(node.first).chain(node.last..=outer.last);
        let attributes: Vec<usize> = ends.flat_map(|token| self.attributes_after(token)).collect();
        let invariants: Vec<Expr> =
            self.arguments(&attributes, &INVARIANT)?.into_iter().map(|(_, fact)| fact).collect();
        let mut children: Children = node.children();
        if children.eat(Tok::While) {
            let condition: Expr = self.expr(self.next(&mut children)?)?;
            let body: Expr = self.clause(self.next(&mut children)?)?;
            return Ok(ExprKind::While(Box::new(While { condition, body, invariants })));
        }
        self.expect(&mut children, Tok::For)?;
        let index: Node = self.bare(self.next(&mut children)?)?;
        let index: Option<Name> = match index.kind {
            Kind::Any => None,
            Kind::Name => self.node_name(index).ok(),
            _ => return Err(self.unexpected(index.first)),
        };
        self.expect(&mut children, Tok::Equal)?;
        let from: Expr = self.expr(self.next(&mut children)?)?;
        let downward: bool = self.next(&mut children)?.kind == Kind::Token(Tok::Downto);
        let to: Expr = self.expr(self.next(&mut children)?)?;
        let body: Expr = self.clause(self.next(&mut children)?)?;
        Ok(ExprKind::For(Box::new(For { index, from, to, downward, body, invariants })))
    }

    fn block(&mut self, node: Node) -> Read<ExprKind> {
        let (mut steps, last): (Vec<Step>, Node) = self.steps(node)?;
        steps.shrink_to_fit();
        let last: Expr = match last.kind {
            Kind::Let | Kind::Sequence => {
                Expr { kind: self.special_block(last)?, span: self.span(last) }
            }
            _ => self.expr(last)?,
        };
        Ok(if steps.is_empty() { last.kind } else { ExprKind::Block(steps, Box::new(last)) })
    }

    /// Reads a chain of `e;` and `let ... in` with no recursion, and gives the node that ends it.
    pub(super) fn steps<'t>(&mut self, mut node: Node<'t>) -> Read<(Vec<Step>, Node<'t>)> {
        let mut steps: Vec<Step> = Vec::new();
        loop {
            let mut children: Children = node.children();
            match node.kind {
                Kind::Sequence
                    if !node.children().any(|child| child.kind == Kind::ExtensionName) =>
                {
                    node = self.next(&mut children)?;
                    for next in children.filter(|child| child.kind != Kind::Token(Tok::Semi)) {
                        steps.push(Step {
                            kind: StepKind::Do(self.expr(node)?),
                            span: self.span(node),
                        });
                        node = next;
                    }
                }
                Kind::Let if !self.is_extended(node) => {
                    children.eat(Tok::Let);
                    let item: Node = self.next(&mut children)?;
                    if self.is_extended(item) || self.kind(item.first) == Some(Tok::LetOp) {
                        return Ok((steps, node));
                    }
                    let span: Span = self.between(node.first, item.last);
                    steps.push(Step { kind: self.local_item(item)?, span });
                    self.expect(&mut children, Tok::In)?;
                    node = self.next(&mut children)?;
                }
                _ => return Ok((steps, node)),
            }
        }
    }

    /// A `let` or a sequence that is no chain of steps: it has a binding operator or an extension.
    fn special_block(&mut self, node: Node) -> Read<ExprKind> {
        if node.kind == Kind::Let && self.kind(node.first) == Some(Tok::LetOp) {
            return self.operator_let(node);
        }
        let what: Unsupported = self.unsupported_as("an extension node", node);
        Ok(ExprKind::Unsupported(what))
    }
}

pub(super) fn variable(name: Name) -> Expr {
    Expr { span: name.span, kind: ExprKind::Var(unqualified(name)) }
}
