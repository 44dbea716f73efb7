//! The stages that one goal goes through, each only if those before it did not decide it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use camlaw_ir::{GoalId, Owed, PrefixStep, Program, Unsupported, Warning};
use camlaw_kernel::Theorem;
use camlaw_typedstore::model::Stop;

use crate::explain::provable_variant;
use crate::prove::{Effort, Proved, Stuck, prove};
use crate::refute::{Depth, Obstacle, Tally, Target, refute, refute_applied, wrong_invariant};
use crate::{Counterexample, Decision, Verdict};

/// A goal that is not decided yet.
pub struct Attempt<'p> {
    id: GoalId,
    target: Target<'p>,
    timeout: Duration,
    spent: Duration,
    tally: Tally,
}

/// Where the stages that need no lemma leave a goal.
pub enum Progress<'p> {
    Decided(Decision),
    Open(Attempt<'p>),
}

/// A few tests, an easy proof, then many tests. No other goal affects these.
pub fn begin<'p>(
    program: &'p Program,
    sources: &'p [&'p str],
    id: GoalId,
    timeout: Duration,
) -> Progress<'p> {
    let target: Target = match Target::new(program, sources, id) {
        Ok(target) => target,
        Err(what) => {
            let (verdict, time): (Verdict, Duration) =
                (Verdict::Unsupported(what.clone()), Duration::ZERO);
            return Progress::Decided(Decision { goal: id, verdict, warnings: Vec::new(), time });
        }
    };
    let mut attempt: Attempt =
        Attempt { id, target, timeout, spent: Duration::ZERO, tally: Tally::default() };
    if let Some(counterexample) = attempt.test(Depth::Glance, &[], 0.2) {
        return Progress::Decided(attempt.decide(Verdict::Refuted(counterexample)));
    }
    // A goal that names its lemmas is not likely to be proved without them.
    let is_guided: bool = !attempt.target.statement.using.is_empty();
    if !is_guided && let Ok(proved) = attempt.prove(&[], Effort::Quick, 0.6) {
        let found: Option<Counterexample> =
            attempt.seems_vacuous().then(|| attempt.test(Depth::Premise, &[], 1.0)).flatten();
        return Progress::Decided(
            attempt.decide(found.map_or(Verdict::Proved(proved), Verdict::Refuted)),
        );
    }
    match attempt.test(Depth::Thorough, &[], 0.7) {
        Some(counterexample) => Progress::Decided(attempt.decide(Verdict::Refuted(counterexample))),
        None => Progress::Open(attempt),
    }
}

