//! Prefetching for the waves of a large graph. It takes a quarter off their time.

use crate::circulation::locality::prefetch;
use crate::circulation::residual::Residual;
use crate::circulation::search::EXIT;
use crate::integers::Int;

/// Prefetches for the senders that come `next`, in three stages, as each tells where the next is.
#[inline]
pub(super) fn prefetch_senders<F: Int, R: Int, const ONWARD: bool>(
    graph: &Residual<F, R>,
    height: &[u32],
    next: &[u32],
) {
    if !graph.is_large() {
        return;
    }
    let exit_of = |place: usize| {
        Some(likely_exit::<ONWARD>(
            &graph.marks,
            *next.get(place)? as usize,
        ))
    };
    if let Some(&node) = next.get(9) {
        prefetch(&graph.first, node as usize);
        prefetch(&graph.marks, node as usize);
        prefetch(&graph.nodes, node as usize);
        prefetch(height, node as usize);
    }
    if let Some(exit) = exit_of(6) {
        prefetch(&graph.nodes, exit);
        prefetch(&graph.ends, graph.first[exit] as usize);
        prefetch(&graph.open_from, graph.first[exit] as usize);
    }
    if let Some(exit) = exit_of(3)
        && let Some(ends) = graph.ends[graph.first[exit] as usize..].first_chunk::<2>()
    {
        for end in ends {
            let opposite = end.opposite as usize * usize::from(end.open_to() > 0);
            prefetch(height, end.open_to());
            prefetch(&graph.nodes, end.open_to());
            prefetch(&graph.ends, opposite);
            prefetch(&graph.open_from, opposite);
        }
    }
}

/// Prefetches the arcs around the nodes that are relabelled `next`. Each comes with its height.
#[inline]
pub(super) fn prefetch_relabels<F: Int, R: Int>(graph: &Residual<F, R>, next: &[(u32, u32)]) {
    if graph.is_large()
        && let Some(&[.., (_, near), _, _, _, (_, far)]) = next.first_chunk::<9>()
    {
        prefetch(&graph.first, far as usize);
        prefetch(&graph.marks, far as usize);
        let first = graph.first[near as usize] as usize;
        for position in [first.wrapping_sub(4), first, first + 4] {
            prefetch(&graph.ends, position);
        }
    }
}

/// The first exit among eight nodes from `node` on, or else the last of them, found without a loop.
#[inline]
fn likely_exit<const ONWARD: bool>(marks: &[u8], node: usize) -> usize {
    let steps = |marks: u64| {
        let exits = marks & u64::from_le_bytes([EXIT; 8]);
        (exits.trailing_zeros() as usize / 8).min(7)
    };
    if ONWARD {
        (marks[node..].first_chunk()).map_or(node, |&eight| node + steps(u64::from_le_bytes(eight)))
    } else {
        (marks[..=node].last_chunk()).map_or(node, |&eight| node - steps(u64::from_be_bytes(eight)))
    }
}
