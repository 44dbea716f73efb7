//! Rules for proofs in which values that are related by `===` are one value.

use camlaw_ir::deeper;

use crate::claim::{Book, Claim};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent};
use crate::term::{Head, Term, Terms};

impl<'a> Terms<'a> {
    /// What a continuation does with a value.
    pub(crate) fn continuation(&self, next: Term<'a>, value: Term<'a>) -> Term<'a> {
        if next.arity() == 1 {
            self.instantiate(next, &[value])
        } else {
            self.apply(next, &[value])
        }
    }

    /// What a pure computation returns, with the calls that it makes left as their results.
    fn value_of(&self, computation: Term<'a>) -> Option<Term<'a>> {
        deeper(|| match computation.view() {
            (Head::Return, &[value]) => Some(value),
            (Head::Hint, &[_, inner]) => self.value_of(inner),
            (Head::If, &[test, yes, no]) => {
                Some(self.ite(test, self.value_of(yes)?, self.value_of(no)?))
            }
            (Head::Bind, &[first, next, ..]) => {
                self.value_of(self.continuation(next, self.value_of(first)?))
            }
            (Head::Apply, _) => Some(self.make(Head::Result, &[computation])),
            _ => self.value_of(self.expand(computation)?),
        })
    }

    /// The result of a call after one unfolding. It is that result only if the call is pure.
    pub fn unfold_result(&self, result: Term<'a>) -> Option<Term<'a>> {
        let (Head::Result, &[call]) = result.view() else { return None };
        self.value_of(self.unfold(call)?).filter(|value| !value.is_ill())
    }
}

impl<'a> Sequent<'a> {
    /// Whether a claim's pure functions get no value of the type variable `var` but one pure argument.
    /// Polymorphic code cannot make another, so it does not matter what they do on impure ones.
    pub(super) fn confines(
        &self,
        terms: &Terms<'a>,
        claim: &Claim<'a>,
        args: &[Term<'a>],
        var: Term<'a>,
    ) -> bool {
        let only_takes =
            |ty: Term<'a>| ty.arrow().is_some_and(|(from, to)| from == var && !to.mentions(var));
        let params = claim.params.iter().map(|param| param.var.ty()).zip(args);
        let mut sources = params.filter(|(ty, _)| ty.mentions(var) && !only_takes(*ty));
        let is_given: bool =
            sources.next().is_some_and(|(ty, arg)| ty == var && self.is_pure(terms, *arg));
        terms.is_extensional()
            && is_given
            && sources.next().is_none()
            && !claim.left.ty().mentions(var)
    }

    pub(super) fn evaluate(&mut self, book: &Book<'a>, result: Term<'a>) -> Checked {
        let terms: &Terms = book.terms;
        require(terms.is_extensional(), Fault::HigherOrder)?;
        let value: Term = terms.unfold_result(result).ok_or(Fault::Mismatch)?;
        self.replaceable(result, value)?;
        let mut parts = result.args().iter().flat_map(|call| call.args());
        require(parts.all(|part| self.is_pure(terms, *part)), Fault::Impure)?;
        self.replace(terms, result, value);
        Ok(())
    }

    /// As in proving any fact, nothing is known of the store, and the relation is `===`.
    pub(super) fn identify_functions(
        &mut self,
        book: &Book<'a>,
        functions: [Term<'a>; 2],
    ) -> Checked<Vec<Sequent<'a>>> {
        let (terms, ty): (&Terms, Term) = (book.terms, functions[0].ty());
        require(terms.is_extensional(), Fault::HigherOrder)?;
        functions.iter().try_for_each(|it| self.shared_value(*it))?;
        let (parameter, _): (Term, Term) =
            ty.arrow().filter(|_| functions[1].ty() == ty).ok_or(Fault::IllTyped)?;
        let rest: Vec<Sequent> = self.have(book, terms.equal(functions[0], functions[1]))?;
        let argument: Term =
            self.mint(terms, parameter, Role::Plain, functions.iter().find_map(|it| it.name()));
        for (side, function) in self.sides.iter_mut().zip(functions) {
            side.focus = terms.apply(function, &[argument]);
        }
        Ok(rest)
    }
}
