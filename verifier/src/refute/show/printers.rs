//! The functions with which a witness program prints values, one for each type.

use std::collections::BTreeSet;

use camlaw_ir::{Constructor, DataId, ExceptionId, Region, Type};

use super::lines::{Line, definition};
use super::syntax::{Phrase, Syntax, constructed};
use crate::refute::forms::{Case, Forms};

pub struct Printers<'p> {
    forms: Forms<'p>,
    /// The function `show_N` prints the type at position N.
    types: Vec<Type>,
}

impl<'p> Printers<'p> {
    pub fn new(forms: Forms<'p>) -> Printers<'p> {
        Printers { forms, types: Vec::new() }
    }

    /// An expression that gives the text of a value of this type.
    pub fn of(&mut self, ty: &Type) -> String {
        // A type whose arguments grow as it recurs has endless instances.
        const MOST_TYPES: usize = 500;
        let base: &str = match ty {
            Type::Int => "int",
            Type::Char => "char",
            Type::Float => "float",
            Type::Int32 => "int32",
            Type::Int64 => "int64",
            Type::String => "string",
            Type::Bytes => "bytes",
            Type::Arrow(..) => "closure",
            Type::Tagged => "tagged",
            Type::Data(DataId::UNIT, _) => "unit",
            Type::Data(DataId::BOOL, _) => "bool",
            Type::Data(id, _) if self.forms.is_sealed(*id) => "abstract",
            Type::Token | Type::Var(_) => "abstract",
            Type::Cell(Region::Field(..), contents) => return self.of(contents),
            _ => match self.types.iter().position(|known| known == ty) {
                Some(position) => return format!("show_{position}"),
                None if self.types.len() >= MOST_TYPES => "abstract",
                None => {
                    self.types.push(ty.clone());
                    return format!("show_{}", self.types.len() - 1);
                }
            },
        };
        format!("Witness.{base}")
    }

    /// The definition of every function asked for. `exceptions` get their arguments printed by type.
    pub fn definitions(
        &mut self,
        syntax: Syntax,
        exceptions: &BTreeSet<ExceptionId>,
    ) -> Option<Line> {
        let mut texts: Vec<String> = Vec::new();
        while let Some(ty) = self.types.get(texts.len()).cloned() {
            let body: String = self.body(syntax, &ty, exceptions);
            texts.push(definition(&format!("show_{} v", texts.len()), &body));
        }
        (!texts.is_empty()).then(|| Line::Let(format!("rec {}", texts.join("\nand "))))
    }

    fn body(&mut self, syntax: Syntax, ty: &Type, exceptions: &BTreeSet<ExceptionId>) -> String {
        let arms: Vec<String> = match ty {
            Type::Cell(_, part) => return format!("Witness.reference {} v", self.of(part)),
            Type::Array(part) => return format!("Witness.array {} v", self.of(part)),
            Type::Data(DataId::LIST, parts) => {
                return format!(
                    "Witness.list {} v",
                    parts.iter().map(|part| self.of(part)).collect::<String>()
                );
            }
            Type::Tuple(parts) => {
                let (pattern, shown): (Vec<Phrase>, String) = self.parts(parts);
                vec![format!(
                    "{} -> Witness.construct \"\" {shown}",
                    constructed(String::new(), pattern).text.trim()
                )]
            }
            Type::Data(id, _) => {
                self.forms.cases(ty).iter().map(|case| self.case(syntax, *id, case)).collect()
            }
            _ => {
                let arm = |id: &ExceptionId| {
                    let name: &str = syntax.naming.exception(*id);
                    let (parts, text): (Vec<Phrase>, String) =
                        self.arguments(syntax, name, None, &syntax.program[*id].args);
                    format!("{} -> {text}", constructed(name.to_owned(), parts).text)
                };
                exceptions
                    .iter()
                    .map(arm)
                    .chain(["other -> Witness.exn other".to_owned()])
                    .collect()
            }
        };
        match arms.is_empty() {
            true => "Witness.abstract v".to_owned(),
            false => format!("match v with\n| {}", arms.join("\n| ")),
        }
    }

    /// A variable for each part, and the list of their texts. They are made from left to right.
    fn parts(&mut self, types: &[Type]) -> (Vec<Phrase>, String) {
        let vars: Vec<Phrase> = (0..types.len()).map(|n| Phrase::atom(format!("p{n}"))).collect();
        let shown = vars
            .iter()
            .zip(types)
            .map(|(var, ty)| format!("(fun () -> {} {})", self.of(ty), var.text));
        let shown: Vec<String> = shown.collect();
        (vars, format!("[{}]", shown.join("; ")))
    }

    fn case(&mut self, syntax: Syntax, id: DataId, case: &Case) -> String {
        let declared: Option<&Constructor> =
            syntax.program[id].constructors().get(case.constructor as usize);
        let name: &str = declared.map_or("", |declared| &declared.name);
        let (parts, text): (Vec<Phrase>, String) =
            self.arguments(syntax, name, declared.is_none().then_some(id), &case.args);
        format!("{} -> {text}", syntax.construct(id, case.constructor, parts).text)
    }

    /// Patterns for the arguments of a constructor, or for the fields of `record`, and the text of
    /// the whole value.
    fn arguments(
        &mut self,
        syntax: Syntax,
        name: &str,
        record: Option<DataId>,
        args: &[Type],
    ) -> (Vec<Phrase>, String) {
        if let [ty @ Type::Data(inner, _)] = args
            && self.forms.is_inline_record(ty)
            && let Some(fields) = self.forms.cases(ty).first()
        {
            let (parts, text): (Vec<Phrase>, String) =
                self.arguments(syntax, name, Some(*inner), &fields.args);
            return (vec![syntax.construct(*inner, 0, parts)], text);
        }
        let (parts, shown): (Vec<Phrase>, String) = self.parts(args);
        let Some(record) = record else {
            return (parts, format!("Witness.construct {name:?} {shown}"));
        };
        let labels: Vec<String> = syntax.program[record]
            .fields()
            .iter()
            .map(|field| format!("{:?}", field.name))
            .collect();
        let mut text: String = format!("Witness.record {name:?} [{}] {shown}", labels.join("; "));
        if args.iter().any(|arg| matches!(arg, Type::Cell(Region::Field(..), _))) {
            text = format!("Witness.mutable_value v (fun () -> {text})");
        }
        (parts, text)
    }
}
