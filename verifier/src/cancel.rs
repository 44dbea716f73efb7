//! Ends searches whose answer nobody wants any more.
//!
//! A search already stops at its deadline, so to cancel it is to make every deadline pass.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// A flag that its clones share.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

thread_local! {
    static CURRENT: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    /// Runs `work` on this thread. `None` if it may have been cut short.
    pub(crate) fn guard<R>(&self, work: impl FnOnce() -> R) -> Option<R> {
        if self.is_cancelled() {
            return None;
        }
        let outer: Option<Cancellation> = CURRENT.replace(Some(self.clone()));
        let result: R = work();
        CURRENT.set(outer);
        (!self.is_cancelled()).then_some(result)
    }
}

/// Whether the search on this thread must stop.
pub(crate) fn is_past(deadline: Instant) -> bool {
    Instant::now() >= deadline
        || CURRENT.with_borrow(|current| current.as_ref().is_some_and(Cancellation::is_cancelled))
}
