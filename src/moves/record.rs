//! Each vertex's edges, grouped so that repeats and bursts add no evidence.
//!
//! A *session* is a run of a vertex's active times that lie unusually close together. A *meeting*
//! is all that passed between two vertices in one session. Its edges share its *worth*, which grows
//! with the square root of their weight, and only so far. Repeating every row changes nothing.

use std::ops::Range;

use crate::integers::index;
use crate::{Network, Result, Watch, Weights, memory};

/// The worth of a meeting of median weight, as a whole number so that sums do not depend on their
/// order.
pub(super) const MEETING: u16 = 60;
/// No meeting is worth more than so many usual ones, or less than one in so many.
const MOST_WORTH: f64 = 3.0;
/// A pause is short if it is below this share of the mean time between sessions.
const SHORT_PAUSE: f64 = 0.2;
/// Shuffles of fewer sessions than this can show little.
const ENOUGH_SESSIONS: usize = 20;

/// An edge as one of its two vertices sees it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Contest {
    pub own_pair: u32,
    pub other_pair: u32,
    pub opponent: u32,
    /// This edge's part of the worth of its meeting.
    pub share: u16,
    pub won: bool,
}

/// A contest and the weight of its edge.
type Weighted = (Contest, f64);

/// The sessions of all vertices, numbered in the order of vertex, then time.
pub(super) struct Record<'a> {
    pub network: &'a Network,
    /// Whether the network has so few times that meetings must be shuffled in place of sessions.
    pub has_few_times: bool,
    /// The first session of each vertex, and last the number of sessions.
    first_session: Vec<u32>,
    /// The first pair of each session, and last the number of pairs.
    first_pair: Vec<u32>,
    /// The first contest of each session, and last the number of contests.
    first_contest: Vec<u32>,
    /// Within a session they are sorted by opponent.
    contests: Vec<Contest>,
}

impl<'a> Record<'a> {
    pub fn new(network: &'a Network, clock: &[f64], watch: &Watch) -> Result<Self> {
        let (first_of_pair, mut weighted) = contests_by_pair(network)?;
        watch.check()?;
        let sole_opponent = |pair: usize| {
            let contests =
                &weighted[first_of_pair[pair] as usize..first_of_pair[pair + 1] as usize];
            let first = contests[0].0.opponent;
            (contests
                .iter()
                .all(|(contest, _)| contest.opponent == first))
            .then_some(first)
        };
        let (mut first_session, mut first_pair) = (vec![0], Vec::new());
        for vertex in watch.interrupt(0..network.vertices()) {
            let pairs = network.pairs_of(vertex);
            let moment = |pair: usize| clock[network.times()[pair] as usize];
            let pause_before = |pair: usize| moment(pair) - moment(pair - 1);
            let (short, short_in_rematch) = short_pauses(pairs.clone().skip(1).map(pause_before));
            let is_rematch = |pair: usize| {
                sole_opponent(pair).is_some_and(|o| sole_opponent(pair - 1) == Some(o))
            };
            let continues = |pair: usize| {
                let pause = pause_before(pair);
                pause < short || (pause < short_in_rematch && is_rematch(pair))
            };
            let begins = |&pair: &usize| pair == pairs.start || !continues(pair);
            first_pair.extend(pairs.clone().filter(begins).map(index));
            first_session.push(index(first_pair.len()));
        }
        watch.check()?;
        first_pair.push(index(network.pairs()));

        let first_contest: Vec<u32> = (first_pair.iter())
            .map(|&pair| first_of_pair[pair as usize])
            .collect();
        share_meetings(&mut weighted, &first_contest, watch)?;
        let mut is_used = vec![false; clock.len()];
        for &time in network.times() {
            is_used[time as usize] = true;
        }
        Ok(Self {
            network,
            has_few_times: is_used.into_iter().filter(|&used| used).count() < ENOUGH_SESSIONS,
            first_session,
            first_pair,
            first_contest,
            contests: memory::collected(weighted.iter().map(|&(contest, _)| contest))?,
        })
    }

    pub fn sessions_of(&self, vertex: usize) -> Range<usize> {
        self.first_session[vertex] as usize..self.first_session[vertex + 1] as usize
    }

    pub fn first_pair(&self, session: usize) -> usize {
        self.first_pair[session] as usize
    }

    pub fn session_of(&self, pair: usize) -> usize {
        self.first_pair
            .partition_point(|&first| first as usize <= pair)
            - 1
    }

    pub fn contests(&self, sessions: Range<usize>) -> &[Contest] {
        let first = |session: usize| self.first_contest[session] as usize;
        &self.contests[first(sessions.start)..first(sessions.end)]
    }

