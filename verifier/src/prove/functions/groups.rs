//! Which functions count as recursive, and which recur together.

use std::rc::Rc;

use camlaw_ir::GlobalId;
use camlaw_kernel::{Head, Term, Terms};

use super::Functions;

impl<'a> Functions<'a> {
    fn reaches(&mut self, terms: &Terms<'a>, from: GlobalId, to: GlobalId) -> bool {
        let program: &camlaw_ir::Program = terms.program;
        let all =
            || Rc::new(program.reach(program[from].body.node().into_iter().collect(), |_| {}));
        self.reached.entry(from).or_insert_with(all).contains(&to)
    }

    pub fn is_recursive(&mut self, terms: &Terms<'a>, function: Term<'a>) -> bool {
        match function.head() {
            Head::Fix(_) => true,
            Head::Global(id) => {
                let is_cyclic: bool = terms.code(function).is_some() && self.reaches(terms, id, id);
                is_cyclic
                    && *self
                        .recursive
                        .entry(id)
                        .or_insert_with(|| !recurs_through_others(terms, function))
            }
            _ => false,
        }
    }

    /// Whether these are different functions of one recursive group.
    pub fn are_mutual(&mut self, terms: &Terms<'a>, a: Term<'a>, b: Term<'a>) -> bool {
        match (a.head(), b.head()) {
            (Head::Fix(first), Head::Fix(second)) => first != second && a.args() == b.args(),
            (Head::Global(first), Head::Global(second)) => {
                first != second
                    && self.reaches(terms, first, second)
                    && self.reaches(terms, second, first)
            }
            _ => false,
        }
    }

    /// Whether `code` names `function` or another of its group.
    pub fn may_recur(&mut self, terms: &Terms<'a>, function: Term<'a>, code: Term<'a>) -> bool {
        code.any(None, |part| part == function || self.are_mutual(terms, function, part))
    }
}

/// The top-level functions that `function` calls with all their arguments, outside any closure.
fn callees<'a>(terms: &Terms<'a>, function: Term<'a>) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = Vec::new();
    let mut pending: Vec<Term> = terms.code(function).into_iter().collect();
    while let Some(term) = pending.pop() {
        match term.view() {
            (Head::Lambda | Head::Bind | Head::Hint, parts) | (Head::If, [_, parts @ ..]) => {
                pending.extend(parts)
            }
            (Head::Apply, [callee, args @ ..]) if args.len() >= terms.call_arity(*callee) => {
                found.push(*callee)
            }
            _ => {}
        }
    }
    found.retain(|callee| matches!(callee.head(), Head::Global(_)));
    found
}

fn calls_itself<'a>(terms: &Terms<'a>, function: Term<'a>) -> bool {
    callees(terms, function).iter().any(|callee| callee.head() == function.head())
}

/// Whether `function` gets back to itself only through others that call themselves, as a function
/// on trees does through one on lists of trees. Those then carry the recursion, and it is unfolded.
fn recurs_through_others<'a>(terms: &Terms<'a>, function: Term<'a>) -> bool {
    let mut reached: Vec<Term> = callees(terms, function);
    let mut has_carrier: bool = false;
    let mut next: usize = 0;
    while let Some(&callee) = reached.get(next) {
        next += 1;
        if callee.head() == function.head() {
            return false;
        } else if calls_itself(terms, callee) {
            has_carrier = true;
        } else {
            let further: Vec<Term> = callees(terms, callee)
                .into_iter()
                .filter(|it| reached.iter().all(|known| known.head() != it.head()))
                .collect();
            reached.extend(further);
        }
    }
    has_carrier
}
