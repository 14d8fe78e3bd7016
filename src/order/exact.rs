//! The best order of a small component, with a proof.
//!
//! An order is built from the top down. What the rest of it costs depends only on which vertices
//! are placed, so one best *prefix* is kept for each such set. A prefix is dropped if it cannot beat
//! the order in hand, given the [`packing`] of cycles among the other vertices. Mostly that drops
//! the empty prefix already. All of this counts in exact integers.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::component::Component;
use super::packing::{self, PARTS};
use super::{Budget, By, Cost, cost, positions};
use crate::integers::index;
use crate::{Result, Watch, memory};

/// A set of vertices, with a bit for each.
type Set = u128;

/// The simplex method keeps a square table of the leads, which takes 32 MB for this many.
const MOST_LEADS: usize = 2000;
/// These take about 1 GB, which no effort may exceed.
const MOST_PREFIXES: usize = 1 << 23;

/// Makes `order` a best one and returns its cost. If that is beyond the budget, it changes nothing.
pub(super) fn settle(
    component: &Component,
    by: By,
    order: &mut [u32],
    budget: &mut Budget,
    watch: &Watch,
) -> Result<Option<Cost>> {
    if order.len() > Set::BITS as usize || component.leads.len() > MOST_LEADS {
        return Ok(None);
    }
    let position = positions(order);
    let to_beat = cost(&component.leads, by, |v| position[v as usize].into());
    let search = Search::new(component, by, to_beat, budget, watch)?;

    let mut prefixes = vec![search.empty];
    let mut shorter = 0..usize::from(search.is_promising(&search.empty));
    for _ in 0..order.len() {
        let mut of_set = HashMap::default();
        for parent in shorter.clone() {
            watch.check()?;
            if budget.is_spent() || prefixes.len() > MOST_PREFIXES {
                return Ok(None);
            }
            memory::reserve(&mut prefixes, order.len())?;
            let start = prefixes[parent];
            for vertex in members(search.candidates(&start)) {
                let Some(longer) = search.extended(&start, parent, vertex, budget) else {
                    continue;
                };
                match of_set.entry(longer.rest) {
                    Entry::Vacant(entry) => {
                        entry.insert(prefixes.len());
                        prefixes.push(longer);
                    }
                    Entry::Occupied(entry) if longer.cost < prefixes[*entry.get()].cost => {
                        prefixes[*entry.get()] = longer;
                    }
                    Entry::Occupied(_) => {}
                }
            }
        }
        shorter = shorter.end..prefixes.len();
    }

    let Some(whole) = shorter.next() else {
        return Ok(Some(to_beat));
    };
    let mut prefix = &prefixes[whole];
    for vertex in order.iter_mut().rev() {
        *vertex = prefix.last;
        prefix = &prefixes[prefix.parent];
    }
    Ok(Some(prefixes[whole].cost))
}

/// The top of an order.
#[derive(Clone, Copy, Default)]
struct Prefix {
    /// The vertices that are not placed yet.
    rest: Set,
    /// Of the upsets over placed vertices. A distance counts up to the first place of the rest.
    cost: Cost,
    /// The amounts of the cycles that lie within the rest.
    packed: i128,
    /// How many leads the rest has over placed vertices.
    open_upsets: u32,
    last: u32,
    /// The number of the prefix without `last`.
    parent: usize,
}

struct Search {
    by: By,
    to_beat: Cost,
    empty: Prefix,
    vertices: Vec<Vertex>,
}

#[derive(Clone, Default)]
struct Vertex {
    /// Those that it leads, and those that lead it.
    beaten: Set,
    beaten_by: Set,
    /// The weight of the lead between it and each other vertex.
    weight: Vec<i128>,
    /// The weight of its own leads, less that of those over it.
    balance: i128,
    /// The packed cycles through it, with their amounts.
    cycles: Vec<(Set, i128)>,
}

impl Search {
    fn new(
        component: &Component,
        by: By,
        to_beat: Cost,
        budget: &mut Budget,
        watch: &Watch,
    ) -> Result<Self> {
        let count = component.vertices.len();
        let blank = Vertex {
            weight: vec![0; count],
            ..Vertex::default()
        };
        let mut vertices = vec![blank; count];
        for lead in &component.leads {
            let (winner, loser) = (lead.winner as usize, lead.loser as usize);
            vertices[winner].beaten |= 1 << loser;
            vertices[winner].weight[loser] = lead.weight;
            vertices[winner].balance += lead.weight;
            vertices[loser].beaten_by |= 1 << winner;
            vertices[loser].weight[winner] = lead.weight;
            vertices[loser].balance -= lead.weight;
        }
        let mut empty = Prefix {
            rest: Set::MAX >> (Set::BITS - index(count)),
            ..Prefix::default()
        };
        for (cycle, amount) in packing::pack(component, budget, watch)? {
            let winners = cycle.iter().map(|&lead| component.leads[lead].winner);
            let set = winners.fold(0, |set: Set, winner| set | 1 << winner);
            members(set).for_each(|vertex| vertices[vertex].cycles.push((set, amount)));
            empty.packed += amount;
        }
        Ok(Self {
            by,
            to_beat,
            empty,
            vertices,
        })
    }

    /// Whether a best order that starts like this could cost less than the one in hand.
    fn is_promising(&self, prefix: &Prefix) -> bool {
        let to_come = (prefix.packed + PARTS - 1) / PARTS;
        let mut least = prefix.cost;
        least.upsets += to_come;
        if self.by == By::Pairs {
            // No best order has an upset between neighbours: they could change places.
            least.distance += 2 * u64::try_from(to_come).unwrap_or(0);
        }
        least < self.to_beat
    }

    /// Who may come next. Unless distances count, one that none of the rest leads can do so freely.
    fn candidates(&self, prefix: &Prefix) -> Set {
        let is_free = |&vertex: &usize| self.vertices[vertex].beaten_by & prefix.rest == 0;
        match members(prefix.rest).find(is_free) {
            Some(vertex) if self.by == By::Weight => 1 << vertex,
            _ => prefix.rest,
        }
    }

    /// The prefix with `next` below it, unless no better order needs to start like that.
    fn extended(
        &self,
        prefix: &Prefix,
        parent: usize,
        next: usize,
        budget: &mut Budget,
    ) -> Option<Prefix> {
        let (vertex, rest) = (&self.vertices[next], prefix.rest & !(1 << next));
        let weight_of = |set: Set| members(set & rest).map(|v| vertex.weight[v]).sum::<i128>();
        let (won, lost) = (weight_of(vertex.beaten), weight_of(vertex.beaten_by));
        budget.spend(8 + ((vertex.beaten | vertex.beaten_by) & rest).count_ones() as usize);
        // Otherwise the vertex would cost less at the very bottom, or at the very top.
        if won < lost || vertex.balance > won - lost {
            return None;
        }
        budget.spend(32 + vertex.cycles.len());
        let broken = vertex
            .cycles
            .iter()
            .filter(|(set, _)| set & !prefix.rest == 0);
        let mut longer = Prefix {
            rest,
            cost: prefix.cost,
            packed: prefix.packed - broken.map(|(_, amount)| amount).sum::<i128>(),
            open_upsets: prefix.open_upsets + (vertex.beaten_by & rest).count_ones()
                - (vertex.beaten & !rest).count_ones(),
            last: index(next),
            parent,
        };
        longer.cost.upsets += lost;
        if self.by == By::Pairs {
            longer.cost.distance += u64::from(longer.open_upsets);
        }
        self.is_promising(&longer).then_some(longer)
    }
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}
