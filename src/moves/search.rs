//! All tests of all vertices, by binary segmentation, and their q-values.

use rayon::prelude::*;

use super::permutation::Test;
use super::savings::Evidence;
use crate::{Result, Watch};

/// At a p-value up to this, the sessions before and after the change are tested in their turn.
const CUT_AT: f64 = 0.02;
/// The most shuffles of a test at first.
const FIRST_DRAWS: u64 = 1999;
/// Shuffles go on until a test that no shuffle has matched has a q-value of one in so many.
const Q_RESOLUTION: u64 = 100;

/// How many shuffles a test may take, and their seed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shuffles {
    /// Without a limit, as many as the correction for the number of tests needs.
    pub draws: Option<u64>,
    pub seed: u64,
}

/// A test, and what followed from it.
pub(super) struct Finding {
    pub test: Test,
    /// Whether the two sides of its change were tested too.
    pub is_cut: bool,
    pub q: f64,
}

/// The findings of each vertex.
pub(super) fn search(
    evidence: Evidence,
    shuffles: Shuffles,
    watch: &Watch,
) -> Result<Vec<Vec<Finding>>> {
    let mut draws = shuffles.draws.unwrap_or(FIRST_DRAWS);
    let mut findings: Vec<Vec<Finding>> = (0..evidence.record.network.vertices())
        .into_par_iter()
        .map(|vertex| segment(evidence, vertex, shuffles.seed, draws, watch))
        .collect::<Result<_>>()?;
    let mut all: Vec<&mut Finding> = findings.iter_mut().flatten().collect();

    // The fewer tests are still open, the smaller their p-values must be to stand out of all.
    while shuffles.draws.is_none() {
        let tests = all.len() as u64;
        let open: Vec<&mut Test> = (all.iter_mut().map(|finding| &mut finding.test))
            .filter(|test| !test.is_settled())
            .collect();
        match (Q_RESOLUTION * tests).checked_div(open.len() as u64) {
            Some(needed) if needed > draws => draws = needed.max(2 * draws + 1),
            _ => break,
        }
        (open.into_par_iter()).try_for_each(|test| test.extend(evidence, draws, watch))?;
    }

    let p: Vec<f64> = all.iter().map(|finding| finding.test.p()).collect();
    for (finding, q) in all.into_iter().zip(benjamini_hochberg(&p)) {
        finding.q = q;
    }
    Ok(findings)
}

fn segment(
    evidence: Evidence,
    vertex: usize,
    seed: u64,
    draws: u64,
    watch: &Watch,
) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    let mut untested = vec![evidence.record.sessions_of(vertex)];
    // With very few draws, the least p-value that they allow must do.
    let cut_at = CUT_AT.max(1.0 / (draws as f64 + 1.0));
    while let Some(sessions) = untested.pop() {
        if let Some(test) = Test::run(evidence, sessions.clone(), seed, draws, watch)? {
            let is_cut = test.p() <= cut_at;
            if is_cut {
                untested.extend([sessions.start..test.cut, test.cut..sessions.end]);
            }
            findings.push(Finding {
                test,
                is_cut,
                q: 1.0,
            });
        }
    }
    watch.advance(evidence.record.network.pairs_of(vertex).len());
    Ok(findings)
}

/// For each p-value, the least false discovery rate at which it is a discovery.
pub(super) fn benjamini_hochberg(p: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_unstable_by(|&a, &b| p[a].total_cmp(&p[b]));
    let (mut q, mut least) = (vec![1.0; p.len()], 1.0_f64);
    for (smaller, &at) in order.iter().enumerate().rev() {
        least = least.min(p[at] * (p.len() as f64 / (smaller + 1) as f64));
        q[at] = least;
    }
    q
}
