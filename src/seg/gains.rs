//! What each change of rank buys, and the end of those that buy nothing.

use std::ops::Range;

use super::ends::Ends;
use crate::{Network, Result, Watch};

/// The agony that each change of `rank` saves, in integer weights and in the order of the pairs.
///
/// That is how much the agony would grow if the stretches before and after the change had to share
/// one rank, the best one within `k` levels, while all other ranks stayed.
///
/// # Panics
/// If `rank` is too short.
pub fn gains(network: &Network, rank: &[i64], k: Option<usize>) -> Vec<i128> {
    let ends = Ends::new(network, |weight| weight);
    let mut gains = Vec::new();
    for vertex in 0..network.vertices() {
        let stretches: Vec<_> = stretches(network.pairs_of(vertex), rank).collect();
        for both in stretches.windows(2) {
            gains.push(join(&ends, both[0].start..both[1].end, rank, k).1);
        }
    }
    gains
}

/// Undoes changes until each one that is left saves agony.
pub(super) fn drop_needless(
    network: &Network,
    rank: &mut [i64],
    k: Option<usize>,
    watch: &Watch,
) -> Result<()> {
    let ends = Ends::new(network, |weight| weight);
    // A vertex that moves can make the changes of others needless.
    let mut moved = true;
    while std::mem::take(&mut moved) {
        for vertex in 0..network.vertices() {
            watch.check()?;
            let stretches: Vec<_> = stretches(network.pairs_of(vertex), rank).collect();
            let mut start = network.pairs_of(vertex).start;
            for later in stretches.into_iter().skip(1) {
                let (joined, gain) = join(&ends, start..later.end, rank, k);
                if gain <= 0 {
                    rank[start..later.end].fill(joined);
                    moved = true;
                } else {
                    start = later.start;
                }
            }
        }
    }
    Ok(())
}

/// The longest ranges of one rank among `pairs`.
pub(crate) fn stretches(pairs: Range<usize>, rank: &[i64]) -> impl Iterator<Item = Range<usize>> {
    let mut end = pairs.start;
    rank[pairs].chunk_by(|a, b| a == b).map(move |stretch| {
        end += stretch.len();
        end - stretch.len()..end
    })
}

/// The smallest of the best ranks for `pairs` to share, and by how much the agony would grow.
///
/// The agony is convex in that rank, and bends wherever an edge is just satisfied.
fn join(ends: &Ends<i128>, pairs: Range<usize>, rank: &[i64], k: Option<usize>) -> (i64, i128) {
    let bends_of = |pairs: Range<usize>| {
        let step = |weight: i128| if weight > 0 { 1 } else { -1 };
        ends.with_shifts(pairs).map(move |(end, shift)| {
            (
                rank[end.other as usize] + shift - step(end.weight),
                end.weight,
            )
        })
    };
    let mut bends: Vec<(i64, i128)> = bends_of(pairs.clone()).collect();
    bends.sort_unstable_by_key(|&(bend, _)| bend);
    let mut slope: i128 = bends.iter().map(|&(_, weight)| weight.min(0)).sum();
    let mut shared = 0;
    for (bend, weight) in bends {
        if slope < 0 {
            (shared, slope) = (bend.max(0), slope + weight.abs());
        }
    }
    if let Some(levels) = k.and_then(|k| i64::try_from(k).ok()) {
        shared = shared.min(levels - 1);
    }
    let agony = |own: i64, (bend, weight): (i64, i128)| (weight * i128::from(own - bend)).max(0);
    let growth = pairs.flat_map(|pair| {
        bends_of(pair..pair + 1).map(move |bend| agony(shared, bend) - agony(rank[pair], bend))
    });
    (shared, growth.sum())
}
