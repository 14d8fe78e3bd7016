//! Putting arcs into a residual graph, and reading their flows out of it.

use super::{ArcEnd, BLOCK, Bends, Curves, Node, Residual};
use crate::Result;
use crate::circulation::locality::prefetch;
use crate::circulation::regions::Regions;
use crate::circulation::{Arc, ConvexArc};
use crate::integers::{Int, index};
use crate::memory::{collected, filled};

impl<'a, F: Int, R: Int> Residual<'a, F, R> {
    /// The nodes `1..=nodes` at rank 0, without arcs.
    ///
    /// Set their ranks, [`count`](Self::count) the arcs, [`make_room`](Self::make_room),
    /// [`add`](Self::add) the arcs, and [`finish`](Self::finish).
    pub fn new(nodes: usize, bends: &'a [Bends<F, R>]) -> Result<Self> {
        Ok(Self {
            nodes: filled(Node::default(), nodes + 2)?,
            ends: Vec::new(),
            first: filled(0, nodes + 2)?,
            open_from: Vec::new(),
            marks: filled(0, nodes + 2)?,
            curves: Curves {
                bends,
                table: Vec::new(),
                weight: Vec::new(),
                shift: Vec::new(),
            },
            regions: Regions::ONE,
            next_end: Vec::new(),
        })
    }

    /// Announces an arc that is no link.
    #[inline]
    pub fn count(&mut self, tail: u32, head: u32) {
        self.first[tail as usize] += 1;
        self.first[head as usize] += 1;
    }

    /// `has_shifts` says whether any convex arc has a shift.
    pub fn make_room(&mut self, has_shifts: bool) -> Result<()> {
        let mut ends = 0;
        for first in &mut self.first {
            (*first, ends) = (ends, ends + *first);
        }
        let ends = ends as usize;
        self.ends = filled(ArcEnd::default(), ends)?;
        self.open_from = filled(0, ends + BLOCK)?;
        if self.has_curves() {
            self.curves.table = filled(u32::MAX, ends)?;
            self.curves.weight = filled(F::zero(), ends)?;
        }
        if has_shifts {
            self.curves.shift = filled(R::zero(), ends)?;
        }
        self.rewind()
    }

    /// Puts every node back at its first end, so that the flows can be taken.
    pub fn rewind(&mut self) -> Result<()> {
        self.next_end = collected(self.first.iter().copied())?;
        Ok(())
    }

    /// Prefetches what the next arc between `tail` and `head` needs.
    #[inline]
    pub fn prefetch_arc(&self, tail: u32, head: u32) {
        if self.is_large() {
            for node in [head as usize, tail as usize] {
                prefetch(&self.nodes, node);
                prefetch(&self.ends, self.next_end[node] as usize);
            }
        }
    }

    /// Adds an arc of positive `capacity`. It carries `flow` if it is tight.
    #[inline(always)]
    pub fn add(&mut self, arc: Arc, capacity: F, flow: F) {
        let (tail, head) = (arc.tail as usize, arc.head as usize);
        let slack = self.nodes[tail].rank - self.nodes[head].rank + R::narrow(arc.shift.into());
        let flow = if slack > R::zero() { capacity } else { flow };
        let flow = if slack < R::zero() { F::zero() } else { flow };
        let room = capacity - flow;
        self.nodes[tail].excess -= flow;
        self.nodes[head].excess += flow;
        if arc.is_link() {
            let (onward, back) = if tail < head {
                (room, flow)
            } else {
                (flow, room)
            };
            let link = &mut self.nodes[tail.min(head)];
            link.room_onward += onward;
            link.room_back += back;
        } else {
            self.add_ends(arc.tail, arc.head, slack, (room, flow));
        }
    }

    /// Adds a convex arc of positive weight, with the flow nearest to `flow` that its slopes allow.
    #[inline]
    pub fn add_convex(&mut self, arc: ConvexArc, flow: i128) {
        let (least, most) = self.allowed_flows(arc);
        let flow = F::narrow(flow.clamp(least.widen(), most.widen()));
        self.nodes[arc.tail as usize].excess -= flow;
        self.nodes[arc.head as usize].excess += flow;
        let ends = self.add_ends(arc.tail, arc.head, R::zero(), (most - flow, flow - least));
        for (table, position) in (2 * arc.curve..).zip(ends) {
            self.curves.table[position] = index(table);
            self.curves.weight[position] = F::narrow(arc.weight);
        }
        if arc.shift != 0 {
            let shift = R::narrow(arc.shift.into());
            (self.curves.shift[ends[0]], self.curves.shift[ends[1]]) = (shift, -shift);
        }
    }

    pub fn finish(&mut self) {
        self.next_end = Vec::new();
        self.mark_links();
    }

    /// The flow of the next arc in the order in which they were added. It uses the graph up.
    #[inline(always)]
    pub fn take_flow(&mut self, arc: Arc, capacity: F) -> F {
        if !arc.is_link() {
            let [at_tail, _] = self.next_ends(arc.tail, arc.head);
            return capacity - self.ends[at_tail].room;
        }
        // Arcs that share a link share its room: each takes as much as it can, in their order.
        let link = &mut self.nodes[arc.tail.min(arc.head) as usize];
        let room = if arc.tail < arc.head {
            &mut link.room_onward
        } else {
            &mut link.room_back
        };
        let own = (*room).min(capacity);
        *room -= own;
        capacity - own
    }

    /// [`take_flow`](Self::take_flow) for a convex arc.
    #[inline]
    pub fn take_convex_flow(&mut self, arc: ConvexArc) -> F {
        let [at_tail, _] = self.next_ends(arc.tail, arc.head);
        self.allowed_flows(arc).1 - self.ends[at_tail].room
    }

    /// The least and the most flow that agree with the ranks of a convex arc's nodes.
    #[inline]
    fn allowed_flows(&self, arc: ConvexArc) -> (F, F) {
        let difference = self.nodes[arc.tail as usize].rank - self.nodes[arc.head as usize].rank;
        let difference = difference + R::narrow(arc.shift.into());
        let (before, after) = self.curves.bends[2 * arc.curve].slopes(difference);
        (
            F::narrow(arc.weight) * before,
            F::narrow(arc.weight) * after,
        )
    }

    /// Adds the ends at the tail and at the head with these rooms, and returns their positions.
    #[inline(always)]
    fn add_ends(&mut self, tail: u32, head: u32, slack: R, rooms: (F, F)) -> [usize; 2] {
        let [at_tail, at_head] = self.next_ends(tail, head);
        let mut add =
            |position: usize, opposite: usize, own: u32, other: u32, slack: R, room: F| {
                self.ends[position] = ArcEnd {
                    other,
                    opposite: index(opposite),
                    slack,
                    room,
                };
                if slack.is_zero() && room > F::zero() {
                    self.open_from[opposite] = own;
                }
            };
        add(at_tail, at_head, tail, head, slack, rooms.0);
        add(at_head, at_tail, head, tail, -slack, rooms.1);
        [at_tail, at_head]
    }

    #[inline]
    fn next_ends(&mut self, tail: u32, head: u32) -> [usize; 2] {
        let mut next = |node: u32| {
            self.next_end[node as usize] += 1;
            self.next_end[node as usize] as usize - 1
        };
        [next(tail), next(head)]
    }
}
