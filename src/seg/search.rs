//! The default method: one more change per vertex at a time, searched part by part.

use rayon::prelude::*;

use super::anneal::sweep_work;
use super::gains::drop_needless;
use super::kernel::{Kernel, Part};
use super::paper::alternate;
use super::tournament::Tournament;
use super::{Scored, Segmentation, cuts_of, most_changes, snapshots};
use crate::reductions::best_ranks;
use crate::threads::with_threads;
use crate::{Error, Network, Result, Ties, Watch, static_ranks};

/// The work that an effort of 1 spends on the first change, in the steps of [`sweep_work`].
const WORK: f64 = 5e8;
/// The fewest sweeps at an effort of 1, also where they take more work than that.
const FEWEST_SWEEPS: f64 = 100.0;
/// The largest effort: far more than anyone can wait for, while the work still fits an integer.
const MOST_EFFORT: f64 = 1e6;

/// What [`seg`] may do, and how hard it tries.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// The most changes of one vertex. The default is 1.
    pub changes: usize,
    /// The most levels, if there is a limit.
    pub k: Option<usize>,
    /// A factor on the work. The default of 1 takes a few seconds, or less on a small network.
    pub effort: f64,
    /// One seed gives one result, on any machine and any number of threads.
    pub seed: u64,
}

impl Default for Search {
    fn default() -> Self {
        Self {
            changes: 1,
            k: None,
            effort: 1.0,
            seed: 0,
        }
    }
}

/// Searches for the ranks of least agony in which no vertex changes more often than allowed.
///
/// The result is never worse than the static optimum, than [`seg_paper`](super::seg_paper), or than
/// the same search with fewer changes. Every change in it saves agony: see [`gains`](super::gains).
///
/// ```
/// use agony_rs::{Network, Search, Watch, Weights, seg};
///
/// // Vertex 0 beats vertex 1 at time 0, and loses ever after.
/// let network = Network::new(2, &[0, 1, 1], &[1, 0, 0], Some(&[0, 1, 2]), Weights::Ones)?;
/// let found = seg(&network, Search::default(), &Watch::default())?;
/// assert_eq!(network.agony(found.rank()), 0);
/// assert!(found.is_optimal());
/// # Ok::<(), agony_rs::Error>(())
/// ```
pub fn seg(network: &Network, search: Search, watch: &Watch) -> Result<Segmentation> {
    network.refuse_shifts("seg")?;
    let Search {
        changes, k, effort, ..
    } = search;
    if !(effort > 0.0 && effort <= MOST_EFFORT) {
        return Err(Error::Invalid(format!(
            "effort is {effort}. It must be above 0, and at most {MOST_EFFORT}."
        )));
    }
    with_threads(|| {
        let fixed = static_ranks(network, k, Ties::Top, &watch.step())?;
        let mut best = Scored::of(network, fixed.rank().to_vec());
        if changes == 0 {
            return Ok(Segmentation::new(network, best.rank, changes, fixed));
        }
        let floor = snapshots(network, k, watch)?;
        let least = network.agony(floor.rank());
        if best.agony > least && most_changes(network, floor.rank()) <= changes {
            best = Scored::of(network, floor.rank().to_vec());
        }
        // A search with more changes passes through the results of all those with fewer.
        for changes in 1..=changes {
            if best.agony == least {
                break;
            }
            let paper = || {
                (changes == 1)
                    .then(|| alternate(network, k, watch, drop))
                    .transpose()
            };
            let ours = || improve(network, &best, Search { changes, ..search }, watch);
            let (ours, paper) = rayon::join(ours, paper);
            let rivals = [Some(ours?), paper?.map(|rank| Scored::of(network, rank))];
            best = rivals.into_iter().flatten().fold(best, Scored::better);
        }
        // These ranks are optimal for their cuts, so neither step alters the agony.
        let cuts = cuts_of(network, &best.rank);
        let mut rank = best_ranks(network, cuts, k, Ties::Steady, &watch.step())?.into_rank();
        drop_needless(network, &mut rank, k, watch)?;
        Ok(Segmentation::new(network, rank, changes, floor))
    })
}

/// Searches on from `start`, which has fewer changes than are now allowed.
fn improve(network: &Network, start: &Scored, search: Search, watch: &Watch) -> Result<Scored> {
    let k = search.k;
    let solved = |cuts| Scored::best_for(network, cuts, k, watch);
    // Far less is left to search without `k`, so a limit that may not bind is first ignored.
    let levels = start.rank.iter().max().map_or(0, |&last| last + 1);
    if k.is_some_and(|k| k as i128 > levels.into()) {
        let (cuts, agony) = search_kernel(network, start, Search { k: None, ..search }, watch)?;
        let found = solved(cuts)?;
        if found.agony == agony {
            return Ok(found);
        }
        return Ok(solved(search_kernel(network, &found, search, watch)?.0)?.better(found));
    }
    solved(search_kernel(network, start, search, watch)?.0)
}

/// The best cuts found in all parts of the kernel, and their agony.
fn search_kernel(
    network: &Network,
    start: &Scored,
    search: Search,
    watch: &Watch,
) -> Result<(Vec<bool>, i128)> {
    let Search { changes, k, .. } = search;
    let Kernel { mut cuts, parts } = Kernel::new(network, changes, k, watch)?;
    let sweeps = share_out(&parts, search, watch);
    let mut random = fastrand::Rng::with_seed(search.seed);
    let seeds: Vec<u64> = parts
        .iter()
        .map(|_| random.u64(..) ^ changes as u64)
        .collect();
    let run = |(Part { network, origin }, sweeps, seed): (&Part, usize, u64)| {
        let rank: Vec<i64> = (origin.iter().map(|&pair| start.rank[pair as usize])).collect();
        let cuts = cuts_of(network, &rank);
        if sweeps == 0 {
            return Scored::best_for(network, cuts, k, watch);
        }
        Tournament {
            network,
            changes,
            k,
            sweeps,
            watch,
        }
        .run(cuts, seed)
    };
    let found: Vec<Scored> =
        ((&parts, sweeps, seeds).into_par_iter().map(run)).collect::<Result<_>>()?;
    for (part, found) in parts.iter().zip(&found) {
        for (&pair, cut) in part.origin.iter().zip(cuts_of(&part.network, &found.rank)) {
            cuts[pair as usize] |= cut;
        }
    }
    Ok((cuts, found.iter().map(|found| found.agony).sum()))
}

/// The sweeps of each part: the same number for all, but no more than a small one can use.
#[allow(clippy::cast_possible_truncation, reason = "the effort is bounded")]
fn share_out(parts: &[Part], search: Search, watch: &Watch) -> Vec<usize> {
    // Each further change starts from a good ranking, and gets less.
    let effort = search.effort / search.changes as f64;
    let work = |part: &Part| sweep_work(&part.network, search.changes);
    let mut work_left = WORK;
    let mut sweep_left: usize = parts.iter().map(work).sum();
    let mut sweeps = vec![0; parts.len()];
    for (part, sweeps) in parts.iter().zip(&mut sweeps).rev() {
        let vertices = part.network.vertices() as f64;
        let useful = match part.network.steps().next() {
            Some(_) => vertices * (30.0 * vertices).min(500.0),
            None => 0.0,
        };
        let share = useful.min((work_left / sweep_left as f64).max(FEWEST_SWEEPS));
        work_left -= share * work(part) as f64;
        sweep_left -= work(part);
        *sweeps = (share * effort).ceil() as usize;
        watch.add_work(*sweeps * work(part));
    }
    sweeps
}
