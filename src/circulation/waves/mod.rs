//! Push-relabel on the open arcs, in waves from the greatest height down, so that flows merge.
//!
//! Links do not count in a height. A node whose own arcs are full sends its excess along them, to
//! the next *exit*: a node that is a root or has an open arc to a lower one.

mod ahead;

use std::mem::{swap, take};

use super::locality::{Sorter, release};
use super::residual::{ArcEnd, FROM_AFTER, FROM_BEFORE, Residual};
use super::search::{EXIT, NO_WAY};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// The work of coming to a node, where that of reading one more of its arcs is 1.
const WORK_OF_A_VISIT: usize = 8;

/// No open link leads to a lower node, and no other open arc to one that is more than 1 lower.
#[derive(Default)]
pub(super) struct Waves {
    /// The height and number of the senders that the wave has still to reach, highest last.
    waiting: Vec<(u32, u32)>,
    /// The nodes with excess at the height that the wave has reached, and those 1 lower.
    layer: Vec<u32>,
    below: Vec<u32>,
    /// The nodes at which the present sweep has left excess, in the sweep's order.
    blocked: Vec<u32>,
    /// The sweep knows that no exit can be reached between its place and this node.
    no_exit_until: usize,
    sorter: Sorter,
    /// The work of the waves so far.
    work: usize,
}

