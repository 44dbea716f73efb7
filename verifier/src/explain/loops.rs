//! The user's loops, and what a lemma about one says as an `[@invariant]`.

use std::collections::BTreeSet;

use camlaw_ir::{Comp, Node, Param, Program, Relation, Side, Span, Statement, Value, VarId};
use camlaw_kernel::{Claim, Head, Sequent, Term, Terms, links};
use camlaw_typedstore::laws::Op;

use super::show::{Level, Notation, Printer};
use crate::naming::is_identifier;
use crate::prove::matching::{Bindings, matches};
use crate::prove::syntax::{is_variable, parts_within, result_of, results, scratch, variables};

pub struct Loop {
    pub span: Span,
    /// "the `for` loop of `sum`".
    pub description: String,
    pub has_invariant: bool,
    index: Option<VarId>,
    /// The loop as both sides of a goal, with its variables as parameters.
    alone: Statement,
}

/// The loops that a goal reaches in the user's code.
pub fn of(program: &Program, statement: &Statement) -> Vec<Loop> {
    let reached = program.reach(statement.nodes(), |_| {}).into_iter();
    let owners = reached.filter(|id| !program.in_prelude(*id)).map(|id| {
        (format!("`{}`", program[id].name), program[id].body.node().into_iter().collect())
    });
    let mut loops: Vec<Loop> = Vec::new();
    for (owner, roots) in owners.chain([("the goal".to_owned(), statement.nodes())]) {
        let first: usize = loops.len();
        loops.extend(below(roots).filter_map(|node| match node {
            Node::Comp(comp) => Loop::new(comp, statement),
            Node::Value(_) => None,
        }));
        loops[first..].sort_by_key(|it| it.span.start);
        let count: usize = loops.len() - first;
        for (it, number) in loops[first..].iter_mut().zip(1..) {
            it.description = match count {
                1 => format!("the `{}` loop of {owner}", it.description),
                _ => format!("loop {number} of {owner}, a `{}` loop", it.description),
            };
        }
    }
    loops
}

