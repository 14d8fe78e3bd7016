//! The temporal network, in the form that every reduction starts from.

mod build;
mod join;
mod parts;
mod scale;

use std::ops::Range;

pub(crate) use build::weight_fault;
pub(crate) use scale::whole;
pub use scale::{Lam, Unit, Weights};

use crate::integers::{Integers, index};
use crate::{Error, Result, Watch, memory};

/// A directed network with time stamps and exact weights.
///
/// A vertex is *active* at a time if it has an edge then. The active (vertex, time) *pairs* are
/// numbered in the order of vertex, then time, and a ranking is one rank per pair. Parallel edges
/// of equal shift are merged and all are sorted, so nothing depends on the order in which they
/// came.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    /// The first pair of each vertex, and last the number of pairs.
    first_pair: Vec<u32>,
    /// The time of each pair.
    time: Vec<u32>,
    /// The source and target pair of each edge, sorted.
    ends: Vec<(u32, u32)>,
    weight: Integers,
    /// The shift of each edge, or nothing if all are 0.
    shift: Vec<i32>,
    total_weight: i128,
    unit: Unit,
}

/// The merged edges from one active pair to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Edge {
    pub source: u32,
    pub target: u32,
    pub weight: i128,
    /// By how many ranks the source may stand lower for the same cost.
    pub shift: i32,
}

impl Edge {
    /// What the penalty is a function of: how far the source stands below the target, less the
    /// shift.
    #[inline]
    pub fn difference(self, rank: &[i64]) -> i64 {
        rank[self.source as usize] - rank[self.target as usize] - i64::from(self.shift)
    }

    /// What the edges of a network are sorted by. No two of them share it.
    #[inline]
    pub fn key(self) -> (u32, u32, i32) {
        (self.source, self.target, self.shift)
    }

    /// The same edge where pair `p` is called `numbers[p]`.
    #[inline]
    pub fn renumbered(self, numbers: &[u32]) -> Self {
        Self {
            source: numbers[self.source as usize],
            target: numbers[self.target as usize],
            ..self
        }
    }
}

impl Network {
    /// The number of vertices, with or without edges.
    pub fn vertices(&self) -> usize {
        self.first_pair.len() - 1
    }

    /// The time of each active pair.
    pub fn times(&self) -> &[u32] {
        &self.time
    }

    /// The number of active pairs.
    pub fn pairs(&self) -> usize {
        self.time.len()
    }

