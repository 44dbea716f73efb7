//! Why a definition is refused or left out, and the wording of each reason.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported};

use super::env::Space;
use crate::diagnostic::Diagnostic;

pub type Checked<T> = Result<T, Failure>;

pub enum Failure {
    /// The file is refused.
    Error(Box<Diagnostic>),
    /// Only the definition at hand is lost.
    Unsupported(Rc<Unsupported>),
}

pub fn unsupported(construct: impl Into<String>, span: Span) -> Failure {
    Failure::Unsupported(Rc::new(Unsupported { construct: construct.into(), span }))
}

impl From<&Unsupported> for Failure {
    fn from(what: &Unsupported) -> Failure {
        Failure::Unsupported(Rc::new(what.clone()))
    }
}

/// What has the wrong type.
#[derive(Clone, Copy)]
pub enum Subject {
    Expression,
    Pattern,
    Type,
    Side,
}

/// The heart of a mismatch.
pub enum Cause {
    /// The types differ at the top.
    Evident,
    Parts(String, String),
    IntAndFloat,
    /// A variable that an annotation makes stand for any type.
    Rigid(String),
    /// The expression is a function where its result is wanted.
    MissingArgument,
    /// The expression is a reference where its contents are wanted.
    MissingDereference,
    Cycle,
    Escape(String),
    Tag(String),
}

pub enum Problem {
    Unbound { space: Space, name: String, nearest: Option<String>, in_module: bool },
    OnlyInSpecs { name: String },
    Mismatch { subject: Subject, found: String, expected: String, cause: Cause },
    NotASubtype { sub: String, sup: String },
    NotAFunction { ty: String, applied: bool },
    WrongLabel { label: String, ty: String },
    ConstructorArity { name: String, expected: usize, found: usize },
    TypeArity { name: String, expected: usize, found: usize },
    InlineRecordExpected,
    InlineRecordEscapes,
    ImpossibleTag { tag: String, ty: String },
    IrregularAbbreviation(String),
    ForeignField { field: String, ty: String },
    MissingFields(Vec<String>),
    NotMutable(String),
    Private(String),
    Repeated { space: Space, name: String },
    NotInEveryAlternative(String),
    MisplacedExceptionPattern,
    NoValueCase,
    RecursivePattern,
    RecursiveValue,
    LessGeneral,
    UnboundTypeVariable(String),
    CyclicAbbreviation(String),
    WrongVariance(String),
    DifferentDeclaration(String),
    NotAVariant(String),
    NotAnException(String),
    NotExtensible(String),
    BadFormat(String),
    NotAStructure,
    NotAFunctor,
    MissingMember { space: Space, name: String },
    NotInSignature { space: Space, name: String },
    ValueMismatch { name: String, found: String, expected: String },
    MemberMismatch { space: Space, name: String },
    TypeTooLarge,
    TooManyApplications,
    UnknownInduct(String),
    UnknownLemma(String),
    RepeatedGoal(String),
}

impl Space {
    fn noun(self) -> &'static str {
        match self {
            Space::Value => "value",
            Space::Type => "type",
            Space::Constructor => "constructor",
            Space::Field => "field",
            Space::Module => "module",
            Space::ModuleType => "module type",
        }
    }
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no argument".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

impl Problem {
    pub fn at(self, span: Span) -> Failure {
        let (message, hint): (String, String) = self.words();
        Failure::Error(Box::new(Diagnostic::error(span, message).with_hint(hint)))
    }

