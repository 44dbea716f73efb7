//! Nondeterminism. An equality is two inclusions; the lesser side must be followed through all
//! its choices, and the greater side may be steered.

use camlaw_ir::{Effect, VarId};
use camlaw_typedstore::laws::{Law, Op};

use crate::claim::{Book, Claim, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent};
use crate::side::{Frame, Hand, Progress, Side};
use crate::step::Instance;
use crate::term::{Head, Sort, Term, Terms};

impl<'a> Terms<'a> {
    /// `Nondet.choose ()`.
    pub fn choose(&self) -> Term<'a> {
        self.effect(Effect::Choose, self.base(Sort::BOOL), &[self.unit()])
    }

    /// `Nondet.fail ()`, at a result type.
    pub fn fail(&self, result: Term<'a>) -> Term<'a> {
        self.effect(Effect::Fail, result, &[self.unit()])
    }
}

impl Term<'_> {
    pub fn is_choose(self) -> bool {
        self.head() == Head::Effect(Effect::Choose)
            && self.result_type().is_some_and(|ty| ty.is(Sort::BOOL))
    }

    pub fn is_fail(self) -> bool {
        self.head() == Head::Effect(Effect::Fail)
    }
}

impl<'a> Sequent<'a> {
    pub(super) fn lesser_hand(&self) -> Checked<Hand> {
        self.lesser.ok_or(Fault::Relation)
    }

    pub(super) fn include(&mut self, book: &Book<'a>) -> Checked<Vec<Sequent<'a>>> {
        require(self.lesser.is_none() && self.judgement != Judgement::Pure, Fault::Relation)?;
        book.cite(Law::altC);
        let converse: Sequent = Sequent { lesser: Some(Hand::Right), ..self.clone() };
        self.lesser = Some(Hand::Left);
        Ok(vec![converse])
    }

    /// Both premises keep the relation, which is transitive.
    pub(super) fn through(
        &mut self,
        book: &Book<'a>,
        middle: Term<'a>,
    ) -> Checked<Vec<Sequent<'a>>> {
        require(self.judgement != Judgement::Pure && self.islands.is_empty(), Fault::Relation)?;
        require(middle.ty() == self[Hand::Left].whole_type(book.terms), Fault::IllTyped)?;
        require(self.is_shared(middle), Fault::OutOfScope)?;
        let side: Side = Side { progress: Progress::Lost, ..Side::new(middle) };
        let mut second: Sequent = self.clone();
        second[Hand::Left] = side.clone();
        self[Hand::Right] = side;
        Ok(vec![second])
    }

    /// Requires that nothing is lost if a branch of this side has no outcome.
    fn may_fail(&self, hand: Hand) -> Checked {
        let is_allowed: bool =
            self.judgement != Judgement::Pure || self[Hand::Right].focus.is_fail();
        require(self.lesser == Some(hand) && is_allowed, Fault::Relation)
    }

    /// Statements neither raise nor loop, so a failure undoes them.
    pub(super) fn vacuous(&self, book: &Book<'a>) -> Checked {
        let side: &Side = &self[self.lesser_hand()?];
        require(side.focus.is_fail(), Fault::Mismatch)?;
        self.may_fail(self.lesser_hand()?)?;
        book.cite(Law::altfailm);
        side.frames.first().inspect(|_| book.cite(Law::bindfailf));
        cite_for_statements(
            book,
            side,
            [Law::cnewfail, Law::cgetfail, Law::cputfail, Law::bindmfail],
        );
        Ok(())
    }

