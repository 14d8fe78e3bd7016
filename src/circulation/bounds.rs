//! The range of each rank over all optima.

use super::balance::sharing_the_largest;
use super::residual::{Bends, Residual};
use super::search::Search;
use super::split::Split;
use super::survey::{Survey, Width};
use super::{Arc, ConvexArc, Problem, Solution};
use crate::integers::Int;
use crate::memory::collected;
use crate::{Error, Result, Watch};

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// The smallest and the largest rank of each node over all optima within `levels` levels.
    ///
    /// The optima are the ranks that agree with the solution's flow, so one search of the residual
    /// graph finds each bound. Both bounds are optima themselves.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `solution` is not one of this problem, or does not fit in `levels`.
    pub fn bounds(
        &self,
        solution: &Solution,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        self.bounds_with_headroom(solution, levels, |_| 0, watch)
    }

    /// [`bounds`](Self::bounds), where each node may lie its `headroom` beyond the last level.
    ///
    /// No headroom may exceed the shifts of all arcs together.
    pub(crate) fn bounds_with_headroom(
        &self,
        solution: &Solution,
        levels: i64,
        headroom: impl Fn(usize) -> i64 + Sync,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let survey = self.survey()?;
        let too_much = solution.flow().any(|flow| flow > survey.infinity);
        if too_much || !self.is_proven(solution.rank(), solution.flow()) {
            return Err(Error::Invalid(
                "the solution belongs to another problem.".into(),
            ));
        }
        let allowed = self
            .k
            .map_or(levels, |k| levels.min(k.try_into().unwrap_or(levels)));
        let mut ranks = solution.rank().iter().enumerate();
        if ranks.any(|(node, &rank)| rank - headroom(node) >= allowed) {
            return Err(Error::Invalid(format!(
                "no optimum fits in {levels} levels."
            )));
        }
        if allowed > i64::MAX / 8 {
            return Err(Error::TooLarge(format!(
                "{levels} levels are too many to count."
            )));
        }
        let last = allowed.max(1) - 1;
        let is_deep = last > survey.depth;
        let last = |node: usize| last + headroom(node);
        match survey.width {
            _ if is_deep => self.extremes::<i128, i64>(&survey, solution, last, watch),
            Width::Narrow => self.extremes::<i32, i32>(&survey, solution, last, watch),
            Width::Wide => self.extremes::<i64, i64>(&survey, solution, last, watch),
            Width::Widest => self.extremes::<i128, i64>(&survey, solution, last, watch),
        }
    }

    fn extremes<F: Int, R: Int>(
        &self,
        survey: &Survey,
        solution: &Solution,
        last: impl Fn(usize) -> i64 + Sync,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let (split, bends) = (Split::whole(self.nodes), Bends::<F, R>::of(&self.curves)?);
        let upside_down = solution.rank().iter().map(|&rank| -R::narrow(rank.into()));
        let mut parts = self.parts(survey, &split, &bends, upside_down, solution.flow(), watch)?;
        let ranks =
            |graph: &Residual<F, R>| collected(graph.ranks().map(|rank| i64::narrow(rank.widen())));
        sharing_the_largest(&mut parts, |parts| {
            let (graph, mut search) = (&mut parts[0], Search::default());
            // A solution of another problem may be optimal here too, without being the smallest.
            search.raise_all(graph, |_| R::zero(), false, watch)?;
            graph.turn_over(R::zero(), watch)?;
            let low = ranks(graph)?;
            search.raise_all(graph, |node| R::narrow(last(node - 1).into()), true, watch)?;
            Ok((low, ranks(graph)?))
        })
    }
}
