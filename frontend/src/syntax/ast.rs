//! The syntax tree of OCaml 4.13 and of the goal language.
//!
//! It follows the compiler's parse tree: parentheses and `begin ... end` leave no node, and sugar
//! that the compiler's parser expands is expanded here. Attributes that camlaw does not know are
//! dropped. Sequences, `let ... in` chains and lists are flat; all else nests at most
//! [`MAX_NESTING`](super::MAX_NESTING) deep.

use camlaw_ir::{Relation, Span, Unsupported};

/// An identifier, or an operator without its parentheses.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `A.B.name`. The built-in constructors are named `()`, `true`, `false`, `[]` and `::`.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub modules: Vec<Name>,
    pub name: Name,
}

impl Path {
    pub fn span(&self) -> Span {
        let first: &Name = self.modules.first().unwrap_or(&self.name);
        Span { start: first.span.start, ..self.name.span }
    }
}

/// A module path inside a type or a module type, where `F(X).t` may stand.
#[derive(Clone, Debug, PartialEq)]
pub enum ModulePath {
    Name(Name),
    Dot(Box<ModulePath>, Name),
    Apply(Box<ModulePath>, Box<ModulePath>),
}

/// The name of a type or of a module type.
#[derive(Clone, Debug, PartialEq)]
pub struct TypePath {
    pub module: Option<ModulePath>,
    pub name: Name,
}

/// A sign before a literal is part of it, and integers have wrapped as the compiler wraps them.
#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Int(i64),
    Int32(i32),
    Int64(i64),
    NativeInt(i64),
    Float(f64),
    Char(u8),
    String(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label {
    None,
    Labelled(String),
    Optional(String),
}

// Types

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Any,
    /// Without its quote.
    Var(String),
    /// The argument of `?l:t -> u` is `t`, not `t option`.
    Arrow(Label, Box<Type>, Box<Type>),
    Tuple(Vec<Type>),
    Named(TypePath, Vec<Type>),
    Alias(Box<Type>, Name),
    Variant(Vec<RowField>, RowBound),
    /// `'a 'b. t`: in a `let`, a record field or a `val`.
    Poly(Vec<Name>, Box<Type>),
    Unsupported(Unsupported),
}

#[derive(Clone, Debug, PartialEq)]
pub enum RowField {
    /// `` `A of t & u ``, without the backquote. `constant` if it may come with no argument.
    Tag {
        name: Name,
        constant: bool,
        args: Vec<Type>,
    },
    Inherit(Type),
}

