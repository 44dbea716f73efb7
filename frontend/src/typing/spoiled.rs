//! What the syntax alone tells of an item that could not be typed.

use camlaw_ir::{Span, deeper};

use super::env::{Key, Space};
use crate::syntax::ast::{
    Case, Expr, ExprKind, ExtensionConstructor, Goal, Item, ItemKind, Module, ModuleKind, Name,
    Param, Pattern, PatternKind, SigItem, SigItemKind, Step, StepKind, TypeDecl, TypeShape,
};

fn keys<'a>(space: Space, names: impl IntoIterator<Item = &'a Name>) -> Vec<Key<'a>> {
    names.into_iter().map(|name| (space, name.text.as_str())).collect()
}

pub fn declared_names(item: &Item) -> Vec<Key<'_>> {
    match &item.kind {
        ItemKind::Let(it) => {
            let mut names: Vec<&Name> = Vec::new();
            it.bindings.iter().for_each(|binding| pattern_names(&binding.pattern, &mut names));
            keys(Space::Value, names)
        }
        ItemKind::External(decl) => keys(Space::Value, [&decl.name]),
        ItemKind::Types { decls, .. } => decls.iter().flat_map(type_names).collect(),
        ItemKind::TypeExtension(it) => {
            keys(Space::Constructor, it.constructors.iter().map(extension_name))
        }
        ItemKind::Exception(it) => keys(Space::Constructor, [extension_name(it)]),
        ItemKind::Module(name, _) => keys(Space::Module, name),
        ItemKind::RecursiveModules(all) => {
            keys(Space::Module, all.iter().flat_map(|(name, _)| name))
        }
        ItemKind::ModuleType(name, _) => keys(Space::ModuleType, [name]),
        ItemKind::Unsupported { types, .. } => keys(Space::Type, types),
        ItemKind::Eval(_) | ItemKind::Open(_) | ItemKind::Include(_) => Vec::new(),
        ItemKind::Spec(_) | ItemKind::Prove(_) => Vec::new(),
    }
}

pub fn specified_names(item: &SigItem) -> Vec<Key<'_>> {
    match &item.kind {
        SigItemKind::Value(decl) => keys(Space::Value, [&decl.name]),
        SigItemKind::Types { decls, .. } | SigItemKind::TypeSubstitutions(decls) => {
            decls.iter().flat_map(type_names).collect()
        }
        SigItemKind::TypeExtension(it) => {
            keys(Space::Constructor, it.constructors.iter().map(extension_name))
        }
        SigItemKind::Exception(decl) => keys(Space::Constructor, [&decl.name]),
        SigItemKind::Module(name, _) => keys(Space::Module, name),
        SigItemKind::ModuleSubstitution(name, _) => keys(Space::Module, [name]),
        SigItemKind::RecursiveModules(all) => {
            keys(Space::Module, all.iter().flat_map(|(name, _)| name))
        }
        SigItemKind::ModuleType(name, _) | SigItemKind::ModuleTypeSubstitution(name, _) => {
            keys(Space::ModuleType, [name])
        }
        SigItemKind::Unsupported { types, .. } => keys(Space::Type, types),
        SigItemKind::Open(_) | SigItemKind::Include(_) | SigItemKind::Laws(_) => Vec::new(),
    }
}

fn extension_name(constructor: &ExtensionConstructor) -> &Name {
    match constructor {
        ExtensionConstructor::New(decl) => &decl.name,
        ExtensionConstructor::Rebind(name, _) => name,
    }
}

fn type_names(decl: &TypeDecl) -> Vec<Key<'_>> {
    let members: Vec<Key> = match &decl.shape {
        TypeShape::Variant(cases) => keys(Space::Constructor, cases.iter().map(|case| &case.name)),
        TypeShape::Record(fields) => keys(Space::Field, fields.iter().map(|field| &field.name)),
        TypeShape::Abstract | TypeShape::Extensible => Vec::new(),
    };
    [keys(Space::Type, [&decl.name]), members].concat()
}

