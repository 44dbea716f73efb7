//! Recursive functions as pure ones. A call is abstracted to a pattern, which is analysed once.
//!
//! A [`Definition`] is a function that is proved pure and total, with its defining equation. A
//! [`Summary`] says what a call does to a fixed set of cells, in terms of such a function.

mod define;
mod groups;
mod measure;
mod outline;
mod precondition;
mod summarise;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use camlaw_ir::{GlobalId, deeper};
use camlaw_kernel::{Claim, Head, Instance, Judgement, Parameter, Sequent, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Pattern;
use super::matching::matches;
use super::search::Search;
use super::syntax::{is_cell, is_constant, is_function, is_record, is_variable, root};

pub use outline::{Layout, Outline, Recursion, component};
pub use precondition::assuming;
pub use summarise::computation;

pub struct Definition<'a> {
    /// The claim that the call is pure: it has the parameters, the precondition and the measure.
    pub purity: usize,
    /// The claim that the result is `body`, once that is proved.
    pub equation: Cell<Option<usize>>,
    pub params: Vec<Term<'a>>,
    pub call: Term<'a>,
    pub precondition: Vec<Term<'a>>,
    pub body: Term<'a>,
    pub measure: Vec<Term<'a>>,
    /// Whether the measure is the size of data, rather than an integer.
    pub structural: bool,
    /// The arguments of each recursive call, by parameter.
    pub recursions: Vec<Vec<Term<'a>>>,
    /// Whether each recursive call is the result.
    pub is_loop: bool,
    /// Whether each call lowers the measure by a constant, so that it tells how many there are.
    pub counts: bool,
    /// What the user says holds of the parameters in each round.
    pub invariant: Option<Term<'a>>,
    /// Functions that are built on others come later.
    pub rank: (u8, usize),
}

impl<'a> Definition<'a> {
    pub fn is_measured(&self, position: usize) -> bool {
        self.measure.iter().any(|part| part.mentions(self.params[position]))
    }

    pub fn changes(&self, position: usize) -> bool {
        self.recursions.iter().any(|args| args[position] != self.params[position])
    }

    /// Whether some recursive call passes a part of this parameter in its place.
    pub fn takes_apart(&self, position: usize) -> bool {
        let param: Term = self.params[position];
        self.recursions.iter().any(|args| args[position] != param && root(args[position]) == param)
    }

    pub fn at(&self, terms: &Terms<'a>, args: &[Term<'a>], term: Term<'a>) -> Term<'a> {
        terms.substitute(
            term,
            &self.params.iter().copied().zip(args.iter().copied()).collect::<Vec<(Term, Term)>>(),
        )
    }

    pub fn result(&self, terms: &Terms<'a>, args: &[Term<'a>]) -> Term<'a> {
        terms.make(Head::Result, &[self.at(terms, args, self.call)])
    }
}

/// The result of a call, seen as a definition at some arguments.
#[derive(Clone)]
pub struct Call<'a> {
    pub definition: Rc<Definition<'a>>,
    pub args: Rc<[Term<'a>]>,
}

impl<'a> Call<'a> {
    pub fn measured(&self) -> Vec<Term<'a>> {
        (0..self.args.len())
            .filter(|n| self.definition.is_measured(*n))
            .map(|n| self.args[n])
            .collect()
    }

    /// Whether this argument is a counter that starts at a number.
    pub fn is_pinned(&self, position: usize) -> bool {
        self.definition.is_measured(position)
            && self.definition.changes(position)
            && self.args[position].number().is_some()
    }

    /// Whether the recursion counts this very argument up or down.
    pub fn is_counted_by(&self, arg: Term<'a>) -> bool {
        (0..self.args.len()).any(|n| {
            self.args[n] == arg && self.definition.is_measured(n) && self.definition.changes(n)
        })
    }

    pub fn at(&self, terms: &Terms<'a>, term: Term<'a>) -> Term<'a> {
        self.definition.at(terms, &self.args, term)
    }

    /// That the counter of a recursion on integers has not passed its bound.
    pub fn within_bound(&self, terms: &Terms<'a>) -> Option<Term<'a>> {
        let [measure] = self.definition.measure.as_slice() else { return None };
        let side = |sign: i64| {
            let (part, _) = measure.polynomial().monomials.into_iter().find(|it| it.1 == sign)?;
            part.args().first().copied()
        };
        Some(self.at(terms, terms.at_most(side(-1)?, side(1)?)))
    }

    /// The defining equation at these arguments.
    pub fn equation(&self) -> Option<Instance<Term<'a>>> {
        Some(Instance {
            claim: self.definition.equation.get()?,
            types: Vec::new(),
            args: self.args.to_vec(),
        })
    }
}

/// A lemma whose left side is writes to the cells that a call uses, then the call.
pub struct Summary<'a> {
    pub pattern: Pattern<'a>,
    pub precondition: Vec<Term<'a>>,
}

/// A call with variables for its data, its cells and what its functions capture.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape<'a> {
    pub call: Term<'a>,
    pub params: Vec<Parameter<Term<'a>>>,
}

impl<'a> Shape<'a> {
    pub fn vars(&self) -> Vec<Term<'a>> {
        self.params.iter().map(|param| param.var).collect()
    }

    pub fn claim(
        &self,
        premises: &[Term<'a>],
        judgement: Judgement,
        left: Term<'a>,
        right: Term<'a>,
    ) -> Claim<'a> {
        Claim {
            params: self.params.clone(),
            premises: premises.to_vec(),
            judgement,
            lesser: None,
            left,
            right,
            measure: Vec::new(),
        }
    }
}

