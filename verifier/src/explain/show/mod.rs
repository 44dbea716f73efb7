//! The kernel's terms as text, with the user's names. Values are always in OCaml's syntax.

mod computations;
mod data;
mod values;

use std::collections::BTreeSet;

use camlaw_ir::{DataId, Goal, VarId, deeper};
use camlaw_kernel::{Head, Sequent, Sort, Term, Terms, Variable};
use rustc_hash::FxHashMap;

use crate::naming::{Naming, is_identifier};
use crate::prove::syntax::parts_within;
use data::Pattern;

/// How many parts of one term are written before the rest becomes `…`.
const LONGEST: u32 = 160;

/// How tightly the place of a term binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Sequence,
    Choice,
    Or,
    And,
    Comparison,
    Append,
    Cons,
    Sum,
    Product,
    Call,
    Atom,
}

type Phrase = (String, Level);

/// How computations are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// As the laws are: `v <- cget r; Ret v`.
    Monadic,
    OCaml,
}

#[derive(Clone)]
pub struct Printer<'t, 'a> {
    terms: &'t Terms<'a>,
    naming: Naming<'a>,
    pub notation: Notation,
    /// False once something is written that OCaml would not read as the term.
    pub faithful: bool,
    /// The recursive functions that have no name. Each is `stem` and its position, from 1.
    pub made: Vec<Term<'a>>,
    pub stem: String,
    scope: Vec<Variable<'a>>,
    names: FxHashMap<Term<'a>, String>,
    reserved: BTreeSet<String>,
    bound: Vec<String>,
    /// Those of the arms around the current term.
    patterns: Vec<Pattern<'a>>,
    fuel: u32,
}

impl<'t, 'a> Printer<'t, 'a> {
    pub fn new(terms: &'t Terms<'a>, goal: &'a Goal, notation: Notation) -> Self {
        Printer {
            terms,
            naming: Naming { program: terms.program, goal },
            notation,
            faithful: true,
            made: Vec::new(),
            stem: "loop".to_owned(),
            scope: Vec::new(),
            names: FxHashMap::default(),
            reserved: BTreeSet::new(),
            bound: Vec::new(),
            patterns: Vec::new(),
            fuel: 0,
        }
    }

    pub fn terms(&self) -> &'t Terms<'a> {
        self.terms
    }

    pub fn goal(&self) -> &'a Goal {
        self.naming.goal
    }

    /// Starts on another claim, whose variables must not hide the definitions that `terms` name.
    pub fn start(&mut self, terms: &[Term<'a>]) {
        self.names.clear();
        let named = parts_within(terms, |_| true).into_iter().filter_map(|it| match it.head() {
            Head::Global(id) | Head::Static(id, _) => Some(self.naming.global(id)),
            _ => None,
        });
        self.reserved = named.collect();
    }

    /// Variables take their names from this sequent.
    pub fn within(&mut self, scope: &Sequent<'a>) -> &mut Self {
        self.scope.clone_from(&scope.variables);
        self
    }

    pub fn rename(&mut self, variable: Term<'a>, name: String) {
        self.names.insert(variable, name);
    }

    pub fn term(&mut self, term: Term<'a>) -> String {
        self.phrase(term, Level::Sequence)
    }

    /// In parentheses, unless it binds as tightly as `context`.
    pub fn phrase(&mut self, term: Term<'a>, context: Level) -> String {
        self.fuel = LONGEST;
        self.at(term, context)
    }

    /// The name, the parameters and the body of one of [`Printer::made`].
    pub fn definition(&mut self, function: Term<'a>) -> [String; 3] {
        self.fuel = 4 * LONGEST;
        let name: String = self.at(function, Level::Atom);
        let (params, body) = self.function(self.terms.code(function).unwrap_or(function));
        [name, params, body]
    }

    fn fresh(&self, name: Option<VarId>, ty: Term<'a>) -> String {
        let stem: &str = match (name.map(|var| self.terms.program[var].name.as_str()), ty.head()) {
            (Some(given), _) if is_identifier(given) => given,
            (_, Head::Sort(Sort::Int)) => "n",
            (_, Head::Sort(Sort::Cell(_))) => "r",
            (_, Head::Sort(Sort::Arrow)) => "f",
            (_, Head::Sort(Sort::Exn)) => "e",
            (_, Head::Sort(Sort::Data(DataId::LIST))) => "xs",
            (_, Head::Sort(Sort::Var(_))) => "x",
            _ => "v",
        };
        let is_free = |name: &String| {
            let in_patterns = self.patterns.iter().flat_map(|it| it.names.iter().flatten());
            let mut taken = self.bound.iter().chain(self.names.values()).chain(in_patterns);
            !self.reserved.contains(name) && taken.all(|taken| taken != name)
        };
        (0..)
            .map(|n| if n == 0 { stem.to_owned() } else { format!("{stem}{n}") })
            .find(is_free)
            .unwrap_or_default()
    }

    fn at(&mut self, term: Term<'a>, context: Level) -> String {
        let (text, level): Phrase = self.bare(term);
        if level < context { format!("({text})") } else { text }
    }

    fn bare(&mut self, term: Term<'a>) -> Phrase {
        let Some(fuel) = self.fuel.checked_sub(1) else { return self.foreign("…", &[]) };
        self.fuel = fuel;
        deeper(|| if term.is_value() { self.value(term) } else { self.computation(term) })
    }

    fn call(&mut self, name: &str, args: &[Term<'a>]) -> Phrase {
        let text: String = args
            .iter()
            .fold(name.to_owned(), |text, arg| format!("{text} {}", self.at(*arg, Level::Atom)));
        (text, if args.is_empty() { Level::Atom } else { Level::Call })
    }

    /// A call of something that OCaml does not have.
    fn foreign(&mut self, name: &str, args: &[Term<'a>]) -> Phrase {
        self.faithful = false;
        self.call(name, args)
    }

    fn infix(&mut self, symbol: &str, args: &[Term<'a>], level: Level, inner: Level) -> Phrase {
        (args.iter().map(|arg| self.at(*arg, inner)).collect::<Vec<String>>().join(symbol), level)
    }

    /// Names the parameter of `function`, until [`Printer::bound`] is cut back, and gives its body.
    fn enter(&mut self, function: Term<'a>) -> Option<Term<'a>> {
        let ((Head::Lambda, &[body]), Some((param, _))) = (function.view(), function.ty().arrow())
        else {
            return None;
        };
        let is_unit: bool = param.is(Sort::UNIT);
        self.bound.push(if is_unit { "()".to_owned() } else { self.fresh(function.name(), param) });
        Some(body)
    }

    /// The parameters and the body.
    fn function(&mut self, mut function: Term<'a>) -> (String, String) {
        let outer: usize = self.bound.len();
        while let Some(body) = self.enter(function) {
            function = body;
        }
        let body: String = self.at(function, Level::Sequence);
        (self.bound.split_off(outer).join(" "), body)
    }
}
