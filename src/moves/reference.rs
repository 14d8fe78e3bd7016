//! The ranks at which all other vertices are held while one is tested, and what a contest costs.

use std::f64::consts::LN_2;

use super::record::MEETING;
use crate::{Network, Penalty, Result, Terms, Ties, Watch, fluc_with, memory};

/// What one meeting weighs in [`Record::as_network`](super::record::Record::as_network).
const MEETING_WEIGHT: f64 = 2.0 * MEETING as f64;
/// Equals avoid each other if adjacent levels meet so many times more often than they do.
const AVOIDANCE: f64 = 2.5;
/// Ranks further apart than this count as this far apart.
const FAR: usize = 16;
/// Upsets are never taken to be rarer than this, so that no single contest decides.
const RAREST_UPSET: f64 = 0.02;
/// The rate of upsets at one distance is drawn towards that at the one before, by so many meetings.
const SMOOTHING: f64 = 5.0;
/// Costs are whole numbers: so many to one unit of log-likelihood.
pub(super) const COST_SCALE: f32 = 256.0;

/// One rank per pair, and the odds of a contest at each difference of those ranks.
pub(super) struct Reference {
    pub rank: Vec<i64>,
    /// The negative log-likelihood of a win, for a winner from [`FAR`] above to [`FAR`] below.
    cost: [i64; 2 * FAR + 1],
    /// What the ranks minimise.
    terms: Terms,
}

impl Reference {
    /// Ranks that never change, on the scale that suits the network.
    ///
    /// Where equals seldom meet, as in a chain of command, the levels of least agony say all, and
    /// whom a vertex meets is evidence of its level. Elsewhere those levels lump unequal vertices
    /// together, and the finer ranks of the logistic penalty take their place.
    pub fn unchanging(weighted: &Network, watch: &Watch) -> Result<Self> {
        let levels = Self::fit(weighted, &[], Terms::default(), watch)?;
        if avoidance(weighted, &levels.rank) >= AVOIDANCE {
            return Ok(levels);
        }
        let strengths = Terms {
            penalty: Penalty::Logistic,
            resolution: 4,
            prior: MEETING_WEIGHT / 2.0,
            ..Terms::default()
        };
        Self::fit(weighted, &[], strengths, watch)
    }

    /// Ranks on the same scale that may change at `cuts`, which are pairs in ascending order.
    pub fn changing_at(self, weighted: &Network, cuts: &[usize], watch: &Watch) -> Result<Self> {
        Self::fit(weighted, cuts, self.terms, watch)
    }

    /// What it costs that a vertex of rank `winner` beat one of rank `loser`.
    pub fn cost(&self, winner: i64, loser: i64) -> i64 {
        self.cost[place(winner - loser)]
    }

    fn fit(weighted: &Network, cuts: &[usize], terms: Terms, watch: &Watch) -> Result<Self> {
        let (stretches, stretch_of) =
            weighted.contract(|pair| cuts.binary_search(&pair).is_ok())?;
        // A step costs a little, so that the ranks before and after a cut are on one scale.
        let lam = stretches.lam(MEETING_WEIGHT / 2.0)?;
        let best = fluc_with(&stretches, lam, &terms, None, Ties::Top, &watch.step())?;
        let rank = memory::collected(stretch_of.iter().map(|&at| best.rank()[at as usize]))?;

        let mut cost = costs(&wins_by_difference(&stretches, best.rank()));
        if terms.penalty == Penalty::Agony {
            let of_meeting = avoidance(&stretches, best.rank()).max(1.0).ln();
            cost[FAR] = (cost[FAR] + of_meeting).min(cost[FAR + 1]);
        }
        #[expect(clippy::cast_possible_truncation, reason = "costs are small")]
        let cost = cost.map(|cost| (cost * f64::from(COST_SCALE)).round() as i64);
        Ok(Self { rank, cost, terms })
    }
}

#[expect(clippy::cast_possible_truncation, reason = "it is clamped")]
fn place(difference: i64) -> usize {
    (difference.clamp(-(FAR as i64), FAR as i64) + FAR as i64) as usize
}

/// The number of meetings won from each [`place`].
fn wins_by_difference(weighted: &Network, rank: &[i64]) -> [f64; 2 * FAR + 1] {
    let mut wins = [0; 2 * FAR + 1];
    for edge in weighted.edges() {
        wins[place(rank[edge.source as usize] - rank[edge.target as usize])] += edge.weight;
    }
    wins.map(|weight| weight as f64 / MEETING_WEIGHT)
}

/// Costs that follow how often upsets happen at each distance.
///
/// A penalty grows with the distance of an upset however common upsets are, so the rank that it
/// prefers depends on who the opponents happen to be. The most likely rank does not.
fn costs(wins: &[f64; 2 * FAR + 1]) -> [f64; 2 * FAR + 1] {
    let mut cost = [LN_2; 2 * FAR + 1];
    let mut rate: f64 = 0.5;
    for distance in 1..=FAR {
        let (upsets, expected) = (wins[FAR + distance], wins[FAR - distance]);
        let seen = (upsets + SMOOTHING * rate) / (upsets + expected + SMOOTHING);
        rate = seen.clamp(RAREST_UPSET, rate);
        cost[FAR + distance] = -rate.ln();
        cost[FAR - distance] = -(1.0 - rate).ln();
    }
    cost
}

/// How many times more often adjacent levels meet than equals do, each against what chance gives.
#[expect(
    clippy::cast_possible_truncation,
    reason = "there are fewer levels than pairs"
)]
fn avoidance(weighted: &Network, rank: &[i64]) -> f64 {
    let levels = rank.iter().max().map_or(0, |&lowest| lowest as usize + 1);
    let mut activity = vec![0.0; levels];
    for edge in weighted.edges() {
        activity[rank[edge.source as usize] as usize] += edge.weight as f64;
        activity[rank[edge.target as usize] as usize] += edge.weight as f64;
    }
    let chance_equal: f64 = activity.iter().map(|own| own * own).sum();
    let chance_adjacent: f64 = activity
        .windows(2)
        .map(|both| 2.0 * both[0] * both[1])
        .sum();
    if chance_adjacent == 0.0 {
        return 1.0;
    }
    let wins = wins_by_difference(weighted, rank);
    ((wins[FAR - 1] + wins[FAR + 1]) / chance_adjacent) / ((wins[FAR] + 1.0) / chance_equal)
}
