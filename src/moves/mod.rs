//! The moves of a ranking, and the evidence for each.
//!
//! The evidence comes from the edges alone, so it is the same for every ranking of one network:
//!
//! 1. [`record`] groups each vertex's active times into *sessions*, so that a burst stays together.
//!    [`contests`] says what each edge is worth, so that a race counts as one observation.
//! 2. [`reference`] ranks all vertices, at first without any change. That gives each session a
//!    cost at each level that its vertex could hold ([`savings`]).
//! 3. [`permutation`] compares what the best change of one vertex saves ([`scan`]) with the same
//!    maximum over shuffles of its sessions. [`search`] cuts the record where that is significant,
//!    tests both parts again, and corrects all p-values for the number of tests.
//! 4. The reference is fitted again, now with a change wherever one was significant, and the search
//!    is repeated. So a vertex does not seem to move because its opponents did.
//!
//! Then [`dates`] finds when each change may have happened, [`rows`] joins the steps of the ranking
//! into moves and gives each the evidence at its date, and [`passed`] counts who was overtaken.

mod contests;
mod dates;
mod passed;
mod permutation;
mod record;
mod reference;
mod rows;
mod savings;
mod scan;
mod screen;
mod search;

#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub(crate) use contests::Rows;
pub(crate) use passed::{Stay, passed};
pub(crate) use reference::ShiftUnit;
pub(crate) use rows::Move;
pub(crate) use search::Shuffles;

use crate::threads::with_threads;
use crate::{Network, Result, Watch};
use record::Record;
use reference::Reference;
use savings::Evidence;

/// The most times that the reference is fitted and searched. The second round drops the changes
/// that were only an opponent's, and the third has a reference without those.
const ROUNDS: usize = 3;
/// A change with a q-value up to this counts as real.
const SIGNIFICANT: f64 = 0.05;

/// What [`moves`] finds.
pub(crate) struct Moves {
    /// In the order of the pairs.
    pub moves: Vec<Move>,
    /// The number of tests that the q-values allow for.
    pub tests: usize,
    /// The number of significant changes that the ranking does not make.
    pub missed: usize,
}

/// The moves of `rank`, which has one entry per pair, with their p-values and q-values.
///
/// `clock` holds the moment of each time, in any unit. The evidence is in `rows` if they are given.
pub(crate) fn moves(
    network: &Network,
    rows: Option<&Rows>,
    clock: &[f64],
    rank: &[i64],
    unit: ShiftUnit,
    shuffles: Shuffles,
    watch: &Watch,
) -> Result<Moves> {
    with_threads(|| {
        watch.add_work(ROUNDS * network.pairs());
        let record = Record::new(network, rows, clock, watch)?;
        let mut cuts = Vec::new();
        let mut round = 0;
        let mut reference = Reference::unchanging(&record, unit, watch)?;
        let mut findings = loop {
            let evidence = Evidence::new(&record, &reference);
            let findings = search::search(evidence, shuffles, watch)?;
            // Among many tests, a few shuffles cannot make any significant. A false cut does no
            // harm to the reference, so each change that no shuffle has matched gets one too.
            let mut next: Vec<usize> = (findings.iter().flatten())
                .filter(|found| found.q <= SIGNIFICANT || found.test.is_unmatched())
                .map(|found| record.first_pair(found.test.cut))
                .collect();
            next.sort_unstable();
            next.dedup();
            round += 1;
            if round == ROUNDS || next == cuts {
                break findings;
            }
            cuts = next;
            reference = reference.changing_at(&record, &cuts, unit, watch)?;
        };

        let evidence = Evidence::new(&record, &reference);
        if shuffles.draws.is_none() {
            search::refine(&mut findings, evidence, watch)?;
        }
        let of_vertex = |(vertex, findings): (usize, &Vec<search::Finding>)| {
            watch.check()?;
            let changes = dates::date(evidence, vertex, findings);
            Ok(rows::moves_of(
                &record,
                vertex,
                rank,
                unit.resolution,
                changes,
            ))
        };
        let by_vertex: Vec<(Vec<Move>, usize)> =
            (findings.par_iter().enumerate().map(of_vertex)).collect::<Result<_>>()?;
        Ok(Moves {
            tests: findings.iter().map(Vec::len).sum(),
            missed: by_vertex.iter().map(|(_, missed)| missed).sum(),
            moves: by_vertex.into_iter().flat_map(|(moves, _)| moves).collect(),
        })
    })
}
