//! The general problem, its solver and its certificate. Nothing here knows of time.

mod balance;
mod bounds;
mod certificate;
mod components;
mod prefetch;
mod queue;
mod residual;
mod search;
mod solve;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use components::strong_components;

use crate::integers::Integers;

/// Costs `capacity * max(rank[tail] - rank[head] + shift, 0)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Arc {
    /// The node that the arc would have above.
    pub tail: u32,
    /// The node that the arc would have below.
    pub head: u32,
    /// The price of each rank by which the arc is violated, or [`Arc::INFINITE`].
    pub capacity: i128,
    /// How many ranks below the tail the head must be for the arc to cost nothing.
    pub shift: i64,
}

impl Arc {
    /// The capacity of an arc that must not be violated.
    pub const INFINITE: i128 = i128::MAX;

    /// The paper's `(u, v, c, b)`.
    pub fn new(tail: u32, head: u32, capacity: i128, shift: i64) -> Self {
        Self {
            tail,
            head,
            capacity,
            shift,
        }
    }

    /// Whether the arc joins neighbours in the numbering and wants them level.
    fn is_link(self) -> bool {
        self.shift == 0 && self.tail.abs_diff(self.head) == 1
    }
}

/// Find ranks from 0 up that make the cost of all arcs least.
///
/// The arcs are an iterator that is read several times and never stored, so a reduction needs no
/// memory of its own. Every clone of it must give the same arcs.
#[derive(Debug, Clone)]
pub struct Problem<I> {
    nodes: usize,
    arcs: I,
    k: Option<usize>,
}

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// The problem on the nodes `0..nodes`.
    pub fn new(nodes: usize, arcs: impl IntoIterator<IntoIter = I>) -> Self {
        Self {
            nodes,
            arcs: arcs.into_iter(),
            k: None,
        }
    }

    /// Allows only the ranks `0..k`, if `k` is given.
    pub fn within(self, k: Option<usize>) -> Self {
        Self { k, ..self }
    }
}

/// The pointwise smallest optimum, and a flow that proves it.
#[derive(Debug, Clone)]
pub struct Solution {
    rank: Vec<i64>,
    flow: Integers,
    objective: i128,
}

impl Solution {
    /// One rank a node.
    pub fn rank(&self) -> &[i64] {
        &self.rank
    }

    /// The flow on each arc.
    pub fn flow(&self) -> impl ExactSizeIterator<Item = i128> + Clone {
        self.flow.iter()
    }

    /// The cost of all arcs.
    pub fn objective(&self) -> i128 {
        self.objective
    }
}
