//! Earlier goals as lemmas. Each is restated in the form that running its sides gives, so that
//! it matches what a later proof meets.

use std::rc::Rc;

use camlaw_ir::ExceptionId;
use camlaw_kernel::{
    Claim, Hand, Head, Instance, Judgement, Kinds, Label, Purpose, Sequent, Sort, Step, Term, Terms,
};

use super::effects::{Halt, Pattern};
use super::functions::{Layout, Outline, Shape, component};
use super::search::{Next, Search, Style, Summaries, Task};
use super::syntax::{all_apart, literal, returned, signed, variables};

const MOST_PREMISES: usize = 16;

/// One case of an earlier goal, run as far as it goes.
struct Restatement<'a> {
    claim: Claim<'a>,
    /// The goal's sides at the claim's parameters, after the writes that fix what it reads.
    raw: [Term<'a>; 2],
    args: Vec<Term<'a>>,
    writes: usize,
}

impl<'a> Search<'a> {
    pub fn import(&mut self, number: usize) {
        let known: usize = self.patterns.len();
        self.import_left(number);
        if !self.choices.used.is_empty() {
            let added: Vec<Rc<Pattern>> = self.patterns[known..].to_vec();
            for pattern in added {
                self.rationed(16, |search| search.learn_of_outcomes(&pattern));
            }
            self.mirror(number).inspect(|mirrored| self.import_left(*mirrored));
        }
    }

    /// Learns a lemma about arrays as equations between their contents, if it can be.
    pub fn import_contents(&mut self, number: usize) -> bool {
        let style: Style =
            Style { summaries: Summaries::All, depth: 0, shallow: true, explores: false };
        let learn = |search: &mut Self| {
            let closed: usize = search.on_contents(number)?;
            let restatements: Vec<Restatement> =
                search.restate_values(&search.book.claims[closed].clone())?;
            let proved: Vec<usize> =
                restatements.iter().map(|it| search.derive(closed, it)).collect::<Option<_>>()?;
            proved.into_iter().for_each(|claim| search.learn(claim, true));
            Some(())
        };
        let (mark, budget): (usize, u64) =
            (self.trail.len(), self.limit.saturating_sub(self.work()));
        self.nesting += 1;
        let is_learnt: bool = self.styled(style, learn).is_some();
        self.nesting -= 1;
        self.trail.truncate(mark);
        self.grant(budget);
        self.has_array_lemmas |= is_learnt;
        is_learnt
    }

    fn import_left(&mut self, number: usize) {
        let styles: [Summaries; 3] = [Summaries::All, Summaries::Pure, Summaries::None];
        for summaries in styles.into_iter().take(if self.is_guided { 1 } else { styles.len() }) {
            let style: Style = Style { summaries, depth: 0, shallow: true, explores: false };
            self.styled(style, |search| search.rationed(16, |search| search.import_as(number)));
        }
    }

