//! From arcs to a solution: split into parts, balance each, and settle on the smallest ranks.

use rayon::prelude::*;

use super::components::Chains;
use super::residual::Residual;
use super::survey::{Survey, Width};
use super::{Arc, Problem, Solution};
use crate::integers::{Int, Integers, index};
use crate::threads::with_threads;
use crate::{Error, Result, Watch};

/// Threads pay once this many halves lie outside the largest part.
const WORTH_THREADS: usize = if cfg!(test) { 40 } else { 20_000 };

/// The part of a node that lies on no cycle, and so needs no flow.
const NO_PART: u32 = u32::MAX;

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// Finds the pointwise smallest optimum, and a flow that proves it.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no ranks satisfy the infinite arcs, and [`Error::TooLarge`] beyond
    /// 2^31 nodes or arcs, or if capacities or shifts add up to more than can be counted exactly.
    pub fn solve(&self, watch: &Watch) -> Result<Solution> {
        self.solve_as(&self.survey()?, watch)
    }

    pub(super) fn solve_as(&self, survey: &Survey, watch: &Watch) -> Result<Solution> {
        match survey.width {
            Width::Narrow => self.solve_in::<i32, i32>(survey, watch),
            Width::Wide => self.solve_in::<i64, i32>(survey, watch),
            Width::Widest => self.solve_in::<i128, i64>(survey, watch),
        }
    }

    fn solve_in<F: Int, R: Int>(&self, survey: &Survey, watch: &Watch) -> Result<Solution> {
        // A limit that no optimum reaches would only keep us from splitting the problem.
        let last = (self.k.map(|k| k as i128 - 1))
            .filter(|&last| last < survey.depth.into())
            .map(R::narrow);
        let split = match last {
            None => Split::new(self.nodes, self.arcs.clone(), watch)?,
            Some(_) => Split::whole(self.nodes),
        };
        // Without a limit, excess stays within `depth` of rank 0 and cannot reach this high.
        let ceiling = last.unwrap_or(R::narrow(2 * i128::from(survey.depth) + 1));
        let inner = |arc: Arc| split.inner(survey.finite(arc));

        let mut parts: Vec<Residual<F, R>> =
            split.sizes.iter().map(|&n| Residual::new(n)).collect();
        let arcs = self.arcs.clone().filter_map(inner);
        arcs.clone().for_each(|(part, arc)| parts[part].count(arc));
        watch.check()?;
        parts.iter_mut().for_each(Residual::make_room);
        // With all ranks at 0, an arc's slack is its shift.
        arcs.for_each(|(part, arc)| parts[part].add(arc, arc.capacity * i128::from(arc.shift > 0)));

        let sizes = || parts.iter().map(|part| part.halves.len());
        if sizes().sum::<usize>() - sizes().max().unwrap_or(0) < WORTH_THREADS {
            parts
                .iter_mut()
                .try_for_each(|part| part.balance(ceiling, watch))?;
        } else {
            with_threads(|| {
                parts
                    .par_iter_mut()
                    .try_for_each(|part| part.balance(ceiling, watch))
            })?;
        }

        let rank = split.smallest_ranks(&mut parts, self.nodes, ceiling, watch)?;
        parts.iter_mut().for_each(Residual::rewind);
        let mut flow = Integers::with_capacity(survey.arcs);
        let (mut objective, mut violated, mut position) = (Some(0i128), None, 0);
        self.arcs.clone().for_each(|arc| {
            flow.push(inner(arc).map_or(0, |(part, arc)| parts[part].take_flow(arc)));
            let slack = rank[arc.tail as usize] - rank[arc.head as usize] + arc.shift;
            if slack > 0 && arc.capacity == Arc::INFINITE {
                violated.get_or_insert(position);
            } else if slack > 0 {
                let cost = arc.capacity.checked_mul(slack.into());
                objective = objective.and_then(|sum| sum.checked_add(cost?));
            }
            position += 1;
        });
        if let Some(arc) = violated {
            return Err(Error::Infeasible { arc });
        }
        let objective = objective.ok_or_else(|| {
            Error::TooLarge("the objective is too large to be exact. Round the capacities.".into())
        })?;
        Ok(Solution {
            rank,
            flow,
            objective,
        })
    }
}

