//! The second criterion of [`By::Pairs`](super::By::Pairs): inconsistent pairs stand close.
//!
//! A vertex's *pull* is the number of inconsistent pairs in which it is the upper side, less those
//! in which it is the lower. When two neighbours in the order change places, the sum of distances
//! changes by the pull of the one that rises less that of the one that sinks, plus 1 if one of them
//! leads the other. So each further place that a vertex might move to is priced in constant time.

use super::component::Component;
use super::positions;
use crate::integers::index;
use crate::{Result, Watch};

/// A pass prices about this many places for each lead, and at least `PLACES_IF_SMALL` in all.
const PLACES_PER_LEAD: usize = 8;
const PLACES_IF_SMALL: usize = 1 << 18;
/// A small component settles in fewer passes, and in a large one further passes gain little.
const MOST_PASSES: usize = 12;

/// Moves single vertices while that saves inconsistent pairs, or else their distances, or else
/// lifts the greater merit. `merit` is that of the vertices of the whole network.
pub(super) fn shorten(
    component: &Component,
    order: &mut [u32],
    merit: &[f64],
    watch: &Watch,
) -> Result<()> {
    let count = order.len();
    let reach = (PLACES_PER_LEAD * component.leads.len()).max(PLACES_IF_SMALL) / count;
    let merit = |vertex: u32| merit[component.vertices[vertex as usize] as usize];
    let mut position = positions(order);
    let mut pull = vec![0_i64; count];
    for lead in &component.leads {
        if position[lead.winner as usize] > position[lead.loser as usize] {
            pull[lead.loser as usize] += 1;
            pull[lead.winner as usize] -= 1;
        }
    }
    // 1 for those that the moving vertex leads, and -1 for those that lead it.
    let mut result = vec![0_i64; count];
    for _ in 0..MOST_PASSES {
        let mut has_moved = false;
        for vertex in watch.interrupt(0..index(count)) {
            for &(other, lead) in component.opponents.of(vertex) {
                result[other as usize] = if lead > 0.0 { 1 } else { -1 };
            }
            let from = position[vertex as usize] as usize;
            let (mut least, mut best) = ((0, 0, 0.0), (0, 0));
            for (way, room) in [(1, count - 1 - from), (-1, from)] {
                let (mut change, mut own_pull) = ((0, 0, 0.0), pull[vertex as usize]);
                for steps in 1..=room.min(reach) {
                    let other = order[if way > 0 { from + steps } else { from - steps }];
                    let result = result[other as usize];
                    change.0 += way * result;
                    change.1 += way * (pull[other as usize] - own_pull) + result.abs();
                    change.2 += way as f64 * (merit(vertex) - merit(other));
                    own_pull -= way * result.abs();
                    if change < least {
                        (least, best) = (change, (way, steps));
                    }
                }
            }
            let ((way, steps), mut here) = (best, from);
            for _ in 0..steps {
                let there = if way > 0 { here + 1 } else { here - 1 };
                let other = order[there] as usize;
                pull[vertex as usize] -= way * result[other].abs();
                pull[other] += way * result[other].abs();
                order.swap(here, there);
                position.swap(vertex as usize, other);
                (here, has_moved) = (there, true);
            }
            for &(other, _) in component.opponents.of(vertex) {
                result[other as usize] = 0;
            }
        }
        watch.check()?;
        if !has_moved {
            break;
        }
    }
    Ok(())
}
