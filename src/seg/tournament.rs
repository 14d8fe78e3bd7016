//! The search of one part: many short annealings, fused in pairs into fewer and longer ones.

use std::ops::Range;

use rayon::prelude::*;

use super::anneal::{Landscape, Walk, sweep_work};
use super::fuse::fuse;
use super::{Scored, cuts_of, snapshots};
use crate::{Network, Result, Watch};

/// The starting heats: of the first round, which forgets much of its start, and of the later ones.
const HOT: Range<f32> = 0.15..0.7;
const WARM: Range<f32> = 0.1..0.36;
/// The most times that the field of walks is halved. So at most 2 to this power of them start.
const MOST_ROUNDS: u32 = 8;

/// A part of the kernel, and what its search is allowed.
pub(super) struct Tournament<'a> {
    pub network: &'a Network,
    pub changes: usize,
    pub k: Option<usize>,
    /// The sweeps of all walks together.
    pub sweeps: usize,
    pub watch: &'a Watch,
}

impl Tournament<'_> {
    /// The best ranks found, which have no more agony than the best for `cuts`.
    ///
    /// Each walk's seed is drawn before any of its round starts, so threads change nothing.
    pub fn run(&self, cuts: Vec<bool>, seed: u64) -> Result<Scored> {
        let floor = self
            .network
            .agony(snapshots(self.network, self.k, self.watch)?.rank());
        let landscape = Landscape::new(self.network, self.changes, self.k);
        // More work buys both more walks in the first round and longer ones.
        let rounds = ((self.sweeps / 2).max(1).ilog2() / 2).clamp(1, MOST_ROUNDS);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut field = vec![self.solve(cuts)?; 1 << rounds];
        for round in 0..rounds {
            let sweeps = self.sweeps / rounds as usize / field.len();
            let heats = if round == 0 { HOT } else { WARM };
            let seeds: Vec<u64> = field.iter().map(|_| random.u64(..)).collect();
            let done = field.iter().any(|entrant| entrant.agony == floor);
            let train = |(entrant, seed): (Scored, u64)| {
                let trained = if done {
                    entrant
                } else {
                    let mut walk = Walk::new(&landscape, &entrant.rank, seed);
                    walk.cool(heats.clone(), sweeps, self.watch)?;
                    self.fused(&self.solve(walk.cuts())?, &entrant)?
                };
                (self.watch).advance(sweeps * sweep_work(self.network, self.changes));
                Ok(trained)
            };
            field = (field.into_par_iter().zip(seeds).map(train)).collect::<Result<_>>()?;
            // The best meets the worst, so that the good ones stay apart for as long as they can.
            field.sort_by_key(|entrant| entrant.agony);
            let (better, worse) = field.split_at(field.len() / 2);
            field = (better.par_iter().zip(worse.par_iter().rev()))
                .map(|(first, second)| self.fused(first, second))
                .collect::<Result<_>>()?;
        }
        Ok(field.swap_remove(0))
    }

    fn solve(&self, cuts: Vec<bool>) -> Result<Scored> {
        Scored::best_for(self.network, cuts, self.k, self.watch)
    }

    /// Ranks at least as good as both.
    fn fused(&self, first: &Scored, second: &Scored) -> Result<Scored> {
        if first.rank == second.rank {
            return Ok(first.clone());
        }
        // Without `k`, two rankings can agree but for a constant.
        let mut offsets: Vec<i64> =
            (first.rank.iter().zip(&second.rank).map(|(a, b)| a - b)).collect();
        let median = *offsets.select_nth_unstable(first.rank.len() / 2).1;
        let offset = if self.k.is_none() { median } else { 0 };
        let aligned: Vec<i64> = second.rank.iter().map(|rank| rank + offset).collect();
        let rank = fuse(self.network, &first.rank, &aligned, &self.watch.step())?;
        if rank == first.rank {
            return Ok(first.clone());
        }
        self.solve(cuts_of(self.network, &rank))
    }
}