    /// The network with the same pairs, whose weights are the shares: a usual meeting weighs twice
    /// [`MEETING`], once for each of its vertices.
    pub fn as_network(&self, watch: &Watch) -> Result<Network> {
        let column = || memory::with_capacity(self.contests.len());
        let (mut source, mut target, mut time) = (column()?, column()?, column()?);
        let mut weight = memory::with_capacity(self.contests.len())?;
        for vertex in 0..self.network.vertices() {
            for contest in self.contests(self.sessions_of(vertex)) {
                let (own, other) = (index(vertex), contest.opponent);
                source.push(if contest.won { own } else { other });
                target.push(if contest.won { other } else { own });
                time.push(self.network.times()[contest.own_pair as usize]);
                weight.push(i64::from(contest.share.max(1)));
            }
        }
        let (vertices, weights) = (self.network.vertices(), Weights::Whole(&weight));
        Network::watched(vertices, &source, &target, Some(&time), weights, watch)
    }
}

/// The first contest of each pair, and all contests with their weights, as yet without shares.
fn contests_by_pair(network: &Network) -> Result<(Vec<u32>, Vec<Weighted>)> {
    let mut vertex_of = memory::with_capacity(network.pairs())?;
    for vertex in 0..network.vertices() {
        vertex_of.resize(network.pairs_of(vertex).end, index(vertex));
    }
    let mut first = memory::filled(0u32, network.pairs() + 1)?;
    for edge in network.edges() {
        first[edge.source as usize] += 1;
        first[edge.target as usize] += 1;
    }
    for pair in 0..network.pairs() {
        first[pair + 1] += first[pair];
    }
    let mut contests = memory::filled((Contest::default(), 0.0), 2 * network.edges().len())?;
    for edge in network.edges() {
        let sides = [
            (edge.source, edge.target, true),
            (edge.target, edge.source, false),
        ];
        for (own_pair, other_pair, won) in sides {
            let contest = Contest {
                own_pair,
                other_pair,
                opponent: vertex_of[other_pair as usize],
                share: 0,
                won,
            };
            first[own_pair as usize] -= 1;
            contests[first[own_pair as usize] as usize] = (contest, edge.weight as f64);
        }
    }
    Ok((first, contests))
}

/// The length below which one vertex's pauses lie within a session: in general, and between two
/// times with the same sole opponent.
///
/// The pauses that part sessions are the longest ones: as many as can be taken while none of them
/// is short beside the time that falls to each. The general limit leaves [`ENOUGH_SESSIONS`], since
/// otherwise a few very long pauses would make one session of each field season.
fn short_pauses(pauses: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut pauses: Vec<f64> = pauses.collect();
    pauses.sort_unstable_by(|a, b| b.total_cmp(a));
    let span: f64 = pauses.iter().sum();
    let is_long = |&at: &usize| pauses[at] * (at + 1) as f64 >= SHORT_PAUSE * span;
    let shortest = (0..pauses.len()).rfind(is_long).unwrap_or(0);
    let length = |at: usize| pauses.get(at).copied().unwrap_or(0.0);
    (length(shortest.max(ENOUGH_SESSIONS - 2)), length(shortest))
}

/// Sorts the contests of each session by opponent, and gives each its share.
#[expect(
    clippy::cast_possible_truncation,
    reason = "a share is at most a few times MEETING"
)]
fn share_meetings(weighted: &mut [Weighted], first_contest: &[u32], watch: &Watch) -> Result<()> {
    let (mut meetings, mut totals) = (Vec::new(), Vec::new());
    for ends in watch.interrupt(first_contest.windows(2)) {
        let mut start = ends[0] as usize;
        let session = &mut weighted[start..ends[1] as usize];
        session
            .sort_unstable_by_key(|(contest, _)| (contest.opponent, contest.own_pair, contest.won));
        for meeting in session.chunk_by(|a, b| a.0.opponent == b.0.opponent) {
            memory::reserve(&mut meetings, 1)?;
            memory::reserve(&mut totals, 1)?;
            meetings.push(index(start)..index(start + meeting.len()));
            totals.push(meeting.iter().map(|&(_, weight)| weight).sum::<f64>());
            start += meeting.len();
        }
    }
    watch.check()?;
    let usual = match totals.len() {
        0 => return Ok(()),
        count => *totals.select_nth_unstable_by(count / 2, f64::total_cmp).1,
    };
    for places in meetings {
        let meeting = &mut weighted[places.start as usize..places.end as usize];
        let total: f64 = meeting.iter().map(|&(_, weight)| weight).sum();
        let worth = f64::from(MEETING) * (total / usual).sqrt().clamp(1.0 / MOST_WORTH, MOST_WORTH);
        // Rounding the running sum keeps the worth of the meeting, however many edges share it.
        let (mut so_far, mut given) = (0.0, 0);
        for (contest, weight) in meeting {
            so_far += *weight;
            contest.share = (so_far / total * worth).round() as u16 - given;
            given += contest.share;
        }
    }
    Ok(())
}
