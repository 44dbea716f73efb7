//! Defines the recursions that the prover made up, such as what a loop does to its cells.

use camlaw_ir::{Prim, TypeVar, deeper};
use camlaw_kernel::{Facts, Head, Polynomial, Sort, Term, Terms};

use super::loops::{CAPTURED, Name, Pattern, variables_for};
use super::term::TermPrinter;
use super::{Setting, type_variables};
use crate::program::measure::{self, Argument, Call, Fact, Measure};
use crate::program::well_founded;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom, bound_names, hang};

/// Collects the recursive calls in a body.
struct Calls<'t, 'a> {
    terms: &'t Terms<'a>,
    function: Term<'a>,
    inputs: &'t [Term<'a>],
    captured: usize,
    facts: Vec<Fact>,
    found: Vec<Call>,
    opened: u32,
}

impl<'a> Calls<'_, 'a> {
    fn argument(&self, term: Term<'a>) -> Argument {
        if let Some(position) = self.inputs.iter().position(|it| *it == term) {
            return Argument::Param(position, 0);
        }
        let Polynomial { constant, monomials } = term.polynomial();
        deeper(|| match (term.view(), monomials.as_slice()) {
            ((Head::Number(n), _), _) => Argument::Number(n),
            ((Head::Sum, _), [(only, 1)]) => self.argument(*only).plus(constant),
            ((Head::Prim(Prim::Div), &[a, b]), _) => self.argument(a).over(self.argument(b)),
            ((Head::Field(..), &[whole]), _)
                if self.terms.constructor_count(whole.ty()) > Some(1) =>
            {
                self.argument(whole).part(false)
            }
            _ => Argument::Unknown,
        })
    }

    fn assume(&mut self, condition: Term<'a>, truth: bool) {
        let mut facts: Facts = Facts::default();
        facts.assume(condition, truth);
        for (fact, truth) in facts.known {
            let &[a, b] = fact.args() else { continue };
            let (a, b): (Argument, Argument) = (self.argument(a), self.argument(b));
            self.facts.extend(match (fact.head(), truth) {
                (Head::AtMost, true) => Some(Fact::AtMost(a, b)),
                (Head::AtMost, false) => Some(Fact::Below(b, a)),
                (Head::Equal, false) => Some(Fact::Differ(a, b)),
                _ => None,
            });
        }
    }

    /// `None` if the function is used other than by a call.
    fn walk(&mut self, term: Term<'a>) -> Option<()> {
        let outer: usize = self.facts.len();
        deeper(|| match term.view() {
            _ if !term.mentions(self.function) => Some(()),
            (Head::Apply, [function, args @ ..]) if *function == self.function => {
                (args.len() + self.captured == self.inputs.len()
                    && !args.iter().any(|arg| arg.mentions(*function)))
                .then_some(())?;
                let args: Vec<Argument> = self.inputs[..self.captured]
                    .iter()
                    .chain(args)
                    .map(|arg| self.argument(*arg))
                    .collect();
                self.found.push(Call { args, facts: self.facts.clone() });
                Some(())
            }
            (Head::If, &[condition, yes, no]) if !condition.mentions(self.function) => {
                [(true, yes), (false, no)].into_iter().try_for_each(|(truth, branch)| {
                    self.assume(condition, truth);
                    self.walk(branch).map(|()| self.facts.truncate(outer))
                })
            }
            (Head::Bind, &[first, next])
                if first.head() == Head::Return && !first.mentions(self.function) =>
            {
                self.walk(self.terms.instantiate(next, first.args()))
            }
            (Head::Lambda, _) => {
                self.opened += 1;
                self.walk(
                    self.terms.instantiate(term, &variables_for(self.terms, term, 1, self.opened)),
                )
            }
            (Head::Bind | Head::Hint, parts) => parts.iter().try_for_each(|part| self.walk(*part)),
            _ => None,
        })
    }
}

/// Gives a recursion a definition, an equation and a pattern.
pub fn define<'a>(setting: &Setting<'_, 'a>, function: Term<'a>) -> Exported<()> {
    let terms: &Terms = setting.terms;
    let endless =
        || Refusal::Fuel("a `while` loop or a recursion with no plain measure".to_owned());
    require(
        function.args().len() == 1,
        Refusal::Replay("a mutual recursion that the prover made"),
    )?;
    let mut captured: Vec<Term> = Vec::new();
    function.any(None, |part| {
        captured.extend(matches!(part.head(), Head::Var(_)).then_some(part));
        false
    });
    captured.sort();
    captured.dedup();
    let params: Vec<Term> =
        variables_for(terms, function, terms.call_arity(function), CAPTURED + (1 << 20));
    require(
        !captured.iter().any(|var| params.iter().any(|it| it.head() == var.head())),
        Refusal::Replay("nested recursions that the prover made"),
    )?;
    let body: Term = terms.unfold(terms.apply(function, &params)).ok_or_else(endless)?;
    let inputs: Vec<Term> = [&captured[..], &params].concat();
    let mut calls: Calls = Calls {
        terms,
        function,
        inputs: &inputs,
        captured: captured.len(),
        facts: Vec::new(),
        found: Vec::new(),
        opened: CAPTURED + (1 << 21),
    };
    calls.walk(body).filter(|()| !calls.found.is_empty()).ok_or_else(endless)?;
    let sized: Vec<usize> = (0..inputs.len())
        .filter(|n| matches!(inputs[*n].ty().head(), Head::Sort(Sort::Data(_))))
        .collect();
    let parts: Vec<Measure> = measure::find(&calls.found, &sized).ok_or_else(endless)?;

    let name: String = setting.claim("loop");
    let equation: String = format!("{name}_eq");
    let types: Vec<TypeVar> = type_variables(&[function]);
    let mut printer: TermPrinter = TermPrinter::new(setting);
    let mut binders: Vec<String> =
        setting.definitions.binders(&setting.context, setting.universe)?;
    let head: String = apply(&name, bound_names(&binders));
    binders.extend(types.iter().map(|var| printer.scope.bind(*var, true, &mut printer.names)));
    binders.extend(
        inputs.iter().map(|var| printer.binder(*var, "a")).collect::<Exported<Vec<String>>>()?,
    );
    let names: Vec<String> = printer.all(&inputs)?;
    let measure: String = measure::show(&parts, &names, |n| printer.code(inputs[n].ty()))?;
    let param_types: Vec<String> =
        params.iter().map(|param| printer.ty(param.ty())).collect::<Exported<_>>()?;
    let again: String = printer.names.claim("again");
    printer.own = Some((function, name.clone(), params.len()));
    let inner: String = well_founded(
        &names[captured.len()..],
        &param_types,
        &measure,
        [&name, &again],
        &printer.term(body)?,
    );

    let call: String = apply(&name, bound_names(&binders));
    printer.own = Some((
        function,
        apply(&name, bound_names(&binders[..binders.len() - params.len()])),
        params.len(),
    ));
    let (binders, result): (String, String) =
        (binders.join(" "), atom(&printer.ty(body.result_type().ok_or_else(endless)?)?));
    setting.emit(&format!(
        "{}.\n{}.\nProof. unfold {name}; by_recursion. Qed.\n\n",
        hang(&format!("Definition {name} {binders} : M {result} :="), &inner),
        hang(
            &format!("Lemma {equation} {binders} :"),
            &format!("{call} = ({})", printer.term(body)?)
        ),
    ));
    setting.patterns.borrow_mut().push(Pattern {
        term: function,
        types,
        captured,
        name: Name::Made { head, equation },
    });
    Ok(())
}
