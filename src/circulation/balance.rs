//! Rounds of searching and pushing, until no excess is left.

use super::residual::Residual;
use super::search::Search;
use super::waves::Waves;
use crate::integers::{Int, index};
use crate::{Result, Watch};

/// The solver's working memory, kept from one part to the next.
#[derive(Default)]
pub(super) struct Balancer<R> {
    search: Search<R>,
    waves: Waves,
    /// The nodes that take excess in: those with a deficit, and those at the ceiling.
    roots: Vec<u32>,
    /// The other nodes with excess.
    senders: Vec<u32>,
}

impl<R: Int> Balancer<R> {
    /// Makes the ranks, which start at 0, optimal within `0..=ceiling`.
    ///
    /// No path is longer than `depth`. Deficits stay at rank 0, and excess may be left at the
    /// ceiling. Every round delivers some excess, since the search has made a path for all of it;
    /// so the rounds end.
    pub fn balance<F: Int>(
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
            // Both lists start out long, and are short by the time that the search needs most room.
            roots.shrink_to(2 * roots.len() + 1024);
            senders.shrink_to(2 * senders.len() + 1024);

            watch.advance(left.saturating_sub(digits(senders)) * size);
            left = left.min(digits(senders));
        }
        Ok(())
    }
}
