//! Most code over linked cells moves data about without changing it. This finds the outputs that
//! are inputs again, alone or put end to end.

use camlaw_kernel::{Claim, Instance, Judgement, Purpose, Step, Term, Terms};

use super::counterpart::{Equations, lookup};
use super::lists::{self, Piece};
use super::summary::{Outputs, Summary};
use crate::prove::search::{Search, Task};
use crate::prove::syntax::returned;

/// How many lists and items are put end to end.
const LONGEST_ROW: usize = 3;
const MOST_CANDIDATES: usize = 5;

/// The sequences of different members of `all`, the shortest first.
fn rows<'a>(all: &[Term<'a>]) -> Vec<Vec<Term<'a>>> {
    let mut rows: Vec<Vec<Term>> = vec![Vec::new()];
    let mut next: usize = 0;
    while let Some(row) = rows.get(next).filter(|row| row.len() < LONGEST_ROW).cloned() {
        let others = all.iter().take(MOST_CANDIDATES).filter(|it| !row.contains(it));
        rows.extend(others.map(|last| [row.as_slice(), &[*last]].concat()));
        next += 1;
    }
    rows.split_off(1)
}

/// The lists of type `list` among `all`, and their possible items.
fn parts_for<'a>(list: Term<'a>, all: &[Term<'a>]) -> Vec<Term<'a>> {
    all.iter().copied().filter(|it| it.ty() == list || list.args() == [it.ty()]).collect()
}

impl<'a> Search<'a> {
    /// The pieces of some lists of type `list` and some items, end to end.
    fn flattened(&self, task: &Task<'a>, list: Term<'a>, row: &[Term<'a>]) -> Vec<Piece<'a>> {
        let pieces = |part: &Term<'a>| match part.ty() == list {
            true => self.pieces(task, *part),
            false => vec![Piece::Item(*part)],
        };
        row.iter().flat_map(pieces).collect()
    }

    /// Whether `outputs` end to end are `inputs` end to end, if that is so of each recursive call.
    fn is_kept(&self, equations: &Equations<'a>, list: Term<'a>, rows: [&[Term<'a>]; 2]) -> bool {
        let (terms, [outputs, inputs]): (&Terms, [&[Term]; 2]) = (self.terms, rows);
        let values_in = |values: &Outputs<'a>, row: &[Term<'a>]| {
            let value = |it: &Term<'a>| {
                Some(equations.resolve(terms, lookup(values, *it)?, &equations.solved))
            };
            row.iter().map(value).collect::<Option<Vec<Term>>>()
        };
        equations.paths.exits().into_iter().all(|(task, values)| {
            let Some(row) = values_in(values, outputs) else { return outputs.len() == 1 };
            let mut pieces: Vec<Piece> = self.flattened(task, list, &row);
            for (args, results) in equations.calls.iter().rev() {
                let passed: Outputs = equations.inputs.iter().copied().zip(args.clone()).collect();
                let [from, to] = [(results, outputs), (&passed, inputs)].map(|(values, row)| {
                    self.flattened(task, list, &values_in(values, row).unwrap_or_default())
                });
                let found: Option<usize> =
                    pieces.windows(from.len().max(1)).position(|window| window == from);
                found
                    .into_iter()
                    .for_each(|at| drop(pieces.splice(at..at + from.len(), to.clone())));
            }
            pieces == self.flattened(task, list, inputs)
        })
    }

    /// The value of an output, if it is a constant or is made of inputs.
    pub(super) fn conserved(
        &mut self,
        equations: &Equations<'a>,
        output: Term<'a>,
    ) -> Option<Term<'a>> {
        let (terms, ty): (&Terms, Term) = (self.terms, output.ty());
        let exits: Vec<(&Task, &Outputs)> = equations.paths.exits();
        let values: Vec<Term> = exits.iter().filter_map(|it| lookup(it.1, output)).collect();
        let constants = values.iter().filter(|it| !it.has_variables());
        let is_always = |guess: &&Term<'a>| {
            let solved: Outputs = [equations.solved.as_slice(), &[(output, **guess)]].concat();
            values.iter().all(|value| equations.resolve(terms, *value, &solved) == **guess)
        };
        let mut guesses = equations.inputs.iter().filter(|it| it.ty() == ty).chain(constants);
        guesses.find(is_always).copied().or_else(|| {
            lists::is_list(output).then_some(())?;
            let candidates: Vec<Vec<Term>> = rows(&parts_for(ty, &equations.inputs));
            let row: &Vec<Term> =
                candidates.iter().find(|row| self.is_kept(equations, ty, [&[output], row]))?;
            Some(self.end_to_end(ty, row))
        })
    }

    /// Several outputs, and the inputs that they divide between them.
    pub(super) fn divided(
        &self,
        equations: &Equations<'a>,
        outputs: &[Term<'a>],
    ) -> Option<[Vec<Term<'a>>; 2]> {
        let list: Term = outputs.iter().find(|it| lists::is_list(**it))?.ty();
        let inputs: Vec<Vec<Term>> = rows(&parts_for(list, &equations.inputs));
        let has_list = |row: &Vec<Term<'a>>| row.len() > 1 && row.iter().any(|it| it.ty() == list);
        rows(&parts_for(list, outputs)).into_iter().filter(has_list).find_map(|row| {
            let source = inputs.iter().find(|it| self.is_kept(equations, list, [&row, it]))?;
            Some([row, source.clone()])
        })
    }

    /// Proves what [`Search::divided`] found, now that the outputs have values.
    pub(super) fn prove_conserved(
        &mut self,
        summary: &Summary<'a>,
        equations: &Equations<'a>,
        [outputs, inputs]: [Vec<Term<'a>>; 2],
    ) -> Option<usize> {
        let list: Term = outputs.iter().find(|it| lists::is_list(**it))?.ty();
        let values: Vec<Term> =
            outputs.iter().map(|it| lookup(&equations.solved, *it)).collect::<Option<_>>()?;
        let [left, right] = [values, inputs].map(|row| self.terms.ret(self.end_to_end(list, &row)));
        let claim: Claim = Claim {
            params: summary.template.params.clone(),
            premises: Vec::new(),
            judgement: Judgement::Equal,
            lesser: None,
            left,
            right,
            measure: Vec::new(),
        };
        self.rationed(2, |search| search.prove_by_induction(&claim, None))
    }

    /// Where data is divided, one part often comes out empty, and the others then have it all.
    pub(super) fn find_empty_part(
        &mut self,
        task: &mut Task<'a>,
        conservation: Instance<Term<'a>>,
    ) -> Option<()> {
        let whole: Term = returned(self.book.claims[conservation.claim].left)?;
        let facts: Vec<Term> = task.facts.conditions(self.terms);
        let empty: Term = self
            .pieces(task, self.at_instance(&conservation, whole))
            .into_iter()
            .find_map(|piece| {
                let Piece::Items(part) = piece else { return None };
                Some(lists::is_empty(self.terms, part)).filter(|it| self.is_plausible(&facts, *it))
            })?;
        self.attempt(task, |search, task| {
            search.have(task, empty)?;
            search.step(task, Step::Use(conservation, Purpose::Fact))
        })
    }

    fn end_to_end(&mut self, list: Term<'a>, row: &[Term<'a>]) -> Term<'a> {
        let piece =
            |it: &Term<'a>| if it.ty() == list { Piece::Items(*it) } else { Piece::Item(*it) };
        self.join(list, &row.iter().map(piece).collect::<Vec<Piece>>())
    }
}
