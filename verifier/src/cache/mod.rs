//! Keeps decisions from one version of a program to the next.
//!
//! A decision is found again by the goal's [`Fingerprint`]. That is never enough for `proved`: the
//! kernel checks the kept derivation against the program as it now stands.

mod canonical;
mod fingerprint;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use camlaw_ir::{GoalId, Program, Span, in_parallel};
use camlaw_kernel::Theorem;
use rustc_hash::FxHashMap;

use crate::refute::Target;
use crate::{Decision, Verdict};
pub use fingerprint::Digest;
use fingerprint::{Fingerprint, digest};

/// An entry goes once this many runs have not used it, so that undoing an edit costs no search.
const RUNS_KEPT: u64 = 32;

/// What earlier runs found. Use it with one [`Options::timeout`](crate::Options::timeout).
#[derive(Default)]
pub struct Cache(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    /// Each with the last run that used it.
    entries: FxHashMap<(Digest, Stage), (Arc<Entry>, u64)>,
    run: u64,
    searched: BTreeSet<GoalId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// Those that no other goal affects.
    Alone,
    /// A proof stays good for as long as the lemmas that it uses do.
    ProvedLater,
    /// A failure is final only with the same lemmas on offer, and the same tests after it.
    Unproved { lemmas: Digest, tested: bool },
}

struct Entry {
    /// `None` if the stage did not decide the goal.
    decision: Option<Decision>,
    /// For each of the decision's spans, its position among those of the fingerprint.
    places: Vec<usize>,
}

impl Cache {
    /// The goals for which the last run found no decision here, and searched.
    pub fn searched(&self) -> Vec<GoalId> {
        self.contents().searched.iter().copied().collect()
    }

    /// The digest of each goal that is modelled. What is kept for it counts as used.
    pub fn digests(
        &self,
        program: &Program,
        sources: &[&str],
        goals: &[GoalId],
        threads: usize,
    ) -> Vec<Option<Digest>> {
        let recall: Recall = Recall::new(self, program, sources);
        let digest = |id: &GoalId| {
            let digest: Digest = recall.fingerprint(*id)?.digest;
            _ = [Stage::Alone, Stage::ProvedLater].map(|stage| recall.entry(digest, stage));
            Some(digest)
        };
        in_parallel(threads, goals.iter().collect(), digest)
    }

    /// A counterexample that is used again has no witness, as that copies the whole source.
    pub fn forget_counterexamples(&self) {
        self.contents().entries.retain(|_, (entry, _)| {
            !matches!(entry.decision, Some(Decision { verdict: Verdict::Refuted(_), .. }))
        });
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A cache in use on one program.
pub(crate) struct Recall<'p> {
    cache: &'p Cache,
    program: &'p Program,
    sources: &'p [&'p str],
    /// `None` for a goal that is not modelled, whose verdict costs nothing.
    fingerprints: Vec<OnceLock<Option<Fingerprint>>>,
}

/// What a goal has at hand in the stage that uses lemmas.
#[derive(Clone, Copy)]
pub(crate) struct Later<'t> {
    pub lemmas: &'t [&'t Theorem],
    /// Whether tests follow a search that fails.
    pub tested: bool,
}

