//! Terms in OCaml's syntax, as they would be written at the goal.

use camlaw_ir::{Data, DataId, ExceptionId, Literal, Program, Shape, deeper};
use camlaw_typedstore::model::Machine;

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
    /// The goal's qualified name, which says what modules are open around it.
    pub goal: &'a str,
    /// The types of other files, with their modules.
    pub elsewhere: &'a [(DataId, String)],
}

impl Syntax<'_> {
    /// A qualified name without the modules that the goal is in.
    pub fn relative<'n>(&self, name: &'n str) -> &'n str {
        let mut rest: &str = name.strip_prefix("Stdlib.").unwrap_or(name);
        for module in self.goal.split_inclusive('.').filter(|part| part.ends_with('.')) {
            match rest.strip_prefix(module) {
                Some(inner) => rest = inner,
                None => break,
            }
        }
        rest
    }

    fn type_name(&self, id: DataId) -> String {
        match self.elsewhere.iter().find(|(own, _)| *own == id) {
            Some((_, module)) => format!("{module}.{}", self.program[id].name),
            None => self.relative(&self.program[id].name).to_owned(),
        }
    }

    /// The modules to write before a constructor or a field of this type, with their last dot.
    fn qualifier(&self, id: DataId) -> String {
        let mut name: String = self.type_name(id);
        name.truncate(name.rfind('.').map_or(0, |dot| dot + 1));
        name
    }

    pub fn exception(&self, id: ExceptionId) -> &str {
        self.relative(&self.program[id].name)
    }

    pub fn field(&self, id: DataId, index: usize) -> String {
        let data: &Data = &self.program[id];
        let name: &str = data.fields().get(index).map_or("_", |field| &field.name);
        let qualifier: String =
            if matches!(data.shape, Shape::Record(_)) { self.qualifier(id) } else { String::new() };
        format!("{qualifier}{name}")
    }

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
                && self.qualifier(other) == self.qualifier(id)
        };
        let is_inline: bool = matches!(data.shape, Shape::InlineRecord(_));
        if is_inline
            || tag_of(self.program, id, 0).is_some()
            || !(0..).map(DataId).zip(&self.program.data).any(shadows)
        {
            return phrase;
        }
        let args: &str = if data.params.is_empty() { "" } else { "_ " };
        Phrase::atom(format!("({} : {args}{})", phrase.text, self.type_name(id)))
    }

    /// A constructor or a record, from its parts.
    pub fn construct(&self, id: DataId, constructor: u32, parts: Vec<Phrase>) -> Phrase {
        let phrase: Phrase = match self.program[id].constructors().get(constructor as usize) {
            Some(declared) => {
                constructed(format!("{}{}", self.qualifier(id), declared.name), parts)
            }
            None => {
                let field = |(index, part): (usize, Phrase)| {
                    format!("{} = {}", self.field(id, index), part.text)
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
            Term::Exception(id, _) => constructed(self.exception(*id).to_owned(), parts),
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
