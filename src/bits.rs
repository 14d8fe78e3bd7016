//! Sets of positions in one bit each.

use std::iter::from_fn;

use crate::integers::index;
use crate::{Result, memory};

#[derive(Default)]
pub(crate) struct Bits {
    words: Vec<u64>,
    len: usize,
}

impl Bits {
    /// The set of `positions`, which are distinct and lie below `end`.
    pub fn of(positions: impl Iterator<Item = usize>, end: usize) -> Result<Self> {
        let (mut words, mut len) = (memory::filled(0, end.div_ceil(64))?, 0);
        positions.for_each(|position| {
            words[position / 64] |= 1 << (position % 64);
            len += 1;
        });
        Ok(Self { words, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The positions in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        let (mut words_read, mut word) = (0, 0u64);
        from_fn(move || {
            while word == 0 {
                word = *self.words.get(words_read)?;
                words_read += 1;
            }
            let position = index(64 * (words_read - 1)) + word.trailing_zeros();
            word &= word - 1;
            Some(position)
        })
    }
}

/// The positions of those of at most 64 `items` for which `holds` is true.
///
/// All are tested first, without a branch to mispredict or a store that later loads must wait for.
#[inline]
pub(crate) fn positions_where<T, H: Fn(&T) -> bool>(
    items: &[T],
    holds: H,
) -> impl Iterator<Item = usize> + use<T, H> {
    debug_assert!(items.len() <= 64);
    let mut word = (items.iter().rev()).fold(0u64, |word, item| word << 1 | u64::from(holds(item)));
    from_fn(move || {
        let position = (word != 0).then_some(word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}
