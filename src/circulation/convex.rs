//! Arcs whose cost is any convex function of the difference of their ends' ranks.

use std::sync::Arc;

use crate::{Error, Result};

/// A convex function of an integer, given by its slopes. Its least value is 0.
///
/// Many arcs share one curve, and its clones share its table, so a long table costs next to nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Curve {
    first: i64,
    slopes: Arc<Vec<i128>>,
    /// The value at `first`, `first + 1`, and so on: one more entry than `slopes` has.
    values: Arc<Vec<i128>>,
}

impl Curve {
    /// The curve that grows by `slopes[i]` from `first + i` to `first + i + 1`.
    ///
    /// Before the table it keeps the first slope, and after it the last. So `new(-1, [-1, 1])` is
    /// `|d|`, and `new(-2, [0, 1])` is `max(d + 1, 0)`. For a function whose slopes grow without
    /// bound, make the table so long that no difference of the optimal ranks reaches its ends.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the slopes ever fall, or if the curve has no least value.
    /// [`Error::TooLarge`] if its values cannot be counted exactly.
    pub fn new(first: i64, slopes: impl Into<Vec<i128>>) -> Result<Self> {
        let slopes = slopes.into();
        let too_large = || Error::TooLarge("the curve is too large to be exact.".into());
        if first.unsigned_abs() > 1 << 56 {
            return Err(too_large());
        }
        let mut neighbours = (first + 1..).zip(slopes.windows(2));
        if let Some((place, pair)) = neighbours.find(|(_, pair)| pair[1] < pair[0]) {
            return Err(Error::Invalid(format!(
                "the curve is not convex: at {place} its slope falls from {} to {}.",
                pair[0], pair[1]
            )));
        }
        if slopes.first().is_none_or(|&slope| slope > 0) || slopes.last() < Some(&0) {
            return Err(Error::Invalid(
                "the curve has no least value. Its first slope must be at most 0, and its last at \
                 least 0."
                    .into(),
            ));
        }
        let mut falling = slopes.iter().take_while(|&&slope| slope < 0);
        let start = falling.try_fold(0i128, |sum, &slope| sum.checked_sub(slope));
        let mut values = Vec::with_capacity(slopes.len() + 1);
        values.push(start.ok_or_else(too_large)?);
        for (position, &slope) in slopes.iter().enumerate() {
            values.push(values[position].checked_add(slope).ok_or_else(too_large)?);
        }
        Ok(Self {
            first,
            slopes: slopes.into(),
            values: values.into(),
        })
    }

    /// How much the curve grows from `difference` to `difference + 1`.
    #[inline]
    pub fn slope(&self, difference: i128) -> i128 {
        self.slopes[self.nearest_entry(difference)]
    }

    /// The value at `difference`, unless it is too large for an `i128`.
    pub fn value(&self, difference: i128) -> Option<i128> {
        let entry = self.nearest_entry(difference);
        let beyond = difference.checked_sub(i128::from(self.first) + entry as i128)?;
        self.values[entry].checked_add(self.slopes[entry].checked_mul(beyond)?)
    }

    #[inline]
    fn nearest_entry(&self, difference: i128) -> usize {
        let offset = difference.saturating_sub(self.first.into()).max(0);
        usize::try_from(offset)
            .unwrap_or(usize::MAX)
            .min(self.slopes.len() - 1)
    }

    /// Each difference at which the slope changes, with the slopes before and after it.
    pub(super) fn bends(&self) -> impl DoubleEndedIterator<Item = (i64, i128, i128)> + Clone {
        (self.slopes.windows(2).enumerate())
            .map(|(entry, pair)| (self.first + 1 + entry as i64, pair[0], pair[1]))
            .filter(|&(_, before, after)| before < after)
    }

    /// The difference just before the first bend, and that just after the last.
    pub(super) fn around_bends(&self) -> (i64, i64) {
        let mut places = self.bends().map(|(place, ..)| place);
        let low = places.next().unwrap_or(0);
        (low - 1, places.next_back().unwrap_or(low) + 1)
    }

    /// The first and the last difference at which the curve is 0, where they are not infinite.
    pub(super) fn bottom(&self) -> (Option<i64>, Option<i64>) {
        let from = self
            .bends()
            .find(|&(_, before, after)| before < 0 && after >= 0);
        let to = self
            .bends()
            .find(|&(_, before, after)| before <= 0 && after > 0);
        (from.map(|bend| bend.0), to.map(|bend| bend.0))
    }

    /// How much the slope grows in all, and how far from 0 the farthest bend lies.
    pub(super) fn extent(&self) -> (u128, u64) {
        let reach = self.bends().map(|(place, ..)| place.unsigned_abs()).max();
        (
            self.slopes[0].abs_diff(self.slopes[self.slopes.len() - 1]),
            reach.unwrap_or(0),
        )
    }
}

/// Costs `weight * curve(rank[tail] - rank[head] + shift)`.
///
/// Its flow is negative where it runs from the head to the tail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConvexArc {
    /// The node whose rank counts positively in the difference.
    pub tail: u32,
    /// The node whose rank is subtracted.
    pub head: u32,
    /// The factor of the curve, from 0 up.
    pub weight: i128,
    /// The position of the arc's curve among those of the problem.
    pub curve: usize,
    /// What is added to the difference of ranks.
    pub shift: i32,
}

impl ConvexArc {
    /// The arc with these fields, and a shift of 0.
    #[inline]
    pub fn new(tail: u32, head: u32, weight: i128, curve: usize) -> Self {
        Self {
            tail,
            head,
            weight,
            curve,
            shift: 0,
        }
    }

    /// The same arc with another shift.
    #[inline]
    pub fn with_shift(self, shift: i32) -> Self {
        Self { shift, ..self }
    }
}
