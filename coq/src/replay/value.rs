//! The kernel's values in Coq.

use camlaw_ir::{DataId, Former, Literal, Prim};
use camlaw_kernel::{Head, Label, Polynomial, Sort, Term, Terms};

use super::term::{COMPARISON, TermPrinter, ty};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{self, apply, atom, component, tuple};
use crate::universe::{Constructor, Declaration, Kind, Ty};

const TEXT: Refusal = Refusal::Replay("operations on bits, or on the parts of a string");

impl<'s, 'a> TermPrinter<'s, 'a> {
    fn infix(&mut self, a: Term<'a>, operator: &str, b: Term<'a>) -> Exported {
        let text: String = format!("{} {operator} {}", atom(&self.term(a)?), atom(&self.term(b)?));
        Ok(if a.ty().is(Sort::Integer) { format!("({text})%Z") } else { text })
    }

    pub(super) fn value(&mut self, term: Term<'a>) -> Exported {
        match term.view() {
            (Head::Var(number), _) => self
                .variables
                .get(&number)
                .cloned()
                .ok_or(Refusal::Replay("a variable out of its scope")),
            (Head::Number(n), _) if term.ty().is(Sort::Integer) => Ok(format!("({n})%Z")),
            (Head::Text, parts) if term.as_literal().is_none() => self.joined(parts),
            (Head::Number(_) | Head::Text, _) => match term.as_literal() {
                Some(Literal::Int(n)) => Ok(atom(&n.to_string())),
                Some(Literal::Char(byte)) => Ok(text::character(byte)),
                Some(Literal::String(bytes)) => Ok(text::string(&bytes)),
                _ => Err(Refusal::Replay("floats or boxed integers")),
            },
            (Head::Make(label), fields) => self.construct(term.ty(), label, fields),
            (Head::Is(label), &[value]) => {
                Ok(apply(&self.constructor(value.ty(), label)?.test, [self.term(value)?]))
            }
            (Head::Field(_, index), &[whole]) if whole.ty().is(Sort::Tuple) => {
                Ok(component(self.term(whole)?, index as usize, whole.ty().args().len()))
            }
            (Head::Field(label, index), &[whole]) => {
                let name: &str = &self.constructor(whole.ty(), label)?.projections[index as usize];
                let default: Option<Exported> = (self.terms.constructor_count(whole.ty())
                    != Some(1))
                .then(|| self.blank(term.ty()));
                Ok(apply(name, default.transpose()?.into_iter().chain([self.term(whole)?])))
            }
            (Head::Lambda, _) => {
                let from: String = self.ty(term.ty().args()[0])?;
                self.under(term, |this, name, body| {
                    let text: String = this.term(body)?;
                    Ok(format!(
                        "fun {name} : {from} => {}",
                        if body.is_value() { apply("Ret", [text]) } else { text }
                    ))
                })
            }
            (Head::Global(_) | Head::Fix(_), _) => self.call(term, &[]),
            (Head::Static(id, _), _) => self.state(id),
            (Head::If, parts) => self.choice(parts),
            (Head::Equal, &[a, b]) if a.ty().is_integer_type() => self.infix(a, "=?", b),
            (Head::Equal, parts @ [a, _]) if self.can_test(a.ty()) => {
                let test: String = match a.ty().contents() {
                    Some(_) => "same_loc".to_owned(),
                    None if a.ty().is(Sort::BOOL) => "Bool.eqb".to_owned(),
                    None => apply("ml_eqb", [self.code(a.ty())?]),
                };
                Ok(apply(&test, self.all(parts)?))
            }
            (Head::Precedes, parts @ [a, _]) if self.can_test(a.ty()) => {
                Ok(apply(&apply("ml_precedes", [self.code(a.ty())?]), self.all(parts)?))
            }
            (Head::Equal | Head::Precedes, _) => Err(COMPARISON),
            (Head::AtMost, &[a, b]) => self.infix(a, "<=?", b),
            (Head::Sum, _) => self.sum(term),
            (Head::Product, factors) if term.ty().is(Sort::Int) => Ok(self
                .all(factors)?
                .iter()
                .map(|it| atom(it))
                .collect::<Vec<String>>()
                .join(" * ")),
            (Head::Prim(Prim::Div), &[a, b]) => self.infix(a, "/", b),
            (Head::Prim(Prim::Mod), &[a, b]) => self.infix(a, "mod", b),
            (Head::Prim(prim @ (Prim::CharCode | Prim::StringOfInt)), parts) => {
                Ok(apply(&format!("Prim.{}", prim.name()), self.all(parts)?))
            }
            (Head::Exact, &[n]) => Ok(format!("to_Z {}", self.in_ml_scope(n)?)),
            (Head::Size, &[value]) => Ok(format!(
                "{} {}",
                apply("ml_size", [self.code(value.ty())?]),
                self.in_ml_scope(value)?
            )),
            (Head::Result, &[call]) => Ok(match self.code(term.ty()) {
                Ok(code) => apply("pure_result", [code, self.term(call)?]),
                Err(_) => apply("Replay.result_or", [self.blank(term.ty())?, self.term(call)?]),
            }),
            (Head::Blank, _) => self.blank(term.ty()),
            (Head::Spine, _) => Err(Refusal::Replay("that the inputs fit in memory")),
            (Head::Extent | Head::Select | Head::Update | Head::Filled, _) => {
                Err(Refusal::Replay("arrays"))
            }
            (Head::Prim(_), _) => Err(TEXT),
            _ => Err(Refusal::Replay("a form of value")),
        }
    }

