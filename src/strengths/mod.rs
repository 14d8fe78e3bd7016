//! What the contests say of the strengths: how far they spread and drift, and how sure each is.
//!
//! The model is Bradley and Terry's, with strengths in log-odds that take a random walk from a
//! start near their [`opponents`]. Its posterior is taken to be the [`gaussian`] that fits it best,
//! under the likely [`scales`]. Users never see its means: it gives the settings of the exact
//! problem, and the intervals around its ranks. The variance of a strength has two parts:
//!
//! 1. What its own contests leave open if all opponents are known. That is exact, from a Kalman
//!    smoother along the vertex's time line ([`lines`]), and is most of it in an ordinary league.
//! 2. What the opponents add, since they are uncertain too. It is most of it between groups that
//!    rarely meet, and is measured on a few [`draws`] of all strengths together ([`joint`]).
//!
//! Contests show only differences, so a strength is measured from the mean of the [`field`].
//! Time and memory are linear in the edges.

mod draws;
mod field;
mod gaussian;
mod joint;
mod lines;
mod opponents;
mod scales;
mod timeline;

#[cfg(test)]
mod tests;

use std::array::from_fn;

pub(crate) use gaussian::{Contest, Known};
pub(crate) use scales::Scales;
pub(crate) use timeline::Timelines;

use crate::{Network, Result, Watch, memory};
use draws::{DRAWS, Draws};
use field::Field;
use gaussian::Gaussian;
use lines::Lines;

/// The posterior of the strengths.
pub(crate) struct Strengths {
    time: Timelines,
    gaussian: Gaussian,
}

/// What it takes to allow for the opponents, and to measure from the mean of the field.
pub(crate) struct Together {
    draws: Draws,
    field: Field,
    /// Other strengths, one per pair, each of which lasts until the next.
    fit: Vec<f64>,
    /// The field's mean of the posterior less the fit, and then its mean in each draw.
    means: Vec<[f64; 1]>,
    drawn: Vec<[f64; DRAWS]>,
}

/// One strength at one moment.
struct Belief {
    mean: f64,
    /// With the opponents held still.
    own_variance: f64,
}

/// The same in each draw.
struct Drawn {
    values: [f64; DRAWS],
    from_others: [f64; DRAWS],
    /// The part of the vertex's own variance that the draws hold. They lack the recent drift.
    own_variance: f64,
}

impl Strengths {
    /// `usual` is the variance of strengths that is thought likely beforehand. An `earlier` fit on
    /// the same time lines saves most of the work.
    pub fn new(
        contests: &[Contest],
        time: Timelines,
        usual: f64,
        earlier: Option<&Self>,
        watch: &Watch,
    ) -> Result<Self> {
        let scales = Scales::at_first(time.span(), usual);
        let mut gaussian = Gaussian::start(contests, &time, scales, earlier.map(|x| &x.gaussian))?;
        let known = Known {
            shift_worth: Some(1.0),
            scales: None,
        };
        gaussian.fit(contests, &time, known, Some(usual), watch)?;
        Ok(Self { time, gaussian })
    }

    /// Those of the prior, whose spread is looser than the contests show.
    pub fn scales(&self) -> Scales {
        self.gaussian.scales
    }

    /// The variance of first strengths around their centres that the contests show.
    pub fn spread(&self) -> f64 {
        self.gaussian.spread
    }

    /// The log of the factor by which the contests favour some drift over none.
    pub fn drift_evidence(&self) -> f64 {
        self.gaussian.drift_evidence
    }

    /// The log-odds of a contest, and their variance if all other opponents are known.
    pub fn lead(&self, contest: &Contest) -> (f64, f64) {
        self.gaussian.lead(contest)
    }

    /// Where each vertex's first strength is expected, above that of one who would enter now, and
    /// the variance of that one's strength while its opponents are unknown.
    ///
    /// It is expected as far below the field as earlier newcomers were when they entered.
    pub fn starts(&self) -> (Vec<f64>, f64) {
        let (gaussian, field) = (&self.gaussian, Field::new(&self.time));
        let mut starts = vec![0.0; gaussian.centres.len()];
        let Some(opponents) = &gaussian.opponents else {
            return (starts, gaussian.scales.spread);
        };
        let means = field.means(&self.time, |pair| gaussian.mean[pair]);
        let field_at = |moment: f64| means[field.at(moment)][0];
        // That is a regression on newness, read at a newness of 1. The 1s stand for one more vertex
        // that was like the field.
        let (mut above_field, mut newcomers, mut squares, mut all) = (0.0, 1.0, 0.0, 1.0);
        for (vertex, first) in opponents.firsts() {
            let (then, newness) = (field_at(self.time.moment[first]), opponents.newness[vertex]);
            above_field += newness.max(0.0) * (gaussian.mean[first][0] - then);
            newcomers += newness.max(0.0).powi(2);
        }
        above_field /= newcomers;
        for (vertex, first) in opponents.firsts() {
            let [centre] = gaussian.centres[vertex];
            starts[vertex] = centre - above_field - field_at(f64::INFINITY);
            let unmatched = above_field * opponents.newness[vertex].max(0.0);
            squares += (centre - unmatched - field_at(self.time.moment[first])).powi(2);
            all += 1.0;
        }
        (starts, gaussian.spread + squares / all)
    }

