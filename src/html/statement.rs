//! Finds the text of a goal in its source.

use camlaw_ir::{FileId, Goal, GoalId, Owed, Span, Statement};

use crate::project::Project;

/// What follows `let name`.
pub fn after_name(project: &Project, id: GoalId) -> &str {
    let goal: &Goal = &project.program()[id];
    let text: Option<&str> = match goal.statement.as_ref().map(|it| (it, &it.owed)) {
        Ok((_, Some(Owed::Purity))) => Some(" : _ [@@pure]"),
        Ok((statement, Some(Owed::Law { .. }))) => in_signature(project, statement),
        _ => in_block(project, goal, project.program().goals.get(id.index() + 1)),
    };
    text.unwrap_or_default()
}

fn source(project: &Project, file: FileId) -> &str {
    project.files[file.index()].source.text()
}

fn in_block<'p>(project: &'p Project, goal: &Goal, next: Option<&Goal>) -> Option<&'p str> {
    let Goal { name_span, block_span, .. } = goal;
    // A goal that a module owes has no name in the text.
    (name_span.start < name_span.end).then_some(())?;
    let next: Option<&Goal> = next.filter(|it| it.block_span == *block_span);
    let end: usize = next.map_or(block_span.end, |it| it.name_span.start) as usize;
    let rest: &str = source(project, name_span.file).get(name_span.end as usize..end)?.trim_end();
    let rest: &str =
        rest.strip_suffix(if next.is_some() { "let" } else { "]" }).unwrap_or(rest).trim_end();
    // A comment on lines of its own, at the end, introduces the next goal.
    Some(
        rest.rfind("\n(*")
            .filter(|_| rest.ends_with("*)"))
            .map_or(rest, |at| rest[..at].trim_end()),
    )
}

/// From the name in `[@@@law let name` to the closing bracket.
fn in_signature<'p>(project: &'p Project, statement: &Statement) -> Option<&'p str> {
    let (first, last): (Span, Span) =
        (statement.params.first()?.span, statement.sides.last()?.span);
    let text: &str = source(project, last.file);
    let name: usize = text.get(..first.start as usize)?.rfind("let ")? + "let ".len();
    let end: usize = last.end as usize + text.get(last.end as usize..)?.find(']')?;
    let law: &str = text.get(name..end)?.trim();
    law.get(law.find(char::is_whitespace)?..)
}
