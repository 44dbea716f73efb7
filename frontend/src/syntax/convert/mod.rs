//! Builds the syntax tree from tree-sitter's. Each rule names every child that it accepts, so a
//! shape that OCaml does not have is refused.

mod attribute;
mod binding;
mod declaration;
mod expr;
mod goal;
mod module;
mod name;
mod operator;
mod pattern;
mod signature;
mod types;

use std::ops::Range;

use camlaw_ir::{FileId, Span, Unsupported, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_NESTING;
use super::error::SyntaxError;
use super::memo;
use super::outline::{Outline, Root};
use super::token::{Tok, Token};
use super::tree::{Children, Kind, Node, Tree};
use crate::diagnostic::Diagnostic;

type Read<T> = Result<T, Diagnostic>;

/// Levels that a user would not count: the definition around an expression, and its leaves.
const UNCOUNTED_LEVELS: usize = 8;

pub(super) struct Converter<'s> {
    file: FileId,
    text: &'s str,
    latin1: bool,
    tokens: &'s [Token],
    parsed_ahead: FxHashMap<Range<usize>, Tree>,
    depth: usize,
    /// The opening tokens of the attributes that have been acted on.
    used_attributes: FxHashSet<usize>,
    in_goal_parameters: bool,
}

impl<'s> Converter<'s> {
    pub fn new(file: FileId, text: &'s str, latin1: bool, tokens: &'s [Token]) -> Converter<'s> {
        Converter {
            file,
            text,
            latin1,
            tokens,
            parsed_ahead: FxHashMap::default(),
            depth: 0,
            used_attributes: FxHashSet::default(),
            in_goal_parameters: false,
        }
    }

    fn tree(&self, range: Range<usize>, root: Root) -> Read<Tree> {
        let outline: Outline = Outline::new(self.tokens, range.clone(), root)
            .map_err(|(at, error)| error.at(self.bracket_span(at)))?;
        memo::parse(&outline, self.tokens, root)
            .map_err(|at| self.unexpected(at.unwrap_or(range.end)))
    }

    /// Reads something that lies `levels` further down the tree.
    fn nested<T>(
        &mut self,
        node: Node,
        levels: usize,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        if self.depth + levels > MAX_NESTING + UNCOUNTED_LEVELS {
            return Err(SyntaxError::TooDeep.at(self.token_span(node.first)));
        }
        self.depth += levels;
        let result: Read<T> = deeper(|| read(self));
        self.depth -= levels;
        result
    }

    fn kind(&self, token: usize) -> Option<Tok> {
        self.tokens.get(token).map(|token| token.kind)
    }

    fn token_text(&self, token: usize) -> &'s str {
        let Token { start, end, .. } = self.tokens[token];
        &self.text[start as usize..end as usize]
    }

    fn between(&self, first: usize, last: usize) -> Span {
        Span { file: self.file, start: self.tokens[first].start, end: self.tokens[last].end }
    }

    fn span(&self, node: Node) -> Span {
        self.between(node.first, node.last)
    }

    fn token_span(&self, token: usize) -> Span {
        self.between(token, token)
    }

    fn bracket_span(&self, opener: usize) -> Span {
        self.between(opener, self.tokens[opener].partner as usize)
    }

    fn unexpected(&self, token: usize) -> Diagnostic {
        let Some(kind) = self.kind(token) else {
            return SyntaxError::UnexpectedEnd.at(self.token_span(self.tokens.len() - 1));
        };
        let text: &str = self.token_text(token);
        let glued: bool = matches!(kind, Tok::Comparison | Tok::Sum | Tok::Product | Tok::DotOp)
            && text.len() > 1
            && text.ends_with(['-', '!', '~', '?']);
        let shown: String = text.lines().next().unwrap_or_default().chars().take(40).collect();
        SyntaxError::Unexpected { token: shown, glued }.at(self.token_span(token))
    }

    fn next<'t>(&self, children: &mut Children<'t>) -> Read<Node<'t>> {
        children.next().ok_or_else(|| self.unexpected(children.token()))
    }

    fn expect_node<'t>(&self, children: &mut Children<'t>, kind: Kind) -> Read<Node<'t>> {
        children.eat_node(kind).ok_or_else(|| self.unexpected(children.token()))
    }

    fn expect(&self, children: &mut Children, token: Tok) -> Read<()> {
        self.expect_node(children, Kind::Token(token)).map(drop)
    }

    fn finish(&self, children: Children) -> Read<()> {
        match children.peek() {
            None => Ok(()),
            Some(_) => Err(self.unexpected(children.token())),
        }
    }

    /// The node between the two delimiters of `node`.
    fn inside<'t>(&self, node: Node<'t>) -> Read<Node<'t>> {
        let mut children: Children = node.children();
        children.next();
        let inner: Node = self.next(&mut children)?;
        self.next(&mut children)?;
        self.finish(children)?;
        Ok(inner)
    }

    /// `node` without the parentheses, or `begin` and `end`, around it.
    fn bare<'t>(&self, mut node: Node<'t>) -> Read<Node<'t>> {
        while node.kind == Kind::Parenthesized && !self.is_extended(node) {
            node = self.inside(node)?;
        }
        Ok(node)
    }

    /// Reads the children of `node` that are not punctuation.
    fn each<T>(&mut self, node: Node, read: impl Fn(&mut Self, Node) -> Read<T>) -> Read<Vec<T>> {
        self.rest(node.children(), read)
    }

    /// Reads the children that are left and are not punctuation. A large file has millions of such
    /// vectors, so none has spare room.
    fn rest<T>(
        &mut self,
        children: Children,
        read: impl Fn(&mut Self, Node) -> Read<T>,
    ) -> Read<Vec<T>> {
        let parts = children.filter(|child| !matches!(child.kind, Kind::Token(_)));
        let mut all: Vec<T> = Vec::with_capacity(parts.clone().count());
        for part in parts {
            all.push(read(self, part)?);
        }
        Ok(all)
    }

    /// The components of a tuple, which has neither labels nor a final `..`.
    fn components<T>(
        &mut self,
        node: Node,
        read: impl Fn(&mut Self, Node) -> Read<T>,
    ) -> Read<Vec<T>> {
        match self.kind(node.last) {
            Some(Tok::DotDot) => Err(self.unexpected(node.last)),
            _ => self.each(node, read),
        }
    }

    /// Whether one of the keywords that start `node` carries an extension, as in `let%name`.
    fn is_extended(&self, node: Node) -> bool {
        let mut keywords = node.children().map(|child| child.kind);
        keywords.find(|kind| !matches!(kind, Kind::Token(_))) == Some(Kind::ExtensionName)
    }

    /// What `node` is, if it is valid OCaml that camlaw does not model.
    fn unsupported(&self, node: Node) -> Option<Unsupported> {
        let construct: &str = match node.kind {
            Kind::Object => "an object",
            Kind::ClassDefinition => "a class",
            Kind::Package => "a first-class module",
            Kind::EffectPattern => "an effect handler",
            Kind::Directive => "a toplevel directive",
            Kind::Extension => "an extension node",
            _ if self.is_extended(node) => "an extension node",
            _ => return None,
        };
        Some(self.unsupported_as(construct, node))
    }

    fn unsupported_as(&self, construct: &str, node: Node) -> Unsupported {
        Unsupported { construct: construct.to_owned(), span: self.span(node) }
    }
}
