//! The Gaussian that fits the posterior of the strengths, by Newton's method.
//!
//! The likelihood of each contest is averaged over what is still unknown of its two sides. So a
//! vertex that has only won is not held near the point where the likelihood happens to peak.

use std::f64::consts::FRAC_PI_8;

use super::joint::{Effort, Joint, Link};
use super::lines::Lines;
use super::opponents::{Opponents, share_out};
use super::scales::{Observed, Scales};
use super::timeline::Timelines;
use crate::{Result, Watch, memory};

/// The fewest and the most Newton steps that a fit is allowed.
const ROUNDS: (usize, usize) = (3, 40);
/// Between the two, the number allowed is this budget divided by the number of contests.
const BUDGET: usize = 1_000_000;
/// The steps end with one that moves the leads by less than this, in standard errors. What is then
/// left is lost in a 95% interval.
const SMALL_STEP: f64 = 0.15;
/// By then, neither scale may change by more than this share.
const SETTLED: f64 = 0.04;
/// The longest step in log-odds. Further off, the parabola is no guide to the likelihood.
const LONGEST_STEP: f64 = 2.0;
/// A Newton step need not be exact, since the next one goes on from it.
const STEP: Effort = Effort {
    budget: 600_000,
    tolerance: 1e-5,
};
/// The last step gets this many times the budget of the others.
const LAST_STEP: usize = 8;
/// The steps of conjugate gradients that are enough where all start around 0.
const FEW_STEPS: usize = 4;
/// Where like meets like, the contests show how little neighbours differ, but hardly how far those
/// differences add up. A prior as tight as they are would flatten a ladder, so this share of the
/// usual variance is added to it.
const LOOSENESS: f64 = 0.25;
/// The scales are fitted to a sample of the vertices that has about this many pairs.
const SAMPLE: usize = 100_000;
/// The most contests that one row counts for, so that sums do not lose the prior.
const MOST_CONTESTS: f64 = 1e10;

/// What need not be fitted.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Known {
    /// How many log-odds one unit of a contest's shift is worth.
    pub shift_worth: Option<f64>,
    pub scales: Option<Scales>,
}

/// The results of two active pairs against each other.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Contest {
    pub ends: [u32; 2],
    /// How many independent contests each end won.
    pub wins: [f64; 2],
    /// What favours the first end, such as playing at home.
    pub shift: f64,
    pub moment: f64,
}

impl Contest {
    /// The wins are scaled down to at most [`MOST_CONTESTS`] in all.
    pub fn new(ends: [u32; 2], wins: [f64; 2], shift: f64, time: &Timelines) -> Self {
        let share = (MOST_CONTESTS / (wins[0] + wins[1])).min(1.0);
        Self {
            ends,
            wins: wins.map(|wins| wins * share),
            shift,
            moment: time.moment[ends[0] as usize],
        }
    }

    pub fn count(&self) -> f64 {
        self.wins[0] + self.wins[1]
    }
}

/// Strengths, one per pair, and the log-likelihood of the contests as a parabola around them.
pub(super) struct Gaussian {
    pub mean: Vec<[f64; 1]>,
    /// With the opponents held still: the variance, and the covariance with the next pair.
    pub own: Vec<(f64, f64)>,
    /// Those of the prior.
    pub scales: Scales,
    /// The variance of first strengths around their centres that the contests show.
    pub spread: f64,
    /// The log of the factor by which the contests favour some drift over none.
    pub drift_evidence: f64,
    pub shift_worth: f64,
    pub links: Vec<Link>,
    /// None if every first strength is expected at 0.
    pub opponents: Option<Opponents>,
    /// Where each vertex's first strength is expected.
    pub centres: Vec<[f64; 1]>,
    /// The variance over which the likelihood is averaged. It follows `own` only halfway in each
    /// step: for a vertex that has only won, a large one gives a small `own`, and the other way
    /// round.
    pub blur: Vec<f64>,
    /// The parabola at each pair.
    slope: Vec<[f64; 1]>,
    pub information: Vec<f64>,
    /// The slope and the information of the worth of a shift.
    of_shift: (f64, f64),
}

impl Gaussian {
    /// Strengths of 0, or those of an `earlier` fit on the same time lines.
    pub fn start(
        contests: &[Contest],
        time: &Timelines,
        scales: Scales,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let pairs = time.moment.len();
        let vertex = time.vertices()?;
        let link = |contest: &Contest| Link {
            ends: contest.ends,
            vertices: contest.ends.map(|end| vertex[end as usize]),
            information: 0.0,
            shares: [0.0; 2],
        };
        let mut gaussian = Self {
            mean: memory::filled([0.0], pairs)?,
            own: memory::filled((0.0, 0.0), pairs)?,
            scales,
            spread: scales.spread,
            drift_evidence: 0.0,
            shift_worth: 0.0,
            links: memory::collected(contests.iter().map(link))?,
            opponents: None,
            centres: Vec::new(),
            blur: memory::filled(0.0, pairs)?,
            slope: memory::filled([0.0], pairs)?,
            information: memory::filled(0.0, pairs)?,
            of_shift: (0.0, 0.0),
        };
        if let Some(earlier) = earlier {
            gaussian.mean.copy_from_slice(&earlier.mean);
            gaussian.blur.copy_from_slice(&earlier.blur);
            gaussian.scales = earlier.scales;
            gaussian.spread = earlier.spread;
        }
        Ok(gaussian)
    }

