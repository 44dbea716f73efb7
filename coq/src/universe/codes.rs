//! `ml_type`, and the functions that are defined by recursion on it.

use std::fmt::Write;

use camlaw_ir::{DataId, Former, Region, Type, TypeVar, deeper};

use super::print::Bound;
use super::{Constructor, Declaration, Declared, Kind, Scope, Ty, Universe, field_name};
use crate::names::Names;
use crate::refusal::Exported;
use crate::text::{apply, atom, tuple};

/// The codes that the preamble or the kernel may need, whatever the program uses.
pub const BUILT_IN: [(Kind, &str); 17] = [
    (Kind::Former(Former::Int), "ml_int"),
    (Kind::Former(Former::Char), "ml_char"),
    (Kind::Former(Former::Int32), "ml_int32"),
    (Kind::Former(Former::Int64), "ml_int64"),
    (Kind::Former(Former::String), "ml_string"),
    (Kind::Former(Former::Bytes), "ml_bytes"),
    (Kind::Former(Former::Exn), "ml_exn"),
    (Kind::Former(Former::Token), "ml_token"),
    (Kind::Former(Former::Arrow), "ml_arrow"),
    (Kind::Former(Former::Tuple(2)), "ml_pair"),
    (Kind::Former(Former::Cell(Region::Ref)), "ml_ref"),
    (Kind::Former(Former::Array), "ml_array"),
    (Kind::Table, "ml_table"),
    (Kind::Former(Former::Data(DataId::UNIT)), "ml_unit"),
    (Kind::Former(Former::Data(DataId::BOOL)), "ml_bool"),
    (Kind::Former(Former::Data(DataId::LIST)), "ml_list"),
    (Kind::Former(Former::Data(DataId::OPTION)), "ml_option"),
];

/// The prover returns the cells that a loop changes as one tuple.
const WIDEST_MADE_TUPLE: usize = 4;

