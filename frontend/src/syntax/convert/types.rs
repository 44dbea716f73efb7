//! Type expressions.

use super::{Converter, Read};
use crate::syntax::ast::{Label, Name, RowBound, RowField, Type, TypeKind};
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

impl Converter<'_> {
    pub(super) fn ty(&mut self, outer: Node) -> Read<Type> {
        let node: Node = self.bare(outer)?;
        let kind: TypeKind = self.nested(node, 1, |this| match this.unsupported(node) {
            Some(what) => Ok(TypeKind::Unsupported(what)),
            None => this.type_kind(node),
        })?;
        Ok(Type { kind, span: self.span(outer) })
    }

    /// The type after `token`, if that comes next.
    pub(super) fn type_after(&mut self, children: &mut Children, token: Tok) -> Read<Option<Type>> {
        if children.eat(token) { self.ty(self.next(children)?).map(Some) } else { Ok(None) }
    }

    /// A type that may start with `'a 'b.`.
    pub(super) fn poly_type(&mut self, node: Node) -> Read<Type> {
        if node.kind != Kind::PolymorphicType {
            return self.ty(node);
        }
        let mut children: Children = node.children();
        let mut variables: Vec<Name> = Vec::new();
        while children.peek() == Some(Kind::TypeVariable) {
            variables.push(self.type_variable(&mut children)?);
        }
        self.expect(&mut children, Tok::Dot)?;
        let body: Type = self.ty(self.next(&mut children)?)?;
        Ok(Type { kind: TypeKind::Poly(variables, Box::new(body)), span: self.span(node) })
    }

    fn type_variable(&self, children: &mut Children) -> Read<Name> {
        let node: Node = self.expect_node(children, Kind::TypeVariable)?;
        if node.first == node.last {
            Err(self.unexpected(node.first))
        } else {
            Ok(self.quoted_name(node))
        }
    }

    fn type_kind(&mut self, node: Node) -> Read<TypeKind> {
        let mut children: Children = node.children();
        Ok(match node.kind {
            Kind::Any => TypeKind::Any,
            Kind::TypeVariable if node.first == node.last => TypeKind::Any,
            Kind::TypeVariable => TypeKind::Var(self.quoted_name(node).text),
            Kind::TypePath => TypeKind::Named(self.type_path(node)?, Vec::new()),
            Kind::Tuple => TypeKind::Tuple(self.components(node, Self::ty)?),
            Kind::VariantType => self.variant_type(node)?,
            Kind::ConstructedType => {
                let mut parts: Vec<Node> =
                    children.filter(|child| !matches!(child.kind, Kind::Token(_))).collect();
                let path: Node = parts.pop().ok_or_else(|| self.unexpected(node.first))?;
                let args: Read<Vec<Type>> = parts.into_iter().map(|arg| self.ty(arg)).collect();
                TypeKind::Named(self.type_path(path)?, args?)
            }
            Kind::FunctionType => {
                let (label, from): (Label, Type) = self.domain(self.next(&mut children)?)?;
                self.expect(&mut children, Tok::Arrow)?;
                TypeKind::Arrow(
                    label,
                    Box::new(from),
                    Box::new(self.ty(self.next(&mut children)?)?),
                )
            }
            Kind::Alias => {
                let ty: Type = self.ty(self.next(&mut children)?)?;
                self.expect(&mut children, Tok::As)?;
                TypeKind::Alias(Box::new(ty), self.type_variable(&mut children)?)
            }
            _ => return Err(self.unexpected(node.first)),
        })
    }

    fn domain(&mut self, node: Node) -> Read<(Label, Type)> {
        if node.kind != Kind::LabelledType {
            return Ok((Label::None, self.ty(node)?));
        }
        let mut children: Children = node.children();
        let label: fn(String) -> Label = self.label_sign(&mut children).unwrap_or(Label::Labelled);
        let name: Name = self.name(&mut children)?;
        self.next(&mut children)?;
        Ok((label(name.text), self.ty(self.next(&mut children)?)?))
    }

    fn variant_type(&mut self, node: Node) -> Read<TypeKind> {
        let mut fields: Vec<RowField> = Vec::new();
        let mut present: Vec<Name> = Vec::new();
        for child in node.children() {
            match child.kind {
                Kind::Token(_) => {}
                Kind::Tag => present.push(self.quoted_name(child)),
                Kind::TagSpecification => fields.push(self.tag_specification(child)?),
                _ => fields.push(RowField::Inherit(self.ty(child)?)),
            }
        }
        let bound: RowBound = match self.kind(node.first) {
            Some(Tok::OpenAtLeast) => RowBound::AtLeast,
            Some(Tok::OpenAtMost) => RowBound::AtMost { present },
            _ => RowBound::Exact,
        };
        Ok(TypeKind::Variant(fields, bound))
    }

    fn tag_specification(&mut self, node: Node) -> Read<RowField> {
        let mut children: Children = node.children();
        let name: Name = self.quoted_name(self.expect_node(&mut children, Kind::Tag)?);
        let constant: bool = !children.eat(Tok::Of) || children.eat(Tok::Amp);
        Ok(RowField::Tag { name, constant, args: self.rest(children, Self::ty)? })
    }
}