    /// Fits the strengths in turn with whatever is not `known`.
    ///
    /// With a `usual` spread, which is what is thought likely beforehand, first strengths are
    /// expected near those of the opponents.
    pub fn fit(
        &mut self,
        contests: &[Contest],
        time: &Timelines,
        known: Known,
        usual: Option<f64>,
        watch: &Watch,
    ) -> Result<()> {
        self.shift_worth = known.shift_worth.unwrap_or(0.0);
        let sample = time.sample(SAMPLE);
        let measure = |gaussian: &mut Self| {
            if usual.is_some() {
                let opponents =
                    Opponents::new(contests, time, gaussian.scales, &mut gaussian.links);
                gaussian.centres = opponents.centres(&gaussian.links, &gaussian.mean);
                gaussian.opponents = Some(opponents);
            }
            gaussian.measure(contests);
        };
        // Without the prior of the opponents, no group of vertices is held loosely.
        let budget = usual.map_or(FEW_STEPS * contests.len(), |_| STEP.budget);
        let effort = Effort { budget, ..STEP };
        measure(self);
        for _ in 0..(BUDGET / contests.len().max(1)).clamp(ROUNDS.0, ROUNDS.1) {
            let (before, step) = (self.scales, self.step(time, effort, watch)?);
            if known.shift_worth.is_none() {
                self.measure(contests);
                let (slope, information) = self.of_shift;
                let information = information.max(f64::MIN_POSITIVE);
                self.shift_worth += (slope / information).clamp(-LONGEST_STEP, LONGEST_STEP);
            }
            measure(self);
            if let (None, Some(usual)) = (known.scales, usual) {
                let (observed, spread) = (self.observed(time, &sample), self.spread);
                let shown = Scales { spread, ..before };
                (self.scales, self.drift_evidence) = shown.refitted(&observed, time.span(), usual);
                self.spread = self.scales.spread;
                self.scales.spread += usual * LOOSENESS;
            }
            if step < SMALL_STEP && self.scales.is_within(SETTLED, before) {
                break;
            }
        }
        // The last step must also carry strength from one loosely linked group to another.
        let budget = LAST_STEP * effort.budget;
        self.step(time, Effort { budget, ..effort }, watch)?;
        measure(self);
        Ok(())
    }

    /// The log-odds of a contest, and their variance with the other opponents held still.
    pub fn lead(&self, contest: &Contest) -> (f64, f64) {
        let [a, b] = contest.ends.map(|end| end as usize);
        let lead = self.mean[a][0] - self.mean[b][0] + self.shift_worth * contest.shift;
        (lead, self.blur[a] + self.blur[b])
    }

    /// One Newton step. Returns how far it moves the leads of a typical vertex, in standard errors.
    fn step(&mut self, time: &Timelines, effort: Effort, watch: &Watch) -> Result<f64> {
        let lines = Lines::of(time, self.scales, &self.information)?;
        let mut next = memory::collected((0..self.mean.len()).map(|pair| self.seen(pair)))?;
        if let Some(opponents) = &self.opponents {
            let forces = opponents.forces(&self.centres, &self.mean, self.scales.spread, &mut next);
            share_out(&self.links, &forces, &mut next);
        }
        lines.smooth(&mut next);
        let change = (next.iter().zip(&self.mean)).map(|([next], [mean])| [next - mean]);
        let change = memory::collected(change)?;
        let joint = Joint {
            lines: &lines,
            links: &self.links,
            opponents: self.opponents.as_ref(),
            spread: self.scales.spread,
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
        // The step is shortened as a whole where it widens a lead too far. Neighbours on a long
        // ladder may move a long way together.
        let moved = |end: u32| next[end as usize][0] - self.mean[end as usize][0];
        let (mut widest, mut squares) = (0.0_f64, 0.0);
        for link in &self.links {
            let widening = moved(link.ends[0]) - moved(link.ends[1]);
            widest = widest.max(widening.abs());
            squares += link.information * widening * widening;
        }
        let share = (2.0 * LONGEST_STEP / widest).min(1.0);
        for ([mean], [next]) in self.mean.iter_mut().zip(next) {
            *mean += share * (next - *mean);
        }
        Ok((squares / time.lines().count().max(1) as f64).sqrt())
    }

    /// Fits the parabola to the present strengths.
    fn measure(&mut self, contests: &[Contest]) {
        self.slope.fill([0.0]);
        self.information.fill(0.0);
        self.of_shift = (0.0, 0.0);
        for (number, contest) in contests.iter().enumerate() {
            let (lead, variance) = self.lead(contest);
            // The mean of a logistic curve under Gaussian noise is nearly a flatter one (MacKay,
            // 1992).
            let flatter = 1.0 / (1.0 + FRAC_PI_8 * variance).sqrt();
            let loss = 1.0 / (1.0 + (flatter * lead).exp());
            let slope = contest.wins[0] * loss - contest.wins[1] * (1.0 - loss);
            let information = contest.count() * loss * (1.0 - loss) * flatter;
            for (end, sign) in contest.ends.into_iter().zip([1.0, -1.0]) {
                self.slope[end as usize][0] += sign * slope;
                self.information[end as usize] += information;
            }
            self.of_shift.0 += contest.shift * slope;
            self.of_shift.1 += contest.shift.powi(2) * information;
            self.links[number].information = information;
        }
    }

    /// The strength that the contests of a pair point to, times their information.
    pub fn seen(&self, pair: usize) -> [f64; 1] {
        [self.information[pair] * self.mean[pair][0] + self.slope[pair][0]]
    }

    /// The pairs of these vertices, each line measured from its centre.
    fn observed(&self, time: &Timelines, vertices: &[usize]) -> Vec<Observed> {
        let line = |&vertex: &usize| {
            time.line(vertex).map(move |pair| Observed {
                pause: time.pause_before(pair),
                mean: self.mean[pair][0] - self.centres[vertex][0],
                slope: self.slope[pair][0],
                information: self.information[pair],
            })
        };
        vertices.iter().flat_map(line).collect()
    }
}
