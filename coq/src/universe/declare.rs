//! The declarations of types, and the tests and projections by which the kernel reads them.

use std::fmt::Write;

use camlaw_ir::{DataId, Former, Type};

use super::{Constructor, Declaration, Declared, Kind, Scope, Ty, Universe};
use crate::refusal::Exported;
use crate::text::{apply, comment, mentions, tuple};

fn binders(all: &[(String, &str)], [open, close]: [char; 2]) -> String {
    all.iter().map(|(name, sort)| format!(" {open}{name} : {sort}{close}")).collect()
}

impl Universe<'_> {
    /// The groups that can be declared before the monads, or those that come after.
    pub(super) fn groups_with(&self, functions: bool) -> impl Iterator<Item = Vec<&Declaration>> {
        let groups = self
            .groups
            .iter()
            .map(|group| group.iter().map(|it| &self.declarations[it]).collect::<Vec<_>>());
        groups.filter(move |group| {
            group[0].refusal.is_none() && group[0].holds_functions == functions
        })
    }

    pub(super) fn is_recursive(&self, data: &Declaration) -> bool {
        let (scope, _): (Scope, _) = self.own_scope(data);
        let names_itself =
            |ty: &Type| self.ty(&ty.into(), &scope).is_ok_and(|ty| mentions(&ty, &data.name));
        self.groups[data.group].len() > 1
            || data.constructors.iter().flat_map(|it| &it.fields).any(names_itself)
    }

    pub fn declarations(&self, functions: bool) -> Exported {
        let mut text: String = String::new();
        let is_built_in = |data: &Declaration| matches!(self.groups[data.group][0], Declared::Data(id) if id.0 <= DataId::OPTION.0);
        for members in self.groups_with(functions).filter(|it| !is_built_in(it[0])) {
            let as_record: bool = members[0].is_record && !self.is_recursive(members[0]);
            let bodies: Vec<String> = members
                .iter()
                .map(|it| self.declaration(it, as_record))
                .collect::<Exported<_>>()?;
            let _ = writeln!(
                text,
                "{} {}.",
                if as_record { "Record" } else { "Inductive" },
                bodies.join("\nwith ")
            );
            for data in &members {
                let (_, params): (Scope, Vec<(String, &str)>) = self.own_scope(data);
                let implicit: String =
                    params.iter().map(|it| it.0.as_str()).collect::<Vec<&str>>().join(" ");
                let fields: &[String] =
                    if as_record { &data.constructors[0].projections } else { &[] };
                for name in data
                    .constructors
                    .iter()
                    .map(|it| &it.name)
                    .chain(fields)
                    .filter(|_| !params.is_empty())
                {
                    let _ = writeln!(text, "Arguments {name} {{{implicit}}}.");
                }
            }
            for data in members.iter().filter(|it| it.is_record && !as_record) {
                text += &self.projections(data, &data.constructors[0])?;
            }
            text.push('\n');
        }
        for (key, data) in self.declarations.iter().filter(|_| functions) {
            if let (Declared::Data(id), Some(refusal)) = (key, &data.refusal) {
                let name: &str = &self.program[*id].name;
                let _ = writeln!(
                    text,
                    "{}\n",
                    comment(&format!("The type `{name}` is not exported, because {refusal}."))
                );
            }
        }
        Ok(text)
    }

    fn declaration(&self, data: &Declaration, as_record: bool) -> Exported {
        let (scope, params): (Scope, Vec<(String, &str)>) = self.own_scope(data);
        let mut text: String = format!("{}{} : Type :=", data.name, binders(&params, ['(', ')']));
        for it in &data.constructors {
            let types: Vec<String> =
                it.fields.iter().map(|ty| self.ty(&ty.into(), &scope)).collect::<Exported<_>>()?;
            if as_record {
                let fields: Vec<String> = it
                    .projections
                    .iter()
                    .zip(&types)
                    .map(|(name, ty)| format!("{name} : {ty}"))
                    .collect();
                let _ = write!(text, "\n  {} {{ {} }}", it.name, fields.join("; "));
            } else {
                let fields: String = types.iter().map(|ty| format!(" (_ : {ty})")).collect();
                let _ = write!(text, "\n  | {}{fields}", it.name);
            }
        }
        Ok(text)
    }

    /// Of another constructor, a projection gives its first argument.
    fn projections(&self, data: &Declaration, it: &Constructor) -> Exported {
        let (scope, params): (Scope, Vec<(String, &str)>) = self.own_scope(data);
        let whole: String = apply(&data.name, params.iter().map(|it| &it.0));
        let (value, field): (&str, &str) = (&self.field_names[0], &self.field_names[1]);
        let mut text: String = String::new();
        for (position, (name, ty)) in it.projections.iter().zip(&it.fields).enumerate() {
            let ty: String = self.ty(&ty.into(), &scope)?;
            let pattern: String = apply(
                &it.name,
                (0..it.fields.len()).map(|n| if n == position { field } else { "_" }),
            );
            let (default, other): (String, String) = match data.constructors.len() {
                1 => Default::default(),
                _ => (format!(" ({field} : {ty})"), format!(" | _ => {field}")),
            };
            let _ = writeln!(
                text,
                "Definition {name}{}{default} ({value} : {whole}) : {ty} :=\n  match {value} with {pattern} => {field}{other} end.",
                binders(&params, ['{', '}'])
            );
        }
        Ok(text)
    }

    /// The tests and projections that `proofs` name, and the tactics that know them.
    pub fn observers(&self, proofs: &str) -> Exported {
        let named: rustc_hash::FxHashSet<&str> = crate::text::words(proofs).collect();
        let (mut text, mut tests): (String, String) = (String::new(), String::new());
        let mut constants: String = String::new();
        let mut projections: Vec<&str> = vec!["fst", "snd", "array_length", "array_cell"];
        let mut reducible: String = "coq_type".to_owned();
        for data in self.declarations.values().filter(|it| it.refusal.is_none()) {
            let (_, params): (Scope, Vec<(String, &str)>) = self.own_scope(data);
            let (value, whole): (&str, String) =
                (&self.field_names[0], apply(&data.name, params.iter().map(|it| &it.0)));
            for it in &data.constructors {
                if named.contains(it.test.as_str()) {
                    let _ = writeln!(
                        text,
                        "Definition {}{} ({value} : {whole}) : bool :=\n  match {value} with {} => true | _ => false end.",
                        it.test,
                        binders(&params, ['{', '}']),
                        apply(&it.name, it.fields.iter().map(|_| "_"))
                    );
                    let _ = write!(reducible, " {}", it.test);
                    let _ = write!(tests, "{} _ => constr:(true) | ", it.test);
                }
                if it.fields.is_empty() && data.constructors.len() == 1 {
                    let _ = write!(constants, "{} => constr:(true) | ", it.name);
                } else if it.fields.is_empty() && named.contains(it.test.as_str()) {
                    let _ = write!(constants, "{} => constr:({} v'0) | ", it.name, it.test);
                }
                if data.is_record || it.projections.iter().any(|name| named.contains(name.as_str()))
                {
                    text +=
                        &if data.is_record { String::new() } else { self.projections(data, it)? };
                    projections.extend(it.projections.iter().map(String::as_str));
                }
            }
        }
        reducible.extend(projections.iter().map(|name| format!(" {name}")));
        let projections: String =
            projections.iter().map(|it| format!("| @{it} => idtac ")).collect();
        Ok(format!(
            "{text}Ltac reduce_observers := cbn [{reducible}].\nLtac reduce_all := cbn [{reducible}] in *.\n\
             Ltac is_test t := lazymatch t with {tests}_ => constr:(false) end.\n\
             Ltac is_projection f'0 := lazymatch f'0 with {projections}end.\n\
             Ltac test_for c'0 v'0 := lazymatch c'0 with {constants}_ => fail end.\n{}",
            self.size_rules()?
        ))
    }

    /// The size of a constructor is one more than those of its fields, and a scalar has none.
    fn size_rules(&self) -> Exported {
        let mut rules: String = String::new();
        for (kind, name) in &self.codes {
            let vars: Vec<String> = (0..self.arity(*kind)).map(|n| format!("T'{n}")).collect();
            let vars: Vec<&str> = vars.iter().map(String::as_str).collect();
            let (ty, scope): (Ty, Scope) = self.generic(*kind, &vars);
            let open: String = apply(name, vars.iter().map(|var| format!("?{var}")))
                .replace("(?", "?")
                .replace(')', "");
            let values = |count: usize, mark: &str| {
                (0..count).map(|n| format!("{mark}v'{n}")).collect::<Vec<String>>()
            };
            let cases: Vec<(String, Vec<Ty>)> = match kind {
                Kind::Former(Former::Tuple(width)) => vec![(tuple(&values(*width, "?")), ty.args)],
                Kind::Former(Former::Data(id)) => {
                    let case = |it: &Constructor| {
                        (
                            format!("{} {}", it.name, values(it.fields.len(), "?").join(" ")),
                            it.fields.iter().map(Ty::from).collect(),
                        )
                    };
                    self.data(*id)?.constructors.iter().map(case).collect()
                }
                Kind::Former(
                    Former::Exn | Former::Token | Former::Cell(camlaw_ir::Region::Field(..)),
                ) => continue,
                _ => {
                    let _ = writeln!(rules, "  | ml_size ({open}) _ => constr:(0%Z)");
                    continue;
                }
            };
            for (pattern, fields) in cases {
                let add = |rest: Exported, (field, value): (&Ty, &String)| {
                    Ok(apply(
                        "Z.add",
                        [apply("ml_size", [&self.code(field, &scope)?, value]), rest?],
                    ))
                };
                let sum: String = fields
                    .iter()
                    .zip(&values(fields.len(), ""))
                    .rfold(Ok("0%Z".to_owned()), add)?;
                let _ = writeln!(
                    rules,
                    "  | ml_size ({open}) ({}) => constr:({})",
                    pattern.trim_end(),
                    apply("Z.add", ["1%Z", &sum])
                );
            }
        }
        Ok(format!(
            "Ltac size_of t :=\n  lazymatch t with\n{rules}  end.\n\
             Ltac split_sizes := repeat match goal with |- context [ml_size ?T ?v] =>\n  \
             let sum := size_of (ml_size T v) in change (ml_size T v) with sum end.\n"
        ))
    }
}
