//! What can go wrong.

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why there is no answer. Each message says what was found, where, and what to do.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, edge or arc is not allowed.
    #[error("{0}")]
    Invalid(String),
    /// The input is beyond the index types, or beyond exact arithmetic.
    #[error("{0}")]
    TooLarge(String),
    /// No ranks satisfy all arcs of infinite capacity.
    #[error(
        "the problem is infeasible: no ranks satisfy all arcs of infinite capacity, arc {arc} \
         among them. Their shifts must not add up to more than 0 around any cycle."
    )]
    Infeasible {
        /// The position of an arc that the least violating ranks still violate.
        arc: usize,
    },
    /// The penalty keeps falling as two ranks part, and nothing holds them together.
    #[error(
        "there is no optimum: vertex {above} stood above vertex {below} and no chain of edges \
         leads back, so this penalty would part them without end. Pass a prior above 0, and a lam \
         above 0 where there are times."
    )]
    NoOptimum {
        /// The source of an edge that lies on no cycle.
        above: usize,
        /// Its target.
        below: usize,
    },
    /// The operating system refused memory.
    #[error(
        "out of memory: no room for an array of {bytes} bytes. Use fewer vertices, edges or \
         times, or a machine with more memory."
    )]
    Memory {
        /// The size of the array.
        bytes: usize,
    },
    /// [`Watch::cancel`](crate::Watch::cancel) was called.
    #[error("the work was cancelled")]
    Cancelled,
    /// The operating system refused a thread.
    #[error("could not start a thread: {0}. Set RAYON_NUM_THREADS to a smaller number.")]
    Threads(String),
}

impl Error {
    pub(crate) fn another_network() -> Self {
        Self::Invalid("the ranks were computed for another network.".into())
    }
}
