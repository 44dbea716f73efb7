//! Values and computations.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{
    DataId, Effect, ExceptionId, GlobalId, Prim, Region, Span, Type, TypeVar, Unsupported, VarId,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Literal {
    /// Within 63 bits.
    Int(i64),
    Char(u8),
    /// The IEEE bits, so that `nan` equals itself and `0.` differs from `-0.`.
    Float(u64),
    Int32(i32),
    Int64(i64),
    String(Arc<[u8]>),
}

/// A pure and total expression.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// With one type for each of the variable's type parameters.
    Var(VarId, Vec<Type>),
    /// With one type for each of the definition's type parameters, in recursive calls too.
    Global(GlobalId, Vec<Type>),
    Literal(Literal),
    Tuple(Vec<Value>),
    /// A constructor, by its position in the declaration, or a record.
    Construct {
        data: DataId,
        type_args: Vec<Type>,
        constructor: u32,
        args: Vec<Value>,
    },
    /// `a :: b :: tail`, flat so that a long list is not a deep term.
    List {
        element: Type,
        items: Vec<Value>,
        tail: Box<Value>,
    },
    /// A component of a tuple or a record. Of a mutable field, it is the cell.
    /// `type_args` instantiate a polymorphic field.
    Project {
        from: Box<Value>,
        index: u32,
        type_args: Vec<Type>,
    },
    /// The contents of a polymorphic field.
    Generic(Vec<TypeVar>, Box<Value>),
    Lambda(Box<Lambda>),
    Prim(Prim, Vec<Value>),
    Exception(ExceptionName, Vec<Value>),
    /// A polymorphic variant.
    Tag(String, Option<Box<Value>>),
}

/// A curried function of one parameter or more. Nothing happens until the last one arrives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lambda {
    pub params: Vec<VarId>,
    pub result: Type,
    pub body: Comp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ExceptionName {
    pub declaration: ExceptionId,
    /// For a declaration that may run more than once: the result of its [`Comp::NewToken`].
    pub token: Option<VarId>,
}

/// A computation in the typed-store monad.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Comp {
    Ret(Value),
    /// Statements in order, then the result: flat, so that a long sequence is not a deep term.
    Do(Vec<Stmt>, Box<Comp>),
    /// The [`Type`] of each store operation is that of the contents.
    New(Region, Type, Value),
    Get(Type, Value),
    Put(Type, Value, Value),
    /// `cchk`. Laws use it; OCaml has no such operation.
    Check(Type, Value),
    /// Applies the function to each argument in turn.
    Apply(Value, Vec<Value>),
    /// A primitive that is not pure and total, with its type arguments.
    Effect(Effect, Vec<Type>, Vec<Value>),
    If(Value, Box<Comp>, Box<Comp>),
    /// Takes the first arm that fits. `default` is absent only if the arms cover every value.
    Match {
        subject: Value,
        arms: Vec<Arm>,
        default: Option<Box<Comp>>,
    },
    While(Box<While>),
    For(Box<For>),
    /// The [`Type`] is that of the result that never comes.
    Raise(Type, Value),
    Catch(Box<Catch>),
    NewToken,
    Unsupported(Type, Box<Unsupported>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stmt {
    /// `do x <- m;`, or `do _ <- m;`.
    Bind(Option<VarId>, Comp),
    Let(VarId, Value),
    Rec(Vec<(VarId, Lambda)>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arm {
    pub case: Case,
    /// One for each argument of the case.
    pub binders: Vec<Option<VarId>>,
    pub body: Comp,
}

/// One level of a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Case {
    Constructor(DataId, u32),
    /// Never a float: those are tested with [`Prim::FloatEq`].
    Literal(Literal),
    Exception(ExceptionName),
    /// Has one binder if the tag carries a payload.
    Tag(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct While {
    pub condition: Comp,
    pub body: Comp,
    /// A hint of type `bool`. It is never run as part of the program.
    pub invariant: Option<Comp>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct For {
    pub index: VarId,
    pub first: Value,
    pub last: Value,
    pub downward: bool,
    pub body: Comp,
    /// As in [`While`]; it sees `index`.
    pub invariant: Option<Comp>,
    pub span: Span,
}

/// Runs `body`, then one of two continuations, neither of which is guarded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Catch {
    pub body: Comp,
    /// The value cases of `match ... with exception`; absent for `try`.
    pub on_return: Option<(VarId, Comp)>,
    pub exception: VarId,
    /// Gets every exception, and raises again those that it has no case for.
    pub on_raise: Comp,
}

impl Literal {
    pub fn ty(&self) -> Type {
        match self {
            Literal::Int(_) => Type::Int,
            Literal::Char(_) => Type::Char,
            Literal::Float(_) => Type::Float,
            Literal::Int32(_) => Type::Int32,
            Literal::Int64(_) => Type::Int64,
            Literal::String(_) => Type::String,
        }
    }
}

impl Value {
    pub fn var(var: VarId) -> Value {
        Value::Var(var, Vec::new())
    }

    pub fn int(n: i64) -> Value {
        Value::Literal(Literal::Int(n))
    }

    pub fn unit() -> Value {
        Value::Construct {
            data: DataId::UNIT,
            type_args: Vec::new(),
            constructor: 0,
            args: Vec::new(),
        }
    }

    pub fn bool(truth: bool) -> Value {
        Value::Construct {
            data: DataId::BOOL,
            type_args: Vec::new(),
            constructor: u32::from(truth),
            args: Vec::new(),
        }
    }
}
