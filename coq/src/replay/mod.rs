//! Replays the kernel's derivations in Coq. Each claim becomes a lemma, and each step a tactic.
//!
//! camlaw cannot ask Coq whether a script works, so whatever the tactics are not known to handle is
//! refused here.

mod cases;
mod congruence;
mod facts;
mod instance;
mod lemma;
mod logic;
mod loops;
mod made;
mod script;
mod sides;
mod term;
mod theorem;
mod value;

use std::cell::RefCell;
use std::collections::BTreeSet;

use camlaw_ir::{
    DataId, GlobalId, GoalId, Node, PrefixStep, Program, Relation, Shape, Statement, Stmt, Type,
    TypeVar,
};
use camlaw_kernel::{
    Arena, Book, Claim, Derivation, Head, Judgement, Parameter, Role, Sequent, Sort, Step, Term,
    Terms, Theorem, Variable, Watcher,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::Names;
use crate::program::{Code, Context, Definitions, Key, Printer, printed_nodes, unlifted};
use crate::refusal::{Exported, Refusal, require};
use crate::universe::Universe;
use lemma::{Lemma, Task};
use loops::Pattern;

/// What the lemmas of one goal share.
pub struct Setting<'s, 'a> {
    terms: &'a Terms<'a>,
    definitions: &'s Definitions<'s>,
    universe: &'s Universe<'s>,
    names: &'s Names<'s>,
    context: Context,
    /// Whether an equality of flat data is a `bool`, which takes more of the preamble, or a `Prop`.
    tests_data: bool,
    patterns: RefCell<Vec<Pattern<'a>>>,
    /// No other name in the file starts with it.
    prefix: &'s str,
    /// The name of the lemma with each statement, from the goals before.
    earlier: &'s FxHashMap<String, String>,
    written: RefCell<Written>,
}

#[derive(Default)]
struct Written {
    text: String,
    count: usize,
    lemmas: Vec<(String, String)>,
}

impl Setting<'_, '_> {
    fn claim(&self, stem: &str) -> String {
        self.written.borrow_mut().count += 1;
        format!("{}{stem}{}", self.prefix, self.written.borrow().count)
    }

    fn emit(&self, text: &str) {
        self.written.borrow_mut().text += text;
    }

    /// Gives the lemma's name, which is that of an earlier one with the same statement.
    fn emit_lemma(&self, name: &str, statement: &str, script: &str) -> String {
        self.earlier.get(statement).cloned().unwrap_or_else(|| {
            self.emit(&format!("Lemma {name}{statement}.\nProof.\n{script}Qed.\n\n"));
            self.written.borrow_mut().lemmas.push((statement.to_owned(), name.to_owned()));
            name.to_owned()
        })
    }
}

fn type_variables(terms: &[Term]) -> Vec<TypeVar> {
    let mut found: BTreeSet<TypeVar> = BTreeSet::new();
    let (mut seen, mut pending): (FxHashSet<Term>, Vec<Term>) =
        (FxHashSet::default(), terms.to_vec());
    while let Some(term) = pending.pop() {
        if let Head::Sort(Sort::Var(var)) = term.head() {
            found.insert(var);
        } else if seen.insert(term) {
            pending.extend(term.args().iter().chain([&term.ty()]));
        }
    }
    found.into_iter().collect()
}

/// Keeps what the kernel replays.
struct Recorder<'a> {
    book: Book<'a>,
    tasks: Vec<Task<'a>>,
}

impl<'a> Watcher<'a> for Recorder<'a> {
    fn begin(&mut self, book: &Book<'a>, number: Option<usize>, sequent: &Sequent<'a>) {
        (self.book.claims, self.book.extensional) = (book.claims.clone(), book.extensional.clone());
        let claim: Claim =
            number.map_or_else(|| link(sequent), |number| book.claims[number].clone());
        self.tasks.push(Task { number, claim, sequent: sequent.clone(), steps: Vec::new() });
    }

    fn step(&mut self, _: &Book<'a>, _: &Sequent<'a>, step: &Step<Term<'a>>) {
        if let Some(task) = self.tasks.last_mut() {
            task.steps.push(step.clone());
        }
    }
}

pub struct Replayer<'e> {
    definitions: &'e Definitions<'e>,
    universe: &'e Universe<'e>,
    names: &'e Names<'e>,
    program: Program,
    /// The definition that gives the pattern of each local recursive function.
    makers: FxHashMap<Key, GlobalId>,
    theorems: Vec<&'e Theorem>,
    /// The lemma for each link of each goal that is exported.
    links: FxHashMap<GoalId, Vec<Lemma>>,
    lemmas: FxHashMap<String, String>,
}

