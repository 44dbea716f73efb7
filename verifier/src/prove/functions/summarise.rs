//! Replaces a recursive call by a pure function of its arguments and of the cells that it uses.

use std::rc::Rc;

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Hand, Head, Judgement, Parameter, Sequent, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::outline::{Layout, Outline};
use super::precondition::assuming;
use super::{Shape, Summary};
use crate::prove::effects::Pattern;
use crate::prove::matching::Bindings;
use crate::prove::search::{Next, Search, Style, Summaries, Task};
use crate::prove::syntax::{
    all_apart, blank, is_int, result_of, results, scratch, signed, variables,
};

impl<'a> Search<'a> {
    pub fn use_summary(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        summaries: Summaries,
    ) -> Option<Next<'a>> {
        (summaries != Summaries::None).then_some(())?;
        let call: Term = task[hand].focus;
        let (shape, args) = self.shape(task, call);
        let outline: Rc<Outline> = self.first_outline(&shape)?;
        if summaries == Summaries::Pure
            && (!outline.layout.cells.is_empty() || outline.layout.raises)
        {
            return None;
        }
        // Cells that turn out to be one make another shape.
        let values: Vec<(Term, Term)> = shape.vars().into_iter().zip(args).collect();
        let cells: Vec<Term> =
            outline.layout.cells.iter().map(|cell| self.terms.substitute(*cell, &values)).collect();
        if let Some(aliasing) = self.open_aliasing(task, &cells) {
            return self.branch_on(task, aliasing);
        }
        self.attempt(task, |search, task| {
            if let Some(split) = search.end_with(
                task,
                hand,
                &cells.iter().map(|cell| (*cell, false)).collect::<Vec<(Term, bool)>>(),
            )? {
                return Some(split);
            }
            let contents: Vec<Term> =
                cells.iter().map(|cell| task.last_written(hand, *cell)).collect::<Option<_>>()?;
            let (summary, bindings) = search.summary(task, call, &contents)?;
            search.use_pattern(task, hand, &summary.pattern, bindings)
        })
    }

    /// Runs an analysis whose result is kept, so with the same effort wherever it is asked for.
    fn analysing<R>(
        &mut self,
        shape: &Shape<'a>,
        analysis: impl FnOnce(&mut Self) -> Option<R>,
    ) -> Result<Option<R>, ()> {
        if self.functions.in_progress.contains(&shape.call) || self.functions.in_progress.len() > 24
        {
            return Err(());
        }
        self.functions.in_progress.push(shape.call);
        let limit: u64 = std::mem::replace(&mut self.limit, self.outer_limit);
        let (revision, patterns) = (self.revision.take(), std::mem::take(&mut self.patterns));
        self.nesting += 1;
        let style: Style =
            Style { summaries: Summaries::All, depth: 2, shallow: false, explores: false };
        let result: Option<R> =
            self.styled(style, |search| search.rationed(2, |search| deeper(|| analysis(search))));
        self.nesting -= 1;
        let finished: bool = result.is_some()
            || self.work() < self.outer_limit / 2
            || self.functions.in_progress.len() > 1;
        (self.limit, self.revision, self.patterns) = (limit, revision, patterns);
        self.functions.in_progress.pop();
        if finished { Ok(result) } else { Err(()) }
    }

    /// The outline of a shape with nothing assumed.
    pub(super) fn first_outline(&mut self, shape: &Shape<'a>) -> Option<Rc<Outline<'a>>> {
        if let Some(known) = self.functions.outlines.get(shape) {
            return known.clone();
        }
        let outline: Option<Rc<Outline>> = self
            .analysing(shape, |search| {
                search.outline(shape, &[], Layout::default(), false).map(Rc::new)
            })
            .ok()?;
        self.functions.outlines.insert(shape.clone(), outline.clone());
        outline
    }

    /// A summary whose precondition holds of `call` in `site`, where the cells of its first outline
    /// have these contents, and the values of the shape's parameters.
    pub fn summary(
        &mut self,
        site: &Task<'a>,
        call: Term<'a>,
        contents: &[Term<'a>],
    ) -> Option<(Rc<Summary<'a>>, Bindings<'a>)> {
        let (shape, args) = self.shape(site, call);
        let outline: Rc<Outline> = self.first_outline(&shape)?;
        let mut bindings: Bindings = Bindings::default();
        bindings.pairs = shape.vars().into_iter().zip(args.iter().copied()).collect();
        if !outline.layout.raises
            && let Some(summary) = self.summary_given(&outline, Vec::new())
        {
            return Some((summary, bindings));
        }
        let values: Vec<(Term, Term)> = outline
            .inputs
            .iter()
            .copied()
            .zip(args.into_iter().chain(contents.iter().copied()))
            .collect();
        // Calls that share a summary are calls of one pure function, which a lemma can speak of.
        let site: &Task =
            &self.informed(site.clone(), &values.iter().map(|it| it.1).collect::<Vec<Term>>());
        for summary in self.functions.safe.get(&shape).cloned().unwrap_or_default() {
            let at_site: Vec<Term> =
                summary.precondition.iter().map(|it| self.terms.substitute(*it, &values)).collect();
            if self.holding_at(site, &at_site).all(|holds| holds) {
                return Some((summary, bindings));
            }
        }
        let mut holding: Vec<Term> = self.precondition_candidates(&outline);
        let at_site: Vec<Term> =
            holding.iter().map(|candidate| self.terms.substitute(*candidate, &values)).collect();
        let mut verdicts: std::vec::IntoIter<bool> =
            self.holding_at(site, &at_site).collect::<Vec<bool>>().into_iter();
        holding.retain(|_| verdicts.next() == Some(true));
        Some((self.summary_given(&outline, holding)?, bindings))
    }

    /// Whether each condition follows in `site`.
    fn holding_at<'s>(
        &'s mut self,
        site: &'s Task<'a>,
        conditions: &'s [Term<'a>],
    ) -> impl Iterator<Item = bool> + use<'s, 'a> {
        let extents = crate::prove::syntax::values(conditions)
            .into_iter()
            .filter(|it| it.head() == Head::Extent);
        let lengths: Vec<(Term, Term)> = extents
            .map(|it| (it, it.args()[0]))
            .filter(|(_, length)| self.is_possible_length(site, *length))
            .collect();
        conditions.iter().map(move |it| self.follows(site, self.terms.substitute(*it, &lengths)))
    }

    /// The conditions that each recursive call keeps. If the calls depend on what another function
    /// returns, that function's own precondition must be known to hold.
    fn lasting_safely(&mut self, first: &Outline<'a>, mut holding: Vec<Term<'a>>) -> Vec<Term<'a>> {
        let is_computed = |input: &Term<'a>| is_int(*input) && !results(&[*input]).is_empty();
        if first.layout.raises && first.recursions.iter().flat_map(|it| &it.inputs).any(is_computed)
        {
            let layout: Layout = Layout { raises: false, ..first.layout.clone() };
            if let Some(safe) =
                self.outline(&first.shape, &holding, layout, true).filter(|it| !it.layout.raises)
            {
                let mut safe: Outline = safe;
                for recursion in &mut safe.recursions {
                    recursion.path.facts.known.retain(|(atom, truth)| {
                        !holding.contains(&signed(self.terms, *atom, *truth))
                    });
                }
                holding = self.lasting(&safe, holding);
                return holding;
            }
        }
        self.lasting(first, holding)
    }

    fn summary_given(
        &mut self,
        outline: &Outline<'a>,
        holding: Vec<Term<'a>>,
    ) -> Option<Rc<Summary<'a>>> {
        let key: (Shape, Vec<Term>) = (outline.shape.clone(), holding);
        if let Some(known) = self.functions.summaries.get(&key) {
            return known.clone();
        }
        let summary: Option<Rc<Summary>> =
            self.analysing(&key.0, |search| search.analyse(outline, key.1.clone())).ok()?;
        self.functions.summaries.insert(key, summary.clone());
        summary
    }

    fn analyse(&mut self, first: &Outline<'a>, holding: Vec<Term<'a>>) -> Option<Rc<Summary<'a>>> {
        let terms: &Terms = self.terms;
        let lasting: Vec<Term> = self.lasting_safely(first, holding);
        let scope: Task = Task::new(Sequent::new(
            &with_contents(first).claim(&[], Judgement::Equal, first.shape.call, first.shape.call),
            0..0,
            false,
        ));
        let mut precondition: Vec<Term> = self.irredundant(&scope, lasting);
        let mut outline: Outline = first.clone();
        if first.layout.raises {
            let layout: Layout = Layout { raises: false, ..first.layout.clone() };
            let mut pruned: Outline = self.outline(&first.shape, &precondition, layout, true)?;
            pruned.layout.guarded =
                !precondition.is_empty() && pruned.hazards.len() < first.hazards.len();
            if pruned.layout.guarded || !pruned.layout.raises {
                outline = self.outline(&first.shape, &precondition, pruned.layout, true)?;
            }
        }
        if !outline.layout.guarded {
            if self.measure(&outline.inputs, &outline.recursions).is_some() {
                precondition.clear();
            }
            outline
                .recursions
                .iter_mut()
                .for_each(|it| it.path = assuming(&it.path, &precondition));
        }
        let made = self
            .functions
            .summaries
            .iter()
            .filter(|(key, _)| key.0 == first.shape)
            .filter_map(|(_, summary)| summary.as_ref());
        if let Some(same) = made
            .filter(|summary| summary.precondition == precondition)
            .min_by_key(|summary| summary.pattern.claim)
        {
            return Some(same.clone());
        }
        if outline.layout.is_plain() {
            let measure: Vec<Term> = self.measure(&outline.inputs, &outline.recursions)?;
            return self.define(&outline, &precondition, measure);
        }

        let hint: Option<Term> = self.hint(&outline, &precondition);
        let unused: Vec<Term> = unused_inputs(terms, &outline, hint);
        if !unused.is_empty() {
            let prunes: bool =
                outline.layout.guarded || (first.layout.raises && !outline.layout.raises);
            outline = self.outline(
                &first.shape,
                &precondition,
                Layout { unused, ..outline.layout },
                prunes,
            )?;
        }
        let call: Term =
            terms.apply(counterpart(terms, &outline)?, &outline.arguments(terms, &outline.inputs));
        self.functions
            .hints
            .extend(hint.map(|hint| (call.args()[0], (call.args()[1..].to_vec(), hint))));
        let site: Task = assuming(&scope, &precondition);
        if self.summary(&site, call, &[]).is_none() {
            self.define_within(&site, call, &precondition)?;
        }
        let output: Term = result_of(terms, call);
        let view: super::Call = self.view(output)?;

        let Layout { cells, allocates, .. } = &outline.layout;
        let premises: Vec<Term> = [precondition.clone(), all_apart(terms, cells)].concat();
        let [left, right] = [first.shape.call, outline.effects_of(terms, output)]
            .map(|last| after_writes(terms, &outline, last));
        let judgement: Judgement =
            if *allocates { Judgement::Equivalent } else { Judgement::Equal };
        let measure: Vec<Term> =
            self.measure(&outline.inputs, &outline.recursions).unwrap_or_else(|| {
                view.definition.measure.iter().map(|part| view.at(terms, *part)).collect()
            });
        let number: usize = self.by_own_recursion(Claim {
            measure,
            ..with_contents(&outline).claim(&premises, judgement, left, right)
        })?;
        let summary: Rc<Summary> =
            Rc::new(Summary { pattern: Pattern::new(terms, number, 0, left), precondition });
        if first.layout.raises && !outline.layout.raises {
            self.functions.safe.entry(first.shape.clone()).or_default().push(summary.clone());
        }
        Some(summary)
    }

    /// Defines a counterpart that ends only if it stays within some array.
    fn define_within(
        &mut self,
        site: &Task<'a>,
        call: Term<'a>,
        precondition: &[Term<'a>],
    ) -> Option<()> {
        let terms: &Terms = self.terms;
        let (shape, args) = self.shape(site, call);
        let mut pairs: Vec<(Term, Term)> = args.into_iter().zip(shape.vars()).collect();
        let lengths = crate::prove::syntax::values(precondition)
            .into_iter()
            .filter(|it| it.head() == Head::Extent);
        pairs.extend(lengths.map(|it| (it, terms.int(Terms::LONGEST_ARRAY))));
        let bounds: Vec<Term> =
            precondition.iter().map(|it| terms.substitute(*it, &pairs)).collect();
        let outline: Rc<Outline> = self.first_outline(&shape)?;
        self.summary_given(&outline, bounds).map(drop)
    }

    /// The loop's `[@invariant]`, as a condition on the inputs.
    fn hint(&mut self, outline: &Outline<'a>, precondition: &[Term<'a>]) -> Option<Term<'a>> {
        let (Head::Hint, &[invariant, _]) = self.terms.unfold(outline.shape.call)?.view() else {
            return None;
        };
        let call: Term = after_writes(
            self.terms,
            outline,
            self.terms.bind(self.terms.ret(self.terms.unit()), None, invariant),
        );
        let run: Outline = self.outline(
            &Shape { call, ..with_contents(outline) },
            precondition,
            Layout::default(),
            true,
        )?;
        let value: Term = run.split(self.terms, run.body).value;
        variables(&[value]).iter().all(|var| outline.inputs.contains(var)).then_some(value)
    }
}

