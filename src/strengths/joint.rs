//! All time lines at once: conjugate gradients, with the smoother of single lines as
//! preconditioner.
//!
//! The precision of all strengths is `D - W`. `D` is that of the lines, each by itself, and `W`
//! holds all that ties one line to another: the information of each link, and the prior of
//! [`Opponents`]. `D` is only ever inverted and never multiplied by, since its entries grow without
//! limit as two times come close.

use std::array::from_fn;

use super::lines::Lines;
use super::opponents::{Opponents, add};
use crate::{Result, Watch, memory};

/// The fewest and the most steps of one solve. Each carries news one opponent further, so a long
/// ladder needs many, and a network in which anybody meets anybody needs few.
const STEPS: (usize, usize) = (2, 200);

/// What the contests between two points say of their difference.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub ends: [u32; 2],
    /// The vertices of the two points.
    pub vertices: [u32; 2],
    pub information: f64,
    /// For each of the vertices, the share of the other end in the mean of its opponents.
    pub shares: [f32; 2],
}

/// A Gaussian distribution of the strengths at all points.
pub(super) struct Joint<'a> {
    pub lines: &'a Lines,
    pub links: &'a [Link],
    /// None if every first strength is expected at 0.
    pub opponents: Option<&'a Opponents>,
    /// The variance of a first strength around what is expected.
    pub spread: f64,
}

/// When to stop: once the residual `r` has `r D^-1 r` below the tolerance, or the budget is spent.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// In visits of a link.
    pub budget: usize,
    pub tolerance: f64,
}

impl Joint<'_> {
    /// Adds `W values` to `pull`: how strongly its opponents draw each point upwards.
    pub fn add_pull<const N: usize>(&self, values: &[[f64; N]], pull: &mut [[f64; N]]) {
        let forces = self.opponents.map(|opponents| {
            let centres = opponents.centres(self.links, values);
            opponents.forces(&centres, values, self.spread, pull)
        });
        for link in self.links {
            for side in 0..2 {
                let (own, other) = (link.ends[side] as usize, link.ends[1 - side] as usize);
                add(&mut pull[other], link.information, values[own]);
                if let Some(forces) = &forces {
                    let force = forces[link.vertices[side] as usize];
                    add(&mut pull[other], f64::from(link.shares[side]), force);
                }
            }
        }
    }

    /// Lets every line answer the others. `values` were found line by line, against opponents that
    /// have since changed by `change`; they become the joint solution.
    pub fn settle<const N: usize>(
        &self,
        values: &mut [[f64; N]],
        change: Vec<[f64; N]>,
        effort: Effort,
        watch: &Watch,
    ) -> Result<()> {
        let zeros = || memory::filled([0.0; N], values.len());
        let (mut residual, mut direction, mut d_direction) = (zeros()?, zeros()?, zeros()?);
        self.add_pull(&change, &mut residual);
        let mut work = change;
        let mut size_before = [f64::INFINITY; N];
        work.copy_from_slice(&residual);
        for _ in 0..(effort.budget / self.links.len().max(1)).clamp(STEPS.0, STEPS.1) {
            watch.check()?;
            self.lines.smooth(&mut work);
            let size = dot(&work, &residual);
            if size.iter().all(|&size| size <= effort.tolerance) {
                break;
            }
            let kept = ratio(size, size_before);
            for at in 0..values.len() {
                direction[at] = plus(work[at], kept, direction[at]);
                d_direction[at] = plus(residual[at], kept, d_direction[at]);
                work[at] = d_direction[at].map(|x| -x);
            }
            // This makes `work` the change of the residual per unit of the direction.
            self.add_pull(&direction, &mut work);
            let length = ratio(size, dot(&direction, &work).map(|x| -x));
            for at in 0..values.len() {
                values[at] = plus(values[at], length, direction[at]);
                residual[at] = plus(residual[at], length, work[at]);
                work[at] = residual[at];
            }
            size_before = size;
        }
        Ok(())
    }
}

fn dot<const N: usize>(a: &[[f64; N]], b: &[[f64; N]]) -> [f64; N] {
    (a.iter().zip(b)).fold([0.0; N], |sum, (a, b)| {
        from_fn(|set| sum[set] + a[set] * b[set])
    })
}

/// `x + factor * y`.
fn plus<const N: usize>(x: [f64; N], factor: [f64; N], y: [f64; N]) -> [f64; N] {
    from_fn(|set| x[set] + factor[set] * y[set])
}

/// 0 for a set that is solved already, and so has nothing left to divide by.
fn ratio<const N: usize>(above: [f64; N], below: [f64; N]) -> [f64; N] {
    from_fn(|set| match below[set] > f64::MIN_POSITIVE {
        true => above[set] / below[set],
        false => 0.0,
    })
}
