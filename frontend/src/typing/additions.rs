//! The values that the prelude has from releases of OCaml after 4.13.
//!
//! A program written for 4.13 must keep its meaning: opening a module does not let one of these
//! shadow another name, and a module need not define them to have the type `Map.S` or `Set.S`.

use super::Checker;
use super::env::{Entry, Key};

const ADDITIONS: &[(&str, &str)] = &[
    ("Array", "find_index find_mapi init_matrix map_inplace mapi_inplace"),
    ("Bool", "hash"),
    ("Char", "hash"),
    ("Fun", "compose"),
    ("Int", "hash"),
    ("Int32", "hash"),
    ("Int64", "hash"),
    ("List", "drop drop_while find_index find_mapi is_empty singleton take take_while"),
    ("Map", "add_to_list of_list to_list"),
    ("Queue", "drop"),
    ("Seq", "compare cycle drop drop_while equal exists exists2 find find_index find_map"),
    ("Seq", "fold_left2 fold_lefti for_all for_all2 forever init interleave ints is_empty iter2"),
    ("Seq", "iterate iteri length map2 mapi memoize of_dispenser partition repeat scan singleton"),
    ("Seq", "split take take_while to_dispenser uncons unzip zip"),
    ("Set", "to_list"),
    ("Stack", "drop"),
    ("String", "hash"),
];

impl Checker<'_> {
    /// Whether the user's code, which is at hand, would not see this member under OCaml 4.13.
    pub(super) fn is_addition(&self, (_, name): Key, entry: &Entry) -> bool {
        let Entry::Value(value) = entry else { return false };
        let file: usize = self.idents[value.ident.0 as usize].span.file.index();
        let file = self.export.program.files.get(file).filter(|file| file.prelude);
        self.env.unit.is_some()
            && file.is_some_and(|file| {
                let mut lines = ADDITIONS.iter().filter(|(module, _)| *module == file.module);
                lines.any(|(_, names)| names.split(' ').any(|it| it == name))
            })
    }
}
