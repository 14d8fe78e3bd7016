//! The residual graph: what can still be sent where, and the ranks that agree with it.

use std::ops::Range;

use super::Arc;
use crate::integers::Int;

/// A node, with its link to the next node in the numbering.
///
/// Links are the arcs for which [`Arc::is_link`] holds. Kept here, they need no address, and flow
/// moves along a chain of them through adjacent memory.
#[derive(Clone, Copy, Default)]
pub(super) struct Node<F, R> {
    pub rank: R,
    /// How far the search has found that the rank can move; the largest `R` between searches.
    pub distance: R,
    /// An estimate of how many tight arcs lie between the node and what its excess seeks.
    pub height: u32,
    /// The first of the node's halves; they end where those of the next node begin.
    pub first: u32,
    /// The half at which the node goes on when it next has flow to send.
    pub current: u32,
    /// Inflow less outflow.
    pub excess: F,
    /// What the link can still carry to the next node, and from it.
    pub link: [F; 2],
}

/// An arc as seen from one of its ends. Its slack is `rank[end] - rank[other] + shift`.
#[derive(Clone, Copy, Default)]
pub(super) struct Half<F, R> {
    pub other: u32,
    /// The same arc as seen from the other end.
    pub twin: u32,
    pub shift: R,
    /// What the arc can still carry to the other end, and from it.
    pub room: [F; 2],
}

/// Flows are of type `F` and ranks of type `R`.
///
/// Invariant: whatever has room has no positive slack. Node 0 and the last node are blanks, so
/// that every real node has two neighbours.
pub(super) struct Residual<F, R> {
    pub nodes: Vec<Node<F, R>>,
    pub halves: Vec<Half<F, R>>,
}

impl<F: Int, R: Int> Residual<F, R> {
    /// The nodes `1..=nodes` at rank 0. Then [`count`](Self::count) every arc,
    /// [`make_room`](Self::make_room), and [`add`](Self::add) them.
    pub fn new(nodes: usize) -> Self {
        let blank = Node {
            distance: R::max_value(),
            ..Node::default()
        };
        Self {
            nodes: vec![blank; nodes + 2],
            halves: Vec::new(),
        }
    }

    pub fn count(&mut self, arc: Arc) {
        if !arc.is_link() {
            self.nodes[arc.tail as usize].first += 1;
            self.nodes[arc.head as usize].first += 1;
        }
    }

    pub fn make_room(&mut self) {
        let mut halves = 0;
        for node in &mut self.nodes {
            (node.first, halves) = (halves, halves + node.first);
        }
        self.halves = vec![Half::default(); halves as usize];
        self.rewind();
    }

    /// Goes back to the first arc, to add or to read them all in one order.
    pub fn rewind(&mut self) {
        for node in &mut self.nodes {
            node.current = node.first;
        }
    }

    #[inline]
    pub fn add(&mut self, arc: Arc, flow: i128) {
        let (tail, head) = (arc.tail as usize, arc.head as usize);
        let (room, flow) = (F::narrow(arc.capacity - flow), F::narrow(flow));
        self.nodes[tail].excess -= flow;
        self.nodes[head].excess += flow;
        if arc.is_link() {
            let link = &mut self.nodes[tail.min(head)].link;
            link[usize::from(head < tail)] += room;
            link[usize::from(tail < head)] += flow;
        } else {
            let (out, back) = self.next_halves(arc);
            let shift = R::narrow(arc.shift.into());
            self.halves[out as usize] = Half {
                other: arc.head,
                twin: back,
                shift,
                room: [room, flow],
            };
            self.halves[back as usize] = Half {
                other: arc.tail,
                twin: out,
                shift: -shift,
                room: [flow, room],
            };
        }
    }

    /// The flow of the next arc in the order in which they were added. It uses the graph up.
    #[inline]
    pub fn take_flow(&mut self, arc: Arc) -> i128 {
        if arc.is_link() {
            // Arcs that share a link share its room, first come first served.
            let link = &mut self.nodes[arc.tail.min(arc.head) as usize].link;
            let room = &mut link[usize::from(arc.head < arc.tail)];
            let own = (*room).min(F::narrow(arc.capacity));
            *room -= own;
            arc.capacity - own.widen()
        } else {
            let (out, _) = self.next_halves(arc);
            self.halves[out as usize].room[1].widen()
        }
    }

    fn next_halves(&mut self, arc: Arc) -> (u32, u32) {
        let mut next = |node: u32| {
            let current = &mut self.nodes[node as usize].current;
            *current += 1;
            *current - 1
        };
        (next(arc.tail), next(arc.head))
    }

    /// The rank of each real node.
    pub fn ranks(&self) -> Vec<i64> {
        let nodes = self.nodes[self.real()].iter();
        nodes.map(|node| i64::narrow(node.rank.widen())).collect()
    }

    /// The nodes that are not blanks.
    pub fn real(&self) -> Range<usize> {
        1..self.nodes.len() - 1
    }
}
