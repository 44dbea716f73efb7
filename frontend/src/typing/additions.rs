//! The values that the prelude has from releases of OCaml after 4.13.
//!
//! A program written for 4.13 must keep its meaning: opening or including a module does not let one
//! of these shadow another name, and a module need not define them to have the type `Map.S`.

use camlaw_ir::{File, FileId};

use super::Checker;
use super::env::{Entry, Key, Space};
use crate::prelude::is_later_addition;

impl<'a> Checker<'a> {
    /// Whether the code at hand is the user's, and would not see this member under OCaml 4.13.
    pub(super) fn is_addition(&self, (space, name): Key, entry: &Entry) -> bool {
        let file: FileId = match entry {
            _ if space != Space::Value || self.env.unit.is_none() => return false,
            Entry::Value(value) => self.idents[value.ident.0 as usize].span.file,
            Entry::Deferred { module, .. } => self.library.file(*module),
            _ => return false,
        };
        let file: Option<&File> = self.export.program.files.get(file.index());
        file.is_some_and(|file| file.prelude && is_later_addition(&file.module, name))
    }

    /// Whether binding this member would take a name from a value of OCaml 4.13 or of the user.
    pub(super) fn would_intrude(&mut self, key: Key<'a>, entry: &Entry<'a>) -> bool {
        self.is_addition(key, entry)
            && self.find(key, &mut |this, found| !this.is_addition(key, found)).is_some()
    }
}
