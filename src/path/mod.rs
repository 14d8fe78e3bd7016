//! The exact trade-off between agony and fluctuation, over all prices.
//!
//! Each ranking is a line, `agony + lam * fluctuation`, and the optimum is the lowest of them:
//! concave and piecewise linear in `lam`. Two lines that are optimal at two prices cross in
//! between. A solve at that crossing either finds a lower line or proves the crossing a
//! breakpoint (Eisner and Severance), so a piece costs about two solves at most.

mod guess;
mod probes;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use self::guess::{likely_breakpoint, likely_to_meet};
use self::probes::Probes;
use crate::threads::with_threads;
use crate::{Error, Lam, Network, Optimum, Result, Terms, Watch};

/// Up to this mean integer weight of an edge, breakpoints are worth guessing.
const SMALL_WEIGHT: i128 = 16;
/// The search for a budget starts at this many times the mean weight of an edge.
const FIRST_PRICE: i128 = 3;

/// A range of prices over which the optima have one agony and one fluctuation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// The price at which the piece starts. It ends where the next one starts.
    pub lam: Lam,
    /// In integer weights.
    pub agony: i128,
    /// How far the vertices' first ranks lie from the middle in all, or 0 without a prior.
    ///
    /// With a prior, the optima share `agony + prior * distance`, but may differ in its two parts.
    pub distance: i64,
    /// The sum of every step of every vertex's rank.
    pub fluctuation: i64,
    /// Whether it is proven that no piece is missing between this one and the one before.
    ///
    /// If not, the piece is still optimal at some price, but may start later than `lam`.
    pub proven: bool,
}

/// The pieces of the optimum for the prices in `range`, within `k` levels if `k` is given.
///
/// From piece to piece the price and the agony rise and the fluctuation falls. With `most_solves`,
/// which must be at least 2, the path may be left coarse: see [`Piece::proven`]. The solves run
/// on threads, whose number does not change the result.
///
/// ```
/// use agony_rs::{Lam, Network, Watch, Weights, lambda_path};
///
/// // Vertex 0 beats vertex 1 twice and then loses twice: two steps save an agony of 4.
/// let network = Network::new(2, &[0, 0, 1, 1], &[1, 1, 0, 0], Some(&[0, 1, 2, 3]), Weights::Ones)?;
/// let range = Lam::new(0, 1)?..=Lam::INFINITE;
/// let path = lambda_path(&network, range, None, None, &Watch::default())?;
///
/// let rows: Vec<_> = path.iter().map(|p| (p.lam.fraction(), p.agony, p.fluctuation)).collect();
/// assert_eq!(rows, [((0, 1), 0, 2), ((2, 1), 4, 0)]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
pub fn lambda_path(
    network: &Network,
    range: RangeInclusive<Lam>,
    k: Option<usize>,
    most_solves: Option<usize>,
    watch: &Watch,
) -> Result<Vec<Piece>> {
    lambda_path_with_prior(network, range, 0.0, k, most_solves, watch)
}

/// [`lambda_path`] with the prior of [`Terms`], whose term rises from piece to piece together with
/// the agony.
pub fn lambda_path_with_prior(
    network: &Network,
    range: RangeInclusive<Lam>,
    prior: f64,
    k: Option<usize>,
    most_solves: Option<usize>,
    watch: &Watch,
) -> Result<Vec<Piece>> {
    search_path(network, range, with_prior(prior), k, most_solves, watch)
}

/// The paper's terms, with a prior.
pub(crate) fn with_prior(prior: f64) -> Terms {
    Terms {
        prior,
        ..Terms::default()
    }
}