/// A search for lemmas that is made once. A definition is named by its call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Study<'a> {
    Range(Term<'a>),
    CommonLemmas(Term<'a>),
    Sequencing([Term<'a>; 2]),
    Elements { table: Term<'a>, learnt: bool },
}

#[derive(Default)]
pub struct Functions<'a> {
    pub studied: FxHashSet<Study<'a>>,
    pub definitions: Vec<Rc<Definition<'a>>>,
    views: FxHashMap<Term<'a>, Call<'a>>,
    outlines: FxHashMap<Shape<'a>, Option<Rc<outline::Outline<'a>>>>,
    /// By shape and by what was known to hold where it was called.
    summaries: FxHashMap<(Shape<'a>, Vec<Term<'a>>), Option<Rc<Summary<'a>>>>,
    /// The summaries whose precondition rules out every failure.
    safe: FxHashMap<Shape<'a>, Vec<Rc<Summary<'a>>>>,
    in_progress: Vec<Term<'a>>,
    /// The `[@invariant]` of each counterpart, over its parameters, as a function of them.
    hints: FxHashMap<Term<'a>, (Vec<Term<'a>>, Term<'a>)>,
    reached: FxHashMap<GlobalId, Rc<BTreeSet<GlobalId>>>,
    recursive: FxHashMap<GlobalId, bool>,
}

impl Functions<'_> {
    pub fn is_analysing(&self) -> bool {
        !self.in_progress.is_empty()
    }
}

struct Abstraction<'s, 'a> {
    terms: &'a Terms<'a>,
    scope: &'s Sequent<'a>,
    params: Vec<Parameter<Term<'a>>>,
    args: Vec<Term<'a>>,
    done: FxHashMap<Term<'a>, Term<'a>>,
}

impl<'a> Abstraction<'_, 'a> {
    fn parameter(&mut self, value: Term<'a>) -> Term<'a> {
        let var: Term = self.terms.typed(Head::Var(self.params.len() as u32), value.ty(), &[]);
        let pure: bool =
            self.terms.features(value.ty()).functions && self.scope.is_pure(self.terms, value);
        self.params.push(Parameter {
            var,
            pure,
            name: self.scope.variable(value).and_then(|it| it.name),
        });
        self.args.push(value);
        var
    }

    /// An argument of its own, which may change from call to call even if it equals another.
    fn argument(&mut self, value: Term<'a>) -> Term<'a> {
        match value.view() {
            _ if is_function(value) || is_cell(value) => self.captured(value),
            (_, fields) if is_record(self.terms, value) => {
                let fields: Vec<Term> = fields.iter().map(|field| self.argument(*field)).collect();
                self.terms.rebuild(value, &fields)
            }
            _ => self.parameter(value),
        }
    }

    fn captured(&mut self, term: Term<'a>) -> Term<'a> {
        if !term.has_variables()
            && (!term.is_closed()
                || is_constant(term)
                || is_function(term)
                || is_cell(term)
                || !term.is_value())
        {
            return term;
        }
        if let Some(known) = self.done.get(&term) {
            return *known;
        }
        let is_code: bool = matches!(
            term.head(),
            Head::Lambda | Head::Fix(_) | Head::If | Head::AtMost | Head::Equal
        ) || is_record(self.terms, term);
        let abstracted: Term =
            if is_variable(term) || (term.is_value() && term.is_closed() && !is_code) {
                self.parameter(term)
            } else {
                let args: Vec<Term> =
                    term.args().iter().map(|arg| deeper(|| self.captured(*arg))).collect();
                self.terms.rebuild(term, &args)
            };
        self.done.insert(term, abstracted);
        abstracted
    }
}

impl<'a> Search<'a> {
    /// The shape of a call, and the value of each of its parameters.
    pub fn shape(&self, scope: &Sequent<'a>, call: Term<'a>) -> (Shape<'a>, Vec<Term<'a>>) {
        let mut abstraction: Abstraction = Abstraction {
            terms: self.terms,
            scope,
            params: Vec::new(),
            args: Vec::new(),
            done: FxHashMap::default(),
        };
        let parts: Vec<Term> = call.args().iter().map(|part| abstraction.argument(*part)).collect();
        (
            Shape { call: self.terms.rebuild(call, &parts), params: abstraction.params },
            abstraction.args,
        )
    }

    /// The definition that `result` is an instance of, among those made so far.
    pub fn view(&mut self, result: Term<'a>) -> Option<Call<'a>> {
        let (Head::Result, &[call]) = result.view() else { return None };
        if let Some(known) = self.functions.views.get(&result) {
            return Some(known.clone());
        }
        let function: Term = *call.args().first()?;
        let found: Call = self.functions.definitions.iter().find_map(|definition| {
            let own: Term = definition.call.args()[0];
            (own == function || (own.has_variables() && own.head() == function.head()))
                .then_some(())?;
            let bindings: super::matching::Bindings = matches(self.terms, definition.call, call)?;
            let value =
                |param: &Term<'a>| bindings.get(*param).filter(|value| value.ty() == param.ty());
            let args: Rc<[Term]> = definition.params.iter().map(value).collect::<Option<_>>()?;
            (definition.result(self.terms, &args) == result)
                .then(|| Call { definition: definition.clone(), args })
        })?;
        self.functions.views.insert(result, found.clone());
        Some(found)
    }
}