impl Attempt<'_> {
    pub fn prove_with(&mut self, lemmas: &[&Theorem]) -> Result<Proved, Stuck> {
        let using: &[GoalId] = &self.target.statement.using;
        let named: Vec<&Theorem> =
            lemmas.iter().copied().filter(|lemma| using.contains(&lemma.goal())).collect();
        if !named.is_empty()
            && let Ok(proved) = self.prove(&named, Effort::Guided, 0.5)
        {
            return Ok(proved);
        }
        self.prove(lemmas, Effort::Full, 0.85)
    }

    /// Tests a goal that the prover could not prove, first on the integers that it suspects.
    pub fn give_up(mut self, stuck: Stuck) -> Decision {
        if let Some(counterexample) = self.test(Depth::Deep, &stuck.suspects, 1.0) {
            return self.decide(Verdict::Refuted(counterexample));
        }
        let (target, id): (Target, GoalId) = (self.target, self.id);
        if stuck.unsupported.is_none()
            && let Some(found) = self.timed(1.0, |end| refute_applied(target, id, end)).flatten()
        {
            return self.decide(Verdict::Refuted(found));
        }
        let untestable: Option<String> = match &self.tally.obstacle {
            Some(Obstacle::Unspecified(what)) if self.tally.agreed == 0 => Some((*what).to_owned()),
            _ => None,
        };
        let verdict: Verdict = match stuck.unsupported.or(untestable) {
            Some(construct) => {
                Verdict::Unsupported(Unsupported { construct, span: self.target.goal.name_span })
            }
            None => {
                let variant: Option<String> =
                    self.timed(1.0, |end| provable_variant(target.program, id, end)).flatten();
                let advice: Vec<String> = variant.map_or(stuck.hints, |it| vec![it]);
                let hints: Vec<String> = advice.into_iter().chain(self.hint()).collect();
                Verdict::Unknown { subgoal: stuck.subgoal, tried: self.tally.agreed, hints }
            }
        };
        self.decide(verdict)
    }

    pub fn decide(mut self, mut verdict: Verdict) -> Decision {
        if let (Verdict::Refuted(found), Some(Owed::Purity)) =
            (&mut verdict, &self.target.statement.owed)
        {
            let note: &str = "the value is marked `[@@pure]`: called on `a1`, `a2`, …, it must return and do nothing else";
            found.notes = vec![note.to_owned()];
        }
        let warns: bool = self.seems_vacuous() && !matches!(verdict, Verdict::Refuted(_));
        let mut warnings: Vec<Warning> =
            warns.then(|| self.vacuity_warning()).into_iter().collect();
        let target: Target = self.target;
        // A goal that has used up its time gets a little more, as its invariant may be the reason.
        warnings.extend(self.timed(1.05, |end| wrong_invariant(target, end)).flatten());
        Decision { goal: self.id, verdict, warnings, time: self.spent }
    }

    /// Runs a stage, which must end when the goal has used this share of its time.
    fn timed<R>(&mut self, share: f64, stage: impl FnOnce(Instant) -> R) -> Option<R> {
        const FOR_EVER: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
        let start: Instant = Instant::now();
        let allowed: Duration =
            self.timeout.min(FOR_EVER).mul_f64(share).saturating_sub(self.spent);
        // A fault in the search must not cost the verdicts of the other goals.
        let result: Option<R> = catch_unwind(AssertUnwindSafe(|| stage(start + allowed))).ok();
        self.spent += start.elapsed();
        result
    }

    fn prove(&mut self, lemmas: &[&Theorem], effort: Effort, share: f64) -> Result<Proved, Stuck> {
        let (program, id): (&Program, GoalId) = (self.target.program, self.id);
        self.timed(share, |deadline| prove(program, id, lemmas, effort, deadline)).unwrap_or_else(
            || {
                let hints: Vec<String> =
                    vec!["the prover failed: this is a bug in camlaw".to_owned()];
                Err(Stuck {
                    subgoal: String::new(),
                    hints,
                    unsupported: None,
                    suspects: Vec::new(),
                })
            },
        )
    }

    fn test(&mut self, depth: Depth, suspects: &[i64], share: f64) -> Option<Counterexample> {
        let target: Target = self.target;
        let tally: Tally = match self.timed(share, |end| refute(target, depth, suspects, end))? {
            Ok(counterexample) => return Some(counterexample),
            Err(tally) => tally,
        };
        // Stages repeat each other's small inputs, so the count is that of the largest.
        self.tally = Tally {
            agreed: self.tally.agreed.max(tally.agreed),
            started: self.tally.started + tally.started,
            left_out: self.tally.left_out + tally.left_out,
            lacking: tally.lacking,
            obstacle: tally.obstacle,
        };
        None
    }

    fn seems_vacuous(&self) -> bool {
        self.tally.started == 0 && self.tally.left_out > 0
    }

    fn vacuity_warning(&self) -> Warning {
        let prefix: &[PrefixStep] = &self.target.statement.prefix;
        let assumes: bool = prefix.iter().any(|step| matches!(step, PrefixStep::Assume(_)));
        let (message, hint): (&str, &str) = match assumes {
            true => ("no input that was tried meets the assumptions of", "if none can"),
            false => {
                ("no input that was tried gets past the prefix of", "if it always raises or loops")
            }
        };
        Warning {
            span: self.target.statement.prefix_span,
            message: format!("{message} `{}`", self.target.goal.name),
            hint: Some(format!("{hint}, the goal holds and says nothing")),
        }
    }

    /// Why the tests say less than their number suggests.
    fn hint(&self) -> Option<String> {
        let program: &Program = self.target.program;
        let untested: bool = self.tally.agreed == 0;
        let some: &str =
            if untested { "no test could be finished" } else { "some tests were dropped" };
        match (&self.tally.lacking, &self.tally.obstacle) {
            (Some(ty), _) if untested => Some(format!(
                "no value of type {} could be made to test with: build one in the goal's prefix",
                program.ocaml_type(ty)
            )),
            (_, Some(Obstacle::Unspecified(what))) => {
                Some(format!("{some}: they depend on {what}"))
            }
            (_, Some(Obstacle::TooManyChoices)) if untested => {
                Some(format!("{some}: there are too many ways to answer the choices"))
            }
            (_, Some(Obstacle::Stopped(stop))) if untested || matches!(stop, Stop::Opaque(_)) => {
                Some(format!("{some}: {}", stop.message(program)))
            }
            _ => None,
        }
    }
}
