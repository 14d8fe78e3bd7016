//! The best ranks of the recent part of a record, with its past held where it is.
//!
//! New edges move much that is recent, and little else. With the past as one node, the problem is
//! small, and its optimum is near that of the whole.

use crate::circulation::{Arc, ConvexArc, Problem};
use crate::integers::{Integers, index};
use crate::reductions::reduction::Reduction;
use crate::{Result, Watch, memory};

/// The node that stands for all of the past.
const PAST: u32 = 0;

/// The share of the pairs that is recent, for each binary digit of the resolution. What a new edge
/// moves fades with age, and matters for as long as it exceeds one rank.
const ONE_PAIR_IN: usize = 54;

/// At least so many pairs are recent for each new one.
const PER_NEW_PAIR: usize = 8;

/// So many earlier pairs of a recent vertex go with it. Fewer edges would not hold it in place.
const LEAD_IN: usize = 8;

/// Improves the ranks and flow of the vertices that are active from the time `since` on.
pub(super) fn solve_recent(
    reduction: &Reduction,
    since: u32,
    (rank, flow): (&mut [i64], &mut Integers),
    watch: &Watch,
) -> Result<()> {
    let (node_of, start) = recent_nodes(reduction, since, rank)?;
    // Where vertices have few pairs or long stretches, too little is left to hold.
    if 2 * start.len() > rank.len() {
        return Ok(());
    }
    // The past keeps its differences of rank as shifts of the arcs that lead there.
    let offset = |old: u32| rank[old as usize] - start[node_of[old as usize] as usize];
    let (mut positions, mut position) = (Vec::new(), 0);
    let mut in_small_problem = |tail: u32, head: u32| {
        let ends = (node_of[tail as usize], node_of[head as usize]);
        position += 1;
        (ends != (PAST, PAST)).then(|| {
            positions.push(position - 1);
            (ends.0, ends.1, offset(tail) - offset(head))
        })
    };
    let (mut plain, mut convex) = (Vec::new(), Vec::new());
    reduction.arcs().for_each(|arc| {
        if let Some((tail, head, shift)) = in_small_problem(arc.tail, arc.head) {
            plain.push(Arc::new(tail, head, arc.capacity, arc.shift + shift));
        }
    });
    reduction.convex_arcs().for_each(|arc| {
        if let Some((tail, head, shift)) = in_small_problem(arc.tail, arc.head) {
            // This solve is only a start, so a shift that does not fit may be wrong.
            let shift = i32::try_from(i64::from(arc.shift) + shift).unwrap_or(0);
            convex.push(ConvexArc {
                tail,
                head,
                shift,
                ..arc
            });
        }
    });

    let found = Problem::new(start.len(), plain.iter().copied())
        .with_convex(reduction.curves(), convex.iter().copied())
        .solve_whole_from(
            &start,
            positions.iter().map(|&arc| flow.get(arc)),
            &watch.step(),
        )?;
    for (rank, &node) in rank.iter_mut().zip(&node_of) {
        *rank += found.rank()[node as usize] - start[node as usize];
    }
    (positions.into_iter().zip(found.flow())).try_for_each(|(arc, new)| flow.try_set(arc, new))
}

/// Where the recent part begins, if there is a past that is worth holding and can be held.
pub(super) fn first_recent_time(reduction: &Reduction, new_pairs: usize) -> Result<Option<u32>> {
    let times = reduction.network.times();
    let digits = 1 + reduction.terms.resolution.ilog2() as usize;
    let recent = (times.len() * digits / ONE_PAIR_IN).max(PER_NEW_PAIR * new_pairs);
    // As one node, the past could not be kept beneath a limit on the levels.
    let can_hold = reduction.k.is_none() && reduction.layout().step(0).is_some();
    if !can_hold || recent == 0 || 2 * recent > times.len() {
        return Ok(None);
    }
    let (place, mut times) = (
        times.len() - recent,
        memory::collected(times.iter().copied())?,
    );
    Ok(Some(*times.select_nth_unstable(place).1))
}

/// The node in the small problem of each of the reduction's, and the rank of each small node.
///
/// A stretch of one rank is never cut, since its past would pin its recent part.
fn recent_nodes(reduction: &Reduction, since: u32, rank: &[i64]) -> Result<(Vec<u32>, Vec<i64>)> {
    let network = &*reduction.network;
    let (mut node_of, mut start) = (memory::filled(PAST, rank.len())?, vec![0]);
    for vertex in 0..network.vertices() {
        let pairs = network.pairs_of(vertex);
        let past = network
            .times_of(vertex)
            .partition_point(|&time| time < since);
        if past == pairs.len() {
            continue;
        }
        let mut first = pairs.start + past.saturating_sub(LEAD_IN);
        while first > pairs.start && rank[first - 1] == rank[first] {
            first -= 1;
        }
        for pair in first..pairs.end {
            node_of[pair] = index(start.len());
            start.push(rank[pair]);
        }
    }
    Ok((node_of, start))
}
