//! A penalty that is known by its values.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Result};

/// The share of a value that may be the rounding error of the function that gave it.
const NOISE: f64 = 1e-12;
/// A slope below this share of the usual one counts as having died away.
const FADED: f64 = 1e-6;

/// A convex function of `x`, by its values at consecutive multiples of `1 / resolution`.
///
/// Beyond its first and last value it goes on in a straight line. A solve fails if it relies on
/// that where the values do not end in a straight line themselves.
#[derive(Debug, Clone, PartialEq)]
pub struct Sampled {
    resolution: u32,
    first: i64,
    values: Arc<[f64]>,
    falls_for_ever: bool,
}

impl Sampled {
    /// The function whose value at `(first + i) / resolution` is `values[i]`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the values are not finite, not convex, or fall without bound.
    pub fn new(resolution: u32, first: i32, values: &[f64]) -> Result<Self> {
        let refuse = |fault: String| Err(Error::Invalid(format!("the penalty {fault}")));
        if values.len() < 3 || resolution == 0 {
            return refuse("needs at least 3 values, and a resolution of at least 1.".into());
        }
        let mut sampled = Self {
            resolution,
            first: first.into(),
            values: values.into(),
            falls_for_ever: false,
        };
        let x = |difference: i64| difference as f64 / f64::from(resolution);
        let Range { start, end } = sampled.known_slopes();
        if let Some((at, value)) = (start..).zip(values).find(|(_, value)| !value.is_finite()) {
            return refuse(format!("is {value} at x = {}. It must be finite.", x(at)));
        }
        let usual = sampled.usual_slope();
        let dents = (start + 1..end).filter(|&at| sampled.bend(at, usual) < 0.0);
        if let Some(at) = dents.min_by_key(|at| at.abs()) {
            let [before, here, after] = [at - 1, at, at + 1].map(|at| sampled.value(at));
            return refuse(format!(
                "is not convex at x = {}: its value there, {here}, lies above the line from \
                 {before} at x = {} to {after} at x = {}. Only a convex penalty can be minimised \
                 exactly.",
                x(at),
                x(at - 1),
                x(at + 1)
            ));
        }
        // A function that only nears its least value seems to reach it far out, by rounding.
        let (far, faded) = (20 * i64::from(resolution), FADED * usual);
        let nears_only = |outward: i64| {
            let fall = |at: i64| -(outward as f64) * sampled.slope(outward * at);
            let noise = 10.0 * NOISE * usual;
            (noise..=faded).contains(&fall(far)) || fall(end.max(-start)) > noise
        };
        if sampled.slope(start) > faded || nears_only(1) {
            let (side, at) = if nears_only(1) {
                ("grows", end)
            } else {
                ("falls", start)
            };
            return refuse(format!(
                "has no least value: it keeps falling as x {side}, up to x = {} where it was last \
                 tried.",
                x(at)
            ));
        }
        sampled.falls_for_ever = nears_only(-1);
        Ok(sampled)
    }

    pub(super) fn resolution(&self) -> u32 {
        self.resolution
    }

    pub(super) fn falls_for_ever(&self) -> bool {
        self.falls_for_ever
    }

    /// The differences of rank from which the slope to the next is known.
    pub(super) fn known_slopes(&self) -> Range<i64> {
        self.first..self.first + i64::try_from(self.values.len() - 1).unwrap_or(0)
    }

    /// The known slope nearest to `difference`: where it starts, and its two values.
    fn nearest(&self, difference: i64) -> (i64, f64, f64) {
        let known = self.known_slopes();
        let start = difference.clamp(known.start, known.end - 1);
        let entry = usize::try_from(start - self.first).unwrap_or(0);
        (start, self.values[entry], self.values[entry + 1])
    }

    pub(super) fn value(&self, difference: i64) -> f64 {
        let (start, here, next) = self.nearest(difference);
        match difference - start {
            0 => here,
            1 => next,
            beyond => here + (next - here) * beyond as f64,
        }
    }

    pub(super) fn slope(&self, difference: i64) -> f64 {
        let (_, here, next) = self.nearest(difference);
        (next - here) * f64::from(self.resolution)
    }

    /// The steepest slope near `x = 0`, or further out if it is flat there. Never 0.
    pub(super) fn usual_slope(&self) -> f64 {
        let reaches = (0..20).map(|doublings| i64::from(self.resolution) << doublings);
        let mut steepest =
            reaches.map(|reach| self.slope(-reach).abs().max(self.slope(reach).abs()));
        steepest.find(|&slope| slope > 0.0).unwrap_or(1.0)
    }

    /// How much the slope grows at `difference`, or 0 if that may be rounding error.
    fn bend(&self, difference: i64, usual_slope: f64) -> f64 {
        let [before, here, after] = [-1, 0, 1].map(|step| self.value(difference + step));
        let bend = (after - here) - (here - before);
        let noise = NOISE * before.abs().max(after.abs()).max(usual_slope);
        if bend.abs() > noise { bend } else { 0.0 }
    }

    /// Refuses a difference of rank beyond the values, unless they end in a straight line there.
    pub(super) fn check_covers(&self, difference: i64) -> Result<()> {
        let known = self.known_slopes();
        let nearest = difference.clamp(known.start + 1, known.end - 1);
        let has_faded = self.falls_for_ever && difference < nearest;
        if nearest == difference || has_faded || self.bend(nearest, self.usual_slope()) == 0.0 {
            return Ok(());
        }
        let x = |difference: i64| difference as f64 / f64::from(self.resolution);
        Err(Error::TooLarge(format!(
            "an edge reaches x = {}, but the penalty is only known from {} to {}. Limit the levels \
             with k.",
            x(difference),
            x(known.start),
            x(known.end)
        )))
    }
}
