//! Case splits.

use camlaw_kernel::{Head, Label, Sequent, Sort, Term, Terms};

use super::script::{Branch, Script};
use crate::refusal::{Exported, Refusal, require};
use crate::text::atom;

/// What a value is in one case, the names of its new variables, and the sequent.
type Case<'a> = (Term<'a>, Vec<String>, Sequent<'a>);

impl<'a> Script<'_, 'a> {
    /// Proves each case but the last, which it gives back.
    fn each_case(
        &mut self,
        branch: &Branch<'a>,
        from: Term<'a>,
        name: &str,
        cases: Vec<Case<'a>>,
    ) -> Exported<Branch<'a>> {
        let mut cases = cases.into_iter().peekable();
        while let Some((to, names, premise)) = cases.next() {
            let mut case: Branch = branch.clone();
            self.printer.variables.extend((branch.sequent.variables.len() as u32..).zip(names));
            if cases.peek().is_none() {
                self.equated(&mut case, (from, to), name, premise)?;
                return Ok(case);
            }
            self.subgoal(|this| {
                this.equated(&mut case, (from, to), name, premise)?;
                this.prove(case)
            })?;
        }
        Err(Refusal::NotProved)
    }

    fn testable(&mut self, branch: &mut Branch<'a>, value: Term<'a>) -> Exported {
        require(!matches!(value.head(), Head::Make(_)), Refusal::Replay("cases on a constructor"))?;
        self.expose(branch, value)?;
        Ok(atom(&self.printer.term(value)?))
    }

    pub fn split(
        &mut self,
        mut branch: Branch<'a>,
        condition: Term<'a>,
        premises: Vec<Sequent<'a>>,
    ) -> Exported<Branch<'a>> {
        let (test, name): (String, String) =
            (self.testable(&mut branch, condition)?, self.hypothesis("E"));
        self.line(&format!("cases {test} as [|] naming {name}"));
        let truths: [Term; 2] = [true, false].map(|it| self.printer.terms.bool(it));
        self.each_case(
            &branch,
            condition,
            &name,
            truths.into_iter().zip(premises).map(|(to, it)| (to, Vec::new(), it)).collect(),
        )
    }

    pub fn cases(
        &mut self,
        mut branch: Branch<'a>,
        value: Term<'a>,
        only: Option<Label>,
        premises: Vec<Sequent<'a>>,
    ) -> Exported<Branch<'a>> {
        let terms: &Terms = self.printer.terms;
        let (text, name): (String, String) =
            (self.testable(&mut branch, value)?, self.hypothesis("E"));
        let mut cases: Vec<Case> = Vec::new();
        for (premise, number) in premises.into_iter().zip(0..) {
            let fields: Vec<Term> = premise.variables[branch.sequent.variables.len()..]
                .iter()
                .map(|it| it.term)
                .collect();
            let made: Term =
                terms.typed(Head::Make(only.unwrap_or(Label::Nth(number))), value.ty(), &fields);
            cases.push((made, self.introduce(&branch.sequent, &premise), premise));
        }
        let Some(label) = only else {
            // Coq's `bool` has `true` first, and its `option` has `Some`.
            let is_swapped: bool =
                value.ty().is(Sort::BOOL) || value.ty().is(Sort::Data(camlaw_ir::DataId::OPTION));
            let mut patterns: Vec<String> =
                cases.iter().map(|it| pattern(&it.1, value.ty().is(Sort::Tuple))).collect();
            patterns.rotate_left(usize::from(is_swapped));
            self.line(&format!("cases {text} as [{}] naming {name}", patterns.join(" | ")));
            if is_swapped {
                self.line("1, 2: swap 1 2");
            }
            return self.each_case(&branch, value, &name, cases);
        };
        let test: Term = terms.make(Head::Is(label), &[value]);
        let (Some((_, _, other)), Some((made, names, premise))) = (cases.pop(), cases.pop()) else {
            return Err(Refusal::NotProved);
        };
        let (whole, holds): (String, String) = (self.printer.term(made)?, self.hypothesis("E"));
        let witnesses: String = names.iter().map(|it| format!("exists {it}, ")).collect();
        let test_text: String = self.printer.term(test)?;
        self.line(&format!("one_case ({test_text}) {text} ({witnesses}{text} = {whole}) {holds}"));
        let mut case: Branch = branch.clone();
        self.subgoal(|this| {
            let pattern: String =
                names.iter().rfold(name.clone(), |rest, it| format!("[{it} {rest}]"));
            this.line(&format!("pose proof {holds} as {pattern}"));
            this.replace(&case, value, &name);
            this.equated(&mut case, (value, made), &name, premise)?;
            this.prove(case)
        })?;
        self.replace(&branch, test, &holds);
        self.equated(&mut branch, (test, terms.bool(false)), &holds, other)?;
        Ok(branch)
    }
}

/// Coq nests a tuple to the left.
fn pattern(names: &[String], is_tuple: bool) -> String {
    match names.split_last() {
        Some((last, before @ [_, _, ..])) if is_tuple => {
            format!("[{}] {last}", pattern(before, true))
        }
        _ => names.join(" "),
    }
}
