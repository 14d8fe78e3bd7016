//! The rise by 1 of all nodes that have no open path to a root.
//!
//! A closed arc needs a rise of at least 1 to open, so this rise carries none beyond being tight.

use std::mem::take;
use std::ops::Range;

use super::layers::{BATCH, Front};
use super::{Search, UNSETTLED};
use crate::circulation::locality::{AHEAD, prefetch, sift};
use crate::circulation::regions::{Mailbox, Regions};
use crate::circulation::residual::{
    Curves, FROM_AFTER, FROM_BEFORE, Node, OwnEnds, OwnNodes, Residual, ToEnd,
};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// What all threads read while they stretch their own arc ends.
struct Lifted<'g, F, R> {
    regions: &'g Regions,
    curves: &'g Curves<'g, F, R>,
    nodes: &'g [Node<F, R>],
    first: &'g [u32],
    marks: &'g [u8],
    height: &'g [u32],
    is_large: bool,
}

impl<R: Int> Search<R> {
    /// Raises every unsettled node by 1, and makes entries of those that can then send to a settled
    /// one, or that reach the `ceiling`.
    pub(super) fn lift<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: R,
        watch: &Watch,
    ) -> Result<()> {
        let (regions, first, curves) = (&graph.regions, &graph.first[..], &graph.curves);
        let (size, is_large, height) = (graph.nodes.len(), graph.is_large(), &self.height[..]);
        let nodes = OwnNodes::by_region(regions, &mut graph.nodes, &mut graph.marks);
        regions.step(size, self.fronts.iter_mut().zip(nodes), |(front, own)| {
            front.lift_nodes(own, height, ceiling);
            watch.check()
        })?;

        let lifted = Lifted {
            regions,
            curves,
            nodes: &graph.nodes,
            first,
            marks: &graph.marks,
            height,
            is_large,
        };
        let ends = OwnEnds::by_region(regions, first, &mut graph.ends, &mut graph.open_from);
        let shares = (self.fronts.iter_mut().zip(self.stretched.by_region())).zip(ends);
        regions.step(size, shares, |((front, mail), own)| {
            front.stretch_ends(own, &lifted, mail, watch)
        })?;

        let letters = self.stretched.deliver();
        let ends = OwnEnds::by_region(regions, first, &mut graph.ends, &mut graph.open_from);
        let shares = self.stretched.by_region().zip(ends);
        regions.step(letters, shares, |(mail, mut own)| {
            for mailbox in mail {
                for (place, &news) in mailbox.0.iter().enumerate() {
                    if is_large && let Some(ahead) = mailbox.0.get(place + AHEAD) {
                        own.prefetch(ahead.position);
                    }
                    own.follow_stretch(curves, news, R::one());
                }
                mailbox.0.clear();
            }
            watch.check()
        })
    }
}

impl Front {
    /// Raises the region's unsettled nodes, and lists them as `runs`.
    fn lift_nodes<F: Int, R: Int>(&mut self, mut own: OwnNodes<F, R>, height: &[u32], ceiling: R) {
        let is_unsettled = |marks: &u8| marks & UNSETTLED != 0;
        let Range {
            start: mut end,
            end: last,
        } = own.marks.range();
        self.runs.clear();
        // Within a run of unsettled neighbours, `start..end`, the links stay as they are.
        while let Some(skipped) = own.marks.part(end..last).iter().position(is_unsettled) {
            let start = end + skipped;
            end = start;
            while is_unsettled(&own.marks.or_blank(end)) {
                own.nodes[end].rank += R::one();
                if own.nodes[end].rank == ceiling {
                    self.at_ceiling.push(index(end));
                    self.entries.push((0, index(end)));
                }
                end += 1;
            }
            own.mark_link(start - 1);
            own.mark_link(end - 1);
            if own.marks.or_blank(start - 1) & FROM_AFTER != 0 {
                self.entries.push((height[start - 1], index(start)));
            }
            if own.marks.or_blank(end) & FROM_BEFORE != 0 {
                self.entries.push((height[end], index(end - 1)));
            }
            self.runs.push(index(start)..index(end));
        }
    }

    /// Stretches the ends of the lifted `runs` that lead to settled nodes, and tells the other
    /// ends.
    fn stretch_ends<F: Int, R: Int>(
        &mut self,
        mut own: OwnEnds<F, R>,
        lifted: &Lifted<F, R>,
        mail: &mut [Mailbox<ToEnd>],
        watch: &Watch,
    ) -> Result<()> {
        let (mut batch, mut collected) = ([(0, 0); BATCH], 0);
        for (place, run) in self.runs.iter().enumerate() {
            if lifted.is_large
                && let Some(ahead) = self.runs.get(place + AHEAD)
            {
                prefetch(lifted.first, ahead.start as usize);
            }
            let mut node = run.start;
            for position in lifted.first[run.start as usize]..lifted.first[run.end as usize] {
                // Nearly every node has an end, so one step without a branch mostly finds the next.
                let is_past = |node: u32| lifted.first[node as usize + 1] <= position;
                node += u32::from(is_past(node));
                while is_past(node) {
                    node += 1;
                }
                batch[collected] = (node, position);
                collected += 1;
                if collected == BATCH {
                    watch.check()?;
                    let batch = &mut batch[..take(&mut collected)];
                    lifted.stretch(batch, &mut own, &mut self.entries, mail);
                }
            }
        }
        lifted.stretch(&mut batch[..collected], &mut own, &mut self.entries, mail);
        Ok(())
    }
}

impl<F: Int, R: Int> Lifted<'_, F, R> {
    /// Stretches those of a batch of nodes and positions whose other node is settled.
    fn stretch(
        &self,
        batch: &mut [(u32, u32)],
        own: &mut OwnEnds<F, R>,
        entries: &mut Vec<(u32, u32)>,
        mail: &mut [Mailbox<ToEnd>],
    ) {
        let other = |own: &OwnEnds<F, R>, position: u32| own.ends[position as usize].other;
        if self.is_large {
            for &(_, position) in batch.iter() {
                prefetch(self.marks, other(own, position) as usize);
            }
        }
        let is_settled = |node: u32| self.marks[node as usize] & UNSETTLED == 0;
        let batch = sift(batch, |(_, position)| is_settled(other(own, position)));
        let mut entered = entries.len();
        entries.resize(entered + batch.len(), (0, 0));
        for (place, &(node, position)) in batch.iter().enumerate() {
            if self.is_large
                && let Some(&(_, ahead)) = batch.get(place + AHEAD)
            {
                prefetch(self.height, other(own, ahead) as usize);
                own.open_from.prefetch(ahead as usize);
                own.prefetch(own.ends[ahead as usize].opposite);
            }
            let other = other(own, position);
            let news = own.stretch((self.curves, self.nodes), node, position as usize, R::one());
            // A graph that is one region needs no mail.
            if mail.len() == 1 {
                own.follow_stretch(self.curves, news, R::one());
            } else {
                mail[self.regions.owner(other)].0.push(news);
            }
            entries[entered] = (self.height[other as usize] + 1, node);
            entered += usize::from(news.open_from != 0);
        }
        entries.truncate(entered);
    }
}
