//! Words for the steps that deal with `Nondet` and `Random`.

use camlaw_kernel::{Hand, Sequent, Step, Term};

use super::show::{Level, Printer};
use super::subgoal::conclusion;

pub fn name(hand: Hand) -> &'static str {
    if hand == Hand::Left { "left" } else { "right" }
}

/// For a step with one premise at most. `after` is that premise.
pub fn remark<'a>(
    printer: &mut Printer<'_, 'a>,
    [before, after]: [&Sequent<'a>; 2],
    step: &Step<Term<'a>>,
) -> Option<String> {
    let mut result = |hand: Hand| {
        let value: String = printer.term(*after[hand].focus.args().first()?);
        Some((value, printer.term(before[hand].focus)))
    };
    Some(match *step {
        Step::Vacuous => {
            format!("the {} side fails, so it has no outcome to match", name(before.lesser?))
        }
        Step::Draw(None) => {
            let (value, choice): (String, String) = result(Hand::Left)?;
            format!("let {value} be any result of {choice}, the same on both sides")
        }
        Step::Draw(Some(hand)) | Step::Sample(hand, _) => {
            let (value, choice): (String, String) = result(hand)?;
            format!("let {value} be any result of {choice} on the {}", name(hand))
        }
        Step::Pick(_) => {
            let hand: Hand = before.lesser?.other();
            let (value, choice): (String, String) = result(hand)?;
            format!("on the {}, have {choice} return {value}", name(hand))
        }
        Step::Retrace(outcome) => {
            format!(
                "repeat on the {} the choices by which {}",
                name(before.lesser?),
                printer.term(outcome)
            )
        }
        Step::Foresee(result) => {
            let draw: String = printer.term(before[before.lesser?].focus);
            format!("make now the choice that follows if {draw} returns {}", printer.term(result))
        }
        Step::Hoist(hand, choice) => {
            format!("on the {}, run {} before what precedes it", name(hand), printer.term(choice))
        }
        _ => return None,
    })
}

/// The line that introduces each premise of a step that has several.
pub fn headings<'a>(
    printer: &mut Printer<'_, 'a>,
    before: &Sequent<'a>,
    step: &Step<Term<'a>>,
    premises: &[Sequent<'a>],
) -> Vec<String> {
    let heading = |premise: &Sequent<'a>| match *step {
        Step::Through(_) => Some(format!("to show {}", conclusion(printer, premise))),
        Step::Include => {
            let own: Hand = premise.lesser?;
            Some(format!("each outcome of the {} is one of the {}", name(own), name(own.other())))
        }
        Step::Apportion(hand, _) => {
            let draw: String = printer.term(before[hand].focus);
            let result: String = printer.phrase(*premise[hand].focus.args().first()?, Level::Or);
            let part: String = printer.term(premise[hand.other()].focus);
            Some(format!("if {draw} returns {result} on the {}, against {part}", name(hand)))
        }
        _ => None,
    };
    premises.iter().map_while(heading).collect()
}
