//! Unifies on behalf of a piece of source, and finds out what to say when that fails.

use camlaw_ir::{Span, Type};

use super::error::{Cause, Checked, Problem, Subject};
use super::print_type::Printer;
use super::tree::Ty;
use super::tycon::Special;
use super::types::Node;
use super::unify::Clash;
use super::{Checker, Unit};

impl Checker<'_> {
    fn printer(&self) -> Printer {
        let prefix = |(index, unit): (usize, &Unit)| {
            if Some(index) == self.context.origin.unit {
                String::new()
            } else {
                format!("{}.", unit.module)
            }
        };
        Printer::brief(self.units.iter().enumerate().map(prefix).collect())
    }

    pub(super) fn show(&mut self, ty: Ty) -> String {
        self.printer().print(&mut self.types, ty)
    }

    pub(super) fn expect(
        &mut self,
        subject: Subject,
        found: Ty,
        expected: Ty,
        span: Span,
    ) -> Checked<()> {
        let Err(clash) = self.types.unify(found, expected) else { return Ok(()) };
        let mut printer: Printer = self.printer();
        let texts: [String; 2] = [found, expected].map(|ty| printer.print(&mut self.types, ty));
        let cause: Cause = match clash {
            Clash::TooLarge => return Err(Problem::TypeTooLarge.at(span)),
            Clash::Cycle => Cause::Cycle,
            Clash::Tag(tag) => Cause::Tag(tag.to_owned()),
            Clash::Escape(ty) => Cause::Escape(printer.print(&mut self.types, ty)),
            Clash::Different(ty, _) | Clash::Different(_, ty)
                if matches!(self.types.view(ty).1, Node::Rigid(_)) =>
            {
                Cause::Rigid(printer.print(&mut self.types, ty))
            }
            Clash::Different(one, other) => match [one, other].map(|ty| self.special(ty)) {
                [Some(Special::Base(Type::Int)), Some(Special::Base(Type::Float))]
                | [Some(Special::Base(Type::Float)), Some(Special::Base(Type::Int))] => {
                    Cause::IntAndFloat
                }
                _ if self.types.view(found).0 != one => {
                    let one: String = printer.print(&mut self.types, one);
                    Cause::Parts(one, printer.print(&mut self.types, other))
                }
                _ if !matches!(subject, Subject::Expression) => Cause::Evident,
                [Some(Special::Ref), _] => Cause::MissingDereference,
                _ => match [one, other].map(|ty| self.types.view(ty).1) {
                    [Node::Arrow(_), Node::Con(..) | Node::Tuple(_)] => Cause::MissingArgument,
                    _ => Cause::Evident,
                },
            },
        };
        let [found, expected]: [String; 2] = texts;
        Err(Problem::Mismatch { subject, found, expected, cause }.at(span))
    }

    /// Which of the types that the checker knows `ty` is, if any.
    pub(super) fn special(&mut self, ty: Ty) -> Option<Special> {
        match self.types.head(ty).1 {
            Node::Con(tycon, _) => self.types[tycon].special.clone(),
            _ => None,
        }
    }
}
