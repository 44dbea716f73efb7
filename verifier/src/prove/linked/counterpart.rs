//! Gives each output of a summary its value: inputs that come through unchanged, or else the
//! result of a new recursive function.

use camlaw_kernel::{Claim, Judgement, Parameter, Sequent, Sort, Term, Terms};

use super::lists;
use super::summary::{Outputs, Paths, Round, Summary};
use crate::prove::functions::computation;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{blank, result_of, scratch, variables};

/// The outputs of one round, in terms of those of its recursive calls.
pub struct Equations<'a> {
    pub inputs: Vec<Term<'a>>,
    /// The arguments and the outputs of each recursive call, in the order of the calls.
    pub calls: Vec<(Vec<Term<'a>>, Outputs<'a>)>,
    pub paths: Paths<'a>,
    /// The outputs whose values are settled, over the inputs.
    pub solved: Outputs<'a>,
}

pub struct Counterparts<'a> {
    pub values: Outputs<'a>,
    /// The results of the new functions, in the order of their making.
    pub computed: Vec<Term<'a>>,
    pub conservation: Option<usize>,
}

pub fn lookup<'a>(outputs: &Outputs<'a>, output: Term<'a>) -> Option<Term<'a>> {
    outputs.iter().find(|it| it.0 == output).map(|it| it.1)
}

impl<'a> Paths<'a> {
    pub fn exits(&self) -> Vec<(&Task<'a>, &Outputs<'a>)> {
        match self {
            Paths::Fork(_, cases) => cases.iter().flat_map(Paths::exits).collect(),
            Paths::Exit(task, outputs) => vec![(task, outputs)],
            Paths::Open => Vec::new(),
        }
    }

    /// The tuple of some outputs. Where an exit has none of them, any value will do.
    fn value(&self, terms: &Terms<'a>, wanted: &[Term<'a>]) -> Option<Term<'a>> {
        match self {
            Paths::Fork(test, cases) => match cases.each_ref().map(|it| it.value(terms, wanted)) {
                [Some(yes), Some(no)] => Some(terms.ite(*test, yes, no)),
                [yes, no] => yes.or(no).map(|it| {
                    let any: Term = blank(terms, it.ty());
                    terms.ite(*test, yes.unwrap_or(any), no.unwrap_or(any))
                }),
            },
            Paths::Exit(_, outputs) => {
                let value = |it: &Term<'a>| lookup(outputs, *it).unwrap_or(blank(terms, it.ty()));
                Some(terms.tuple(&wanted.iter().map(value).collect::<Vec<Term>>()))
            }
            Paths::Open => None,
        }
    }
}

