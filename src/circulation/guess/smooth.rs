//! A start for curves with many bends: the optimum in real numbers, rounded.
//!
//! A *sweep* takes each chain in turn, holds all other ranks, and makes a Newton step: every arc
//! acts as a spring, and the links count exactly. Its time does not depend on the number of bends.

use super::chain::{Chain, Line};
use super::real;
use crate::circulation::Curve;
use crate::circulation::locality::{AHEAD, prefetch};
use crate::circulation::residual::{Cost, Residual};
use crate::integers::Int;
use crate::memory::{collected, filled};
use crate::{Result, Watch};

/// Each step is this much too long, since the neighbours will follow. Below 2, sweeps converge.
const OVERSHOOT: f64 = 1.4;

/// Sweeps end once the ranks seem this near the optimum on average, and none moves by half a rank.
const NEAR_ENOUGH: f64 = 0.1;

/// Sweeps whose steps have not halved in so many are given up.
const PATIENCE: usize = 16;

/// The curves with each bend spread evenly over the rank around it.
pub(in crate::circulation) struct Smooth {
    /// For each curve, the difference at which its first cell begins, and the cells.
    tables: Vec<(f64, Vec<Cell>)>,
    /// How far a rank may move in one sweep. A spring is a poor likeness of a curve beyond that.
    stride: f64,
}

/// One rank of a smoothed curve.
#[derive(Clone, Copy)]
struct Cell {
    /// The slope at its start, and how much that grows up to its end.
    slope: f64,
    growth: f64,
    /// The fastest mean growth from here to a place nearby, so that no step jumps a sharp bend.
    stiffness: f64,
}

/// How a rank moved in this sweep and in the last, and by how much it leapt between the two.
#[derive(Clone, Copy, Default)]
struct Moves {
    step: f64,
    last_step: f64,
    leap: f64,
}

impl Smooth {
    /// `None` if the curves turn within one rank, so that rounds have no long way to go.
    pub fn new(curves: &[Curve]) -> Result<Option<Self>> {
        // The scale of a curve is the way from difference 0 to where its pull has fallen to half.
        let scale = |curve: &Curve| {
            let half = 0.clamp(curve.slope(-1), curve.slope(0)) / 2;
            let mut bends = curve.bends();
            let halved = bends.find(|&(_, before, after)| (before..=after).contains(&half));
            halved.map_or(0, |(place, ..)| place.abs())
        };
        let scale = curves.iter().map(scale).max().unwrap_or(0);
        if scale <= 1 {
            return Ok(None);
        }
        let table = |curve: &Curve| {
            let (low, high) = curve.around_bends();
            let count = usize::try_from(high - low + 1).unwrap_or(usize::MAX - 1);
            let slope_before = |cell: usize| curve.slope((low + cell as i64 - 1).into()) as f64;
            let slopes = collected((0..count + 1).map(slope_before))?;
            let ways =
                [0, scale / 64, scale / 16, scale / 4].map(|way| way.try_into().unwrap_or(count));
            let cells = (0..count).map(|cell| {
                let (before, after) = (slopes[cell], slopes[cell + 1]);
                let growth_within = |&way: &usize| {
                    let ahead = slopes[(cell + 1 + way).min(count)] - before;
                    ahead.max(after - slopes[cell.saturating_sub(way)]) / (way + 1) as f64
                };
                Cell {
                    slope: before,
                    growth: after - before,
                    stiffness: ways.iter().map(growth_within).fold(0.0, f64::max),
                }
            });
            Ok((low as f64 - 0.5, collected(cells)?))
        };
        Ok(Some(Self {
            tables: curves.iter().map(table).collect::<Result<_>>()?,
            stride: 2.0 * scale as f64,
        }))
    }

    /// Whether the excess below the `ceiling` is more than this guess would leave.
    pub fn is_worth<F: Int, R: Int>(graph: &Residual<F, R>, ceiling: R) -> bool {
        // Rounding leaves an excess of about a thirtieth of the room between the arcs' slopes.
        let senders = graph.nodes.iter().filter(|node| node.rank < ceiling);
        let excess: f64 = senders.map(|node| real(node.excess).max(0.0)).sum();
        excess > graph.room_of_curves() / 30.0
    }

    /// Moves the graph to the rounded optimum in real numbers, and says if that was found.
    pub fn guess<F: Int, R: Int>(
        &self,
        graph: &mut Residual<F, R>,
        ceiling: R,
        watch: &Watch,
    ) -> Result<bool> {
        let Some(rank) = self.optimum(graph, real(ceiling), watch)? else {
            return Ok(false);
        };
        let least = rank[graph.real()].iter().copied().fold(f64::MAX, f64::min);
        let round = |rank: &f64| R::from(rank - least + 0.5).unwrap_or_default();
        let rounded = collected(
            rank.iter()
                .map(|rank| round(rank).clamp(R::zero(), ceiling)),
        )?;
        let flow = |graph: &Residual<F, R>, node, position| {
            F::from(self.spring(graph, &rank, node, position).0).unwrap_or_default()
        };
        graph.restart(&rounded, flow, watch).map(|()| true)
    }