fn pattern_names<'a>(pattern: &'a Pattern, names: &mut Vec<&'a Name>) {
    let mut pending: Vec<&Pattern> = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match &pattern.kind {
            PatternKind::Var(name) => names.push(name),
            PatternKind::Alias(inner, name) => {
                names.push(name);
                pending.push(inner);
            }
            PatternKind::Tuple(parts) | PatternKind::Array(parts) => {
                pending.extend(parts.iter().rev())
            }
            PatternKind::Or(alternatives) => pending.extend(alternatives.first()),
            PatternKind::Construct(_, inner) | PatternKind::Tag(_, inner) => {
                pending.extend(inner.as_deref())
            }
            PatternKind::List { items, tail } => {
                pending.extend(items.iter().chain(tail.as_deref()).rev())
            }
            PatternKind::Record { fields, .. } => {
                pending.extend(fields.iter().map(|(_, it)| it).rev())
            }
            PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => pending.push(inner),
            PatternKind::Lazy(inner) | PatternKind::Exception(inner) | PatternKind::Pure(inner) => {
                pending.push(inner)
            }
            PatternKind::Any | PatternKind::Constant(_) | PatternKind::Range(..) => {}
            PatternKind::Tags(_) | PatternKind::Unsupported(_) => {}
        }
    }
}

/// Whether running the item may do more than define its names.
pub fn may_have_effect(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Eval(expr) => !is_value(expr),
        ItemKind::Let(it) => {
            !it.bindings.iter().all(|it| is_name(&it.pattern) && is_value(&it.expr))
        }
        ItemKind::Module(_, module) | ItemKind::Open(module) | ItemKind::Include(module) => {
            runs(module)
        }
        ItemKind::RecursiveModules(all) => all.iter().any(|(_, module)| runs(module)),
        // A class may start with `let`.
        ItemKind::Unsupported { .. } => true,
        _ => false,
    }
}

fn runs(module: &Module) -> bool {
    deeper(|| match &module.kind {
        ModuleKind::Path(_) | ModuleKind::Functor(..) => false,
        ModuleKind::Structure(items) => items.iter().any(may_have_effect),
        ModuleKind::Constraint(inner, _) => runs(inner),
        ModuleKind::Apply(..) | ModuleKind::Unsupported(_) => true,
    })
}

fn is_name(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Constraint(inner, _) => deeper(|| is_name(inner)),
        kind => matches!(kind, PatternKind::Any | PatternKind::Var(_)),
    }
}

fn is_value(expr: &Expr) -> bool {
    deeper(|| match &expr.kind {
        ExprKind::Var(_) | ExprKind::Constant(_) | ExprKind::Function(_) | ExprKind::Lazy(_) => {
            true
        }
        ExprKind::Fun(params, body) => {
            params.iter().any(|param| matches!(param, Param::Value { .. })) || is_value(body)
        }
        ExprKind::Constraint(inner, _) => is_value(inner),
        ExprKind::Tuple(parts) => parts.iter().all(is_value),
        ExprKind::Construct(_, inner) | ExprKind::Tag(_, inner) => {
            inner.as_deref().is_none_or(is_value)
        }
        ExprKind::List { items, tail } => items.iter().chain(tail.as_deref()).all(is_value),
        ExprKind::Record { base: None, fields } => fields.iter().all(|(_, field)| is_value(field)),
        _ => false,
    })
}

/// Every goal of a file, wherever it stands, with its qualified name and its block.
#[derive(Default)]
pub struct GoalSearch<'a> {
    path: String,
    pub found: Vec<(String, &'a Goal, Span)>,
}

impl<'a> GoalSearch<'a> {
    pub fn items(&mut self, items: &'a [Item]) {
        for item in items {
            match &item.kind {
                ItemKind::Eval(expr) => self.expr(expr),
                ItemKind::Let(it) => it.bindings.iter().for_each(|it| self.expr(&it.expr)),
                ItemKind::Module(name, module) => self.named(name, module),
                ItemKind::RecursiveModules(all) => {
                    all.iter().for_each(|(name, it)| self.named(name, it))
                }
                ItemKind::Open(module) | ItemKind::Include(module) => self.module(module),
                ItemKind::Spec(items) => deeper(|| self.items(items)),
                ItemKind::Prove(goals) => {
                    for goal in goals {
                        self.found.push((
                            format!("{}{}", self.path, goal.name.text),
                            goal,
                            item.span,
                        ));
                    }
                }
                _ => {}
            }
        }
    }

