//! Time limits on work that never looks at the clock: the frontend's and the kernel's.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

/// Starts `work` on a thread of its own, whose results the caller awaits for as long as it likes.
/// Work that is given up on runs to its end, or to that of the process.
pub(crate) fn in_background<T: Send + 'static>(
    work: impl FnOnce(Sender<T>) + Send + 'static,
) -> Receiver<T> {
    let (results, awaited): (Sender<T>, Receiver<T>) = mpsc::channel();
    thread::spawn(|| crate::with_large_stack(|| work(results)));
    awaited
}
