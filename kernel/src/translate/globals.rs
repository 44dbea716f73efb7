//! What top-level names stand for, and the unfolding of calls.

use camlaw_ir::{Body, Global, GlobalId, Value};
use camlaw_typedstore::laws::Op;

use super::Translator;
use crate::side::Side;
use crate::term::{Head, Term, Terms};

/// How long the definition of a top-level value is followed before the value counts as unknown.
const INITIALISER_STEPS: usize = 1_000;

impl<'a> Terms<'a> {
    /// A function keeps its name; any other top-level value is written out if it is known.
    pub(super) fn global(&self, id: GlobalId, types: &[Term<'a>]) -> Term<'a> {
        let name: Term = self.make(Head::Global(id), types);
        match &self.program[id].body {
            Body::Value(Value::Lambda(_)) => name,
            _ => self.definition(name).unwrap_or(name),
        }
    }

    pub fn definition(&self, name: Term<'a>) -> Option<Term<'a>> {
        let Head::Global(id) = name.head() else { return None };
        if let Some(known) = self.definitions.borrow().get(&name) {
            return *known;
        }
        // A value that is built from itself sees itself as unknown.
        self.definitions.borrow_mut().insert(name, None);
        let global: &Global = &self.program[id];
        let scope = global.type_params.iter().copied().zip(name.args().iter().copied());
        let mut translator: Translator = Translator::new(self, scope.collect());
        let value: Option<Term> = match &global.body {
            Body::Value(value) => Some(translator.value(value)),
            Body::Computed(comp) => self.initial_value(id, translator.comp(comp)),
            Body::Opaque => None,
            Body::Unsupported { .. } => Some(self.ill()),
        };
        let value: Option<Term> =
            value.map(|value| if value.ty() == name.ty() { value } else { self.ill() });
        self.definitions.borrow_mut().insert(name, value);
        value
    }

    /// The value that a definition builds, if it reads nothing. What it writes does not matter,
    /// since a goal finds any contents in every cell.
    fn initial_value(&self, id: GlobalId, comp: Term<'a>) -> Option<Term<'a>> {
        let mut side: Side = Side::new(comp);
        let mut cells: u32 = 0;
        for _ in 0..INITIALISER_STEPS {
            side.run(self);
            side.focus = match side.focus.view() {
                (Head::Return, &[value]) => return Some(value),
                (Head::Op(Op::Put | Op::ArrayPut | Op::Print), _) => self.ret(self.unit()),
                // The cell of a polymorphic value would have several types.
                (Head::Op(Op::New), _) if self.program[id].type_params.is_empty() => {
                    cells += 1;
                    self.ret(self.typed(Head::Static(id, cells), side.focus.result_type()?, &[]))
                }
                _ => self.unfold(side.focus)?,
            };
        }
        None
    }

    /// The function that a closed value is, if it is known.
    pub fn code(&self, function: Term<'a>) -> Option<Term<'a>> {
        match function.view() {
            (Head::Lambda, _) => Some(function),
            (Head::Global(_), _) => {
                self.definition(function).filter(|code| code.head() == Head::Lambda)
            }
            (Head::Fix(position), group) => {
                let members: Vec<Term> =
                    (0..group.len() as u32).map(|n| self.make(Head::Fix(n), group)).collect();
                Some(self.instantiate(*group.get(position as usize)?, &members))
            }
            _ => None,
        }
    }

    /// How many arguments a call of `function` takes at once. Unknown code takes one.
    pub fn call_arity(&self, function: Term<'a>) -> usize {
        match function.view() {
            (Head::Fix(position), group) => {
                group.get(position as usize).map_or(1, |it| it.arity() - group.len())
            }
            _ => self.code(function).map_or(1, Term::arity),
        }
    }

    /// One step of a closed call: its body, or the same call with its arguments regrouped.
    pub fn unfold(&self, call: Term<'a>) -> Option<Term<'a>> {
        let (Head::Apply, &[function, ref args @ ..]) = call.view() else { return None };
        let arity: usize = self.call_arity(function);
        if args.len() > arity {
            let (now, later) = args.split_at(arity);
            let first: Term = self.apply(function, now);
            return Some(self.bind(
                first,
                None,
                self.apply(self.bound(0, first.result_type()?), later),
            ));
        }
        if args.len() == arity || function.head() == Head::Lambda {
            let body: Term = self.instantiate(self.code(function)?, args);
            return Some(if args.len() == arity { body } else { self.ret(body) });
        }
        let arrows = std::iter::successors(call.result_type()?.arrow(), |(_, to)| to.arrow());
        let missing: Vec<Term> = arrows.take(arity - args.len()).map(|(from, _)| from).collect();
        let params =
            missing.iter().zip((0..missing.len() as u32).rev()).map(|(ty, n)| self.bound(n, *ty));
        let whole: Term =
            self.apply(function, &args.iter().copied().chain(params).collect::<Vec<Term>>());
        Some(self.ret(missing.iter().rfold(whole, |body, ty| self.lambda(*ty, None, body))))
    }
}
