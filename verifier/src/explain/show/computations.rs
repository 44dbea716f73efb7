//! Computations, in do-notation or as OCaml.

use camlaw_ir::{Effect, Region};
use camlaw_kernel::{Head, Place, Side, Sort, Term};
use camlaw_typedstore::laws::Op;

use super::{LONGEST, Level, Notation, Phrase, Printer};
use crate::prove::syntax::returned;

impl<'a> Printer<'_, 'a> {
    /// A side in do-notation, statement by statement.
    pub fn side(&mut self, side: &Side<'a>) -> Vec<String> {
        let mut rest: Side = side.clone();
        rest.run(self.terms);
        let whole: Term =
            rest.frames.iter().rfold(rest.focus, |inner, frame| match frame.next.view() {
                (Head::Await, &[_, later]) => self.terms.bind(inner, None, later),
                _ => frame.around(self.terms, inner),
            });
        let mut parts: Vec<String> = Vec::new();
        for statement in side.done.iter().take(LONGEST as usize / 4) {
            let binder: String =
                statement.binder.map(|it| format!("{} <- ", self.term(it))).unwrap_or_default();
            parts.push(binder + &self.term(statement.action));
        }
        parts.extend((side.done.len() > parts.len()).then(|| "…".to_owned()));
        if is_skip(whole) && side.done.last().is_some_and(|it| it.binder.is_none()) {
            return parts;
        }
        self.fuel = LONGEST;
        parts.extend(self.statements(whole).into_iter().map(|(text, _)| text));
        parts
    }

    pub(super) fn computation(&mut self, term: Term<'a>) -> Phrase {
        match (term.view(), self.notation) {
            ((Head::Return, &[value]), Notation::OCaml) => self.bare(value),
            ((Head::Op(_) | Head::Effect(_), _), Notation::OCaml) => self.operation(term),
            ((Head::Return, args), _) => self.call("Ret", args),
            ((Head::Raise, args), _) => self.call("raise", args),
            ((Head::Op(op), args), _) => self.call(op.name(), args),
            ((Head::Effect(effect), args), _) => self.call(effect.name(), args),
            ((Head::Mix, args), _) => {
                self.faithful = false;
                let part = |pair: &[Term<'a>]| {
                    let weight: i64 = pair[0].number().unwrap_or_default();
                    format!("{} with weight {weight}", self.at(pair[1], Level::Or))
                };
                let parts: Vec<String> = args.chunks_exact(2).map(part).collect();
                (format!("random [{}]", parts.join("; ")), Level::Call)
            }
            ((Head::Hint, &[_, inner]), _) => self.bare(inner),
            ((Head::Apply, [function, args @ ..]), _) => self.application(*function, args),
            ((Head::If, &[test, yes, no]), _) => self.choice(test, yes, no),
            ((Head::Bind, &[_, next]), _) if next.arity() == 1 => self.sequence(term),
            ((Head::Bind, args @ [_, _]), _) => self.foreign("bind", args),
            ((Head::Bind, &[body, next, handler]), Notation::OCaml)
                if next.arity() == 1 && handler.arity() == 1 =>
            {
                let body: String = self.at(body, Level::Choice);
                let [returns, raises]: [String; 2] = [next, handler].map(|function| {
                    let (binder, rest) = self.function(function);
                    format!("{binder} -> ({rest})")
                });
                (format!("match {body} with {returns} | exception {raises}"), Level::Sequence)
            }
            ((Head::Bind, args), _) => self.foreign("catch", args),
            ((head, args), _) => self.foreign(&format!("{head:?}").to_lowercase(), args),
        }
    }

    fn sequence(&mut self, term: Term<'a>) -> Phrase {
        let mut parts: Vec<Phrase> = self.statements(term);
        let (last, level): Phrase = parts.pop().unwrap_or((String::new(), Level::Atom));
        let separator: &str = if self.notation == Notation::OCaml { " " } else { "; " };
        let level: Level = if parts.is_empty() { level } else { Level::Sequence };
        (parts.into_iter().map(|(text, _)| text + separator).collect::<String>() + &last, level)
    }

    /// The statements of a chain of binds, then its result.
    fn statements(&mut self, mut term: Term<'a>) -> Vec<Phrase> {
        let outer: usize = self.bound.len();
        let mut parts: Vec<Phrase> = Vec::new();
        while let (Head::Bind, &[first, next]) = term.view()
            && next.arity() == 1
            && self.fuel > 0
        {
            term = next.args()[0];
            if is_skip(term) && first.ty() == term.ty() {
                term = first;
                continue;
            }
            if let Some(name) = self.name_in_pattern(first, next.name()) {
                self.bound.push(name);
                continue;
            }
            let is_ocaml: bool = self.notation == Notation::OCaml;
            let action: String = self.at(first, if is_ocaml { Level::Choice } else { Level::Call });
            self.enter(next);
            let text: String = match (self.bound.last().map_or("()", String::as_str), is_ocaml) {
                ("()", false) => action,
                ("()", true) => format!("{action};"),
                (binder, false) => format!("{binder} <- {action}"),
                (binder, true) => format!("let {binder} = {action} in"),
            };
            parts.push((text, Level::Sequence));
        }
        parts.push(self.bare(term));
        self.bound.truncate(outer);
        parts
    }

    fn application(&mut self, function: Term<'a>, args: &[Term<'a>]) -> Phrase {
        if let (Head::Global(id), &[left, right]) = (function.head(), args)
            && let name @ ("@" | "^") = self.naming.global(id).as_str()
        {
            let [left, right]: [String; 2] = [left, right].map(|it| self.at(it, Level::Sum));
            return (format!("{left} {name} {right}"), Level::Append);
        }
        let name: String = self.at(function, Level::Atom);
        self.call(&name, args)
    }

    /// A primitive, as the OCaml that is lowered to it.
    fn operation(&mut self, term: Term<'a>) -> Phrase {
        let is_ref = |cell: Term| cell.is(Sort::Cell(Place::Region(Region::Ref)));
        let symbol: &str = match term.view() {
            (Head::Op(Op::New), args) if term.result_type().is_some_and(is_ref) => {
                return self.call("ref", args);
            }
            (Head::Op(Op::Get), &[cell]) if is_ref(cell.ty()) => {
                let cell: String = self.at(cell, Level::Atom);
                let is_name: bool = !cell.contains(['.', '!']);
                return (
                    if is_name { format!("!{cell}") } else { format!("!({cell})") },
                    Level::Atom,
                );
            }
            (Head::Op(Op::Get), &[cell]) => return (self.mutable_field(cell), Level::Atom),
            (Head::Op(Op::Put), &[cell, value]) => {
                let target: String = match is_ref(cell.ty()) {
                    true => format!("{} :=", self.at(cell, Level::Call)),
                    false => format!("{} <-", self.mutable_field(cell)),
                };
                return (format!("{target} {}", self.at(value, Level::Or)), Level::Choice);
            }
            (Head::Op(Op::Print) | Head::Effect(Effect::Print), args) => {
                return self.call("print_string", args);
            }
            (Head::Effect(effect), args) => match effect {
                Effect::Compare => return self.call("compare", args),
                Effect::RandomBool => return self.call("Random.bool", args),
                Effect::RandomInt => return self.call("Random.int", args),
                Effect::Choose => return self.call("Nondet.choose", args),
                Effect::Fail => return self.call("Nondet.fail", args),
                Effect::Equal => " = ",
                Effect::NotEqual => " <> ",
                Effect::Less => " < ",
                Effect::LessEqual => " <= ",
                Effect::Greater => " > ",
                Effect::GreaterEqual => " >= ",
                Effect::Same => " == ",
                _ => return self.foreign(effect.name(), args),
            },
            (Head::Op(op), args) => return self.foreign(op.name(), args),
            (_, args) => return self.foreign("?", args),
        };
        self.infix(symbol, term.args(), Level::Comparison, Level::Append)
    }
}

/// `Ret ()`, which says nothing after a statement that returns `()`.
fn is_skip(computation: Term) -> bool {
    returned(computation).is_some_and(|value| value.ty().is(Sort::UNIT))
}