impl<'e> Replayer<'e> {
    pub fn new(
        definitions: &'e Definitions<'e>,
        universe: &'e Universe<'e>,
        names: &'e Names<'e>,
        theorems: Vec<&'e Theorem>,
    ) -> Self {
        let (program, makers): (Program, FxHashMap<Key, GlobalId>) =
            loops::with_local_functions(definitions);
        Replayer {
            definitions,
            universe,
            names,
            program,
            makers,
            theorems,
            links: FxHashMap::default(),
            lemmas: FxHashMap::default(),
        }
    }

    /// The lemmas of a goal, then its theorem.
    pub fn goal(
        &mut self,
        theorem: &Theorem,
        derivation: &Derivation,
        name: &str,
        prefix: &str,
    ) -> Exported {
        match self.attempt(theorem, derivation, (name, prefix), false) {
            Err(term::COMPARISON) => self.attempt(theorem, derivation, (name, prefix), true),
            result => result,
        }
    }

    fn attempt(
        &mut self,
        theorem: &Theorem,
        derivation: &Derivation,
        (name, prefix): (&str, &str),
        tests_data: bool,
    ) -> Exported {
        let goal: &camlaw_ir::Goal = &self.definitions.program[theorem.goal()];
        let statement: &Statement =
            goal.statement.as_ref().map_err(|it| Refusal::NotModelled(it.construct.clone()))?;
        require(!statement.unbounded, Refusal::Statement("goals about unbounded integers"))?;
        require(!statement.relations.contains(&Relation::Refines), Refusal::Statement("`<<=`"))?;
        require(
            statement.assumes.is_empty() && statement.owed != Some(camlaw_ir::Owed::Purity),
            Refusal::Statement("the laws that a functor assumes, or that a function is pure"),
        )?;
        let params = statement.params.iter().map(|param| &self.program[param.var].ty);
        let is_abstract = |ty: &Type| matches!(ty, Type::Data(id, _) if self.program[*id].shape == Shape::Abstract);
        require(
            !self.reaches(params.collect(), is_abstract),
            Refusal::Statement("goals about abstract types"),
        )?;
        let nodes: Vec<Node> = nodes_of(statement);
        let context: Context = self.definitions.context(&nodes);
        let stated: theorem::Stated = theorem::state(
            Printer::new(self.definitions, self.universe, self.names, true),
            statement,
            &context,
        )?;
        require(!theorem.needs_real_inputs(), Refusal::Replay("that the inputs fit in memory"))?;

        let arena: Arena = Arena::default();
        let terms: Terms = Terms::new(&arena, &self.program, false);
        let mut recorder: Recorder = Recorder { book: Book::new(&terms), tasks: Vec::new() };
        camlaw_kernel::replay(&terms, theorem.goal(), derivation, &self.theorems, &mut recorder)
            .map_err(|_| Refusal::NotProved)?;
        let setting: Setting = Setting {
            terms: &terms,
            definitions: self.definitions,
            universe: self.universe,
            names: self.names,
            patterns: RefCell::new(self.survey(&terms, &nodes, &context)?),
            context,
            tests_data,
            prefix,
            earlier: &self.lemmas,
            written: RefCell::default(),
        };
        let links: Vec<(Claim, Lemma)> = self.claims(&setting, theorem, statement, recorder)?;
        let theorem_text: String = theorem::write(&setting, statement, name, &stated, &links)?;
        let links: Vec<Lemma> = links.into_iter().map(|it| it.1).collect();
        let written: Written = setting.written.into_inner();
        self.links.insert(theorem.goal(), links);
        self.lemmas.extend(written.lemmas);
        Ok(written.text + &theorem_text)
    }

