//! From arcs to a solution: split into parts, balance each, and settle on the smallest ranks.

use std::iter::empty;

use super::balance::{Task, balance, sharing_the_largest};
use super::residual::Bends;
use super::split::Split;
use super::survey::{Survey, Width};
use super::{Arc, ConvexArc, Problem, Solution};
use crate::integers::{Int, Integers};
use crate::memory::{collected, give_back};
use crate::{Error, Result, Watch};

/// From this many arcs on, the memory that one stage has freed is returned before the next.
const HUGE: usize = 1 << 21;

/// Shifts and bends within so many ranks of 0 need no guess and no stages: rounds are quickest.
const NARROW: u64 = if cfg!(test) { 1 } else { 8 };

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
        let survey = self.survey()?;
        match self.attempt(&survey, rank, flow.into_iter().fuse(), true, watch)? {
            Some((rank, flow)) => self.solution(rank, flow),
            None => self.solve_by_stages(survey.widest, watch),
        }
    }

    /// [`solve_from`](Self::solve_from) in fewer passes, for a near start and no infinite arcs.
    ///
    /// It looks for no parts. The objective is not added up, and may read 0.
    pub(crate) fn solve_whole_from(
        mut self,
        rank: &[i64],
        flow: impl Iterator<Item = i128>,
        watch: &Watch,
    ) -> Result<Solution> {
        self.may_split = false;
        let survey = self.survey()?;
        match self.attempt(&survey, rank, flow, true, watch)? {
            Some((rank, flow)) => Ok(Solution {
                rank,
                flow,
                objective: 0,
            }),
            None => self.solve_by_stages(survey.widest, watch),
        }
    }

    /// The smallest optimal ranks and their flow, or `None` if a `quick` try was given up.
    pub(super) fn attempt(
        &self,
        survey: &Survey,
        rank: &[i64],
        flow: impl Iterator<Item = i128>,
        quick: bool,
        watch: &Watch,
    ) -> Result<Option<(Vec<i64>, Integers)>> {
        match survey.width {
            Width::Narrow => self.attempt_in::<i32, i32>(survey, rank, flow, quick, watch),
            Width::Wide => self.attempt_in::<i64, i64>(survey, rank, flow, quick, watch),
            Width::Widest => self.attempt_in::<i128, i64>(survey, rank, flow, quick, watch),
        }
    }

    fn attempt_in<F: Int, R: Int>(
        &self,
        survey: &Survey,
        rank: &[i64],
        flow: impl Iterator<Item = i128>,
        quick: bool,
        watch: &Watch,
    ) -> Result<Option<(Vec<i64>, Integers)>> {
        // A limit that no optimum reaches would only keep us from splitting the problem.
        let last = self
            .k
            .and_then(|k| i64::try_from(k - 1).ok())
            .filter(|&last| last < survey.depth);
        let split = match last {
            None if self.may_split => {
                Split::new(self.nodes, self.arcs.clone().chain(self.outlines()), watch)?
            }
            _ => Split::whole(self.nodes),
        };
        let span =
            (rank.iter().max()).map_or(0, |&rank| rank.clamp(0, last.unwrap_or(survey.depth)));
        let narrow = |rank: i64| R::narrow(rank.into());
        let task = Task {
            curves: &self.curves,
            is_quick: quick && survey.widest > NARROW,
            is_cold: span == 0,
            horizon: narrow(survey.depth.max(1)),
            ceiling: narrow(last.unwrap_or(2 * survey.depth + 1)),
        };
        let start = (0..if span > 0 { self.nodes } else { 0 })
            .map(|node| narrow(span - rank.get(node).map_or(0, |&rank| rank.clamp(0, span))));

        let bends = Bends::<F, R>::of(&self.curves)?;
        let mut parts = self.parts(survey, &split, &bends, start, flow, watch)?;
        let rank = sharing_the_largest(&mut parts, |parts| {
            if !balance(parts, task, watch)? {
                return Ok(None);
            }
            if survey.arcs >= HUGE {
                give_back();
            }
            split.smallest_ranks(parts, task.ceiling, watch).map(Some)
        })?;
        let Some(rank) = rank else { return Ok(None) };
        let flow = self.flow(survey, &split, parts, watch)?;
        let rank = collected(rank.iter().map(|rank| i64::narrow(rank.widen())))?;
        Ok(Some((rank, flow)))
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

    /// Adds the objective. Optimal ranks violate an infinite arc only if all ranks do.
    pub(super) fn solution(&self, rank: Vec<i64>, flow: Integers) -> Result<Solution> {
        let difference = |tail: u32, head: u32| rank[tail as usize] - rank[head as usize];
        let (mut sum, mut violated) = (Some(0i128), None);
        self.arcs.clone().enumerate().for_each(|(position, arc)| {
            let slack = difference(arc.tail, arc.head) + arc.shift;
            if slack > 0 && arc.capacity == Arc::INFINITE {
                violated.get_or_insert(position);
            } else if slack > 0 {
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
        let objective = sum.ok_or_else(|| {
            Error::TooLarge("the objective is too large to be exact. Round the capacities.".into())
        })?;
        Ok(Solution {
            rank,
            flow,
            objective,
        })
    }
}
