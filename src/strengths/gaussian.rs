//! The Gaussian that fits the posterior of the strengths, by Newton's method.
//!
//! The likelihood of each edge is averaged over what is still unknown of its two ends. So a vertex
//! that has only won is not held near the point where the likelihood happens to peak.

use std::f64::consts::FRAC_PI_8;

use super::joint::{Effort, Joint, Link};
use super::lines::{Lines, Point};
use super::scales::{Observed, Scales};
use super::timeline::Timelines;
use crate::{Network, Result, Watch, memory};

/// The most Newton steps. Each can widen a lead by about one unit of log-odds.
const MOST_ROUNDS: usize = 10;
/// The quick steps end when their root mean square is below this, in standard deviations. An error
/// that large would take under half a percent from the coverage of an interval.
const SETTLED: f64 = 0.15;
/// After a few new contests, few strengths move at all. So the steps then end when the longest is
/// below this: the error that a Newton step leaves is about half its square, or 0.05.
const SHORT_STEP: f64 = 0.3;
/// The longest step in log-odds. Further off, the parabola is no guide to the likelihood.
const LONGEST_STEP: f64 = 2.0;
/// A Newton step need not be exact, since the next one goes on from it.
const QUICK: Effort = Effort {
    steps: 2,
    tolerance: 1e-3,
};
/// The last one must also carry strength from one loosely linked group to another.
const THOROUGH: Effort = Effort {
    steps: 16,
    tolerance: 1e-6,
};
/// After a few new contests, a step needs to reach only as far as the opponents of opponents.
const CATCHING_UP: Effort = Effort { steps: 4, ..QUICK };
/// While the strengths are rough, the scales are fitted to the vertices of about so many pairs.
const FEW_PAIRS: usize = 10_000;
/// The last time, they are fitted to so many. Vertices differ much in their drift, and a hundred of
/// them can be off by a factor of two.
const MANY_PAIRS: usize = 150_000;
/// An edge counts for at most so many contests, so that sums of floats do not lose the prior.
const MOST_CONTESTS: f64 = 1e10;

/// What need not be fitted.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Known {
    /// How many log-odds one rank of an edge's shift is worth.
    pub shift_worth: Option<f64>,
    pub scales: Option<Scales>,
}

/// A network, and how many contests one of its integer weights stands for.
#[derive(Clone, Copy)]
pub(super) struct Counted<'a>(pub &'a Network, pub f64);

impl<'a> Counted<'a> {
    /// For a network whose weights were given in contests.
    pub fn of(network: &'a Network) -> Self {
        Self(network, network.unit().real(1.0))
    }

    fn contests(self, weight: i128) -> f64 {
        // Converting 64 bits is one instruction, and 128 a call.
        let weight = i64::try_from(weight).map_or_else(|_| weight as f64, |weight| weight as f64);
        (weight * self.1).min(MOST_CONTESTS)
    }
}

/// Strengths, one per pair, and the log-likelihood of the contests as a parabola around them.
pub(super) struct Gaussian {
    pub mean: Vec<[f64; 1]>,
    /// With the opponents held still: the variance, and the covariance with the next pair.
    pub own: Vec<(f64, f64)>,
    pub scales: Scales,
    pub shift_worth: f64,
    pub links: Vec<Link>,
    /// The variance over which the likelihood is averaged. It follows `own` only halfway in each
    /// step: for a vertex that has only won, a large one gives a small `own`, and the other way
    /// round.
    blur: Vec<f64>,
    /// The slope and the information at each pair.
    parabola: Vec<(f64, f64)>,
    /// The same for the worth of a shift.
    of_shift: (f64, f64),
}

/// How far the strengths moved: the root mean square in standard deviations, and the most.
pub(super) struct Step {
    typical: f64,
    longest: f64,
}

impl Gaussian {
    /// Fits the scales and the strengths in turn, from strengths of 0.
    pub fn find(network: Counted, time: &Timelines, known: Known, watch: &Watch) -> Result<Self> {
        let scales = known.scales.unwrap_or(Scales::at_first(time.span()));
        let zeros = memory::filled((0.0, 0.0), network.0.pairs())?;
        let mut gaussian = Self::around(network, &zeros, scales, known.shift_worth.unwrap_or(0.0))?;
        for round in 0..MOST_ROUNDS - 1 {
            let (slope, information) = gaussian.of_shift;
            if known.shift_worth.is_none() && information > 0.0 {
                gaussian.shift_worth += (slope / information).clamp(-LONGEST_STEP, LONGEST_STEP);
            }
            let step = gaussian.step(network, time, QUICK, watch)?;
            // Strengths that are level overall may still change, which only the scales would show.
            let is_last = (step.typical < SETTLED && round > 0) || round + 2 == MOST_ROUNDS;
            if known.scales.is_none() {
                let sample = gaussian.sample(time, if is_last { MANY_PAIRS } else { FEW_PAIRS });
                gaussian.scales = gaussian.scales.refitted(&sample, time.span());
            }
            if is_last {
                break;
            }
        }
        gaussian.step(network, time, THOROUGH, watch)?;
        Ok(gaussian)
    }

