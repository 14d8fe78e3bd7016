//! The ranks at which all other vertices are held while one is tested, and what a contest costs.

use std::array::from_fn;
use std::iter::zip;

use super::contests::{Contest, MEETING};
use super::record::Record;
use crate::strengths::{self, Known, Scales};
use crate::{Lam, Result, Ties, Watch, fluc, memory};

/// Equals are taken to avoid each other if adjacent levels meet so many times as often, each
/// against chance. The ratio is near 1 in a league, and far above in a chain of command.
const AVOIDANCE: f64 = 2.0;
/// So many meetings of equals are added to those seen, so that a small network shows no avoidance.
const FEW_MEETINGS: f64 = 5.0;
/// The record is divided into so many periods, since only those of one period could have met.
const PERIODS: usize = 16;
/// So many fine ranks make one unit of log-odds. Rounding to them moves a chance by 3% at most.
const FINE_RANKS: f64 = 4.0;
/// The prior variances of fine ranks, in log-odds. A first strength is held as by two even
/// meetings, and a change as by one, which keeps the ranks on both sides of it on one scale.
const FINE_PRIOR: Scales = Scales {
    spread: 2.0,
    drift: 4.0,
};
/// Ranks further apart than this count as this far apart: 4 in log-odds, or a chance of 98%.
const FAR: usize = 16;
/// Upsets are never taken to be rarer than this, so that no single contest decides.
const RAREST_UPSET: f64 = 0.02;
/// The log-odds of a win grow at least so much per rank. Ranks that never change may explain
/// nothing at all, and a flat curve would then hide every change.
const GENTLEST_SLOPE: f64 = 0.1;
/// Costs are whole numbers: so many to one unit of log-likelihood.
pub(super) const COST_SCALE: f32 = 256.0;

/// What a rank of the user's shifts means.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ShiftUnit {
    /// So many make one level.
    pub resolution: i64,
    /// Whether a level is one unit of log-odds. If not, the worth of a shift is fitted.
    pub is_log_odds: bool,
}

/// One rank per pair, and the odds of a contest at each difference of those ranks.
pub(super) struct Reference {
    pub rank: Vec<i64>,
    /// Whether these are the levels of a chain of command, and not fine ranks.
    pub has_levels: bool,
    /// How many of these ranks one rank of a shift is worth.
    per_shift: f64,
    /// The negative log-likelihood of a win, for a winner from [`FAR`] above to [`FAR`] below.
    cost: [i64; 2 * FAR + 1],
}

impl Reference {
    /// Ranks that never change, on the scale that suits the network.
    ///
    /// Where equals seldom meet, as in a chain of command, the levels of least agony say all, and
    /// whom a vertex meets is evidence of its level. Elsewhere those levels lump unequal vertices
    /// together, and the finer strengths of Bradley and Terry take their place.
    pub fn unchanging(record: &Record, unit: ShiftUnit, watch: &Watch) -> Result<Self> {
        let (levels, avoidance) = Self::levels(record, &[], unit, watch)?;
        match avoidance >= AVOIDANCE {
            true => Ok(levels),
            false => Self::fine(record, &[], unit, watch),
        }
    }

    /// Ranks on the same scale that may change at `cuts`, which are pairs in ascending order.
    pub fn changing_at(
        &self,
        record: &Record,
        cuts: &[usize],
        unit: ShiftUnit,
        watch: &Watch,
    ) -> Result<Self> {
        match self.has_levels {
            true => Ok(Self::levels(record, cuts, unit, watch)?.0),
            false => Self::fine(record, cuts, unit, watch),
        }
    }

    /// How far above or below all its opponents a vertex is worth placing: two levels, or two
    /// units of log-odds.
    pub fn beyond(&self) -> i64 {
        2 * if self.has_levels {
            1
        } else {
            rounded(FINE_RANKS)
        }
    }

    /// The rank at which a vertex would be level with its opponent in this contest.
    pub fn level_with(&self, contest: &Contest) -> i64 {
        let rank = self.rank[contest.other_pair as usize];
        match contest.advantage {
            0 => rank,
            advantage => rank + rounded(f64::from(advantage) * self.per_shift),
        }
    }

    /// What it costs that a vertex of rank `winner` beat one of rank `loser`.
    pub fn cost(&self, winner: i64, loser: i64) -> i64 {
        self.cost[place(winner - loser)]
    }

