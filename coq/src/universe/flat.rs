//! Flat types: those with no cell, function or abstract part, on which OCaml's `=` is identity.

use camlaw_ir::{DataId, Former, Shape, Type};

use super::{Kind, Universe};
use crate::refusal::Exported;

impl Universe<'_> {
    /// Whether a type is flat if its arguments are.
    fn keeps_flat(&self, former: Former) -> bool {
        let (mut seen, mut pending): (Vec<DataId>, Vec<Former>) = (Vec::new(), vec![former]);
        while let Some(former) = pending.pop() {
            match former {
                Former::Data(id) if seen.contains(&id) => {}
                Former::Data(id) if self.program[id].shape != Shape::Abstract => {
                    seen.push(id);
                    let args = self.program[id].constructors().iter().flat_map(|it| &it.args);
                    let mut types: Vec<&Type> =
                        args.chain(self.program[id].fields().iter().map(|it| &it.ty)).collect();
                    while let Some(ty) = types.pop() {
                        pending.extend(ty.former());
                        types.extend(ty.parts());
                    }
                }
                Former::Int | Former::Char | Former::Int32 | Former::Int64 => {}
                Former::String | Former::Tuple(_) => {}
                _ => return false,
            }
        }
        true
    }

    /// The test on codes, and the tactic that takes the cases of a value.
    pub fn flatness(&self) -> Exported {
        let cases: String = self.by_code(|kind, vars| {
            Ok(match kind {
                Kind::Former(former) if self.keeps_flat(former) => {
                    vars.iter().map(|var| format!("is_flat {var} && ")).collect::<String>() + "true"
                }
                _ => "false".to_owned(),
            })
        })?;
        let nested = |(kind, name): (&Kind, &String)| {
            let Kind::Former(Former::Tuple(width)) = *kind else { return None };
            let pattern: String =
                (1..width).fold("?".to_owned(), |inner, _| format!("[{inner} ?]"));
            Some(format!("{name}{} => destruct v as {pattern} | ", " _".repeat(width)))
        };
        let tuples: String = self.codes.iter().filter_map(nested).collect();
        let t: &str = &self.field_names[0];
        Ok(format!(
            "(** * Comparisons of data, and texts *)\n\n\
             Fixpoint is_flat ({t} : ml_type) : bool :=\n  match {t} with\n{cases}  end.\n\
             Ltac open_value T v := lazymatch T with {tuples}_ => destruct v end.\n"
        ))
    }
}
