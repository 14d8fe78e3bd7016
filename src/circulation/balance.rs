//! Rounds of searching and pushing, until no excess is left.

use rayon::prelude::*;

use super::bends::Bends;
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

/// The share of its first excess that a coarse stage may leave to the next.
const ROUGH: f64 = 0.005;

/// How far the ranks of a problem reach.
#[derive(Clone, Copy)]
pub(super) struct Limits<R> {
    /// No path from an excess to a deficit is longer.
    pub horizon: R,
    /// No rank may be larger.
    pub ceiling: R,
}

/// Makes the ranks of each part optimal within `0..=ceiling`.
///
/// Excess may be left at the ceiling, and deficits at rank 0.
pub(super) fn balance<'a, F: Int, R: Int>(
    parts: &mut [Residual<'a, F, R>],
    finer: &'a [Vec<Bends<F, R>>],
    limits: Limits<R>,
    watch: &Watch,
) -> Result<()> {
    let Limits { horizon, ceiling } = limits;
    let one = |balancer: &mut Balancer<R>, part: &mut Residual<'a, F, R>| {
        // Pushing is good at gathering flow and poor at spreading it, so hubs should be deficits.
        let mut turned = skewness(part) >= WORTH_TURNING;
        if turned {
            let top = part.ranks().max().unwrap_or_default();
            part.turn_over(top, watch)?;
        }
        for bends in finer {
            balancer.rounds(part, ceiling, horizon, ROUGH, watch)?;
            part.switch_to(bends);
        }
        balancer.rounds(part, ceiling, horizon, 0.0, watch)?;
        // Deficits never rise. One that started above rank 0 may be left there, if the ceiling took
        // the excess that it lacks. Turned over, it is an excess, and rises as far as it must.
        if part
            .nodes
            .iter()
            .any(|node| node.excess < F::zero() && node.rank > R::zero())
        {
            part.turn_over(ceiling, watch)?;
            turned = !turned;
            balancer.rounds(part, ceiling, horizon, 0.0, watch)?;
        }
        if turned {
            part.turn_over(ceiling, watch)?;
        }
        Ok(())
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
        horizon: R,
        share: f64,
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

        let excess = |graph: &Residual<F, R>, senders: &[u32]| {
            senders
                .iter()
                .fold(F::zero(), |sum, &node| {
                    sum + graph.nodes[node as usize].excess
                })
                .to_f64()
                .unwrap_or_default()
        };
        let enough = share * excess(graph, senders);
        while !senders.is_empty() {
            if share > 0.0 && excess(graph, senders) <= enough {
                senders.clear();
                break;
            }
            let risen = search.raise(graph, roots, senders, |_| ceiling, horizon, watch)?;
            roots.extend(
                risen
                    .iter()
                    .filter(|&&node| graph.nodes[node as usize].rank == ceiling),
            );
            let budget = search.work / 2;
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
