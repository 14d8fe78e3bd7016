//! The search: each vertex in turn moves to a gap between its opponents.
//!
//! Vertices have positions on a long line, so a move shifts nobody else. A gap is drawn in
//! proportion to its length times `exp(-cost / heat)`, which is Gibbs sampling among the orders.
//! Even without heat a vertex wanders among its best gaps, and that makes room for the others.

use super::Budget;
use super::component::Component;
use crate::integers::index;
use crate::{Result, Watch};

/// The sweeps of a large network. They take several times as long as its agony ranks.
const FEWEST_SWEEPS: f64 = 40.0;
/// A small network gets more, until its leads have been visited this often in all.
const VISITS_IF_SMALL: f64 = 5e5;
/// One sweep in this many is cold, at the start and again at the end.
const SWEEPS_PER_COLD_ONE: usize = 10;
/// In median weights. With much more, the order that the agony ranks gave would melt.
const FIRST_HEAT: f64 = 0.5;
const LAST_HEAT: f64 = 0.1;
/// A gap that costs this many times the heat more than the best one is never drawn.
const HOPELESS: f64 = 16.0;

/// How many sweeps a component with `own` of `all` leads gets.
#[allow(clippy::cast_possible_truncation, reason = "it is meant to saturate")]
pub(super) fn sweeps(own: usize, all: usize, effort: f64) -> usize {
    let if_small = (VISITS_IF_SMALL / all as f64).min(4.0 * own as f64);
    (effort * FEWEST_SWEEPS.max(if_small)).ceil() as usize
}

/// The best order that the sweeps pass through, from the top down.
pub(super) fn search(
    component: &Component,
    sweeps: usize,
    seed: u64,
    watch: &Watch,
) -> Result<Vec<u32>> {
    let mut weights: Vec<i128> = component.leads.iter().map(|lead| lead.weight).collect();
    let median = *weights.select_nth_unstable(component.leads.len() / 2).1 as f64;
    let mut line = Line::new(component, seed);
    let (mut best, mut least, mut cost) = (line.position.clone(), 0.0, 0.0);
    let cold = sweeps.div_ceil(SWEEPS_PER_COLD_ONE);
    for sweep in 0..sweeps {
        let mut heat = 0.0;
        if (cold..sweeps - cold).contains(&sweep) {
            let done = (sweep - cold) as f64 / (sweeps - 2 * cold) as f64;
            heat = median * (FIRST_HEAT + (LAST_HEAT - FIRST_HEAT) * done);
        }
        for vertex in watch.interrupt(0..index(component.vertices.len())) {
            cost += line.move_vertex(vertex, heat);
        }
        watch.check()?;
        watch.advance(component.leads.len());
        line.space_evenly();
        if cost <= least {
            least = cost;
            best.clone_from(&line.position);
        }
    }
    line.position = best;
    // One step for each lead and sweep adds about a fifth to the time.
    let steps = sweeps as f64 * component.leads.len() as f64;
    line.undo_needless_upsets(&mut Budget(steps), watch)?;
    Ok(line.order())
}

/// Two vertices that have met never share a position.
struct Line<'a> {
    component: &'a Component,
    position: Vec<u32>,
    random: fastrand::Rng,
    /// The opponents of the moving vertex: a position in the high half, a lead's bits in the low.
    opponents: Vec<u64>,
    gaps: Vec<Gap>,
}

struct Gap {
    /// The position just above it.
    after: u32,
    length: u32,
    /// What the vertex costs here, less what it costs at the very top.
    cost: f64,
    /// The odds of this gap and all above it.
    odds: f64,
}

impl<'a> Line<'a> {
    /// Starts from the agony ranks. Within a level, a depth-first search follows the leads, since
    /// agony puts a long cycle on one level and single moves would take long to unroll it.
    fn new(component: &'a Component, seed: u64) -> Self {
        let (count, level) = (component.vertices.len(), &component.level);
        let (mut is_seen, mut finished, mut path) = (vec![false; count], Vec::new(), Vec::new());
        for root in (0..index(count)).rev() {
            if !std::mem::replace(&mut is_seen[root as usize], true) {
                path.push((root, component.opponents.of(root).iter()));
            }
            while let Some((vertex, opponents)) = path.last_mut() {
                let is_next = |&&(other, lead): &&(u32, f32)| {
                    lead > 0.0
                        && level[other as usize] == level[*vertex as usize]
                        && !is_seen[other as usize]
                };
                if let Some(&(other, _)) = opponents.find(is_next) {
                    is_seen[other as usize] = true;
                    path.push((other, component.opponents.of(other).iter()));
                } else {
                    finished.push(*vertex);
                    path.pop();
                }
            }
        }
        finished.reverse();
        let mut line = Self {
            component,
            position: super::positions(&finished),
            random: fastrand::Rng::with_seed(seed),
            opponents: Vec::new(),
            gaps: Vec::new(),
        };
        line.space_evenly();
        line
    }

    fn order(&self) -> Vec<u32> {
        let key = |(vertex, &position): (usize, &u32)| join(position, index(vertex));
        let mut keys: Vec<u64> = self.position.iter().enumerate().map(key).collect();
        keys.sort_unstable();
        keys.into_iter().map(|key| split(key).1).collect()
    }

