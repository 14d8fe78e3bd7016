//! A residual graph read as arcs again, and set to other ranks and flows.

use super::{Node, Residual};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// What the arc at an end costs, as a function of `rank[node] - rank[other] + shift`.
#[derive(Clone, Copy)]
pub(in crate::circulation) enum Cost<F> {
    /// Below 0 the flow must be `back` less than it is now, and above 0 `room` more.
    Hinge { back: F, room: F },
    /// `weight` times the curve of that table.
    Curve { table: usize, weight: F },
}

impl<F: Int, R: Int> Residual<'_, F, R> {
    /// By how much the flows of the convex arcs could change together, at these ranks.
    pub fn room_of_curves(&self) -> f64 {
        let curved = (0..self.ends.len()).filter(|&end| self.curves.bends_of(end).is_some());
        curved.filter_map(|end| self.ends[end].room.to_f64()).sum()
    }

    /// The cost and the shift of the end of `node` at `position`.
    #[inline]
    pub fn cost(&self, node: usize, position: usize) -> (Cost<F>, R) {
        let (end, curves) = (self.ends[position], &self.curves);
        if curves.bends_of(position).is_some() {
            let (table, weight) = (curves.table[position] as usize, curves.weight[position]);
            return (Cost::Curve { table, weight }, curves.shift_of(position));
        }
        let (back, room) = (self.ends[end.opposite as usize].room, end.room);
        (
            Cost::Hinge { back, room },
            end.slack - self.difference(node, position),
        )
    }

    /// The flow out of `node` over its end at `position`. That of a hinge is counted from now.
    #[inline]
    pub fn flow(&self, node: usize, position: usize) -> F {
        self.curves.bends_of(position).map_or(F::zero(), |bends| {
            let most = bends.slopes(self.difference(node, position)).1;
            self.curves.weight[position] * most - self.ends[position].room
        })
    }

    /// Sets each node to its `rank`, and each arc to the flow nearest to `wanted` that agrees.
    ///
    /// `wanted` gets the node and position of an arc's earlier end, and counts as
    /// [`flow`](Self::flow) does. Tight links then pass on what excess they can.
    pub fn restart(
        &mut self,
        rank: &[R],
        mut wanted: impl FnMut(&Self, usize, usize) -> F,
        watch: &Watch,
    ) -> Result<()> {
        let agreeing = |slack: R, least: F, most: F| {
            let least_now = if slack > R::zero() { most } else { least };
            (least_now, if slack < R::zero() { least } else { most })
        };
        for node in self.real() {
            watch.check()?;
            for position in self.ends_of(node) {
                let end = self.ends[position];
                let (other, opposite) = (end.other as usize, end.opposite as usize);
                if opposite < position {
                    continue;
                }
                let (cost, shift) = self.cost(node, position);
                let difference = rank[node] - rank[other] + shift;
                let (slack, least, most) = match cost {
                    Cost::Hinge { back, room } => (difference, -back, room),
                    Cost::Curve { table, weight } => {
                        let (before, after) = self.curves.bends[table].slopes(difference);
                        (R::zero(), weight * before, weight * after)
                    }
                };
                let (from, to) = agreeing(slack, least, most);
                let flow = wanted(self, node, position).clamp(from, to);
                let more = flow - self.flow(node, position);
                self.nodes[node].excess -= more;
                self.nodes[other].excess += more;
                (self.ends[position].slack, self.ends[position].room) = (slack, most - flow);
                (self.ends[opposite].slack, self.ends[opposite].room) = (-slack, flow - least);
                self.open_from[position] = end.other * u32::from(flow > from);
                self.open_from[opposite] = index(node) * u32::from(flow < to);
            }
            // No later node reads this rank: all its arcs are done.
            let link = self.nodes[node];
            let (from, to) = agreeing(
                rank[node] - rank[node + 1],
                -link.room_back,
                link.room_onward,
            );
            let amount = link.excess.clamp(from, to);
            self.nodes[node + 1].excess += amount;
            self.nodes[node] = Node {
                rank: rank[node],
                excess: link.excess - amount,
                room_onward: link.room_onward - amount,
                room_back: link.room_back + amount,
            };
        }
        self.mark_links();
        Ok(())
    }
}
