//! `let` and `let rec`.

use std::rc::Rc;

use camlaw_ir::{Span, TypeVar, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::env::{Entry, Space, Value};
use super::error::{Checked, Problem, Subject, unsupported};
use super::pattern::Binder;
use super::recursion::is_allowed;
use super::schemes::Copier;
use super::tree::{Binding, Expr, Ident, Pattern, PatternKind, Step, Ty};
use super::types::{GENERIC, Label};
use crate::syntax::ast::{self, ExprKind as Written, StepKind, TypeKind};

/// Each function of a `let rec` takes the type parameters of all; this bounds their total.
const MAX_SHARED_PARAMS: usize = 1_000_000;

/// The names that a `let` binds, with what they stand for.
pub type Bound<'a> = Vec<(&'a str, Entry<'a>)>;

/// A binding whose pattern is checked.
struct Head<'a> {
    pattern: Pattern,
    binder: Binder<'a>,
    /// The rigid variables of a polymorphic annotation.
    quantified: Vec<Ty>,
    /// The locally abstract types that the annotation brings into the expression's scope.
    abstract_types: Bound<'a>,
}

fn has_constructor(pattern: &ast::Pattern) -> bool {
    use ast::PatternKind as Kind;
    deeper(|| match &pattern.kind {
        Kind::Construct(..) | Kind::List { .. } => true,
        Kind::Tuple(parts) | Kind::Array(parts) | Kind::Or(parts) => {
            parts.iter().any(has_constructor)
        }
        Kind::Record { fields, .. } => fields.iter().any(|(_, field)| has_constructor(field)),
        Kind::Alias(inner, _) | Kind::Constraint(inner, _) | Kind::Tag(_, Some(inner)) => {
            has_constructor(inner)
        }
        Kind::Lazy(inner) | Kind::Open(_, inner) => has_constructor(inner),
        _ => false,
    })
}

impl<'a> Checker<'a> {
    /// Checks a `let` of an expression if `local`, else of a structure. It binds nothing.
    pub(super) fn bindings(&mut self, it: &'a ast::Let, local: bool) -> Checked<(Step, Bound<'a>)> {
        let as_match: bool = match it.bindings.as_slice() {
            [only] => local && !it.recursive && !only.attributed && has_constructor(&only.pattern),
            _ => false,
        };
        let first_use: usize = self.recursive_uses.len();
        // The variables of an annotation lie a level above the item's named ones, which they must
        // not be mistaken for.
        let checked: Vec<(Head, Expr)> = self.nested(|this| {
            this.nested(|this| match it.bindings.as_slice() {
                [only] if as_match && only.annotation.is_none() => {
                    let expr: Expr = this.infer(&only.expr)?;
                    Ok(vec![(this.head(only, expr.ty)?, expr)])
                }
                _ if it.recursive => this.scoped(|this| this.heads_then_bodies(it)),
                _ => this.heads_then_bodies(it),
            })
        })?;
        let names = checked.iter().flat_map(|(head, _)| &head.binder.names);
        if names.clone().nth(1).is_some() {
            super::declaration::distinct(Space::Value, names.map(|(name, _)| *name))?;
        }

        let vars: Vec<Vec<Ty>> = self.generalise_bindings(&checked, it.recursive)?;
        if it.recursive {
            self.complete_recursive_uses(first_use, &checked, &vars[0]);
        }
        let mut bound: Bound = Vec::new();
        let mut bindings: Vec<Binding> = Vec::new();
        for (((head, expr), vars), written) in checked.into_iter().zip(vars).zip(&it.bindings) {
            let type_params: Vec<TypeVar> = self.type_params(&vars);
            for (name, ident) in &head.binder.names {
                if !local {
                    self.info(*ident).name = self.qualified(&name.text);
                }
                bound.push((&name.text, self.generic_entry(&head.binder, *ident, &vars)));
            }
            let (inline, span): (bool, Span) = (written.inline, written.span);
            bindings.push(Binding {
                type_params,
                pattern: head.pattern,
                expr,
                inline,
                as_match,
                span,
            });
        }
        Ok((if it.recursive { Step::Rec(bindings) } else { Step::Let(bindings) }, bound))
    }

