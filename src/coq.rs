//! A project as a Coq file.

use camlaw_coq::{Export, Refusal};
use camlaw_frontend::diagnostic::Diagnostic;
use camlaw_ir::{Global, Goal};
use camlaw_kernel::{Derivation, Theorem};
use camlaw_verifier::{Decision, Verdict};

use crate::message::Message;
use crate::verify::Verification;

/// A file for Coq 8.16, with a warning for each thing that it leaves out.
#[non_exhaustive]
pub struct CoqFile {
    pub text: String,
    /// Definitions that the Coq model cannot express, beyond [`Project::unsupported`](crate::Project::unsupported).
    pub lost_definitions: Vec<Message>,
    /// Goals that have no theorem in the file.
    pub lost_goals: Vec<Message>,
}

fn proof(decision: &Decision) -> Option<(&Theorem, &Derivation)> {
    let Verdict::Proved(proved) = &decision.verdict else { return None };
    Some((&proved.theorem, &proved.derivation))
}

impl Verification<'_> {
    /// The program, and the proofs that were found.
    pub fn to_coq(&self) -> Result<CoqFile, Message> {
        let program: &camlaw_ir::Program = &self.project.program;
        let proofs: Vec<(&Theorem, &Derivation)> =
            self.decisions.iter().filter_map(proof).collect();
        let Export { text, definitions, goals } =
            camlaw_coq::export(program, &proofs).map_err(|refusal| {
                let path: &std::path::Path = self.project.path(camlaw_ir::FileId(0)).as_ref();
                Message::error(path, format!("the file is not exported to Coq, because {refusal}"))
            })?;
        let lost_definition = |(id, refusal): &(camlaw_ir::GlobalId, Refusal)| {
            let Global { name, span, .. } = &program[*id];
            let what: String =
                if name == "_" { "this effect".to_owned() } else { format!("`{name}`") };
            self.project.message(&Diagnostic::warning(
                *span,
                format!("{what} is not exported to Coq, because {refusal}"),
            ))
        };
        let lost_goal = |(id, refusal): &(camlaw_ir::GoalId, Refusal)| {
            let Goal { name, name_span, .. } = &program[*id];
            self.project.message(&Diagnostic::warning(
                *name_span,
                format!("the theorem `{name}` is not exported to Coq, because {refusal}"),
            ))
        };
        // The body of a functor is exported where the functor is applied.
        let is_news = |(id, refusal): &&(camlaw_ir::GlobalId, Refusal)| match refusal {
            Refusal::NotModelled(_) => false,
            Refusal::Opaque(_) | Refusal::Uses(_) => !program[*id].spec,
            _ => true,
        };
        let modelled = definitions.iter().filter(is_news);
        Ok(CoqFile {
            text,
            lost_definitions: modelled.map(lost_definition).collect(),
            lost_goals: goals.iter().map(lost_goal).collect(),
        })
    }
}
