//! Mending an optimum after a small change to its problem, without a pass over all arcs.
//!
//! Only the nodes around the change are out of balance. So search from one excess and one deficit
//! at once, over open arcs. Where the two searches meet, send flow. If one runs out first, its
//! nodes are cut off, and move together until another arc opens. Either way the work is about twice
//! that of the smaller search. An arc is *open* in a direction if it is tight and can carry more.
//!
//! Ranks are the pointwise smallest optimum if every node is *held*: an open path leads to it from
//! a node of rank 0. That was so before the change. A node can only have come loose if its path has
//! lost an arc or its start, so the node after each such loss is noted as a *suspect*. Once all
//! suspects are held, all nodes are (`settle`).
//!
//! This is for plain arcs and no limit on the levels. A convex arc has so little room between two
//! bends that the flow of one new edge would take hundreds of paths.

use std::collections::BTreeMap;

use super::lookup::ArcsByNode;
use super::settle::settle;
use super::side::{Reached, Side};
use super::state::{State, Way};
use crate::circulation::Solution;
use crate::integers::Integers;
use crate::{Result, Watch};

/// How many arcs may be looked at, for each of the problem's, to send all excess and to settle.
///
/// One look at each arc takes about as long as the solver needs from a near start, so the solver
/// takes over there. Settling can visit every node, but seldom more than once.
const WORK_TO_BALANCE: usize = 1;
const WORK_TO_SETTLE: usize = 4;
/// So many looks take a few milliseconds, and are always allowed.
const FREE_WORK: usize = 100_000;

/// What became of the ranks and the flow.
pub(super) enum Repaired {
    /// The pointwise smallest optimum. Its objective is not added up, and reads 0.
    Wholly(Solution),
    /// A start for [`solve_from`](crate::circulation::Problem::solve_from).
    Partly(Vec<i64>, Integers),
}

/// Goes on from the smallest optimum of a problem that differs from this one only at `changed`.
///
/// Those nodes must include every new one, and both ends of every arc that is not as it was.
pub(super) fn repair(
    problem: &ArcsByNode,
    (rank, flow): (Vec<i64>, Integers),
    changed: Vec<u32>,
    watch: &Watch,
) -> Result<Repaired> {
    let arcs = flow.iter().len();
    let mut repair = Repair {
        arcs,
        state: State::new(problem, rank, flow)?,
        excess: BTreeMap::new(),
        deficit: BTreeMap::new(),
        watch,
    };
    repair.take_stock(changed)?;
    let is_done = repair.balance()? && {
        repair.state.budget = repair.state.work + WORK_TO_SETTLE * arcs + FREE_WORK;
        settle(&mut repair.state, watch)?
    };
    let State { mut rank, flow, .. } = repair.state;
    if is_done {
        let objective = 0;
        return Ok(Repaired::Wholly(Solution {
            rank,
            flow,
            objective,
        }));
    }
    let least = rank.iter().copied().min().unwrap_or(0);
    rank.iter_mut().for_each(|rank| *rank -= least);
    Ok(Repaired::Partly(rank, flow))
}

struct Repair<'a> {
    state: State<'a>,
    arcs: usize,
    /// The nodes that are out of balance, each with an amount above 0.
    excess: BTreeMap<u32, i128>,
    deficit: BTreeMap<u32, i128>,
    watch: &'a Watch,
}

impl Repair<'_> {
    /// Makes the flows at the changed nodes agree with the ranks, and finds what each node lacks.
    fn take_stock(&mut self, mut changed: Vec<u32>) -> Result<()> {
        changed.sort_unstable();
        changed.dedup();
        for &node in &changed {
            let excess = self.state.make_agree(node)?;
            if excess != 0 {
                let list = if excess > 0 {
                    &mut self.excess
                } else {
                    &mut self.deficit
                };
                list.insert(node, excess.abs());
                self.state.set_unbalanced(node, true);
            }
        }
        self.state.suspects = changed;
        Ok(())
    }

    /// Sends all excess to the deficits. Says whether the budget was enough.
    fn balance(&mut self) -> Result<bool> {
        let mut sides = [Side::new(Way::Forward), Side::new(Way::Backward)];
        let at_first = self.excess.len() + self.deficit.len();
        while let (Some((&sender, _)), Some((&taker, _))) = (
            self.excess.first_key_value(),
            self.deficit.first_key_value(),
        ) {
            // The budget is earned node by node, so a repair that would take too long ends early.
            let done = at_first - self.excess.len() - self.deficit.len();
            self.state.budget = FREE_WORK + WORK_TO_BALANCE * self.arcs / at_first * done;
            sides[0].start(&mut self.state, sender);
            sides[1].start(&mut self.state, taker);
            let can_go_on = self.search(&mut sides)?;
            sides
                .iter_mut()
                .for_each(|side| side.clear(&mut self.state));
            if !can_go_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Grows both sides until flow was sent or one of them has moved. Says if that came about.
    fn search(&mut self, sides: &mut [Side; 2]) -> Result<bool> {
        let (began, mut found) = (self.state.work, Vec::new());
        // Flow blocks some of the paths found so far, but the sides often meet again elsewhere. So
        // they go on for as long again as they took.
        let mut enough = None;
        while enough.is_none_or(|enough| self.state.work < enough) {
            self.watch.check()?;
            if self.state.is_spent() {
                return Ok(false);
            }
            let [Some(forward), Some(backward)] = [0, 1].map(|at| sides[at].next_work(&self.state))
            else {
                let closed = usize::from(sides[0].next_work(&self.state).is_some());
                return Ok(enough.is_some() || self.state.shift(&sides[closed], i64::MAX));
            };
            let own = usize::from(backward < forward);
            sides[own].grow(&mut self.state, &mut found);
            for reached in found.drain(..) {
                if self.send(sides, own, reached)? {
                    enough.get_or_insert(2 * self.state.work - began);
                    if sides
                        .iter()
                        .any(|side| !self.state.is_unbalanced(side.root()))
                    {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Sends what fits from an excess to a deficit, over a path that side `own` has found.
    fn send(&mut self, sides: &[Side; 2], own: usize, reached: Reached) -> Result<bool> {
        let (side, other) = (&sides[own], &sides[1 - own]);
        let mut path: Vec<_> = side.path_to(reached.from).chain([reached.step]).collect();
        let far_end = match other.place_of(&self.state, reached.node) {
            Some(place) => {
                path.extend(other.path_to(place));
                other.root()
            }
            None => reached.node,
        };
        let (sender, taker) = if own == 0 {
            (side.root(), far_end)
        } else {
            (far_end, side.root())
        };
        let (Some(&excess), Some(&deficit)) = (self.excess.get(&sender), self.deficit.get(&taker))
        else {
            return Ok(false);
        };
        let amount = self.state.send(&path, excess.min(deficit))?;
        let ends = [
            (&mut self.excess, sender, excess),
            (&mut self.deficit, taker, deficit),
        ];
        for (list, node, before) in ends {
            if before == amount {
                list.remove(&node);
                self.state.set_unbalanced(node, false);
            } else {
                list.insert(node, before - amount);
            }
        }
        Ok(amount > 0)
    }
}
