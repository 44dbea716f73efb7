//! A goal as a theorem about the program as it is printed.

use camlaw_ir::{Relation, Statement};
use camlaw_kernel::{Claim, Sort, Term};

use super::Setting;
use super::lemma::{Form, Lemma, Path, purity};
use super::loops::NOT_PLAIN;
use super::term::TermPrinter;
use crate::names::Names;
use crate::program::{Context, Printer};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom, comment, hang};
use crate::universe::Scope;

/// A goal's binders, and each of its sides after the prefix.
pub struct Stated {
    binders: Vec<String>,
    sides: Vec<String>,
    params: Vec<String>,
    scope: Scope,
}

pub fn state<'p>(
    mut printer: Printer<'_, 'p>,
    statement: &'p Statement,
    context: &Context,
) -> Exported<Stated> {
    let mut binders: Vec<String> = printer.definitions.binders(context, printer.universe)?;
    binders.extend(
        statement.type_params.iter().map(|var| printer.scope.bind(*var, true, &mut printer.names)),
    );
    let mut params: Vec<String> = Vec::new();
    for param in &statement.params {
        binders.push(printer.binder(param.var)?);
        params.push(printer.variable(param.var)?);
    }
    let prefix: String = printer.prefix(&statement.prefix)?;
    let outer: Names = printer.names.clone();
    let mut sides: Vec<String> = Vec::new();
    for side in &statement.sides {
        printer.names = outer.clone();
        let text: String = prefix.clone() + &printer.comp(&side.comp, false)?;
        sides.push(format!("({})", text.replace('\n', "\n ")));
    }
    require(printer.is_plain, NOT_PLAIN)?;
    Ok(Stated { binders, sides, params, scope: printer.scope })
}

pub fn write<'a>(
    setting: &Setting<'_, 'a>,
    statement: &Statement,
    name: &str,
    stated: &Stated,
    links: &[(Claim<'a>, Lemma)],
) -> Exported {
    let claim: &Claim = &links.first().ok_or(Refusal::NotProved)?.0;
    let mut printer: TermPrinter = TermPrinter::new(setting);
    printer.scope = stated.scope.clone();
    printer.variables.extend((0..).zip(stated.params.iter().cloned()));
    let params: Vec<Term> = claim.params.iter().map(|it| it.var).collect();
    let pure = claim
        .params
        .iter()
        .zip(&stated.params)
        .filter(|it| it.0.pure && it.0.var.ty().arrow().is_some());
    let pure: Vec<String> = pure
        .map(|(param, name)| Ok(apply(&purity(&printer, param.var.ty())?, [name]) + " ->\n"))
        .collect::<Exported<_>>()?;
    let mut hypotheses: String = pure.concat();
    let mut live: Vec<&Path> = Vec::new();
    for path in links.iter().flat_map(|it| &it.1.live) {
        live.extend((!live.contains(&path)).then_some(path));
    }
    let has_world: bool = !live.is_empty() || links.iter().any(|it| it.1.form == Form::Equivalent);
    if has_world {
        let all: String = live
            .iter()
            .map(|path| Ok(format!(" {} ->", path.hypothesis(&mut printer, &params)?)))
            .collect::<Exported>()?;
        hypotheses += &format!("forall w,{all}\n");
    }

    let (mut conclusions, mut proofs): (Vec<String>, Vec<String>) = Default::default();
    for ((_, lemma), sides) in links.iter().zip(stated.sides.windows(2)) {
        let relation: &str =
            if lemma.form == Form::Equivalent { "equivalent w" } else { "eq_at w" };
        conclusions.push(if has_world {
            hang(relation, &sides.join("\n"))
        } else {
            sides.join(" =\n")
        });
        let types: Vec<String> = lemma
            .types
            .iter()
            .map(|var| printer.code(setting.terms.base(Sort::Var(*var))))
            .collect::<Exported<_>>()?;
        let given = setting
            .definitions
            .arguments(&lemma.context)
            .into_iter()
            .chain(types)
            .chain(stated.params.iter().cloned());
        let holes = std::iter::repeat_n("_".to_owned(), pure.len() + 1 + lemma.live.len());
        let premises: String = "assumption | ".repeat(pure.len() + lemma.live.len());
        let instance: String = atom(&apply(&lemma.name, given.chain(holes)));
        proofs.push(format!(
            "as_sequent; refine (Replay.restate {instance} _ _); [ {premises}same | same ]"
        ));
    }
    let proof: String = match proofs.as_slice() {
        [only] => format!("intros; {only}."),
        _ => format!("intros; repeat apply conj.\n  - {}.", proofs.join(".\n  - ")),
    };
    let is_stronger: bool = statement
        .relations
        .iter()
        .zip(links)
        .any(|(relation, it)| *relation != Relation::Equal && it.1.form == Form::Equal);
    let remark: String = if is_stronger {
        comment("The goal asks only for `=~=`; its sides are even `===`.") + "\n"
    } else {
        String::new()
    };
    let header: String = format!("{remark}Theorem {name} {} :", stated.binders.join(" "));
    Ok(format!(
        "{}.\nProof.\n  {proof}\nQed.\n\n",
        hang(&header, &(hypotheses + &conclusions.join(" /\\\n")))
    ))
}
