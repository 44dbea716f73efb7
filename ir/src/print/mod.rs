//! Prints a program: its `ml_type` universe, then its definitions and goals in do-notation.

mod comp;
mod names;
mod ocaml;
mod printer;
mod types;
mod value;

use std::collections::BTreeSet;

use pretty::{Arena, DocAllocator};
use printer::{Doc, Printer, TopNames};
use value::Level;

use crate::{
    Body, Data, DataId, ExceptionId, Field, Former, Global, GlobalId, Goal, GoalId, Node,
    PrefixStep, Program, Shape, Span, Statement, Value,
};

const WIDTH: usize = 100;

/// The program as text. Of the prelude it shows only the types of the definitions that are named.
pub fn print(program: &Program) -> String {
    let paragraphs = print_paragraphs(program).into_iter().map(|paragraph| paragraph.text);
    paragraphs.collect::<Vec<String>>().join("\n")
}

/// One declaration of the printed program.
pub struct Paragraph {
    /// Of a definition or a goal in one of the user's files.
    pub span: Option<Span>,
    pub text: String,
}

/// What [`print`] joins.
pub fn print_paragraphs(program: &Program) -> Vec<Paragraph> {
    let mut page: Page = Page::new(program);
    let universe: BTreeSet<Former> = program.universe();
    page.paragraph(|printer| printer.universe(&universe));
    for former in &universe {
        if let Former::Data(id) = *former
            && id > DataId::OPTION
        {
            page.paragraph(|printer| printer.data(id));
        }
    }
    for id in (Program::default().exceptions.len() as u32..program.exceptions.len() as u32)
        .map(ExceptionId)
    {
        page.paragraph(|printer| printer.exception_declaration(id));
    }

    let (library, own): (Vec<GlobalId>, Vec<GlobalId>) =
        (0..program.globals.len() as u32).map(GlobalId).partition(|id| program.in_prelude(*id));
    let statements =
        program.goals.iter().chain(&program.laws).filter_map(|goal| goal.statement.as_ref().ok());
    let roots = own.iter().filter_map(|id| program[*id].body.node());
    let named: BTreeSet<GlobalId> = globals_in(roots.chain(statements.flat_map(Statement::nodes)));
    for id in library.into_iter().filter(|id| named.contains(id)) {
        page.paragraph(|printer| printer.declared("library", id));
    }
    for id in own {
        page.paragraph(|printer| printer.global(id)).span = Some(program[id].span);
    }
    for at in 0..program.laws.len() {
        page.paragraph(|printer| printer.statement("law ", &printer.program.laws[at]));
    }
    for (id, goal) in (0..).map(GoalId).zip(&program.goals) {
        let last = goal.statement.iter().flat_map(|it| it.sides.last()).map(|side| side.span);
        let within = last.filter(|it| it.file == goal.name_span.file);
        let end: u32 = within.fold(goal.name_span.end, |end, side| end.max(side.end));
        page.paragraph(|printer| printer.goal(&printer.program[id])).span =
            Some(Span { end, ..goal.name_span });
    }
    page.paragraphs
}

/// One definition, as [`print`] shows it.
pub fn print_definition(program: &Program, id: GlobalId) -> String {
    std::mem::take(&mut Page::new(program).paragraph(|printer| printer.global(id)).text)
}

/// One goal, as [`print`] shows it.
pub fn print_goal(program: &Program, id: GoalId) -> String {
    std::mem::take(&mut Page::new(program).paragraph(|it| it.goal(&it.program[id])).text)
}

fn globals_in<'a>(roots: impl IntoIterator<Item = Node<'a>>) -> BTreeSet<GlobalId> {
    let mut pending: Vec<Node> = roots.into_iter().collect();
    let mut found: BTreeSet<GlobalId> = BTreeSet::new();
    while let Some(node) = pending.pop() {
        if let Node::Value(Value::Global(id, _)) = node {
            found.insert(*id);
        }
        node.children(&mut pending);
    }
    found
}

struct Page<'p> {
    program: &'p Program,
    top: TopNames,
    paragraphs: Vec<Paragraph>,
}

impl Page<'_> {
    fn new(program: &Program) -> Page<'_> {
        Page { program, top: TopNames::of(program), paragraphs: Vec::new() }
    }

    fn paragraph(
        &mut self,
        item: impl for<'a> FnOnce(&mut Printer<'a>) -> Doc<'a>,
    ) -> &mut Paragraph {
        let arena: Arena = Arena::new();
        let doc: Doc = item(&mut Printer::new(self.program, &self.top, &arena));
        let mut text: String = String::new();
        doc.render_fmt(WIDTH, &mut text).expect("a string takes every write");
        self.paragraphs.push_mut(Paragraph { span: None, text: text + "\n" })
    }
}

