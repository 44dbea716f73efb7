//! The typed tree: names are resolved, modules are gone, and labels have become positions.

use camlaw_ir::{
    DataId, ExceptionId, Literal, Owed, Program, Relation, Span, Type, TypeVar, Unsupported,
};

use crate::diagnostic::Diagnostic;

/// Stands for a type; [`Typed::ty`] gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(pub(super) u32);

/// A value's name, bound in one place. It indexes [`Typed::idents`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ident(pub u32);

/// Stands for the type arguments of one use; [`Typed::type_args`] gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instance(pub(super) u32);

impl Instance {
    pub(super) const EMPTY: Instance = Instance(0);
}

/// The outcome of checking a set of files.
pub struct Typed {
    /// Has its files, data, type variables and exceptions; the rest is left to lowering.
    pub program: Program,
    pub idents: Vec<IdentInfo>,
    /// In order of evaluation. An item of the prelude comes before its first user.
    /// A file with an error has none.
    pub items: Vec<Item>,
    /// One for each unit.
    pub outcomes: Vec<Outcome>,
    pub(super) types: Vec<Option<Type>>,
    pub(super) instances: Vec<Vec<Ty>>,
}

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub error: Option<Diagnostic>,
    /// What `ocamlc -i` prints, if the unit asked for it.
    pub signature: Option<String>,
}

impl Typed {
    /// A type that nothing constrains or generalises is `unit`.
    pub fn ty(&self, ty: Ty) -> Type {
        self.types.get(ty.0 as usize).cloned().flatten().unwrap_or_else(Type::unit)
    }

    /// One type for each of the identifier's type parameters, in recursive uses too.
    pub fn type_args(&self, instance: Instance) -> Vec<Type> {
        self.instances[instance.0 as usize].iter().map(|arg| self.ty(*arg)).collect()
    }

    pub fn ident(&self, ident: Ident) -> &IdentInfo {
        &self.idents[ident.0 as usize]
    }
}

#[derive(Clone, Debug)]
pub struct IdentInfo {
    /// If an [`Item`] binds it, qualified by the modules around it within its file.
    pub name: String,
    pub span: Span,
    pub ty: Ty,
    /// Those of its [`Binding`], so that all the names of a pattern or a `let rec` share them.
    pub type_params: Vec<TypeVar>,
    /// The first string of an `external`.
    pub primitive: Option<String>,
    /// It is a value of a functor's opaque parameter.
    pub parameter: bool,
    /// It is a value of a functor's opaque parameter that is marked `[@@pure]`.
    pub pure: bool,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    /// Only goals see it: it comes from `[@@@spec]`, or from a functor on opaque parameters.
    pub spec: bool,
    /// It binds an expansive expression. Each goal looks for such items among all before it.
    pub(super) computes: bool,
}

impl Item {
    pub(super) fn new(kind: ItemKind, span: Span, spec: bool) -> Item {
        let computes: bool = kind.bindings().iter().any(|binding| binding.expr.expansive);
        Item { kind, span, spec, computes }
    }
}

impl ItemKind {
    pub(super) fn bindings(&self) -> &[Binding] {
        match self {
            ItemKind::Step(Step::Let(bindings) | Step::Rec(bindings)) => bindings,
            _ => &[],
        }
    }
}

#[derive(Debug)]
pub enum ItemKind {
    /// Never a [`Step::Exception`].
    Step(Step),
    /// A definition that is not modelled, or that uses one. Nothing refers to it: each user is
    /// itself unsupported, with the same `what`.
    Unsupported {
        names: Vec<String>,
        what: Unsupported,
        has_effect: bool,
    },
    Goal(Box<Goal>),
    /// A law of a functor's opaque parameter.
    Law(Box<Goal>),
}

#[derive(Debug)]
pub enum Step {
    /// `e;`. Its type need not be `unit`.
    Do(Expr),
    Let(Vec<Binding>),
    /// Each pattern is a [`PatternKind::Var`], and all the bindings have the same type parameters.
    Rec(Vec<Binding>),
    /// An `external`, or, if it has no primitive, a value of a functor's opaque parameter.
    Opaque(Ident),
    /// Binds the token of a local exception, of type [`Type::Token`].
    Exception(Ident),
}

#[derive(Debug)]
pub struct Binding {
    /// By the relaxed value restriction, `expr` may have effects even if there are some.
    pub type_params: Vec<TypeVar>,
    pub pattern: Pattern,
    pub expr: Expr,
    pub inline: bool,
    /// The compiler reads it as a `match`: it is a lone local binding with a constructor in its pattern.
    pub as_match: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
    /// The value restriction applies to it.
    pub(super) expansive: bool,
}

