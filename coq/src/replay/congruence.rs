//! The rules that drop what both sides have in common.

use camlaw_kernel::{
    Claim, Frame, Hand, Head, Instance, Judgement, Sequent, Side, Sort, Term, Terms,
};
use camlaw_typedstore::laws::Op;

use super::script::{Branch, Goal, Live, Script};
use super::sides::word;
use crate::refusal::{Exported, Refusal, require};
use crate::text::atom;

impl<'a> Script<'_, 'a> {
    /// Makes a side into `side`, which differs from it only in values that are known to be equal.
    fn meet(&mut self, branch: &mut Branch<'a>, hand: Hand, side: Side<'a>) -> Exported<()> {
        self.show(branch, hand)?;
        let parts = |it: &Side<'a>| {
            it.done.iter().map(|it| it.action).chain(it.rest()).collect::<Vec<Term>>()
        };
        let mut pending: Vec<(Term, Term)> =
            parts(&branch.sequent[hand]).into_iter().zip(parts(&side)).collect();
        let mut equations: Vec<(Term, Term)> = Vec::new();
        while let Some((a, b)) = pending.pop() {
            if a == b || equations.contains(&(a, b)) {
                continue;
            }
            if a.is_value()
                && a.is_closed()
                && b.is_closed()
                && branch.sequent.holds(self.book, self.printer.terms.equal(a, b))
            {
                equations.push((a, b));
            } else {
                require(
                    !matches!(a.head(), Head::Fix(_)),
                    Refusal::Replay("an equality inside a recursion"),
                )?;
                pending.extend(a.args().iter().copied().zip(b.args().iter().copied()));
            }
        }
        for &(a, b) in &equations {
            let (name, statement, proof): (String, String, String) =
                (self.hypothesis("E"), self.equation(a, b)?, self.known_equal(branch, a, b, None)?);
            self.line(&format!("fact {name} ({statement}) by ({proof})"));
        }
        let parts: Vec<String> = self.printer.side(&side)?;
        if !equations.is_empty() {
            self.line(&format!("{}_meets ({})", word(hand), parts.concat()));
        }
        if let Some(shown) = branch.shown(hand) {
            *shown = parts;
        }
        branch.sequent[hand] = side;
        Ok(())
    }

    pub fn share(&mut self, branch: &mut Branch<'a>, next: Sequent<'a>) -> Exported<()> {
        let action: Term = branch.sequent[Hand::Left].done[0].action;
        Hand::BOTH.into_iter().try_for_each(|hand| self.show_start(branch, hand, 1))?;
        if branch.sequent[Hand::Right].done[0].action != action {
            let mut right: Side = branch.sequent[Hand::Right].clone();
            right.done[0].action = action;
            self.meet(branch, Hand::Right, right)?;
        }
        let idle: Option<&(Term, Term, String)> =
            branch.stores.iter().find(|it| action.args() == [it.0, it.1]);
        if let Some(tactic) = idle.map(|it| format!("exact (Replay.idle_put _ {})", it.2)) {
            Hand::BOTH.into_iter().try_for_each(|hand| self.on_side(branch, hand, 0, &tactic))?;
            branch.sequent = next;
            return Ok(());
        }
        let live: Live = branch.live_at(None);
        let [world, keeps, stored]: [String; 3] =
            ["w", "K", "Hs"].map(|stem| self.hypothesis(stem));
        let cell: String = self.introduce(&branch.sequent, &next).concat();
        self.line(&match action.head() {
            Head::Op(Op::New) => format!("share_new {cell} {world} {keeps} {stored}"),
            Head::Op(Op::Put) => format!("share_put {world} {keeps} {stored}"),
            _ => format!("share_print {world} {keeps}"),
        });
        let old: Vec<(Term, Term, String)> = std::mem::take(&mut branch.stores);
        (branch.live, branch.world) = (live.clone(), world);
        for &(cell, contents) in &next.store {
            let name: String = match old.iter().find(|it| it.0 == cell && it.1 == contents) {
                Some((_, _, name)) if action.head() == Head::Op(Op::Put) => {
                    let apart: String = self.known(
                        branch,
                        self.printer.terms.equal(cell, action.args()[0]),
                        false,
                        None,
                    )?;
                    self.store_fact(
                        branch,
                        cell,
                        contents,
                        &format!("apply ({keeps} _ _ _ {name}); either_way ({apart})"),
                    )?
                }
                Some((_, _, name)) => self.store_fact(
                    branch,
                    cell,
                    contents,
                    &format!("exact ({keeps} _ _ _ {name})"),
                )?,
                None => stored.clone(),
            };
            branch.stores.push((cell, contents, name));
        }
        if let Some(made) = next.variables[branch.sequent.variables.len()..].first() {
            branch.older.push((made.term, live));
        }
        // What follows reads as before, unless a variable was put for a binder.
        let mut shown: [Vec<String>; 2] = Default::default();
        for hand in Hand::BOTH.into_iter().filter(|_| action.head() != Head::Op(Op::New)) {
            let (before, after): (&Side, &Side) = (&branch.sequent[hand], &next[hand]);
            let parts: Vec<String> = self.printer.side(before)?;
            let is_same: bool = before.done[1..] == after.done && before.rest().eq(after.rest());
            if is_same && branch.shown(hand).is_some_and(|it| *it == parts) {
                shown[hand as usize] = self.printer.side(after)?;
            }
        }
        (branch.goal, branch.sequent) = (Goal::Sides(shown), next);
        Ok(())
    }

    pub fn call(
        &mut self,
        mut branch: Branch<'a>,
        by: Option<&Instance<Term<'a>>>,
        mut premises: Vec<Sequent<'a>>,
    ) -> Exported<Branch<'a>> {
        let terms: &Terms = self.printer.terms;
        require(
            branch.sequent.sides.iter().all(|side| side.done.is_empty()),
            Refusal::Replay("that unknown code cannot reach a private cell"),
        )?;
        let claim: Option<Claim> =
            by.map(|instance| instance.of(terms, &self.book.claims[instance.claim]));
        let stated: [Term; 2] =
            claim.map_or([branch.sequent[Hand::Left].focus; 2], |it| [it.left, it.right]);
        let catches: bool = premises.len() == 2;
        let (result, exception): (Term, Term) =
            (stated[0].result_type().ok_or(Refusal::NotProved)?, terms.base(Sort::Exn));
        for (hand, focus) in Hand::BOTH.into_iter().zip(stated) {
            if branch.sequent[hand].focus != focus {
                let side: Side = Side { focus, ..branch.sequent[hand].clone() };
                self.meet(&mut branch, hand, side)?;
            }
            // One frame for all that follows the call.
            let frames: &[Frame] = &branch.sequent[hand].frames;
            let then = |ty: Term<'a>, inner: Term<'a>| {
                terms.lambda(
                    ty,
                    None,
                    frames.iter().rfold(inner, |inner, frame| frame.around(terms, inner)),
                )
            };
            let frame: Frame = Frame {
                next: then(result, terms.ret(terms.bound(0, result))),
                handler: catches
                    .then(|| then(exception, terms.raise(terms.bound(0, exception), result))),
            };
            if frames.len() != 1 || frames[0].handler.is_some() != catches {
                branch.sequent[hand].frames = vec![frame];
            }
            self.show(&mut branch, hand)?;
        }
        let first: String = match by {
            Some(instance) => {
                self.instance(&branch, instance, None, ("Replay.restate", &["same", "same"]), true)?
            }
            None => "exact eq_refl".to_owned(),
        };
        self.line(&format!("{}; [ {first} | .. ]", if catches { "call_handled" } else { "call" }));
        (branch.goal, branch.is_exact) = (Goal::Sides(Default::default()), true);
        (branch.stores, branch.live) = Default::default();
        let enter = |this: &mut Self, sequent: Sequent<'a>| {
            let (value, world): (Option<String>, String) =
                (this.introduce(&branch.sequent, &sequent).pop(), this.hypothesis("w"));
            this.line(&format!("intros {} {world}; types", value.as_deref().unwrap_or("[]")));
            Branch { sequent, world, ..branch.clone() }
        };
        let last: Sequent = premises.pop().ok_or(Refusal::NotProved)?;
        if let Some(returned) = premises.pop() {
            self.subgoal(|this| {
                let case: Branch = enter(this, returned);
                this.prove(case)
            })?;
        }
        Ok(enter(self, last))
    }

    pub fn finish(&mut self, branch: &mut Branch<'a>) -> Exported<()> {
        if let Goal::Condition(condition) = branch.goal {
            let proof: String = self.known(branch, condition, true, None)?;
            self.line(&proof);
            return Ok(());
        }
        self.show(branch, Hand::Left)?;
        if branch.sequent.judgement == Judgement::Pure {
            self.line("apply Replay.total_ret");
            return Ok(());
        }
        let left: Side = branch.sequent[Hand::Left].clone();
        self.meet(
            branch,
            Hand::Right,
            Side { done: branch.sequent[Hand::Right].done.clone(), ..left.clone() },
        )?;
        if branch.sequent.sides.iter().all(|side| side.done.is_empty()) {
            self.line("finish");
            return Ok(());
        }
        let has_ended: bool =
            left.frames.is_empty() && matches!(left.focus.head(), Head::Return | Head::Raise);
        require(
            !branch.is_exact && has_ended,
            Refusal::Replay("that unknown code or the caller cannot reach a private cell"),
        )?;
        let last: String = atom(&self.printer.term(left.focus)?);
        self.line(&format!("drop_cells {last}"));
        Ok(())
    }
}
