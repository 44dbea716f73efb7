//! The rules on one side: its monad laws, the laws of the store, and unfolding.

use camlaw_kernel::{Hand, Judgement, Sequent, Side, Statement, Term};
use camlaw_typedstore::laws::{Condition, Equation, Law, Line, Meta, Op, Phrase, Theory};

use super::facts::Position;
use super::script::{Branch, Live, Script};
use crate::refusal::{Exported, Refusal, require};
use crate::text::apply;

/// What the letters of a law stand for.
type Letters<'a> = Vec<(Meta, Term<'a>)>;

pub fn word(hand: Hand) -> &'static str {
    if hand == Hand::Left { "left" } else { "right" }
}

/// What the continuation of a side of a law is given.
fn passed(lines: &[Line]) -> &[Meta] {
    match lines.last() {
        Some(Line { phrase: Phrase::Any(_, args), .. }) => args,
        _ => &[],
    }
}

fn operands(line: &Line) -> &[Meta] {
    if let Phrase::Op(_, args) = &line.phrase { args } else { &[] }
}

fn binds(lines: &[Line], letter: Meta) -> bool {
    lines.iter().any(|line| line.binder == Some(letter))
}

impl<'a> Script<'_, 'a> {
    pub fn within<R>(
        &mut self,
        side: &Side<'a>,
        print: impl FnOnce(&mut Self) -> Exported<R>,
    ) -> Exported<R> {
        self.printer.enter_side(side);
        let result: Exported<R> = print(self);
        self.printer.leave_side();
        result
    }

    /// Makes Coq's side read as the kernel's.
    pub fn show(&mut self, branch: &mut Branch<'a>, hand: Hand) -> Exported<()> {
        self.show_start(branch, hand, usize::MAX)
    }

    /// As [`show`](Self::show), unless the first `count` statements read so already.
    pub fn show_start(
        &mut self,
        branch: &mut Branch<'a>,
        hand: Hand,
        count: usize,
    ) -> Exported<()> {
        if branch.shown(hand).is_none()
            || branch.sequent.judgement == Judgement::Pure && hand == Hand::Right
        {
            return Ok(());
        }
        let parts: Vec<String> = self.printer.side(&branch.sequent[hand])?;
        if let Some(shown) =
            branch.shown(hand).filter(|it| !it.starts_with(&parts[..count.min(parts.len())]))
        {
            self.line(&format!("{}_is ({})", word(hand), parts.concat()));
            *shown = parts;
        }
        Ok(())
    }

    /// Changes a side by `tactic`, after its first `position` statements.
    pub fn on_side(
        &mut self,
        branch: &mut Branch<'a>,
        hand: Hand,
        position: usize,
        tactic: &str,
    ) -> Exported<()> {
        let side: &Side = &branch.sequent[hand];
        require(
            branch.sequent.judgement != Judgement::Pure || hand == Hand::Left,
            Refusal::Replay("a step on the value of a pure call"),
        )?;
        let past: String = self.within(side, |this| {
            let one = |it: &Statement<'a>| match it.binder {
                Some(binder) => Ok(format!("past {}; ", this.printer.term(binder)?)),
                None => Ok("past; ".to_owned()),
            };
            side.done[..position].iter().map(one).collect()
        })?;
        self.line(&format!("on_{} ({past}{tactic})", word(hand)));
        branch.shown(hand).into_iter().for_each(|shown| shown.truncate(position));
        Ok(())
    }

    /// Changes the focus of a side by `tactic`.
    pub fn on_focus(
        &mut self,
        branch: &mut Branch<'a>,
        hand: Hand,
        tactic: &str,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let (position, frames): (usize, usize) =
            (branch.sequent[hand].done.len(), branch.sequent[hand].frames.len());
        self.on_side(branch, hand, position, &("inside; ".repeat(frames) + tactic))?;
        branch.sequent = next;
        // Refuses now what later steps might hide.
        self.printer.side(&branch.sequent[hand]).map(drop)
    }

    pub fn unfold(
        &mut self,
        branch: &mut Branch<'a>,
        hand: Hand,
        next: Sequent<'a>,
    ) -> Exported<()> {
        let call: &[Term] = branch.sequent[hand].focus.args();
        let is_whole: bool = call.len() - 1 == self.printer.terms.call_arity(call[0]);
        match if is_whole { self.printer.unfolding(call[0])? } else { None } {
            Some(tactic) => {
                self.show(branch, hand)?;
                self.on_focus(branch, hand, &tactic, next)
            }
            None => {
                branch.sequent = next;
                Ok(())
            }
        }
    }

    pub fn pure_call(
        &mut self,
        branch: &mut Branch<'a>,
        hand: Hand,
        next: Sequent<'a>,
    ) -> Exported<()> {
        self.show(branch, hand)?;
        let side: Side = branch.sequent[hand].clone();
        let blank: String = self.printer.blank(next[hand].focus.args()[0].ty())?;
        let proof: String = self.within(&side, |this| this.pure_result(side.focus))?;
        self.on_focus(
            branch,
            hand,
            &format!(
                "exact ({})",
                apply("Replay.pure_step", [&blank, &format!("proj1 ({proof})")])
            ),
            next,
        )
    }

    pub fn law(
        &mut self,
        branch: &mut Branch<'a>,
        (hand, at): (Hand, usize),
        (law, reversed): (Law, bool),
        with: &[Term<'a>],
        next: Sequent<'a>,
    ) -> Exported<()> {
        // These compute a text, which the next step that needs it brings to canonical form.
        let on_text: Option<(&str, usize)> = match (law, reversed) {
            (Law::printprint, false) => Some(("joined_prints", 2)),
            (Law::printnil, true) => Some(("empty_print", 0)),
            _ => None,
        };
        if let Some((lemma, count)) = on_text {
            self.show_start(branch, hand, at + count)?;
            self.on_side(branch, hand, at, &format!("by_equation; apply Replay.{lemma}"))?;
            branch.sequent = next;
            return Ok(());
        }
        let Equation { left, right, .. } = law.equation();
        let (from, to): (&[Line], &[Line]) = if reversed { (right, left) } else { (left, right) };
        let is_pattern: bool = passed(from)
            .iter()
            .enumerate()
            .all(|(n, it)| binds(from, *it) && !passed(from)[..n].contains(it));
        let are_operations: bool = from.iter().chain(to).all(|line| {
            matches!(
                line.phrase,
                Phrase::Any(..) | Phrase::Op(Op::New | Op::Get | Op::Put | Op::Print, _)
            )
        });
        require(
            law.theory() != Theory::LocalState,
            Refusal::Replay("a law of local state before the end"),
        )?;
        require(
            is_pattern && are_operations && crate::laws::lemma(law).is_some(),
            Refusal::Replay("a law of arrays or of text"),
        )?;

        let end: usize = at + from.len() - 1;
        // A result that the law drops must be absent from Coq's side too.
        let drops: bool =
            from.iter().filter_map(|line| line.binder).any(|it| !passed(from).contains(&it));
        self.show_start(branch, hand, if drops { usize::MAX } else { end })?;
        let side: Side = branch.sequent[hand].clone();
        let mut letters: Letters = Vec::new();
        for (line, statement) in from.iter().zip(&side.done[at..end]) {
            letters.extend(
                operands(line)
                    .iter()
                    .copied()
                    .zip(statement.action.args().iter().copied())
                    .filter(|it| !binds(from, it.0)),
            );
            letters.extend(
                line.binder
                    .zip(statement.binder)
                    .filter(|_| matches!(line.phrase, Phrase::Op(Op::New, _))),
            );
        }
        let matched: usize = letters.len();
        for letter in to.iter().flat_map(operands) {
            let is_new: bool = !letters.iter().any(|it| it.0 == *letter) && !binds(to, *letter);
            letters.extend(
                with.get(letters.len() - matched).filter(|_| is_new).map(|term| (*letter, *term)),
            );
        }
        let tactic: String = self.within(&side, |this| {
            this.law_tactic(branch, (law, reversed), (&letters, matched), Some((hand, at)))
        })?;
        let current: Vec<String> = self.printer.side(&side)?;
        let exact: usize = branch
            .shown(hand)
            .map_or(end, |shown| shown.iter().zip(&current).take_while(|(a, b)| a == b).count());
        self.on_side(branch, hand, at, &tactic)?;

        // What follows the law's statements reads as before, unless a value was put for a binder.
        let new_end: usize = at + to.len() - 1;
        let unchanged =
            side.done[end..].iter().zip(&next[hand].done[new_end..]).take_while(|(a, b)| a == b);
        let kept: usize = if passed(from) == passed(to) {
            exact - end
        } else {
            unchanged.count().min(exact - end)
        };
        let mut parts: Vec<String> = self.printer.side(&next[hand])?;
        parts.truncate(new_end + kept);
        if let Some(shown) = branch.shown(hand) {
            *shown = parts;
        }
        branch.sequent = next;
        Ok(())
    }

    /// The letters after the first `matched` are those that only the new side has.
    fn law_tactic(
        &mut self,
        branch: &Branch<'a>,
        (law, reversed): (Law, bool),
        (letters, matched): (&Letters<'a>, usize),
        at: Position,
    ) -> Exported {
        // Coq cannot find a code from its `coq_type`.
        let mut lemma: String = format!("eapply {} with", law.name());
        for (cell, code) in crate::laws::codes(law) {
            let Some((_, term)) = letters.iter().find(|it| it.0 == cell) else { continue };
            lemma += &format!(" ({code} := {})", self.printer.contents_code(term.ty())?);
        }
        for (letter, term) in &letters[matched..] {
            lemma += &format!(" ({letter} := {})", self.printer.term(*term)?);
        }
        let lemma: &str = lemma.trim_end_matches(" with");
        if law.theory() == Theory::Validity {
            let (live, lines): (Live, &[Line]) = (branch.live_at(at), &law.equation().left);
            let is_cell = |letter: Meta| {
                lines.iter().any(|line| matches!(&line.phrase, Phrase::Op(Op::Get | Op::Put, args) if args[0] == letter))
            };
            letters
                .iter()
                .filter(|it| is_cell(it.0) && !binds(lines, it.0))
                .try_for_each(|it| self.require_live(&live, it.1))?;
            return Ok(format!(
                "{}{lemma}; alive",
                if reversed { "apply Replay.eq_at_sym; " } else { "" }
            ));
        }
        let proviso: Option<String> =
            law.equation().condition.map(|it| self.proviso(branch, it, letters, at)).transpose()?;
        Ok(format!(
            "by_equation; {}{lemma}{}",
            if reversed { "symmetry; " } else { "" },
            proviso.map_or(String::new(), |it| format!("; {it}"))
        ))
    }

    fn proviso(
        &mut self,
        branch: &Branch<'a>,
        condition: Condition,
        letters: &Letters<'a>,
        at: Position,
    ) -> Exported {
        let value = |letter: Meta| {
            letters.iter().find(|it| it.0 == letter).map(|it| it.1).ok_or(Refusal::NotProved)
        };
        let same: Term =
            self.printer.terms.equal(value(condition.apart.0)?, value(condition.apart.1)?);
        match condition.or_equal {
            Some((s, t)) if branch.sequent.decide(self.book, same) != Some(false) => Ok(format!(
                "right; apply f_equal; {}",
                self.known_equal(branch, value(s)?, value(t)?, at)?
            )),
            or_equal => {
                let proof: String = self.known(branch, same, false, at)?;
                Ok(format!(
                    "{}either_way ({proof})",
                    if or_equal.is_some() { "left; " } else { "" }
                ))
            }
        }
    }

    pub fn read(&mut self, branch: &mut Branch<'a>, hand: Hand, next: Sequent<'a>) -> Exported<()> {
        self.show_start(branch, hand, 1)?;
        let cell: Term = branch.sequent[hand].done[0].action.args()[0];
        if let (Some(variable), Some(entry)) =
            (self.introduce(&branch.sequent, &next).pop(), next.store.last())
        {
            self.require_live(&branch.live_at(None), cell)?;
            let name: String = self.hypothesis("Hs");
            let parts: [String; 4] = [
                self.printer.contents_code(cell.ty())?,
                self.printer.term(cell)?,
                variable,
                name.clone(),
            ];
            self.line(&apply("name_contents", parts));
            branch.stores.push((cell, entry.1, name));
        }
        let name: String =
            branch.stores.iter().find(|it| it.0 == cell).ok_or(Refusal::NotProved)?.2.clone();
        self.on_side(branch, hand, 0, &format!("exact (Replay.read _ _ _ _ _ {name})"))?;
        branch.sequent = next;
        Ok(())
    }
}
