//! Rounds of searching and pushing, until no excess is left.

use rayon::prelude::*;

use super::locality::release;
use super::residual::Residual;
use super::search::Search;
use super::waves::Waves;
use crate::integers::{Int, index};
use crate::threads::with_threads;
use crate::{Result, Watch};

/// Threads pay once this many halves lie outside the largest part.
const WORTH_THREADS: usize = if cfg!(test) { 40 } else { 20_000 };

/// The skewness below which turning a part over and back costs more than it saves.
const WORTH_TURNING: f64 = 0.2;

/// Makes the ranks of each part, which start at 0, optimal within `0..=ceiling`.
///
/// No path is longer than `depth`. Excess may be left at the ceiling, and deficits at rank 0.
pub(super) fn balance<F: Int, R: Int>(
    parts: &mut [Residual<F, R>],
    ceiling: R,
    depth: R,
    watch: &Watch,
) -> Result<()> {
    let one = |balancer: &mut Balancer<R>, part: &mut Residual<F, R>| {
        // Pushing is good at gathering flow and poor at spreading it, so hubs should be deficits.
        if skewness(part) < WORTH_TURNING {
            return balancer.rounds(part, ceiling, depth, watch);
        }
        part.turn_over(R::zero(), watch)?;
        balancer.rounds(part, ceiling, depth, watch)?;
        part.turn_over(ceiling, watch)
    };
    let sizes = || parts.iter().map(|part| part.halves.len());
    if sizes().sum::<usize>() - sizes().max().unwrap_or(0) < WORTH_THREADS {
        let mut balancer = Balancer::default();
        return parts
            .iter_mut()
            .try_for_each(|part| one(&mut balancer, part));
    }
    with_threads(|| {
        parts
            .par_iter_mut()
            .try_for_each_init(Balancer::default, one)
    })
}

/// The solver's working memory, kept from one part to the next.
#[derive(Default)]
struct Balancer<R> {
    search: Search<R>,
    waves: Waves,
    /// The nodes that take excess in: those with a deficit, and those at the ceiling.
    roots: Vec<u32>,
    /// The other nodes with excess.
    senders: Vec<u32>,
}

impl<R: Int> Balancer<R> {
    /// Every round delivers some excess, since the search has made a path for all; so they end.
    fn rounds<F: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        ceiling: R,
        depth: R,
        watch: &Watch,
    ) -> Result<()> {
        let Self {
            search,
            waves,
            roots,
            senders,
        } = self;
        let is_root = |graph: &Residual<F, R>, node: u32| {
            let node = graph.nodes[node as usize];
            node.excess < F::zero() || node.rank == ceiling
        };
        roots.clear();
        for node in graph.real().map(index) {
            if is_root(graph, node) {
                roots.push(node);
            } else if graph.nodes[node as usize].excess > F::zero() {
                senders.push(node);
            }
        }
        // The senders dwindle by about one factor a round, so their digits measure the work left.
        let digits = |senders: &[u32]| (usize::BITS - senders.len().leading_zeros()) as usize;
        let (size, mut left) = (graph.halves.len(), digits(senders));
        watch.expect(left * size);

        while !senders.is_empty() {
            let risen = search.raise(graph, roots, senders, |_| ceiling, depth, watch)?;
            roots.extend(
                risen
                    .iter()
                    .filter(|&&node| graph.nodes[node as usize].rank == ceiling),
            );
            let budget = search.work / 4;
            waves.run(graph, &mut search.height, senders, ceiling, budget, watch)?;
            roots.retain(|&node| is_root(graph, node));
            release(roots);
            release(senders);

            watch.advance(left.saturating_sub(digits(senders)) * size);
            left = left.min(digits(senders));
        }
        Ok(())
    }
}

/// From -1 to 1: how far the largest imbalances of chains are excess, not deficit.
fn skewness<F: Int, R: Int>(graph: &Residual<F, R>) -> f64 {
    let (mut signed, mut unsigned) = (0.0, f64::MIN_POSITIVE);
    for chain in graph.nodes.chunk_by(|node, _| node.onward > F::zero()) {
        let excess = chain.iter().fold(F::zero(), |sum, node| sum + node.excess);
        let excess = excess.to_f64().unwrap_or_default();
        signed += excess * excess.abs();
        unsigned += excess * excess;
    }
    signed / unsigned
}
