//! The best change in a sequence of sessions.
//!
//! A change is either a *step*, from any level to any other, or an *excursion*, from the best
//! constant level to another and back.

use std::array::from_fn;

/// The number of levels tried at once: four vector registers of floats.
pub(super) const LEVELS: usize = 16;
/// What an excursion saves counts for only this share. It has two dates to choose and a step one,
/// so by chance it saves more, and at full value the shuffles' excursions would drown true steps.
pub(super) const EXCURSION: f32 = 0.85;

/// What one session saves at each level, against the best constant level.
pub(super) type Row = [f32; LEVELS];

/// What the best change saves.
pub(super) fn largest_saving<'a>(rows: impl Iterator<Item = &'a Row>) -> f32 {
    // For each level, the most that the rows so far can save if they end on it.
    let mut constant = [0.0; LEVELS];
    let mut after_step = [0.0; LEVELS];
    let mut on_excursion = [0.0; LEVELS];
    let mut best_excursion = [0.0; LEVELS];
    for row in rows {
        let before_step = largest(&constant);
        for level in 0..LEVELS {
            after_step[level] = larger(after_step[level], before_step) + row[level];
            constant[level] += row[level];
            on_excursion[level] = larger(on_excursion[level], 0.0) + row[level];
            best_excursion[level] = larger(best_excursion[level], on_excursion[level]);
        }
    }
    larger(largest(&after_step), EXCURSION * largest(&best_excursion))
}

/// The number of rows before the best change, of at least two rows.
///
/// Of an excursion's two ends, it is the one with more evidence on its outer side.
pub(super) fn best_cut(rows: &[Row]) -> usize {
    let total = sum(rows);
    let (mut best, mut best_cut) = (f32::NEG_INFINITY, 1);
    let mut so_far = [0.0; LEVELS];
    // For each level, the least sum of the first rows, and their number.
    let mut lowest = [(0.0, 0); LEVELS];
    for cut in 1..rows.len() {
        so_far = from_fn(|level| so_far[level] + rows[cut - 1][level]);
        let rest: Row = from_fn(|level| total[level] - so_far[level]);
        let step = largest(&so_far) + largest(&rest);
        if step > best {
            (best, best_cut) = (step, cut);
        }
        for level in 0..LEVELS {
            let (before, start) = lowest[level];
            let excursion = EXCURSION * (so_far[level] - before);
            if excursion > best && start > 0 {
                (best, best_cut) = (excursion, if before < rest[level] { start } else { cut });
            }
            if so_far[level] < before {
                lowest[level] = (so_far[level], cut);
            }
        }
    }
    best_cut
}

pub(super) fn sum(rows: &[Row]) -> Row {
    (rows.iter()).fold([0.0; LEVELS], |sum, row| {
        from_fn(|level| sum[level] + row[level])
    })
}

/// Unlike `f32::max`, this ignores NaN, and so is one vector instruction.
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn largest(row: &Row) -> f32 {
    let eight: [f32; 8] = from_fn(|at| larger(row[at], row[at + 8]));
    let four: [f32; 4] = from_fn(|at| larger(eight[at], eight[at + 4]));
    larger(larger(four[0], four[2]), larger(four[1], four[3]))
}
