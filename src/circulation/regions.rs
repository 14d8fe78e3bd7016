//! One graph shared among threads, without locks.
//!
//! The nodes are cut into *regions*: ranges that no link leaves. Work goes in steps. In a step, an
//! array is either read by all, or cut into one [`Window`] per region, which only that region's
//! thread can touch. What a thread would change elsewhere it posts as [`Mail`], for the next step.
//! A graph that is solved on one thread is one region.

use std::mem::take;
use std::ops::{Index, IndexMut, Range};

use rayon::prelude::*;

use super::locality::prefetch;
use crate::Result;

/// A step with fewer items than this would be over before another thread has woken.
const WORTH_WAKING: usize = if cfg!(test) { 8 } else { 256 };

/// Where a graph is cut.
pub(super) struct Regions {
    /// The first node of each region but the first.
    cuts: Vec<u32>,
}

impl Regions {
    pub const ONE: Self = Self { cuts: Vec::new() };

    /// Cuts before each of these nodes, which must ascend.
    pub fn new(cuts: Vec<u32>) -> Self {
        Self { cuts }
    }

    pub fn len(&self) -> usize {
        self.cuts.len() + 1
    }

    /// The region that has `node`.
    #[inline]
    pub fn owner(&self, node: u32) -> usize {
        (self.cuts.iter()).fold(0, |before, &cut| before + usize::from(cut <= node))
    }

    /// Posts each of `nodes` to its owner.
    #[inline]
    pub fn post_nodes(&self, nodes: &[u32], mail: &mut [Mailbox<u32>]) {
        (nodes.iter()).for_each(|&node| mail[self.owner(node)].0.push(node));
    }

    /// Cuts an array that has one item per node.
    #[inline]
    pub fn nodes<'g, T>(&'g self, items: &'g mut [T]) -> impl Iterator<Item = Window<'g, T>> {
        windows(items, self.cuts.iter().map(|&cut| cut as usize))
    }

    /// Cuts an array that has one item per arc end, given the `first` end of each node.
    #[inline]
    pub fn ends<'g, T>(
        &'g self,
        first: &'g [u32],
        items: &'g mut [T],
    ) -> impl Iterator<Item = Window<'g, T>> {
        windows(
            items,
            (self.cuts.iter()).map(|&cut| first[cut as usize] as usize),
        )
    }

    /// Does `work` on the share of each region; on threads, if the step has enough `items`.
    #[inline]
    pub fn step<S: Send>(
        &self,
        items: usize,
        mut shares: impl Iterator<Item = S>,
        work: impl Fn(S) -> Result<()> + Send + Sync,
    ) -> Result<()> {
        if self.cuts.is_empty() || items < WORTH_WAKING {
            return shares.try_for_each(work);
        }
        let shares: Vec<S> = shares.collect();
        shares.into_par_iter().try_for_each(work)
    }
}

#[inline]
fn windows<T>(
    mut items: &mut [T],
    cuts: impl Iterator<Item = usize>,
) -> impl Iterator<Item = Window<'_, T>> {
    let mut next = 0;
    cuts.chain([items.len()]).map(move |end| {
        let (start, own);
        (own, items) = take(&mut items).split_at_mut(end - next);
        (start, next) = (next, end);
        Window { start, items: own }
    })
}

/// A region's part of an array. Its items keep the positions that they have in the whole.
pub(super) struct Window<'g, T> {
    start: usize,
    items: &'g mut [T],
}

impl<'g, T: Copy + Default> Window<'g, T> {
    pub fn whole(items: &'g mut [T]) -> Self {
        Self { start: 0, items }
    }

    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.items.len()
    }

    /// The item at `position`, or a blank one if that lies outside.
    #[inline]
    pub fn or_blank(&self, position: usize) -> T {
        (self.items.get(position.wrapping_sub(self.start))).map_or_else(T::default, |&item| item)
    }

    #[inline]
    pub fn part(&self, range: Range<usize>) -> &[T] {
        &self.items[range.start - self.start..range.end - self.start]
    }

    /// The eight items from `position` on, if all lie inside.
    #[inline]
    pub fn eight_mut(&mut self, position: usize) -> Option<&mut [T; 8]> {
        (self.items.get_mut(position - self.start..)?).first_chunk_mut()
    }

    pub fn all(&mut self) -> &mut [T] {
        self.items
    }

    #[inline]
    pub fn prefetch(&self, position: usize) {
        prefetch(self.items, position.wrapping_sub(self.start));
    }
}

impl Window<'_, u8> {
    /// The eight bytes from `position` on, the first as the lowest. Those outside are 0.
    #[inline]
    pub fn eight(&self, position: usize) -> u64 {
        let inside = self.items.get(position.wrapping_sub(self.start)..);
        match inside.and_then(<[u8]>::first_chunk) {
            Some(&bytes) => u64::from_le_bytes(bytes),
            None => self.eight_at_an_edge(position),
        }
    }

    #[cold]
    fn eight_at_an_edge(&self, position: usize) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|at| {
            self.or_blank(position.wrapping_add(at))
        }))
    }
}

impl<T> Index<usize> for Window<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, position: usize) -> &T {
        &self.items[position.wrapping_sub(self.start)]
    }
}

impl<T> IndexMut<usize> for Window<'_, T> {
    #[inline]
    fn index_mut(&mut self, position: usize) -> &mut T {
        &mut self.items[position.wrapping_sub(self.start)]
    }
}

/// The letters from one region to another. It has a cache line to itself.
#[repr(align(128))]
pub(super) struct Mailbox<T>(pub Vec<T>);

/// A mailbox for each pair of regions.
pub(super) struct Mail<T> {
    regions: usize,
    boxes: Vec<Mailbox<T>>,
}

impl<T> Default for Mail<T> {
    fn default() -> Self {
        Self {
            regions: 0,
            boxes: Vec::new(),
        }
    }
}

impl<T> Mail<T> {
    /// Gets ready for these regions, with all boxes empty.
    pub fn reset(&mut self, regions: &Regions) {
        self.regions = regions.len();
        (self.boxes).resize_with(self.regions.pow(2), || Mailbox(Vec::new()));
        self.boxes.iter_mut().for_each(|mailbox| mailbox.0.clear());
    }

    /// The boxes of each region: what it has been sent, and once emptied, one for each receiver.
    #[inline]
    pub fn by_region(&mut self) -> impl Iterator<Item = &mut [Mailbox<T>]> {
        self.boxes.chunks_mut(self.regions)
    }

    /// Hands each box to its receiver, and returns the number of letters.
    #[inline]
    pub fn deliver(&mut self) -> usize {
        for from in 1..self.regions {
            for to in 0..from {
                (self.boxes).swap(from * self.regions + to, to * self.regions + from);
            }
        }
        self.boxes.iter().map(|mailbox| mailbox.0.len()).sum()
    }
}
