//! The induction that the user asked for, on the goal as it is stated. Nothing is generalised, but
//! the comparisons that one round of the recursion would break may be dropped.

use camlaw_kernel::{Sequent, Term, Terms};

use super::conjecture::Conjecture;
use crate::prove::functions::{Call, assuming};
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{is_arithmetic, is_variable, literal, results, variables};

impl<'a> Search<'a> {
    pub(super) fn induct_as_asked(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let is_outermost: bool =
            task.group.is_empty() && matches!(task.hypothesis, Hypothesis::None);
        (self.induct_on.is_some() && is_outermost && !self.style.shallow).then_some(())?;
        let is_asked =
            |var: &Term<'a>| task.variable(*var).is_some_and(|it| it.name == self.induct_on);
        let subject: Term = variables(&[goal]).into_iter().find(is_asked)?;
        let follows_subject =
            |call: &Call<'a>| !call.definition.structural && call.is_counted_by(subject);
        let (result, call): (Term, Call) =
            self.calls_in(&[goal]).into_iter().find(|it| follows_subject(&it.1))?;
        task.first_try(self.terms.tuple(&[subject; 4])).then_some(())?;
        let mut whole: Conjecture = Conjecture::of(self.terms, task, goal);
        // These came from lemmas, which can give them again.
        whole.premises.retain(|it| !(is_arithmetic(literal(*it).0) && it.mentions(result)));
        let lasting: Vec<Term> = self.kept_by(&call, task, whole.premises.clone());
        let reduced: Option<Conjecture> =
            (lasting != whole.premises).then(|| Conjecture { premises: lasting, ..whole.clone() });
        let plainly: Style = Style { depth: 1, explores: false, ..self.style };
        reduced.into_iter().chain([whole]).find_map(|conjecture| {
            let follow = |search: &mut Self, task: &mut Task<'a>| {
                search.follow_plan(task, (Vec::new(), conjecture))
            };
            self.styled(plainly, |search| search.rationed(2, |search| search.attempt(task, follow)))
        })
    }

    /// `premises` without the comparisons that need not hold at a recursive call.
    fn kept_by(
        &mut self,
        call: &Call<'a>,
        scope: &Sequent<'a>,
        mut premises: Vec<Term<'a>>,
    ) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let bare: Task =
            Task::new(Sequent { facts: Default::default(), group: 0..0, ..scope.clone() });
        let guards: Vec<Term> = self.prospect(&bare, call).open;
        loop {
            let count: usize = premises.len();
            for recursion in &call.definition.recursions {
                let next = recursion.iter().map(|arg| call.at(terms, *arg));
                let pairs: Vec<(Term, Term)> =
                    call.args.iter().copied().zip(next).filter(|it| is_variable(it.0)).collect();
                let changed: Vec<Term> =
                    premises.iter().map(|it| terms.substitute(*it, &pairs)).collect();
                let path: Task =
                    self.informed(assuming(&assuming(&bare, &premises), &guards), &changed);
                let mut changed: std::vec::IntoIter<Term> = changed.into_iter();
                premises.retain(|premise| {
                    let is_plain: bool =
                        is_arithmetic(literal(*premise).0) && results(&[*premise]).is_empty();
                    changed
                        .next()
                        .is_some_and(|next| !is_plain || self.excludes(&path, next, false))
                });
            }
            if premises.len() == count || self.tick().is_none() {
                return premises;
            }
        }
    }
}
