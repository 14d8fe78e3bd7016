//! Change points: the two reductions, the search, and eras.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::general::amounts;
use super::network::{Array, PyNetwork, Ranks, parse_ties};
use super::run::{Progress, run};
use super::terms::PyTerms;
use crate::{BestChanges, BestRanks, Eras, Network, Penalty, Result, Search, Segmentation, Watch};

enum Found {
    Ranks(BestRanks),
    Changes(BestChanges),
    Segmentation(Segmentation),
    Eras(Eras),
}

#[pyclass(name = "Answer", module = "agony_rs._core", frozen)]
pub(super) struct PyAnswer {
    network: Py<PyNetwork>,
    found: Found,
}

#[pymethods]
impl PyAnswer {
    #[staticmethod]
    #[pyo3(signature = (network, change_points, k, ties, progress))]
    fn change2ranks(
        network: Bound<'_, PyNetwork>,
        change_points: Ranks,
        k: Option<usize>,
        ties: &str,
        progress: Progress,
    ) -> PyResult<Self> {
        let given = change_points.as_slice()?.iter();
        let times: Vec<Option<u32>> = given.map(|&time| time.try_into().ok()).collect();
        let ties = parse_ties(ties)?;
        Self::find(network, progress, |network, watch| {
            crate::change2ranks(network, &times, k, ties, watch).map(Found::Ranks)
        })
    }

    #[staticmethod]
    #[pyo3(signature = (network, before, after, progress))]
    fn ranks2change(
        network: Bound<'_, PyNetwork>,
        before: Ranks,
        after: Ranks,
        progress: Progress,
    ) -> PyResult<Self> {
        let (before, after) = (before.as_slice()?, after.as_slice()?);
        Self::find(network, progress, |network, watch| {
            crate::ranks2change(network, before, after, watch).map(Found::Changes)
        })
    }

    #[staticmethod]
    #[pyo3(signature = (network, changes, k, effort, seed, progress))]
    fn seg(
        network: Bound<'_, PyNetwork>,
        changes: usize,
        k: Option<usize>,
        effort: f64,
        seed: u64,
        progress: Progress,
    ) -> PyResult<Self> {
        let search = Search {
            changes,
            k,
            effort,
            seed,
        };
        Self::find(network, progress, |network, watch| {
            crate::seg(network, search, watch).map(Found::Segmentation)
        })
    }

    #[staticmethod]
    #[pyo3(signature = (network, k, progress))]
    fn seg_paper(
        network: Bound<'_, PyNetwork>,
        k: Option<usize>,
        progress: Progress,
    ) -> PyResult<Self> {
        Self::find(network, progress, |network, watch| {
            crate::seg_paper(network, k, watch).map(Found::Segmentation)
        })
    }

    #[staticmethod]
    #[pyo3(signature = (network, eras, k, ties, progress))]
    fn eras(
        network: Bound<'_, PyNetwork>,
        eras: usize,
        k: Option<usize>,
        ties: &str,
        progress: Progress,
    ) -> PyResult<Self> {
        let ties = parse_ties(ties)?;
        Self::find(network, progress, |network, watch| {
            crate::eras(network, eras, k, ties, watch).map(Found::Eras)
        })
    }

    fn rank<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        let rank = match &self.found {
            Found::Ranks(found) => found.rank(),
            Found::Changes(found) => found.rank(),
            Found::Segmentation(found) => found.rank(),
            Found::Eras(found) => found.rank(),
        };
        PyArray1::from_slice(py, rank)
    }

    #[getter]
    fn optimal(&self) -> bool {
        !matches!(&self.found, Found::Segmentation(found) if !found.is_optimal())
    }

    #[getter]
    fn boundaries(&self) -> Option<Vec<u32>> {
        match &self.found {
            Found::Eras(found) => Some(found.boundaries().to_vec()),
            _ => None,
        }
    }

    fn proves(&self, py: Python<'_>, rank: Ranks) -> PyResult<bool> {
        let (network, rank) = (&self.network.get().0, rank.as_slice()?);
        Ok(py.detach(|| match &self.found {
            Found::Ranks(found) => found.proves(network, rank),
            Found::Changes(found) => found.proves(network, rank),
            Found::Segmentation(found) => found.proves(network, rank),
            Found::Eras(found) => found.proves(network, rank),
        }))
    }

    fn bounds<'py>(
        &self,
        py: Python<'py>,
        levels: i64,
    ) -> PyResult<(Array<'py, i64>, Array<'py, i64>)> {
        let network = &self.network.get().0;
        let (low, high) = match &self.found {
            Found::Ranks(found) => run(py, None, |watch| found.bounds(network, levels, watch)),
            Found::Changes(found) => run(py, None, |watch| found.bounds(network, levels, watch)),
            _ => Err(PyValueError::new_err("no one flow describes all optima.")),
        }?;
        Ok((low.into_pyarray(py), high.into_pyarray(py)))
    }
}

impl PyAnswer {
    fn find(
        network: Bound<'_, PyNetwork>,
        progress: Progress,
        work: impl FnOnce(&Network, &Watch) -> Result<Found> + Send,
    ) -> PyResult<Self> {
        let edges = &network.get().0;
        let found = run(network.py(), progress, |watch| work(edges, watch))?;
        let network = network.unbind();
        Ok(Self { network, found })
    }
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
