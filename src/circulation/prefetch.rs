//! Asking for memory ahead of its use.

/// Starts to load `items[position]` into the cache, if the processor can be asked to.
///
/// Searches and waves know some steps ahead which nodes they will visit, and would otherwise spend
/// most of their time waiting for one node after the other.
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
