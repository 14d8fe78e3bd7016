//! Push-relabel on the tight arcs, in waves from the greatest height down, so that flows merge.

use super::locality::{Sorter, prefetch, release};
use super::residual::{FROM_AFTER, FROM_BEFORE, Half, Residual};
use super::search::LOST;
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// The work of coming to a node, where that of reading one more of its halves is 1.
const NODE: usize = 8;

/// Invariant: no node can send to one that is more than 1 lower.
#[derive(Default)]
pub(super) struct Waves {
    /// The height and number of the senders that the wave has still to reach, highest last.
    waiting: Vec<(u32, u32)>,
    /// The nodes with excess at the height that the wave has reached, and those 1 lower.
    layer: Vec<u32>,
    below: Vec<u32>,
    blocked: Vec<u32>,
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
        self.waiting
            .extend(senders.drain(..).map(|node| (height[node as usize], node)));
        self.wave(graph, height, senders, ceiling, watch)?;
        self.work = 0;
        let mut lost = Vec::new();
        while self.work < budget && !senders.is_empty() {
            self.waiting
                .extend(senders.drain(..).map(|node| (height[node as usize], node)));
            let mut waiting = std::mem::take(&mut self.waiting);
            waiting.retain_mut(|(own, node)| {
                if height[*node as usize] == *own {
                    self.relabel(graph, height, *node as usize);
                }
                *own = height[*node as usize];
                if *own == LOST {
                    lost.push(*node);
                }
                *own != LOST
            });
            self.waiting = waiting;
            self.wave(graph, height, senders, ceiling, watch)?;
        }
        senders.append(&mut lost);
        senders.sort_unstable();
        senders.dedup();
        senders.retain(|&node| {
            graph.nodes[node as usize].excess > F::zero()
                && graph.nodes[node as usize].rank != ceiling
        });
        release(&mut self.waiting);
        Ok(())
    }

    fn wave<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        stuck: &mut Vec<u32>,
        ceiling: R,
        watch: &Watch,
    ) -> Result<()> {
        self.waiting.sort_unstable_by_key(|&(height, _)| height);
        let mut reached = 0;
        loop {
            std::mem::swap(&mut self.layer, &mut self.below);
            reached = match self.waiting.last() {
                _ if !self.layer.is_empty() => reached - 1,
                Some(&(highest, _)) => highest,
                None => return Ok(()),
            };
            while let Some((_, node)) = self.waiting.pop_if(|waiting| waiting.0 >= reached) {
                self.layer.push(node);
            }
            self.layer.sort_unstable();
            for place in 0..self.layer.len() {
                watch.check()?;
                graph.look_ahead(&self.layer[place..], |half| {
                    let twin = half.twin as usize * usize::from(half.outlet() > 0);
                    prefetch(height, half.outlet());
                    prefetch(&graph.nodes, half.outlet());
                    prefetch(&graph.halves, twin);
                    prefetch(&graph.inlets, twin);
                });
                if graph.is_large()
                    && let Some(&far) = self.layer.get(place + 8)
                {
                    prefetch(height, far as usize);
                    prefetch(&graph.marks, far as usize);
                    prefetch(&graph.inlets, graph.first[far as usize] as usize);
                }
                let mut node = self.layer[place] as usize;
                if graph.nodes[node].rank == ceiling || self.blocked.last() >= Some(&index(node)) {
                    continue;
                }
                while graph.nodes[node].excess > F::zero() && !self.discharge(graph, height, node) {
                    if graph.marks[node + 1] & FROM_BEFORE == 0 || height[node + 1] > reached {
                        self.blocked.push(index(node));
                        break;
                    }
                    let amount = graph.nodes[node].excess.min(graph.nodes[node].onward);
                    graph.nodes[node].excess -= amount;
                    graph.nodes[node + 1].excess += amount;
                    graph.send_onward(node, amount);
                    if graph.nodes[node].excess > F::zero() {
                        self.blocked.push(index(node));
                    }
                    node += 1;
                }
            }
            let mut done = usize::MAX;
            while let Some(node) = self.blocked.pop() {
                let mut node = node as usize;
                if node >= done {
                    continue;
                }
                while graph.nodes[node].excess > F::zero() && !self.discharge(graph, height, node) {
                    done = node;
                    if graph.marks[node - 1] & FROM_AFTER == 0 || height[node - 1] > reached {
                        stuck.push(index(node));
                        break;
                    }
                    let amount = graph.nodes[node].excess.min(graph.nodes[node - 1].back);
                    graph.nodes[node].excess -= amount;
                    graph.nodes[node - 1].excess += amount;
                    graph.send_onward(node - 1, -amount);
                    if graph.nodes[node].excess > F::zero() {
                        stuck.push(index(node));
                    }
                    node -= 1;
                }
            }
            self.layer.clear();
        }
    }

    /// Sends the excess of `node` to lower neighbours. Returns whether all of it is gone.
    #[inline]
    fn discharge<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        node: usize,
    ) -> bool {
        let own = height[node];
        let mut pass = |graph: &mut Residual<F, R>, other: usize, room: F| {
            let amount = graph.nodes[node].excess.min(room);
            graph.nodes[node].excess -= amount;
            let excess = &mut graph.nodes[other].excess;
            if *excess <= F::zero() && *excess + amount > F::zero() {
                self.below.push(index(other));
            }
            *excess += amount;
            amount
        };
        self.work += NODE;
        let mut halves = graph.halves_of(node);
        while !graph.nodes[node].excess.is_zero() {
            let lower = |half: &Half<F, R>| height[half.outlet()] < own;
            let found = graph.halves[halves.clone()].iter().position(lower);
            self.work += found.unwrap_or(halves.len());
            let Some(passed) = found else { return false };
            let position = halves.start + passed;
            let half = graph.halves[position];
            let amount = pass(graph, half.other as usize, half.room);
            graph.send(node, position, amount);
            halves.start = position + 1;
        }
        true
    }

    /// Lifts `node` just above the lowest node that it can send to, and returns its new height.
    #[inline]
    fn relabel<F: Int, R: Int>(
        &mut self,
        graph: &Residual<F, R>,
        height: &mut [u32],
        node: usize,
    ) -> u32 {
        let own = height[node];
        let (mut low, mut high, mut lowest) = (node, node, LOST);
        while graph.marks[low - 1] & FROM_AFTER != 0 {
            if height[low - 1] != own {
                lowest = height[low - 1];
                break;
            }
            low -= 1;
        }
        while graph.marks[high + 1] & FROM_BEFORE != 0 {
            if height[high + 1] != own {
                lowest = lowest.min(height[high + 1]);
                break;
            }
            high += 1;
        }
        if own == 0
            && graph.nodes[low..=high]
                .iter()
                .any(|node| node.excess < F::zero())
        {
            return 0;
        }
        let halves = &graph.halves[graph.first[low] as usize..graph.first[high + 1] as usize];
        let below = halves
            .iter()
            .fold(LOST, |lowest, half| lowest.min(height[half.outlet()]));
        self.work += NODE + halves.len();
        let new = lowest.min(below.saturating_add(1));
        height[low..=high].fill(new);
        new
    }
}
