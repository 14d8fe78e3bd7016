//! Splitting and numbering the cells of a file.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::cells;

type Counts<'py> = Bound<'py, PyArray1<usize>>;
type Texts<'py> = Vec<Bound<'py, PyBytes>>;

/// Each row's line, width and filled width; the columns; the comments; the line of an open quote.
#[pyfunction]
pub(super) fn split_cells<'py>(
    py: Python<'py>,
    text: &[u8],
    separator: u8,
    wanted: Vec<usize>,
    limit: usize,
) -> ([Counts<'py>; 3], Texts<'py>, usize, Option<usize>) {
    let rows = py.detach(|| cells::split(text, separator, &wanted, limit));
    let counts = [rows.line, rows.width, rows.filled].map(|counts| counts.into_pyarray(py));
    let columns = rows.columns.into_iter().map(|text| PyBytes::new(py, &text));
    (counts, columns.collect(), rows.comments, rows.open_quote)
}

/// A code for each cell of a column, and the distinct cells.
#[pyfunction]
pub(super) fn distinct_cells<'py>(py: Python<'py>, column: &[u8]) -> (Counts<'py>, Texts<'py>) {
    let (codes, values) = py.detach(|| cells::distinct(column));
    let values = values.into_iter().map(|value| PyBytes::new(py, value));
    (codes.into_pyarray(py), values.collect())
}
