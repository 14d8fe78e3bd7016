//! Rounds of searching and pushing, until no excess is left.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::Curve;
use super::guess::{Smooth, is_worth_scaling, scale};
use super::locality::{is_crowd, release};
use super::residual::{Node, Residual};
use super::search::Search;
use super::waves::Waves;
use crate::integers::{Int, index};
use crate::memory::{check_room, give_back};
use crate::threads::{self, with_threads};
use crate::{Result, Watch};

/// Threads pay once this many arc ends lie outside the largest part.
const WORTH_THREADS: usize = if cfg!(test) { 40 } else { 20_000 };

/// The fewest nodes and arc ends that are worth a thread of their own, and the most such regions.
const SMALLEST_REGION: usize = if cfg!(test) { 30 } else { 120_000 };
const MOST_REGIONS: usize = 8;

/// The skewness below which turning a part over and back costs more than it saves.
const WORTH_TURNING: f64 = 0.2;

/// A quick attempt is given up after so many rounds: about as many as a solve by stages takes.
const MOST_ROUNDS: usize = if cfg!(test) { 6 } else { 300 };

/// With fewer nodes than this, even a deep hierarchy is solved as soon by rounds alone.
const WORTH_SCALING: usize = if cfg!(test) { 20 } else { 4096 };

/// What the lists of the search and the waves may need as they grow, in bytes per node and end.
const ROOM_FOR_LISTS: (usize, usize) = (48, 8);

/// What all parts of a problem share.
#[derive(Clone, Copy)]
pub(super) struct Task<'a, R> {
    pub curves: &'a [Curve],
    /// Whether to start from a guess, and to give up after [`MOST_ROUNDS`].
    pub is_quick: bool,
    /// Whether all ranks start at 0.
    pub is_cold: bool,
    /// No optimum needs a larger rank, so no search looks farther. It is positive.
    pub horizon: R,
    /// No rank may be larger.
    pub ceiling: R,
}

