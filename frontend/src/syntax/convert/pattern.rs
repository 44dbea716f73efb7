//! Patterns.

use camlaw_ir::Span;

use super::attribute::PURE;
use super::binding::{constrained, is_simple_pattern, name_pattern};
use super::{Converter, Read};
use crate::syntax::ast::{Constant, Path, Pattern, PatternKind, Type};
use crate::syntax::error::SyntaxError;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

impl Converter<'_> {
    pub(super) fn pattern(&mut self, outer: Node) -> Read<Pattern> {
        let node: Node = self.bare(outer)?;
        let span: Span = self.span(outer);
        let pure: bool = self.in_goal_parameters && self.is_marked_pure(node, outer)?;
        let kind: PatternKind = self.nested(node, 1, |this| match this.unsupported(node) {
            Some(what) => Ok(PatternKind::Unsupported(what)),
            None => this.pattern_kind(node),
        })?;
        let pattern: Pattern = Pattern { kind, span };
        Ok(if pure {
            Pattern { kind: PatternKind::Pure(Box::new(pattern)), span }
        } else {
            pattern
        })
    }

    /// An attribute binds tighter than `,` and `|`: just after those it marks their last part.
    fn is_marked_pure(&mut self, node: Node, outer: Node) -> Read<bool> {
        let from: usize =
            node.last + usize::from(matches!(node.kind, Kind::Tuple | Kind::OrPattern));
        let attributes: Vec<usize> =
            (from..=outer.last).flat_map(|at| self.attributes_after(at)).collect();
        self.flag(&attributes, &PURE)
    }

    fn next_pattern(&mut self, children: &mut Children) -> Read<Box<Pattern>> {
        self.pattern(self.next(children)?).map(Box::new)
    }

    fn pattern_kind(&mut self, node: Node) -> Read<PatternKind> {
        let mut children: Children = node.children();
        Ok(match node.kind {
            Kind::Any => PatternKind::Any,
            Kind::Name => self.node_name(node).map_or(PatternKind::Any, PatternKind::Var),
            Kind::Constant => PatternKind::Constant(self.constant(node)?),
            Kind::ConstructorPath | Kind::BuiltIn => PatternKind::Construct(self.path(node), None),
            Kind::Tag => PatternKind::Tag(self.quoted_name(node), None),
            Kind::Tuple => PatternKind::Tuple(self.components(node, Self::pattern)?),
            Kind::OrPattern => PatternKind::Or(self.each(node, Self::pattern)?),
            Kind::Array => PatternKind::Array(self.each(node, Self::pattern)?),
            Kind::List => PatternKind::List { items: self.each(node, Self::pattern)?, tail: None },
            Kind::ConsPattern => self.cons_pattern(node)?,
            Kind::Record => self.record_pattern(node)?,
            Kind::ConstructorPattern => {
                let head: Node = self.next(&mut children)?;
                if children.peek() == Some(Kind::AbstractType) {
                    return Ok(PatternKind::Unsupported(self.unsupported_as("a GADT", node)));
                }
                let argument: Option<Box<Pattern>> = Some(self.next_pattern(&mut children)?);
                match head.kind {
                    Kind::Tag => PatternKind::Tag(self.quoted_name(head), argument),
                    _ => PatternKind::Construct(self.path(head), argument),
                }
            }
            Kind::Alias => {
                let pattern: Box<Pattern> = self.next_pattern(&mut children)?;
                self.expect(&mut children, Tok::As)?;
                PatternKind::Alias(pattern, self.name(&mut children)?)
            }
            Kind::Typed => {
                self.expect(&mut children, Tok::OpenParen)?;
                let pattern: Pattern = self.pattern(self.next(&mut children)?)?;
                constrained(pattern, self.type_after(&mut children, Tok::Colon)?).kind
            }
            Kind::RangePattern => {
                let ends: Vec<Constant> = self.each(node, |this, end| this.constant(end))?;
                let [Constant::Char(from), Constant::Char(to)] = *ends else {
                    return Err(SyntaxError::RangeOfNonCharacters.at(self.span(node)));
                };
                PatternKind::Range(from.min(to), from.max(to))
            }
            Kind::TagsPattern => {
                self.expect(&mut children, Tok::Hash)?;
                PatternKind::Tags(self.type_path(self.expect_node(&mut children, Kind::TypePath)?)?)
            }
            Kind::Lazy => {
                self.expect(&mut children, Tok::Lazy)?;
                match self.next(&mut children)? {
                    inner if is_simple_pattern(inner) => {
                        PatternKind::Lazy(Box::new(self.pattern(inner)?))
                    }
                    inner => return Err(self.unexpected(inner.first + 1)),
                }
            }
            Kind::ExceptionPattern => {
                self.expect(&mut children, Tok::Exception)?;
                PatternKind::Exception(self.next_pattern(&mut children)?)
            }
            Kind::LocalOpen => {
                let (module, inner): (Path, Node) = self.opened(node)?;
                PatternKind::Open(module, Box::new(self.pattern(inner)?))
            }
            _ => return Err(self.unexpected(node.first)),
        })
    }

    fn cons_pattern(&mut self, mut node: Node) -> Read<PatternKind> {
        let mut items: Vec<Pattern> = Vec::new();
        while node.kind == Kind::ConsPattern {
            let mut children: Children = node.children();
            let head: Node = self.next(&mut children)?;
            // In `a :: b [@x] :: c` the attribute closes `a :: b`, which tree-sitter does not see.
            if !items.is_empty() && children.token() > head.last + 1 {
                return Err(SyntaxError::MisplacedAttribute.at(self.bracket_span(head.last + 1)));
            }
            items.push(self.pattern(head)?);
            self.expect(&mut children, Tok::ColonColon)?;
            node = self.next(&mut children)?;
        }
        Ok(PatternKind::List { items, tail: Some(Box::new(self.pattern(node)?)) })
    }

    fn record_pattern(&mut self, node: Node) -> Read<PatternKind> {
        let mut fields: Vec<(Path, Pattern)> = Vec::new();
        for field in node.children().filter(|child| child.kind == Kind::Field) {
            let mut parts: Children = field.children();
            let path: Path = self.path(self.expect_node(&mut parts, Kind::FieldPath)?);
            let ty: Option<Type> = self.type_after(&mut parts, Tok::Colon)?;
            let pattern: Pattern = match parts.eat(Tok::Equal) {
                true => self.pattern(self.next(&mut parts)?)?,
                false => name_pattern(path.name.clone()),
            };
            fields.push((path, constrained(pattern, ty)));
        }
        let open: bool = node.children().any(|child| child.kind == Kind::Token(Tok::Underscore));
        Ok(PatternKind::Record { fields, open })
    }
}
