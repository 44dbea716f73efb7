//! The attributes that camlaw acts on. They are found by position among the tokens.

use std::ops::Range;

use camlaw_ir::Span;

use super::{Converter, Read};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expr, Item, ItemKind};
use crate::syntax::error::{SyntaxError, SyntaxWarning};
use crate::syntax::token::Tok;
use crate::syntax::tree::{Children, Kind};

#[derive(PartialEq, Eq)]
pub(super) struct Known {
    /// With its opening bracket.
    pub written: &'static str,
    example: &'static str,
    place: &'static str,
}

const fn known(written: &'static str, example: &'static str, place: &'static str) -> Known {
    Known { written, example, place }
}

const IN_STRUCTURE: &str = "to the top level of an `.ml` file or of a module";
const ON_GOAL: &str = "to the end of a goal";

pub(super) const PROVE: Known = known("[@@@prove", "[@@@prove let name x = a === b]", IN_STRUCTURE);
pub(super) const SPEC: Known = known("[@@@spec", "[@@@spec let f x = e]", IN_STRUCTURE);
pub(super) const LAW: Known =
    known("[@@@law", "[@@@law let name x = a === b]", "into a module type");
pub(super) const INDUCT: Known = known("[@@induct", "[@@induct x]", ON_GOAL);
pub(super) const USING: Known = known("[@@using", "[@@using lemma1, lemma2]", ON_GOAL);
pub(super) const UNBOUNDED: Known = known("[@@unbounded", "[@@unbounded]", ON_GOAL);
pub(super) const PURE_VALUE: Known =
    known("[@@pure", "[@@pure]", "to a `val` or an abstract type of a module type");
pub(super) const PURE: Known =
    known("[@pure", "(f [@pure])", "to a parameter of a goal: `(f [@pure])`");
pub(super) const INVARIANT: Known = known(
    "[@invariant",
    "[@invariant condition]",
    "after a loop: `(while ... done) [@invariant e]`",
);

const ALL: [Known; 9] = [PROVE, SPEC, LAW, INDUCT, USING, UNBOUNDED, PURE_VALUE, PURE, INVARIANT];

impl Known {
    fn name(&self) -> &'static str {
        self.written.trim_start_matches(['[', '@'])
    }
}

impl Converter<'_> {
    /// The opening tokens of the `[@...]` attributes that come just after a token.
    pub(super) fn attributes_after(&self, token: usize) -> Vec<usize> {
        let attribute = |at: usize| (self.kind(at) == Some(Tok::Attribute)).then_some(at);
        let next = |at: &usize| attribute(self.tokens[*at].partner as usize + 1);
        std::iter::successors(attribute(token + 1), next).collect()
    }

    /// The opening tokens of the `[@@...]` attributes that end an item, of which nothing else is left.
    pub(super) fn item_attributes(&self, mut children: Children) -> Read<Vec<usize>> {
        let attributes: Vec<usize> = std::iter::from_fn(|| children.eat_node(Kind::ItemAttribute))
            .map(|node| node.first)
            .collect();
        self.finish(children)?;
        Ok(attributes)
    }

    /// Empty if the name has a dot, as such names belong to other tools.
    pub(super) fn attribute_name(&self, opener: usize) -> &str {
        if self.kind(opener + 2) == Some(Tok::Dot) { "" } else { self.token_text(opener + 1) }
    }

    fn is(&self, opener: usize, known: &Known) -> bool {
        known.written.strip_prefix(self.token_text(opener)) == Some(self.attribute_name(opener))
    }

    /// The tokens of the attribute's payload, if it is `known` and has not been acted on.
    pub(super) fn claim(&mut self, opener: usize, known: &Known) -> Option<Range<usize>> {
        (self.is(opener, known) && self.used_attributes.insert(opener))
            .then(|| opener + 2..self.tokens[opener].partner as usize)
    }

    /// Whether one of the attributes is `known`, which takes no payload.
    pub(super) fn flag(&mut self, attributes: &[usize], known: &Known) -> Read<bool> {
        let mut found: bool = false;
        for &opener in attributes {
            match self.claim(opener, known) {
                Some(payload) if payload.is_empty() => found = true,
                Some(_) => return Err(self.bad_payload(opener, known)),
                None => {}
            }
        }
        Ok(found)
    }

    /// The payload of each of the attributes that is `known`, which takes one expression.
    pub(super) fn arguments(
        &mut self,
        attributes: &[usize],
        known: &Known,
    ) -> Read<Vec<(usize, Expr)>> {
        let mut arguments: Vec<(usize, Expr)> = Vec::new();
        for &opener in attributes {
            let Some(payload) = self.claim(opener, known) else { continue };
            match <[Item; 1]>::try_from(self.structure(payload)?) {
                Ok([Item { kind: ItemKind::Eval(expr), .. }]) => arguments.push((opener, expr)),
                _ => return Err(self.bad_payload(opener, known)),
            }
        }
        Ok(arguments)
    }

    /// Where the `[@@@spec]` blocks that were read stand, in order.
    pub fn specs(&self) -> Vec<Span> {
        let openers = self.used_attributes.iter().filter(|opener| self.is(**opener, &SPEC));
        let mut spans: Vec<Span> = openers.map(|opener| self.bracket_span(*opener)).collect();
        spans.sort_by_key(|span| span.start);
        spans
    }

    pub(super) fn bad_payload(&self, opener: usize, known: &Known) -> Diagnostic {
        SyntaxError::BadPayload { attribute: known.written, example: known.example }
            .at(self.bracket_span(opener))
    }

    /// Reports the attributes that look meant for camlaw and were not acted on.
    pub fn review_attributes(&self) -> Read<Vec<Diagnostic>> {
        let mut warnings: Vec<Diagnostic> = Vec::new();
        for (opener, token) in self.tokens.iter().enumerate() {
            if !token.kind.has_payload() || self.used_attributes.contains(&opener) {
                continue;
            }
            if self.kind(opener + 1) != Some(Tok::Lower) {
                return Err(self.unexpected(opener + 1));
            }
            let span: Span = self.between(opener, opener + 1);
            if let Some(known) = ALL.iter().find(|known| self.is(opener, known)) {
                let Known { written: attribute, place, .. } = *known;
                if [PROVE, LAW].contains(known) {
                    return Err(SyntaxError::MisplacedGoals { attribute, place }.at(span));
                }
                warnings.push(SyntaxWarning::NoEffect { attribute, place }.at(span));
            } else if let Some(known) = resembled(self.attribute_name(opener)) {
                let written: String = [opener, opener + 1].map(|at| self.token_text(at)).concat();
                warnings.push(SyntaxWarning::Misspelt { written, meant: known.written }.at(span));
            }
        }
        Ok(warnings)
    }
}

/// The known attribute whose name is a slip or two away from `name`.
fn resembled(name: &str) -> Option<&'static Known> {
    let name: String = name.chars().take(16).flat_map(char::to_lowercase).collect();
    let distance = |known: &Known| strsim::osa_distance(&name, known.name());
    let close = |known: &&Known| distance(known) <= if known.name().len() > 4 { 2 } else { 1 };
    ALL.iter().filter(close).min_by_key(|known| distance(known))
}
