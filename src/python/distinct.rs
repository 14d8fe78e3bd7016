//! Dense codes for times and labels.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::arrays::Array;

/// The place of each key among the sorted distinct keys, and the first position of each of those.
#[pyfunction]
pub(super) fn distinct<'py>(
    py: Python<'py>,
    keys: PyReadonlyArray1<'py, i64>,
) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
    let keys = keys.as_slice()?;
    u32::try_from(keys.len())?;
    let (places, firsts) = py.detach(|| crate::distinct::distinct(keys));
    Ok((places.into_pyarray(py), firsts.into_pyarray(py)))
}
