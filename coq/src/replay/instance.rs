//! Instances of lemmas, of the induction hypothesis, and of the purity of parameters.

use camlaw_kernel::{
    Claim, Head, Instance, Judgement, Purpose, Sequent, Side, Sort, Term, Terms, decreases,
};

use super::facts::Position;
use super::lemma::{Form, Lemma};
use super::script::{Branch, Script};
use crate::refusal::{Exported, Refusal, require};
use crate::text::apply;

impl<'a> Script<'_, 'a> {
    /// A proof that a function is pure.
    fn purity(&mut self, function: Term<'a>) -> Exported {
        match function.view() {
            (Head::Var(number), _) if self.pure.contains_key(&number) => {
                Ok(self.pure[&number].clone())
            }
            (Head::Result, &[call]) => Ok(apply("proj2", [self.pure_result(call)?])),
            _ => Err(Refusal::Replay("a pure function inside data")),
        }
    }

    /// A proof that a call returns, and that what it returns is pure.
    pub fn pure_result(&mut self, call: Term<'a>) -> Exported {
        let (&[function, argument], Some(result)) = (call.args(), call.result_type()) else {
            return Err(Refusal::NotProved);
        };
        Ok(apply(
            "Replay.pure_call",
            [self.printer.blank(result)?, self.printer.term(argument)?, self.purity(function)?],
        ))
    }

    fn lemma(&self, number: usize) -> Exported<Lemma> {
        match &self.own {
            Some((own, hypothesis)) if *own == number => Ok(hypothesis.clone()),
            _ => self.lemmas.get(number).cloned().ok_or(Refusal::Replay("mutual induction")),
        }
    }

    /// A tactic that applies `rule` to the lemma at this instance. `rest` proves the rule's other premises.
    pub fn instance(
        &mut self,
        branch: &Branch<'a>,
        instance: &Instance<Term<'a>>,
        at: Position,
        (rule, rest): (&str, &[&str]),
        needs_world: bool,
    ) -> Exported {
        let terms: &Terms = self.printer.terms;
        let (lemma, general): (Lemma, &Claim) =
            (self.lemma(instance.claim)?, &self.book.claims[instance.claim]);
        let claim: Claim = instance.of(terms, general);
        require(
            lemma.form != Form::Equivalent || !needs_world,
            Refusal::Replay("a lemma that holds only up to `=~=`"),
        )?;
        require(
            self.printer.setting.context.includes(&lemma.context),
            Refusal::Replay("a lemma about other top-level state"),
        )?;
        let is_hypothesis: bool = self.own.as_ref().is_some_and(|it| it.0 == instance.claim);
        let (mut args, mut proofs): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
        if let Some((measure, own)) = branch.measure.as_ref().filter(|_| is_hypothesis) {
            let (smaller, name): (Term, String) =
                (decreases(terms, &claim.measure, measure), self.hypothesis("F"));
            let (statement, proof): (String, String) =
                (self.proposition(smaller, true)?, self.known(branch, smaller, true, at)?);
            let list: String = self.printer.all(&claim.measure)?.join("; ");
            args.extend(["_".to_owned(), "_".to_owned()]);
            proofs.push(format!(
                "fact {name} ({statement}) by ({proof}); decreasing {own} ([{list}]) {name}"
            ));
        } else {
            args.extend(self.printer.setting.definitions.arguments(&lemma.context));
        }
        for var in &lemma.types {
            args.push(
                self.printer
                    .code(terms.substitute(terms.base(Sort::Var(*var)), &instance.types))?,
            );
        }
        args.extend(self.printer.all(&instance.args)?);
        args.extend(is_hypothesis.then(|| "eq_refl".to_owned()));
        for (_, arg) in general
            .params
            .iter()
            .zip(&instance.args)
            .filter(|it| it.0.pure && it.0.var.ty().arrow().is_some())
        {
            args.push(self.purity(*arg)?);
        }
        for premise in &claim.premises {
            args.push("_".to_owned());
            proofs.push(self.known_in_another_form(branch, *premise, at)?);
        }
        if matches!(lemma.form, Form::Equal | Form::Equivalent) {
            args.push(if needs_world { "_" } else { "empty_world" }.to_owned());
        }
        for path in &lemma.live {
            require(needs_world, Refusal::Replay("a lemma about values that needs a store"))?;
            self.require_live(&branch.live_at(at), path.cell(terms, &instance.args))?;
            args.push("_".to_owned());
            proofs.push("alive".to_owned());
        }
        let mut proof: String = apply(&lemma.name, args);
        match (lemma.form, claim.left.result_type()) {
            (Form::Total, Some(result)) => {
                proof =
                    apply("Replay.total_result", [&self.printer.blank(result)?, "_", "_", &proof])
            }
            (Form::Condition, _) => {
                require(!needs_world, Refusal::Replay("a condition as a computation"))?
            }
            _ if !needs_world => proof = apply("Replay.same_values", ["_", "_", "_", "_", &proof]),
            _ => {}
        }
        proofs.extend(rest.iter().map(|it| (*it).to_owned()));
        let term: String =
            apply(rule, [proof.as_str()].into_iter().chain(rest.iter().map(|_| "_")));
        Ok(format!("refine ({term}); [ {} ]", proofs.join(" | ")))
    }

    pub fn use_claim(
        &mut self,
        branch: &mut Branch<'a>,
        instance: &Instance<Term<'a>>,
        purpose: Purpose,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let terms: &Terms = self.printer.terms;
        let general: &Claim = &self.book.claims[instance.claim];
        if let Purpose::Focus { hand, reversed } = purpose {
            self.show(branch, hand)?;
            let side: Side = branch.sequent[hand].clone();
            let (rule, at): (&str, Position) = (
                if reversed { "Replay.backward" } else { "Replay.forward" },
                Some((hand, side.done.len())),
            );
            let tactic: String = self.within(&side, |this| {
                this.instance(branch, instance, at, (rule, &["same"]), true)
            })?;
            return self.on_focus(branch, hand, &tactic, next);
        }
        require(
            general.judgement != Judgement::Pure,
            Refusal::Replay("a value that is its own result"),
        )?;
        require(
            instance.args.iter().all(|arg| branch.sequent.is_shared(*arg)),
            Refusal::Replay("a lemma about values that hold private cells"),
        )?;
        let claim: Claim = instance.of(terms, general);
        let (left, right): (Term, Term) = (claim.left.args()[0], claim.right.args()[0]);
        if purpose == Purpose::Fact || self.lemma(instance.claim)?.form == Form::Condition {
            let proof: String =
                self.instance(branch, instance, None, ("Replay.given", &["restated"]), false)?;
            self.assume(branch, terms.equal(left, right), true, &proof)?;
            if purpose == Purpose::Fact {
                branch.sequent = next;
                return Ok(());
            }
            return self.rewrite_proposition(branch, (left, right), next);
        }
        let reversed: bool = purpose == Purpose::Rewrite { reversed: true };
        let (from, to): (Term, Term) = if reversed { (right, left) } else { (left, right) };
        require(
            !matches!(from.head(), Head::Var(_)) || !to.mentions(from),
            Refusal::Replay("an equation whose sides overlap"),
        )?;
        self.expose(branch, from)?;
        let proof: String =
            self.instance(branch, instance, None, ("Replay.moved", &["same", "same"]), false)?;
        let (name, statement): (String, String) = (self.hypothesis("E"), self.equation(from, to)?);
        self.line(&format!(
            "fact {name} ({statement}) by ({}{proof})",
            if reversed { "symmetry; " } else { "" }
        ));
        self.replace(branch, from, &name);
        self.follow(branch, &[(from, to)], next)
    }
}
