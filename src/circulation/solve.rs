//! From arcs to a solution: split into parts, balance each, and settle on the smallest ranks.

use super::balance::balance;
use super::locality::in_batches;
use super::residual::Residual;
use super::split::Split;
use super::survey::{Survey, Width};
use super::{Arc, Problem, Solution};
use crate::integers::{Int, Integers};
use crate::{Error, Result, Watch};

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// Finds the pointwise smallest optimum, and a flow that proves it.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no ranks satisfy the infinite arcs, and [`Error::TooLarge`] beyond
    /// 2^31 nodes or arcs, or if capacities or shifts add up to more than can be counted exactly.
    pub(super) fn solve_plain(&self, watch: &Watch) -> Result<Solution> {
        self.solve_as(&self.survey()?, watch)
    }

    pub(super) fn solve_as(&self, survey: &Survey, watch: &Watch) -> Result<Solution> {
        match survey.width {
            Width::Narrow => self.solve_in::<i32, i32>(survey, watch),
            Width::Wide => self.solve_in::<i64, i32>(survey, watch),
            Width::Widest => self.solve_in::<i128, i64>(survey, watch),
        }
    }

    fn solve_in<F: Int, R: Int>(&self, survey: &Survey, watch: &Watch) -> Result<Solution> {
        // A limit that no optimum reaches would only keep us from splitting the problem.
        let last = (self.k.map(|k| k as i128 - 1)).filter(|&last| last < survey.depth.into());
        let split = match last {
            None => Split::new(self.nodes, self.arcs.clone(), watch)?,
            Some(_) => Split::whole(self.nodes),
        };
        // Excess stays within `depth` of rank 0, so it never finds a path to a ceiling this high.
        let ceiling = R::narrow(last.unwrap_or(2 * i128::from(survey.depth) + 1));
        let depth = R::narrow(survey.depth.into());

        let mut parts = self.parts::<F, R>(survey, &split, watch)?;
        balance(&mut parts, ceiling, depth, watch)?;

        let rank = split.smallest_ranks(&mut parts, ceiling, watch)?;
        let flow = self.flow(survey, &split, parts, watch)?;
        Ok(Solution {
            objective: self.cost(&rank)?,
            rank: rank.iter().map(|rank| i64::narrow(rank.widen())).collect(),
            flow,
        })
    }

    /// The residual graph of each part with all ranks at 0, where an arc's slack is its shift.
    fn parts<F: Int, R: Int>(
        &self,
        survey: &Survey,
        split: &Split<R>,
        watch: &Watch,
    ) -> Result<Vec<Residual<F, R>>> {
        let mut parts: Vec<_> = split
            .sizes
            .iter()
            .map(|&size| Residual::new(size))
            .collect();
        let arcs = self.arcs.clone().filter_map(|arc| split.inner(arc));
        arcs.clone().for_each(|(part, arc)| parts[part].count(arc));
        watch.check()?;
        parts.iter_mut().for_each(Residual::make_room);
        in_batches(arcs, watch, |batch| {
            batch
                .iter()
                .for_each(|&(part, arc)| parts[part].expect(arc));
            for &(part, arc) in batch {
                let capacity = survey.capacity(arc);
                parts[part].add(
                    arc,
                    capacity,
                    if arc.shift > 0 { capacity } else { F::zero() },
                );
            }
        })?;
        parts.iter_mut().for_each(Residual::close);
        Ok(parts)
    }

    fn flow<F: Int, R: Int>(
        &self,
        survey: &Survey,
        split: &Split<R>,
        mut parts: Vec<Residual<F, R>>,
        watch: &Watch,
    ) -> Result<Integers> {
        parts.iter_mut().for_each(Residual::rewind);
        let mut flow = Integers::with_capacity(survey.arcs);
        in_batches(self.arcs.clone(), watch, |batch| {
            for &arc in batch {
                flow.push(split.inner(arc).map_or(0, |(part, arc)| {
                    parts[part].take_flow(arc, survey.capacity(arc)).widen()
                }));
            }
        })?;
        Ok(flow)
    }

    /// The objective. Optimal ranks violate an infinite arc only if all ranks do.
    fn cost<R: Int>(&self, rank: &[R]) -> Result<i128> {
        let (mut sum, mut violated) = (Some(0i128), None);
        self.arcs.clone().enumerate().for_each(|(position, arc)| {
            let slack =
                rank[arc.tail as usize] - rank[arc.head as usize] + R::narrow(arc.shift.into());
            if slack > R::zero() && arc.capacity == Arc::INFINITE {
                violated.get_or_insert(position);
            } else if slack > R::zero() {
                sum = sum.and_then(|sum| sum.checked_add(arc.capacity.checked_mul(slack.widen())?));
            }
        });
        if let Some(arc) = violated {
            return Err(Error::Infeasible { arc });
        }
        sum.ok_or_else(|| {
            Error::TooLarge("the objective is too large to be exact. Round the capacities.".into())
        })
    }
}