    fn words(self) -> (String, String) {
        let say = |message: String, hint: &str| (message, hint.to_owned());
        match self {
            Problem::Unbound { space, name, nearest, in_module } => {
                let hint: String = match (nearest, name.as_str()) {
                    (_, "===" | "=~=" | "<<=") => {
                        "a relation joins the sides of a goal, outside all parentheses".to_owned()
                    }
                    (_, "assume") => {
                        "write `assume (c);` in a goal, before its first side".to_owned()
                    }
                    (Some(nearest), _) => format!("did you mean `{nearest}`?"),
                    (None, _) if in_module => {
                        "the module before the dot lacks it, or its signature hides it".to_owned()
                    }
                    (None, _) if space == Space::Value => {
                        "define it earlier; a function that calls itself needs `let rec`".to_owned()
                    }
                    (None, _) => "declare it earlier, or name the module that has it".to_owned(),
                };
                (format!("unbound {} `{name}`", space.noun()), hint)
            }
            Problem::OnlyInSpecs { name } => say(
                format!("only specs and goals can use `{name}`"),
                "the compiler does not see it: move this code into `[@@@spec ...]`",
            ),
            Problem::Mismatch { subject, found, expected, cause } => {
                mismatch(subject, &found, &expected, cause)
            }
            Problem::NotASubtype { sub, sup } => say(
                format!("`{sub}` is not a subtype of `{sup}`"),
                "a coercion only widens polymorphic variants and opens private abbreviations",
            ),
            Problem::NotAFunction { ty, applied: false } => say(
                format!("this has type `{ty}`; it is not a function"),
                "is a `;` or an operator missing after it?",
            ),
            Problem::NotAFunction { ty, applied: true } => say(
                format!("this function has type `{ty}`; it is given too many arguments"),
                "is a `;` or a pair of parentheses missing?",
            ),
            Problem::WrongLabel { label, ty } => say(
                match label.as_str() {
                    "" => format!("a function of type `{ty}` takes no unlabelled argument here"),
                    _ => format!("a function of type `{ty}` takes no argument `~{label}` here"),
                },
                "use the labels of the function's type",
            ),
            Problem::ConstructorArity { name, expected, found } => say(
                format!("the constructor `{name}` takes {}, but has {found}", arguments(expected)),
                "give all its arguments at once, as in `C (a, b)`",
            ),
            Problem::TypeArity { name, expected, found } => say(
                format!("the type `{name}` takes {}, but has {found}", arguments(expected)),
                "arguments come first, as in `int list` and `(int, string) result`",
            ),
            Problem::InlineRecordExpected => say(
                "this constructor takes an inline record".to_owned(),
                "write its fields here, as in `C { x = 1 }`",
            ),
            Problem::InlineRecordEscapes => say(
                "an inline record cannot be used as a value".to_owned(),
                "read its fields, or put it back under its constructor",
            ),
            Problem::ImpossibleTag { tag, ty } => say(
                format!("the type `{ty}` has no tag `{tag}"),
                "remove this case, or add the tag to the type",
            ),
            Problem::IrregularAbbreviation(name) => say(
                format!("the abbreviation `{name}` uses itself with other arguments"),
                "make it a variant or a record, or pass its own parameters",
            ),
            Problem::ForeignField { field, ty } => say(
                format!("the record type `{ty}` has no field `{field}`"),
                "all the fields must belong to one type",
            ),
            Problem::MissingFields(fields) => say(
                format!("this record lacks `{}`", fields.join("`, `")),
                "give every field, or copy the rest with `{ r with ... }`",
            ),
            Problem::NotMutable(field) => say(
                format!("the field `{field}` is not mutable"),
                "declare it `mutable`, or build a new record with `{ r with ... }`",
            ),
            Problem::Private(ty) => say(
                format!(
                    "the type `{ty}` is private: only its module can build or change its values"
                ),
                "call a function of that module",
            ),
            Problem::Repeated { space, name } => {
                say(format!("the {} `{name}` appears twice", space.noun()), "rename or remove one")
            }
            Problem::NotInEveryAlternative(name) => say(
                format!("`{name}` must be bound on both sides of `|`"),
                "bind the same names in each alternative, or split the case",
            ),
            Problem::MisplacedExceptionPattern => say(
                "an `exception` pattern cannot stand here".to_owned(),
                "it may only start a case of `match`",
            ),
            Problem::NoValueCase => {
                say("this `match` has only `exception` cases".to_owned(), "use `try ... with`")
            }
            Problem::RecursivePattern => {
                say("`let rec` can only bind names".to_owned(), "remove `rec`, or bind a name")
            }
            Problem::RecursiveValue => say(
                "this expression needs the value that `let rec` is defining".to_owned(),
                "make it a function, by adding a parameter",
            ),
            Problem::LessGeneral => say(
                "this is less polymorphic than its declared type".to_owned(),
                "the result of a call is not generalised: add a parameter to make it a function",
            ),
            Problem::UnboundTypeVariable(name) => say(
                format!("the type variable `{name}` is unbound in this declaration"),
                "make it a parameter, as in `type 'a t = ...`",
            ),
            Problem::CyclicAbbreviation(name) => say(
                format!("the abbreviation `{name}` is cyclic"),
                "put a constructor or a record in the cycle, or write `type nonrec`",
            ),
            Problem::WrongVariance(name) => say(
                format!("a parameter of `{name}` does not have its declared variance"),
                "remove its `+` or `-`",
            ),
            Problem::DifferentDeclaration(name) => say(
                format!("the definition of `{name}` differs from the type that it restates"),
                "repeat the same parameters and the same constructors or fields, in order",
            ),
            Problem::NotAVariant(ty) => say(
                format!("`{ty}` is not an exact polymorphic variant"),
                "name a type such as ``[ `A | `B ]``",
            ),
            Problem::NotAnException(name) => {
                say(format!("`{name}` is not an exception"), "name an exception")
            }
            Problem::NotExtensible(name) => {
                say(format!("the type `{name}` is not extensible"), "only `exn` and `..` types are")
            }
            Problem::BadFormat(directive) => say(
                format!("`{directive}` is not a directive of a format string"),
                "write `%%` for a percent sign",
            ),
            Problem::NotAStructure => say(
                "a functor stands where a structure is expected".to_owned(),
                "apply it to a module first",
            ),
            Problem::NotAFunctor => say(
                "this module is not a functor of the kind expected".to_owned(),
                "check how many arguments it takes, and which of them are `()`",
            ),
            Problem::MissingMember { space, name } => say(
                format!(
                    "this module lacks the {} `{name}`, which its signature asks for",
                    space.noun()
                ),
                "define it, or remove it from the signature",
            ),
            Problem::NotInSignature { space, name } => say(
                format!("the signature has no {} `{name}`", space.noun()),
                "`with` can only constrain what the signature declares",
            ),
            Problem::ValueMismatch { name, found, expected } => say(
                format!("`{name}` has type `{found}`, but its signature asks for `{expected}`"),
                "the definition must be at least as general as the signature",
            ),
            Problem::MemberMismatch { space, name } => say(
                format!(
                    "the {} `{name}` differs from its declaration in the signature",
                    space.noun()
                ),
                "make the two declarations agree",
            ),
            Problem::TypeTooLarge => say(
                "a type here is too large".to_owned(),
                "its size grows exponentially: name its parts with a record or a variant",
            ),
            Problem::TooManyApplications => say(
                "modules expand to too much code".to_owned(),
                "each application and each `include` copies a module: write it once and share the result",
            ),
            Problem::UnknownInduct(name) => say(
                format!("`{name}` is not a variable of this goal"),
                "`[@@induct x]` takes a parameter, or a name that the prefix binds",
            ),
            Problem::UnknownLemma(name) => say(
                format!("no earlier goal is named `{name}`"),
                "`[@@using ...]` takes goals that stand above this one",
            ),
            Problem::RepeatedGoal(name) => say(
                format!("there is already a goal named `{name}`"),
                "give each goal its own name",
            ),
        }
    }
}

