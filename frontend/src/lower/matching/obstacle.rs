//! Patterns that are not modelled.

use camlaw_ir::deeper;

use crate::lower::unsupported::Construct;
use crate::lower::walk::{any_pattern, subpatterns};
use crate::syntax::MAX_NESTING;
use crate::typing::tree::{Pattern, PatternKind};

/// `reads_mutables` is about the whole match.
pub(super) fn obstacle(
    pattern: &Pattern,
    is_first_case: bool,
    reads_mutables: bool,
) -> Option<Construct<'static>> {
    let has = |wanted: fn(&PatternKind) -> bool| any_pattern(pattern, |part| wanted(&part.kind));
    if has(|kind| matches!(kind, PatternKind::List(items, _) if items.len() > MAX_NESTING)) {
        return Some(Construct::LongListPattern);
    }
    if !has(|kind| matches!(kind, PatternKind::Lazy(..))) {
        return None;
    }
    if reads_mutables {
        return Some(Construct::LazyBesideMutable);
    }
    // The compiler drops alternatives that it finds needless, and with them their forcing.
    let forces = |part: &Pattern| any_pattern(part, |it| matches!(it.kind, PatternKind::Lazy(..)));
    if any_pattern(pattern, |part| matches!(part.kind, PatternKind::Or(_)) && forces(part)) {
        return Some(Construct::LazyAlternative);
    }
    // It tries the first case from the left, but may reorder or skip a later one that one of its
    // tests rules out.
    (!is_first_case && scan(pattern, false).is_none()).then_some(Construct::LazyBeforeTest)
}

/// Goes from the left, and gives whether something has been forced; `None` if a test comes after.
fn scan(pattern: &Pattern, forced: bool) -> Option<bool> {
    let mut parts = subpatterns(pattern);
    deeper(|| match pattern.kind {
        PatternKind::Lazy(..) => {
            parts.try_fold(forced, |forced, part| scan(part, forced)).map(|_| true)
        }
        PatternKind::Any
        | PatternKind::Var(_)
        | PatternKind::Alias(..)
        | PatternKind::Or(_)
        | PatternKind::Tuple(_)
        | PatternKind::Record(_) => parts.try_fold(forced, |forced, part| scan(part, forced)),
        _ if forced => None,
        // After each item of a list comes a test of its tail, unless the pattern gives that tail.
        PatternKind::List(ref items, ref tail) => {
            let tested: usize = items.len() - usize::from(tail.is_some());
            parts.enumerate().try_fold(false, |forced, (at, part)| {
                scan(part, forced).filter(|it| !it || at >= tested)
            })
        }
        _ => parts.try_fold(false, |forced, part| scan(part, forced)),
    })
}
