//! Exact static and dynamic hierarchies in directed networks.
//!
//! An edge `(u, v, w, t)` says that `u` stood above `v` at time `t`. Rank 0 is the top, and the
//! edge's *agony* is `w * max(0, r(u, t) - r(v, t) + 1)`. The crate finds ranks of least agony,
//! after N. Tatti, *Dynamic hierarchies in temporal directed networks*.
//!
//! [`Hierarchy`] is the plain way in: it takes your own names, dates and weights.
//!
//! ```
//! use agony_rs::Hierarchy;
//!
//! let games = [("Ann", "Bob", 2023, 3.0), ("Bob", "Ann", 2024, 2.5)];
//! let hierarchy = Hierarchy::new(games, 1.0)?;
//!
//! assert_eq!(hierarchy.standings(&2024), [(&"Bob", 0), (&"Ann", 1)]);
//! # Ok::<(), agony_rs::Error>(())
//! ```
//!
//! Below it, data goes one way: a [`Network`] is reduced to the general problem of
//! [`circulation`], whose solution comes back as ranks with a proof.
//!
//! ```
//! use agony_rs::{Network, Ties, Watch, Weights, fluc};
//!
//! // Vertex 0 beats vertex 1 at times 0 and 1, and loses at times 2 and 3.
//! let network = Network::new(2, &[0, 0, 1, 1], &[1, 1, 0, 0], Some(&[0, 1, 2, 3]), Weights::Ones)?;
//! let best = fluc(&network, network.lam(0.5)?, None, Ties::Top, &Watch::default())?;
//!
//! assert_eq!(best.rank()[network.pairs_of(0)], [0, 0, 1, 1]);
//! assert_eq!(network.agony(best.rank()), 0);
//! assert!(best.proves(&network, best.rank()));
//! # Ok::<(), agony_rs::Error>(())
//! ```

mod bits;
#[cfg(feature = "python")]
mod cells;
pub mod circulation;
#[cfg(feature = "python")]
mod distinct;
mod eras;
mod error;
mod hierarchy;
mod integers;
mod memory;
#[cfg(any(feature = "python", test))]
#[cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]
mod moves;
mod network;
#[cfg(any(feature = "python", test))]
#[cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]
mod order;
#[cfg(feature = "python")]
mod pairs;
mod path;
#[cfg(feature = "python")]
mod python;
mod reductions;
mod seg;
#[cfg(any(feature = "python", test))]
#[cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]
mod strengths;
mod terms;
mod threads;
#[cfg(test)]
mod tiny;
mod watch;

pub use eras::{Eras, eras};
pub use error::{Error, Result};
pub use hierarchy::Hierarchy;
pub use network::{Lam, Network, Unit, Weights};
pub use path::{Piece, lambda_path, lambda_path_with_prior, piece_within, piece_within_with_prior};
pub use reductions::{BestChanges, BestRanks, change2ranks, ranks2change};
pub use reductions::{Optimum, Ties, fluc, fluc_with, static_ranks};
pub use seg::{Search, Segmentation, gains, seg, seg_paper};
pub use terms::{Penalty, Sampled, Terms};
pub use watch::Watch;
