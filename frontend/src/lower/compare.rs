//! Comparisons whose type or operands make them pure.

use camlaw_ir::{Arm, Case, Comp, DataId, Effect, Prim, Type, Value};

use super::build::{branch, prim, truth};
use super::context::{Lowerer, Stmts};

impl Lowerer<'_> {
    /// A polymorphic primitive of two arguments, at `ty`.
    pub(super) fn compare(
        &mut self,
        effect: Effect,
        ty: &Type,
        left: Value,
        right: Value,
        out: &mut Stmts,
    ) -> Comp {
        let immediate: bool =
            matches!(ty, Type::Int | Type::Char | Type::Data(DataId::BOOL | DataId::UNIT, _));
        let ordered: bool = immediate || matches!(ty, Type::Float | Type::String);
        Comp::Ret(match effect {
            Effect::Equal if ordered => self.equal(ty, left, right, out),
            Effect::Same if immediate => self.equal(ty, left, right, out),
            Effect::NotEqual if ordered => prim(Prim::Not, [self.equal(ty, left, right, out)]),
            Effect::Less if ordered => less(ty, true, left, right),
            Effect::LessEqual if ordered => less(ty, false, left, right),
            Effect::Greater if ordered => less(ty, true, right, left),
            Effect::GreaterEqual if ordered => less(ty, false, right, left),
            Effect::Compare if *ty == Type::String => prim(Prim::StringCompare, [left, right]),
            Effect::Compare if immediate => {
                let [left, right]: [Value; 2] =
                    [left, right].map(|it| self.share(it, |_| ty.clone(), out));
                let [below, equal, above]: [Comp; 3] = [-1, 0, 1].map(|n| Comp::Ret(Value::int(n)));
                let rest: Comp = branch(less(ty, true, right.clone(), left.clone()), above, equal);
                return branch(less(ty, true, left, right), below, rest);
            }
            Effect::Equal | Effect::Same | Effect::NotEqual => {
                let expected: bool = effect != Effect::NotEqual;
                return match (constant_case(&left), constant_case(&right)) {
                    (_, Some(case)) => is_case(left, case, expected),
                    (Some(case), _) => is_case(right, case, expected),
                    _ => Comp::Effect(effect, vec![ty.clone()], vec![left, right]),
                };
            }
            _ => return Comp::Effect(effect, vec![ty.clone()], vec![left, right]),
        })
    }

    fn equal(&mut self, ty: &Type, left: Value, right: Value, out: &mut Stmts) -> Value {
        match ty {
            Type::Int => prim(Prim::IntEq, [left, right]),
            Type::Char => prim(Prim::IntEq, [code(left), code(right)]),
            Type::Float => prim(Prim::FloatEq, [left, right]),
            Type::String => prim(Prim::StringEq, [left, right]),
            Type::Data(DataId::BOOL, _) => match (truth(&left), truth(&right)) {
                (Some(known), _) => {
                    if known {
                        right
                    } else {
                        not(right)
                    }
                }
                (_, Some(known)) => {
                    if known {
                        left
                    } else {
                        not(left)
                    }
                }
                _ => {
                    let [left, right]: [Value; 2] =
                        [left, right].map(|it| self.share(it, |_| Type::bool(), out));
                    let neither: Value = prim(Prim::And, [not(left.clone()), not(right.clone())]);
                    prim(Prim::Or, [prim(Prim::And, [left, right]), neither])
                }
            },
            _ => Value::bool(true),
        }
    }
}

fn less(ty: &Type, strict: bool, left: Value, right: Value) -> Value {
    let on_ints: Prim = if strict { Prim::IntLt } else { Prim::IntLe };
    match ty {
        Type::Int => prim(on_ints, [left, right]),
        Type::Char => prim(on_ints, [code(left), code(right)]),
        Type::Float => prim(if strict { Prim::FloatLt } else { Prim::FloatLe }, [left, right]),
        Type::String => prim(on_ints, [prim(Prim::StringCompare, [left, right]), Value::int(0)]),
        Type::Data(DataId::BOOL, _) => {
            prim(if strict { Prim::And } else { Prim::Or }, [not(left), right])
        }
        _ => Value::bool(!strict),
    }
}

fn not(value: Value) -> Value {
    prim(Prim::Not, [value])
}

fn code(character: Value) -> Value {
    prim(Prim::CharCode, [character])
}

/// Comparing with `[]`, `None` or the like looks at the other operand's constructor alone.
fn constant_case(value: &Value) -> Option<Case> {
    match value {
        Value::Construct { data, constructor, args, .. } if args.is_empty() => {
            Some(Case::Constructor(*data, *constructor))
        }
        _ => None,
    }
}

fn is_case(subject: Value, case: Case, expected: bool) -> Comp {
    let arm: Arm = Arm { case, binders: Vec::new(), body: Comp::Ret(Value::bool(expected)) };
    Comp::Match {
        subject,
        arms: vec![arm],
        default: Some(Box::new(Comp::Ret(Value::bool(!expected)))),
    }
}
