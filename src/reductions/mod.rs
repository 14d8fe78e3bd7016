//! The problems on a [`Network`](crate::Network), each as a case of the general problem.

mod change2ranks;
#[cfg(test)]
mod change_tests;
mod fluc;
mod ranks2change;
mod reduction;
mod static_ranks;
mod steady;
#[cfg(test)]
mod tests;

pub(crate) use change2ranks::best_ranks;
pub use change2ranks::{BestRanks, change2ranks};
pub use fluc::{Optimum, Ties, fluc, fluc_with};
pub(crate) use ranks2change::minimum_cut;
pub use ranks2change::{BestChanges, ranks2change};
pub use static_ranks::static_ranks;
