//! The lemmas and invariants that the prover found, as OCaml.

use camlaw_ir::Span;
use camlaw_kernel::{Claim, Facts, Hand, Island, Sequent, Term, Terms};

use super::lemma::{Lemma, is_restatement, lemma, stem};
use super::loops::Loop;
use super::narrate::Narrator;
use super::show::{Level, Notation, Printer};

/// A name in them may be one that the goal cannot see, which only the frontend can tell.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub lemmas: Vec<Lemma>,
    pub invariants: Vec<Invariant>,
    /// What holds of the two sides' private cells whenever a caller has control.
    pub relations: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Invariant {
    /// The loop, and how to speak of it.
    pub span: Span,
    pub description: String,
    /// `[@invariant …]`.
    pub attribute: String,
}

impl Lemma {
    /// The `[@@@spec]` block that these lemmas need, which may be no text, and then their statements.
    pub fn code(lemmas: &[Lemma]) -> [String; 2] {
        let mut specs: Vec<&str> = Vec::new();
        for spec in lemmas.iter().flat_map(|lemma| &lemma.specs) {
            specs.extend((!specs.contains(&spec.as_str())).then_some(spec.as_str()));
        }
        let block: String = if specs.is_empty() {
            String::new()
        } else {
            format!("[@@@spec\n{}]", specs.join("\n"))
        };
        let goals: Vec<&str> = lemmas.iter().map(|lemma| lemma.goal.as_str()).collect();
        [block, goals.join("\n")]
    }
}

impl Findings {
    /// Pieces of code, each with a heading.
    pub fn listing(&self) -> Vec<(String, String)> {
        let headings: [&str; 2] = [
            "loops as pure functions, to paste before the goal's block",
            "lemmas found, to paste before the goal",
        ];
        let lemmas = headings.into_iter().map(str::to_owned).zip(Lemma::code(&self.lemmas));
        let mut listing: Vec<(String, String)> = lemmas.filter(|it| !it.1.is_empty()).collect();
        for Invariant { description, attribute, .. } in &self.invariants {
            listing.push((
                format!("invariant found, to paste after {description}"),
                attribute.clone(),
            ));
        }
        if !self.relations.is_empty() {
            let heading: &str =
                "invariants found for the private cells, those of the right side with a prime";
            listing.push((heading.to_owned(), self.relations.join("\n")));
        }
        listing
    }
}

pub fn gather<'a>(terms: &Terms<'a>, narrator: &Narrator<'_, 'a>, loops: &'a [Loop]) -> Findings {
    let mut printer: Printer = narrator.printer.clone();
    let stem: &str = stem(printer.goal());
    printer.stem = format!("{stem}_loop");
    let is_new = |claim: &Claim<'a>| {
        narrator.link.is_none_or(|link| !is_restatement(terms, [claim.left, claim.right], link))
    };
    let lemmas = narrator.inductions.iter().filter(|(_, claim)| is_new(claim)).filter_map(
        |(number, claim)| lemma(terms, &mut printer, &format!("{stem}_lemma{number}"), claim),
    );
    let lemmas: Vec<Lemma> = lemmas.collect();
    let claims: Vec<&Claim> = narrator.inductions.iter().map(|(_, claim)| claim).collect();
    let invariants = loops.iter().filter(|it| !it.has_invariant).filter_map(|it| {
        let attribute: String = it.invariant(terms, &mut printer, &claims)?;
        Some(Invariant { span: it.span, description: it.description.clone(), attribute })
    });
    Findings {
        lemmas,
        invariants: invariants.collect(),
        relations: narrator.private_invariants.clone(),
    }
}

/// The invariant of some private cells, with `!c` for a cell of the left and `!c'` for one of the right.
pub fn private_invariant<'a>(
    printer: &Printer<'_, 'a>,
    sequent: &Sequent<'a>,
    island: &Island<'a>,
) -> String {
    let mut printer: Printer = printer.clone();
    printer.notation = Notation::OCaml;
    let terms: &Terms = printer.terms();
    let mut names: Vec<String> = Vec::new();
    for (hand, cell, contents) in &island.cells {
        let own = sequent.variable(*cell).and_then(|it| it.name).map(|it| &terms.program[it].name);
        let own: String =
            own.filter(|it| !it.is_empty()).cloned().unwrap_or_else(|| printer.term(*cell));
        let prime: &str = if *hand == Hand::Right { "'" } else { "" };
        let mut name: String = format!("!{own}{prime}");
        if names.contains(&name) {
            name = format!("!{own}{}{prime}", names.len());
        }
        names.push(name.clone());
        printer.rename(*contents, name);
    }
    // The prover keeps every guess that holds, and many follow from the simpler ones.
    let mut parts: Vec<Term> = conjuncts(island.invariant);
    parts.sort_by_key(|part| crate::prove::syntax::size(*part));
    let mut known: Facts = Facts::default();
    parts.retain(|part| {
        let mut denied: Facts = known.clone();
        denied.assume(*part, false);
        known.assume(*part, true);
        !denied.absurd
    });
    let parts: Vec<String> = parts.into_iter().map(|it| printer.phrase(it, Level::And)).collect();
    if parts.is_empty() { "true".to_owned() } else { parts.join(" && ") }
}

fn conjuncts(condition: Term) -> Vec<Term> {
    let (mut found, mut pending): (Vec<Term>, Vec<Term>) = (Vec::new(), vec![condition]);
    while let Some(next) = pending.pop() {
        match next.view() {
            (camlaw_kernel::Head::If, &[first, rest, no]) if no.truth() == Some(false) => {
                pending.extend([rest, first]);
            }
            _ => found.push(next),
        }
    }
    found
}
