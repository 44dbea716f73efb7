//! Computations, in do-notation.

use pretty::DocAllocator;

use super::printer::{Doc, Printer, parens_if};
use super::value::Level;
use crate::{Arm, Case, Catch, Comp, DataId, Stmt, Type, Value, VarId};

impl<'a> Printer<'a> {
    pub(super) fn comp(&mut self, comp: &'a Comp) -> Doc<'a> {
        self.scoped(|this| match comp {
            Comp::Ret(value) => this.operation("Ret", &[], [value]),
            Comp::Do(stmts, result) => {
                let mut lines: Vec<Doc> = stmts.iter().map(|stmt| this.stmt(stmt)).collect();
                lines.push(this.comp(result));
                this.arena.intersperse(lines, this.arena.hardline())
            }
            Comp::New(_, ty, contents) => this.operation("cnew", [ty], [contents]),
            Comp::Get(ty, cell) => this.operation("cget", [ty], [cell]),
            Comp::Put(ty, cell, contents) => this.operation("cput", [ty], [cell, contents]),
            Comp::Check(ty, cell) => this.operation("cchk", [ty], [cell]),
            Comp::Effect(effect, type_args, args) => this.operation(effect.name(), type_args, args),
            Comp::Raise(ty, exception) => this.operation("raise", [ty], [exception]),
            Comp::Apply(function, args) => {
                let function: Doc = this.value(function, Level::Call);
                let args: Vec<Doc> = this.atoms(args);
                this.call(function, args, false)
            }
            Comp::If(..) => this.conditional(comp).group(),
            Comp::Match { subject, arms, default } => {
                let head: Doc = this.text("match ") + this.value(subject, Level::Any) + " with";
                let mut arms: Vec<Doc> = arms.iter().map(|arm| this.arm(arm)).collect();
                arms.extend(default.iter().map(|comp| this.branch(this.text("_"), comp)));
                this.alternatives(head, arms)
            }
            Comp::While(it) => {
                let condition: Doc = this.closed(&it.condition);
                let head: Doc = this.between(this.text("while"), condition, "do");
                this.repeated(head, &it.body, it.invariant.as_ref())
            }
            Comp::For(it) => {
                let direction: &str = if it.downward { " downto " } else { " to " };
                let range: Doc = this.value(&it.first, Level::Any)
                    + direction
                    + this.value(&it.last, Level::Any);
                let head: Doc = this.text("for ") + this.bind(it.index) + " = " + range + " do";
                this.repeated(head, &it.body, it.invariant.as_ref())
            }
            Comp::Catch(it) => this.catch(it),
            Comp::NewToken => this.text("new_token"),
            Comp::Unsupported(_, what) => this.unsupported(what),
        })
    }

    /// Prints a statement and brings what it binds into scope.
    pub(super) fn stmt(&mut self, stmt: &'a Stmt) -> Doc<'a> {
        match stmt {
            Stmt::Bind(None, comp) => self.closed(comp) + ";",
            Stmt::Bind(Some(var), comp) => {
                let comp: Doc = self.closed(comp);
                let head: Doc = self.text("do ") + self.definiendum(*var) + " <-";
                self.hang(head, comp) + ";"
            }
            Stmt::Let(var, Value::Lambda(lambda)) => {
                let head: Doc = self.text("let ") + self.definiendum(*var);
                self.function(head, lambda) + " in"
            }
            Stmt::Let(var, value) => {
                let value: Doc = self.value(value, Level::Any);
                let head: Doc = self.text("let ") + self.definiendum(*var) + " :=";
                self.hang(head, value) + " in"
            }
            Stmt::Rec(functions) => {
                let heads: Vec<Doc> =
                    functions.iter().map(|(var, _)| self.definiendum(*var)).collect();
                let keywords = std::iter::once("let rec ").chain(std::iter::repeat("and "));
                let functions: Vec<Doc> = (functions.iter().zip(heads).zip(keywords))
                    .map(|(((_, lambda), head), keyword)| {
                        self.function(self.text(keyword) + head, lambda)
                    })
                    .collect();
                self.arena.intersperse(functions, self.arena.hardline()) + " in"
            }
        }
    }

    fn definiendum(&mut self, var: VarId) -> Doc<'a> {
        let name: Doc = self.bind(var);
        let params: Vec<Doc> = self.type_params(&self.program[var].type_params);
        self.words(name, params, false)
    }

    /// A computation that something may follow.
    pub(super) fn closed(&mut self, comp: &'a Comp) -> Doc<'a> {
        let doc: Doc = self.comp(comp);
        match comp {
            Comp::Do(..) => self.between(self.text("begin"), doc, "end"),
            _ => parens_if(matches!(comp, Comp::If(..)), doc),
        }
    }

    fn between(&self, open: Doc<'a>, inner: Doc<'a>, close: &'a str) -> Doc<'a> {
        (open + self.indented(self.arena.line() + inner) + self.arena.line() + close).group()
    }

    fn operation<'t>(
        &mut self,
        name: &'a str,
        types: impl IntoIterator<Item = &'t Type>,
        args: impl IntoIterator<Item = &'a Value>,
    ) -> Doc<'a> {
        let mut parts: Vec<Doc> = types.into_iter().map(|ty| self.code(ty)).collect();
        parts.extend(args.into_iter().map(|arg| self.value(arg, Level::Atom)));
        self.call(self.text(name), parts, false)
    }

    /// A chain of `else if` stays at one indentation.
    fn conditional(&mut self, mut comp: &'a Comp) -> Doc<'a> {
        let mut lines: Vec<Doc> = Vec::new();
        while let Comp::If(condition, yes, no) = comp {
            let keyword: &str = if lines.is_empty() { "if " } else { "else if " };
            let head: Doc = self.text(keyword) + self.value(condition, Level::Any) + " then";
            let body: Doc = parens_if(matches!(**yes, Comp::If(..)), self.comp(yes));
            lines.push(self.hang(head, body));
            comp = no;
        }
        let last: Doc = self.comp(comp);
        lines.push(self.hang(self.text("else"), last));
        self.arena.intersperse(lines, self.arena.line())
    }

    fn repeated(&mut self, head: Doc<'a>, body: &'a Comp, invariant: Option<&'a Comp>) -> Doc<'a> {
        let invariant: Option<Doc> = invariant.map(|invariant| {
            let invariant: Doc = self.closed(invariant);
            self.hang(self.text("invariant"), invariant) + ";" + self.arena.hardline()
        });
        let body: Doc = self.arena.nil() + invariant + self.comp(body);
        self.between(head, body, "done")
    }

    fn alternatives(&self, head: Doc<'a>, arms: Vec<Doc<'a>>) -> Doc<'a> {
        let first: Doc = self.arena.line() + self.text("| ").flat_alt(self.arena.nil());
        let arms: Doc = self.arena.intersperse(arms, self.arena.line() + "| ");
        (head + first + arms + self.arena.line() + "end").group()
    }

    fn branch(&mut self, pattern: Doc<'a>, body: &'a Comp) -> Doc<'a> {
        let body: Doc = self.comp(body);
        self.hang(pattern + " =>", body)
    }

    fn arm(&mut self, arm: &'a Arm) -> Doc<'a> {
        self.scoped(|this| {
            let binders: Vec<Doc> = (arm.binders.iter())
                .map(|binder| match binder {
                    Some(var) => this.bind(*var),
                    None => this.text("_"),
                })
                .collect();
            let head: Doc = match &arm.case {
                Case::Constructor(DataId::LIST, 1) => {
                    return this.branch(this.arena.intersperse(binders, " :: "), &arm.body);
                }
                Case::Constructor(id, index) => {
                    this.text(&this.program[*id].constructors()[*index as usize].name)
                }
                Case::Literal(literal) => this.text(literal.to_string()),
                Case::Exception(name) => this.exception(name),
                Case::Tag(tag) => this.text("`") + tag,
            };
            this.branch(this.words(head, binders, false), &arm.body)
        })
    }

    fn catch(&mut self, catch: &'a Catch) -> Doc<'a> {
        let body: Doc = self.comp(&catch.body);
        let head: Doc = self.between(self.text("catch"), body, "with");
        let returned = catch.on_return.iter().map(|(var, comp)| ("return ", *var, comp));
        let arms: Vec<Doc> = (returned.chain([("raise ", catch.exception, &catch.on_raise)]))
            .map(|(keyword, var, comp)| {
                self.scoped(|this| {
                    let pattern: Doc = this.text(keyword) + this.bind(var);
                    this.branch(pattern, comp)
                })
            })
            .collect();
        self.alternatives(head, arms)
    }
}
