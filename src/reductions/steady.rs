//! The optimum with the least fluctuation.
//!
//! The optima are the ranks that agree with the optimal flow, and each arc limits a difference of
//! two ranks for that. So this is a general problem again: how far should each node *sink* below
//! its smallest optimal rank, within those limits, to make the steps least? It is far smaller than
//! the first, since most nodes can only sink together with their neighbours.

use crate::circulation::{Arc, ConvexArc, Curve, Problem, Solution, strong_components};
use crate::integers::index;
use crate::{Network, Result, Watch, memory};

/// The node `sinking` may sink at most `room` ranks further than the node `other`.
#[derive(Clone, Copy)]
struct Limit {
    sinking: u32,
    other: u32,
    room: i64,
}

/// The limits within which ranks stay optimal.
pub(super) struct Optima<'a> {
    top: &'a [i64],
    limits: Vec<Limit>,
    /// The fluctuation of `top`. No node gains by sinking further than this.
    fluctuation: i64,
}

impl<'a> Optima<'a> {
    /// The optima of the problem with these arcs, whose first nodes are the pairs of `network`.
    pub fn new(
        network: &Network,
        solution: &'a Solution,
        arcs: impl Iterator<Item = Arc>,
        convex: impl Iterator<Item = ConvexArc>,
        curves: &[Curve],
        k: Option<usize>,
    ) -> Result<Self> {
        let (top, mut flows) = (solution.rank(), solution.flow());
        let mut optima = Self {
            top,
            limits: memory::with_capacity(2 * (flows.len() + k.map_or(0, |_| top.len())))?,
            fluctuation: network.fluctuation(top),
        };
        let mut excess = memory::filled(0i128, k.map_or(0, |_| top.len()))?;
        let mut send = |tail: u32, head: u32, flow: i128| {
            if k.is_some() {
                excess[tail as usize] -= flow;
                excess[head as usize] += flow;
            }
            top[tail as usize] - top[head as usize]
        };
        for (arc, flow) in arcs.zip(flows.by_ref()) {
            let slack = send(arc.tail, arc.head, flow) + arc.shift;
            if flow < arc.capacity {
                optima.limit(arc.tail, arc.head, -slack);
            }
            if flow > 0 {
                optima.limit(arc.head, arc.tail, slack);
            }
        }
        for (arc, flow) in convex.zip(flows) {
            let difference = i128::from(send(arc.tail, arc.head, flow) + i64::from(arc.shift));
            // The difference may move for as long as the slope equals the flow.
            let differs = |at: i128| arc.weight * curves[arc.curve].slope(at) != flow;
            if differs(i128::MAX) {
                let room = first_from_zero(|room| differs(difference + i128::from(room)));
                optima.limit(arc.tail, arc.head, room);
            }
            if differs(i128::MIN) {
                let room = first_from_zero(|room| differs(difference - 1 - i128::from(room)));
                optima.limit(arc.head, arc.tail, room);
            }
        }
        // One more node never sinks. It holds the others within `k` levels, and a deficit at rank
        // 0.
        let (ground, levels) = (index(top.len()), k.and_then(|k| i64::try_from(k).ok()));
        for (node, (&excess, &rank)) in (0..).zip(excess.iter().zip(top)) {
            let room = levels.unwrap_or(i64::MAX) - 1 - rank;
            optima.limit(node, ground, if excess < 0 { 0 } else { room });
            optima.limit(ground, node, 0);
        }
        Ok(optima)
    }

    fn limit(&mut self, sinking: u32, other: u32, room: i64) {
        if room < self.fluctuation {
            self.limits.push(Limit {
                sinking,
                other,
                room,
            });
        }
    }

    /// The pointwise smallest of the optima with the least fluctuation, one rank per node.
    pub fn steadiest(&self, network: &Network, watch: &Watch) -> Result<Vec<i64>> {
        let top = self.top;
        let tight = self.limits.iter().filter(|limit| limit.room == 0);
        let tight = tight.map(|limit| (limit.sinking, limit.other));
        let mut group = strong_components(top.len() + 1, tight, watch)?;
        let groups = renumber(&mut group)?;
        let between = |tail: u32, head: u32, capacity: i128, shift: i64| {
            let (tail, head) = (group[tail as usize], group[head as usize]);
            (tail != head).then(|| Arc::new(tail, head, capacity, shift))
        };

        // To break a limit costs more than all steps together.
        let firm = i128::from(self.fluctuation) + 1;
        let limits = self.limits.iter();
        let mut arcs = Vec::new();
        arcs.extend(limits.filter_map(|each| between(each.sinking, each.other, firm, -each.room)));
        arcs.sort_unstable_by_key(|arc| (arc.tail, arc.head, -arc.shift));
        arcs.dedup_by_key(|arc| (arc.tail, arc.head));
        for pair in network.steps() {
            let (before, after, fall) = (index(pair), index(pair + 1), top[pair + 1] - top[pair]);
            arcs.extend(between(before, after, 1, -fall));
            arcs.extend(between(after, before, 1, fall));
        }
        let sunk = Problem::new(groups, arcs.iter().copied()).solve(&watch.step())?;
        let ranks = top.iter().zip(&group);
        memory::collected(ranks.map(|(rank, &group)| rank + sunk.rank()[group as usize]))
    }
}

/// The least number from 0 up for which `holds` is true. It must stay true from there on.
fn first_from_zero(holds: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = (0, 0);
    while !holds(high) {
        (low, high) = (high + 1, 2 * high + 1);
    }
    while low < high {
        let between = low.midpoint(high);
        if holds(between) {
            high = between;
        } else {
            low = between + 1;
        }
    }
    high
}

/// Numbers the groups from 0 in the order of their first nodes, and returns how many there are.
fn renumber(group: &mut [u32]) -> Result<usize> {
    let (mut number, mut groups) = (memory::filled(None, group.len())?, 0);
    for group in group {
        *group = *number[*group as usize].get_or_insert_with(|| {
            groups += 1;
            index(groups - 1)
        });
    }
    Ok(groups)
}
