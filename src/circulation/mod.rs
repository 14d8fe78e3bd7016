//! The general problem, its solver and its certificate. Nothing here knows of time.
//!
//! Given arcs `(u, v, c, b)`, find integer ranks that minimise `sum c * max(r(u) - r(v) + b, 0)`:
//! problem 4 of the paper. Its dual is a capacitated circulation.
//!
//! ```
//! use agony_rs::Watch;
//! use agony_rs::circulation::{Arc, Problem};
//!
//! // Node 1 must lie at least 2 below node 0, and pays 5 for each rank that it does.
//! let problem = Problem::new(2, [Arc::new(0, 1, Arc::INFINITE, 2), Arc::new(1, 0, 5, 0)]);
//! let best = problem.solve(&Watch::default())?;
//!
//! assert_eq!((best.rank(), best.objective()), (&[0, 2][..], 10));
//! assert!(problem.is_proven(best.rank(), best.flow()));
//! # Ok::<(), agony_rs::Error>(())
//! ```
//!
//! # The method
//!
//! Keep ranks and a flow `0 <= f <= c` that *agree*: with `slack = r(u) - r(v) + b`, an arc of
//! positive slack is full, one of negative slack is empty, and a *tight* one is free. A node's
//! *excess* is inflow less outflow, a *deficit* if negative. Once no excess is left, the ranks are
//! optimal and the flow is the proof.
//!
//! 1. **Split** (`split`, `components`). Flow runs in cycles, so each strongly connected component
//!    is solved apart, and what lies on no cycle needs no flow at all.
//! 2. **Balance** (`balance`). Repeat a *round* of two steps.
//!    - **Search** (`search`) backward from the deficits for the cheapest residual path of every
//!      excess, and raise each rank by its distance. That makes those paths tight. Ranks may
//!      rise by many levels at once.
//!    - **Push** (`waves`) the excess down the tight paths, by push-relabel that goes on from the
//!      last round's flow. The search has counted the arcs of each path, which gives the heights.
//! 3. **Settle** (`split`). All optima agree with the final flow, so one more search moves each
//!    rank as far as that allows. This gives the pointwise smallest optimum, whatever way the flow
//!    took; in the other direction (`bounds`), the largest.
//!
//! Step 2 can begin at any ranks and flow, once the flow is cut to agree with the ranks, and step 3
//! makes the result independent of that start. It is rank 0, or what [`Problem::solve_from`] is
//! given, or a `guess`: for curves the optimum in real numbers, and cost scaling for
//! many shifts, or where the first rounds show that they would add the levels one by one.
//!
//! A *link* is an arc of shift 0 between nodes whose numbers are neighbours. Links take less memory
//! than other arcs and do not count in a height, so flow spreads along a whole chain of them in one
//! round. Number the nodes so that chains of such arcs are consecutive.
//!
//! A [`ConvexArc`] may carry any flow between the slopes of its cost on the two sides of its
//! difference of ranks. A round moves it by one bend of its curve at most.
//!
//! Threads solve separate components side by side, and share a large one (`regions`).
//!
//! A limit of `k` levels needs no extra nodes. It is a ceiling to the ranks, at which excess may
//! stay. An infinite capacity is one that exceeds all finite ones together.
//!
//! # The time is polynomial
//!
//! Let there be `n` nodes. Suppose that some flow without excess would agree with the starting
//! ranks, if each arc's difference were changed by at most `d`.
//!
//! - The way back to that flow leads from any excess to a deficit or the ceiling, and deficits
//!   never rise. So a node that has excess has risen by at most `n * d`.
//! - While a node keeps its rank, its height, which is below `n`, never falls.
//! - A round's first wave leaves excess only at nodes whose shortest paths are all full. The next
//!   search raises the rank or the height of such a node. So there are `O(n^3 * d)` rounds.
//!
//! Where shifts and bends lie within 8 ranks of 0, the empty flow has `d <= 8` at rank 0, and from
//! any other start `d` is linear in the number of arcs. Wider problems get a guess, whose own time
//! is polynomial, and 300 rounds. If those fail, `stages` solves them in units of ..., 16, 4 and 1
//! ranks. Each stage starts from the optimum of the last, so `d` is constant, and the number of
//! stages is the logarithm of the widest shift.

