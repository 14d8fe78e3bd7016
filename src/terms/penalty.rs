//! What an edge costs, as a function of how far its source stands below its target.

use super::Sampled;

/// The convex functions `P` and `Q` of [`Terms`](super::Terms).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Penalty {
    /// The paper's `P(x) = max(0, x + 1)`, with `Q(y) = |y|`.
    #[default]
    Agony,
    /// `P(x) = max(0, x + 1)^2`, with `Q(y) = |y|`.
    Squared,
    /// The Bradley-Terry model, `P(x) = log(1 + exp(x))`, with `Q(y) = y^2 / 2`.
    Logistic,
    /// Any convex `P`, with `Q(y) = |y|`.
    Sampled(Sampled),
}

impl Penalty {
    /// `P(difference / resolution)`.
    pub(crate) fn value(&self, difference: i64, resolution: u32) -> f64 {
        let x = difference as f64 / f64::from(resolution);
        match self {
            Self::Agony => (x + 1.0).max(0.0),
            Self::Squared => (x + 1.0).max(0.0).powi(2),
            Self::Logistic => x.max(0.0) + (-x.abs()).exp().ln_1p(),
            Self::Sampled(sampled) => sampled.value(difference),
        }
    }

    /// The slopes of the logistic `P` from each difference of ranks in `-end..end` to the next.
    pub(super) fn logistic_slopes(end: i64, resolution: u32) -> Vec<f64> {
        let values: Vec<f64> = (-end..=0)
            .map(|at| Self::Logistic.value(at, resolution))
            .collect();
        let left = values
            .windows(2)
            .map(|both| (both[1] - both[0]) * f64::from(resolution));
        // Large values would cancel, so the right half is the mirror image of the left.
        let right = left.clone().rev().map(|slope| 1.0 - slope);
        left.chain(right).collect()
    }

    /// `Q(difference / resolution)`.
    pub(super) fn prior_value(&self, difference: i64, resolution: u32) -> f64 {
        let y = difference as f64 / f64::from(resolution);
        match self {
            Self::Logistic => y * y / 2.0,
            _ => y.abs(),
        }
    }

    /// Whether an edge always gains by putting its source still further above its target.
    pub(crate) fn falls_for_ever(&self) -> bool {
        match self {
            Self::Agony | Self::Squared => false,
            Self::Logistic => true,
            Self::Sampled(sampled) => sampled.falls_for_ever(),
        }
    }
}
