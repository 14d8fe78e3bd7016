//! How far each rank can move before the flow has to: shortest paths in the residual graph.

use super::queue::Queue;
use super::residual::Residual;
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// Excess moves toward deficit, and ranks grow.
pub(super) const PUSH: bool = true;
/// The mirror image: deficit moves toward excess, and ranks shrink.
pub(super) const PULL: bool = false;

/// `value` as it looks in the direction `DIRECTION`, in which excess and rank count positive.
#[inline]
pub(super) fn facing<const DIRECTION: bool, T: Int>(value: T) -> T {
    if DIRECTION == PUSH { value } else { -value }
}

/// Dijkstra's search, breadth first among the nodes at one distance.
pub(super) struct Search<R> {
    /// The nodes whose distance is final, nearest first.
    pub order: Vec<u32>,
    queue: Queue<R>,
    pub work: usize,
}

impl<R: Int> Search<R> {
    pub fn new() -> Self {
        Self {
            order: Vec::new(),
            queue: Queue::new(),
            work: 0,
        }
    }

    /// Says that `node` may move by at most `distance`.
    #[inline]
    pub fn seed<F>(&mut self, graph: &mut Residual<F, R>, node: usize, distance: R) {
        let state = &mut graph.nodes[node];
        if distance < state.distance {
            (state.distance, state.height) = (distance, 0);
            self.queue.push(distance, index(node));
        }
    }

    /// Finds distances from the seeds on, until `wanted` nodes with something to send have theirs.
    ///
    /// Returns the last distance found. No node outside `order` is nearer.
    pub fn run<const DIRECTION: bool, F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        mut wanted: usize,
        watch: &Watch,
    ) -> Result<R> {
        let (inward, outward) = (usize::from(DIRECTION), usize::from(!DIRECTION));
        let Self { order, queue, work } = self;
        let Residual { nodes, halves } = graph;
        let (mut next, mut reach) = (0, R::zero());
        order.clear();
        *work = 0;
        'search: while let Some(distance) = queue.pop_nearest(|distance, node| {
            if nodes[node as usize].distance == distance {
                order.push(node);
            }
        }) {
            while let Some(&node) = order.get(next) {
                reach = distance;
                next += 1;
                if next % (1 << 16) == 0 {
                    watch.check()?;
                }
                let node = node as usize;
                let here = nodes[node];
                wanted -= usize::from(facing::<DIRECTION, F>(here.excess) > F::zero());
                if wanted == 0 {
                    break 'search;
                }
                let before = nodes[node - 1].link[outward];
                let end = nodes[node + 1].first;
                *work += 2 + (end - here.first) as usize;
                let mut reach = |other: usize, shift: R| {
                    let there = &mut nodes[other];
                    let length = facing::<DIRECTION, R>(here.rank + shift - there.rank);
                    if distance + length < there.distance {
                        (there.distance, there.height) = (distance + length, here.height + 1);
                        if length.is_zero() {
                            order.push(index(other));
                        } else {
                            queue.push(distance + length, index(other));
                        }
                    }
                };
                if before > F::zero() {
                    reach(node - 1, R::zero());
                }
                if here.link[inward] > F::zero() {
                    reach(node + 1, R::zero());
                }
                for half in &halves[here.first as usize..end as usize] {
                    if half.room[inward] > F::zero() {
                        reach(half.other as usize, half.shift);
                    }
                }
            }
        }
        queue.clear(|node| {
            let distance = &mut nodes[node as usize].distance;
            if *distance > reach {
                *distance = R::max_value();
            }
        });
        Ok(reach)
    }
}

impl<F: Int, R: Int> Residual<F, R> {
    /// Moves every rank as far in `DIRECTION` as the flow allows, but not past its `limit`.
    ///
    /// A node that the flow leaves unbalanced lies at the end of the allowed ranks, and stays.
    pub fn move_to_limit<const DIRECTION: bool>(
        &mut self,
        limit: impl Fn(usize) -> R,
        watch: &Watch,
    ) -> Result<()> {
        let gap = |graph: &Self, node: usize| {
            let state = graph.nodes[node];
            if facing::<DIRECTION, F>(state.excess) < F::zero() {
                R::zero()
            } else {
                facing::<DIRECTION, R>(limit(node) - state.rank)
            }
        };
        // A rank may start out past its limit, and the search takes no negative distance.
        let least = self
            .real()
            .map(|node| gap(self, node))
            .min()
            .unwrap_or_default();
        let mut search = Search::new();
        for node in self.real() {
            let distance = gap(self, node) - least;
            search.seed(self, node, distance);
        }
        search.run::<DIRECTION, F>(self, usize::MAX, watch)?;
        for node in self.real() {
            let state = &mut self.nodes[node];
            state.rank += facing::<DIRECTION, R>(state.distance + least);
            state.distance = R::max_value();
        }
        Ok(())
    }
}
