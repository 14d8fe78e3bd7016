//! How far each rank can rise before the flow has to change: shortest paths in the residual graph.

use std::cmp::Reverse;
use std::mem::take;

use super::locality::{Sorter, prefetch, release};
use super::queue::Queue;
use super::residual::{FROM_AFTER, FROM_BEFORE, Residual};
use crate::integers::{Int, index};
use crate::memory::filled;
use crate::{Result, Watch};

/// In the graph's `marks`: the search has not settled the node.
const UNSETTLED: u8 = 1;
/// In the graph's `marks`: the search goes on until it has settled the node.
const WANTED: u8 = 1 << 3;

const UNSEEN: u8 = 1 << 4;

/// The height of a node from which no way is known.
pub(super) const LOST: u32 = u32::MAX;

/// How many nodes lie between the stages of asking for memory.
const AHEAD: usize = 8;
/// How many nodes lie between two looks at the watch.
const BETWEEN_CHECKS: usize = 1 << 16;

/// Dijkstra's search, backward from the *roots*, by distance first and number of arcs second.
///
/// A half with room is as long as its slack is negative. A node's distance to the nearest root is
/// its *rise*: with that added to every rank, shortest paths are tight. The number of arcs on its
/// path is its *height*.
#[derive(Default)]
pub(super) struct Search<R> {
    pub height: Vec<u32>,
    /// The nodes and halves looked at.
    pub work: usize,
    /// Tentative while a node is unsettled; 0 between searches.
    rise: Vec<R>,
    /// The settled nodes, then stale ones.
    order: Vec<u32>,
    settled: usize,
    seeds: usize,
    pub runs: Vec<(u32, u32)>,
    /// The nodes whose rise is not 0, in ascending order.
    rising: Vec<u32>,
    queue: Queue<R>,
    /// The height and number of the nodes that came out of the queue last, highest first.
    entries: Vec<(u32, u32)>,
    /// How many wanted nodes are unsettled.
    missing: usize,
    sorter: Sorter,
}

