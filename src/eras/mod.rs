//! Change points that all vertices share: the best division of time into static hierarchies.

mod boundaries;
mod intervals;
mod sliding;
#[cfg(test)]
mod tests;

use self::intervals::Intervals;
use crate::reductions::best_ranks;
use crate::threads::with_threads;
use crate::{BestRanks, Error, Network, Result, Ties, Watch};

/// The best eras, and the best ranks in each.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct Eras {
    allowed: usize,
    k: Option<usize>,
    boundaries: Vec<u32>,
    ranks: BestRanks,
}

/// Divides time into at most `eras` eras, each with static ranks, at the least agony.
///
/// The answer is exact. It has fewer eras only where one boundary could go at no cost.
///
/// ```
/// use agony_rs::{Network, Ties, Watch, Weights, eras};
///
/// // Vertex 0 beats vertex 1 at times 0 and 1, and loses at time 5.
/// let network = Network::new(2, &[0, 0, 1], &[1, 1, 0], Some(&[0, 1, 5]), Weights::Ones)?;
/// let best = eras(&network, 2, None, Ties::Top, &Watch::default())?;
/// assert_eq!(best.boundaries(), [5]);
/// assert_eq!(best.rank()[network.pairs_of(0)], [0, 0, 1]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
///
/// # Errors
/// [`Error::TooLarge`] if so many divisions are nearly best that telling them apart would take
/// minutes. Coarser times mend that.
pub fn eras(
    network: &Network,
    eras: usize,
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<Eras> {
    network.refuse_shifts("eras")?;
    if eras == 0 {
        return Err(Error::Invalid(
            "eras is 0. There must be at least 1.".into(),
        ));
    }
    let boundaries = with_threads(|| {
        let mut intervals = Intervals::new(network, k, watch)?;
        let positions = boundaries::best(&mut intervals, eras)?;
        Ok((positions.iter().map(|&at| intervals.time(at))).collect::<Vec<u32>>())
    })?;
    let era = |pair: usize| boundaries.partition_point(|&start| start <= network.times()[pair]);
    let mut cuts = vec![false; network.pairs()];
    (network.steps()).for_each(|pair| cuts[pair + 1] = era(pair + 1) != era(pair));
    let ranks = best_ranks(network, cuts, k, ties, &watch.step())?;
    Ok(Eras {
        allowed: eras,
        k,
        boundaries,
        ranks,
    })
}

impl Eras {
    /// The first time of each era but the first.
    pub fn boundaries(&self) -> &[u32] {
        &self.boundaries
    }

    /// One rank per active pair.
    pub fn rank(&self) -> &[i64] {
        self.ranks.rank()
    }

    /// Whether `rank` needs no more eras than allowed, and has the agony that a flow proves least
    /// for the best boundaries.
    ///
    /// That no other boundaries are better rests on the static solves of the search, each of whose
    /// proofs was checked when it was made.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        let levels = self.k.unwrap_or(usize::MAX);
        rank.len() == network.pairs()
            && (rank.iter())
                .all(|&rank| u32::try_from(rank).is_ok_and(|rank| (rank as usize) < levels))
            && fewest_eras(network, rank) <= self.allowed
            && self.ranks.proves(network, self.rank())
            && network.agony(rank) == network.agony(self.rank())
    }
}

/// The fewest eras within which `rank` is static: each boundary comes as late as it can.
fn fewest_eras(network: &Network, rank: &[i64]) -> usize {
    let time = network.times();
    let changes = network.steps().filter(|&pair| rank[pair] != rank[pair + 1]);
    let mut changes: Vec<_> = changes.map(|pair| (time[pair + 1], time[pair])).collect();
    changes.sort_unstable();
    let (mut eras, mut start) = (1, 0);
    for (first_new, last_old) in changes {
        if start <= last_old {
            (eras, start) = (eras + 1, first_new);
        }
    }
    eras
}
