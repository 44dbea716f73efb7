//! Types and literals in OCaml's syntax.

use std::fmt;

use crate::{Literal, Program, Region, Type, TypeVar, deeper};

/// What may stand without parentheses, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Tuple,
    Atom,
}

struct Writer<'a> {
    program: &'a Program,
    named: Vec<(TypeVar, String)>,
    text: String,
}

impl Program {
    /// The type as OCaml writes it. The cell of a mutable field is `t field`.
    pub fn ocaml_type(&self, ty: &Type) -> String {
        let mut writer: Writer = Writer { program: self, named: Vec::new(), text: String::new() };
        writer.ty(ty, Level::Arrow);
        writer.text
    }
}

impl Writer<'_> {
    fn ty(&mut self, ty: &Type, context: Level) {
        let level: Level = match ty {
            Type::Arrow(..) => Level::Arrow,
            Type::Tuple(_) => Level::Tuple,
            _ => Level::Atom,
        };
        self.text.extend((level < context).then_some('('));
        deeper(|| self.bare(ty));
        self.text.extend((level < context).then_some(')'));
    }

    fn bare(&mut self, ty: &Type) {
        let name: &str = match ty {
            Type::Var(var) => return self.var(*var),
            Type::Tuple(_) => return self.parts(ty, " * ", Level::Atom),
            Type::Arrow(from, to) => {
                self.ty(from, Level::Tuple);
                self.text.push_str(" -> ");
                return self.ty(to, Level::Arrow);
            }
            Type::Int => "int",
            Type::Char => "char",
            Type::Float => "float",
            Type::Int32 => "int32",
            Type::Int64 => "int64",
            Type::String => "string",
            Type::Bytes => "bytes",
            Type::Exn => "exn",
            Type::Token => "token",
            Type::Tagged => "[> ]",
            Type::Cell(Region::Ref, _) => "ref",
            Type::Cell(Region::Field(..), _) => "field",
            Type::Array(_) => "array",
            Type::Data(id, _) => &self.program[*id].name,
        };
        match ty.parts().count() {
            0 => {}
            1 => {
                self.parts(ty, "", Level::Atom);
                self.text.push(' ');
            }
            _ => {
                self.text.push('(');
                self.parts(ty, ", ", Level::Arrow);
                self.text.push_str(") ");
            }
        }
        self.text.push_str(name);
    }

    fn parts(&mut self, ty: &Type, separator: &str, context: Level) {
        for (position, part) in ty.parts().enumerate() {
            self.text.push_str(if position == 0 { "" } else { separator });
            self.ty(part, context);
        }
    }

    /// The user's name if no other variable of this type took it, else the first free letter.
    fn var(&mut self, var: TypeVar) {
        let known: Option<usize> = self.named.iter().position(|(seen, _)| *seen == var);
        let position: usize = known.unwrap_or_else(|| {
            let letters = (0..).map(|n: u32| match (char::from(b'a' + (n % 26) as u8), n / 26) {
                (letter, 0) => letter.to_string(),
                (letter, round) => format!("{letter}{round}"),
            });
            let mut names =
                self.program.type_vars.get(var.index()).cloned().into_iter().chain(letters);
            let free = |name: &String| self.named.iter().all(|(_, taken)| taken != name);
            let name: Option<String> = names.find(|name| !name.is_empty() && free(name));
            self.named.push((var, name.unwrap_or_default()));
            self.named.len() - 1
        });
        self.text.push('\'');
        self.text.push_str(&self.named[position].1);
    }
}

/// As OCaml source, with no parentheses around a negative number.
impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Int(n) => write!(f, "{n}"),
            Literal::Int32(n) => write!(f, "{n}l"),
            Literal::Int64(n) => write!(f, "{n}L"),
            Literal::Char(byte) => quoted(f, b'\'', &[*byte]),
            Literal::String(bytes) => quoted(f, b'"', bytes),
            Literal::Float(bits) => match f64::from_bits(*bits) {
                f64::INFINITY => f.write_str("infinity"),
                f64::NEG_INFINITY => f.write_str("neg_infinity"),
                x if x.is_nan() => f.write_str("nan"),
                x => write!(f, "{x:?}"),
            },
        }
    }
}

fn quoted(f: &mut fmt::Formatter<'_>, quote: u8, bytes: &[u8]) -> fmt::Result {
    write!(f, "{}", char::from(quote))?;
    for &byte in bytes {
        match byte {
            b'\n' => f.write_str("\\n"),
            b'\t' => f.write_str("\\t"),
            _ if byte == quote || byte == b'\\' => write!(f, "\\{}", char::from(byte)),
            b' '..=b'~' => write!(f, "{}", char::from(byte)),
            _ => write!(f, "\\{byte:03}"),
        }?;
    }
    write!(f, "{}", char::from(quote))
}
