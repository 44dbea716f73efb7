//! Whether a guard may write what later cases match. What they then see depends on how the
//! compiler happens to arrange the match.

use camlaw_ir::{Body, Comp, Effect, Node, Program, Region, Type, Value, VarId};

use super::Clause;
use crate::lower::context::Lowerer;
use crate::lower::holds::may_hold;
use crate::lower::record::region;
use crate::lower::walk::each_pattern;
use crate::typing::tree::{Pattern, PatternKind};

/// What mutable data the patterns of a match read, each kind with the last case that reads it.
pub(super) struct Mutables(Vec<(Storage, usize)>);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Cell(Region),
    Array,
}

/// The mutable data that the outermost level of the pattern reads.
pub(super) fn storage_read(lowerer: &Lowerer, pattern: &Pattern) -> Vec<Storage> {
    match &pattern.kind {
        PatternKind::Array(items) if !items.is_empty() => vec![Storage::Array],
        PatternKind::Record(fields) => {
            let record: Type = lowerer.ty(pattern.ty);
            let read =
                fields.iter().filter(|field| !matches!(field.pattern.kind, PatternKind::Any));
            read.filter_map(|field| region(&lowerer.program, &record, field.index))
                .map(Storage::Cell)
                .collect()
        }
        _ => Vec::new(),
    }
}

impl Mutables {
    pub fn of(lowerer: &Lowerer, clauses: &[Clause]) -> Mutables {
        let mut found: Vec<(Storage, usize)> = Vec::new();
        for (case, clause) in clauses.iter().enumerate().rev() {
            each_pattern(clause.pattern, &mut |part| {
                for storage in storage_read(lowerer, part) {
                    if found.iter().all(|(seen, _)| *seen != storage) {
                        found.push((storage, case));
                    }
                }
            });
        }
        Mutables(found)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The variables of `guard` from `first_own` on are bound within it.
    pub fn disturbed_by(
        &self,
        program: &Program,
        case: usize,
        guard: &Comp,
        first_own: VarId,
    ) -> bool {
        let later: Vec<Storage> =
            self.0.iter().filter(|(_, last)| *last > case).map(|(it, _)| *it).collect();
        if later.is_empty() {
            return false;
        }
        let holds_code = |ty: &Type| may_hold(program, ty, |part| matches!(part, Type::Arrow(..)));
        let (mut writes, mut calls_closure, mut has_foreign_code): (bool, bool, bool) =
            (false, false, false);
        program.reach(vec![Node::Comp(guard)], |node| match node {
            Node::Comp(Comp::Put(_, cell, _)) => {
                writes |= match program.path_type(cell) {
                    Some(Type::Cell(region, _)) => later.contains(&Storage::Cell(region)),
                    _ => true,
                }
            }
            Node::Comp(Comp::Effect(Effect::ArrayPut, ..)) => {
                writes |= later.contains(&Storage::Array)
            }
            Node::Comp(Comp::Apply(function, args)) => {
                calls_closure |= !is_known_call(program, function, args.len())
            }
            Node::Value(Value::Global(id, _)) if !matches!(program[*id].body, Body::Value(_)) => {
                has_foreign_code |= holds_code(&program[*id].ty);
            }
            _ => {}
        });
        let mut own: Vec<Node> = vec![Node::Comp(guard)];
        while let Some(node) = own.pop() {
            if let Node::Value(Value::Var(var, _)) = node {
                has_foreign_code |= *var < first_own && holds_code(&program[*var].ty);
            }
            node.children(&mut own);
        }
        writes || calls_closure && has_foreign_code
    }
}

/// Whether it is a function of the program that takes its own arguments and no more.
fn is_known_call(program: &Program, function: &Value, given: usize) -> bool {
    matches!(function, Value::Global(id, _)
        if matches!(&program[*id].body, Body::Value(Value::Lambda(lambda)) if given <= lambda.params.len()))
}
