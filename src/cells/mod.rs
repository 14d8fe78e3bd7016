//! The two loops over every cell of a table that `agony_rs.read` needs.
//!
//! A column is one buffer in which each cell is followed by a NUL. What the cells mean is
//! decided in Python, once for each distinct name or spelling.

mod split;

use foldhash::HashMap;

pub(crate) use split::split;

/// Numbers the cells of a column by first appearance, and lists the distinct ones.
pub(crate) fn distinct(column: &[u8]) -> (Vec<usize>, Vec<&[u8]>) {
    // Most cells fit in a key of their own, which saves a cache miss on every look-up.
    let (mut short, mut long) = (HashMap::default(), HashMap::default());
    let mut values = Vec::new();
    let cells = column.split_inclusive(|&byte| byte == 0);
    let codes = cells.map(|cell| {
        let cell = cell.strip_suffix(b"\0").unwrap_or(cell);
        let add = || {
            values.push(cell);
            values.len() - 1
        };
        let mut key = [0; 16];
        match key.get_mut(..cell.len()) {
            Some(start) => {
                start.copy_from_slice(cell);
                *short.entry(key).or_insert_with(add)
            }
            None => *long.entry(cell).or_insert_with(add),
        }
    });
    (codes.collect(), values)
}
