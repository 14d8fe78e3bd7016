//! Dijkstra's search for the nodes that have no open path to a root. Ranks stay as they are.

use super::{NO_WAY, Search, UNSETTLED};
use crate::circulation::locality::prefetch;
use crate::circulation::residual::Residual;
use crate::integers::{Int, index};
use crate::{Result, Watch};

impl<R: Int> Search<R> {
    /// Lists the unsettled nodes in `rising`, and finds the `rise` of each.
    ///
    /// It stops once no wanted node is missing, or at the `horizon`. The nodes that are then still
    /// unsettled rise as far as the search has come.
    pub(super) fn settle_farther<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        self.queue_unsettled(graph, ceiling, horizon, watch)?;
        let mut reach = horizon;
        while let Some(distance) = self.queue.pop_nearest(
            &self.rise,
            |node| graph.marks[node as usize] & UNSETTLED != 0,
            |node| self.entries.push((self.height[node as usize], node)),
        ) {
            if distance > horizon {
                break;
            }
            self.settle_layers(graph, watch)?;
            for run in &self.runs {
                self.rise[run.start as usize..run.end as usize].fill(distance);
            }
            if self.missing == 0 || self.unsettled == 0 {
                reach = distance;
                break;
            }
            for place in 0..self.runs.len() {
                watch.check()?;
                for node in self.runs[place].clone() {
                    self.offer_path(graph, node as usize);
                }
            }
        }
        self.queue.clear();
        for &node in &self.rising {
            if graph.marks[node as usize] & UNSETTLED != 0 {
                (self.rise[node as usize], self.height[node as usize]) = (reach, NO_WAY);
            }
        }
        Ok(())
    }

    /// Queues each unsettled node by its shortest way to the ceiling or to a settled neighbour.
    fn queue_unsettled<F: Int>(
        &mut self,
        graph: &Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        let is_unsettled = |node: usize| graph.marks[node] & UNSETTLED != 0;
        self.rising.clear();
        self.rising
            .extend(graph.real().filter(|&node| is_unsettled(node)).map(index));
        for (place, &node) in self.rising.iter().enumerate() {
            watch.check()?;
            graph.look_ahead(&self.rising[place..], |end| {
                prefetch(&graph.marks, end.other as usize)
            });
            let node = node as usize;
            let (before, here, after) = (
                graph.nodes[node - 1],
                graph.nodes[node],
                graph.nodes[node + 1],
            );
            let mut best = (ceiling(node) - here.rank, 0);
            let mut consider = |other: usize, gap: R, arcs: u32| {
                if (gap > R::zero()) & (gap <= best.0) & !is_unsettled(other) {
                    best = best.min((gap, self.height[other] + arcs));
                }
            };
            if before.room_back > F::zero() {
                consider(node - 1, before.rank - here.rank, 0);
            }
            if here.room_onward > F::zero() {
                consider(node + 1, after.rank - here.rank, 0);
            }
            for position in graph.ends_of(node) {
                consider(
                    graph.ends[position].other as usize,
                    graph.gap_out(node, position),
                    1,
                );
            }
            (self.rise[node], self.height[node]) = best;
            if best.0 <= horizon {
                self.queue.push(best.0, index(node));
            }
        }
        Ok(())
    }

    /// Offers the path of a settled node to those that can send to it after a rise.
    #[inline]
    fn offer_path<F: Int>(&mut self, graph: &Residual<F, R>, node: usize) {
        let (distance, own) = (self.rise[node], self.height[node]);
        let mut offer = |other: usize, gap: R, height: u32| {
            if (gap > R::zero()) & (graph.marks[other] & UNSETTLED != 0) {
                let known = (self.rise[other], self.height[other]);
                (self.rise[other], self.height[other]) = known.min((distance + gap, height));
                if distance + gap < known.0 {
                    self.queue.push(distance + gap, index(other));
                }
            }
        };
        let (before, here, after) = (
            graph.nodes[node - 1],
            graph.nodes[node],
            graph.nodes[node + 1],
        );
        if before.room_onward > F::zero() {
            offer(node - 1, here.rank - before.rank, own);
        }
        if here.room_back > F::zero() {
            offer(node + 1, here.rank - after.rank, own);
        }
        for position in graph.ends_of(node) {
            offer(
                graph.ends[position].other as usize,
                graph.gap_in(node, position),
                own + 1,
            );
        }
    }
}
