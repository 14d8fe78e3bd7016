//! From arcs to a solution: split into parts, balance each, and settle on the smallest ranks.

use std::iter::empty;

use super::balance::{Limits, balance, sharing_the_largest};
use super::residual::{Bends, strides};
use super::split::Split;
use super::survey::{Survey, Width};
use super::{Arc, ConvexArc, Problem, Solution};
use crate::integers::Int;
use crate::memory::{collected, give_back};
use crate::{Error, Result, Watch};

/// From this many arcs on, the memory that one stage has freed is returned before the next.
const HUGE: usize = 1 << 21;

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// Finds the pointwise smallest optimum, and a flow that proves it.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if no ranks satisfy the infinite arcs, and [`Error::TooLarge`] beyond
    /// 2^31 nodes or arcs, or if capacities or shifts add up to more than can be counted exactly.
    pub fn solve(&self, watch: &Watch) -> Result<Solution> {
        self.solve_from(&[], empty(), watch)
    }

    /// [`solve`](Self::solve), going on from the ranks and flow of a similar problem.
    ///
    /// Any start gives the same ranks and objective; a near one gives them sooner. The flow that
    /// proves them may differ. Nodes and arcs beyond the ends of `rank` and `flow` start at 0, so
    /// a problem may have gained some. If all capacities were multiplied, multiply the flow too.
    pub fn solve_from(
        &self,
        rank: &[i64],
        flow: impl IntoIterator<Item = i128>,
        watch: &Watch,
    ) -> Result<Solution> {
        self.solve_as(&self.survey()?, rank, flow.into_iter().fuse(), watch)
    }

    pub(super) fn solve_as(
        &self,
        survey: &Survey,
        rank: &[i64],
        flow: impl Iterator<Item = i128>,
        watch: &Watch,
    ) -> Result<Solution> {
        match survey.width {
            Width::Narrow => self.solve_in::<i32, i32>(survey, rank, flow, watch),
            Width::Wide => self.solve_in::<i64, i64>(survey, rank, flow, watch),
            Width::Widest => self.solve_in::<i128, i64>(survey, rank, flow, watch),
        }
    }

    fn solve_in<F: Int, R: Int>(
        &self,
        survey: &Survey,
        rank: &[i64],
        flow: impl Iterator<Item = i128>,
        watch: &Watch,
    ) -> Result<Solution> {
        // A limit that no optimum reaches would only keep us from splitting the problem.
        let last = self
            .k
            .and_then(|k| i64::try_from(k - 1).ok())
            .filter(|&last| last < survey.depth);
        let split = match last {
            None => Split::new(self.nodes, self.arcs.clone().chain(self.outlines()), watch)?,
            Some(_) => Split::whole(self.nodes),
        };
        let span =
            (rank.iter().max()).map_or(0, |&rank| rank.clamp(0, last.unwrap_or(survey.depth)));
        let narrow = |rank: i64| R::narrow(rank.into());
        let limits = Limits {
            horizon: narrow(survey.depth.max(1)),
            ceiling: narrow(last.unwrap_or(2 * survey.depth + 1)),
        };
        let start = (0..if span > 0 { self.nodes } else { 0 })
            .map(|node| narrow(span - rank.get(node).map_or(0, |&rank| rank.clamp(0, span))));

        // Ranks that are given are nearer than those of a coarse stage.
        let strides = strides(if span > 0 { &[] } else { &self.curves });
        let stages = strides
            .map(|stride| Bends::<F, R>::of(&self.curves, stride))
            .collect::<Result<Vec<_>>>()?;
        let mut parts = self.parts(survey, &split, &stages[0], start, flow, watch)?;
        let rank = sharing_the_largest(&mut parts, |parts| {
            balance(parts, &stages[1..], limits, watch)?;
            if survey.arcs >= HUGE {
                give_back();
            }
            split.smallest_ranks(parts, limits.ceiling, watch)
        })?;
        let flow = self.flow(survey, &split, parts, watch)?;
        Ok(Solution {
            objective: self.cost(&rank)?,
            rank: collected(rank.iter().map(|rank| i64::narrow(rank.widen())))?,
            flow,
        })
    }

    /// Plain arcs that cost nothing exactly where the convex arcs cost nothing.
    fn outlines(&self) -> impl Iterator<Item = Arc> + Clone {
        let bottoms: Vec<_> = self.curves.iter().map(|curve| curve.bottom()).collect();
        self.convex.clone().flat_map(move |arc| {
            let (from, to) = bottoms[arc.curve];
            let shift = i64::from(arc.shift);
            let along = to.map(|to| Arc::new(arc.tail, arc.head, arc.weight, shift - to));
            let against = from.map(|from| Arc::new(arc.head, arc.tail, arc.weight, from - shift));
            along.into_iter().chain(against)
        })
    }

    /// The objective. Optimal ranks violate an infinite arc only if all ranks do.
    fn cost<R: Int>(&self, rank: &[R]) -> Result<i128> {
        let difference = |tail: u32, head: u32| rank[tail as usize] - rank[head as usize];
        let (mut sum, mut violated) = (Some(0i128), None);
        self.arcs.clone().enumerate().for_each(|(position, arc)| {
            let slack = difference(arc.tail, arc.head) + R::narrow(arc.shift.into());
            if slack > R::zero() && arc.capacity == Arc::INFINITE {
                violated.get_or_insert(position);
            } else if slack > R::zero() {
                sum = sum.and_then(|sum| sum.checked_add(arc.capacity.checked_mul(slack.widen())?));
            }
        });
        self.convex
            .clone()
            .filter(|arc| arc.weight > 0)
            .for_each(|arc| {
                let shifted = difference(arc.tail, arc.head).widen() + i128::from(arc.shift);
                let value = self.curves[arc.curve].value(shifted);
                sum = sum.and_then(|sum| sum.checked_add(arc.weight.checked_mul(value?)?));
            });
        if let Some(arc) = violated {
            return Err(Error::Infeasible { arc });
        }
        sum.ok_or_else(|| {
            Error::TooLarge("the objective is too large to be exact. Round the capacities.".into())
        })
    }
}
