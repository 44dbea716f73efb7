//! Coq has one name space, and words of its own. A name that is taken gets `_`, then a number.

use camlaw_typedstore::laws::Law;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::preamble;

const KEYWORDS: &str = "_ as at by cofix do else end exists exists2 fix for forall fun if in let match \
    mod return then using where with eqn naming IF Prop SProp Set Type Axiom CoFixpoint Definition Fixpoint \
    Hypothesis Parameter Theorem Variable";

/// A variable with one of these names would be read as a constructor in a pattern.
const CONSTRUCTORS: &str = "tt true false nil cons pair inl inr left right inleft inright exist \
    exist2 existT existT2 ex_intro ex_intro2 conj or_introl or_intror eq_refl le_n le_S xI xO xH \
    inhabits identity_refl eq_dep_intro eq_dep1_intro is_eq_true mkloc mkarray mkbind mkworld";

/// What the generated text and the rest of the preamble name.
const USED: &str = "S O I Z Some None String EmptyString Ascii Eq Lt Gt True False nat bool unit list \
    option string ascii prod fst snd negb andb orb option_map zero proj1 proj2 f_equal well_founded_ind \
    loc_id array_length array_cell bind_type bind_val world_store world_text Returned Raised Exited \
    Fault OutOfFuel ml_type coq_type ml_blank ml_shape is_flat exn fuel main w";

#[derive(Clone, Default)]
pub struct Names<'o> {
    outer: Option<&'o Names<'o>>,
    taken: FxHashSet<String>,
    /// For each stem, the number to try next.
    next: FxHashMap<String, u32>,
}

impl<'o> Names<'o> {
    pub fn of_preamble() -> Names<'static> {
        let fixed = [KEYWORDS, CONSTRUCTORS, USED].into_iter().flat_map(str::split_whitespace);
        let laws = Law::ALL.iter().map(|law| law.name());
        let taken: FxHashSet<String> =
            fixed.chain(laws).chain(preamble::names()).map(str::to_owned).collect();
        Names { taken, ..Names::default() }
    }

    /// The names within one definition, which hide none of `outer`.
    pub fn within(outer: &'o Names<'o>) -> Names<'o> {
        Names { outer: Some(outer), ..Names::default() }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(name) || self.outer.is_some_and(|outer| outer.is_taken(name))
    }

    /// A start, after `name`, that no name has so far.
    pub fn free_prefix(&self, name: &str) -> String {
        let mut prefix: String = format!("{name}'");
        while self.taken.iter().any(|it| it.starts_with(&prefix)) {
            prefix.push('\'');
        }
        prefix
    }

    pub fn claim(&mut self, wanted: &str) -> String {
        self.claim_with(wanted, &[])
    }

    /// Also takes the name with each of `suffixes`.
    pub fn claim_with(&mut self, wanted: &str, suffixes: &[&str]) -> String {
        let stem: String = identifier(wanted);
        let is_local: bool = self.outer.is_some();
        loop {
            let number: &mut u32 = self.next.entry(stem.clone()).or_insert(0);
            *number += 1;
            let name: String = match *number - 1 {
                0 => stem.clone(),
                n if is_local && !stem.ends_with(|c: char| c.is_ascii_digit()) => {
                    format!("{stem}{n}")
                }
                1 => format!("{stem}_"),
                n => format!("{stem}_{n}"),
            };
            let family: Vec<String> =
                [""].iter().chain(suffixes).map(|it| format!("{name}{it}")).collect();
            if !family.iter().any(|it| self.is_taken(it)) {
                self.taken.extend(family);
                return name;
            }
        }
    }
}

/// `Stack.push` becomes `Stack_push`, and `+!` becomes `op_plus_bang`.
fn identifier(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    let mut text: String = String::new();
    let mut after_word: bool = false;
    for c in name.chars().filter(|c| !matches!(c, ' ' | '(' | ')')) {
        match c {
            _ if is_plain(c) => text.push(c),
            '.' if after_word => text.push('_'),
            _ => {
                text += if text.is_empty() {
                    "op_"
                } else if text.ends_with('_') {
                    ""
                } else {
                    "_"
                };
                text += &spelling(c);
            }
        }
        after_word = is_plain(c);
    }
    match text.chars().next() {
        None => "v".to_owned(),
        Some(first) if first.is_ascii_digit() || first == '\'' || text == "_" => format!("v{text}"),
        Some(_) => text,
    }
}

fn spelling(symbol: char) -> String {
    const NAMES: &str = "+plus -minus *star /slash =eq <lt >gt |bar &amp !bang ?query @at ^hat ~tilde \
        $dollar %percent :colon .dot #hash";
    let known: Option<&str> = NAMES.split_whitespace().find_map(|entry| entry.strip_prefix(symbol));
    known.map_or_else(|| format!("u{:x}", u32::from(symbol)), str::to_owned)
}
