//! Instances of lemmas and of induction hypotheses.

use camlaw_typedstore::laws::Law;
use rustc_hash::FxHashSet;

use crate::claim::{Book, Claim, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Induction, Sequent};
use crate::side::{Hand, Progress};
use crate::step::{Instance, Purpose};
use crate::term::{Head, Sort, Term, Terms};

/// That `new` comes before `old` in the lexicographic order on natural numbers.
pub fn decreases<'a>(terms: &Terms<'a>, new: &[Term<'a>], old: &[Term<'a>]) -> Term<'a> {
    new.iter().zip(old).rfold(terms.bool(false), |later, (&new, &old)| {
        let drops: Term = terms
            .and(terms.at_most(terms.integer(0), new), terms.at_most(terms.offset(new, 1), old));
        terms.or(drops, terms.and(terms.at_most(new, old), later))
    })
}

impl<'a> Instance<Term<'a>> {
    /// The claim at these types and values. Its parameters say only what type each argument needs.
    pub fn of(&self, terms: &Terms<'a>, claim: &Claim<'a>) -> Claim<'a> {
        let values = claim.params.iter().map(|param| param.var).zip(self.args.iter().copied());
        let pairs: Vec<(Term, Term)> = self.types.iter().copied().chain(values).collect();
        let mut substitution: crate::Rewriter<_> = terms.substitution(&pairs);
        claim.map(&mut |term| substitution.apply(term))
    }
}

