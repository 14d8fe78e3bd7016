//! Dense codes for times and labels: what `numpy.unique` returns, several times faster.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::network::Array;
use crate::integers::index;

#[pyfunction]
pub(super) fn distinct<'py>(
    py: Python<'py>,
    keys: PyReadonlyArray1<'py, i64>,
) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
    let keys = keys.as_slice()?;
    u32::try_from(keys.len())?;
    let (places, firsts) = py.detach(|| places(keys));
    Ok((places.into_pyarray(py), firsts.into_pyarray(py)))
}

/// The place of each key among the sorted distinct keys, and the first position of each of those.
fn places(keys: &[i64]) -> (Vec<u32>, Vec<u32>) {
    let mut sorted: Vec<(i64, u32)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by_key(|&(key, _)| key);
    let (mut places, mut firsts) = (vec![0; keys.len()], Vec::new());
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        let mut first = u32::MAX;
        for &(_, position) in equal {
            places[position as usize] = index(firsts.len());
            first = first.min(position);
        }
        firsts.push(first);
    }
    (places, firsts)
}
