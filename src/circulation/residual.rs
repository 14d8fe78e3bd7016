//! The residual graph: what can still be sent where, and the ranks that agree with it.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::bends::Bends;
use super::locality::{LARGE, prefetch};
use super::{Arc, ConvexArc};
use crate::integers::{Int, index};
use crate::memory::filled;
use crate::{Result, Watch};

/// In `marks`: the node before can send to this one now.
pub(super) const FROM_BEFORE: u8 = 1 << 1;
/// In `marks`: the node after can send to this one now.
pub(super) const FROM_AFTER: u8 = 1 << 2;

/// In `table`: the half belongs to a plain arc.
const PLAIN: u32 = u32::MAX;

/// A node, with its link to the next node in the numbering.
///
/// Links are the arcs for which [`Arc::is_link`] holds. Kept here, they need no address, and flow
/// moves along a chain of them through adjacent memory.
#[derive(Clone, Copy, Default)]
pub(super) struct Node<F, R> {
    pub rank: R,
    /// Inflow less outflow.
    pub excess: F,
    /// What the link can still carry to the next node.
    pub onward: F,
    /// What the link can still carry from the next node.
    pub back: F,
}

/// An arc as seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Half<F, R> {
    pub other: u32,
    /// The same arc as seen from the other end.
    pub twin: u32,
    /// The arc's slack at its tail, and the negative of that at its head.
    pub slack: R,
    /// What the arc can still carry to the other end.
    pub room: F,
}

impl<F: Int, R: Int> Half<F, R> {
    /// The other end if this one can send to it now, else node 0.
    #[inline]
    pub fn outlet(self) -> usize {
        let open = self.slack.is_zero() & (self.room > F::zero());
        select_unpredictable(open, self.other as usize, 0)
    }
}

/// Flows are of type `F` and ranks of type `R`.
///
/// Invariant: a half with positive slack has no room, so its twin has all the capacity. Node 0 and
/// the last node are blanks, so that every real node has two neighbours.
///
/// The search, which takes most of the time, reads only `first`, `inlets` and `marks`. They repeat
/// what it needs to know in a quarter of the memory.
pub(super) struct Residual<'a, F, R> {
    pub nodes: Vec<Node<F, R>>,
    pub halves: Vec<Half<F, R>>,
    /// The first half of each node; its halves end where those of the next node begin.
    pub first: Vec<u32>,
    /// For each half, the other end if that can send to this one now, else node 0.
    pub inlets: Vec<u32>,
    /// For each node, [`FROM_BEFORE`], [`FROM_AFTER`] and the search's own bits.
    pub marks: Vec<u8>,
    /// For each half, the position of its table in `bends`, or [`PLAIN`]. Empty without curves.
    table: Vec<u32>,
    /// For each half of a convex arc, the arc's weight.
    weight: Vec<F>,
    bends: &'a [Bends<F, R>],
    /// While arcs are added or read, the next half of each node.
    current: Vec<u32>,
}

impl<'a, F: Int, R: Int> Residual<'a, F, R> {
    /// The nodes `1..=nodes` at rank 0. Then [`count`](Self::count) every arc,
    /// [`make_room`](Self::make_room), [`add`](Self::add) them, and [`close`](Self::close).
    pub fn new(nodes: usize, bends: &'a [Bends<F, R>]) -> Result<Self> {
        Ok(Self {
            nodes: filled(Node::default(), nodes + 2)?,
            halves: Vec::new(),
            first: filled(0, nodes + 2)?,
            inlets: Vec::new(),
            marks: filled(0, nodes + 2)?,
            table: Vec::new(),
            weight: Vec::new(),
            bends,
            current: Vec::new(),
        })
    }

    /// Announces an arc that is no link.
    #[inline]
    pub fn count(&mut self, tail: u32, head: u32) {
        self.first[tail as usize] += 1;
        self.first[head as usize] += 1;
    }

    pub fn make_room(&mut self) -> Result<()> {
        let mut halves = 0;
        for first in &mut self.first {
            (*first, halves) = (halves, halves + *first);
        }
        // Two blanks, so that a look ahead at any node's first halves stays within bounds.
        self.halves = filled(Half::default(), halves as usize + 2)?;
        self.inlets = filled(0, halves as usize + 2)?;
        if !self.bends.is_empty() {
            self.table = filled(PLAIN, halves as usize)?;
            self.weight = filled(F::zero(), halves as usize)?;
        }
        self.rewind()
    }

    /// Puts every node back at its first half.
    pub fn rewind(&mut self) -> Result<()> {
        self.current = crate::memory::collected(self.first.iter().copied())?;
        Ok(())
    }