    /// A name that a pattern binds, generalised over `vars`.
    pub(super) fn generic_entry(
        &mut self,
        binder: &Binder,
        ident: Ident,
        vars: &[Ty],
    ) -> Entry<'a> {
        let args: Vec<Ty> = [vars, binder.own_vars(ident).map_or(&[], Vec::as_slice)].concat();
        self.info(ident).type_params = self.type_params(&args);
        self.value_entry(ident, args)
    }

    fn heads_then_bodies(&mut self, it: &'a ast::Let) -> Checked<Vec<(Head<'a>, Expr)>> {
        let mut heads: Vec<Head> = Vec::with_capacity(it.bindings.len());
        for binding in &it.bindings {
            let ty: Ty = self.types.var();
            heads.push(self.head(binding, ty)?);
        }
        for (head, binding) in heads.iter().zip(&it.bindings).filter(|_| it.recursive) {
            self.bind_recursive(head, binding)?;
        }
        let names = heads.iter().filter(|_| it.recursive).map(|head| head.binder.names[0].1);
        let group: FxHashSet<Ident> = names.collect();
        let bodies = heads.into_iter().zip(&it.bindings).map(|(head, binding)| {
            let first_use: usize = self.recursive_uses.len();
            let expr: Expr = match &binding.annotation {
                None => self.check(&binding.expr, head.pattern.ty)?,
                Some(_) => self.scoped(|this| {
                    for (name, entry) in &head.abstract_types {
                        this.bind((Space::Type, name), entry.clone());
                    }
                    this.argument(&binding.expr, head.pattern.ty)
                })?,
            };
            if it.recursive
                && self.recursive_uses.len() > first_use
                && !is_allowed(&expr, |ident| group.contains(&ident), &self.idents)
            {
                return Err(Problem::RecursiveValue.at(expr.span));
            }
            Ok((head, expr))
        });
        bodies.collect()
    }

    fn head(&mut self, binding: &'a ast::Binding, mut ty: Ty) -> Checked<Head<'a>> {
        let mut quantified: Vec<Ty> = Vec::new();
        let mut abstract_types: Bound = Vec::new();
        if let Some(annotation) = &binding.annotation {
            let stated: Checked<(Vec<Ty>, Ty)> = self.scoped(|this| {
                for name in &annotation.abstract_types {
                    quantified.push(this.local_type(name));
                    abstract_types.push((&name.text, this.lookup_in(None, Space::Type, name)?));
                }
                this.quantified(&annotation.ty)
            });
            let (vars, stated): (Vec<Ty>, Ty) = stated?;
            quantified.extend(vars);
            ty = stated;
        }
        let mut binder: Binder = Binder::default();
        let pattern: Pattern = self.lone_pattern(&binding.pattern, ty, &mut binder)?;
        Ok(Head { pattern, binder, quantified, abstract_types })
    }

    fn bind_recursive(&mut self, head: &Head<'a>, binding: &'a ast::Binding) -> Checked<()> {
        let (PatternKind::Var(_), [(name, ident)]) =
            (&head.pattern.kind, head.binder.names.as_slice())
        else {
            return Err(Problem::RecursivePattern.at(binding.pattern.span));
        };
        let (args, scheme): (Vec<Ty>, Ty) = match &binding.annotation {
            None => {
                let outline: Ty = self.approximate(&binding.expr);
                self.expect(Subject::Expression, outline, head.pattern.ty, binding.expr.span)?;
                (Vec::new(), head.pattern.ty)
            }
            Some(_) if head.quantified.is_empty() => (Vec::new(), head.pattern.ty),
            Some(_) => self.nested(|this| {
                Copier::abstracting(&mut this.types, &head.quantified, head.pattern.ty)
            }),
        };
        args.iter().chain([&scheme]).for_each(|ty| _ = self.types.generalise(*ty));
        let value: Value =
            Value { scheme, ident: *ident, args, recursive: true, primitives: Vec::new() };
        self.bind((Space::Value, &name.text), Entry::Value(Rc::new(value)));
        Ok(())
    }

    /// The labels and the stated result of a function, which its own calls may rely on.
    fn approximate(&mut self, expr: &'a ast::Expr) -> Ty {
        deeper(|| match &expr.kind {
            Written::Fun(params, body) => {
                let labels = params.iter().map_while(|param| match param {
                    ast::Param::Value { label, .. } => Some(Label::of(label)),
                    ast::Param::Type(_) => None,
                });
                let labels: Vec<Label> = labels.collect();
                let result: Ty = if labels.len() == params.len() {
                    self.approximate(body)
                } else {
                    self.types.var()
                };
                labels.into_iter().rfold(result, |to, label| self.loose_arrow(label, to))
            }
            Written::Function(cases) if !cases.is_empty() => {
                let result: Ty = self.approximate(&cases[0].body);
                self.loose_arrow(Label::None, result)
            }
            Written::Match(_, cases) if !cases.is_empty() => self.approximate(&cases[0].body),
            Written::If(_, inner, _) | Written::Try(inner, _) => self.approximate(inner),
            Written::Block(steps, result)
                if steps.iter().all(|it| matches!(it.kind, StepKind::Do(_) | StepKind::Let(_))) =>
            {
                self.approximate(result)
            }
            Written::Tuple(parts) => {
                let parts: Vec<Ty> = parts.iter().map(|part| self.approximate(part)).collect();
                self.types.tuple(&parts)
            }
            Written::Constraint(_, stated) => self.approximate_type(stated),
            _ => self.types.var(),
        })
    }

    fn loose_arrow(&mut self, label: Label<'a>, to: Ty) -> Ty {
        let from: Ty = self.types.var();
        let from: Ty = if label.is_optional() { self.option_of(from) } else { from };
        self.types.arrow(label, from, to)
    }

    fn approximate_type(&mut self, written: &'a ast::Type) -> Ty {
        match &written.kind {
            TypeKind::Arrow(label, _, to) => {
                let to: Ty = deeper(|| self.approximate_type(to));
                self.loose_arrow(Label::of(label), to)
            }
            // An error in it is reported when its turn comes.
            TypeKind::Named(..) | TypeKind::Tuple(_) => {
                self.written(written).unwrap_or_else(|_| self.types.var())
            }
            _ => self.types.var(),
        }
    }

    /// Gives the variables that each binding generalises; those of a `let rec` share theirs.
    fn generalise_bindings(
        &mut self,
        checked: &[(Head, Expr)],
        recursive: bool,
    ) -> Checked<Vec<Vec<Ty>>> {
        let mut roots: Vec<Vec<Ty>> = Vec::new();
        for (head, expr) in checked {
            self.types.release(&head.quantified);
            let names = head.binder.names.iter().map(|(_, ident)| self.idents[ident.0 as usize].ty);
            let own: Vec<Ty> =
                head.quantified.iter().copied().chain([head.pattern.ty]).chain(names).collect();
            if expr.expansive {
                self.types.restrict(head.pattern.ty);
            }
            // What binds no name has no use to be polymorphic for.
            roots.push(if head.binder.names.is_empty() { Vec::new() } else { own });
        }
        let vars: Vec<Vec<Ty>> = match recursive {
            true => {
                let shared: Vec<Ty> = self.types.generalisable(&roots.concat());
                if shared.len() * checked.len() > MAX_SHARED_PARAMS {
                    return Err(unsupported(
                        "a `let rec` of thousands of polymorphic functions",
                        checked[0].1.span,
                    ));
                }
                vec![shared; checked.len()]
            }
            false => roots.iter().map(|roots| self.types.generalisable(roots)).collect(),
        };
        let before: usize = self.types.generalised;
        roots.iter().flatten().for_each(|root| _ = self.types.generalise(*root));
        // Types that double at each definition are stopped here, long before memory runs short.
        if self.types.generalised - before > self.export.max_size as usize {
            return Err(Problem::TypeTooLarge.at(checked[0].1.span));
        }
        for (head, expr) in checked {
            if head.quantified.iter().any(|var| self.types.level_of(*var) != GENERIC) {
                return Err(Problem::LessGeneral.at(expr.span));
            }
        }
        Ok(vars)
    }

    /// Gives each use within a `let rec` an argument for every variable that the group generalises.
    fn complete_recursive_uses(&mut self, first_use: usize, checked: &[(Head, Expr)], vars: &[Ty]) {
        let group: FxHashMap<Ident, &[Ty]> =
            checked.iter().map(|(head, _)| (head.binder.names[0].1, &*head.quantified)).collect();
        vars.iter().for_each(|var| _ = self.keep(*var, checked[0].1.span));
        for (ident, instance) in self.recursive_uses.split_off(first_use) {
            let Some(quantified) = group.get(&ident) else {
                self.recursive_uses.push((ident, instance));
                continue;
            };
            let quantified: Vec<Ty> = quantified.iter().map(|var| self.types.find(*var)).collect();
            let given: &mut Vec<Ty> = &mut self.instances[instance.0 as usize];
            let argument =
                |var: &Ty| quantified.iter().position(|it| it == var).map_or(*var, |at| given[at]);
            *given = vars.iter().map(argument).collect();
        }
    }
}
