//! What the tests of one goal need to know about it.

use std::collections::BTreeSet;

use camlaw_ir::{
    Body, Case, Comp, DataId, Effect, ExceptionId, Global, GlobalId, Goal, Literal, Node,
    Operation, Program, Relation, Statement, Type, TypeVar, Value, VarId,
};

use super::forms::Forms;

const MOST_LITERALS: usize = 256;

pub struct Subject<'p> {
    pub program: &'p Program,
    pub goal: &'p Goal,
    pub statement: &'p Statement,
    /// The definitions that the goal depends on.
    pub reached: BTreeSet<GlobalId>,
    /// The `int` literals in them.
    pub integers: Vec<i64>,
    /// The literals of other types.
    pub literals: Vec<Literal>,
    /// Never empty.
    pub characters: Vec<u8>,
    /// Those that a callback may raise.
    pub exceptions: Vec<ExceptionId>,
    /// What a type variable may stand for, `int` first.
    pub instances: Vec<Type>,
    /// The top-level values that may hold cells which the goal uses.
    pub state: Vec<TopLevel>,
    /// What builds and reads its sealed types.
    pub operations: Vec<&'p Operation>,
    /// Some relation is `===`.
    pub is_exact: bool,
    /// It reaches `Nondet.fail`, so a run that has not ended may yet have no outcome.
    pub may_fail: bool,
    /// The tests look for a loop whose invariant does not hold, and do not compare the sides.
    pub checks_invariants: bool,
}

pub struct TopLevel {
    pub name: String,
    pub id: GlobalId,
    pub ty: Type,
    /// False if a signature or a later definition hides it from the goal.
    pub nameable: bool,
}

/// What a walk over the goal's code finds.
#[derive(Default)]
struct Mentions {
    integers: BTreeSet<i64>,
    literals: Vec<Literal>,
    exceptions: BTreeSet<ExceptionId>,
    compares: bool,
    may_fail: bool,
}

impl Mentions {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Value(Value::Literal(literal)) => self.literal(literal),
            Node::Value(Value::Exception(name, _)) => _ = self.exceptions.insert(name.declaration),
            Node::Comp(Comp::Match { arms, .. }) => {
                for arm in arms {
                    match &arm.case {
                        Case::Literal(literal) => self.literal(literal),
                        Case::Exception(name) => _ = self.exceptions.insert(name.declaration),
                        Case::Constructor(..) | Case::Tag(_) => {}
                    }
                }
            }
            Node::Comp(Comp::Effect(Effect::Fail, ..)) => self.may_fail = true,
            Node::Comp(Comp::Effect(effect, ..)) => {
                use Effect::*;
                self.compares |= matches!(
                    effect,
                    Compare | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same
                );
            }
            _ => {}
        }
    }

    fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Int(n) if self.integers.len() < MOST_LITERALS => _ = self.integers.insert(*n),
            Literal::Int(_) => {}
            _ if self.literals.len() >= MOST_LITERALS || self.literals.contains(literal) => {}
            _ => self.literals.push(literal.clone()),
        }
    }
}

