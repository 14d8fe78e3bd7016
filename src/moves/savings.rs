//! How well each session of one vertex fits each level that the vertex could hold.

use std::array::from_fn;
use std::ops::Range;

use super::contests::{Contest, MEETING};
use super::record::Record;
use super::reference::{COST_SCALE, Reference};
use super::scan::{LEVELS, Row};

/// An opponent who comes or goes is as much evidence of a change as so many meetings, at most. Two
/// are too few to be significant by themselves.
const MEETINGS_PER_OPPONENT: usize = 2;
/// That limit holds in full for an opponent who is away for this share of the sessions, and less
/// for one who is away for less, since a gap that short may be chance.
const LONG_AWAY: f64 = 0.2;

/// The record of every vertex, and the ranks of its opponents.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a> {
    pub record: &'a Record<'a>,
    reference: &'a Reference,
}

/// What some sessions of one vertex save at each level, against the best level for them all.
pub(super) struct Savings {
    pub levels: [i64; LEVELS],
    /// One row per session, in units of log-likelihood.
    pub by_session: Vec<Row>,
    meetings: Vec<Meeting>,
}

struct Meeting {
    opponent: u32,
    party: u32,
    /// Counted from the first of the sessions at hand.
    session: u32,
    worth: i64,
    /// At each level. Only the differences between levels matter.
    cost: [i64; LEVELS],
}

impl<'a> Evidence<'a> {
    pub fn new(record: &'a Record<'a>, reference: &'a Reference) -> Self {
        Self { record, reference }
    }

    /// The savings of some sessions of one vertex, at least one.
    pub fn savings(self, sessions: Range<usize>) -> Savings {
        let levels = self.levels_to_try(self.record.contests(sessions.clone()));
        let mut meetings = Vec::new();
        for (session, number) in (0..).zip(sessions.clone()) {
            let contests = self.record.contests(number..number + 1);
            let of_session = contests.chunk_by(Contest::is_of_meeting);
            meetings.extend(of_session.map(|contests| {
                Meeting {
                    opponent: contests[0].opponent,
                    party: contests[0].party,
                    session,
                    worth: contests
                        .iter()
                        .map(|contest| i64::from(contest.share))
                        .sum(),
                    cost: self.cost(contests, &levels),
                }
            }));
        }
        let total = total_cost(meetings.iter());
        let best = (0..LEVELS).min_by_key(|&at| total[at]).unwrap_or(0);
        for meeting in &mut meetings {
            meeting.cost = meeting.cost.map(|cost| cost - meeting.cost[best]);
        }
        if !self.reference.has_levels {
            discount_rivalries(&mut meetings, sessions.len());
        }
        let by_session = (meetings.chunk_by(|a, b| a.session == b.session))
            .map(|session| saved(total_cost(session.iter())))
            .collect();
        Savings {
            levels,
            by_session,
            meetings,
        }
    }

    /// The vertex's mean level, those above and below all its opponents, and as many as fit of
    /// those between: every level nearby, and ever fewer further off.
    fn levels_to_try(self, contests: &[Contest]) -> [i64; LEVELS] {
        let opponents = contests.iter().map(|each| self.reference.level_with(each));
        let top = opponents.clone().min().unwrap_or(0) - self.reference.beyond();
        let bottom = opponents.max().unwrap_or(0) + self.reference.beyond();
        let (own, worth) = contests.iter().fold((0, 0), |(sum, worth), each| {
            let (rank, share) = (
                self.reference.rank[each.own_pair as usize],
                i64::from(each.share),
            );
            (sum + share * rank, worth + share)
        });
        let own = own.div_euclid(worth).clamp(top, bottom);
        let between = std::iter::successors(Some(1), |&away| Some(away + (away / 2).max(1)))
            .take_while(|&away| away < bottom - top)
            .flat_map(|away| [own - away, own + away])
            .filter(|&level| top < level && level < bottom);
        let mut levels = [own]
            .into_iter()
            .chain(between.take(LEVELS - 3))
            .chain([top, bottom]);
        from_fn(|_| levels.next().unwrap_or(own))
    }

    fn cost(self, contests: &[Contest], levels: &[i64; LEVELS]) -> [i64; LEVELS] {
        let mut costs = [0; LEVELS];
        for contest in contests {
            let other = self.reference.level_with(contest);
            for (cost, &own) in costs.iter_mut().zip(levels) {
                let (winner, loser) = if contest.won {
                    (own, other)
                } else {
                    (other, own)
                };
                *cost += i64::from(contest.share) * self.reference.cost(winner, loser);
            }
        }
        costs
    }
}

impl Savings {
    /// One row per session and party, in an order that the numbers of the vertices do not affect.
    pub fn by_party(&self) -> Vec<Row> {
        let together = |a: &Meeting, b: &Meeting| (a.session, a.party) == (b.session, b.party);
        let parties = self.meetings.chunk_by(together);
        let mut costs: Vec<_> = parties.map(|party| total_cost(party.iter())).collect();
        costs.sort_unstable();
        costs.into_iter().map(saved).collect()
    }
}

/// Draws the mean cost against each opponent who is met often, but only for part of the time,
/// towards the mean cost of all meetings.
///
/// A vertex may always lose to someone whom the reference ranks below it, and would seem to fall
/// when that opponent arrives. How the meetings with one opponent differ among themselves is kept.
#[expect(clippy::cast_possible_truncation, reason = "it is a cost again")]
fn discount_rivalries(meetings: &mut [Meeting], sessions: usize) {
    let mut order: Vec<(u32, usize)> = (meetings.iter().map(|m| m.opponent)).zip(0..).collect();
    order.sort_unstable();
    let usual = mean_cost(meetings.iter());
    let rivalries = order.chunk_by(|a, b| a.0 == b.0);
    for rivalry in rivalries.filter(|rivalry| rivalry.len() > MEETINGS_PER_OPPONENT) {
        let of_rivalry = rivalry.iter().map(|&(_, at)| &meetings[at]);
        let (first, last) = (rivalry[0].1, rivalry[rivalry.len() - 1].1);
        let (count, own) = (rivalry.len() as f64, mean_cost(of_rivalry));
        // The opponent was probably there for one more pause at each end.
        let span = f64::from(meetings[last].session - meetings[first].session);
        let away = 1.0 - span * (count + 1.0) / (count - 1.0) / sessions as f64;
        let excess = 1.0 - MEETINGS_PER_OPPONENT as f64 / count;
        let discount = excess * (away / LONG_AWAY).clamp(0.0, 1.0);
        for &(_, at) in rivalry {
            let Meeting { cost, worth, .. } = &mut meetings[at];
            for level in 0..LEVELS {
                cost[level] -= (discount * (own[level] - usual[level]) * *worth as f64) as i64;
            }
        }
    }
}

/// The cost at each level for one unit of worth.
fn mean_cost<'a>(meetings: impl Iterator<Item = &'a Meeting> + Clone) -> [f64; LEVELS] {
    let worth: i64 = meetings.clone().map(|meeting| meeting.worth).sum();
    total_cost(meetings).map(|cost| cost as f64 / worth as f64)
}

fn total_cost<'a>(meetings: impl Iterator<Item = &'a Meeting>) -> [i64; LEVELS] {
    meetings.fold([0; LEVELS], |sum, meeting| {
        from_fn(|at| sum[at] + meeting.cost[at])
    })
}

fn saved(costs: [i64; LEVELS]) -> Row {
    costs.map(|cost| -cost as f32 / (COST_SCALE * f32::from(MEETING)))
}
