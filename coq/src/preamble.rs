//! The Coq text that is the same in every export. What is generated goes between its parts.

pub const HEADER: &str = include_str!("../preamble/header.v");
pub const BASE: &str = include_str!("../preamble/base.v");
/// After `ml_type`.
pub const CELLS: &str = include_str!("../preamble/cells.v");
/// After `exn`.
pub const OUTCOME: &str = include_str!("../preamble/outcome.v");
/// After `coq_type`.
pub const MODEL: &str = include_str!("../preamble/model.v");
pub const EFFECTS: &str = include_str!("../preamble/effects.v");
pub const FACTS: &str = include_str!("../preamble/facts.v");
pub const REPLAY: &str = include_str!("../preamble/replay.v");
pub const SUMS: &str = include_str!("../preamble/sums.v");
/// After the tactics that know the program's constructors.
pub const TACTICS: &str = include_str!("../preamble/tactics.v");
pub const RULES: &str = include_str!("../preamble/rules.v");
/// After `is_flat`, and only where [`needs_data`] says so, as it takes time.
pub const DATA: &str = include_str!("../preamble/data.v");

/// Whether Coq text works on strings or characters, or compares data.
pub fn needs_data(text: &str) -> bool {
    const OPERATIONS: [&str; 8] = [
        "ml_eqb",
        "ml_precedes",
        "String.eqb",
        "Ascii.eqb",
        "String.append",
        "Prim.char_code",
        "Prim.string_of_int",
        "Replay.joined_prints",
    ];
    let is_at_data = |effect: &str| {
        let code: &str = effect.split(' ').nth(1).unwrap_or_default().trim_start_matches('(');
        code.starts_with("ml_") && !["ml_int", "ml_ref"].contains(&code)
    };
    OPERATIONS.iter().any(|it| text.contains(it)) || text.split("Effect.").skip(1).any(is_at_data)
}

/// What the preamble defines outside its modules, whose contents are indented.
pub fn names() -> impl Iterator<Item = &'static str> {
    const DEFINERS: [&str; 6] =
        ["Definition ", "Fixpoint ", "Lemma ", "Inductive ", "Record ", "Notation "];
    let lines = [BASE, CELLS, OUTCOME, MODEL, FACTS, REPLAY].into_iter().flat_map(str::lines);
    lines.filter_map(|line| {
        DEFINERS.iter().find_map(|word| line.strip_prefix(word))?.split(' ').next()
    })
}