/// Annotations and coercions leave no node. `lazy e`, format strings and let-operators are
/// expanded, and so is the dropping of optional parameters from a function passed as an argument.
#[derive(Debug)]
pub enum ExprKind {
    Var(Ident, Instance),
    Literal(Literal),
    Block(Vec<Step>, Box<Expr>),
    Function(Box<Function>),
    /// Arguments stand in the order of the function's type, and the last is given.
    /// An optional argument is an `option`, and one that is left out for
    /// good is the constructor `None`. As in the compiler, `f @@ x` is `f x`, and so is `x |> f`
    /// if `f` is a name, an application or the like.
    Apply(Box<Expr>, Vec<Argument>),
    /// The cases for values, then those for exceptions.
    Match(Box<Expr>, Vec<Case>, Vec<Case>),
    Try(Box<Expr>, Vec<Case>),
    Tuple(Vec<Expr>),
    /// An inline record is the one argument, an [`ExprKind::Record`] or a variable.
    Construct(Constructor, Vec<Expr>),
    Tag(String, Option<Box<Expr>>),
    /// `a :: b :: tail`; with no tail, it ends in `[]`.
    List(Vec<Expr>, Option<Box<Expr>>),
    /// Fields in order of declaration; `None` for one kept from the base. The base may have other
    /// type arguments than the result. `{ contents = e }` is one too, of a [`Type::Cell`].
    Record {
        base: Option<Box<Expr>>,
        fields: Vec<Option<FieldValue>>,
    },
    /// The types instantiate a polymorphic field.
    Field(Box<Expr>, u32, Vec<Ty>),
    SetField(Box<Expr>, u32, Box<FieldValue>),
    Array(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    While(Box<While>),
    For(Box<For>),
    /// Of any type if the condition is the constructor `false`, else of type `unit`.
    Assert(Box<Expr>),
    /// The `.` of a refutation case.
    Unreachable,
}

#[derive(Debug)]
pub struct Argument {
    /// `None` if it is still to come.
    pub expr: Option<Expr>,
    pub optional: bool,
}

impl From<Expr> for Argument {
    fn from(expr: Expr) -> Argument {
        Argument { expr: Some(expr), optional: false }
    }
}

/// A function of one parameter. As in the compiler, a parameter `(x : t)` is `_ as x`.
#[derive(Debug)]
pub struct Function {
    /// For `?(p = default)`: the parameter is an `option`, and the one case matches its contents.
    pub default: Option<Expr>,
    pub cases: Vec<Case>,
}

#[derive(Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    /// By its position in the declaration.
    Data(DataId, u32),
    /// With its token if it is local.
    Exception(ExceptionId, Option<Ident>),
}

#[derive(Debug)]
pub struct FieldValue {
    /// One for each type parameter of a polymorphic field.
    pub type_params: Vec<TypeVar>,
    pub expr: Expr,
}

#[derive(Debug)]
pub struct While {
    pub condition: Expr,
    pub body: Expr,
    pub invariants: Vec<Expr>,
}

#[derive(Debug)]
pub struct For {
    pub index: Ident,
    pub from: Expr,
    pub to: Expr,
    pub downward: bool,
    pub body: Expr,
    pub invariants: Vec<Expr>,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Any,
    Var(Ident),
    /// The name may have another type than the pattern, as `e` in `Error _ as e`: the value is then
    /// to be rebuilt, along the pattern's constructors, tuples and alternatives.
    Alias(Box<Pattern>, Ident),
    Literal(Literal),
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    /// One pattern for each argument. An inline record is the one argument.
    Construct(Constructor, Vec<Pattern>),
    Tag(String, Option<Box<Pattern>>),
    /// `a :: b :: tail`; with no tail, it ends in `[]`.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// In order of declaration. It may match a [`Type::Cell`], as `{ contents = p }`.
    Record(Vec<FieldPattern>),
    Array(Vec<Pattern>),
    /// Two or more alternatives, which bind the same identifiers.
    Or(Vec<Pattern>),
    /// The function that forces the value, and the pattern for its result.
    Lazy(Box<Expr>, Box<Pattern>),
}

#[derive(Debug)]
pub struct FieldPattern {
    pub index: u32,
    /// Instantiate a polymorphic field. If `pattern` is a variable, these are its type parameters.
    pub type_args: Vec<Ty>,
    pub pattern: Pattern,
}

#[derive(Debug)]
pub struct Goal {
    /// Qualified by the modules around it within its file.
    pub name: String,
    pub name_span: Span,
    pub block_span: Span,
    pub statement: Result<Statement, Unsupported>,
}

#[derive(Debug)]
pub struct Statement {
    pub type_params: Vec<TypeVar>,
    pub params: Vec<GoalParam>,
    pub prefix: Vec<PrefixStep>,
    pub prefix_span: Span,
    /// Two or more, of one type.
    pub sides: Vec<Expr>,
    pub relations: Vec<Relation>,
    pub unbounded: bool,
    pub view: View,
    /// A name that the parameters or the prefix bind.
    pub induct: Option<Ident>,
    /// Earlier goals, each by its position among the goals of [`Typed::items`].
    pub using: Vec<usize>,
    /// Hypotheses, each by its position among the laws of [`Typed::items`].
    pub assumes: Vec<usize>,
    pub owed: Option<Owed>,
    pub doubts: Option<Doubts>,
}

/// What the parameters of the functors around a goal declare that may be another name for something.
#[derive(Clone, Debug)]
pub struct Doubts {
    pub span: Span,
    pub exceptions: Vec<ExceptionId>,
    /// A variant or a record.
    pub data: bool,
    /// A functor, whose results may declare anything.
    pub functor: bool,
}

/// As [`camlaw_ir::View`].
#[derive(Debug, Default)]
pub struct View {
    pub params: Vec<Ty>,
    pub locals: Vec<(Ident, Ty)>,
    pub result: Option<Ty>,
    pub state: Vec<(String, Ident, Ty)>,
    pub operations: Vec<Operation>,
    pub exceptions: Vec<ExceptionId>,
    pub elsewhere: Vec<(DataId, String)>,
}

#[derive(Debug)]
pub struct Operation {
    pub name: String,
    pub ty: Ty,
    pub expr: Expr,
}

#[derive(Debug)]
pub struct GoalParam {
    pub pattern: Pattern,
    pub pure: bool,
}

#[derive(Debug)]
pub enum PrefixStep {
    Run(Step),
    Assume(Expr),
}
