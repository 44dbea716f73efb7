//! A row: what is left to test before a case applies.

use camlaw_ir::{Program, deeper};

use super::places::{Access, PlaceId, Places};
use super::view::View;
use crate::lower::context::Lowerer;
use crate::lower::record::region;
use crate::typing::tree::{Constructor, Ident, Pattern, PatternKind};

#[derive(Clone, Copy)]
pub(super) struct Test<'t> {
    pub place: PlaceId,
    pub view: View<'t>,
}

#[derive(Clone, Copy)]
pub(super) struct Bind<'t> {
    pub name: Ident,
    pub place: PlaceId,
    /// The pattern before `as`.
    pub aliased: Option<&'t Pattern>,
}

#[derive(Clone)]
pub(super) struct Row<'t> {
    pub case: usize,
    /// From the left. None is a name, a tuple or a record: those need no test.
    pub tests: Vec<Test<'t>>,
    pub binds: Vec<Bind<'t>>,
}

impl<'t> Row<'t> {
    pub fn empty(case: usize) -> Row<'t> {
        Row { case, tests: Vec::new(), binds: Vec::new() }
    }

    pub fn position(&self, place: PlaceId) -> Option<usize> {
        self.tests.iter().position(|test| test.place == place)
    }

    /// Puts `parts` in the place of the test at `position`.
    pub fn replace(
        &mut self,
        position: usize,
        parts: impl IntoIterator<Item = Test<'t>>,
        places: &mut Places<'t>,
        lowerer: &Lowerer<'t>,
    ) {
        let later: Vec<Test> = self.tests.split_off(position + 1);
        self.tests.pop();
        parts.into_iter().for_each(|part| self.add(part, places, lowerer));
        self.tests.extend(later);
    }

    pub fn add(&mut self, test: Test<'t>, places: &mut Places<'t>, lowerer: &Lowerer<'t>) {
        let Test { place, view: View { pattern, .. } } = test;
        let mut add_within = |row: &mut Row<'t>, access: Access<'t>, part: &'t Pattern| {
            let place: PlaceId = places.within(place, access, || lowerer.ty(part.ty));
            deeper(|| row.add(Test { place, view: View::of(part) }, places, lowerer));
        };
        match &pattern.kind {
            PatternKind::Any => {}
            PatternKind::Var(name) => self.binds.push(Bind { name: *name, place, aliased: None }),
            PatternKind::Alias(inner, name) => {
                self.binds.push(Bind { name: *name, place, aliased: Some(inner) });
                deeper(|| self.add(Test { place, view: View::of(inner) }, places, lowerer));
            }
            PatternKind::Tuple(parts) => {
                for (part, index) in parts.iter().zip(0..) {
                    add_within(self, Access::Part(index, Vec::new()), part);
                }
            }
            PatternKind::Record(fields) => {
                for field in fields {
                    let access: Access =
                        match region(&lowerer.program, &lowerer.ty(pattern.ty), field.index) {
                            Some(region) => Access::Contents(region),
                            None => Access::Part(field.index, lowerer.types(&field.type_args)),
                        };
                    add_within(self, access, &field.pattern);
                }
            }
            PatternKind::Construct(only, args)
                if args.is_empty() && is_only(&lowerer.program, *only) => {}
            _ => self.tests.push(test),
        }
    }
}

/// Whether its type has no other constructor.
pub(super) fn is_only(program: &Program, constructor: Constructor) -> bool {
    matches!(constructor, Constructor::Data(id, _) if program[id].constructors().len() == 1)
}