    /// Requires a primitive choice that has some result, and gives the type of that.
    pub(super) fn result_of_choice(&self, book: &Book<'a>, choice: Term<'a>) -> Checked<Term<'a>> {
        let (terms, ty) = (book.terms, choice.result_type().ok_or(Fault::IllTyped)?);
        match choice.view() {
            (Head::Effect(Effect::Choose | Effect::RandomBool), _) if ty.is(Sort::BOOL) => {}
            (Head::Effect(Effect::RandomInt), &[bound]) if ty.is(Sort::Int) => {
                self.shared_value(bound)?;
                require(self.holds(book, terms.below(terms.int(0), bound)), Fault::Unproved)?;
            }
            _ => return Err(Fault::Mismatch),
        }
        Ok(ty)
    }

    /// With no hand, both sides make the same choice and get the same result.
    pub(super) fn draw(&mut self, book: &Book<'a>, only: Option<Hand>) -> Checked {
        let terms: &Terms = book.terms;
        let hand: Hand = only.unwrap_or(Hand::Left);
        let choice: Term = self[hand].focus;
        let only_chooses: bool = self.lesser.is_some() && only == self.lesser && choice.is_choose();
        require(self.judgement != Judgement::Pure || only_chooses, Fault::Relation)?;
        if only.is_none() {
            self.agree(book, choice, self[Hand::Right].focus)?;
        }
        let ty: Term = self.result_of_choice(book, choice)?;
        let result: Term = self.mint(terms, ty, Role::Plain, self.name_of_result(hand));
        if let (Head::Effect(Effect::RandomInt), &[bound]) = choice.view() {
            self.facts.assume(terms.at_most(terms.int(0), result), true);
            self.facts.assume(terms.below(result, bound), true);
        }
        if only.is_some() {
            book.cite(if choice.is_choose() { Law::altmm } else { Law::choicemm });
        }
        for hand in Hand::BOTH.into_iter().filter(|hand| only.is_none_or(|it| it == *hand)) {
            self.distribute(book, hand);
            self[hand].focus = terms.ret(result);
        }
        Ok(())
    }

    /// A claim shows that the focus only chooses, so what holds of each of its results holds of it.
    pub(super) fn sample(
        &mut self,
        book: &Book<'a>,
        hand: Hand,
        instance: &Instance<Term<'a>>,
    ) -> Checked {
        let terms: &Terms = book.terms;
        require(self.judgement != Judgement::Pure || self.lesser == Some(hand), Fault::Relation)?;
        let claim: Claim = self.instantiate_any(book, instance)?;
        require(claim.judgement == Judgement::Pure, Fault::Relation)?;
        if claim.right.is_fail() {
            self.may_fail(hand)?;
        }
        require(self[hand].focus == claim.left, Fault::Mismatch)?;
        require(self.is_shared(claim.left), Fault::Escape)?;
        let ty: Term = claim.left.result_type().ok_or(Fault::IllTyped)?;
        let result: Term = self.mint(terms, ty, Role::Plain, self.name_of_result(hand));
        self.facts.assume(terms.make(Head::Outcome, &[claim.left, result]), true);
        self.distribute(book, hand);
        book.cite(Law::altmm);
        self[hand].focus = terms.ret(result);
        Ok(())
    }

    pub(super) fn pick(&mut self, book: &Book<'a>, result: Term<'a>) -> Checked {
        let (terms, hand): (&Terms, Hand) = (book.terms, self.lesser_hand()?.other());
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        self.shared_value(result)?;
        let focus: Term = self[hand].focus;
        require(focus.result_type() == Some(result.ty()), Fault::IllTyped)?;
        let is_outcome = || self.holds(book, terms.make(Head::Outcome, &[focus, result]));
        require(focus.is_choose() || is_outcome(), Fault::Unproved)?;
        self.distribute(book, hand);
        [Law::altA, Law::altmm].into_iter().for_each(|law| book.cite(law));
        self[hand].focus = terms.ret(result);
        Ok(())
    }

    /// Given that `m` only chooses and can return `v`, `x <- m; guard (x = v)` does nothing.
    pub(super) fn retrace(&mut self, book: &Book<'a>, outcome: Term<'a>) -> Checked {
        let (terms, hand): (&Terms, Hand) = (book.terms, self.lesser_hand()?);
        let (Head::Outcome, &[source, result]) = outcome.view() else {
            return Err(Fault::Mismatch);
        };
        self.shared_value(outcome)?;
        require(self.holds(book, outcome), Fault::Unproved)?;
        let focus: Term = self[hand].focus;
        let failure: Term = terms.fail(focus.result_type().ok_or(Fault::IllTyped)?);
        let is_it: Term = terms.equal(terms.bound(0, result.ty()), result);
        if is_it.is_ill() {
            // Code may not make this test. A frame may, as long as no step changes a value's class.
            require(
                terms.is_extensional() && self.judgement == Judgement::Equal,
                Fault::HigherOrder,
            )?;
            let next: Term = terms.make(Head::Await, &[result, focus]);
            require(!next.is_ill(), Fault::IllTyped)?;
            self[hand].frames.push(Frame { next, handler: None });
            self[hand].focus = source;
        } else {
            self[hand].focus = terms.bind(source, None, terms.ite(is_it, focus, failure));
        }
        self[hand].progress = Progress::Lost;
        require(!self[hand].focus.is_ill(), Fault::IllTyped)
    }

    /// Cites the laws that bring the choice in focus out of its frames and before its statements.
    pub(super) fn distribute(&self, book: &Book<'a>, hand: Hand) {
        let side: &Side = &self[hand];
        let is_random: bool = matches!(
            side.focus.head(),
            Head::Mix | Head::Effect(Effect::RandomBool | Effect::RandomInt)
        );
        let (later, earlier): (Law, [Law; 4]) = if is_random {
            (
                Law::choice_bindDl,
                [Law::cnewchoiceD, Law::cgetchoiceD, Law::cputchoiceD, Law::printchoiceD],
            )
        } else {
            (Law::alt_bindDl, [Law::cnewaltD, Law::cgetaltD, Law::cputaltD, Law::alt_bindDr])
        };
        for frame in &side.frames {
            book.cite(if is_random && frame.handler.is_some() { Law::catchDl } else { later });
        }
        cite_for_statements(book, side, earlier);
    }

    fn name_of_result(&self, hand: Hand) -> Option<VarId> {
        self[hand].frames.last()?.next.name()
    }
}

/// Cites, for each statement, the law for an allocation, a read, a write or a print.
fn cite_for_statements(book: &Book, side: &Side, [new, get, put, print]: [Law; 4]) {
    for statement in &side.done {
        book.cite(match statement.action.head() {
            Head::Op(Op::New) => new,
            Head::Op(Op::Put | Op::ArrayPut) => put,
            Head::Op(Op::Print) => print,
            _ => get,
        });
    }
}
