//! Carrying ranks and a flow over to the problem of a similar network.
//!
//! A pair is known by its vertex and time, and an edge by its pairs and shift. Whatever both
//! networks have keeps its rank or flow, so only the nodes around their differences are out of
//! balance.

use std::borrow::Cow;

use crate::circulation::Solution;
use crate::integers::{Integers, index};
use crate::network::whole;
use crate::reductions::layout::Layout;
use crate::{Network, Result, memory};

/// The rank of a pair whose vertex had no edges before, until it is given one.
const NEWCOMER: i64 = -1;
/// The node of a pair that the later network lacks.
const GONE: u32 = u32::MAX;

/// A network, and where the arcs of its reduction lie.
pub(super) type Laid<'a> = (&'a Network, Layout);

/// The ranks and flow of the reduction of one network, carried over to that of another.
pub(super) fn carry(solution: &Solution, from: Laid, to: Laid) -> Result<(Vec<i64>, Integers)> {
    let mut carry = Carry {
        old_rank: solution.rank(),
        old_flow: scaled(&solution.flow, to.1.per_weight / from.1.per_weight)?,
        from,
        to,
        rank: memory::with_capacity(to.0.pairs() + 1)?,
        flow: Integers::try_zeros(to.1.arcs())?,
        node: memory::with_capacity(from.0.pairs())?,
    };
    let mut lines = (0, 0);
    for vertex in 0..from.0.vertices().max(to.0.vertices()) {
        let (old_times, times) = (from.0.times_of(vertex), to.0.times_of(vertex));
        carry.line(old_times, times, lines)?;
        lines.0 += usize::from(!old_times.is_empty());
        lines.1 += usize::from(!times.is_empty());
    }
    carry.edges()?;
    if to.1.tie(0).is_some() {
        carry.rank.push(carry.old_middle().unwrap_or(0));
    }
    Ok((carry.rank, carry.flow))
}

struct Carry<'a> {
    old_rank: &'a [i64],
    old_flow: Cow<'a, Integers>,
    from: Laid<'a>,
    to: Laid<'a>,
    rank: Vec<i64>,
    flow: Integers,
    /// The new number of each old pair.
    node: Vec<u32>,
}

impl Carry<'_> {
    /// The pairs, steps and tie of the next vertex. `lines` counts the vertices with edges before
    /// it, in the old network and in the new.
    fn line(&mut self, old_times: &[u32], times: &[u32], lines: (usize, usize)) -> Result<()> {
        let (old_layout, layout) = (self.from.1, self.to.1);
        let (old_first, first) = (self.node.len(), self.rank.len());
        let to_middle = match old_layout.tie(lines.0).filter(|_| !old_times.is_empty()) {
            Some((arc, 1)) => self.old_flow.get(arc),
            Some((arc, _)) => self.old_net_flow(arc),
            None => 0,
        };
        match layout.tie(lines.1).filter(|_| !times.is_empty()) {
            Some((arc, 1)) => self.flow.try_set(arc, to_middle)?,
            Some((arc, _)) => self.set_net_flow(arc, to_middle)?,
            None => {}
        }
        let old_step = |place: usize| old_layout.step(old_first + place - lines.0);
        let step = |place: usize| layout.step(first + place - lines.1);

        // Most lines are as they were, or have only grown at the end.
        let mut passed = if times.starts_with(old_times) {
            old_times.len()
        } else {
            0
        };
        self.rank
            .extend(&self.old_rank[old_first..old_first + passed]);
        self.node.extend(index(first)..index(first + passed));
        if let (Some(old_arc), Some(arc), 2..) = (old_step(0), step(0), passed) {
            (self.flow).try_copy(arc, &self.old_flow, old_arc..old_arc + 2 * (passed - 1))?;
        }
        for (place, &time) in times.iter().enumerate().skip(passed) {
            let pair = index(first + place);
            while old_times.get(passed).is_some_and(|&old| old < time) {
                self.node.push(GONE);
                passed += 1;
            }
            if old_times.get(passed) == Some(&time) {
                self.node.push(pair);
                passed += 1;
            }
            // A new pair takes the rank of the one before, and passes on the flow that left it.
            self.rank.push(match old_times {
                [] => self.old_middle().unwrap_or(NEWCOMER),
                _ => self.old_rank[old_first + passed.saturating_sub(1)],
            });
            let onward = match passed {
                0 => -to_middle,
                _ if passed == old_times.len() => 0,
                _ => old_step(passed - 1).map_or(0, |arc| self.old_net_flow(arc)),
            };
            if let Some(arc) = step(place).filter(|_| place + 1 < times.len()) {
                self.set_net_flow(arc, onward)?;
            }
        }
        self.node.resize(old_first + old_times.len(), GONE);
        Ok(())
    }

    /// The flows of the edges. Both lists are sorted, and the new numbers keep the order.
    fn edges(&mut self) -> Result<()> {
        let ((old, old_layout), (network, layout)) = (self.from, self.to);
        let node = std::mem::take(&mut self.node);
        let mut next = 0;
        for (old_position, old_edge) in old.edges().enumerate() {
            let old_edge = old_edge.renumbered(&node);
            if old_edge.source == GONE || old_edge.target == GONE {
                continue;
            }
            let found = loop {
                match (next < network.ends().len()).then(|| network.edge(next)) {
                    Some(edge) if edge == old_edge => break true,
                    Some(edge) if edge.key() <= old_edge.key() => {
                        self.place_newcomers(next);
                        if edge.key() == old_edge.key() {
                            break true;
                        }
                        next += 1;
                    }
                    _ => break false,
                }
            };
            if found {
                let flow = self.old_flow.get(old_layout.edge(old_position));
                self.flow.try_set(layout.edge(next), flow)?;
                next += 1;
            }
        }
        (next..network.ends().len()).for_each(|position| self.place_newcomers(position));
        Ok(())
    }

    /// Puts a newcomer at either end of this new edge level with its opponent.
    #[cold]
    fn place_newcomers(&mut self, position: usize) {
        let network = self.to.0;
        let (source, target) = network.ends()[position];
        for (own, other) in [(source, target), (target, source)] {
            if self.rank[own as usize] == NEWCOMER {
                let level = self.rank[other as usize].max(0);
                self.rank[network.pairs_of(network.vertex_of(own as usize))].fill(level);
            }
        }
    }

    fn old_middle(&self) -> Option<i64> {
        self.old_rank.get(self.from.0.pairs()).copied()
    }

    /// The flow of an arc less that of the next, which leads back.
    fn old_net_flow(&self, arc: usize) -> i128 {
        self.old_flow.get(arc) - self.old_flow.get(arc + 1)
    }

    fn set_net_flow(&mut self, arc: usize, flow: i128) -> Result<()> {
        self.flow.try_set(arc + usize::from(flow < 0), flow.abs())
    }
}

/// The flows times `factor`: exactly if that is a whole number, so that they stay in balance.
fn scaled(flows: &Integers, factor: f64) -> Result<Cow<'_, Integers>> {
    if factor == 1.0 {
        return Ok(Cow::Borrowed(flows));
    }
    let is_whole = (factor - factor.round()).abs() < 1e-12 * factor;
    let scale = |flow: i128| match is_whole {
        true => flow.saturating_mul(whole(factor)),
        false => whole(flow as f64 * factor),
    };
    let flows = flows.iter().map(|flow| scale(flow).max(-i128::MAX));
    Integers::try_collect(flows).map(Cow::Owned)
}
