//! How well the contests fix each strength.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices};
use super::network::PyNetwork;
use super::run::run;
use crate::strengths::{Known, Scales, Strengths, Together};
use crate::{Network, memory};

pub(super) type Floats<'py> = PyReadonlyArray1<'py, f64>;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<PyStrengths>()?;
    module.add_class::<PyTogether>()
}

#[pyclass(name = "Strengths", module = "agony_rs._core", frozen)]
struct PyStrengths {
    strengths: Strengths,
    pairs: usize,
}

#[pymethods]
impl PyStrengths {
    #[new]
    #[pyo3(signature = (network, clock, shift_worth, scales, earlier))]
    fn new(
        py: Python<'_>,
        network: &PyNetwork,
        clock: Floats,
        shift_worth: Option<f64>,
        scales: Option<(f64, f64)>,
        earlier: Option<&Self>,
    ) -> PyResult<Self> {
        let (network, clock) = (&network.0, checked_clock(&network.0, &clock)?);
        let scales = scales.map(|(spread, drift)| Scales { spread, drift });
        let known = Known {
            shift_worth,
            scales,
        };
        let strengths = run(py, None, |watch| match earlier {
            Some(earlier) => earlier.strengths.continued(network, clock, watch),
            None => Strengths::new(network, clock, known, watch),
        })?;
        let pairs = network.pairs();
        Ok(Self { strengths, pairs })
    }

    #[getter]
    fn scales(&self) -> (f64, f64, f64) {
        let scales = self.strengths.scales();
        (scales.spread, scales.drift, self.strengths.shift_worth())
    }

    fn alone<'py>(
        &self,
        vertex: Indices<'py>,
        moment: Floats,
    ) -> PyResult<(Array<'py, f64>, Array<'py, f64>)> {
        let asked = vertex.as_slice()?.iter().zip(moment.as_slice()?);
        let found = asked.map(|(&vertex, &moment)| self.strengths.alone(vertex as usize, moment));
        Ok(columns(vertex.py(), found))
    }
}

#[pyclass(name = "Together", module = "agony_rs._core", frozen)]
struct PyTogether {
    of: Py<PyStrengths>,
    together: Together,
}

#[pymethods]
impl PyTogether {
    #[new]
    #[pyo3(signature = (strengths, fit))]
    fn new(py: Python<'_>, strengths: Py<PyStrengths>, fit: Option<Floats>) -> PyResult<Self> {
        let (of, fit) = (
            strengths.get(),
            fit.as_ref().map(Floats::as_slice).transpose()?,
        );
        if fit.is_some_and(|fit| fit.len() != of.pairs) {
            return Err(PyValueError::new_err("the fit is of another network."));
        }
        let together = run(py, None, |watch| {
            let fit = fit.map(|fit| memory::collected(fit.iter().copied()));
            of.strengths.together(fit.transpose()?, watch)
        })?;
        Ok(Self {
            of: strengths,
            together,
        })
    }

    fn in_field<'py>(
        &self,
        vertex: Indices<'py>,
        moment: Floats,
    ) -> PyResult<(Array<'py, f64>, Array<'py, f64>, Array<'py, f64>)> {
        let (strengths, together) = (&self.of.get().strengths, &self.together);
        let asked = vertex.as_slice()?.iter().zip(moment.as_slice()?);
        let found = asked.map(|(&vertex, &at)| strengths.in_field(together, vertex as usize, at));
        let py = vertex.py();
        let (mean, variance, fit): (Vec<f64>, Vec<f64>, Vec<f64>) = py.detach(|| found.collect());
        Ok((
            mean.into_pyarray(py),
            variance.into_pyarray(py),
            fit.into_pyarray(py),
        ))
    }

    fn lead<'py>(
        &self,
        source: Indices<'py>,
        target: Indices,
        moment: Floats,
    ) -> PyResult<(Array<'py, f64>, Array<'py, f64>)> {
        let (strengths, together) = (&self.of.get().strengths, &self.together);
        let ends = source.as_slice()?.iter().zip(target.as_slice()?);
        let found = (ends.zip(moment.as_slice()?))
            .map(|((&a, &b), &at)| strengths.lead(together, [a as usize, b as usize], at));
        Ok(columns(source.py(), found))
    }
}

/// The clock, if it has a moment for each of the network's times.
pub(super) fn checked_clock<'a>(network: &Network, clock: &'a Floats) -> PyResult<&'a [f64]> {
    let clock = clock.as_slice()?;
    match (network.times().iter()).all(|&time| (time as usize) < clock.len()) {
        true => Ok(clock),
        false => Err(PyValueError::new_err("the clock is of another network.")),
    }
}

fn columns<'py>(
    py: Python<'py>,
    rows: impl Iterator<Item = (f64, f64)> + Send,
) -> (Array<'py, f64>, Array<'py, f64>) {
    let (first, second): (Vec<f64>, Vec<f64>) = py.detach(|| rows.unzip());
    (first.into_pyarray(py), second.into_pyarray(py))
}
