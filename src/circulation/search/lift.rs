//! The rise by 1 of all nodes that have no open path to a root. No gap is smaller, so none is passed.

use super::layers::BATCH;
use super::{Search, UNSETTLED};
use crate::circulation::locality::{AHEAD, prefetch};
use crate::circulation::residual::{FROM_AFTER, FROM_BEFORE, Residual};
use crate::integers::{Int, index};
use crate::{Result, Watch};

impl<R: Int> Search<R> {
    /// Raises every unsettled node by 1, and makes entries of those that can then send to a settled
    /// one, or that reach the `ceiling`.
    pub(super) fn lift<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: R,
        watch: &Watch,
    ) -> Result<()> {
        let is_unsettled = |marks: &u8| marks & UNSETTLED != 0;
        let (mut end, mut collected) = (0, 0);
        // Within a run of unsettled neighbours, `start..end`, the links stay as they are.
        while let Some(skipped) = graph.marks[end..].iter().position(is_unsettled) {
            let start = end + skipped;
            end = start;
            while is_unsettled(&graph.marks[end]) {
                graph.nodes[end].rank += R::one();
                if graph.nodes[end].rank == ceiling {
                    self.at_ceiling.push(index(end));
                    self.entries.push((0, index(end)));
                }
                end += 1;
            }
            graph.mark_link(start - 1);
            graph.mark_link(end - 1);
            if graph.marks[start - 1] & FROM_AFTER != 0 {
                self.entries.push((self.height[start - 1], index(start)));
            }
            if graph.marks[end] & FROM_BEFORE != 0 {
                self.entries.push((self.height[end], index(end - 1)));
            }
            for position in graph.first[start]..graph.first[end] {
                self.batch[collected] = position;
                collected += 1;
                if collected == BATCH {
                    watch.check()?;
                    self.stretch_batch(graph, std::mem::take(&mut collected));
                }
            }
        }
        self.stretch_batch(graph, collected);
        Ok(())
    }

    /// Brings up to date those of the first `len` arc ends of the batch that lead to settled nodes.
    fn stretch_batch<F: Int>(&mut self, graph: &mut Residual<F, R>, len: usize) {
        let mut kept = 0;
        if graph.is_large() {
            for &position in &self.batch[..len] {
                prefetch(&graph.marks, graph.ends[position as usize].other as usize);
            }
        }
        for place in 0..len {
            let position = self.batch[place];
            self.batch[kept] = position;
            kept += usize::from(
                graph.marks[graph.ends[position as usize].other as usize] & UNSETTLED == 0,
            );
        }
        let (batch, mut entries) = (&self.batch[..kept], self.entries.len());
        self.entries.resize(entries + kept, (0, 0));
        for (place, &position) in batch.iter().enumerate() {
            if graph.is_large()
                && let Some(&ahead) = batch.get(place + AHEAD)
            {
                let end = graph.ends[ahead as usize];
                prefetch(&graph.ends, end.opposite as usize);
                prefetch(&graph.open_from, end.opposite as usize);
                prefetch(&self.height, end.other as usize);
            }
            let end = graph.ends[position as usize];
            let node = graph.ends[end.opposite as usize].other;
            self.entries[entries] = (self.height[end.other as usize] + 1, node);
            entries += usize::from(graph.stretch(node, position as usize, R::one()));
        }
        self.entries.truncate(entries);
    }
}
