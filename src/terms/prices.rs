//! The terms as integer capacities and slopes. `docs/precision.md` states what is promised.
//!
//! The solver minimises the objective times `resolution * scale`, in integer weights. The scale is
//! the common denominator of all prices where they are fractions, and else a fine grid to which
//! they are rounded.

use num_integer::Integer;

use super::{Penalty, Terms};
use crate::circulation::{Arc, ConvexArc, Curve};
use crate::integers::Integers;
use crate::network::{Edge, whole};
use crate::{Error, Lam, Network, Result};

/// The coarsest grid: `2^6 * 3^2 * 5^3 * 7`, on which short decimals and simple fractions are
/// exact.
const GRID: i128 = 504_000;
/// The grid is halved until the smallest price spans this many of its points.
const FEWEST_POINTS: f64 = 50_000.0;
/// It is not halved beyond the point at which all edges together weigh this much.
const MOST_TOTAL: i128 = 1 << 96;
/// How far the tables of slopes reach at first, in units of `x`.
const FIRST_REACH: i64 = 12;
/// How many ranks they may reach at most. Their memory grows with the reach.
const MOST_REACH: i64 = 1 << 22;
/// Curves that were cut off pull too weakly, so ranks can lie much further apart than the true
/// ones. The reach therefore grows by this factor at most, before it is tried again.
const FASTEST_GROWTH: i64 = 16;

/// The capacity of every arc of a reduction.
pub(crate) struct Prices {
    /// The capacity that stands for one integer weight.
    pub scale: i128,
    /// Of an edge, for each integer weight. It multiplies `edge_curve`, if there is one.
    pub edge: i128,
    /// Without a curve, an edge is the paper's hinge.
    pub edge_curve: Option<Curve>,
    /// Of a vertex's tie to the middle. It multiplies `prior_curve`, if there is one.
    pub prior: i128,
    /// Without a curve, the tie costs the absolute difference.
    pub prior_curve: Option<Curve>,
    /// The middle's node stands where the vertices with this start are drawn to. So it is never
    /// above all pairs, and the smallest optimum has a pair at rank 0.
    pub lowest_start: i64,
    /// Of a step, unless `each_step` tells them apart.
    pub step: i128,
    each_step: Option<Integers>,
    /// The difference of ranks up to which the curves are right.
    reach: i64,
    resolution: i64,
}

impl Prices {
    /// The prices on `network`, whose steps `lam` must be finite for.
    ///
    /// The curves are right for differences up to `reach`, or a first guess if that is `None`.
    pub fn new(network: &Network, lam: Lam, terms: &Terms, reach: Option<i64>) -> Result<Self> {
        let total = network.total_weight();
        let resolution = i128::from(terms.resolution);
        let reach = reach.unwrap_or(FIRST_REACH * i64::from(terms.resolution));
        let factors = terms.step_factors(network)?;
        let is_quadratic = terms.penalty == Penalty::Logistic;
        // The slopes of `y^2 / 2` are the odd multiples of `1 / (2 * resolution)`.
        let prior_parts = if is_quadratic { 2 * resolution } else { 1 };
        let prior = network.lam(terms.prior)?;

        let usual_weight = total.max(1) as f64 / network.edges().len().max(1) as f64;
        let refined = |mut scale: i128, price: f64| {
            let has_room = |scale: i128| scale <= MOST_TOTAL / 2 / total.max(1 << 32);
            while price > 0.0 && price * (scale as f64) < FEWEST_POINTS && has_room(scale) {
                scale *= 2;
            }
            scale
        };
        let prior_slope = prior.real() / prior_parts as f64;
        // The denominator of the edges' slopes does not depend on `lam`, so one curve serves all.
        let edge_parts = match &terms.penalty {
            Penalty::Agony => 1,
            Penalty::Squared => resolution,
            Penalty::Logistic => refined(GRID, prior_slope / usual_weight),
            Penalty::Sampled(sampled) => refined(GRID, sampled.usual_slope()),
        };
        let is_exact =
            factors.is_none() && matches!(terms.penalty, Penalty::Agony | Penalty::Squared);
        let scale = if is_exact {
            let denominators = [lam.denominator, prior.denominator.max(1)];
            denominators
                .into_iter()
                .try_fold(edge_parts, common_multiple)?
        } else {
            let cheapest = factors.iter().flatten().copied().fold(1.0, f64::min);
            let prices = [lam.real() * cheapest, prior_slope].map(|price| price / usual_weight);
            (prices.into_iter()).fold(common_multiple(GRID, edge_parts)?, refined)
        };

        let edge = scale / edge_parts;
        let edge_curve = edge_curve(terms, edge_parts, reach)?;
        let steepest = (edge_curve.as_ref()).map_or(1, |curve| {
            (curve.slope(i128::MAX)).max(curve.slope(i128::MIN).saturating_neg())
        });
        // A price above the pull of all edges together is never paid, however much higher it is.
        let prohibitive = (total.checked_mul(edge))
            .and_then(|pull| pull.checked_mul(steepest)?.checked_add(1))
            .ok_or_else(too_fine)?;
        let rounded = |price: f64| whole(price * scale as f64).clamp(1, prohibitive);
        let capacity = |price: Lam, parts: i128| match price.fraction() {
            (0, _) => 0,
            (_, 0) => prohibitive,
            (numerator, denominator) if is_exact => {
                (numerator.saturating_mul(scale / denominator)).min(prohibitive)
            }
            _ => rounded(price.real() / parts as f64),
        };
        let each_step = factors.filter(|_| lam.numerator > 0).map(|factors| {
            Integers::try_collect(factors.iter().map(|factor| rounded(lam.real() * factor)))
        });
        Ok(Self {
            scale,
            edge,
            edge_curve,
            prior: capacity(prior, prior_parts),
            prior_curve: (is_quadratic && terms.prior > 0.0)
                .then(|| square(reach, 1))
                .transpose()?,
            lowest_start: (terms.starts(network).map(|(_, start)| start).min()).unwrap_or(0),
            step: capacity(lam, 1),
            each_step: each_step.transpose()?,
            reach,
            resolution: terms.resolution.into(),
        })
    }