fn below(mut pending: Vec<Node<'_>>) -> impl Iterator<Item = Node<'_>> {
    std::iter::from_fn(move || pending.pop().inspect(|node| node.children(&mut pending)))
}

impl Loop {
    fn new(comp: &Comp, goal: &Statement) -> Option<Loop> {
        let (keyword, span, index, has_invariant): (&str, Span, Option<VarId>, bool) = match comp {
            Comp::While(it) => ("while", it.span, None, it.invariant.is_some()),
            Comp::For(it) => ("for", it.span, Some(it.index), it.invariant.is_some()),
            _ => return None,
        };
        // Where the loop binds a variable itself, the parameter is hidden and does no harm.
        let named = below(vec![Node::Comp(comp)]).filter_map(|node| match node {
            Node::Value(Value::Var(var, _)) => Some(*var),
            _ => None,
        });
        let vars: BTreeSet<VarId> = named.chain(goal.params.iter().map(|it| it.var)).collect();
        let alone: Statement = Statement {
            params: vars.into_iter().map(|var| Param { var, pure: false, span }).collect(),
            prefix: Vec::new(),
            sides: vec![Side { comp: comp.clone(), span }; 2],
            relations: vec![Relation::Equal],
            ..goal.clone()
        };
        Some(Loop { span, description: keyword.to_owned(), has_invariant, index, alone })
    }

    /// The premises of a lemma about this loop's pure counterpart, in the loop's own variables.
    pub fn invariant<'a>(
        &'a self,
        terms: &Terms<'a>,
        printer: &mut Printer<'_, 'a>,
        lemmas: &[&Claim<'a>],
    ) -> Option<String> {
        let source: Claim = links(terms, &self.alone, false, false).ok()?.pop()?;
        let index: Term = scratch(terms, 0, terms.int(0).ty());
        let is_round =
            |it: &Term| matches!(it.view(), (Head::Apply, [f, ..]) if f.head() == Head::Fix(0));
        let entry: Term = parts_within(&[source.left], |_| true).into_iter().find(is_round)?;
        let round: Term = match *entry.args() {
            [function, _, last] => terms.apply(function, &[index, last]),
            _ => entry,
        };
        let call: Term = lemmas.iter().find_map(|summary| counterpart(terms, summary, round))?;
        let facts: Vec<Term> =
            lemmas.iter().find_map(|it| self.premises(terms, it, call, &source))?;

        printer.notation = Notation::OCaml;
        printer.start(&[]);
        let names = source.params.iter().map(|it| (it.var, it.name)).chain([(index, self.index)]);
        let mut unnamed: Vec<Term> = Vec::new();
        for (var, name) in names {
            match name.map(|it| &terms.program[it].name).filter(|it| is_identifier(it)) {
                Some(name) => printer.rename(var, name.clone()),
                None => unnamed.push(var),
            }
        }
        printer.within(&Sequent::new(&source, 0..0, false));
        let write = |fact: Term<'a>| {
            let is_named: bool = unnamed.iter().all(|var| !fact.mentions(*var));
            printer.faithful = is_named && !fact.any(None, |it| matches!(it.head(), Head::Fix(_)));
            Some(printer.phrase(fact, Level::And)).filter(|_| printer.faithful)
        };
        let parts: Vec<String> = facts.into_iter().filter_map(write).collect();
        (!parts.is_empty()).then(|| format!("[@invariant {}]", parts.join(" && ")))
    }

    /// Those that speak of cells, if the lemma is about `call` at any state.
    fn premises<'a>(
        &self,
        terms: &Terms<'a>,
        lemma: &Claim<'a>,
        call: Term<'a>,
        source: &Claim<'a>,
    ) -> Option<Vec<Term<'a>>> {
        lemma.left.args().first().filter(|_| lemma.left.head() == Head::Return)?;
        let calls = results(&[lemma.left, lemma.right]).into_iter().map(|it| it.args()[0]);
        let own: Term = calls.into_iter().find(|it| it.args().first() == call.args().first())?;
        let mut meaning: Vec<(Term, Term)> =
            own.args().iter().copied().zip(call.args().iter().copied()).skip(1).collect();
        meaning.retain(|(arg, _)| is_variable(*arg));
        // A parameter of the goal is taken for the variable of that name around the loop.
        for param in lemma.params.iter().filter(|it| it.name.is_some()) {
            let same = source.params.iter().find(|it| it.name == param.name);
            if meaning.iter().all(|(var, _)| *var != param.var) {
                meaning.extend(
                    same.filter(|it| it.var.ty() == param.var.ty()).map(|it| (param.var, it.var)),
                );
            }
        }
        let is_known = |it: &&Term<'a>| {
            variables(&[**it]).iter().all(|var| meaning.iter().any(|(known, _)| known == var))
        };
        let facts =
            lemma.premises.iter().filter(is_known).map(|it| terms.substitute(*it, &meaning));
        let reads = |it: &Term| it.any(None, |part| part.head() == Head::Op(Op::Get));
        Some(facts.filter(reads).collect()).filter(|facts: &Vec<Term>| !facts.is_empty())
    }
}

/// If `summary` is about the loop that `round` goes on with: the call of its pure counterpart, with
/// arguments that are the loop's variables and what its cells hold.
fn counterpart<'a>(terms: &Terms<'a>, summary: &Claim<'a>, round: Term<'a>) -> Option<Term<'a>> {
    let mut writes: Vec<(Term, Term)> = Vec::new();
    let mut rest: Term = summary.left;
    while let (Head::Bind, &[first, next]) = rest.view()
        && let (Head::Op(Op::Put), &[cell, contents]) = first.view()
        && next.arity() == 1
    {
        writes.push((cell, contents));
        rest = terms.instantiate(next, &[terms.unit()]);
    }
    let mut bindings: Bindings = matches(terms, rest, round)?;
    for (cell, contents) in writes {
        let read: Term = terms.make(Head::Op(Op::Get), &[bindings.apply(terms, cell)]);
        bindings.pairs.push((contents, result_of(terms, read)));
    }
    let parts: Vec<Term> = parts_within(&[summary.right], |_| true);
    Some(bindings.apply(terms, parts.into_iter().find(|it| it.head() == Head::Result)?.args()[0]))
}
