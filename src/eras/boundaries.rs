//! The best boundaries, by dynamic programming from coarse to fine.
//!
//! Solving every interval would take the square of the times. But an interval costs at least the
//! sum of its parts, so a rough place for each boundary already bounds the agony from below: the
//! positions are grouped into *cells*, and an era that begins in one cell and ends in another costs
//! at least what lies between the two. The dynamic programme runs over those bounds, and drops each
//! such *span* through which no division can beat the best one known. Then the cells are halved.
//! Once each is a single position, the bounds are exact.

use super::intervals::{Interval, Intervals};
use crate::Result;

/// A cost above any agony. Three of these can be added without overflow.
const NEVER: i128 = i128::MAX / 4;

/// How many halvings ahead the work is estimated.
const LOOK_AHEAD: u32 = 4;

/// The first and the last position of a cell.
type Cell = (usize, usize);

/// An era that begins somewhere in one cell, and ends in the same or a later one.
#[derive(Clone, Copy)]
struct Span {
    from: usize,
    to: usize,
    /// No more than the least agony between the two cells.
    inner: i128,
    /// No more than the agony of any division with this era, as of the last pruning.
    total: i128,
}

/// Cells in order, the first and the last being the two ends of time, and the spans still open.
struct Grid {
    cells: Vec<Cell>,
    spans: Vec<Span>,
}

/// The positions between at most `eras` eras of least agony. Each of them lowers it.
pub(super) fn best(intervals: &mut Intervals, eras: usize) -> Result<Vec<usize>> {
    let end = intervals.end();
    let mut best = Vec::new();
    if eras >= end {
        best.extend(1..end);
    } else if eras > 1 {
        let mut least = agony(intervals, &best)?;
        let mut grid = Grid::new(end);
        while !grid.spans.is_empty() {
            grid = grid.halved(intervals)?;
            // The spans at either end are few, and tell much about all others.
            let last = grid.cells.len() - 1;
            for ends_only in [true, false] {
                grid.prune(intervals, eras, least)?;
                grid.solve(intervals, |span| {
                    !ends_only || span.from == 0 || span.to == last
                })?;
            }
            let guess = grid.prune(intervals, eras, least)?;
            let found = agony(intervals, &guess)?;
            if found < least {
                (best, least) = (guess, found);
            }
            if grid.cells.iter().all(|(first, last)| first == last) {
                break;
            }
            intervals.check_affordable(grid.work_ahead(intervals, eras, least))?;
        }
    }
    without_needless(intervals, &best)
}

impl Grid {
    /// One cell for all positions within time.
    fn new(end: usize) -> Self {
        Self {
            cells: vec![(0, 0), (1, end - 1), (end, end)],
            spans: ([(0, 1), (1, 1), (1, 2)].map(|(from, to)| Span {
                from,
                to,
                inner: 0,
                total: 0,
            }))
            .into(),
        }
    }

    /// The times that surely belong to a span's era.
    fn between(&self, span: Span) -> Interval {
        let from = self.cells[span.from].1;
        (from, self.cells[span.to].0.max(from))
    }

    /// Halves the heavier of the cells that are still in use, since those leave most in doubt.
    ///
    /// A span that grows gains the agony of its new flanks.
    fn halved(&self, intervals: &mut Intervals) -> Result<Self> {
        let mut used = vec![false; self.cells.len()];
        for span in &self.spans {
            (used[span.from], used[span.to]) = (true, true);
        }
        let in_use = self.cells.iter().zip(&used).filter(|&(_, &used)| used);
        let heaviest = in_use
            .map(|(&cell, _)| intervals.weight(cell))
            .max()
            .unwrap_or(0);
        let (mut cells, mut halves, mut flanks) = (Vec::new(), Vec::new(), Vec::new());
        for (&(first, last), used) in self.cells.iter().zip(used) {
            let (start, middle) = (cells.len(), intervals.middle((first, last)));
            if used && 2 * intervals.weight((first, last)) > heaviest {
                cells.extend([(first, middle), (middle + 1, last)]);
                flanks.extend([(middle, last), (first, middle + 1)]);
            } else if used {
                cells.push((first, last));
            }
            halves.push(start..cells.len());
        }
        intervals.solve(flanks)?;

        let mut finer = Self {
            cells,
            spans: Vec::new(),
        };
        for &span in &self.spans {
            let (start, end) = self.between(span);
            for from in halves[span.from].clone() {
                for to in halves[span.to].clone().filter(|&to| to >= from) {
                    let ((first, last), mut inner) = (finer.cells[from], 0);
                    if span.from < span.to {
                        let flanks = [(last, start), (end, finer.cells[to].0)];
                        inner = span.inner
                            + flanks
                                .map(|flank| intervals.known(flank))
                                .iter()
                                .sum::<i128>();
                    }
                    if from < to || first < last {
                        finer.spans.push(Span {
                            from,
                            to,
                            inner,
                            ..span
                        });
                    }
                }
            }
        }
        Ok(finer)
    }