    fn optimum<F: Int, R: Int>(
        &self,
        graph: &Residual<F, R>,
        ceiling: f64,
        watch: &Watch,
    ) -> Result<Option<Vec<f64>>> {
        let mut rank = collected(graph.nodes.iter().map(|node| real(node.rank)))?;
        let floor = (real(graph.ranks().max().unwrap_or_default()) - ceiling) / 2.0;
        // What each node would have in excess if its convex arcs were empty.
        let supply = collected((0..graph.real().end).map(|node| {
            let flows = graph.ends_of(node).map(|end| graph.flow(node, end));
            real(flows.fold(graph.nodes[node].excess, F::add))
        }))?;
        let mut moves = filled(Moves::default(), rank.len())?;
        let (mut chain, mut springs) = (Chain::default(), Vec::new());
        let (mut last_size, mut halved) = (f64::MAX, (0, f64::MAX));
        for sweep in 0.. {
            for node in graph.real() {
                // The least stiffness gives a node that nothing holds one best rank.
                let (mut pull, mut stiffness) = (-supply[node], 1e-3 / self.stride);
                for position in graph.ends_of(node) {
                    if let Some(ahead) = graph.ends.get(position + AHEAD) {
                        prefetch(&rank, ahead.other as usize);
                    }
                    let spring = self.spring(graph, &rank, node, position);
                    (pull, stiffness) = (pull + spring.0, stiffness + spring.1);
                }
                let (link, slope) = (graph.nodes[node], stiffness * (1.0 / OVERSHOOT));
                let level = pull - slope * rank[node];
                springs.push((
                    Line { slope, level },
                    real(link.room_onward),
                    real(link.room_back),
                ));
                if !link.is_linked() {
                    watch.check()?;
                    for (node, best) in (0..=node).rev().zip(chain.solve(&springs)) {
                        let old = rank[node];
                        let near = best.max(old - self.stride).min(old + self.stride);
                        rank[node] = near.max(floor).min(floor + ceiling);
                        moves[node].step = rank[node] - old;
                    }
                    springs.clear();
                }
            }
            let squares: f64 = moves.iter().map(|moves| moves.step * moves.step).sum();
            let size = (squares / moves.len() as f64).sqrt();
            // Steps that shrink by a factor q have `size / (1 - q)` to go.
            let is_near = size < NEAR_ENOUGH * (1.0 - size / last_size).max(0.02);
            if is_near && moves.iter().all(|moves| moves.step.abs() < 0.5) {
                break;
            }
            if size < halved.1 / 2.0 {
                halved = (sweep, size);
            } else if sweep > halved.0 + PATIENCE {
                return Ok((size < NEAR_ENOUGH).then_some(rank));
            }
            // The first sweeps are too rough to leap from, and so is one whose steps grew much.
            leap(&mut rank, &mut moves, sweep >= 2 && size < 1.5 * last_size);
            last_size = size;
        }
        Ok(Some(rank))
    }

    /// The flow over an end at these real ranks, and how fast it grows with the rank of `node`.
    #[inline(always)]
    fn spring<F: Int, R: Int>(
        &self,
        graph: &Residual<F, R>,
        rank: &[f64],
        node: usize,
        position: usize,
    ) -> (f64, f64) {
        let (cost, shift) = graph.cost(node, position);
        let difference = rank[node] - rank[graph.ends[position].other as usize] + real(shift);
        match cost {
            Cost::Curve { table, weight } => {
                let ((first, cells), side) = (&self.tables[table / 2], [1.0, -1.0][table % 2]);
                let place = (side * difference - first).clamp(0.0, cells.len() as f64 - 0.5);
                #[allow(clippy::cast_possible_truncation, reason = "it lies within the table")]
                let whole = place as u32;
                let cell = cells[whole as usize];
                let slope = cell.slope + cell.growth * (place - f64::from(whole));
                (side * real(weight) * slope, real(weight) * cell.stiffness)
            }
            // The parabola that touches the hinge here and as far beyond its bend.
            Cost::Hinge { back, room } => {
                let stiffness = real(back + room) / (2.0 * difference.abs()).max(1.0);
                (real(room - back) / 2.0 + stiffness * difference, stiffness)
            }
        }
    }
}

/// Moves on along the line through the last two sweeps' results, to where the steps would be least.
///
/// This is Anderson's acceleration. It saves the many sweeps in which a whole group creeps along.
fn leap(rank: &mut [f64], moves: &mut [Moves], is_steady: bool) {
    let (mut along, mut squares) = (0.0, f64::MIN_POSITIVE);
    for moves in moves.iter() {
        let slowing = moves.last_step - moves.step;
        (along, squares) = (along + slowing * moves.step, squares + slowing * slowing);
    }
    let factor = if is_steady { along / squares } else { 0.0 };
    for (rank, moves) in rank.iter_mut().zip(moves) {
        (moves.leap, moves.last_step) = (factor * (moves.leap + moves.step), moves.step);
        *rank += moves.leap;
    }
}