impl Waves {
    /// Sends the excess of `senders` down, and leaves in that list where excess gets stuck.
    ///
    /// The first wave follows the exact heights of the search. Further ones follow guesses, which
    /// grow poor as roots fill up, and so get only a `budget` of work.
    pub fn run<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &mut [u32],
        senders: &mut Vec<u32>,
        ceiling: R,
        budget: usize,
        watch: &Watch,
    ) -> Result<()> {
        self.sorter.fit(graph.nodes.len());
        let with_height = |node: u32| (height[node as usize], node);
        self.waiting.extend(senders.drain(..).map(with_height));
        self.wave(graph, height, senders, ceiling, watch)?;
        self.work = 0;
        while self.work < budget {
            let has_way = |node: &mut u32| height[*node as usize] != NO_WAY;
            let mut stuck = take(&mut self.waiting);
            stuck.extend(
                senders
                    .extract_if(.., has_way)
                    .map(|node| (height[node as usize], node)),
            );
            if stuck.is_empty() {
                break;
            }
            self.work += senders.len();
            for place in 0..stuck.len() {
                ahead::prefetch_relabels(graph, &stuck[place..]);
                let (own, node) = &mut stuck[place];
                // The relabelling of a neighbour may have lifted this node already.
                if height[*node as usize] == *own {
                    self.relabel(graph, height, *node as usize);
                }
                *own = height[*node as usize];
            }
            self.waiting = stuck;
            self.wave(graph, height, senders, ceiling, watch)?;
        }
        release(&mut self.waiting);
        Ok(())
    }

    /// Sends the excess of the waiting nodes down. Adds to `stuck` where some of it stays.
    fn wave<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        stuck: &mut Vec<u32>,
        ceiling: R,
        watch: &Watch,
    ) -> Result<()> {
        self.waiting.sort_unstable_by_key(|&(height, _)| height);
        while let Some((_, node)) = self.waiting.pop_if(|waiting| waiting.0 == NO_WAY) {
            stuck.push(node);
        }
        let mut reached = 0;
        loop {
            swap(&mut self.layer, &mut self.below);
            reached = match self.waiting.last() {
                _ if !self.layer.is_empty() => reached - 1,
                Some(&(highest, _)) => highest,
                None => return Ok(()),
            };
            while let Some((_, node)) = self.waiting.pop_if(|waiting| waiting.0 >= reached) {
                self.layer.push(node);
            }
            if reached == 0 {
                self.layer
                    .retain(|&node| graph.nodes[node as usize].rank != ceiling);
            }
            self.sorter.sort(&mut self.layer);
            self.sweep::<F, R, true>(graph, height, watch)?;
            self.layer.extend(self.blocked.drain(..).rev());
            self.sweep::<F, R, false>(graph, height, watch)?;
            stuck.append(&mut self.blocked);
        }
    }

    /// Empties the layer, whose nodes are in ascending order if `ONWARD`, and else in descending.
    ///
    /// Excess moves along links in that direction only, and takes along what it meets.
    fn sweep<F: Int, R: Int, const ONWARD: bool>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        watch: &Watch,
    ) -> Result<()> {
        self.no_exit_until = if ONWARD { 0 } else { usize::MAX };
        for place in 0..self.layer.len() {
            watch.check()?;
            ahead::prefetch_senders::<F, R, ONWARD>(graph, height, &self.layer[place..]);
            let node = self.layer[place];
            let passed = |&last: &u32| if ONWARD { node <= last } else { node >= last };
            if !self.blocked.last().is_some_and(passed) {
                self.carry::<F, R, ONWARD>(graph, height, node as usize);
            }
        }
        self.layer.clear();
        Ok(())
    }

    /// Carries the excess of `node` from exit to exit, until all is gone or no exit is in reach.
    #[inline]
    fn carry<F: Int, R: Int, const ONWARD: bool>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        mut node: usize,
    ) {
        let next = |node: usize| if ONWARD { node + 1 } else { node - 1 };
        while graph.nodes[node].excess > F::zero() {
            if graph.marks[node] & EXIT != 0 {
                if self.discharge(graph, height, node) {
                    return;
                }
                graph.marks[node] &= !EXIT;
            }
            let Some(exit) = self.next_exit::<ONWARD>(&graph.marks, height, node) else {
                return self.blocked.push(index(node));
            };
            self.work += node.abs_diff(exit);
            while node != exit {
                graph.send_along(node, next(node));
                if graph.nodes[node].excess > F::zero() {
                    self.blocked.push(index(node));
                }
                node = next(node);
            }
        }
    }

    /// The nearest exit at the height of `node` that open links lead to.
    #[inline]
    fn next_exit<const ONWARD: bool>(
        &mut self,
        marks: &[u8],
        height: &[u32],
        node: usize,
    ) -> Option<usize> {
        if if ONWARD {
            node < self.no_exit_until
        } else {
            node > self.no_exit_until
        } {
            return None;
        }
        let (mut next, open) = (node, if ONWARD { FROM_BEFORE } else { FROM_AFTER });
        loop {
            next = if ONWARD { next + 1 } else { next - 1 };
            if marks[next] & open == 0 || height[next] > height[node] {
                self.no_exit_until = next;
                return None;
            }
            if marks[next] & EXIT != 0 {
                return Some(next);
            }
        }
    }

    /// Sends the excess of `node` over its arcs to lower nodes. Returns whether all of it is gone.
    #[inline]
    fn discharge<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        node: usize,
    ) -> bool {
        let own = height[node];
        self.work += WORK_OF_A_VISIT;
        // The blank node 0, for which a closed arc stands, has no way.
        let leads_down = |end: &ArcEnd<F, R>| height[end.open_to()] < own;
        let mut left = graph.ends_of(node);
        while !graph.nodes[node].excess.is_zero() {
            let found = graph.ends[left.clone()].iter().position(leads_down);
            self.work += found.unwrap_or(left.len());
            let Some(skipped) = found else { return false };
            let position = left.start + skipped;
            let end = graph.ends[position];
            let amount = graph.nodes[node].excess.min(end.room);
            graph.nodes[node].excess -= amount;
            let excess = &mut graph.nodes[end.other as usize].excess;
            if *excess <= F::zero() && *excess + amount > F::zero() {
                self.below.push(end.other);
            }
            *excess += amount;
            graph.send(node, position, amount);
            left.start = position + 1;
        }
        true
    }

    /// Lifts `node`, and the run of its height that it can send to over links, until a way out of
    /// that run leads down.
    #[inline]
    fn relabel<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &mut [u32],
        node: usize,
    ) {
        let own = height[node];
        let to_before = |node: usize| graph.marks[node - 1] & FROM_AFTER != 0;
        let to_after = |node: usize| graph.marks[node + 1] & FROM_BEFORE != 0;
        let (mut low, mut high) = (node, node);
        while to_before(low) && height[low - 1] == own {
            low -= 1;
        }
        while to_after(high) && height[high + 1] == own {
            high += 1;
        }
        let ends = &graph.ends[graph.first[low] as usize..graph.first[high + 1] as usize];
        self.work += WORK_OF_A_VISIT + ends.len();
        let lowest = ends
            .iter()
            .fold(NO_WAY, |lowest, end| lowest.min(height[end.open_to()]));
        let before = height[(low - 1) * usize::from(to_before(low))];
        let after = height[(high + 1) * usize::from(to_after(high))];
        let is_root =
            own == 0 && (graph.nodes[low..=high].iter()).any(|node| node.excess < F::zero());
        let new = if is_root {
            0
        } else {
            lowest.saturating_add(1).min(before).min(after)
        };
        height[low..=high].fill(new);
        graph.marks[low..=high]
            .iter_mut()
            .for_each(|marks| *marks |= EXIT);
    }
}
