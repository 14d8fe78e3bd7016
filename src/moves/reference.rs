//! The ranks at which all other vertices are held while one is tested, and what a contest costs.

use std::array::from_fn;
use std::iter::zip;

use super::record::MEETING;
use crate::{Network, Penalty, Result, Terms, Ties, Watch, fluc_with, memory};

/// What one meeting weighs in [`Record::as_network`](super::record::Record::as_network).
const MEETING_WEIGHT: f64 = 2.0 * MEETING as f64;
/// Equals avoid each other if adjacent levels meet so many times more often than they do.
const AVOIDANCE: f64 = 2.0;
/// So many meetings of equals are added to those seen, so that a small network shows no avoidance.
const FEW_MEETINGS: f64 = 5.0;
/// The record is divided into so many periods, to tell who could have met.
const PERIODS: usize = 16;
/// Ranks further apart than this count as this far apart.
const FAR: usize = 16;
/// Upsets are never taken to be rarer than this, so that no single contest decides.
const RAREST_UPSET: f64 = 0.02;
/// The least by which the log-odds of a win are taken to grow with each rank.
const GENTLEST_SLOPE: f64 = 0.1;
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
        if avoidance(weighted, &levels.rank)? >= AVOIDANCE {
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

    /// Whether these are the levels of a chain of command, and not fine ranks.
    pub fn has_levels(&self) -> bool {
        self.terms.penalty == Penalty::Agony
    }

    /// How far above or below all its opponents a vertex is worth placing.
    pub fn beyond(&self) -> i64 {
        2 * i64::from(self.terms.resolution)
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
            let of_meeting = avoidance(weighted, &rank)?.max(1.0).ln();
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

/// The costs under the curve that fits the wins best: the chance of an upset falls with the
/// distance along a logistic curve, but only as far as some floor.
///
/// A penalty grows with the distance of an upset however common upsets are, so the rank that it
/// prefers depends on who the opponents happen to be. The most likely rank does not.
fn costs(wins: &[f64; 2 * FAR + 1]) -> [f64; 2 * FAR + 1] {
    let curve = |floor: f64, slope: f64| {
        from_fn(|place| {
            let difference = place as f64 - FAR as f64;
            -(floor + (1.0 - 2.0 * floor) / (1.0 + (slope * difference).exp())).ln()
        })
    };
    let total = |costs: &[f64; 2 * FAR + 1]| -> f64 { zip(costs, wins).map(|(a, b)| a * b).sum() };
    let floors = (0..14).map(|step| RAREST_UPSET * 1.25_f64.powi(step));
    let slopes = (0..20).map(|step| GENTLEST_SLOPE * 1.25_f64.powi(step));
    floors
        .flat_map(|floor| slopes.clone().map(move |slope| curve(floor, slope)))
        .min_by(|a, b| total(a).total_cmp(&total(b)))
        .expect("there are curves to try")
}

/// How many times more often adjacent levels meet than equals do, each against what chance gives.
///
/// By chance, two vertices meet in proportion to how active both are in the same period.
#[expect(
    clippy::cast_possible_truncation,
    reason = "there are fewer levels than pairs"
)]
fn avoidance(weighted: &Network, rank: &[i64]) -> Result<f64> {
    let mut of_pair = memory::filled(0, weighted.pairs())?;
    for edge in weighted.edges() {
        of_pair[edge.source as usize] += edge.weight as u64;
        of_pair[edge.target as usize] += edge.weight as u64;
    }
    let times = weighted.times();
    let end = times.iter().max().map_or(1, |&last| last as usize + 1);
    let place = |pair: usize| (times[pair] as usize * PERIODS / end, rank[pair] as usize);
    let levels = rank.iter().max().map_or(0, |&lowest| lowest as usize + 1);
    let mut activity = vec![vec![0; levels]; PERIODS];
    // For each period, the products of the activities of all pairs of equals.
    let mut products = [0; PERIODS];
    for vertex in 0..weighted.vertices() {
        let pairs: Vec<usize> = weighted.pairs_of(vertex).collect();
        for run in pairs.chunk_by(|&a, &b| place(a) == place(b)) {
            let (period, level) = place(run[0]);
            let own: u128 = run.iter().map(|&pair| u128::from(of_pair[pair])).sum();
            products[period] += own * activity[period][level];
            activity[period][level] += own;
        }
    }
    let (mut chance_equal, mut chance_adjacent) = (0.0, 0.0);
    for (activity, equal) in activity.iter().zip(products) {
        let total = activity.iter().sum::<u128>().max(1) as f64;
        let adjacent: u128 = activity.windows(2).map(|both| both[0] * both[1]).sum();
        chance_equal += equal as f64 / total;
        chance_adjacent += adjacent as f64 / total;
    }
    let wins = wins_by_difference(weighted, rank);
    let expected = (wins[FAR - 1] + wins[FAR + 1]) * chance_equal / chance_adjacent.max(1.0);
    Ok(expected / (wins[FAR] + FEW_MEETINGS))
}
