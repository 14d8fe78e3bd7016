//! Where to solve next, if not where two known lines cross.
//!
//! Any price gives a true line, so the choice decides only how soon the path is found.
//! Beside a guess that found no new line, the next solve is at the crossing.

use super::probes::Probe;
use crate::Lam;
use crate::network::whole;

/// How far from a crossing a breakpoint is looked for, as a share of the way to the next probe.
const WINDOW: f64 = 0.95;
/// The power of the price with which the fluctuation of real networks falls.
const USUAL_POWER: f64 = -2.0;

/// A simple fraction near `crossing`, between the two probes whose lines cross there.
///
/// Where weights are small whole numbers, breakpoints are simple fractions. Each needs a solve of
/// its own in the end, so one that is hit early finds a new line at no extra cost. A solve is also
/// faster at a simple fraction.
pub(super) fn likely_breakpoint(crossing: Lam, beside: &[Probe]) -> Lam {
    let [below, above] = beside else {
        return crossing;
    };
    if below.is_repeat || above.is_repeat {
        return crossing;
    }
    let (at, low) = (crossing.real(), below.lam.real());
    let high = above.lam.real().min(2.0 * at);
    let simple = simplest_between(at + (low - at) * WINDOW, at + (high - at) * WINDOW);
    let is_better = |simple: &Lam| {
        simple.denominator < crossing.denominator
            && below.lam.is_less(*simple)
            && simple.is_less(above.lam)
    };
    simple.filter(is_better).unwrap_or(crossing)
}

/// A price at which the fluctuation may fall to `budget`, from the probes on its two sides.
///
/// The fluctuation falls roughly as a power of the price. Without a probe that has too much of it,
/// `below` is `None`.
pub(super) fn likely_to_meet(budget: u64, below: Option<&Probe>, above: &Probe) -> Option<Lam> {
    if above.is_repeat || below.is_some_and(|below| below.is_repeat) {
        return None;
    }
    let point = |probe: &Probe| (probe.lam.real().ln(), (probe.fluctuation as f64 + 0.5).ln());
    let mut known = (below.into_iter().chain([above]).map(point)).filter(|(x, _)| x.is_finite());
    let (x, y) = known.next()?;
    let power = known
        .next()
        .map_or(USUAL_POWER, |other| (other.1 - y) / (other.0 - x));
    let at = (x + ((budget as f64 + 1.0).ln() - y) / power).exp();
    let (low, high) = (
        below.map_or(0.0, |below| below.lam.real()),
        above.lam.real(),
    );
    let leeway = (high - low).min(at) / 8.0;
    let simple = simplest_between((at - leeway).max(low), (at + leeway).min(high))?;
    let is_above = below.map_or(Lam::ZERO, |below| below.lam).is_less(simple);
    (is_above && simple.is_less(above.lam)).then_some(simple)
}

/// The fraction of least denominator between two prices, by continued fractions.
fn simplest_between(mut low: f64, mut high: f64) -> Option<Lam> {
    let (mut before, mut last) = ((0.0, 1.0), (1.0, 0.0));
    while last.1 < 1e9 && low < high {
        let fits = low.floor() + 1.0 < high;
        let term = low.floor() + f64::from(u8::from(fits));
        (before, last) = (last, (term * last.0 + before.0, term * last.1 + before.1));
        if fits {
            return Lam::new(whole(last.0), whole(last.1)).ok();
        }
        (low, high) = ((high - term).recip(), (low - term).recip());
    }
    None
}
