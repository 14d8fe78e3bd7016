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
    /// The edge's shift at its source, and the negative of that at its target. Empty if all are 0.
    shift: Vec<i32>,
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
        let mut shift = vec![0; if network.has_shifts() { ends.len() } else { 0 }];
        let mut add = |pair: u32, other: u32, weight: W, own_shift: i32| {
            first[pair as usize] -= 1;
            let position = first[pair as usize] as usize;
            ends[position] = End { other, weight };
            if own_shift != 0 {
                shift[position] = own_shift;
            }
        };
        for edge in network.edges() {
            add(edge.source, edge.target, convert(edge.weight), edge.shift);
            add(edge.target, edge.source, -convert(edge.weight), -edge.shift);
        }
        Self { first, ends, shift }
    }

    #[inline]
    pub fn of(&self, pairs: Range<usize>) -> &[End<W>] {
        &self.ends[self.first[pairs.start] as usize..self.first[pairs.end] as usize]
    }

    /// [`of`](Self::of), each with the ranks by which the edge's shift favours its own pair.
    pub fn with_shifts(&self, pairs: Range<usize>) -> impl Iterator<Item = (End<W>, i64)> {
        let positions = self.first[pairs.start] as usize..self.first[pairs.end] as usize;
        positions.map(|at| {
            (
                self.ends[at],
                self.shift.get(at).copied().unwrap_or(0).into(),
            )
        })
    }
}