/// [`lambda_path`] under terms that differ from the paper's in the prior and its starts alone.
pub(crate) fn search_path(
    network: &Network,
    range: RangeInclusive<Lam>,
    terms: Terms,
    k: Option<usize>,
    most_solves: Option<usize>,
    watch: &Watch,
) -> Result<Vec<Piece>> {
    let mut left = (most_solves.unwrap_or(usize::MAX).checked_sub(2)).ok_or_else(|| {
        Error::Invalid("a path needs at least 2 solves, one for each of its ends.".into())
    })?;
    let (first, last) = range.into_inner();
    if last.is_less(first) {
        return Err(Error::Invalid(
            "the range of lam is empty: it ends before it starts.".into(),
        ));
    }
    let has_small_weights = network.total_weight() <= SMALL_WEIGHT * network.edges().len() as i128;
    with_threads(|| {
        let mut probes = Probes::new(network, terms, k, watch);
        probes.solve(&[first, last])?;
        loop {
            let pieces = probes.pieces()?;
            let mut open: Vec<usize> = (0..pieces.len()).filter(|&i| !pieces[i].proven).collect();
            probes.keep_beside(open.iter().map(|&piece| pieces[piece].lam));
            if most_solves.is_some() {
                // Where solves are short, they go to the gaps that could hide the most.
                open.sort_by_key(|&piece| -area(pieces[piece - 1], pieces[piece]));
                open.truncate(left);
                left -= open.len();
            } else {
                // To finish the lowest prices first keeps few optima waiting in memory.
                open.truncate((probes.most_kept() / 4).max(rayon::current_num_threads()));
            }
            if open.is_empty() {
                return Ok(pieces);
            }
            let price = |crossing: Lam| match most_solves {
                None if has_small_weights => likely_breakpoint(crossing, probes.beside(crossing)),
                _ => crossing,
            };
            let prices: Vec<Lam> = open.iter().map(|&piece| price(pieces[piece].lam)).collect();
            probes.solve(&prices)?;
        }
    })
}

/// The area of the rectangle between two pieces, in the plane of agony and fluctuation.
fn area(before: Piece, after: Piece) -> i128 {
    (after.agony - before.agony).saturating_mul((before.fluctuation - after.fluctuation).into())
}

/// The piece of the whole path with least agony and a fluctuation of at most `budget`, and the
/// price at which it ends.
///
/// [`fluc`](crate::fluc) gives its ranks at any price strictly between the piece's start and that
/// end. Only the gaps on either side of it are refined, so the solves are few however long the path
/// is.
pub fn piece_within(
    network: &Network,
    budget: u64,
    k: Option<usize>,
    watch: &Watch,
) -> Result<(Piece, Lam)> {
    piece_within_with_prior(network, budget, 0.0, k, watch)
}

/// [`piece_within`] on the path of [`lambda_path_with_prior`].
pub fn piece_within_with_prior(
    network: &Network,
    budget: u64,
    prior: f64,
    k: Option<usize>,
    watch: &Watch,
) -> Result<(Piece, Lam)> {
    search_budget(network, budget, with_prior(prior), k, watch).map(|(piece, end, _)| (piece, end))
}

/// [`piece_within_with_prior`], and an optimum near the piece for a solve to start from.
pub(crate) fn search_budget(
    network: &Network,
    budget: u64,
    terms: Terms,
    k: Option<usize>,
    watch: &Watch,
) -> Result<(Piece, Lam, Option<Optimum>)> {
    let usual_weight = network.total_weight() / network.edges().len().max(1) as i128;
    let exceeds = |fluctuation: i64| fluctuation.unsigned_abs() > budget;
    let mut probes = Probes::new(network, terms, k, watch);
    with_threads(move || {
        probes.solve(&[Lam::new(FIRST_PRICE * usual_weight, 1)?, Lam::INFINITE])?;
        loop {
            // The last probe and the last piece have no fluctuation, so some are within the budget.
            let (all, pieces) = (probes.all(), probes.pieces()?);
            let within = all.partition_point(|probe| exceeds(probe.fluctuation));
            let found = pieces.partition_point(|piece| exceeds(piece.fluctuation));
            let (piece, next) = (pieces[found], pieces.get(found + 1));
            let guess = || likely_to_meet(budget, all[..within].last(), &all[within]);
            let price = if found == 0 && piece.lam != Lam::ZERO {
                // Below a quarter of an edge's weight, the fluctuation hardly grows any more.
                let lowest = Lam::new(usual_weight, 4)?;
                if lowest.is_less(piece.lam) {
                    guess()
                        .filter(|&guess| lowest.is_less(guess))
                        .unwrap_or(lowest)
                } else {
                    Lam::ZERO
                }
            } else if !piece.proven {
                guess().unwrap_or(piece.lam)
            } else if let Some(next) = next.filter(|next| !next.proven) {
                likely_breakpoint(next.lam, probes.beside(next.lam))
            } else {
                let end = next.map_or(Lam::INFINITE, |next| next.lam);
                return Ok((piece, end, probes.into_optimum_from(piece.lam)));
            };
            probes.keep_beside([price, piece.lam].into_iter());
            probes.solve(&[price])?;
        }
    })
}
