//! Strongly connected components. Flow runs in cycles, so each can be solved by itself.

use std::ops::Range;

use super::Arc;
use crate::integers::{Int, index};
use crate::memory::{collected, filled, reserve, with_capacity};
use crate::{Result, Watch};

const NONE: u32 = u32::MAX;

/// The problem with each *chain* as one point: a run of nodes that are linked both ways.
pub(super) struct Chains<R> {
    /// The chain of each node.
    pub of_node: Vec<u32>,
    /// The first node of each chain, and last the number of nodes.
    first_node: Vec<u32>,
    /// The first exit of each node, and last the number of exits.
    first_exit: Vec<u32>,
    /// The head and shift of every arc but the links within chains, by tail.
    exits: Vec<(u32, R)>,
}

impl<R: Int> Chains<R> {
    pub fn new(
        nodes: usize,
        arcs: impl Iterator<Item = Arc> + Clone,
        watch: &Watch,
    ) -> Result<Self> {
        let arcs = arcs.filter(|arc| arc.capacity > 0);
        // Whether there is a link from each node to the next, and one back.
        let mut links = filled([false; 2], nodes)?;
        let mut first_exit = filled(0u32, nodes + 1)?;
        arcs.clone().for_each(|arc| {
            if arc.is_link() {
                links[arc.tail.min(arc.head) as usize][usize::from(arc.head < arc.tail)] = true;
            } else {
                first_exit[arc.tail as usize] += 1;
            }
        });
        watch.check()?;

        let mut of_node = with_capacity(nodes)?;
        let mut first_node =
            with_capacity(1 + links.iter().filter(|&&link| link != [true; 2]).count())?;
        first_node.push(0);
        let mut one_way = with_capacity(links.iter().filter(|link| link[0] != link[1]).count())?;
        for (node, link) in (0..).zip(links) {
            of_node.push(index(first_node.len() - 1));
            match link {
                [true, true] => continue,
                [true, false] => one_way.push((node, node + 1)),
                [false, true] => one_way.push((node + 1, node)),
                [false, false] => {}
            }
            first_node.push(node + 1);
        }

        for &(tail, _) in &one_way {
            first_exit[tail as usize] += 1;
        }
        for node in 0..nodes {
            first_exit[node + 1] += first_exit[node];
        }
        let mut exits = filled((0, R::zero()), first_exit[nodes] as usize)?;
        let mut add = |tail: u32, head: u32, shift: i64| {
            first_exit[tail as usize] -= 1;
            exits[first_exit[tail as usize] as usize] = (head, R::narrow(shift.into()));
        };
        for (tail, head) in one_way {
            add(tail, head, 0);
        }
        (arcs.filter(|arc| !arc.is_link())).for_each(|arc| add(arc.tail, arc.head, arc.shift));
        watch.check()?;
        Ok(Self {
            of_node,
            first_node,
            first_exit,
            exits,
        })
    }

    pub fn len(&self) -> usize {
        self.first_node.len() - 1
    }

    pub fn nodes(&self, chain: u32) -> Range<usize> {
        self.first_node[chain as usize] as usize..self.first_node[chain as usize + 1] as usize
    }

    /// The head and shift of the arcs that leave `nodes`.
    pub fn exits(&self, nodes: Range<usize>) -> &[(u32, R)] {
        &self.exits[self.first_exit[nodes.start] as usize..self.first_exit[nodes.end] as usize]
    }

    /// Hands `found` the chains of each component, and whether it has any arc but their links.
    ///
    /// No arc leads to a component that is found later. This is Tarjan's method, with a stack of
    /// its own, since a hierarchy may be deeper than a thread's.
    pub fn components(&self, watch: &Watch, mut found: impl FnMut(&mut [u32], bool)) -> Result<()> {
        let heads = collected((self.exits.iter()).map(|&(head, _)| self.of_node[head as usize]))?;
        // Beside its first exit, each chain's place on `open` from 1 up: 0 before, `NONE` after.
        let mut chains =
            collected((self.first_node.iter()).map(|&node| (self.first_exit[node as usize], 0)))?;
        let mut open = with_capacity(self.len())?;
        let mut path: Vec<Visit> = Vec::new();
        for root in 0..index(self.len()) {
            if chains[root as usize].1 != 0 {
                continue;
            }
            let mut visit = Visit::enter(root, &mut chains, &mut open);
            loop {
                if visit.exit < chains[visit.chain as usize + 1].0 {
                    let head = heads[visit.exit as usize];
                    visit.exit += 1;
                    match chains[head as usize].1 {
                        0 => {
                            watch.check()?;
                            reserve(&mut path, 1)?;
                            path.push(visit);
                            visit = Visit::enter(head, &mut chains, &mut open);
                        }
                        place => visit.lowest = visit.lowest.min(place),
                    }
                    continue;
                }
                let place = chains[visit.chain as usize].1;
                if visit.lowest >= place {
                    let members = &mut open[place as usize - 1..];
                    for &member in members.iter() {
                        chains[member as usize].1 = NONE;
                    }
                    found(members, visit.lowest == place);
                    open.truncate(place as usize - 1);
                    visit.lowest = NONE;
                }
                let Some(above) = path.pop() else { break };
                visit = Visit {
                    lowest: above.lowest.min(visit.lowest),
                    ..above
                };
            }
        }
        Ok(())
    }
}

/// A chain on the path of the depth-first search.
#[derive(Clone, Copy)]
struct Visit {
    chain: u32,
    /// The next exit to follow.
    exit: u32,
    /// The lowest place on the stack of open chains that has been reached from here.
    lowest: u32,
}

impl Visit {
    #[inline]
    fn enter(chain: u32, chains: &mut [(u32, u32)], open: &mut Vec<u32>) -> Self {
        open.push(chain);
        chains[chain as usize].1 = index(open.len());
        Self {
            chain,
            exit: chains[chain as usize].0,
            lowest: NONE,
        }
    }
}

/// A number for each node, which it shares with the nodes of its strongly connected component.
pub(crate) fn strong_components(
    nodes: usize,
    ends: impl Iterator<Item = (u32, u32)> + Clone,
    watch: &Watch,
) -> Result<Vec<u32>> {
    let arcs = ends.map(|(tail, head)| Arc::new(tail, head, 1, 1));
    let chains = Chains::<i32>::new(nodes, arcs, watch)?;
    let mut component = filled(0, nodes)?;
    // No arc is a link, so each chain is one node.
    chains.components(watch, |members, _| {
        for &node in members.iter() {
            component[node as usize] = members[0];
        }
    })?;
    Ok(component)
}
