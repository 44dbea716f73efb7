//! Goals: what a `[@@@prove]` block states.

use serde::{Deserialize, Serialize};

use crate::{
    Comp, DataId, ExceptionId, GlobalId, GoalId, LawId, Span, Stmt, Type, TypeVar, Unsupported,
    VarId,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// Qualified by the modules around it within its file.
    pub name: String,
    pub name_span: Span,
    /// The whole `[@@@prove ...]` block, or the module that owes the goal.
    pub block_span: Span,
    pub statement: Result<Statement, Unsupported>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub type_params: Vec<TypeVar>,
    pub params: Vec<Param>,
    /// Takes apart the parameters that are patterns, then does what the source says.
    pub prefix: Vec<PrefixStep>,
    /// The text from the start of the prefix up to the first side; empty if there is none.
    pub prefix_span: Span,
    /// Two or more, each related to the next.
    pub sides: Vec<Side>,
    /// One fewer than `sides`.
    pub relations: Vec<Relation>,
    pub result: Type,
    /// Integers are mathematical, not 63-bit.
    pub unbounded: bool,
    /// `[@@induct x]`.
    pub induct: Option<VarId>,
    /// `[@@using a, b]`: earlier goals.
    pub using: Vec<GoalId>,
    /// The laws of the parameters of the functors around it, under which it is claimed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<LawId>,
    /// Set if a signature states it, and a module owes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub owed: Option<Owed>,
    pub view: View,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Owed {
    /// A `[@@@law]`, of the submodule at this path: empty, or names each followed by a dot.
    Law { within: String },
    /// A `[@@pure]`. Beyond the stated equality, the first side depends on no store.
    Purity,
}

/// What the code around a goal can see and name, for the search for counterexamples. No proof depends
/// on it. In its types, one that a signature or `private` hides is abstract, and a polymorphic variant
/// is a variant whose constructors start with a backquote.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    /// The types of the parameters and of the variables of the prefix; empty if they are as in the IR.
    pub vars: Vec<(VarId, Type)>,
    pub result: Option<Type>,
    /// The file's computed top-level values, each as the goal would name it.
    pub state: Vec<(String, GlobalId, Type)>,
    /// What builds and reads the hidden types.
    pub operations: Vec<Operation>,
    /// Those that a function parameter can raise.
    pub exceptions: Vec<ExceptionId>,
    /// The variants and records that come from another file, with that file's module.
    pub elsewhere: Vec<(DataId, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Operation {
    pub name: String,
    /// Its variables stand for any type.
    pub ty: Type,
    pub value: Comp,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Param {
    pub var: VarId,
    /// `(f [@pure])`.
    pub pure: bool,
    /// The parameter's pattern.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PrefixStep {
    Run(Stmt),
    /// Runs in which this gives `false` are left out.
    Assume(Comp),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Side {
    pub comp: Comp,
    pub span: Span,
}

/// From the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Relation {
    /// `===`: same outcome and same store, cell for cell.
    Equal,
    /// `=~=`: no caller can tell the sides apart.
    Equivalent,
    /// `<<=`: each outcome of the left is one of the right's.
    Refines,
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equal => "===",
            Relation::Equivalent => "=~=",
            Relation::Refines => "<<=",
        }
    }
}

/// Something that a user should know, which changes no verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
}
