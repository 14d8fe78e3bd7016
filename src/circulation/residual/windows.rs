//! What one thread may change of a residual graph: the nodes of its region, and their arc ends.

use super::{ArcEnd, Curves, FROM_AFTER, FROM_BEFORE, Node};
use crate::circulation::regions::{Regions, Window};
use crate::integers::{Int, index};

/// The nodes of a region, with the links between them.
pub(in crate::circulation) struct OwnNodes<'g, F, R> {
    pub nodes: Window<'g, Node<F, R>>,
    pub marks: Window<'g, u8>,
}

impl<'g, F: Int, R: Int> OwnNodes<'g, F, R> {
    #[inline]
    pub fn by_region(
        regions: &'g Regions,
        nodes: &'g mut [Node<F, R>],
        marks: &'g mut [u8],
    ) -> impl Iterator<Item = Self> {
        (regions.nodes(nodes).zip(regions.nodes(marks))).map(|(nodes, marks)| Self { nodes, marks })
    }

    /// Moves as much of the excess of `node` as fits over the open link to its neighbour `next`.
    #[inline]
    pub fn send_along(&mut self, node: usize, next: usize) {
        let excess = self.nodes[node].excess;
        let link = &mut self.nodes[node.min(next)];
        let (onward, back) = (&mut link.room_onward, &mut link.room_back);
        let (room, room_against, mark, mark_against) = if node < next {
            (onward, back, FROM_BEFORE, FROM_AFTER)
        } else {
            (back, onward, FROM_AFTER, FROM_BEFORE)
        };
        let amount = excess.min(*room);
        *room -= amount;
        *room_against += amount;
        self.marks[next] &= !(mark * u8::from(room.is_zero()));
        self.marks[node] |= mark_against;
        self.nodes[node].excess -= amount;
        self.nodes[next].excess += amount;
    }

    /// Brings the marks of the link from `node` to the next up to date, if the region has both.
    #[inline(always)]
    pub fn mark_link(&mut self, node: usize) {
        let own = self.nodes.range();
        if node < own.start || node + 1 >= own.end {
            return;
        }
        let link = self.nodes[node];
        let tight = link.rank == self.nodes[node + 1].rank;
        let mut mark = |node: usize, bit: u8, room: F| {
            let open = u8::from(tight & (room > F::zero()));
            self.marks[node] = (self.marks[node] & !bit) | (open * bit);
        };
        mark(node, FROM_AFTER, link.room_back);
        mark(node + 1, FROM_BEFORE, link.room_onward);
    }
}

/// News for the opposite end of an arc, which may lie in another region.
#[derive(Clone, Copy)]
pub(in crate::circulation) struct ToEnd {
    pub position: u32,
    /// That end's new entry of `open_from`.
    pub open_from: u32,
}

/// The arc ends of a region's nodes. A change to an arc has two halves, one at each end.
pub(in crate::circulation) struct OwnEnds<'g, F, R> {
    pub ends: Window<'g, ArcEnd<F, R>>,
    pub open_from: Window<'g, u32>,
}

impl<'g, F: Int, R: Int> OwnEnds<'g, F, R> {
    #[inline]
    pub fn by_region(
        regions: &'g Regions,
        first: &'g [u32],
        ends: &'g mut [ArcEnd<F, R>],
        open_from: &'g mut [u32],
    ) -> impl Iterator<Item = Self> {
        let both = regions
            .ends(first, ends)
            .zip(regions.ends(first, open_from));
        both.map(|(ends, open_from)| Self { ends, open_from })
    }

    /// Sends `amount` from `node` over its open end at `position`. The caller moves the excess.
    #[inline]
    pub fn send(&mut self, node: usize, position: usize, amount: F) -> ToEnd {
        let end = self.ends[position];
        self.ends[position].room -= amount;
        self.open_from[position] = end.other;
        ToEnd {
            position: end.opposite,
            open_from: index(node) * u32::from(end.room > amount),
        }
    }

    /// The other half of [`send`](Self::send).
    #[inline]
    pub fn receive(&mut self, news: ToEnd, amount: F) {
        self.ends[news.position as usize].room += amount;
        self.open_from[news.position as usize] = news.open_from;
    }

    /// Brings the end at `position` up to date, after its `node` gained `gain` on the other node.
    #[inline]
    pub fn stretch(
        &mut self,
        (curves, nodes): (&Curves<F, R>, &[Node<F, R>]),
        node: u32,
        position: usize,
        gain: R,
    ) -> ToEnd {
        let end = &mut self.ends[position];
        let open = if let Some(bends) = curves.bends_of(position) {
            let difference = nodes[node as usize].rank - nodes[end.other as usize].rank;
            let (before, after) = bends.slopes(difference + curves.shift_of(position));
            end.room = curves.weight[position] * (after - before);
            before < after
        } else {
            end.slack += gain;
            end.slack.is_zero()
        };
        self.open_from[position] = 0;
        ToEnd {
            position: end.opposite,
            open_from: node * u32::from(open),
        }
    }

    /// The other half of [`stretch`](Self::stretch).
    #[inline]
    pub fn follow_stretch(&mut self, curves: &Curves<F, R>, news: ToEnd, gain: R) {
        let position = news.position as usize;
        if curves.bends_of(position).is_some() {
            self.ends[position].room = F::zero();
        } else {
            self.ends[position].slack -= gain;
        }
        self.open_from[position] = news.open_from;
    }

    #[inline]
    pub fn prefetch(&self, position: u32) {
        self.ends.prefetch(position as usize);
        self.open_from.prefetch(position as usize);
    }
}
