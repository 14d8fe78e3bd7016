//! What each change of rank saves under any penalty.

use std::ops::Range;

use super::Terms;
use crate::Network;
use crate::seg::{Ends, stretches};

impl Terms {
    /// The penalty that each change of `rank` saves, in the units of the weights as they were
    /// given.
    ///
    /// This is [`gains`](crate::gains) for any penalty and resolution. The shared rank lies at most
    /// one unit of `x` and the largest shift below the lowest of `rank`, since a penalty may fall
    /// for ever.
    ///
    /// # Panics
    /// If `rank` is too short.
    pub fn gains(&self, network: &Network, rank: &[i64], k: Option<usize>) -> Vec<f64> {
        let mut both_sides = Vec::new();
        for vertex in 0..network.vertices() {
            let stretches: Vec<_> = stretches(network.pairs_of(vertex), rank).collect();
            both_sides.extend(stretches.windows(2).map(|both| both[0].start..both[1].end));
        }
        self.costs_of_one_rank(network, rank, k, both_sides)
    }

    /// How much the penalty would grow if each range of one vertex's pairs, in turn, had to share
    /// its best one rank.
    pub(crate) fn costs_of_one_rank(
        &self,
        network: &Network,
        rank: &[i64],
        k: Option<usize>,
        ranges: impl IntoIterator<Item = Range<usize>>,
    ) -> Vec<f64> {
        let ends = Ends::new(network, |weight| network.unit().real(weight as f64));
        let lowest = rank.iter().max().unwrap_or(&0) + i64::from(self.resolution);
        let lowest = lowest + network.largest_shift();
        let levels = k.and_then(|k| i64::try_from(k).ok());
        let lowest = levels.map_or(lowest, |levels| lowest.min(levels - 1));
        let penalty = |pairs: Range<usize>, own: i64| -> f64 {
            let costs = ends.with_shifts(pairs).map(|(end, shift)| {
                let below = own - rank[end.other as usize] - shift;
                let difference = if end.weight > 0.0 { below } else { -below };
                end.weight.abs() * self.penalty.value(difference, self.resolution)
            });
            costs.sum()
        };
        let growth = |pairs: Range<usize>| {
            // The penalty is convex in the shared rank, so bisection finds the best.
            let (mut high, mut low) = (0, lowest);
            while high < low {
                let between = high.midpoint(low);
                if penalty(pairs.clone(), between + 1) < penalty(pairs.clone(), between) {
                    high = between + 1;
                } else {
                    low = between;
                }
            }
            let now: f64 = pairs.clone().map(|p| penalty(p..p + 1, rank[p])).sum();
            penalty(pairs, high) - now
        };
        ranges.into_iter().map(growth).collect()
    }
}
