//! What a place in a document is about: a definition's IR, or a goal's verdict and laws.

use camlaw_ir::{GlobalId, GoalId, Node, Program, Span, Statement, Value};

use super::analysis::{Analysis, OWN, own_goals};

/// Markdown on the definition that is named at `offset`, or else on the item around it.
pub(super) fn at(analysis: &Analysis, offset: usize) -> Option<String> {
    let program: &Program = &analysis.project.program;
    let text: &str = analysis.project.files.get(OWN.index())?.source.text();
    let word: &str = word_at(text, text.floor_char_boundary(offset));
    let holds = |span: Span| span.file == OWN && (span.start..=span.end).contains(&(offset as u32));
    let definition = |id: GlobalId| fenced(&camlaw_ir::print_definition(program, id));

    let is_around = |id: &GoalId| {
        let statement: Option<&Statement> = program[*id].statement.as_ref().ok();
        let last: Option<Span> = statement.and_then(|it| it.sides.last()).map(|side| side.span);
        let name: Span = program[*id].name_span;
        holds(name)
            || last.is_some_and(|last| last.file == OWN && holds(Span { end: last.end, ..name }))
    };
    let goals: Vec<GoalId> = own_goals(&analysis.project).filter(is_around).collect();
    if let Some(&first) = goals.first() {
        let in_body = program[first].statement.iter().filter(|_| !holds(program[first].name_span));
        let used: Option<GlobalId> =
            named(program, in_body.flat_map(Statement::nodes).collect(), word);
        let goal = |id: &GoalId| {
            fenced(&analysis.verdict_text(*id)) + &fenced(&camlaw_ir::print_goal(program, *id))
        };
        return Some(used.map_or_else(|| goals.iter().map(goal).collect(), definition));
    }

    let around =
        (0..program.globals.len() as u32).map(GlobalId).filter(|id| holds(program[*id].span));
    // The names of one pattern share their span.
    let id: GlobalId = around.min_by_key(|id| {
        (program[*id].span.end - program[*id].span.start, !is_named(&program[*id].name, word))
    })?;
    let on_its_name: bool = offset <= program[id].span.start as usize + word.len();
    let body: Vec<Node> = program[id].body.node().filter(|_| !on_its_name).into_iter().collect();
    Some(definition(named(program, body, word).unwrap_or(id)))
}

/// The name around an offset, with the modules before it.
fn word_at(text: &str, offset: usize) -> &str {
    let in_name = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
    let start: usize = text[..offset].trim_end_matches(|it| in_name(it) || it == '.').len();
    &text[start..text.len() - text[offset..].trim_start_matches(in_name).len()]
}

fn is_named(full: &str, word: &str) -> bool {
    full.strip_suffix(word).is_some_and(|modules| modules.is_empty() || modules.ends_with('.'))
}

/// The IR keeps no place for a use, so a word means a definition only if nothing else in the
/// item has that name.
fn named(program: &Program, mut pending: Vec<Node>, word: &str) -> Option<GlobalId> {
    let mut found: Option<GlobalId> = None;
    while let Some(node) = pending.pop() {
        match node {
            Node::Value(Value::Var(var, _)) if program[*var].name == word => return None,
            Node::Value(Value::Global(id, _)) => {
                let module: &str = &program[program[*id].span.file].module;
                if is_named(&format!("{module}.{}", program[*id].name), word)
                    && found.replace(*id).is_some_and(|other| other != *id)
                {
                    return None;
                }
            }
            _ => node.children(&mut pending),
        }
    }
    found
}

/// A block of code, in a fence longer than any run of backquotes in it.
fn fenced(code: &str) -> String {
    let longest: usize = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence: String = "`".repeat(longest.max(2) + 1);
    format!("{fence}\n{}\n{fence}\n", code.trim_end())
}
