//! The ranks that any of the problems on a network gives, with what proves them.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Ranks};
use super::network::{PyNetwork, Renumbering};
use super::run::{Progress, run};
use super::terms::{PyTerms, parse_ties};
use crate::{BestChanges, BestRanks, Eras, Lam, Network, Optimum, Result, Segmentation, Watch};

/// The result of each problem, under the name of the function that solves it.
pub(super) enum Outcome {
    Fluc(Optimum),
    Change2Ranks(BestRanks),
    Ranks2Change(BestChanges),
    Seg(Segmentation),
    Eras(Eras),
}

#[pyclass(name = "Solved", module = "agony_rs._core", frozen)]
pub(super) struct PySolved {
    pub network: Py<PyNetwork>,
    pub outcome: Outcome,
}

#[pyfunction]
#[pyo3(signature = (network, lam, terms, k, ties, progress))]
pub(super) fn fluc(
    network: Bound<'_, PyNetwork>,
    lam: (i128, i128),
    terms: &PyTerms,
    k: Option<usize>,
    ties: &str,
    progress: Progress,
) -> PyResult<PySolved> {
    let (lam, ties) = (Lam::new(lam.0, lam.1)?, parse_ties(ties)?);
    PySolved::by(network, progress, |network, watch| {
        crate::fluc_with(network, lam, &terms.0, k, ties, watch).map(Outcome::Fluc)
    })
}

impl PySolved {
    /// Runs `solve` on the network.
    pub fn by(
        network: Bound<'_, PyNetwork>,
        progress: Progress,
        solve: impl FnOnce(&Network, &Watch) -> Result<Outcome> + Send,
    ) -> PyResult<Self> {
        let edges = &network.get().0;
        let outcome = run(network.py(), progress, |watch| solve(edges, watch))?;
        let network = network.unbind();
        Ok(Self { network, outcome })
    }

    fn optimum(&self) -> PyResult<&Optimum> {
        match &self.outcome {
            Outcome::Fluc(optimum) => Ok(optimum),
            _ => Err(PyValueError::new_err("only a solve of fluc can go on.")),
        }
    }
}

#[pymethods]
impl PySolved {
    fn rank<'py>(&self, py: Python<'py>) -> Array<'py, i64> {
        let rank = match &self.outcome {
            Outcome::Fluc(found) => found.rank(),
            Outcome::Change2Ranks(found) => found.rank(),
            Outcome::Ranks2Change(found) => found.rank(),
            Outcome::Seg(found) => found.rank(),
            Outcome::Eras(found) => found.rank(),
        };
        PyArray1::from_slice(py, rank)
    }

    #[pyo3(signature = (lam, ties, progress))]
    fn at(
        &self,
        py: Python<'_>,
        lam: (i128, i128),
        ties: &str,
        progress: Progress,
    ) -> PyResult<Self> {
        let near = self.optimum()?;
        let (lam, ties) = (Lam::new(lam.0, lam.1)?, parse_ties(ties)?);
        Self::by(self.network.bind(py).clone(), progress, |network, watch| {
            near.at(network, lam, ties, watch).map(Outcome::Fluc)
        })
    }

    #[pyo3(signature = (network, renumbering, lam, terms, ties, progress))]
    fn update(
        &self,
        network: Bound<'_, PyNetwork>,
        renumbering: Renumbering,
        lam: (i128, i128),
        terms: &PyTerms,
        ties: &str,
        progress: Progress,
    ) -> PyResult<Self> {
        let (near, earlier) = (self.optimum()?, self.network.get().renumbered(renumbering)?);
        let (lam, ties) = (Lam::new(lam.0, lam.1)?, parse_ties(ties)?);
        Self::by(network, progress, |network, watch| {
            (near.update(&earlier, network, lam, &terms.0, ties, watch)).map(Outcome::Fluc)
        })
    }

    #[getter]
    fn optimal(&self) -> bool {
        !matches!(&self.outcome, Outcome::Seg(found) if !found.is_optimal())
    }

    #[getter]
    fn boundaries(&self) -> Option<Vec<u32>> {
        match &self.outcome {
            Outcome::Eras(found) => Some(found.boundaries().to_vec()),
            _ => None,
        }
    }

    fn proves(&self, py: Python<'_>, rank: Ranks) -> PyResult<bool> {
        let (network, rank) = (&self.network.get().0, rank.as_slice()?);
        Ok(py.detach(|| match &self.outcome {
            Outcome::Fluc(found) => found.proves(network, rank),
            Outcome::Change2Ranks(found) => found.proves(network, rank),
            Outcome::Ranks2Change(found) => found.proves(network, rank),
            Outcome::Seg(found) => found.proves(network, rank),
            Outcome::Eras(found) => found.proves(network, rank),
        }))
    }

    fn bounds<'py>(
        &self,
        py: Python<'py>,
        levels: i64,
    ) -> PyResult<(Array<'py, i64>, Array<'py, i64>)> {
        let network = &self.network.get().0;
        let (low, high) = match &self.outcome {
            Outcome::Fluc(found) => run(py, None, |watch| found.bounds(network, levels, watch)),
            Outcome::Change2Ranks(found) => {
                run(py, None, |watch| found.bounds(network, levels, watch))
            }
            Outcome::Ranks2Change(found) => {
                run(py, None, |watch| found.bounds(network, levels, watch))
            }
            _ => Err(PyValueError::new_err("no one flow describes all optima.")),
        }?;
        Ok((low.into_pyarray(py), high.into_pyarray(py)))
    }
}
