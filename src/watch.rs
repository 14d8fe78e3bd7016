//! Following and stopping long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::{Error, Result};

/// Lets another thread follow a computation and stop it. The default one is never stopped.
#[derive(Debug, Default)]
pub struct Watch {
    cancelled: Arc<AtomicBool>,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Watch {
    /// Makes the computation return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The work done and the work known so far, in units of the computation's own.
    pub fn progress(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    /// A watch for one step of the work: it stops with this one, but counts its progress apart.
    pub(crate) fn step(&self) -> Self {
        Self {
            cancelled: Arc::clone(&self.cancelled),
            ..Self::default()
        }
    }

    /// Adds to the work known.
    pub(crate) fn add_work(&self, work: usize) {
        self.total.fetch_add(work, Relaxed);
    }

    /// Adds to the work done.
    pub(crate) fn advance(&self, work: usize) {
        self.done.fetch_add(work, Relaxed);
    }

    /// `items`, cut short once the computation is cancelled. A [`check`](Self::check) must follow.
    pub(crate) fn interrupt<I: Iterator + Clone>(
        &self,
        items: I,
    ) -> impl Iterator<Item = I::Item> + Clone {
        items.take_while(|_| !self.cancelled.load(Relaxed))
    }

    /// Fails once the computation is cancelled.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
