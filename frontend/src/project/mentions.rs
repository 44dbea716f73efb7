//! The modules that a file names and does not define: those that it may depend on.

use std::collections::BTreeMap;
use std::rc::Rc;

use camlaw_ir::{Span, deeper};

use crate::syntax::ast::*;

/// Each such module, with its first mention.
pub(super) type Mentions<'a> = BTreeMap<&'a str, Span>;

pub(super) fn mentions<'a>(items: &'a [Item], interface: &'a [SigItem]) -> Mentions<'a> {
    let mut walk: Walk = Walk::default();
    walk.scoped(|walk| walk.items(items));
    walk.signature(interface);
    walk.found
}

/// A module of this file, with the submodules that opening it is known to bring in.
#[derive(Clone)]
struct Local<'a> {
    name: &'a str,
    members: Members<'a>,
}

type Members<'a> = Rc<[Local<'a>]>;

#[derive(Default)]
struct Walk<'a> {
    scope: Vec<Local<'a>>,
    found: Mentions<'a>,
}

impl<'a> Walk<'a> {
    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer: usize = self.scope.len();
        let result: T = deeper(|| inner(self));
        self.scope.truncate(outer);
        result
    }

    fn bind(&mut self, name: Option<&'a Name>, members: Members<'a>) {
        self.scope.extend(name.map(|name| Local { name: &name.text, members }));
    }

    fn resolve(&mut self, names: impl IntoIterator<Item = &'a Name>) -> Members<'a> {
        let find = |among: &[Local<'a>], name: &Name| {
            among.iter().rfind(|local| local.name == name.text).map(|local| local.members.clone())
        };
        let mut names = names.into_iter();
        let Some(first) = names.next() else { return Members::default() };
        let Some(members) = find(&self.scope, first) else {
            self.found.entry(&first.text).or_insert(first.span);
            return Members::default();
        };
        names.fold(members, |members, name| find(&members, name).unwrap_or_default())
    }

    fn path(&mut self, path: &'a Path) {
        self.resolve(path.modules.first());
    }

    fn module_name(&mut self, path: &'a Path) -> Members<'a> {
        self.resolve(path.modules.iter().chain([&path.name]))
    }

    fn module_path(&mut self, path: &'a ModulePath) {
        deeper(|| match path {
            ModulePath::Name(name) => drop(self.resolve([name])),
            ModulePath::Dot(outer, _) => self.module_path(outer),
            ModulePath::Apply(functor, argument) => {
                self.module_path(functor);
                self.module_path(argument);
            }
        })
    }

    fn type_path(&mut self, path: &'a TypePath) {
        path.module.iter().for_each(|module| self.module_path(module));
    }

    fn types(&mut self, types: impl IntoIterator<Item = &'a Type>) {
        types.into_iter().for_each(|ty| self.ty(ty));
    }

    fn ty(&mut self, ty: &'a Type) {
        deeper(|| match &ty.kind {
            TypeKind::Any | TypeKind::Var(_) | TypeKind::Unsupported(_) => {}
            TypeKind::Arrow(_, from, to) => self.types([&**from, to]),
            TypeKind::Tuple(parts) => self.types(parts),
            TypeKind::Named(path, args) => {
                self.type_path(path);
                self.types(args);
            }
            TypeKind::Alias(inner, _) | TypeKind::Poly(_, inner) => self.ty(inner),
            TypeKind::Variant(fields, _) => fields.iter().for_each(|field| match field {
                RowField::Tag { args, .. } => self.types(args),
                RowField::Inherit(inherited) => self.ty(inherited),
            }),
        })
    }

    fn type_decl(&mut self, decl: &'a TypeDecl) {
        self.types(&decl.manifest);
        self.types(decl.constraints.iter().flat_map(|(left, right)| [left, right]));
        match &decl.shape {
            TypeShape::Abstract | TypeShape::Extensible => {}
            TypeShape::Variant(all) => all.iter().for_each(|it| self.constructor(it)),
            TypeShape::Record(fields) => self.types(fields.iter().map(|field| &field.ty)),
        }
    }

    fn constructor(&mut self, decl: &'a ConstructorDecl) {
        self.types(&decl.result);
        match &decl.args {
            ConstructorArgs::Tuple(args) => self.types(args),
            ConstructorArgs::Record(fields) => self.types(fields.iter().map(|field| &field.ty)),
        }
    }

    fn extension_constructor(&mut self, constructor: &'a ExtensionConstructor) {
        match constructor {
            ExtensionConstructor::New(decl) => self.constructor(decl),
            ExtensionConstructor::Rebind(_, path) => self.path(path),
        }
    }

    fn extension(&mut self, extension: &'a TypeExtension) {
        self.type_path(&extension.path);
        extension.constructors.iter().for_each(|it| self.extension_constructor(it));
    }

    fn patterns(&mut self, patterns: impl IntoIterator<Item = &'a Pattern>) {
        patterns.into_iter().for_each(|pattern| self.pattern(pattern));
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        use PatternKind::*;
        self.scoped(|walk| match &pattern.kind {
            Any | Var(_) | Constant(_) | Range(..) | Unsupported(_) => {}
            Alias(inner, _) | Lazy(inner) | Exception(inner) | Pure(inner) => walk.pattern(inner),
            Tuple(parts) | Array(parts) | Or(parts) => walk.patterns(parts),
            Tag(_, payload) => walk.patterns(payload.as_deref()),
            List { items, tail } => walk.patterns(items.iter().chain(tail.as_deref())),
            Tags(path) => walk.type_path(path),
            Construct(path, argument) => {
                walk.path(path);
                walk.patterns(argument.as_deref());
            }
            Record { fields, .. } => fields.iter().for_each(|(path, field)| {
                walk.path(path);
                walk.pattern(field);
            }),
            Constraint(inner, ty) => {
                walk.pattern(inner);
                walk.ty(ty);
            }
            Open(path, inner) => {
                let members: Members = walk.module_name(path);
                walk.scope.extend_from_slice(&members);
                walk.pattern(inner);
            }
        })
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        self.scoped(|walk| match &expr.kind {
            Constant(_) | Unreachable | Unsupported(_) => {}
            Var(path) => walk.path(path),
            Function(cases) => walk.cases(cases),
            Tuple(parts) | Array(parts) => walk.exprs(parts),
            Tag(_, payload) => walk.exprs(payload.as_deref()),
            List { items, tail } => walk.exprs(items.iter().chain(tail.as_deref())),
            Assert(inner) | Lazy(inner) => walk.expr(inner),
            If(condition, yes, no) => {
                walk.exprs([&**condition, yes].into_iter().chain(no.as_deref()))
            }
            While(it) => walk.exprs([&it.condition, &it.body].into_iter().chain(&it.invariants)),
            For(it) => walk.exprs([&it.from, &it.to, &it.body].into_iter().chain(&it.invariants)),
            Apply(function, args) => {
                walk.exprs([&**function].into_iter().chain(args.iter().map(|(_, arg)| arg)));
            }
            Block(steps, result) => {
                walk.steps(steps);
                walk.expr(result);
            }
            Fun(params, body) => {
                walk.params(params);
                walk.expr(body);
            }
            Match(subject, cases) | Try(subject, cases) => {
                walk.expr(subject);
                walk.cases(cases);
            }
            Construct(path, argument) => {
                walk.path(path);
                walk.exprs(argument.as_deref());
            }
            Record { base, fields } => {
                fields.iter().for_each(|(path, _)| walk.path(path));
                walk.exprs(base.as_deref().into_iter().chain(fields.iter().map(|(_, it)| it)));
            }
            Field(record, path) => {
                walk.expr(record);
                walk.path(path);
            }
            SetField(record, path, contents) => {
                walk.exprs([&**record, contents]);
                walk.path(path);
            }
            Constraint(inner, ty) => {
                walk.expr(inner);
                walk.ty(ty);
            }
            Coerce { expr, from, to } => {
                walk.expr(expr);
                walk.types(from.as_deref().into_iter().chain([&**to]));
            }
            LetOp(bindings, body) => {
                walk.patterns(bindings.iter().map(|binding| &binding.pattern));
                walk.exprs(bindings.iter().map(|binding| &binding.expr).chain([&**body]));
            }
        })
    }

    fn cases(&mut self, cases: &'a [Case]) {
        for case in cases {
            self.pattern(&case.pattern);
            self.exprs(case.guard.iter().chain([&case.body]));
        }
    }

    fn params(&mut self, params: &'a [Param]) {
        for param in params {
            if let Param::Value { pattern, default, .. } = param {
                self.pattern(pattern);
                self.exprs(default.as_deref());
            }
        }
    }

    fn bindings(&mut self, group: &'a Let) {
        for binding in &group.bindings {
            self.pattern(&binding.pattern);
            self.types(binding.annotation.as_ref().map(|annotation| &annotation.ty));
            self.expr(&binding.expr);
        }
    }

    fn steps(&mut self, steps: &'a [Step]) {
        for step in steps {
            match &step.kind {
                StepKind::Do(expr) => self.expr(expr),
                StepKind::Let(group) => self.bindings(group),
                StepKind::Exception(constructor) => self.extension_constructor(constructor),
                StepKind::Open(module) => drop(self.open(module)),
                StepKind::Module(name, module) => {
                    let members: Members = self.module(module);
                    self.bind(name.as_ref(), members);
                }
            }
        }
    }

    fn goals(&mut self, goals: &'a [Goal]) {
        for goal in goals {
            goal.using.iter().for_each(|lemma| self.path(lemma));
            self.params(&goal.params);
            self.scoped(|walk| {
                walk.steps(&goal.prefix);
                walk.exprs(&goal.sides);
            });
        }
    }

    fn open(&mut self, module: &'a Module) -> Members<'a> {
        let members: Members = self.module(module);
        self.scope.extend_from_slice(&members);
        members
    }

    /// Gives the modules that the items export.
    fn items(&mut self, items: &'a [Item]) -> Members<'a> {
        let mut exported: Vec<Local> = Vec::new();
        for item in items {
            let before: usize = self.scope.len();
            match &item.kind {
                ItemKind::Eval(expr) => self.expr(expr),
                ItemKind::Let(group) => self.bindings(group),
                ItemKind::External(decl) => self.ty(&decl.ty),
                ItemKind::Types { decls, .. } => decls.iter().for_each(|it| self.type_decl(it)),
                ItemKind::TypeExtension(extension) => self.extension(extension),
                ItemKind::Exception(constructor) => self.extension_constructor(constructor),
                ItemKind::ModuleType(_, body) => body.iter().for_each(|it| self.module_type(it)),
                ItemKind::Open(module) | ItemKind::Include(module) => drop(self.open(module)),
                // The program itself does not see a spec's modules.
                ItemKind::Spec(specs) => drop(self.scoped(|walk| walk.items(specs))),
                ItemKind::Prove(goals) => self.goals(goals),
                ItemKind::Unsupported { .. } => {}
                ItemKind::Module(name, module) => {
                    let members: Members = self.module(module);
                    self.bind(name.as_ref(), members);
                }
                ItemKind::RecursiveModules(group) => {
                    group.iter().for_each(|(name, _)| self.bind(name.as_ref(), Members::default()));
                    group.iter().for_each(|(_, module)| drop(self.module(module)));
                }
            }
            if !matches!(item.kind, ItemKind::Open(_)) {
                exported.extend_from_slice(&self.scope[before..]);
            }
        }
        // One entry for each name, or repeated `include` would double the list each time.
        let latest: BTreeMap<&str, Local> = exported.into_iter().map(|it| (it.name, it)).collect();
        latest.into_values().collect()
    }

    fn functor_param(&mut self, param: &'a FunctorParam) {
        if let FunctorParam::Named(name, ty) = param {
            self.module_type(ty);
            self.bind(name.as_ref(), Members::default());
        }
    }

    fn module(&mut self, module: &'a Module) -> Members<'a> {
        self.scoped(|walk| {
            match &module.kind {
                ModuleKind::Path(path) => return walk.module_name(path),
                ModuleKind::Structure(items) => return walk.items(items),
                ModuleKind::Unsupported(_) => {}
                ModuleKind::Functor(param, body) => {
                    walk.functor_param(param);
                    walk.module(body);
                }
                ModuleKind::Apply(functor, argument) => {
                    walk.module(functor);
                    argument.iter().for_each(|argument| drop(walk.module(argument)));
                }
                ModuleKind::Constraint(inner, ty) => {
                    walk.module(inner);
                    walk.module_type(ty);
                }
            }
            Members::default()
        })
    }

    fn module_type(&mut self, ty: &'a ModuleType) {
        self.scoped(|walk| match &ty.kind {
            ModuleTypeKind::Unsupported(_) => {}
            ModuleTypeKind::Path(path) => walk.type_path(path),
            ModuleTypeKind::Signature(items) => walk.signature(items),
            ModuleTypeKind::TypeOf(module) => drop(walk.module(module)),
            ModuleTypeKind::Alias(path) => drop(walk.module_name(path)),
            ModuleTypeKind::Functor(param, body) => {
                walk.functor_param(param);
                walk.module_type(body);
            }
            ModuleTypeKind::With(inner, constraints) => {
                walk.module_type(inner);
                constraints.iter().for_each(|constraint| match constraint {
                    WithConstraint::Type { decl, .. } => walk.type_decl(decl),
                    WithConstraint::Module { target, .. } => walk.module_path(target),
                    WithConstraint::ModuleType { target, .. } => walk.module_type(target),
                });
            }
        })
    }

    fn signature(&mut self, items: &'a [SigItem]) {
        use SigItemKind::*;
        for item in items {
            match &item.kind {
                Value(decl) => self.ty(&decl.ty),
                Types { decls, .. } | TypeSubstitutions(decls) => {
                    decls.iter().for_each(|decl| self.type_decl(decl));
                }
                TypeExtension(extension) => self.extension(extension),
                Exception(decl) => self.constructor(decl),
                ModuleType(_, body) => body.iter().for_each(|body| self.module_type(body)),
                ModuleTypeSubstitution(_, body) | Include(body) => self.module_type(body),
                Open(path) => self.module_path(path),
                Laws(laws) => self.goals(laws),
                Unsupported { .. } => {}
                Module(name, ty) => {
                    self.module_type(ty);
                    self.bind(name.as_ref(), Members::default());
                }
                ModuleSubstitution(name, path) => {
                    self.module_path(path);
                    self.bind(Some(name), Members::default());
                }
                RecursiveModules(group) => {
                    group.iter().for_each(|(name, _)| self.bind(name.as_ref(), Members::default()));
                    group.iter().for_each(|(_, ty)| self.module_type(ty));
                }
            }
        }
    }
}
