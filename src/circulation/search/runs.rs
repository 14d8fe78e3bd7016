//! Runs of linked nodes, found and settled eight marks at a time.
//!
//! Runs differ in length, so a loop over their nodes would be mispredicted.

use std::ops::Range;

use super::{UNSEEN, UNSETTLED, WANTED};
use crate::circulation::regions::Window;
use crate::circulation::residual::{FROM_AFTER, FROM_BEFORE};

/// 1 in each of eight bytes.
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The unsettled neighbours that can send to `seed` over links, with the seed.
#[inline]
pub(super) fn run_around(seed: usize, marks: &Window<u8>) -> Range<usize> {
    // 1 in each byte whose mark lacks `bit`, for the eight nodes from `node` on.
    let without = |bit: u8, node: usize| !(marks.eight(node) / u64::from(bit)) & ONES;
    let (mut low, mut high) = (seed, seed);
    loop {
        let stops =
            without(FROM_BEFORE, low.wrapping_sub(7)) | without(UNSETTLED, low.wrapping_sub(8));
        low -= stops.leading_zeros() as usize / 8;
        if stops != 0 {
            break;
        }
    }
    loop {
        let stops = without(FROM_AFTER, high) | without(UNSETTLED, high + 1);
        high += stops.trailing_zeros() as usize / 8;
        if stops != 0 {
            return low..high + 1;
        }
    }
}

/// Settles the nodes of `run` at `height`, and returns how many of them were wanted.
#[inline]
pub(super) fn settle(
    run: Range<usize>,
    marks: &mut Window<u8>,
    heights: &mut Window<u32>,
    height: u32,
) -> usize {
    let (mut node, mut wanted) = (run.start, 0);
    while node < run.end
        && let (Some(marks), Some(heights)) = (marks.eight_mut(node), heights.eight_mut(node))
    {
        let inside = (run.end - node).min(8);
        let (ones, old) = (ONES >> (64 - 8 * inside), u64::from_le_bytes(*marks));
        wanted += (((old / u64::from(WANTED)) & ones).wrapping_mul(ONES) >> 56) as usize;
        *marks = (old & !(ones * u64::from(UNSETTLED | UNSEEN))).to_le_bytes();
        let keep = &KEEP[8 - inside..][..8];
        for (own, keep) in heights.iter_mut().zip(keep) {
            *own = (*own & keep) | (height & !keep);
        }
        node += 8;
    }
    for node in node..run.end {
        wanted += usize::from(marks[node] & WANTED != 0);
        marks[node] &= !(UNSETTLED | UNSEEN);
        heights[node] = height;
    }
    wanted
}

/// Any eight in a row say which of eight heights to set, and which to keep.
const KEEP: [u32; 16] = {
    let all = u32::MAX;
    [
        0, 0, 0, 0, 0, 0, 0, 0, all, all, all, all, all, all, all, all,
    ]
};