    /// The arc of an edge, where there is no `edge_curve`.
    #[inline(always)]
    pub fn hinge(&self, edge: Edge) -> Arc {
        let shift = self.resolution - i64::from(edge.shift);
        Arc::new(edge.source, edge.target, edge.weight * self.edge, shift)
    }

    /// The arc of an edge, where there is an `edge_curve`.
    #[inline(always)]
    pub fn curved(&self, edge: Edge) -> ConvexArc {
        ConvexArc::new(edge.source, edge.target, edge.weight * self.edge, 0).with_shift(-edge.shift)
    }

    /// The capacity of the step that comes at `position` among the network's steps.
    #[inline]
    pub fn of_step(&self, position: usize) -> i128 {
        (self.each_step.as_ref()).map_or(self.step, |each| each.get(position))
    }

    pub fn reach(&self) -> i64 {
        self.reach
    }

    /// The reach to try next, where `rank` has shown that this one is too short.
    pub fn longer_reach(&self, rank: &[i64]) -> Result<i64> {
        let levels = rank.iter().max().map_or(1, |&last| last + 1);
        if self.reach >= MOST_REACH {
            return Err(Error::TooLarge(format!(
                "the ranks would lie more than {MOST_REACH} apart, too far for this penalty to be \
                 tabulated. Pass a lower resolution, a larger prior, or a limit k on the levels."
            )));
        }
        let reach = (levels + 1).clamp(2 * self.reach, FASTEST_GROWTH * self.reach);
        Ok(reach.min(MOST_REACH))
    }

    /// The strides at which to solve after the reach has grown: from coarse to fine, down to 1.
    ///
    /// A round of the solver passes one bend of a curve, and the prior's has a bend at every rank.
    /// Under a weak prior the ranks have far to go, so they first go there on a curve with few.
    /// The solver's own stages are far slower at this.
    pub fn strides(&self) -> impl Iterator<Item = i64> + use<> {
        let coarsest = if self.prior_curve.is_some() {
            self.reach / FIRST_REACH
        } else {
            1
        };
        (0..=coarsest.max(1).ilog(4))
            .rev()
            .map(|power| 4i64.pow(power))
    }

    /// Gives the prior's curve, if there is one, a bend at every `stride` ranks.
    pub fn set_stride(&mut self, stride: i64) -> Result<()> {
        if let Some(curve) = &mut self.prior_curve {
            *curve = square(self.reach, stride)?;
        }
        Ok(())
    }

