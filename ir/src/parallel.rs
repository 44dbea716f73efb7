//! Threads with room for a user's terms.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

const WORKER_STACK: usize = 64 << 20;
/// In the whole process: helpers may start helpers, and each reserves address space.
const MOST_HELPERS: usize = 18;

static HELPERS: AtomicUsize = AtomicUsize::new(0);

/// Counts among [`HELPERS`] while it lives.
struct Seat;

impl Seat {
    fn take() -> Option<Seat> {
        let seat: Seat = Seat;
        (HELPERS.fetch_add(1, Ordering::Relaxed) < MOST_HELPERS).then_some(seat)
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        HELPERS.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Starts the tasks in order, on up to `threads` threads, this one among them.
/// The results are in the same order.
pub fn in_parallel<T: Send, R: Send>(
    threads: usize,
    tasks: Vec<T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let helpers: usize = threads.min(tasks.len()).saturating_sub(1);
    let queue = Mutex::new(tasks.into_iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).map(|(at, task)| (at, work(task))).collect();
    let mut results: Vec<(usize, R)> = thread::scope(|scope| {
        let threads: Vec<ScopedJoinHandle<Vec<_>>> =
            (0..helpers).filter_map(|_| start(scope, drain)).collect();
        let mut results: Vec<(usize, R)> = drain();
        results.extend(threads.into_iter().flat_map(finish));
        results
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs `own` on this thread, and `other` on a second one if `threads` allows it.
pub fn side_by_side<A, B: Send>(
    threads: usize,
    own: impl FnOnce() -> A,
    other: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        let helper: Option<ScopedJoinHandle<B>> =
            (threads > 1).then(|| start(scope, &other)).flatten();
        (own(), helper.map_or_else(&other, finish))
    })
}

/// If there is no thread to be had, the others do the work.
fn start<'s, R: Send + 's>(
    scope: &'s Scope<'s, '_>,
    work: impl FnOnce() -> R + Send + 's,
) -> Option<ScopedJoinHandle<'s, R>> {
    let seat: Seat = Seat::take()?;
    let seated = move || {
        let _seat: Seat = seat;
        work()
    };
    thread::Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, seated).ok()
}

fn finish<R>(thread: ScopedJoinHandle<R>) -> R {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
