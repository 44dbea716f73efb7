//! Each way in which a text can fail to be read, and its wording.

use camlaw_ir::Span;

use super::MAX_NESTING;
use crate::diagnostic::Diagnostic;

pub(super) enum SyntaxError {
    IllegalCharacter(char),
    UnclosedComment,
    UnclosedStringInComment,
    UnclosedString,
    Unclosed {
        opener: &'static str,
        closer: &'static str,
    },
    Unopened {
        closer: &'static str,
    },
    InvalidNumber(String),
    NumberOutOfRange {
        ty: &'static str,
    },
    InvalidEscape(String),
    InvalidCharacter,
    TooDeep,
    TooLong,
    /// The text of the token, and whether it is an operator of several characters.
    Unexpected {
        token: String,
        glued: bool,
    },
    UnexpectedEnd,
    MisplacedAttribute,
    ConstructorArguments,
    AssignedVariable,
    RangeOfNonCharacters,
    MissingDefinition,
    NotAFunctionName,
    NotAGoal,
    GoalWithoutParameter(String),
    GoalWithoutRelation(String),
    SideNeedsParentheses(&'static str),
    BadPayload {
        attribute: &'static str,
        example: &'static str,
    },
    MisplacedGoals {
        attribute: &'static str,
        place: &'static str,
    },
}

impl SyntaxError {
    pub fn at(self, span: Span) -> Diagnostic {
        let (message, hint): (String, String) = self.words();
        Diagnostic::error(span, message).with_hint(hint)
    }

    fn words(self) -> (String, String) {
        match self {
            SyntaxError::IllegalCharacter('\0') => (
                "the file holds a zero byte".into(),
                "if it is text in UTF-16, save it as UTF-8 or with a byte-order mark".into(),
            ),
            SyntaxError::IllegalCharacter('\r') => (
                "a carriage return stands without a line feed".into(),
                "save the file with LF or CRLF line ends".into(),
            ),
            SyntaxError::IllegalCharacter(character) => (
                format!("illegal character {character:?} (U+{:04X})", u32::from(character)),
                "OCaml allows it only in strings and comments".into(),
            ),
            SyntaxError::UnclosedComment => {
                ("this comment is never closed".into(), "end it with `*)`; comments nest".into())
            }
            SyntaxError::UnclosedStringInComment => (
                "this string inside a comment is never closed".into(),
                "OCaml reads strings inside comments too: close the quote or remove it".into(),
            ),
            SyntaxError::UnclosedString => {
                ("this string is never closed".into(), "add its closing delimiter".into())
            }
            SyntaxError::Unclosed { opener, closer } => {
                (format!("this `{opener}` is never closed"), format!("add the matching `{closer}`"))
            }
            SyntaxError::Unopened { closer } => {
                (format!("this `{closer}` closes nothing"), "remove it, or add its opener".into())
            }
            SyntaxError::InvalidNumber(text) => (
                format!("`{text}` is not a number"),
                "check its digits, and put a space between a number and a name".into(),
            ),
            SyntaxError::NumberOutOfRange { ty } => (
                format!("this number does not fit in type `{ty}`"),
                "`int` has 63 bits, `int32` (suffix `l`) has 32 and `int64` (suffix `L`) has 64"
                    .into(),
            ),
            SyntaxError::InvalidEscape(text) => (
                format!("`{text}` is not a valid escape"),
                "a byte is `\\000` to `\\255`; a backslash is `\\\\`".into(),
            ),
            SyntaxError::InvalidCharacter => {
                ("a character literal holds exactly one byte".into(), "use a string".into())
            }
            SyntaxError::TooDeep => (
                format!("the code nests more than {MAX_NESTING} levels deep"),
                "name its inner parts with `let`".into(),
            ),
            SyntaxError::TooLong => {
                ("this definition is too long to read".into(), "split it into several".into())
            }
            SyntaxError::Unexpected { token, glued } => (
                format!("syntax error at `{token}`"),
                if glued {
                    format!(
                        "OCaml reads `{token}` as one operator: put a space inside if it is two"
                    )
                } else {
                    "look for a missing `in`, `;`, `->` or operand just before it".into()
                },
            ),
            SyntaxError::UnexpectedEnd => (
                "syntax error: the code stops too early".into(),
                "complete the last definition".into(),
            ),
            SyntaxError::MisplacedAttribute => (
                "an attribute cannot stand here".into(),
                "put parentheses around the attribute and what it marks".into(),
            ),
            SyntaxError::ConstructorArguments => (
                "a constructor takes a single argument, with no label".into(),
                "write several arguments as `C (a, b)`, and a call as `C (f x)`".into(),
            ),
            SyntaxError::AssignedVariable => (
                "`<-` assigns a field or an element, not a variable".into(),
                "assign a reference with `:=`".into(),
            ),
            SyntaxError::RangeOfNonCharacters => (
                "only characters make a range in a pattern".into(),
                "compare other values in a `when` guard".into(),
            ),
            SyntaxError::MissingDefinition => {
                ("this binding has no definition".into(), "add `= ...`".into())
            }
            SyntaxError::NotAFunctionName => (
                "only a name can take parameters".into(),
                "the name of a function starts with a small letter".into(),
            ),
            SyntaxError::NotAGoal => (
                "this is not a goal".into(),
                "a goal is `let NAME PARAMS = LHS === RHS`; definitions go in `[@@@spec ...]`"
                    .into(),
            ),
            SyntaxError::GoalWithoutParameter(name) => (
                format!("the goal `{name}` has no parameter"),
                format!("write `let {name} () = ...`"),
            ),
            SyntaxError::GoalWithoutRelation(name) => (
                format!("the goal `{name}` relates nothing"),
                "join two sides by `===`, `=~=` or `<<=`; a property is `(p) === true`".into(),
            ),
            SyntaxError::SideNeedsParentheses(relation) => (
                format!(
                    "`{relation}` binds as tightly as `=`, so it does not join the two sides here"
                ),
                "put this side in parentheses".into(),
            ),
            SyntaxError::BadPayload { attribute, example } => {
                (format!("`{attribute}` does not take this"), format!("write `{example}`"))
            }
            SyntaxError::MisplacedGoals { attribute, place } => (
                format!("the goals of this `{attribute}` would not be checked here"),
                format!("move it {place}"),
            ),
        }
    }
}

pub(super) enum SyntaxWarning {
    Misspelt { written: String, meant: &'static str },
    NoEffect { attribute: &'static str, place: &'static str },
}

impl SyntaxWarning {
    pub fn at(self, span: Span) -> Diagnostic {
        match self {
            SyntaxWarning::Misspelt { written, meant } => {
                Diagnostic::warning(span, format!("`{written}` is ignored"))
                    .with_hint(format!("did you mean `{meant}`?"))
            }
            SyntaxWarning::NoEffect { attribute, place } => {
                Diagnostic::warning(span, format!("`{attribute}` has no effect here"))
                    .with_hint(format!("move it {place}"))
            }
        }
    }
}