    /// Makes the draws, whose noise follows the `place` of each vertex.
    pub fn together(&self, place: &[u32], fit: Vec<f64>, watch: &Watch) -> Result<Together> {
        let draws = Draws::new(&self.gaussian, &self.time, place, watch)?;
        let field = Field::new(&self.time);
        Ok(Together {
            means: field.means(&self.time, |pair| [self.gaussian.mean[pair][0] - fit[pair]]),

            drawn: field.means(&self.time, |pair| draws.of(pair).drawn.map(f64::from)),
            draws,
            field,
            fit,
        })
    }

    /// How far the mean of a strength lies above the fit, and its variance. All strengths are
    /// measured from the mean of the field.
    pub fn in_field(&self, together: &Together, vertex: usize, moment: f64) -> (f64, f64) {
        let (belief, drawn) = (
            self.belief(vertex, moment),
            self.drawn(together, vertex, moment),
        );
        let at = together.field.at(moment);
        let ([field], drawn_field) = (together.means[at], &together.drawn[at]);
        // The vertex is part of the field, which so takes a share of its own error away.
        let share = together.field.share(vertex, at);
        let rest = 1.0 - share;
        let from_others = together.draws.variance(from_fn(|draw| {
            rest * drawn.from_others[draw] + share * drawn.values[draw] - drawn_field[draw]
        }));
        let held = drawn.own_variance.min(belief.own_variance);
        let variance = rest * (belief.own_variance - share * held) + from_others;
        let fit = self
            .time
            .place(vertex, moment)
            .map(|place| together.fit[place.pairs[0]]);
        (fit.map_or(0.0, |fit| belief.mean - fit - field), variance)
    }

    fn belief(&self, vertex: usize, moment: f64) -> Belief {
        let Scales { spread, drift } = self.scales();
        let Some(place) = self.time.place(vertex, moment) else {
            return Belief {
                mean: 0.0,
                own_variance: spread,
            };
        };
        let ([(before, both), (after, _)], [a, b]) = (
            place.pairs.map(|pair| self.gaussian.own[pair]),
            place.shares,
        );
        Belief {
            mean: place.between(|pair| self.gaussian.mean[pair][0]),
            own_variance: a * a * before
                + 2.0 * a * b * both
                + b * b * after
                + drift * place.unseen,
        }
    }

    fn drawn(&self, together: &Together, vertex: usize, moment: f64) -> Drawn {
        let Some(place) = self.time.place(vertex, moment) else {
            return Drawn {
                values: [0.0; DRAWS],
                from_others: [0.0; DRAWS],
                own_variance: 0.0,
            };
        };
        let ([before, after], [a, b]) = (place.pairs.map(|at| together.draws.of(at)), place.shares);
        let between = |before: &draws::Drawn, after: &draws::Drawn| {
            from_fn(|draw| a * f64::from(before[draw]) + b * f64::from(after[draw]))
        };
        Drawn {
            values: between(&before.drawn, &after.drawn),
            from_others: between(&before.from_others, &after.from_others),
            own_variance: a * before.own_variance + b * after.own_variance,
        }
    }
}

/// The variance of each pair's strength if its opponents are known, around given strengths.
///
/// A rank is worth `per_rank` log-odds, and the edges' weights are divided by `noise` to count
/// contests.
pub(crate) fn variances(
    network: &Network,
    clock: &[f64],
    rank: &[i64],
    per_rank: f64,
    noise: f64,
    scales: Scales,
) -> Result<Vec<f64>> {
    let contest = network.unit().real(1.0) / noise;
    let mut information = memory::filled(0.0, network.pairs())?;
    for edge in network.edges() {
        let odds = (-per_rank * edge.difference(rank).abs() as f64).exp();
        let of_edge = contest * as_float(edge.weight) * odds / (1.0 + odds).powi(2);
        information[edge.source as usize] += of_edge;
        information[edge.target as usize] += of_edge;
    }
    let lines = Lines::of(&Timelines::new(network, clock)?, scales, &information)?;
    memory::collected(lines.variances()?.into_iter().map(|(variance, _)| variance))
}

/// The mean strength at each pair and the worth of a shift, if each step from one pair to the next
/// takes one unit of time, and an integer weight of `contest` is one contest.
pub(crate) fn by_steps(
    network: &Network,
    contest: f64,
    known: Known,
    watch: &Watch,
) -> Result<(Vec<f64>, f64)> {
    let moment = memory::collected((0..network.pairs()).map(|pair| pair as f64))?;
    let time = Timelines::with_moments(network, moment)?;
    let contests = memory::collected(network.edges().map(|edge| {
        let (ends, wins) = ([edge.source, edge.target], as_float(edge.weight) / contest);
        Contest::new(ends, [wins, 0.0], f64::from(edge.shift), &time)
    }))?;
    let scales = known.scales.unwrap_or(Scales::at_first(time.span(), 1.0));
    let mut found = Gaussian::start(&contests, &time, scales, None)?;
    found.fit(&contests, &time, known, None, watch)?;
    Ok((found.mean.into_flattened(), found.shift_worth))
}

/// Converting 64 bits is one instruction, and 128 a call.
fn as_float(weight: i128) -> f64 {
    i64::try_from(weight).map_or_else(|_| weight as f64, |weight| weight as f64)
}
