//! A law with a random store and a random value for each of its variables, run as IR.

use std::collections::BTreeMap;

use camlaw_ir::{
    Catch, Comp, Effect, ExceptionId, Literal, Prim, Region, Stmt, Type, Value, VarId,
};
use camlaw_typedstore::laws::{Condition, Law, Line, Meta, Op, Phrase, Theory};
use camlaw_typedstore::model::{Binding, Env, Head, Loc, Machine, Outcome, State, Val};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::unknown::{READ_TABLE, SELECT, UPDATE, Unknown, WRITE_TABLE};

/// The cells have two types. The model tells them apart by the binding alone, so both hold ints.
const TYPES: [Type; 2] = [Type::Int, Type::Char];
const ARRAY_LENGTH: i64 = 3;
/// The exception that `fail` raises.
const FAILURE: Meta = 'e';

#[derive(Clone, Copy, PartialEq)]
pub enum Locations {
    Valid,
    /// Dangling and ill-typed ones too.
    Any,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Observer {
    /// Sees the store cell for cell.
    Store,
    /// Sees the old cells, and the fresh ones that the result holds, but not their positions.
    Caller,
}

#[derive(Debug, PartialEq)]
pub struct Observation {
    raised: bool,
    value: Val,
    bindings: Vec<Binding>,
    output: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Cell,
    Array,
    Index,
    Text,
    Exception,
}

pub struct Instance {
    seed: u64,
    state: State,
    env: Env,
    sorts: BTreeMap<Meta, Sort>,
    /// The type at which each location is used.
    types: BTreeMap<Meta, Type>,
}

fn var(meta: Meta) -> VarId {
    VarId(meta.into())
}

/// The variable that holds the host's function `id`.
fn function(id: u32) -> VarId {
    VarId(1000 + id)
}

/// Tells what each variable is from the operations that take it. The others are ints.
fn gather_sorts(lines: &[Line], cell: Sort, sorts: &mut BTreeMap<Meta, Sort>) {
    for line in lines {
        match &line.phrase {
            Phrase::Op(op, args) => {
                let expected: &[Sort] = match op {
                    Op::Get | Op::Put | Op::Check | Op::Same => &[cell],
                    Op::ArrayGet | Op::ArrayPut => &[Sort::Array, Sort::Index],
                    Op::Print | Op::Concat => &[Sort::Text, Sort::Text],
                    _ => &[],
                };
                sorts.extend(args.iter().copied().zip(expected.iter().copied()));
            }
            Phrase::Raise(exception) => _ = sorts.insert(*exception, Sort::Exception),
            Phrase::Block(inner) => gather_sorts(inner, cell, sorts),
            Phrase::Catch(body, _, handler) => {
                gather_sorts(body, cell, sorts);
                gather_sorts(handler, cell, sorts);
            }
            Phrase::Fail => _ = sorts.insert(FAILURE, Sort::Exception),
            _ => {}
        }
    }
}

impl Instance {
    pub fn random(law: Law, locations: Locations, seed: u64, machine: &mut Machine) -> Instance {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let mut sorts = BTreeMap::new();
        let cell = if law.theory().includes(Theory::Array) { Sort::Array } else { Sort::Cell };
        gather_sorts(&law.equation().left, cell, &mut sorts);
        gather_sorts(&law.equation().right, cell, &mut sorts);

        let mut state = State::default();
        let arrays = [(); 2].map(|()| {
            state
                .store
                .new_array((0..ARRAY_LENGTH).map(|_| Val::Int(rng.random_range(0..9))).collect())
        });
        let cells: Vec<(Loc, Type)> = (0..rng.random_range(1..=3))
            .map(|_| {
                let ty = TYPES[rng.random_range(0..2)].clone();
                (state.store.new_cell(machine.type_key(&ty), Val::Int(rng.random_range(0..9))), ty)
            })
            .collect();

        let (mut env, mut types) = (Env::new(), BTreeMap::new());
        for meta in 'a'..='z' {
            let (mut loc, mut ty) = cells[rng.random_range(0..cells.len())].clone();
            match rng.random_range(0..8) {
                // The first position past the end is the one that `cnew` fills next.
                0 if locations == Locations::Any => {
                    loc = Loc(state.store.bindings.len() as u32 + rng.random_range(0..2))
                }
                1 if locations == Locations::Any => ty = TYPES[rng.random_range(0..2)].clone(),
                _ => {}
            }
            let n = rng.random_range(0..ARRAY_LENGTH);
            let value = match sorts.get(&meta) {
                Some(Sort::Cell) => Val::Ref(loc),
                Some(Sort::Array) => arrays[rng.random_range(0..2)].clone(),
                Some(Sort::Text) => Val::string(format!("{meta}{n}")),
                Some(Sort::Exception) => {
                    Val::exception(ExceptionId::FAILURE, [Val::string(n.to_string())])
                }
                Some(Sort::Index) | None => Val::Int(n),
            };
            env.insert(var(meta), value);
            types.insert(meta, ty);
        }
        let functions =
            (0..=u32::from('z')).map(|id| (function(id), Val::block(Head::Host(id), [])));
        env.extend(functions);
        Instance { seed, state, env, sorts, types }
    }