impl<'a> Equations<'a> {
    /// `term` with each output of a recursive call replaced, as far as `values` gives them.
    pub fn resolve(&self, terms: &Terms<'a>, term: Term<'a>, values: &Outputs<'a>) -> Term<'a> {
        self.calls.iter().rfold(term, |term, (args, outputs)| {
            let at: Outputs = self.inputs.iter().copied().zip(args.iter().copied()).collect();
            let value = |(output, var): &(Term<'a>, Term<'a>)| {
                Some((*var, terms.substitute(lookup(values, *output)?, &at)))
            };
            terms.substitute(term, &outputs.iter().filter_map(value).collect::<Outputs>())
        })
    }

    /// The unsolved outputs and the inputs that `output` depends on.
    fn support(&self, terms: &Terms<'a>, output: Term<'a>) -> Option<[Vec<Term<'a>>; 2]> {
        let (mut outputs, mut inputs): (Vec<Term>, Vec<Term>) = (vec![output], Vec::new());
        loop {
            let known: usize = outputs.len() + inputs.len();
            let body: Term = self.resolve(terms, self.paths.value(terms, &outputs)?, &self.solved);
            let mut used: Vec<Term> = variables(&[body]);
            for (args, own) in self.calls.iter().rev() {
                let needed: Vec<Term> =
                    own.iter().filter(|it| used.contains(&it.1)).map(|it| it.0).collect();
                let passed = self.inputs.iter().zip(args).filter(|it| inputs.contains(it.0));
                for (_, arg) in passed.filter(|_| !needed.is_empty()) {
                    used.extend(variables(&[self.resolve(terms, *arg, &self.solved)]));
                }
                for output in needed {
                    outputs.extend((!outputs.contains(&output)).then_some(output));
                }
            }
            inputs = self.inputs.iter().copied().filter(|it| used.contains(it)).collect();
            if outputs.len() + inputs.len() == known {
                return Some([outputs, inputs]);
            }
        }
    }

    /// Each of `outputs`, as a part of `whole`.
    fn parts(terms: &Terms<'a>, outputs: &[Term<'a>], whole: Term<'a>) -> Outputs<'a> {
        let part = |n: usize| if outputs.len() == 1 { whole } else { terms.field(whole, n) };
        outputs.iter().enumerate().map(|(n, output)| (*output, part(n))).collect()
    }
}

impl<'a> Search<'a> {
    pub(super) fn counterparts(
        &mut self,
        summary: &Summary<'a>,
        round: Round<'a>,
        paths: Paths<'a>,
    ) -> Option<Counterparts<'a>> {
        let terms: &Terms = self.terms;
        let mut equations: Equations = Equations {
            inputs: summary.template.vars(),
            calls: round.calls.into_iter().map(|(call, outputs)| (call.inputs, outputs)).collect(),
            paths,
            solved: Vec::new(),
        };
        let mut open: Vec<Term> = summary.outputs(terms);
        for output in open.clone() {
            if let Some(value) = self.conserved(&equations, output) {
                equations.solved.push((output, value));
                open.retain(|it| *it != output);
            }
        }
        let mut computed: Vec<Term> = Vec::new();
        let divided: Option<[Vec<Term>; 2]> = self.divided(&equations, &open);
        while !open.is_empty() {
            self.tick()?;
            let supports: Vec<[Vec<Term>; 2]> =
                open.iter().map(|it| equations.support(terms, *it)).collect::<Option<_>>()?;
            let [outputs, mut inputs] = supports.into_iter().min_by_key(|it| it[0].len())?;
            inputs.extend(inputs.is_empty().then(|| terms.unit()));
            let body: Term = equations.paths.value(terms, &outputs)?;
            let ty: Term =
                inputs.iter().rfold(body.ty(), |to, it| terms.sort(Sort::Arrow, &[it.ty(), to]));
            let own: Term = scratch(terms, 0, ty);
            let inner: Outputs =
                Equations::parts(terms, &outputs, result_of(terms, terms.apply(own, &inputs)));
            let mut whole: Term =
                equations.resolve(terms, body, &[equations.solved.clone(), inner].concat());
            if whole.mentions(own) {
                let code: Term = computation(terms, whole, &mut 1);
                let function: Term = lists::recursive(terms, [&[own], &inputs[..]].concat(), code);
                let call: Term = terms.apply(function, &inputs);
                self.define_function(&summary.template.params, call)?;
                whole = result_of(terms, call);
                computed.push(whole);
            }
            equations.solved.extend(Equations::parts(terms, &outputs, whole));
            open.retain(|it| !outputs.contains(it));
        }
        let conservation: Option<usize> =
            divided.and_then(|it| self.prove_conserved(summary, &equations, it));
        Some(Counterparts { values: equations.solved, computed, conservation })
    }

    /// Proves that a recursive function is pure and total, so that its results can be reasoned about.
    pub(super) fn define_function(
        &mut self,
        params: &[Parameter<Term<'a>>],
        call: Term<'a>,
    ) -> Option<()> {
        (!call.is_ill()).then_some(())?;
        let scope: Claim = Claim {
            params: params.to_vec(),
            premises: Vec::new(),
            judgement: Judgement::Equal,
            lesser: None,
            left: call,
            right: call,
            measure: Vec::new(),
        };
        self.summary(&Task::new(Sequent::new(&scope, 0..0, false)), call, &[]).map(drop)
    }
}
