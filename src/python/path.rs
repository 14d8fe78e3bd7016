//! The lambda path.

use pyo3::prelude::*;

use super::arrays::{Ranks, shared};
use super::network::PyNetwork;
use super::run::{Progress, run};
use super::solved::{Outcome, PySolved};
use crate::path::{search_budget, search_path, with_prior};
use crate::{Lam, Terms};

type Fraction = (i128, i128);
type Row = (Fraction, i128, i64, i64, bool);

fn terms(prior: f64, start: Option<Ranks>) -> Terms {
    Terms {
        start: start.map(shared),
        ..with_prior(prior)
    }
}

/// The start, agony, distance from the middle and fluctuation of each piece, and whether its start
/// is proven.
#[pyfunction]
#[pyo3(signature = (network, first, last, prior, k, most_solves, progress, start=None))]
#[allow(clippy::too_many_arguments, reason = "Python passes them one by one")]
pub(super) fn lambda_path(
    network: &Bound<'_, PyNetwork>,
    first: Fraction,
    last: Fraction,
    prior: f64,
    k: Option<usize>,
    most_solves: Option<usize>,
    progress: Progress,
    start: Option<Ranks>,
) -> PyResult<Vec<Row>> {
    let terms = terms(prior, start);
    let (py, network) = (network.py(), &network.get().0);
    let range = Lam::new(first.0, first.1)?..=Lam::new(last.0, last.1)?;
    let pieces = run(py, progress, |watch| {
        search_path(network, range, terms, k, most_solves, watch)
    })?;
    let rows = (pieces.iter()).map(|p| {
        (
            p.lam.fraction(),
            p.agony,
            p.distance,
            p.fluctuation,
            p.proven,
        )
    });
    Ok(rows.collect())
}

/// The start and the end of the best piece within a budget of fluctuation, and an optimum near it.
#[pyfunction]
#[pyo3(signature = (network, budget, prior, k, progress, start=None))]
pub(super) fn piece_within(
    network: Bound<'_, PyNetwork>,
    budget: u64,
    prior: f64,
    k: Option<usize>,
    progress: Progress,
    start: Option<Ranks>,
) -> PyResult<(Fraction, Fraction, Option<PySolved>)> {
    let terms = terms(prior, start);
    let edges = &network.get().0;
    let (piece, end, near) = run(network.py(), progress, |watch| {
        search_budget(edges, budget, terms, k, watch)
    })?;
    let near = near.map(|near| PySolved {
        network: network.unbind(),
        outcome: Outcome::Fluc(near),
    });
    Ok((piece.lam.fraction(), end.fraction(), near))
}
