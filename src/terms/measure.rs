//! The objective of any ranks, from its definition.

use std::ops::RangeInclusive;

use super::{Penalty, Terms};
use crate::{Error, Network, Result};

impl Terms {
    /// The objective of one rank per pair, in the units of the weights as they were given.
    ///
    /// The middle is the best one for these ranks. Steps cost nothing at an infinite `lam`, where
    /// an optimum has none.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the terms are not allowed, or there is not one rank per pair.
    pub fn objective(&self, network: &Network, lam: f64, rank: &[i64]) -> Result<f64> {
        self.check()?;
        self.check_start(network)?;
        let (penalty, resolution) = (&self.penalty, self.resolution);
        if rank.len() != network.pairs() {
            let (ranks, pairs) = (rank.len(), network.pairs());
            return Err(Error::Invalid(format!(
                "{ranks} ranks for {pairs} active pairs."
            )));
        }
        let edges = (network.edges())
            .map(|edge| edge.weight as f64 * penalty.value(edge.difference(rank), resolution));
        let mut objective = network.unit().real(edges.sum());
        // A factor may be infinite, and 0 times that is no number.
        if lam > 0.0 && lam.is_finite() {
            let sizes = network
                .steps()
                .map(|p| (rank[p + 1] - rank[p]).abs() as f64);
            let steps: f64 = match self.step_factors(network)? {
                Some(factors) => {
                    let taken = sizes.zip(factors).filter(|&(size, _)| size > 0.0);
                    taken.map(|(size, factor)| size * factor).sum()
                }
                None => sizes.sum(),
            };
            objective += lam * steps / f64::from(resolution);
        }
        if let Some(middles) = self.middles(network, rank) {
            let cost = |wish: i64| penalty.prior_value(wish - middles.start(), resolution);
            objective += self.prior * self.wished_middles(network, rank).map(cost).sum::<f64>();
        }
        Ok(objective)
    }

    /// For each vertex with edges, the middle at which its first rank would cost nothing.
    fn wished_middles(&self, network: &Network, rank: &[i64]) -> impl Iterator<Item = i64> {
        self.starts(network).map(|(pair, start)| rank[pair] + start)
    }

    /// How far the vertices' first ranks lie from their starts in all, or 0 without a prior.
    pub(crate) fn distance(&self, network: &Network, rank: &[i64]) -> i64 {
        self.middles(network, rank).map_or(0, |middles| {
            let distance = |wish: i64| (wish - middles.start()).abs();
            self.wished_middles(network, rank).map(distance).sum()
        })
    }

    /// The best ranks of the middle for one rank per pair, if there are a prior and an edge.
    ///
    /// They are the medians of the vertices' first ranks, each plus its start. Under the logistic
    /// penalty, they are the integers nearest to the mean.
    pub fn middles(&self, network: &Network, rank: &[i64]) -> Option<RangeInclusive<i64>> {
        if self.prior == 0.0 || rank.is_empty() || rank.len() != network.pairs() {
            return None;
        }
        let mut firsts: Vec<i64> = self.wished_middles(network, rank).collect();
        let count = firsts.len();
        if self.penalty == Penalty::Logistic {
            let (sum, count) = (
                firsts.iter().map(|&r| i128::from(r)).sum::<i128>(),
                count as i128,
            );
            let nearest = |half: i128| i64::try_from((2 * sum + half).div_euclid(2 * count)).ok();
            return Some(nearest(count - 1)?..=nearest(count)?);
        }
        let mut nth = |place| *firsts.select_nth_unstable(place).1;
        Some(nth((count - 1) / 2)..=nth(count / 2))
    }
}
