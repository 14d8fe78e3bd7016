//! One phase of cost scaling: push-relabel, in which a node's rank serves as its height.
//!
//! Excess goes over ends with room and positive slack. A node that has none rises.

use std::collections::VecDeque;
use std::hint::select_unpredictable;
use std::mem::replace;
use std::ops::Range;

use crate::integers::{Int, index};
use crate::memory::filled;
use crate::{Result, Watch};

/// How many tolerances a search from the deficits looks ahead.
const HORIZON: usize = 1024;

/// How many arcs of a way are found before flow is sent, which keeps it out of dead ends.
const LOOK_AHEAD: usize = 4;

/// An arc as seen from one node, with what it can still carry to the other node and `back`.
#[derive(Clone, Copy)]
pub(super) struct End<F> {
    pub other: u32,
    pub opposite: u32,
    pub shift: i64,
    pub room: F,
    pub back: F,
}

pub(super) struct Phase<F> {
    pub rank: Vec<i64>,
    excess: Vec<F>,
    pub first: Vec<u32>,
    pub ends: Vec<End<F>>,
    /// For each node, the end that it tries first.
    next: Vec<u32>,
    senders: VecDeque<u32>,
    /// How often a single node has risen since the last search.
    rises: usize,
    /// The queue of the search: the nodes at each distance.
    buckets: Vec<Vec<u32>>,
}

impl<F: Int> Phase<F> {
    /// Nodes at rank 0, without ends.
    pub fn new(excess: Vec<F>) -> Result<Self> {
        Ok(Self {
            rank: filled(0, excess.len())?,
            first: filled(0, excess.len())?,
            next: filled(0, excess.len())?,
            excess,
            ends: Vec::new(),
            senders: VecDeque::new(),
            rises: 0,
            buckets: vec![Vec::new(); HORIZON],
        })
    }

    /// Leaves no excess, and no end with room whose slack is above the tolerance `2^bits`.
    pub fn run(&mut self, bits: u32, watch: &Watch) -> Result<()> {
        for node in 0..self.rank.len() - 1 {
            for position in self.ends_of(node) {
                let end = self.ends[position];
                if self.needs(end) < self.rank[node] {
                    self.send(node, position, end.room);
                }
            }
        }
        while self.excess.iter().any(F::is_positive) {
            self.raise_all(bits)?;
            // After two rises per node, one search from the deficits is cheaper than more rises.
            while self.rises < 2 * self.rank.len()
                && let Some(node) = self.senders.pop_front()
            {
                watch.check()?;
                self.discharge(node as usize, bits);
            }
        }
        Ok(())
    }

    /// Makes tight the arcs that have room both ways, along a tree in each connected piece.
    pub fn tighten(&mut self) {
        let (mut is_seen, mut piece) = (vec![false; self.rank.len()], VecDeque::new());
        for root in 0..self.rank.len() - 1 {
            piece.extend((!replace(&mut is_seen[root], true)).then_some(root));
            while let Some(node) = piece.pop_front() {
                for end in &self.ends[self.ends_of(node)] {
                    let other = end.other as usize;
                    if end.room.min(end.back).is_positive() && !replace(&mut is_seen[other], true) {
                        self.rank[other] = self.rank[node] + end.shift;
                        piece.push_back(other);
                    }
                }
            }
        }
    }

    /// Sends on all excess of `sender`, a few arcs far.
    #[inline]
    fn discharge(&mut self, sender: usize, bits: u32) {
        let (mut path, mut len) = ([sender; LOOK_AHEAD + 1], 0);
        while self.excess[sender].is_positive() {
            if len < LOOK_AHEAD && !self.excess[path[len]].is_negative() {
                match self.way_on(path[len], bits) {
                    Some(other) => (path[len + 1], len) = (other, len + 1),
                    None => len = len.saturating_sub(1),
                }
                continue;
            }
            let had_some = path.map(|node| self.excess[node].is_positive());
            for &node in &path[..len] {
                let position = self.next[node] as usize;
                self.send(
                    node,
                    position,
                    self.ends[position].room.min(self.excess[node]),
                );
            }
            for (&node, had_some) in path[..=replace(&mut len, 0)].iter().zip(had_some) {
                if !had_some && self.excess[node].is_positive() {
                    self.senders.push_back(index(node));
                }
            }
        }
    }

