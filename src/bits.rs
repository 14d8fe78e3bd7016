//! A set of positions in one bit each.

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
