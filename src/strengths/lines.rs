//! Each vertex's strength over time while all others are held still: a Kalman smoother.

use std::array::from_fn;

use super::scales::Scales;
use super::timeline::Timelines;
use crate::{Result, memory};

/// A moment on a vertex's time line. Those of one vertex follow each other in the order of time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    pub is_first: bool,
    /// The prior variance of the step to here, or at a first point that of the strength.
    pub step: f64,
    /// The precision of what is observed here.
    pub information: f64,
}

/// The gains of the smoother, which do not depend on the values that are observed.
pub(super) struct Lines(Vec<Gains>);

#[derive(Clone, Copy)]
struct Gains {
    /// The variance given all up to and including this point.
    filtered: f64,
    /// The share of the mean at the point before that is carried to this one.
    forward: f64,
    /// The share of a correction at the next point that is carried back to this one.
    backward: f64,
}

impl Lines {
    /// With a point for each active pair, which has this `information`.
    pub fn of(time: &Timelines, scales: Scales, information: &[f64]) -> Result<Self> {
        Self::new(information.iter().enumerate().map(|(pair, &information)| {
            let pause = time.pause_before(pair);
            Point {
                is_first: pause.is_none(),
                step: pause.map_or(scales.spread, |pause| scales.drift * pause),
                information,
            }
        }))
    }

    pub fn new(points: impl ExactSizeIterator<Item = Point>) -> Result<Self> {
        let mut gains: Vec<Gains> = memory::with_capacity(points.len())?;
        for point in points {
            let mut predicted = point.step;
            if let Some(before) = gains.last_mut().filter(|_| !point.is_first) {
                predicted += before.filtered;
                before.backward = before.filtered / predicted;
            }
            let kept = 1.0 / (1.0 + predicted * point.information);
            gains.push(Gains {
                filtered: predicted * kept,
                forward: if point.is_first { 0.0 } else { kept },
                backward: 0.0,
            });
        }
        Ok(Self(gains))
    }

    /// Turns observations, each times its precision, into posterior means, for `N` sets at once.
    pub fn smooth<const N: usize>(&self, values: &mut [[f64; N]]) {
        let mut mean = [0.0; N];
        for (value, gains) in values.iter_mut().zip(&self.0) {
            mean = from_fn(|set| gains.forward * mean[set] + gains.filtered * value[set]);
            *value = mean;
        }
        for (value, gains) in values.iter_mut().zip(&self.0).rev() {
            mean = from_fn(|set| value[set] + gains.backward * (mean[set] - value[set]));
            *value = mean;
        }
    }

    /// The posterior variance at each point, and its covariance with the next point of the line.
    pub fn variances(&self) -> Result<Vec<(f64, f64)>> {
        let mut variances = memory::filled((0.0, 0.0), self.0.len())?;
        let mut variance = 0.0;
        for (both, gains) in variances.iter_mut().zip(&self.0).rev() {
            let with_next = gains.backward * variance;
            variance = (1.0 - gains.backward) * gains.filtered + gains.backward * with_next;
            *both = (variance, with_next);
        }
        Ok(variances)
    }
}
