//! Refuses a goal that reaches code which terms cannot express.

use camlaw_ir::Effect;
use rustc_hash::FxHashSet;
use thiserror::Error;

use crate::term::{Features, Head, Label, Term, Terms};

/// Polymorphic recursion can ask for a definition at ever more types.
const MOST_INSTANCES: usize = 50_000;

/// Why a goal has no meaning in the kernel.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Obstacle {
    #[error("a construct that is not modelled")]
    Unsupported,
    #[error("`==` on values that may be immutable and boxed")]
    PhysicalEquality,
    #[error("`compare` or a hash on functions, which depends on where they are stored")]
    FunctionAddress,
    #[error("recursion at ever larger types")]
    PolymorphicRecursion,
    #[error("code that is too large, or too polymorphic, for the kernel's terms")]
    Untyped,
}

/// Translates all the code that `pending` can reach, and refuses it if any of it has no meaning.
pub(super) fn survey<'a>(terms: &Terms<'a>, mut pending: Vec<Term<'a>>) -> Result<(), Obstacle> {
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut instances: usize = 0;
    // What `compare` and the hash look into, and whether an open type is given a function.
    let (mut inspected, mut hides_function): (Vec<Features>, bool) = (Vec::new(), false);
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        let parts = term.args().iter().map(|part| terms.features(part.ty()));
        match term.head() {
            Head::Effect(Effect::Compare | Effect::Hash) => inspected.extend(parts),
            Head::Pack | Head::Make(Label::Exception(_)) => {
                hides_function |= parts.into_iter().any(|it| it.arrows)
            }
            _ => {}
        }
        match term.view() {
            (Head::Ill, _) => return Err(Obstacle::Untyped),
            (Head::Effect(Effect::Same), &[a, b]) if terms.physically_equal(a, b).is_none() => {
                return Err(Obstacle::PhysicalEquality);
            }
            (Head::Global(_), _) if instances == MOST_INSTANCES => {
                return Err(Obstacle::PolymorphicRecursion);
            }
            (Head::Global(_), _) => {
                instances += 1;
                pending.extend(terms.definition(term));
            }
            (_, args) => pending.extend(args),
        }
    }
    let meets_function = |it: &Features| it.arrows || (it.functions && hides_function);
    if inspected.iter().any(meets_function) { Err(Obstacle::FunctionAddress) } else { Ok(()) }
}
