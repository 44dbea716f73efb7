//! What the values of a type may contain.

use camlaw_ir::{DataId, Program, Shape, Type};
use rustc_hash::FxHashSet;

/// Whether a value of `ty` may contain one of a type that is `wanted`. Types that do not tell what
/// they contain count as doing so, except variables, whose values polymorphic code cannot open.
pub(super) fn may_hold(program: &Program, ty: &Type, wanted: impl Fn(&Type) -> bool) -> bool {
    may_show(program, ty, |part| match part {
        Type::Exn | Type::Tagged => true,
        Type::Data(id, _) if program[*id].shape == Shape::Abstract => true,
        _ => wanted(part),
    })
}

/// Whether a type that is `wanted` is written in `ty`, or in the declarations that it names.
pub(super) fn may_show(program: &Program, ty: &Type, wanted: impl Fn(&Type) -> bool) -> bool {
    let mut seen: FxHashSet<DataId> = FxHashSet::default();
    let mut pending: Vec<&Type> = vec![ty];
    while let Some(ty) = pending.pop() {
        match ty {
            _ if wanted(ty) => return true,
            Type::Data(id, _) if seen.insert(*id) => {
                pending.extend(program[*id].constructors().iter().flat_map(|it| &it.args));
                pending.extend(program[*id].fields().iter().map(|field| &field.ty));
            }
            _ => {}
        }
        pending.extend(ty.parts());
    }
    false
}
