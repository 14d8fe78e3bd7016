//! The terms of the objective, and the rule for ties.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Ranks, shared};
use super::network::PyNetwork;
use crate::{Penalty, Sampled, Terms, Ties};

type Reals<'py> = PyReadonlyArray1<'py, f64>;

/// A penalty's name, or its first difference of ranks and its values from there on.
#[derive(FromPyObject)]
enum GivenPenalty<'py> {
    Name(String),
    Values(i32, Reals<'py>),
}

#[pyclass(name = "Terms", module = "agony_rs._core", frozen)]
pub(super) struct PyTerms(pub Terms);

#[pymethods]
impl PyTerms {
    #[classattr]
    const MOST_RESOLUTION: u32 = Terms::MOST_RESOLUTION;

    #[new]
    #[pyo3(signature = (penalty, resolution, prior, lam_decay, clock, start=None))]
    fn new(
        penalty: GivenPenalty,
        resolution: u32,
        prior: f64,
        lam_decay: f64,
        clock: Option<Reals>,
        start: Option<Ranks>,
    ) -> PyResult<Self> {
        let penalty = match penalty {
            GivenPenalty::Values(first, values) => {
                Penalty::Sampled(Sampled::new(resolution, first, values.as_slice()?)?)
            }
            GivenPenalty::Name(name) => match name.as_str() {
                "agony" => Penalty::Agony,
                "squared" => Penalty::Squared,
                "logistic" => Penalty::Logistic,
                _ => return Err(PyValueError::new_err(format!("no penalty is {name:?}."))),
            },
        };
        let clock = clock.as_ref().map(Reals::as_slice).transpose()?;
        let terms = Terms {
            penalty,
            resolution,
            prior,
            lam_decay,
            clock: clock.map(Into::into),
            start: start.map(shared),
        };
        terms.check()?;
        Ok(Self(terms))
    }

    #[getter]
    fn falls_for_ever(&self) -> bool {
        self.0.penalty.falls_for_ever()
    }

    fn objective(&self, network: &PyNetwork, lam: f64, rank: Ranks) -> PyResult<f64> {
        Ok(self.0.objective(&network.0, lam, rank.as_slice()?)?)
    }

    fn middles(&self, network: &PyNetwork, rank: Ranks) -> PyResult<Option<(i64, i64)>> {
        self.0.check_start(&network.0)?;
        let middles = self.0.middles(&network.0, network.checked(&rank)?);
        Ok(middles.map(std::ops::RangeInclusive::into_inner))
    }

    fn distance(&self, network: &PyNetwork, rank: Ranks) -> PyResult<i64> {
        self.0.check_start(&network.0)?;
        Ok(self.0.distance(&network.0, network.checked(&rank)?))
    }
}

pub(super) fn parse_ties(ties: &str) -> PyResult<Ties> {
    match ties {
        "top" => Ok(Ties::Top),
        "bottom" => Ok(Ties::Bottom),
        "steady" => Ok(Ties::Steady),
        _ => Err(PyValueError::new_err(format!(
            "ties is {ties:?}. It must be \"top\", \"bottom\" or \"steady\"."
        ))),
    }
}