/// The problem as independent *parts*, each with its own numbering of nodes from 1 up.
struct Split<R> {
    /// `None` if the whole problem is one part.
    chains: Option<Chains<R>>,
    /// The part of each chain, and what to add to its nodes to number them within the part.
    places: Vec<(u32, u32)>,
    /// The chains, those of a part together. No arc between two components leads to a later one.
    order: Vec<u32>,
    /// The number of nodes of each part.
    sizes: Vec<usize>,
}

impl<R: Int> Split<R> {
    fn whole(nodes: usize) -> Self {
        Self {
            chains: None,
            places: Vec::new(),
            order: Vec::new(),
            sizes: vec![nodes],
        }
    }

    /// One part for each strongly connected component in which flow can run.
    fn new(nodes: usize, arcs: impl Iterator<Item = Arc> + Clone, watch: &Watch) -> Result<Self> {
        let chains = Chains::new(nodes, arcs, watch)?;
        let mut places = vec![(NO_PART, 0); chains.len()];
        let mut order = Vec::with_capacity(chains.len());
        let mut sizes = Vec::new();
        chains.components(watch, |members, cyclic| {
            if cyclic {
                members.sort_unstable();
                let mut size = 0;
                for &chain in members.iter() {
                    let nodes = chains.nodes(chain);
                    let offset = index(size + 1).wrapping_sub(index(nodes.start));
                    places[chain as usize] = (index(sizes.len()), offset);
                    size += nodes.len();
                }
                sizes.push(size);
            }
            order.extend_from_slice(members);
        })?;
        Ok(Self {
            chains: Some(chains),
            places,
            order,
            sizes,
        })
    }

    /// The part of a node, and its number there.
    #[inline]
    fn place(&self, node: u32) -> (u32, u32) {
        let Some(chains) = &self.chains else {
            return (0, node + 1);
        };
        let (part, offset) = self.places[chains.of_node[node as usize] as usize];
        (part, node.wrapping_add(offset))
    }

    /// The part that holds both ends of an arc, if one does, and the arc in its numbering.
    #[inline]
    fn inner(&self, arc: Arc) -> Option<(usize, Arc)> {
        let (part, tail) = self.place(arc.tail);
        if part == NO_PART || arc.capacity == 0 {
            return None;
        }
        let (other, head) = self.place(arc.head);
        (part == other).then_some((
            part as usize,
            Arc {
                tail: head,
                head: tail,
                ..arc
            },
        ))
    }

    /// The smallest ranks from 0 up that agree with the flow of the balanced parts.
    ///
    /// Arcs between components are empty, so each only sets a floor to the rank of its head.
    fn smallest_ranks<F: Int>(
        &self,
        parts: &mut [Residual<F, R>],
        nodes: usize,
        ceiling: R,
        watch: &Watch,
    ) -> Result<Vec<i64>> {
        let Some(chains) = &self.chains else {
            let graph = &mut parts[0];
            graph.raise_all(|_| ceiling, watch)?;
            let nodes = graph.nodes[graph.real()].iter();
            return Ok(nodes
                .map(|node| i64::narrow((ceiling - node.rank).widen()))
                .collect());
        };
        let mut rank = vec![R::zero(); nodes];
        let part_of = |chain: u32| self.places[chain as usize].0;
        let together = |a: &u32, b: &u32| part_of(*a) == part_of(*b) && part_of(*a) != NO_PART;
        for members in self.order.chunk_by(together).rev() {
            let part = part_of(members[0]);
            let nodes = members.iter().flat_map(|&chain| chains.nodes(chain));
            if part == NO_PART {
                let chain = &mut rank[chains.nodes(members[0])];
                let floor = chain.iter().copied().max().unwrap_or_default();
                chain.fill(floor);
            } else {
                let graph = &mut parts[part as usize];
                let floor: Vec<R> = nodes.clone().map(|node| rank[node]).collect();
                graph.raise_all(|node| -floor[node - 1], watch)?;
                for (node, state) in nodes.clone().zip(&graph.nodes[1..]) {
                    rank[node] = -state.rank;
                }
            }
            nodes.for_each(|node| {
                for &(head, shift) in chains.exits(node..node + 1) {
                    if part == NO_PART || self.place(head).0 != part {
                        rank[head as usize] = rank[head as usize].max(rank[node] + shift);
                    }
                }
            });
        }
        Ok(rank
            .into_iter()
            .map(|rank| i64::narrow(rank.widen()))
            .collect())
    }
}
