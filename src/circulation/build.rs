//! From a problem to its residual graphs, and from those back to the flow of each arc.

use super::locality::in_batches;
use super::residual::{Bends, Residual};
use super::split::Split;
use super::survey::Survey;
use super::{Arc, ConvexArc, Problem};
use crate::integers::{Int, Integers};
use crate::memory::with_capacity;
use crate::{Result, Watch};

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// The residual graph of each part at the given ranks, which are those of the parts.
    ///
    /// Each arc gets the flow nearest to its entry in `flow`, or to 0, that agrees with the ranks.
    pub(super) fn parts<'a, F: Int, R: Int>(
        &self,
        survey: &Survey,
        split: &Split<R>,
        bends: &'a [Bends<F, R>],
        rank: impl Iterator<Item = R>,
        mut flow: impl Iterator<Item = i128>,
        watch: &Watch,
    ) -> Result<Vec<Residual<'a, F, R>>> {
        let mut parts = with_capacity(split.sizes.len())?;
        for &size in &split.sizes {
            parts.push(Residual::new(size, bends)?);
        }
        for (node, rank) in (0..).zip(rank) {
            if let Some((part, node)) = split.place(node) {
                parts[part].nodes[node as usize].rank = rank;
            }
        }
        let arcs = self.arcs.clone().filter_map(|arc| split.inner(arc));
        arcs.filter(|(_, arc)| !arc.is_link())
            .for_each(|(part, arc)| parts[part].count(arc.tail, arc.head));
        let convex = self
            .convex
            .clone()
            .filter_map(|arc| split.inner_convex(arc));
        let mut has_shifts = false;
        convex.for_each(|(part, arc)| {
            parts[part].count(arc.tail, arc.head);
            has_shifts |= arc.shift != 0;
        });
        watch.check()?;
        (parts.iter_mut()).try_for_each(|part| part.make_room(has_shifts))?;

        let arcs = self.arcs.clone().filter_map(|arc| {
            let flow = flow.next().unwrap_or(0);
            let (part, arc) = split.inner(arc)?;
            Some((part, arc, F::narrow(flow.min(survey.capacity(arc)).max(0))))
        });
        in_batches(arcs, watch, |batch| {
            for &(part, arc, _) in batch.iter().filter(|(_, arc, _)| !arc.is_link()) {
                parts[part].prefetch_arc(arc.tail, arc.head);
            }
            for &(part, arc, flow) in batch {
                parts[part].add(arc, survey.capacity(arc), flow);
            }
            Ok(())
        })?;
        let convex = self.convex.clone().filter_map(|arc| {
            let flow = flow.next().unwrap_or(0);
            split.inner_convex(arc).map(|(part, arc)| (part, arc, flow))
        });
        in_batches(convex, watch, |batch| {
            for &(part, arc, _) in batch {
                parts[part].prefetch_arc(arc.tail, arc.head);
            }
            for &(part, arc, flow) in batch {
                parts[part].add_convex(arc, flow);
            }
            Ok(())
        })?;
        parts.iter_mut().for_each(Residual::finish);
        Ok(parts)
    }

    /// The flow of each arc, in the problem's order.
    pub(super) fn flow<F: Int, R: Int>(
        &self,
        survey: &Survey,
        split: &Split<R>,
        mut parts: Vec<Residual<F, R>>,
        watch: &Watch,
    ) -> Result<Integers> {
        parts.iter_mut().try_for_each(Residual::rewind)?;
        let mut flow = Integers::try_with_capacity(survey.arcs)?;
        in_batches(self.arcs.clone(), watch, |batch| {
            if let [whole] = &parts[..]
                && whole.is_large()
            {
                for (_, arc) in batch.iter().filter_map(|&arc| split.inner(arc)) {
                    if !arc.is_link() {
                        whole.prefetch_arc(arc.tail, arc.head);
                    }
                }
            }
            batch.iter().try_for_each(|&arc| {
                let take =
                    |(part, arc): (usize, _)| parts[part].take_flow(arc, survey.capacity(arc));
                flow.try_push(split.inner(arc).map_or(F::zero(), take).widen())
            })
        })?;
        in_batches(self.convex.clone(), watch, |batch| {
            batch.iter().try_for_each(|&arc| {
                let take = |(part, arc): (usize, _)| parts[part].take_convex_flow(arc);
                flow.try_push(split.inner_convex(arc).map_or(F::zero(), take).widen())
            })
        })?;
        Ok(flow)
    }
}