    pub fn meets(&self, condition: Option<Condition>) -> bool {
        let equal = |(a, b): (Meta, Meta)| self.env[&var(a)] == self.env[&var(b)];
        condition.is_none_or(|it| !equal(it.apart) || it.or_equal.is_some_and(equal))
    }

    /// Runs one side. `None` is the failure of the typed store, which keeps no state.
    pub fn observe(
        &self,
        side: &[Line],
        observer: Observer,
        machine: &mut Machine,
    ) -> Option<Observation> {
        let old = self.state.store.bindings.len();
        machine.state = self.state.clone();
        let fragment = machine.compile(&self.comp(side));
        let (raised, mut value) =
            match machine.run(&fragment, &self.env, &mut Unknown { seed: self.seed, old }) {
                Outcome::Returned(value) => (false, value),
                Outcome::Raised(exception) => (true, exception),
                Outcome::BadAccess => return None,
                other => panic!("{side:?}: {other:?}"),
            };
        let mut bindings = machine.state.store.bindings.clone();
        if observer == Observer::Caller {
            let mut reached: Vec<Loc> = (0..old as u32).map(Loc).collect();
            value = renumber(&value, &mut reached);
            bindings = reached.iter().map(|loc| bindings[loc.index()].clone()).collect();
        }
        Some(Observation { raised, value, bindings, output: machine.state.output.clone() })
    }

    fn comp(&self, lines: &[Line]) -> Comp {
        let (last, before) = lines.split_last().unwrap();
        let stmts = before.iter().map(|line| Stmt::Bind(line.binder.map(var), self.line(line)));
        Comp::Do(stmts.collect(), Box::new(self.line(last)))
    }

    fn line(&self, line: &Line) -> Comp {
        let value = |meta: &Meta| Value::var(var(*meta));
        let values = |args: &[Meta]| args.iter().map(value).collect::<Vec<Value>>();
        let call = |id, args: &[Meta]| {
            Comp::Apply(Value::var(function(id)), vec![Value::Tuple(values(args))])
        };
        let effect = |effect, args| Comp::Effect(effect, Vec::new(), values(args));
        let ty = |meta: &Meta| self.types[meta].clone();
        match &line.phrase {
            Phrase::Ret(result) => Comp::Ret(value(result)),
            Phrase::Raise(exception) => Comp::Raise(Type::Int, value(exception)),
            Phrase::Fail => Comp::Raise(Type::Int, value(&FAILURE)),
            Phrase::Any(name, args) => call((*name).into(), args),
            Phrase::Block(inner) => self.comp(inner),
            Phrase::Catch(body, exception, handler) => Comp::Catch(Box::new(Catch {
                body: self.comp(body),
                on_return: None,
                exception: var(*exception),
                on_raise: self.comp(handler),
            })),
            Phrase::Op(op, args) => {
                let on_array =
                    args.first().is_some_and(|first| self.sorts.get(first) == Some(&Sort::Array));
                match op {
                    Op::Get if on_array => call(READ_TABLE, args),
                    Op::Put if on_array => call(WRITE_TABLE, args),
                    Op::Select => call(SELECT, args),
                    Op::Update => call(UPDATE, args),
                    Op::New => Comp::New(Region::Ref, ty(&line.binder.unwrap()), value(&args[0])),
                    Op::Get => Comp::Get(ty(&args[0]), value(&args[0])),
                    Op::Put => Comp::Put(ty(&args[0]), value(&args[0]), value(&args[1])),
                    Op::Check => Comp::Check(ty(&args[0]), value(&args[0])),
                    Op::ArrayGet => effect(Effect::ArrayGet, args),
                    Op::ArrayPut => effect(Effect::ArrayPut, args),
                    Op::Print => effect(Effect::Print, args),
                    Op::Same => effect(Effect::Same, args),
                    Op::False => Comp::Ret(Value::bool(false)),
                    Op::Concat => Comp::Ret(Value::Prim(Prim::Concat, values(args))),
                    Op::EmptyText => Comp::Ret(Value::Literal(Literal::String([].into()))),
                }
            }
            other => panic!("the IR has no {other:?}"),
        }
    }
}

/// Numbers each cell by its position in `reached`, which it joins when first met.
fn renumber(value: &Val, reached: &mut Vec<Loc>) -> Val {
    match value {
        Val::Ref(loc) => {
            if !reached.contains(loc) {
                reached.push(*loc);
            }
            Val::Ref(Loc(reached.iter().position(|other| other == loc).unwrap() as u32))
        }
        Val::Block(block) => {
            Val::block(block.head, block.fields().iter().map(|field| renumber(field, reached)))
        }
        _ => value.clone(),
    }
}
