//! A breadth-first search over open arcs from one node, a node at a time.

use std::iter::successors;

use super::state::{SPECIAL, State, Step, Way};
use crate::integers::index;

/// A node that the search has come to.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub node: u32,
    /// The place in the search of the node from which it came.
    pub from: u32,
    pub step: Step,
}

/// In the state's `marks`, a node of the search has its place counted from 1, and one bit for the
/// way. So a forward and a backward search can run at once, and never share a node.
pub(super) struct Side {
    pub way: Way,
    /// The root, and then the other nodes in the order in which they were found.
    found: Vec<Reached>,
    /// How many of them have had their arcs looked at, and how many arcs those were.
    done: usize,
    work: usize,
    open: Vec<Reached>,
}

/// In the state's `marks`: the node belongs to the backward search.
const BACKWARD: u32 = 1 << 30;

impl Side {
    /// Each look finds one node at most, so up to this many the places stay below [`BACKWARD`].
    pub const MOST_WORK: usize = BACKWARD as usize / 2;

    pub fn new(way: Way) -> Self {
        Self {
            way,
            found: Vec::new(),
            done: 0,
            work: 0,
            open: Vec::new(),
        }
    }

    pub fn start(&mut self, state: &mut State, node: u32) {
        let (from, step) = Default::default();
        self.add(state, Reached { node, from, step });
    }

    pub fn clear(&mut self, state: &mut State) {
        self.nodes()
            .for_each(|node| state.marks[node as usize] &= SPECIAL);
        self.found.clear();
        (self.done, self.work) = (0, 0);
    }

    /// How many arcs were looked at.
    pub fn work(&self) -> usize {
        self.work
    }

    pub fn root(&self) -> u32 {
        self.found[0].node
    }

    pub fn nodes(&self) -> impl Iterator<Item = u32> {
        self.found.iter().map(|reached| reached.node)
    }

    #[inline]
    pub fn place_of(&self, state: &State, node: u32) -> Option<u32> {
        let place = ((state.marks[node as usize] & !SPECIAL) ^ self.bit()).wrapping_sub(1);
        (place < BACKWARD - 1).then_some(place)
    }

    /// The nodes from that at `place` back to the root, which is left out.
    pub fn back_from(&self, place: u32) -> impl Iterator<Item = &Reached> {
        successors(Some(place), |&place| Some(self.found[place as usize].from))
            .take_while(|&place| place > 0)
            .map(|place| &self.found[place as usize])
    }

    /// The arcs between the root and the node at `place`.
    pub fn path_to(&self, place: u32) -> impl Iterator<Item = Step> {
        self.back_from(place).map(|reached| reached.step)
    }

    /// How many arcs the search will have looked at after its next node, unless it has run out.
    #[inline]
    pub fn next_work(&self, state: &State) -> Option<usize> {
        (self.found.get(self.done)).map(|next| self.work + state.problem.degree(next.node))
    }

    /// Looks at the arcs of the next node. Lists in `notable` those that lead to the other side, or
    /// to a [`SPECIAL`] node for the first time.
    #[inline]
    pub fn grow(&mut self, state: &mut State, notable: &mut Vec<Reached>) {
        let (from, own) = (index(self.done), self.found[self.done].node);
        let work = state.problem.degree(own);
        (self.done, self.work, state.work) = (self.done + 1, self.work + work, state.work + work);
        let mut open = std::mem::take(&mut self.open);
        state.open_at(own, self.way, |node, step| {
            if self.place_of(state, node).is_none() {
                open.push(Reached { node, from, step });
            }
        });
        for reached in open.drain(..) {
            let marks = state.marks[reached.node as usize];
            if marks != 0 && self.place_of(state, reached.node).is_none() {
                notable.push(reached);
            }
            if marks & !SPECIAL == 0 {
                self.add(state, reached);
            }
        }
        self.open = open;
    }

    #[inline]
    fn add(&mut self, state: &mut State, reached: Reached) {
        self.found.push(reached);
        state.marks[reached.node as usize] |= self.bit() | index(self.found.len());
    }

    #[inline]
    fn bit(&self) -> u32 {
        BACKWARD * u32::from(self.way == Way::Backward)
    }
}
