//! The paper's method, section 5.1: `change2ranks` and `ranks2change` in turn.

use super::{Segmentation, cuts_of, snapshots};
use crate::reductions::best_ranks;
use crate::{Network, Result, Ties, Watch, ranks2change};

/// At most one change per vertex, by the paper's alternation from its median active time.
///
/// It stops where neither step lowers the agony, which is seldom the optimum: a vertex whose two
/// ranks are equal has no way to find its change point. [`seg`](super::seg) does better.
pub fn seg_paper(network: &Network, k: Option<usize>, watch: &Watch) -> Result<Segmentation> {
    network.refuse_shifts("seg")?;
    // Nobody knows how many steps there will be, so one more is always expected.
    watch.add_work(1);
    let rank = alternate(network, k, watch, |_| {
        watch.add_work(1);
        watch.advance(1);
    })?;
    watch.advance(1);
    Ok(Segmentation::new(
        network,
        rank,
        1,
        snapshots(network, k, watch)?,
    ))
}

/// The ranks at which the alternation stops. `scored` is told the agony after every step.
pub(super) fn alternate(
    network: &Network,
    k: Option<usize>,
    watch: &Watch,
    mut scored: impl FnMut(i128),
) -> Result<Vec<i64>> {
    let lines = || (0..network.vertices()).map(|vertex| network.pairs_of(vertex));
    let mut cuts = vec![false; network.pairs()];
    for pairs in lines().filter(|pairs| !pairs.is_empty()) {
        cuts[pairs.start + pairs.len() / 2] = true;
    }
    let mut agony = i128::MAX;
    loop {
        let rank = best_ranks(network, cuts, k, Ties::Top, &watch.step())?.into_rank();
        scored(network.agony(&rank));
        let before: Vec<i64> = lines().map(|p| *rank[p].first().unwrap_or(&0)).collect();
        let after: Vec<i64> = lines().map(|p| *rank[p].last().unwrap_or(&0)).collect();
        let moved = ranks2change(network, &before, &after, &watch.step())?;
        let lower = network.agony(moved.rank());
        scored(lower);
        if lower == agony {
            return Ok(rank);
        }
        (agony, cuts) = (lower, cuts_of(network, moved.rank()));
    }
}
