//! How far each rank can rise before the flow has to change: shortest paths in the residual graph.
//!
//! The search goes backward from the *roots*. A way over an arc is as long as its *gap*: the rise
//! after which the arc can carry more. A node's distance to the nearest root is its *rise*; with
//! that added to every rank, shortest paths are open. Among these, a node's *height* is the least
//! number of arcs on the way, links not counted.
//!
//! In a hierarchy, nearly all nodes lie at distance 0 (`layers`) or 1 (`lift`), and each of these
//! has a fast way of its own. Dijkstra's search finds the rest (`farther`).

mod farther;
mod layers;
mod lift;
mod queue;
mod runs;

use std::mem::take;

use self::layers::{BATCH, Front};
use self::queue::Queue;
use super::locality::is_crowd;
use super::regions::Mail;
use super::residual::{BLOCK, Residual, ToEnd};
use crate::integers::{Int, index};
use crate::memory::{give_back, with_capacity};
use crate::{Result, Watch};

/// In the graph's `marks`: the node's distance and height are not known yet.
const UNSETTLED: u8 = 1 << 2;
/// In the graph's `marks`: the node is unsettled, and not among the seeds.
const UNSEEN: u8 = 1 << 3;
/// In the graph's `marks`: the search goes on until it has settled the node.
const WANTED: u8 = 1 << 4;
/// In the graph's `marks`: the node may be a root, or have an open arc to a lower node.
pub(super) const EXIT: u8 = 1 << 5;

/// The height of a node from which no way is known.
pub(super) const NO_WAY: u32 = u32::MAX;

/// The search's working memory, and what it found last.
#[derive(Default)]
pub(super) struct Search<R> {
    pub height: Vec<u32>,
    /// How many nodes are unsettled, and how many of those are wanted.
    unsettled: usize,
    missing: usize,
    /// One for each region.
    fronts: Vec<Front>,
    /// The nodes that can send to the last layer.
    sighted: Mail<u32>,
    /// The arc ends whose opposite ends were lifted.
    stretched: Mail<ToEnd>,
    /// The nodes left to Dijkstra's search, in ascending order.
    rising: Vec<u32>,
    /// Tentative while a node is unsettled; 0 between searches.
    rise: Vec<R>,
    queue: Queue<R>,
}

impl<R: Int> Search<R> {
    /// Raises the ranks until each `wanted` node has an open path to a root or to the `ceiling`.
    ///
    /// The nodes at the ceiling must be among the roots. No rank rises by much more than `horizon`.
    pub fn raise<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        roots: &[u32],
        wanted: &[u32],
        ceiling: R,
        horizon: R,
        watch: &Watch,
    ) -> Result<()> {
        self.start(graph, roots)?;
        for &node in wanted {
            graph.marks[node as usize] |= WANTED;
        }
        self.missing = wanted.len();
        self.settle_layers(graph, false, watch)?;
        if self.missing > 0 {
            self.lift(graph, ceiling, watch)?;
            if is_crowd(wanted.len(), graph.nodes.len()) {
                self.stretched = Mail::default();
                (self.fronts.iter_mut()).for_each(|front| front.runs = Vec::new());
                give_back();
            }
            self.settle_layers(graph, false, watch)?;
        }
        if self.missing > 0 {
            self.settle_farther(graph, |_| ceiling, horizon, false, watch)?;
            graph.raise(&self.rising, &self.rise, watch)?;
            for &node in &self.rising {
                let risen = take(&mut self.rise[node as usize]) > R::zero();
                if risen && graph.nodes[node as usize].rank == ceiling {
                    self.fronts[0].at_ceiling.push(node);
                }
            }
        }
        Ok(())
    }

    /// Takes the nodes that the last search raised to the ceiling.
    pub fn take_at_ceiling(&mut self) -> impl Iterator<Item = u32> {
        (self.fronts.iter_mut()).flat_map(|front| take(&mut front.at_ceiling))
    }

    /// The number of nodes and arc ends that the last search looked at.
    pub fn work(&self) -> usize {
        self.fronts.iter().map(|front| front.work).sum()
    }

    /// Gives back all memory but that of the heights.
    pub fn shrink(&mut self) {
        *self = Self {
            height: take(&mut self.height),
            ..Self::default()
        };
    }

    /// Raises every rank as far as the flow allows, but not past its `ceiling`.
    ///
    /// A deficit can only be left where ranks are limited, and holds its node where it is. If this
    /// is the graph's `last` search, only its ranks and flows are kept right.
    pub fn raise_all<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: impl Fn(usize) -> R,
        last: bool,
        watch: &Watch,
    ) -> Result<()> {
        // Only differences matter to the flow, so first all ranks move together until one is held.
        let gap = |graph: &Residual<F, R>, node: usize| match graph.nodes[node] {
            held if held.excess < F::zero() => R::zero(),
            free => ceiling(node) - free.rank,
        };
        let least = graph
            .real()
            .map(|node| gap(graph, node))
            .min()
            .unwrap_or_default();
        let mut roots = take(&mut self.rising);
        roots.clear();
        roots.extend(
            graph
                .real()
                .filter(|&node| gap(graph, node) == least)
                .map(index),
        );
        for node in graph.real() {
            graph.nodes[node].rank += least;
        }
        let all_held = roots.len() == graph.real().len();
        if !all_held {
            self.start(graph, &roots)?;
        }
        self.rising = roots;
        if all_held {
            return Ok(());
        }
        self.missing = usize::MAX;
        self.settle_layers(graph, true, watch)?;
        self.settle_farther(graph, &ceiling, R::max_value(), true, watch)?;
        // The flow of a convex arc is read from its rooms and its ranks together.
        if last && !graph.has_curves() {
            for &node in &self.rising {
                graph.nodes[node as usize].rank += self.rise[node as usize];
            }
        } else {
            graph.raise(&self.rising, &self.rise, watch)?;
        }
        for &node in &self.rising {
            self.rise[node as usize] = R::zero();
        }
        Ok(())
    }

    fn start<F: Int>(&mut self, graph: &mut Residual<F, R>, roots: &[u32]) -> Result<()> {
        let (regions, nodes) = (&graph.regions, graph.nodes.len());
        self.unsettled = graph.real().len();
        if self.height.capacity() < nodes {
            self.height = with_capacity(nodes)?;
        }
        self.height.resize(nodes, NO_WAY);
        self.fronts.resize_with(regions.len(), Front::default);
        let windows = (regions.nodes(&mut graph.marks)).zip(regions.nodes(&mut self.height));
        let shares = self.fronts.iter_mut().zip(windows);
        regions.step(nodes, shares, |(front, (mut marks, mut height))| {
            for marks in marks.all() {
                *marks = (*marks & !(WANTED | EXIT)) | UNSETTLED | UNSEEN;
            }
            height.all().fill(NO_WAY);
            front.sorter.fit(marks.range());
            front.batch.resize(BATCH + BLOCK, 0);
            front.work = 0;
            Ok(())
        })?;
        for blank in [0, nodes - 1] {
            graph.marks[blank] = 0;
        }
        self.rising.clear();
        self.sighted.reset(regions);
        self.stretched.reset(regions);
        if let Some(mail) = self.sighted.by_region().next() {
            regions.post_nodes(roots, mail);
        }
        Ok(())
    }
}
