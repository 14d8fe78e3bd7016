//! The two loops over every cell of a table that `agony_rs.read` needs.
//!
//! A column is one buffer in which each cell is followed by a NUL. What the cells mean is
//! decided in Python, once for each distinct name or spelling.

mod split;

use std::collections::HashMap;

pub(crate) use split::split;

/// Numbers the cells of a column by first appearance, and lists the distinct ones.
pub(crate) fn distinct(column: &[u8]) -> (Vec<usize>, Vec<&[u8]>) {
    let mut known = HashMap::new();
    let mut values: Vec<&[u8]> = Vec::new();
    let mut codes: Vec<usize> = Vec::new();
    for cell in column.split_inclusive(|&byte| byte == 0) {
        let cell = cell.strip_suffix(b"\0").unwrap_or(cell);
        codes.push(match codes.last() {
            Some(&last) if values[last] == cell => last,
            _ => *known.entry(cell).or_insert_with(|| {
                values.push(cell);
                values.len() - 1
            }),
        });
    }
    (codes, values)
}
