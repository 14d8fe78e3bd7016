//! The general problem.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::network::{Array, Indices, Numbers, Ranks};
use super::run::{Progress, run};
use crate::circulation::{Arc, Problem};
use crate::{Unit, Weights};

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
        let (capacity, unit) = capacities(capacity, arcs)?;
        let arc = |i: usize| Arc::new(source[i], target[i], capacity[i], shift[i]);
        Ok((Problem::new(nodes, (0..arcs).map(arc)).solve(watch)?, unit))
    })?;
    let flow = amounts(py, solution.flow(), unit);
    let rank = solution.rank().to_vec().into_pyarray(py);
    Ok((rank, flow, solution.objective(), (unit.base, unit.parts)))
}

/// Counts of `unit` in the caller's terms: whole numbers where they are and fit, else floats.
pub(super) fn amounts(
    py: Python<'_>,
    counts: impl Iterator<Item = i128> + Clone,
    unit: Unit,
) -> Bound<'_, PyAny> {
    let whole = counts.clone().map(|count| i64::try_from(count).ok());
    match whole.collect::<Option<Vec<i64>>>() {
        Some(whole) if unit == Unit::ONE => whole.into_pyarray(py).into_any(),
        _ => {
            let real = counts.map(|count| count as f64 / unit.parts as f64 * unit.base);
            real.collect::<Vec<f64>>().into_pyarray(py).into_any()
        }
    }
}

/// Capacities as integers of one unit. A negative one or NaN becomes -1, for the solver to name.
fn capacities(given: Weights, arcs: usize) -> crate::Result<(Vec<i128>, Unit)> {
    let counted = (0..arcs).filter(|&arc| given.get(arc) > 0.0 && given.get(arc).is_finite());
    let (scaled, unit) = given.scaled(counted.clone())?;
    let mut capacity: Vec<i128> = (0..arcs)
        .map(|arc| match given.get(arc) {
            0.0 => 0,
            f64::INFINITY => Arc::INFINITE,
            _ => -1,
        })
        .collect();
    for (arc, scaled) in counted.zip(scaled.iter()) {
        capacity[arc] = scaled;
    }
    Ok((capacity, unit))
}