    /// Checks what the goal reaches that the kernel writes out, and gives the patterns of its local functions.
    fn survey<'a>(
        &self,
        terms: &Terms<'a>,
        nodes: &[Node],
        context: &Context,
    ) -> Exported<Vec<Pattern<'a>>> {
        let mut cells: Vec<Term> = Vec::new();
        for id in &context.state {
            let value: Option<Term> = terms.definition(terms.make(Head::Global(*id), &[]));
            let is_own_cell =
                |value: Term<'a>| value.head() == Head::Static(*id, 1) && cells.is_empty();
            require(
                value.is_none_or(is_own_cell),
                Refusal::Statement("top-level state other than one reference"),
            )?;
            cells.extend(value);
        }
        let (mut seen, mut pending): (BTreeSet<Key>, Vec<Node>) = (BTreeSet::new(), nodes.to_vec());
        let mut patterns: Vec<Pattern> = Vec::new();
        while let Some(node) = pending.pop() {
            let Node::Value(value) = node else { continue };
            let Some(it) = Key::of(value)
                .filter(|key| seen.insert(*key))
                .and_then(|key| self.definitions.get(key))
            else {
                continue;
            };
            require(it.is_plain || !matches!(it.unit.code, Code::Value(_)), loops::NOT_PLAIN)?;
            pending.extend(it.unit.nodes());
            patterns.extend(
                self.makers
                    .get(&it.unit.key)
                    .and_then(|maker| loops::lifted_pattern(terms, it, *maker)),
            );
        }
        Ok(patterns)
    }

    /// Writes a lemma for each claim, and gives those of the goal's links.
    fn claims<'a>(
        &self,
        setting: &Setting<'_, 'a>,
        theorem: &Theorem,
        statement: &Statement,
        recorder: Recorder<'a>,
    ) -> Exported<Vec<(Claim<'a>, Lemma)>> {
        let Recorder { book, tasks } = recorder;
        let mut lemmas: Vec<Lemma> = Vec::new();
        for earlier in theorem.lemmas() {
            lemmas.extend(
                self.links
                    .get(&earlier)
                    .ok_or_else(|| Refusal::Uses(self.program[earlier].name.clone()))?
                    .iter()
                    .cloned(),
            );
        }
        let mut links: Vec<(Claim, Lemma)> = Vec::new();
        for task in tasks {
            require(
                task.number.unwrap_or(book.claims.len()) == lemmas.len(),
                Refusal::Replay("the laws of a module type"),
            )?;
            let name: String = setting.claim(if task.number.is_some() { "lemma" } else { "link" });
            // `===` is stronger and easier to use, so a proof of `=~=` is first tried as one of `===`.
            let mut lemma: Exported<Lemma> =
                lemma::prove(setting, &book, &lemmas, &task, &name, true);
            let is_retried: bool = !setting.tests_data && matches!(lemma, Err(term::COMPARISON));
            if lemma.is_err() && !is_retried && task.claim.judgement == Judgement::Equivalent {
                require(
                    task.number.is_some() || self.is_first_order(statement),
                    Refusal::Statement("`=~=` where fresh cells or functions may be seen"),
                )?;
                lemma = lemma::prove(setting, &book, &lemmas, &task, &name, false);
            }
            match task.number {
                Some(_) => lemmas.push(lemma?),
                None => links.push((task.claim, lemma?)),
            }
        }
        Ok(links)
    }

    /// Whether the result, and what the prefix computes, hold no cell and no function.
    fn is_first_order(&self, statement: &Statement) -> bool {
        let computed = statement.prefix.iter().filter_map(|step| match step {
            PrefixStep::Run(Stmt::Bind(var, _)) => var.map(|var| &self.program[var].ty),
            _ => None,
        });
        let is_seen = |ty: &Type| {
            matches!(
                ty,
                Type::Arrow(..) | Type::Cell(..) | Type::Array(_) | Type::Bytes | Type::Exn
            )
        };
        !self.reaches(computed.chain([&statement.result]).collect(), is_seen)
    }

    /// Whether some part of these types, or of their declarations, passes `test`.
    fn reaches<'t>(&'t self, mut pending: Vec<&'t Type>, test: impl Fn(&Type) -> bool) -> bool {
        let mut seen: BTreeSet<DataId> = BTreeSet::new();
        while let Some(ty) = pending.pop() {
            pending.extend(ty.parts());
            match ty {
                _ if test(ty) => return true,
                Type::Data(id, _) if seen.insert(*id) => {
                    pending.extend(self.program[*id].constructors().iter().flat_map(|it| &it.args));
                    pending.extend(self.program[*id].fields().iter().map(|it| &it.ty));
                }
                _ => {}
            }
        }
        false
    }
}

fn nodes_of(statement: &Statement) -> Vec<Node<'_>> {
    let mut roots: Vec<Node> = statement.sides.iter().map(|side| Node::Comp(&side.comp)).collect();
    for step in &statement.prefix {
        match step {
            PrefixStep::Run(stmt) => unlifted(stmt, &mut roots),
            PrefixStep::Assume(comp) => roots.push(Node::Comp(comp)),
        }
    }
    printed_nodes(roots)
}

/// The claim that the first sequent of a link states. It has no premises, as real inputs are refused.
fn link<'a>(sequent: &Sequent<'a>) -> Claim<'a> {
    let param =
        |it: &Variable<'a>| Parameter { var: it.term, pure: it.role == Role::Pure, name: it.name };
    Claim {
        params: sequent.variables.iter().map(param).collect(),
        premises: Vec::new(),
        judgement: sequent.judgement,
        lesser: sequent.lesser,
        left: sequent.sides[0].focus,
        right: sequent.sides[1].focus,
        measure: Vec::new(),
    }
}
