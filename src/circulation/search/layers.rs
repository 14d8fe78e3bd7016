//! The breadth-first search over open arcs, one layer of equal height after the other.

use std::cmp::Reverse;
use std::mem::take;
use std::ops::Range;

use super::runs::{run_around, settle};
use super::{EXIT, Search, UNSEEN, UNSETTLED};
use crate::circulation::locality::{AHEAD, LARGE, Sorter, prefetch, sift};
use crate::circulation::regions::{Mailbox, Regions, Window};
use crate::circulation::residual::{BLOCK, Residual};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// How many items are collected before they are dealt with.
pub(super) const BATCH: usize = 1024;

/// The search within one region. It shares no cache line with another.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Front {
    /// The height and number of nodes that are to become seeds, highest first.
    pub entries: Vec<(u32, u32)>,
    /// The runs of neighbours that were settled in the last layer, or if kept, in all layers.
    pub runs: Vec<Range<u32>>,
    /// The nodes from which the next layer grows.
    seeds: Vec<u32>,
    /// Room for the nodes that one loop collects and the next sifts.
    pub batch: Vec<u32>,
    pub sorter: Sorter,
    /// The nodes that rose to the ceiling.
    pub at_ceiling: Vec<u32>,
    /// How many nodes the last layer settled, and how many of those were wanted.
    settled: usize,
    found: usize,
    /// The number of nodes and arc ends looked at.
    pub work: usize,
}

/// What the fronts of all regions read.
struct Shared<'g> {
    regions: &'g Regions,
    first: &'g [u32],
    open_from: &'g [u32],
    is_large: bool,
}

impl<R: Int> Search<R> {
    /// Settles all that has an open path to a sighted node or an entry, until none wanted is left.
    ///
    /// With `keep_runs`, the fronts list all that it settled.
    pub(super) fn settle_layers<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        keep_runs: bool,
        watch: &Watch,
    ) -> Result<()> {
        let shared = Shared {
            regions: &graph.regions,
            first: &graph.first,
            open_from: &graph.open_from,
            is_large: graph.is_large(),
        };
        let regions = shared.regions;
        let entries = |fronts: &[Front]| fronts.iter().map(|front| front.entries.len()).sum();
        regions.step(entries(&self.fronts), self.fronts.iter_mut(), |front| {
            front.runs.clear();
            front.sort_entries();
            Ok(())
        })?;
        let mut height = 0;
        loop {
            watch.check()?;
            let sighted = self.sighted.deliver();
            if sighted == 0 {
                let lowest = self.fronts.iter().filter_map(|front| front.entries.last());
                let Some(&(lowest, _)) = lowest.min() else {
                    break;
                };
                height = lowest;
            }
            let windows = (regions.nodes(&mut graph.marks)).zip(regions.nodes(&mut self.height));
            regions.step(
                sighted + entries(&self.fronts),
                (self.fronts.iter_mut().zip(self.sighted.by_region())).zip(windows),
                |((front, mail), (mut marks, heights))| {
                    front.take_seeds(mail, &mut marks, height, shared.is_large);
                    let earlier = if keep_runs { front.runs.len() } else { 0 };
                    front.runs.truncate(earlier);
                    front.grow_runs(&mut marks, heights, height, shared.is_large);
                    front.sight_senders(earlier, &shared, &marks, mail);
                    Ok(())
                },
            )?;
            self.unsettled -= self.fronts.iter().map(|front| front.settled).sum::<usize>();
            self.missing -= self.fronts.iter().map(|front| front.found).sum::<usize>();
            if self.missing == 0 || self.unsettled == 0 {
                break;
            }
            height += 1;
        }
        (self.fronts.iter_mut()).for_each(|front| front.entries.clear());
        Ok(())
    }
}

impl Front {
    /// Makes seeds of the unseen among the nodes in the mail and the entries up to `height`.
    #[inline]
    fn take_seeds(
        &mut self,
        mail: &mut [Mailbox<u32>],
        marks: &mut Window<u8>,
        height: u32,
        large: bool,
    ) {
        while let Some((_, node)) = self.entries.pop_if(|entry| entry.0 <= height) {
            if marks[node as usize] & UNSEEN != 0 {
                marks[node as usize] ^= UNSEEN | EXIT;
                self.seeds.push(node);
            }
        }
        for mailbox in mail {
            let (nodes, mut new) = (&mut mailbox.0[..], 0);
            for place in 0..nodes.len() {
                if large && let Some(&ahead) = nodes.get(place + 2 * AHEAD) {
                    marks.prefetch(ahead as usize);
                }
                let node = nodes[place];
                nodes[new] = node;
                let marks = &mut marks[node as usize];
                let is_new = *marks & UNSEEN != 0;
                new += usize::from(is_new);
                *marks ^= u8::from(is_new) * (UNSEEN | EXIT);
            }
            self.seeds.extend_from_slice(&nodes[..new]);
            mailbox.0.clear();
        }
    }

