//! The *field*: those who are present, above whose mean a strength is measured.

use std::ops::Range;

use super::timeline::Timelines;

/// The field is found at up to so many moments, with as many active pairs between each two.
const MOST_MOMENTS: usize = 1024;
/// A vertex is in the field from so many of its mean pauses before its first edge to as many after
/// its last. One that plays at random outlasts three pauses once in twenty times.
const PAUSES: f64 = 3.0;

/// Who is in the field when.
pub(super) struct Field {
    moments: Vec<f64>,
    /// For each vertex, the moments at which it is in the field.
    stays: Vec<Range<usize>>,
    sizes: Vec<f64>,
}

impl Field {
    pub fn new(time: &Timelines) -> Self {
        let every = time.moment.len().div_ceil(MOST_MOMENTS).max(1);
        let last = time.moment.iter().copied().reduce(f64::max).unwrap_or(0.0);
        let mut moments: Vec<f64> = time.moment.iter().copied().step_by(every).collect();
        moments.push(last);
        moments.sort_unstable_by(f64::total_cmp);
        moments.dedup();

        let mut sizes = vec![0.0; moments.len()];
        let stay = |line: Range<usize>| {
            let own = &time.moment[line];
            let (Some(first), Some(last)) = (own.first(), own.last()) else {
                return 0..0;
            };
            let margin = PAUSES * (last - first) / (own.len() - 1).max(1) as f64;
            next(&moments, first - margin)..next(&moments, last + margin) + 1
        };
        let stays: Vec<Range<usize>> = time.lines().map(stay).collect();
        for stay in &stays {
            sizes[stay.clone()].iter_mut().for_each(|size| *size += 1.0);
        }
        Self {
            moments,
            stays,
            sizes,
        }
    }

    /// Which of the field's moments stands for this one.
    pub fn at(&self, moment: f64) -> usize {
        next(&self.moments, moment)
    }

    /// What a vertex weighs in the mean of the field.
    pub fn share(&self, vertex: usize, at: usize) -> f64 {
        let is_in = self
            .stays
            .get(vertex)
            .is_some_and(|stay| stay.contains(&at));
        if is_in { 1.0 / self.sizes[at] } else { 0.0 }
    }

    /// At each of the field's moments, the means of `N` values that are known at each pair.
    pub fn means<const N: usize>(
        &self,
        time: &Timelines,
        values: impl Fn(usize) -> [f64; N],
    ) -> Vec<[f64; N]> {
        // The sums change only where a vertex comes, goes or has a new pair.
        let mut sums = vec![[0.0; N]; self.moments.len() + 1];
        let mut add = |at: usize, sign: f64, values: &[f64; N]| {
            (sums[at].iter_mut().zip(values)).for_each(|(sum, value)| *sum += sign * value);
        };
        for (line, stay) in time.lines().zip(&self.stays) {
            let mut from = stay.start;
            for pair in line.clone() {
                let mut to = stay.end;
                if pair + 1 < line.end {
                    let is_before = |&&moment: &&f64| moment < time.moment[pair + 1];
                    to = from + self.moments[from..to].iter().take_while(is_before).count();
                }
                if from < to {
                    let values = values(pair);
                    add(from, 1.0, &values);
                    add(to, -1.0, &values);
                }
                from = to;
            }
        }
        let mut total = [0.0; N];
        let mean = |(change, size): (&[f64; N], &f64)| {
            total = std::array::from_fn(|at| total[at] + change[at]);
            total.map(|total| total / size.max(1.0))
        };
        sums.iter().zip(&self.sizes).map(mean).collect()
    }
}

/// The first of the `moments` that is not before this one, or else the last.
fn next(moments: &[f64], moment: f64) -> usize {
    (moments.partition_point(|&other| other < moment)).min(moments.len() - 1)
}
