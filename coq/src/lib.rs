//! Exports a program, and the proofs of its goals, as one file for Coq 8.16.
//!
//! Nothing here is trusted: `coqc` checks the proofs, and a reader can check the statements.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

mod laws;
mod names;
mod preamble;
mod program;
mod refusal;
mod replay;
mod text;
mod universe;

use camlaw_ir::{GlobalId, GoalId, Program};
use camlaw_kernel::{Derivation, Theorem};

use names::Names;
use program::{Code, Definitions, Key};
use refusal::Exported;
pub use refusal::Refusal;
use replay::Replayer;
use text::comment;
use universe::Universe;

/// A `.v` file, and what it leaves out.
pub struct Export {
    pub text: String,
    /// The user's definitions that are not in it.
    pub definitions: Vec<(GlobalId, Refusal)>,
    /// The goals that have no theorem in it.
    pub goals: Vec<(GoalId, Refusal)>,
}

/// `proofs` has the goals that are proved, in their order.
pub fn export(program: &Program, proofs: &[(&Theorem, &Derivation)]) -> Result<Export, Refusal> {
    let mut names: Names = Names::of_preamble();
    Universe::reserve(program, &mut names);
    let theorems: Vec<String> = program.goals.iter().map(|goal| names.claim(&goal.name)).collect();
    let mut definitions: Definitions = Definitions::named(program, &mut names);
    let universe: Universe = Universe::new(program, &mut names);
    let code: String = definitions.write(&universe, &names);

    let mut goals: Vec<(GoalId, Refusal)> = Vec::new();
    let mut written: String = String::new();
    if !program.goals.is_empty() {
        let mut replayer: Replayer =
            Replayer::new(&definitions, &universe, &names, proofs.iter().map(|it| it.0).collect());
        for ((goal, id), name) in program.goals.iter().zip((0..).map(GoalId)).zip(&theorems) {
            let proof: Exported<&(&Theorem, &Derivation)> =
                proofs.iter().find(|it| it.0.goal() == id).ok_or(Refusal::NotProved);
            match proof.and_then(|(theorem, derivation)| {
                replayer.goal(theorem, derivation, name, &names.free_prefix(name))
            }) {
                Ok(text) => written += &text,
                Err(refusal) => {
                    written += &(comment(&format!(
                        "The theorem `{}` is not exported, because {refusal}.",
                        goal.name
                    )) + "\n\n");
                    goals.push((id, refusal));
                }
            }
        }
    }

    let is_constant =
        |it: &&program::Definition| matches!(it.unit.code, Code::Value(_)) && it.refusal.is_none();
    let constants: Vec<&str> =
        definitions.all.iter().filter(is_constant).map(|it| it.name.as_str()).collect();
    let unfolding: String = match constants.is_empty() || written.is_empty() {
        true => String::new(),
        false => format!("Ltac unfold_constants ::= cbv delta [{}].\n\n", constants.join(" ")),
    };
    let has_theorems: bool = goals.len() < program.goals.len();
    let data: String =
        match has_theorems && [&code, &written].iter().any(|it| preamble::needs_data(it)) {
            true => universe.flatness()? + "\n" + preamble::DATA,
            false => String::new(),
        };
    let parts: [&str; _] = [
        preamble::HEADER,
        preamble::BASE,
        &universe.ml_type()?,
        preamble::CELLS,
        "(** The program's types. Their names are imported after the model, so that they hide none that it uses. *)\nModule Types.",
        &universe.declarations(false)?,
        "End Types.\nNotation exn := Types.exn.",
        preamble::OUTCOME,
        &universe.interpretation()?,
        preamble::MODEL,
        preamble::EFFECTS,
        preamble::FACTS,
        &laws::all(),
        preamble::REPLAY,
        preamble::SUMS,
        "(** The program's types that hold functions. *)\nModule Closures.\nImport Types.",
        &universe.declarations(true)?,
        "End Closures.",
        "(** * The tactics that replay a derivation *)\n\nModule Observers.\nImport Types Closures.",
        &universe.observers(&written)?,
        "End Observers.\nImport Observers.",
        preamble::TACTICS,
        preamble::RULES,
        &data,
        "(** * The program *)\n\nImport Types Closures.",
        &code,
        "(** * The goals *)",
        &unfolding,
        &written,
    ];
    let text: String = parts
        .iter()
        .map(|part| part.trim_end())
        .filter(|part| !part.is_empty())
        .collect::<Vec<&str>>()
        .join("\n\n")
        + "\n";
    let refused = |it: &program::Definition| match it.unit.key {
        Key::Global(id) if it.unit.is_own => Some((id, it.refusal.clone()?)),
        _ => None,
    };
    Ok(Export { text, definitions: definitions.all.iter().filter_map(refused).collect(), goals })
}