    fn named(&mut self, name: &Option<Name>, module: &'a Module) {
        let length: usize = self.path.len();
        self.path.extend([name.as_ref().map_or("_", |name| &name.text), "."]);
        self.module(module);
        self.path.truncate(length);
    }

    fn module(&mut self, module: &'a Module) {
        deeper(|| match &module.kind {
            ModuleKind::Structure(items) => self.items(items),
            ModuleKind::Functor(_, inner) | ModuleKind::Constraint(inner, _) => self.module(inner),
            ModuleKind::Apply(functor, argument) => {
                [functor].into_iter().chain(argument).for_each(|module| self.module(module));
            }
            ModuleKind::Path(_) | ModuleKind::Unsupported(_) => {}
        })
    }

    fn step(&mut self, step: &'a Step) {
        match &step.kind {
            StepKind::Do(expr) => self.expr(expr),
            StepKind::Let(it) => it.bindings.iter().for_each(|it| self.expr(&it.expr)),
            StepKind::Module(name, module) => self.named(name, module),
            StepKind::Open(module) => self.module(module),
            StepKind::Exception(_) => {}
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        if let ExprKind::Block(steps, _) = &expr.kind {
            steps.iter().for_each(|step| deeper(|| self.step(step)));
        }
        operands(expr).into_iter().for_each(|operand| deeper(|| self.expr(operand)));
    }
}

/// The expressions right below `expr`, but for the steps of a block.
fn operands(expr: &Expr) -> Vec<&Expr> {
    fn arms(cases: &[Case]) -> impl Iterator<Item = &Expr> {
        cases.iter().flat_map(|case| case.guard.iter().chain([&case.body]))
    }
    match &expr.kind {
        ExprKind::Var(_)
        | ExprKind::Constant(_)
        | ExprKind::Unreachable
        | ExprKind::Unsupported(_) => Vec::new(),
        ExprKind::Block(_, inner) | ExprKind::Field(inner, _) | ExprKind::Constraint(inner, _) => {
            vec![inner]
        }
        ExprKind::Coerce { expr: inner, .. } | ExprKind::Assert(inner) | ExprKind::Lazy(inner) => {
            vec![inner]
        }
        ExprKind::Fun(params, body) => {
            let defaults = params.iter().filter_map(|param| match param {
                Param::Value { default, .. } => default.as_deref(),
                Param::Type(_) => None,
            });
            defaults.chain([&**body]).collect()
        }
        ExprKind::Function(cases) => arms(cases).collect(),
        ExprKind::Apply(function, args) => {
            args.iter().map(|(_, it)| it).chain([&**function]).collect()
        }
        ExprKind::Match(first, cases) | ExprKind::Try(first, cases) => {
            arms(cases).chain([&**first]).collect()
        }
        ExprKind::Tuple(parts) | ExprKind::Array(parts) => parts.iter().collect(),
        ExprKind::Construct(_, inner) | ExprKind::Tag(_, inner) => {
            inner.as_deref().into_iter().collect()
        }
        ExprKind::List { items, tail } => items.iter().chain(tail.as_deref()).collect(),
        ExprKind::Record { base, fields } => {
            fields.iter().map(|(_, it)| it).chain(base.as_deref()).collect()
        }
        ExprKind::SetField(record, _, value) => vec![record, value],
        ExprKind::If(condition, yes, no) => {
            [&**condition, yes].into_iter().chain(no.as_deref()).collect()
        }
        ExprKind::While(it) => vec![&it.condition, &it.body],
        ExprKind::For(it) => vec![&it.from, &it.to, &it.body],
        ExprKind::LetOp(bindings, body) => {
            bindings.iter().map(|it| &it.expr).chain([&**body]).collect()
        }
    }
}
