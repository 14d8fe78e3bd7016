//! The least static agony of any interval of time, solved once and within a budget.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::circulation::{Arc, Problem, strong_components};
use crate::integers::index;
use crate::{Error, Lam, Network, Result, Ties, Watch, fluc};

/// The work after which the search is refused, in arcs solved: half a minute or so of one core.
const MOST_WORK: usize = 120_000_000;
/// However large the network, it may be solved so many times. Few times are thus never refused.
const FEWEST_SOLVES: usize = 500;

/// The times from one *position* up to, but not including, another. Position `p` lies just before
/// the `p`-th of the times that matter, and the last position after all of them.
pub(super) type Interval = (usize, usize);

/// All that lies before a position.
#[derive(Clone, Copy, Default)]
struct Before {
    edges: usize,
    weight: i128,
    /// The agony if each time is ranked by itself.
    floor: i128,
}

/// The edges that can have agony, in the order of time.
pub(super) struct Intervals<'a> {
    k: Option<usize>,
    pub watch: &'a Watch,
    vertices: usize,
    /// The source and target vertex of each static arc.
    arcs: Vec<(u32, u32)>,
    /// The static arc and the weight of each edge.
    edges: Vec<(u32, i128)>,
    times: Vec<u32>,
    before: Vec<Before>,
    solved: HashMap<Interval, i128>,
    work_left: usize,
}

impl<'a> Intervals<'a> {
    pub fn new(network: &Network, k: Option<usize>, watch: &'a Watch) -> Result<Self> {
        let snapshots = fluc(network, Lam::new(0, 1)?, k, Ties::Top, &watch.step())?;
        let rank = snapshots.rank();
        assert!(snapshots.proves(network, rank), "the solver's proof fails");
        let (joined, vertex) = network.contract(|_| false)?;
        let mut arcs: Vec<_> = joined.edges().map(|e| (e.source, e.target)).collect();
        if k.is_none() {
            // An edge that lies on no cycle of the whole network lies on none in any era.
            let component = strong_components(joined.pairs(), arcs.iter().copied(), watch)?;
            arcs.retain(|&(u, v)| component[u as usize] == component[v as usize]);
        }
        let mut timed: Vec<_> = (network.edges())
            .filter_map(|edge| {
                let (source, target) = (edge.source as usize, edge.target as usize);
                let arc = arcs.binary_search(&(vertex[source], vertex[target])).ok()?;
                let agony = edge.weight * i128::from((rank[source] - rank[target] + 1).max(0));
                Some((network.times()[source], index(arc), edge.weight, agony))
            })
            .collect();
        watch.check()?;
        timed.par_sort_unstable_by_key(|&(time, arc, ..)| (time, arc));
        let (mut times, mut before) = (Vec::new(), vec![Before::default()]);
        for edges in timed.chunk_by(|a, b| a.0 == b.0) {
            let mut sum = before[times.len()];
            for &(_, _, weight, agony) in edges {
                sum.edges += 1;
                sum.weight += weight;
                sum.floor += agony;
            }
            times.push(edges[0].0);
            before.push(sum);
        }
        let mut intervals = Self {
            k,
            watch,
            vertices: joined.pairs(),
            arcs,
            edges: timed.iter().map(|&(_, arc, w, _)| (arc, w)).collect(),
            times,
            before,
            solved: HashMap::new(),
            work_left: 0,
        };
        intervals.work_left = MOST_WORK.max(FEWEST_SOLVES * intervals.work((0, intervals.end())));
        Ok(intervals)
    }

    /// The last position.
    pub fn end(&self) -> usize {
        self.times.len()
    }

    /// The first time after a position.
    pub fn time(&self, position: usize) -> u32 {
        self.times[position]
    }

    /// The weight of an interval's edges.
    pub fn weight(&self, (from, to): Interval) -> i128 {
        self.before[to].weight - self.before[from].weight
    }

    /// The last position in an interval that has less than half of its weight before it.
    pub fn middle(&self, (from, to): Interval) -> usize {
        let half = self.before[from]
            .weight
            .midpoint(self.before[to].weight + 1);
        from + self.before[from..=to][1..].partition_point(|before| before.weight < half)
    }

    /// The agony of an interval if each time is ranked by itself. No division of it has less.
    pub fn floor(&self, (from, to): Interval) -> i128 {
        self.before[to].floor - self.before[from].floor
    }

    /// The least agony of an interval if that is known, else its floor.
    pub fn known(&self, interval: Interval) -> i128 {
        (self.solved.get(&interval).copied()).unwrap_or_else(|| self.floor(interval))
    }

    /// Makes the least agony of all these intervals known.
    pub fn solve(&mut self, intervals: impl IntoIterator<Item = Interval>) -> Result<()> {
        let is_open = |interval: &Interval| {
            interval.1 - interval.0 > 1 && !self.solved.contains_key(interval)
        };
        let mut open: Vec<Interval> = intervals.into_iter().filter(is_open).collect();
        open.sort_unstable();
        open.dedup();
        let work = open.iter().map(|&interval| self.work(interval)).sum();
        self.spend(work)?;
        self.watch.expect(work);
        let scratch = || (vec![0; self.arcs.len()], vec![None; self.vertices]);
        let agonies: Vec<i128> = (open.par_iter())
            .map_init(scratch, |(weight, node), &interval| {
                self.least_agony(interval, weight, node)
            })
            .collect::<Result<_>>()?;
        self.solved.extend(open.into_iter().zip(agonies));
        Ok(())
    }

    /// Takes `work` from the budget, before it is done.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            Error::TooLarge(format!(
                "there are too many distinct times ({} that matter) to find the best eras \
                 exactly in good time. Pass bin to make the times coarser, or ask for fewer eras.",
                self.end()
            ))
        })?;
        self.watch.check()
    }

    fn edges_of(&self, (from, to): Interval) -> &[(u32, i128)] {
        &self.edges[self.before[from].edges..self.before[to].edges]
    }

    fn work(&self, interval: Interval) -> usize {
        let edges = self.edges_of(interval).len();
        20 + edges / 32 + edges.min(self.arcs.len())
    }

    /// The static problem of an interval. `weight` and `node` are empty before and after.
    fn least_agony(
        &self,
        interval: Interval,
        weight: &mut [i128],
        node: &mut [Option<u32>],
    ) -> Result<i128> {
        self.watch.check()?;
        let mut used = Vec::new();
        for &(arc, more) in self.edges_of(interval) {
            if weight[arc as usize] == 0 {
                used.push(arc as usize);
            }
            weight[arc as usize] += more;
        }
        let mut vertices = Vec::new();
        let mut node_of = |vertex: u32| {
            *node[vertex as usize].get_or_insert_with(|| {
                vertices.push(vertex);
                index(vertices.len() - 1)
            })
        };
        let arcs: Vec<Arc> = (used.into_iter())
            .map(|arc| {
                let (source, target) = self.arcs[arc];
                Arc::new(
                    node_of(source),
                    node_of(target),
                    std::mem::take(&mut weight[arc]),
                    1,
                )
            })
            .collect();
        (vertices.iter()).for_each(|&vertex| node[vertex as usize] = None);

        let problem = Problem::new(vertices.len(), arcs.iter().copied()).within(self.k);
        let best = problem.solve(&self.watch.step())?;
        assert!(
            problem.is_proven(best.rank(), best.flow()),
            "the solver's proof fails"
        );
        self.watch.advance(self.work(interval));
        Ok(best.objective())
    }
}
