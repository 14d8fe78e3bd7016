//! Two loops over the pairs of vertices that have met: one rewires them, one counts triangles.

use foldhash::HashSet;

use crate::integers::index;
use crate::order::Lists;
use crate::{Result, Watch, memory};

/// After this many tries for each pair, hardly one that can move is still where it was.
const SWAPS_PER_PAIR: usize = 8;

/// Lets pairs of one kind exchange ends, as long as that makes no self loop and no pair twice.
///
/// Pairs are sorted by `kind`. A first end is exchanged only for a first end, unless the kind
/// `is_symmetric`. So each vertex keeps how often it is which end of each kind. A swap is as likely
/// as its reversal, so all networks that swaps can reach become equally likely.
pub(crate) fn rewire(
    pairs: &mut [[u32; 2]],
    kind: &[u32],
    is_symmetric: &[bool],
    seed: u64,
    watch: &Watch,
) -> Result<()> {
    let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
    let mut taken: HashSet<u64> = pairs.iter().copied().map(key).collect();
    let mut random = fastrand::Rng::with_seed(seed);
    // Kinds take turns, since the pairs of one can stand in the way of another's.
    for _ in 0..SWAPS_PER_PAIR {
        let mut start = 0;
        for of_kind in kind.chunk_by(|a, b| a == b) {
            let range = index(start)..index(start + of_kind.len());
            for one in watch.interrupt(range.clone()) {
                let (one, other) = (one as usize, random.u32(range.clone()) as usize);
                let end = usize::from(random.bool());
                let other_end = if is_symmetric[one] {
                    usize::from(random.bool())
                } else {
                    end
                };
                let (mut first, mut second) = (pairs[one], pairs[other]);
                std::mem::swap(&mut first[end], &mut second[other_end]);
                let is_free = |pair: [u32; 2]| pair[0] != pair[1] && !taken.contains(&key(pair));
                if is_free(first) && is_free(second) {
                    taken.remove(&key(pairs[one]));
                    taken.remove(&key(pairs[other]));
                    taken.extend([key(first), key(second)]);
                    (pairs[one], pairs[other]) = (first, second);
                }
            }
            start += of_kind.len();
        }
        watch.check()?;
    }
    Ok(())
}

/// The number of triangles, and how many of them are cycles. No two edges join the same vertices.
///
/// Each edge is listed at its end of lower degree, which keeps the lists of hubs short.
pub(crate) fn triangles(source: &[u32], target: &[u32], watch: &Watch) -> Result<(u64, u64)> {
    let vertices = source
        .iter()
        .chain(target)
        .max()
        .map_or(0, |&last| last as usize + 1);
    let mut degree = memory::filled(0_u32, vertices)?;
    for &end in source.iter().chain(target) {
        degree[end as usize] += 1;
    }
    let busyness = |vertex: u32| (degree[vertex as usize], vertex);
    // An entry is the other end, and whether the edge leaves the vertex (1) or enters it (-1).
    let entries = source.iter().zip(target).map(|(&source, &target)| {
        if busyness(source) < busyness(target) {
            (source, (target, 1_i8))
        } else {
            (target, (source, -1))
        }
    });
    let busier = Lists::new(vertices, entries)?;

    let (mut all, mut cycles) = (0, 0);
    let mut way_to = memory::filled(0_i8, vertices)?;
    for first in watch.interrupt(0..index(vertices)) {
        for &(second, way) in busier.of(first) {
            way_to[second as usize] = way;
        }
        for &(second, way) in busier.of(first) {
            for &(third, onward) in busier.of(second) {
                let direct = way_to[third as usize];
                all += u64::from(direct != 0);
                cycles += u64::from((way == onward) & (direct == -way));
            }
        }
        for &(second, _) in busier.of(first) {
            way_to[second as usize] = 0;
        }
    }
    watch.check()?;
    Ok((all, cycles))
}
