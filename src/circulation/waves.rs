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
            for (place, &node) in senders.iter().enumerate() {
                graph.look_ahead(&senders[place..], |half| prefetch(height, half.outlet()));
                match self.relabel(graph, height, node as usize) {
                    LOST => lost.push(node),
                    height => self.waiting.push((height, node)),
                }
            }
            senders.clear();
            self.wave(graph, height, senders, ceiling, watch)?;
        }
        senders.append(&mut lost);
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
            self.sorter.sort(&mut self.layer);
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
                let node = self.layer[place] as usize;
                if graph.nodes[node].rank != ceiling && !self.discharge(graph, height, node) {
                    stuck.push(index(node));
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
        if (graph.marks[node - 1] & FROM_AFTER != 0) & (height[node - 1] < own) {
            let amount = pass(graph, node - 1, graph.nodes[node - 1].back);
            graph.send_onward(node - 1, -amount);
        }
        if (graph.marks[node + 1] & FROM_BEFORE != 0) & (height[node + 1] < own) {
            let amount = pass(graph, node + 1, graph.nodes[node].onward);
            graph.send_onward(node, amount);
        }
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
        let before = usize::from(graph.marks[node - 1] & FROM_AFTER != 0) * (node - 1);
        let after = usize::from(graph.marks[node + 1] & FROM_BEFORE != 0) * (node + 1);
        let halves = &graph.halves[graph.halves_of(node)];
        let outlets = halves
            .iter()
            .map(|half| half.outlet())
            .chain([before, after]);
        let lowest = outlets.fold(LOST, |lowest, other| lowest.min(height[other]));
        self.work += NODE + halves.len();
        height[node] = lowest.saturating_add(1);
        height[node]
    }
}
