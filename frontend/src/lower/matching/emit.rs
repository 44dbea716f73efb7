//! A decision tree to the IR.

use camlaw_ir::{
    Arm, Case, Comp, DataId, Effect, Literal, Prim, Stmt, Type, TypeVar, Value, VarId, deeper,
};

use super::clauses::Clauses;
use super::places::{Access, Head, PlaceId, Places};
use super::rows::{Bind, Test};
use super::tree::{Branch, Tree};
use crate::lower::build::{branch, is_atom, on_option, option, prim, project, sequence, unbundle};
use crate::lower::context::{Lowerer, Stmts};
use crate::lower::record::cell_of;
use crate::typing::tree::{Ident, PatternKind};

pub(super) struct Emitter<'m, 't> {
    pub lowerer: &'m mut Lowerer<'t>,
    pub places: &'m Places<'t>,
    pub clauses: Clauses<'m, 't>,
    /// What happens when no case applies.
    pub failure: Comp,
    /// Whether a name gets a variable of its own, or just stands for its part of the subject.
    pub named: bool,
    /// The value of each place that has a variable in scope.
    pub known: Vec<Option<Value>>,
    /// The places that statements have read, in order.
    pub read: Vec<PlaceId>,
}

/// Within the test of a [`Tree::Attempt`]: the names that success gives, as an option.
type Wanted<'a> = Option<&'a [Ident]>;

