//! Warns where a goal's code has operands whose effects conflict. OCaml's manual leaves their order
//! open, and `ocamlopt` does not always follow `ocamlc`. The analysis would rather miss a conflict
//! than invent one, and no verdict depends on it.

mod analysis;
mod call;
mod effects;

use analysis::Analysis;
use camlaw_ir::{Program, Span, Warning};
use effects::{Action, Conflict, Effects, Shadow};

use super::library::Library;
use crate::typing::tree::{Item, ItemKind, PrefixStep, Statement, Typed};

/// The items that a goal may depend on.
pub(super) fn up_to_last_goal(typed: &Typed) -> &[Item] {
    let last: Option<usize> =
        typed.items.iter().rposition(|it| matches!(it.kind, ItemKind::Goal(_)));
    &typed.items[..last.map_or(0, |last| last + 1)]
}

/// Those of each goal among `items`. Of `program`, only the declared types are read.
pub(super) fn warnings(
    items: &[Item],
    typed: &Typed,
    library: &Library,
    program: &Program,
) -> Vec<Vec<Warning>> {
    if items.is_empty() {
        return Vec::new();
    }
    let mut analysis: Analysis = Analysis::new(typed, library, program);
    let mut warnings: Vec<Vec<Warning>> = Vec::new();
    for item in items {
        match &item.kind {
            ItemKind::Step(step) => analysis.step(step, &mut Effects::default()),
            ItemKind::Goal(goal) => {
                let conflicts = goal.statement.iter().flat_map(|it| conflicts(&mut analysis, it));
                warnings.push(conflicts.map(|(span, conflict)| warning(span, conflict)).collect());
            }
            ItemKind::Law(_) | ItemKind::Unsupported { .. } => {}
        }
    }
    warnings
}

fn conflicts(analysis: &mut Analysis, statement: &Statement) -> Vec<(Span, Conflict)> {
    let first_input: u32 = analysis.calls.next_root;
    for param in &statement.params {
        let input: Shadow = Shadow::of(analysis.calls.root(!param.pure));
        analysis.bind(&param.pattern, input);
    }
    let first_local: u32 = analysis.calls.next_root;
    let mut effects: Effects = Effects::default();
    for step in &statement.prefix {
        match step {
            PrefixStep::Run(step) => analysis.step(step, &mut effects),
            PrefixStep::Assume(condition) => drop(analysis.expr(condition, &mut effects)),
        }
    }
    for side in &statement.sides {
        if let Shadow::Function(function) = analysis.expr(side, &mut effects) {
            function.effects.conflicts.iter().for_each(|(span, it)| effects.conflict(*span, *it));
        }
    }

    // The goal ranges over aliased inputs, and over functions that do anything they can.
    let below = |action: &Action, limit: u32| action.path().is_none_or(|it| it.root.number < limit);
    for (span, [a, b]) in std::mem::take(&mut effects.doubts) {
        let calls_input = |it: &Action| matches!(it, Action::Call(..)) && !below(it, first_input);
        match (&a, &b) {
            _ if !below(&a, first_local) || !below(&b, first_local) => {}
            (Action::Touch { container, .. }, Action::Touch { container: other, .. })
                if container == other =>
            {
                effects.conflict(span, Conflict::Aliasing);
            }
            _ if calls_input(&a) || calls_input(&b) => {
                effects.conflict(span, Conflict::UnknownFunction)
            }
            _ => {}
        }
    }
    effects.conflicts.sort_by_key(|(span, _)| (span.file, span.start, span.end));
    effects.conflicts
}

fn warning(span: Span, conflict: Conflict) -> Warning {
    let reason: &str = match conflict {
        Conflict::Cell => "one writes a cell that another uses",
        Conflict::Output => "more than one prints",
        Conflict::Exception => "one may raise before or after the effect of another",
        Conflict::Aliasing => "one writes a cell that may be the one that another uses",
        Conflict::UnknownFunction => "one calls a function parameter, which may have any effect",
    };
    let hint: &str = "OCaml leaves this order open and camlaw follows `ocamlc`; bind an operand with `let` first";
    Warning {
        span,
        message: format!("the result may depend on the order of these operands: {reason}"),
        hint: Some(hint.to_owned()),
    }
}