    /// Settles each seed at `height`, with the run of neighbours that can send to it over links.
    #[inline]
    fn grow_runs(
        &mut self,
        marks: &mut Window<u8>,
        mut heights: Window<u32>,
        height: u32,
        large: bool,
    ) {
        if large {
            self.sorter.sort_if_many(&mut self.seeds);
        }
        let (mut settled, mut found) = (0, 0);
        for (place, &seed) in self.seeds.iter().enumerate() {
            if large && let Some(&ahead) = self.seeds.get(place + AHEAD) {
                marks.prefetch(ahead as usize);
                heights.prefetch(ahead as usize);
            }
            if marks[seed as usize] & UNSETTLED != 0 {
                let run = run_around(seed as usize, marks);
                found += settle(run.clone(), marks, &mut heights, height);
                settled += run.len();
                self.runs.push(index(run.start)..index(run.end));
            }
        }
        self.seeds.clear();
        (self.settled, self.found) = (settled, found);
        self.work += 2 * settled;
    }

    /// Posts the unseen nodes that can send over an arc to one of `runs[from..]`.
    ///
    /// Runs differ in length, so a loop over each would be mispredicted. Their entries of
    /// `open_from` are copied in whole blocks instead, and sifted together.
    #[inline]
    fn sight_senders(
        &mut self,
        from: usize,
        shared: &Shared,
        marks: &Window<u8>,
        mail: &mut [Mailbox<u32>],
    ) {
        let Shared {
            first, open_from, ..
        } = *shared;
        let (runs, batch) = (&self.runs[from..], &mut self.batch[..]);
        let (mut copied, mut work) = (0, 0);
        for (place, run) in runs.iter().enumerate() {
            if shared.is_large
                && let Some(far) = runs.get(place + AHEAD)
            {
                let near = runs[place + AHEAD / 2].start;
                prefetch(first, far.start as usize);
                prefetch(open_from, first[near as usize] as usize);
            }
            let [mut start, end] = [run.start, run.end].map(|node| first[node as usize] as usize);
            work += end - start;
            while start < end {
                batch[copied..copied + BLOCK].copy_from_slice(&open_from[start..start + BLOCK]);
                copied += BLOCK.min(end - start);
                start += BLOCK;
                if copied >= BATCH {
                    post_unseen(&mut batch[..take(&mut copied)], shared, marks, mail);
                }
            }
        }
        post_unseen(&mut batch[..copied], shared, marks, mail);
        self.work += work;
    }

    /// Puts the highest entry first: by counting, where many share few heights.
    fn sort_entries(&mut self) {
        let heights = self.entries.iter().map(|entry| entry.0 as usize);
        let highest = heights.clone().max().unwrap_or(0);
        if self.entries.len() < 4 * highest + 64 {
            return (self.entries).sort_unstable_by_key(|&(height, _)| Reverse(height));
        }
        let mut next = vec![0; highest + 1];
        heights.for_each(|height| next[height] += 1);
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

/// Posts those of `nodes` that may be unseen. Most are not, and go without a branch.
///
/// Only its own region can tell whether a node is.
fn post_unseen(nodes: &mut [u32], shared: &Shared, marks: &Window<u8>, mail: &mut [Mailbox<u32>]) {
    let own = marks.range();
    let (start, marks) = (own.start, marks.part(own));
    let mark = |node: u32| (node as usize).wrapping_sub(start);
    // A mark is one byte, so they fit the cache for far more nodes than the rest does.
    if marks.len() >= 8 * LARGE {
        nodes.iter().for_each(|&node| prefetch(marks, mark(node)));
    }
    if let [only] = mail {
        let unseen = sift(nodes, |node| marks[node as usize] & UNSEEN != 0);
        return only.0.extend_from_slice(unseen);
    }
    let may_be_unseen = |node: u32| {
        let is_own = mark(node) < marks.len();
        let is_unseen = marks[mark(node) * usize::from(is_own)] & UNSEEN != 0;
        (node != 0) & (is_unseen | !is_own)
    };
    shared.regions.post_nodes(sift(nodes, may_be_unseen), mail);
}
