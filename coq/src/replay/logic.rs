//! Conditions that are proved aside, and the use of equalities.

use camlaw_kernel::{Hand, Head, Sequent, Side, Sort, Term, Terms};

use super::facts::{Fact, Position};
use super::script::{Branch, Goal, Script};
use super::term::COMPARISON;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom};

/// A term, and what is put for it.
type Replacement<'a> = (Term<'a>, Term<'a>);

fn mentions<'a>(side: &Side<'a>, term: Term<'a>) -> bool {
    side.done.iter().map(|it| it.action).chain(side.rest()).any(|part| part.mentions(term))
}

impl<'a> Script<'_, 'a> {
    /// Makes Coq's sides show `term` wherever the kernel's do.
    pub fn expose(&mut self, branch: &mut Branch<'a>, term: Term<'a>) -> Exported<()> {
        for hand in Hand::BOTH {
            if mentions(&branch.sequent[hand], term) {
                self.show(branch, hand)?;
            }
        }
        Ok(())
    }

    /// Replaces `from` by the equation `name`, in the goal and in each hypothesis.
    pub fn replace(&mut self, branch: &Branch<'a>, from: Term<'a>, name: &str) {
        if matches!(from.head(), Head::Var(_)) || from.ty().contents().is_some() {
            return self.line(&format!("try rewrite {name} in *"));
        }
        let facts = branch.facts.iter().filter(|it| it.condition.mentions(from)).map(|it| &it.name);
        let stores = branch
            .stores
            .iter()
            .filter(|it| it.0.mentions(from) || it.1.mentions(from))
            .map(|it| &it.2);
        let measure = branch
            .measure
            .iter()
            .filter(|it| it.0.iter().any(|part| part.mentions(from)))
            .map(|it| &it.1);
        let others: String = facts
            .chain(stores)
            .chain(measure)
            .map(|it| format!("; equate_in {name} {it}"))
            .collect();
        self.line(&format!("equate {name}{others}"));
    }

    /// Coq has put the second of each pair for the first. This brings what it has to canonical form.
    pub fn follow(
        &mut self,
        branch: &mut Branch<'a>,
        pairs: &[(Term<'a>, Term<'a>)],
        next: Sequent<'a>,
    ) -> Exported<()> {
        let terms: &Terms = self.printer.terms;
        let changed = |term: Term<'a>| terms.substitute(term, pairs);
        for fact in std::mem::take(&mut branch.facts) {
            if changed(fact.condition) == fact.condition {
                branch.facts.push(fact);
            } else {
                self.assume(
                    branch,
                    changed(fact.condition),
                    fact.truth,
                    &format!("follows {}", fact.name),
                )?;
            }
        }
        for (cell, contents, mut name) in std::mem::take(&mut branch.stores) {
            if (changed(cell), changed(contents)) != (cell, contents) {
                name = self.store_fact(
                    branch,
                    changed(cell),
                    changed(contents),
                    &format!("refine (Replay.stores_moved {name} _ _); same"),
                )?;
            }
            match branch.stores.iter().find(|it| it.0 == changed(cell)).cloned() {
                Some((_, other, first)) => {
                    let proof: String = format!("follows (Replay.stores_once {name} {first})");
                    self.assume(branch, terms.equal(changed(contents), other), true, &proof)?;
                }
                None => branch.stores.push((changed(cell), changed(contents), name)),
            }
        }
        let older = branch.older.iter_mut().flat_map(|it| &mut it.1);
        branch.live.iter_mut().chain(older).for_each(|it| it.0 = changed(it.0));
        branch.older.iter_mut().for_each(|it| it.0 = changed(it.0));
        if let Some((measure, name)) =
            branch.measure.clone().filter(|it| it.0.iter().any(|part| changed(*part) != *part))
        {
            let (measure, new): (Vec<Term>, String) =
                (measure.into_iter().map(changed).collect(), self.hypothesis("Hm"));
            let list: String = self.printer.all(&measure)?.join("; ");
            self.line(&format!("measure_is {name} {new} ([{list}])"));
            branch.measure = Some((measure, new));
        }
        match &mut branch.goal {
            Goal::Sides(shown) => {
                for hand in Hand::BOTH {
                    let (before, after): (&Side, &Side) = (&branch.sequent[hand], &next[hand]);
                    let kept: usize =
                        before.done.iter().zip(&after.done).take_while(|(a, b)| a == b).count();
                    let is_stale: bool = self.printer.side(before)? != shown[hand as usize];
                    if is_stale || kept < before.done.len() || !before.rest().eq(after.rest()) {
                        shown[hand as usize].truncate(if is_stale { 0 } else { kept });
                    }
                }
            }
            Goal::Condition(condition) if changed(*condition) != *condition => {
                let is_replaced: bool = pairs.iter().any(|it| it.0 == *condition);
                *condition = changed(*condition);
                if !(is_replaced && condition.truth().is_some()) {
                    let statement: String = self.proposition(*condition, true)?;
                    self.line(&format!("suffices ({statement})"));
                }
            }
            Goal::Condition(_) => {}
        }
        branch.sequent = next;
        Ok(())
    }

    pub fn store_fact(
        &mut self,
        branch: &Branch<'a>,
        cell: Term<'a>,
        contents: Term<'a>,
        proof: &str,
    ) -> Exported {
        let parts: [String; 4] = [
            self.printer.contents_code(cell.ty())?,
            self.printer.term(cell)?,
            self.printer.term(contents)?,
            branch.world.clone(),
        ];
        let name: String = self.hypothesis("Hs");
        self.line(&format!("fact {name} ({}) by ({proof})", apply("Replay.stores", parts)));
        Ok(name)
    }

    /// As [`follow`](Self::follow), and keeps the equation `name` where the kernel does.
    pub fn equated(
        &mut self,
        branch: &mut Branch<'a>,
        (from, to): Replacement<'a>,
        name: &str,
        next: Sequent<'a>,
    ) -> Exported<()> {
        self.follow(branch, &[(from, to)], next)?;
        match to.truth() {
            _ if matches!(from.head(), Head::Var(_)) => {}
            Some(truth) => {
                branch.facts.push(Fact { condition: from, truth, name: name.to_owned() })
            }
            None => self.assume(
                branch,
                self.printer.terms.equal(from, to),
                true,
                &format!("follows {name}"),
            )?,
        }
        Ok(())
    }

    pub fn have(
        &mut self,
        mut branch: Branch<'a>,
        condition: Term<'a>,
        premises: Vec<Sequent<'a>>,
    ) -> Exported<Branch<'a>> {
        let [sequent, rest]: [Sequent; 2] = premises.try_into().map_err(|_| Refusal::NotProved)?;
        let (name, statement): (String, String) =
            (self.hypothesis("F"), self.proposition(condition, true)?);
        self.line(&format!("to_show {name} ({statement})"));
        let aside: Branch = Branch {
            sequent,
            goal: Goal::Condition(condition),
            stores: Vec::new(),
            ..branch.clone()
        };
        self.subgoal(|this| this.prove(aside))?;
        branch.facts.push(Fact { condition, truth: true, name });
        branch.sequent = rest;
        Ok(branch)
    }

    pub fn rewrite(
        &mut self,
        branch: &mut Branch<'a>,
        (from, to): Replacement<'a>,
        next: Sequent<'a>,
    ) -> Exported<()> {
        if !branch.sequent.is_shared(from) {
            return self.rewrite_private(branch, (from, to), next);
        }
        if !self.printer.is_decidable(from) {
            return self.rewrite_proposition(branch, (from, to), next);
        }
        require(!to.mentions(from), Refusal::Replay("an equation whose sides overlap"))?;
        self.expose(branch, from)?;
        let proof: String = self.known_to_be(branch, from, to, None)?;
        let (name, statement): (String, String) = (self.hypothesis("E"), self.equation(from, to)?);
        self.line(&format!("fact {name} ({statement}) by ({proof})"));
        self.replace(branch, from, &name);
        self.equated(branch, (from, to), &name, next)
    }

    fn known_to_be(
        &mut self,
        branch: &Branch<'a>,
        from: Term<'a>,
        to: Term<'a>,
        at: Position,
    ) -> Exported {
        match to.truth() {
            Some(truth) => self.known(branch, from, truth, at),
            None => self.known_equal(branch, from, to, at),
        }
    }

    pub fn equation(&mut self, from: Term<'a>, to: Term<'a>) -> Exported {
        Ok(format!("{} = {}", atom(&self.printer.term(from)?), atom(&self.printer.term(to)?)))
    }

    /// Puts `true` for an equality that Coq cannot test, where it is a conjunct of the goal.
    pub fn rewrite_proposition(
        &mut self,
        branch: &mut Branch<'a>,
        (from, to): Replacement<'a>,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let (&Goal::Condition(old), Some(true)) = (&branch.goal, to.truth()) else {
            return Err(COMPARISON);
        };
        let (rest, name): (Term, String) =
            (self.printer.terms.substitute(old, &[(from, to)]), self.hypothesis("F"));
        let statement: String = self.proposition(rest, true)?;
        let mut with_rest: Branch = branch.clone();
        with_rest.facts.push(Fact { condition: rest, truth: true, name: name.clone() });
        let proof: String = self.known(&with_rest, old, true, None)?;
        self.line(&format!("enough ({name} : {statement}) by ({proof}); types"));
        (branch.goal, branch.sequent) = (Goal::Condition(rest), next);
        Ok(())
    }

    /// A value that mentions the binders of one side is replaced where they are in scope.
    fn rewrite_private(
        &mut self,
        branch: &mut Branch<'a>,
        (from, to): Replacement<'a>,
        next: Sequent<'a>,
    ) -> Exported<()> {
        for hand in Hand::BOTH {
            let side: Side = branch.sequent[hand].clone();
            if !mentions(&side, from) {
                continue;
            }
            let position: usize =
                side.done.iter().position(|it| it.action.mentions(from)).unwrap_or(side.done.len());
            self.show(branch, hand)?;
            let (name, at): (String, Position) = (self.hypothesis("E"), Some((hand, position)));
            let (statement, proof): (String, String) = self.within(&side, |this| {
                Ok((this.equation(from, to)?, this.known_to_be(branch, from, to, at)?))
            })?;
            self.on_side(
                branch,
                hand,
                position,
                &format!("fact {name} ({statement}) by ({proof}); by_rewriting {name}"),
            )?;
        }
        branch.sequent = next;
        Ok(())
    }

    pub fn unify(
        &mut self,
        branch: &mut Branch<'a>,
        a: Term<'a>,
        b: Term<'a>,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let terms: &Terms = self.printer.terms;
        let mut bindings: Vec<(Term, Term)> = Vec::new();
        terms.unify(a.ty(), b.ty(), &mut bindings);
        let (same, name): (Term, String) = (terms.equal(a, b), self.hypothesis("F"));
        let (statement, proof): (String, String) =
            (self.proposition(same, true)?, self.known(branch, same, true, None)?);
        self.line(&format!(
            "fact {name} ({statement}) by ({proof}); apply Model.same_type in {name}"
        ));
        for (var, ty) in &bindings {
            require(
                matches!(var.head(), Head::Sort(Sort::Var(var)) if self.printer.scope.has_code(var)),
                Refusal::Replay("a type that nothing constrains"),
            )?;
            let (var, ty): (String, String) = (self.printer.code(*var)?, self.printer.code(*ty)?);
            self.line(&format!("assert ({var} = {ty}) by congruence; subst {var}; types"));
        }
        self.follow(branch, &bindings, next)
    }
}