    /// Adds an arc of positive `capacity`. It carries `flow` if it is tight.
    #[inline]
    pub fn add(&mut self, arc: Arc, capacity: F, flow: F) {
        let (tail, head) = (arc.tail as usize, arc.head as usize);
        let slack = self.nodes[tail].rank - self.nodes[head].rank + R::narrow(arc.shift.into());
        let flow = match slack.cmp(&R::zero()) {
            std::cmp::Ordering::Less => F::zero(),
            std::cmp::Ordering::Equal => flow,
            std::cmp::Ordering::Greater => capacity,
        };
        let room = capacity - flow;
        self.nodes[tail].excess -= flow;
        self.nodes[head].excess += flow;
        if arc.is_link() {
            let (onward, back) = if tail < head {
                (room, flow)
            } else {
                (flow, room)
            };
            let node = &mut self.nodes[tail.min(head)];
            node.onward += onward;
            node.back += back;
        } else {
            self.add_halves(arc.tail, arc.head, slack, room, flow);
        }
    }

    /// Adds a convex arc of positive weight, with the nearest to `flow` that agrees with the ranks.
    #[inline]
    pub fn add_convex(&mut self, arc: ConvexArc, flow: i128) {
        let (tail, head) = (arc.tail as usize, arc.head as usize);
        let difference = self.nodes[tail].rank - self.nodes[head].rank;
        let (before, after) = self.bends[2 * arc.curve].slopes(difference);
        let [least, most] = [before, after].map(|slope| F::narrow(arc.weight) * slope);
        let flow = F::narrow(flow.clamp(least.widen(), most.widen()));
        self.nodes[tail].excess -= flow;
        self.nodes[head].excess += flow;
        let (room, back) = (most - flow, flow - least);
        let halves = self.add_halves(arc.tail, arc.head, R::zero(), room, back);
        for (mirrored, half) in halves.into_iter().enumerate() {
            self.table[half] = index(2 * arc.curve + mirrored);
            self.weight[half] = F::narrow(arc.weight);
        }
    }

    #[inline]
    fn add_halves(&mut self, tail: u32, head: u32, slack: R, room: F, room_back: F) -> [usize; 2] {
        let (out, back) = self.next_halves(tail, head);
        let sides = [
            (out, back, tail, head, slack, room),
            (back, out, head, tail, -slack, room_back),
        ];
        for (half, twin, own, other, slack, room) in sides {
            self.halves[half as usize] = Half {
                other,
                twin,
                slack,
                room,
            };
            if slack.is_zero() && room > F::zero() {
                self.inlets[twin as usize] = own;
            }
        }
        [out as usize, back as usize]
    }

    pub fn close(&mut self) {
        self.current = Vec::new();
        for node in self.real() {
            self.mark_link(node);
        }
    }

    /// The flow of the next arc in the order in which they were added. It uses the graph up.
    #[inline]
    pub fn take_flow(&mut self, arc: Arc, capacity: F) -> F {
        if !arc.is_link() {
            let (_, back) = self.next_halves(arc.tail, arc.head);
            return self.halves[back as usize].room;
        }
        // Arcs that share a link share its room, first come first served.
        let node = &mut self.nodes[arc.tail.min(arc.head) as usize];
        let room = if arc.tail < arc.head {
            &mut node.onward
        } else {
            &mut node.back
        };
        let own = (*room).min(capacity);
        *room -= own;
        capacity - own
    }

    /// The flow of the next convex arc, once those of all plain arcs are taken.
    #[inline]
    pub fn take_convex_flow(&mut self, arc: ConvexArc) -> F {
        let (out, _) = self.next_halves(arc.tail, arc.head);
        let difference = self.nodes[arc.tail as usize].rank - self.nodes[arc.head as usize].rank;
        F::narrow(arc.weight) * self.bends[2 * arc.curve].slopes(difference).1
            - self.halves[out as usize].room
    }

    /// Goes over to other tables of the same curves, and changes each flow as little as they allow.
    pub fn switch_to(&mut self, finer: &'a [Bends<F, R>]) {
        for node in self.real() {
            for position in self.halves_of(node) {
                let half = self.halves[position];
                let (other, twin) = (half.other as usize, half.twin as usize);
                let Some(bends) = self.bends_of(position).filter(|_| position < twin) else {
                    continue;
                };
                let (weight, difference) = (
                    self.weight[position],
                    self.nodes[node].rank - self.nodes[other].rank,
                );
                let old = weight * bends.slopes(difference).1 - half.room;
                let (before, after) = finer[self.table[position] as usize].slopes(difference);
                let (least, most) = (weight * before, weight * after);
                let new = old.clamp(least, most);
                self.nodes[node].excess -= new - old;
                self.nodes[other].excess += new - old;
                self.halves[position].room = most - new;
                self.halves[twin].room = new - least;
                self.inlets[position] = half.other * u32::from(new > least);
                self.inlets[twin] = index(node) * u32::from(new < most);
            }
        }
        self.bends = finer;
    }

