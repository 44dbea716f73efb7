//! The state of printing, and the layouts that all terms share.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};
use rustc_hash::FxHashMap;

use super::names::{Names, distinct, identifier};
use crate::{Program, TypeVar, Unsupported, VarId, deeper};

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// Deeper terms are not indented further, or the text would be quadratic in their depth.
const DEEPEST_INDENT: usize = 60;

/// The names that hold throughout a program.
pub(super) struct TopNames {
    pub globals: Vec<String>,
    pub data: Vec<String>,
    pub exceptions: Vec<String>,
}

impl TopNames {
    pub fn of(program: &Program) -> TopNames {
        TopNames {
            globals: distinct(program.globals.iter().map(|global| identifier(&global.name))),
            data: distinct(program.data.iter().map(|data| data.name.clone())),
            exceptions: distinct(program.exceptions.iter().map(|it| it.name.clone())),
        }
    }
}

/// Prints one top-level item.
pub(super) struct Printer<'a> {
    pub program: &'a Program,
    pub top: &'a TopNames,
    pub arena: &'a Arena<'a>,
    pub locals: Names,
    vars: FxHashMap<VarId, String>,
    type_vars: FxHashMap<TypeVar, usize>,
    depth: usize,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, top: &'a TopNames, arena: &'a Arena<'a>) -> Printer<'a> {
        Printer {
            program,
            top,
            arena,
            locals: Names::default(),
            vars: FxHashMap::default(),
            type_vars: FxHashMap::default(),
            depth: 0,
        }
    }

    pub fn text(&self, text: impl Into<Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }

    /// Prints a subterm, whose variables end with it.
    pub fn scoped(&mut self, inner: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let mark: usize = self.locals.mark();
        self.depth += 1;
        let doc: Doc = deeper(|| inner(self));
        self.depth -= 1;
        self.locals.release(mark);
        doc
    }

    pub fn bind(&mut self, var: VarId) -> Doc<'a> {
        let name: String = match self.program[var].name.as_str() {
            "" => self.locals.claim("v"),
            given => self.locals.claim(&identifier(given)),
        };
        self.vars.insert(var, name.clone());
        self.text(name)
    }

    pub fn var(&self, var: VarId) -> Doc<'a> {
        self.text(self.vars.get(&var).unwrap_or(&self.program[var].name).clone())
    }

    /// Type parameters are named in order of first use.
    pub fn type_var(&mut self, var: TypeVar) -> Doc<'a> {
        let unused: usize = self.type_vars.len();
        self.arena.text(type_name(*self.type_vars.entry(var).or_insert(unused)))
    }

    pub fn unsupported(&self, what: &Unsupported) -> Doc<'a> {
        self.text(format!("unsupported {:?}", what.construct))
    }

    pub fn type_params(&mut self, params: &[TypeVar]) -> Vec<Doc<'a>> {
        params.iter().map(|param| self.type_var(*param)).collect()
    }

    pub fn indented(&self, doc: Doc<'a>) -> Doc<'a> {
        if self.depth > DEEPEST_INDENT { doc } else { doc.nest(2) }
    }

    /// `head body` on one line, or the body indented below.
    pub fn hang(&self, head: Doc<'a>, body: Doc<'a>) -> Doc<'a> {
        (head + self.indented(self.arena.line() + body)).group()
    }

    /// `head a b`, in parentheses if it is an argument itself.
    pub fn call(&self, head: Doc<'a>, args: Vec<Doc<'a>>, atom: bool) -> Doc<'a> {
        if args.is_empty() {
            return head;
        }
        let args: Doc =
            self.arena.concat(args.into_iter().map(|arg| self.arena.softline() + arg.group()));
        parens_if(atom, head + self.indented(args))
    }

    /// Items between brackets, filling each line.
    pub fn filled(&self, [open, between, close]: [&'a str; 3], items: Vec<Doc<'a>>) -> Doc<'a> {
        let separator: Doc = self.text(between) + self.arena.softline();
        self.text(open) + self.indented(self.arena.intersperse(items, separator)) + close
    }
}

pub(super) fn parens_if(needed: bool, doc: Doc<'_>) -> Doc<'_> {
    if needed { doc.parens() } else { doc }
}

/// `T`, `U`, `V`, `W`, `T1`...
pub(super) fn type_name(position: usize) -> String {
    match (["T", "U", "V", "W"][position % 4], position / 4) {
        (letter, 0) => letter.to_owned(),
        (letter, round) => format!("{letter}{round}"),
    }
}