    /// Makes `inner` exact for the spans that are `chosen`.
    fn solve(&mut self, intervals: &mut Intervals, chosen: impl Fn(&Span) -> bool) -> Result<()> {
        let spans = self.spans.iter().filter(|span| chosen(span));
        intervals.solve(spans.map(|&span| self.between(span)))?;
        for place in 0..self.spans.len() {
            let span = self.spans[place];
            self.spans[place].inner = span.inner.max(intervals.known(self.between(span)));
        }
        Ok(())
    }

    /// Drops the spans through which every division costs `least` or more.
    ///
    /// Returns a division in the middle of the cells whose bound is lowest.
    fn prune(&mut self, intervals: &mut Intervals, eras: usize, least: i128) -> Result<Vec<usize>> {
        let cells = self.cells.len();
        intervals.spend(work_of_pruning(eras, self.spans.len(), cells))?;
        // The times within a cell may belong to either era. They count for the span that enters it.
        let cost = |span: &Span| {
            let entered = span.from < span.to;
            span.inner
                + if entered {
                    intervals.floor(self.cells[span.to])
                } else {
                    0
                }
        };
        // The least bound from the start to each cell, and from it to the end, in at most n eras.
        let mut ahead = vec![vec![NEVER; cells]];
        let mut behind = ahead.clone();
        (ahead[0][0], behind[0][cells - 1]) = (0, 0);
        for n in 0..eras {
            intervals.watch.check()?;
            let (mut reach, mut rest) = (ahead[n].clone(), behind[n].clone());
            for span in &self.spans {
                reach[span.to] = reach[span.to].min(ahead[n][span.from] + cost(span));
                rest[span.from] = rest[span.from].min(cost(span) + behind[n][span.to]);
            }
            ahead.push(reach);
            behind.push(rest);
        }

        let (mut guess, mut cell) = (Vec::new(), 0);
        for n in (0..eras).rev() {
            let leads_on = |span: &&Span| {
                span.from == cell
                    && span.to > cell
                    && cost(span) + behind[n][span.to] == behind[n + 1][cell]
            };
            if let Some(span) = self.spans.iter().find(leads_on) {
                cell = span.to;
                guess.extend((cell < cells - 1).then(|| intervals.middle(self.cells[cell])));
            }
        }

        self.spans.retain_mut(|span| {
            let around = |n: usize| ahead[n][span.from] + behind[eras - 1 - n][span.to];
            span.total = (0..eras).map(around).min().unwrap_or(NEVER) + cost(span);
            span.total < least
        });
        Ok(guess)
    }

    /// An estimate of the work of the next few halvings, so that a hopeless search ends early.
    ///
    /// The bounds fall short of the truth by about the same amount, which each halving halves. A
    /// span stays open, and splits in four, while it is nearer than that to the lowest bound.
    fn work_ahead(&self, intervals: &Intervals, eras: usize, least: i128) -> usize {
        let lowest = self.spans.iter().map(|span| span.total).min().unwrap_or(0);
        let mut work = 0;
        for halvings in 1..=LOOK_AHEAD {
            let parts = |(first, last): Cell| (last - first + 1).min(1 << halvings);
            let near = (least - lowest) >> (halvings - 1);
            let mut spans = 0;
            for &span in self.spans.iter().filter(|span| span.total - lowest < near) {
                let (start, end) = (self.cells[span.from], self.cells[span.to]);
                if (start.1 - start.0).max(end.1 - end.0) >= 1 << (halvings - 1) {
                    spans += parts(start) * parts(end);
                    work +=
                        parts(start) * intervals.work_of_sweep(self.between(span), end, parts(end));
                }
            }
            work += work_of_pruning(eras, spans, 0);
        }
        work
    }
}

/// A cell of the table is charged for its memory.
fn work_of_pruning(eras: usize, spans: usize, cells: usize) -> usize {
    eras * (spans / 8 + 16 * cells)
}

/// The least agony of the eras between `boundaries`.
fn agony(intervals: &mut Intervals, boundaries: &[usize]) -> Result<i128> {
    let starts = [0].into_iter().chain(boundaries.iter().copied());
    let eras = starts.zip(boundaries.iter().copied().chain([intervals.end()]));
    intervals.solve(eras.clone())?;
    Ok(eras.map(|era| intervals.known(era)).sum())
}

/// Joins neighbouring eras that cost no more together than apart.
///
/// One pass is enough: if two eras cost more together, they still do once either has grown.
fn without_needless(intervals: &mut Intervals, boundaries: &[usize]) -> Result<Vec<usize>> {
    let (mut kept, mut start) = (Vec::new(), 0);
    let ends = boundaries.iter().copied().skip(1).chain([intervals.end()]);
    for (&middle, end) in boundaries.iter().zip(ends) {
        let eras = [(start, middle), (middle, end), (start, end)];
        intervals.solve(eras)?;
        let [earlier, later, both] = eras.map(|era| intervals.known(era));
        if both > earlier + later {
            kept.push(middle);
            start = middle;
        }
    }
    Ok(kept)
}