    /// The parabola around any means and variances.
    pub fn around(
        network: Counted,
        start: &[(f64, f64)],
        scales: Scales,
        shift_worth: f64,
    ) -> Result<Self> {
        let mut gaussian = Self {
            mean: memory::collected(start.iter().map(|&(mean, _)| [mean]))?,
            own: memory::collected(start.iter().map(|&(_, variance)| (variance, 0.0)))?,
            blur: memory::collected(start.iter().map(|&(_, variance)| variance))?,
            scales,
            shift_worth,
            links: memory::with_capacity(network.0.edges().len())?,
            parabola: memory::filled((0.0, 0.0), network.0.pairs())?,
            of_shift: (0.0, 0.0),
        };
        gaussian.measure(network);
        Ok(gaussian)
    }

    /// Newton steps under the same scales, from strengths of which only a few are off.
    pub fn catch_up(&mut self, network: Counted, time: &Timelines, watch: &Watch) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            if self.step(network, time, CATCHING_UP, watch)?.longest < SHORT_STEP {
                break;
            }
        }
        Ok(())
    }

    /// One Newton step for the strengths.
    pub fn step(
        &mut self,
        network: Counted,
        time: &Timelines,
        effort: Effort,
        watch: &Watch,
    ) -> Result<Step> {
        let lines = self.lines(time)?;
        let observed = (self.parabola.iter().zip(&self.mean))
            .map(|(&(slope, information), [mean])| [information * mean + slope]);
        let mut next = memory::collected(observed)?;
        lines.smooth(&mut next);
        let change = (next.iter().zip(&self.mean)).map(|([next], [mean])| [next - mean]);
        let change = memory::collected(change)?;
        let joint = Joint {
            lines: &lines,
            links: &self.links,
        };
        joint.settle(&mut next, change, effort, watch)?;

        self.own = lines.variances()?;
        for (blur, &(own, _)) in self.blur.iter_mut().zip(&self.own) {
            *blur = if *blur > 0.0 {
                (*blur * own).sqrt()
            } else {
                own
            };
        }
        let (mut squares, mut longest) = (0.0, 0.0_f64);
        for (([mean], [next]), (variance, _)) in self.mean.iter_mut().zip(next).zip(&self.own) {
            let step = (next - *mean).clamp(-LONGEST_STEP, LONGEST_STEP);
            *mean += step;
            squares += step * step / variance;
            longest = longest.max(step.abs());
        }
        self.measure(network);
        let typical = (squares / self.mean.len().max(1) as f64).sqrt();
        Ok(Step { typical, longest })
    }

    pub fn information(&self, pair: usize) -> f64 {
        self.parabola[pair].1
    }

    fn lines(&self, time: &Timelines) -> Result<Lines> {
        Lines::new((0..self.mean.len()).map(|pair| {
            let pause = time.pause_before(pair);
            Point {
                is_first: pause.is_none(),
                step: pause.map_or(self.scales.spread, |pause| self.scales.drift * pause),
                information: self.information(pair),
            }
        }))
    }

    /// Fits the parabola to the present strengths.
    fn measure(&mut self, network: Counted) {
        self.links.clear();
        self.parabola.fill((0.0, 0.0));
        self.of_shift = (0.0, 0.0);
        for edge in network.0.edges() {
            let (winner, loser) = (edge.source as usize, edge.target as usize);
            let (contests, shift) = (network.contests(edge.weight), f64::from(edge.shift));
            let lead = self.mean[winner][0] - self.mean[loser][0] + self.shift_worth * shift;
            // The mean of a logistic curve under Gaussian noise is nearly a flatter one (MacKay,
            // 1992).
            let flatter = 1.0 / (1.0 + FRAC_PI_8 * (self.blur[winner] + self.blur[loser])).sqrt();
            let upset = 1.0 / (1.0 + (flatter * lead).exp());
            let slope = contests * upset;
            let information = slope * (1.0 - upset) * flatter;
            let add = |sum: &mut (f64, f64), factor: f64| {
                *sum = (
                    sum.0 + factor * slope,
                    sum.1 + factor * factor * information,
                );
            };
            add(&mut self.parabola[winner], 1.0);
            add(&mut self.parabola[loser], -1.0);
            add(&mut self.of_shift, shift);
            let ends = [edge.source, edge.target];
            self.links.push(Link { ends, information });
        }
    }

    /// The pairs of every so many vertices, about `pairs` in all.
    fn sample(&self, time: &Timelines, pairs: usize) -> Vec<Observed> {
        let every = self.mean.len().div_ceil(pairs).max(1);
        let observed = |pair: usize| Observed {
            pause: time.pause_before(pair),
            mean: self.mean[pair][0],
            slope: self.parabola[pair].0,
            information: self.information(pair),
        };
        let lines = time.lines().filter(|line| !line.is_empty());
        lines.step_by(every).flatten().map(observed).collect()
    }
}
