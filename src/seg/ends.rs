//! The edges of each pair, whichever way they lead.

use std::ops::{Neg, Range};

use crate::Network;

/// An edge as one of its two pairs sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct End<W> {
    pub other: u32,
    /// Negative if the edge leads in.
    pub weight: W,
}

/// Both ends of every edge, in the order of their pairs.
pub(crate) struct Ends<W> {
    /// The first end of each pair, and last the number of ends.
    first: Vec<u32>,
    ends: Vec<End<W>>,
}

impl<W: Copy + Default + Neg<Output = W>> Ends<W> {
    pub fn new(network: &Network, convert: impl Fn(i128) -> W) -> Self {
        let mut first = vec![0u32; network.pairs() + 1];
        for edge in network.edges() {
            first[edge.source as usize] += 1;
            first[edge.target as usize] += 1;
        }
        for pair in 0..network.pairs() {
            first[pair + 1] += first[pair];
        }
        let mut ends = vec![End::default(); 2 * network.edges().len()];
        let mut add = |pair: u32, other: u32, weight: W| {
            first[pair as usize] -= 1;
            ends[first[pair as usize] as usize] = End { other, weight };
        };
        for edge in network.edges() {
            add(edge.source, edge.target, convert(edge.weight));
            add(edge.target, edge.source, -convert(edge.weight));
        }
        Self { first, ends }
    }

    #[inline]
    pub fn of(&self, pairs: Range<usize>) -> &[End<W>] {
        &self.ends[self.first[pairs.start] as usize..self.first[pairs.end] as usize]
    }
}
