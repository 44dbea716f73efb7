//! The kernel's recursions. Each is a `for` loop, a local function of the program, or one that the
//! prover made up, which gets a definition of its own.

use camlaw_ir::{Body, Comp, Global, GlobalId, Lambda, Program, Span, Type, TypeVar, Value};
use camlaw_kernel::{Head, Side, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::made::define;
use super::term::TermPrinter;
use crate::program::{Definition, Definitions, Key, Recursion};
use crate::refusal::{Exported, Refusal, require};
use crate::text::apply;

/// The variables of patterns are numbered from here.
pub const CAPTURED: u32 = 1 << 29;

pub const NOT_PLAIN: Refusal =
    Refusal::Replay("arrays, bits, the parts of a string or stored functions");

/// A recursion that has a name in Coq, with variables for what it captures.
#[derive(Clone)]
pub struct Pattern<'a> {
    pub term: Term<'a>,
    pub types: Vec<TypeVar>,
    pub captured: Vec<Term<'a>>,
    pub name: Name,
}

#[derive(Clone)]
pub enum Name {
    Lifted(Key),
    Made { head: String, equation: String },
}

/// A pattern at some types and captured values.
struct Occurrence<'a> {
    name: Name,
    types: Vec<Term<'a>>,
    captured: Vec<Term<'a>>,
}

/// The program with one more definition for each local recursive function, which takes what that
/// captures and returns it. The kernel's translation of this is the function's pattern.
pub fn with_local_functions(definitions: &Definitions) -> (Program, FxHashMap<Key, GlobalId>) {
    let mut program: Program = definitions.program.clone();
    let mut added: FxHashMap<Key, GlobalId> = FxHashMap::default();
    for unit in definitions.all.iter().filter(|it| it.refusal.is_none()).map(|it| &it.unit) {
        let Key::Local(var) = unit.key else { continue };
        // A function needs a parameter, so the first of its own comes along.
        let params: Vec<camlaw_ir::VarId> = unit.inputs().take(unit.captured.len() + 1).collect();
        let types: Vec<Type> = program[var].type_params.iter().map(|it| Type::Var(*it)).collect();
        let body: Comp = Comp::Do(
            unit.scaffold.iter().copied().cloned().collect(),
            Box::new(Comp::Ret(Value::Var(var, types))),
        );
        let result: Type = program[var].ty.clone();
        added.insert(unit.key, GlobalId(program.globals.len() as u32));
        program.globals.push(Global {
            name: String::new(),
            span: Span::default(),
            type_params: Vec::new(),
            ty: params
                .iter()
                .rfold(result.clone(), |to, param| Type::arrow(program[*param].ty.clone(), to)),
            body: Body::Value(Value::Lambda(Box::new(Lambda { params, result, body }))),
            spec: true,
            parameter: false,
            pure: false,
        });
    }
    (program, added)
}

/// Variables for the first parameters of a function.
pub fn variables_for<'a>(
    terms: &Terms<'a>,
    function: Term<'a>,
    count: usize,
    first: u32,
) -> Vec<Term<'a>> {
    let arrows = std::iter::successors(function.ty().arrow(), |(_, to)| to.arrow());
    arrows
        .take(count)
        .zip(first..)
        .map(|((from, _), number)| terms.typed(Head::Var(number), from, &[]))
        .collect()
}

pub fn lifted_pattern<'a>(
    terms: &Terms<'a>,
    it: &Definition,
    maker: GlobalId,
) -> Option<Pattern<'a>> {
    let function: Term = terms.definition(terms.make(Head::Global(maker), &[]))?;
    let mut captured: Vec<Term> =
        variables_for(terms, function, it.unit.captured.len() + 1, CAPTURED);
    let mut side: Side = Side::new(terms.instantiate(function, &captured));
    side.run(terms);
    captured.pop();
    let term: Term = *side.focus.args().first()?;
    Some(Pattern {
        term,
        types: it.unit.type_params.clone(),
        captured,
        name: Name::Lifted(it.unit.key),
    })
}

impl<'a> Pattern<'a> {
    /// Guesses the values of the variables, and checks the guess by substitution.
    fn occurrence(&self, terms: &Terms<'a>, term: Term<'a>) -> Option<Occurrence<'a>> {
        let mut found: FxHashMap<Term, Term> = FxHashMap::default();
        let mut seen: FxHashSet<(Term, Term)> = FxHashSet::default();
        let mut pending: Vec<(Term, Term)> = vec![(self.term, term)];
        while let Some((general, given)) = pending.pop() {
            if !seen.insert((general, given)) {
                continue;
            }
            pending.push((general.ty(), given.ty()));
            match general.head() {
                Head::Var(_) | Head::Sort(Sort::Var(_)) if given.is_closed() => {
                    _ = found.entry(general).or_insert(given)
                }
                // Substitution reorders operands, so those with no bound variable are paired apart, and last.
                Head::Sum | Head::Product | Head::Equal if !general.is_closed() => {
                    let open = |it: &&Term| !it.is_closed();
                    let closed = |it: &&Term| it.is_closed() && it.number().is_none();
                    pending.extend(
                        general
                            .args()
                            .iter()
                            .filter(open)
                            .copied()
                            .zip(given.args().iter().filter(open).copied()),
                    );
                    let operand: Option<&Term> = given
                        .args()
                        .iter()
                        .find(closed)
                        .or_else(|| given.args().iter().find(|it| it.is_closed()));
                    if let Some((general, given)) = general.args().iter().find(closed).zip(operand)
                    {
                        pending.insert(0, (*general, *given));
                    }
                }
                head if head == given.head() => {
                    pending.extend(general.args().iter().copied().zip(given.args().iter().copied()))
                }
                _ => {}
            }
        }
        let pairs: Vec<(Term, Term)> = found.iter().map(|(from, to)| (*from, *to)).collect();
        (terms.substitute(self.term, &pairs) == term).then_some(())?;
        // What the kernel's term has lost cannot be told to Coq, and an ill term is refused.
        let value = |var: Term<'a>| found.get(&var).copied().unwrap_or(terms.ill());
        let types = self.types.iter().map(|var| terms.base(Sort::Var(*var))).map(value);
        let captured: Vec<Term> = self.captured.iter().copied().map(value).collect();
        Some(Occurrence { name: self.name.clone(), types: types.collect(), captured })
    }
}

