//! The range of each rank over all optima.

use super::locality::in_batches;
use super::residual::Residual;
use super::search::Search;
use super::survey::{Survey, Width};
use super::{Arc, Problem, Solution};
use crate::integers::Int;
use crate::{Error, Result, Watch};

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// The smallest and the largest rank of each node over all optima within `levels` levels.
    ///
    /// The optima are the ranks that agree with the solution's flow, so one search of the residual
    /// graph finds the largest. Both bounds are optima themselves.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `solution` is not one of this problem, or does not fit in `levels`.
    pub(super) fn bounds_plain(
        &self,
        solution: &Solution,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let survey = self.survey()?;
        if !self.is_proven(solution.rank(), solution.flow()) {
            return Err(Error::Invalid(
                "the solution belongs to another problem.".into(),
            ));
        }
        let allowed = self
            .k
            .map_or(levels, |k| levels.min(k.try_into().unwrap_or(levels)));
        if solution.rank().iter().any(|&rank| rank >= allowed) {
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
        let high = match survey.width {
            _ if last > survey.depth => self.largest::<i128, i64>(&survey, solution, last, watch),
            Width::Narrow => self.largest::<i32, i32>(&survey, solution, last, watch),
            Width::Wide => self.largest::<i64, i32>(&survey, solution, last, watch),
            Width::Widest => self.largest::<i128, i64>(&survey, solution, last, watch),
        }?;
        Ok((solution.rank().to_vec(), high))
    }

    fn largest<F: Int, R: Int>(
        &self,
        survey: &Survey,
        solution: &Solution,
        last: i64,
        watch: &Watch,
    ) -> Result<Vec<i64>> {
        let mut graph = Residual::<F, R>::new(self.nodes);
        for (node, &rank) in graph.nodes[1..].iter_mut().zip(solution.rank()) {
            node.rank = R::narrow(rank.into());
        }
        let arcs = (self.arcs.clone().zip(solution.flow()))
            .filter(|(arc, _)| arc.capacity > 0)
            .map(|(arc, flow)| {
                (
                    Arc {
                        tail: arc.tail + 1,
                        head: arc.head + 1,
                        ..arc
                    },
                    flow,
                )
            });
        arcs.clone().for_each(|(arc, _)| graph.count(arc));
        watch.check()?;
        graph.make_room();
        in_batches(arcs, watch, |batch| {
            batch.iter().for_each(|&(arc, _)| graph.expect(arc));
            for &(arc, flow) in batch {
                graph.add(arc, survey.capacity(arc), F::narrow(flow));
            }
        })?;
        graph.close();
        Search::default().raise_all(&mut graph, |_| R::narrow(last.into()), watch)?;
        Ok(graph
            .ranks()
            .map(|rank| i64::narrow(rank.widen()))
            .collect())
    }
}
