//! Ways to need less memory and to wait less for it. None of them changes a rank.

use crate::{Result, Watch};

/// From this many nodes on, a graph is taken not to fit in the cache.
pub(super) const LARGE: usize = if cfg!(test) { 100 } else { 1 << 16 };

/// How many items ahead of its use memory is prefetched.
pub(super) const AHEAD: usize = 16;

/// Starts to load `items[position]` into the cache, if the processor can be asked to.
///
/// On a million edges, asking ahead saves 5 to 20% of a solve in each place that does so.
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
