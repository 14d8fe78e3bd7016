//! The breadth-first search over open arcs, one layer of equal height after the other.

use std::cmp::Reverse;
use std::mem::take;

use super::{EXIT, Search, UNSEEN, UNSETTLED, WANTED};
use crate::circulation::locality::{AHEAD, LARGE, prefetch, release};
use crate::circulation::residual::{BLOCK, FROM_AFTER, FROM_BEFORE, Residual};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// How many items are collected before they are dealt with.
pub(super) const BATCH: usize = 1024;

impl<R: Int> Search<R> {
    /// Settles whatever has an open path to a seed or an entry, while a wanted node is missing.
    pub(super) fn settle_layers<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        watch: &Watch,
    ) -> Result<()> {
        self.sort_entries();
        self.runs.clear();
        self.batch.resize(BATCH + BLOCK, 0);
        let mut height = 0;
        loop {
            watch.check()?;
            if self.seeds.is_empty() {
                let Some(&(lowest, _)) = self.entries.last() else {
                    break;
                };
                height = lowest;
            }
            while let Some((_, node)) = self.entries.pop_if(|entry| entry.0 <= height) {
                add_seed(node, &mut graph.marks, &mut self.seeds);
            }
            let earlier_runs = self.runs.len();
            self.grow_runs(graph, height);
            if self.missing == 0 || self.unsettled == 0 {
                break;
            }
            self.find_seeds(graph, earlier_runs);
            height += 1;
        }
        self.entries.clear();
        release(&mut self.entries);
        Ok(())
    }

    /// Settles each seed at `height`, with the run of neighbours that can send to it over links.
    fn grow_runs<F: Int>(&mut self, graph: &mut Residual<F, R>, height: u32) {
        let large = graph.is_large();
        let (marks, heights) = (&mut graph.marks[..], &mut self.height[..]);
        if large {
            self.sorter.sort_if_many(&mut self.seeds);
        }
        let (mut settled, mut found) = (0, 0);
        for (place, &seed) in self.seeds.iter().enumerate() {
            if large && let Some(&ahead) = self.seeds.get(place + AHEAD) {
                prefetch(marks, ahead as usize);
                prefetch(heights, ahead as usize);
            }
            let (mut low, mut high) = (seed as usize, seed as usize);
            if marks[low] & UNSETTLED == 0 {
                continue;
            }
            while (marks[low] & FROM_BEFORE != 0) & (marks[low - 1] & UNSETTLED != 0) {
                low -= 1;
            }
            while (marks[high] & FROM_AFTER != 0) & (marks[high + 1] & UNSETTLED != 0) {
                high += 1;
            }
            for node in low..high + 1 {
                found += usize::from(marks[node] & WANTED != 0);
                marks[node] &= !(UNSETTLED | UNSEEN);
                heights[node] = height;
            }
            settled += high + 1 - low;
            self.runs.push(index(low)..index(high + 1));
        }
        self.seeds.clear();
        self.unsettled -= settled;
        self.missing -= found;
        self.work += 2 * settled;
    }

    /// Makes seeds of the unseen nodes that can send over an arc to one of `runs[from..]`.
    ///
    /// Runs differ in length, so a loop over each would be mispredicted. Their entries of
    /// `open_from` are copied in whole blocks instead, and sifted together.
    fn find_seeds<F: Int>(&mut self, graph: &mut Residual<F, R>, from: usize) {
        let large = graph.is_large();
        let (first, open_from, marks) =
            (&graph.first[..], &graph.open_from[..], &mut graph.marks[..]);
        let (runs, batch) = (&self.runs[from..], &mut self.batch[..]);
        let (mut copied, mut work) = (0, 0);
        for (place, run) in runs.iter().enumerate() {
            if large && let Some(far) = runs.get(place + AHEAD) {
                prefetch(first, far.start as usize);
                prefetch(
                    open_from,
                    first[runs[place + AHEAD / 2].start as usize] as usize,
                );
            }
            let (mut start, end) = (
                first[run.start as usize] as usize,
                first[run.end as usize] as usize,
            );
            work += end - start;
            while start < end {
                batch[copied..copied + BLOCK].copy_from_slice(&open_from[start..start + BLOCK]);
                copied += BLOCK.min(end - start);
                start += BLOCK;
                if copied >= BATCH {
                    add_unseen(&mut batch[..take(&mut copied)], marks, &mut self.seeds);
                }
            }
        }
        add_unseen(&mut batch[..copied], marks, &mut self.seeds);
        self.work += work;
    }

    /// Puts the highest entry first: by counting, where many share few heights.
    fn sort_entries(&mut self) {
        let highest = self
            .entries
            .iter()
            .map(|entry| entry.0 as usize)
            .max()
            .unwrap_or(0);
        if self.entries.len() < 4 * highest + 64 {
            return self
                .entries
                .sort_unstable_by_key(|&(height, _)| Reverse(height));
        }
        let mut next = vec![0; highest + 1];
        self.entries
            .iter()
            .for_each(|entry| next[entry.0 as usize] += 1);
        let mut higher = 0;
        for next in next.iter_mut().rev() {
            (*next, higher) = (higher, higher + *next);
        }
        for entry in self.entries.clone() {
            self.entries[next[entry.0 as usize]] = entry;
            next[entry.0 as usize] += 1;
        }
    }
}

/// Adds those of `nodes` to the seeds that are unseen. Most are not, and go without a branch.
fn add_unseen(nodes: &mut [u32], marks: &mut [u8], seeds: &mut Vec<u32>) {
    if marks.len() >= LARGE {
        nodes
            .iter()
            .for_each(|&node| prefetch(marks, node as usize));
    }
    let mut kept = 0;
    for place in 0..nodes.len() {
        let node = nodes[place];
        nodes[kept] = node;
        kept += usize::from(marks[node as usize] & UNSEEN != 0);
    }
    let mut new = 0;
    for place in 0..kept {
        let node = nodes[place];
        nodes[new] = node;
        new += usize::from(marks[node as usize] & UNSEEN != 0);
        marks[node as usize] = (marks[node as usize] & !UNSEEN) | EXIT;
    }
    seeds.extend_from_slice(&nodes[..new]);
}

/// Adds `node` to the seeds if it is unseen.
#[inline]
pub(super) fn add_seed(node: u32, marks: &mut [u8], seeds: &mut Vec<u32>) {
    if marks[node as usize] & UNSEEN != 0 {
        marks[node as usize] ^= UNSEEN | EXIT;
        seeds.push(node);
    }
}
