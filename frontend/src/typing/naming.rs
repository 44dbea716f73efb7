//! Which name means a type at one place of a printed signature.

use rustc_hash::FxHashMap;

use super::tycon::{Origin, Special, Tycon, TyconId};

#[derive(Default)]
pub struct Naming {
    pub unit: usize,
    /// The module of each unit.
    pub modules: Vec<String>,
    /// The modules around the place at hand, each followed by a dot.
    pub here: String,
    /// The full name of each type that the signature has declared so far.
    pub declared: FxHashMap<TyconId, String>,
    /// What each unqualified name means here.
    pub in_scope: FxHashMap<String, TyconId>,
}

impl Naming {
    /// `name` as seen from the place at hand, which cannot name the modules around it.
    pub fn relative<'n>(&self, name: &'n str) -> &'n str {
        let mut prefixes = self.here.rmatch_indices('.').map(|(dot, _)| &self.here[..=dot]);
        prefixes.find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
    }

    /// The path of what another unit or the prelude declares.
    pub fn foreign(&self, origin: &Origin) -> Option<String> {
        match origin.unit {
            None => Some(origin.path.to_string()),
            Some(unit) if unit != self.unit => {
                Some(format!("{}.{}", self.modules[unit], origin.path))
            }
            Some(_) => origin.applied.as_deref().map(str::to_owned),
        }
    }

    /// A name that means `id` here, if there is one.
    pub fn name(&self, id: TyconId, tycon: &Tycon) -> Option<String> {
        let name: String = match self.declared.get(&id) {
            Some(name) => self.relative(name).to_owned(),
            None if tycon.special == Some(Special::Lazy) => "lazy_t".to_owned(),
            None if tycon.special == Some(Special::Format) => "format6".to_owned(),
            None if tycon.revealed > 0 || tycon.name.ends_with('\'') => return None,
            None if tycon.origin.applied.is_some() && tycon.manifest.is_some() => return None,
            None => self.foreign(&tycon.origin)? + tycon.name,
        };
        match self.in_scope.get(&name) {
            Some(other)
                if *other != id && tycon.origin.unit.is_none() && tycon.manifest.is_none() =>
            {
                Some(format!("Stdlib.{name}"))
            }
            Some(other) if *other != id => None,
            _ => Some(name),
        }
    }
}
