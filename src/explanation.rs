//! Explains a proof, and makes sure that the OCaml in the explanation can be pasted.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use camlaw_frontend::{Compilation, Input};
use camlaw_ir::{FileId, Goal, GoalId, Span};
use camlaw_kernel::{Derivation, Theorem};
use camlaw_verifier::explain::{Explanation, Findings, Invariant, Lemma, explain};
use camlaw_verifier::refute::{Target, wrong_invariant};

use crate::project::Project;

/// The tests of an invariant are counted in steps; this is a backstop.
const TEST_TIME: Duration = Duration::from_secs(2);

impl Project {
    /// Of what the prover found, it keeps what type-checks where it is to go: a signature or a later
    /// definition may hide a name from the goal.
    pub(crate) fn explanation(
        &self,
        id: GoalId,
        derivation: &Derivation,
        lemmas: &[&Theorem],
    ) -> Explanation {
        let mut explanation: Explanation = explain(&self.program, id, derivation, lemmas);
        let Findings { lemmas, invariants, .. } = &mut explanation.findings;
        let goal: &Goal = &self.program[id];
        let start: Span = Span { end: goal.block_span.start, ..goal.block_span };
        let fit = |lemmas: &[Lemma]| {
            let [specs, goals]: [String; 2] = Lemma::code(lemmas);
            self.with_text(goal, start, [&specs, &format!("[@@@prove {goals}]")]).is_some()
        };
        if !lemmas.is_empty() && !fit(lemmas) {
            lemmas.retain(|lemma| fit(std::slice::from_ref(lemma)));
        }
        invariants.retain(|invariant| self.survives_tests(goal, invariant).is_some());
        explanation
    }

    fn survives_tests(
        &self,
        goal: &Goal,
        Invariant { span, attribute, .. }: &Invariant,
    ) -> Option<()> {
        let Compilation { program, files } =
            self.with_text(goal, *span, ["(", &format!(") {attribute}")])?;
        let sources: Vec<&str> = files.iter().map(|file| file.source.text()).collect();
        let path: &str = self.path(goal.name_span.file);
        let is_same =
            |it: &Goal| it.name == goal.name && files[it.name_span.file.index()].path == path;
        let id: GoalId = GoalId(program.goals.iter().position(is_same)? as u32);
        let target: Target = Target::new(&program, &sources, id).ok()?;
        wrong_invariant(target, Instant::now() + TEST_TIME).is_none().then_some(())
    }

    /// Compiles a goal's file, and those that it uses, with text put around `place`. `None` on an error.
    fn with_text(
        &self,
        goal: &Goal,
        place: Span,
        [before, after]: [&str; 2],
    ) -> Option<Compilation> {
        let (mut used, mut pending): (BTreeSet<&str>, Vec<FileId>) =
            (BTreeSet::new(), vec![goal.name_span.file]);
        while let Some(file) = pending.pop() {
            if used.insert(self.path(file)) {
                pending.extend(&self.program[file].imports);
            }
        }
        let mut inputs: Vec<Input> = Vec::new();
        for (id, file) in self.user_files() {
            let text: &str = file.source.text();
            if id == place.file {
                let (start, end): (usize, usize) = (place.start as usize, place.end as usize);
                let text: String =
                    [text.get(..start)?, before, text.get(start..end)?, after, text.get(end..)?]
                        .concat();
                inputs.push(Input { path: file.path.clone(), bytes: text.into() });
            } else if used.contains(file.path.strip_suffix('i').unwrap_or(&file.path)) {
                inputs.push(Input { path: file.path.clone(), bytes: text.into() });
            }
        }
        let compilation: Compilation = camlaw_frontend::compile(&inputs, Default::default());
        compilation.files.iter().all(|file| file.errors.is_empty()).then_some(compilation)
    }
}
