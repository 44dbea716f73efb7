//! What the tests of one goal need to know about it.

use std::collections::BTreeSet;

use camlaw_ir::{
    Body, Case, Comp, DataId, Effect, ExceptionId, GlobalId, Goal, Literal, Node, Program,
    Relation, Statement, Type, TypeVar, Value, VarId,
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
    /// The top-level values that the player may use, each with its name.
    pub surroundings: Vec<(String, GlobalId, Type)>,
    /// Some relation is `===`.
    pub is_exact: bool,
    /// It reaches `Nondet.fail`, so a run that has not ended may yet have no outcome.
    pub may_fail: bool,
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
            surroundings: Vec::new(),
            is_exact: statement.relations.contains(&Relation::Equal),
            may_fail: mentions.may_fail,
        };
        for id in mentions.exceptions {
            // These two hold a source position, which the IR leaves out.
            let placed: bool =
                [ExceptionId::MATCH_FAILURE, ExceptionId::ASSERT_FAILURE].contains(&id);
            if subject.can_name(id) && !placed && !subject.exceptions.contains(&id) {
                subject.exceptions.push(id);
            }
        }
        subject.surroundings = subject.top_level_state();
        subject.instances = subject.type_instances(forms, mentions.compares);
        subject
    }

    /// Whether the code around the goal can raise and match this exception.
    pub fn can_name(&self, id: ExceptionId) -> bool {
        !self.program[id].local
    }

    /// The type of a parameter, or of a variable of the prefix.
    pub fn type_of(&self, var: VarId) -> &'p Type {
        &self.program[var].ty
    }

    pub fn result(&self) -> &'p Type {
        &self.statement.result
    }

    fn top_level_state(&self) -> Vec<(String, GlobalId, Type)> {
        let is_state = |id: &&GlobalId| {
            let global: &camlaw_ir::Global = &self.program[**id];
            matches!(global.body, Body::Computed(_))
                && !self.program.in_prelude(**id)
                && global.name != "_"
                && may_hold_state(&global.ty)
        };
        let describe =
            |id: &GlobalId| (self.program[*id].name.clone(), *id, self.program[*id].ty.clone());
        self.reached.iter().filter(is_state).map(describe).collect()
    }

    /// An `'a ref` may be any other reference in sight, and comparisons are odd at some types.
    fn type_instances(&self, forms: &mut Forms, compares: bool) -> Vec<Type> {
        let mut instances: Vec<Type> = vec![Type::Int];
        if self.statement.type_params.is_empty() {
            return instances;
        }
        let params = self.statement.params.iter().map(|param| self.type_of(param.var));
        let globals = self.surroundings.iter().map(|(_, _, ty)| ty);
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
