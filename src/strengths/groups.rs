//! Groups of vertices that mostly meet among themselves, such as the divisions of a league.

use crate::integers::index;
use crate::{Result, Watch, memory};

/// Nearly all vertices have their last label after five rounds.
const MOST_ROUNDS: usize = 5;

/// A label below `vertices` for each vertex, from weighted meetings of two vertices.
///
/// Each vertex in turn takes the label that weighs most among its opponents (Raghavan, Albert and
/// Kumara, 2007). Where everybody meets everybody, one label is left.
pub(super) fn groups(
    vertices: usize,
    meetings: impl Iterator<Item = ([usize; 2], f64)> + Clone,
    watch: &Watch,
) -> Result<Vec<usize>> {
    let mut first = memory::filled(0, vertices + 1)?;
    (meetings.clone().flat_map(|(ends, _)| ends)).for_each(|vertex| first[vertex] += 1);
    for vertex in 0..vertices {
        first[vertex + 1] += first[vertex];
    }
    let mut opponents = memory::filled((0, 0.0), first[vertices])?;
    for ([a, b], weight) in meetings {
        for (own, other) in [(a, b), (b, a)] {
            first[own] -= 1;
            opponents[first[own]] = (index(other), weight);
        }
    }

    let mut label = memory::collected(0..vertices)?;
    let mut votes = memory::filled(0.0, vertices)?;
    for _ in 0..MOST_ROUNDS {
        watch.check()?;
        let mut has_changed = false;
        for vertex in 0..vertices {
            let met = &opponents[first[vertex]..first[vertex + 1]];
            let mut best = label[vertex];
            for &(other, weight) in met {
                let theirs = label[other as usize];
                votes[theirs] += weight;
                if votes[theirs] > votes[best] {
                    best = theirs;
                }
            }
            (met.iter()).for_each(|&(other, _)| votes[label[other as usize]] = 0.0);
            has_changed |= std::mem::replace(&mut label[vertex], best) != best;
        }
        if !has_changed {
            break;
        }
    }
    Ok(label)
}