impl<'a> Printer<'a> {
    fn universe(&mut self, universe: &BTreeSet<Former>) -> Doc<'a> {
        let lines = universe.iter().map(|former| {
            let arity: usize = match *former {
                Former::Arrow => 2,
                Former::Tuple(size) => size,
                Former::Cell(_) | Former::Array => 1,
                Former::Data(id) => self.program[id].params.len(),
                _ => 0,
            };
            let params: String =
                (0..arity).map(|at| format!(" {}", printer::type_name(at))).collect();
            self.arena.hardline() + format!("| ml_{}{params}", self.former(*former))
        });
        self.text("universe ml_type :=") + self.indented(self.arena.concat(lines))
    }

    fn data(&mut self, id: DataId) -> Doc<'a> {
        let data: &Data = &self.program[id];
        let params: Vec<Doc> = self.type_params(&data.params);
        let head: Doc = self.words(self.text("type ") + &self.top.data[id.index()], params, false);
        let body: Doc = match &data.shape {
            Shape::Abstract => return head,
            Shape::Variant(constructors) => {
                let constructors: Vec<Doc> = (constructors.iter())
                    .map(|it| {
                        let args: Vec<Doc> = it.args.iter().map(|ty| self.ty(ty, true)).collect();
                        self.call(self.text(&it.name), args, false)
                    })
                    .collect();
                self.text("| ").flat_alt(self.arena.nil())
                    + self.arena.intersperse(constructors, self.arena.line() + "| ")
            }
            Shape::Record(fields) | Shape::InlineRecord(fields) => {
                let fields: Vec<Doc> = fields.iter().map(|field| self.field(field)).collect();
                self.filled(["{ ", ";", " }"], fields)
            }
        };
        self.hang(head + " :=", body)
    }

    fn field(&mut self, field: &'a Field) -> Doc<'a> {
        let params: Vec<Doc> = self.type_params(&field.type_params);
        self.words(self.text(&field.name), params, false) + " : " + self.ty(&field.ty, false)
    }

    fn exception_declaration(&mut self, id: ExceptionId) -> Doc<'a> {
        let keyword: &str = if self.program[id].local { "local exception " } else { "exception " };
        let args: Vec<Doc> = self.program[id].args.iter().map(|ty| self.ty(ty, true)).collect();
        self.call(self.text(keyword) + &self.top.exceptions[id.index()], args, false)
    }

    /// `keyword name T U`.
    fn heading(&mut self, keyword: &'a str, id: GlobalId) -> Doc<'a> {
        let params: Vec<Doc> = self.type_params(&self.program[id].type_params);
        self.words(self.text(keyword) + " " + &self.top.globals[id.index()], params, false)
    }

    fn declared(&mut self, keyword: &'a str, id: GlobalId) -> Doc<'a> {
        self.heading(keyword, id) + " : " + self.ty(&self.program[id].ty, false)
    }

    /// Keeps local variables from hiding the definitions that `roots` name.
    fn reserve_globals(&mut self, roots: impl IntoIterator<Item = Node<'a>>) {
        for id in globals_in(roots) {
            self.locals.reserve(&self.top.globals[id.index()]);
        }
    }

    fn global(&mut self, id: GlobalId) -> Doc<'a> {
        let global: &Global = &self.program[id];
        self.reserve_globals(global.body.node());
        let keyword: &str = if global.spec { "spec" } else { "def" };
        let (head, body): (Doc, Doc) = match &global.body {
            Body::Opaque => return self.declared("opaque", id),
            Body::Value(Value::Lambda(lambda)) => {
                let head: Doc = self.heading(keyword, id);
                return self.function(head, lambda);
            }
            Body::Value(value) => {
                (self.declared(keyword, id) + " :=", self.value(value, Level::Any))
            }
            Body::Computed(comp) => (self.declared(keyword, id) + " <-", self.comp(comp)),
            Body::Unsupported { what, .. } => {
                (self.declared(keyword, id) + " :=", self.unsupported(what))
            }
        };
        self.hang(head, body)
    }

    fn goal(&mut self, goal: &'a Goal) -> Doc<'a> {
        self.statement("goal ", goal)
    }

    fn statement(&mut self, keyword: &'static str, goal: &'a Goal) -> Doc<'a> {
        let name: Doc = self.text(keyword) + &goal.name;
        let statement: &Statement = match &goal.statement {
            Ok(statement) => statement,
            Err(what) => return self.hang(name + " :=", self.unsupported(what)),
        };
        self.reserve_globals(statement.nodes());
        let mut params: Vec<Doc> = self.type_params(&statement.type_params);
        for param in &statement.params {
            params.push(self.param(param.var) + param.pure.then_some(" [pure]"));
        }
        params.extend(statement.unbounded.then(|| self.text("[unbounded]")));
        let assumed: Vec<&str> =
            statement.assumes.iter().map(|law| self.program[*law].name.as_str()).collect();
        params.extend(
            (!assumed.is_empty())
                .then(|| self.arena.text(format!("[given {}]", assumed.join(", ")))),
        );
        let head: Doc = self.indented(self.call(name, params, false) + " :=").group();
        let mut body: Doc = self.arena.nil();
        for step in &statement.prefix {
            body += match step {
                PrefixStep::Run(stmt) => self.stmt(stmt),
                PrefixStep::Assume(condition) => {
                    self.text("assume ") + self.closed(condition) + ";"
                }
            } + self.arena.hardline();
        }
        let mut sides: Doc = self.arena.nil();
        for (at, side) in statement.sides.iter().enumerate() {
            sides += self.closed(&side.comp);
            if let Some(relation) = statement.relations.get(at) {
                sides += self.arena.line() + relation.symbol() + " ";
            }
        }
        self.hang(head, body + sides.group())
    }
}