impl<'p> Subject<'p> {
    pub fn new(
        program: &'p Program,
        goal: &'p Goal,
        statement: &'p Statement,
        forms: &mut Forms,
    ) -> Subject<'p> {
        let mut mentions: Mentions = Mentions::default();
        let reached: BTreeSet<GlobalId> = program.reach(statement.nodes(), |n| mentions.visit(n));
        // The library's strings are its messages, which make odd inputs.
        let own = reached.iter().filter(|id| !program.in_prelude(**id));
        let mut pending: Vec<Node> =
            own.filter_map(|id| program[*id].body.node()).chain(statement.nodes()).collect();
        let mut written: Mentions = Mentions::default();
        while let Some(node) = pending.pop() {
            written.visit(node);
            node.children(&mut pending);
        }
        mentions
            .literals
            .retain(|it| !matches!(it, Literal::String(_)) || written.literals.contains(it));
        let mut characters: Vec<u8> = b"aA0 \n".to_vec();
        for literal in &mentions.literals {
            if let Literal::Char(c) = literal {
                characters.extend([c.wrapping_sub(1), *c, *c, c.wrapping_add(1)]);
            }
        }
        let mut subject: Subject = Subject {
            program,
            goal,
            statement,
            reached,
            integers: mentions.integers.into_iter().collect(),
            literals: mentions.literals,
            characters,
            exceptions: vec![ExceptionId::NOT_FOUND, ExceptionId::FAILURE],
            instances: Vec::new(),
            operations: Vec::new(),
            state: Vec::new(),
            is_exact: statement.relations.contains(&Relation::Equal),
            may_fail: mentions.may_fail,
            checks_invariants: false,
        };
        for id in mentions.exceptions {
            // These two hold a source position, which the IR leaves out.
            let placed: bool =
                [ExceptionId::MATCH_FAILURE, ExceptionId::ASSERT_FAILURE].contains(&id);
            if statement.view.exceptions.contains(&id)
                && !placed
                && !subject.exceptions.contains(&id)
            {
                subject.exceptions.push(id);
            }
        }
        subject.state = subject.top_level_state();
        if !statement.view.operations.is_empty() {
            let sealed: Vec<Type> = subject.sealed_types(forms, &[]);
            let is_useful = |operation: &&Operation| {
                sealed.iter().any(|ty| at_instance(&operation.ty, ty).is_some())
            };
            subject.operations = statement.view.operations.iter().filter(is_useful).collect();
            let values = subject.operations.iter().map(|operation| Node::Comp(&operation.value));
            subject.reached.extend(program.reach(values.collect(), |_| {}));
        }
        subject.instances = subject.type_instances(forms, mentions.compares);
        subject
    }

    /// The type of a parameter or of a variable of the prefix, as the code around the goal sees it.
    pub fn type_of(&self, var: VarId) -> &'p Type {
        let seen: Option<&(VarId, Type)> =
            self.statement.view.vars.iter().find(|(own, _)| *own == var);
        seen.map_or(&self.program[var].ty, |(_, ty)| ty)
    }

    pub fn result(&self) -> &'p Type {
        self.statement.view.result.as_ref().unwrap_or(&self.statement.result)
    }

    /// The names of the top-level values that the player may use.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let operations = self.operations.iter().map(|operation| operation.name.as_str());
        self.state.iter().map(|value| value.name.as_str()).chain(operations)
    }

    fn top_level_state(&self) -> Vec<TopLevel> {
        let program: &Program = self.program;
        let is_computed = |id: &GlobalId| matches!(program[*id].body, Body::Computed(_));
        let mut state: Vec<TopLevel> = Vec::new();
        for (name, id, ty) in &self.statement.view.state {
            // A name in a pattern is a part of a computed value.
            let mut sources: BTreeSet<GlobalId> = BTreeSet::from([*id]);
            if !is_computed(id) {
                sources = program.reach(program[*id].body.node().into_iter().collect(), |_| {});
                sources.retain(is_computed);
            }
            if may_hold_state(ty) && !sources.is_empty() && sources.is_subset(&self.reached) {
                state.push(TopLevel {
                    name: name.clone(),
                    id: *id,
                    ty: ty.clone(),
                    nameable: true,
                });
            }
        }
        for &id in self.reached.iter().filter(|id| is_computed(id) && !program.in_prelude(**id)) {
            let Global { name, ty, .. } = &program[id];
            if !name.starts_with('_')
                && may_hold_state(ty)
                && state.iter().all(|value| value.id != id)
            {
                state.push(TopLevel { name: name.clone(), id, ty: ty.clone(), nameable: false });
            }
        }
        state
    }

    /// The sealed types that the goal's values may hold.
    pub fn sealed_types(&self, forms: &mut Forms, chosen: &[(TypeVar, Type)]) -> Vec<Type> {
        let vars = self.statement.view.vars.iter().map(|(_, ty)| ty);
        let roots = vars.chain([self.result()]).chain(self.state.iter().map(|value| &value.ty));
        let mut types: Vec<Type> = forms.closure(roots.map(|ty| substitute(ty, chosen)));
        types.retain(|ty| matches!(ty, Type::Data(id, _) if forms.is_sealed(*id)));
        types
    }

    /// An `'a ref` may be any other reference in sight, and comparisons are odd at some types.
    fn type_instances(&self, forms: &mut Forms, compares: bool) -> Vec<Type> {
        let mut instances: Vec<Type> = vec![Type::Int];
        if self.statement.type_params.is_empty() {
            return instances;
        }
        let params = self.statement.params.iter().map(|param| self.type_of(param.var));
        let globals = self.state.iter().map(|value| &value.ty);
        let in_sight = params.chain(globals).map(|ty| substitute(ty, &[]));
        let mut others: Vec<Type> = Vec::new();
        for ty in forms.closure(in_sight) {
            if let Type::Cell(..) | Type::Array(_) | Type::Data(..) = ty {
                others.extend(ty.parts().cloned());
            }
        }
        if compares {
            let function: Type = Type::arrow(Type::unit(), Type::unit());
            others.extend([Type::Float, function, Type::reference(Type::Int)]);
        }
        for ty in others {
            if !instances.contains(&ty) && !forms.is_inline_record(&ty) {
                instances.push(ty);
            }
        }
        instances
    }
}

/// False only if no value of the type can lead to a cell.
pub fn may_hold_state(ty: &Type) -> bool {
    match ty {
        Type::Int | Type::Char | Type::Float | Type::Int32 | Type::Int64 | Type::String => false,
        Type::Tuple(_)
        | Type::Data(DataId::UNIT | DataId::BOOL | DataId::LIST | DataId::OPTION, _) => {
            ty.parts().any(|part| camlaw_ir::deeper(|| may_hold_state(part)))
        }
        _ => true,
    }
}

/// The type with the given type for each variable, and `int` for those that have none.
pub fn substitute(ty: &Type, chosen: &[(TypeVar, Type)]) -> Type {
    let (mut vars, mut args): (Vec<TypeVar>, Vec<Type>) = (Vec::new(), Vec::new());
    let mut pending: Vec<&Type> = vec![ty];
    while let Some(part) = pending.pop() {
        if let Type::Var(var) = part
            && !vars.contains(var)
        {
            vars.push(*var);
            args.push(chosen.iter().find(|(own, _)| own == var).map_or(Type::Int, |c| c.1.clone()));
        }
        pending.extend(part.parts());
    }
    ty.instantiate(&vars, &args)
}

/// The type of an operation where it works on `sealed`, if it mentions that type.
pub fn at_instance(operation: &Type, sealed: &Type) -> Option<Type> {
    let Type::Data(id, args) = sealed else { return None };
    let mut pending: Vec<&Type> = vec![operation];
    while let Some(part) = pending.pop() {
        if matches!(part, Type::Data(own, _) if own == id) {
            let chosen = part.parts().zip(args.iter()).filter_map(|(param, arg)| match param {
                Type::Var(var) => Some((*var, arg.clone())),
                _ => None,
            });
            return Some(substitute(operation, &chosen.collect::<Vec<(TypeVar, Type)>>()));
        }
        pending.extend(part.parts());
    }
    None
}