impl Universe<'_> {
    pub(super) fn name_codes(&mut self, formers: &[Former], names: &mut Names) {
        self.codes.extend(BUILT_IN.map(|(kind, name)| (kind, name.to_owned())));
        for former in formers.iter().copied().chain((3..=WIDEST_MADE_TUPLE).map(Former::Tuple)) {
            let name: String = match former {
                _ if self.codes.contains_key(&Kind::Former(former)) => continue,
                Former::Tuple(width) => format!("tuple{width}"),
                Former::Cell(region) => field_name(self.program, region),
                Former::Data(id) => match self.data(id) {
                    Ok(data) if !data.holds_functions => data.name.clone(),
                    _ => continue,
                },
                _ => continue,
            };
            self.codes.insert(Kind::Former(former), names.claim(&format!("ml_{name}")));
        }
    }

    pub(super) fn arity(&self, kind: Kind) -> usize {
        match kind {
            Kind::Former(Former::Arrow) => 2,
            Kind::Former(Former::Tuple(width)) => width,
            Kind::Former(Former::Cell(_) | Former::Array) | Kind::Table => 1,
            Kind::Former(Former::Data(id)) => self.program[id].params.len(),
            _ => 0,
        }
    }

    fn code_variables(&self, kind: Kind) -> Vec<&str> {
        self.parameter_names[..self.arity(kind)].iter().map(|it| it.1.as_str()).collect()
    }

    /// A case of a `match` for each code.
    pub(super) fn by_code(&self, case: impl Fn(Kind, &[&str]) -> Exported) -> Exported {
        let line = |(kind, name): (&Kind, &String)| {
            let vars: Vec<&str> = self.code_variables(*kind);
            Ok(format!("  | {} => {}\n", apply(name, &vars), case(*kind, &vars)?))
        };
        self.codes.iter().map(line).collect()
    }

    pub fn ml_type(&self) -> Exported {
        let mut text: String =
            "(** * The universe of the program's types *)\n\nInductive ml_type : Set :=".to_owned();
        let mut decode: String = String::new();
        for ((kind, name), number) in self.codes.iter().zip(1..) {
            let vars: Vec<&str> = self.code_variables(*kind);
            let binders: String = if vars.is_empty() {
                String::new()
            } else {
                format!(" ({} : ml_type)", vars.join(" "))
            };
            let _ = write!(text, "\n  | {name}{binders}");
            let tree: String = chain(&vars, "_", "_");
            let parts = vars.iter().map(|var| format!("decode {var}"));
            let _ = writeln!(
                decode,
                "    | Tree.Node {number} _ {} => {}",
                atom(&tree),
                apply(name, parts)
            );
        }
        let encode: String = self.by_code(|kind, vars| {
            let number: usize = self.codes.keys().take_while(|it| **it != kind).count() + 1;
            let parts: Vec<String> = vars.iter().map(|var| format!("encode {var}")).collect();
            Ok(format!("Tree.Node {number} Tree.Leaf {}", atom(&chain(&parts, "1", "Tree.Leaf"))))
        })?;
        let is_field = |kind: &Kind| matches!(kind, Kind::Former(Former::Cell(Region::Field(..))));
        let fields: String = self
            .codes
            .iter()
            .filter(|it| is_field(it.0))
            .map(|it| format!("{} _ => true | ", it.1))
            .collect();
        Ok(format!(
            "{text}.\n\nModule Code.\n  Fixpoint encode (T : ml_type) : Tree.t :=\n    match T with\n  {}  end.\n  \
             Fixpoint decode (t : Tree.t) : ml_type :=\n    match t with\n{decode}    | _ => ml_int\n    end.\n  \
             Lemma decode_encode T : decode (encode T) = T.\n  Proof.\n    \
             induction T; cbn [encode decode];\n      \
             repeat match goal with H : _ = _ |- _ => rewrite H; clear H end; reflexivity.\n  Defined.\n  \
             Definition is_field (T : ml_type) : bool := match T with {fields}_ => false end.\nEnd Code.\n",
            crate::text::indent(&encode)
        ))
    }

    /// A former at variables, and the scope in which those stand for the codes `vars`.
    pub(super) fn generic(&self, kind: Kind, vars: &[&str]) -> (Ty, Scope) {
        let params: Vec<TypeVar> = match kind {
            Kind::Former(Former::Data(id)) => self.program[id].params.clone(),
            _ => (0..vars.len() as u32).map(TypeVar).collect(),
        };
        let bound = |(var, name): (&TypeVar, &&str)| Bound {
            var: *var,
            ty: format!("coq_type {name}"),
            code: Some((*name).to_owned()),
        };
        let args: Vec<Ty> =
            params.iter().map(|var| Ty { kind: Kind::Var(*var), args: Vec::new() }).collect();
        (Ty { kind, args }, Scope(params.iter().zip(vars).map(bound).collect()))
    }

    pub fn interpretation(&self) -> Exported {
        let types: String = self.by_code(|kind, vars| match kind {
            Kind::Former(Former::Arrow) => {
                Ok(format!("coq_type {} -> N (coq_type {})", vars[0], vars[1]))
            }
            Kind::Former(Former::Cell(Region::Field(..))) => Ok(apply("coq_type", vars)),
            Kind::Former(Former::Token) => Ok("unit".to_owned()),
            _ => {
                let (ty, scope): (Ty, Scope) = self.generic(kind, vars);
                self.ty(&ty, &scope)
            }
        })?;
        let blanks: String = self.by_code(|kind, vars| match kind {
            Kind::Former(Former::Cell(Region::Field(..))) => Ok(apply("ml_blank", vars)),
            Kind::Former(Former::Token) => Ok("tt".to_owned()),
            _ => {
                let (ty, scope): (Ty, Scope) = self.generic(kind, vars);
                self.blank(&ty, &scope, &mut Vec::new())
            }
        })?;
        let shapes: String = self.by_code(|kind, vars| match kind {
            Kind::Former(Former::Cell(Region::Field(..))) => Ok(apply("ml_shape", vars)),
            Kind::Former(Former::Token) => Ok("fun _ => Shape.Constant 0".to_owned()),
            _ => {
                let (ty, scope): (Ty, Scope) = self.generic(kind, vars);
                let of_variable = |var: TypeVar| {
                    format!(
                        "ml_shape {}",
                        scope
                            .0
                            .iter()
                            .find(|it| it.var == var)
                            .and_then(|it| it.code.as_deref())
                            .unwrap_or("ml_unit")
                    )
                };
                self.shape(&ty, &scope, &of_variable, None)
            }
        })?;
        let t: &str = &self.field_names[0];
        Ok(format!(
            "{}\nSection Interpretation.\nImport Types.\n\nFixpoint coq_type ({t} : ml_type) : Type :=\n  match {t} with\n{types}  end%type.\n\n\
             (** Some value of each type. *)\n\
             Fixpoint ml_blank ({t} : ml_type) : coq_type {t} :=\n  match {t} return coq_type {t} with\n{blanks}  end.\n\n\
             Fixpoint ml_shape ({t} : ml_type) : coq_type {t} -> Shape.t :=\n  \
             match {t} return coq_type {t} -> Shape.t with\n{shapes}  end.\nEnd Interpretation.\n",
            self.shape_functions()?
        ))
    }

    fn blank(&self, ty: &Ty, scope: &Scope, entered: &mut Vec<Declared>) -> Exported {
        let parts = |parts: &[Ty], entered: &mut Vec<Declared>| -> Exported<Vec<String>> {
            parts.iter().map(|part| deeper(|| self.blank(part, scope, entered))).collect()
        };
        let Kind::Former(former) = ty.kind else {
            return Ok(match ty.args.as_slice() {
                [] => apply("ml_blank", [self.code(ty, scope)?]),
                args => format!("fun _ => {}", parts(args, entered)?.concat()),
            });
        };
        Ok(match former {
            Former::Int => "0".to_owned(),
            Former::Char => "zero".to_owned(),
            Former::Int32 | Former::Int64 => "0%Z".to_owned(),
            Former::String => "\"\"".to_owned(),
            Former::Exn => "Not_found".to_owned(),
            Former::Arrow => "fun _ _ => Fault".to_owned(),
            Former::Tuple(_) => tuple(&parts(&ty.args, entered)?),
            Former::Array | Former::Bytes => "mkarray _ 0 (mkloc _ O)".to_owned(),
            Former::Data(id) => {
                let (key, data): (Declared, &Declaration) = (Declared::Data(id), self.data(id)?);
                let constant: Option<usize> =
                    data.constructors.iter().position(|it| it.fields.is_empty());
                let least: Option<usize> = constant
                    .or_else(|| self.least_constructor(key, entered))
                    .or_else(|| self.least_constructor(key, &mut Vec::new()));
                let it: &Constructor = &data.constructors[least.unwrap_or(0)];
                let fields: Vec<Ty> = it
                    .fields
                    .iter()
                    .map(|field| Ty::from(field).at(&data.params, &ty.args))
                    .collect();
                entered.push(key);
                let fields: Vec<String> = parts(&fields, entered)?;
                entered.pop();
                apply(&it.name, fields)
            }
            _ => "mkloc _ O".to_owned(),
        })
    }

    /// The function from values of `ty` to shapes. In `group`, a type is reached by recursion.
    fn shape(
        &self,
        ty: &Ty,
        scope: &Scope,
        of_variable: &dyn Fn(TypeVar) -> String,
        group: Option<usize>,
    ) -> Exported {
        let parts = || -> Exported<Vec<String>> {
            ty.args
                .iter()
                .map(|part| deeper(|| self.shape(part, scope, of_variable, group)))
                .collect()
        };
        let former: Former = match ty.kind {
            Kind::Var(var) => return Ok(of_variable(var)),
            Kind::Table => return Ok("fun _ => Shape.Closure".to_owned()),
            Kind::Former(former) => former,
        };
        let declared = |data: &Declaration| -> Exported {
            if Some(data.group) == group {
                return Ok(format!("of_{}", data.name));
            }
            Ok(apply(
                &apply(
                    &format!("Shapes.of_{}", data.name),
                    self.parameters(data, &ty.args, scope)?,
                ),
                parts()?,
            ))
        };
        Ok(match former {
            Former::Int => "Shape.Int".to_owned(),
            Former::Char => "fun c => Shape.Int (Prim.char_code c)".to_owned(),
            Former::Int32 | Former::Int64 => "Shape.Wide".to_owned(),
            Former::String => "Shape.Text".to_owned(),
            Former::Bytes => "Shape.Bytes".to_owned(),
            Former::Cell(_) | Former::Token => "Shape.Cell _".to_owned(),
            Former::Array => "Shape.Array _".to_owned(),
            Former::Tuple(width) => apply(&format!("Shapes.tuple{width}"), parts()?),
            Former::Data(id) => declared(self.data(id)?)?,
            Former::Exn => declared(&self.declarations[&Declared::Exn])?,
            _ => "fun _ => Shape.Closure".to_owned(),
        })
    }

    fn shape_functions(&self) -> Exported {
        let mut text: String = String::new();
        for kind in self.codes.keys() {
            let Kind::Former(Former::Tuple(width)) = *kind else { continue };
            let (types, values): (Vec<&str>, &[String]) = (
                self.parameter_names[..width].iter().map(|it| it.0.as_str()).collect(),
                &self.field_names[..width],
            );
            let binders: String =
                types.iter().map(|ty| format!(" (of'{ty} : {ty} -> Shape.t)")).collect();
            let parts: Vec<String> =
                types.iter().zip(values).map(|(ty, value)| format!("of'{ty} {value}")).collect();
            let _ = writeln!(
                text,
                "  Definition tuple{width} {{{}}}{binders} '{} := Shape.Block 0 [{}].",
                types.join(" "),
                tuple(values),
                parts.join("; ")
            );
        }
        for members in self.groups_with(false) {
            let bodies: Vec<String> =
                members.iter().map(|it| self.shape_cases(it)).collect::<Exported<_>>()?;
            for data in &members {
                let (scope, binders): (Scope, Vec<(String, &str)>) = self.own_scope(data);
                let types: String =
                    binders.iter().map(|(name, sort)| format!(" ({name} : {sort})")).collect();
                let functions: String =
                    scope.0.iter().map(|it| format!(" (of'{0} : {0} -> Shape.t)", it.ty)).collect();
                let body: String = match self.is_recursive(data) {
                    false => format!(
                        "fun {}",
                        bodies[0].split_once(' ').map_or("", |it| it.1).replacen(
                            " : Shape.t :=",
                            " =>",
                            1
                        )
                    ),
                    true if members.len() == 1 => format!("fix {}", bodies[0]),
                    true => format!("fix {} for of_{}", bodies.join("\n    with "), data.name),
                };
                let _ = writeln!(
                    text,
                    "  Definition of_{}{types}{functions} :=\n    {body}.",
                    data.name
                );
            }
        }
        Ok(format!("Module Shapes.\n  Import Types.\n{}End Shapes.\n", text.replace("Shapes.", "")))
    }

    /// OCaml numbers the constructors without arguments apart from the others.
    fn shape_cases(&self, data: &Declaration) -> Exported {
        let (scope, binders): (Scope, Vec<(String, &str)>) = self.own_scope(data);
        let of_variable = |var: TypeVar| {
            format!("of'{}", scope.0.iter().find(|it| it.var == var).map_or("", |it| &it.ty))
        };
        let (whole, ty): (&str, String) =
            (&self.field_names[0], apply(&data.name, binders.iter().map(|it| &it.0)));
        let mut text: String =
            format!("of_{} ({whole} : {ty}) : Shape.t :=\n      match {whole} with\n", data.name);
        let mut counts: [usize; 2] = [0, 0];
        for it in &data.constructors {
            let vars: &[String] = &self.field_names[1..=it.fields.len()];
            let part = |(ty, var): (&Type, &String)| {
                let function: String =
                    self.shape(&ty.into(), &scope, &of_variable, Some(data.group))?;
                Ok(format!(
                    "{} {var}",
                    if function.starts_with("fun ") { atom(&function) } else { function }
                ))
            };
            let parts: String =
                it.fields.iter().zip(vars).map(part).collect::<Exported<Vec<String>>>()?.join("; ");
            let tag: &mut usize = &mut counts[usize::from(vars.is_empty() && data.name != "exn")];
            let shape: String = match vars {
                _ if data.name == "exn" => format!("Shape.Exception {tag} [{parts}]"),
                [] => format!("Shape.Constant {tag}"),
                _ => format!("Shape.Block {tag} [{parts}]"),
            };
            *tag += 1;
            let _ = writeln!(text, "      | {} => {shape}", apply(&it.name, vars));
        }
        Ok(text + "      end")
    }
}

impl Ty {
    pub fn at(&self, params: &[TypeVar], args: &[Ty]) -> Ty {
        let found: Option<&Ty> =
            params.iter().zip(args).find(|it| Kind::Var(*it.0) == self.kind).map(|it| it.1);
        let parts = self.args.iter().map(|arg| deeper(|| arg.at(params, args)));
        found.cloned().unwrap_or_else(|| Ty { kind: self.kind, args: parts.collect() })
    }
}

/// A list of trees, as one tree.
fn chain<S: AsRef<str>>(parts: &[S], label: &str, end: &str) -> String {
    parts
        .iter()
        .rfold(end.to_owned(), |rest, part| apply("Tree.Node", [label, part.as_ref(), &rest]))
}
