//! The exact trade-off between agony and fluctuation, over all prices.
//!
//! Each ranking is a line, `agony + lam * fluctuation`, and the optimum is the lowest of them:
//! concave and piecewise linear in `lam`. Two lines that are optimal at two prices cross in
//! between. A solve at that crossing either finds a lower line or proves the crossing a
//! breakpoint (Eisner and Severance), so a piece costs about two solves at most.

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::threads::with_threads;
use crate::{Error, Lam, Network, Result, Terms, Ties, Watch, fluc_with};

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
    let mut left = (most_solves.unwrap_or(usize::MAX).checked_sub(2)).ok_or_else(|| {
        Error::Invalid("a path needs at least 2 solves, one for each of its ends.".into())
    })?;
    trace(network, range, prior, k, watch, |pieces| {
        // Where solves are short, they go to the gaps that could hide the most.
        let area = |&piece: &usize| {
            let (before, after) = (pieces[piece - 1], pieces[piece]);
            (after.agony - before.agony)
                .saturating_mul((before.fluctuation - after.fluctuation).into())
        };
        let mut open: Vec<usize> = (0..pieces.len()).filter(|&i| !pieces[i].proven).collect();
        open.sort_by_key(|piece| -area(piece));
        open.truncate(left);
        left -= open.len();
        open
    })
}

/// The piece of the whole path with least agony and a fluctuation of at most `budget`, and the
/// price at which it ends.
///
/// [`fluc`](crate::fluc) gives its ranks at any price strictly between the piece's start and that end. Only
/// the gaps on either side of it are refined, so the solves are few however long the path is.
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
    // The last piece has no fluctuation, so there always is one.
    let first_within = |pieces: &[Piece]| {
        pieces.partition_point(|piece| piece.fluctuation.unsigned_abs() > budget)
    };
    let range = Lam::new(0, 1)?..=Lam::INFINITE;
    let pieces = trace(network, range, prior, k, watch, |pieces| {
        // The end is worth a solve only once the start has settled which piece this is.
        let beside = (first_within(pieces)..pieces.len()).take(2);
        beside.filter(|&i| !pieces[i].proven).take(1).collect()
    })?;
    let found = first_within(&pieces);
    let end = pieces.get(found + 1).map_or(Lam::INFINITE, |next| next.lam);
    Ok((pieces[found], end))
}

/// Solves at both ends, and then at the starts of the pieces that `choose` names, until it names
/// none.
fn trace(
    network: &Network,
    range: RangeInclusive<Lam>,
    prior: f64,
    k: Option<usize>,
    watch: &Watch,
    mut choose: impl FnMut(&[Piece]) -> Vec<usize> + Send,
) -> Result<Vec<Piece>> {
    let (first, last) = range.into_inner();
    if is_less(last, first) {
        return Err(Error::Invalid(
            "the range of lam is empty: it ends before it starts.".into(),
        ));
    }
    let terms = &Terms {
        prior,
        ..Terms::default()
    };
    terms.check()?;
    let prior = network.lam(prior)?;
    let solve = |lam: Lam| {
        let optimum = fluc_with(network, lam, terms, k, Ties::Top, &watch.step())?;
        watch.advance(1);
        Ok(Probe {
            lam,
            agony: network.agony(optimum.rank()),
            distance: terms.distance(network, optimum.rank()),
            fluctuation: network.fluctuation(optimum.rank()),
        })
    };
    with_threads(|| {
        let mut probes: Vec<Probe> = Vec::new();
        let mut prices = vec![first, last];
        loop {
            watch.check()?;
            watch.expect(prices.len());
            // A solve may use the pool itself. One price per task keeps the threads evenly busy.
            let found = prices.into_par_iter().with_max_len(1).map(solve);
            for probe in found.collect::<Result<Vec<_>>>()? {
                let place = probes.partition_point(|known| is_less(known.lam, probe.lam));
                probes.insert(place, probe);
            }
            let pieces = envelope(&probes, prior)?;
            prices = (choose(&pieces).iter().map(|&i| pieces[i].lam)).collect();
            if prices.is_empty() {
                return Ok(pieces);
            }
        }
    })
}

/// The line of a ranking that is optimal at `lam`.
#[derive(Clone, Copy)]
struct Probe {
    lam: Lam,
    agony: i128,
    distance: i64,
    fluctuation: i64,
}

/// The lowest of the lines of `probes`, which are sorted by price, from the first to the last.
fn envelope(probes: &[Probe], prior: Lam) -> Result<Vec<Piece>> {
    let piece = |lam, probe: Probe, proven| Piece {
        lam,
        agony: probe.agony,
        distance: probe.distance,
        fluctuation: probe.fluctuation,
        proven,
    };
    let mut pieces = vec![piece(probes[0].lam, probes[0], true)];
    for (&before, &after) in probes.iter().zip(&probes[1..]) {
        let steps = before.fluctuation - after.fluctuation;
        if steps == 0 || before.lam == after.lam {
            continue;
        }
        // At an infinite prior, all distances are 0.
        let (prior, parts) = (prior.numerator, prior.denominator.max(1));
        let rise = (after.agony - before.agony) * parts
            + prior * i128::from(after.distance - before.distance);
        let crossing = Lam::new(rise, parts * i128::from(steps))?;
        // A line that is optimal at one price alone is no piece.
        if crossing == probes[probes.len() - 1].lam {
            break;
        }
        pieces.pop_if(|last| last.lam == crossing);
        // A line below the crossing would have a whole slope strictly between the two.
        let proven = steps == 1 || crossing == before.lam || crossing == after.lam;
        pieces.push(piece(crossing, after, proven));
    }
    Ok(pieces)
}

/// Compares by continued fractions, since the cross products may not fit.
fn is_less(a: Lam, b: Lam) -> bool {
    let (mut a, mut b) = (a.fraction(), b.fraction());
    while a.1 != 0 && b.1 != 0 {
        if a.0 / a.1 != b.0 / b.1 {
            return a.0 / a.1 < b.0 / b.1;
        }
        (a, b) = ((b.1, b.0 % b.1), (a.1, a.0 % a.1));
    }
    a.1 != 0
}