/// The body of a `for` loop as a function of the index, and whether it counts down.
fn rounds<'a>(terms: &Terms<'a>, function: Term<'a>) -> Option<(Term<'a>, bool)> {
    (function.args().len() == 1 && terms.call_arity(function) == 2).then_some(())?;
    let params: Vec<Term> = variables_for(terms, function, 2, CAPTURED - 2);
    let (index, last): (Term, Term) = (params[0], params[1]);
    let round: Term = terms.unfold(terms.apply(function, &params))?;
    let round: Term = if round.head() == Head::Hint { round.args()[1] } else { round };
    let (Head::Bind, &[body, next]) = round.view() else { return None };
    let goes_on = |downward: bool| {
        let is_over: Term =
            if downward { terms.at_most(index, last) } else { terms.at_most(last, index) };
        let again: Term =
            terms.apply(function, &[terms.offset(index, if downward { -1 } else { 1 }), last]);
        next.args() == [terms.ite(is_over, terms.ret(terms.unit()), again)]
    };
    (index.ty().is(Sort::Int) && !body.mentions(last) && !body.mentions(function)).then_some(())?;
    Some((
        terms.abstract_over(index, None, body),
        [false, true].into_iter().find(|it| goes_on(*it))?,
    ))
}

impl<'a> TermPrinter<'_, 'a> {
    fn occurrences(&self, function: Term<'a>) -> Vec<Occurrence<'a>> {
        self.setting
            .patterns
            .borrow()
            .iter()
            .filter_map(|it| it.occurrence(self.terms, function))
            .collect()
    }

    fn occurrence(&self, function: Term<'a>) -> Exported<Occurrence<'a>> {
        let mut found: Vec<Occurrence> = self.occurrences(function);
        if found.is_empty() {
            let is_local =
                |var: camlaw_ir::VarId| self.setting.definitions.get(Key::Local(var)).is_some();
            let is_users: bool =
                function.args().iter().filter_map(|member| member.name()).any(is_local);
            require(!is_users, Refusal::Replay("a local function that the kernel has simplified"))?;
            define(self.setting, function)?;
            found = self.occurrences(function);
        }
        require(found.len() == 1, Refusal::Replay("two recursions that the kernel takes as one"))?;
        Ok(found.remove(0))
    }

    /// The name of a recursion with what it takes first, and how many arguments it takes then.
    pub(super) fn recursion(&mut self, function: Term<'a>) -> Exported<(String, usize)> {
        if let Some((_, name, arity)) = self.own.clone().filter(|it| it.0 == function) {
            return Ok((name, arity));
        }
        if let Some((body, downward)) = rounds(self.terms, function) {
            require(
                self.occurrences(function).is_empty(),
                Refusal::Replay("two recursions that the kernel takes as one"),
            )?;
            return Ok((
                apply(if downward { "rounds_down" } else { "rounds_up" }, [self.term(body)?]),
                2,
            ));
        }
        let Occurrence { name, types, captured } = self.occurrence(function)?;
        let head: String = match name {
            Name::Lifted(key) => {
                self.defined(self.setting.definitions.get(key).ok_or(Refusal::NotProved)?, &types)?
            }
            Name::Made { head, .. } => apply(
                &head,
                types.iter().map(|ty| self.code(*ty)).collect::<Exported<Vec<String>>>()?,
            ),
        };
        Ok((apply(&head, self.all(&captured)?), self.terms.call_arity(function)))
    }

    /// The tactic that unfolds a call with all its arguments. A function that is written out needs none.
    pub(super) fn unfolding(&self, function: Term<'a>) -> Exported<Option<String>> {
        let by = |equation: &str| Ok(Some(format!("unfold_by {equation}")));
        let it: &Definition = match function.head() {
            Head::Global(id) => self.setting.definitions.global(id),
            Head::Fix(_) => match rounds(self.terms, function) {
                Some((_, downward)) => {
                    return by(if downward { "(@rounds_down_eq)" } else { "(@rounds_up_eq)" });
                }
                None => match self.occurrence(function)?.name {
                    Name::Made { equation, .. } => return by(&equation),
                    Name::Lifted(key) => {
                        self.setting.definitions.get(key).ok_or(Refusal::NotProved)?
                    }
                },
            },
            _ => return Ok(None),
        };
        require(it.is_plain, NOT_PLAIN)?;
        match it.recursion {
            Recursion::None => Ok(Some("by_definition".to_owned())),
            Recursion::Fuel => Err(Refusal::Fuel(format!("`{}`", it.unit.name))),
            _ => by(&it.companion),
        }
    }
}
