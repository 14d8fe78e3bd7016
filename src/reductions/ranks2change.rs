//! The best change points for given ranks: problem 6 and section 5.3 of the paper.

use std::cmp::Ordering;
use std::ops::Range;

use super::change2ranks::check_one_per_vertex;
use crate::circulation::{Arc, Problem, Solution};
use crate::integers::index;
use crate::network::Edge;
use crate::{Error, Network, Result, Watch};

/// Up to here, a difference of ranks times the weight of all edges can be counted.
const LARGEST_RANK: i64 = i32::MAX as i64;

/// The change points of least agony for two given ranks a vertex, and the flow that proves them.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct BestChanges {
    before: Vec<i64>,
    after: Vec<i64>,
    solution: Solution,
    rank: Vec<i64>,
}

/// The best time for each vertex to go from its rank in `before` to that in `after`.
///
/// A vertex may also hold either rank throughout. Of several optima this is the pointwise
/// smallest: everyone holds the smaller rank for as long as an optimum allows.
///
/// ```
/// use agony_rs::{Network, Watch, Weights, ranks2change};
///
/// // Vertex 0 beats vertex 1 at times 0 and 1, and loses at time 2.
/// let network = Network::new(2, &[0, 0, 1], &[1, 1, 0], Some(&[0, 1, 2]), Weights::Ones)?;
/// let best = ranks2change(&network, &[0, 1], &[2, 1], &Watch::default())?;
/// assert_eq!(best.rank()[network.pairs_of(0)], [0, 0, 2]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
pub fn ranks2change(
    network: &Network,
    before: &[i64],
    after: &[i64],
    watch: &Watch,
) -> Result<BestChanges> {
    network.refuse_shifts("ranks2change")?;
    check_ranks(network, "before", before)?;
    check_ranks(network, "after", after)?;
    let reduction = Reduction::new(network, before, after);
    let solution = reduction.problem().solve(watch)?;
    Ok(BestChanges {
        before: before.to_vec(),
        after: after.to_vec(),
        rank: reduction.of_pairs(solution.rank()),
        solution,
    })
}

impl BestChanges {
    /// One rank per active pair.
    pub fn rank(&self) -> &[i64] {
        &self.rank
    }

    /// Whether `rank` keeps to the given ranks and their order, and the flow proves it optimal.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        if network.vertices() != self.before.len() {
            return false;
        }
        let reduction = Reduction::new(network, &self.before, &self.after);
        (reduction.of_nodes(rank))
            .is_some_and(|side| reduction.problem().is_proven(&side, self.solution.flow()))
    }

    /// The smallest and the largest rank of each pair over all optima within `levels` levels.
    ///
    /// Those must be enough for [`rank`](Self::rank).
    pub fn bounds(
        &self,
        network: &Network,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        if !self.proves(network, &self.rank) {
            return Err(Error::another_network());
        }
        // A vertex one of whose ranks lies beyond those levels is left with the other.
        let within = |own: &[i64], other: &[i64]| -> Vec<i64> {
            let ranks = own.iter().zip(other);
            ranks
                .map(|(&own, &other)| if own < levels { own } else { own.min(other) })
                .collect()
        };
        let (before, after) = (
            within(&self.before, &self.after),
            within(&self.after, &self.before),
        );
        let reduction = Reduction::new(network, &before, &after);
        let problem = reduction.problem();
        let (low, high) = problem.bounds(&problem.solve(watch)?, 2, watch)?;
        Ok((reduction.of_pairs(&low), reduction.of_pairs(&high)))
    }
}

/// The paper's `G(r1, r2)`. Its nodes are the pairs, then alpha and omega; a pair on level 0 takes
/// the smaller of its two ranks, and one on level 1 the larger.
struct Reduction<'a> {
    network: &'a Network,
    /// The ranks of each pair's vertex, before and after.
    ranks: Vec<(i64, i64)>,
}

impl<'a> Reduction<'a> {
    fn new(network: &'a Network, before: &[i64], after: &[i64]) -> Self {
        let mut ranks = Vec::with_capacity(network.pairs());
        for (vertex, (&before, &after)) in before.iter().zip(after).enumerate() {
            ranks.resize(network.pairs_of(vertex).end, (before, after));
        }
        Self { network, ranks }
    }

    /// The smaller and the larger rank of a pair.
    fn choices(&self, pair: usize) -> [i64; 2] {
        let (before, after) = self.ranks[pair];
        [before.min(after), before.max(after)]
    }

