//! A lemma about arrays or cells, as one about their contents. It is run on fresh ones, whose
//! contents it then returns, and so becomes an equation between values.

use camlaw_kernel::{
    Claim, Hand, Head, Instance, Judgement, Label, Parameter, Place, Purpose, Sort, Step, Term,
    Terms,
};
use camlaw_typedstore::laws::Op;

use super::search::Search;
use super::syntax::scratch;

/// A parameter of the lemma, made of a new cell.
struct Holder<'a> {
    cell: Term<'a>,
    allocation: Term<'a>,
}

impl<'a> Search<'a> {
    /// Proves the lemma for an array of any length and contents. Two arrays could be one, and the
    /// lemma as it stands covers that.
    pub(super) fn on_contents(&mut self, number: usize) -> Option<usize> {
        let (terms, original): (&Terms, Claim) = (self.terms, self.book.claims[number].clone());
        original.lesser.is_none().then_some(())?;
        let mut params: Vec<Parameter<Term>> = Vec::new();
        let mut holders: Vec<Holder> = Vec::new();
        let mut args: Vec<Term> = Vec::new();
        for param in &original.params {
            let mut add = |ty: Term<'a>| {
                let var: Term = terms.typed(Head::Var(params.len() as u32), ty, &[]);
                params.push(Parameter { var, ..*param });
                var
            };
            let ty: Term = param.var.ty();
            if !ty.is(Sort::Array) {
                args.push(add(ty));
                continue;
            }
            let table: Term = add(terms.sort(Sort::Table, ty.args()));
            let allocation: Term = terms.allocate(Place::Array, table);
            let cell: Term = scratch(terms, holders.len(), allocation.result_type()?);
            let length: Term = add(terms.base(Sort::Int));
            args.push(terms.typed(Head::Make(Label::ONLY), ty, &[length, cell]));
            holders.push(Holder { cell, allocation });
        }
        (!holders.is_empty()).then_some(())?;

        let instance: Instance<Term> = Instance { claim: number, types: Vec::new(), args };
        let applied: Claim = instance.of(terms, &original);
        let is_on_arrays = |it: &Term<'a>| holders.iter().any(|holder| it.mentions(holder.cell));
        (!applied.premises.iter().any(is_on_arrays)).then_some(())?;
        let [left, right] =
            [applied.left, applied.right].map(|side| enclosed(terms, &holders, side));
        let claim: Claim = Claim {
            params,
            judgement: Judgement::Equivalent,
            left: left?,
            right: right?,
            ..applied
        };
        self.lemma(claim, false, |search, _, mut task| {
            let mut cells: Vec<(Term, Term)> = Vec::new();
            for holder in &holders {
                Hand::BOTH
                    .into_iter()
                    .try_for_each(|hand| search.step(&mut task, Step::Run(hand)))?;
                search.step(&mut task, Step::Share)?;
                cells.push((holder.cell, task.variables.last()?.term));
            }
            Hand::BOTH.into_iter().try_for_each(|hand| search.step(&mut task, Step::Run(hand)))?;
            Hand::BOTH
                .into_iter()
                .try_for_each(|hand| search.step(&mut task, Step::Unfold(hand)))?;
            let args: Vec<Term> =
                instance.args.iter().map(|it| terms.substitute(*it, &cells)).collect();
            let purpose: Purpose = Purpose::Focus { hand: Hand::Left, reversed: false };
            search.step(&mut task, Step::Use(Instance { args, ..instance.clone() }, purpose))?;
            search.drive(task, Search::relate)
        })
    }
}

/// Allocates the cells, runs `side`, and returns its result with what the cells then hold.
fn enclosed<'a>(terms: &Terms<'a>, holders: &[Holder<'a>], side: Term<'a>) -> Option<Term<'a>> {
    // Behind a call, the side stays whole while the cursor passes the allocations.
    let delayed: Term = terms.apply(terms.lambda(terms.unit().ty(), None, side), &[terms.unit()]);
    let reads = holders.iter().map(|holder| terms.make(Head::Op(Op::Get), &[holder.cell]));
    let mut lines: Vec<(Term, Term)> = holders.iter().map(|it| (it.cell, it.allocation)).collect();
    for action in [delayed].into_iter().chain(reads) {
        lines.push((scratch(terms, lines.len(), action.result_type()?), action));
    }
    let results: Vec<Term> = lines[holders.len()..].iter().map(|line| line.0).collect();
    Some(lines.iter().rfold(terms.ret(terms.tuple(&results)), |rest, (var, action)| {
        terms.make(Head::Bind, &[*action, terms.abstract_over(*var, None, rest)])
    }))
}
