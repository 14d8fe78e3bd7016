//! From the steps of a ranking to its moves.

use std::ops::{Range, RangeInclusive};

use super::SIGNIFICANT;
use super::dates::Change;
use super::record::Record;

/// Steps in one direction are one slide if at most so many sessions lie between them. A vertex
/// that has fallen needs a few sessions to lose to all whom it passes.
const SLIDE: usize = 2;

/// Steps of one vertex in one direction that belong together.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Move {
    /// A pair with the old rank, before the first step.
    pub since: usize,
    /// A pair with the new rank, from the last step on.
    pub until: usize,
    /// The pairs from the vertex's move before this one to its move after.
    pub surroundings: Range<usize>,
    pub p: f64,
    pub q: f64,
}

/// A move in the making. A step is given as the first pair with the new rank.
struct Steps<'a> {
    first: usize,
    last: usize,
    /// The new rank less the old one.
    size: i64,
    change: Option<&'a Change>,
}

impl Steps<'_> {
    fn falls(&self) -> bool {
        self.size > 0
    }

    fn overlaps(&self, dates: &RangeInclusive<usize>) -> bool {
        self.first <= *dates.end() && *dates.start() <= self.last
    }
}

/// The moves of one vertex, and the number of its significant `changes` that none of them matches.
pub(super) fn moves_of(
    record: &Record,
    vertex: usize,
    rank: &[i64],
    resolution: i64,
    changes: Vec<Change>,
) -> (Vec<Move>, usize) {
    let pairs = record.network.pairs_of(vertex);
    let mut steps: Vec<Steps> = (pairs.clone().skip(1))
        .filter(|&pair| rank[pair] != rank[pair - 1])
        .map(|pair| Steps {
            first: pair,
            last: pair,
            size: rank[pair] - rank[pair - 1],
            change: None,
        })
        .collect();
    join(&mut steps, |earlier, later| {
        record.session_of(later.first) - record.session_of(earlier.last) <= SLIDE
    });
    let mut missed = 0;
    for change in &changes {
        let is_matched = attach(record, &mut steps, change);
        missed += usize::from(!is_matched && change.q <= SIGNIFICANT);
    }
    // What is left of a fine resolution is drift, in steps of less than a level.
    join(&mut steps, |earlier, later| {
        let is_small = earlier.size.abs().min(later.size.abs()) < resolution;
        is_small && earlier.change.is_none() && later.change.is_none()
    });

    // A move spans the likely dates of its change too, as far as its two ranks hold.
    let mut moves: Vec<Move> = Vec::with_capacity(steps.len());
    for (at, own) in steps.iter().enumerate() {
        let (mut since, mut until) = (own.first - 1, own.last);
        let start = (at.checked_sub(1)).map_or(pairs.start, |before| steps[before].last);
        let end = steps.get(at + 1).map_or(pairs.end, |after| after.first);
        if let Some(change) = own.change.filter(|change| change.q <= SIGNIFICANT) {
            let earliest = moves.last().map_or(pairs.start, |before| before.until);
            since = (change.likely.start() - 1).clamp(earliest, since);
            until = (*change.likely.end()).clamp(until, end - 1);
        }
        let (p, q) = own.change.map_or((1.0, 1.0), |change| (change.p, change.q));
        moves.push(Move {
            since,
            until,
            surroundings: start..end,
            p,
            q,
        });
    }
    (moves, missed)
}

/// Joins the neighbours that go in one direction and belong together.
fn join<'a>(steps: &mut Vec<Steps<'a>>, belong_together: impl Fn(&Steps, &Steps) -> bool) {
    steps.dedup_by(|later, earlier| {
        let joins = earlier.falls() == later.falls() && belong_together(earlier, later);
        if joins {
            earlier.last = later.last;
            earlier.size += later.size;
            earlier.change = earlier.change.or(later.change);
        }
        joins
    });
}

/// Gives `change` to the free move on a possible date that is largest for its distance from the
/// best date. That move takes in its free neighbours on likely dates. False if there is no such
/// move.
fn attach<'a>(record: &Record, steps: &mut Vec<Steps<'a>>, change: &'a Change) -> bool {
    // A ranking may put its step anywhere in the sessions on either side of a date.
    let loosely = |dates: &RangeInclusive<usize>| {
        let (first, last) = (
            record.session_of(*dates.start()),
            record.session_of(*dates.end()),
        );
        record.first_pair(first - 1)..=record.first_pair(last + 1)
    };
    let (likely, possible) = (loosely(&change.likely), loosely(&change.possible));
    let fit = |own: &Steps| {
        let nearest = record.session_of(change.best.clamp(own.first, own.last));
        own.size.abs() as f64 / (1 + nearest.abs_diff(record.session_of(change.best))) as f64
    };
    let chosen = (steps.iter_mut())
        .filter(|own| own.change.is_none() && own.falls() == change.falls)
        .filter(|own| own.overlaps(&possible))
        .max_by(|a, b| fit(a).total_cmp(&fit(b)));
    let Some(chosen) = chosen else {
        return false;
    };
    chosen.change = Some(change);
    let is_part = |own: &Steps| match own.change {
        Some(other) => std::ptr::eq(other, change),
        None => own.overlaps(&likely),
    };
    join(steps, |earlier, later| is_part(earlier) && is_part(later));
    true
}
