//! Terms in OCaml's syntax, as they would be written at the goal.

use camlaw_ir::{Data, DataId, ExceptionId, Literal, Program, Shape, deeper};
use camlaw_typedstore::model::Machine;

use crate::naming::Naming;
use crate::refute::forms::tag_of;
use crate::refute::record::Term;

/// Text, and whether it can be an argument without parentheses.
#[derive(Clone)]
pub struct Phrase {
    pub text: String,
    pub is_atom: bool,
}

impl Phrase {
    pub fn atom(text: impl Into<String>) -> Phrase {
        Phrase { text: text.into(), is_atom: true }
    }

    pub fn compound(text: impl Into<String>) -> Phrase {
        Phrase { text: text.into(), is_atom: false }
    }

    pub fn into_atom(self) -> String {
        if self.is_atom { self.text } else { format!("({})", self.text) }
    }
}

/// `function` applied to `args`.
pub fn application(function: &str, args: impl IntoIterator<Item = Phrase>) -> String {
    args.into_iter().fold(function.to_owned(), |text, arg| format!("{text} {}", arg.into_atom()))
}

pub fn indent(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}

#[derive(Clone, Copy)]
pub struct Syntax<'a> {
    pub program: &'a Program,
    /// It knows the names of polymorphic variants.
    pub machine: &'a Machine<'a>,
    pub naming: Naming<'a>,
}

impl Syntax<'_> {
    /// Adds the type to a phrase whose constructors or fields another type declares too.
    pub fn disambiguate(&self, id: DataId, phrase: Phrase) -> Phrase {
        let data: &Data = &self.program[id];
        let names = |data: &'_ Data| -> Vec<String> {
            let fields = data.fields().iter().map(|field| field.name.clone());
            fields.chain(data.constructors().iter().map(|c| c.name.clone())).collect()
        };
        let own: Vec<String> = names(data);
        let shadows = |(other, declared): (DataId, &Data)| {
            other != id
                && !matches!(declared.shape, Shape::InlineRecord(_))
                && !declared.sealed
                && names(declared).iter().any(|name| own.contains(name))
                && self.naming.qualifier(other) == self.naming.qualifier(id)
        };
        let is_inline: bool = matches!(data.shape, Shape::InlineRecord(_));
        if is_inline
            || tag_of(self.program, id, 0).is_some()
            || !(0..).map(DataId).zip(&self.program.data).any(shadows)
        {
            return phrase;
        }
        let args: &str = if data.params.is_empty() { "" } else { "_ " };
        Phrase::atom(format!("({} : {args}{})", phrase.text, self.naming.data(id)))
    }

    /// A constructor or a record, from its parts.
    pub fn construct(&self, id: DataId, constructor: u32, parts: Vec<Phrase>) -> Phrase {
        let phrase: Phrase = match self.program[id].constructors().get(constructor as usize) {
            Some(declared) => {
                constructed(format!("{}{}", self.naming.qualifier(id), declared.name), parts)
            }
            None => {
                let field = |(index, part): (usize, Phrase)| {
                    format!("{} = {}", self.naming.field(id, index), part.text)
                };
                let fields: Vec<String> = parts.into_iter().enumerate().map(field).collect();
                Phrase::atom(format!("{{ {} }}", fields.join("; ")))
            }
        };
        self.disambiguate(id, phrase)
    }

    /// Writes a term. `special` is asked about each subterm first, and must answer for items.
    pub fn term(&self, term: &Term, special: &mut dyn FnMut(&Term) -> Option<Phrase>) -> Phrase {
        if let Some(phrase) = special(term) {
            return phrase;
        }
        let parts: Vec<Phrase> =
            term.parts().iter().map(|part| deeper(|| self.term(part, special))).collect();
        match term {
            Term::Literal(literal) => {
                let text: String = literal.to_string();
                Phrase { is_atom: !text.starts_with('-'), text }
            }
            Term::Tuple(_) => Phrase::atom(format!("({})", joined(parts, ", "))),
            Term::List(_) => Phrase::atom(format!("[{}]", joined(parts, "; "))),
            Term::Array(_) => Phrase::atom(format!("[|{}|]", joined(parts, "; "))),
            Term::Ref(_) => Phrase::compound(application("ref", parts)),
            Term::Construct(id, constructor, _) => self.construct(*id, *constructor, parts),
            Term::Exception(ExceptionId::MATCH_FAILURE, _) => Phrase::compound("Match_failure _"),
            Term::Exception(ExceptionId::ASSERT_FAILURE, _) => Phrase::compound("Assert_failure _"),
            Term::Exception(id, _) => constructed(self.naming.exception(*id).to_owned(), parts),
            Term::Tag(hash, _) => {
                constructed(format!("`{}", self.machine.tag_name(*hash).unwrap_or("_")), parts)
            }
            Term::Bytes(bytes) => Phrase::compound(format!(
                "Bytes.of_string {}",
                Literal::String(bytes.as_slice().into())
            )),
            Term::Item(_) | Term::Pure(_) | Term::Location(_) | Term::Hidden => Phrase::atom("_"),
        }
    }
}

/// An integer at the end of the range, as people write it.
pub fn extreme(term: &Term) -> Option<Phrase> {
    use crate::refute::tape::{MAX_INT, MIN_INT};
    const NEAR: i64 = 100;
    match *term {
        Term::Literal(Literal::Int(MAX_INT)) => Some(Phrase::atom("max_int")),
        Term::Literal(Literal::Int(MIN_INT)) => Some(Phrase::atom("min_int")),
        Term::Literal(Literal::Int(n)) if (MAX_INT - NEAR..MAX_INT).contains(&n) => {
            Some(Phrase::compound(format!("max_int - {}", MAX_INT - n)))
        }
        Term::Literal(Literal::Int(n)) if (MIN_INT..=MIN_INT + NEAR).contains(&n) => {
            Some(Phrase::compound(format!("min_int + {}", n - MIN_INT)))
        }
        _ => None,
    }
}

pub fn joined(parts: Vec<Phrase>, separator: &str) -> String {
    parts.into_iter().map(|part| part.text).collect::<Vec<String>>().join(separator)
}

pub fn constructed(name: String, parts: Vec<Phrase>) -> Phrase {
    match parts.len() {
        0 => Phrase::atom(name),
        1 => Phrase::compound(application(&name, parts)),
        _ => Phrase::compound(format!("{name} ({})", joined(parts, ", "))),
    }
}
