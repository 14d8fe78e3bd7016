//! One height of a wave within one region: excess moves along links, and leaves over arcs.

use super::{Delivery, RegionView, WORK_OF_A_VISIT, ahead};
use crate::circulation::locality::{AHEAD, Sorter, release};
use crate::circulation::residual::{ArcEnd, FROM_AFTER, FROM_BEFORE};
use crate::circulation::search::{EXIT, NO_WAY};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// The wave within one region.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Sweeper {
    /// The height and number of the senders that the wave has still to reach, highest last.
    pub waiting: Vec<(u32, u32)>,
    /// The nodes at which the wave has left excess.
    pub stuck: Vec<u32>,
    /// The nodes with excess at the height that the wave has reached.
    layer: Vec<u32>,
    /// The nodes at which the present sweep has left excess, in the sweep's order.
    blocked: Vec<u32>,
    /// The sweep knows that no exit can be reached between its place and this node.
    no_exit_until: usize,
    pub sorter: Sorter,
    /// The work of the waves so far.
    pub work: usize,
}

impl Sweeper {
    /// Sorts the waiting nodes, and sets aside those that have no way down.
    pub fn line_up(&mut self) {
        self.waiting.sort_unstable_by_key(|&(height, _)| height);
        while let Some((_, node)) = self.waiting.pop_if(|waiting| waiting.0 == NO_WAY) {
            self.stuck.push(node);
        }
    }

    /// Begins a layer with the nodes that wait at `height`, and returns their number.
    #[inline]
    pub fn start_at(&mut self, height: u32) -> usize {
        while let Some((_, node)) = self.waiting.pop_if(|waiting| waiting.0 >= height) {
            self.layer.push(node);
        }
        release(&mut self.waiting);
        self.layer.len()
    }

    /// Takes in the mail, and sends on the layer's excess. Nodes at a `ceiling` keep theirs.
    #[inline]
    pub fn sweep_layer<F: Int, R: Int>(
        &mut self,
        region: &mut RegionView<F, R>,
        ceiling: Option<R>,
        watch: &Watch,
    ) -> Result<()> {
        self.receive(region);
        if let Some(ceiling) = ceiling {
            (self.layer).retain(|&node| region.own.nodes[node as usize].rank != ceiling);
        }
        self.sorter.sort(&mut self.layer);
        self.sweep::<F, R, true>(region, watch)?;
        self.layer.extend(self.blocked.drain(..).rev());
        self.sweep::<F, R, false>(region, watch)?;
        self.stuck.append(&mut self.blocked);
        Ok(())
    }

    /// Adds each delivery to its node's excess, and the nodes that had none to the layer.
    #[inline]
    fn receive<F: Int, R: Int>(&mut self, region: &mut RegionView<F, R>) {
        for mailbox in region.mail.iter_mut() {
            let mut len = self.layer.len();
            self.layer.resize(len + mailbox.0.len(), 0);
            for (place, &Delivery { node, end, amount }) in mailbox.0.iter().enumerate() {
                if region.is_large
                    && let Some(ahead) = mailbox.0.get(place + AHEAD)
                {
                    region.own.nodes.prefetch(ahead.node as usize);
                    region.arcs.prefetch(ahead.end.position);
                }
                region.arcs.receive(end, amount);
                let excess = &mut region.own.nodes[node as usize].excess;
                self.layer[len] = node;
                len += usize::from((*excess <= F::zero()) & (*excess + amount > F::zero()));
                *excess += amount;
            }
            self.layer.truncate(len);
            mailbox.0.clear();
        }
    }

    /// Empties the layer, whose nodes are in ascending order if `ONWARD`, and else in descending.
    ///
    /// Excess moves along links in that direction only, and takes along what it meets.
    fn sweep<F: Int, R: Int, const ONWARD: bool>(
        &mut self,
        region: &mut RegionView<F, R>,
        watch: &Watch,
    ) -> Result<()> {
        self.no_exit_until = if ONWARD { 0 } else { usize::MAX };
        for place in 0..self.layer.len() {
            watch.check()?;
            ahead::prefetch_senders::<F, R, ONWARD>(region, &self.layer[place..]);
            let node = self.layer[place];
            let passed = |&last: &u32| if ONWARD { node <= last } else { node >= last };
            if !self.blocked.last().is_some_and(passed) {
                self.carry::<F, R, ONWARD>(region, node as usize);
            }
        }
        self.layer.clear();
        Ok(())
    }

    /// Carries the excess of `node` from exit to exit, until all is gone or no exit is in reach.
    #[inline]
    fn carry<F: Int, R: Int, const ONWARD: bool>(
        &mut self,
        region: &mut RegionView<F, R>,
        mut node: usize,
    ) {
        let next = |node: usize| if ONWARD { node + 1 } else { node - 1 };
        while region.own.nodes[node].excess > F::zero() {
            if region.own.marks[node] & EXIT != 0 {
                if self.discharge(region, node) {
                    return;
                }
                region.own.marks[node] &= !EXIT;
            }
            let Some(exit) = self.next_exit::<F, R, ONWARD>(region, node) else {
                return self.blocked.push(index(node));
            };
            self.work += node.abs_diff(exit);
            while node != exit {
                region.own.send_along(node, next(node));
                if region.own.nodes[node].excess > F::zero() {
                    self.blocked.push(index(node));
                }
                node = next(node);
            }
        }
    }

    /// The nearest exit at the height of `node` that open links lead to.
    #[inline]
    fn next_exit<F: Int, R: Int, const ONWARD: bool>(
        &mut self,
        region: &RegionView<F, R>,
        node: usize,
    ) -> Option<usize> {
        let until = self.no_exit_until;
        if (ONWARD && node < until) || (!ONWARD && node > until) {
            return None;
        }
        let (mut next, open) = (node, if ONWARD { FROM_BEFORE } else { FROM_AFTER });
        loop {
            next = if ONWARD { next + 1 } else { next - 1 };
            let marks = region.own.marks.or_blank(next);
            if marks & open == 0 || region.height[next] > region.height[node] {
                self.no_exit_until = next;
                return None;
            }
            if marks & EXIT != 0 {
                return Some(next);
            }
        }
    }

    /// Sends the excess of `node` over its arcs to lower nodes. Returns whether all of it is gone.
    #[inline(always)]
    fn discharge<F: Int, R: Int>(&mut self, region: &mut RegionView<F, R>, node: usize) -> bool {
        let (height, excess) = (region.height, &mut region.own.nodes[node].excess);
        self.work += WORK_OF_A_VISIT;
        // A closed arc leads to the blank node 0, whose height is `NO_WAY`, and so never down.
        let own = height[node];
        let leads_down = |end: &ArcEnd<F, R>| height[end.open_to()] < own;
        let mut left = region.first[node] as usize..region.first[node + 1] as usize;
        while !excess.is_zero() {
            let found = region
                .arcs
                .ends
                .part(left.clone())
                .iter()
                .position(leads_down);
            self.work += found.unwrap_or(left.len());
            let Some(skipped) = found else { return false };
            let position = left.start + skipped;
            let ArcEnd { other, room, .. } = region.arcs.ends[position];
            let amount = room.min(*excess);
            *excess -= amount;
            region.mail[region.regions.owner(other)].0.push(Delivery {
                node: other,
                end: region.arcs.send(node, position, amount),
                amount,
            });
            left.start = position + 1;
        }
        true
    }
}
