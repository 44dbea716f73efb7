//! Follows the typed tree, and compares the effects of operands whose order is unspecified.

use std::rc::Rc;

use camlaw_ir::{Effect, Program, Span, deeper};

use super::call::Calls;
use super::effects::{Action, Behaviour, Effects, Root, Shadow};
use crate::lower::library::Library;
use crate::lower::primitive::Primitive;
use crate::lower::record::region;
use crate::lower::walk::{children, subpatterns};
use crate::typing::tree::{
    Argument, Binding, Case, Expr, ExprKind, Function, IdentInfo, Pattern, PatternKind, Step, Typed,
};

/// A `let rec` is read twice, so that its recursive calls are known; nested deeper than this, once.
const DEEPEST_REREAD: u32 = 3;

pub(super) struct Analysis<'a> {
    typed: &'a Typed,
    library: &'a Library<'a>,
    program: &'a Program,
    pub calls: Calls,
    names: Vec<Shadow>,
    recursions: u32,
}

impl<'a> Analysis<'a> {
    pub fn new(typed: &'a Typed, library: &'a Library<'a>, program: &'a Program) -> Analysis<'a> {
        let names: Vec<Shadow> = vec![Shadow::Unknown; typed.idents.len()];
        Analysis { typed, library, program, calls: Calls::default(), names, recursions: 0 }
    }

    pub fn step(&mut self, step: &Step, out: &mut Effects) {
        match step {
            Step::Do(expr) => drop(self.expr(expr, out)),
            Step::Let(bindings) => self.bindings(bindings, out),
            Step::Rec(bindings) => {
                self.recursions += 1;
                for _ in 0..if self.recursions <= DEEPEST_REREAD { 2 } else { 1 } {
                    bindings.chunks(1).for_each(|binding| self.bindings(binding, out));
                }
                self.recursions -= 1;
            }
            Step::Opaque(_) | Step::Exception(_) => {}
        }
    }

    fn bindings(&mut self, bindings: &[Binding], out: &mut Effects) {
        let [first, .., last] = bindings else {
            return bindings.iter().for_each(|binding| {
                let value: Shadow = self.expr(&binding.expr, out);
                self.bind(&binding.pattern, value);
            });
        };
        let span: Span = Span { end: last.span.end, ..first.span };
        let values: Vec<Shadow> = self.operands(span, bindings.iter().map(|it| &it.expr), out);
        bindings.iter().zip(values).for_each(|(binding, value)| self.bind(&binding.pattern, value));
    }

    pub fn bind(&mut self, pattern: &Pattern, value: Shadow) {
        let value: Shadow = self.calls.named(value);
        if let PatternKind::Var(name) | PatternKind::Alias(_, name) = pattern.kind {
            self.names[name.0 as usize] = value.clone();
        }
        for (part, position) in subpatterns(pattern).zip(0..) {
            let part_value: Shadow = match &pattern.kind {
                PatternKind::Alias(..) | PatternKind::Or(_) => value.clone(),
                PatternKind::Record(fields) => value.part(&[fields[position as usize].index]),
                _ => value.part(&[position]),
            };
            deeper(|| self.bind(part, part_value));
        }
    }

    pub fn expr(&mut self, expr: &Expr, out: &mut Effects) -> Shadow {
        deeper(|| {
            match &expr.kind {
                ExprKind::Var(name, _) => return self.names[name.0 as usize].clone(),
                ExprKind::Function(function) => return self.function(function, out),
                ExprKind::Apply(function, args) => {
                    return self.apply(function, args, expr.span, out);
                }
                ExprKind::Block(steps, result) => {
                    steps.iter().for_each(|step| self.step(step, out));
                    return self.expr(result, out);
                }
                ExprKind::Field(record, index, _) => {
                    let field: Shadow = self.expr(record, out).part(&[*index]);
                    if region(self.program, &self.typed.ty(record.ty), *index).is_some() {
                        self.touch(&field, record, false, out);
                    }
                    return field;
                }
                ExprKind::SetField(record, index, field) => {
                    let values: Vec<Shadow> =
                        self.operands(expr.span, [&**record, &field.expr], out);
                    self.touch(&values[0].part(&[*index]), record, true, out);
                }
                ExprKind::Match(subject, cases, handlers) => {
                    let value: Shadow = self.guarded(subject, handlers, out);
                    return self.cases(cases, &value, out);
                }
                ExprKind::Try(body, handlers) => drop(self.guarded(body, handlers, out)),
                ExprKind::Tuple(_)
                | ExprKind::Construct(..)
                | ExprKind::List(..)
                | ExprKind::Array(_)
                | ExprKind::Record { .. } => {
                    let mut parts: Vec<&Expr> = Vec::new();
                    children(expr, &mut |part| parts.push(part));
                    self.operands(expr.span, parts, out);
                }
                _ => children(expr, &mut |part| drop(self.expr(part, out))),
            }
            Shadow::Unknown
        })
    }

    fn operands<'e>(
        &mut self,
        span: Span,
        exprs: impl IntoIterator<Item = &'e Expr>,
        out: &mut Effects,
    ) -> Vec<Shadow> {
        let mut all: Effects = Effects::above(self.calls.next_root);
        let mut values: Vec<Shadow> = Vec::new();
        for expr in exprs {
            let mut own: Effects = Effects::above(self.calls.next_root);
            values.push(self.expr(expr, &mut own));
            // The library has one order, whatever compiles the user's code.
            if !self.library.holds(span) {
                out.compare(span, &all.actions, &own.actions);
            }
            all.absorb(own);
        }
        out.absorb(all);
        values
    }

    fn guarded(&mut self, body: &Expr, handlers: &[Case], out: &mut Effects) -> Shadow {
        let mut own: Effects = Effects::above(out.floor);
        let value: Shadow = self.expr(body, &mut own);
        own.actions.retain(|action| handlers.is_empty() || !matches!(action, Action::Raise(_)));
        out.absorb(own);
        self.cases(handlers, &Shadow::Unknown, out);
        value
    }

    fn cases(&mut self, cases: &[Case], subject: &Shadow, out: &mut Effects) -> Shadow {
        let mut result: Shadow = Shadow::Unknown;
        for case in cases {
            self.bind(&case.pattern, subject.clone());
            case.guard.iter().for_each(|guard| drop(self.expr(guard, out)));
            result = self.expr(&case.body, out);
        }
        if cases.len() == 1 { result } else { Shadow::Unknown }
    }

    /// Whoever gets the function may call it, so its conflicts count at once.
    fn function(&mut self, function: &Function, out: &mut Effects) -> Shadow {
        let parameter: Root = self.calls.root(true);
        let mut effects: Effects = Effects::above(self.calls.next_root);
        let result: Shadow = self.cases(&function.cases, &Shadow::of(parameter), &mut effects);
        effects.conflicts.iter().for_each(|(span, conflict)| out.conflict(*span, *conflict));
        Shadow::Function(Rc::new(Behaviour {
            parameter,
            end: self.calls.next_root,
            effects,
            result,
        }))
    }

    fn apply(
        &mut self,
        function: &Expr,
        args: &[Argument],
        span: Span,
        out: &mut Effects,
    ) -> Shadow {
        let given: Vec<&Expr> = args.iter().filter_map(|arg| arg.expr.as_ref()).collect();
        let primitive: Option<Primitive> =
            self.primitive(function).filter(|it| it.arity() == given.len());
        if let Some(Primitive::Sequential(_)) = primitive {
            given.iter().for_each(|operand| drop(self.expr(operand, out)));
            return Shadow::Unknown;
        }
        let mut values: Vec<Shadow> =
            self.operands(span, given.iter().copied().chain([function]), out);
        let callee: Shadow = values.pop().unwrap_or_default();
        match primitive {
            _ if given.len() < args.len() => {}
            None => return self.calls.apply(callee, values, out),
            Some(
                Primitive::Deref
                | Primitive::Effect(Effect::ArrayGet | Effect::BytesGet | Effect::BytesRead),
            ) => {
                self.touch(&values[0].part(&[0]), given[0], false, out);
                // Two elements of an array are seldom the same value.
                return if given.len() == 1 { values[0].part(&[0]) } else { Shadow::Unknown };
            }
            Some(
                Primitive::Assign
                | Primitive::Effect(Effect::ArrayPut | Effect::BytesPut | Effect::BytesWrite),
            ) => {
                self.touch(&values[0].part(&[0]), given[0], true, out);
            }
            Some(Primitive::ReverseApply) => {
                return self.calls.apply(values.remove(1), values, out);
            }
            Some(Primitive::Part(index)) => return values[0].part(&[index]),
            Some(Primitive::Effect(Effect::Print)) => out.act(Action::Print),
            // Each division and each index may raise: counting those would warn of most code.
            Some(Primitive::Raise) if !self.library.holds(span) => out.act(Action::Raise(span)),
            Some(_) => {}
        }
        Shadow::Unknown
    }

    fn primitive(&self, function: &Expr) -> Option<Primitive> {
        let ExprKind::Var(name, _) = function.kind else { return None };
        let info: &IdentInfo = self.typed.ident(name);
        Primitive::named(info.primitive.as_ref()?, self.library.holds(info.span))
    }

    fn touch(&self, part: &Shadow, container: &Expr, writes: bool, out: &mut Effects) {
        if let Shadow::Path(path) = part {
            out.act(Action::Touch {
                path: path.clone(),
                container: self.typed.ty(container.ty),
                writes,
            });
        }
    }
}
