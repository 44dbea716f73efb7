//! One definition, or a group that is recursive.

use camlaw_ir::{Body, Global};

use super::measure;
use super::printer::Printer;
use super::{Code, Definition, Definitions, Key, Recursion};
use crate::names::Names;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, bound_names, hang, indent, tuple};
use crate::universe::Universe;

/// The parts of `name binders : result := body`.
struct Written {
    binders: Vec<String>,
    result: String,
    body: String,
    /// The captured variables, then the parameters.
    inputs: Vec<String>,
    /// The definition applied to all its binders.
    call: String,
}

impl Written {
    fn header(&self, start: &str) -> String {
        self.binders.iter().fold(start.to_owned(), |text, binder| text + " " + binder)
    }

    fn define(&self, start: &str, annotation: &str, body: &str) -> String {
        hang(&format!("{}{annotation} : {} :=", self.header(start), self.result), body)
    }

    fn equation(&self, name: &str, proof: &str) -> String {
        let statement: String = hang(&format!("{} =", self.call), &format!("({})", self.body));
        format!(
            "{}.\nProof. {proof}. Qed.\n\n",
            hang(&format!("{} :", self.header(&format!("Lemma {name}"))), &statement)
        )
    }
}

fn write<'p>(printer: &mut Printer<'_, 'p>, it: &Definition<'p>) -> Exported<Written> {
    let program: &camlaw_ir::Program = printer.universe.program;
    let mut binders: Vec<String> = printer.definitions.binders(&it.context, printer.universe)?;
    for var in &it.unit.type_params {
        binders.push(printer.scope.bind(*var, printer.universe.is_coded(*var), &mut printer.names));
    }
    let mut inputs: Vec<String> = Vec::new();
    for var in it.unit.inputs() {
        binders.push(printer.binder(var)?);
        inputs.push(printer.variable(var)?);
    }
    let global: Option<&Global> =
        if let Key::Global(id) = it.unit.key { Some(&program[id]) } else { None };
    let whole: Exported = global.map_or(Ok(String::new()), |global| printer.ty(&global.ty));
    let (result, body): (String, String) = match (it.unit.code, global.map(|it| &it.body)) {
        (Code::Function(lambda), _) => {
            let start: String = printer.statements(it.unit.scaffold.iter().copied())?;
            (apply("M", [printer.ty(&lambda.result)?]), start + &printer.comp(&lambda.body, true)?)
        }
        (Code::Value(value), _) => (whole?, printer.value(value, true)?),
        (Code::Computed(comp), _) => {
            require(
                it.unit.type_params.is_empty(),
                Refusal::Lacks("polymorphic values that are computed"),
            )?;
            (apply("M", [whole?]), printer.comp(comp, true)?)
        }
        (_, Some(Body::Unsupported { what, .. })) => {
            return Err(Refusal::NotModelled(what.construct.clone()));
        }
        _ => return Err(Refusal::Opaque(it.unit.name.clone())),
    };
    let call: String = apply(&it.name, bound_names(&binders));
    Ok(Written { binders, result, body, inputs, call })
}

/// The body of a function that `recursion` defines. Within `body`, `own` is the function itself.
pub fn well_founded(
    params: &[String],
    types: &[String],
    measure: &str,
    [own, again]: [&str; 2],
    body: &str,
) -> String {
    let all: String = tuple(params);
    let ty: String =
        types.iter().map(|ty| crate::text::atom(ty)).collect::<Vec<String>>().join(" * ");
    let (pattern, itself, curry): (String, &str, String) = match params {
        [_] => (all.clone(), own, String::new()),
        _ => (
            format!("'{all}"),
            again,
            format!("let {own} {} := {again} {all} in\n", params.join(" ")),
        ),
    };
    format!(
        "@recursion ({ty}) _ (fun {pattern} => {measure}) (fun {itself} {pattern} =>\n  {}) {all}",
        indent(&(curry + body))
    )
}

/// The text, and whether it is plain.
pub fn group<'p>(
    all: &Definitions<'p>,
    members: &[usize],
    universe: &Universe<'p>,
    names: &Names,
) -> Exported<(String, bool)> {
    let members: Vec<&Definition> = members.iter().map(|member| &all.all[*member]).collect();
    let first: &Definition = members[0];
    let are_functions: bool = members.iter().all(|it| matches!(it.unit.code, Code::Function(_)));
    require(
        are_functions || first.recursion == Recursion::None,
        Refusal::Lacks("recursive values that are not functions"),
    )?;
    let printer = || Printer::new(all, universe, names, first.unit.is_own);
    let (mut written, mut is_plain): (Vec<Written>, bool) = (Vec::new(), true);
    for it in &members {
        let mut printer: Printer = printer();
        written.push(write(&mut printer, it)?);
        is_plain &= printer.is_plain;
    }
    let fixpoint = |define: &dyn Fn(&Definition, &Written) -> String| {
        let parts: Vec<String> =
            members.iter().zip(&written).map(|(it, written)| define(it, written)).collect();
        format!("Fixpoint {}.\n\n", parts.join("\nwith "))
    };
    let decreasing = |it: &Definition, written: &Written| match it.recursion {
        Recursion::Structural(position) => written.inputs[position].clone(),
        _ => "fuel".to_owned(),
    };
    let text: String = match &first.recursion {
        Recursion::None => {
            let name: &str = if matches!(first.unit.code, Code::Computed(_)) {
                &first.companion
            } else {
                &first.name
            };
            written[0].define(&format!("Definition {name}"), "", &written[0].body) + ".\n\n"
        }
        Recursion::Fuel => fixpoint(&|it, written| {
            let body: String = format!(
                "match fuel with O => out_of_fuel | S fuel =>\n  {}\nend",
                indent(&written.body)
            );
            written.define(&it.name, " {struct fuel}", &body)
        }),
        Recursion::Structural(_) => {
            let equations = members.iter().zip(&written).map(|(it, written)| {
                written.equation(
                    &it.companion,
                    &format!("destruct {}; reflexivity", decreasing(it, written)),
                )
            });
            fixpoint(&|it, written| {
                written.define(
                    &it.name,
                    &format!(" {{struct {}}}", decreasing(it, written)),
                    &written.body,
                )
            }) + &equations.collect::<String>()
        }
        Recursion::WellFounded(parts) => {
            let mut printer: Printer = printer();
            printer.own = Some(first.unit.key);
            let inner: Written = write(&mut printer, first)?;
            let types: Vec<&camlaw_ir::Type> =
                first.unit.inputs().map(|var| &universe.program[var].ty).collect();
            let measure: String = measure::show(parts, &inner.inputs, |n| {
                universe.code(&types[n].into(), &printer.scope)
            })?;
            let captured: usize = first.unit.captured.len();
            let types: Vec<String> =
                types[captured..].iter().map(|ty| printer.ty(ty)).collect::<Exported<_>>()?;
            let again: String = printer.names.claim("again");
            let body: String = well_founded(
                &inner.inputs[captured..],
                &types,
                &measure,
                [&first.name, &again],
                &inner.body,
            );
            let proof: String = format!("unfold {}; by_recursion", first.name);
            inner.define(&format!("Definition {}", first.name), "", &body)
                + ".\n\n"
                + &written[0].equation(&first.companion, &proof)
        }
    };
    Ok((text, is_plain))
}
