//! The problems on a [`Network`](crate::Network), each as a case of the general problem.
//!
//! | Function | Is given | Returns |
//! |---|---|---|
//! | [`fluc`], [`static_ranks`] | a price of steps | [`Optimum`]: the best ranks at that price |
//! | [`change2ranks`] | change points | [`BestRanks`]: the best ranks around them |
//! | [`ranks2change`] | two ranks per vertex | [`BestChanges`]: the best times to change |
//!
//! Each result holds one rank per pair and the flow that proves them. `reduction` builds the arcs
//! of `fluc`, `steady` picks the steadiest of its optima, and `update` goes on from an optimum to
//! a network with further edges.

mod change2ranks;
#[cfg(test)]
mod change_tests;
mod fluc;
mod layout;
mod ranks2change;
mod reduction;
#[cfg(test)]
mod start_tests;
mod static_ranks;
mod steady;
#[cfg(test)]
mod tests;
mod update;

pub(crate) use change2ranks::best_ranks;
pub use change2ranks::{BestRanks, change2ranks};
pub(crate) use fluc::fluc_near;
pub use fluc::{Optimum, Ties, fluc, fluc_with};
pub(crate) use ranks2change::minimum_cut;
pub use ranks2change::{BestChanges, ranks2change};
pub use static_ranks::static_ranks;
