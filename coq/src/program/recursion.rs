//! Decides how a group of recursive functions is written in Coq.

use camlaw_ir::{Case, Comp, Literal, Node, Prim, Stmt, Type, Value, VarId, deeper};
use rustc_hash::FxHashMap;

use super::measure::{self, Argument, Call, Fact, Measure};
use super::units::{Code, Key, Unit};
use crate::universe::{Scope, Universe};

#[derive(Clone, Debug, PartialEq)]
pub enum Recursion {
    None,
    /// A `Fixpoint` on the parameter at this position.
    Structural(usize),
    WellFounded(Vec<Measure>),
    Fuel,
}

/// How many choices of decreasing parameters are tried for a mutual recursion.
const MOST_CHOICES: usize = 256;

struct Walk<'w, 'p> {
    universe: &'w Universe<'p>,
    group: &'w [&'w Unit<'p>],
    known: FxHashMap<VarId, Argument>,
    conditions: FxHashMap<VarId, &'p Value>,
    facts: Vec<Fact>,
    /// With the position of the callee in the group.
    calls: Vec<(usize, Call)>,
    /// A member is used other than by a call with all its arguments.
    escapes: bool,
    changes_types: bool,
}

impl<'p> Walk<'_, 'p> {
    fn member(&self, value: &Value) -> Option<usize> {
        let key: Key = Key::of(value)?;
        self.group.iter().position(|unit| unit.key == key)
    }

    fn argument(&self, value: &Value) -> Argument {
        let part = |value: &Value| deeper(|| self.argument(value));
        match value {
            Value::Var(var, _) => self.known.get(var).copied().unwrap_or(Argument::Unknown),
            Value::Literal(Literal::Int(n)) => Argument::Number(*n),
            Value::Prim(prim @ (Prim::Add | Prim::Sub | Prim::Div), args) => {
                match (prim, part(&args[0]), part(&args[1])) {
                    (Prim::Add, Argument::Number(n), other)
                    | (Prim::Add, other, Argument::Number(n)) => other.plus(n),
                    (Prim::Sub, other, Argument::Number(n)) => other.plus(-n),
                    (Prim::Div, dividend, divisor) => dividend.over(divisor),
                    _ => Argument::Unknown,
                }
            }
            _ => Argument::Unknown,
        }
    }

    fn assume(&mut self, condition: &'p Value, truth: bool) {
        match (condition, truth) {
            (Value::Var(var, _), _) => {
                if let Some(value) = self.conditions.get(var).copied() {
                    deeper(|| self.assume(value, truth));
                }
            }
            (Value::Prim(Prim::Not, args), _) => deeper(|| self.assume(&args[0], !truth)),
            (Value::Prim(Prim::And, args), true) | (Value::Prim(Prim::Or, args), false) => {
                args.iter().for_each(|arg| deeper(|| self.assume(arg, truth)));
            }
            (Value::Prim(prim @ (Prim::IntLe | Prim::IntLt | Prim::IntEq), args), _) => {
                let (a, b): (Argument, Argument) =
                    (self.argument(&args[0]), self.argument(&args[1]));
                self.facts.extend(match (prim, truth) {
                    (Prim::IntLe, true) => Some(Fact::AtMost(a, b)),
                    (Prim::IntLe, false) => Some(Fact::Below(b, a)),
                    (Prim::IntLt, true) => Some(Fact::Below(a, b)),
                    (Prim::IntLt, false) => Some(Fact::AtMost(b, a)),
                    _ => (!truth).then_some(Fact::Differ(a, b)),
                });
            }
            _ => {}
        }
    }

    fn node(&mut self, node: Node<'p>) {
        let outer: usize = self.facts.len();
        deeper(|| match node {
            Node::Value(value) if self.member(value).is_some() => self.escapes = true,
            Node::Comp(Comp::Apply(function, args)) if self.member(function).is_some() => {
                self.call(function, args)
            }
            Node::Comp(Comp::If(condition, yes, no)) => {
                self.node(Node::Value(condition));
                for (truth, branch) in [(true, yes), (false, no)] {
                    self.facts.truncate(outer);
                    self.assume(condition, truth);
                    self.node(Node::Comp(branch));
                }
            }
            Node::Comp(Comp::Do(stmts, last)) => {
                stmts.iter().for_each(|stmt| self.statement(stmt));
                self.node(Node::Comp(last));
            }
            Node::Comp(Comp::Match { subject, arms, default }) => {
                self.node(Node::Value(subject));
                let whole: Argument = self.argument(subject);
                for arm in arms {
                    if let Case::Constructor(id, n) = arm.case {
                        let fields: &[Type] = self.universe.program[id]
                            .constructors()
                            .get(n as usize)
                            .map_or(&[], |it| &it.args);
                        for (binder, field) in arm.binders.iter().zip(fields) {
                            let part: Argument =
                                whole.part(self.universe.is_recursive_field(id, field));
                            self.known.extend(binder.map(|binder| (binder, part)));
                        }
                    }
                    self.node(Node::Comp(&arm.body));
                    if let Case::Literal(Literal::Int(n)) = arm.case {
                        self.facts.push(Fact::Differ(whole, Argument::Number(n)));
                    }
                }
                default.iter().for_each(|comp| self.node(Node::Comp(comp)));
            }
            _ => {
                let mut children: Vec<Node> = Vec::new();
                node.children(&mut children);
                children.into_iter().for_each(|child| self.node(child));
            }
        });
        self.facts.truncate(outer);
    }

    fn statement(&mut self, stmt: &'p Stmt) {
        match stmt {
            Stmt::Let(var, value) => {
                self.known.insert(*var, self.argument(value));
                self.conditions.insert(*var, value);
                self.node(Node::Value(value));
            }
            Stmt::Bind(_, comp) => self.node(Node::Comp(comp)),
            Stmt::Rec(_) => {}
        }
    }

    fn call(&mut self, function: &'p Value, args: &'p [Value]) {
        let Some(position) = self.member(function) else { return };
        let callee: &Unit = self.group[position];
        let (Value::Var(_, types) | Value::Global(_, types)) = function else { return };
        let own: &[camlaw_ir::TypeVar] = &callee.type_params[callee.outer_types..];
        self.changes_types |= types.iter().zip(own).any(|(ty, param)| *ty != Type::Var(*param));
        self.escapes |= args.len() < callee.arity();
        let captured = callee.captured.iter().map(|var| self.argument(&Value::var(*var)));
        let given: Vec<Argument> = captured
            .chain(args.iter().take(callee.arity()).map(|arg| self.argument(arg)))
            .collect();
        self.calls.push((position, Call { args: given, facts: self.facts.clone() }));
        args.iter().for_each(|arg| self.node(Node::Value(arg)));
    }
}

