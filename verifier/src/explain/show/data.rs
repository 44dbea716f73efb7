//! Constructors, fields, matches and types.

use camlaw_ir::{DataId, Region, Shape, VarId};
use camlaw_kernel::{Head, Label, Place, Sort, Term};

use super::{Level, Notation, Phrase, Printer};
use crate::prove::syntax::{literal, returned};

/// The pattern of an arm. A field gets its name when the arm first uses it.
#[derive(Clone)]
pub struct Pattern<'a> {
    /// As text, since the same value is another term under each binder.
    subject: String,
    label: Label,
    ty: Term<'a>,
    pub names: Vec<Option<String>>,
}

impl<'a> Printer<'_, 'a> {
    pub(super) fn choice(&mut self, test: Term<'a>, yes: Term<'a>, no: Term<'a>) -> Phrase {
        let (atom, truth): (Term, bool) = literal(test);
        let (Head::Is(_), &[subject]) = atom.view() else {
            let [test, yes, no] = [(test, Level::Or), (yes, Level::Or), (no, Level::Choice)]
                .map(|(part, level)| self.at(part, level));
            return (format!("if {test} then {yes} else {no}"), Level::Choice);
        };
        let mut cases: Vec<(Label, Term)> = Vec::new();
        let (mut test, [mut yes, mut no]) = (atom, if truth { [yes, no] } else { [no, yes] });
        while let Head::Is(label) = test.head() {
            cases.push((label, yes));
            match no.view() {
                (Head::If, &[next, then, rest])
                    if matches!(next.head(), Head::Is(_)) && next.args() == [subject] =>
                {
                    (test, yes, no) = (next, then, rest);
                }
                _ => break,
            }
        }
        let all = (0..self.terms.constructor_count(subject.ty()).unwrap_or(0)).map(Label::Nth);
        let others: Vec<Label> = all.filter(|it| cases.iter().all(|case| case.0 != *it)).collect();
        let text: String = self.at(subject, Level::Choice);
        let mut arms: Vec<String> = Vec::new();
        for (label, body) in cases {
            arms.push(self.arm(&text, subject.ty(), label, body));
        }
        arms.push(match others[..] {
            [last] => self.arm(&text, subject.ty(), last, no),
            _ => format!("_ -> {}", self.at(no, Level::Choice)),
        });
        (format!("match {text} with {}", arms.join(" | ")), Level::Sequence)
    }

    fn arm(&mut self, subject: &str, ty: Term<'a>, label: Label, body: Term<'a>) -> String {
        let names: Vec<Option<String>> = vec![None; self.field_count(ty, label)];
        self.patterns.push(Pattern { subject: subject.to_owned(), label, ty, names });
        let body: String = self.at(body, Level::Choice);
        let names = self.patterns.pop().into_iter().flat_map(|pattern| pattern.names);
        let names: Vec<String> = names.map(|name| name.unwrap_or_else(|| "_".to_owned())).collect();
        format!("{} -> {body}", self.assemble(ty, label, &names).0)
    }

    fn field_count(&self, ty: Term<'a>, label: Label) -> usize {
        self.terms.fields(ty, label).map_or(0, <[Term]>::len)
    }

    /// The name that an arm around it gives to the field that `computation` returns.
    pub(super) fn name_in_pattern(
        &mut self,
        computation: Term<'a>,
        wanted: Option<VarId>,
    ) -> Option<String> {
        let field: Term = returned(computation)?;
        let (Head::Field(..), &[whole]) = field.view() else { return None };
        let subject: String = self.at(whole, Level::Choice);
        self.bind_field(&subject, field, wanted)
    }

    fn bind_field(
        &mut self,
        subject: &str,
        field: Term<'a>,
        wanted: Option<VarId>,
    ) -> Option<String> {
        let (Head::Field(label, n), &[whole]) = field.view() else { return None };
        let fresh: String = self.fresh(wanted, field.ty());
        let fits = |it: &&mut Pattern<'a>| {
            it.subject == subject && it.label == label && it.ty == whole.ty()
        };
        let pattern: &mut Pattern = self.patterns.iter_mut().rfind(fits)?;
        Some(pattern.names.get_mut(n as usize)?.get_or_insert(fresh).clone())
    }

    pub(super) fn projection(&mut self, field: Term<'a>, label: Label, n: u32) -> Phrase {
        let whole: Term = field.args()[0];
        let (subject, level): Phrase = self.bare(whole);
        if let Some(name) = self.bind_field(&subject, field, None) {
            return (name, Level::Atom);
        }
        let atom: String =
            if level < Level::Atom { format!("({subject})") } else { subject.clone() };
        let count: usize = self.field_count(whole.ty(), label);
        self.faithful &= !is_field_cell(field);
        match (whole.ty().head(), self.notation) {
            (Head::Sort(Sort::Tuple), _) if count == 2 => {
                (format!("{} {atom}", if n == 0 { "fst" } else { "snd" }), Level::Call)
            }
            (Head::Sort(Sort::Data(DataId::LIST)), Notation::Monadic) => {
                (format!("{} {atom}", if n == 0 { "hd" } else { "tl" }), Level::Call)
            }
            (Head::Sort(Sort::Array), _) => {
                self.faithful = false;
                (format!("{atom}.{}", self.field_name(whole.ty(), n as usize)), Level::Atom)
            }
            _ if self.is_record(whole.ty()) || self.notation == Notation::Monadic => {
                (format!("{atom}.{}", self.field_name(whole.ty(), n as usize)), Level::Atom)
            }
            _ => {
                // Of another constructor the field is some value, where OCaml would raise.
                self.faithful &= self.terms.constructor_count(whole.ty()) == Some(1);
                let mut names: Vec<String> = vec!["_".to_owned(); count];
                names.get_mut(n as usize).into_iter().for_each(|name| *name = "x".to_owned());
                let pattern: String = self.assemble(whole.ty(), label, &names).0;
                (format!("let {pattern} = {subject} in x"), Level::Sequence)
            }
        }
    }

    /// `record.field`, for the cell of a mutable field.
    pub(super) fn mutable_field(&mut self, cell: Term<'a>) -> String {
        match cell.view() {
            (Head::Field(_, n), &[whole]) if self.is_record(whole.ty()) => {
                format!(
                    "{}.{}",
                    self.at(whole, Level::Atom),
                    self.field_name(whole.ty(), n as usize)
                )
            }
            _ => self.foreign("contents", &[cell]).0,
        }
    }

    pub(super) fn test(&mut self, subject: Term<'a>, label: Label, truth: bool) -> Phrase {
        let blanks: Vec<String> = vec!["_".to_owned(); self.field_count(subject.ty(), label)];
        let pattern: String = self.assemble(subject.ty(), label, &blanks).0;
        let text: String = self.at(subject, Level::Append);
        match self.notation {
            _ if blanks.is_empty() => {
                (format!("{text} {} {pattern}", if truth { "=" } else { "<>" }), Level::Comparison)
            }
            Notation::Monadic => (
                format!("{text} is {}{pattern}", if truth { "" } else { "not " }),
                Level::Comparison,
            ),
            Notation::OCaml => (
                format!("match {text} with {pattern} -> {truth} | _ -> {}", !truth),
                Level::Sequence,
            ),
        }
    }

    pub(super) fn constructed(&mut self, term: Term<'a>, label: Label) -> Phrase {
        let (ty, args): (Term, &[Term]) = (term.ty(), term.args());
        if let (true, &[first, mut rest]) = (ty.is(Sort::Data(DataId::LIST)), args) {
            let mut items: Vec<Term> = vec![first];
            while let (Head::Make(_), &[next, others]) = rest.view()
                && items.len() < self.fuel as usize
            {
                items.push(next);
                rest = others;
            }
            if matches!(rest.view(), (Head::Make(_), [])) {
                return (
                    format!("[{}]", self.infix("; ", &items, Level::Atom, Level::Or).0),
                    Level::Atom,
                );
            }
            items.push(rest);
            return self.infix(" :: ", &items, Level::Cons, Level::Sum);
        }
        self.faithful &= !ty.is(Sort::Array) && !args.iter().any(|arg| is_field_cell(*arg));
        let is_applied: bool = args.len() == 1 || self.notation == Notation::Monadic;
        let is_bracketed: bool = ty.is(Sort::Tuple) || ty.is(Sort::Array) || self.is_record(ty);
        let level: Level = if is_applied && !is_bracketed { Level::Atom } else { Level::Or };
        let parts: Vec<String> = args.iter().map(|arg| self.at(*arg, level)).collect();
        self.assemble(ty, label, &parts)
    }

    /// A value or a pattern, from the text of its fields.
    fn assemble(&mut self, ty: Term<'a>, label: Label, parts: &[String]) -> Phrase {
        let name: String = match (label, ty.head()) {
            (_, Head::Sort(Sort::Tuple)) => {
                return (format!("({})", parts.join(", ")), Level::Atom);
            }
            (_, Head::Sort(Sort::Data(DataId::LIST))) if !parts.is_empty() => {
                return (parts.join(" :: "), Level::Cons);
            }
            _ if ty.is(Sort::Array) || self.is_record(ty) => {
                let field =
                    |(n, part): (usize, &String)| format!("{} = {part}", self.field_name(ty, n));
                let fields: Vec<String> = parts.iter().enumerate().map(field).collect();
                return (format!("{{ {} }}", fields.join("; ")), Level::Atom);
            }
            (Label::Exception(id), _) => self.naming.exception(id).to_owned(),
            (Label::Nth(n), Head::Sort(Sort::Data(id)))
                if let Some(it) = self.terms.program[id].constructors().get(n as usize) =>
            {
                self.naming.qualifier(id) + &it.name
            }
            (Label::Tag { hash, .. }, _) => self.foreign(&format!("`#{hash}"), &[]).0,
            _ => self.foreign("?", &[]).0,
        };
        match (parts, self.notation) {
            ([], _) => (name, Level::Atom),
            ([_, _, ..], Notation::OCaml) => {
                (format!("{name} ({})", parts.join(", ")), Level::Call)
            }
            _ => (format!("{name} {}", parts.join(" ")), Level::Call),
        }
    }

    fn is_record(&self, ty: Term<'a>) -> bool {
        matches!(ty.head(), Head::Sort(Sort::Data(id))
            if matches!(self.terms.program[id].shape, Shape::Record(_) | Shape::InlineRecord(_)))
    }

    fn field_name(&self, ty: Term<'a>, n: usize) -> String {
        match ty.head() {
            Head::Sort(Sort::Array) => ["length", "cells"][n.min(1)].to_owned(),
            Head::Sort(Sort::Data(id)) if self.is_record(ty) => self.naming.field(id, n),
            _ => (n + 1).to_string(),
        }
    }

    /// A type as an annotation, with `_` for each part that has no name.
    pub fn annotation(&self, ty: Term<'a>) -> String {
        let parts = ty.args().iter().map(|part| camlaw_ir::deeper(|| self.annotation(*part)));
        let parts: Vec<String> = parts.collect();
        let name: String = match ty.head() {
            Head::Sort(Sort::Tuple) => return format!("({})", parts.join(" * ")),
            Head::Sort(Sort::Arrow) => return format!("({})", parts.join(" -> ")),
            Head::Sort(Sort::Data(id)) => self.naming.data(id),
            Head::Sort(Sort::Cell(Place::Region(Region::Ref))) => "ref".to_owned(),
            Head::Sort(
                sort @ (Sort::Int
                | Sort::Char
                | Sort::Float
                | Sort::Int32
                | Sort::Int64
                | Sort::String
                | Sort::Bytes
                | Sort::Exn
                | Sort::Array),
            ) => format!("{sort:?}").to_lowercase(),
            _ => return "_".to_owned(),
        };
        match &parts[..] {
            [] => name,
            [part] => format!("{part} {name}"),
            _ => format!("({}) {name}", parts.join(", ")),
        }
    }
}

/// Whether a value is the cell of a mutable field, which OCaml code cannot hold by itself.
pub(super) fn is_field_cell(value: Term) -> bool {
    matches!(value.ty().head(), Head::Sort(Sort::Cell(place)) if place != Place::Region(Region::Ref))
}
