//! The netted network, divided into its strongly connected components.

use super::By;
use crate::circulation::strong_components;
use crate::integers::index;
use crate::{Network, Result, Ties, Watch, Weights, memory, static_ranks};

/// Weights are cut to this many bits for the agony ranks, which are only a start.
const BITS_OF_THE_START: u32 = 30;

/// By how much one vertex of a pair won more than the other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lead {
    pub winner: u32,
    pub loser: u32,
    pub weight: i128,
}

/// A list for each vertex, all in one array.
pub(crate) struct Lists<T> {
    start: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// From (vertex, item) entries in any order.
    pub fn new(vertices: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Result<Self> {
        let mut start = memory::filled(0, vertices + 1)?;
        for (vertex, _) in entries.clone() {
            start[vertex as usize] += 1;
        }
        for vertex in 0..vertices {
            start[vertex + 1] += start[vertex];
        }
        // Each list is filled from its end, which leaves `start` at its first item.
        let mut items = memory::filled(T::default(), start[vertices])?;
        for (vertex, item) in entries {
            start[vertex as usize] -= 1;
            items[start[vertex as usize]] = item;
        }
        Ok(Self { start, items })
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[T] {
        &self.items[self.start[vertex as usize]..self.start[vertex as usize + 1]]
    }
}

/// Vertices that all lie on cycles of leads with each other, numbered from 0 by agony rank.
pub(super) struct Component {
    /// The number that each has in the whole network.
    pub vertices: Vec<u32>,
    /// The agony rank of each.
    pub level: Vec<i64>,
    pub leads: Vec<Lead>,
    /// Whom each vertex met, with its lead over them: negative where it is behind.
    pub opponents: Lists<(u32, f32)>,
}

/// One lead for each pair that is not tied, with the vertices numbered by `place`.
pub(super) fn leads(network: &Network, place: &[u32], by: By) -> Result<Vec<Lead>> {
    let key = |(position, &(source, target)): (usize, &(u32, u32))| {
        let (source, target) = (place[source as usize], place[target as usize]);
        let pair = u64::from(source.min(target)) << 32 | u64::from(source.max(target));
        (pair, position)
    };
    let mut edges = memory::collected(network.ends().iter().enumerate().map(key))?;
    edges.sort_unstable_by_key(|&(pair, _)| pair);

    let mut leads = memory::with_capacity(edges.len())?;
    for of_pair in edges.chunk_by(|a, b| a.0 == b.0) {
        let first = network.edge(of_pair[0].1);
        let signed = of_pair.iter().map(|&(_, position)| {
            let edge = network.edge(position);
            if edge.source == first.source {
                edge.weight
            } else {
                -edge.weight
            }
        });
        let net: i128 = signed.sum();
        let (source, target) = (place[first.source as usize], place[first.target as usize]);
        let (winner, loser) = if net > 0 {
            (source, target)
        } else {
            (target, source)
        };
        if net != 0 {
            let weight = if by == By::Pairs { 1 } else { net.abs() };
            leads.push(Lead {
                winner,
                loser,
                weight,
            });
        }
    }
    Ok(leads)
}

/// The components of more than one vertex.
pub(super) fn components(vertices: usize, leads: &[Lead], watch: &Watch) -> Result<Vec<Component>> {
    let ends = leads.iter().map(|lead| (lead.winner, lead.loser));
    let root = strong_components(vertices, ends, watch)?;
    let root_of = |vertex: u32| root[vertex as usize];
    let mut on_cycles = memory::with_capacity(leads.len())?;
    on_cycles.extend((leads.iter()).filter(|lead| root_of(lead.winner) == root_of(lead.loser)));
    let level = agony_ranks(vertices, &on_cycles, watch)?;
    on_cycles.sort_by_key(|lead| root_of(lead.winner));

    let mut members = memory::collected(0..index(vertices))?;
    members.sort_by_key(|&vertex| (root_of(vertex), level[vertex as usize]));
    let groups = members.chunk_by(|&a, &b| root_of(a) == root_of(b));
    let their_leads = on_cycles.chunk_by(|a, b| root_of(a.winner) == root_of(b.winner));
    let mut number = memory::filled(0, vertices)?;
    let mut components = Vec::new();
    for (group, leads) in groups.filter(|group| group.len() > 1).zip(their_leads) {
        watch.check()?;
        for (own, &vertex) in group.iter().enumerate() {
            number[vertex as usize] = index(own);
        }
        let leads = memory::collected(leads.iter().map(|lead| Lead {
            winner: number[lead.winner as usize],
            loser: number[lead.loser as usize],
            ..*lead
        }))?;
        let both_ways = leads.iter().flat_map(|lead| {
            let weight = lead.weight as f32;
            [
                (lead.winner, (lead.loser, weight)),
                (lead.loser, (lead.winner, -weight)),
            ]
        });
        components.push(Component {
            vertices: group.to_vec(),
            level: group.iter().map(|&vertex| level[vertex as usize]).collect(),
            opponents: Lists::new(group.len(), both_ways)?,
            leads,
        });
    }
    Ok(components)
}

/// The rank of each vertex with the least agony of these leads; 0 for one that has none.
fn agony_ranks(vertices: usize, leads: &[Lead], watch: &Watch) -> Result<Vec<i64>> {
    let heaviest = leads.iter().map(|lead| lead.weight).max().unwrap_or(1);
    let dropped_bits = heaviest.ilog2().saturating_sub(BITS_OF_THE_START);
    let cut = |lead: &Lead| i64::try_from(lead.weight >> dropped_bits).map_or(1, |w| w.max(1));
    let weight = memory::collected(leads.iter().map(cut))?;
    let source = memory::collected(leads.iter().map(|lead| lead.winner))?;
    let target = memory::collected(leads.iter().map(|lead| lead.loser))?;
    let network = Network::new(vertices, &source, &target, None, Weights::Whole(&weight))?;
    let best = static_ranks(&network, None, Ties::Top, &watch.step())?;
    let rank = |vertex| {
        network
            .locate(vertex, 0)
            .map_or(0, |pair| best.rank()[pair])
    };
    memory::collected((0..vertices).map(rank))
}
