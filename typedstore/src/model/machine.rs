//! The machine, as its users see it.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use camlaw_ir::{Body, Comp, GlobalId, Program, Stmt, Type, VarId};

use super::call::{Frame, Handler, MOST_FRAMES};
use super::code::Code;
use super::collect::Collector;
use super::repeat::Watch;
use super::{Comparison, FunctionId, Head, Host, Outcome, Stop, Store, TypeKey, Val, compile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integers {
    /// OCaml's: 63 bits.
    Wrapping,
    /// Mathematical. A run stops with [`Stop::Overflow`] rather than give a wrong result.
    Unbounded,
}

/// All that a run can change. Copy it to run twice from the same point.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub store: Store,
    /// The text printed on standard output.
    pub output: Vec<u8>,
    /// The text printed on standard error.
    pub errors: Vec<u8>,
    /// A result has depended on something that OCaml leaves open, such as `==` on immutable boxed
    /// values. The run goes on with a plausible answer, but it is no evidence.
    pub unspecified: Option<&'static str>,
    pub(super) globals: Rc<Vec<Option<Val>>>,
    /// How many local exceptions have been declared.
    pub(super) tokens: u32,
}

impl State {
    /// The value of a computed or opaque definition, once it has one.
    #[inline]
    pub fn global(&self, id: GlobalId) -> Option<&Val> {
        self.globals.get(id.index())?.as_ref()
    }

    /// Gives a computed or opaque definition a value. Do it before anything uses the definition.
    pub fn set_global(&mut self, id: GlobalId, value: Val) {
        let globals: &mut Vec<Option<Val>> = Rc::make_mut(&mut self.globals);
        if globals.len() <= id.index() {
            globals.resize(id.index() + 1, None);
        }
        globals[id.index()] = Some(value);
    }
}

/// The values of variables.
pub type Env = BTreeMap<VarId, Val>;

/// A term compiled by one [`Machine`], to be run on it any number of times.
#[derive(Clone, Debug)]
pub struct Fragment {
    pub(super) function: FunctionId,
    /// Its free variables.
    pub(super) inputs: Vec<VarId>,
    /// The variables that it binds, if it is a statement.
    pub(super) outputs: Vec<VarId>,
}

/// Runs the terms of one program. It keeps the code that it compiles, so keep it between runs.
pub struct Machine<'p> {
    pub state: State,
    /// While this is `Some`, comparisons of ints are added to it, up to 256 in all.
    pub comparisons: Option<Vec<Comparison>>,
    /// A run that is still going then is out of budget. One step may be a long piece of code.
    pub deadline: Option<Instant>,
    pub(super) code: Code<'p>,
    pub(super) stack: Vec<Val>,
    pub(super) frames: Vec<Frame>,
    /// The depth at which to see whether the stack has overflowed.
    pub(super) frame_limit: usize,
    pub(super) handlers: Vec<Handler>,
    /// The first slot of the stack that a call from the host may use.
    pub(super) top: usize,
    /// How many calls to the host are under way.
    pub(super) nesting: usize,
    pub(super) steps: u64,
    pub(super) budget: u64,
    /// The step at which to look at the budget, for a repeating state, or for garbage.
    pub(super) next_pause: u64,
    pub(super) purpose: Purpose,
}

pub(super) enum Purpose {
    /// Short runs: the store only grows, and endless recursion is out of budget.
    Search(Watch),
    /// One long run: garbage is collected, and endless recursion raises `Stack_overflow`.
    Run(Collector),
}

impl<'p> Machine<'p> {
    const DEFAULT_BUDGET: u64 = 100_000;

    pub fn new(program: &'p Program, integers: Integers) -> Machine<'p> {
        Machine {
            state: State::default(),
            comparisons: None,
            deadline: None,
            code: Code::new(program, integers),
            stack: Vec::new(),
            frames: Vec::new(),
            frame_limit: MOST_FRAMES,
            handlers: Vec::new(),
            top: 0,
            nesting: 0,
            steps: 0,
            budget: Machine::DEFAULT_BUDGET,
            next_pause: 0,
            purpose: Purpose::Search(Watch::default()),
        }
    }

    /// Code that is compiled from now on stops at a loop whose `[@invariant]` does not hold.
    pub fn check_invariants(&mut self) {
        self.code.checks_invariants = true;
    }

    pub fn program(&self) -> &'p Program {
        self.code.program
    }

    /// Sets the steps that each later run may take, its callbacks included. A step is a call, a turn
    /// of a loop, or a few words of work on a long string, array or comparison.
    pub fn set_budget(&mut self, steps: u64) {
        self.budget = steps;
    }

    /// The steps that the last run took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn type_key(&mut self, ty: &Type) -> TypeKey {
        self.code.type_key(ty)
    }

    /// The name of a polymorphic variant that the code compiled so far mentions.
    pub fn tag_name(&self, hash: i32) -> Option<&str> {
        self.code.tag_names.get(&hash).map(String::as_str)
    }

    pub fn compile(&mut self, comp: &Comp) -> Fragment {
        compile::computation(&mut self.code, comp)
    }

    pub fn compile_stmt(&mut self, stmt: &Stmt) -> Fragment {
        compile::statement(&mut self.code, stmt)
    }

    /// Runs a fragment, with its free variables taken from `env`.
    pub fn run(&mut self, fragment: &Fragment, env: &Env, host: &mut dyn Host) -> Outcome {
        let captured: Option<Vec<Val>> =
            fragment.inputs.iter().map(|var| env.get(var).cloned()).collect();
        let Some(captured) = captured else { return Stop::IllTyped.into() };
        self.apply(&Val::block(Head::Closure(fragment.function), captured), &[Val::UNIT], host)
    }

    /// Runs a statement. If it returns, the variables that it binds are added to `env`.
    pub fn run_stmt(&mut self, fragment: &Fragment, env: &mut Env, host: &mut dyn Host) -> Outcome {
        match self.run(fragment, env, host) {
            Outcome::Returned(bound) => {
                env.extend(fragment.outputs.iter().copied().zip(bound.fields().iter().cloned()));
                Outcome::Returned(Val::UNIT)
            }
            other => other,
        }
    }

    /// The value of a definition. A computed one that has not run yet runs now, and keeps its value;
    /// nothing else runs it, so call this on those that a term depends on, in order.
    pub fn define(&mut self, id: GlobalId, host: &mut dyn Host) -> Outcome {
        if let Some(value) = self.state.global(id) {
            return Outcome::Returned(value.clone());
        }
        let definition: Val = match self.program()[id].body {
            Body::Computed(_) => Val::block(Head::Closure(self.code.initialiser(id)), []),
            _ => {
                let mention: Comp = Comp::Ret(camlaw_ir::Value::Global(id, Vec::new()));
                Val::block(Head::Closure(self.compile(&mention).function), [])
            }
        };
        self.apply(&definition, &[Val::UNIT], host)
    }

    pub(super) fn note_unspecified(&mut self, what: &'static str) {
        self.state.unspecified.get_or_insert(what);
    }

    pub(super) fn steps_for(words: usize) -> u64 {
        const WORDS_PER_STEP: u64 = 4;
        words as u64 / WORDS_PER_STEP
    }

    /// Counts work on `words` words, before it is done.
    pub(super) fn charge(&mut self, words: usize) -> Result<(), Stop> {
        self.steps = self.steps.saturating_add(Machine::steps_for(words));
        if self.steps > self.budget { Err(Stop::OutOfBudget) } else { Ok(()) }
    }
}
