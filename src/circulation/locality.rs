//! Ways to need less memory and to wait less for it. None of them changes a rank.

use std::ops::Range;

use crate::integers::index;
use crate::{Result, Watch};

/// From this many nodes on, a graph is taken not to fit in the cache.
pub(super) const LARGE: usize = if cfg!(test) { 100 } else { 1 << 16 };

/// How many items ahead of its use memory is prefetched.
pub(super) const AHEAD: usize = 16;

/// Starts to load `items[position]` into the cache, if the processor can be asked to.
///
/// Each use of this, and each special sort, gains little alone. Removing the smallest of them
/// together made a solve of a million edges a fifth slower.
#[inline]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn prefetch<T>(items: &[T], position: usize) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 has SSE, and a prefetch neither reads nor faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(position).cast());
    }
}

/// Hands `items` to `work` a few at a time, so that it can prefetch for all of them at once.
#[inline]
pub(super) fn in_batches<T: Copy>(
    items: impl Iterator<Item = T>,
    watch: &Watch,
    mut work: impl FnMut(&[T]) -> Result<()>,
) -> Result<()> {
    const BATCH: usize = 64;
    let (mut batch, mut outcome) = (Vec::with_capacity(BATCH), Ok(()));
    // Chained iterators run much faster by `for_each` than by a loop that can end early.
    items.for_each(|item| {
        batch.push(item);
        if batch.len() == BATCH {
            if outcome.is_ok() {
                outcome = watch.check().and_then(|()| work(&batch));
            }
            batch.clear();
        }
    });
    outcome
        .and_then(|()| watch.check())
        .and_then(|()| work(&batch))
}

/// Moves the items to `keep` to the front, and returns them. It has no branch to mispredict.
#[inline]
pub(super) fn sift<T: Copy>(items: &mut [T], keep: impl Fn(T) -> bool) -> &[T] {
    let mut kept = 0;
    for place in 0..items.len() {
        let item = items[place];
        items[kept] = item;
        kept += usize::from(keep(item));
    }
    &items[..kept]
}

/// Whether so many of the nodes are senders that the lists of a round are long.
///
/// Each step then frees its lists before the next begins, so that they do not add up.
pub(super) fn is_crowd(senders: usize, nodes: usize) -> bool {
    senders > (if cfg!(test) { 20 } else { 300_000 }).max(nodes / 32)
}

/// Gives back the room of a list that was long once.
#[inline]
pub(super) fn release<T>(list: &mut Vec<T>) {
    list.shrink_to(2 * list.len() + LARGE);
}

/// Puts a set of nodes in ascending order. No node may be in it twice.
#[derive(Default)]
pub(super) struct Sorter {
    /// One bit for each node, all 0 between sorts.
    bits: Vec<u64>,
    /// The node of the first bit.
    start: u32,
}

impl Sorter {
    /// Gets ready for nodes in that range.
    pub fn fit(&mut self, nodes: Range<usize>) {
        self.bits.resize(nodes.len().div_ceil(64), 0);
        self.start = index(nodes.start);
    }

    #[inline]
    pub fn sort(&mut self, nodes: &mut [u32]) {
        if !self.sort_if_many(nodes) {
            nodes.sort_unstable();
        }
    }

    /// Sorts the nodes if they are so many that it takes little time for each. Says if it did.
    #[inline]
    pub fn sort_if_many(&mut self, nodes: &mut [u32]) -> bool {
        if nodes.len() < 8 + self.bits.len() / 8 {
            return false;
        }
        for node in nodes.iter().map(|node| node - self.start) {
            self.bits[node as usize / 64] |= 1 << (node % 64);
        }
        let mut place = 0;
        for (position, word) in self.bits.iter_mut().enumerate() {
            while *word != 0 {
                nodes[place] = self.start + index(position * 64) + word.trailing_zeros();
                place += 1;
                *word &= *word - 1;
            }
        }
        true
    }
}
