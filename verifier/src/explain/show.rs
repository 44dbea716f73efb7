//! Terms as text: do-notation for computations, OCaml's syntax for values, the user's names.

use camlaw_ir::{DataId, Prim, Program, Shape, VarId, deeper};
use camlaw_kernel::{Head, Label, Polynomial, Sequent, Side, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::prove::syntax::literal;

/// How many parts of one term are written before the rest becomes `…`.
const LONGEST: u32 = 160;

/// How tightly the place of a term binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Choice,
    Logic,
    Comparison,
    Cons,
    Sum,
    Product,
    Call,
    Atom,
}

pub struct Printer<'t, 'a> {
    terms: &'t Terms<'a>,
    names: FxHashMap<Term<'a>, String>,
    /// The recursive functions that capture nothing and have no name, in the order of their numbers.
    pub made: Vec<Term<'a>>,
    bound: Vec<String>,
    fuel: u32,
}

impl<'t, 'a> Printer<'t, 'a> {
    pub fn new(terms: &'t Terms<'a>) -> Self {
        Printer { terms, names: FxHashMap::default(), made: Vec::new(), bound: Vec::new(), fuel: 0 }
    }

    pub fn forget_variables(&mut self) {
        self.names.clear();
    }

    /// A term whose variables are those of `scope`.
    pub fn term(&mut self, scope: &Sequent<'a>, term: Term<'a>) -> String {
        self.fuel = LONGEST;
        self.at(scope, term, Level::Sequence)
    }

    pub fn side(&mut self, scope: &Sequent<'a>, side: &Side<'a>) -> String {
        let mut rest: Side = side.clone();
        rest.run(self.terms);
        let whole: Term =
            rest.frames.iter().rfold(rest.focus, |inner, frame| frame.around(self.terms, inner));
        let mut parts: Vec<String> = Vec::new();
        for statement in side.done.iter().take(LONGEST as usize / 4) {
            let binder: String = statement
                .binder
                .map(|it| format!("{} <- ", self.term(scope, it)))
                .unwrap_or_default();
            parts.push(binder + &self.term(scope, statement.action));
        }
        parts.extend((side.done.len() > parts.len()).then(|| "…".to_owned()));
        parts.push(self.term(scope, whole));
        parts.join("; ")
    }

    /// `loop1 x := …`, for one of [`Printer::made`].
    pub fn definition(&mut self, scope: &Sequent<'a>, function: Term<'a>) -> String {
        self.fuel = 4 * LONGEST;
        let name: String = self.at(scope, function, Level::Atom);
        let (params, body) = self.function(scope, self.terms.code(function).unwrap_or(function));
        format!("{name} {params} := {body}")
    }

    fn fresh(&self, name: Option<VarId>, ty: Term<'a>) -> String {
        let stem: &str = match (name.map(|var| self.terms.program[var].name.as_str()), ty.head()) {
            (Some(given), _) if !given.is_empty() && given != "_" => given,
            (_, Head::Sort(Sort::Int)) => "n",
            (_, Head::Sort(Sort::Cell(_))) => "r",
            (_, Head::Sort(Sort::Arrow)) => "f",
            (_, Head::Sort(Sort::Exn)) => "e",
            (_, Head::Sort(Sort::Data(DataId::LIST))) => "xs",
            (_, Head::Sort(Sort::Var(_))) => "x",
            _ => "v",
        };
        let is_free = |name: &String| {
            !self.bound.contains(name) && self.names.values().all(|taken| taken != name)
        };
        (0..)
            .map(|n| if n == 0 { stem.to_owned() } else { format!("{stem}{n}") })
            .find(is_free)
            .unwrap_or_default()
    }

    fn at(&mut self, scope: &Sequent<'a>, term: Term<'a>, context: Level) -> String {
        let Some(fuel) = self.fuel.checked_sub(1) else { return "…".to_owned() };
        self.fuel = fuel;
        let (text, level): (String, Level) = deeper(|| {
            if term.is_value() { self.value(scope, term) } else { self.computation(scope, term) }
        });
        if level < context { format!("({text})") } else { text }
    }