    /// The active pairs of a vertex, in the order of time.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn pairs_of(&self, vertex: usize) -> Range<usize> {
        self.first_pair[vertex] as usize..self.first_pair[vertex + 1] as usize
    }

    /// The active times of a vertex. One beyond those of the network has none.
    pub(crate) fn times_of(&self, vertex: usize) -> &[u32] {
        if vertex < self.vertices() {
            &self.time[self.pairs_of(vertex)]
        } else {
            &[]
        }
    }

    /// The pair that gives a vertex its rank at `time`: its last one up to then, else its first.
    pub fn locate(&self, vertex: usize, time: u32) -> Option<usize> {
        let pairs = (vertex < self.vertices()).then(|| self.pairs_of(vertex))?;
        let so_far = self.time[pairs.clone()].partition_point(|&active| active <= time);
        (!pairs.is_empty()).then(|| pairs.start + so_far.saturating_sub(1))
    }

    /// What one integer weight is worth.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// The weight of all edges, in integer weights.
    pub fn total_weight(&self) -> i128 {
        self.total_weight
    }

    /// A price in the terms of the weights as they were given, as an exact one.
    pub fn lam(&self, lam: f64) -> Result<Lam> {
        self.unit.price(lam, self.total_weight)
    }

    /// The agony of one rank per pair, in integer weights.
    ///
    /// # Panics
    /// If `rank` is too short.
    pub fn agony(&self, rank: &[i64]) -> i128 {
        self.agony_at(rank, 1)
    }

    /// The agony of `rank / resolution`, times `resolution`.
    pub(crate) fn agony_at(&self, rank: &[i64], resolution: i64) -> i128 {
        let agony =
            |edge: Edge| edge.weight * i128::from((edge.difference(rank) + resolution).max(0));
        self.edges().map(agony).sum()
    }

    /// The sum of every step of every vertex's rank.
    ///
    /// # Panics
    /// If `rank` is too short.
    pub fn fluctuation(&self, rank: &[i64]) -> i64 {
        self.steps().map(|p| (rank[p + 1] - rank[p]).abs()).sum()
    }

    /// The number of steps that are not 0.
    ///
    /// # Panics
    /// If `rank` is too short.
    pub fn changes(&self, rank: &[i64]) -> usize {
        self.steps().filter(|&p| rank[p + 1] != rank[p]).count()
    }

    /// The merged edges, sorted by source, target and shift.
    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone {
        (0..self.ends.len()).map(|position| self.edge(position))
    }

    /// The source and the target of each of those edges.
    #[inline]
    pub(crate) fn ends(&self) -> &[(u32, u32)] {
        &self.ends
    }

    /// One of those edges.
    #[inline]
    pub(crate) fn edge(&self, position: usize) -> Edge {
        let ((source, target), weight) = (self.ends[position], self.weight.get(position));
        Edge {
            source,
            target,
            weight,
            shift: self.shift.get(position).copied().unwrap_or(0),
        }
    }

    /// Whether any edge has a shift other than 0.
    pub fn has_shifts(&self) -> bool {
        !self.shift.is_empty()
    }

    /// The largest shift, signs aside.
    pub(crate) fn largest_shift(&self) -> i64 {
        let sizes = self.shift.iter().map(|&shift| i64::from(shift).abs());
        sizes.max().unwrap_or(0)
    }

    /// Fails if there are shifts, for which the method called `name` is not made.
    pub(crate) fn refuse_shifts(&self, name: &str) -> Result<()> {
        if self.has_shifts() {
            return Err(Error::Invalid(format!(
                "{name} cannot take edges with shifts, such as a home advantage. Leave them out, \
                 or use static or fluc ranks."
            )));
        }
        Ok(())
    }

    /// Every pair `p` whose vertex is next active at pair `p + 1`.
    pub(crate) fn steps(&self) -> impl Iterator<Item = usize> + Clone {
        (self.first_pair.windows(2))
            .flat_map(|line| line[0] as usize..(line[1] as usize).saturating_sub(1))
    }

    /// The first pair of each vertex that has edges.
    pub(crate) fn first_pairs(&self) -> impl Iterator<Item = usize> + Clone {
        let lines = self.first_pair.windows(2).filter(|line| line[0] < line[1]);
        lines.map(|line| line[0] as usize)
    }

    /// The vertex that a pair belongs to.
    pub(crate) fn vertex_of(&self, pair: usize) -> usize {
        self.first_pair
            .partition_point(|&first| first as usize <= pair)
            - 1
    }

    /// Joins each vertex's pairs into stretches that must share a rank.
    ///
    /// A stretch begins at a vertex's first pair, and at each later one for which `begins` holds.
    /// Returns the network whose pairs are the stretches, and the stretch of each pair.
    pub(crate) fn contract(&self, begins: impl Fn(usize) -> bool) -> Result<(Self, Vec<u32>)> {
        let mut first_pair = memory::filled(0, self.vertices() + 1)?;
        let mut time = memory::with_capacity(self.pairs())?;
        let mut stretch = memory::with_capacity(self.pairs())?;
        for vertex in 0..self.vertices() {
            let pairs = self.pairs_of(vertex);
            for pair in pairs.clone() {
                if pair == pairs.start || begins(pair) {
                    time.push(self.time[pair]);
                }
                stretch.push(index(time.len() - 1));
            }
            first_pair[vertex + 1] = index(time.len());
        }
        time.shrink_to_fit();
        let of_stretches =
            |&(from, to): &(u32, u32)| (stretch[from as usize], stretch[to as usize]);
        let ends = memory::collected(self.ends.iter().map(of_stretches))?;
        let (values, watch) = ((&self.weight, &self.shift[..]), &Watch::default());
        let network = Self::merged(first_pair, time, &ends, values, self.unit, watch)?;
        Ok((network, stretch))
    }
}
