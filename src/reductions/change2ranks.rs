//! The best ranks for given change points: problem 5 and section 5.2 of the paper.

use super::{Optimum, Ties, fluc};
use crate::{Error, Lam, Network, Result, Watch};

/// The ranks of least agony that change only where they may, and the flow that proves them.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct BestRanks {
    /// Whether each pair's rank may differ from that of the vertex's pair before.
    cuts: Vec<bool>,
    /// The optimum of the network whose pairs are the stretches between cuts.
    of_stretches: Optimum,
    rank: Vec<i64>,
}

/// The best rank of each vertex before its change point, and from it on.
///
/// A change point is the first time of the second rank. A vertex that has `None`, or is active on
/// one side of its change point only, keeps one rank.
///
/// ```
/// use agony_rs::{Network, Ties, Watch, Weights, change2ranks};
///
/// // Vertex 0 beats vertex 1 at time 0, and loses at time 1.
/// let network = Network::new(2, &[0, 1], &[1, 0], Some(&[0, 1]), Weights::Ones)?;
/// let best = change2ranks(&network, &[Some(1), None], None, Ties::Top, &Watch::default())?;
/// assert_eq!(best.rank(), [0, 2, 1, 1]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
pub fn change2ranks(
    network: &Network,
    change_points: &[Option<u32>],
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<BestRanks> {
    network.refuse_shifts("change2ranks")?;
    check_one_per_vertex(network, "change_points", change_points.len())?;
    let mut cuts = vec![false; network.pairs()];
    for (vertex, change_point) in change_points.iter().enumerate() {
        let second = |&pair: &usize| change_point.is_some_and(|at| network.times()[pair] >= at);
        if let Some(pair) = network.pairs_of(vertex).find(second) {
            cuts[pair] = true;
        }
    }
    best_ranks(network, cuts, k, ties, watch)
}

/// [`change2ranks`] for any number of change points, given as one flag per pair.
///
/// Each stretch between two cuts is a node, and each edge an arc `(u_i, v_j, w, 1)`. That is
/// [`fluc`] on the stretches, with steps that cost nothing.
pub(crate) fn best_ranks(
    network: &Network,
    cuts: Vec<bool>,
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<BestRanks> {
    let (stretches, stretch) = network.contract(|pair| cuts[pair])?;
    let of_stretches = fluc(&stretches, Lam::new(0, 1)?, k, ties, watch)?;
    Ok(BestRanks {
        rank: of_pairs(&stretch, of_stretches.rank()),
        cuts,
        of_stretches,
    })
}

impl BestRanks {
    /// One rank per active pair.
    pub fn rank(&self) -> &[i64] {
        &self.rank
    }

    /// Whether `rank` changes only where it may, and the flow proves it optimal.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        let Ok((stretches, stretch)) = self.stretches(network) else {
            return false;
        };
        let mut joined = vec![0; stretches.pairs()];
        for (&stretch, &rank) in stretch.iter().zip(rank) {
            joined[stretch as usize] = rank;
        }
        of_pairs(&stretch, &joined) == rank && self.of_stretches.proves(&stretches, &joined)
    }

    /// The smallest and the largest rank of each pair over all optima within `levels` levels.
    pub fn bounds(
        &self,
        network: &Network,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let (stretches, stretch) = self.stretches(network)?;
        let (low, high) = self.of_stretches.bounds(&stretches, levels, watch)?;
        Ok((of_pairs(&stretch, &low), of_pairs(&stretch, &high)))
    }

    fn stretches(&self, network: &Network) -> Result<(Network, Vec<u32>)> {
        if network.pairs() != self.cuts.len() {
            return Err(Error::another_network());
        }
        network.contract(|pair| self.cuts[pair])
    }

    pub(crate) fn into_rank(self) -> Vec<i64> {
        self.rank
    }
}

/// One rank per pair, from one a stretch.
fn of_pairs(stretch: &[u32], rank: &[i64]) -> Vec<i64> {
    stretch.iter().map(|&each| rank[each as usize]).collect()
}

pub(super) fn check_one_per_vertex(network: &Network, name: &str, length: usize) -> Result<()> {
    let vertices = network.vertices();
    if length != vertices {
        return Err(Error::Invalid(format!(
            "{name} has {length} values for {vertices} vertices. Give one per vertex."
        )));
    }
    Ok(())
}