    fn import_as(&mut self, number: usize) -> Option<()> {
        let mark: usize = self.trail.len();
        let (patterns, rules) =
            (std::mem::take(&mut self.patterns), std::mem::take(&mut self.rules));
        self.nesting += 1;
        let restatements: Vec<Restatement> = self.restate(number).unwrap_or_default();
        self.nesting -= 1;
        self.trail.truncate(mark);
        let prove = |it: &Restatement<'a>| {
            match self.proved.iter().find(|known| self.book.claims[**known] == it.claim) {
                None => self.derive(number, it),
                // A mirrored claim may need no restating, but it is not yet a pattern.
                Some(&known) => (known == number && patterns.iter().all(|it| it.claim != known))
                    .then_some(known),
            }
        };
        let proved: Vec<usize> = restatements.iter().filter_map(prove).collect();
        (self.patterns, self.rules) = (patterns, rules);
        for claim in proved {
            match returned(self.book.claims[claim].left) {
                Some(_) => self.learn(claim, true),
                None => self.patterns.push(Rc::new(Pattern::new(
                    self.terms,
                    claim,
                    0,
                    self.book.claims[claim].left,
                ))),
            }
        }
        Some(())
    }

    /// Runs both sides of a claim, taking each assumption as met.
    fn run_to_halt(&mut self, task: &mut Task<'a>) -> Option<[bool; 2]> {
        loop {
            let mut next: Option<Next> = self.tidy(task)?;
            let mut recursive: [bool; 2] = [false; 2];
            for hand in Hand::BOTH {
                if next.is_none() {
                    match self.run_side(task, hand)? {
                        Halt::Next(found) => next = Some(found),
                        halt => recursive[hand as usize] = matches!(halt, Halt::Recursion),
                    }
                }
            }
            match next {
                None => return Some(recursive),
                Some(Next::Again) => {}
                Some(Next::Closed) => return None,
                Some(Next::Branch(step)) => {
                    let later: Vec<Sequent> = task.sequent.apply(&self.book, &step).ok()??;
                    let mut cases: Vec<Sequent> =
                        [task.sequent.clone()].into_iter().chain(later).collect();
                    cases.retain(|case| !self.is_excluded(case));
                    // Of real alternatives the general one is kept: cells apart, a loop entered.
                    let apart: bool =
                        matches!(step, Step::Split(test) if test.head() == Head::Equal);
                    task.sequent = if apart || matches!(step, Step::Cases(..)) {
                        cases.pop()
                    } else {
                        cases.into_iter().next()
                    }?;
                }
            }
        }
    }

    fn is_excluded(&self, case: &Sequent<'a>) -> bool {
        let mut side: camlaw_kernel::Side = case[Hand::Left].clone();
        side.run(self.terms);
        case.facts.absurd
            || matches!(side.focus.view(), (Head::Raise, [it]) if it.head() == Head::Make(Label::Exception(ExceptionId::ASSERT_FAILURE)))
    }

    fn restate(&mut self, number: usize) -> Option<Vec<Restatement<'a>>> {
        let (terms, original): (&Terms, Claim) = (self.terms, self.book.claims[number].clone());
        if self.style.summaries == Summaries::All
            && let Some(values) = self.restate_values(&original)
        {
            return Some(values);
        }
        let mut task: Task = Task::new(Sequent::new(&original, 0..0, false));
        let recursive: [bool; 2] = self.run_to_halt(&mut task)?;
        let writes: Vec<Term> = task
            .store
            .iter()
            .map(|(cell, contents)| {
                terms.make(Head::Op(camlaw_typedstore::laws::Op::Put), &[*cell, *contents])
            })
            .collect();
        let raw: Claim =
            Instance { claim: number, types: Vec::new(), args: task.arguments.clone() }
                .of(terms, &original);
        let raw: [Term; 2] = [raw.left, raw.right].map(|side| {
            // Behind a call, the side stays whole while the cursor passes the writes.
            let delayed: Term =
                terms.apply(terms.lambda(terms.unit().ty(), None, side), &[terms.unit()]);
            writes.iter().rfold(if writes.is_empty() { side } else { delayed }, |rest, write| {
                terms.bind(*write, None, rest)
            })
        });
        let cells: Vec<Term> = task.store.iter().map(|entry| entry.0).collect();
        let mut premises: Vec<Term> = task.facts.conditions(terms);
        premises.extend(all_apart(terms, &cells));
        premises.iter().for_each(|premise| task.facts.assume(*premise, true));

        // Any other law of unknown calls is left to `interfaces`.
        let chooses =
            |side: Term| matches!(side.head(), Head::Effect(it) if !Kinds::of(it).is_empty());
        let is_bounded: bool = task[Hand::Left].focus.head() == Head::Apply
            && (original.lesser.is_some() || chooses(task[Hand::Right].focus));
        let (left, right): (Term, Term) = if recursive[0] || is_bounded {
            let own = task[Hand::Left].done.iter().filter_map(|it| {
                it.binder.map(|cell| (cell, true)).or(it
                    .action
                    .args()
                    .first()
                    .map(|cell| (*cell, false)))
            });
            let mut all: Vec<(Term, bool)> = Vec::new();
            own.chain(cells.iter().map(|cell| (*cell, false)))
                .for_each(|it| all.extend(all.iter().all(|known| known.0 != it.0).then_some(it)));
            self.end_with(&mut task, Hand::Left, &all)?.is_none().then_some(())?;
            let (frames, statements) = (task[Hand::Left].frames.len(), task[Hand::Left].done.len());
            self.pack(&mut task, Hand::Left, frames, statements)?;
            (task[Hand::Left].focus, raw[1])
        } else {
            return None;
        };
        let vars: Vec<Term> =
            variables(&[&[left], &task.arguments[..], &[raw[0], right], &premises].concat());
        let claim: Claim =
            self.state_over(&task, &vars, &premises, original.judgement, [left, right]);
        let renaming: Vec<(Term, Term)> =
            vars.into_iter().zip(claim.params.iter().map(|param| param.var)).collect();
        let rename = |term: Term<'a>| terms.substitute(term, &renaming);
        let args: Vec<Term> = task.arguments.iter().copied().map(rename).collect();
        Some(vec![Restatement {
            claim: Claim { lesser: original.lesser, ..claim },
            raw: raw.map(rename),
            args,
            writes: writes.len(),
        }])
    }

    /// For sides that only compute values: an equation between those, under the assumptions.
    fn restate_values(&mut self, original: &Claim<'a>) -> Option<Vec<Restatement<'a>>> {
        let terms: &Terms = self.terms;
        let mut premises: Vec<Term> = original.premises.clone();
        let left: Term = self.value_of(original, original.left, &mut premises)?;
        let right: Term = self.value_of(original, original.right, &mut premises)?;
        let args: Vec<Term> = original.params.iter().map(|param| param.var).collect();
        let mut restatements: Vec<Restatement> = Vec::new();
        let mut cases: Vec<(Vec<Term>, Term, Term)> = vec![(premises, left, right)];
        while let Some((premises, left, right)) = cases.pop() {
            let with = |test: Term<'a>, truth: bool| {
                [premises.as_slice(), &[signed(terms, test, truth)]].concat()
            };
            match (left.view(), literal(left)) {
                (_, (atom, false)) => cases.push((premises, atom, terms.not(right))),
                ((Head::If, &[first, second, no]), _)
                    if no.truth() == Some(false) && right.truth() == Some(true) =>
                {
                    cases.extend([second, first].map(|part| (premises.clone(), part, right)));
                }
                ((Head::If, &[test, yes, no]), _) if restatements.len() + cases.len() < 8 => {
                    for (truth, branch) in [(true, yes), (false, no)] {
                        cases.push((
                            with(test, truth),
                            branch,
                            terms.substitute(right, &[(test, terms.bool(truth))]),
                        ));
                    }
                }
                _ if left == right => {}
                ((Head::Make(_), parts), _)
                    if left.ty().is(Sort::Tuple)
                        && matches!(right.head(), Head::Make(_) | Head::If) =>
                {
                    let case = |(n, part): (usize, &Term<'a>)| {
                        (premises.clone(), *part, component(terms, right, n))
                    };
                    cases.extend(parts.iter().enumerate().map(case));
                }
                _ => {
                    let is_statement: bool =
                        right.truth() == Some(true) || root_is_arithmetic(left);
                    let sides: [Term; 2] = if is_statement {
                        self.as_equation(terms.equal(left, right))
                    } else {
                        [left, right]
                    };
                    let claim: Claim = Claim {
                        premises,
                        left: terms.ret(sides[0]),
                        right: terms.ret(sides[1]),
                        ..original.clone()
                    };
                    restatements.push(Restatement {
                        claim,
                        raw: [original.left, original.right],
                        args: args.clone(),
                        writes: 0,
                    });
                }
            }
        }
        Some(restatements)
    }

    /// What a side returns, if it has no effect where its assumptions hold. Adds those to `premises`.
    pub fn value_of(
        &mut self,
        claim: &Claim<'a>,
        side: Term<'a>,
        premises: &mut Vec<Term<'a>>,
    ) -> Option<Term<'a>> {
        let terms: &Terms = self.terms;
        let delayed: Term = terms.bind(terms.ret(terms.unit()), None, side);
        let shape: Shape = Shape { call: delayed, params: claim.params.clone() };
        loop {
            let outline: Outline = self.outline(&shape, premises, Layout::default(), true)?;
            match (outline.layout.cells.is_empty(), outline.layout.raises) {
                (false, _) => return None,
                (_, false) => return Some(outline.split(terms, outline.body).value),
                (_, true) if outline.hazards.is_empty() || premises.len() >= MOST_PREMISES => {
                    return None;
                }
                (_, true) => premises.extend(outline.hazards.iter().map(|it| terms.not(*it))),
            }
        }
    }

    /// Proves a restatement from the goal that it restates.
    fn derive(&mut self, number: usize, restatement: &Restatement<'a>) -> Option<usize> {
        let Restatement { claim, raw, args, writes } = restatement;
        let terms: &Terms = self.terms;
        let own: Vec<Term> = claim.params.iter().map(|param| param.var).collect();
        let use_at = |claim: usize, args: &[Term<'a>]| {
            Step::Use(
                Instance { claim, types: Vec::new(), args: args.to_vec() },
                Purpose::Focus { hand: Hand::Left, reversed: false },
            )
        };
        let finish =
            |search: &mut Self, _: usize, task: Task<'a>| search.drive(task, Search::relate);
        let original: Instance<Term> =
            Instance { claim: number, types: Vec::new(), args: args.clone() };
        let by_goal = |search: &mut Self, task: &mut Task<'a>| {
            if *writes > 0 {
                (0..=*writes).try_for_each(|_| search.step(task, Step::Run(Hand::Left)))?;
                search.step(task, Step::Unfold(Hand::Left))?;
            }
            search.justify(task, &original)?;
            search.step(task, use_at(number, args))
        };
        if returned(claim.left).is_none() {
            let bridge: usize =
                self.lemma(Claim { right: raw[0], ..claim.clone() }, false, finish)?;
            return self.lemma(claim.clone(), false, |search, _, mut task| {
                search.step(&mut task, use_at(bridge, &own))?;
                by_goal(search, &mut task)?;
                search.drive(task, Search::relate)
            });
        }
        // The equation may relate other values than the goal's own, so those are related first.
        let mut premises: Vec<Term> = claim.premises.clone();
        let [left, right] = [
            self.value_of(claim, raw[0], &mut premises)?,
            self.value_of(claim, raw[1], &mut premises)?,
        ]
        .map(|it| terms.ret(it));
        let direct: Claim = Claim { left, right, ..claim.clone() };
        let known: Option<usize> =
            self.proved.iter().copied().rfind(|it| self.book.claims[*it] == direct);
        let values: usize = known.or_else(|| {
            let bridge: usize =
                self.lemma(Claim { right: raw[0], ..direct.clone() }, false, finish)?;
            self.lemma(direct.clone(), false, |search, _, mut task| {
                search.step(&mut task, use_at(bridge, &own))?;
                by_goal(search, &mut task)?;
                search.drive(task, Search::relate)
            })
        })?;
        if direct == *claim {
            return Some(values);
        }
        self.lemma(
            Claim { judgement: Judgement::Equal, ..claim.clone() },
            false,
            |search, _, mut task| {
                search.step(
                    &mut task,
                    Step::Use(
                        Instance { claim: values, types: Vec::new(), args: own.clone() },
                        Purpose::Fact,
                    ),
                )?;
                search.drive(task, Search::relate)
            },
        )
    }
}

fn root_is_arithmetic(value: Term) -> bool {
    matches!(value.head(), Head::Sum | Head::Product)
}
