//! The kinds of array that Python passes and gets back.

use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::{Unit, Weights};

pub(super) type Indices<'py> = PyReadonlyArray1<'py, u32>;
pub(super) type Ranks<'py> = PyReadonlyArray1<'py, i64>;
pub(super) type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[derive(FromPyObject)]
pub(super) enum Numbers<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Real(PyReadonlyArray1<'py, f64>),
}

impl Numbers<'_> {
    pub fn weights(&self) -> PyResult<Weights<'_>> {
        Ok(match self {
            Self::Whole(values) => Weights::Whole(values.as_slice()?),
            Self::Real(values) => Weights::Real(values.as_slice()?),
        })
    }
}

/// A copy of the array that many solves can hold.
pub(super) fn shared(values: Ranks) -> Arc<[i64]> {
    values.as_array().iter().copied().collect()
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
            let real = counts.map(|count| unit.real(count as f64));
            real.collect::<Vec<f64>>().into_pyarray(py).into_any()
        }
    }
}
