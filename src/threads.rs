//! The one way to rayon.

use std::cell::Cell;

use crate::{Error, Result};

thread_local! {
    static ARE_BUSY: Cell<bool> = const { Cell::new(false) };
}

/// Says whether this thread's solves run beside others, so that each should keep to one core.
pub(crate) fn set_busy(busy: bool) {
    ARE_BUSY.set(busy);
}

/// Whether the other cores have solves of their own to do.
pub(crate) fn are_busy() -> bool {
    ARE_BUSY.get()
}

/// Runs `work`, which may use rayon, in the caller's pool or else in one that ends with it.
///
/// A solve within a pool of our own is one of many, and keeps to its thread.
///
/// Rayon's global pool must never be started: a process forked afterwards inherits the pool
/// without its threads, and hangs on first use. The size follows `RAYON_NUM_THREADS`.
pub(crate) fn with_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    rayon::ThreadPoolBuilder::new()
        .start_handler(|_| set_busy(true))
        .build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work))
        .map_err(|error| Error::Threads(error.to_string()))?
}
