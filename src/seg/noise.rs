//! Chance, in arithmetic that gives the same bits on every machine.
//!
//! The platform's `ln` and `exp` do not promise that, so the two here read a float's bits instead.
//! They are off by a few percent, which does not matter to an annealing.

use super::lanes::{LANES, Lanes, lanes};

const DRAWS: u32 = 1024;
const MANTISSA: f32 = (1 << 23) as f32;

/// A seeded source of choices and of Gumbel noise.
///
/// The least of some costs, each less its own such noise, is a draw from their Boltzmann
/// distribution.
pub(super) struct Noise {
    random: fastrand::Rng,
    /// Quantiles of the noise, shuffled.
    table: Vec<f32>,
}

impl Noise {
    pub fn new(seed: u64) -> Self {
        let mut noise = Self {
            random: fastrand::Rng::with_seed(seed),
            table: Vec::new(),
        };
        for draw in 0..DRAWS {
            let uniform = (draw as f32 + 0.5) / DRAWS as f32;
            noise.table.push(-log2(-log2(uniform)));
            let other = noise.below(noise.table.len());
            noise.table.swap(draw as usize, other);
        }
        noise
    }

    /// One of `0..end`, where `end` fits 32 bits.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        (((self.random.u64(..) >> 32) * end as u64) >> 32) as usize
    }

    /// A number from 0 to 1.
    pub fn share(&mut self) -> f32 {
        self.below(1 << 20) as f32 / (1 << 20) as f32
    }

    /// `count` draws of noise, at most a few dozen.
    #[inline]
    pub fn draws(&mut self, count: usize) -> &[f32] {
        let start = self.below(self.table.len() - count);
        &self.table[start..start + count]
    }

    /// One draw per lane, times `scale`.
    #[inline]
    pub fn lanes(&mut self, scale: f32) -> Lanes {
        let draws = self.draws(LANES);
        lanes(|lane| draws[lane] * scale)
    }
}

/// The value `share` of the way from `from` to `to`, on a logarithmic scale.
pub(super) fn geometric(from: f32, to: f32, share: f32) -> f32 {
    exp2(log2(from) + (log2(to) - log2(from)) * share)
}

fn log2(value: f32) -> f32 {
    value.to_bits() as f32 / MANTISSA - 127.0
}

#[allow(clippy::cast_possible_truncation, reason = "these are a float's bits")]
fn exp2(power: f32) -> f32 {
    f32::from_bits(((power + 127.0) * MANTISSA) as u32)
}
