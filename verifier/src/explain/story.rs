//! A derivation as a reader sees it: a term, the law, the next term.

use std::fmt;
use std::ops::Range;

use super::Findings;

#[derive(Clone, Debug)]
pub struct Explanation {
    pub findings: Findings,
    /// The lemmas, then each link of the goal.
    pub sections: Vec<Section>,
    /// Why it stops short, if it does.
    pub ending: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Section {
    /// `lemma 2`, or `goal`.
    pub title: String,
    pub is_goal: bool,
    pub statement: String,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// How many cases it is inside.
    pub depth: usize,
    pub line: Line,
}

#[derive(Clone, Debug)]
pub enum Line {
    /// Introduces a case, or the table of one side.
    Heading(String),
    /// The ranges are of the statements that the step before made, and that the step after rewrites.
    Term {
        statements: Vec<String>,
        made: Range<usize>,
        rewritten: Range<usize>,
    },
    /// Why the terms around it are equal.
    Reason {
        text: String,
        law: Option<&'static str>,
    },
    /// A fact about values. With `replacement`, it is the equation by which `text` is rewritten.
    Fact {
        text: String,
        replacement: Option<String>,
        reason: String,
    },
    Remark(String),
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Line::Heading(text) => write!(f, "{text}:"),
            Line::Term { statements, .. } => write!(f, "  {}", statements.join("; ")),
            Line::Reason { text, .. } => write!(f, "= {{ {text} }}"),
            Line::Fact { text, replacement: Some(new), reason } => {
                write!(f, "{text} = {new}  {{ {reason} }}")
            }
            Line::Fact { text, reason, .. } => write!(f, "{text}  {{ {reason} }}"),
            Line::Remark(text) => f.write_str(text),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (heading, code) in self.findings.listing() {
            writeln!(f, "{heading}:\n  {}\n", code.replace('\n', "\n  "))?;
        }
        for Section { title, statement, rows, .. } in &self.sections {
            writeln!(f, "{title}: {statement}")?;
            for Row { depth, line } in rows {
                writeln!(f, "{}{line}", "  ".repeat(depth + 1))?;
            }
        }
        self.ending.iter().try_for_each(|ending| writeln!(f, "{ending}"))
    }
}

/// The statements of `before` that a step rewrites, and those of `after` that it makes.
pub fn changed(before: &[String], after: &[String]) -> [Range<usize>; 2] {
    let same: usize = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    let start: usize = same.min(before.len().saturating_sub(1));
    // A bound variable may get another number once the one before it is gone.
    let alike = |(a, b): &(&String, &String)| unnumbered(a).eq(unnumbered(b));
    let ends = before.iter().skip(start + 1).rev().zip(after.iter().skip(same).rev());
    let kept: usize = ends.take_while(alike).count();
    [start..before.len() - kept, start.min(after.len())..after.len() - kept]
}

/// The text without the digits that end its names.
fn unnumbered(text: &str) -> impl Iterator<Item = char> {
    let mut in_name: bool = false;
    text.chars().filter(move |c| {
        let is_suffix: bool = in_name && c.is_ascii_digit();
        in_name = is_suffix || c.is_alphabetic();
        !is_suffix
    })
}

#[cfg(test)]
mod tests {
    use super::changed;

    fn marks(before: &str, after: &str) -> [String; 2] {
        let sides = [before, after].map(|it| it.split("; ").map(str::to_owned).collect::<Vec<_>>());
        let [from, to] = changed(&sides[0], &sides[1]);
        [sides[0][from].join("; "), sides[1][to].join("; ")]
    }

    #[test]
    fn the_marks_cover_what_a_step_changes() {
        assert_eq!(marks("a; f x; v1 <- k", "a; b; c; v <- k"), ["f x", "b; c"]);
        assert_eq!(marks("a; b; c; k", "a; c; k"), ["b", ""]);
        assert_eq!(marks("a; Ret 1", "a; Ret 2"), ["Ret 1", "Ret 2"]);
    }
}
