//! The parts of the program that terms name.

use camlaw_ir::DataId;
use rustc_hash::FxHashSet;

use super::{Symbol, Terms};

impl Terms<'_> {
    /// What the terms so far name, and the types declared within those, in order of appearance.
    /// The order depends on no numbering, so a derivation can refer to it.
    pub fn symbols(&self) -> Vec<Symbol> {
        // A lemma may use these though the goal does not.
        for id in [DataId::UNIT, DataId::BOOL, DataId::LIST, DataId::OPTION] {
            self.generic_fields(id);
        }
        let mut symbols: Vec<Symbol> = Vec::new();
        let mut seen: FxHashSet<Symbol> = FxHashSet::default();
        for position in 0.. {
            let Some(term) = self.named.borrow().get(position).copied() else { break };
            let Some(symbol) = term.head().symbol().filter(|symbol| seen.insert(*symbol)) else {
                continue;
            };
            symbols.push(symbol);
            if let Symbol::Data(id) = symbol {
                self.generic_fields(DataId(id));
            }
        }
        symbols
    }
}
