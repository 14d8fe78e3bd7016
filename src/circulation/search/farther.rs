//! Dijkstra's search for the nodes that have no open path to a root. Ranks stay as they are.

use super::{NO_WAY, Search, UNSETTLED};
use crate::circulation::locality::prefetch;
use crate::circulation::residual::Residual;
use crate::integers::{Int, index};
use crate::memory::{filled, reserve};
use crate::{Result, Watch};

impl<R: Int> Search<R> {
    /// Lists the unsettled nodes in `rising`, and finds the `rise` of each.
    ///
    /// It stops once no wanted node is missing, or at the `horizon`. The nodes that are then still
    /// unsettled rise as far as the search has come. `has_all_runs` says that the fronts have
    /// kept the runs of all settled nodes.
    pub(super) fn settle_farther<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        has_all_runs: bool,
        watch: &Watch,
    ) -> Result<()> {
        if self.rise.len() < graph.nodes.len() {
            self.rise = filled(R::zero(), graph.nodes.len())?;
        }
        let unsettled = graph.real().filter(|&node| is_unsettled(graph, node));
        self.rising.clear();
        reserve(&mut self.rising, self.unsettled)?;
        self.rising.extend(unsettled.map(index));
        // The arcs between settled and unsettled nodes are looked at from the side that has fewer.
        if has_all_runs && graph.real().len() < 2 * self.unsettled {
            for &node in &self.rising {
                let rise = ceiling(node as usize) - graph.nodes[node as usize].rank;
                (self.rise[node as usize], self.height[node as usize]) = (rise, 0);
                self.queue.push(rise, node);
            }
            self.offer_paths(graph, watch)?;
        } else {
            self.queue_unsettled(graph, &ceiling, horizon, watch)?;
        }

        let mut reach = horizon;
        while let Some(distance) = self.pop_nearest(graph).filter(|&found| found <= horizon) {
            let before = self.unsettled;
            self.settle_layers(graph, true, watch)?;
            for run in self.fronts.iter().flat_map(|front| &front.runs) {
                self.rise[run.start as usize..run.end as usize].fill(distance);
            }
            if self.missing == 0 || self.unsettled == 0 {
                reach = distance;
                break;
            }
            if before - self.unsettled < self.unsettled {
                self.offer_paths(graph, watch)?;
            } else {
                self.queue_unsettled(graph, &ceiling, horizon, watch)?;
            }
        }
        self.queue.clear();
        (self.fronts.iter_mut()).for_each(|front| front.entries.clear());
        for &node in &self.rising {
            if is_unsettled(graph, node as usize) {
                (self.rise[node as usize], self.height[node as usize]) = (reach, NO_WAY);
            }
        }
        Ok(())
    }

    /// Makes entries of the nearest unsettled nodes, and returns their distance.
    fn pop_nearest<F: Int>(&mut self, graph: &Residual<F, R>) -> Option<R> {
        let enter = |node: u32| {
            let front = &mut self.fronts[graph.regions.owner(node)];
            front.entries.push((self.height[node as usize], node));
        };
        (self.queue).pop_nearest(&self.rise, |node| is_unsettled(graph, node as usize), enter)
    }

    /// Queues each unsettled node anew, by its shortest way to the ceiling or over a settled one.
    fn queue_unsettled<F: Int>(
        &mut self,
        graph: &Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        self.queue.clear();
        let unsettled = (self.rising.iter()).filter(|&&node| is_unsettled(graph, node as usize));
        let unsettled: Vec<u32> = unsettled.copied().collect();
        for (place, &node) in unsettled.iter().enumerate() {
            watch.check()?;
            graph.look_ahead(&unsettled[place..], |end| {
                prefetch(&graph.marks, end.other as usize);
                prefetch(&self.rise, end.other as usize);
            });
            let node = node as usize;
            let [before, here, after] = [node - 1, node, node + 1].map(|node| graph.nodes[node]);
            let mut best = (ceiling(node) - here.rank, 0);
            let mut consider = |other: usize, gap: R, arcs: u32| {
                let distance = self.rise[other] + gap;
                if (gap > R::zero()) & (distance <= best.0) & !is_unsettled(graph, other) {
                    best = best.min((distance, self.height[other] + arcs));
                }
            };
            if before.room_back > F::zero() {
                consider(node - 1, before.rank - here.rank, 0);
            }
            if here.room_onward > F::zero() {
                consider(node + 1, after.rank - here.rank, 0);
            }
            for position in graph.ends_of(node) {
                let other = graph.ends[position].other as usize;
                consider(other, graph.gap_out(node, position), 1);
            }
            (self.rise[node], self.height[node]) = best;
            if best.0 <= horizon {
                self.queue.push(best.0, index(node));
            }
        }
        Ok(())
    }

    /// Offers the paths of the nodes in the fronts' runs.
    fn offer_paths<F: Int>(&mut self, graph: &Residual<F, R>, watch: &Watch) -> Result<()> {
        for region in 0..self.fronts.len() {
            for place in 0..self.fronts[region].runs.len() {
                watch.check()?;
                for node in self.fronts[region].runs[place].clone() {
                    self.offer_path(graph, node as usize);
                }
            }
        }
        Ok(())
    }

    /// Offers the path of a settled node to those that can send to it after a rise.
    #[inline]
    fn offer_path<F: Int>(&mut self, graph: &Residual<F, R>, node: usize) {
        let (distance, own) = (self.rise[node], self.height[node]);
        let mut offer = |other: usize, gap: R, height: u32| {
            if (gap > R::zero()) & is_unsettled(graph, other) {
                let known = (self.rise[other], self.height[other]);
                (self.rise[other], self.height[other]) = known.min((distance + gap, height));
                if distance + gap < known.0 {
                    self.queue.push(distance + gap, index(other));
                }
            }
        };
        let [before, here, after] = [node - 1, node, node + 1].map(|node| graph.nodes[node]);
        if before.room_onward > F::zero() {
            offer(node - 1, here.rank - before.rank, own);
        }
        if here.room_back > F::zero() {
            offer(node + 1, here.rank - after.rank, own);
        }
        for position in graph.ends_of(node) {
            let other = graph.ends[position].other as usize;
            offer(other, graph.gap_in(node, position), own + 1);
        }
    }
}

#[inline]
fn is_unsettled<F, R>(graph: &Residual<F, R>, node: usize) -> bool {
    graph.marks[node] & UNSETTLED != 0
}
