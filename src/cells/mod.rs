//! The loops over every cell of a table that `agony_rs.read` needs.
//!
//! A column is one buffer in which each cell is followed by a NUL. What the cells mean is
//! decided in Python, once for each distinct name or spelling.

mod distinct;
mod iso;
mod split;

pub(crate) use distinct::distinct;
pub(crate) use iso::{iso_times, seconds_since_1970};
pub(crate) use split::split;

/// How many cells are read between two looks at the [`crate::Watch`].
const BATCH: usize = 1 << 10;

fn cells(column: &[u8]) -> impl Iterator<Item = &[u8]> {
    let ended = column.split_inclusive(|&byte| byte == 0);
    ended.map(|cell| cell.strip_suffix(b"\0").unwrap_or(cell))
}

fn count(text: &[u8], wanted: u8) -> usize {
    // Sums of one byte are vectorised far better than sums of eight.
    let in_part = |part: &[u8]| part.iter().map(|&b| u8::from(b == wanted)).sum::<u8>();
    text.chunks(192).map(in_part).map(usize::from).sum()
}
