//! The loops over every cell of a table that `agony_rs.read` needs.
//!
//! A column is one buffer in which each cell is followed by a NUL. What the cells mean is
//! decided in Python, once for each distinct name or spelling.

mod iso;
mod split;

use foldhash::HashMap;

use crate::{Result, Watch, memory};

pub(crate) use iso::{iso_times, seconds_since_1970};
pub(crate) use split::split;

/// How many cells are read between two looks at the [`Watch`].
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

/// Numbers the cells of a column by first appearance. The distinct ones make a second column.
pub(crate) fn distinct(column: &[u8], watch: &Watch) -> Result<(Vec<usize>, Vec<u8>)> {
    // Most cells fit in a key of their own, which saves a cache miss on every look-up.
    let (mut short, mut long) = (HashMap::default(), HashMap::default());
    let mut codes = memory::with_capacity(count(column, 0))?;
    let (mut values, mut next_code) = (Vec::new(), 0u32);
    let (mut cells, mut batch) = (cells(column), Vec::with_capacity(BATCH));
    loop {
        watch.check()?;
        // With the keys made beforehand, the processor overlaps the cache misses of the look-ups.
        batch.clear();
        batch.extend(cells.by_ref().take(BATCH).map(|cell| (cell, as_key(cell))));
        if batch.is_empty() {
            return Ok((codes, values));
        }
        for &(cell, key) in &batch {
            let add = || {
                values.extend_from_slice(cell);
                values.push(0);
                next_code += 1;
                next_code - 1
            };
            let code = match key {
                Some(key) => short.entry(key).or_insert_with(add),
                None => long.entry(cell).or_insert_with(add),
            };
            codes.push(*code as usize);
        }
    }
}

fn as_key(cell: &[u8]) -> Option<[u8; 16]> {
    let mut key = [0; 16];
    key.get_mut(..cell.len())?.copy_from_slice(cell);
    Some(key)
}