/// Runs `work` on the parts. If one of them is large and most of the whole, threads share it.
pub(super) fn sharing_the_largest<'a, F: Int, R: Int, T: Send>(
    parts: &mut [Residual<'a, F, R>],
    work: impl FnOnce(&mut [Residual<'a, F, R>]) -> Result<T> + Send,
) -> Result<T> {
    let all: usize = parts.iter().map(Residual::size).sum();
    let is_worth = |part: &Residual<F, R>| part.size() >= (2 * SMALLEST_REGION).max(all / 3 * 2);
    match parts.iter().position(is_worth) {
        Some(largest) if !threads::are_busy() => with_threads(|| {
            let regions = (parts[largest].size() / SMALLEST_REGION).min(MOST_REGIONS);
            parts[largest].cut_into(regions.min(rayon::current_num_threads()));
            work(parts)
        }),
        _ => work(parts),
    }
}

/// Makes the ranks of each part optimal within `0..=ceiling`, and says if that was not given up.
///
/// Excess may be left at the ceiling, and deficits at rank 0.
pub(super) fn balance<F: Int, R: Int>(
    parts: &mut [Residual<F, R>],
    task: Task<R>,
    watch: &Watch,
) -> Result<bool> {
    let (per_node, per_end) = ROOM_FOR_LISTS;
    let room = |part: &Residual<F, R>| per_node * part.nodes.len() + per_end * part.ends.len();
    check_room(parts.iter().map(room).max().unwrap_or(0))?;
    let smooth = LazyLock::new(|| Smooth::new(task.curves));
    let one = |balancer: &mut Balancer<F, R>, part: &mut Residual<F, R>| {
        let ceiling = task.ceiling;
        if !task.is_quick {
            return balancer.balance(part, task, usize::MAX, watch);
        } else if part.has_curves() {
            if (task.is_cold || Smooth::is_worth(part, ceiling))
                && let Some(smooth) = smooth.as_ref().map_err(Clone::clone)?
                && !smooth.guess(part, ceiling, watch)?
            {
                return Ok(false);
            }
        } else if task.is_cold && is_worth_scaling(part) {
            // Scaling knows no ceiling. Stages do.
            if ceiling < task.horizon {
                return Ok(false);
            }
            scale(part, ceiling, watch)?;
        }
        balancer.balance(part, task, MOST_ROUNDS, watch)
    };
    let sizes = || parts.iter().map(|part| part.ends.len());
    // The pool that shares a large part is our own, so the other parts may run in it too.
    let is_shared = parts.iter().any(|part| part.regions.len() > 1);
    let is_little = sizes().sum::<usize>() - sizes().max().unwrap_or(0) < WORTH_THREADS;
    if is_little || (threads::are_busy() && !is_shared) {
        let mut balancer = Balancer::default();
        return (parts.iter_mut()).try_fold(true, |all, part| Ok(all && one(&mut balancer, part)?));
    }
    let each = parts.par_iter_mut().map_init(Balancer::default, one);
    with_threads(|| each.try_reduce(|| true, |a, b| Ok(a && b)))
}

/// The solver's working memory, kept from one part to the next.
#[derive(Default)]
struct Balancer<F, R> {
    search: Search<R>,
    waves: Waves<F>,
    /// The nodes that take excess in: those with a deficit, and those at the ceiling.
    roots: Vec<u32>,
    /// The other nodes with excess.
    senders: Vec<u32>,
}

impl<F: Int, R: Int> Balancer<F, R> {
    /// Balances the graph, and says whether the `rounds` that it may take were enough.
    fn balance(
        &mut self,
        graph: &mut Residual<F, R>,
        task: Task<R>,
        mut rounds: usize,
        watch: &Watch,
    ) -> Result<bool> {
        // Pushing is good at gathering flow and poor at spreading it, so hubs should be deficits.
        let mut turned = skewness(graph) >= WORTH_TURNING;
        if turned {
            let top = graph.ranks().max().unwrap_or_default();
            graph.turn_over(top, watch)?;
        }
        if task.is_cold && task.ceiling >= task.horizon && self.stalls(graph, task, watch)? {
            // Unlike the rounds, scaling is quicker where the hubs send.
            graph.turn_over(graph.ranks().max().unwrap_or_default(), watch)?;
            turned = !turned;
            scale(graph, task.ceiling, watch)?;
        }
        self.rounds(graph, task, &mut rounds, watch)?;
        // Deficits never rise. One that started above rank 0 is left there if the ceiling took the
        // excess that it lacks. Turned over, it is an excess, and rises as far as it must.
        let is_stranded = |node: &Node<F, R>| node.excess < F::zero() && node.rank > R::zero();
        if (self.roots.iter()).any(|&node| is_stranded(&graph.nodes[node as usize])) {
            graph.turn_over(task.ceiling, watch)?;
            turned = !turned;
            self.rounds(graph, task, &mut rounds, watch)?;
        }
        if turned {
            graph.turn_over(task.ceiling, watch)?;
        }
        Ok(rounds > 0)
    }

    /// Runs the first few rounds, and says whether they show a deep hierarchy that can be scaled.
    ///
    /// Rounds add about one level each. In a shallow hierarchy, four of them halve the senders or
    /// better. Scaling takes as long as some forty rounds, whatever the depth. It knows no
    /// links, and gains nothing where shifts above 1 make the rounds rise faster.
    fn stalls(&mut self, graph: &mut Residual<F, R>, task: Task<R>, watch: &Watch) -> Result<bool> {
        let is_plain = !task.is_quick && !graph.has_curves();
        if !is_plain
            || graph.nodes.len() < WORTH_SCALING
            || graph.nodes.iter().any(Node::is_linked)
            || graph.ends.iter().any(|end| end.slack > R::one())
        {
            return Ok(false);
        }
        self.rounds(graph, task, &mut 3, &watch.step())?;
        let before = self.senders.len();
        self.rounds(graph, task, &mut 4, &watch.step())?;
        let left = self.senders.len();
        Ok(left > before / 5 * 3 && left > graph.nodes.len() / 10)
    }

    /// Searches and pushes until no excess is left below the ceiling, or no `rounds`.
    fn rounds(
        &mut self,
        graph: &mut Residual<F, R>,
        Task {
            horizon, ceiling, ..
        }: Task<R>,
        rounds: &mut usize,
        watch: &Watch,
    ) -> Result<()> {
        let Self {
            search,
            waves,
            roots,
            senders,
        } = self;
        let is_root = |node: Node<F, R>| node.excess < F::zero() || node.rank == ceiling;
        roots.clear();
        senders.clear();
        for node in graph.real() {
            if is_root(graph.nodes[node]) {
                roots.push(index(node));
            } else if graph.nodes[node].excess > F::zero() {
                senders.push(index(node));
            }
        }
        // A round about halves the senders, so the binary digits of their number show the progress.
        let digits = |senders: &[u32]| (usize::BITS - senders.len().leading_zeros()) as usize;
        let (size, mut left) = (graph.ends.len(), digits(senders));
        watch.add_work(left * size);

        while !senders.is_empty() && *rounds > 0 {
            *rounds -= 1;
            search.raise(graph, roots, senders, ceiling, horizon, watch)?;
            roots.extend(search.take_at_ceiling());
            // Waves after the first may do a third of the work of the search. Threads speed up the
            // search but not them, so each further thread shortens them.
            let budget = search.work() / (3 * graph.regions.len());
            let is_crowded = is_crowd(senders.len(), graph.nodes.len());
            if is_crowded {
                search.shrink();
                give_back();
            }
            waves.run(graph, &mut search.height, senders, ceiling, budget, watch)?;
            if is_crowded {
                *waves = Waves::default();
                give_back();
            }
            roots.retain(|&node| is_root(graph.nodes[node as usize]));
            release(roots);

            watch.advance(left.saturating_sub(digits(senders)) * size);
            left = left.min(digits(senders));
        }
        watch.advance(left * size);
        Ok(())
    }
}

/// From -1 to 1: how far the largest imbalances of chains are excess, not deficit.
fn skewness<F: Int, R: Int>(graph: &Residual<F, R>) -> f64 {
    let (mut signed, mut unsigned) = (0.0, f64::MIN_POSITIVE);
    for chain in graph.nodes.chunk_by(|node, _| node.room_onward > F::zero()) {
        let excess = chain.iter().fold(F::zero(), |sum, node| sum + node.excess);
        let excess = excess.to_f64().unwrap_or_default();
        signed += excess * excess.abs();
        unsigned += excess * excess;
    }
    signed / unsigned
}
