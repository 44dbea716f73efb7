//! Searches for camlaw's proofs and counterexamples.
