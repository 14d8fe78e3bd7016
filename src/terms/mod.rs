//! What is minimised, beyond the paper's `agony + lam * fluctuation`.
//!
//! [`Terms`] states the objective in real numbers. `prices` turns it into the integers that the
//! solver counts in, and `measure` gives its value for any ranks.

mod gains;
mod measure;
mod penalty;
mod prices;
mod sampled;

use std::sync::Arc;

pub use penalty::Penalty;
pub(crate) use prices::Prices;
pub use sampled::Sampled;

use crate::{Error, Network, Result, memory};

/// The terms of the objective. The default ones give the paper's.
///
/// With `x = (r(u, t) - r(v, t) - shift) / resolution` for an edge from `u` to `v`, the objective
/// is
///
/// ```text
///   sum over edges      weight * P(x)
/// + sum over steps      lam * (pause / median pause)^-lam_decay * |step| / resolution
/// + sum over vertices   prior * Q((r(v, its first time) + start(v) - middle) / resolution)
/// ```
///
/// A *pause* is the time between two consecutive active times of a vertex. The *middle* is one more
/// whole number, which the solver chooses with the ranks. [`Penalty`] gives `P` and `Q`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Terms {
    /// What an edge costs.
    pub penalty: Penalty,
    /// Into how many ranks one unit of `x` is divided.
    pub resolution: u32,
    /// How strongly each vertex's first rank is drawn to the middle, in the units of the weights.
    pub prior: f64,
    /// How much cheaper a step is after a long pause. At 0 all steps cost the same.
    pub lam_decay: f64,
    /// When each of the network's times is, for the pauses. Without it, a time is its own number.
    pub clock: Option<Arc<[f64]>>,
    /// For each vertex, how many ranks above the middle the prior draws it to. Without it, 0.
    pub start: Option<Arc<[i64]>>,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            penalty: Penalty::Agony,
            resolution: 1,
            prior: 0.0,
            lam_decay: 0.0,
            clock: None,
            start: None,
        }
    }
}

impl Terms {
    /// The finest resolution. The tables of slopes grow with it.
    pub const MOST_RESOLUTION: u32 = 10_000;

    /// Refuses terms that mean nothing.
    pub(crate) fn check(&self) -> Result<()> {
        let (resolution, most) = (self.resolution, Self::MOST_RESOLUTION);
        if !(1..=most).contains(&resolution) {
            return Err(Error::Invalid(format!(
                "resolution is {resolution}. It must be from 1 to {most}."
            )));
        }
        for (name, value) in [("prior", self.prior), ("lam_decay", self.lam_decay)] {
            if !(value.is_finite() && value >= 0.0) {
                return Err(Error::Invalid(format!(
                    "{name} is {value}. It must be a finite number from 0 up."
                )));
            }
        }
        let most = self.most_shift();
        let starts = self.start.as_deref().unwrap_or_default();
        if let Some(vertex) = starts.iter().position(|at| !(-most..=most).contains(at)) {
            return Err(Error::TooLarge(format!(
                "the start of vertex {vertex} is {} units of x from the middle. The most is {}.",
                starts[vertex] as f64 / f64::from(resolution),
                most / i64::from(resolution)
            )));
        }
        match &self.penalty {
            Penalty::Sampled(sampled) if sampled.resolution() != resolution => {
                Err(Error::Invalid(format!(
                    "resolution is {resolution}, but the penalty was sampled at {}.",
                    sampled.resolution()
                )))
            }
            _ => Ok(()),
        }
    }

    /// The largest shift in ranks. A curved penalty's table of slopes must grow that long.
    fn most_shift(&self) -> i64 {
        if self.penalty == Penalty::Agony {
            return Network::MOST_SHIFT;
        }
        Network::MOST_SHIFT / i64::from(Self::MOST_RESOLUTION) * i64::from(self.resolution)
    }

    /// Refuses a `start` that is not one of this network.
    pub(crate) fn check_start(&self, network: &Network) -> Result<()> {
        match &self.start {
            Some(start) if start.len() != network.vertices() => Err(Error::Invalid(format!(
                "start has {} values for {} vertices.",
                start.len(),
                network.vertices()
            ))),
            _ => Ok(()),
        }
    }

    /// The first pair of each vertex that has edges, with that vertex's start.
    pub(crate) fn starts(&self, network: &Network) -> impl Iterator<Item = (usize, i64)> + Clone {
        let starts = self.start.as_deref().unwrap_or_default();
        (0..network.vertices()).filter_map(move |vertex| {
            let first = network.pairs_of(vertex).next()?;
            Some((first, starts.get(vertex).copied().unwrap_or(0)))
        })
    }

    /// Refuses edges that are shifted further than this penalty allows.
    pub(crate) fn check_shifts(&self, network: &Network) -> Result<()> {
        let (shift, resolution) = (network.largest_shift(), i64::from(self.resolution));
        if shift > self.most_shift() {
            let most = self.most_shift() / resolution;
            return Err(Error::TooLarge(format!(
                "an edge is shifted by {} units of x. The most under this penalty is {most}: make \
                 the effects smaller.",
                shift as f64 / resolution as f64
            )));
        }
        Ok(())
    }

    /// The factor on `lam` for each of the network's steps, unless all are 1.
    fn step_factors(&self, network: &Network) -> Result<Option<Vec<f64>>> {
        if self.lam_decay == 0.0 || network.steps().next().is_none() {
            return Ok(None);
        }
        let when = |time: u32| match &self.clock {
            Some(clock) => clock.get(time as usize).copied().unwrap_or(f64::NAN),
            None => time.into(),
        };
        let mut pauses = memory::with_capacity(network.pairs())?;
        for pair in network.steps() {
            let (before, after) = (network.times()[pair], network.times()[pair + 1]);
            let pause = when(after) - when(before);
            if !(pause > 0.0 && pause.is_finite()) {
                return Err(Error::Invalid(format!(
                    "lam_decay needs pauses that are finite and above 0, but the one from time \
                     number {before} to number {after} is {pause}. Make the times coarser."
                )));
            }
            pauses.push(pause);
        }
        let median = median(memory::collected(pauses.iter().copied())?);
        // Powers are slow and most pauses repeat, so the last few hundred are remembered.
        let mut known = [(0.0, 0.0); 509];
        for pause in &mut pauses {
            let (last, factor) = &mut known[(pause.to_bits() % 509) as usize];
            if last != pause {
                (*last, *factor) = (*pause, (*pause / median).powf(-self.lam_decay));
            }
            *pause = *factor;
        }
        Ok(Some(pauses))
    }
}

/// The middle value, or the mean of the two middle ones. There must be a value.
fn median(mut values: Vec<f64>) -> f64 {
    let count = values.len();
    let mut nth = |place| *values.select_nth_unstable_by(place, f64::total_cmp).1;
    nth((count - 1) / 2).midpoint(nth(count / 2))
}
