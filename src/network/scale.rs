//! Real weights and `lam` as exact integers. `docs/precision.md` states what is promised.
//!
//! Which ranking is best often hangs on a tie, such as `0.1 + 0.2` against `0.3`. So a float is
//! read as the short decimal or simple fraction that it stands for, if there is one.

use std::collections::BTreeSet;

use num_integer::Integer;

use crate::integers::Integers;
use crate::{Error, Result};

/// The relative error that a few floating-point operations leave.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;
/// From here on, floats are whole numbers whatever they stand for.
const FULL_PRECISION: f64 = (1u64 << 53) as f64;
/// The most that integer weights add up to; the rest of an `i128` is room for `lam` and ties.
const MOST_WEIGHT: f64 = (1u128 << 90) as f64;
/// The most that they add up to once multiplied by the denominator of a `lam`.
const MOST_WITH_LAM: i128 = 1 << 96;
/// The most that the largest weight, times their number, may exceed the smallest.
const WIDEST_SPREAD: f64 = 1e24;

/// The weights of a network's edges.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Weights<'a> {
    /// Every edge weighs 1.
    Ones,
    /// One whole number per edge, taken exactly.
    Whole(&'a [i64]),
    /// One real number per edge, scaled to integers of one [`Unit`].
    Real(&'a [f64]),
}

/// What one integer weight is worth in the caller's terms: `base / parts`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// 1, or the smallest weight where the others are simple multiples of that alone.
    pub base: f64,
    /// Into how many parts `base` is divided.
    pub parts: i128,
}

/// The price of one step of one rank, as an exact fraction of integer weights.
///
/// [`Network::lam`](crate::Network::lam) makes one from a price in the caller's terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lam {
    pub(crate) numerator: i128,
    pub(crate) denominator: i128,
}

impl Lam {
    /// The price at which steps are free.
    pub const ZERO: Self = Self {
        numerator: 0,
        denominator: 1,
    };

    /// The price at which no rank ever changes.
    pub const INFINITE: Self = Self {
        numerator: 1,
        denominator: 0,
    };

    /// `numerator / denominator` integer weights, in lowest terms.
    pub fn new(numerator: i128, denominator: i128) -> Result<Self> {
        if numerator < 0 || denominator < 0 || (numerator, denominator) == (0, 0) {
            return Err(Error::Invalid(format!(
                "lam is {numerator}/{denominator}. It must be a number from 0 to infinity."
            )));
        }
        let common = numerator.gcd(&denominator);
        Ok(Self {
            numerator: numerator / common,
            denominator: denominator / common,
        })
    }

    /// The numerator and the denominator.
    pub fn fraction(self) -> (i128, i128) {
        (self.numerator, self.denominator)
    }

    /// The price in integer weights, as the nearest float.
    pub(crate) fn real(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Compares by continued fractions, since the cross products may not fit.
    pub(crate) fn is_less(self, other: Self) -> bool {
        let (mut a, mut b) = (self.fraction(), other.fraction());
        while a.1 != 0 && b.1 != 0 {
            if a.0 / a.1 != b.0 / b.1 {
                return a.0 / a.1 < b.0 / b.1;
            }
            (a, b) = ((b.1, b.0 % b.1), (a.1, a.0 % a.1));
        }
        a.1 != 0
    }

    /// Whether the price exceeds `weight` integer weights.
    pub(crate) fn exceeds(self, weight: i128) -> bool {
        self.numerator > weight.saturating_mul(self.denominator)
    }
}

impl Unit {
    pub(crate) const ONE: Self = Self {
        base: 1.0,
        parts: 1,
    };

    /// The unit in which to count `values`, which are positive and finite.
    pub(crate) fn of(values: impl Iterator<Item = f64> + Clone) -> Result<Self> {
        let smallest = values.clone().fold(f64::INFINITY, f64::min);
        let largest = values.clone().fold(0.0, f64::max);
        // Unlike the sum, this bound does not depend on the order of the values.
        let count = values.clone().count() as f64;
        let spread = largest / smallest * count;
        if spread > WIDEST_SPREAD {
            return Err(Error::TooLarge(format!(
                "the weights run from {smallest:e} to {largest:e}: their total is too large to be \
                 exact beside the smallest. The largest, times their number, may be \
                 {WIDEST_SPREAD:e} times the smallest; round the tiny ones to 0."
            )));
        }
        let simple = |base: f64| values.clone().all(|value| fraction(value / base).is_some());
        let ordinary = smallest > 1e-18 && largest * count < WIDEST_SPREAD;
        let base = if ordinary && (simple(1.0) || !simple(smallest)) {
            1.0
        } else {
            smallest
        };

        let room = (MOST_WEIGHT / spread).min(FULL_PRECISION * 4096.0) / (smallest / base);
        let room = whole(room).max(1);
        let denominators: BTreeSet<Option<i128>> = values
            .filter(|value| value.fract() != 0.0 || base != 1.0)
            .map(|value| fraction(value / base).map(|(_, denominator)| denominator))
            .fold(BTreeSet::new(), |mut set, denominator| {
                set.insert(denominator);
                set
            });
        let (mut parts, mut exact) = (1i128, true);
        for denominator in denominators {
            let common = denominator.and_then(|q| (parts / parts.gcd(&q)).checked_mul(q));
            match common.filter(|&common| common <= room) {
                Some(common) => parts = common,
                None => exact = false,
            }
        }
        while !exact && parts <= room / 2 && parts as f64 * (smallest / base) < FULL_PRECISION {
            parts *= 2;
        }
        Ok(Self { base, parts })
    }

    /// What `count` units are worth in the caller's terms.
    pub(crate) fn real(self, count: f64) -> f64 {
        count / self.parts as f64 * self.base
    }

