//! The network.

use std::borrow::Cow;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices, Numbers, Ranks};
use super::run::run;
use crate::integers::index;
use crate::{Network, Weights};

/// The new number of each vertex and of each time, unless they keep theirs.
pub(super) type Renumbering<'py> = (Option<Indices<'py>>, Option<Indices<'py>>);

#[pyclass(name = "Network", module = "agony_rs._core", frozen)]
pub(super) struct PyNetwork(pub Network);

#[pymethods]
impl PyNetwork {
    #[classattr]
    const MOST_EDGES: usize = Network::MOST_EDGES;
    #[classattr]
    const MOST_SHIFT: i64 = Network::MOST_SHIFT;

    #[new]
    #[pyo3(signature = (vertices, source, target, time, weight, shift = None))]
    fn new(
        py: Python<'_>,
        vertices: usize,
        source: Indices,
        target: Indices,
        time: Option<Indices>,
        weight: Option<Numbers>,
        shift: Option<Ranks>,
    ) -> PyResult<Self> {
        let (source, target) = (source.as_slice()?, target.as_slice()?);
        let time = time.as_ref().map(Indices::as_slice).transpose()?;
        let weights = weight
            .as_ref()
            .map_or(Ok(Weights::Ones), Numbers::weights)?;
        let shift = shift.as_ref().map(Ranks::as_slice).transpose()?;
        let build =
            |watch: &_| Network::shifted(vertices, source, target, time, weights, shift, watch);
        run(py, None, build).map(Self)
    }

    fn joined(
        &self,
        py: Python<'_>,
        renumbering: Renumbering,
        more: &Self,
    ) -> PyResult<Option<Self>> {
        let own = self.renumbered(renumbering)?;
        Ok(py.detach(|| own.joined(&more.0))?.map(Self))
    }

    #[getter]
    fn unit(&self) -> (f64, i128) {
        (self.0.unit().base, self.0.unit().parts)
    }

    #[getter]
    fn total_weight(&self) -> i128 {
        self.0.total_weight()
    }

    fn parts<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, u32>> {
        Ok(py.detach(|| self.0.parts())?.into_pyarray(py))
    }

    fn pair_vertex<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, u32>> {
        Ok(self.0.pair_vertices()?.into_pyarray(py))
    }

    fn pair_time<'py>(&self, py: Python<'py>) -> Array<'py, u32> {
        PyArray1::from_slice(py, self.0.times())
    }

    fn locate<'py>(
        &self,
        py: Python<'py>,
        vertex: Indices,
        time: Indices,
    ) -> PyResult<Array<'py, i64>> {
        let asked = vertex.as_slice()?.iter().zip(time.as_slice()?);
        let pairs = asked.map(|(&vertex, &time)| self.0.locate(vertex as usize, time));
        let pairs = pairs.map(|pair| pair.map_or(-1, |pair| index(pair).into()));
        Ok(py.detach(|| pairs.collect::<Vec<i64>>()).into_pyarray(py))
    }

    #[pyo3(signature = (rank, resolution = 1))]
    fn measure(&self, rank: Ranks, resolution: i64) -> PyResult<(i128, i64, usize)> {
        let (network, rank) = (&self.0, self.checked(&rank)?);
        Ok((
            network.agony_at(rank, resolution),
            network.fluctuation(rank),
            network.changes(rank),
        ))
    }

    fn lam(&self, lam: f64) -> PyResult<(i128, i128)> {
        Ok(self.0.lam(lam)?.fraction())
    }
}

impl PyNetwork {
    pub fn renumbered(&self, (vertices, times): Renumbering) -> PyResult<Cow<'_, Network>> {
        let vertices = vertices.as_ref().map(Indices::as_slice).transpose()?;
        let times = times.as_ref().map(Indices::as_slice).transpose()?;
        Ok(match vertices.or(times) {
            Some(_) => Cow::Owned(self.0.renumbered(vertices, times)?),
            None => Cow::Borrowed(&self.0),
        })
    }

    /// The ranks, if there is one per pair.
    pub fn checked<'a>(&self, rank: &'a Ranks) -> PyResult<&'a [i64]> {
        let (rank, pairs) = (rank.as_slice()?, self.0.pairs());
        if rank.len() != pairs {
            let found = rank.len();
            return Err(PyValueError::new_err(format!(
                "{found} ranks for {pairs} active pairs."
            )));
        }
        Ok(rank)
    }
}