#[derive(Clone, Debug, PartialEq)]
pub enum RowBound {
    /// `[ ... ]`
    Exact,
    /// `[> ... ]`
    AtLeast,
    /// ``[< ... > `A `B ]``
    AtMost { present: Vec<Name> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDecl {
    pub name: Name,
    pub params: Vec<TypeParam>,
    /// The `u` of `type t = u` and of `type t = u = A | B`.
    pub manifest: Option<Type>,
    pub private: bool,
    pub shape: TypeShape,
    pub constraints: Vec<(Type, Type)>,
    /// `[@@pure]`, on an abstract type.
    pub pure: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    /// `None` for `_`.
    pub name: Option<Name>,
    pub variance: Variance,
    pub injective: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Unstated,
    Covariant,
    Contravariant,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeShape {
    Abstract,
    Variant(Vec<ConstructorDecl>),
    Record(Vec<FieldDecl>),
    /// `type t = ..`
    Extensible,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConstructorDecl {
    pub name: Name,
    pub args: ConstructorArgs,
    /// The result type of a GADT constructor.
    pub result: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConstructorArgs {
    Tuple(Vec<Type>),
    Record(Vec<FieldDecl>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDecl {
    pub name: Name,
    pub mutable: bool,
    pub ty: Type,
}

/// An exception, or a constructor added to an extensible type.
#[derive(Clone, Debug, PartialEq)]
pub enum ExtensionConstructor {
    New(ConstructorDecl),
    /// `exception E = M.F`
    Rebind(Name, Path),
}

/// `type t += ...`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeExtension {
    pub path: TypePath,
    pub params: Vec<TypeParam>,
    pub private: bool,
    pub constructors: Vec<ExtensionConstructor>,
}

// Patterns

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Any,
    Var(Name),
    Alias(Box<Pattern>, Name),
    Constant(Constant),
    /// `'a'..'z'`, the smaller end first.
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    /// Several arguments are one [`PatternKind::Tuple`].
    Construct(Path, Option<Box<Pattern>>),
    Tag(Name, Option<Box<Pattern>>),
    /// `[a; b]`, or `a :: b :: tail`. Never empty: `[]` is a constructor.
    List {
        items: Vec<Pattern>,
        tail: Option<Box<Pattern>>,
    },
    /// Puns are expanded. `open` if it ends in `; _`.
    Record {
        fields: Vec<(Path, Pattern)>,
        open: bool,
    },
    Array(Vec<Pattern>),
    /// Two or more alternatives, tried from the left.
    Or(Vec<Pattern>),
    Constraint(Box<Pattern>, Box<Type>),
    /// `#t`
    Tags(TypePath),
    Lazy(Box<Pattern>),
    Exception(Box<Pattern>),
    /// `M.(p)`
    Open(Path, Box<Pattern>),
    /// `(p [@pure])`; only in the parameters of goals and laws.
    Pure(Box<Pattern>),
    Unsupported(Unsupported),
}

// Expressions

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Var(Path),
    Constant(Constant),
    /// One or more steps, each in the scope of those before, then the result.
    Block(Vec<Step>, Box<Expr>),
    /// `fun p1 p2 -> e`, and `let f p1 p2 = e`. A result annotation is a constraint on the body.
    Fun(Vec<Param>, Box<Expr>),
    Function(Vec<Case>),
    /// Operators too: `a + b` applies `+`, `-a` applies `~-`, `!r` applies `!`, `r := v` applies `:=`,
    /// `a.(i)` applies `Array.get`, `s.[i] <- c` applies `String.set`, `a.%(i)` applies `.%()`.
    Apply(Box<Expr>, Vec<(Label, Expr)>),
    Match(Box<Expr>, Vec<Case>),
    Try(Box<Expr>, Vec<Case>),
    Tuple(Vec<Expr>),
    /// Several arguments are one [`ExprKind::Tuple`].
    Construct(Path, Option<Box<Expr>>),
    Tag(Name, Option<Box<Expr>>),
    /// `[a; b]`, or `a :: b :: tail`. Never empty: `[]` is a constructor.
    List {
        items: Vec<Expr>,
        tail: Option<Box<Expr>>,
    },
    /// Puns are expanded.
    Record {
        base: Option<Box<Expr>>,
        fields: Vec<(Path, Expr)>,
    },
    Field(Box<Expr>, Path),
    SetField(Box<Expr>, Path, Box<Expr>),
    Array(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    While(Box<While>),
    For(Box<For>),
    Constraint(Box<Expr>, Box<Type>),
    /// `(e : from :> to)`
    Coerce {
        expr: Box<Expr>,
        from: Option<Box<Type>>,
        to: Box<Type>,
    },
    Assert(Box<Expr>),
    Lazy(Box<Expr>),
    /// `let* p = a and* q = b in body`
    LetOp(Vec<OpBinding>, Box<Expr>),
    /// The `.` of a refutation case.
    Unreachable,
    Unsupported(Unsupported),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub kind: StepKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepKind {
    /// `e;`
    Do(Expr),
    Let(Let),
    /// `let module M = m in`; `None` for `_`.
    Module(Option<Name>, Box<Module>),
    Exception(Box<ExtensionConstructor>),
    /// `let open m in`, and `M.(e)`.
    Open(Box<Module>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Let {
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub pattern: Pattern,
    /// The `t` of `let p : t = e`, which may be a [`TypeKind::Poly`].
    pub annotation: Option<Box<Annotation>>,
    pub expr: Expr,
    /// `let[@inline]` or `[@@inline]`.
    pub inline: bool,
    /// It has some attribute, which keeps the compiler from reading the `let` as a `match`.
    pub attributed: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    /// The names of `type a b. t`.
    pub abstract_types: Vec<Name>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OpBinding {
    /// Such as `let*` or `and+`.
    pub operator: Name,
    pub pattern: Pattern,
    pub expr: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Param {
    Value {
        label: Label,
        pattern: Pattern,
        default: Option<Box<Expr>>,
    },
    /// `(type a)`
    Type(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct While {
    pub condition: Expr,
    pub body: Expr,
    pub invariants: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct For {
    /// `None` for `_`.
    pub index: Option<Name>,
    pub from: Expr,
    pub to: Expr,
    pub downward: bool,
    pub body: Expr,
    pub invariants: Vec<Expr>,
}

// Goals

/// `let name params = prefix; side REL side ...`
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub name: Name,
    /// At least one is a [`Param::Value`].
    pub params: Vec<Param>,
    /// `assume c` is the application of a variable named `assume`, in a [`StepKind::Do`].
    pub prefix: Vec<Step>,
    /// From the start of the prefix up to the first side; empty if there is none.
    pub prefix_span: Span,
    /// Two or more. The span of each includes its parentheses.
    pub sides: Vec<Expr>,
    /// One fewer than `sides`.
    pub relations: Vec<Relation>,
    pub unbounded: bool,
    pub induct: Option<Name>,
    pub using: Vec<Path>,
    pub span: Span,
}

// Modules

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    Eval(Expr),
    Let(Let),
    External(ValueDecl),
    /// `recursive` unless `nonrec`.
    Types {
        recursive: bool,
        decls: Vec<TypeDecl>,
    },
    TypeExtension(TypeExtension),
    Exception(ExtensionConstructor),
    /// Parameters and a result type are folded into the module. `None` for `_`.
    Module(Option<Name>, Module),
    RecursiveModules(Vec<(Option<Name>, Module)>),
    ModuleType(Name, Option<ModuleType>),
    Open(Module),
    Include(Module),
    /// `[@@@spec ...]`
    Spec(Vec<Item>),
    /// `[@@@prove ...]`
    Prove(Vec<Goal>),
    /// A class, a class type, an extension node or a directive, with the types that it declares.
    Unsupported {
        what: Unsupported,
        types: Vec<Name>,
    },
}

/// `val name : ty`, or `external name : ty = "primitive"`.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueDecl {
    pub name: Name,
    pub ty: Type,
    /// Empty for a `val`.
    pub primitives: Vec<String>,
    /// `[@@pure]`
    pub pure: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub kind: ModuleKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleKind {
    Path(Path),
    Structure(Vec<Item>),
    Functor(FunctorParam, Box<Module>),
    /// `None` for `F ()`.
    Apply(Box<Module>, Option<Box<Module>>),
    Constraint(Box<Module>, Box<ModuleType>),
    Unsupported(Unsupported),
}

#[derive(Clone, Debug, PartialEq)]
pub enum FunctorParam {
    Unit,
    /// `None` for `_`.
    Named(Option<Name>, Box<ModuleType>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleType {
    pub kind: ModuleTypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleTypeKind {
    Path(TypePath),
    Signature(Vec<SigItem>),
    Functor(FunctorParam, Box<ModuleType>),
    With(Box<ModuleType>, Vec<WithConstraint>),
    TypeOf(Box<Module>),
    /// The right side of `module A = B` in a signature.
    Alias(Path),
    Unsupported(Unsupported),
}

/// `destructive` for `:=`.
#[derive(Clone, Debug, PartialEq)]
pub enum WithConstraint {
    /// `decl` is named after the last part of `path`.
    Type {
        path: Path,
        decl: Box<TypeDecl>,
        destructive: bool,
    },
    Module {
        path: Path,
        target: ModulePath,
        destructive: bool,
    },
    ModuleType {
        path: Path,
        target: ModuleType,
        destructive: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct SigItem {
    pub kind: SigItemKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SigItemKind {
    Value(ValueDecl),
    Types {
        recursive: bool,
        decls: Vec<TypeDecl>,
    },
    /// `type t := u`
    TypeSubstitutions(Vec<TypeDecl>),
    TypeExtension(TypeExtension),
    Exception(ConstructorDecl),
    Module(Option<Name>, ModuleType),
    RecursiveModules(Vec<(Option<Name>, ModuleType)>),
    /// `module M := N`
    ModuleSubstitution(Name, ModulePath),
    ModuleType(Name, Option<ModuleType>),
    /// `module type S := T`
    ModuleTypeSubstitution(Name, ModuleType),
    Open(ModulePath),
    Include(ModuleType),
    /// `[@@@law ...]`
    Laws(Vec<Goal>),
    Unsupported {
        what: Unsupported,
        types: Vec<Name>,
    },
}
