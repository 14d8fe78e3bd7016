//! The moves of a ranking, as columns.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::network::{Array, Indices, PyNetwork, Ranks};
use super::run::{Progress, run};
use super::terms::PyTerms;
use crate::moves::{Move, Shuffles, Stay, passed};

/// One entry per move in each array. `since` and `until` are pairs.
#[derive(IntoPyObject)]
pub(super) struct Columns<'py> {
    since: Array<'py, usize>,
    until: Array<'py, usize>,
    passed: Array<'py, i64>,
    gain: Array<'py, f64>,
    p: Array<'py, f64>,
    q: Array<'py, f64>,
    tests: usize,
    missed: usize,
}

/// `stays` are the vertex, the first time and the last time of each stay.
#[pyfunction]
#[pyo3(signature = (network, clock, rank, terms, k, stays, draws, seed, progress))]
#[expect(clippy::too_many_arguments, reason = "they are Python's")]
pub(super) fn moves<'py>(
    network: &Bound<'py, PyNetwork>,
    clock: PyReadonlyArray1<f64>,
    rank: Ranks,
    terms: &PyTerms,
    k: Option<usize>,
    stays: (Indices, Indices, Indices),
    draws: Option<u64>,
    seed: u64,
    progress: Progress,
) -> PyResult<Columns<'py>> {
    let (py, rank) = (network.py(), network.get().checked(&rank)?);
    let (network, clock) = (&network.get().0, clock.as_slice()?);
    let stays: Vec<Stay> = (stays.0.as_slice()?.iter())
        .zip(stays.1.as_slice()?.iter().zip(stays.2.as_slice()?))
        .map(|(&vertex, (&first, &last))| Stay {
            vertex: vertex as usize,
            first,
            last,
        })
        .collect();
    if (network.times().iter()).any(|&time| time as usize >= clock.len())
        || stays.iter().any(|stay| stay.vertex >= network.vertices())
    {
        return Err(PyValueError::new_err(
            "the clock or the stays are of another network.",
        ));
    }

    let (found, passed, gains) = run(py, progress, |watch| {
        let (shuffles, resolution) = (Shuffles { draws, seed }, terms.0.resolution.into());
        let found = crate::moves::moves(network, clock, rank, resolution, shuffles, watch)?;
        let passed = passed(network, rank, &stays, &found.moves, watch)?;
        let around = found.moves.iter().map(|each| each.surroundings.clone());
        let gains = terms.0.costs_of_one_rank(network, rank, k, around);
        Ok((found, passed, gains))
    })?;
    Ok(Columns {
        since: column(py, &found.moves, |each| each.since),
        until: column(py, &found.moves, |each| each.until),
        passed: passed.into_pyarray(py),
        gain: gains.into_pyarray(py),
        p: column(py, &found.moves, |each| each.p),
        q: column(py, &found.moves, |each| each.q),
        tests: found.tests,
        missed: found.missed,
    })
}

fn column<'py, T: numpy::Element>(
    py: Python<'py>,
    moves: &[Move],
    value: impl Fn(&Move) -> T,
) -> Array<'py, T> {
    moves.iter().map(value).collect::<Vec<T>>().into_pyarray(py)
}
