//! From the IR to terms. Matches become tests and projections.

mod globals;
mod goal;
mod loops;
mod primitives;
mod survey;

use camlaw_ir::{
    Arm, Case, Catch, Comp, ExceptionId, ExceptionName, Lambda, Stmt, Type, TypeVar, Value, Var,
    VarId, deeper,
};
use camlaw_typedstore::laws::Op;
use rustc_hash::FxHashMap;

use crate::term::{Head, Label, Place, Sort, Term, Terms};

pub use goal::{hypotheses, links};
pub use survey::Obstacle;

#[derive(Clone, Copy)]
enum Binding<'a> {
    Free(Term<'a>),
    /// Bound by a function, with this many binders around that one.
    Level(u32, Term<'a>),
    /// Polymorphic definitions are translated again at each use.
    Value(&'a Value),
    Recursive(&'a [(VarId, Lambda)], usize),
}

struct Translator<'t, 'a> {
    terms: &'t Terms<'a>,
    bindings: FxHashMap<VarId, Binding<'a>>,
    types: Vec<(TypeVar, Term<'a>)>,
    depth: u32,
}

/// Computations that are bound in order around a term still to come.
type Pending<'a> = Vec<(Term<'a>, Option<VarId>)>;

impl<'t, 'a> Translator<'t, 'a> {
    fn new(terms: &'t Terms<'a>, types: Vec<(TypeVar, Term<'a>)>) -> Self {
        Translator { terms, bindings: FxHashMap::default(), types, depth: 0 }
    }

    fn ty(&self, ty: &Type) -> Term<'a> {
        self.terms.import_type(ty, &self.types)
    }

    fn types(&self, types: &[Type]) -> Vec<Term<'a>> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn values(&mut self, values: &'a [Value]) -> Vec<Term<'a>> {
        values.iter().map(|value| self.value(value)).collect()
    }

    /// The same value at another type, for the polymorphism that terms do not have.
    fn cast(&self, value: Term<'a>, ty: Term<'a>) -> Term<'a> {
        let terms: &Terms = self.terms;
        let packed =
            || if value.ty().is(Sort::Packed) { value } else { terms.make(Head::Pack, &[value]) };
        match ty {
            _ if value.ty() == ty => value,
            _ if ty.is(Sort::Packed) => packed(),
            _ => terms.typed(Head::Unpack, ty, &[packed()]),
        }
    }

    fn construct(&self, ty: Term<'a>, label: Label, args: &[Term<'a>]) -> Term<'a> {
        let fields: &[Term] = self.terms.fields(ty, label).unwrap_or_default();
        let args: Vec<Term> =
            args.iter().zip(fields).map(|(arg, ty)| self.cast(*arg, *ty)).collect();
        self.terms.typed(Head::Make(label), ty, &args)
    }

    fn variable(&mut self, var: VarId, type_args: &[Type]) -> Term<'a> {
        let declared: &Var = &self.terms.program[var];
        let outer: usize = self.types.len();
        let args: Vec<Term> = self.types(type_args);
        self.types.extend(declared.type_params.iter().copied().zip(args));
        let term: Term = match self.bindings.get(&var).copied() {
            Some(Binding::Free(term)) => term,
            Some(Binding::Level(level, ty)) => {
                self.terms.bound(self.depth.wrapping_sub(level + 1), ty)
            }
            Some(Binding::Value(value)) => self.value(value),
            Some(Binding::Recursive(group, position)) => self.recursive(group, position),
            None => self.terms.ill(),
        };
        let term: Term =
            if type_args.is_empty() { term } else { self.cast(term, self.ty(&declared.ty)) };
        self.types.truncate(outer);
        term
    }

    fn value(&mut self, value: &'a Value) -> Term<'a> {
        let terms: &Terms = self.terms;
        deeper(|| match value {
            Value::Var(var, type_args) => self.variable(*var, type_args),
            Value::Global(id, type_args) => terms.global(*id, &self.types(type_args)),
            Value::Literal(literal) => terms.literal(literal),
            Value::Tuple(parts) => terms.tuple(&self.values(parts)),
            Value::Construct { data, type_args, constructor, args } => {
                let args: Vec<Term> = self.values(args);
                self.construct(
                    terms.sort(Sort::Data(*data), &self.types(type_args)),
                    Label::Nth(*constructor),
                    &args,
                )
            }
            Value::List { items, tail, .. } => {
                let (items, tail) = (self.values(items), self.value(tail));
                items.iter().rfold(tail, |rest, item| {
                    self.construct(tail.ty(), Label::Nth(1), &[*item, rest])
                })
            }
            Value::Project { from, index, type_args } => {
                let record: Term = self.value(from);
                self.project(record, *index as usize, type_args)
            }
            Value::Generic(_, inner) => self.value(inner),
            Value::Lambda(lambda) => self.function(&lambda.params, &lambda.body),
            Value::Prim(prim, args) => terms.make(Head::Prim(*prim), &self.values(args)),
            Value::Exception(name, args) => {
                let args: Vec<Term> =
                    self.token(name).into_iter().chain(self.values(args)).collect();
                self.construct(terms.base(Sort::Exn), Label::Exception(name.declaration), &args)
            }
            Value::Tag(name, payload) => {
                let payload: Option<Term> = payload.as_ref().map(|payload| self.value(payload));
                self.construct(
                    terms.base(Sort::Tagged),
                    tag(name, payload.is_some()),
                    payload.as_slice(),
                )
            }
        })
    }

    fn project(&self, record: Term<'a>, index: usize, type_args: &[Type]) -> Term<'a> {
        let field: Term = self.terms.field(record, index);
        let Head::Sort(Sort::Data(id)) = record.ty().head() else { return field };
        let data: &camlaw_ir::Data = &self.terms.program[id];
        let Some(declared) = data.fields().get(index).filter(|_| !type_args.is_empty()) else {
            return field;
        };
        let params = data.params.iter().chain(&declared.type_params).copied();
        let scope: Vec<(TypeVar, Term)> =
            params.zip([record.ty().args(), &self.types(type_args)].concat()).collect();
        self.cast(field, self.terms.import_type(&declared.ty, &scope))
    }

    fn token(&mut self, name: &ExceptionName) -> Option<Term<'a>> {
        name.token.map(|token| self.variable(token, &[]))
    }

    /// Goes under a binder, and returns a way to refer to it.
    fn enter(&mut self, var: Option<VarId>, ty: Term<'a>) -> (u32, Term<'a>) {
        self.bindings.extend(var.map(|var| (var, Binding::Level(self.depth, ty))));
        self.depth += 1;
        (self.depth - 1, ty)
    }

    fn at(&self, (level, ty): (u32, Term<'a>)) -> Term<'a> {
        self.terms.bound(self.depth - level - 1, ty)
    }

    /// Closes the binders of `params` around `body`.
    fn leave(&mut self, params: &[(Option<VarId>, Term<'a>)], body: Term<'a>) -> Term<'a> {
        self.depth -= params.len() as u32;
        params.iter().rfold(body, |body, (var, ty)| self.terms.lambda(*ty, *var, body))
    }

    fn enter_all(&mut self, vars: impl Iterator<Item = VarId>) -> Vec<(Option<VarId>, Term<'a>)> {
        vars.map(|var| (Some(var), self.enter(Some(var), self.ty(&self.terms.program[var].ty)).1))
            .collect()
    }

    fn function(&mut self, params: &[VarId], body: &'a Comp) -> Term<'a> {
        let params: Vec<(Option<VarId>, Term)> = self.enter_all(params.iter().copied());
        let body: Term = self.comp(body);
        self.leave(&params, body)
    }

    fn recursive(&mut self, group: &'a [(VarId, Lambda)], position: usize) -> Term<'a> {
        let outside: Vec<(VarId, Binding)> =
            group.iter().filter_map(|(var, _)| Some((*var, *self.bindings.get(var)?))).collect();
        let mut members: Vec<Term> = Vec::new();
        for (_, lambda) in group {
            let params: Vec<(Option<VarId>, Term)> =
                self.enter_all(group.iter().map(|member| member.0));
            let function: Term = self.function(&lambda.params, &lambda.body);
            members.push(self.leave(&params, function));
        }
        self.bindings.extend(outside);
        self.terms.make(Head::Fix(position as u32), &members)
    }

    fn push(&mut self, pending: &mut Pending<'a>, var: Option<VarId>, comp: Term<'a>) {
        self.enter(var, comp.result_type().unwrap_or(self.terms.ill()));
        pending.push((comp, var));
    }

    fn wrap(&mut self, pending: &Pending<'a>, last: Term<'a>) -> Term<'a> {
        self.depth -= pending.len() as u32;
        pending.iter().rfold(last, |rest, (comp, var)| self.terms.bind(*comp, *var, rest))
    }

    fn statement(&mut self, stmt: &'a Stmt, pending: &mut Pending<'a>) {
        let terms: &Terms = self.terms;
        let is_polymorphic = |var: VarId| !terms.program[var].type_params.is_empty();
        match stmt {
            Stmt::Bind(var, comp) => {
                let comp: Term = self.comp(comp);
                self.push(pending, *var, comp);
            }
            Stmt::Let(var, value) if is_polymorphic(*var) => {
                self.bindings.insert(*var, Binding::Value(value));
            }
            Stmt::Let(var, value) => {
                let value: Term = self.value(value);
                self.push(pending, Some(*var), terms.ret(value));
            }
            Stmt::Rec(group) => {
                for (position, (var, _)) in group.iter().enumerate() {
                    if is_polymorphic(*var) {
                        self.bindings.insert(*var, Binding::Recursive(group, position));
                    } else {
                        let function: Term = self.recursive(group, position);
                        self.push(pending, Some(*var), terms.ret(function));
                    }
                }
            }
        }
    }

    fn comp(&mut self, comp: &'a Comp) -> Term<'a> {
        let terms: &Terms = self.terms;
        deeper(|| match comp {
            Comp::Ret(value) => terms.ret(self.value(value)),
            Comp::Do(stmts, last) => {
                let mut pending: Pending = Vec::new();
                stmts.iter().for_each(|stmt| self.statement(stmt, &mut pending));
                let last: Term = self.comp(last);
                self.wrap(&pending, last)
            }
            Comp::New(region, _, value) => {
                terms.allocate(Place::Region(*region), self.value(value))
            }
            Comp::NewToken => terms.allocate(Place::Token, terms.unit()),
            Comp::Get(_, cell) => terms.make(Head::Op(Op::Get), &[self.value(cell)]),
            Comp::Put(_, cell, value) => {
                terms.make(Head::Op(Op::Put), &[self.value(cell), self.value(value)])
            }
            Comp::Check(_, cell) => terms.make(Head::Op(Op::Check), &[self.value(cell)]),
            Comp::Apply(function, args) => terms.apply(self.value(function), &self.values(args)),
            Comp::Effect(effect, type_args, args) => {
                let scope: Vec<(TypeVar, Term)> =
                    [TypeVar::ELEMENT].into_iter().zip(self.types(type_args)).collect();
                let result: Term = terms.import_type(&effect.signature().result, &scope);
                terms.effect(*effect, result, &self.values(args))
            }
            Comp::If(condition, yes, no) => {
                terms.ite(self.value(condition), self.comp(yes), self.comp(no))
            }
            Comp::Match { subject, arms, default } => self.cases(subject, arms, default.as_deref()),
            Comp::While(it) => self.while_loop(it),
            Comp::For(it) => self.for_loop(it),
            Comp::Raise(ty, exception) => terms.raise(self.value(exception), self.ty(ty)),
            Comp::Catch(it) => self.catch(it),
            Comp::Unsupported(..) => terms.ill(),
        })
    }

    fn catch(&mut self, it: &'a Catch) -> Term<'a> {
        let terms: &Terms = self.terms;
        let body: Term = self.comp(&it.body);
        let on_return: Term = match (&it.on_return, body.result_type()) {
            (Some((var, comp)), _) => self.function(&[*var], comp),
            (None, Some(ty)) => terms.lambda(ty, None, terms.ret(terms.bound(0, ty))),
            (None, None) => terms.ill(),
        };
        terms.make(Head::Bind, &[body, on_return, self.function(&[it.exception], &it.on_raise)])
    }

    fn cases(
        &mut self,
        subject: &'a Value,
        arms: &'a [Arm],
        default: Option<&'a Comp>,
    ) -> Term<'a> {
        let terms: &Terms = self.terms;
        let mut branches: Vec<(Term, Term)> =
            arms.iter().map(|arm| self.arm(subject, arm)).collect();
        let otherwise: Option<Term> = match (default, arms.last().map(|arm| &arm.case)) {
            (Some(comp), _) => Some(self.comp(comp)),
            // Terms have one type for all polymorphic variants, so no set of tags covers it.
            (None, Some(Case::Tag(_))) => {
                branches.last().and_then(|(_, body)| body.result_type()).map(|ty| {
                    terms.raise(
                        self.construct(
                            terms.base(Sort::Exn),
                            Label::Exception(ExceptionId::MATCH_FAILURE),
                            &[],
                        ),
                        ty,
                    )
                })
            }
            (None, _) => branches.pop().map(|(_, body)| body),
        };
        branches.iter().rfold(otherwise.unwrap_or(terms.ill()), |rest, (test, body)| {
            terms.ite(*test, *body, rest)
        })
    }

    fn arm(&mut self, subject: &'a Value, arm: &'a Arm) -> (Term<'a>, Term<'a>) {
        let terms: &Terms = self.terms;
        let value: Term = self.value(subject);
        let (label, token): (Label, Option<Term>) = match &arm.case {
            Case::Literal(literal) => {
                return (terms.equal(value, terms.literal(literal)), self.comp(&arm.body));
            }
            Case::Constructor(_, n) => (Label::Nth(*n), None),
            Case::Exception(name) => (Label::Exception(name.declaration), self.token(name)),
            Case::Tag(name) => (tag(name, !arm.binders.is_empty()), None),
        };
        let mut test: Term = terms.make(Head::Is(label), &[value]);
        if let Some(token) = token {
            test = terms.and(test, terms.equal(terms.make(Head::Field(label, 0), &[value]), token));
        }
        let mut pending: Pending = Vec::new();
        for (position, var) in (u32::from(token.is_some())..).zip(&arm.binders) {
            let Some(var) = *var else { continue };
            let field: Term = terms.make(Head::Field(label, position), &[self.value(subject)]);
            let field: Term = self.cast(field, self.ty(&terms.program[var].ty));
            self.push(&mut pending, Some(var), terms.ret(field));
        }
        let body: Term = self.comp(&arm.body);
        (test, self.wrap(&pending, body))
    }
}

/// OCaml refuses a type with two tags of one hash.
fn tag(name: &str, payload: bool) -> Label {
    let hash: u32 =
        name.bytes().fold(0, |hash: u32, byte| hash.wrapping_mul(223).wrapping_add(byte.into()));
    Label::Tag { hash: hash & 0x7fff_ffff, payload }
}
