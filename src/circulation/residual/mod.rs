//! The residual graph: what can still be sent where, and the ranks that agree with it.

mod arcs;
mod bends;
mod restart;
mod windows;

use std::hint::select_unpredictable;
use std::ops::Range;

pub(super) use bends::Bends;
pub(super) use restart::Cost;
pub(super) use windows::{OwnEnds, OwnNodes, ToEnd};

use super::locality::{LARGE, prefetch};
use super::regions::{Regions, Window};
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// In `marks`: the node before can send to this one now.
pub(super) const FROM_BEFORE: u8 = 1;
/// In `marks`: the node after can send to this one now.
pub(super) const FROM_AFTER: u8 = 1 << 1;

/// How many blanks follow the last entry of `open_from`, so that it can be read in whole blocks.
pub(super) const BLOCK: usize = 16;

/// A node, with its link to the next node in the numbering.
///
/// Links are the arcs for which [`Arc::is_link`](super::Arc::is_link) holds. Kept here, they need
/// no address, and flow moves along a chain of them through adjacent memory.
#[derive(Clone, Copy, Default)]
pub(super) struct Node<F, R> {
    pub rank: R,
    /// Inflow less outflow.
    pub excess: F,
    /// What the link can still carry to the next node.
    pub room_onward: F,
    /// What the link can still carry from the next node.
    pub room_back: F,
}

impl<F: Int, R> Node<F, R> {
    /// Whether a link joins this node and the next.
    pub fn is_linked(&self) -> bool {
        self.room_onward > F::zero() || self.room_back > F::zero()
    }
}

/// An arc that is no link, as seen from one of its two nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct ArcEnd<F, R> {
    /// The node at the other end.
    pub other: u32,
    /// The position of the other end.
    pub opposite: u32,
    /// The arc's slack at its tail, and the negative of that at its head. A convex arc has 0.
    pub slack: R,
    /// What the arc can still carry to the other node.
    pub room: F,
}

impl<F: Int, R: Int> ArcEnd<F, R> {
    /// The other node if this one can send to it now, else the blank node 0.
    #[inline]
    pub fn open_to(self) -> usize {
        let open = self.slack.is_zero() & (self.room > F::zero());
        select_unpredictable(open, self.other as usize, 0)
    }
}

/// What makes arc ends convex. Without curves, all lists are empty.
pub(super) struct Curves<'a, F, R> {
    /// The tables of the curves.
    bends: &'a [Bends<F, R>],
    /// For each end, the position of its table, which for a plain arc lies beyond them all.
    table: Vec<u32>,
    /// For each end of a convex arc, the arc's weight.
    weight: Vec<F>,
    /// A convex arc's shift at its tail, and the negative of that at its head. Empty if all are 0.
    shift: Vec<R>,
}

impl<'a, F, R: Int> Curves<'a, F, R> {
    #[inline]
    fn shift_of(&self, position: usize) -> R {
        self.shift.get(position).copied().unwrap_or_default()
    }

    /// The table of the end at `position`, if its arc is convex.
    #[inline]
    fn bends_of(&self, position: usize) -> Option<&'a Bends<F, R>> {
        self.bends.get(*self.table.get(position)? as usize)
    }
}

/// Flows are of type `F` and ranks of type `R`.
///
/// An end with positive slack has no room, so the opposite end has all the capacity. A convex arc
/// is always tight: its rooms are what separates its flow from the slopes on the two sides of its
/// difference of ranks. Node 0 and the last node are blanks, so that every real node has two
/// neighbours.
///
/// The breadth-first search reads only `first`, `open_from` and `marks`. They repeat what it needs
/// to know in a quarter of the memory.
pub(super) struct Residual<'a, F, R> {
    pub nodes: Vec<Node<F, R>>,
    pub ends: Vec<ArcEnd<F, R>>,
    /// The first end of each node; its ends stop where those of the next node begin.
    pub first: Vec<u32>,
    /// For each end, the other node if that can send to this one now, else the blank node 0.
    pub open_from: Vec<u32>,
    /// For each node, [`FROM_BEFORE`], [`FROM_AFTER`] and the search's own bits.
    pub marks: Vec<u8>,
    pub curves: Curves<'a, F, R>,
    pub regions: Regions,
    /// While arcs are added or read, the next end of each node.
    next_end: Vec<u32>,
}

impl<'a, F: Int, R: Int> Residual<'a, F, R> {
    /// Cuts the graph into up to `count` regions of about equal size.
    pub fn cut_into(&mut self, count: usize) {
        let size_before = |node: usize| node + self.first[node] as usize;
        let (mut cuts, mut nodes) = (Vec::new(), self.real().skip(1));
        for region in 1..count {
            let cut = nodes.find(|&node| {
                size_before(node) * count >= self.size() * region
                    && !self.nodes[node - 1].is_linked()
            });
            cuts.extend(cut.map(index));
        }
        self.regions = Regions::new(cuts);
    }

