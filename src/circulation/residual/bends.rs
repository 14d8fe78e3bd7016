//! The curves as the residual graph reads them: where their slopes grow, and by how much.

use crate::Result;
use crate::circulation::Curve;
use crate::integers::Int;
use crate::memory::collected;

/// A curve at one difference of ranks.
#[derive(Clone, Copy)]
struct Entry<F, R> {
    /// The slopes on the two sides of the difference. They differ at a *bend*.
    slopes: (F, F),
    /// How far it is to the nearest bend at a larger difference, and at a smaller one; 0 if none.
    ahead: R,
    behind: R,
}

/// One curve, as seen from one end of an arc.
pub(in crate::circulation) struct Bends<F, R> {
    /// The difference of the first entry. It and the last entry lie beyond all bends.
    first: R,
    entries: Vec<Entry<F, R>>,
}

impl<F: Int, R: Int> Bends<F, R> {
    /// Two tables for each curve: one for the tail of an arc, then a mirrored one for its head.
    pub fn of(curves: &[Curve]) -> Result<Vec<Self>> {
        let mut tables = Vec::new();
        for curve in curves {
            let (low, high) = curve.around_bends();
            tables.push(Self::new(low, high, |at| curve.slope(at.into()))?);
            tables.push(Self::new(-high, -low, |at| -curve.slope((-at - 1).into()))?);
        }
        Ok(tables)
    }

    fn new(low: i64, high: i64, slope: impl Fn(i64) -> i128) -> Result<Self> {
        let entry = |at: i64| Entry {
            slopes: (F::narrow(slope(at - 1)), F::narrow(slope(at))),
            ahead: R::zero(),
            behind: R::zero(),
        };
        let len = usize::try_from(high - low + 1).unwrap_or(usize::MAX);
        let mut entries = collected((0..len).map(|position| entry(low + position as i64)))?;
        let one_further = |(before, after): (F, F), way: R| {
            if before < after {
                R::one()
            } else {
                way + way.signum()
            }
        };
        for (up, down) in (1..len).zip((0..len - 1).rev()) {
            entries[up].behind = one_further(entries[up - 1].slopes, entries[up - 1].behind);
            entries[down].ahead = one_further(entries[down + 1].slopes, entries[down + 1].ahead);
        }
        let first = R::narrow(low.into());
        Ok(Self { first, entries })
    }

    /// The nearest entry, and how far `difference` lies beyond it.
    #[inline]
    fn at(&self, difference: R) -> (&Entry<F, R>, R) {
        let position = (difference - self.first).to_usize().unwrap_or(0);
        let position = position.min(self.entries.len() - 1);
        let beyond = difference - self.first - R::narrow(position as i128);
        (&self.entries[position], beyond)
    }

    /// The least and the most flow that an arc of weight 1 may carry at `difference`.
    #[inline]
    pub fn slopes(&self, difference: R) -> (F, F) {
        self.at(difference).0.slopes
    }

    /// How far the difference must rise to reach another bend. Not positive if there is none.
    #[inline]
    pub fn ahead(&self, difference: R) -> R {
        let (entry, beyond) = self.at(difference);
        (entry.ahead - beyond) * entry.ahead.signum()
    }

    /// How far the difference must fall to reach another bend. Not positive if there is none.
    #[inline]
    pub fn behind(&self, difference: R) -> R {
        let (entry, beyond) = self.at(difference);
        (entry.behind + beyond) * entry.behind.signum()
    }
}