impl<'t> Emitter<'_, 't> {
    pub fn tree(&mut self, tree: &Tree<'t>, wanted: Wanted, out: &mut Stmts) -> Comp {
        deeper(|| match (tree, wanted) {
            (Tree::Body(case), _) => self.clauses.body(self.lowerer, *case, out),
            (Tree::Accept | Tree::Fail, None) => self.failure.clone(),
            (Tree::Accept | Tree::Fail, Some(names)) => {
                let found: Option<Value> =
                    matches!(tree, Tree::Accept).then(|| self.lowerer.bundled(names));
                Comp::Ret(option(self.lowerer.bundled_type(names), found))
            }
            (Tree::Bind(binds, next), _) => {
                binds.iter().for_each(|bind| self.bind(bind, out));
                self.tree(next, wanted, out)
            }
            (Tree::Guard(case, outcomes), _) => {
                let (holds, refusal): (Value, Option<Comp>) =
                    self.clauses.guard(self.lowerer, *case, out);
                let yes: Comp = self.enclosed(&outcomes[0], wanted);
                let no: Comp = self.enclosed(&outcomes[1], wanted);
                branch(holds, yes, preceded(refusal, no))
            }
            (Tree::Within(test, outcomes), _) => {
                let condition: Value = self.within(*test, out);
                branch(
                    condition,
                    self.enclosed(&outcomes[0], wanted),
                    self.enclosed(&outcomes[1], wanted),
                )
            }
            (Tree::Switch { place, arms, default }, _) => {
                self.switch(*place, arms, default.as_deref(), wanted, out)
            }
            (Tree::Force { force, suspension, result, next }, _) => {
                let suspension: Value = self.value(*suspension, out);
                let call: Comp = Comp::Apply(self.lowerer.value(force, out), vec![suspension]);
                self.load(*result, call, out);
                self.tree(next, wanted, out)
            }
            (Tree::Attempt { names, test, outcomes }, _) => {
                let ty: Type = self.lowerer.bundled_type(names);
                let test: Comp = self.enclosed(test, Some(names));
                let found: Value =
                    self.lowerer.run(test, |_| Type::data(DataId::OPTION, [ty.clone()]), out);
                let all: VarId = self.lowerer.temporary(ty);
                for (at, name) in names.iter().enumerate() {
                    self.lowerer.alias(*name, unbundle(Value::var(all), at, names.len()));
                }
                on_option(
                    found,
                    Some(all),
                    self.enclosed(&outcomes[0], wanted),
                    self.enclosed(&outcomes[1], wanted),
                )
            }
        })
    }

    fn enclosed(&mut self, tree: &Tree<'t>, wanted: Wanted) -> Comp {
        let outer: usize = self.read.len();
        let mut stmts: Stmts = Vec::new();
        let result: Comp = self.tree(tree, wanted, &mut stmts);
        self.read.drain(outer..).for_each(|place| self.known[place.0] = None);
        sequence(stmts, result)
    }

    /// Mutable places are read when they are first needed.
    fn value(&mut self, place: PlaceId, out: &mut Stmts) -> Value {
        if let Some(value) = &self.known[place.0] {
            return value.clone();
        }
        let ty: Type = self.places[place].ty.clone();
        deeper(|| match &self.places[place].path {
            Some((outer, Access::Part(index, type_args))) => {
                let part: Value = project(self.value(*outer, out), *index, type_args.clone());
                if !type_args.is_empty() || !is_long_chain(&part) {
                    return part;
                }
                let var: VarId = self.lowerer.temporary(ty);
                out.push(Stmt::Let(var, part));
                self.load(place, Comp::Ret(Value::var(var)), out)
            }
            Some((outer, Access::Contents(region))) => {
                let cell: Value = cell_of(self.value(*outer, out), *region);
                self.load(place, Comp::Get(ty, cell), out)
            }
            Some((outer, Access::Argument(Head::Length(_), index))) => {
                let args: Vec<Value> = vec![self.value(*outer, out), Value::int(*index as i64)];
                self.load(place, Comp::Effect(Effect::ArrayGet, vec![ty], args), out)
            }
            // The argument of a constructor: the arm around will bind this variable.
            _ => self.known[place.0].insert(Value::var(self.lowerer.temporary(ty))).clone(),
        })
    }

    fn load(&mut self, place: PlaceId, comp: Comp, out: &mut Stmts) -> Value {
        let value: Value = self.lowerer.run(comp, |_| self.places[place].ty.clone(), out);
        self.read.push(place);
        self.known[place.0].insert(value).clone()
    }

    fn bind(&mut self, bind: &Bind<'t>, out: &mut Stmts) {
        let Bind { name, place, aliased } = *bind;
        let mut value: Value = self.value(place, out);
        if let Some(pattern) = aliased {
            value = self.lowerer.retype(
                value,
                &self.places[place].ty,
                &self.lowerer.type_of(name),
                pattern,
                out,
            );
        }
        let polymorphic: bool =
            matches!(&value, Value::Project { type_args, .. } if !type_args.is_empty());
        match &value {
            Value::Var(var, _) if self.lowerer.program[*var].name.is_empty() => {
                self.lowerer.program.vars[var.index()]
                    .name
                    .clone_from(&self.lowerer.typed.ident(name).name);
                self.lowerer.alias(name, value);
            }
            Value::Project { .. } if !self.named => self.lowerer.alias(name, value),
            _ if is_atom(&value) && !matches!(value, Value::Project { .. }) => {
                self.lowerer.alias(name, value)
            }
            _ => {
                let params: &[TypeVar] =
                    if polymorphic { &self.lowerer.typed.ident(name).type_params } else { &[] };
                out.push(Stmt::Let(self.lowerer.declare(name, params), value));
            }
        }
    }

    fn within(&mut self, test: Test<'t>, out: &mut Stmts) -> Value {
        let value: Value = self.value(test.place, out);
        match &test.view.pattern.kind {
            PatternKind::Range(low, high) => {
                let code: Value = prim(Prim::CharCode, [value]);
                let from: Value = prim(Prim::IntLe, [Value::int(i64::from(*low)), code.clone()]);
                prim(Prim::And, [from, prim(Prim::IntLe, [code, Value::int(i64::from(*high))])])
            }
            PatternKind::Literal(float) => {
                prim(Prim::FloatEq, [value, Value::Literal(float.clone())])
            }
            _ => Value::bool(false),
        }
    }

    fn switch(
        &mut self,
        place: PlaceId,
        branches: &[Branch<'t>],
        default: Option<&Tree<'t>>,
        wanted: Wanted,
        out: &mut Stmts,
    ) -> Comp {
        let mut subject: Value = self.value(place, out);
        if let [Branch { head: Head::Constructor(DataId::BOOL, first), tree, .. }, rest @ ..] =
            branches
            && let Some(other) = rest.first().map(|other| &other.tree).or(default)
        {
            let (yes, no): (&Tree, &Tree) = if *first == 1 { (tree, other) } else { (other, tree) };
            return branch(subject, self.enclosed(yes, wanted), self.enclosed(no, wanted));
        }
        if matches!(self.places[place].ty, Type::Array(_)) {
            subject = prim(Prim::ArrayLength, [subject]);
        }
        let arms: Vec<Arm> = branches.iter().map(|branch| self.arm(branch, wanted)).collect();
        Comp::Match {
            subject,
            arms,
            default: default.map(|tree| Box::new(self.enclosed(tree, wanted))),
        }
    }

    fn arm(&mut self, branch: &Branch<'t>, wanted: Wanted) -> Arm {
        let body: Comp = self.enclosed(&branch.tree, wanted);
        let (case, arguments): (Case, &[PlaceId]) = match branch.head {
            Head::Constructor(id, index) => (Case::Constructor(id, index), &branch.arguments),
            Head::Exception(id, token) => {
                (Case::Exception(self.lowerer.exception_name(id, token)), &branch.arguments)
            }
            Head::Tag(tag) => (Case::Tag(tag.to_owned()), &branch.arguments),
            Head::Literal(literal) => (Case::Literal(literal.clone()), &[]),
            Head::Length(length) => (Case::Literal(Literal::Int(length as i64)), &[]),
        };
        let binder = |argument: &PlaceId| match self.known[argument.0].take() {
            Some(Value::Var(var, _)) => Some(var),
            _ => None,
        };
        Arm { case, binders: arguments.iter().map(binder).collect(), body }
    }
}

fn preceded(first: Option<Comp>, then: Comp) -> Comp {
    sequence(first.into_iter().map(|first| Stmt::Bind(None, first)).collect(), then)
}

/// Writing such a chain of projections out at each test would be quadratic in a pattern's depth.
fn is_long_chain(value: &Value) -> bool {
    const LONGEST: usize = 8;
    let chain = std::iter::successors(Some(value), |value| match value {
        Value::Project { from, .. } => Some(from),
        _ => None,
    });
    chain.count() > LONGEST
}