impl<R: Int> Search<R> {
    /// Raises every rank as far as the flow allows, but not past its `ceiling`.
    ///
    /// A deficit can only be left where ranks are limited, and holds its node at rank 0. This is
    /// the last search of a graph: the slacks are not kept up.
    pub fn raise_all<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        watch: &Watch,
    ) -> Result<()> {
        // Only differences matter to the flow, so first all ranks move together until one is held.
        let (mut least, mut roots) = (R::max_value(), Vec::new());
        for node in graph.real() {
            let here = graph.nodes[node];
            let gap = if here.excess < F::zero() {
                R::zero()
            } else {
                ceiling(node) - here.rank
            };
            if gap < least {
                least = gap;
                roots.clear();
            }
            if gap == least {
                roots.push(index(node));
            }
        }
        for node in graph.real() {
            graph.nodes[node].rank += least;
        }
        if graph.has_curves() {
            self.raise(graph, &roots, &[], ceiling, R::max_value(), watch)?;
        } else if roots.len() < graph.real().len() {
            self.find_rises(graph, &roots, &[], ceiling, R::max_value(), watch)?;
            for &node in &self.rising {
                graph.nodes[node as usize].rank += take(&mut self.rise[node as usize]);
            }
        }
        Ok(())
    }

    /// Raises the ranks until each `wanted` node has a tight path to a root or to its `ceiling`.
    ///
    /// No wanted node is farther than `horizon`. Returns the nodes that rose.
    pub fn raise<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        roots: &[u32],
        wanted: &[u32],
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<&[u32]> {
        self.find_rises(graph, roots, wanted, ceiling, horizon, watch)?;
        graph.raise(&self.rising, &self.rise, watch)?;
        for &node in &self.rising {
            self.rise[node as usize] = R::zero();
        }
        Ok(&self.rising)
    }

    /// Fills `rising`, `rise` and `height`. With no node wanted, it settles them all.
    fn find_rises<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        roots: &[u32],
        wanted: &[u32],
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        self.start(graph, roots, wanted)?;
        self.spread(graph, watch)?;
        if self.missing > 0 {
            self.leave_level_zero(graph, ceiling, horizon, watch)?;
            let reach = self.settle_further(graph, horizon, watch)?;
            self.queue.clear();
            for &node in &self.rising {
                if graph.marks[node as usize] & UNSETTLED != 0 {
                    (self.rise[node as usize], self.height[node as usize]) = (reach, LOST);
                }
            }
        }
        Ok(())
    }

    fn start<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        roots: &[u32],
        wanted: &[u32],
    ) -> Result<()> {
        let real = graph.real();
        for marks in &mut graph.marks[real] {
            *marks = (*marks & !WANTED) | UNSETTLED | UNSEEN;
        }
        for &node in roots {
            graph.marks[node as usize] &= !UNSEEN;
        }
        for &node in wanted {
            graph.marks[node as usize] |= WANTED;
        }
        let nodes = graph.nodes.len();
        if self.height.len() != nodes {
            self.height = filled(LOST, nodes)?;
            self.rise = filled(R::zero(), nodes)?;
            self.order = filled(0, nodes + 3 * AHEAD)?;
            self.sorter.fit(nodes);
        }
        self.height.fill(LOST);
        self.order[..roots.len()].copy_from_slice(roots);
        self.rising.clear();
        release(&mut self.rising);
        self.entries.clear();
        (self.seeds, self.settled, self.work) = (roots.len(), 0, 0);
        self.missing = if wanted.is_empty() {
            usize::MAX
        } else {
            wanted.len()
        };
        Ok(())
    }

    /// Settles, breadth first, whatever has a tight path to an entry.
    fn spread<F: Int>(&mut self, graph: &mut Residual<F, R>, watch: &Watch) -> Result<()> {
        let large = graph.is_large();
        let (first, inlets, marks) = (&graph.first[..], &graph.inlets[..], &mut graph.marks[..]);
        let (seeds, heights) = (&mut self.order[..], &mut self.height[..]);
        let (mut next, mut found, mut missing, mut work) = (0, self.seeds, self.missing, 0);
        let mut height = 0;
        self.runs.clear();
        while missing > 0 {
            watch.check()?;
            if next == found {
                let Some(&(lowest, _)) = self.entries.last() else {
                    break;
                };
                height = lowest;
            }
            while let Some((_, node)) = self.entries.pop_if(|entry| entry.0 <= height) {
                enlist(node as usize, marks, seeds, &mut found);
            }
            let layer = next..found;
            next = found;
            self.sorter.sort(&mut seeds[layer.clone()]);
            for place in layer {
                if large {
                    let ahead = |steps: usize| seeds[place + steps * AHEAD] as usize;
                    prefetch(first, ahead(3));
                    prefetch(marks, ahead(3));
                    prefetch(heights, ahead(3));
                    prefetch(inlets, first[ahead(2)] as usize);
                    prefetch(marks, inlets[first[ahead(1)] as usize] as usize);
                    prefetch(marks, inlets[first[ahead(1)] as usize + 1] as usize);
                }
                let seed = seeds[place] as usize;
                if marks[seed] & UNSETTLED == 0 {
                    continue;
                }
                let (mut low, mut high) = (seed, seed);
                while (marks[low] & FROM_BEFORE != 0) & (marks[low - 1] & UNSETTLED != 0) {
                    low -= 1;
                }
                while (marks[high] & FROM_AFTER != 0) & (marks[high + 1] & UNSETTLED != 0) {
                    high += 1;
                }
                for node in low..high + 1 {
                    missing -= usize::from(marks[node] & WANTED != 0);
                    marks[node] &= !(UNSETTLED | UNSEEN);
                    heights[node] = height;
                }
                self.runs.push((index(low), index(high + 1)));
                self.settled += high + 1 - low;
                let (start, end) = (first[low] as usize, first[high + 1] as usize);
                if end - start > 8 * (high + 1 - low) {
                    for &other in &inlets[start..end] {
                        if marks[other as usize] & UNSEEN != 0 {
                            enlist(other as usize, marks, seeds, &mut found);
                        }
                    }
                } else {
                    for &other in &inlets[start..end] {
                        enlist(other as usize, marks, seeds, &mut found);
                    }
                }
                work += 2 * (high + 1 - low) + end - start;
            }
            height += 1;
        }
        (self.seeds, self.missing) = (0, missing);
        self.work += work;
        Ok(())
    }

    /// Queues every node that has no tight path to a root.
    ///
    /// Mostly these are few, and it is cheaper for them to look for the settled ones.
    fn leave_level_zero<F: Int>(
        &mut self,
        graph: &Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        let unsettled = |node: usize| graph.marks[node] & UNSETTLED != 0;
        self.rising
            .extend(graph.real().filter(|&node| unsettled(node)).map(index));
        for nodes in self.rising.chunks(BETWEEN_CHECKS) {
            watch.check()?;
            for (place, &node) in nodes.iter().enumerate() {
                graph.look_ahead(&nodes[place..], |half| {
                    prefetch(&graph.marks, half.other as usize);
                    prefetch(&self.height, half.other as usize);
                });
                let node = node as usize;
                let (before, here, after) = (
                    graph.nodes[node - 1],
                    graph.nodes[node],
                    graph.nodes[node + 1],
                );
                let mut best = (ceiling(node) - here.rank, 0);
                let mut reach = |open: bool, other: usize, length: R, arcs: u32| {
                    if open & !unsettled(other) & (length <= best.0) {
                        best = best.min((length, self.height[other] + arcs));
                    }
                };
                reach(
                    before.back > F::zero(),
                    node - 1,
                    before.rank - here.rank,
                    0,
                );
                reach(here.onward > F::zero(), node + 1, after.rank - here.rank, 0);
                graph.for_each_way_out(node, |open, other, length| reach(open, other, length, 1));
                (self.rise[node], self.height[node]) = best;
                if best.0 <= horizon {
                    self.queue.push(best.0, index(node));
                }
            }
        }
        Ok(())
    }

    /// Settles one distance after the other while a wanted node is missing. Returns the last.
    fn settle_further<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        horizon: R,
        watch: &Watch,
    ) -> Result<R> {
        while let Some(distance) = self.queue.pop_nearest(
            &self.rise,
            |node| graph.marks[node as usize] & UNSETTLED != 0,
            |node| self.entries.push((self.height[node as usize], node)),
        ) {
            if distance > horizon {
                break;
            }
            self.entries
                .sort_unstable_by_key(|&(height, _)| Reverse(height));
            self.spread(graph, watch)?;
            release(&mut self.entries);
            for &(low, high) in &self.runs {
                self.rise[low as usize..high as usize].fill(distance);
            }
            if self.missing == 0 || self.settled == graph.real().len() {
                return Ok(distance);
            }
            for place in 0..self.runs.len() {
                watch.check()?;
                for node in self.runs[place].0..self.runs[place].1 {
                    self.reach_out(graph, node as usize);
                }
            }
        }
        Ok(horizon)
    }

    /// Offers the path of a settled node to those that can send to it after a rise.
    #[inline]
    fn reach_out<F: Int>(&mut self, graph: &Residual<F, R>, node: usize) {
        let (distance, own) = (self.rise[node], self.height[node]);
        let mut offer = |other: usize, length: R, height: u32| {
            if graph.marks[other] & UNSETTLED == 0 || distance + length > self.rise[other] {
                return;
            }
            if distance + length < self.rise[other] {
                (self.rise[other], self.height[other]) = (distance + length, height);
                self.queue.push(distance + length, index(other));
            }
            self.height[other] = self.height[other].min(height);
        };
        let (before, here, after) = (
            graph.nodes[node - 1],
            graph.nodes[node],
            graph.nodes[node + 1],
        );
        if before.onward > F::zero() {
            offer(node - 1, here.rank - before.rank, own);
        }
        if here.back > F::zero() {
            offer(node + 1, here.rank - after.rank, own);
        }
        graph.for_each_way_in(node, |other, length| offer(other, length, own + 1));
    }
}

/// Appends `node` to `seeds` if it is unseen, without a branch to mispredict.
#[inline]
fn enlist(node: usize, marks: &mut [u8], seeds: &mut [u32], found: &mut usize) {
    let new = marks[node] & UNSEEN;
    marks[node] ^= new;
    seeds[*found] = index(node);
    *found += usize::from(new != 0);
}