mod balance;
mod bounds;
mod build;
mod certificate;
mod components;
mod convex;
mod guess;
mod locality;
mod regions;
mod residual;
mod search;
mod solve;
mod split;
mod stages;
mod survey;
#[cfg(test)]
mod tests;
mod waves;

pub(crate) use components::strong_components;

pub use convex::{ConvexArc, Curve};

use std::iter::{Empty, empty};

use crate::integers::Integers;

/// Costs `capacity * max(rank[tail] - rank[head] + shift, 0)`.
///
/// These four fields are the paper's definition, and there will be no more: other kinds of cost
/// have types of their own, such as [`ConvexArc`].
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
    #[inline]
    pub fn new(tail: u32, head: u32, capacity: i128, shift: i64) -> Self {
        Self {
            tail,
            head,
            capacity,
            shift,
        }
    }

    /// Whether the arc joins neighbours in the numbering and wants them level.
    #[inline]
    fn is_link(self) -> bool {
        self.shift == 0 && self.tail.abs_diff(self.head) == 1
    }
}

/// Find ranks from 0 up that make the cost of all arcs least.
///
/// The arcs are an iterator that is read several times and never stored, so a reduction needs no
/// memory of its own. Every clone of it must give the same arcs.
#[derive(Debug, Clone)]
pub struct Problem<I, C = Empty<ConvexArc>> {
    nodes: usize,
    arcs: I,
    convex: C,
    curves: Vec<Curve>,
    k: Option<usize>,
    /// Whether to look for parts that can be solved apart.
    may_split: bool,
}

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// The problem on the nodes `0..nodes`.
    pub fn new(nodes: usize, arcs: impl IntoIterator<IntoIter = I>) -> Self {
        Self {
            nodes,
            arcs: arcs.into_iter(),
            convex: empty(),
            curves: Vec::new(),
            k: None,
            may_split: true,
        }
    }

    /// Adds convex arcs, each of which names one of `curves` by its position.
    ///
    /// ```
    /// use agony_rs::Watch;
    /// use agony_rs::circulation::{Arc, ConvexArc, Curve, Problem};
    ///
    /// // Node 1 pays 4 for each rank that it lacks of 9 below node 0, and the square of the gap.
    /// let square = Curve::new(-4, [-7, -5, -3, -1, 1, 3, 5, 7])?;
    /// let problem = Problem::new(2, [Arc::new(0, 1, 4, 9)])
    ///     .with_convex([square], [ConvexArc::new(1, 0, 1, 0)]);
    /// let best = problem.solve(&Watch::default())?;
    ///
    /// assert_eq!((best.rank(), best.objective()), (&[0, 2][..], 4 * 7 + 2 * 2));
    /// assert!(problem.is_proven(best.rank(), best.flow()));
    /// # Ok::<(), agony_rs::Error>(())
    /// ```
    pub fn with_convex<C: Iterator<Item = ConvexArc> + Clone>(
        self,
        curves: impl Into<Vec<Curve>>,
        arcs: impl IntoIterator<IntoIter = C>,
    ) -> Problem<I, C> {
        Problem {
            nodes: self.nodes,
            arcs: self.arcs,
            convex: arcs.into_iter(),
            curves: curves.into(),
            k: self.k,
            may_split: self.may_split,
        }
    }
}

impl<I, C> Problem<I, C> {
    /// Allows only the ranks `0..k`, if `k` is given.
    pub fn within(self, k: Option<usize>) -> Self {
        Self { k, ..self }
    }
}

/// The pointwise smallest optimum, and a flow that proves it.
#[derive(Debug, Clone)]
pub struct Solution {
    rank: Vec<i64>,
    pub(crate) flow: Integers,
    objective: i128,
}

impl Solution {
    /// The rank of each node.
    pub fn rank(&self) -> &[i64] {
        &self.rank
    }

    /// The flow on each arc: first on the plain arcs, then on the convex ones.
    pub fn flow(&self) -> impl ExactSizeIterator<Item = i128> + Clone {
        self.flow.iter()
    }

    /// The cost of all arcs.
    pub fn objective(&self) -> i128 {
        self.objective
    }
}