    fn call(&mut self, scope: &Sequent<'a>, name: &str, args: &[Term<'a>]) -> (String, Level) {
        let text: String = args.iter().fold(name.to_owned(), |text, arg| {
            format!("{text} {}", self.at(scope, *arg, Level::Atom))
        });
        (text, if args.is_empty() { Level::Atom } else { Level::Call })
    }

    fn infix(
        &mut self,
        scope: &Sequent<'a>,
        symbol: &str,
        args: &[Term<'a>],
        level: Level,
        inner: Level,
    ) -> (String, Level) {
        (
            args.iter()
                .map(|arg| self.at(scope, *arg, inner))
                .collect::<Vec<String>>()
                .join(symbol),
            level,
        )
    }

    /// The parameters and the body.
    fn function(&mut self, scope: &Sequent<'a>, mut function: Term<'a>) -> (String, String) {
        let outer: usize = self.bound.len();
        while let ((Head::Lambda, &[body]), Some((param, _))) =
            (function.view(), function.ty().arrow())
        {
            self.bound.push(if param.is(Sort::UNIT) {
                "()".to_owned()
            } else {
                self.fresh(function.name(), param)
            });
            function = body;
        }
        let body: String = self.at(scope, function, Level::Sequence);
        (self.bound.split_off(outer).join(" "), body)
    }

    fn computation(&mut self, scope: &Sequent<'a>, term: Term<'a>) -> (String, Level) {
        match term.view() {
            (Head::Return, args) => self.call(scope, "Ret", args),
            (Head::Raise, args) => self.call(scope, "raise", args),
            (Head::Op(op), args) => self.call(scope, op.name(), args),
            (Head::Effect(effect), args) => self.call(scope, effect.name(), args),
            (Head::Observe, args) => self.call(scope, "observe", args),
            (Head::Hint, &[_, inner]) => self.computation(scope, inner),
            (Head::Apply, [function, args @ ..]) => {
                let name: String = self.at(scope, *function, Level::Atom);
                self.call(scope, &name, args)
            }
            (Head::Bind, &[first, next]) if next.arity() == 1 => {
                let first: String = self.at(scope, first, Level::Call);
                let (binder, rest) = self.function(scope, next);
                (
                    if binder == "()" {
                        format!("{first}; {rest}")
                    } else {
                        format!("{binder} <- {first}; {rest}")
                    },
                    Level::Sequence,
                )
            }
            (Head::Bind, args @ [_, _]) => self.call(scope, "bind", args),
            (Head::Bind, args) => self.call(scope, "catch", args),
            (Head::If, &[test, yes, no]) => self.choice(scope, test, yes, no),
            _ => ("?".to_owned(), Level::Atom),
        }
    }

    fn choice(
        &mut self,
        scope: &Sequent<'a>,
        test: Term<'a>,
        yes: Term<'a>,
        no: Term<'a>,
    ) -> (String, Level) {
        let [test, yes, no] = [(test, Level::Logic), (yes, Level::Logic), (no, Level::Choice)]
            .map(|(part, level)| self.at(scope, part, level));
        (format!("if {test} then {yes} else {no}"), Level::Choice)
    }

    fn value(&mut self, scope: &Sequent<'a>, term: Term<'a>) -> (String, Level) {
        let program: &Program = self.terms.program;
        let atom = |text: String| (text, Level::Atom);
        if let Some(literal) = term.as_literal() {
            return match term.number().filter(|_| term.ty().is(Sort::Int)) {
                Some(Terms::MAX_INT) => atom("max_int".to_owned()),
                Some(Terms::MIN_INT) => atom("min_int".to_owned()),
                number => (
                    literal.to_string(),
                    if number.is_some_and(|n| n < 0) { Level::Sum } else { Level::Atom },
                ),
            };
        }
        match term.view() {
            (Head::Var(_), _) => {
                let name: String = self.names.get(&term).cloned().unwrap_or_else(|| {
                    self.fresh(scope.variable(term).and_then(|it| it.name), term.ty())
                });
                self.names.insert(term, name.clone());
                atom(name)
            }
            (Head::Bound(index), _) => {
                atom(self.bound.iter().rev().nth(index as usize).cloned().unwrap_or_default())
            }
            (Head::Number(n), _) => atom(n.to_string()),
            (Head::Global(id), _) => atom(match program[id].name.trim_start_matches("Stdlib.") {
                name if name
                    .ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | ')')) =>
                {
                    name.to_owned()
                }
                operator => format!("({operator})"),
            }),
            (Head::Static(id, 1), _) => atom(program[id].name.clone()),
            (Head::Static(id, n), _) => atom(format!("{}.{n}", program[id].name)),
            (Head::Lambda, _) => {
                let (params, body) = self.function(scope, term);
                (format!("fun {params} -> {body}"), Level::Sequence)
            }
            (Head::Fix(_), _) if term.is_closed() && !term.has_variables() => {
                self.made.extend((!self.made.contains(&term)).then_some(term));
                atom(format!(
                    "loop{}",
                    1 + self.made.iter().position(|it| *it == term).unwrap_or(0)
                ))
            }
            (Head::Fix(n), group) => {
                let (params, body) =
                    self.function(scope, group.get(n as usize).copied().unwrap_or(term));
                (format!("rec {params} -> {body}"), Level::Sequence)
            }
            (Head::Make(label), args) => self.constructed(scope, term.ty(), label, args),
            (Head::Is(label), &[subject]) => (
                format!(
                    "{} is {}",
                    self.at(scope, subject, Level::Cons),
                    self.constructor(subject.ty(), label)
                ),
                Level::Comparison,
            ),
            (Head::Field(_, n), &[whole]) => atom(format!(
                "{}.{}",
                self.at(scope, whole, Level::Atom),
                self.field(whole.ty(), n)
            )),
            (Head::If | Head::Equal | Head::AtMost, _) => self.condition(scope, term),
            (Head::Sum, _) => self.polynomial(scope, &term.polynomial()),
            (Head::Product | Head::Prim(Prim::Mul), args) => {
                self.infix(scope, " * ", args, Level::Product, Level::Call)
            }
            (Head::Prim(Prim::Div), args) => {
                self.infix(scope, " / ", args, Level::Product, Level::Call)
            }
            (
                Head::Prim(
                    prim @ (Prim::Mod
                    | Prim::BitAnd
                    | Prim::BitOr
                    | Prim::BitXor
                    | Prim::ShiftLeft
                    | Prim::ShiftRight
                    | Prim::ShiftRightSigned),
                ),
                args,
            ) => {
                self.infix(scope, &format!(" {} ", prim.name()), args, Level::Product, Level::Call)
            }
            (Head::Prim(prim), args) => self.call(scope, prim.name(), args),
            (Head::Text, parts) => {
                let is_char = |part: &Term| part.number().is_some();
                let runs: Vec<Term> =
                    parts
                        .chunk_by(|a, b| is_char(a) && is_char(b))
                        .map(|run| {
                            if is_char(&run[0]) { self.terms.make(Head::Text, run) } else { run[0] }
                        })
                        .collect();
                self.infix(scope, " ^ ", &runs, Level::Cons, Level::Call)
            }
            (Head::Result, &[call]) => self.computation(scope, call),
            (Head::Exact | Head::Pack | Head::Unpack, &[inner]) => self.value(scope, inner),
            (Head::Select, &[table, index]) => atom(format!(
                "{}.({})",
                self.at(scope, table, Level::Atom),
                self.at(scope, index, Level::Choice)
            )),
            (Head::Blank, _) => atom("_".to_owned()),
            (head, args) => self.call(scope, &format!("{head:?}").to_lowercase(), args),
        }
    }

    fn condition(&mut self, scope: &Sequent<'a>, term: Term<'a>) -> (String, Level) {
        let (atom, truth) = literal(term);
        let is_cell: bool = atom.args().first().is_some_and(|it| it.ty().contents().is_some());
        let symbol: &str = match (atom.view(), truth) {
            ((Head::Equal, _), true) => {
                if is_cell {
                    " == "
                } else {
                    " = "
                }
            }
            ((Head::Equal, _), false) => {
                if is_cell {
                    " != "
                } else {
                    " <> "
                }
            }
            ((Head::AtMost, _), true) => " <= ",
            ((Head::AtMost, _), false) => " > ",
            ((_, &[test, yes, no]), true) => {
                let not: Term = self.terms.not(test);
                return match (yes.truth(), no.truth()) {
                    (_, Some(false)) => {
                        self.infix(scope, " && ", &[test, yes], Level::Logic, Level::Comparison)
                    }
                    (Some(false), _) => {
                        self.infix(scope, " && ", &[not, no], Level::Logic, Level::Comparison)
                    }
                    (Some(true), _) => {
                        self.infix(scope, " || ", &[test, no], Level::Logic, Level::Comparison)
                    }
                    (_, Some(true)) => {
                        self.infix(scope, " || ", &[not, yes], Level::Logic, Level::Comparison)
                    }
                    _ => self.choice(scope, test, yes, no),
                };
            }
            _ => return self.call(scope, "not", &[atom]),
        };
        self.infix(scope, symbol, atom.args(), Level::Comparison, Level::Cons)
    }

    fn polynomial(&mut self, scope: &Sequent<'a>, sum: &Polynomial<'a>) -> (String, Level) {
        let mut parts: Vec<(i64, String)> = sum
            .monomials
            .iter()
            .map(|(monomial, c)| (*c, self.at(scope, *monomial, Level::Product)))
            .collect();
        parts.extend((sum.constant != 0).then(|| (sum.constant, String::new())));
        parts.sort_by_key(|(c, _)| *c < 0);
        let mut text: String = String::new();
        for (c, monomial) in parts {
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(c < 0)];
            text += &match (c.unsigned_abs(), monomial.as_str()) {
                (c, "") => c.to_string(),
                (1, _) => monomial,
                (c, _) => format!("{c} * {monomial}"),
            };
        }
        (text, Level::Sum)
    }

    fn constructed(
        &mut self,
        scope: &Sequent<'a>,
        ty: Term<'a>,
        label: Label,
        args: &[Term<'a>],
    ) -> (String, Level) {
        let is_variant: bool = matches!(ty.head(), Head::Sort(Sort::Data(id)) if matches!(self.terms.program[id].shape, Shape::Variant(_)));
        match (ty.head(), args) {
            (Head::Sort(Sort::Data(DataId::LIST)), &[first, rest]) => (
                format!(
                    "{} :: {}",
                    self.at(scope, first, Level::Sum),
                    self.at(scope, rest, Level::Cons)
                ),
                Level::Cons,
            ),
            (Head::Sort(Sort::Tuple), _) => (
                format!("({})", self.infix(scope, ", ", args, Level::Atom, Level::Logic).0),
                Level::Atom,
            ),
            (Head::Sort(Sort::Data(_) | Sort::Array), _) if !is_variant => {
                let fields: Vec<String> = (0..)
                    .zip(args)
                    .map(|(n, arg)| {
                        format!("{} = {}", self.field(ty, n), self.at(scope, *arg, Level::Logic))
                    })
                    .collect();
                (format!("{{ {} }}", fields.join("; ")), Level::Atom)
            }
            _ => self.call(scope, &self.constructor(ty, label), args),
        }
    }

    fn constructor(&self, ty: Term<'a>, label: Label) -> String {
        let program: &Program = self.terms.program;
        match (label, ty.head()) {
            (Label::Exception(id), _) => program[id].name.clone(),
            (Label::Tag { hash, .. }, _) => format!("`#{hash}"),
            (Label::Nth(n), Head::Sort(Sort::Data(id))) => program[id]
                .constructors()
                .get(n as usize)
                .map(|it| it.name.clone())
                .unwrap_or_default(),
            _ => String::new(),
        }
    }

    fn field(&self, ty: Term<'a>, n: u32) -> String {
        match ty.head() {
            Head::Sort(Sort::Array) => ["length", "cells"][n.min(1) as usize].to_owned(),
            Head::Sort(Sort::Data(DataId::LIST)) => ["head", "tail"][n.min(1) as usize].to_owned(),
            Head::Sort(Sort::Data(id))
                if let Some(field) = self.terms.program[id].fields().get(n as usize) =>
            {
                field.name.clone()
            }
            _ => (n + 1).to_string(),
        }
    }
}
