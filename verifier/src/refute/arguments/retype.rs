//! Replaces abstract types by their definitions, throughout a program.

use std::collections::BTreeMap;
use std::sync::Arc;

use camlaw_ir::{
    Body, Comp, DataId, Lambda, PrefixStep, Program, Shape, Statement, Stmt, Type, TypeVar, Value,
    deeper,
};

/// What each abstract type stands for, over its own parameters.
#[derive(Default)]
pub struct Definitions(pub BTreeMap<DataId, Type>);

impl Definitions {
    /// `None` if the two define one type differently.
    pub fn merge(&mut self, other: &Definitions) -> Option<()> {
        let mut entries = other.0.iter();
        entries.all(|(id, ty)| self.0.entry(*id).or_insert_with(|| ty.clone()) == ty).then_some(())
    }

    pub fn of(&self, program: &Program, ty: &Type) -> Type {
        Retyper::new(self, program).of(ty)
    }

    pub fn apply_to(&self, program: &mut Program) {
        let it: Retyper = Retyper::new(self, program);
        for data in &mut program.data {
            match &mut data.shape {
                Shape::Variant(all) => all.iter_mut().for_each(|case| it.types(&mut case.args)),
                Shape::Record(all) | Shape::InlineRecord(all) => {
                    all.iter_mut().for_each(|field| it.ty(&mut field.ty))
                }
                Shape::Abstract => {}
            }
        }
        program.exceptions.iter_mut().for_each(|exception| it.types(&mut exception.args));
        program.vars.iter_mut().for_each(|var| it.ty(&mut var.ty));
        // Only the code of a functor can mention its parameters.
        for global in program.globals.iter_mut().filter(|global| global.spec) {
            it.ty(&mut global.ty);
            match &mut global.body {
                Body::Value(value) => it.value(value),
                Body::Computed(comp) => it.comp(comp),
                Body::Opaque | Body::Unsupported { .. } => {}
            }
        }
        let statements = program.goals.iter_mut().flat_map(|goal| &mut goal.statement);
        statements.for_each(|statement| it.statement(statement));
    }
}

struct Retyper(BTreeMap<DataId, (Vec<TypeVar>, Type)>);

impl Retyper {
    fn new(definitions: &Definitions, program: &Program) -> Retyper {
        let entry = |(id, ty): (&DataId, &Type)| (*id, (program[*id].params.clone(), ty.clone()));
        Retyper(definitions.0.iter().map(entry).collect())
    }

    fn of(&self, ty: &Type) -> Type {
        let one = |part: &Type| deeper(|| self.of(part));
        match ty {
            Type::Arrow(from, to) => Type::arrow(one(from), one(to)),
            Type::Tuple(parts) => Type::Tuple(parts.iter().map(one).collect()),
            Type::Cell(region, contents) => Type::Cell(*region, Arc::new(one(contents))),
            Type::Array(element) => Type::Array(Arc::new(one(element))),
            Type::Data(id, args) => match self.0.get(id) {
                Some((params, body)) => {
                    body.instantiate(params, &args.iter().map(one).collect::<Vec<Type>>())
                }
                None => Type::data(*id, args.iter().map(one)),
            },
            _ => ty.clone(),
        }
    }

    fn ty(&self, ty: &mut Type) {
        *ty = self.of(ty);
    }

    fn types(&self, types: &mut [Type]) {
        types.iter_mut().for_each(|ty| self.ty(ty));
    }

    fn statement(&self, statement: &mut Statement) {
        let Statement { prefix, sides, result, view, .. } = statement;
        for step in prefix {
            match step {
                PrefixStep::Run(stmt) => self.stmt(stmt),
                PrefixStep::Assume(comp) => self.comp(comp),
            }
        }
        self.comps(sides.iter_mut().map(|side| &mut side.comp));
        let seen = view.vars.iter_mut().map(|it| &mut it.1).chain(&mut view.result);
        let state = view.state.iter_mut().map(|it| &mut it.2);
        seen.chain(state).chain([result]).for_each(|ty| self.ty(ty));
        for operation in &mut view.operations {
            self.ty(&mut operation.ty);
            self.comp(&mut operation.value);
        }
    }

    fn stmt(&self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Bind(_, comp) => self.comp(comp),
            Stmt::Let(_, value) => self.value(value),
            Stmt::Rec(group) => group.iter_mut().for_each(|(_, lambda)| self.lambda(lambda)),
        }
    }

    fn lambda(&self, lambda: &mut Lambda) {
        self.ty(&mut lambda.result);
        self.comp(&mut lambda.body);
    }

    fn values<'v>(&self, values: impl IntoIterator<Item = &'v mut Value>) {
        values.into_iter().for_each(|value| self.value(value));
    }

    fn comps<'c>(&self, comps: impl IntoIterator<Item = &'c mut Comp>) {
        comps.into_iter().for_each(|comp| self.comp(comp));
    }

    fn value(&self, value: &mut Value) {
        deeper(|| match value {
            Value::Var(_, types) | Value::Global(_, types) => self.types(types),
            Value::Literal(_) => {}
            Value::Tuple(args) | Value::Prim(_, args) | Value::Exception(_, args) => {
                self.values(args)
            }
            Value::Construct { type_args, args, .. } => {
                self.types(type_args);
                self.values(args);
            }
            Value::List { element, items, tail } => {
                self.ty(element);
                self.values(items.iter_mut().chain([&mut **tail]));
            }
            Value::Project { from, type_args, .. } => {
                self.types(type_args);
                self.value(from);
            }
            Value::Generic(_, inner) => self.value(inner),
            Value::Lambda(lambda) => self.lambda(lambda),
            Value::Tag(_, payload) => self.values(payload.as_deref_mut()),
        })
    }

    fn comp(&self, comp: &mut Comp) {
        deeper(|| match comp {
            Comp::Ret(value) => self.value(value),
            Comp::Do(stmts, last) => {
                stmts.iter_mut().for_each(|stmt| self.stmt(stmt));
                self.comp(last);
            }
            Comp::New(_, ty, it)
            | Comp::Get(ty, it)
            | Comp::Check(ty, it)
            | Comp::Raise(ty, it) => {
                self.ty(ty);
                self.value(it);
            }
            Comp::Put(ty, cell, contents) => {
                self.ty(ty);
                self.values([cell, contents]);
            }
            Comp::Apply(function, args) => self.values(args.iter_mut().chain([function])),
            Comp::Effect(_, types, args) => {
                self.types(types);
                self.values(args);
            }
            Comp::If(condition, yes, no) => {
                self.value(condition);
                self.comps([&mut **yes, &mut **no]);
            }
            Comp::Match { subject, arms, default } => {
                self.value(subject);
                self.comps(arms.iter_mut().map(|arm| &mut arm.body).chain(default.as_deref_mut()));
            }
            Comp::While(it) => {
                self.comps([&mut it.condition, &mut it.body].into_iter().chain(&mut it.invariant))
            }
            Comp::For(it) => {
                self.values([&mut it.first, &mut it.last]);
                self.comps([&mut it.body].into_iter().chain(&mut it.invariant));
            }
            Comp::Catch(it) => {
                let on_return = it.on_return.iter_mut().map(|(_, comp)| comp);
                self.comps(on_return.chain([&mut it.body, &mut it.on_raise]));
            }
            Comp::NewToken => {}
            Comp::Unsupported(ty, _) => self.ty(ty),
        })
    }
}
