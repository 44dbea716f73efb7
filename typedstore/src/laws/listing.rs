//! Theories as text. Each function takes theories in order, with all those that they extend.

use std::fmt::Write;

use petgraph::dot::{Config, Dot};
use petgraph::graph::DiGraph;

use super::hierarchy::HIERARCHY;
use super::{Law, Theory};

fn names(theories: &[Theory]) -> String {
    theories.iter().map(|theory| theory.name()).collect::<Vec<&str>>().join(", ")
}

/// Each theory under the first that it extends, with the others beside it.
pub fn tree(theories: &[Theory]) -> String {
    let mut text: String = String::new();
    for root in theories.iter().filter(|theory| theory.parents().is_empty()) {
        branch(*root, theories, "", &mut text);
    }
    text
}

fn branch(theory: Theory, theories: &[Theory], margin: &str, text: &mut String) {
    let _ = match theory.parents() {
        [] | [_] => writeln!(text, "{}", theory.name()),
        [_, others @ ..] => writeln!(text, "{} (also extends {})", theory.name(), names(others)),
    };
    let children: Vec<&Theory> =
        theories.iter().filter(|it| it.parents().first() == Some(&theory)).collect();
    for (position, child) in children.iter().enumerate() {
        let (fork, rail): (&str, &str) =
            if position + 1 == children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        text.extend([margin, fork]);
        branch(**child, theories, &format!("{margin}{rail}"), text);
    }
}

/// Each theory with its model and the laws that it adds.
pub fn listing(theories: &[Theory]) -> String {
    let mut text: String = String::new();
    let mut any_derived: bool = false;
    for theory in theories {
        let _ = writeln!(text, "{}: {}", theory.name(), theory.summary());
        let _ = match theory.parents() {
            [] => writeln!(text, "  (model: {})", theory.model()),
            parents => writeln!(text, "  (extends {}; model: {})", names(parents), theory.model()),
        };
        for law in theory.laws() {
            let origin: &str = if law.derivation().is_empty() { "" } else { "  (derived)" };
            any_derived |= !origin.is_empty();
            let _ = writeln!(text, "  {:<13} {}{origin}", law.name(), law.statement());
        }
        text.push('\n');
    }
    if any_derived {
        text += "Laws marked (derived) follow from those before them, and the kernel checks that they do.\n";
    }
    text.trim_end().to_owned() + "\n"
}

/// The hierarchy in the DOT language, each theory with the names of its laws.
pub fn graphviz(theories: &[Theory]) -> String {
    let label = |theory: &Theory| {
        let laws: Vec<&str> = theory.laws().map(Law::name).collect();
        let rows = laws.chunks(3).map(|row| row.join(" ") + "\n");
        format!("[{}]\n{}", theory.name(), rows.collect::<String>())
    };
    let graph: DiGraph<String, &str> = HIERARCHY
        .filter_map(|_, theory| theories.contains(theory).then(|| label(theory)), |_, ()| Some(""));
    let no_attributes = |_, _| String::new();
    let boxed = |_, _| "shape = box ".to_owned();
    Dot::with_attr_getters(&graph, &[Config::EdgeNoLabel], &no_attributes, &boxed).to_string()
}
