//! One look at the arcs: are they allowed, and how wide must the arithmetic be?

use super::{Arc, ConvexArc, Curve, Problem};
use crate::integers::Int;
use crate::{Error, Result};

/// Node numbers and the two ends of each arc are counted in 32 bits.
const MOST: usize = i32::MAX as usize;

/// The integer types for flows and for ranks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Width {
    /// `i32` and `i32`.
    Narrow,
    /// `i64` and `i64`.
    Wide,
    /// `i128` and `i64`.
    Widest,
}

pub(super) struct Survey {
    pub arcs: usize,
    pub width: Width,
    /// The capacity that stands in for infinity: more than all finite arcs have together.
    ///
    /// Some optimal flow fills no such arc, so no optimum violates one, unless all rankings do.
    pub infinity: i128,
    /// No optimum needs a larger rank.
    pub depth: i64,
    /// The largest shift, or distance of a bend from difference 0, signs aside.
    pub widest: u64,
}

impl Survey {
    /// The arc's capacity as the solver counts it.
    #[inline]
    pub fn capacity<F: Int>(&self, arc: Arc) -> F {
        F::narrow(arc.capacity.min(self.infinity))
    }
}

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    pub(super) fn survey(&self) -> Result<Survey> {
        if self.k == Some(0) {
            return Err(Error::Invalid(
                "k is 0. There must be at least 1 level.".into(),
            ));
        }
        let (mut arcs, mut infinite, mut finite, mut depth) = (0usize, 0i128, 0u128, 0u128);
        let (mut fault, mut widest) = (None, 0);
        self.arcs.clone().for_each(|arc| {
            if arc.tail.max(arc.head) as usize >= self.nodes || arc.capacity < 0 {
                fault.get_or_insert((arcs, arc));
            } else if arc.capacity == Arc::INFINITE {
                infinite += 1;
            } else {
                finite = finite.saturating_add(arc.capacity.unsigned_abs());
            }
            depth += u128::from(arc.shift.unsigned_abs());
            widest = widest.max(arc.shift.unsigned_abs());
            arcs += 1;
        });
        if let Some((position, arc)) = fault {
            return Err(self.refuse(position, arc));
        }
        let extents: Vec<_> = self.curves.iter().map(Curve::extent).collect();
        for (position, arc) in self.convex.clone().enumerate() {
            self.check_convex(position, arc)?;
            let (growth, reach) = extents[arc.curve];
            finite = finite.saturating_add(growth.saturating_mul(arc.weight.unsigned_abs()));
            let reach = reach + u64::from(arc.shift.unsigned_abs());
            (depth, widest) = (depth + u128::from(reach), widest.max(reach));
            arcs += 1;
        }
        // The tables of all curves must fit, also of those that no arc uses.
        for (growth, reach) in extents {
            (finite, depth) = (finite.max(growth), depth.max(reach.into()));
        }
        if arcs.max(self.nodes) > MOST {
            return Err(Error::TooLarge(format!(
                "the problem has {} nodes and {arcs} arcs; the most of either is {MOST}.",
                self.nodes
            )));
        }
        let infinity = i128::try_from(finite).map_or(i128::MAX, |total| total.saturating_add(1));
        // No excess or residual capacity can exceed the capacity of all arcs.
        let flow = infinity.saturating_mul(infinite + 1);
        if flow == i128::MAX {
            return Err(Error::TooLarge(
                "the capacities have too many digits: their total is too large to be exact. \
                 Round them."
                    .into(),
            ));
        }
        // While it works, the solver may hold ranks and distances of several times the depth.
        let Some(depth) = i64::try_from(depth)
            .ok()
            .filter(|&depth| depth < i64::MAX / 16)
        else {
            return Err(Error::TooLarge(format!(
                "the shifts add up to {depth}, signs aside: too large to be exact. The most is {}.",
                i64::MAX / 16 - 1
            )));
        };
        let width = if flow > i64::MAX.into() {
            Width::Widest
        } else if flow > i32::MAX.into() || depth >= (i32::MAX / 16).into() {
            Width::Wide
        } else {
            Width::Narrow
        };
        Ok(Survey {
            arcs,
            width,
            infinity,
            depth,
            widest,
        })
    }

    fn check_convex(&self, position: usize, arc: ConvexArc) -> Result<()> {
        let fault = if arc.weight < 0 {
            format!("has weight {}. Weights cannot be negative.", arc.weight)
        } else if arc.tail.max(arc.head) as usize >= self.nodes {
            format!("names a node beyond the {} that there are.", self.nodes)
        } else if arc.curve >= self.curves.len() {
            format!(
                "names a curve beyond the {} that there are.",
                self.curves.len()
            )
        } else {
            return Ok(());
        };
        Err(Error::Invalid(format!(
            "convex arc {position} ({} -> {}) {fault}",
            arc.tail, arc.head
        )))
    }

    fn refuse(&self, position: usize, arc: Arc) -> Error {
        let fault = if arc.capacity < 0 {
            format!(
                "has capacity {}. Capacities cannot be negative.",
                arc.capacity
            )
        } else {
            format!("names a node beyond the {} that there are.", self.nodes)
        };
        Error::Invalid(format!(
            "arc {position} ({} -> {}) {fault}",
            arc.tail, arc.head
        ))
    }
}
