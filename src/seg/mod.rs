//! Least agony with few changes per vertex: problem 3 and section 5 of the paper.
//!
//! The problem is NP-hard, but only in its change points: for any *cuts*, the pairs at which ranks
//! may change, `change2ranks` finds the best ranks exactly. So the search is over cuts.
//!
//! 1. `kernel` drops all that offers no choice, and splits the rest into independent parts.
//! 2. `anneal` lets one vertex after another redraw its whole time line against all others, under
//!    noise that dies down. The exact solver then moves whole groups, which single vertices cannot.
//! 3. `fuse` makes of two rankings one that is at least as good as both, and `tournament` halves a
//!    field of annealed rankings that way until one is left.
//! 4. `gains` undoes the changes that buy nothing.
//!
//! Effort is counted in work and never in time, and nothing depends on which thread runs what.

mod anneal;
mod ends;
mod fuse;
mod gains;
mod kernel;
mod lanes;
mod line;
mod noise;
mod paper;
mod search;
#[cfg(test)]
mod tests;
mod tournament;

pub(crate) use ends::Ends;
pub use gains::gains;
pub(crate) use gains::stretches;
pub use paper::seg_paper;
pub use search::{Search, seg};

use crate::reductions::best_ranks;
use crate::{Lam, Network, Optimum, Result, Ties, Watch, fluc};

/// The best ranks that a search found.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct Segmentation {
    rank: Vec<i64>,
    changes: usize,
    /// The optimum with no changes if none are allowed, and else with any number.
    floor: Optimum,
    optimal: bool,
}

impl Segmentation {
    fn new(network: &Network, rank: Vec<i64>, changes: usize, floor: Optimum) -> Self {
        let optimal = network.agony(&rank) == network.agony(floor.rank());
        Self {
            rank,
            changes,
            floor,
            optimal,
        }
    }

    /// One rank per active pair.
    pub fn rank(&self) -> &[i64] {
        &self.rank
    }

    /// Whether the ranks are proven best. If not, they may still be.
    ///
    /// They are if no change was allowed, or if no number of changes would lower the agony.
    pub fn is_optimal(&self) -> bool {
        self.optimal
    }

    /// Whether `rank` has no more changes than allowed, and a flow proves it best in that way.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        self.floor.proves(network, rank) && most_changes(network, rank) <= self.changes
    }
}

/// One rank per pair, and their agony.
#[derive(Clone)]
struct Scored {
    rank: Vec<i64>,
    agony: i128,
}

impl Scored {
    fn of(network: &Network, rank: Vec<i64>) -> Self {
        let agony = network.agony(&rank);
        Self { rank, agony }
    }

    fn best_for(
        network: &Network,
        cuts: Vec<bool>,
        k: Option<usize>,
        watch: &Watch,
    ) -> Result<Self> {
        let best = best_ranks(network, cuts, k, Ties::Top, &watch.step())?;
        Ok(Self::of(network, best.into_rank()))
    }

    /// The one with less agony, or else `self`.
    fn better(self, other: Self) -> Self {
        if other.agony < self.agony {
            other
        } else {
            self
        }
    }
}

/// Whether each pair's rank differs from that of the vertex's pair before.
fn cuts_of(network: &Network, rank: &[i64]) -> Vec<bool> {
    let mut cuts = vec![false; network.pairs()];
    (network.steps()).for_each(|pair| cuts[pair + 1] = rank[pair + 1] != rank[pair]);
    cuts
}

/// The changes of the vertex that has most.
fn most_changes(network: &Network, rank: &[i64]) -> usize {
    let lines = (0..network.vertices()).map(|vertex| &rank[network.pairs_of(vertex)]);
    let changes = lines.map(|line| line.windows(2).filter(|step| step[0] != step[1]).count());
    changes.max().unwrap_or(0)
}

/// Each time ranked by itself. No ranks have less agony.
fn snapshots(network: &Network, k: Option<usize>, watch: &Watch) -> Result<Optimum> {
    fluc(network, Lam::new(0, 1)?, k, Ties::Top, &watch.step())
}
