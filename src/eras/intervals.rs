//! The least static agony of any interval of time, solved once and within a budget.

use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use super::sliding::Sliding;
use crate::circulation::{Arc, Problem, strong_components};
use crate::integers::index;
use crate::{Error, Lam, Network, Result, Ties, Watch, fluc};

/// The work after which the search is refused, in arcs solved.
const MOST_WORK: usize = 120_000_000;
/// However large the network, this many solves are allowed, which is enough for a few dates.
const FEWEST_SOLVES: usize = 500;
/// To add or remove an edge of a solved interval takes about as long as to solve this many arcs.
const WORK_OF_A_CHANGE: usize = 4;
/// So many intervals at most are solved one from the other, so that threads can share the rest.
const LONGEST_RUN: usize = 128;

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
            solved: HashMap::default(),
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
        // The end goes to and fro as the start advances, so that each interval is near the last.
        let same_start = open.chunk_by_mut(|a, b| a.0 == b.0);
        same_start
            .skip(1)
            .step_by(2)
            .for_each(<[Interval]>::reverse);
        let is_near = |&one: &Interval, &next: &Interval| self.slide(one, next) < self.work(next);
        let runs = open
            .chunk_by(is_near)
            .flat_map(|run| run.chunks(LONGEST_RUN));
        let runs: Vec<&[Interval]> = runs.collect();
        let work = runs.iter().map(|run| self.work_of_run(run)).sum();
        self.spend(work)?;
        self.watch.add_work(work);
        let scratch = || (vec![None; self.arcs.len()], vec![None; self.vertices]);
        let agonies: Vec<Vec<i128>> = (runs.par_iter())
            .map_init(scratch, |(arc, node), run| {
                self.least_agonies(run, arc, node)
            })
            .collect::<Result<_>>()?;
        let agonies = agonies.into_iter().flatten();
        self.solved.extend(open.into_iter().zip(agonies));
        Ok(())
    }

    /// Takes `work` from the budget, before it is done.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.check_affordable(work)?;
        self.work_left -= work;
        self.watch.check()
    }

    /// Refuses the search if `work` exceeds what is left of the budget.
    pub fn check_affordable(&self, work: usize) -> Result<()> {
        if work <= self.work_left {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "there are too many distinct times ({} that matter) to find the best eras exactly in \
             good time. Pass bin to make the times coarser, or ask for fewer eras.",
            self.end()
        )))
    }

    /// The work of solving an interval at `stops` places, as its end passes through `further`.
    pub fn work_of_sweep(&self, interval: Interval, further: Interval, stops: usize) -> usize {
        let (changes, solve) = (self.edges_of(further).len(), self.work(interval));
        (WORK_OF_A_CHANGE * changes + stops * (solve / 32)).min(stops * solve)
    }

    fn edges_of(&self, (from, to): Interval) -> Range<usize> {
        self.before[from].edges..self.before[to].edges
    }

    /// The work of solving an interval from nothing.
    fn work(&self, interval: Interval) -> usize {
        let edges = self.edges_of(interval).len();
        20 + edges / 32 + edges.min(self.arcs.len())
    }

    /// The work of going on from one interval to the next, and of checking its proof.
    fn slide(&self, one: Interval, next: Interval) -> usize {
        let (before, after) = (self.edges_of(one), self.edges_of(next));
        let changes = before.start.abs_diff(after.start) + before.end.abs_diff(after.end);
        WORK_OF_A_CHANGE * changes + self.work(next) / 32
    }

    fn work_of_run(&self, run: &[Interval]) -> usize {
        let slides = run.windows(2).map(|both| self.slide(both[0], both[1]));
        self.work(run[0]) + slides.sum::<usize>()
    }

    /// The static problem of each interval of a run, of which none begins before the first.
    ///
    /// `number` and `node` number the run's own arcs and vertices. They are empty before and after.
    fn least_agonies(
        &self,
        run: &[Interval],
        number: &mut [Option<u32>],
        node: &mut [Option<u32>],
    ) -> Result<Vec<i128>> {
        let end = run.iter().fold(0, |end, &(_, to)| end.max(to));
        let (mut used, mut vertices, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
        for &(arc, _) in &self.edges[self.edges_of((run[0].0, end))] {
            number[arc as usize].get_or_insert_with(|| {
                let (source, target) = self.arcs[arc as usize];
                let [tail, head] = [source, target].map(|vertex| {
                    *node[vertex as usize].get_or_insert_with(|| {
                        vertices.push(vertex);
                        index(vertices.len() - 1)
                    })
                });
                used.push(arc);
                arcs.push(Arc::new(tail, head, 0, 1));
                index(arcs.len() - 1)
            });
        }

        let start = self.edges_of(run[0]).start;
        let (mut edges, mut sliding) = (start..start, None::<Sliding>);
        let mut agonies = Vec::with_capacity(run.len());
        for &interval in run {
            self.watch.check()?;
            let next = self.edges_of(interval);
            let changes = [
                (edges.end..next.end, 1),
                (next.end..edges.end, -1),
                (edges.start..next.start, -1),
            ];
            for (changed, sign) in changes {
                for &(arc, weight) in self.edges.get(changed).unwrap_or_default() {
                    let position = number[arc as usize].unwrap_or_default() as usize;
                    arcs[position].capacity += sign * weight;
                    if let Some(sliding) = &mut sliding {
                        sliding.set_capacity(position, arcs[position].capacity);
                    }
                }
            }
            edges = next;

            let problem = Problem::new(vertices.len(), arcs.iter().copied()).within(self.k);
            // A solve from nothing looks at each arc some tens of times.
            sliding.take_if(|sliding| !sliding.rebalance(50 * arcs.len()));
            let (is_proven, agony) = if let Some(sliding) = &sliding {
                (
                    problem.is_proven(&sliding.rank(), sliding.flow()),
                    sliding.agony(),
                )
            } else {
                let best = problem.solve(&self.watch.step())?;
                sliding = (run.len() > 1).then(|| Sliding::new(&arcs, self.k, &best));
                (
                    problem.is_proven(best.rank(), best.flow()),
                    best.objective(),
                )
            };
            assert!(is_proven, "the solver's proof fails");
            agonies.push(agony);
        }
        used.iter().for_each(|&arc| number[arc as usize] = None);
        (vertices.iter()).for_each(|&vertex| node[vertex as usize] = None);
        self.watch.advance(self.work_of_run(run));
        Ok(agonies)
    }
}
