//! Moving flow and ranks until no excess is left.

use std::collections::VecDeque;

use super::prefetch::prefetch;
use super::residual::{FROM_AFTER, FROM_BEFORE, Residual};
use super::search::{LOST, Search};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// How many nodes ahead memory is asked for.
const AHEAD: usize = 4;

impl<F: Int, R: Int> Residual<F, R> {
    /// Makes the ranks, which start at 0, optimal within `0..=ceiling`.
    ///
    /// Deficits stay at rank 0, and excess may be left at the ceiling. Every round delivers some
    /// excess, since the search has made a path for it; so the rounds end.
    pub fn balance(&mut self, ceiling: R, watch: &Watch) -> Result<()> {
        let mut search = Search::new(self);
        let mut waves = Waves::default();
        let mut roots = Vec::new();
        for node in self.real() {
            let excess = self.nodes[node].excess;
            if excess < F::zero() || ceiling.is_zero() {
                roots.push(index(node));
            } else if excess > F::zero() {
                waves.stuck.push(index(node));
            }
        }
        // The number of nodes with excess falls by about a factor each round.
        let size = self.halves.len();
        let digits = |waves: &Waves| (usize::BITS - waves.stuck.len().leading_zeros()) as usize;
        let mut left = digits(&waves);
        watch.expect(left * size);

        while !waves.stuck.is_empty() {
            let risen = search.raise(self, &roots, &waves.stuck, |_| ceiling, watch)?;
            roots.extend(
                risen
                    .iter()
                    .filter(|&&node| self.nodes[node as usize].rank == ceiling),
            );
            waves.run(self, &mut search.height, ceiling, search.work / 4, watch)?;
            roots.retain(|&node| {
                let root = self.nodes[node as usize];
                root.excess < F::zero() || root.rank == ceiling
            });
            watch.advance(left.saturating_sub(digits(&waves)) * size);
            left = left.min(digits(&waves));
        }
        Ok(())
    }
}

/// Push-relabel on the tight arcs, in waves from the greatest height down, so that flows merge.
#[derive(Default)]
struct Waves {
    /// The nodes that hold excess between waves.
    stuck: Vec<u32>,
    /// The height and number of those that the wave has still to reach, highest last.
    waiting: Vec<(u32, u32)>,
    /// The same for those that got their excess in this wave, highest first.
    active: VecDeque<(u32, u32)>,
}

impl Waves {
    /// One wave by the heights of the search, and more after relabelling, for `budget` steps.
    fn run<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &mut [u32],
        ceiling: R,
        budget: usize,
        watch: &Watch,
    ) -> Result<()> {
        graph.rewind();
        self.waiting.extend(
            self.stuck
                .drain(..)
                .map(|node| (height[node as usize], node)),
        );
        self.wave(graph, height, ceiling, watch)?;
        let (mut spent, mut lost) = (0, Vec::new());
        while spent < budget && !self.stuck.is_empty() {
            for (place, &node) in self.stuck.iter().enumerate() {
                if let Some(&ahead) = self.stuck.get(place + AHEAD) {
                    prefetch(&graph.halves, graph.first[ahead as usize] as usize);
                }
                spent += 2 + graph.halves_of(node as usize).len();
                match relabel(graph, height, node as usize) {
                    LOST => lost.push(node),
                    height => self.waiting.push((height, node)),
                }
            }
            self.stuck.clear();
            spent += 2 * self.wave(graph, height, ceiling, watch)?;
        }
        self.stuck.append(&mut lost);
        Ok(())
    }

    /// Lets excess run down as far as it can. Returns the number of nodes that it passed.
    fn wave<F: Int, R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        ceiling: R,
        watch: &Watch,
    ) -> Result<usize> {
        self.waiting.sort_unstable();
        for passed in 0.. {
            let (next, ahead) = if self.waiting.last() > self.active.front() {
                let ahead = self.waiting.iter().nth_back(AHEAD).copied();
                (self.waiting.pop(), ahead)
            } else {
                (self.active.pop_front(), self.active.get(AHEAD).copied())
            };
            let Some((_, node)) = next else {
                return Ok(passed);
            };
            if let Some((_, ahead)) = ahead {
                prefetch(&graph.nodes, ahead as usize);
                prefetch(&graph.halves, graph.first[ahead as usize] as usize);
            }
            watch.check()?;
            if graph.nodes[node as usize].rank != ceiling
                && !self.discharge(graph, height, node as usize)
            {
                self.stuck.push(node);
            }
        }
        unreachable!("excess only runs down")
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
                self.active.push_back((height[other], index(other)));
            }
            *excess += amount;
            amount
        };
        if (graph.marks[node - 1] & FROM_AFTER != 0) & (height[node - 1] < own) {
            let amount = pass(graph, node - 1, graph.nodes[node - 1].back);
            graph.send_onward(node - 1, -amount);
        }
        if (graph.marks[node + 1] & FROM_BEFORE != 0) & (height[node + 1] < own) {
            let amount = pass(graph, node + 1, graph.nodes[node].onward);
            graph.send_onward(node, amount);
        }
        if graph.nodes[node].excess.is_zero() {
            return true;
        }
        for position in graph.current[node]..graph.first[node + 1] {
            let half = graph.halves[position as usize];
            if height[half.outlet()] < own {
                let amount = pass(graph, half.other as usize, half.room);
                graph.send(node, position as usize, amount);
                if graph.nodes[node].excess.is_zero() {
                    graph.current[node] = position;
                    return true;
                }
            }
        }
        false
    }
}

/// Lifts `node` just above the lowest node that it can send to, and returns its new height.
#[inline]
fn relabel<F: Int, R: Int>(graph: &mut Residual<F, R>, height: &mut [u32], node: usize) -> u32 {
    let before = usize::from(graph.marks[node - 1] & FROM_AFTER != 0) * (node - 1);
    let after = usize::from(graph.marks[node + 1] & FROM_BEFORE != 0) * (node + 1);
    let halves = graph.halves[graph.halves_of(node)].iter();
    let lowest = halves.fold(height[before].min(height[after]), |lowest, half| {
        lowest.min(height[half.outlet()])
    });
    graph.current[node] = graph.first[node];
    height[node] = lowest.saturating_add(1);
    height[node]
}
