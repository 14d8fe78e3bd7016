//! Prefetching for the waves of a large graph.

use super::RegionView;
use crate::circulation::locality::prefetch;
use crate::circulation::regions::Window;
use crate::circulation::residual::Residual;
use crate::circulation::search::EXIT;
use crate::integers::Int;

/// Prefetches for the senders that come `next`, in three stages, as each tells where the next is.
#[inline]
pub(super) fn prefetch_senders<F: Int, R: Int, const ONWARD: bool>(
    region: &RegionView<F, R>,
    next: &[u32],
) {
    if !region.is_large {
        return;
    }
    let RegionView {
        own,
        arcs,
        first,
        height,
        ..
    } = region;
    let exit_of = |place: usize| {
        Some(likely_exit::<ONWARD>(
            &own.marks,
            *next.get(place)? as usize,
        ))
    };
    if let Some(&node) = next.get(9) {
        prefetch(first, node as usize);
        prefetch(height, node as usize);
        own.marks.prefetch(node as usize);
        own.nodes.prefetch(node as usize);
    }
    if let Some(exit) = exit_of(6) {
        own.nodes.prefetch(exit);
        arcs.prefetch(first[exit]);
    }
    if let Some(exit) = exit_of(3) {
        for position in [first[exit], first[exit] + 1] {
            prefetch(height, arcs.ends.or_blank(position as usize).open_to());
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

/// The first exit among eight nodes from `node` on, or else `node`, found without a loop.
#[inline]
fn likely_exit<const ONWARD: bool>(marks: &Window<u8>, node: usize) -> usize {
    let exits = |from: usize| marks.eight(from) & u64::from_le_bytes([EXIT; 8]);
    if ONWARD {
        node + (exits(node).trailing_zeros() as usize / 8) % 8
    } else {
        node - (exits(node.wrapping_sub(7)).leading_zeros() as usize / 8) % 8
    }
}
