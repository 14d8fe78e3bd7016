//! A start for many levels: cost scaling (Goldberg and Tarjan, 1990), stopped early.
//!
//! An arc with room may have a positive slack, up to a *tolerance*. Each `phase` divides that by
//! 16, and looks only at arcs that are nearly tight. Links are left out.

use super::phase::{End, Phase};
use super::real;
use crate::circulation::residual::Residual;
use crate::integers::{Int, index};
use crate::memory::{collected, filled, reserve};
use crate::{Result, Watch};

/// Ranks are counted in 32nds: where shifts are small, scaling pays down to fractions of a rank.
const FRACTION_BITS: u32 = 5;

/// Once a phase has filled or emptied so few arcs, rounds are the quicker way on.
const FEW_CHANGES: usize = 30;

/// Whether scaling is quicker than rounds on a graph whose ranks are all 0.
///
/// It is from about 24 different shifts on, unless there are chains, along which it crawls.
pub(in crate::circulation) fn is_worth_scaling<F: Int, R: Int>(graph: &Residual<F, R>) -> bool {
    const SAMPLE: usize = 256;
    if graph.has_curves() || graph.ends.len() < if cfg!(test) { SAMPLE } else { 4 * SAMPLE } {
        return false;
    }
    let sample = graph.ends.iter().step_by(graph.ends.len() / SAMPLE);
    let mut shifts: Vec<R> = sample.map(|end| end.slack.abs()).collect();
    shifts.sort_unstable();
    shifts.dedup();
    let links = || graph.nodes.iter().filter(|node| node.is_linked()).count();
    shifts.len() > 24 && links() < graph.nodes.len() / 8
}

/// Moves a graph without curves to near an optimum. No link may have carried flow yet.
pub(in crate::circulation) fn scale<F: Int, R: Int>(
    graph: &mut Residual<F, R>,
    ceiling: R,
    watch: &Watch,
) -> Result<()> {
    let ends = |node: usize| graph.ends_of(node).map(move |end| (node, end));
    let shifts = (graph.real().flat_map(ends)).map(|(node, end)| graph.cost(node, end).1);
    let widest = shifts.max().unwrap_or_default();
    // Ranks must stay far from the end of an `i64`.
    if real(widest) * graph.nodes.len() as f64 > (1u64 << 45) as f64 {
        return Ok(());
    }
    let mut phase = Phase::new(collected(graph.nodes.iter().map(|node| node.excess))?)?;
    let mut places = filled(0, graph.ends.len())?;
    let mut near = i64::MAX;
    // The first tolerance is at least half a rank. A finer one builds up the levels too slowly.
    let mut bits = (widest.widen().max(4) << FRACTION_BITS).ilog2() + 1;
    while bits > 0 {
        // The tolerance is `2^bits`.
        bits = bits.saturating_sub(4);
        let positions = choose(graph, &mut phase, near, &mut places)?;
        phase.run(bits, watch)?;
        let mut changes = 0;
        for (&position, end) in positions.iter().zip(&phase.ends) {
            let room = &mut graph.ends[position as usize].room;
            changes += usize::from(end.room.is_zero() && !room.is_zero());
            *room = end.room;
        }
        let (worst, usual) = worst_slack(graph, &phase.rank);
        // An arc that was left out may be far off now. A phase would take long to mend that.
        if changes <= FEW_CHANGES || worst >> bits > 1 << 16 {
            break;
        }
        // Slacks mostly change by less than 128 of the next tolerances, and 16 ranks.
        near = usual.max(worst).max(8 << bits).max(16 << FRACTION_BITS);
    }
    phase.tighten();
    (graph.nodes.iter_mut()).for_each(|node| node.excess = F::zero());
    for (rise, node) in phase.rank.iter_mut().zip(&graph.nodes) {
        *rise += i64::narrow(node.rank.widen()) << FRACTION_BITS;
    }
    let least = phase.rank[graph.real()].iter().copied().min().unwrap_or(0);
    let whole = |rank: &i64| i128::from((rank - least) >> FRACTION_BITS).clamp(0, ceiling.widen());
    let rank = collected(phase.rank.iter().map(|rank| R::narrow(whole(rank))))?;
    graph.restart(&rank, |_, _, _| F::zero(), watch)
}

/// The shift of the end at `position`, and its slack at `rank`, both in fractions.
#[inline]
fn shift_and_slack<F: Int, R: Int>(
    graph: &Residual<F, R>,
    rank: &[i64],
    node: usize,
    position: usize,
) -> (i64, i64) {
    let end = graph.ends[position];
    let shift = i64::narrow(end.slack.widen()) << FRACTION_BITS;
    (shift, rank[node] - rank[end.other as usize] + shift)
}

/// The largest slack of an end with room, and a size of slack within which 1.5 arcs per node lie.
///
/// With fewer arcs than that, the graph falls into pieces that drift apart.
fn worst_slack<F: Int, R: Int>(graph: &Residual<F, R>, rank: &[i64]) -> (i64, i64) {
    const EVERY: usize = 32;
    let (mut worst, mut sizes) = (0, Vec::new());
    for node in graph.real() {
        for position in graph.ends_of(node) {
            let slack = shift_and_slack(graph, rank, node, position).1;
            worst = worst.max(slack * i64::from(graph.ends[position].room.is_positive()));
            sizes.extend((position % EVERY == 0).then_some(slack.abs()));
        }
    }
    let place = (3 * rank.len() / EVERY).min(sizes.len() - 1);
    (worst, *sizes.select_nth_unstable(place).1)
}

/// Gives the phase the ends whose slack is at most `near` in size, and returns their positions.
fn choose<F: Int, R: Int>(
    graph: &Residual<F, R>,
    phase: &mut Phase<F>,
    near: i64,
    places: &mut [u32],
) -> Result<Vec<u32>> {
    let mut positions = Vec::new();
    phase.ends.clear();
    reserve(&mut positions, graph.ends.len())?;
    reserve(&mut phase.ends, graph.ends.len())?;
    for node in graph.real() {
        for position in graph.ends_of(node) {
            let (shift, slack) = shift_and_slack(graph, &phase.rank, node, position);
            let end = graph.ends[position];
            // An arc from a node to itself has its right flow from the start.
            if slack.abs() <= near && end.other as usize != node {
                places[position] = index(positions.len());
                positions.push(index(position));
                let (other, opposite, room) = (end.other, end.opposite, end.room);
                phase.ends.push(End {
                    other,
                    opposite,
                    shift,
                    room,
                    back: room,
                });
            }
        }
        phase.first[node + 1] = index(positions.len());
    }
    for end in &mut phase.ends {
        end.back = graph.ends[end.opposite as usize].room;
        end.opposite = places[end.opposite as usize];
    }
    Ok(positions)
}
