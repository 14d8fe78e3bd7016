//! Running Rust without the GIL, while Python keeps answering Ctrl-C and drawing its bar.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::{Error, Result, Watch, threads};

const POLL: Duration = Duration::from_millis(100);

/// A callable that takes the work done and the work in all. It may raise to stop the work.
pub(super) type Progress<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// Runs `work` on a thread of its own, since only the calling thread can see Python's signals.
pub(super) fn run<T: Send>(
    py: Python<'_>,
    progress: Progress,
    work: impl FnOnce(&Watch) -> Result<T> + Send,
) -> PyResult<T> {
    let watch = &Watch::default();
    let progress = progress.map(|progress| progress.clone().unbind());
    let poll = |py: Python<'_>| {
        py.check_signals()?;
        match &progress {
            Some(progress) => progress.call1(py, watch.progress()).map(drop),
            None => Ok(()),
        }
    };
    py.detach(|| {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let busy = threads::are_busy();
            let task = move || {
                threads::set_busy(busy);
                drop(sender.send(work(watch)));
            };
            std::thread::Builder::new()
                .spawn_scoped(scope, task)
                .map_err(|error| Error::Threads(error.to_string()))?;
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return Ok(result?),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(poll).inspect_err(|_| watch.cancel())?;
                    }
                    // The thread panicked, which the scope passes on.
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::Cancelled.into()),
                }
            }
        })
    })
}

/// Says whether the calling thread's solves run beside others, and so should keep to one core.
#[pyfunction]
pub(super) fn set_cores_busy(busy: bool) {
    threads::set_busy(busy);
}

pyo3::create_exception!(agony_rs._core, NoOptimum, PyValueError);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Cancelled => PyKeyboardInterrupt::new_err(()),
            Error::Memory { .. } => PyMemoryError::new_err(error.to_string()),
            Error::NoOptimum { above, below } => NoOptimum::new_err((above, below)),
            Error::Threads(_) => PyRuntimeError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}
