//! Change points: the two reductions, the search, and eras.

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::arrays::{Ranks, amounts};
use super::network::PyNetwork;
use super::run::Progress;
use super::solved::{Outcome, PySolved};
use super::terms::{PyTerms, parse_ties};
use crate::{Penalty, Search};

#[pyfunction]
#[pyo3(signature = (network, change_points, k, ties, progress))]
pub(super) fn change2ranks(
    network: Bound<'_, PyNetwork>,
    change_points: Ranks,
    k: Option<usize>,
    ties: &str,
    progress: Progress,
) -> PyResult<PySolved> {
    let given = change_points.as_slice()?.iter();
    let times: Vec<Option<u32>> = given.map(|&time| time.try_into().ok()).collect();
    let ties = parse_ties(ties)?;
    PySolved::by(network, progress, |network, watch| {
        crate::change2ranks(network, &times, k, ties, watch).map(Outcome::Change2Ranks)
    })
}

#[pyfunction]
#[pyo3(signature = (network, before, after, progress))]
pub(super) fn ranks2change(
    network: Bound<'_, PyNetwork>,
    before: Ranks,
    after: Ranks,
    progress: Progress,
) -> PyResult<PySolved> {
    let (before, after) = (before.as_slice()?, after.as_slice()?);
    PySolved::by(network, progress, |network, watch| {
        crate::ranks2change(network, before, after, watch).map(Outcome::Ranks2Change)
    })
}

#[pyfunction]
#[pyo3(signature = (network, changes, k, effort, seed, progress))]
pub(super) fn seg(
    network: Bound<'_, PyNetwork>,
    changes: usize,
    k: Option<usize>,
    effort: f64,
    seed: u64,
    progress: Progress,
) -> PyResult<PySolved> {
    let search = Search {
        changes,
        k,
        effort,
        seed,
    };
    PySolved::by(network, progress, |network, watch| {
        crate::seg(network, search, watch).map(Outcome::Seg)
    })
}

#[pyfunction]
#[pyo3(signature = (network, k, progress))]
pub(super) fn seg_paper(
    network: Bound<'_, PyNetwork>,
    k: Option<usize>,
    progress: Progress,
) -> PyResult<PySolved> {
    PySolved::by(network, progress, |network, watch| {
        crate::seg_paper(network, k, watch).map(Outcome::Seg)
    })
}

#[pyfunction]
#[pyo3(signature = (network, eras, k, ties, progress))]
pub(super) fn eras(
    network: Bound<'_, PyNetwork>,
    eras: usize,
    k: Option<usize>,
    ties: &str,
    progress: Progress,
) -> PyResult<PySolved> {
    let ties = parse_ties(ties)?;
    PySolved::by(network, progress, |network, watch| {
        crate::eras(network, eras, k, ties, watch).map(Outcome::Eras)
    })
}

/// The penalty that each change of rank saves, in the caller's units.
#[pyfunction]
#[pyo3(signature = (network, rank, k, terms))]
pub(super) fn gains<'py>(
    network: &Bound<'py, PyNetwork>,
    rank: Ranks,
    k: Option<usize>,
    terms: &PyTerms,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, network) = (network.py(), network.get());
    let rank = network.checked(&rank)?;
    if terms.0.penalty != Penalty::Agony || terms.0.resolution != 1 {
        let gains = py.detach(|| terms.0.gains(&network.0, rank, k));
        return Ok(gains.into_pyarray(py).into_any());
    }
    let gains = py.detach(|| crate::gains(&network.0, rank, k));
    Ok(amounts(py, gains.iter().copied(), network.0.unit()))
}
