//! When each vertex is active, and where any other moment lies on its time line.

use std::ops::Range;

use fastrand::Rng;

use crate::integers::index;
use crate::{Network, Result, memory};

/// The moment of each active pair, in the unit of the clock.
pub(crate) struct Timelines {
    /// The first pair of each vertex, and last the number of pairs.
    first_pair: Vec<usize>,
    is_first: Vec<bool>,
    pub moment: Vec<f64>,
    /// The first and the last moment of all.
    ends: (f64, f64),
}

/// A moment on a vertex's time line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    /// The pairs on either side. Before its first pair and after its last, both are that pair.
    pub pairs: [usize; 2],
    /// How much each of them says about this moment. The two add up to 1.
    pub shares: [f64; 2],
    /// For how long a random walk would have to run to add the variance that they leave open.
    pub unseen: f64,
}

impl Timelines {
    pub fn new(network: &Network, clock: &[f64]) -> Result<Self> {
        let moment = memory::collected(network.times().iter().map(|&time| clock[time as usize]))?;
        Self::with_moments(network, moment)
    }

    pub fn with_moments(network: &Network, moment: Vec<f64>) -> Result<Self> {
        let mut first_pair = memory::filled(0, network.vertices() + 1)?;
        for vertex in 0..network.vertices() {
            first_pair[vertex + 1] = network.pairs_of(vertex).end;
        }
        let mut is_first = memory::filled(false, moment.len())?;
        network.first_pairs().for_each(|pair| is_first[pair] = true);
        let end = |pick: fn(f64, f64) -> f64| moment.iter().copied().reduce(pick).unwrap_or(0.0);
        let ends = (end(f64::min), end(f64::max));
        Ok(Self {
            first_pair,
            is_first,
            moment,
            ends,
        })
    }

    pub fn span(&self) -> f64 {
        self.ends.1 - self.ends.0
    }

    /// The pairs of each vertex.
    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        self.first_pair.windows(2).map(|line| line[0]..line[1])
    }

    /// The pairs of a vertex; none for one that the network lacks.
    pub fn line(&self, vertex: usize) -> Range<usize> {
        match self.first_pair.get(vertex..vertex.saturating_add(2)) {
            Some(line) => line[0]..line[1],
            None => 0..0,
        }
    }

    /// The first pair of each vertex that has one.
    pub fn first_pairs(&self) -> Vec<Option<u32>> {
        self.lines()
            .map(|mut line| line.next().map(index))
            .collect()
    }

    /// The vertex of each pair.
    pub fn vertices(&self) -> Result<Vec<u32>> {
        let mut vertices = memory::with_capacity(self.moment.len())?;
        for (vertex, line) in self.lines().enumerate() {
            vertices.resize(line.end, index(vertex));
        }
        Ok(vertices)
    }

    /// Vertices that have about this many `pairs` in all, or more where many have the same times.
    ///
    /// They are picked by a hash of their times, so their names and numbers play no part.
    pub fn sample(&self, pairs: usize) -> Vec<usize> {
        let hash = |line: Range<usize>| {
            let mixed = |hash: u64, moment: &f64| Rng::with_seed(hash ^ moment.to_bits()).u64(..);
            self.moment[line].iter().fold(0, mixed)
        };
        let mut hashed: Vec<(u64, usize)> = self.lines().map(hash).zip(0..).collect();
        hashed.sort_unstable();
        let (mut sample, mut taken) = (Vec::new(), 0);
        for alike in hashed.chunk_by(|one, other| one.0 == other.0) {
            if taken < pairs {
                sample.extend(alike.iter().map(|&(_, vertex)| vertex));
                taken += alike.len() * self.line(alike[0].1).len();
            }
        }
        sample.sort_unstable();
        sample
    }

    /// None at a vertex's first pair.
    pub fn pause_before(&self, pair: usize) -> Option<f64> {
        (!self.is_first[pair]).then(|| self.moment[pair] - self.moment[pair - 1])
    }

    /// None for a vertex without edges.
    pub(super) fn place(&self, vertex: usize, moment: f64) -> Option<Place> {
        let line = Some(self.line(vertex)).filter(|line| !line.is_empty())?;
        let next = line.start + self.moment[line.clone()].partition_point(|&own| own <= moment);
        if next == line.start || next == line.end {
            let nearest = next.min(line.end - 1);
            return Some(Place {
                pairs: [nearest; 2],
                shares: [1.0, 0.0],
                unseen: (moment - self.moment[nearest]).abs(),
            });
        }
        let since = moment - self.moment[next - 1];
        let share = since / (self.moment[next] - self.moment[next - 1]);
        Some(Place {
            pairs: [next - 1, next],
            shares: [1.0 - share, share],
            unseen: since * (1.0 - share),
        })
    }
}

impl Place {
    /// The value here of something that is known at each pair.
    pub fn between(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.shares[0] * value(self.pairs[0]) + self.shares[1] * value(self.pairs[1])
    }
}
