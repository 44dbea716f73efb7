//! Structures and module expressions.

use std::ops::Range;

use camlaw_ir::Span;
use rustc_hash::FxHashSet;

use super::attribute::{PROVE, SPEC};
use super::declaration::TypeItem;
use super::{Converter, Read};
use crate::syntax::ast::{FunctorParam, Item, ItemKind, Module, ModuleKind, ModuleType, Name};
use crate::syntax::outline::Root;
use crate::syntax::pieces::{parse_ahead, pieces, read_in_parallel, struct_body, threads_for};
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node, Tree};

impl Converter<'_> {
    /// Parses all the tokens of an `.ml` file.
    pub fn implementation(&mut self, range: Range<usize>) -> Read<Vec<Item>> {
        let threads: usize = threads_for(range.len());
        if threads == 1 {
            return self.structure(range);
        }
        let all: Vec<Range<usize>> = pieces(self.tokens, range.clone()).collect();
        // If most of the file is one module, the threads can share only the parsing of its insides.
        if all.iter().any(|piece| piece.len() > range.len() / threads) {
            self.parsed_ahead = parse_ahead(threads, self.tokens);
            return self.structure(range);
        }
        let (file, text, latin1, tokens) = (self.file, self.text, self.latin1, self.tokens);
        let convert = |piece: Range<usize>| -> Read<(Vec<Item>, FxHashSet<usize>)> {
            let mut own: Converter = Converter::new(file, text, latin1, tokens);
            let mut items: Vec<Item> = Vec::new();
            own.for_each_item_of(piece, range.start, &mut Converter::gather(&mut items))?;
            Ok((items, own.used_attributes))
        };
        let mut items: Vec<Item> = Vec::new();
        for converted in read_in_parallel(threads, all, convert) {
            let (more, attributes): (Vec<Item>, FxHashSet<usize>) = converted?;
            items.extend(more);
            self.used_attributes.extend(attributes);
        }
        Ok(items)
    }

    /// Parses a range of tokens as a structure.
    pub fn structure(&mut self, range: Range<usize>) -> Read<Vec<Item>> {
        let mut items: Vec<Item> = Vec::new();
        self.for_each_item(range, Converter::gather(&mut items))?;
        Ok(items)
    }

    fn gather(items: &mut Vec<Item>) -> impl FnMut(&mut Self, Node) -> Read<()> {
        |this, node| this.item(node).map(|item| items.extend(item))
    }

    pub(super) fn for_each_item(
        &mut self,
        range: Range<usize>,
        mut visit: impl FnMut(&mut Self, Node) -> Read<()>,
    ) -> Read<()> {
        pieces(self.tokens, range.clone())
            .try_for_each(|piece| self.for_each_item_of(piece, range.start, &mut visit))
    }

    /// For one piece of the structure that starts at the token `start`.
    fn for_each_item_of(
        &mut self,
        piece: Range<usize>,
        start: usize,
        visit: &mut impl FnMut(&mut Self, Node) -> Read<()>,
    ) -> Read<()> {
        let tree: Tree = match self.parsed_ahead.remove(&piece) {
            Some(tree) => tree,
            None => self.tree(piece, Root::Structure)?,
        };
        for node in tree.items().filter(|node| !matches!(node.kind, Kind::Token(_))) {
            // A piece may start with an expression only where the whole could have one.
            if node.kind == Kind::ExpressionItem
                && node.first > start
                && self.kind(node.first - 1) != Some(Tok::SemiSemi)
            {
                return Err(self.unexpected(node.first));
            }
            visit(self, node)?;
        }
        Ok(())
    }

    /// `None` for an attribute that means nothing to camlaw.
    fn item(&mut self, node: Node) -> Read<Option<Item>> {
        let kind: ItemKind = if node.kind != Kind::FloatingAttribute {
            self.item_kind(node)?
        } else if let Some(payload) = self.claim(node.first, &SPEC) {
            ItemKind::Spec(self.nested(node, 1, |this| this.structure(payload))?)
        } else if let Some(payload) = self.claim(node.first, &PROVE) {
            ItemKind::Prove(self.goals(payload)?)
        } else {
            return Ok(None);
        };
        Ok(Some(Item { kind, span: self.span(node) }))
    }

    pub(super) fn item_kind(&mut self, node: Node) -> Read<ItemKind> {
        if let Some(what) = self.unsupported(node) {
            return Ok(ItemKind::Unsupported { what, types: self.class_names(node) });
        }
        let mut children: Children = node.children();
        Ok(match node.kind {
            Kind::ExpressionItem => ItemKind::Eval(self.expr(self.next(&mut children)?)?),
            Kind::ValueDefinition => ItemKind::Let(self.definition(node)?),
            Kind::External => ItemKind::External(self.value_decl(node)?),
            Kind::ExceptionDefinition => {
                ItemKind::Exception(self.constructor(self.exception(node)?)?)
            }
            Kind::TypeDefinition => match self.type_item(node)? {
                TypeItem::Declarations { recursive, decls } => ItemKind::Types { recursive, decls },
                TypeItem::Extension(extension) => ItemKind::TypeExtension(extension),
                TypeItem::Substitutions(at, _) => return Err(self.unexpected(at)),
            },
            Kind::ModuleDefinition => {
                self.expect(&mut children, Tok::Module)?;
                if children.eat(Tok::Rec) {
                    return self.each(node, Self::module_binding).map(ItemKind::RecursiveModules);
                }
                let binding: Node = self.next(&mut children)?;
                self.finish(children)?;
                let (name, module): (Option<Name>, Module) = self.module_binding(binding)?;
                ItemKind::Module(name, module)
            }
            Kind::ModuleTypeDefinition => {
                let (name, definition): (Name, Option<ModuleType>) =
                    self.module_type_definition(node, Tok::Equal)?;
                ItemKind::ModuleType(name, definition)
            }
            Kind::Open => ItemKind::Open(self.module(self.operand(node)?)?),
            Kind::Include => ItemKind::Include(self.module(self.operand(node)?)?),
            _ => return Err(self.unexpected(node.first)),
        })
    }

    /// What is opened or included.
    pub(super) fn operand<'t>(&self, node: Node<'t>) -> Read<Node<'t>> {
        let mut children: Children = node.children();
        children.next();
        children.eat(Tok::Bang);
        let operand: Node = self.next(&mut children)?;
        self.item_attributes(children)?;
        Ok(operand)
    }

    fn module_binding(&mut self, node: Node) -> Read<(Option<Name>, Module)> {
        let mut children: Children = node.children();
        let name: Option<Name> = self.module_name(&mut children)?;
        let params: Vec<FunctorParam> = self.functor_params(&mut children)?;
        let result: Option<ModuleType> = self.module_type_after(&mut children, Tok::Colon)?;
        self.expect(&mut children, Tok::Equal)?;
        let mut module: Module = self.module(self.next(&mut children)?)?;
        if let Some(result) = result {
            let span: Span = module.span;
            module =
                Module { kind: ModuleKind::Constraint(Box::new(module), Box::new(result)), span };
        }
        Ok((name, functor(params, module, self.span(node))))
    }

    pub(super) fn functor_params(&mut self, children: &mut Children) -> Read<Vec<FunctorParam>> {
        let mut params: Vec<FunctorParam> = Vec::new();
        while let Some(node) = children.eat_node(Kind::ModuleParameter) {
            let mut parts: Children = node.children();
            self.expect(&mut parts, Tok::OpenParen)?;
            params.push(self.nested(node, params.len(), |this| {
                if parts.eat(Tok::CloseParen) {
                    return Ok(FunctorParam::Unit);
                }
                let name: Option<Name> = this.module_name(&mut parts)?;
                this.expect(&mut parts, Tok::Colon)?;
                Ok(FunctorParam::Named(name, Box::new(this.module_type(this.next(&mut parts)?)?)))
            })?);
        }
        Ok(params)
    }

    pub(super) fn module(&mut self, outer: Node) -> Read<Module> {
        let node: Node = self.bare(outer)?;
        let kind: ModuleKind = self.nested(node, 1, |this| match this.unsupported(node) {
            Some(what) => Ok(ModuleKind::Unsupported(what)),
            None => this.module_kind(node),
        })?;
        Ok(Module { kind, span: self.span(outer) })
    }

    fn module_kind(&mut self, node: Node) -> Read<ModuleKind> {
        let mut children: Children = node.children();
        Ok(match node.kind {
            Kind::ModulePath => ModuleKind::Path(self.path(node)),
            Kind::Structure => {
                ModuleKind::Structure(self.structure(struct_body(self.tokens, node.first))?)
            }
            Kind::Functor => {
                self.expect(&mut children, Tok::Functor)?;
                let params: Vec<FunctorParam> = self.functor_params(&mut children)?;
                self.expect(&mut children, Tok::Arrow)?;
                let body: Module = self.nested(node, params.len().saturating_sub(1), |this| {
                    this.module(this.next(&mut children)?)
                })?;
                functor(params, body, self.span(node)).kind
            }
            Kind::ModuleApplication => {
                let functor: Module = self.module(self.next(&mut children)?)?;
                let argument: Option<Box<Module>> = match children.eat(Tok::OpenParen) {
                    true => None,
                    false => Some(Box::new(self.module(self.next(&mut children)?)?)),
                };
                ModuleKind::Apply(Box::new(functor), argument)
            }
            Kind::Typed => {
                self.expect(&mut children, Tok::OpenParen)?;
                let module: Module = self.module(self.next(&mut children)?)?;
                self.expect(&mut children, Tok::Colon)?;
                let ty: ModuleType = self.module_type(self.next(&mut children)?)?;
                ModuleKind::Constraint(Box::new(module), Box::new(ty))
            }
            _ => return Err(self.unexpected(node.first)),
        })
    }
}

fn functor(params: Vec<FunctorParam>, body: Module, span: Span) -> Module {
    params.into_iter().rfold(body, |body, param| Module {
        kind: ModuleKind::Functor(param, Box::new(body)),
        span,
    })
}
