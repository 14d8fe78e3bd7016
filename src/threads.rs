//! The one way to rayon.

use crate::{Error, Result};

/// Runs `work`, which may use rayon, in the caller's pool or else in one that ends with it.
///
/// Rayon's global pool must never be started: a process forked afterwards inherits the pool
/// without its threads, and hangs on first use. The size follows `RAYON_NUM_THREADS`.
pub(crate) fn with_threads<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    rayon::ThreadPoolBuilder::new()
        .build_scoped(rayon::ThreadBuilder::run, |pool| pool.install(work))
        .map_err(|error| Error::Threads(error.to_string()))?
}