    /// The levels of least agony, and their [`avoidance`].
    fn levels(
        record: &Record,
        cuts: &[usize],
        unit: ShiftUnit,
        watch: &Watch,
    ) -> Result<(Self, f64)> {
        let per_shift = 1.0 / unit.resolution as f64;
        #[expect(clippy::cast_possible_truncation, reason = "it only shrinks")]
        let in_levels = |shift: i32| (f64::from(shift) * per_shift).round() as i32;
        let (stretches, stretch_of) = record.stretches(cuts, in_levels)?;
        // A step costs half a meeting, so that the levels before and after a cut are on one scale.
        let lam = Lam::new(MEETING.into(), 1)?;
        let best = fluc(&stretches, lam, None, Ties::Top, &watch.step())?;
        let rank = memory::collected(stretch_of.iter().map(|&at| best.rank()[at as usize]))?;

        let mut levels = Self::without_costs(rank, true, per_shift);
        let wins = levels.wins_by_difference(record);
        let (mut cost, avoidance) = (costs(&wins), avoidance(record, &levels.rank, &wins));
        cost[FAR] = (cost[FAR] + avoidance.max(1.0).ln()).min(cost[FAR + 1]);
        levels.set_costs(cost);
        Ok((levels, avoidance))
    }

    fn fine(record: &Record, cuts: &[usize], unit: ShiftUnit, watch: &Watch) -> Result<Self> {
        let (stretches, stretch_of) = record.stretches(cuts, |shift| shift)?;
        let known = Known {
            shift_worth: unit.is_log_odds.then_some(1.0 / unit.resolution as f64),
            scales: Some(FINE_PRIOR),
        };
        let meeting = 2.0 * f64::from(MEETING);
        let (strength, shift_worth) = strengths::by_steps(&stretches, meeting, known, watch)?;
        let rank = |&at: &u32| rounded(-FINE_RANKS * strength[at as usize]);
        let rank = memory::collected(stretch_of.iter().map(rank))?;

        let mut fine = Self::without_costs(rank, false, FINE_RANKS * shift_worth);
        fine.set_costs(costs(&fine.wins_by_difference(record)));
        Ok(fine)
    }

    fn without_costs(rank: Vec<i64>, has_levels: bool, per_shift: f64) -> Self {
        Self {
            rank,
            has_levels,
            per_shift,
            cost: [0; 2 * FAR + 1],
        }
    }

    fn set_costs(&mut self, cost: [f64; 2 * FAR + 1]) {
        self.cost = cost.map(|cost| rounded(cost * f64::from(COST_SCALE)));
    }

    /// The number of meetings won from each [`place`].
    fn wins_by_difference(&self, record: &Record) -> [f64; 2 * FAR + 1] {
        let mut wins = [0; 2 * FAR + 1];
        for contest in record.all_contests() {
            let below = self.rank[contest.own_pair as usize] - self.level_with(contest);
            wins[place(if contest.won { below } else { -below })] += u64::from(contest.share);
        }
        // Each meeting is there twice, once for each of its vertices.
        wins.map(|worth| worth as f64 / (2.0 * f64::from(MEETING)))
    }
}

#[expect(clippy::cast_possible_truncation, reason = "ranks and costs are small")]
fn rounded(value: f64) -> i64 {
    value.round() as i64
}

#[expect(clippy::cast_possible_truncation, reason = "it is clamped")]
fn place(difference: i64) -> usize {
    (difference.clamp(-(FAR as i64), FAR as i64) + FAR as i64) as usize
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
fn avoidance(record: &Record, rank: &[i64], wins: &[f64; 2 * FAR + 1]) -> f64 {
    let times = record.network.times();
    let end = times.iter().max().map_or(1, |&last| last as usize + 1);
    let place = |contest: &Contest| {
        let pair = contest.own_pair as usize;
        (times[pair] as usize * PERIODS / end, rank[pair] as usize)
    };
    let levels = rank.iter().max().map_or(0, |&lowest| lowest as usize + 1);
    let mut activity = vec![vec![0; levels]; PERIODS];
    // For each period, the products of the activities of all pairs of equals.
    let mut products = [0; PERIODS];
    for vertex in 0..record.network.vertices() {
        let mut own: Vec<_> = (record.contests(record.sessions_of(vertex)).iter())
            .map(|contest| (place(contest), contest.share))
            .collect();
        own.sort_by_key(|&(place, _)| place);
        for run in own.chunk_by(|a, b| a.0 == b.0) {
            let (period, level) = run[0].0;
            let own: u128 = run.iter().map(|&(_, share)| u128::from(share)).sum();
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
    let expected = (wins[FAR - 1] + wins[FAR + 1]) * chance_equal / chance_adjacent.max(1.0);
    expected / (wins[FAR] + FEW_MEETINGS)
}
