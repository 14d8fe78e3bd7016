//! The general problem.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices, Numbers, Ranks, amounts};
use super::run::{Progress, run};
use crate::circulation::{Arc, Problem};

/// Ranks, flow, objective, and the unit in which the objective is counted.
type GeneralSolution<'py> = (Array<'py, i64>, Bound<'py, PyAny>, i128, (f64, i128));

#[pyfunction]
#[pyo3(signature = (nodes, source, target, capacity, shift, progress))]
pub(super) fn gen_agony<'py>(
    py: Python<'py>,
    nodes: usize,
    source: Indices,
    target: Indices,
    capacity: Numbers,
    shift: Ranks,
    progress: Progress,
) -> PyResult<GeneralSolution<'py>> {
    let (source, target, shift) = (source.as_slice()?, target.as_slice()?, shift.as_slice()?);
    let capacity = capacity.weights()?;
    let arcs = source.len();
    if (target.len(), shift.len(), capacity.len()) != (arcs, arcs, Some(arcs)) {
        return Err(PyValueError::new_err("the arrays differ in length."));
    }
    let (solution, unit) = run(py, progress, |watch| {
        let (capacity, unit) = capacity.capacities(arcs)?;
        let arc = |i: usize| Arc::new(source[i], target[i], capacity[i], shift[i]);
        Ok((Problem::new(nodes, (0..arcs).map(arc)).solve(watch)?, unit))
    })?;
    let flow = amounts(py, solution.flow(), unit);
    let rank = solution.rank().to_vec().into_pyarray(py);
    Ok((rank, flow, solution.objective(), (unit.base, unit.parts)))
}
