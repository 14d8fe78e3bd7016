//! The moves of a ranking, as columns.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Array, Indices, Ranks};
use super::network::PyNetwork;
use super::run::{Progress, run};
use super::strengths::{Floats, checked_clock};
use super::terms::PyTerms;
use crate::Penalty;
use crate::moves::{Move, Rows, ShiftUnit, Shuffles, Stay, passed};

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

/// The arrays of [`Rows`], from a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(super) struct RowColumns<'py> {
    source: Indices<'py>,
    target: Indices<'py>,
    time: Indices<'py>,
    weight: Floats<'py>,
    shift: Option<Ranks<'py>>,
    source_part: Floats<'py>,
    target_part: Floats<'py>,
    party: Indices<'py>,
}

impl RowColumns<'_> {
    fn rows(&self) -> PyResult<Rows<'_>> {
        let lengths = [
            self.source.len()?,
            self.target.len()?,
            self.weight.len()?,
            self.party.len()?,
            self.source_part.len()?,
            self.target_part.len()?,
        ];
        let shifts = self.shift.as_ref().map(|shift| shift.len()).transpose()?;
        let rows = self.time.len()?;
        if lengths
            .into_iter()
            .chain(shifts)
            .any(|length| length != rows)
        {
            return Err(PyValueError::new_err(
                "the columns of rows differ in length.",
            ));
        }
        Ok(Rows {
            ends: [self.source.as_slice()?, self.target.as_slice()?],
            time: self.time.as_slice()?,
            weight: self.weight.as_slice()?,
            shift: self.shift.as_ref().map(Ranks::as_slice).transpose()?,
            parts: [self.source_part.as_slice()?, self.target_part.as_slice()?],
            party: self.party.as_slice()?,
        })
    }
}

/// `stays` are the vertex, the first time and the last time of each stay.
#[pyfunction]
#[pyo3(signature = (network, rows, clock, rank, terms, k, stays, draws, seed, progress))]
#[expect(clippy::too_many_arguments, reason = "they are Python's")]
pub(super) fn moves<'py>(
    network: &Bound<'py, PyNetwork>,
    rows: Option<RowColumns>,
    clock: Floats,
    rank: Ranks,
    terms: &PyTerms,
    k: Option<usize>,
    stays: (Indices, Indices, Indices),
    draws: Option<u64>,
    seed: u64,
    progress: Progress,
) -> PyResult<Columns<'py>> {
    let (py, rank) = (network.py(), network.get().checked(&rank)?);
    let (network, clock) = (&network.get().0, checked_clock(&network.get().0, &clock)?);
    let rows = rows.as_ref().map(RowColumns::rows).transpose()?;
    let stays: Vec<Stay> = (stays.0.as_slice()?.iter())
        .zip(stays.1.as_slice()?.iter().zip(stays.2.as_slice()?))
        .map(|(&vertex, (&first, &last))| Stay {
            vertex: vertex as usize,
            first,
            last,
        })
        .collect();
    if stays.iter().any(|stay| stay.vertex >= network.vertices()) {
        return Err(PyValueError::new_err("the stays are of another network."));
    }

    let (found, passed, gains) = run(py, progress, |watch| {
        let unit = ShiftUnit {
            resolution: terms.0.resolution.into(),
            is_log_odds: terms.0.penalty == Penalty::Logistic,
        };
        let shuffles = Shuffles { draws, seed };
        let found =
            crate::moves::moves(network, rows.as_ref(), clock, rank, unit, shuffles, watch)?;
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
