//! One order of all vertices, from the orders of the components.
//!
//! Many orders have the same upsets: one that won its only contest could stand anywhere above its
//! opponent. Among those, each vertex stands as near as it can to where its record puts it.

use super::By;
use super::component::{Lead, Lists};
use crate::integers::index;
use crate::{Network, Result, memory};

/// The balance of each vertex's wins as a share of its contests, drawn towards 0 if those are few.
pub(super) fn merits(network: &Network, place: &[u32]) -> Result<Vec<f64>> {
    let mut records = memory::filled((0_i128, 0_i128), place.len())?;
    for edge in network.edges() {
        records[place[edge.source as usize] as usize].0 += edge.weight;
        records[place[edge.target as usize] as usize].1 += edge.weight;
    }
    let mean_contests = 2.0 * network.total_weight() as f64 / place.len() as f64;
    let merit =
        |&(won, lost): &(i128, i128)| (won - lost) as f64 / ((won + lost) as f64 + mean_contests);
    memory::collected(records.iter().map(merit))
}

/// All vertices from the top down. Every lead points down, unless it points up in its chain.
pub(super) fn arrange(
    leads: &[Lead],
    chains: &[Vec<u32>],
    merit: &[f64],
    by: By,
) -> Result<Vec<u32>> {
    let vertices = index(merit.len());
    // Each vertex has the first one of its chain, and its own place in that.
    let mut in_chain = memory::collected((0..vertices).map(|vertex| (vertex, 0)))?;
    for chain in chains {
        for (place, &vertex) in chain.iter().enumerate() {
            in_chain[vertex as usize] = (chain[0], place);
        }
    }
    // Where distances count, a chain moves as one block: a vertex within it would add to them.
    let block = |vertex: u32| match by {
        By::Weight => vertex,
        By::Pairs => in_chain[vertex as usize].0,
    };
    let kept = leads.iter().filter_map(|lead| {
        let (winner, loser) = (
            in_chain[lead.winner as usize],
            in_chain[lead.loser as usize],
        );
        let is_kept = winner.0 != loser.0 || (by == By::Weight && winner.1 < loser.1);
        is_kept.then(|| (block(lead.winner), block(lead.loser)))
    });
    let below = Lists::new(merit.len(), kept)?;

    let mut merit = merit.to_vec();
    for chain in chains.iter().filter(|_| by == By::Pairs) {
        let total: f64 = chain.iter().map(|&vertex| merit[vertex as usize]).sum();
        merit[chain[0] as usize] = total / chain.len() as f64;
    }
    let height = heights(&below, &merit)?;
    let mut order = memory::collected(0..vertices)?;
    order.sort_unstable_by(|&a, &b| {
        let (first, second) = (height[block(a) as usize], height[block(b) as usize]);
        let places = |vertex: u32| in_chain[vertex as usize].1;
        (second.0.total_cmp(&first.0)).then((first.1, places(a)).cmp(&(second.1, places(b))))
    });
    Ok(order)
}

/// For each node of an acyclic graph, a number near its merit that never rises along an arc, and
/// its place in a topological order.
///
/// The number lies halfway between the least merit above the node and the greatest below it, its
/// own included. No such numbers stray less far from the merits at their worst.
fn heights(below: &Lists<u32>, merit: &[f64]) -> Result<Vec<(f64, usize)>> {
    let nodes = 0..index(merit.len());
    let mut waiting = memory::filled(0_u32, merit.len())?;
    for &lower in nodes.clone().flat_map(|node| below.of(node)) {
        waiting[lower as usize] += 1;
    }
    let mut sorted: Vec<u32> = nodes.filter(|&node| waiting[node as usize] == 0).collect();
    let (mut least_above, mut next) = (merit.to_vec(), 0);
    while let Some(&node) = sorted.get(next) {
        for &lower in below.of(node) {
            least_above[lower as usize] =
                least_above[lower as usize].min(least_above[node as usize]);
            waiting[lower as usize] -= 1;
            if waiting[lower as usize] == 0 {
                sorted.push(lower);
            }
        }
        next += 1;
    }
    let mut most_below = merit.to_vec();
    let mut height = memory::filled((0.0, 0), merit.len())?;
    for (place, &node) in sorted.iter().enumerate().rev() {
        let lower = below
            .of(node)
            .iter()
            .map(|&lower| most_below[lower as usize]);
        let node = node as usize;
        most_below[node] = lower.fold(merit[node], f64::max);
        height[node] = ((least_above[node] + most_below[node]) / 2.0, place);
    }
    Ok(height)
}