fn mismatch(subject: Subject, found: &str, expected: &str, cause: Cause) -> (String, String) {
    let message: String = match subject {
        Subject::Expression => format!("this has type `{found}`, but `{expected}` is expected"),
        Subject::Pattern => format!("this pattern matches `{found}`, but is given `{expected}`"),
        Subject::Type => format!("the type `{found}` should be `{expected}`"),
        Subject::Side => format!("this side has type `{found}`, but the first has `{expected}`"),
    };
    let hint: String = match (cause, subject) {
        (Cause::Evident, Subject::Side) => "both sides of a goal must have one type".to_owned(),
        (Cause::Evident, _) if expected == "unit" => {
            "use `ignore` to drop a value; an `if` with no `else` must give `()`".to_owned()
        }
        (Cause::Evident, _) => "annotate the names nearby to find where the types part".to_owned(),
        (Cause::Parts(one, other), _) => format!("`{one}` is not `{other}`"),
        (Cause::IntAndFloat, _) => {
            "floats have their own operators, such as `+.`; convert with `float_of_int`".to_owned()
        }
        (Cause::MissingArgument, _) => "it is a function: is an argument missing?".to_owned(),
        (Cause::MissingDereference, _) => "it is a reference: read it with `!`".to_owned(),
        (Cause::Rigid(var), _) => {
            format!("`{var}` stands for any type here, so it equals no other")
        }
        (Cause::Cycle, _) => "the type would have to contain itself".to_owned(),
        (Cause::Escape(ty), _) => format!("`{ty}` would be used outside its scope"),
        (Cause::Tag(tag), _) => format!("the two types disagree on the tag `{tag}"),
    };
    (message, hint)
}
