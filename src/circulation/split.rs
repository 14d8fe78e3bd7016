//! The problem as independent parts, and the ranks of the whole from those of the parts.

use super::components::Chains;
use super::residual::Residual;
use super::search::Search;
use super::{Arc, ConvexArc};
use crate::integers::{Int, index};
use crate::memory::{collected, filled, with_capacity};
use crate::{Result, Watch};

/// The part of a node that lies on no cycle, and so needs no flow.
const NO_PART: u32 = u32::MAX;

/// Each *part* numbers its nodes from 1 up, and holds the problem *upside down*.
///
/// Its arcs are reversed, and its ranks count from the bottom. The solver only ever raises ranks,
/// so the highest ranks of the parts are the smallest of the problem.
pub(super) struct Split<R> {
    /// `None` if the whole problem is one part.
    chains: Option<Chains<R>>,
    /// The part of each chain, and what to add to its nodes to number them within the part.
    places: Vec<(u32, u32)>,
    /// The chains, those of a part together. No arc between two components leads to a later one.
    order: Vec<u32>,
    /// The number of nodes of each part.
    pub sizes: Vec<usize>,
}

impl<R: Int> Split<R> {
    pub fn whole(nodes: usize) -> Self {
        Self {
            chains: None,
            places: Vec::new(),
            order: Vec::new(),
            sizes: vec![nodes],
        }
    }

    /// One part for each strongly connected component in which flow can run.
    pub fn new(
        nodes: usize,
        arcs: impl Iterator<Item = Arc> + Clone,
        watch: &Watch,
    ) -> Result<Self> {
        let chains = Chains::new(nodes, arcs, watch)?;
        let mut places = filled((NO_PART, 0), chains.len())?;
        let mut order = with_capacity(chains.len())?;
        let mut sizes = Vec::new();
        chains.components(watch, |members, cyclic| {
            if cyclic {
                let mut size = 0;
                for &chain in members.iter() {
                    let nodes = chains.nodes(chain);
                    let offset = index(size + 1).wrapping_sub(index(nodes.start));
                    places[chain as usize] = (index(sizes.len()), offset);
                    size += nodes.len();
                }
                sizes.push(size);
            }
            order.extend(members.iter());
        })?;
        // If one part has all but a 32nd of the nodes, splitting saves less than its tables cost.
        if sizes.iter().any(|&size| size >= nodes - nodes / 32) {
            return Ok(Self::whole(nodes));
        }
        Ok(Self {
            chains: Some(chains),
            places,
            order,
            sizes,
        })
    }

    /// The part of a node, if it has one, and its number there.
    #[inline]
    pub fn place(&self, node: u32) -> Option<(usize, u32)> {
        let Some(chains) = &self.chains else {
            return Some((0, node + 1));
        };
        let (part, offset) = self.places[chains.of_node[node as usize] as usize];
        (part != NO_PART).then_some((part as usize, node.wrapping_add(offset)))
    }

    /// The part that has both ends of an arc, if there is one, and the tail and head there.
    #[inline]
    fn ends(&self, tail: u32, head: u32) -> Option<(usize, u32, u32)> {
        let (part, new_head) = self.place(tail)?;
        let (other, new_tail) = self.place(head)?;
        (part == other).then_some((part, new_tail, new_head))
    }

    /// The part in which an arc can carry flow, if there is one, and the arc as it is there.
    #[inline(always)]
    pub fn inner(&self, arc: Arc) -> Option<(usize, Arc)> {
        let (part, tail, head) = self.ends(arc.tail, arc.head)?;
        (arc.capacity > 0).then_some((part, Arc { tail, head, ..arc }))
    }

    /// [`inner`](Self::inner) for a convex arc.
    #[inline]
    pub fn inner_convex(&self, arc: ConvexArc) -> Option<(usize, ConvexArc)> {
        let (part, tail, head) = self.ends(arc.tail, arc.head)?;
        (arc.weight > 0).then_some((part, ConvexArc { tail, head, ..arc }))
    }

    /// The smallest ranks from 0 up that agree with the flow of the balanced parts.
    ///
    /// Arcs between components are empty, so each only sets a floor to the rank of its head.
    pub fn smallest_ranks<F: Int>(
        &self,
        parts: &mut [Residual<F, R>],
        ceiling: R,
        watch: &Watch,
    ) -> Result<Vec<R>> {
        let mut search = Search::default();
        let Some(chains) = &self.chains else {
            let graph = &mut parts[0];
            search.raise_all(graph, |_| ceiling, true, watch)?;
            return collected(graph.ranks().map(|rank| ceiling - rank));
        };
        let mut rank = filled(R::zero(), chains.of_node.len())?;
        let mut floors = Vec::new();
        let part_of = |chain: u32| self.places[chain as usize].0;
        let together = |a: &u32, b: &u32| part_of(*a) != NO_PART && part_of(*a) == part_of(*b);
        for members in self.order.chunk_by(together).rev() {
            let part = part_of(members[0]);
            if part == NO_PART {
                let nodes = chains.nodes(members[0]);
                let floor = rank[nodes.clone()].iter().fold(R::zero(), |a, &b| a.max(b));
                rank[nodes.clone()].fill(floor);
                for &(head, shift) in chains.exits(nodes) {
                    rank[head as usize] = rank[head as usize].max(floor + shift);
                }
                continue;
            }
            let nodes = members.iter().flat_map(|&chain| chains.nodes(chain));
            floors.clear();
            floors.extend(nodes.clone().map(|node| rank[node]));
            let graph = &mut parts[part as usize];
            search.raise_all(graph, |node| -floors[node - 1], true, watch)?;
            for (node, upside_down) in nodes.zip(graph.ranks()) {
                rank[node] = -upside_down;
                for &(head, shift) in chains.exits(node..node + 1) {
                    if part_of(chains.of_node[head as usize]) != part {
                        rank[head as usize] = rank[head as usize].max(shift - upside_down);
                    }
                }
            }
        }
        Ok(rank)
    }
}
