//! Tests conjectures on random values, so that no effort goes into proving false ones.

mod datum;
mod evaluate;

use camlaw_kernel::{Head, Term, Terms};

use super::search::Search;
use super::syntax::{is_int, is_variable, literal, results, values, variables};

pub use datum::{Datum, Dice};
pub use evaluate::Evaluator;

const ENOUGH_SAMPLES: usize = 32;
const MOST_DRAWS: usize = 200;

pub enum Evidence {
    Against,
    /// So many samples met the premises, and all of them the goal.
    For(usize),
}

/// A value for each of some variables.
pub type Sample = Vec<Datum>;

impl<'a> Search<'a> {
    pub fn is_plausible(&mut self, premises: &[Term<'a>], goal: Term<'a>) -> bool {
        matches!(self.test(premises, goal), Evidence::For(2..))
    }

    pub fn test(&mut self, premises: &[Term<'a>], goal: Term<'a>) -> Evidence {
        let vars: Vec<Term> = variables(&[&[goal], premises].concat());
        let mut passed: usize = 0;
        let mut failed: bool = false;
        self.for_samples(&vars, premises, &[goal], |search, sample| {
            match Evaluator::new(search).truth(goal, &vars, sample) {
                Some(true) => passed += 1,
                Some(false) => failed = true,
                None => {}
            }
            !failed && passed < ENOUGH_SAMPLES
        });
        if failed { Evidence::Against } else { Evidence::For(passed) }
    }

    /// The value of the `position`th variable in one draw. Integers are often near `constants`.
    fn draw(
        &mut self,
        ty: Term<'a>,
        draw: usize,
        position: usize,
        constants: &[i64],
    ) -> Option<Datum> {
        let terms: &Terms = self.terms;
        let roll = |constants: &[i64]| {
            Dice::for_draw(draw, position, constants, terms.unbounded).value(terms, ty)
        };
        if !constants.is_empty() && draw % 3 == 2 {
            self.labour += 4;
            return roll(constants);
        }
        self.drawn.entry((ty, draw, position)).or_insert_with(|| roll(&[])).clone()
    }

    /// Calls `visit` on samples that meet the premises, for as long as it asks for more.
    pub fn for_samples(
        &mut self,
        vars: &[Term<'a>],
        premises: &[Term<'a>],
        others: &[Term<'a>],
        mut visit: impl FnMut(&mut Self, &Sample) -> bool,
    ) {
        self.labour += premises.len() as u64;
        if self.tick().is_none() {
            return;
        }
        let mut constants: Vec<i64> = values(&[premises, others].concat())
            .into_iter()
            .filter(|it| is_int(*it))
            .filter_map(Term::number)
            .collect();
        constants.retain(|n| !(-2..=4).contains(n));
        let mut order: Vec<Term> = premises.to_vec();
        order.sort_by_cached_key(|premise| results(&[*premise]).len());
        for draw in 0..MOST_DRAWS * (1 + premises.len() / 3) {
            let drawn =
                vars.iter().enumerate().map(|(n, var)| self.draw(var.ty(), draw, n, &constants));
            let Some(mut sample) = drawn.collect::<Option<Sample>>() else { return };
            let mut evaluator: Evaluator = Evaluator::new(self);
            // An equation that names the parts of a result is met by taking them from it.
            for (atom, _) in premises
                .iter()
                .map(|it| literal(*it))
                .filter(|(atom, truth)| *truth && atom.head() == Head::Equal)
            {
                for (pattern, term) in
                    [(atom.args()[0], atom.args()[1]), (atom.args()[1], atom.args()[0])]
                {
                    if (matches!(pattern.head(), Head::Make(_)) || is_variable(pattern))
                        && let Some(value) = evaluator.value(term, vars, &sample)
                    {
                        assign(pattern, &value, vars, &mut sample);
                    }
                }
            }
            let meets: bool =
                order.iter().all(|premise| evaluator.truth(*premise, vars, &sample) == Some(true));

            if self.tick().is_none() || (meets && !visit(self, &sample)) || vars.is_empty() {
                return;
            }
        }
    }
}

fn assign<'a>(pattern: Term<'a>, value: &Datum, vars: &[Term<'a>], sample: &mut Sample) {
    match (vars.iter().position(|var| *var == pattern), pattern.head(), value) {
        (Some(position), ..) => sample[position] = value.clone(),
        (_, Head::Make(label), Datum::Node(tag, fields)) if datum::tag(label) == *tag => {
            pattern
                .args()
                .iter()
                .zip(fields.iter())
                .for_each(|(part, field)| assign(*part, field, vars, sample));
        }
        _ => {}
    }
}
