//! How far strengths spread and how fast they drift, as the contests show it.

use std::array::from_fn;
use std::ops::Range;

/// The number of values of a variance that are tried in one pass.
const TRIED: usize = 16;
/// The standard deviations that are thought possible, as multiples of the usual one.
const POSSIBLE: Range<f64> = 0.01..300.0;
/// Values whose log-posterior is further than this below the best have under 1% of its weight.
const NEGLIGIBLE: f64 = 5.0;

/// The prior of the strengths: a random walk per vertex, from a start around its centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scales {
    /// The variance of a vertex's first strength around its centre.
    pub spread: f64,
    /// The variance that a unit of time adds.
    pub drift: f64,
}

/// The log-likelihood of an active pair's strength, as a parabola around the present mean.
#[derive(Debug, Clone, Copy)]
pub(super) struct Observed {
    /// The time since the vertex's pair before, or None at its first.
    pub pause: Option<f64>,
    pub mean: f64,
    pub slope: f64,
    pub information: f64,
}

impl Scales {
    /// Before any contest is seen, in a record that lasts `span`.
    pub(super) fn at_first(span: f64, usual: f64) -> Self {
        Self {
            spread: usual,
            drift: if span > 0.0 { usual / span } else { 0.0 },
        }
    }

    /// The likely drift given this spread, and then the likely spread given that drift.
    ///
    /// With them comes the log of the factor by which the contests favour some drift over none.
    /// Beforehand, the spread and the drift over the whole `span` are both thought to be `usual`.
    pub(super) fn refitted(self, observed: &[Observed], span: f64, usual: f64) -> (Self, f64) {
        let (mut drift, mut drift_evidence) = (0.0, f64::NEG_INFINITY);
        if span > 0.0 {
            let lines = observed.iter().filter(|seen| seen.pause.is_none()).count();
            let career =
                observed.iter().filter_map(|seen| seen.pause).sum::<f64>() / lines.max(1) as f64;
            let over_span = |tried: [f64; TRIED]| {
                let drift = tried.map(|x| x / span);
                // A walk moves its own mean by a third of its variance. With less drift, the spread
                // has to explain that, or the drift would be credited for it.
                let spread =
                    drift.map(|less| self.spread + (self.drift - less).max(0.0) * career / 3.0);
                evidence(observed, spread, drift)
            };
            let (whole, evidence) = likely(usual, over_span);
            (drift, drift_evidence) = (whole / span, evidence);
        }
        let (spread, _) = likely(usual, |tried| evidence(observed, tried, [drift; TRIED]));
        (Self { spread, drift }, drift_evidence)
    }

    /// Whether both scales are within this share of the `other`s.
    pub(super) fn is_within(self, share: f64, other: Self) -> bool {
        (self.spread - other.spread).abs() <= share * self.spread
            && (self.drift - other.drift).abs() <= share * self.drift
    }
}

/// The geometric mean of a variance's posterior, where its root has an exponential prior with the
/// mean `sqrt(usual)`. Then the log of the factor by which that prior beats the least possible value.
///
/// On little data the most likely value is often 0, and the mean follows the long tail. Both would
/// jump from one week to the next.
fn likely(usual: f64, evidence: impl Fn([f64; TRIED]) -> [f64; TRIED]) -> (f64, f64) {
    let between = |least: f64, most: f64| {
        let root: [f64; TRIED] =
            from_fn(|at| least * (most / least).powf(at as f64 / (TRIED - 1) as f64));
        (root, evidence(root.map(|root| usual * root * root)))
    };
    // The roots are evenly spaced in their logarithm, so each stands for a width in proportion.
    let posterior = |root: [f64; TRIED], evidence: [f64; TRIED]| {
        let logs: [f64; TRIED] = from_fn(|at| evidence[at] - root[at] + root[at].ln());
        let best = logs.into_iter().fold(f64::MIN, f64::max);
        (logs.map(|each| each - best), best)
    };
    let (coarse, of_coarse) = between(POSSIBLE.start, POSSIBLE.end);
    let (logs, _) = posterior(coarse, of_coarse);
    let matters = |&at: &usize| logs[at] > -NEGLIGIBLE;
    let first = (1..TRIED).find(matters).map_or(0, |at| at - 1);
    let last = (0..TRIED).rfind(matters).map_or(1, |at| at + 1);
    let (fine, of_fine) = between(coarse[first], coarse[last.min(TRIED - 1)]);
    let (logs, best) = posterior(fine, of_fine);
    let weights = logs.map(f64::exp);
    let total = weights.iter().sum::<f64>();
    let mean = (0..TRIED)
        .map(|at| weights[at] * fine[at].ln())
        .sum::<f64>()
        / total;
    let marginal = best + (total * (fine[1] / fine[0]).ln()).ln();
    (usual * (2.0 * mean).exp(), marginal - of_coarse[0])
}

/// The log-likelihood of each of several scales, up to a constant, by a Kalman filter.
fn evidence(observed: &[Observed], spread: [f64; TRIED], drift: [f64; TRIED]) -> [f64; TRIED] {
    let (mut mean, mut variance) = ([0.0; TRIED], spread);
    // Logarithms are slow, so their arguments are multiplied up for as long as a float holds them.
    let (mut total, mut product) = ([0.0; TRIED], [1.0_f64; TRIED]);
    for eight in observed.chunks(8) {
        for seen in eight {
            match seen.pause {
                Some(pause) => variance = from_fn(|at| variance[at] + drift[at] * pause),
                None => (mean, variance) = ([0.0; TRIED], spread),
            }
            for at in 0..TRIED {
                let off = mean[at] - seen.mean;
                let slope = seen.slope - seen.information * off;
                let narrowing = 1.0 + variance[at] * seen.information;
                variance[at] /= narrowing;
                mean[at] += variance[at] * slope;
                total[at] += (off * (seen.slope + slope) + variance[at] * slope * slope) / 2.0;
                product[at] *= narrowing;
            }
        }
        if product.iter().any(|&product| product > 1e100) {
            total = from_fn(|at| total[at] - product[at].ln() / 2.0);
            product = [1.0; TRIED];
        }
    }
    from_fn(|at| total[at] - product[at].ln() / 2.0)
}
