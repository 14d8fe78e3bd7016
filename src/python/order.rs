//! The strict order, and the loops over pairs behind the tests and measures.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices, Ranks};
use super::network::PyNetwork;
use super::run::{Progress, run};
use crate::order::{self, By};
use crate::pairs;

/// The net weight or number of the upsets, and their distances.
type Cost = (i128, u64);

fn criterion(by_pairs: bool) -> By {
    if by_pairs { By::Pairs } else { By::Weight }
}

#[pyfunction]
#[pyo3(signature = (network, place, by_pairs, effort, seed, progress))]
fn strict_order<'py>(
    py: Python<'py>,
    network: &PyNetwork,
    place: Indices,
    by_pairs: bool,
    effort: f64,
    seed: u64,
    progress: Progress,
) -> PyResult<(Array<'py, i64>, Option<Cost>)> {
    let (place, by) = (place.as_slice()?, criterion(by_pairs));
    let found = run(py, progress, |watch| {
        order::strict_order(&network.0, place, by, effort, seed, watch)
    })?;
    let least = found.least.map(|cost| (cost.upsets, cost.distance));
    Ok((found.rank.into_pyarray(py), least))
}

#[pyfunction]
fn cost_of_order(
    py: Python<'_>,
    network: &PyNetwork,
    rank: Ranks,
    by_pairs: bool,
) -> PyResult<Cost> {
    let rank = network.checked(&rank)?;
    let cost = py.detach(|| order::cost_of_ranks(&network.0, rank, criterion(by_pairs)))?;
    Ok((cost.upsets, cost.distance))
}

#[pyfunction]
fn weight_of_upsets(network: &PyNetwork, rank: Ranks) -> PyResult<i128> {
    Ok(order::weight_of_upsets(&network.0, network.checked(&rank)?))
}

#[pyfunction]
fn rewire<'py>(
    py: Python<'py>,
    ends: Indices,
    kind: Indices,
    is_symmetric: PyReadonlyArray1<'py, bool>,
    seed: u64,
) -> PyResult<Array<'py, u32>> {
    let (mut ends, kind, is_symmetric) = (
        ends.as_slice()?.to_vec(),
        kind.as_slice()?,
        is_symmetric.as_slice()?,
    );
    if (ends.len(), is_symmetric.len()) != (2 * kind.len(), kind.len()) {
        return Err(PyValueError::new_err("the arrays differ in length."));
    }
    let (pairs, _) = ends.as_chunks_mut();
    run(py, None, |watch| {
        pairs::rewire(pairs, kind, is_symmetric, seed, watch)
    })?;
    Ok(ends.into_pyarray(py))
}

#[pyfunction]
fn triangles(py: Python<'_>, source: Indices, target: Indices) -> PyResult<(u64, u64)> {
    let (source, target) = (source.as_slice()?, target.as_slice()?);
    run(py, None, |watch| pairs::triangles(source, target, watch))
}

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(strict_order, module)?)?;
    module.add_function(wrap_pyfunction!(cost_of_order, module)?)?;
    module.add_function(wrap_pyfunction!(weight_of_upsets, module)?)?;
    module.add_function(wrap_pyfunction!(rewire, module)?)?;
    module.add_function(wrap_pyfunction!(triangles, module)?)
}