    /// `p00`, `p01`, `p10` and `p11`: the agony of an edge, by the levels of source and target.
    fn penalties(&self, edge: Edge) -> [[i128; 2]; 2] {
        let agony = |u: i64, v: i64| edge.weight * i128::from((u - v + 1).max(0));
        let target = self.choices(edge.target as usize);
        (self.choices(edge.source as usize)).map(|u| target.map(|v| agony(u, v)))
    }

    fn problem(&self) -> Problem<std::vec::IntoIter<Arc>> {
        let mut arcs = Vec::new();
        for pairs in (0..self.network.vertices()).map(|vertex| self.network.pairs_of(vertex)) {
            let (before, after) = *self.ranks[pairs.clone()].first().unwrap_or(&(0, 0));
            let ordered = |(earlier, later)| match before.cmp(&after) {
                Ordering::Less => Some(Arc::new(earlier, later, Arc::INFINITE, 0)),
                Ordering::Equal => None,
                Ordering::Greater => Some(Arc::new(later, earlier, Arc::INFINITE, 0)),
            };
            arcs.extend(strides(pairs).map_while(ordered));
        }
        // What level 0 costs a pair (P1) less what level 1 does (P2): only the difference matters.
        let mut pull = vec![0; self.network.pairs()];
        for edge in self.network.edges() {
            let [[p00, p01], [p10, p11]] = self.penalties(edge);
            pull[edge.target as usize] += p00 - p01;
            pull[edge.source as usize] -= p11 - p01;
            let p3 = p10 - p00 - p11 + p01;
            if p3 > 0 {
                arcs.push(Arc::new(edge.source, edge.target, p3, 0));
            }
        }
        minimum_cut(arcs, &pull)
    }

    /// One rank per pair, from the level of each node.
    fn of_pairs(&self, level: &[i64]) -> Vec<i64> {
        (0..self.ranks.len())
            .map(|pair| self.choices(pair)[usize::from(level[pair] > 0)])
            .collect()
    }

    /// The level of each node, if each pair has one of its two ranks.
    fn of_nodes(&self, rank: &[i64]) -> Option<Vec<i64>> {
        let levels = (rank.iter().enumerate().take(self.ranks.len()))
            .map(|(pair, &rank)| i64::from(rank != self.choices(pair)[0]));
        let level: Vec<i64> = levels.chain([0, 1]).collect();
        (rank.len() == self.ranks.len() && self.of_pairs(&level) == rank).then_some(level)
    }
}

/// Each pair of a time line with the next, and then each 4th with the next such, each 16th, and on.
///
/// The order of the neighbours implies that of the others. Their arcs only spare the flow a long
/// way.
fn strides(pairs: Range<usize>) -> impl Iterator<Item = (u32, u32)> {
    let (start, end) = (pairs.start, pairs.end);
    let lengths = std::iter::successors(Some(1usize), |length| length.checked_mul(4));
    (lengths.take_while(move |&length| length < end - start)).flat_map(move |length| {
        let earlier = (start..end - length).step_by(length);
        earlier.map(move |pair| (index(pair), index(pair + length)))
    })
}

/// The problem of putting each node on level 0 or 1, where 0 costs it `pull` more than 1 does.
///
/// Alpha and omega come after those nodes. The limit of two levels does the work of the paper's
/// infinite arcs between them and all others.
pub(crate) fn minimum_cut(mut arcs: Vec<Arc>, pull: &[i128]) -> Problem<std::vec::IntoIter<Arc>> {
    let (alpha, omega) = (index(pull.len()), index(pull.len() + 1));
    arcs.push(Arc::new(alpha, omega, Arc::INFINITE, 1));
    for (node, &pull) in (0..).zip(pull) {
        if pull > 0 {
            arcs.push(Arc::new(omega, node, pull, 0));
        } else if pull < 0 {
            arcs.push(Arc::new(node, alpha, -pull, 0));
        }
    }
    Problem::new(pull.len() + 2, arcs).within(Some(2))
}

fn check_ranks(network: &Network, name: &str, ranks: &[i64]) -> Result<()> {
    check_one_per_vertex(network, name, ranks.len())?;
    match (ranks.iter().enumerate()).find(|(_, rank)| !(0..=LARGEST_RANK).contains(rank)) {
        Some((vertex, rank)) => Err(Error::Invalid(format!(
            "{name} gives vertex {vertex} rank {rank}. Ranks run from 0 to {LARGEST_RANK}."
        ))),
        None => Ok(()),
    }
}
