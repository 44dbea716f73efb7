//! Threads with room for a user's terms.

use std::sync::{Mutex, PoisonError};
use std::thread::{self, ScopedJoinHandle};

const WORKER_STACK: usize = 64 << 20;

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
        // If the system has no thread to give, the others do the work.
        let start =
            |_| thread::Builder::new().stack_size(WORKER_STACK).spawn_scoped(scope, drain).ok();
        let threads: Vec<ScopedJoinHandle<Vec<_>>> = (0..helpers).filter_map(start).collect();
        let mut results: Vec<(usize, R)> = drain();
        for thread in threads {
            results.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
