//! The edges as each of their two vertices sees them, and what each is worth as evidence.
//!
//! A *meeting* is all that passed between two vertices in one session. Its edges share its *worth*,
//! which grows with the square root of their weight against that of the median meeting, and only so
//! far. So neither the unit of the weights nor repeating every row changes anything.

use crate::integers::index;
use crate::{Error, Network, Result, Watch, memory};

/// The worth of a meeting of median weight, as a whole number so that sums do not depend on their
/// order. It is large enough to be shared among the opponents in a race of a thousand.
pub(super) const MEETING: u16 = 6000;
/// A meeting is worth from 1/3 to 3 median ones, so that no single one decides a test.
const MOST_WORTH: f64 = 3.0;

/// Edges that say more than their network does, which has the same active pairs.
pub(crate) struct Rows<'a> {
    /// The sources and the targets.
    pub ends: [&'a [u32]; 2],
    pub time: &'a [u32],
    pub weight: &'a [f64],
    pub shift: Option<&'a [i64]>,
    /// What part of one contest each row is for its source, and for its target. It is below 1
    /// where a vertex meets many in one event, such as a race.
    pub parts: [&'a [f64]; 2],
    /// A number that rows share if their events have the same vertices.
    pub party: &'a [u32],
}

/// An edge as one of its two vertices sees it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Contest {
    pub own_pair: u32,
    pub other_pair: u32,
    pub opponent: u32,
    /// The contests of one session and one party are never shuffled apart.
    pub party: u32,
    /// By how many ranks the effects favour this vertex.
    pub advantage: i32,
    /// This edge's part of the worth of its meeting.
    pub share: u16,
    pub won: bool,
}

impl Contest {
    pub fn is_of_meeting(&self, other: &Self) -> bool {
        (self.party, self.opponent) == (other.party, other.opponent)
    }
}

/// A contest that has no share yet.
#[derive(Clone, Copy, Default)]
pub(super) struct Weighted {
    pub contest: Contest,
    weight: f64,
    /// Its weight if it were a whole contest, and not a part of an event.
    whole: f64,
}

/// An edge between two pairs.
#[derive(Clone, Copy)]
struct Between {
    pairs: [u32; 2],
    weight: f64,
    shift: i32,
    parts: [f64; 2],
    party: Option<u32>,
}

/// The first contest of each pair, and all contests. They are the network's unless there are
/// `rows`.
pub(super) fn by_pair(
    network: &Network,
    rows: Option<&Rows>,
    keep_parties: bool,
) -> Result<(Vec<u32>, Vec<Weighted>)> {
    let Some(rows) = rows else {
        let edges = network.edges().map(|edge| Between {
            pairs: [edge.source, edge.target],
            weight: edge.weight as f64,
            shift: edge.shift,
            parts: [1.0; 2],
            party: None,
        });
        return sorted_by_pair(network, edges);
    };
    let mut edges = memory::with_capacity(rows.time.len())?;
    for (row, &time) in rows.time.iter().enumerate() {
        let pairs = rows.ends.map(|end| network.locate(end[row] as usize, time));
        let shift = i32::try_from(rows.shift.map_or(0, |shift| shift[row]));
        let ([Some(source), Some(target)], Ok(shift)) = (pairs, shift) else {
            return Err(Error::Invalid(format!("row {row} is of another network.")));
        };
        edges.push(Between {
            pairs: [index(source), index(target)],
            weight: rows.weight[row],
            shift,
            parts: rows.parts.map(|parts| parts[row]),
            party: keep_parties.then_some(rows.party[row]),
        });
    }
    sorted_by_pair(network, edges.iter().copied())
}

fn sorted_by_pair(
    network: &Network,
    edges: impl ExactSizeIterator<Item = Between> + Clone,
) -> Result<(Vec<u32>, Vec<Weighted>)> {
    let vertex_of = network.pair_vertices()?;
    let mut first = memory::filled(0u32, network.pairs() + 1)?;
    for pair in edges.clone().flat_map(|edge| edge.pairs) {
        first[pair as usize] += 1;
    }
    for pair in 0..network.pairs() {
        first[pair + 1] += first[pair];
    }
    let mut contests = memory::filled(Weighted::default(), 2 * edges.len())?;
    for edge in edges {
        for (side, advantage) in [edge.shift, -edge.shift].into_iter().enumerate() {
            let (own_pair, other_pair) = (edge.pairs[side], edge.pairs[1 - side]);
            let opponent = vertex_of[other_pair as usize];
            first[own_pair as usize] -= 1;
            contests[first[own_pair as usize] as usize] = Weighted {
                contest: Contest {
                    own_pair,
                    other_pair,
                    opponent,
                    party: edge.party.unwrap_or(opponent),
                    advantage,
                    share: 0,
                    won: side == 0,
                },
                weight: edge.weight,
                whole: edge.weight / edge.parts[side],
            };
        }
    }
    Ok((first, contests))
}

/// Sorts the contests of each session by party and opponent, and gives each its share.
#[expect(
    clippy::cast_possible_truncation,
    reason = "a share is at most a few times MEETING"
)]
pub(super) fn share_meetings(
    weighted: &mut [Weighted],
    first_contest: &[u32],
    watch: &Watch,
) -> Result<()> {
    let whole = |meeting: &[Weighted]| meeting.iter().map(|each| each.whole).sum::<f64>();
    let (mut meetings, mut totals) = (Vec::new(), Vec::new());
    for ends in watch.interrupt(first_contest.windows(2)) {
        let mut start = ends[0] as usize;
        let session = &mut weighted[start..ends[1] as usize];
        session.sort_unstable_by_key(|each| {
            let own = each.contest;
            let sizes = (each.weight.to_bits(), each.whole.to_bits());
            let kind = (own.own_pair, own.won, own.advantage);
            (own.party, own.opponent, kind, sizes)
        });
        for meeting in session.chunk_by(|a, b| a.contest.is_of_meeting(&b.contest)) {
            memory::reserve(&mut meetings, 1)?;
            memory::reserve(&mut totals, 1)?;
            meetings.push(index(start)..index(start + meeting.len()));
            totals.push(whole(meeting));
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
        let total = whole(meeting);
        let worth = f64::from(MEETING) * (total / usual).sqrt().clamp(1.0 / MOST_WORTH, MOST_WORTH);
        // Rounding the running sum keeps the worth of the meeting, however many edges share it.
        let (mut so_far, mut given) = (0.0, 0);
        for each in meeting {
            so_far += each.weight;
            each.contest.share = ((so_far / total * worth).round() as u16).max(1) - given;
            given += each.contest.share;
        }
    }
    Ok(())
}
