//! A static problem that stays solved while a few of its weights change.
//!
//! Neighbouring intervals share nearly all their edges. The solver of `circulation` would pass over
//! all of them in each of its rounds. Here each unit of excess that a change leaves is sent on by
//! itself, by a search from both ends that meets after a few nodes. Where one end is shut in, the
//! nodes that it reached shift together, which lowers the agony and opens a new arc.

use crate::bits::positions_where;
use crate::circulation::{Arc, Solution};
use crate::integers::{Int, index};

/// One way along an arc, as the node at its start sees it.
#[derive(Clone, Copy, Default)]
struct Way {
    to: u32,
    /// Twice the arc's position, plus 1 against its direction. The opposite way is `number ^ 1`.
    number: u32,
    /// The way is tight if `rank[from] - rank[to] + shift` is 0, and else that is negative if open.
    shift: i32,
}

/// The nodes that a search has reached from an excess, or backward from a deficit.
#[derive(Default)]
struct Side {
    reached: Vec<u32>,
    /// How many of them were searched from, and how many ways that took.
    done: usize,
    work: usize,
}

/// How a search ends.
enum Found {
    /// The number of the way on which the two sides met.
    Path(u32),
    /// This side can reach nothing more.
    ShutIn(usize),
}

const EXCESS: usize = 0;
const DEFICIT: usize = 1;

/// Ranks and a flow that agree. The last node is level with rank 0.
pub(super) struct Sliding {
    arcs: Vec<Arc>,
    /// How many of the arcs are the problem's. The others keep the ranks within `k` levels.
    own: usize,
    is_limited: bool,
    first_way: Vec<u32>,
    ways: Vec<Way>,
    /// How much more flow each way can take, by its number.
    room: Vec<i128>,
    /// Whether that is above 0. The search reads nothing else of the flow.
    is_open: Vec<bool>,
    /// The sum of `flow * shift`. Once no excess is left, it is the agony.
    agony: i128,
    rank: Vec<i32>,
    excess: Vec<i128>,
    /// For each node that the search has reached: from which side, and by which way.
    found: Vec<Option<(u8, Option<u32>)>>,
    sides: [Side; 2],
    /// Room for the ways of one path.
    path: Vec<u32>,
}

impl Sliding {
    /// Starts from the solution of `arcs` within `k` levels.
    pub fn new(arcs: &[Arc], k: Option<usize>, solution: &Solution) -> Self {
        let (own, nodes) = (arcs.len(), solution.rank().len());
        let mut arcs = arcs.to_vec();
        let mut flows: Vec<i128> = solution.flow().collect();
        let last = k.and_then(|k| u32::try_from(k - 1).ok());
        if let Some(last) = last {
            let mut excess = vec![0; nodes];
            for (arc, &flow) in arcs.iter().zip(&flows) {
                excess[arc.tail as usize] -= flow;
                excess[arc.head as usize] += flow;
            }
            for (node, excess) in (0..).zip(excess) {
                arcs.push(Arc::new(index(nodes), node, Arc::INFINITE, 0));
                arcs.push(Arc::new(
                    node,
                    index(nodes),
                    Arc::INFINITE,
                    -i64::from(last),
                ));
                flows.extend([(-excess).max(0), excess.max(0)]);
            }
        }
        let mut first_way = vec![0u32; nodes + 2];
        for arc in &arcs {
            first_way[arc.tail as usize] += 1;
            first_way[arc.head as usize] += 1;
        }
        (0..=nodes).for_each(|node| first_way[node + 1] += first_way[node]);
        let mut ways = vec![Way::default(); 2 * arcs.len()];
        let mut add = |from: u32, to: u32, number: u32, shift: i64| {
            let shift = i32::narrow(shift.into());
            first_way[from as usize] -= 1;
            ways[first_way[from as usize] as usize] = Way { to, number, shift };
        };
        for (position, arc) in (0..).zip(&arcs) {
            add(arc.tail, arc.head, 2 * position, arc.shift);
            add(arc.head, arc.tail, 2 * position + 1, -arc.shift);
        }
        let room = arcs
            .iter()
            .zip(flows)
            .flat_map(|(arc, flow)| [arc.capacity - flow, flow]);
        let room: Vec<i128> = room.collect();
        let ranks = solution.rank().iter().chain(&[0]);
        Self {
            path: Vec::new(),
            is_open: room.iter().map(|&room| room > 0).collect(),
            room,
            agony: solution.objective(),
            arcs,
            own,
            is_limited: last.is_some(),
            first_way,
            ways,
            rank: ranks.map(|&rank| i32::narrow(rank.into())).collect(),
            excess: vec![0; nodes + 1],
            found: vec![None; nodes + 1],
            sides: Default::default(),
        }
    }

    /// Gives an arc another capacity, and the nearest flow that agrees with the ranks.
    pub fn set_capacity(&mut self, position: usize, capacity: i128) {
        let Arc {
            tail, head, shift, ..
        } = self.arcs[position];
        let (tail, head, before) = (tail as usize, head as usize, self.room[2 * position + 1]);
        let is_violated = i64::from(self.rank[tail] - self.rank[head]) + shift > 0;
        let flow = if is_violated {
            capacity
        } else {
            before.min(capacity)
        };
        self.set_room(2 * position, capacity - flow);
        self.set_room(2 * position + 1, flow);
        self.agony += (flow - before) * i128::from(shift);
        self.excess[tail] -= flow - before;
        self.excess[head] += flow - before;
    }