impl<'p> Recall<'p> {
    pub fn new(cache: &'p Cache, program: &'p Program, sources: &'p [&'p str]) -> Recall<'p> {
        cache.contents().searched.clear();
        let fingerprints: Vec<_> = program.goals.iter().map(|_| OnceLock::new()).collect();
        Recall { cache, program, sources, fingerprints }
    }

    /// Counts a run that came to its end. One on a half-typed file, with no goal, does not count.
    pub fn finish(&self) {
        let mut contents: MutexGuard<Contents> = self.cache.contents();
        contents.run += u64::from(self.fingerprints.iter().any(|it| it.get().is_some()));
        let run: u64 = contents.run;
        contents.entries.retain(|_, (_, used)| run - *used <= RUNS_KEPT);
    }

    /// What a stage gave before, if that still holds. The inner `None` is a goal left open.
    pub fn get(&self, id: GoalId, later: Option<Later>) -> Option<Option<Decision>> {
        let fingerprint: &Fingerprint = self.fingerprint(id)?;
        let at = |stage: Stage| {
            let entry: Arc<Entry> = self.entry(fingerprint.digest, stage)?;
            let lemmas: &[&Theorem] = later.map_or(&[], |later| later.lemmas);
            match &entry.decision {
                Some(decision) => {
                    self.restore(id, decision.clone(), &entry.places, lemmas).map(Some)
                }
                None => Some(None),
            }
        };
        match later {
            None => at(Stage::Alone),
            Some(later) => at(Stage::ProvedLater).or_else(|| at(self.unproved(fingerprint, later))),
        }
    }

    /// Keeps what a search gave.
    pub fn put(&self, id: GoalId, later: Option<Later>, decision: Option<&Decision>) {
        let Some(fingerprint) = self.fingerprint(id) else { return };
        let mut decision: Option<Decision> = decision.cloned();
        if let Some(Decision { verdict: Verdict::Refuted(found), .. }) = &mut decision {
            found.witness = None;
        }
        let stage: Stage = match (later, decision.as_ref().map(|it| &it.verdict)) {
            (None, _) => Stage::Alone,
            (Some(_), Some(Verdict::Proved(_))) => Stage::ProvedLater,
            (Some(later), _) => self.unproved(fingerprint, later),
        };
        let position = |span: &mut Span| fingerprint.spans.iter().position(|it| it == span);
        let places: Option<Vec<usize>> =
            decision.iter_mut().flat_map(spans).map(position).collect();
        let mut contents: MutexGuard<Contents> = self.cache.contents();
        contents.searched.insert(id);
        if let Some(places) = places {
            let kept: (Arc<Entry>, u64) = (Arc::new(Entry { decision, places }), contents.run);
            contents.entries.insert((fingerprint.digest, stage), kept);
        }
    }

    fn fingerprint(&self, id: GoalId) -> Option<&Fingerprint> {
        let take = || Some(Fingerprint::of(Target::new(self.program, self.sources, id).ok()?, id));
        self.fingerprints[id.index()].get_or_init(take).as_ref()
    }

    fn entry(&self, digest: Digest, stage: Stage) -> Option<Arc<Entry>> {
        let Contents { entries, run, .. } = &mut *self.cache.contents();
        let (entry, used) = entries.get_mut(&(digest, stage))?;
        *used = *run;
        Some(entry.clone())
    }

    /// The prover looks only at the lemmas that a goal names, or that share a definition with it.
    fn unproved(&self, own: &Fingerprint, Later { lemmas, tested }: Later) -> Stage {
        let mut bytes: Vec<u8> = own.arguments.to_vec();
        for lemma in lemmas {
            if let Some(theirs) = self.fingerprint(lemma.goal())
                && (own.goals.contains(&lemma.goal())
                    || !own.definitions.is_disjoint(&theirs.definitions))
            {
                bytes.extend(theirs.digest);
                bytes.extend([lemma.needs_real_inputs(), lemma.is_extensional()].map(u8::from));
            }
        }
        Stage::Unproved { lemmas: digest(&bytes), tested }
    }

    /// A kept decision as one about this program. `None` if the kernel rejects its proof.
    fn restore(
        &self,
        id: GoalId,
        mut decision: Decision,
        places: &[usize],
        lemmas: &[&Theorem],
    ) -> Option<Decision> {
        decision.goal = id;
        let fingerprint: &Fingerprint = self.fingerprint(id)?;
        for (span, place) in spans(&mut decision).zip(places) {
            *span = *fingerprint.spans.get(*place)?;
        }
        if let Verdict::Proved(proved) = &mut decision.verdict {
            let check = || camlaw_kernel::check(self.program, id, &proved.derivation, lemmas);
            proved.theorem = catch_unwind(AssertUnwindSafe(check)).ok()?.ok()?;
        }
        Some(decision)
    }
}

fn spans(decision: &mut Decision) -> impl Iterator<Item = &mut Span> {
    let construct: Option<&mut Span> = match &mut decision.verdict {
        Verdict::Unsupported(what) => Some(&mut what.span),
        _ => None,
    };
    decision.warnings.iter_mut().map(|warning| &mut warning.span).chain(construct)
}
