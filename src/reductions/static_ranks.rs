//! One rank per vertex: problem 1 of the paper.

use super::{Optimum, Ties, fluc};
use crate::{Lam, Network, Result, Watch};

/// The ranks of least agony that never change, within `k` levels if `k` is given.
///
/// This is [`fluc`] at an infinite price, where each vertex's pairs are one node and the arcs are
/// `(u, v, w, 1)` with parallel edges merged.
///
/// ```
/// use agony_rs::{Network, Ties, Watch, Weights, static_ranks};
///
/// let chain = Network::new(3, &[0, 1], &[1, 2], None, Weights::Ones)?;
/// let best = static_ranks(&chain, None, Ties::Top, &Watch::default())?;
/// assert_eq!(best.rank(), [0, 1, 2]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
pub fn static_ranks(
    network: &Network,
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<Optimum> {
    fluc(network, Lam::INFINITE, k, ties, watch)
}
