//! The same problem from coarse to fine: the way that is sure to take polynomial time.

use super::{Arc, ConvexArc, Curve, Problem, Solution};
use crate::integers::Integers;
use crate::memory::{collected, with_capacity};
use crate::{Result, Watch};

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// Solves the problem in units of `..., 16, 4, 1` ranks, each stage from the end of the last.
    pub(super) fn solve_by_stages(&self, widest: u64, watch: &Watch) -> Result<Solution> {
        let (mut rank, mut flow) = (Vec::new(), Integers::try_with_capacity(0)?);
        let mut arcs = with_capacity(self.arcs.clone().count())?;
        let mut convex = with_capacity(self.convex.clone().count())?;
        for stage in (0..=widest.max(1).ilog(4)).rev() {
            let unit = 4i64.pow(stage);
            arcs.clear();
            arcs.extend(self.arcs.clone().map(|arc| Arc {
                shift: arc.shift / unit,
                ..arc
            }));
            convex.clear();
            let divisor = i32::try_from(unit).ok();
            let coarse = |arc: ConvexArc| arc.with_shift(divisor.map_or(0, |by| arc.shift / by));
            convex.extend(self.convex.clone().map(coarse));
            let curves = self.curves.iter().map(|curve| in_units(curve, unit));
            let problem = Problem::new(self.nodes, arcs.iter().copied())
                .with_convex(curves.collect::<Result<Vec<_>>>()?, convex.iter().copied())
                .within(self.k.map(|k| k.div_ceil(1 << (2 * stage))));
            let start = collected(rank.iter().map(|rank| 4 * rank))?;
            let found = problem.attempt(&problem.survey()?, &start, flow.iter(), false, watch)?;
            (rank, flow) = found.expect("only a quick attempt is given up");
        }
        self.solution(rank, flow)
    }
}

/// The curve with ranks counted in `unit`s: each slope is the mean of so many, rounded down.
fn in_units(curve: &Curve, unit: i64) -> Result<Curve> {
    let (low, high) = curve.around_bends();
    let first = low.div_euclid(unit) - 1;
    let slope = |at: i64| {
        let start = i128::from(at * unit);
        match (curve.value(start), curve.value(start + i128::from(unit))) {
            (Some(from), Some(to)) => (to - from).div_euclid(unit.into()),
            // Values overflow only beyond the table, where the slope is constant.
            _ => curve.slope(start),
        }
    };
    Curve::new(
        first,
        (first..=high.div_euclid(unit) + 1)
            .map(slope)
            .collect::<Vec<_>>(),
    )
}