    /// Makes the ranks optimal again. Gives up, and returns false, after looking at so many ways.
    pub fn rebalance(&mut self, mut most_work: usize) -> bool {
        let (mut sender, mut receiver) = (0, 0);
        loop {
            // No step makes a new excess or deficit, so one pass finds them all.
            while self.excess.get(sender).is_some_and(|&excess| excess <= 0) {
                sender += 1;
            }
            if sender == self.excess.len() {
                return true;
            }
            while self.excess[receiver] >= 0 {
                receiver += 1;
            }
            match self.search([sender, receiver]) {
                Found::Path(middle) => self.send(middle),
                Found::ShutIn(side) => self.shift(side),
            }
            for side in &mut self.sides {
                most_work = most_work.saturating_sub(std::mem::take(&mut side.work));
                (side.reached.drain(..)).for_each(|node| self.found[node as usize] = None);
                side.done = 0;
            }
            if most_work == 0 {
                return false;
            }
        }
    }

    /// One rank per node of the problem, from 0 up.
    pub fn rank(&self) -> Vec<i64> {
        let (&ground, rank) = self.rank.split_last().unwrap_or((&0, &[]));
        let least = rank.iter().min().filter(|_| !self.is_limited);
        let top = *least.unwrap_or(&ground);
        rank.iter().map(|rank| (rank - top).into()).collect()
    }

    pub fn agony(&self) -> i128 {
        self.agony
    }

    /// The flow on each arc of the problem.
    pub fn flow(&self) -> impl Iterator<Item = i128> {
        self.room.chunks_exact(2).take(self.own).map(|room| room[1])
    }

    /// Searches tight ways from an excess and a deficit, until they meet or one is shut in.
    fn search(&mut self, roots: [usize; 2]) -> Found {
        for side in [EXCESS, DEFICIT] {
            self.found[roots[side]] = Some((u8::from(side == DEFICIT), None));
            self.sides[side].reached.push(index(roots[side]));
        }
        loop {
            let work_after_next = |side: &Side| {
                (side.reached.get(side.done))
                    .map_or(0, |&node| side.work + self.ways_of(node).len() + 1)
            };
            let works = self.sides.each_ref().map(work_after_next);
            let side = usize::from(works[DEFICIT] < works[EXCESS]);
            let Some(&node) = self.sides[side].reached.get(self.sides[side].done) else {
                return Found::ShutIn(side);
            };
            self.sides[side].done += 1;
            self.sides[side].work = works[side];

            let rank = self.rank[node as usize];
            // The side of the deficit asks for flow that comes toward it.
            let number = |way: &Way| way.number ^ index(side);
            let (ranks, is_open) = (&self.rank[..], &self.is_open[..]);
            let is_usable = |way: &Way| {
                let is_tight = rank - ranks[way.to as usize] + way.shift == 0;
                is_tight & is_open[number(way) as usize]
            };
            for ways in self.ways[self.ways_of(node)].chunks(64) {
                for way in positions_where(ways, is_usable).map(|place| &ways[place]) {
                    let excess = self.excess[way.to as usize];
                    match self.found[way.to as usize] {
                        Some((other, _)) if usize::from(other) == side => {}
                        None if ![excess < 0, excess > 0][side] => {
                            self.found[way.to as usize] =
                                Some((u8::from(side == DEFICIT), Some(number(way))));
                            self.sides[side].reached.push(way.to);
                        }
                        _ => return Found::Path(number(way)),
                    }
                }
            }
        }
    }

    /// Sends as much as it can along the way `middle`, and those by which its two ends were found.
    fn send(&mut self, middle: u32) {
        let end_of = |number: u32, side: usize| {
            let arc = self.arcs[number as usize / 2];
            [arc.tail, arc.head][(number as usize ^ side) & 1] as usize
        };
        let mut path = std::mem::take(&mut self.path);
        path.push(middle);
        let [source, sink] = [EXCESS, DEFICIT].map(|side| {
            let mut node = end_of(middle, side);
            while let Some((_, Some(number))) = self.found[node] {
                path.push(number);
                node = end_of(number, side);
            }
            node
        });
        let rooms = path.iter().map(|&number| self.room[number as usize]);
        let amount = rooms.fold(self.excess[source].min(-self.excess[sink]), i128::min);
        for number in path.drain(..) {
            let number = number as usize;
            self.set_room(number, self.room[number] - amount);
            self.set_room(number ^ 1, self.room[number ^ 1] + amount);
            self.agony += [amount, -amount][number & 1] * i128::from(self.arcs[number / 2].shift);
        }
        self.path = path;
        self.excess[source] -= amount;
        self.excess[sink] += amount;
    }

    /// Shifts all nodes of a side that is shut in, until a way out of it is tight.
    ///
    /// There is an open way out, since the flow that made its excess or deficit could be undone.
    fn shift(&mut self, side: usize) {
        let mut gap = i32::MAX;
        for &node in &self.sides[side].reached {
            for &Way { to, number, shift } in &self.ways[self.ways_of(node)] {
                let is_inside =
                    self.found[to as usize].is_some_and(|(other, _)| usize::from(other) == side);
                if !is_inside && self.is_open[number as usize ^ side] {
                    gap =
                        gap.min((self.rank[node as usize] - self.rank[to as usize] + shift).abs());
                }
            }
        }
        for &node in &self.sides[side].reached {
            self.rank[node as usize] += [gap, -gap][side];
        }
    }

    fn set_room(&mut self, number: usize, room: i128) {
        (self.room[number], self.is_open[number]) = (room, room > 0);
    }

    fn ways_of(&self, node: u32) -> std::ops::Range<usize> {
        self.first_way[node as usize] as usize..self.first_way[node as usize + 1] as usize
    }
}
