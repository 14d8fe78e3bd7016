//! A convex arc as a stack of plain arcs, one for each bend of its curve.

use super::{Arc, ConvexArc, Problem, Solution};
use crate::{Error, Result, Watch};

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// Finds the pointwise smallest optimum, and a flow that proves it.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no ranks satisfy the infinite arcs, and [`Error::TooLarge`] beyond
    /// 2^31 nodes or arcs, or if capacities or shifts add up to more than can be counted exactly.
    pub fn solve(&self, watch: &Watch) -> Result<Solution> {
        if self.curves.is_empty() {
            return self.plain().solve_plain(watch);
        }
        let mut solution = self.stacked().solve_plain(watch)?;
        let mut flows = solution.flow();
        let mut flow: Vec<i128> = flows.by_ref().take(self.arcs.clone().count()).collect();
        for arc in self.convex.clone() {
            let signed =
                |(part, flow): (Arc, i128)| if part.tail == arc.tail { flow } else { -flow };
            let sum = self.stack(arc).zip(flows.by_ref()).map(signed).sum();
            flow.push(if arc.tail == arc.head {
                arc.weight * self.curves[arc.curve].slope(0)
            } else {
                sum
            });
        }
        drop(flows);
        solution.flow = flow.into_iter().collect();
        Ok(solution)
    }

    /// The smallest and the largest rank of each node over all optima within `levels` levels.
    pub fn bounds(
        &self,
        solution: &Solution,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        if !self.is_proven(solution.rank(), solution.flow()) {
            return Err(Error::Invalid(
                "the solution belongs to another problem.".into(),
            ));
        }
        if self.curves.is_empty() {
            return self.plain().bounds_plain(solution, levels, watch);
        }
        let stacked = self.stacked();
        stacked.bounds_plain(&stacked.solve_plain(watch)?, levels, watch)
    }

    fn plain(&self) -> Problem<I> {
        Problem::new(self.nodes, self.arcs.clone()).within(self.k)
    }

    fn stacked(&self) -> Problem<impl Iterator<Item = Arc> + Clone> {
        let stacks = self.convex.clone().flat_map(|arc| self.stack(arc));
        Problem::new(self.nodes, self.arcs.clone().chain(stacks)).within(self.k)
    }

    fn stack(&self, arc: ConvexArc) -> impl Iterator<Item = Arc> + Clone {
        let bends = self.curves[arc.curve].bends();
        let arcs = bends.flat_map(move |(place, before, after)| {
            [
                Arc::new(
                    arc.tail,
                    arc.head,
                    arc.weight * (after.max(0) - before.max(0)),
                    -place,
                ),
                Arc::new(
                    arc.head,
                    arc.tail,
                    arc.weight * (after.min(0) - before.min(0)),
                    place,
                ),
            ]
        });
        arcs.filter(|arc| arc.capacity != 0)
    }
}
