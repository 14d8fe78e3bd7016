//! What the contests say of the strengths.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices, Ranks};
use super::network::PyNetwork;
use super::run::run;
use crate::strengths::{self, Contest, Scales, Strengths, Timelines, Together};
use crate::{Network, memory};

pub(super) type Floats<'py> = PyReadonlyArray1<'py, f64>;

pub(super) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(variances, module)?)?;
    module.add_class::<PyStrengths>()?;
    module.add_class::<PyTogether>()
}

#[pyclass(name = "Strengths", module = "agony_rs._core", frozen)]
struct PyStrengths {
    strengths: Strengths,
    contests: Vec<Contest>,
    /// The numbers of vertices and of pairs.
    size: (usize, usize),
}

#[pymethods]
impl PyStrengths {
    #[new]
    #[pyo3(signature = (network, clock, ends, results, usual, earlier))]
    fn new(
        py: Python<'_>,
        network: &PyNetwork,
        clock: Floats,
        ends: (Indices, Indices),
        results: (Floats, Floats, Floats),
        usual: f64,
        earlier: Option<&Self>,
    ) -> PyResult<Self> {
        let (network, clock) = (&network.0, checked_clock(&network.0, &clock)?);
        let size = (network.vertices(), network.pairs());
        let (source, target) = (ends.0.as_slice()?, ends.1.as_slice()?);
        let (won, lost) = (results.0.as_slice()?, results.1.as_slice()?);
        let shift = results.2.as_slice()?;
        let fits = [target.len(), won.len(), lost.len(), shift.len()] == [source.len(); 4]
            && (source.iter().chain(target)).all(|&pair| (pair as usize) < size.1)
            && earlier.is_none_or(|earlier| earlier.size == size);
        if !fits {
            return Err(PyValueError::new_err(
                "the contests are of another network.",
            ));
        }
        run(py, None, |watch| {
            let time = Timelines::new(network, clock)?;
            let contests = memory::collected((0..source.len()).map(|row| {
                let ends = [source[row], target[row]];
                Contest::new(ends, [won[row], lost[row]], shift[row], &time)
            }))?;
            let earlier = earlier.map(|earlier| &earlier.strengths);
            Ok(Self {
                strengths: Strengths::new(&contests, time, usual, earlier, watch)?,
                contests,
                size,
            })
        })
    }

    #[getter]
    fn spread(&self) -> f64 {
        self.strengths.spread().sqrt()
    }

    #[getter]
    fn loose_spread(&self) -> f64 {
        self.strengths.scales().spread.sqrt()
    }

    #[getter]
    fn drift(&self) -> f64 {
        self.strengths.scales().drift
    }

    #[getter]
    fn drift_evidence(&self) -> f64 {
        self.strengths.drift_evidence()
    }

    fn leads<'py>(&self, py: Python<'py>) -> (Array<'py, f64>, Array<'py, f64>) {
        let lead = |contest| self.strengths.lead(contest);
        columns(py, self.contests.iter().map(lead))
    }

    fn starts<'py>(&self, py: Python<'py>) -> (Array<'py, f64>, f64) {
        let (starts, variance) = py.detach(|| self.strengths.starts());
        (starts.into_pyarray(py), variance.sqrt())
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
    fn new(
        py: Python<'_>,
        strengths: Py<PyStrengths>,
        place: Indices,
        fit: Floats,
    ) -> PyResult<Self> {
        let (of, place, fit) = (strengths.get(), place.as_slice()?, fit.as_slice()?);
        if (place.len(), fit.len()) != of.size {
            return Err(PyValueError::new_err("the fit is of another network."));
        }
        let together = run(py, None, |watch| {
            let fit = memory::collected(fit.iter().copied())?;
            of.strengths.together(place, fit, watch)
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
    ) -> PyResult<(Array<'py, f64>, Array<'py, f64>)> {
        let (strengths, together) = (&self.of.get().strengths, &self.together);
        let asked = vertex.as_slice()?.iter().zip(moment.as_slice()?);
        let found = asked.map(|(&vertex, &at)| strengths.in_field(together, vertex as usize, at));
        Ok(columns(vertex.py(), found))
    }
}

#[pyfunction]
fn variances<'py>(
    network: &PyNetwork,
    clock: Floats<'py>,
    rank: Ranks,
    per_rank: f64,
    noise: f64,
    spread: f64,
    drift: f64,
) -> PyResult<Array<'py, f64>> {
    let (py, network, rank) = (clock.py(), &network.0, rank.as_slice()?);
    let clock = checked_clock(network, &clock)?;
    if rank.len() != network.pairs() {
        return Err(PyValueError::new_err("the ranks are of another network."));
    }
    let spread = spread * spread;
    let scales = Scales { spread, drift };
    let found =
        py.detach(|| strengths::variances(network, clock, rank, per_rank, noise, scales))?;
    Ok(found.into_pyarray(py))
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
