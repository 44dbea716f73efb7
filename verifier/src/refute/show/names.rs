//! Names for items: the user's where there is one, and never the same one twice.

use std::collections::{BTreeMap, BTreeSet};

use camlaw_ir::Type;

use super::script::{Script, Step};
use crate::naming::{is_identifier, value_path};
use crate::refute::record::{Happening, ItemId, Record, Term};
use crate::refute::subject::Subject;

/// The code that is written around the goal uses these.
const RESERVED: [&str; 4] = ["ref", "incr", "ignore", "raise"];

pub struct Names {
    items: BTreeMap<ItemId, String>,
    taken: BTreeSet<String>,
    counts: BTreeMap<&'static str, u32>,
    /// For each parameter of the goal; `None` for one that is a pattern.
    pub params: Vec<Option<String>>,
    /// For each variable of the prefix, by the user's name for it.
    pub prefix: BTreeMap<String, String>,
    others: BTreeMap<String, String>,
}

impl Names {
    pub fn new(subject: &Subject, script: &Script) -> Names {
        let globals = subject.names();
        let mut names: Names = Names {
            items: BTreeMap::new(),
            taken: globals.chain(RESERVED).map(str::to_owned).collect(),
            counts: BTreeMap::new(),
            params: Vec::new(),
            prefix: BTreeMap::new(),
            others: BTreeMap::new(),
        };
        for param in &subject.statement.params {
            let own: &str = &subject.program[param.var].name;
            let name: Option<String> = is_identifier(own).then(|| names.fresh(own));
            names.params.push(name);
        }
        for step in &script.setup().steps {
            match step {
                Step::Arguments(terms) => {
                    for (name, term) in names.params.clone().into_iter().zip(*terms) {
                        name.into_iter().for_each(|name| names.adopt(term, name));
                    }
                }
                Step::Learn { event, of_prefix } => {
                    let Happening::Bound(bound) = &event.what else { continue };
                    for (own, term) in bound {
                        let mut name: String = value_path(own);
                        if *of_prefix {
                            name = names.fresh(if is_identifier(own) { own } else { "operator" });
                            names.prefix.insert(own.clone(), name.clone());
                        }
                        names.adopt(term, name);
                    }
                }
                _ => {}
            }
        }
        names
    }

    /// Calls an item by `name`, if the term is one that has no name yet.
    fn adopt(&mut self, term: &Term, name: String) {
        if let Term::Item(id) = term {
            self.items.entry(*id).or_insert(name);
        }
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name: String = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        name
    }

    /// A name for something other than an item, the same at each request.
    pub fn other(&mut self, wanted: &str) -> String {
        if let Some(known) = self.others.get(wanted) {
            return known.clone();
        }
        let name: String = self.fresh(wanted);
        self.others.insert(wanted.to_owned(), name.clone());
        name
    }

    pub fn known(&self, id: ItemId) -> Option<&str> {
        self.items.get(&id).map(String::as_str)
    }

    pub fn item(&mut self, record: &Record, id: ItemId) -> String {
        if let Some(known) = self.known(id) {
            return known.to_owned();
        }
        let stem: &str = match record[id].ty {
            Type::Cell(..) => "r",
            Type::Array(_) => "a",
            Type::Arrow(..) => "f",
            Type::Exn => "e",
            _ => "v",
        };
        let count: &mut u32 = self.counts.entry(stem).or_default();
        *count += 1;
        let wanted: String = format!("{stem}{count}");
        let name: String = self.fresh(&wanted);
        self.items.insert(id, name.clone());
        name
    }
}
