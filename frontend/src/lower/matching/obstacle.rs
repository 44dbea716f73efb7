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
    // The compiler tries the first row from the left. It may reorder or skip a later row that one
    // of its tests rules out, so whether that row forces anything depends on the compiler's choices.
    let is_first_row: bool = is_first_case && !has(|kind| matches!(kind, PatternKind::Or(_)));
    (!is_first_row && scan(pattern, false).is_none()).then_some(Construct::LazyBeforeTest)
}

/// Goes from the left, and gives whether something has been forced; `None` if a test comes after.
fn scan(pattern: &Pattern, forced: bool) -> Option<bool> {
    let mut parts = subpatterns(pattern);
    deeper(|| match pattern.kind {
        PatternKind::Or(_) => parts.try_fold(forced, |any, part| Some(scan(part, forced)? || any)),
        PatternKind::Lazy(..) => {
            parts.try_fold(forced, |forced, part| scan(part, forced)).map(|_| true)
        }
        PatternKind::Any
        | PatternKind::Var(_)
        | PatternKind::Alias(..)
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
