//! Names, paths and constants, read from their tokens.

use std::borrow::Cow;

use super::{Converter, Read};
use crate::syntax::ast::{Constant, Label, ModulePath, Name, Path, TypePath};
use crate::syntax::error::SyntaxError;
use crate::syntax::literal;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

impl Converter<'_> {
    pub(super) fn token_name(&self, token: usize) -> Name {
        Name { text: self.token_text(token).to_owned(), span: self.token_span(token) }
    }

    /// One token, or an operator in parentheses.
    fn name_between(&self, first: usize, last: usize) -> Name {
        if first == last {
            return self.token_name(first);
        }
        let text: String = (first + 1..last).map(|token| self.token_text(token)).collect();
        Name { text, span: self.between(first, last) }
    }

    pub(super) fn name(&self, children: &mut Children) -> Read<Name> {
        let node: Node = self.expect_node(children, Kind::Name)?;
        self.node_name(node)
    }

    pub(super) fn node_name(&self, node: Node) -> Read<Name> {
        match self.kind(node.last) {
            Some(Tok::Underscore) => Err(self.unexpected(node.last)),
            _ => Ok(self.name_between(node.first, node.last)),
        }
    }

    /// `None` for `_`.
    pub(super) fn module_name(&self, children: &mut Children) -> Read<Option<Name>> {
        Ok(self.node_name(self.expect_node(children, Kind::Name)?).ok())
    }

    /// A tag without its backquote, or a type variable without its quote.
    pub(super) fn quoted_name(&self, node: Node) -> Name {
        Name { text: self.token_text(node.last).to_owned(), span: self.span(node) }
    }

    pub(super) fn path(&self, node: Node) -> Path {
        if node.kind == Kind::BuiltIn {
            let text: &str = match self.kind(node.first) {
                Some(Tok::OpenParen | Tok::Begin) => "()",
                Some(Tok::OpenBracket) => "[]",
                _ => self.token_text(node.first),
            };
            return unqualified(Name { text: text.to_owned(), span: self.span(node) });
        }
        let (modules, at): (Vec<Name>, usize) = self.qualifiers(node.first, node.last);
        Path { modules, name: self.name_between(at, node.last) }
    }

    /// The modules of `A.B.rest`, and where `rest` starts.
    pub(super) fn qualifiers(&self, mut at: usize, last: usize) -> (Vec<Name>, usize) {
        let mut modules: Vec<Name> = Vec::new();
        while at < last && self.kind(at) == Some(Tok::Upper) {
            modules.push(self.token_name(at));
            at += 1 + usize::from(self.kind(at + 1) == Some(Tok::Dot));
        }
        (modules, at)
    }

    /// A path that may not apply a functor.
    pub(super) fn plain_path(&self, node: Node) -> Read<Path> {
        match (node.first..node.last).find(|at| self.kind(*at) == Some(Tok::OpenParen)) {
            Some(parenthesis) => Err(self.unexpected(parenthesis)),
            None => Ok(self.path(node)),
        }
    }

    pub(super) fn module_path(&mut self, node: Node) -> Read<ModulePath> {
        if node.kind != Kind::ExtendedModulePath {
            return Err(self.unexpected(node.first));
        }
        self.nested(node, 1, |this| {
            let mut children: Children = node.children();
            let Some(head) = children.eat_node(Kind::ExtendedModulePath) else {
                return Ok(ModulePath::Name(this.name(&mut children)?));
            };
            let head: Box<ModulePath> = Box::new(this.module_path(head)?);
            if children.eat(Tok::Dot) {
                return Ok(ModulePath::Dot(head, this.name(&mut children)?));
            }
            this.expect(&mut children, Tok::OpenParen)?;
            Ok(ModulePath::Apply(head, Box::new(this.module_path(this.next(&mut children)?)?)))
        })
    }

    pub(super) fn type_path(&mut self, node: Node) -> Read<TypePath> {
        let module: Option<Node> = node.children().eat_node(Kind::ExtendedModulePath);
        let module: Option<ModulePath> = module.map(|node| self.module_path(node)).transpose()?;
        Ok(TypePath { module, name: self.token_name(node.last) })
    }

    /// Reads `~` or `?`, and gives what makes a label of a name.
    pub(super) fn label_sign(&self, children: &mut Children) -> Option<fn(String) -> Label> {
        if children.eat(Tok::Tilde) {
            Some(Label::Labelled)
        } else if children.eat(Tok::Question) {
            Some(Label::Optional)
        } else {
            None
        }
    }

    pub(super) fn constant(&self, node: Node) -> Read<Constant> {
        let text: &str = self.token_text(node.last);
        let between = |margin: usize| self.bytes(&text[margin..text.len() - margin]);
        let constant: Result<Constant, SyntaxError> = match self.kind(node.last) {
            Some(Tok::Int) => literal::integer(text),
            Some(Tok::Float) => literal::float(text),
            // A line end between quotes may start with carriage returns.
            Some(Tok::Char) => literal::unescape(&between(1))
                .map(|bytes| Constant::Char(bytes.last().copied().unwrap_or_default())),
            Some(Tok::String) => literal::unescape(&between(1)).map(Constant::String),
            Some(Tok::QuotedString) => {
                let margin: usize = text.find('|').map_or(0, |bar| bar + 1);
                Ok(Constant::String(between(margin).into_owned()))
            }
            _ => return Err(self.unexpected(node.last)),
        };
        let constant: Constant = constant.map_err(|error| error.at(self.span(node)))?;
        if node.first == node.last {
            return Ok(constant);
        }
        let negated: Constant =
            literal::negate(&constant).ok_or_else(|| self.unexpected(node.last))?;
        Ok(if self.kind(node.first) == Some(Tok::Minus) { negated } else { constant })
    }

    /// The bytes that OCaml reads for a piece of the text.
    fn bytes<'a>(&self, piece: &'a str) -> Cow<'a, [u8]> {
        if self.latin1 {
            piece.chars().map(|character| character as u8).collect()
        } else {
            Cow::Borrowed(piece.as_bytes())
        }
    }
}

pub(super) fn unqualified(name: Name) -> Path {
    Path { modules: Vec::new(), name }
}
