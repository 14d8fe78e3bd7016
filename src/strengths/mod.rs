//! How well the contests fix each strength.
//!
//! The model is Bradley and Terry's, with strengths in log-odds that take a random walk. Its
//! posterior is taken to be the [`gaussian`] that fits it best, under the likely [`scales`].
//! All of that is read from the edges alone. The variance of a strength has two parts:
//!
//! 1. What its own contests leave open if all opponents are known. That is exact, from a Kalman
//!    smoother along the vertex's time line ([`lines`]), and is most of it in an ordinary league.
//! 2. What the opponents add, since they are uncertain too. It is most of it between groups that
//!    rarely meet, and is measured on a few [`draws`] of all strengths together ([`joint`]). The
//!    draws allow for whole [`groups`] that are stronger or weaker than the prior says.
//!
//! Contests show only differences, so a strength is measured from the mean of the [`field`].
//! Time and memory are linear in the edges.

mod draws;
mod field;
mod gaussian;
mod groups;
mod joint;
mod lines;
mod scales;
mod timeline;

#[cfg(test)]
mod tests;

use std::array::from_fn;

pub(crate) use gaussian::Known;
pub(crate) use scales::Scales;

use crate::{Network, Result, Watch, memory};
use draws::{DRAWS, Draws};
use field::Field;
use gaussian::{Counted, Gaussian};
use timeline::Timelines;

/// The posterior of the strengths.
pub(crate) struct Strengths {
    time: Timelines,
    gaussian: Gaussian,
}

/// What it takes to allow for the opponents, and to measure from the mean of the field.
pub(crate) struct Together {
    draws: Draws,
    field: Field,
    /// Other strengths, one per pair, that are compared with the posterior.
    fit: Option<Vec<f64>>,
    /// The field's mean in the posterior and in the fit, and then in each draw.
    means: Vec<[f64; 2]>,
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
    /// The weights of `network` count contests, and `clock` holds the moment of each of its times.
    pub fn new(network: &Network, clock: &[f64], known: Known, watch: &Watch) -> Result<Self> {
        let time = Timelines::new(network, clock)?;
        let gaussian = Gaussian::find(Counted::of(network), &time, known, watch)?;
        Ok(Self { time, gaussian })
    }

    /// The posterior for a slightly longer record of the same vertices, under the same scales.
    pub fn continued(&self, network: &Network, clock: &[f64], watch: &Watch) -> Result<Self> {
        let time = Timelines::new(network, clock)?;
        let mut start = memory::with_capacity(network.pairs())?;
        for (vertex, line) in time.lines().enumerate() {
            start.extend(line.map(|pair| self.alone(vertex, time.moment[pair])));
        }
        let mut gaussian = Gaussian::around(
            Counted::of(network),
            &start,
            self.scales(),
            self.shift_worth(),
        )?;
        gaussian.catch_up(Counted::of(network), &time, watch)?;
        Ok(Self { time, gaussian })
    }

    pub fn scales(&self) -> Scales {
        self.gaussian.scales
    }

    /// How many log-odds one rank of an edge's shift is worth.
    pub fn shift_worth(&self) -> f64 {
        self.gaussian.shift_worth
    }

    /// The mean of a strength, from no particular origin, and its variance if all others are known.
    pub fn alone(&self, vertex: usize, moment: f64) -> (f64, f64) {
        let belief = self.belief(vertex, moment);
        (belief.mean, belief.own_variance)
    }

    /// Makes the draws. `fit` holds log-odds, one per pair, each of which lasts until the next.
    pub fn together(&self, fit: Option<Vec<f64>>, watch: &Watch) -> Result<Together> {
        let (draws, field) = (
            Draws::new(&self.gaussian, &self.time, watch)?,
            Field::new(&self.time),
        );
        let fitted = |pair: usize| fit.as_ref().map_or(0.0, |fit| fit[pair]);
        Ok(Together {
            means: field.means(&self.time, |pair| {
                [self.gaussian.mean[pair][0], fitted(pair)]
            }),
            drawn: field.means(&self.time, |pair| draws.of(pair).drawn.map(f64::from)),
            draws,
            field,
            fit,
        })
    }

    /// The mean and the variance of a strength above the field's, and that strength in the fit.
    pub fn in_field(&self, together: &Together, vertex: usize, moment: f64) -> (f64, f64, f64) {
        let (belief, drawn) = (
            self.belief(vertex, moment),
            self.drawn(together, vertex, moment),
        );
        let at = together.field.at(moment);
        let ([field, fitted_field], drawn_field) = (together.means[at], &together.drawn[at]);
        // The vertex is part of the field, which so takes a share of its own error away.
        let share = together.field.share(vertex, at);
        let rest = 1.0 - share;
        let from_others = together.draws.variance(from_fn(|draw| {
            rest * drawn.from_others[draw] + share * drawn.values[draw] - drawn_field[draw]
        }));
        let held = drawn.own_variance.min(belief.own_variance);
        let variance = rest * (belief.own_variance - share * held) + from_others;

        let mean = belief.mean - field;
        let fit = (together.fit.as_ref().zip(self.time.place(vertex, moment)))
            .map_or(mean, |(fit, place)| fit[place.pairs[0]] - fitted_field);
        (mean, variance, fit)
    }

    /// The mean and variance of one strength less another.
    pub fn lead(&self, together: &Together, ends: [usize; 2], moment: f64) -> (f64, f64) {
        let beliefs = ends.map(|vertex| self.belief(vertex, moment));
        let drawn = ends.map(|vertex| self.drawn(together, vertex, moment));
        // Only one side's own part can be taken exactly, since the other side's draws depend on it.
        let exact_for = |one: usize, other: usize| {
            let rest = from_fn(|draw| drawn[one].from_others[draw] - drawn[other].values[draw]);
            let undrawn = beliefs[other].own_variance - drawn[other].own_variance;
            beliefs[one].own_variance + undrawn.max(0.0) + together.draws.variance(rest)
        };
        let variance = exact_for(0, 1).midpoint(exact_for(1, 0));
        (beliefs[0].mean - beliefs[1].mean, variance)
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
    let found = Gaussian::find(Counted(network, 1.0 / contest), &time, known, watch)?;
    Ok((found.mean.into_flattened(), found.shift_worth))
}