    fn in_ml_scope(&mut self, term: Term<'a>) -> Exported {
        let text: String = self.term(term)?;
        Ok(if matches!(term.head(), Head::Var(_)) { text } else { format!("({text})%ml") })
    }

    pub(super) fn choice(&mut self, parts: &[Term<'a>]) -> Exported {
        let parts: Vec<String> = self.all(parts)?;
        Ok(format!("if {} then {} else {}", parts[0], parts[1], parts[2]))
    }

    /// Strings and literal characters, end to end.
    fn joined(&mut self, parts: &[Term<'a>]) -> Exported {
        let is_char = |part: &Term| part.ty().is(Sort::Char);
        let mut pieces: Vec<String> = Vec::new();
        for run in parts.chunk_by(|a, b| is_char(a) && is_char(b)) {
            let piece: Term = self.terms.make(Head::Text, run);
            require(!is_char(&run[0]) || piece.as_literal().is_some(), TEXT)?;
            pieces.push(self.term(piece)?);
        }
        pieces.into_iter().rev().reduce(|rest, it| apply("String.append", [it, rest])).ok_or(TEXT)
    }

    /// The constant comes last, so that each start of the text is a sum in canonical form.
    fn sum(&mut self, term: Term<'a>) -> Exported {
        let Polynomial { constant, monomials } = term.polynomial();
        let mut text: String = String::new();
        for (monomial, factor) in monomials
            .into_iter()
            .map(|(it, factor)| (Some(it), factor))
            .chain((constant != 0).then_some((None, constant)))
        {
            let is_subtracted: bool = factor < 0 && factor > Terms::MIN_INT && !text.is_empty();
            let factor: String = atom(&if is_subtracted { -factor } else { factor }.to_string());
            text += if text.is_empty() {
                ""
            } else if is_subtracted {
                " - "
            } else {
                " + "
            };
            text += &match monomial.map(|it| self.term(it)).transpose()? {
                None => factor,
                Some(monomial) if factor == "1" => atom(&monomial),
                Some(monomial) => format!("{factor} * {}", atom(&monomial)),
            };
        }
        Ok(if term.ty().is(Sort::Integer) { format!("({text})%Z") } else { text })
    }

    fn constructor(&self, of: Term<'a>, label: Label) -> Exported<&'s Constructor> {
        match (ty(of)?.kind, label) {
            (Kind::Former(Former::Data(id)), Label::Nth(n)) => {
                Ok(&self.setting.universe.data(id)?.constructors[n as usize])
            }
            (_, Label::Exception(id)) => self.setting.universe.exception(id),
            _ => Err(Refusal::Replay("a form of value")),
        }
    }

    fn construct(&mut self, of: Term<'a>, label: Label, fields: &[Term<'a>]) -> Exported {
        let (whole, fields): (Ty, Vec<String>) = (ty(of)?, self.all(fields)?);
        Ok(match (whole.kind, fields.as_slice()) {
            (Kind::Former(Former::Tuple(_)), _) => tuple(&fields),
            (Kind::Former(Former::Data(DataId::LIST)), [item, rest]) => {
                format!("{} :: {}", atom(item), atom(rest))
            }
            (Kind::Former(Former::Data(id)), _) => {
                let data: &Declaration = self.setting.universe.data(id)?;
                apply(
                    &self.setting.universe.constructor_head(
                        data,
                        self.constructor(of, label)?,
                        &whole.args,
                        &self.scope,
                    )?,
                    fields,
                )
            }
            _ => apply(&self.constructor(of, label)?.name, fields),
        })
    }
}