    /// The node to which `node` can send over its `next` end. If there is none, `node` rises.
    #[inline]
    fn way_on(&mut self, node: usize, bits: u32) -> Option<usize> {
        let (all, next, own) = (
            self.ends_of(node),
            self.next[node] as usize,
            self.rank[node],
        );
        let (mut least, mut best) = (i64::MAX, next);
        for positions in [next..all.end, all.start..next] {
            for (position, &end) in positions.clone().zip(&self.ends[positions]) {
                let needs = self.needs(end);
                if needs < own {
                    self.next[node] = index(position);
                    return Some(end.other as usize);
                }
                (best, least) = (
                    select_unpredictable(needs < least, position, best),
                    least.min(needs),
                );
            }
        }
        // A node without room rises by one tolerance, until no way leads to it.
        self.rank[node] = if least == i64::MAX { own } else { least } + (1 << bits);
        (self.next[node], self.rises) = (index(best), self.rises + 1);
        None
    }

    /// The rank above which a node may send over `end`.
    #[inline]
    fn needs(&self, end: End<F>) -> i64 {
        let tight = self.rank[end.other as usize] - end.shift;
        select_unpredictable(end.room.is_positive(), tight, i64::MAX)
    }

    #[inline]
    fn send(&mut self, node: usize, position: usize, amount: F) {
        let end = &mut self.ends[position];
        (end.room, end.back) = (end.room - amount, end.back + amount);
        let end = *end;
        let opposite = &mut self.ends[end.opposite as usize];
        (opposite.room, opposite.back) = (end.back, end.room);
        self.excess[node] -= amount;
        self.excess[end.other as usize] += amount;
    }

    /// Raises each node by as many tolerances as it needs to reach a deficit. Lists the senders,
    /// farthest first, so that their flows merge.
    fn raise_all(&mut self, bits: u32) -> Result<()> {
        let mut distance = filled(index(HORIZON), self.rank.len())?;
        for node in (0..self.rank.len()).filter(|&node| self.excess[node].is_negative()) {
            distance[node] = 0;
            self.buckets[0].push(index(node));
        }
        self.senders.clear();
        let senders = self.excess.iter().filter(|e| e.is_positive()).count();
        let mut reached = 0;
        while reached < HORIZON && self.senders.len() < senders {
            let Some(node) = self.buckets[reached].pop().map(|node| node as usize) else {
                reached += 1;
                continue;
            };
            if distance[node] as usize != reached {
                continue;
            }
            if self.excess[node].is_positive() {
                self.senders.push_front(index(node));
            }
            for end in &self.ends[self.ends_of(node)] {
                let gap = self.rank[node] + end.shift - self.rank[end.other as usize];
                let way = reached + usize::try_from((gap >> bits) + 1).unwrap_or(0);
                let way = select_unpredictable(end.back.is_positive(), way, HORIZON);
                if way < distance[end.other as usize] as usize {
                    distance[end.other as usize] = index(way);
                    self.buckets[way].push(end.other);
                }
            }
        }
        self.buckets.iter_mut().for_each(Vec::clear);
        for (node, distance) in distance.into_iter().enumerate() {
            self.rank[node] += i64::from(distance.min(index(reached))) << bits;
            if distance as usize == HORIZON && self.excess[node].is_positive() {
                self.senders.push_back(index(node));
            }
        }
        self.next.copy_from_slice(&self.first);
        self.rises = 0;
        Ok(())
    }

    #[inline]
    fn ends_of(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }
}
