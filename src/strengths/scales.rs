//! How far strengths spread and how fast they drift, as the contests show it.

use std::array::from_fn;
use std::ops::Range;

/// So many values of a variance are tried in one pass.
const TRIED: usize = 16;
/// The variances that are thought possible, in squared log-odds.
const POSSIBLE: Range<f64> = 1e-4..1e5;
/// Values whose log-posterior is further than this below the best have under 1% of its weight.
const NEGLIGIBLE: f64 = 5.0;

/// The prior of the strengths: a random walk per vertex, from a start around 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scales {
    /// The variance of a vertex's first strength.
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
    pub(super) fn at_first(span: f64) -> Self {
        Self {
            spread: 1.0,
            drift: if span > 0.0 { 1.0 / span } else { 0.0 },
        }
    }

    /// The expected drift given this spread, and then the expected spread given that drift.
    pub(super) fn refitted(self, observed: &[Observed], span: f64) -> Self {
        let mut drift = 0.0;
        if span > 0.0 {
            let over_span = |tried: [f64; TRIED]| {
                evidence(observed, [self.spread; TRIED], tried.map(|x| x / span))
            };
            drift = expected(over_span) / span;
        }
        let spread = expected(|tried| evidence(observed, tried, [drift; TRIED]));
        Self { spread, drift }
    }
}

/// The posterior mean of a variance, whose root has an exponential prior with a mean of 1.
///
/// The most likely value is often 0 on little data, and would claim that nothing ever changes.
fn expected(evidence: impl Fn([f64; TRIED]) -> [f64; TRIED]) -> f64 {
    let posterior_between = |least: f64, most: f64| {
        let tried: [f64; TRIED] =
            from_fn(|at| least * (most / least).powf(at as f64 / (TRIED - 1) as f64));
        let evidence = evidence(tried);
        // The values are evenly spaced in their logarithm, so each stands for a width of its root.
        let posterior: [f64; TRIED] =
            from_fn(|at| evidence[at] - tried[at].sqrt() + tried[at].sqrt().ln());
        let best = posterior.into_iter().fold(f64::MIN, f64::max);
        (tried, posterior.map(|each| each - best))
    };
    let (coarse, posterior) = posterior_between(POSSIBLE.start, POSSIBLE.end);
    let matters = |&at: &usize| posterior[at] > -NEGLIGIBLE;
    let first = (1..TRIED).find(matters).map_or(0, |at| at - 1);
    let last = (0..TRIED).rfind(matters).map_or(1, |at| at + 1);
    let (fine, posterior) = posterior_between(coarse[first], coarse[last.min(TRIED - 1)]);
    let weights = posterior.map(f64::exp);
    (0..TRIED).map(|at| weights[at] * fine[at]).sum::<f64>() / weights.iter().sum::<f64>()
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