    /// How far `node` must rise before it can send over its closed end at `position`.
    ///
    /// It is not positive if no rise helps.
    #[inline]
    pub fn gap_out(&self, node: usize, position: usize) -> R {
        match self.curves.bends_of(position) {
            Some(bends) => bends.ahead(self.difference(node, position)),
            None => -self.ends[position].slack,
        }
    }

    /// [`gap_out`](Self::gap_out) of the opposite end.
    #[inline]
    pub fn gap_in(&self, node: usize, position: usize) -> R {
        match self.curves.bends_of(position) {
            Some(bends) => bends.behind(self.difference(node, position)),
            None => self.ends[position].slack,
        }
    }

    /// Adds `rise[node]` to the rank of each of `nodes`; it is 0 for all others.
    ///
    /// No node may gain more on another than the gap between them.
    pub fn raise(&mut self, nodes: &[u32], rise: &[R], watch: &Watch) -> Result<()> {
        let mut all = self.all_nodes();
        for &node in nodes {
            all.nodes[node as usize].rank += rise[node as usize];
            all.mark_link(node as usize - 1);
            all.mark_link(node as usize);
        }
        for (place, &node) in nodes.iter().enumerate() {
            watch.check()?;
            self.look_ahead(&nodes[place..], |end| prefetch(rise, end.other as usize));
            // The node that rises more sees to both ends of an arc.
            for position in self.ends_of(node as usize) {
                let gain = rise[node as usize] - rise[self.ends[position].other as usize];
                if gain > R::zero() {
                    let mut all = OwnEnds {
                        ends: Window::whole(&mut self.ends),
                        open_from: Window::whole(&mut self.open_from),
                    };
                    let news = all.stretch((&self.curves, &self.nodes), node, position, gain);
                    all.follow_stretch(&self.curves, news, gain);
                }
            }
        }
        Ok(())
    }

    /// Reverses every arc, and counts the ranks down from `top`. Excess becomes deficit.
    pub fn turn_over(&mut self, top: R, watch: &Watch) -> Result<()> {
        for node in &mut self.nodes {
            *node = Node {
                rank: top - node.rank,
                excess: -node.excess,
                room_onward: node.room_back,
                room_back: node.room_onward,
            };
        }
        self.mark_links();
        for (end, open_from) in self.ends.iter_mut().zip(&mut self.open_from) {
            *open_from = index(end.open_to());
            end.slack = -end.slack;
        }
        for position in 0..self.ends.len() {
            watch.check()?;
            // The earlier end of an arc swaps the two rooms; at the later end, nothing changes.
            let partner = position.max(self.ends[position].opposite as usize);
            let room = self.ends[position].room;
            self.ends[position].room = std::mem::replace(&mut self.ends[partner].room, room);
        }
        // The two tables of a curve lie side by side.
        self.curves.table.iter_mut().for_each(|table| *table ^= 1);
        (self.curves.shift.iter_mut()).for_each(|shift| *shift = -*shift);
        Ok(())
    }

    fn mark_links(&mut self) {
        let (real, mut all) = (self.real(), self.all_nodes());
        real.for_each(|node| all.mark_link(node));
    }

    fn all_nodes(&mut self) -> OwnNodes<'_, F, R> {
        OwnNodes {
            nodes: Window::whole(&mut self.nodes),
            marks: Window::whole(&mut self.marks),
        }
    }

    /// The rank of `node` less that of the other node of its end at `position`, shifted.
    #[inline]
    fn difference(&self, node: usize, position: usize) -> R {
        self.nodes[node].rank - self.nodes[self.ends[position].other as usize].rank
            + self.curves.shift_of(position)
    }

    /// The number of nodes and arc ends.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.ends.len()
    }

    pub fn has_curves(&self) -> bool {
        !self.curves.bends.is_empty()
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.nodes.len() >= LARGE
    }

    /// Prefetches the nodes that come `next`, and shows `prefetch_for` the first ends of one.
    #[inline]
    pub fn look_ahead(&self, next: &[u32], mut prefetch_for: impl FnMut(ArcEnd<F, R>)) {
        const STEP: usize = 4;
        if self.is_large()
            && let Some(next) = next.first_chunk::<{ 3 * STEP + 1 }>()
        {
            let [near, middle, far] = [1, 2, 3].map(|steps| next[steps * STEP] as usize);
            prefetch(&self.first, far);
            prefetch(&self.nodes, far);
            prefetch(&self.ends, self.first[middle] as usize);
            if let Some(ends) = self.ends[self.first[near] as usize..].first_chunk::<2>() {
                ends.iter().for_each(|&end| prefetch_for(end));
            }
        }
    }

    #[inline]
    pub fn ends_of(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// The rank of each real node.
    pub fn ranks(&self) -> impl ExactSizeIterator<Item = R> {
        self.nodes[self.real()].iter().map(|node| node.rank)
    }

    /// The nodes that are not blanks.
    pub fn real(&self) -> Range<usize> {
        1..self.nodes.len() - 1
    }
}