/// `last`, once each cell holds the input for its contents.
fn after_writes<'a>(terms: &Terms<'a>, outline: &Outline<'a>, last: Term<'a>) -> Term<'a> {
    let writes = outline.layout.cells.iter().zip(&outline.inputs[outline.shape.params.len()..]);
    writes.rfold(last, |rest, (cell, contents)| {
        terms.bind(terms.make(Head::Op(Op::Put), &[*cell, *contents]), None, rest)
    })
}

/// The shape, with the contents of the cells as further parameters.
fn with_contents<'a>(outline: &Outline<'a>) -> Shape<'a> {
    let name = |cell: &Term<'a>| {
        outline.shape.params.iter().find(|param| param.var == *cell).and_then(|param| param.name)
    };
    let contents = outline.inputs[outline.shape.params.len()..].iter().zip(&outline.layout.cells);
    let params = outline
        .shape
        .params
        .iter()
        .copied()
        .chain(contents.map(|(var, cell)| Parameter { var: *var, pure: false, name: name(cell) }));
    Shape { call: outline.shape.call, params: params.collect() }
}

/// The inputs that reach no test and no output.
fn unused_inputs<'a>(
    terms: &Terms<'a>,
    outline: &Outline<'a>,
    hint: Option<Term<'a>>,
) -> Vec<Term<'a>> {
    let own: Term = outline.own_function(terms);
    let is_own = |result: &Term<'a>| result.args()[0].args().first() == Some(&own);
    let blanks: Vec<(Term, Term)> = results(&[outline.body])
        .into_iter()
        .filter(is_own)
        .enumerate()
        .map(|(n, it)| (it, scratch(terms, n + 1, it.ty())))
        .collect();
    let mut needed: Vec<Term> = variables(&[terms.substitute(outline.body, &blanks)]);
    needed.extend(variables(hint.as_slice()));
    // A test that changes no output still ends the recursion.
    needed.extend(
        outline
            .recursions
            .iter()
            .flat_map(|it| {
                it.path.facts.known.iter().rfind(|fact| {
                    !outline.layout.guarded || !fact.0.any(None, |part| part.head() == Head::Extent)
                })
            })
            .flat_map(|fact| variables(&[fact.0])),
    );
    loop {
        let positions = (0..outline.inputs.len()).filter(|n| needed.contains(&outline.inputs[*n]));
        let passed: Vec<Term> =
            positions.flat_map(|n| outline.recursions.iter().map(move |it| it.inputs[n])).collect();
        let more: Vec<Term> =
            variables(&passed).into_iter().filter(|var| !needed.contains(var)).collect();
        if more.is_empty() {
            return outline
                .inputs
                .iter()
                .copied()
                .filter(|input| !needed.contains(input) && !outline.layout.cells.contains(input))
                .collect();
        }
        needed.extend(more);
    }
}

