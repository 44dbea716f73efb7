//! `let` in all its forms, and the parameters of functions.

use camlaw_ir::Span;

use super::expr::{Ascription, variable};
use super::{Converter, Read};
use crate::syntax::ast::{
    Annotation, Binding, Expr, ExprKind, ItemKind, Label, Let, Name, OpBinding, Param, Pattern,
    PatternKind, StepKind, Type, TypeKind,
};
use crate::syntax::error::SyntaxError;
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind, Node};

impl Converter<'_> {
    /// What stands before the `in` of a `let`.
    pub(super) fn local_item(&mut self, node: Node) -> Read<StepKind> {
        match node.kind {
            Kind::ValueDefinition => return self.definition(node).map(StepKind::Let),
            Kind::ModuleDefinition | Kind::ExceptionDefinition | Kind::Open => {}
            _ => return Err(self.unexpected(node.first)),
        }
        match self.item_kind(node)? {
            ItemKind::Module(name, module) => Ok(StepKind::Module(name, Box::new(module))),
            ItemKind::Exception(constructor) => Ok(StepKind::Exception(Box::new(constructor))),
            ItemKind::Open(module) => Ok(StepKind::Open(Box::new(module))),
            _ => Err(self.unexpected(node.first + 1)),
        }
    }

    pub(super) fn definition(&mut self, node: Node) -> Read<Let> {
        let mut children: Children = node.children();
        let mut keyword: Node = self.expect_node(&mut children, Kind::Token(Tok::Let))?;
        let recursive: bool = children.eat(Tok::Rec);
        let mut bindings: Vec<Binding> = Vec::with_capacity(1);
        loop {
            bindings
                .push(self.binding(keyword, self.expect_node(&mut children, Kind::LetBinding)?)?);
            match children.eat_node(Kind::Token(Tok::And)) {
                Some(and) => keyword = and,
                None => break,
            }
        }
        self.finish(children)?;
        Ok(Let { recursive, bindings })
    }

    /// `let* p = a and* q = b in body`
    pub(super) fn operator_let(&mut self, node: Node) -> Read<ExprKind> {
        let mut children: Children = node.children();
        let mut parts: Children =
            self.expect_node(&mut children, Kind::ValueDefinition)?.children();
        let mut bindings: Vec<OpBinding> = Vec::new();
        while let Some(operator) = parts.eat_node(Kind::BindingOperator) {
            let binding: Node = self.expect_node(&mut parts, Kind::LetBinding)?;
            let (pattern, expr): (Pattern, Expr) = if binding.children().count() == 1 {
                let name: Name = self.name(&mut binding.children())?;
                (name_pattern(name.clone()), variable(name))
            } else {
                let Binding { pattern, annotation, expr, .. } = self.binding(operator, binding)?;
                match annotation.map(|annotation| *annotation) {
                    None => (pattern, expr),
                    Some(Annotation { abstract_types, ty })
                        if abstract_types.is_empty() && !matches!(ty.kind, TypeKind::Poly(..)) =>
                    {
                        (constrained(pattern, Some(ty)), expr)
                    }
                    Some(_) => return Err(self.unexpected(binding.first + 1)),
                }
            };
            bindings.push(OpBinding { operator: self.token_name(operator.first), pattern, expr });
        }
        self.finish(parts)?;
        self.expect(&mut children, Tok::In)?;
        Ok(ExprKind::LetOp(bindings, Box::new(self.expr(self.next(&mut children)?)?)))
    }

    fn binding(&mut self, keyword: Node, node: Node) -> Read<Binding> {
        let mut children: Children = node.children();
        let head: Node = self.next(&mut children)?;
        let pattern: Pattern = self.pattern(head)?;
        let is_name: bool = head.kind == Kind::Name && pattern.kind != PatternKind::Any;
        let params_start: usize = children.token();
        let params: Vec<Param> = self.params(&mut children)?;
        if !params.is_empty() && !is_name {
            return Err(SyntaxError::NotAFunctionName.at(self.span(head)));
        }
        let mut annotation: Option<Annotation> = None;
        let mut result: Ascription = Ascription { from: None, to: None };
        if !params.is_empty() || is_name && has_coercion(node) {
            result = self.ascription(&mut children)?;
        } else if is_simple_pattern(head) && children.eat(Tok::Colon) {
            let ty: Node = self.next(&mut children)?;
            annotation = Some(match is_name {
                true => self.annotation(ty)?,
                false => Annotation { abstract_types: Vec::new(), ty: self.ty(ty)? },
            });
        }
        if matches!(children.peek(), None | Some(Kind::ItemAttribute)) {
            return Err(SyntaxError::MissingDefinition.at(self.span(node)));
        }
        self.expect(&mut children, Tok::Equal)?;
        let body: Node = self.next(&mut children)?;
        let mut expr: Expr = result.on(self.expr(body)?);
        if !params.is_empty() {
            let span: Span = self.between(params_start, body.last);
            expr = Expr { kind: ExprKind::Fun(params, Box::new(expr)), span };
        }
        let mut attributes: Vec<usize> = self.item_attributes(children)?;
        attributes.extend(self.attributes_after(keyword.first));
        let inline: bool = attributes
            .iter()
            .any(|&at| self.attribute_name(at) == "inline" && self.token_text(at + 2) != "never");
        Ok(Binding {
            pattern,
            annotation: annotation.map(Box::new),
            expr,
            inline,
            attributed: !attributes.is_empty(),
            span: self.span(node),
        })
    }

    /// `t`, `'a. t` or `type a. t`.
    fn annotation(&mut self, node: Node) -> Read<Annotation> {
        let mut children: Children = node.children();
        match children.eat_node(Kind::AbstractType) {
            Some(names) => {
                self.expect(&mut children, Tok::Dot)?;
                let abstract_types: Vec<Name> = self.abstract_types(names)?;
                Ok(Annotation { abstract_types, ty: self.ty(self.next(&mut children)?)? })
            }
            None => Ok(Annotation { abstract_types: Vec::new(), ty: self.poly_type(node)? }),
        }
    }

    fn abstract_types(&self, node: Node) -> Read<Vec<Name>> {
        let mut children: Children = node.children();
        children.eat(Tok::OpenParen);
        self.expect(&mut children, Tok::Type)?;
        let mut names: Vec<Name> = Vec::new();
        while children.peek() == Some(Kind::Name) {
            names.push(self.name(&mut children)?);
        }
        children.eat(Tok::CloseParen);
        self.finish(children)?;
        Ok(names)
    }

    pub(super) fn params(&mut self, children: &mut Children) -> Read<Vec<Param>> {
        let written: usize =
            children.clone().take_while(|child| child.kind == Kind::Parameter).count();
        let mut params: Vec<Param> = Vec::with_capacity(written);
        loop {
            if let Some(node) = children.eat_node(Kind::Parameter) {
                if self.kind(node.last + 1) == Some(Tok::Attribute) {
                    return Err(
                        SyntaxError::MisplacedAttribute.at(self.bracket_span(node.last + 1))
                    );
                }
                params.push(self.param(node)?);
            } else if let Some(node) = children.eat_node(Kind::AbstractType) {
                params.extend(self.abstract_types(node)?.into_iter().map(Param::Type));
            } else {
                return Ok(params);
            }
        }
    }

    fn param(&mut self, node: Node) -> Read<Param> {
        let mut children: Children = node.children();
        let Some(label) = self.label_sign(&mut children) else {
            let pattern: Pattern = self.pattern(self.next(&mut children)?)?;
            return Ok(Param::Value { label: Label::None, pattern, default: None });
        };
        let mut parenthesized: bool = children.eat(Tok::OpenParen);
        let name: Name = self.name(&mut children)?;
        let label: Label = label(name.text.clone());
        let mut pattern: Pattern = name_pattern(name);
        if children.eat(Tok::LabelColon) {
            parenthesized = children.eat(Tok::OpenParen);
            pattern = self.pattern(self.next(&mut children)?)?;
        }
        let mut default: Option<Box<Expr>> = None;
        if parenthesized {
            pattern = constrained(pattern, self.type_after(&mut children, Tok::Colon)?);
            if matches!(label, Label::Optional(_)) && children.eat(Tok::Equal) {
                default = Some(Box::new(self.expr(self.next(&mut children)?)?));
            }
            self.expect(&mut children, Tok::CloseParen)?;
        }
        self.finish(children)?;
        Ok(Param::Value { label, pattern, default })
    }
}

fn has_coercion(binding: Node) -> bool {
    binding.children().any(|child| child.kind == Kind::Token(Tok::ColonGreater))
}

pub(super) fn is_simple_pattern(node: Node) -> bool {
    use Kind::*;
    !matches!(
        node.kind,
        Alias | Tuple | OrPattern | ConsPattern | ConstructorPattern | Lazy | ExceptionPattern
    )
}

pub(super) fn name_pattern(name: Name) -> Pattern {
    Pattern { span: name.span, kind: PatternKind::Var(name) }
}

pub(super) fn constrained(pattern: Pattern, ty: Option<Type>) -> Pattern {
    let Some(ty) = ty else { return pattern };
    Pattern { span: pattern.span, kind: PatternKind::Constraint(Box::new(pattern), Box::new(ty)) }
}