    /// How many units make `value`, one of those that the unit was chosen for.
    pub(crate) fn count(self, value: f64) -> i128 {
        let value = value / self.base;
        match fraction(value) {
            Some((numerator, 1)) => numerator * self.parts,
            Some((numerator, q)) if self.parts % q == 0 => numerator * (self.parts / q),
            _ => whole(value * self.parts as f64),
        }
    }

    /// `lam` in this unit, for edges that weigh `total` units in all.
    pub(crate) fn price(self, lam: f64, total: i128) -> Result<Lam> {
        if lam.is_nan() || lam < 0.0 {
            return Err(Error::Invalid(format!(
                "lam is {lam}. It must be a number from 0 to infinity."
            )));
        }
        if lam == 0.0 {
            return Lam::new(0, 1);
        }
        let units = lam / self.base * self.parts as f64;
        if units > 2.0 * MOST_WITH_LAM as f64 {
            return Ok(Lam::INFINITE);
        }
        let room = MOST_WITH_LAM / total.max(1);
        let exact = fraction(lam / self.base)
            .and_then(|(p, q)| Lam::new(p.checked_mul(self.parts)?, q).ok())
            .filter(|exact| exact.denominator <= room);
        if let Some(exact) = exact {
            return Ok(exact);
        }
        let mut denominator = 1;
        while denominator <= room / 2 && units * (denominator as f64) < FULL_PRECISION {
            denominator *= 2;
        }
        // However small, a positive price must still break ties.
        Lam::new(whole(units * denominator as f64).max(1), denominator)
    }
}

impl Weights<'_> {
    /// The number of weights given, if any are.
    pub(crate) fn len(self) -> Option<usize> {
        match self {
            Self::Ones => None,
            Self::Whole(weights) => Some(weights.len()),
            Self::Real(weights) => Some(weights.len()),
        }
    }

    /// One weight, near enough to tell its sign and to name it.
    pub(crate) fn get(self, edge: usize) -> f64 {
        match self {
            Self::Ones => 1.0,
            Self::Whole(weights) => weights[edge] as f64,
            Self::Real(weights) => weights[edge],
        }
    }

    /// The weights of `arcs` arcs as capacities of one unit. A negative one or NaN becomes -1, for
    /// the solver to name.
    #[cfg(feature = "python")]
    pub(crate) fn capacities(self, arcs: usize) -> Result<(Vec<i128>, Unit)> {
        let counted = (0..arcs).filter(|&arc| self.get(arc) > 0.0 && self.get(arc).is_finite());
        let (scaled, unit) = self.scaled(counted.clone())?;
        let mut capacity: Vec<i128> = (0..arcs)
            .map(|arc| match self.get(arc) {
                0.0 => 0,
                f64::INFINITY => crate::circulation::Arc::INFINITE,
                _ => -1,
            })
            .collect();
        for (arc, scaled) in counted.zip(scaled.iter()) {
            capacity[arc] = scaled;
        }
        Ok((capacity, unit))
    }

    /// The weights of `edges`, all positive, as integers of one unit.
    pub(crate) fn scaled(
        self,
        edges: impl Iterator<Item = usize> + Clone,
    ) -> Result<(Integers, Unit)> {
        Ok(match self {
            Self::Ones => (Integers::try_collect(edges.map(|_| 1))?, Unit::ONE),
            Self::Whole(weights) => (
                Integers::try_collect(edges.map(|e| weights[e].into()))?,
                Unit::ONE,
            ),
            Self::Real(weights) => {
                let values = edges.map(|edge| weights[edge]);
                let unit = Unit::of(values.clone())?;
                (
                    Integers::try_collect(values.map(|value| unit.count(value)))?,
                    unit,
                )
            }
        })
    }
}

/// The numerator and denominator that a positive float stands for, if they are simple.
fn fraction(value: f64) -> Option<(i128, i128)> {
    if value >= FULL_PRECISION {
        return (value < MOST_WEIGHT).then(|| (whole(value), 1));
    }
    if value.fract() == 0.0 && value > 0.0 {
        return Some((whole(value), 1));
    }
    decimal(value).or_else(|| convergent(value))
}

/// A decimal of at most twelve significant digits.
fn decimal(value: f64) -> Option<(i128, i128)> {
    let places = u32::try_from(whole(11.0 - value.log10().floor()).max(0)).ok()?;
    let power = 10i128.checked_pow(places)?;
    let digits = value * power as f64;
    ((digits - digits.round()).abs() <= TOLERANCE * digits).then(|| {
        let common = whole(digits).gcd(&power);
        (whole(digits) / common, power / common)
    })
}

/// A fraction whose numerator times denominator is at most 10^12, by continued fractions.
fn convergent(value: f64) -> Option<(i128, i128)> {
    let (mut before, mut last) = ((0.0, 1.0), (1.0, 0.0));
    let mut rest = value;
    loop {
        let term = rest.floor();
        let (p, q) = (term * last.0 + before.0, term * last.1 + before.1);
        if !term.is_finite() || p * q > 1e12 {
            return None;
        }
        if p > 0.0 && (p / q - value).abs() <= TOLERANCE * value {
            return Some((whole(p), whole(q)));
        }
        (before, last, rest) = (last, (p, q), (rest - term).recip());
    }
}

#[allow(
    clippy::cast_possible_truncation,
    reason = "rounds, and saturates beyond the range"
)]
pub(crate) fn whole(value: f64) -> i128 {
    // Conversion through 64 bits is several times faster.
    if value.abs() < 1e18 {
        return (value.round() as i64).into();
    }
    value.round() as i128
}