impl<'a> Sequent<'a> {
    /// An instance of a claim that relates its sides, as one that a side only chooses does not.
    fn instantiate(&self, book: &Book<'a>, instance: &Instance<Term<'a>>) -> Checked<Claim<'a>> {
        let claim: Claim = self.instantiate_any(book, instance)?;
        require(claim.lesser.is_none() || claim.judgement != Judgement::Pure, Fault::Relation)?;
        Ok(claim)
    }

    /// The claim at an instance whose premises hold, and which is smaller if it has a measure.
    pub(super) fn instantiate_any(
        &self,
        book: &Book<'a>,
        instance: &Instance<Term<'a>>,
    ) -> Checked<Claim<'a>> {
        let terms: &Terms = book.terms;
        let general: &Claim = book.claims.get(instance.claim).ok_or(Fault::NoLemma)?;
        let is_binding = |(var, ty): &(Term, Term)| {
            matches!(var.head(), Head::Sort(Sort::Var(_))) && ty.is_type() && !ty.is(Sort::Comp)
        };
        require(
            instance.types.iter().all(is_binding) && instance.args.len() == general.params.len(),
            Fault::IllTyped,
        )?;
        for (param, arg) in general.params.iter().zip(&instance.args) {
            require(
                arg.is_value() && arg.ty() == terms.substitute(param.var.ty(), &instance.types),
                Fault::IllTyped,
            )?;
            require(self.has_only(*arg, |_| true), Fault::OutOfScope)?;
            require(!param.pure || self.is_pure(terms, *arg), Fault::Impure)?;
        }
        // Next to a pure parameter, the values of every type variable were taken as pure.
        let is_harmless = |&(var, ty): &(Term<'a>, Term<'a>)| {
            !terms.features(ty).functions || self.confines(terms, general, &instance.args, var)
        };
        let has_pure: bool = general.params.iter().any(|param| param.pure);
        require(!has_pure || instance.types.iter().all(is_harmless), Fault::Impure)?;
        // And code may test them for identity, which tells equivalent functions apart.
        if instance.types.iter().any(|(_, ty)| terms.features(*ty).holds_code()) {
            self.identify(book, instance)?;
        }

        let claim: Claim = instance.of(terms, general);
        require(!claim.left.is_ill() && !claim.right.is_ill(), Fault::IllTyped)?;
        require(claim.premises.iter().all(|premise| self.holds(book, *premise)), Fault::Unproved)?;
        if let (true, Induction::WellFounded(measure)) =
            (self.group.contains(&instance.claim), &self.induction)
        {
            let smaller: bool = claim.measure.len() == measure.len()
                && self.holds(book, decreases(terms, &claim.measure, measure));
            require(smaller, Fault::NoProgress)?;
        }
        book.exposed.set(book.exposed.get() || book.extensional[instance.claim]);
        Ok(claim)
    }

    /// Requires that the claim's proof does not take equivalent functions for one another, unless
    /// they are related by `===` and this proof does so too.
    fn identify(&self, book: &Book<'a>, instance: &Instance<Term<'a>>) -> Checked {
        if book.terms.is_extensional() && book.claims[instance.claim].judgement <= Judgement::Equal
        {
            return Ok(());
        }
        book.identified.set(book.identified.get() || self.group.contains(&instance.claim));
        require(!book.extensional[instance.claim], Fault::HigherOrder)
    }

    fn is_lockstep_hypothesis(&self, instance: &Instance<Term<'a>>) -> bool {
        self.group.contains(&instance.claim) && matches!(self.induction, Induction::Lockstep)
    }

    /// The two sides of a claim that may be run against each other here.
    pub(super) fn in_lockstep(
        &self,
        book: &Book<'a>,
        instance: &Instance<Term<'a>>,
    ) -> Checked<(Term<'a>, Term<'a>)> {
        let claim: Claim = self.instantiate(book, instance)?;
        require(claim.judgement <= self.judgement, Fault::Relation)?;
        require(claim.lesser.is_none() || claim.lesser == self.lesser, Fault::Relation)?;
        let progressed: bool = self.sides.iter().all(|side| side.progress == Progress::Made);
        require(progressed || !self.is_lockstep_hypothesis(instance), Fault::NoProgress)?;
        Ok((claim.left, claim.right))
    }

    pub(super) fn use_claim(
        &mut self,
        book: &Book<'a>,
        instance: &Instance<Term<'a>>,
        purpose: Purpose,
    ) -> Checked {
        require(!self.is_lockstep_hypothesis(instance), Fault::NoProgress)?;
        let claim: Claim = self.instantiate(book, instance)?;
        let oriented = |claim: &Claim<'a>| match purpose {
            Purpose::Focus { reversed: true, .. } | Purpose::Rewrite { reversed: true } => {
                (claim.right, claim.left)
            }
            _ => (claim.left, claim.right),
        };
        let (from, to) = oriented(&claim);
        let general: &Claim = &book.claims[instance.claim];
        let extensional: bool = book.extensional[instance.claim];
        if let Purpose::Focus { hand, reversed } = purpose {
            if let Some(lesser) = claim.lesser {
                // The lesser side may grow, and the greater may shrink.
                let grows: bool = (lesser == Hand::Left) != reversed;
                let fits: bool = self.lesser == Some(if grows { hand } else { hand.other() });
                require(fits && self.judgement != Judgement::Pure, Fault::Relation)?;
                book.cite(Law::altA);
            }
            require(claim.judgement <= self.judgement.max(Judgement::Equal), Fault::Relation)?;
            return self.replace_focus(
                hand,
                from,
                to,
                !extensional && makes_no_call(oriented(general).1),
            );
        }

        let ((Head::Return, &[from]), (Head::Return, &[to])) = (from.view(), to.view()) else {
            return Err(Fault::Mismatch);
        };
        if general.left.result_type().is_none_or(|ty| book.terms.features(ty).holds_code()) {
            self.identify(book, instance)?;
        }
        if purpose == Purpose::Fact {
            let equality: Term = book.terms.equal(from, to);
            self.shared_value(equality)?;
            self.facts.assume(equality, true);
        } else {
            self.replaceable(from, to)?;
            self.replace(book.terms, from, to);
        }
        Ok(())
    }

    fn replace_focus(
        &mut self,
        hand: Hand,
        from: Term<'a>,
        to: Term<'a>,
        adds_no_call: bool,
    ) -> Checked {
        require(self[hand].focus == from, Fault::Mismatch)?;
        require(self.in_scope(to, hand, usize::MAX), Fault::OutOfScope)?;
        self[hand].focus = to;
        if !adds_no_call {
            self[hand].progress = Progress::Lost;
        }
        Ok(())
    }
}

/// Whether a computation runs straight through. Values cost nothing, even as results of calls.
fn makes_no_call(computation: Term) -> bool {
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut pending: Vec<Term> = vec![computation];
    while let Some(part) = pending.pop() {
        match part.view() {
            (Head::Return | Head::Raise | Head::Op(_), _) => {}
            (Head::Bind | Head::Lambda, parts) | (Head::If, [_, parts @ ..]) => {
                pending.extend(parts.iter().filter(|it| seen.insert(**it)));
            }
            _ => return false,
        }
    }
    true
}