/// One answer for each member of a group that is recursive.
pub fn classify(universe: &Universe, group: &[&Unit]) -> Vec<Recursion> {
    let with_fuel: Vec<Recursion> = vec![Recursion::Fuel; group.len()];
    let mut walks: Vec<Walk> = Vec::new();
    for unit in group {
        let Code::Function(lambda) = unit.code else { return with_fuel };
        let mut walk: Walk = Walk {
            universe,
            group,
            known: unit.inputs().zip(0..).map(|(var, n)| (var, Argument::Param(n, 0))).collect(),
            conditions: FxHashMap::default(),
            facts: Vec::new(),
            calls: Vec::new(),
            escapes: false,
            changes_types: false,
        };
        unit.scaffold.iter().for_each(|stmt| walk.statement(stmt));
        walk.node(Node::Comp(&lambda.body));
        if walk.escapes {
            return with_fuel;
        }
        walks.push(walk);
    }
    if let Some(positions) = structural(universe, group, &walks) {
        return positions.into_iter().map(Recursion::Structural).collect();
    }
    let (Some(walk), [unit]) = (walks.pop().filter(|it| !it.changes_types), group) else {
        return with_fuel;
    };
    let mut scope: Scope = Scope::default();
    for var in &unit.type_params {
        scope.bind(*var, universe.is_coded(*var), &mut crate::names::Names::default());
    }
    let is_sized = |var: VarId| {
        let ty: &Type = &universe.program[var].ty;
        matches!(ty, Type::Data(..)) && universe.exact_code(&ty.into(), &scope).is_ok()
    };
    let sized: Vec<usize> =
        unit.inputs().zip(0..).filter(|it| is_sized(it.0)).map(|it| it.1).collect();
    let calls: Vec<Call> = walk.calls.into_iter().map(|it| it.1).collect();
    measure::find(&calls, &sized).map_or(with_fuel, |it| vec![Recursion::WellFounded(it)])
}

fn structural(universe: &Universe, group: &[&Unit], walks: &[Walk]) -> Option<Vec<usize>> {
    let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
    for unit in group {
        let is_data =
            |(var, _): &(VarId, usize)| matches!(universe.program[*var].ty, Type::Data(..));
        let positions: Vec<usize> = unit.inputs().zip(0..).filter(is_data).map(|it| it.1).collect();
        let fits = |choice: &Vec<usize>| {
            let falls = |of: usize, (callee, call): &(usize, Call)| {
                choice
                    .get(*callee)
                    .is_none_or(|n| call.args[*n] == Argument::Part { of, structural: true })
            };
            choice
                .iter()
                .zip(walks)
                .all(|(of, walk)| walk.calls.iter().all(|call| falls(*of, call)))
        };
        let longer = choices
            .iter()
            .flat_map(|choice| positions.iter().map(|n| [choice.as_slice(), &[*n]].concat()));
        choices = longer.filter(fits).take(MOST_CHOICES).collect();
    }
    choices.into_iter().next()
}
