//! Applications: the arguments run from the last to the first, and then the function.

use camlaw_ir::{Comp, Lambda, Node, Prim, Stmt, Type, TypeVar, Value, VarId, deeper};

use super::build::{branch, is_atom, prim, split_arrows};
use super::context::{Lowerer, Meaning, Stmts};
use super::library::Inline;
use super::primitive::Primitive;
use crate::typing::tree::{Argument, Expr, ExprKind, Ident};

/// A function or an argument in a call that leaves out a labelled argument.
enum Operand<'t> {
    Written(&'t Expr),
    Evaluated(Value),
}

struct Slot<'t> {
    /// `None` for an argument that is still to come.
    operand: Option<Operand<'t>>,
    optional: bool,
}

impl<'t> Lowerer<'t> {
    pub(super) fn application(
        &mut self,
        function: &'t Expr,
        args: &'t [Argument],
        whole: &Expr,
        out: &mut Stmts,
    ) -> Comp {
        if args.iter().any(|arg| arg.expr.is_none()) {
            let slots: Vec<Slot> = (args.iter())
                .map(|arg| Slot {
                    operand: arg.expr.as_ref().map(Operand::Written),
                    optional: arg.optional,
                })
                .collect();
            return self.partial(
                Operand::Written(function),
                self.ty(function.ty),
                slots,
                self.ty(whole.ty),
                out,
            );
        }
        let exprs = args.iter().filter_map(|arg| arg.expr.as_ref());
        let ExprKind::Var(ident, instance) = function.kind else {
            let values: Vec<Value> = self.operands(exprs, out);
            return Comp::Apply(self.value(function, out), values);
        };
        if let Meaning::Primitive(Primitive::Sequential(connective)) = *self.meaning(ident)
            && let [Argument { expr: Some(left), .. }, Argument { expr: Some(right), .. }] = args
        {
            return self.short_circuit(connective, left, right, out);
        }
        if let Meaning::Primitive(primitive) = *self.meaning(ident) {
            let mut exprs: Vec<&Expr> = exprs.collect();
            // `x |> f` is `f x`, in which `x` runs first.
            let swapped: usize =
                usize::from(primitive == Primitive::ReverseApply && exprs.len() > 1);
            exprs.swap(0, swapped);
            let mut values: Vec<Value> = self.operands(exprs.into_iter(), out);
            values.swap(0, swapped);
            return self.apply_primitive(primitive, ident, function, values, out);
        }
        let mut values: Vec<Value> = self.operands(exprs, out);
        let Some(inline) = self.library.expansion(ident, values.len()).cloned() else {
            return Comp::Apply(self.value(function, out), values);
        };
        let extra: Vec<Value> = values.split_off(inline.params.len());
        let result: Comp = self.expand(ident, &inline, self.type_args(instance), values, out);
        self.apply_further(
            result,
            |this| split_arrows(this.ty(function.ty), inline.params.len()).1,
            extra,
            out,
        )
    }

    /// Applies the result of `function` to `args`, if there are any.
    pub(super) fn apply_further(
        &mut self,
        function: Comp,
        ty: impl FnOnce(&Self) -> Type,
        args: Vec<Value>,
        out: &mut Stmts,
    ) -> Comp {
        if args.is_empty() { function } else { Comp::Apply(self.run(function, ty, out), args) }
    }

    fn short_circuit(
        &mut self,
        connective: Prim,
        left: &'t Expr,
        right: &'t Expr,
        out: &mut Stmts,
    ) -> Comp {
        let left: Value = self.value(left, out);
        match self.comp(right) {
            Comp::Ret(right) => Comp::Ret(prim(connective, [left, right])),
            right if connective == Prim::And => branch(left, right, Comp::Ret(Value::bool(false))),
            right => branch(left, Comp::Ret(Value::bool(true)), right),
        }
    }

    fn expand(
        &mut self,
        ident: Ident,
        inline: &Inline<'t>,
        type_args: Vec<Type>,
        args: Vec<Value>,
        out: &mut Stmts,
    ) -> Comp {
        let type_params: &[TypeVar] = &self.typed.ident(ident).type_params;
        let outer: (&[TypeVar], Vec<Type>) =
            std::mem::replace(&mut self.expansion, (type_params, type_args));
        for (param, arg) in inline.params.iter().zip(args) {
            let Some(param) = *param else { continue };
            if is_atom(&arg) || is_small_formula(&arg) && self.library.is_used_once(param) {
                self.alias(param, arg);
            } else {
                let var: VarId = self.temporary(self.type_of(param));
                self.set(param, Meaning::Local(var));
                out.push(Stmt::Let(var, arg));
            }
        }
        let result: Comp = self.eval(inline.body, out);
        self.expansion = outer;
        result
    }

    /// As in the compiler: the arguments before the first gap are applied at once, unless all are
    /// optional, when they wait unevaluated. Those after it run now, from the left.
    fn partial(
        &mut self,
        function: Operand<'t>,
        ty: Type,
        mut slots: Vec<Slot<'t>>,
        result: Type,
        out: &mut Stmts,
    ) -> Comp {
        let Some(gap) = slots.iter().position(|slot| slot.operand.is_none()) else {
            return self.call(function, slots, out);
        };
        let mut rest: Vec<Slot> = slots.split_off(gap);
        let (function, ty): (Comp, Type) = if slots.iter().all(|slot| slot.optional) {
            (Comp::Ret(self.operand(function, out)), ty)
        } else {
            (self.call(function, std::mem::take(&mut slots), out), split_arrows(ty, gap).1)
        };
        let function: Value = self.run(function, |_| ty.clone(), out);
        let function: Value = self.share(function, |_| ty.clone(), out);
        for slot in &mut rest {
            if let Some(Operand::Written(expr)) = slot.operand {
                slot.operand = Some(Operand::Evaluated(self.atom(expr, out)));
            }
        }

        let (from, result): (Vec<Type>, Type) = split_arrows(result, 1);
        let params: Vec<VarId> = from.into_iter().map(|ty| self.temporary(ty)).collect();
        let param: Value = params.first().map_or_else(Value::unit, |param| Value::var(*param));
        rest[0].operand = Some(Operand::Evaluated(param));
        slots.append(&mut rest);
        let body: Comp = self.enclosed(|this, out| {
            deeper(|| this.partial(Operand::Evaluated(function), ty, slots, result.clone(), out))
        });
        Comp::Ret(Value::Lambda(Box::new(Lambda { params, result, body })))
    }

    fn call(&mut self, function: Operand<'t>, slots: Vec<Slot<'t>>, out: &mut Stmts) -> Comp {
        let operands = slots.into_iter().filter_map(|slot| slot.operand);
        let mut args: Vec<Value> = operands.rev().map(|arg| self.operand(arg, out)).collect();
        args.reverse();
        Comp::Apply(self.operand(function, out), args)
    }

    fn operand(&mut self, operand: Operand<'t>, out: &mut Stmts) -> Value {
        match operand {
            Operand::Written(expr) => self.value(expr, out),
            Operand::Evaluated(value) => value,
        }
    }
}

/// Whether it may be copied to its one use. Copying large ones would be quadratic in a chain of calls.
fn is_small_formula(value: &Value) -> bool {
    const MOST_TERMS: usize = 32;
    let mut pending: Vec<Node> = vec![Node::Value(value)];
    for _ in 0..MOST_TERMS {
        pending.pop().into_iter().for_each(|node| node.children(&mut pending));
    }
    pending.is_empty() && matches!(value, Value::Prim(..) | Value::Literal(_))
}
