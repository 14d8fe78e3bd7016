//! Splitting, numbering and reading the cells of a table.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::arrays::Array;
use super::run::run;
use crate::{Result, Watch, cells};

type Bytes<'py> = Bound<'py, PyBytes>;
type Split<'py> = ([Array<'py, u32>; 3], Vec<Bytes<'py>>, usize, Option<u32>);
type Iso<'py> = (Array<'py, i64>, [Array<'py, i32>; 2], Array<'py, u8>);

/// Each row's line, width and filled width; the columns; the comments; the line of an open quote.
#[pyfunction]
pub(super) fn split_cells<'py>(
    py: Python<'py>,
    text: &[u8],
    separator: u8,
    width: usize,
    start: usize,
    stop: usize,
) -> PyResult<Split<'py>> {
    let rows = over(py, text, |watch| {
        cells::split(text, separator, width, start..stop, watch)
    })?;
    let counts = [rows.line, rows.width, rows.filled].map(|counts| counts.into_pyarray(py));
    let columns: PyResult<_> = rows.columns.into_iter().map(|x| bytes(py, &x)).collect();
    Ok((counts, columns?, rows.comments, rows.open_quote))
}

/// A code for each cell of a column, and a column of the distinct cells.
#[pyfunction]
pub(super) fn distinct_cells<'py>(
    py: Python<'py>,
    column: &[u8],
) -> PyResult<(Array<'py, usize>, Bytes<'py>)> {
    let (codes, values) = over(py, column, |watch| cells::distinct(column, watch))?;
    Ok((codes.into_pyarray(py), bytes(py, &values)?))
}

/// Each cell's seconds; its nanoseconds and offset; and how many parts of an ISO time it has.
#[pyfunction]
pub(super) fn iso_times<'py>(py: Python<'py>, column: &[u8]) -> PyResult<Iso<'py>> {
    let times = over(py, column, |watch| cells::iso_times(column, watch))?;
    Ok((
        times.seconds.into_pyarray(py),
        [times.nanoseconds, times.offset].map(|values| values.into_pyarray(py)),
        times.parts.into_pyarray(py),
    ))
}

/// Runs `work` so that Ctrl-C can end it, unless the text is too short to be worth a thread.
fn over<T: Send>(
    py: Python<'_>,
    text: &[u8],
    work: impl FnOnce(&Watch) -> Result<T> + Send,
) -> PyResult<T> {
    if text.len() < 1 << 22 {
        return Ok(py.detach(|| work(&Watch::default()))?);
    }
    run(py, None, work)
}

/// Unlike `PyBytes::new`, this raises `MemoryError` where memory runs out.
fn bytes<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Bytes<'py>> {
    py.check_signals()?;
    PyBytes::new_with(py, text.len(), |copy| {
        copy.copy_from_slice(text);
        Ok(())
    })
}
