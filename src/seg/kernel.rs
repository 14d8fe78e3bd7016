//! Shrinks a network to the parts in which change points are hard to choose.
//!
//! Three facts keep the least agony the same:
//!
//! - No change is needed within a *run*: consecutive pairs of a vertex whose edges all lead out,
//!   or all lead in. The whole run can take the highest, or the lowest, of its ranks.
//! - A vertex that may change between all its runs has no choice to make. It falls apart into one
//!   vertex per run.
//! - Without `k`, an edge that lies on no cycle never has agony. With `k`, the vertices that only
//!   lead out all belong on the top level, and those that only lead in on the last.
//!
//! Each of the three lets the others remove more, so little is left of a sparse network.

use crate::circulation::strong_components;
use crate::integers::index;
use crate::network::Edge;
use crate::{Network, Result, Watch};

/// The directions of a pair's edges, as bits.
const OUT: u8 = 1;
const IN: u8 = 2;

/// What is left to search.
pub(super) struct Kernel {
    /// The cuts of the vertices that fell apart, as one flag per pair of the whole network.
    pub cuts: Vec<bool>,
    /// The least agony of the network is the sum of theirs. The largest comes first.
    pub parts: Vec<Part>,
}

/// A network whose pairs are runs. It has no times but their order.
pub(super) struct Part {
    pub network: Network,
    /// The pair of the whole network at which each run begins.
    pub origin: Vec<u32>,
}

impl Kernel {
    pub fn new(network: &Network, changes: usize, k: Option<usize>, watch: &Watch) -> Result<Self> {
        let mut edges: Vec<Edge> = network.edges().collect();
        let mut cuts = vec![false; network.pairs()];
        loop {
            let runs = Runs::new(network, &edges, changes, &mut cuts);
            watch.check()?;
            if k.is_some() {
                let parts = vec![runs.pinned(network, &edges)?];
                return Ok(Self { cuts, parts });
            }
            let vertex = |pair: u32| runs.vertex[runs.of_pair[pair as usize] as usize];
            let ends = edges.iter().map(|e| (vertex(e.source), vertex(e.target)));
            let component = strong_components(runs.vertices(), ends, watch)?;
            let component = |pair: u32| component[vertex(pair) as usize];
            let known = edges.len();
            edges.retain(|edge| component(edge.source) == component(edge.target));
            // Peeling to the very end could take as many rounds as there are edges.
            if known - edges.len() <= known / 200 {
                edges.sort_by_key(|edge| component(edge.source));
                let mut parts: Vec<Part> = edges
                    .chunk_by(|a, b| component(a.source) == component(b.source))
                    .map(|edges| runs.part(network, edges, |run| run))
                    .collect::<Result<_>>()?;
                parts.sort_by_key(|part| std::cmp::Reverse(part.network.edges().len()));
                return Ok(Self { cuts, parts });
            }
        }
    }
}

/// The runs of all vertices, in the order of their pairs.
struct Runs {
    /// The run of each pair that still has an edge.
    of_pair: Vec<u32>,
    /// The first pair, the directions and the vertex of each run. Vertices are numbered afresh.
    origin: Vec<u32>,
    directions: Vec<u8>,
    vertex: Vec<u32>,
}

impl Runs {
    /// Finds the runs among `edges`, and adds to `cuts` those of each vertex that falls apart.
    fn new(network: &Network, edges: &[Edge], changes: usize, cuts: &mut [bool]) -> Self {
        let mut directions = vec![0; network.pairs()];
        for edge in edges {
            directions[edge.source as usize] |= OUT;
            directions[edge.target as usize] |= IN;
        }
        let mut runs = Self {
            of_pair: vec![0; network.pairs()],
            origin: Vec::new(),
            directions: Vec::new(),
            vertex: Vec::new(),
        };
        for vertex in 0..network.vertices() {
            let (first, pairs) = (runs.origin.len(), network.pairs_of(vertex));
            let (mut last, mut fell_apart) = (0, false);
            for pair in pairs {
                if cuts[pair] {
                    (last, fell_apart) = (0, true);
                }
                if directions[pair] == 0 {
                    continue;
                }
                if directions[pair] != last || last == OUT | IN {
                    last = directions[pair];
                    runs.origin.push(index(pair));
                    runs.directions.push(last);
                }
                runs.of_pair[pair] = index(runs.origin.len() - 1);
            }
            let own = first..runs.origin.len();
            let apart = own.len().saturating_sub(1) <= changes;
            for run in own {
                let vertices = runs.vertices() + usize::from(run == first || apart);
                runs.vertex.push(index(vertices - 1));
                // Earlier cuts stay as they are: edges were dropped on the strength of them.
                cuts[runs.origin[run] as usize] |= apart && !fell_apart && run > first;
            }
        }
        runs
    }

    fn vertices(&self) -> usize {
        self.vertex.last().map_or(0, |&last| last as usize + 1)
    }

    /// All edges as one part, with one vertex for all that only lead out and one for the reverse.
    fn pinned(&self, network: &Network, edges: &[Edge]) -> Result<Part> {
        let mut stand_in: Vec<u32> = Vec::with_capacity(self.origin.len());
        let mut first_of = [None; 4];
        for runs in self.vertex.chunk_by(|a, b| a == b) {
            let run = index(stand_in.len());
            match self.directions[run as usize] {
                one @ (OUT | IN) if runs.len() == 1 => {
                    stand_in.push(*first_of[usize::from(one)].get_or_insert(run));
                }
                _ => stand_in.extend(run..run + index(runs.len())),
            }
        }
        self.part(network, edges, |run| stand_in[run as usize])
    }

    /// The network of `edges`, between the runs that `stand_in` names for those of their ends.
    fn part(
        &self,
        network: &Network,
        edges: &[Edge],
        stand_in: impl Fn(u32) -> u32,
    ) -> Result<Part> {
        let run = |pair: u32| stand_in(self.of_pair[pair as usize]);
        let ends = edges.iter().flat_map(|e| [run(e.source), run(e.target)]);
        let mut runs: Vec<u32> = ends.collect();
        runs.sort_unstable();
        runs.dedup();
        let mut first_pair = vec![0];
        for line in runs.chunk_by(|&a, &b| self.vertex[a as usize] == self.vertex[b as usize]) {
            first_pair.push(first_pair[first_pair.len() - 1] + index(line.len()));
        }
        let place = |pair: u32| index(runs.partition_point(|&other| other < run(pair)));
        let edges: Vec<Edge> = (edges.iter())
            .map(|edge| Edge {
                source: place(edge.source),
                target: place(edge.target),
                ..*edge
            })
            .collect();
        Ok(Part {
            network: network.with_edges(first_pair, &edges)?,
            origin: runs.iter().map(|&run| self.origin[run as usize]).collect(),
        })
    }
}