    /// The table of a half, if its arc is convex.
    #[inline]
    fn bends_of(&self, half: usize) -> Option<&'a Bends<F, R>> {
        self.bends.get(*self.table.get(half)? as usize)
    }

    pub fn has_curves(&self) -> bool {
        !self.bends.is_empty()
    }

    /// Hands `way` the other end of each half of `node`, whether `node` can send to it after a rise, and how large a rise.
    #[inline]
    pub fn for_each_way_out(&self, node: usize, mut way: impl FnMut(bool, usize, R)) {
        if !self.has_curves() {
            for half in &self.halves[self.halves_of(node)] {
                way(half.slack < R::zero(), half.other as usize, -half.slack);
            }
            return;
        }
        for position in self.halves_of(node) {
            let (half, rank) = (self.halves[position], self.nodes[node].rank);
            let other = half.other as usize;
            if self.marks[other] & 1 != 0 {
                continue;
            }
            let length = match self.bends_of(position) {
                Some(bends) => bends
                    .ahead(rank - self.nodes[other].rank)
                    .unwrap_or_default(),
                None => -half.slack,
            };
            way(length > R::zero(), other, length);
        }
    }

    #[inline]
    pub fn for_each_way_in(&self, node: usize, mut way: impl FnMut(usize, R)) {
        if !self.has_curves() {
            for half in &self.halves[self.halves_of(node)] {
                if half.slack > R::zero() {
                    way(half.other as usize, half.slack);
                }
            }
            return;
        }
        for position in self.halves_of(node) {
            let (half, rank) = (self.halves[position], self.nodes[node].rank);
            let other = half.other as usize;
            if self.marks[other] & 1 == 0 {
                continue;
            }
            let length = match self.bends_of(position) {
                Some(bends) => bends
                    .behind(rank - self.nodes[other].rank)
                    .unwrap_or_default(),
                None => half.slack,
            };
            if length > R::zero() {
                way(other, length);
            }
        }
    }

    #[inline]
    fn next_halves(&mut self, tail: u32, head: u32) -> (u32, u32) {
        let mut next = |node: u32| {
            self.current[node as usize] += 1;
            self.current[node as usize] - 1
        };
        (next(tail), next(head))
    }

    /// Moves `amount` over a tight half of `node`. The excess is the caller's to move.
    #[inline]
    pub fn send(&mut self, node: usize, half: usize, amount: F) {
        let Half {
            other, twin, room, ..
        } = self.halves[half];
        self.halves[half].room -= amount;
        self.halves[twin as usize].room += amount;
        self.inlets[half] = other;
        self.inlets[twin as usize] = if room > amount { index(node) } else { 0 };
    }

    /// Moves `amount`, which may be negative, over the link from `node` to the next.
    #[inline]
    pub fn send_onward(&mut self, node: usize, amount: F) {
        self.nodes[node].onward -= amount;
        self.nodes[node].back += amount;
        self.mark_link(node);
    }

    /// Adds `rise[node]` to the rank of each of `nodes`; it is 0 for all others.
    ///
    /// No half with room may get a positive slack by it.
    pub fn raise(&mut self, nodes: &[u32], rise: &[R], watch: &Watch) -> Result<()> {
        for &node in nodes {
            self.nodes[node as usize].rank += rise[node as usize];
            self.mark_link(node as usize - 1);
            self.mark_link(node as usize);
        }
        if self.is_large() && !self.has_curves() && nodes.len() > self.nodes.len() / 4 {
            // To read all halves in order is then quicker than to find the twins of these.
            for node in self.real() {
                watch.check()?;
                for position in self.halves_of(node) {
                    if let Some(ahead) = self.halves.get(position + 16) {
                        prefetch(rise, ahead.other as usize);
                    }
                    let (half, inlet) = (&mut self.halves[position], &mut self.inlets[position]);
                    let more = rise[node] - rise[half.other as usize];
                    half.slack += more;
                    // A slack that falls to 0 was positive, so the twin has room.
                    let opened = half.other * u32::from(half.slack.is_zero() & (more < R::zero()));
                    *inlet = select_unpredictable(more.is_zero(), *inlet, opened);
                }
            }
            return Ok(());
        }
        for (place, &node) in nodes.iter().enumerate() {
            watch.check()?;
            self.look_ahead(&nodes[place..], |half| {
                prefetch(rise, half.other as usize);
                prefetch(&self.halves, half.twin as usize);
                prefetch(&self.inlets, half.twin as usize);
            });
            // The end of an arc that rises more sees to both halves.
            let (own, halves) = (rise[node as usize], self.halves_of(node as usize));
            for position in halves {
                let half = self.halves[position];
                let more = own - rise[half.other as usize];
                if more > R::zero()
                    && let Some(bends) = self.bends_of(position)
                {
                    let difference =
                        self.nodes[node as usize].rank - self.nodes[half.other as usize].rank;
                    let (before, after) = bends.slopes(difference);
                    let room = self.weight[position] * (after - before);
                    self.halves[position].room = room;
                    self.halves[half.twin as usize].room = F::zero();
                    self.inlets[position] = 0;
                    self.inlets[half.twin as usize] = node * u32::from(room > F::zero());
                } else if more > R::zero() {
                    let slack = half.slack + more;
                    self.halves[position].slack = slack;
                    self.halves[half.twin as usize].slack = -slack;
                    self.inlets[position] = 0;
                    self.inlets[half.twin as usize] = node * u32::from(slack.is_zero());
                }
            }
        }
        Ok(())
    }

    /// Reverses every arc, and counts the ranks down from `top`. Excess becomes deficit.
    pub fn turn_over(&mut self, top: R, watch: &Watch) -> Result<()> {
        for node in &mut self.nodes {
            *node = Node {
                rank: top - node.rank,
                excess: -node.excess,
                onward: node.back,
                back: node.onward,
            };
        }
        for node in self.real() {
            watch.check()?;
            self.mark_link(node);
            for half in self.halves_of(node) {
                let twin = self.halves[half].twin as usize;
                if half < twin {
                    let (own, other) = (self.halves[half], self.halves[twin]);
                    (self.halves[half].slack, self.halves[half].room) = (other.slack, other.room);
                    (self.halves[twin].slack, self.halves[twin].room) = (own.slack, own.room);
                    (self.inlets[half], self.inlets[twin]) =
                        (index(own.outlet()), index(other.outlet()));
                    if self.has_curves() {
                        self.table.swap(half, twin);
                    }
                }
            }
        }
        Ok(())
    }

    /// Brings the marks of the link from `node` to the next up to date.
    #[inline]
    fn mark_link(&mut self, node: usize) {
        let link = self.nodes[node];
        let tight = link.rank == self.nodes[node + 1].rank;
        let mut mark = |node: usize, bit: u8, room: F| {
            let open = u8::from(tight & (room > F::zero()));
            self.marks[node] = (self.marks[node] & !bit) | (open * bit);
        };
        mark(node, FROM_AFTER, link.back);
        mark(node + 1, FROM_BEFORE, link.onward);
    }

    #[inline]
    pub fn is_large(&self) -> bool {
        self.nodes.len() >= LARGE
    }

    /// Asks for the memory of the nodes that come next, and shows `ask` some halves of one.
    #[inline]
    pub fn look_ahead(&self, next: &[u32], mut ask: impl FnMut(Half<F, R>)) {
        const STEP: usize = 4;
        if self.is_large()
            && let Some(next) = next.first_chunk::<{ 3 * STEP + 1 }>()
        {
            let [near, middle, far] = [1, 2, 3].map(|steps| next[steps * STEP] as usize);
            prefetch(&self.first, far);
            prefetch(&self.nodes, far);
            prefetch(&self.halves, self.first[middle] as usize);
            ask(self.halves[self.first[near] as usize]);
            ask(self.halves[self.first[near] as usize + 1]);
        }
    }

    /// Asks for the memory that adding `arc` needs.
    #[inline]
    pub fn prefetch_ends(&self, tail: u32, head: u32) {
        if self.is_large() {
            for node in [head as usize, tail as usize] {
                prefetch(&self.nodes, node);
                prefetch(&self.halves, self.current[node] as usize);
            }
        }
    }

    #[inline]
    pub fn halves_of(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// The rank of each real node.
    pub fn ranks(&self) -> impl ExactSizeIterator<Item = R> {
        self.nodes[self.real()].iter().map(|node| node.rank)
    }

    /// The nodes that are not blanks.
    pub fn real(&self) -> Range<usize> {
        1..self.nodes.len() - 1
    }
}
