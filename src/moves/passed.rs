//! How many others each move passes.

use super::Move;
use crate::integers::index;
use crate::{Network, Result, Watch};

/// A vertex is present from one time to another, both included. Its stays do not overlap.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stay {
    pub vertex: usize,
    pub first: u32,
    pub last: u32,
}

/// A change of one vertex's rank.
struct Step {
    time: u32,
    vertex: usize,
    before: usize,
    after: usize,
    /// The time of the vertex's step before this one, or 0.
    previous: u32,
}

/// For each move, those that it came above less those that it fell below, of the vertices present
/// at its end. To draw level, or to cease to be level, counts too. A vertex whose first edge came
/// during the move had no place before it, and does not count.
///
/// One sweep through time keeps the number of those present on each level. That gives the answer if
/// nobody else changed rank during the move; those who did are then counted one by one, from a
/// list that all moves which end together share.
pub(crate) fn passed(
    network: &Network,
    rank: &[i64],
    stays: &[Stay],
    moves: &[Move],
    watch: &Watch,
) -> Result<Vec<i64>> {
    let mut distinct = rank.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let level_of = |pair: usize| distinct.partition_point(|&other| other < rank[pair]);
    let times = network.times();
    let steps = steps_in_time(network, level_of);
    let mut comings_and_goings: Vec<(u64, usize, i64)> = (stays.iter())
        .filter_map(|stay| {
            let first = stay.first.max(times[network.pairs_of(stay.vertex).next()?]);
            let (first, last) = (u64::from(first), u64::from(stay.last));
            (first <= last).then_some([(first, stay.vertex, 1), (last + 1, stay.vertex, -1)])
        })
        .flatten()
        .collect();
    comings_and_goings.sort_unstable();
    let mut comings_and_goings = comings_and_goings.into_iter().peekable();
    let mut arrivals: Vec<(u32, usize, usize)> = (network.first_pairs())
        .map(|pair| (times[pair], network.vertex_of(pair), level_of(pair)))
        .collect();
    arrivals.sort_unstable();
    let mut order: Vec<usize> = (0..moves.len()).collect();
    order.sort_unstable_by_key(|&at| (times[moves[at].until], times[moves[at].since]));

    let mut level: Vec<usize> = (0..network.vertices())
        .map(|vertex| network.pairs_of(vertex).next().map_or(0, level_of))
        .collect();
    // 1 for a vertex that is present, else 0.
    let mut present = vec![0; network.vertices()];
    let mut present_on = vec![0; distinct.len()];
    let mut steps_taken = 0;
    let mut passed = vec![0; moves.len()];
    for ending in order.chunk_by(|&a, &b| times[moves[a].until] == times[moves[b].until]) {
        let (earliest, until) = (times[moves[ending[0]].since], times[moves[ending[0]].until]);
        while let Some(step) = steps.get(steps_taken).filter(|step| step.time <= until) {
            present_on[step.before] -= present[step.vertex];
            present_on[step.after] += present[step.vertex];
            level[step.vertex] = step.after;
            steps_taken += 1;
        }
        while let Some((_, vertex, more)) = comings_and_goings.next_if(|e| e.0 <= until.into()) {
            present[vertex] += more;
            present_on[level[vertex]] += more;
        }

        let first_after = |time: u32| steps.partition_point(|step| step.time <= time);
        let changed = (steps[first_after(earliest)..steps_taken].iter())
            .filter(|step| present[step.vertex] > 0)
            .map(|step| (step.time, step.previous, step.before, level[step.vertex]));
        let changed = Others::new(changed);
        let arrived_by = |time: u32| arrivals.partition_point(|arrival| arrival.0 <= time);
        let arrived = (arrivals[arrived_by(earliest)..arrived_by(until)].iter())
            .filter(|&&(_, vertex, _)| present[vertex] > 0)
            .map(|&(time, vertex, first)| (time, 0, first, level[vertex]));
        let arrived = Others::new(arrived);

        for &at in ending {
            watch.check()?;
            let since = times[moves[at].since];
            let (before, after) = (level_of(moves[at].since), level_of(moves[at].until));
            let own = (index(before), index(after));
            let count = move |was: u32, is: u32| (side(is, own.1) - side(was, own.0)).clamp(-1, 1);
            let if_none_changed: i64 = (before.min(after)..=before.max(after))
                .map(|other| present_on[other] * i64::from(count(index(other), index(other))))
                .sum();
            // The mover is among those who changed, and counts 0 in the end.
            let correction =
                changed.sum_after(since, move |was, is| count(was, is) - count(is, is));
            passed[at] = if_none_changed + correction - arrived.sum_after(since, count);
        }
    }
    Ok(passed)
}

/// 1 if `level` is below `own`, -1 if it is above, and else 0.
fn side(level: u32, own: u32) -> i32 {
    level.wrapping_sub(own).cast_signed().clamp(-1, 1)
}

/// Steps or arrivals in the order of time, as columns, so that a sum over them is vectorised.
struct Others {
    time: Vec<u32>,
    previous: Vec<u32>,
    /// The vertex's level before, and at the end of the moves at hand.
    was: Vec<u32>,
    is: Vec<u32>,
}

impl Others {
    fn new(rows: impl Iterator<Item = (u32, u32, usize, usize)>) -> Self {
        let rows = rows.map(|(time, previous, was, is)| (time, previous, index(was), index(is)));
        let (time, previous, was, is) = rows.collect();
        Self {
            time,
            previous,
            was,
            is,
        }
    }

    /// The sum of `count` over the first row after `since` of each vertex.
    fn sum_after(&self, since: u32, count: impl Fn(u32, u32) -> i32) -> i64 {
        let first = self.time.partition_point(|&time| time <= since);
        let levels = self.was[first..].iter().zip(&self.is[first..]);
        let counts = (self.previous[first..].iter().zip(levels))
            .map(|(&previous, (&was, &is))| i32::from(previous <= since) * count(was, is));
        counts.sum::<i32>().into()
    }
}

fn steps_in_time(network: &Network, level_of: impl Fn(usize) -> usize) -> Vec<Step> {
    let mut steps = Vec::new();
    for vertex in 0..network.vertices() {
        let mut previous = 0;
        for pair in network.pairs_of(vertex).skip(1) {
            let (time, before, after) = (network.times()[pair], level_of(pair - 1), level_of(pair));
            if before != after {
                steps.push(Step {
                    time,
                    vertex,
                    before,
                    after,
                    previous,
                });
                previous = time;
            }
        }
    }
    steps.sort_unstable_by_key(|step| step.time);
    steps
}
