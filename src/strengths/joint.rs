//! All time lines at once: conjugate gradients, with the smoother of single lines as preconditioner.
//!
//! The precision of all strengths is `D - W`. `D` is that of the lines, each by itself, and `W`
//! holds the information of each link. `D` is only ever inverted and never multiplied by, since its
//! entries grow without limit as two times come close.

use std::array::from_fn;

use super::lines::Lines;
use crate::{Result, Watch, memory};

/// What the contests between two points say of their difference.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub ends: [u32; 2],
    pub information: f64,
}

/// A Gaussian distribution of the strengths at all points.
pub(super) struct Joint<'a> {
    pub lines: &'a Lines,
    pub links: &'a [Link],
}

/// When to stop: after so many steps, or when the residual `r` has `r D^-1 r` below the tolerance.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub steps: usize,
    pub tolerance: f64,
}

impl Joint<'_> {
    /// Sets `pull` to `W values`: how strongly its opponents draw each point upwards.
    pub fn pull<const N: usize>(&self, values: &[[f64; N]], pull: &mut [[f64; N]]) {
        pull.fill([0.0; N]);
        for link in self.links {
            let [a, b] = link.ends.map(|end| end as usize);
            pull[a] = from_fn(|set| pull[a][set] + link.information * values[b][set]);
            pull[b] = from_fn(|set| pull[b][set] + link.information * values[a][set]);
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
        self.pull(&change, &mut residual);
        let mut work = change;
        let mut size_before = [f64::INFINITY; N];
        for _ in 0..effort.steps {
            watch.check()?;
            work.copy_from_slice(&residual);
            self.lines.smooth(&mut work);
            let size = dot(&work, &residual);
            if size.iter().all(|&size| size <= effort.tolerance) {
                break;
            }
            let kept = ratio(size, size_before);
            combine(&mut direction, kept, &work, [1.0; N]);
            combine(&mut d_direction, kept, &residual, [1.0; N]);
            self.pull(&direction, &mut work);
            combine(&mut work, [-1.0; N], &d_direction, [1.0; N]);
            let length = ratio(size, dot(&direction, &work));
            combine(values, [1.0; N], &direction, length);
            combine(&mut residual, [1.0; N], &work, length.map(|x| -x));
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

/// `x = a * x + b * y`.
fn combine<const N: usize>(x: &mut [[f64; N]], a: [f64; N], y: &[[f64; N]], b: [f64; N]) {
    for (x, y) in x.iter_mut().zip(y) {
        *x = from_fn(|set| a[set] * x[set] + b[set] * y[set]);
    }
}

/// 0 for a set that is solved already, and so has nothing left to divide by.
fn ratio<const N: usize>(above: [f64; N], below: [f64; N]) -> [f64; N] {
    from_fn(|set| match below[set] > f64::MIN_POSITIVE {
        true => above[set] / below[set],
        false => 0.0,
    })
}
