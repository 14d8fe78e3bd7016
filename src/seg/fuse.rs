//! The best of two rankings: each vertex takes its whole time line from one or the other.

use crate::circulation::Arc;
use crate::integers::index;
use crate::reductions::minimum_cut;
use crate::{Network, Result, Watch};

/// Ranks with no more agony than either `first` or `second`, by one minimum cut.
///
/// Two rankings of a large network are each the better one somewhere, so this gains where keeping
/// the better of the two would not. Level 0 stands for `first` and level 1 for `second`. A cut
/// cannot reward two neighbours for choosing differently; such a choice is priced too high
/// instead, which leaves the price of `first` and of `second` themselves true.
pub(super) fn fuse(
    network: &Network,
    first: &[i64],
    second: &[i64],
    watch: &Watch,
) -> Result<Vec<i64>> {
    let vertices = network.vertices();
    let mut vertex = Vec::with_capacity(network.pairs());
    for each in 0..vertices {
        vertex.resize(network.pairs_of(each).end, index(each));
    }
    // What level 0 costs a vertex less what level 1 does, and what it costs neighbours to differ.
    let mut pull = vec![0; vertices];
    let mut apart = Vec::new();
    for edge in network.edges() {
        let (source, target) = (edge.source as usize, edge.target as usize);
        let agony = |u: i64, v: i64| edge.weight * i128::from((u - v + 1).max(0));
        let [[p00, p01], [p10, p11]] =
            [first, second].map(|u| [first, second].map(|v| agony(u[source], v[target])));
        // All prices are doubled, so that the two ends can share them evenly.
        let (u, v) = (vertex[source], vertex[target]);
        pull[u as usize] += p00 - p11 + p01 - p10;
        pull[v as usize] += p00 - p11 + p10 - p01;
        let extra = p01 + p10 - p00 - p11;
        if extra != 0 {
            apart.push(((u.min(v), u.max(v)), extra));
        }
    }
    apart.sort_unstable_by_key(|&(ends, _)| ends);
    let mut arcs = Vec::new();
    for same in apart.chunk_by(|a, b| a.0 == b.0) {
        let ((u, v), price) = (same[0].0, same.iter().map(|&(_, extra)| extra).sum());
        if price > 0 {
            arcs.extend([Arc::new(u, v, price, 0), Arc::new(v, u, price, 0)]);
        }
    }
    let cut = minimum_cut(arcs, &pull).solve(watch)?;
    let choice = |pair: usize| [first, second][usize::from(cut.rank()[vertex[pair] as usize] > 0)];
    Ok((0..network.pairs())
        .map(|pair| choice(pair)[pair])
        .collect())
}
