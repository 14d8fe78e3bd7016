//! Carrying ranks and a flow over to the problem of a similar network.
//!
//! A pair is known by its vertex and time, and an edge by its pairs and shift. Whatever both
//! networks have keeps its rank or flow, so only the nodes around their differences are out of
//! balance. Nothing here needs to be exact: the solver gives the same ranks from any start.

use super::layout::Layout;
use crate::circulation::Solution;
use crate::integers::{Integers, index};
use crate::network::whole;
use crate::{Network, Result, memory};

/// The rank of a pair whose vertex had no edges before, until it is given one.
const NEWCOMER: i64 = -1;

/// An optimum, and the network of the reduction that it solves.
pub(super) struct Earlier<'a> {
    pub network: &'a Network,
    pub layout: Layout,
    pub solution: &'a Solution,
}

impl Earlier<'_> {
    /// A rank for each node and a flow for each arc of the reduction of `network`.
    pub fn carried_to(&self, network: &Network, layout: Layout) -> Result<(Vec<i64>, Integers)> {
        let old = self.network;
        let (old_rank, old_flow) = (
            self.solution.rank(),
            Integers::try_collect(self.solution.flow())?,
        );
        let factor = layout.per_weight / self.layout.per_weight;
        let is_whole = (factor - factor.round()).abs() < 1e-12 * factor;
        let whole_factor = whole(factor);
        let flow_of = |arc: usize| match old_flow.get(arc) {
            flow if factor == 1.0 => flow,
            flow if is_whole => flow.saturating_mul(whole_factor),
            flow => whole(flow as f64 * factor),
        };
        let both_ways = |arc: usize| flow_of(arc).saturating_sub(flow_of(arc + 1));

        let middle = old_rank.get(old.pairs()).copied();
        let mut rank = memory::with_capacity(network.pairs() + 1)?;
        let mut flow = Integers::try_zeros(layout.arcs())?;
        let mut node = memory::with_capacity(old.pairs())?;
        let (mut lines, mut old_lines) = (0, 0);
        for vertex in 0..network.vertices() {
            let (times, old_times) = (network.times_of(vertex), old.times_of(vertex));
            let (first, old_first) = (rank.len(), node.len());
            // The flow from the vertex's first pair to the middle.
            let to_middle = match self.layout.tie(old_lines) {
                Some((arc, 1)) if !old_times.is_empty() => flow_of(arc),
                Some((arc, _)) if !old_times.is_empty() => both_ways(arc),
                _ => 0,
            };
            // A new pair takes the rank of the one before, and passes the flow of its step on.
            let mut passed = 0;
            for (pair, &time) in (first..).zip(times) {
                let is_last = pair + 1 == first + times.len();
                while (old_times.get(passed)).is_some_and(|&old| old <= time || is_last) {
                    node.push(index(pair));
                    passed += 1;
                }
                rank.push(match old_times {
                    [] => middle.unwrap_or(NEWCOMER),
                    _ => old_rank[old_first + passed.saturating_sub(1)],
                });
                if let Some(arc) = layout.step(pair - lines).filter(|_| !is_last) {
                    let onward = match passed {
                        0 => to_middle.saturating_neg(),
                        _ if passed == old_times.len() => 0,
                        _ => (self.layout.step(old_first + passed - 1 - old_lines))
                            .map_or(0, both_ways),
                    };
                    flow.try_set(arc + usize::from(onward < 0), onward.saturating_abs())?;
                }
            }
            node.resize(old_first + old_times.len(), u32::MAX);
            match layout.tie(lines).filter(|_| !times.is_empty()) {
                Some((arc, 1)) => flow.try_set(arc, to_middle)?,
                Some((arc, _)) => {
                    flow.try_set(arc + usize::from(to_middle < 0), to_middle.saturating_abs())?;
                }
                None => {}
            }
            lines += usize::from(!times.is_empty());
            old_lines += usize::from(!old_times.is_empty());
        }
        node.resize(old.pairs(), u32::MAX);

        let mut position = 0;
        for (old_position, edge) in old.edges().enumerate() {
            let (key, edges) = (edge.renumbered(&node).key(), network.edges().len());
            if key.0.max(key.1) == u32::MAX {
                continue;
            }
            while position < edges && network.edge(position).key() < key {
                position += 1;
            }
            if position < edges && network.edge(position).key() == key {
                flow.try_set(
                    layout.edge(position),
                    flow_of(self.layout.edge(old_position)),
                )?;
            }
        }
        place_newcomers(network, &mut rank);
        if layout.tie(0).is_some() {
            rank.push(middle.unwrap_or(0));
        }
        Ok((rank, flow))
    }
}

/// Puts each newcomer level with one of its opponents, or else at the top.
fn place_newcomers(network: &Network, rank: &mut [i64]) {
    if !rank.contains(&NEWCOMER) {
        return;
    }
    for edge in network.edges() {
        let (source, target) = (edge.source as usize, edge.target as usize);
        for (own, other) in [(source, target), (target, source)] {
            if rank[own] == NEWCOMER && rank[other] != NEWCOMER {
                let level = rank[other];
                rank[network.pairs_of(network.vertex_of(own))].fill(level);
            }
        }
    }
    rank.iter_mut().for_each(|rank| *rank = (*rank).max(0));
}
