//! Starts for the rounds, for problems whose ranks have many small steps to go.
//!
//! A round moves a rank about as far as the next bend of a cost. Where bends lie close together,
//! a method that takes long steps finds ranks near the optimum far sooner.

mod chain;
mod phase;
mod scaling;
mod smooth;

pub(super) use scaling::{is_worth_scaling, scale};
pub(super) use smooth::Smooth;

use crate::integers::Int;

#[inline]
fn real<T: Int>(value: T) -> f64 {
    value.to_f64().unwrap_or_default()
}
