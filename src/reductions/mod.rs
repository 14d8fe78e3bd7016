//! The problems on a [`Network`](crate::Network), each as a case of the general problem.

mod fluc;
mod static_ranks;

pub use fluc::{Optimum, Ties, fluc};
pub use static_ranks::static_ranks;
