//! Lines of OCaml, laid out at top level or within an expression.

use super::syntax::indent;

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// What follows `let`.
    Let(String),
    /// An expression of type `unit`, or the result of a block if it is the last line.
    Do(String),
}

impl Line {
    pub fn binding(pattern: &str, value: &str) -> Line {
        Line::Let(definition(pattern, value))
    }

    pub fn at_top_level(&self) -> String {
        match self {
            Line::Let(text) => format!("let {text}"),
            Line::Do(text) => format!("let {}", definition("()", text)),
        }
    }
}

pub fn definition(pattern: &str, value: &str) -> String {
    match value.contains('\n') {
        true => format!("{pattern} =\n{}", indent(value)),
        false => format!("{pattern} = {value}"),
    }
}

/// Puts a run of equal statements in a loop.
pub fn fold_repeats(lines: Vec<Line>) -> Vec<Line> {
    const FEWEST: usize = 4;
    let mut folded: Vec<Line> = Vec::new();
    for run in lines.chunk_by(Line::eq) {
        match run {
            [Line::Do(text), ..] if run.len() >= FEWEST => {
                folded.push(Line::Do(format!("for _ = 1 to {} do {text} done", run.len())));
            }
            _ => folded.extend_from_slice(run),
        }
    }
    folded
}

/// The lines as one expression, on one line if it is short.
pub fn sequence(lines: &[Line]) -> String {
    const SHORT: usize = 60;
    let each = |(position, line): (usize, &Line)| match line {
        Line::Let(text) if text.contains('\n') => format!("let {text}\nin"),
        Line::Let(text) => format!("let {text} in"),
        Line::Do(text) if position + 1 == lines.len() => text.clone(),
        Line::Do(text) => format!("{text};"),
    };
    let texts: Vec<String> = lines.iter().enumerate().map(each).collect();
    let flat: String = texts.join(" ");
    if flat.len() <= SHORT && !flat.contains('\n') { flat } else { texts.join("\n") }
}

/// `head`, then `body` beside it or below it.
pub fn with_body(head: &str, body: &str) -> String {
    match body.contains('\n') {
        true => format!("{head}\n{}", indent(body)),
        false => format!("{head} {body}"),
    }
}
