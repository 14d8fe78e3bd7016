//! A strict order with the least weight of upsets: the minimum feedback arc set.
//!
//! The problem is NP-hard, so an order is searched for, and proven best only where that is quick.
//!
//! 1. The two directions of each pair are netted, since every order pays for the lighter one.
//! 2. Only a cycle forces an upset, so each strongly connected [`Component`] is ordered alone.
//! 3. Its order starts from the exact agony ranks, and [`anneal`] moves single vertices.
//! 4. In a small component, [`exact`] finds a better order or proves that there is none.
//! 5. [`arrange`] joins the components, and settles what the upsets leave open.
//!
//! Vertices are numbered by their names before all that, and the search runs on one thread, so the
//! answer depends neither on the order of the edges nor on the machine.

mod anneal;
mod arrange;
mod component;
mod distances;
mod exact;
mod packing;
#[cfg(test)]
mod tests;

use crate::integers::index;
use crate::{Error, Network, Result, Watch, memory};
pub(crate) use component::Lists;
use component::{Component, Lead};

/// The steps of work that proofs may take at an effort of 1: some tenths of a second.
const WORK_OF_PROOFS: f64 = 1e8;
/// Each lead adds this much, so that any number of tiny components can be proven.
const WORK_PER_LEAD: f64 = 200.0;

/// What an order is judged by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum By {
    /// The weight of the edges that point up.
    Weight,
    /// The number of pairs whose lower side won more, and then the sum of their distances.
    Pairs,
}

/// What an order costs. The first field decides, and the second breaks ties.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    /// The weight of the leads that point up.
    pub upsets: i128,
    /// Their distances in the order. It is 0 under [`By::Weight`].
    pub distance: u64,
}

/// An order of the vertices that have edges.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Order {
    /// The rank of each active pair. All differ.
    pub rank: Vec<i64>,
    /// The least cost of any order, where that has been proven. This order then has it.
    pub least: Option<Cost>,
}

/// Orders a network without times. `place` numbers its active pairs in the order of their names.
pub(crate) fn strict_order(
    network: &Network,
    place: &[u32],
    by: By,
    effort: f64,
    seed: u64,
    watch: &Watch,
) -> Result<Order> {
    check_places(network, place)?;
    let leads = component::leads(network, place, by)?;
    let merit = arrange::merits(network, place)?;
    let mut components = component::components(place.len(), &leads, watch)?;
    // The small ones come first, so that a hard one cannot use up the work that they need.
    components.sort_by_key(|component| component.leads.len());

    let all_leads = components.iter().map(|one| one.leads.len()).sum();
    let sweeps = |one: &Component| anneal::sweeps(one.leads.len(), all_leads, effort);
    let work = |one| sweeps(one).saturating_mul(one.leads.len());
    watch.add_work(components.iter().map(work).fold(0, usize::saturating_add));
    let mut budget = Budget(effort * WORK_OF_PROOFS);
    let mut least = Some(Cost::default());
    let mut chains = Vec::new();
    for component in &components {
        let mut order = anneal::search(component, sweeps(component), seed, watch)?;
        budget.0 = budget.0.max(0.0) + WORK_PER_LEAD * component.leads.len() as f64;
        let mut proven = exact::settle(component, By::Weight, &mut order, &mut budget, watch)?;
        if by == By::Pairs {
            // Distances take far longer to prove, so the number of pairs has been settled first.
            distances::shorten(component, &mut order, &merit, watch)?;
            if proven.is_some() {
                proven = exact::settle(component, by, &mut order, &mut budget, watch)?;
                // A best order gets no cheaper by this, but equals come in the order of merit.
                distances::shorten(component, &mut order, &merit, watch)?;
            }
        }
        least = least.zip(proven).map(|(others, own)| Cost {
            upsets: others.upsets + own.upsets,
            distance: others.distance + own.distance,
        });
        let named = order.iter().map(|&own| component.vertices[own as usize]);
        chains.push(named.collect());
    }

    let position = positions(&arrange::arrange(&leads, &chains, &merit, by)?);
    let rank = memory::collected(place.iter().map(|&v| position[v as usize].into()))?;
    Ok(Order { rank, least })
}

/// What these ranks of the active pairs cost, counted from the network's own edges.
pub(crate) fn cost_of_ranks(network: &Network, rank: &[i64], by: By) -> Result<Cost> {
    let unchanged: Vec<u32> = (0..index(rank.len())).collect();
    let leads = component::leads(network, &unchanged, by)?;
    Ok(cost(&leads, by, |vertex| rank[vertex as usize]))
}

/// The weight of the edges that point up at these ranks of the active pairs, in integer weights.
pub(crate) fn weight_of_upsets(network: &Network, rank: &[i64]) -> i128 {
    let upsets = network.edges().filter(|edge| edge.difference(rank) > 0);
    upsets.map(|edge| edge.weight).sum()
}

fn cost(leads: &[Lead], by: By, rank: impl Fn(u32) -> i64) -> Cost {
    let mut cost = Cost::default();
    for lead in leads {
        let (winner, loser) = (rank(lead.winner), rank(lead.loser));
        if winner > loser {
            cost.upsets += lead.weight;
            if by == By::Pairs {
                cost.distance += winner.abs_diff(loser);
            }
        }
    }
    cost
}

/// Where each vertex stands in `order`.
fn positions(order: &[u32]) -> Vec<u32> {
    let mut position = vec![0; order.len()];
    for (place, &vertex) in order.iter().enumerate() {
        position[vertex as usize] = index(place);
    }
    position
}

fn check_places(network: &Network, place: &[u32]) -> Result<()> {
    let mut sorted = memory::collected(place.iter().copied())?;
    sorted.sort_unstable();
    if network.steps().next().is_some() || !sorted.into_iter().eq(0..index(network.pairs())) {
        return Err(Error::Invalid(
            "an order needs a network without times, and a place of its own for each vertex."
                .into(),
        ));
    }
    Ok(())
}

/// The steps of work that are left. Steps are counted, not seconds, so that all machines agree.
struct Budget(f64);

impl Budget {
    fn spend(&mut self, steps: usize) {
        self.0 -= steps as f64;
    }

    fn is_spent(&self) -> bool {
        self.0 < 0.0
    }
}
