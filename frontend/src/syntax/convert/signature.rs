//! Signatures and module types.

use std::ops::Range;

use camlaw_ir::Span;

use super::attribute::LAW;
use super::declaration::TypeItem;
use super::{Converter, Read};
use crate::syntax::ast::{
    FunctorParam, ModuleType, ModuleTypeKind, Name, Path, SigItem, SigItemKind, TypeDecl,
    TypeParam, WithConstraint,
};
use crate::syntax::outline::Root;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node, Tree};

impl Converter<'_> {
    /// Parses a range of tokens as a signature.
    pub fn interface(&mut self, range: Range<usize>) -> Read<Vec<SigItem>> {
        let tree: Tree = self.tree(range, Root::Signature)?;
        self.sig_items(tree.items())
    }

    fn sig_items(&mut self, children: Children) -> Read<Vec<SigItem>> {
        let mut items: Vec<SigItem> = Vec::new();
        for node in children {
            let kind: SigItemKind = match node.kind {
                Kind::Token(_) => continue,
                Kind::FloatingAttribute => match self.claim(node.first, &LAW) {
                    Some(payload) => SigItemKind::Laws(self.goals(payload)?),
                    None => continue,
                },
                _ => self.sig_item_kind(node)?,
            };
            items.push(SigItem { kind, span: self.span(node) });
        }
        Ok(items)
    }

    fn sig_item_kind(&mut self, node: Node) -> Read<SigItemKind> {
        if let Some(what) = self.unsupported(node) {
            return Ok(SigItemKind::Unsupported { what, types: self.class_names(node) });
        }
        Ok(match node.kind {
            Kind::ValueSpecification | Kind::External => SigItemKind::Value(self.value_decl(node)?),
            Kind::ExceptionDefinition => {
                SigItemKind::Exception(self.new_constructor(self.exception(node)?)?)
            }
            Kind::TypeDefinition => match self.type_item(node)? {
                TypeItem::Declarations { recursive, decls } => {
                    SigItemKind::Types { recursive, decls }
                }
                TypeItem::Substitutions(_, decls) => SigItemKind::TypeSubstitutions(decls),
                TypeItem::Extension(extension) => SigItemKind::TypeExtension(extension),
            },
            Kind::ModuleDefinition => self.module_declarations(node)?,
            Kind::ModuleTypeDefinition => {
                let equal: Tok = if is_destructive(node) { Tok::ColonEqual } else { Tok::Equal };
                match self.module_type_definition(node, equal)? {
                    (name, Some(ty)) if equal == Tok::ColonEqual => {
                        SigItemKind::ModuleTypeSubstitution(name, ty)
                    }
                    (name, definition) => SigItemKind::ModuleType(name, definition),
                }
            }
            Kind::Open => SigItemKind::Open(self.module_path(self.operand(node)?)?),
            Kind::Include => SigItemKind::Include(self.module_type(self.operand(node)?)?),
            _ => return Err(self.unexpected(node.first)),
        })
    }

    pub(super) fn module_type_definition(
        &mut self,
        node: Node,
        equal: Tok,
    ) -> Read<(Name, Option<ModuleType>)> {
        let mut children: Children = node.children();
        self.expect(&mut children, Tok::Module)?;
        self.expect(&mut children, Tok::Type)?;
        let name: Name = self.name(&mut children)?;
        let definition: Option<ModuleType> = self.module_type_after(&mut children, equal)?;
        self.item_attributes(children)?;
        Ok((name, definition))
    }

    fn module_declarations(&mut self, node: Node) -> Read<SigItemKind> {
        let mut children: Children = node.children();
        self.expect(&mut children, Tok::Module)?;
        if children.eat(Tok::Rec) {
            return self.each(node, Self::module_declaration).map(SigItemKind::RecursiveModules);
        }
        let binding: Node = self.next(&mut children)?;
        self.finish(children)?;
        if is_destructive(binding) {
            let mut parts: Children = binding.children();
            let name: Name = self.name(&mut parts)?;
            self.expect(&mut parts, Tok::ColonEqual)?;
            return Ok(SigItemKind::ModuleSubstitution(
                name,
                self.module_path(self.next(&mut parts)?)?,
            ));
        }
        let (name, ty): (Option<Name>, ModuleType) = self.module_declaration(binding)?;
        Ok(SigItemKind::Module(name, ty))
    }

    fn module_declaration(&mut self, node: Node) -> Read<(Option<Name>, ModuleType)> {
        let mut children: Children = node.children();
        let name: Option<Name> = self.module_name(&mut children)?;
        let ty: ModuleType = if children.eat(Tok::Equal) {
            let target: Node = self.expect_node(&mut children, Kind::ModulePath)?;
            ModuleType { kind: ModuleTypeKind::Alias(self.path(target)), span: self.span(target) }
        } else {
            let params: Vec<FunctorParam> = self.functor_params(&mut children)?;
            self.expect(&mut children, Tok::Colon)?;
            functor_type(params, self.module_type(self.next(&mut children)?)?, self.span(node))
        };
        self.item_attributes(children)?;
        Ok((name, ty))
    }

    pub(super) fn module_type_after(
        &mut self,
        children: &mut Children,
        token: Tok,
    ) -> Read<Option<ModuleType>> {
        if children.eat(token) {
            self.module_type(self.next(children)?).map(Some)
        } else {
            Ok(None)
        }
    }

    pub(super) fn module_type(&mut self, outer: Node) -> Read<ModuleType> {
        let node: Node = self.bare(outer)?;
        let kind: ModuleTypeKind = self.nested(node, 1, |this| match this.unsupported(node) {
            Some(what) => Ok(ModuleTypeKind::Unsupported(what)),
            None => this.module_type_kind(node),
        })?;
        Ok(ModuleType { kind, span: self.span(outer) })
    }

    fn module_type_kind(&mut self, node: Node) -> Read<ModuleTypeKind> {
        let mut children: Children = node.children();
        Ok(match node.kind {
            Kind::ModuleTypePath => ModuleTypeKind::Path(self.type_path(node)?),
            Kind::Signature => ModuleTypeKind::Signature(self.sig_items(children)?),
            Kind::ModuleTypeOf => {
                let module: Node = children.last().ok_or_else(|| self.unexpected(node.last))?;
                ModuleTypeKind::TypeOf(Box::new(self.module(module)?))
            }
            Kind::ModuleTypeConstraint => {
                let base: ModuleType = self.module_type(self.next(&mut children)?)?;
                ModuleTypeKind::With(Box::new(base), self.rest(children, Self::with_constraint)?)
            }
            Kind::FunctorType => {
                children.eat(Tok::Functor);
                let mut params: Vec<FunctorParam> = self.functor_params(&mut children)?;
                if params.is_empty() {
                    let domain: ModuleType = self.module_type(self.next(&mut children)?)?;
                    params.push(FunctorParam::Named(None, Box::new(domain)));
                }
                self.expect(&mut children, Tok::Arrow)?;
                let result: ModuleType = self.nested(node, params.len() - 1, |this| {
                    this.module_type(this.next(&mut children)?)
                })?;
                functor_type(params, result, self.span(node)).kind
            }
            _ => return Err(self.unexpected(node.first)),
        })
    }

    fn with_constraint(&mut self, node: Node) -> Read<WithConstraint> {
        let destructive: bool = is_destructive(node);
        let equal: Tok = if destructive { Tok::ColonEqual } else { Tok::Equal };
        let mut children: Children = node.children();
        children.eat(Tok::Module);
        children.eat(Tok::Type);
        match node.kind {
            Kind::ConstrainType => {
                let params: Vec<TypeParam> = self.type_params(&mut children)?;
                let path: Path = self.plain_path(self.next(&mut children)?)?;
                let decl: TypeDecl =
                    self.type_decl(node, params, path.name.clone(), equal, children)?;
                Ok(WithConstraint::Type { path, decl: Box::new(decl), destructive })
            }
            Kind::ConstrainModule | Kind::ConstrainModuleType => {
                let path: Path = self.plain_path(self.next(&mut children)?)?;
                self.expect(&mut children, equal)?;
                let target: Node = self.next(&mut children)?;
                Ok(if node.kind == Kind::ConstrainModule {
                    WithConstraint::Module { path, target: self.module_path(target)?, destructive }
                } else {
                    WithConstraint::ModuleType {
                        path,
                        target: self.module_type(target)?,
                        destructive,
                    }
                })
            }
            _ => Err(self.unexpected(node.first)),
        }
    }
}

fn is_destructive(node: Node) -> bool {
    node.children().any(|child| child.kind == Kind::Token(Tok::ColonEqual))
}

fn functor_type(params: Vec<FunctorParam>, result: ModuleType, span: Span) -> ModuleType {
    params.into_iter().rfold(result, |result, param| ModuleType {
        kind: ModuleTypeKind::Functor(param, Box::new(result)),
        span,
    })
}
