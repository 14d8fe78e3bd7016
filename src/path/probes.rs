//! The solves of a path so far, and the pieces that they show.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Piece;
use crate::reductions::fluc_near;
use crate::{Lam, Network, Optimum, Result, Terms, Ties, Watch};

/// The optima that later solves may start from take about this many bytes at most.
const MOST_BYTES_KEPT: usize = 1 << 28;
/// However large they are, this many may be kept.
const FEWEST_KEPT: usize = 4;

/// The line of a ranking that is optimal at `lam`.
pub(super) struct Probe {
    pub lam: Lam,
    agony: i128,
    distance: i64,
    pub fluctuation: i64,
    /// Whether an earlier probe had found the same line.
    pub is_repeat: bool,
    /// Kept while a solve at a neighbouring price may start from it.
    optimum: Option<Optimum>,
}

/// All probes, sorted by price.
pub(super) struct Probes<'a> {
    network: &'a Network,
    terms: Terms,
    k: Option<usize>,
    watch: &'a Watch,
    probes: Vec<Probe>,
}

impl<'a> Probes<'a> {
    pub fn new(network: &'a Network, terms: Terms, k: Option<usize>, watch: &'a Watch) -> Self {
        Self {
            network,
            terms,
            k,
            watch,
            probes: Vec::new(),
        }
    }

    /// How many optima are kept.
    pub fn most_kept(&self) -> usize {
        let bytes = 16 * self.network.pairs() + 4 * self.network.edges().len();
        (MOST_BYTES_KEPT / bytes.max(1)).max(FEWEST_KEPT)
    }

    /// The last probe below `lam` and the first from it on, as far as there are any.
    pub fn beside(&self, lam: Lam) -> &[Probe] {
        let place = self.place(lam);
        &self.probes[place.saturating_sub(1)..self.probes.len().min(place + 1)]
    }

    fn place(&self, lam: Lam) -> usize {
        self.probes.partition_point(|probe| probe.lam.is_less(lam))
    }

    /// Solves at each price, going on from the probes beside it.
    pub fn solve(&mut self, prices: &[Lam]) -> Result<()> {
        let (network, terms, watch) = (self.network, &self.terms, self.watch);
        watch.check()?;
        watch.add_work(prices.len());
        let solve = |&lam: &Lam| {
            let beside = self.beside(lam);
            let near: Vec<_> = beside.iter().flat_map(|probe| &probe.optimum).collect();
            let optimum = fluc_near(network, lam, terms, self.k, Ties::Top, &near, &watch.step())?;
            watch.advance(1);
            let fluctuation = network.fluctuation(optimum.rank());
            Ok(Probe {
                lam,
                agony: network.agony(optimum.rank()),
                distance: terms.distance(network, optimum.rank()),
                fluctuation,
                is_repeat: beside.iter().any(|probe| probe.fluctuation == fluctuation),
                optimum: Some(optimum),
            })
        };
        // A solve may use the pool itself. One price per task keeps the threads evenly busy.
        let mut found = Vec::new();
        for batch in prices.chunks(self.most_kept()) {
            found
                .iter_mut()
                .for_each(|probe: &mut Probe| probe.optimum = None);
            let solved = batch.par_iter().with_max_len(1).map(solve);
            found.extend(solved.collect::<Result<Vec<_>>>()?);
        }
        for probe in found {
            self.probes.insert(self.place(probe.lam), probe);
        }
        Ok(())
    }

    pub fn all(&self) -> &[Probe] {
        &self.probes
    }

    /// The lowest of the lines, from the first probe to the last.
    pub fn pieces(&self) -> Result<Vec<Piece>> {
        envelope(&self.probes, self.network.lam(self.terms.prior)?)
    }

    /// Keeps only the optima beside the first of these prices, as many as the limit allows.
    pub fn keep_beside(&mut self, prices: impl Iterator<Item = Lam>) {
        let places = prices.map(|lam| self.place(lam));
        let beside = places.flat_map(|place| [place.saturating_sub(1), place]);
        let wanted: BTreeSet<usize> = beside.take(self.most_kept()).collect();
        for (place, probe) in self.probes.iter_mut().enumerate() {
            probe.optimum.take_if(|_| !wanted.contains(&place));
        }
    }

    /// The optimum of the first probe from `lam` on, if that was kept.
    pub fn into_optimum_from(mut self, lam: Lam) -> Option<Optimum> {
        let place = self.place(lam);
        self.probes.get_mut(place)?.optimum.take()
    }
}

/// The lowest of the lines of `probes`, which are sorted by price, from the first to the last.
fn envelope(probes: &[Probe], prior: Lam) -> Result<Vec<Piece>> {
    let piece = |lam, probe: &Probe, proven| Piece {
        lam,
        agony: probe.agony,
        distance: probe.distance,
        fluctuation: probe.fluctuation,
        proven,
    };
    let mut pieces = vec![piece(probes[0].lam, &probes[0], true)];
    for (before, after) in probes.iter().zip(&probes[1..]) {
        let steps = before.fluctuation - after.fluctuation;
        if steps == 0 || before.lam == after.lam {
            continue;
        }
        // At an infinite prior, all distances are 0.
        let (prior, parts) = (prior.numerator, prior.denominator.max(1));
        let rise = (after.agony - before.agony) * parts
            + prior * i128::from(after.distance - before.distance);
        let crossing = Lam::new(rise, parts * i128::from(steps))?;
        // A line that is optimal at one price alone is no piece.
        if crossing == probes[probes.len() - 1].lam {
            break;
        }
        pieces.pop_if(|last| last.lam == crossing);
        // A line below the crossing would have a whole slope strictly between the two.
        let proven = steps == 1 || crossing == before.lam || crossing == after.lam;
        pieces.push(piece(crossing, after, proven));
    }
    Ok(pieces)
}
