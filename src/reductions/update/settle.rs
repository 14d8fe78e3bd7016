//! From any optimum to the pointwise smallest, by looking at the suspects alone.

use super::side::Side;
use super::state::{SPECIAL as HELD, State, Way};
use crate::{Result, Watch};

/// Brings all ranks to 0 or more, and then has every node held. Says whether the budget was enough.
pub(super) fn settle(state: &mut State, watch: &Watch) -> Result<bool> {
    let (mut side, mut notable) = (Side::new(Way::Forward), Vec::new());
    for node in (0..).take(state.rank.len()) {
        while state.rank[node as usize] < 0 {
            side.start(state, node);
            while side.next_work(state).is_some() && !state.is_spent() {
                watch.check()?;
                side.grow(state, &mut notable);
            }
            if state.is_spent() {
                return Ok(false);
            }
            state.shift(&side, -state.rank[node as usize]);
            side.clear(state);
        }
    }

    let (mut side, mut held) = (Side::new(Way::Backward), Held::at_rank_zero(state));
    while let Some(suspect) = state.suspects.pop() {
        if state.marks[suspect as usize] & HELD != 0 {
            continue;
        }
        side.start(state, suspect);
        while notable.is_empty() && side.next_work(state).is_some() {
            watch.check()?;
            if state.is_spent() {
                return Ok(false);
            }
            side.grow(state, &mut notable);
        }
        let work = side.work();
        if let Some(reached) = notable.first() {
            let path = side.back_from(reached.from).map(|reached| reached.node);
            path.chain([suspect]).for_each(|node| held.add(state, node));
        } else {
            let least = side.nodes().map(|node| state.rank[node as usize]).min();
            state.shift(&side, least.unwrap_or(0));
            for node in side.nodes() {
                if state.rank[node as usize] == 0 {
                    held.add(state, node);
                }
            }
            state.suspects.push(suspect);
        }
        notable.clear();
        side.clear(state);
        // The more nodes are known to be held, the sooner the next search finds one.
        held.spread(state, work);
    }
    Ok(true)
}

/// The nodes that are known to be held, and how many of them have passed that on.
struct Held {
    nodes: Vec<u32>,
    done: usize,
}

impl Held {
    fn at_rank_zero(state: &mut State) -> Self {
        let mut held = Self {
            nodes: Vec::new(),
            done: 0,
        };
        for node in (0..).take(state.rank.len()) {
            if state.rank[node as usize] == 0 {
                held.add(state, node);
            }
        }
        held
    }

    #[inline]
    fn add(&mut self, state: &mut State, node: u32) {
        if state.marks[node as usize] & HELD == 0 {
            state.marks[node as usize] |= HELD;
            self.nodes.push(node);
        }
    }

    /// Follows about `work` arcs from the held nodes.
    fn spread(&mut self, state: &mut State, work: usize) {
        let (enough, mut open) = (state.work + work, Vec::new());
        while let Some(&node) = self.nodes.get(self.done).filter(|_| state.work < enough) {
            self.done += 1;
            state.work += state.problem.degree(node);
            state.open_at(node, Way::Forward, |other, _| open.push(other));
            open.drain(..).for_each(|other| self.add(state, other));
        }
    }
}
