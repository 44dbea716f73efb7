//! A whole program: the user's files and the parts of the prelude that they use.

use serde::{Deserialize, Serialize};

use crate::{
    Comp, Constructor, Data, DataId, ExceptionId, Field, FileId, GlobalId, Goal, Shape, Span, Type,
    TypeVar, Value, VarId,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub files: Vec<File>,
    pub data: Vec<Data>,
    /// The name of each type parameter, without its quote. Empty if the user gave none.
    pub type_vars: Vec<String>,
    pub exceptions: Vec<Exception>,
    /// In order of evaluation: running the program runs each [`Body::Computed`] that is not a spec.
    pub globals: Vec<Global>,
    pub vars: Vec<Var>,
    /// In order of the source, files in order of dependency.
    pub goals: Vec<Goal>,
    /// The laws of functors' parameters. They are never proved, and only goals that list them may use them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub laws: Vec<Goal>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct File {
    /// The module that the file defines.
    pub module: String,
    pub prelude: bool,
    /// The user's other files whose modules it names.
    pub imports: Vec<FileId>,
    /// Each whole `[@@@spec ...]` block.
    pub specs: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exception {
    /// Qualified by its modules.
    pub name: String,
    pub args: Vec<Type>,
    /// Each use carries a token.
    pub local: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Global {
    /// Qualified by its modules; `_` if it is there for its effect alone.
    pub name: String,
    pub span: Span,
    pub type_params: Vec<TypeVar>,
    pub ty: Type,
    pub body: Body,
    /// Only goals see it: it comes from `[@@@spec]`, or from a functor that is not applied.
    pub spec: bool,
    /// It is a value of a functor's parameter, and not of an application of one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub parameter: bool,
    /// It is a value of a functor's parameter that is marked `[@@pure]`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pure: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Body {
    /// A body names its own or a later definition only within a [`Value::Lambda`].
    Value(Value),
    /// Runs once, when the program starts.
    Computed(Comp),
    /// Only the type is known: an `external`, a library name with no model, a functor's parameter.
    Opaque,
    /// `has_effect` if evaluating the definition may do something, so that a run cannot go past it.
    Unsupported { what: Unsupported, has_effect: bool },
}

/// A construct that camlaw does not model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unsupported {
    /// A noun phrase, such as "an object".
    pub construct: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Var {
    /// The user's name; empty for a temporary.
    pub name: String,
    /// Not empty if `let` generalised it.
    pub type_params: Vec<TypeVar>,
    pub ty: Type,
}

impl TypeVar {
    /// The parameter of `list`, of `option` and of polymorphic primitives.
    pub const ELEMENT: TypeVar = TypeVar(0);
}

impl ExceptionId {
    /// Has no argument here, as its source position is not observed. Likewise `ASSERT_FAILURE`.
    pub const MATCH_FAILURE: ExceptionId = ExceptionId(0);
    pub const ASSERT_FAILURE: ExceptionId = ExceptionId(1);
    pub const INVALID_ARGUMENT: ExceptionId = ExceptionId(2);
    pub const FAILURE: ExceptionId = ExceptionId(3);
    pub const NOT_FOUND: ExceptionId = ExceptionId(4);
    pub const DIVISION_BY_ZERO: ExceptionId = ExceptionId(5);
    pub const STACK_OVERFLOW: ExceptionId = ExceptionId(6);
}

impl Default for Program {
    /// A program with only the predefined types and exceptions.
    fn default() -> Program {
        let element: Type = Type::Var(TypeVar::ELEMENT);
        let variant = |name: &str, params: &[TypeVar], constructors: &[(&str, &[Type])]| Data {
            name: name.to_owned(),
            params: params.to_vec(),
            shape: Shape::Variant(
                constructors
                    .iter()
                    .map(|(name, args)| Constructor {
                        name: (*name).to_owned(),
                        args: args.to_vec(),
                    })
                    .collect(),
            ),
            sealed: false,
            pure: false,
        };
        let exception = |name: &str, args: &[Type]| Exception {
            name: name.to_owned(),
            args: args.to_vec(),
            local: false,
        };
        Program {
            files: Vec::new(),
            data: vec![
                variant("unit", &[], &[("()", &[])]),
                variant("bool", &[], &[("false", &[]), ("true", &[])]),
                variant(
                    "list",
                    &[TypeVar::ELEMENT],
                    &[("[]", &[]), ("::", &[element.clone(), Type::list(element.clone())])],
                ),
                variant("option", &[TypeVar::ELEMENT], &[("None", &[]), ("Some", &[element])]),
            ],
            type_vars: vec!["a".to_owned()],
            exceptions: vec![
                exception("Match_failure", &[]),
                exception("Assert_failure", &[]),
                exception("Invalid_argument", &[Type::String]),
                exception("Failure", &[Type::String]),
                exception("Not_found", &[]),
                exception("Division_by_zero", &[]),
                exception("Stack_overflow", &[]),
            ],
            globals: Vec::new(),
            vars: Vec::new(),
            goals: Vec::new(),
            laws: Vec::new(),
        }
    }
}

impl Program {
    /// The type of a variable, a definition, a constructed value, or a part of one of those.
    pub fn path_type(&self, value: &Value) -> Option<Type> {
        crate::deeper(|| match value {
            Value::Var(var, args) => Some(self[*var].ty.instantiate(&self[*var].type_params, args)),
            Value::Global(id, args) => Some(self[*id].ty.instantiate(&self[*id].type_params, args)),
            Value::Construct { data, type_args, .. } => Some(Type::data(*data, type_args.clone())),
            Value::Project { from, index, type_args } => {
                self.part_type(&self.path_type(from)?, *index, type_args)
            }
            _ => None,
        })
    }

    pub(crate) fn part_type(&self, whole: &Type, index: u32, type_args: &[Type]) -> Option<Type> {
        match whole {
            Type::Tuple(parts) => parts.get(index as usize).cloned(),
            Type::Data(id, args) => {
                let field: &Field = self[*id].fields().get(index as usize)?;
                Some(field.instance(&self[*id], args, type_args))
            }
            _ => None,
        }
    }
}

macro_rules! tables {
    ($($id:ty => $table:ident: $entry:ty,)*) => {$(
        impl std::ops::Index<$id> for Program {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.index()]
            }
        }
    )*};
}

tables! {
    FileId => files: File,
    DataId => data: Data,
    ExceptionId => exceptions: Exception,
    GlobalId => globals: Global,
    VarId => vars: Var,
    crate::GoalId => goals: Goal,
    crate::LawId => laws: Goal,
}
