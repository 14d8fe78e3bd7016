//! How well each session of one vertex fits each level that the vertex could hold.

use std::array::from_fn;
use std::ops::Range;

use super::record::{Contest, MEETING, Record};
use super::reference::{COST_SCALE, Reference};
use super::scan::{LEVELS, Row};

/// All meetings with one opponent speak for another level at most as much as so many of them do.
const MEETINGS_PER_OPPONENT: usize = 3;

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
    /// Counted from the first of the sessions at hand.
    session: u32,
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
            let of_session = contests.chunk_by(|a, b| a.opponent == b.opponent);
            meetings.extend(of_session.map(|contests| Meeting {
                opponent: contests[0].opponent,
                session,
                cost: self.mean_cost(contests, &levels),
            }));
        }
        let total = total_cost(meetings.iter());
        let best = (0..LEVELS).min_by_key(|&at| total[at]).unwrap_or(0);
        for meeting in &mut meetings {
            meeting.cost = meeting.cost.map(|cost| cost - meeting.cost[best]);
        }
        discount_rivalries(&mut meetings);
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
        let rank = |pair: u32| self.reference.rank[pair as usize];
        let opponents = contests.iter().map(|contest| rank(contest.other_pair));
        let top = opponents.clone().min().unwrap_or(0) - 1;
        let bottom = opponents.max().unwrap_or(0) + 1;
        let own: i64 = contests.iter().map(|contest| rank(contest.own_pair)).sum();
        let own = (own / contests.len() as i64).clamp(top, bottom);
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

    fn mean_cost(self, contests: &[Contest], levels: &[i64; LEVELS]) -> [i64; LEVELS] {
        let (mut costs, mut shares) = ([0; LEVELS], 0);
        for contest in contests {
            let other = self.reference.rank[contest.other_pair as usize];
            for (cost, &own) in costs.iter_mut().zip(levels) {
                let (winner, loser) = if contest.won {
                    (own, other)
                } else {
                    (other, own)
                };
                *cost += i64::from(contest.share) * self.reference.cost(winner, loser);
            }
            shares += i64::from(contest.share);
        }
        // Division by a constant is much faster, and this is the usual case.
        const WHOLE: i64 = MEETING as i64;
        match shares {
            WHOLE => costs.map(|cost| cost / WHOLE),
            _ => costs.map(|cost| cost / shares),
        }
    }
}

impl Savings {
    /// One row per meeting, in an order that the numbers of the vertices do not affect.
    pub fn by_meeting(&self) -> Vec<Row> {
        let mut costs: Vec<_> = self.meetings.iter().map(|meeting| meeting.cost).collect();
        costs.sort_unstable();
        costs.into_iter().map(saved).collect()
    }
}

/// Limits what the meetings with any one opponent save in all, and keeps how they differ.
///
/// A vertex may always lose to someone whom the reference ranks below it. Without this limit, it
/// would seem to fall when that opponent arrives.
fn discount_rivalries(meetings: &mut [Meeting]) {
    let mut order: Vec<(u32, usize)> = (meetings.iter().map(|m| m.opponent)).zip(0..).collect();
    order.sort_unstable();
    for rivalry in order.chunk_by(|a, b| a.0 == b.0) {
        if rivalry.len() > MEETINGS_PER_OPPONENT {
            let (count, kept) = (rivalry.len() as i64, MEETINGS_PER_OPPONENT as i64);
            let total = total_cost(rivalry.iter().map(|&(_, at)| &meetings[at]));
            let excess = total.map(|cost| cost.min(0) * (count - kept) / (count * count));
            for &(_, at) in rivalry {
                meetings[at].cost = from_fn(|level| meetings[at].cost[level] - excess[level]);
            }
        }
    }
}

fn total_cost<'a>(meetings: impl Iterator<Item = &'a Meeting>) -> [i64; LEVELS] {
    meetings.fold([0; LEVELS], |sum, meeting| {
        from_fn(|at| sum[at] + meeting.cost[at])
    })
}

fn saved(costs: [i64; LEVELS]) -> Row {
    costs.map(|cost| -cost as f32 / COST_SCALE)
}
