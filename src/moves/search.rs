//! All tests of all vertices, by binary segmentation, and their q-values.

use std::ops::Range;

use rayon::prelude::*;

use super::permutation::{MOST_BLOCKS, Test};
use super::savings::Evidence;
use crate::{Result, Watch};

/// At a p-value up to this, the sessions before and after the change are tested in their turn. It
/// is lenient, since one change can hide behind another, and a false cut only costs two more tests.
const CUT_AT: f64 = 0.02;
/// The most shuffles of a test at first. They give a p-value of [`CUT_AT`] ten hits.
const FIRST_DRAWS: u64 = 499;
/// A test that may be significant gets at least so many in the end, for p-values down to 0.0005.
const LEAST_DRAWS: u64 = 1999;
/// It gets more until its q-value would be 0.01, a fifth of what counts, if no shuffle were a hit.
const LEAST_Q: f64 = 0.01;
/// A long record that shows no change as a whole is tested again in windows of 1/16 of its length.
/// A change that lasts 16 blocks or more shows in the whole, and a shorter one fits in a window.
const WINDOWS: usize = 16;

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

/// The findings of each vertex, after few shuffles unless their number is given.
pub(super) fn search(
    evidence: Evidence,
    shuffles: Shuffles,
    watch: &Watch,
) -> Result<Vec<Vec<Finding>>> {
    let network = evidence.record.network;
    let of_vertex = |vertex: usize| {
        let mut search = Search {
            evidence,
            seed: shuffles.seed,
            draws: shuffles.draws.unwrap_or(FIRST_DRAWS),
            watch,
            findings: Vec::new(),
        };
        search.segment(evidence.record.sessions_of(vertex))?;
        watch.advance(network.pairs_of(vertex).len());
        Ok(search.findings)
    };
    let mut findings: Vec<Vec<Finding>> =
        ((0..network.vertices()).into_par_iter().map(of_vertex)).collect::<Result<_>>()?;
    correct(&mut findings);
    Ok(findings)
}

/// Gives the open tests as many more shuffles as the correction for all tests needs.
pub(super) fn refine(
    findings: &mut [Vec<Finding>],
    evidence: Evidence,
    watch: &Watch,
) -> Result<()> {
    let tests = findings.iter().map(Vec::len).sum::<usize>() as f64;
    let mut draws = LEAST_DRAWS;
    loop {
        let all = findings.iter_mut().flatten().map(|found| &mut found.test);
        let mut open: Vec<&mut Test> = all.filter(|test| !test.is_settled()).collect();
        (open.par_iter_mut()).try_for_each(|test| test.extend(evidence, draws, watch))?;
        // The fewer tests are still open, the smaller their p-values must be to stand out of all.
        let open = open.iter().filter(|test| !test.is_settled()).count() as f64;
        let needed = tests / open / LEAST_Q;
        if open == 0.0 || needed <= draws as f64 {
            correct(findings);
            return Ok(());
        }
        #[expect(clippy::cast_possible_truncation, reason = "100 times the tests")]
        let needed = needed as u64;
        draws = needed.max(draws + draws / 2);
    }
}

fn correct(findings: &mut [Vec<Finding>]) {
    let p: Vec<f64> = findings
        .iter()
        .flatten()
        .map(|found| found.test.p())
        .collect();
    for (finding, q) in findings.iter_mut().flatten().zip(benjamini_hochberg(&p)) {
        finding.q = q;
    }
}

/// The tests of one vertex.
struct Search<'a> {
    evidence: Evidence<'a>,
    seed: u64,
    draws: u64,
    watch: &'a Watch,
    findings: Vec<Finding>,
}

impl Search<'_> {
    /// Tests these sessions, and both sides of each change found. Returns the last cut.
    fn segment(&mut self, sessions: Range<usize>) -> Result<Option<usize>> {
        // With very few draws, the least p-value that they allow must do.
        let cut_at = CUT_AT.max(1.0 / (self.draws as f64 + 1.0));
        let (mut untested, mut last_cut) = (vec![sessions], None);
        while let Some(sessions) = untested.pop() {
            let test = Test::run(
                self.evidence,
                sessions.clone(),
                self.seed,
                self.draws,
                self.watch,
            )?;
            let Some(test) = test else { continue };
            let is_cut = test.p() <= cut_at;
            if is_cut {
                untested.extend([sessions.start..test.cut, test.cut..sessions.end]);
                last_cut = last_cut.max(Some(test.cut));
            } else if sessions.len() > 2 * MOST_BLOCKS {
                last_cut = last_cut.max(self.sweep(sessions)?);
            }
            let q = 1.0;
            self.findings.push(Finding { test, is_cut, q });
        }
        Ok(last_cut)
    }

    /// Tests windows that overlap by half, so that each date lies well inside one of them. No
    /// window reaches back past a cut, which would find its change twice. Returns the last cut.
    fn sweep(&mut self, sessions: Range<usize>) -> Result<Option<usize>> {
        let length = (sessions.len() / WINDOWS).max(MOST_BLOCKS);
        let (mut start, mut last_cut) = (sessions.start, None);
        loop {
            let end = (start + length).min(sessions.end);
            last_cut = last_cut.max(self.segment(start..end)?);
            if end == sessions.end {
                return Ok(last_cut);
            }
            start = (start + length / 2).max(last_cut.unwrap_or(0));
        }
    }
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