/// The recursive function that computes an outline's body.
fn counterpart<'a>(terms: &Terms<'a>, outline: &Outline<'a>) -> Option<Term<'a>> {
    let mut function: Term = computation(terms, outline.body, &mut 1);
    let named: Shape = with_contents(outline);
    for param in outline.arguments(terms, &outline.inputs).into_iter().rev() {
        let name: Option<camlaw_ir::VarId> =
            named.params.iter().find(|it| it.var == param).and_then(|it| it.name);
        function = terms.abstract_over(
            if param.has_variables() { param } else { blank(terms, param.ty()) },
            name,
            function,
        );
    }
    let group: Term = terms
        .make(Head::Fix(0), &[terms.abstract_over(outline.own_function(terms), None, function)]);
    (!group.is_ill() && !group.has_variables()).then_some(group)
}

/// A computation that returns `value`, with a call for each result in it.
pub fn computation<'a>(terms: &Terms<'a>, value: Term<'a>, next_name: &mut usize) -> Term<'a> {
    let needed_now: Term = if value.head() == Head::If { value.args()[0] } else { value };
    let innermost =
        results(&[needed_now]).into_iter().find(|result| results(result.args()).is_empty());
    deeper(|| match (innermost, value.view()) {
        (Some(result), _) if result == value => result.args()[0],
        (Some(result), _) => {
            let name: Term = scratch(terms, *next_name, result.ty());
            *next_name += 1;
            let rest: Term =
                computation(terms, terms.substitute(value, &[(result, name)]), next_name);
            terms.make(Head::Bind, &[result.args()[0], terms.abstract_over(name, None, rest)])
        }
        (None, (Head::If, &[test, yes, no])) => {
            terms.ite(test, computation(terms, yes, next_name), computation(terms, no, next_name))
        }
        (None, _) => terms.ret(value),
    })
}
