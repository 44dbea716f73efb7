//! Constructors of IR terms that leave out what is plainly needless.

use camlaw_ir::{
    Arm, Case, Comp, DataId, ExceptionId, ExceptionName, Literal, Prim, Span, Stmt, Type, TypeVar,
    Value, VarId,
};

use super::unsupported::Construct;

/// The statements, then the result.
pub(super) fn sequence(stmts: Vec<Stmt>, result: Comp) -> Comp {
    if stmts.is_empty() { result } else { Comp::Do(stmts, Box::new(result)) }
}

pub(super) fn branch(condition: Value, yes: Comp, no: Comp) -> Comp {
    Comp::If(condition, Box::new(yes), Box::new(no))
}

pub(super) fn raise(result: Type, declaration: ExceptionId) -> Comp {
    Comp::Raise(result, Value::Exception(ExceptionName { declaration, token: None }, Vec::new()))
}

pub(super) fn on_option(subject: Value, contents: Option<VarId>, some: Comp, none: Comp) -> Comp {
    let arms: Vec<Arm> = vec![
        Arm { case: Case::Constructor(DataId::OPTION, 1), binders: vec![contents], body: some },
        Arm { case: Case::Constructor(DataId::OPTION, 0), binders: Vec::new(), body: none },
    ];
    Comp::Match { subject, arms, default: None }
}

pub(super) fn unsupported(construct: Construct, span: Span, result: Type) -> Comp {
    Comp::Unsupported(result, Box::new(construct.at(span)))
}

pub(super) fn nil(element: Type) -> Value {
    Value::Construct {
        data: DataId::LIST,
        type_args: vec![element],
        constructor: 0,
        args: Vec::new(),
    }
}

pub(super) fn option(element: Type, contents: Option<Value>) -> Value {
    Value::Construct {
        data: DataId::OPTION,
        type_args: vec![element],
        constructor: u32::from(contents.is_some()),
        args: contents.into_iter().collect(),
    }
}

pub(super) fn project(from: Value, index: u32, type_args: Vec<Type>) -> Value {
    match from {
        Value::Tuple(mut parts) if (index as usize) < parts.len() => {
            parts.swap_remove(index as usize)
        }
        _ => Value::Project { from: Box::new(from), index, type_args },
    }
}

/// Any number of values as one: `()`, the value itself, or a tuple.
pub(super) fn bundle(mut values: Vec<Value>) -> Value {
    match values.len() {
        0 | 1 => values.pop().unwrap_or_else(Value::unit),
        _ => Value::Tuple(values),
    }
}

pub(super) fn bundle_type(mut types: Vec<Type>) -> Type {
    match types.len() {
        0 | 1 => types.pop().unwrap_or_else(Type::unit),
        _ => Type::Tuple(types.into()),
    }
}

/// One value of a bundle of `size`.
pub(super) fn unbundle(bundle: Value, index: usize, size: usize) -> Value {
    if size == 1 { bundle } else { project(bundle, index as u32, Vec::new()) }
}

pub(super) fn truth(value: &Value) -> Option<bool> {
    match value {
        Value::Construct { data: DataId::BOOL, constructor, .. } => Some(*constructor == 1),
        _ => None,
    }
}

/// Decides tests of constants, so that `n / 2` has no test for zero. Arithmetic is left alone, as
/// its meaning depends on whether a goal is `[@@unbounded]`.
pub(super) fn prim<const N: usize>(prim: Prim, args: [Value; N]) -> Value {
    prim_of(prim, args.into())
}

pub(super) fn prim_of(prim: Prim, mut args: Vec<Value>) -> Value {
    use Literal::Int;
    match (prim, args.as_mut_slice()) {
        (Prim::IntEq, [Value::Literal(Int(a)), Value::Literal(Int(b))]) => Value::bool(a == b),
        (Prim::IntLt, [Value::Literal(Int(a)), Value::Literal(Int(b))]) => Value::bool(a < b),
        (Prim::IntLe, [Value::Literal(Int(a)), Value::Literal(Int(b))]) => Value::bool(a <= b),
        (Prim::CharCode, [Value::Literal(Literal::Char(byte))]) => Value::int(i64::from(*byte)),
        (Prim::Not, [Value::Prim(Prim::Not, inner)]) if inner.len() == 1 => inner.swap_remove(0),
        (Prim::Not, [operand]) if truth(operand).is_some() => {
            Value::bool(truth(operand) == Some(false))
        }
        (Prim::And | Prim::Or, [left, right]) => {
            let decisive: bool = prim == Prim::Or;
            match (truth(left), truth(right)) {
                (Some(known), _) => args.swap_remove(usize::from(known != decisive)),
                (_, Some(known)) => args.swap_remove(usize::from(known == decisive)),
                _ => Value::Prim(prim, args),
            }
        }
        _ => Value::Prim(prim, args),
    }
}

/// Whether writing the value twice costs nothing and builds nothing new.
pub(super) fn is_atom(mut value: &Value) -> bool {
    while let Value::Project { from, .. } = value {
        value = from;
    }
    match value {
        Value::Var(..) | Value::Global(..) | Value::Tag(_, None) => true,
        Value::Literal(literal) => matches!(literal, Literal::Int(_) | Literal::Char(_)),
        Value::Construct { args, .. } => args.is_empty(),
        _ => false,
    }
}

/// The parameter types of a function of type `ty` that takes `count` arguments, and its result.
pub(super) fn split_arrows(mut ty: Type, count: usize) -> (Vec<Type>, Type) {
    let mut params: Vec<Type> = Vec::with_capacity(count);
    while params.len() < count
        && let Type::Arrow(from, to) = &ty
    {
        params.push(Type::clone(from));
        ty = Type::clone(to);
    }
    (params, ty)
}

/// The one type within a list, an array, a cell or an option.
pub(super) fn element_type(container: &Type) -> Type {
    container.parts().next().cloned().unwrap_or_else(Type::unit)
}

pub(super) fn as_types(params: &[TypeVar]) -> Vec<Type> {
    params.iter().copied().map(Type::Var).collect()
}