    /// Keeps the order, and opens the gaps that moves have narrowed.
    fn space_evenly(&mut self) {
        let step = u32::MAX / index(self.position.len() + 1);
        for (place, vertex) in self.order().into_iter().enumerate() {
            self.position[vertex as usize] = index(place + 1) * step;
        }
    }

    /// Draws a new position for the vertex, and returns the change in the cost.
    fn move_vertex(&mut self, vertex: u32, heat: f64) -> f64 {
        let position = &mut self.position;
        let opponents = self.component.opponents.of(vertex).iter();
        self.opponents.clear();
        (self.opponents)
            .extend(opponents.map(|&(v, lead)| join(position[v as usize], lead.to_bits())));
        self.opponents.sort_unstable();
        self.opponents.push(join(u32::MAX, 0));

        // A gap that costs far more than the best one so far will not be drawn, and is not kept.
        let (now, hopeless) = (position[vertex as usize], HOPELESS * heat);
        let (mut after, mut cost, mut cost_now, mut least) = (0, 0.0, 0.0, f64::INFINITY);
        self.gaps.clear();
        for (next, lead) in self.opponents.iter().map(|&key| split(key)) {
            if cost <= least + hopeless && next - after > 1 {
                least = least.min(cost);
                self.gaps.push(Gap {
                    after,
                    length: next - after - 1,
                    cost,
                    odds: 0.0,
                });
            }
            if after < now {
                cost_now = cost;
            }
            (after, cost) = (next, cost + f64::from(f32::from_bits(lead)));
        }

        let (mut total, scale) = (0.0, 1.0 / hopeless.max(f64::MIN_POSITIVE));
        for gap in &mut self.gaps {
            total += f64::from(gap.length) * decay((gap.cost - least) * scale);
            gap.odds = total;
        }
        let drawn = self.random.f64() * total;
        let Some(gap) = self.gaps.iter().find(|gap| gap.odds > drawn) else {
            return 0.0;
        };
        position[vertex as usize] = gap.after + 1 + self.random.u32(..gap.length);
        gap.cost - cost_now
    }

    /// Turns each upset that closes no cycle with the leads that point down.
    ///
    /// That can take a move of many vertices at once. Those between the two sides that must stay
    /// above the winner and those that must stay below the loser share out their positions anew,
    /// as in Pearce and Kelly's topological sort.
    fn undo_needless_upsets(&mut self, budget: &mut Budget, watch: &Watch) -> Result<()> {
        let climb = |position: &[u32], winner: u32, loser: u32| {
            position[winner as usize].checked_sub(position[loser as usize])
        };
        let mut upsets: Vec<(u32, u32, u32)> = (self.component.leads.iter())
            .filter_map(|x| Some((climb(&self.position, x.winner, x.loser)?, x.winner, x.loser)))
            .collect();
        upsets.sort_unstable(); // The short ones are the quickest to check.
        let mut is_seen = vec![false; self.position.len()];
        for (_, winner, loser) in upsets {
            watch.check()?;
            if budget.is_spent() {
                break;
            }
            if climb(&self.position, winner, loser).is_none() {
                continue;
            }
            let Some(below) = self.bound_to(loser, winner, &mut is_seen, budget) else {
                continue;
            };
            let Some(above) = self.bound_to(winner, loser, &mut is_seen, budget) else {
                continue;
            };
            let moved = above.iter().chain(&below);
            let mut places: Vec<u32> = moved.clone().map(|&v| self.position[v as usize]).collect();
            places.sort_unstable();
            for (&vertex, place) in moved.zip(places) {
                self.position[vertex as usize] = place;
            }
        }
        Ok(())
    }

    /// `start` and all that leads pointing down join it to on the way to `end`, from the top down.
    /// `None` if they join it to `end` itself.
    fn bound_to(
        &self,
        start: u32,
        end: u32,
        is_seen: &mut [bool],
        budget: &mut Budget,
    ) -> Option<Vec<u32>> {
        let at = |vertex: u32| self.position[vertex as usize];
        let goes_down = at(start) < at(end);
        let (mut found, mut next) = (vec![start], 0);
        while next < found.len() && !is_seen[end as usize] {
            let vertex = found[next];
            let between = at(vertex).min(at(end))..=at(vertex).max(at(end));
            let opponents = self.component.opponents.of(vertex);
            budget.spend(opponents.len());
            for &(other, lead) in opponents {
                if (lead > 0.0) == goes_down
                    && between.contains(&at(other))
                    && !is_seen[other as usize]
                {
                    is_seen[other as usize] = true;
                    found.push(other);
                }
            }
            next += 1;
        }
        let is_cycle = is_seen[end as usize];
        for &vertex in &found {
            is_seen[vertex as usize] = false;
        }
        (!is_cycle).then(|| {
            found.sort_unstable_by_key(|&vertex| at(vertex));
            found
        })
    }
}

/// `(1 - share)^16`, which is near `exp(-HOPELESS * share)` and has the same bits on every machine.
#[inline]
fn decay(share: f64) -> f64 {
    (0..4).fold((1.0 - share).max(0.0), |power, _| power * power)
}

#[inline]
fn join(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
#[allow(clippy::cast_possible_truncation, reason = "these are the two halves")]
fn split(key: u64) -> (u32, u32) {
    ((key >> 32) as u32, key as u32)
}
