//! Declarations of types, exceptions and values, which structures and signatures share.

use super::attribute::PURE_VALUE;
use super::{Converter, Read};
use crate::syntax::ast::{
    Constant, ConstructorArgs, ConstructorDecl, ExtensionConstructor, FieldDecl, Name, Type,
    TypeDecl, TypeExtension, TypeParam, TypePath, TypeShape, ValueDecl, Variance,
};
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

pub(super) enum TypeItem {
    Declarations {
        recursive: bool,
        decls: Vec<TypeDecl>,
    },
    /// With the first `:=`.
    Substitutions(usize, Vec<TypeDecl>),
    Extension(TypeExtension),
}

impl Converter<'_> {
    pub(super) fn type_item(&mut self, node: Node) -> Read<TypeItem> {
        let mut children: Children = node.children();
        self.expect(&mut children, Tok::Type)?;
        let recursive: bool = !children.eat(Tok::Nonrec);
        let sign = |binding: Node, token: Tok| {
            binding
                .children()
                .find(|child| child.kind == Kind::Token(token))
                .map(|child| child.first)
        };
        let first: Node = self.expect_node(&mut children, Kind::TypeBinding)?;
        if sign(first, Tok::PlusEqual).is_some() {
            self.finish(children)?;
            return self.type_extension(first).map(TypeItem::Extension);
        }
        let substitution: Option<usize> = sign(first, Tok::ColonEqual);
        let equal: Tok = if substitution.is_some() { Tok::ColonEqual } else { Tok::Equal };
        let decls: Vec<TypeDecl> = std::iter::once(first)
            .chain(children.filter(|child| child.kind != Kind::Token(Tok::And)))
            .map(|binding| {
                let mut parts: Children = binding.children();
                let params: Vec<TypeParam> = self.type_params(&mut parts)?;
                self.type_decl(binding, params, self.name(&mut parts)?, equal, parts)
            })
            .collect::<Read<_>>()?;
        Ok(match substitution {
            Some(at) => TypeItem::Substitutions(at, decls),
            None => TypeItem::Declarations { recursive, decls },
        })
    }

    pub(super) fn type_params(&mut self, children: &mut Children) -> Read<Vec<TypeParam>> {
        let mut params: Vec<TypeParam> = Vec::new();
        let (mut variance, mut injective): (Variance, bool) = (Variance::Unstated, false);
        while !matches!(children.peek(), Some(Kind::Name | Kind::TypePath)) {
            let node: Node = self.next(children)?;
            match (node.kind, variance) {
                (Kind::Token(Tok::OpenParen | Tok::Comma | Tok::CloseParen), _) => {}
                (Kind::Token(Tok::Plus), Variance::Unstated) => variance = Variance::Covariant,
                (Kind::Token(Tok::Minus), Variance::Unstated) => variance = Variance::Contravariant,
                (Kind::Token(Tok::Bang), _) if !injective => injective = true,
                (Kind::TypeVariable, _) => {
                    let name: Option<Name> =
                        (node.first < node.last).then(|| self.quoted_name(node));
                    params.push(TypeParam { name, variance, injective });
                    (variance, injective) = (Variance::Unstated, false);
                }
                _ => return Err(self.unexpected(node.first)),
            }
        }
        Ok(params)
    }

    /// Reads what follows the name of a type, where `equal` is `=` or `:=`.
    pub(super) fn type_decl(
        &mut self,
        node: Node,
        params: Vec<TypeParam>,
        name: Name,
        equal: Tok,
        mut children: Children,
    ) -> Read<TypeDecl> {
        let (mut manifest, mut private): (Option<Type>, bool) = (None, false);
        let mut shape: TypeShape = TypeShape::Abstract;
        while children.eat(if manifest.is_none() { equal } else { Tok::Equal }) {
            private = children.eat(Tok::Private);
            let body: Node = self.next(&mut children)?;
            match body.kind {
                Kind::VariantDeclaration => {
                    shape = TypeShape::Variant(self.each(body, Self::new_constructor)?)
                }
                Kind::RecordDeclaration => {
                    shape = TypeShape::Record(self.each(body, Self::field_decl)?)
                }
                Kind::Token(Tok::DotDot) => shape = TypeShape::Extensible,
                _ => manifest = Some(self.ty(body)?),
            }
        }
        let mut constraints: Vec<(Type, Type)> = Vec::new();
        while let Some(constraint) = children.eat_node(Kind::TypeConstraint) {
            let sides: Result<[Type; 2], _> = self.each(constraint, Self::ty)?.try_into();
            constraints.push(sides.map_err(|_| self.unexpected(constraint.first))?.into());
        }
        let attributes: Vec<usize> = self.item_attributes(children)?;
        let is_abstract: bool = manifest.is_none() && shape == TypeShape::Abstract;
        let pure: bool = is_abstract && self.flag(&attributes, &PURE_VALUE)?;
        Ok(TypeDecl {
            name,
            params,
            manifest,
            private,
            shape,
            constraints,
            pure,
            span: self.span(node),
        })
    }

    fn type_extension(&mut self, node: Node) -> Read<TypeExtension> {
        let mut children: Children = node.children();
        let params: Vec<TypeParam> = self.type_params(&mut children)?;
        let path: TypePath = self.type_path(self.expect_node(&mut children, Kind::TypePath)?)?;
        self.expect(&mut children, Tok::PlusEqual)?;
        let private: bool = children.eat(Tok::Private);
        let variant: Node = self.expect_node(&mut children, Kind::VariantDeclaration)?;
        Ok(TypeExtension {
            path,
            params,
            private,
            constructors: self.each(variant, Self::constructor)?,
        })
    }

    /// The constructor of `exception ...`.
    pub(super) fn exception<'t>(&self, node: Node<'t>) -> Read<Node<'t>> {
        let mut children: Children = node.children();
        self.expect(&mut children, Tok::Exception)?;
        self.expect_node(&mut children, Kind::ConstructorDeclaration)
    }

    pub(super) fn new_constructor(&mut self, node: Node) -> Read<ConstructorDecl> {
        match self.constructor(node)? {
            ExtensionConstructor::New(decl) => Ok(decl),
            ExtensionConstructor::Rebind(..) => Err(self.unexpected(node.first + 1)),
        }
    }

    pub(super) fn constructor(&mut self, node: Node) -> Read<ExtensionConstructor> {
        let mut children: Children = node.children();
        children.eat(Tok::OpenParen);
        let name: Name = self.path(self.next(&mut children)?).name;
        children.eat(Tok::CloseParen);
        if children.eat(Tok::Equal) {
            return Ok(ExtensionConstructor::Rebind(name, self.path(self.next(&mut children)?)));
        }
        let is_gadt: bool = children.eat(Tok::Colon);
        let mut record: Option<Vec<FieldDecl>> = None;
        let mut types: Vec<Type> = Vec::new();
        for child in children {
            match child.kind {
                Kind::Token(Tok::Of | Tok::Star | Tok::Arrow) => {}
                // The variables that OCaml 4.14 lets one list before the type say nothing more.
                Kind::Token(Tok::Dot) => types.clear(),
                Kind::RecordDeclaration => record = Some(self.each(child, Self::field_decl)?),
                _ => types.push(self.ty(child)?),
            }
        }
        let result: Option<Type> = if is_gadt { types.pop() } else { None };
        let args: ConstructorArgs =
            record.map_or(ConstructorArgs::Tuple(types), ConstructorArgs::Record);
        Ok(ExtensionConstructor::New(ConstructorDecl { name, args, result, span: self.span(node) }))
    }

    fn field_decl(&mut self, node: Node) -> Read<FieldDecl> {
        let mut children: Children = node.children();
        let mutable: bool = children.eat(Tok::Mutable);
        let name: Name = self.name(&mut children)?;
        self.expect(&mut children, Tok::Colon)?;
        Ok(FieldDecl { name, mutable, ty: self.poly_type(self.next(&mut children)?)? })
    }

    /// `val` or `external`.
    pub(super) fn value_decl(&mut self, node: Node) -> Read<ValueDecl> {
        let mut children: Children = node.children();
        children.next();
        let name: Name = self.name(&mut children)?;
        self.expect(&mut children, Tok::Colon)?;
        let ty: Type = self.poly_type(self.next(&mut children)?)?;
        children.eat(Tok::Equal);
        let mut primitives: Vec<String> = Vec::new();
        while let Some(string) = children.eat_node(Kind::Constant) {
            if let Constant::String(bytes) = self.constant(string)? {
                primitives.push(String::from_utf8_lossy(&bytes).into_owned());
            }
        }
        let attributes: Vec<usize> = self.item_attributes(children)?;
        Ok(ValueDecl { name, ty, primitives, pure: self.flag(&attributes, &PURE_VALUE)? })
    }

    /// The types that a class or a class type declares.
    pub(super) fn class_names(&self, node: Node) -> Vec<Name> {
        node.children()
            .filter(|child| child.kind == Kind::ClassBinding)
            .filter_map(|binding| binding.children().find(|part| part.kind == Kind::Name))
            .map(|name| self.token_name(name.first))
            .collect()
    }
}
