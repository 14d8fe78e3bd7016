//! Each vertex's edges, grouped so that repeats and bursts add no evidence.
//!
//! A *session* is a run of a vertex's active times that lie unusually close together. The rows of a
//! race or a mail have one time, and so one session.

use std::ops::Range;

use super::contests::{self, Contest, Rows};
use crate::integers::index;
use crate::network::Edge;
use crate::{Network, Result, Watch, memory};

/// A pause is short if it is below this share of the mean time between sessions. That joins the
/// contests of a burst, but only about one in five of those that come at random.
const SHORT_PAUSE: f64 = 0.2;
/// So many sessions have 184,756 ways to fall into two halves, which allows a p-value of 0.00001.
/// With fewer, a change could not stand out among many tests.
const ENOUGH_SESSIONS: usize = 20;

/// The sessions of all vertices, numbered in the order of vertex, then time.
pub(super) struct Record<'a> {
    pub network: &'a Network,
    /// Whether the network has so few times that the parties of a session are shuffled singly.
    pub has_few_times: bool,
    /// The first session of each vertex, and last the number of sessions.
    first_session: Vec<u32>,
    /// The first pair of each session, and last the number of pairs.
    first_pair: Vec<u32>,
    /// The first contest of each session, and last the number of contests.
    first_contest: Vec<u32>,
    /// Within a session they are sorted by party and opponent.
    contests: Vec<Contest>,
}

impl<'a> Record<'a> {
    pub fn new(
        network: &'a Network,
        rows: Option<&Rows>,
        clock: &[f64],
        watch: &Watch,
    ) -> Result<Self> {
        let mut is_used = vec![false; clock.len()];
        for &time in network.times() {
            is_used[time as usize] = true;
        }
        let has_few_times = is_used.into_iter().filter(|&used| used).count() < ENOUGH_SESSIONS;
        let (first_of_pair, mut weighted) = contests::by_pair(network, rows, has_few_times)?;
        watch.check()?;
        let sole_opponent = |pair: usize| {
            let contests =
                &weighted[first_of_pair[pair] as usize..first_of_pair[pair + 1] as usize];
            let first = contests[0].contest.opponent;
            (contests.iter().all(|each| each.contest.opponent == first)).then_some(first)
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
        contests::share_meetings(&mut weighted, &first_contest, watch)?;
        Ok(Self {
            network,
            has_few_times,
            first_session,
            first_pair,
            first_contest,
            contests: memory::collected(weighted.iter().map(|each| each.contest))?,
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

    pub fn all_contests(&self) -> &[Contest] {
        &self.contests
    }

    /// The network in which each vertex has one pair for each *stretch* between its `cuts`, which
    /// are pairs in ascending order, and the stretch of each pair.
    ///
    /// Its weights are the shares, so a meeting counts twice: once for each of its vertices.
    pub fn stretches(
        &self,
        cuts: &[usize],
        shift: impl Fn(i32) -> i32,
    ) -> Result<(Network, Vec<u32>)> {
        let mut stretch_of = memory::with_capacity(self.network.pairs())?;
        let mut first_stretch = memory::with_capacity(self.network.vertices() + 1)?;
        let (mut cuts, mut stretches) = (cuts.iter().peekable(), 0);
        for vertex in 0..self.network.vertices() {
            first_stretch.push(stretches);
            let pairs = self.network.pairs_of(vertex);
            for pair in pairs.clone() {
                let is_cut = cuts.next_if_eq(&&pair).is_some();
                stretches += u32::from(is_cut || pair == pairs.start);
                stretch_of.push(stretches - 1);
            }
        }
        first_stretch.push(stretches);
        let edge = |contest: &Contest| {
            let [own, other] =
                [contest.own_pair, contest.other_pair].map(|p| stretch_of[p as usize]);
            let (source, target, advantage) = match contest.won {
                true => (own, other, contest.advantage),
                false => (other, own, -contest.advantage),
            };
            Edge {
                source,
                target,
                weight: contest.share.max(1).into(),
                shift: shift(advantage),
            }
        };
        let edges = memory::collected(self.contests.iter().map(edge))?;
        Ok((self.network.with_edges(first_stretch, &edges)?, stretch_of))
    }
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
