//! A goal as claims: one for each link of its chain.

use camlaw_ir::{
    Body, Comp, ExceptionId, Global, GlobalId, LawId, Node, Owed, PrefixStep, Program, Relation,
    Statement, Stmt, VarId,
};

use super::survey::{Obstacle, survey};
use super::{Binding, Pending, Translator};
use crate::claim::{Claim, Judgement, Parameter};
use crate::kinds::Kinds;
use crate::side::Hand;
use crate::term::{Head, Label, Sort, Term, Terms};

/// Far more than any machine holds: a path of that many constructors takes 2^56 bytes.
const LONGEST_SPINE: i64 = 1 << 52;
/// With `real_inputs`, each claim may assume its inputs' [`realism`]. With `to_prove`, it
/// lets the caller see the state after the prefix, which makes it as strong as the goal; without,
/// it is a consequence of the goal. A law is assumed of all values, so what a module owes gets no realism.
pub fn links<'a>(
    terms: &Terms<'a>,
    statement: &'a Statement,
    real_inputs: bool,
    to_prove: bool,
) -> Result<Vec<Claim<'a>>, Obstacle> {
    let program: &Program = terms.program;
    // Were the state not seen, the two copies of the prefix could choose differently.
    let may_choose = || {
        !Kinds::reached(program, statement.nodes()).is_empty()
            || (!statement.assumes.is_empty() && runs_parameter(program, statement, |_| true))
    };
    let observes = |it: Judgement| to_prove && (it != Judgement::Equal || may_choose());
    let mut claims: Vec<Claim> = chain(terms, statement, real_inputs, observes)?;
    if let (Some(Owed::Purity), true, [claim]) = (&statement.owed, to_prove, claims.as_mut_slice())
    {
        claim.judgement = Judgement::Pure;
        claim.right = terms.ret(terms.make(Head::Result, &[claim.left]));
    }
    Ok(claims)
}

fn chain<'a>(
    terms: &Terms<'a>,
    statement: &'a Statement,
    real_inputs: bool,
    observes: impl Fn(Judgement) -> bool,
) -> Result<Vec<Claim<'a>>, Obstacle> {
    terms.program.dependencies(statement).map_err(|_| Obstacle::Unsupported)?;
    let mut translator: Translator = Translator::new(terms, Vec::new());
    let mut params: Vec<Parameter<Term>> = Vec::new();
    for (param, index) in statement.params.iter().zip(0..) {
        let var: Term =
            terms.typed(Head::Var(index), translator.ty(&terms.program[param.var].ty), &[]);
        translator.bindings.insert(param.var, Binding::Free(var));
        params.push(Parameter { var, pure: param.pure, name: Some(param.var) });
    }
    let premises: Vec<Term> =
        if real_inputs && statement.owed.is_none() { realism(terms, &params) } else { Vec::new() };
    let mut claims: Vec<Claim> = Vec::new();
    for (pair, relation) in statement.sides.windows(2).zip(&statement.relations) {
        let (judgement, lesser): (Judgement, Option<Hand>) = match relation {
            Relation::Equal => (Judgement::Equal, None),
            Relation::Equivalent => (Judgement::Equivalent, None),
            Relation::Refines => (Judgement::Equivalent, Some(Hand::Left)),
        };
        let observed: bool = !statement.prefix.is_empty() && observes(judgement);
        let [left, right] =
            [0, 1].map(|n| translator.after_prefix(&statement.prefix, observed, &pair[n].comp));
        claims.push(Claim {
            params: params.clone(),
            premises: premises.clone(),
            judgement,
            lesser,
            left,
            right,
            measure: Vec::new(),
        });
    }
    survey(terms, claims.iter().flat_map(|claim| [claim.left, claim.right]).collect())?;
    Ok(claims)
}

/// Whether a prefix runs a functor's parameter. That may toss coins unseen, and a law may say that
/// two outcomes are as likely.
fn runs_parameter(program: &Program, statement: &Statement, counts: fn(&Global) -> bool) -> bool {
    let mut prefix: Vec<Node> = statement.nodes();
    prefix.truncate(prefix.len() - statement.sides.len());
    let is_unknown = |id: &GlobalId| program[*id].body == Body::Opaque && counts(&program[*id]);
    program.reach(prefix, |_| {}).iter().any(is_unknown)
}

