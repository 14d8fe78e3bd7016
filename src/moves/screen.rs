//! A quick proof that an order of sessions saves too little, which settles most shuffles.
//!
//! No excursion saves more than the best run of rows at one level. No step saves more than that run
//! plus the best run that ends with the last row. Both need only an addition and two maxima per row
//! and level, on 16-bit integers.

use std::array::from_fn;

use super::scan::{LEVELS, Row};

/// The saving that is to be ruled out, as an integer. Rounding a run of 100 rows up adds 1% to it.
const SAVING: i16 = 5000;

/// A row, rounded up.
pub(super) type Rough = [i16; LEVELS];

/// The row on a scale on which `saving` is [`SAVING`].
#[expect(
    clippy::cast_possible_truncation,
    reason = "a value beyond the range is beyond SAVING"
)]
pub(super) fn rough(row: &Row, saving: f32) -> Rough {
    let scale = f32::from(SAVING) / saving;
    // The cast rounds towards 0, which is up for a negative value.
    row.map(|value| (value * scale + f32::from(value > 0.0)) as i16)
}

/// False only if no change in rows of this order saves as much as they were made [`rough`] for.
pub(super) fn may_save<'a>(rows: impl Iterator<Item = &'a Rough>) -> bool {
    let (mut ending_here, mut best) = ([0_i16; LEVELS], [0_i16; LEVELS]);
    for row in rows {
        ending_here = from_fn(|level| ending_here[level].saturating_add(row[level]).max(0));
        best = from_fn(|level| best[level].max(ending_here[level]));
    }
    let largest = |runs: Rough| runs.into_iter().fold(0, i16::max);
    largest(best).saturating_add(largest(ending_here)) >= SAVING
}