    /// Whether the optima under these curves, of which `rank` is one, are those of the true terms.
    ///
    /// A curve that is cut off goes on in a straight line, below the true one. All optima agree
    /// with one flow, so none of them gets there if `rank` has a gentler slope on every arc.
    pub fn reach_far_enough(&self, network: &Network, terms: &Terms, rank: &[i64]) -> Result<bool> {
        let Some(curve) = &self.edge_curve else {
            return Ok(true);
        };
        let differences = network.edges().map(|edge| edge.difference(rank));
        let (least, most) = differences.fold((0, 0), |(a, b), each| (each.min(a), each.max(b)));
        let right_is_gentler = curve.slope(most.into()) < curve.slope(i128::MAX);
        let left_is_gentler = curve.slope(i128::from(least) - 1) > curve.slope(i128::MIN);
        Ok(match &terms.penalty {
            Penalty::Squared => right_is_gentler,
            Penalty::Sampled(sampled) => {
                let known = sampled.known_slopes();
                // Beyond a straight end, the slope is no gentler and still right.
                let same_slope = |at: i64, end: i64| {
                    (sampled.slope(at) - sampled.slope(end)).abs() <= 1e-9 * sampled.usual_slope()
                };
                let left_is_straight =
                    sampled.falls_for_ever() || same_slope(-self.reach, known.start);
                let is_enough = (right_is_gentler || same_slope(self.reach - 1, known.end))
                    && (left_is_gentler || left_is_straight);
                if is_enough {
                    sampled.check_covers(least)?;
                    sampled.check_covers(most)?;
                }
                is_enough
            }
            _ => {
                let middle = rank.get(network.pairs()).copied();
                let is_near = |(pair, start): (usize, i64)| {
                    let wish = rank[pair] + start - self.lowest_start;
                    middle.is_none_or(|middle| (wish - middle).abs() < self.reach - 1)
                };
                terms.starts(network).all(is_near)
            }
        })
    }
}

/// The square of a difference up to `reach`: exact at the multiples of `stride`, straight between.
fn square(reach: i64, stride: i64) -> Result<Curve> {
    let slope = |at: i64| i128::from(2 * (at - at.rem_euclid(stride)) + stride);
    Curve::new(-reach, (-reach..reach).map(slope).collect::<Vec<i128>>())
}

/// The slopes of the penalty in units of `1 / parts`, unless it is the paper's hinge.
fn edge_curve(terms: &Terms, parts: i128, reach: i64) -> Result<Option<Curve>> {
    let resolution = i64::from(terms.resolution);
    let real_parts = parts as f64;
    let in_parts = |slope: f64| whole(slope * real_parts);
    let (first, mut slopes): (i64, Vec<i128>) = match &terms.penalty {
        Penalty::Agony => return Ok(None),
        Penalty::Squared => {
            let odd_numbers = (0..reach + resolution).map(|at| (2 * at + 1).into());
            let slopes: Vec<i128> = [0].into_iter().chain(odd_numbers).collect();
            return Curve::new(-resolution - 1, slopes).map(Some);
        }
        // Further out than `log(2 * parts)`, the slopes round to 0 and 1.
        Penalty::Logistic => {
            let end = (i64::from(parts.ilog2()) * 7 / 10 + 3) * resolution;
            let slopes = Penalty::logistic_slopes(end, terms.resolution);
            (-end, slopes.into_iter().map(in_parts).collect())
        }
        // The table must hold the least value, wherever that is.
        Penalty::Sampled(sampled) => {
            let (known, slope) = (sampled.known_slopes(), |at| in_parts(sampled.slope(at)));
            let start = (known.start..=-reach).rfind(|&at| slope(at) <= 0);
            let end = (reach..=known.end).find(|&at| slope(at - 1) >= 0);
            let first = start.unwrap_or(known.start);
            (
                first,
                (first..end.unwrap_or(known.end)).map(slope).collect(),
            )
        }
    };
    // Rounding error must not make a slope fall, or leave the curve without a least value.
    let last = slopes.len() - 1;
    (1..=last).for_each(|at| slopes[at] = slopes[at].max(slopes[at - 1]));
    (slopes[0], slopes[last]) = (slopes[0].min(0), slopes[last].max(0));
    Curve::new(first, slopes).map(Some)
}

fn common_multiple(a: i128, b: i128) -> Result<i128> {
    (a / a.gcd(&b)).checked_mul(b).ok_or_else(too_fine)
}

fn too_fine() -> Error {
    Error::TooLarge(
        "the weights and prices together have too many digits: their total is too large to be \
         exact. Round the weights, lam and prior."
            .into(),
    )
}