/// The links of the laws that a goal may assume: those over its integers that have a meaning here.
/// If its prefix calls an operation with effects, those of such laws follow with their state seen.
pub fn hypotheses<'a>(terms: &Terms<'a>, statement: &Statement) -> Vec<(LawId, Claim<'a>)> {
    let program: &'a Program = terms.program;
    let has_effects = |it: &Statement| runs_parameter(program, it, |operation| !operation.pure);
    let claims = |(id, observed): (&LawId, bool)| {
        let law: &Statement = program.laws.get(id.index())?.statement.as_ref().ok()?;
        (!observed || (has_effects(statement) && has_effects(law))).then_some(())?;
        let claims: Vec<Claim> = chain(terms, law, false, |_| observed).ok()?;
        (law.unbounded == statement.unbounded).then(|| std::iter::repeat(*id).zip(claims))
    };
    let each = |observed: bool| statement.assumes.iter().map(move |id| (id, observed));
    each(false).chain(each(true)).filter_map(claims).flatten().collect()
}

/// What holds of inputs that a program built, though not of every value of their types.
fn realism<'a>(terms: &Terms<'a>, params: &[Parameter<Term<'a>>]) -> Vec<Term<'a>> {
    let mut premises: Vec<Term> = params.iter().flat_map(|it| fits(terms, it.var, 3)).collect();
    for (n, first) in params.iter().enumerate() {
        for second in params[..n].iter().filter(|it| it.var.ty() == first.var.ty()) {
            let (a, b) = (first.var, second.var);
            // Arrays or records that share a cell are one.
            let shared: Option<Term> = match a.ty().head() {
                Head::Sort(Sort::Array) => Some(terms.equal(terms.field(a, 1), terms.field(b, 1))),
                Head::Sort(Sort::Data(_)) if terms.features(a.ty()).cells => {
                    terms.physically_equal(a, b)
                }
                _ => None,
            };
            premises.extend(
                shared.map(|shared| terms.ite(shared, terms.equal(a, b), terms.bool(true))),
            );
        }
    }
    premises
}

/// That an input, and each list or tree in its tuples and records, fits in memory.
fn fits<'a>(terms: &Terms<'a>, input: Term<'a>, depth: u32) -> Vec<Term<'a>> {
    match terms.constructor_count(input.ty()) {
        Some(1) if depth > 0 => {
            let count: usize = terms.fields(input.ty(), Label::ONLY).map_or(0, <[Term]>::len);
            (0..count).flat_map(|n| fits(terms, terms.field(input, n), depth - 1)).collect()
        }
        Some(2..) => {
            vec![terms.at_most(terms.make(Head::Spine, &[input]), terms.integer(LONGEST_SPINE))]
        }
        _ => Vec::new(),
    }
}

impl<'a> Translator<'_, 'a> {
    /// The prefix, then `side`. Both sides raise alike where an assumption is false.
    fn after_prefix(
        &mut self,
        prefix: &'a [PrefixStep],
        observed: bool,
        side: &'a Comp,
    ) -> Term<'a> {
        let terms: &Terms = self.terms;
        let mut pending: Pending = Vec::new();
        let mut bound: Vec<VarId> = Vec::new();
        for step in prefix {
            match step {
                PrefixStep::Run(stmt) => {
                    self.statement(stmt, &mut pending);
                    match stmt {
                        Stmt::Bind(var, _) => bound.extend(var),
                        Stmt::Let(var, _) => bound.push(*var),
                        Stmt::Rec(group) => bound.extend(group.iter().map(|member| member.0)),
                    }
                }
                PrefixStep::Assume(condition) => {
                    let failure: Term = self.construct(
                        terms.base(Sort::Exn),
                        Label::Exception(ExceptionId::ASSERT_FAILURE),
                        &[],
                    );
                    let excluded: Term = terms.raise(failure, terms.base(Sort::UNIT));
                    let test: Term = terms.ite(
                        terms.bound(0, terms.base(Sort::BOOL)),
                        terms.ret(terms.unit()),
                        excluded,
                    );
                    let condition: Term = self.comp(condition);
                    self.push(&mut pending, None, terms.bind(condition, None, test));
                }
            }
        }
        if observed {
            let values: Vec<Term> = bound.iter().map(|var| self.variable(*var, &[])).collect();
            self.push(&mut pending, None, terms.make(Head::Observe, &values));
        }
        let side: Term = self.comp(side);
        self.wrap(&pending, side)
    }
}
