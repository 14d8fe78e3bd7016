//! The ranks and the flow under repair, and which arcs they leave open.

use super::lookup::ArcsByNode;
use super::side::Side;
use crate::circulation::Arc;
use crate::integers::{Int, Integers, index};
use crate::{Result, memory};

/// In `marks`: the node has an excess or a deficit. Once none has, the bit says that it is held.
pub(super) const SPECIAL: u32 = 1 << 31;

/// Whether a search follows the flow that can be sent, or goes against it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
}

/// An arc, in the direction in which flow would be sent over it.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    position: u32,
    /// Whether that direction is from the tail to the head.
    is_along: bool,
    /// The node that would receive the flow.
    to: u32,
    /// The flow at which the arc closes in that direction.
    limit: i64,
}

pub(super) struct State<'a> {
    pub problem: &'a ArcsByNode<'a>,
    pub rank: Vec<i64>,
    pub flow: Integers,
    /// For each node, [`SPECIAL`] and what a [`Side`] notes there.
    pub marks: Vec<u32>,
    pub suspects: Vec<u32>,
    /// How many arcs were looked at, and how many may be.
    pub work: usize,
    pub budget: usize,
}

impl<'a> State<'a> {
    pub fn new(problem: &'a ArcsByNode<'a>, rank: Vec<i64>, flow: Integers) -> Result<Self> {
        Ok(Self {
            problem,
            marks: memory::filled(0, rank.len())?,
            rank,
            flow,
            suspects: Vec::new(),
            work: 0,
            budget: 0,
        })
    }

    pub fn is_spent(&self) -> bool {
        self.work > self.budget.min(Side::MOST_WORK)
    }

    pub fn is_unbalanced(&self, node: u32) -> bool {
        self.marks[node as usize] & SPECIAL != 0
    }

    pub fn set_unbalanced(&mut self, node: u32, is_so: bool) {
        let marks = &mut self.marks[node as usize];
        *marks = (*marks & !SPECIAL) | (SPECIAL * u32::from(is_so));
    }

    /// Cuts the flows at `node` to what the ranks allow, and returns its inflow less its outflow.
    pub fn make_agree(&mut self, node: u32) -> Result<i128> {
        let (mut excess, mut outcome) = (0, Ok(()));
        self.problem.arcs_at(node, |position, arc| {
            let flow = match self.slack(arc) {
                ..0 => 0,
                0 => self.flow.get(position).clamp(0, arc.capacity),
                1.. => arc.capacity,
            };
            if let Err(error) = self.flow.try_set(position, flow) {
                outcome = Err(error);
            }
            excess += if arc.tail == node { -flow } else { flow };
        });
        outcome.map(|()| excess)
    }

    /// Shows `visit` each node that `node` can send to now, or going backward, receive from.
    #[inline]
    pub fn open_at(&self, node: u32, way: Way, mut visit: impl FnMut(u32, Step)) {
        self.problem.arcs_at(
            node,
            #[inline(always)]
            |position, arc| {
                if self.slack(arc) != 0 {
                    return;
                }
                let Arc { tail, head, .. } = arc;
                let is_along = (tail == node) == (way == Way::Forward);
                let (to, limit) = if is_along {
                    (head, arc.capacity)
                } else {
                    (tail, 0)
                };
                if self.flow.get(position) != limit {
                    let (position, limit) = (index(position), i64::narrow(limit));
                    visit(
                        tail ^ head ^ node,
                        Step {
                            position,
                            is_along,
                            to,
                            limit,
                        },
                    );
                }
            },
        );
    }

    /// Sends as much as fits over `path`, up to `most`, and returns how much that is.
    pub fn send(&mut self, path: &[Step], most: i128) -> Result<i128> {
        self.work += path.len();
        let room =
            |step: &Step| (i128::from(step.limit) - self.flow.get(step.position as usize)).abs();
        let amount = path.iter().map(room).fold(most, i128::min);
        for step in path.iter().filter(|_| amount > 0) {
            let position = step.position as usize;
            let flow = self.flow.get(position) + if step.is_along { amount } else { -amount };
            self.flow.try_set(position, flow)?;
            if flow == i128::from(step.limit) {
                self.suspects.push(step.to);
            }
        }
        Ok(amount)
    }

    /// Moves the nodes of a side that has run out until an arc opens, but by `most` ranks at most.
    ///
    /// The ranks of a forward side grow, and those of a backward side shrink. Says whether anything
    /// limits the move; if not, it is not made.
    pub fn shift(&mut self, side: &Side, most: i64) -> bool {
        let mut gap = most;
        let mut suspects = std::mem::take(&mut self.suspects);
        for node in side.nodes() {
            self.work += self.problem.degree(node);
            self.problem.arcs_at(node, |_, arc| {
                let Arc { tail, head, .. } = arc;
                let other = tail ^ head ^ node;
                if side.place_of(self, other).is_some() {
                    return;
                }
                let is_along = (tail == node) == (side.way == Way::Forward);
                // The move adds to the slack if it is along the arc, and else takes from it.
                let distance = if is_along {
                    -self.slack(arc)
                } else {
                    self.slack(arc)
                };
                if distance > 0 {
                    gap = gap.min(distance);
                } else if distance == 0 {
                    // The arc is open in the other direction, and closes.
                    suspects.push(if is_along { tail } else { head });
                }
            });
            if self.rank[node as usize] == 0 {
                suspects.push(node);
            }
        }
        self.suspects = suspects;
        let gap = if side.way == Way::Forward { gap } else { -gap };
        if gap.abs() < i64::MAX {
            side.nodes()
                .for_each(|node| self.rank[node as usize] += gap);
        }
        gap.abs() < i64::MAX
    }

    #[inline(always)]
    fn slack(&self, arc: Arc) -> i64 {
        self.rank[arc.tail as usize] - self.rank[arc.head as usize] + arc.shift
    }
}
