//! Variables, functions, arithmetic and conditions.

use camlaw_ir::Prim;
use camlaw_kernel::{Head, Polynomial, Sort, Term, Terms};

use super::data::is_field_cell;
use super::{Level, Notation, Phrase, Printer};
use crate::naming::value_path;
use crate::prove::syntax::{is_cell, literal};

impl<'a> Printer<'_, 'a> {
    pub(super) fn value(&mut self, term: Term<'a>) -> Phrase {
        let atom = |text: String| (text, Level::Atom);
        if let Some(literal) = term.as_literal() {
            let text: String = match term.number().filter(|_| term.ty().is(Sort::Int)) {
                Some(Terms::MAX_INT) => "max_int".to_owned(),
                Some(Terms::MIN_INT) => "min_int".to_owned(),
                _ => literal.to_string(),
            };
            let level: Level = if text.starts_with('-') { Level::Sum } else { Level::Atom };
            return (text, level);
        }
        match term.view() {
            (Head::Var(n), _) => {
                self.faithful &= !is_field_cell(term) && !term.ty().is(Sort::Table);
                let own = self.scope.get(n as usize).filter(|it| it.term == term);
                let name: String = (self.names.get(&term).cloned())
                    .unwrap_or_else(|| self.fresh(own.and_then(|it| it.name), term.ty()));
                self.names.insert(term, name.clone());
                atom(name)
            }
            (Head::Bound(index), _) => {
                atom(self.bound.iter().rev().nth(index as usize).cloned().unwrap_or_default())
            }
            (Head::Number(n), _) => self.foreign(&n.to_string(), &[]),
            (Head::Global(id), _) => atom(value_path(&self.naming.global(id))),
            (Head::Static(id, n), _) => {
                let name: String = self.naming.global(id);
                match (n, &self.terms.program[id].ty) {
                    (1, camlaw_ir::Type::Cell(..)) => atom(name),
                    (1, _) => self.foreign(&name, &[]),
                    _ => self.foreign(&format!("{name}.{n}"), &[]),
                }
            }
            (Head::Lambda, _) => {
                let (params, body) = self.function(term);
                (format!("fun {params} -> {body}"), Level::Sequence)
            }
            (Head::Fix(n), group) => self.recursive(term, n, group),
            (Head::Make(label), _) => self.constructed(term, label),
            (Head::Field(label, n), _) => self.projection(term, label, n),
            (Head::If | Head::Is(_) | Head::Equal | Head::AtMost | Head::Precedes, _) => {
                self.condition(term)
            }
            (Head::Sum, _) => self.polynomial(&term.polynomial()),
            (Head::Product, args) => self.infix(" * ", args, Level::Product, Level::Call),
            (Head::Prim(prim), args) => self.primitive(prim, args),
            (Head::Text, parts) => {
                let is_char = |part: &Term| part.number().is_some();
                let run = |run: &[Term<'a>]| {
                    if is_char(&run[0]) { self.terms.make(Head::Text, run) } else { run[0] }
                };
                let runs: Vec<Term> =
                    parts.chunk_by(|a, b| is_char(a) && is_char(b)).map(run).collect();
                self.infix(" ^ ", &runs, Level::Append, Level::Call)
            }
            (Head::Result, &[call]) => self.computation(call),
            (Head::Exact | Head::Pack | Head::Unpack, &[inner]) => {
                self.faithful = false;
                self.value(inner)
            }
            (Head::Extent, &[length])
                if let (Head::Field(..), array @ [whole]) = length.view()
                    && whole.ty().is(Sort::Array) =>
            {
                self.call("Array.length", array)
            }
            (Head::Select, &[table, index]) => {
                self.faithful = false;
                atom(format!("{}.({})", self.at(table, Level::Atom), self.at(index, Level::Choice)))
            }
            (Head::Outcome, &[computation, value]) => {
                self.faithful = false;
                let [computation, value] = [computation, value].map(|it| self.at(it, Level::Call));
                (format!("{computation} can return {value}"), Level::Comparison)
            }
            (Head::Blank, _) => self.foreign("_", &[]),
            (head, args) => self.foreign(&format!("{head:?}").to_lowercase(), args),
        }
    }

    /// A loop, or a function that is local or that the search made.
    fn recursive(&mut self, term: Term<'a>, member: u32, group: &[Term<'a>]) -> Phrase {
        self.faithful &= term.is_closed() && !term.has_variables() && group.len() == 1;
        if !term.is_closed() {
            let (params, body) = self.function(group.get(member as usize).copied().unwrap_or(term));
            return (format!("rec {params} -> {body}"), Level::Sequence);
        }
        let position: usize = self.made.iter().position(|it| *it == term).unwrap_or_else(|| {
            self.made.push(term);
            self.made.len() - 1
        });
        (format!("{}{}", self.stem, position + 1), Level::Atom)
    }

    fn primitive(&mut self, prim: Prim, args: &[Term<'a>]) -> Phrase {
        let symbol: &str = match prim {
            Prim::Mul => "*",
            Prim::Div => "/",
            Prim::Mod
            | Prim::BitAnd
            | Prim::BitOr
            | Prim::BitXor
            | Prim::ShiftLeft
            | Prim::ShiftRight
            | Prim::ShiftRightSigned => prim.name(),
            Prim::CharCode => return self.call("Char.code", args),
            Prim::StringLength => return self.call("String.length", args),
            Prim::ArrayLength => return self.call("Array.length", args),
            Prim::StringOfInt | Prim::FloatOfInt => return self.call(prim.name(), args),
            _ => return self.foreign(prim.name(), args),
        };
        self.infix(&format!(" {symbol} "), args, Level::Product, Level::Call)
    }

    fn condition(&mut self, term: Term<'a>) -> Phrase {
        let (atom, truth): (Term, bool) = literal(term);
        let (symbols, mut operands): ([&str; 2], [Term; 2]) = match atom.view() {
            (Head::Is(label), &[subject]) => return self.test(subject, label, truth),
            (Head::Equal, &[a, b]) if is_cell(a) => ([" != ", " == "], [a, b]),
            (Head::Equal, &[a, b]) => {
                // Elsewhere OCaml's `=` is not identity.
                self.faithful &= self.terms.features(a.ty()).is_flat();
                ([" <> ", " = "], [a, b])
            }
            (Head::AtMost, &[a, b]) => ([" > ", " <= "], [a, b]),
            (Head::Precedes, &[a, b]) => ([" >= ", " < "], [a, b]),
            (Head::If, &[test, yes, no]) if truth => return self.connective(test, yes, no),
            _ => return self.call("not", &[atom]),
        };
        if atom.head() == Head::Equal && operands[0].number().is_some() {
            operands.reverse();
        }
        self.infix(symbols[usize::from(truth)], &operands, Level::Comparison, Level::Append)
    }

    fn connective(&mut self, test: Term<'a>, yes: Term<'a>, no: Term<'a>) -> Phrase {
        let takes_apart: bool =
            self.notation == Notation::OCaml && matches!(literal(test).0.head(), Head::Is(_));
        let (level, first, rest): (Level, Term, Term) = match (yes.truth(), no.truth()) {
            _ if takes_apart => return self.choice(test, yes, no),
            (_, Some(false)) => (Level::And, test, yes),
            (Some(false), _) => (Level::And, self.terms.not(test), no),
            (Some(true), _) => (Level::Or, test, no),
            (_, Some(true)) => (Level::Or, self.terms.not(test), yes),
            _ => return self.choice(test, yes, no),
        };
        self.infix(if level == Level::And { " && " } else { " || " }, &[first, rest], level, level)
    }

    fn polynomial(&mut self, sum: &Polynomial<'a>) -> Phrase {
        let mut parts: Vec<(i64, Option<Term>)> =
            sum.monomials.iter().map(|(monomial, c)| (*c, Some(*monomial))).collect();
        parts.extend((sum.constant != 0).then_some((sum.constant, None)));
        parts.sort_by_key(|(c, _)| *c < 0);
        let mut text: String = String::new();
        for (c, monomial) in parts {
            // `2 * (a / b)` and `- (a / b)` keep their parentheses.
            let is_bare: bool = c == 1 || (c == -1 && !text.is_empty());
            let regroups: bool = monomial.is_some_and(|it| it.head() == Head::Product);
            let level: Level = if is_bare || regroups { Level::Product } else { Level::Call };
            text += [["", "- "], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(c < 0)];
            text += &match (c.unsigned_abs(), monomial.map(|it| self.at(it, level))) {
                (c, None) => c.to_string(),
                (1, Some(monomial)) => monomial,
                (c, Some(monomial)) => format!("{c} * {monomial}"),
            };
        }
        (text, Level::Sum)
    }
}
