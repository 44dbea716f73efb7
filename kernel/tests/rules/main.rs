//! Each rule of the kernel: a use that is accepted, and a near miss for each side condition.

mod arithmetic;
mod build;
mod canonical;
mod choice;
mod congruence;
mod cursor;
mod derivation;
mod extensional;
mod garbage;
mod hoist;
mod hypotheses;
mod induction;
mod law;
mod lemma;
mod logic;
mod private;
mod probability;
mod problem;
mod typing;
