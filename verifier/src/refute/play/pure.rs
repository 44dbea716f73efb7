//! The functions in a `[@pure]` parameter.

use camlaw_ir::Type;
use camlaw_typedstore::model::{Head, Machine, Outcome, Stop, Store, Val};

use super::make::{Making, Purity};
use super::observe::Look;
use super::{PURE, Player};
use crate::refute::record::{PureFunction, Term, split_arrow};
use crate::refute::tape::Row;

impl Player<'_, '_> {
    pub(super) fn pure_function(&mut self, making: &mut Making, ty: &Type, arity: usize) -> Term {
        // A result may hold functions in turn, so deep ones wait until they are called.
        const MOST_DEPTH: u32 = 4;
        let mut default: Option<Term> = None;
        if making.depth <= MOST_DEPTH {
            let outer: Purity = std::mem::replace(&mut making.purity, Purity::Result);
            default = self.value(making, &split_arrow(ty, arity).1);
            making.purity = outer;
        }
        self.pure.push(PureFunction { ty: ty.clone(), arity, cases: Vec::new(), default });
        Term::Pure(self.pure.len() - 1)
    }

    pub(super) fn answer_purely(
        &mut self,
        machine: &mut Machine,
        id: u32,
        args: Vec<Val>,
    ) -> Result<Outcome, Outcome> {
        const MOST_CASES: usize = 64;
        let index: usize = (id & !PURE) as usize;
        let function: &PureFunction = self.pure.get(index).ok_or(Stop::NoAnswer)?;
        if args.len() < function.arity {
            return Ok(Outcome::Returned(Val::block(Head::Host(id), args)));
        }
        let (params, result): (Vec<Type>, Type) = split_arrow(&function.ty, function.arity);
        let store: &mut Store = &mut machine.state.store;
        // No pattern fits a `nan`, so such arguments get the default.
        let mut key: Option<Vec<Term>> = Some(Vec::new());
        for (arg, ty) in args.iter().zip(&params) {
            match self.look(store, arg, ty, Look::Pattern, 0) {
                Ok(pattern) => key.iter_mut().for_each(|key| key.push(pattern.clone())),
                Err(Outcome::Stopped(Stop::NoAnswer)) => key = None,
                Err(ending) => return Err(ending),
            }
        }
        if self.pure[index].default.is_none() {
            self.pure[index].default = Some(self.pure_result(store, &result)?);
        }
        let find = |function: &PureFunction| {
            function.cases.iter().position(|(patterns, _)| Some(patterns) == key.as_ref())
        };
        if let Some(key) = &key
            && find(&self.pure[index]).is_none()
            && self.pure[index].cases.len() < MOST_CASES
        {
            let case: Term = self.pure_result(store, &result)?;
            self.pure[index].cases.push((key.clone(), case));
        }
        let function: &PureFunction = &self.pure[index];
        let case: Option<&Term> = find(function).map(|position| &function.cases[position].1);
        Ok(Outcome::Returned(self.build(case.or(function.default.as_ref()).ok_or(Stop::NoAnswer)?)))
    }

    fn pure_result(&mut self, store: &mut Store, ty: &Type) -> Result<Term, Stop> {
        let row: usize = self.reader.current_row();
        self.reader.turn_to(Row::PureResults);
        let term: Option<Term> = self.make(store, ty, Purity::Result);
        self.reader.resume(row);
        term.ok_or(Stop::NoAnswer)
    }
}
