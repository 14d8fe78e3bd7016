//! The curves as the residual graph reads them: where their slopes grow, and by how much.

use crate::Result;
use crate::circulation::Curve;
use crate::integers::Int;
use crate::memory::collected;

/// The strides at which to solve, from coarse to fine: powers of 4, down to 1.
///
/// A round moves a convex arc by one bend at most, so a curve with many bends is first replaced by
/// one with few. The coarsest stride is about as long as the way from difference 0, where all arcs
/// start, to where a curve's pull has fallen to half.
pub(in crate::circulation) fn strides(curves: &[Curve]) -> impl Iterator<Item = i64> {
    let way = |curve: &Curve| {
        let pull = 0.clamp(curve.slope(-1), curve.slope(0));
        let halved = curve
            .bends()
            .find(|&(_, before, after)| (before..=after).contains(&(pull / 2)));
        halved.map_or(0, |(place, ..)| place.abs())
    };
    let longest = curves.iter().map(way).max().unwrap_or(0);
    let coarse = (1..)
        .take_while(|&power| 4i64.pow(power - 1) < longest)
        .count();
    (0..=coarse).rev().map(|power| 1 << (2 * power))
}

/// A curve at one difference of ranks.
#[derive(Clone, Copy)]
struct Entry<F, R> {
    /// The slopes on the two sides of the difference. They differ at a *bend*.
    slopes: (F, F),
    /// The nearest bend at a larger difference, and the nearest at a smaller one.
    next: Option<R>,
    previous: Option<R>,
}

/// One curve, as seen from one end of an arc.
pub(in crate::circulation) struct Bends<F, R> {
    /// The difference of the first entry. It and the last entry lie beyond all bends.
    first: R,
    entries: Vec<Entry<F, R>>,
}

impl<F: Int, R: Int> Bends<F, R> {
    /// Two tables for each curve: one for the tail of an arc, then a mirrored one for its head.
    ///
    /// They keep the curve's values at the multiples of `stride`, and are straight in between.
    pub fn of(curves: &[Curve], stride: i64) -> Result<Vec<Self>> {
        let mut tables = Vec::new();
        for curve in curves {
            let mut places = curve.bends().map(|(place, ..)| place);
            let low = places.next().unwrap_or(0);
            let high = places.next_back().unwrap_or(low);
            let (low, high) = (low - stride, high + stride);
            let slope = |difference: i64| {
                let start = i128::from(difference - difference.rem_euclid(stride));
                match (curve.value(start), curve.value(start + i128::from(stride))) {
                    (Some(from), Some(to)) => (to - from).div_euclid(stride.into()),
                    // Values overflow only beyond the table, where the slope is constant.
                    _ => curve.slope(difference.into()),
                }
            };
            tables.push(Self::new(low, high, slope)?);
            tables.push(Self::new(-high, -low, |difference| {
                -slope(-difference - 1)
            })?);
        }
        Ok(tables)
    }

    fn new(low: i64, high: i64, slope: impl Fn(i64) -> i128) -> Result<Self> {
        let place = |position: usize| low + position as i64;
        let mut entries = collected(
            (0..usize::try_from(high - low + 1).unwrap_or(usize::MAX)).map(|position| Entry {
                slopes: (
                    F::narrow(slope(place(position) - 1)),
                    F::narrow(slope(place(position))),
                ),
                next: None,
                previous: None,
            }),
        )?;
        let bend = |position: usize, (before, after): (F, F)| {
            (before < after).then(|| R::narrow(place(position).into()))
        };
        let (mut next, mut previous) = (None, None);
        for (position, entry) in entries.iter_mut().enumerate() {
            (entry.previous, previous) = (previous, bend(position, entry.slopes).or(previous));
        }
        for (position, entry) in entries.iter_mut().enumerate().rev() {
            (entry.next, next) = (next, bend(position, entry.slopes).or(next));
        }
        Ok(Self {
            first: R::narrow(low.into()),
            entries,
        })
    }

    #[inline]
    fn at(&self, difference: R) -> &Entry<F, R> {
        let position = (difference - self.first).to_usize().unwrap_or(0);
        &self.entries[position.min(self.entries.len() - 1)]
    }

    /// The least and the most flow that an arc of weight 1 may carry at `difference`.
    #[inline]
    pub fn slopes(&self, difference: R) -> (F, F) {
        self.at(difference).slopes
    }

    /// How far the difference must rise to reach another bend, or 0 if there is none.
    #[inline]
    pub fn ahead(&self, difference: R) -> R {
        self.at(difference).next.unwrap_or(difference) - difference
    }

    /// How far the difference must fall to reach another bend, or 0 if there is none.
    #[inline]
    pub fn behind(&self, difference: R) -> R {
        difference - self.at(difference).previous.unwrap_or(difference)
    }
}
