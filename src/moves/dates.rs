//! Which way each tested change goes, and when it may have happened.

use std::ops::RangeInclusive;

use super::savings::Evidence;
use super::scan::{Row, sum};
use super::search::Finding;

/// A date is likely if its log-likelihood is within this of the best date's: the usual 95%
/// interval.
const LIKELY: f32 = 2.0;
/// A date is possible within this, which is odds of 1 to 50, or if a change on it saves half as
/// much as on the best date. A ranking's step on such a date gets the evidence of the change.
const POSSIBLE: f32 = 4.0;

/// A change of one vertex. A date is given as the first pair after the change.
pub(super) struct Change {
    pub falls: bool,
    pub best: usize,
    pub likely: RangeInclusive<usize>,
    pub possible: RangeInclusive<usize>,
    pub p: f64,
    pub q: f64,
}

/// The changes of one vertex, strongest first, each dated between its neighbours.
pub(super) fn date(evidence: Evidence, vertex: usize, findings: &[Finding]) -> Vec<Change> {
    let sessions = evidence.record.sessions_of(vertex);
    let cuts = || (findings.iter().filter(|other| other.is_cut)).map(|other| other.test.cut);
    let mut strongest: Vec<&Finding> = findings.iter().collect();
    strongest.sort_by(|a, b| {
        (a.test.p().total_cmp(&b.test.p())).then(b.test.saving.total_cmp(&a.test.saving))
    });
    let dated = |finding: &Finding| {
        let cut = finding.test.cut;
        let start = (cuts().filter(|&other| other < cut).max()).unwrap_or(sessions.start);
        let end = (cuts().filter(|&other| other > cut).min()).unwrap_or(sessions.end);
        let savings = evidence.savings(start..end);
        let (earlier, later) = savings.by_session.split_at(cut - start);
        let (before, after) = (first_largest(&sum(earlier)), first_largest(&sum(later)));
        if savings.levels[before] == savings.levels[after] {
            return None;
        }

        let saved = saved_by_date(&savings.by_session, before, after);
        let best = first_largest(&saved);
        let pair = |date: usize| evidence.record.first_pair(start + 1 + date);
        let within = |loss: f32| {
            let is_good = |&saving: &f32| saving >= saved[best] - loss;
            let (first, last) = (
                saved.iter().position(is_good),
                saved.iter().rposition(is_good),
            );
            pair(first.unwrap_or(best))..=pair(last.unwrap_or(best))
        };
        Some(Change {
            falls: savings.levels[after] > savings.levels[before],
            best: pair(best),
            likely: within(LIKELY),
            possible: within(POSSIBLE.max(saved[best] / 2.0)),
            p: finding.test.p(),
            q: finding.q,
        })
    };
    strongest.into_iter().filter_map(dated).collect()
}

/// What a step between two levels saves if it comes after the first row, the second, and so on.
fn saved_by_date(rows: &[Row], before: usize, after: usize) -> Vec<f32> {
    let mut saved = sum(rows)[after];
    let postpone = |row: &Row| {
        saved += row[before] - row[after];
        saved
    };
    rows[..rows.len() - 1].iter().map(postpone).collect()
}

fn first_largest(values: &[f32]) -> usize {
    (0..values.len()).fold(
        0,
        |best, at| if values[at] > values[best] { at } else { best },
    )
}
