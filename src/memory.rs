//! Large arrays whose allocation can fail with an error. Rust's own would end the process.

use crate::{Error, Result};

/// Makes room for `more` further items in `list`.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more).map_err(|_| Error::Memory {
        bytes: (list.len().saturating_add(more)).saturating_mul(size_of::<T>()),
    })
}

/// `Vec::with_capacity(capacity)`.
///
/// A large one asks Linux for huge pages, as NumPy does. A solve of several million edges would
/// otherwise miss the processor's cache of page addresses at almost every step.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut array = Vec::<T>::new();
    reserve(&mut array, capacity)?;
    #[cfg(target_os = "linux")]
    {
        const HUGE: usize = 2 << 20;
        let start = array.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE);
        let bytes = (capacity * size_of::<T>()).saturating_sub(skipped) / HUGE * HUGE;
        #[allow(unsafe_code)]
        if bytes > 0 {
            // SAFETY: the range lies within the array, and this advice changes no byte of it.
            unsafe { libc::madvise(start.add(skipped).cast(), bytes, libc::MADV_HUGEPAGE) };
        }
    }
    Ok(array)
}

/// `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut array = with_capacity(len)?;
    array.resize(len, value);
    Ok(array)
}

/// `items.collect()`, for items whose number is known.
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut array = with_capacity(items.len())?;
    array.extend(items);
    Ok(array)
}

/// Returns freed memory to the system. The GNU C library would keep blocks of up to 32 MB.
pub(crate) fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code)]
    // SAFETY: the call takes the allocator's own locks, and touches no block that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Fails unless `bytes` more could be had now: for lists that grow in too many places to check.
pub(crate) fn check_room(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    reserve(&mut probe, bytes)?;
    std::hint::black_box(&probe);
    Ok(())
}
