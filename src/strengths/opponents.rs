//! The prior of first strengths: a vertex is expected to be like those that it meets.
//!
//! Ladders, divisions and matchmaking pair like with like. A prior that drew everybody to one
//! middle would flatten them, since only the few contests between neighbours hold the whole apart.
//! So the *centre* of a first strength has two parts:
//!
//! - The mean strength of the vertex's opponents, with one further contest against a strength of 0.
//!   These means are measured from their own mean, which keeps all strengths around 0.
//! - An offset times the vertex's *newness*. The offset is what newcomers gain, or mostly lose,
//!   against established opponents. It is one number for all, has the variance of a first strength,
//!   and is always at its best value for the strengths at hand.

use std::array::from_fn;

use super::gaussian::Contest;
use super::joint::Link;
use super::scales::Scales;
use super::timeline::Timelines;

/// What the centres need beside the shares of the links.
pub(super) struct Opponents {
    /// The first point of each vertex; none for a vertex without edges.
    pub first: Vec<Option<u32>>,
    /// From -1 to 1: by how much a vertex's opponents had been about longer than itself.
    pub newness: Vec<f64>,
}

impl Opponents {
    /// Also sets the shares of the `links`, of which there is one for each contest.
    pub fn new(contests: &[Contest], time: &Timelines, scales: Scales, links: &mut [Link]) -> Self {
        let first = time.first_pairs();
        let entry = |first: &Option<u32>| first.map_or(0.0, |pair| time.moment[pair as usize]);
        let entry: Vec<f64> = first.iter().map(entry).collect();
        let (mut total, mut newness) = (vec![0.0; first.len()], vec![0.0; first.len()]);
        for (contest, link) in contests.iter().zip(links.iter_mut()) {
            let vertices = link.vertices.map(|vertex| vertex as usize);
            let ages = vertices.map(|vertex| contest.moment - entry[vertex]);
            let older = ages[0].max(ages[1]).max(f64::MIN_POSITIVE);
            for (side, vertex) in vertices.into_iter().enumerate() {
                // A contest says less about a first strength as that drifts away.
                let weight = contest.count() / (1.0 + scales.drift * ages[side] / scales.spread);
                total[vertex] += weight;
                newness[vertex] += weight * (ages[1 - side] - ages[side]) / older;
                link.shares[side] = narrowed(weight);
            }
        }
        for link in links {
            let total = link.vertices.map(|vertex| total[vertex as usize] + 1.0);
            link.shares = from_fn(|side| narrowed(f64::from(link.shares[side]) / total[side]));
        }
        (newness.iter_mut().zip(total))
            .for_each(|(newness, total)| *newness /= f64::max(total, f64::MIN_POSITIVE));
        Self { first, newness }
    }

    /// The centre of each vertex, given the values at all points.
    pub fn centres<const N: usize>(&self, links: &[Link], values: &[[f64; N]]) -> Vec<[f64; N]> {
        let mut centres = vec![[0.0; N]; self.first.len()];
        for link in links {
            for side in 0..2 {
                let opponent = values[link.ends[1 - side] as usize];
                let centre = &mut centres[link.vertices[side] as usize];
                add(centre, f64::from(link.shares[side]), opponent);
            }
        }
        self.take_off_the_mean(&mut centres);
        let offset =
            self.offset(|vertex, first| from_fn(|set| values[first][set] - centres[vertex][set]));
        for (centre, &newness) in centres.iter_mut().zip(&self.newness) {
            add(centre, newness, offset);
        }
        centres
    }

    /// The slope on newness of a value of each vertex and its first point.
    pub fn offset<const N: usize>(&self, value: impl Fn(usize, usize) -> [f64; N]) -> [f64; N] {
        let (mut products, mut squares) = ([0.0; N], 1.0); // The 1 is the prior.
        for (vertex, first) in self.firsts() {
            add(&mut products, self.newness[vertex], value(vertex, first));
            squares += self.newness[vertex].powi(2);
        }
        products.map(|product| product / squares)
    }

    /// Adds the pull of its centre on each first point, less a line's own pull to 0.
    ///
    /// Returns the force with which each vertex in turn draws its opponents.
    pub fn forces<const N: usize>(
        &self,
        centres: &[[f64; N]],
        values: &[[f64; N]],
        spread: f64,
        pull: &mut [[f64; N]],
    ) -> Vec<[f64; N]> {
        let mut forces = vec![[0.0; N]; centres.len()];
        for (vertex, first) in self.firsts() {
            add(&mut pull[first], 1.0 / spread, centres[vertex]);
            forces[vertex] = from_fn(|set| (values[first][set] - centres[vertex][set]) / spread);
        }
        self.take_off_the_mean(&mut forces);
        forces
    }

    /// Each vertex that has edges, with its first point.
    pub fn firsts(&self) -> impl Iterator<Item = (usize, usize)> {
        let firsts = self.first.iter().enumerate();
        firsts.filter_map(|(vertex, first)| first.map(|first| (vertex, first as usize)))
    }

    /// The mean is over the vertices that have edges, and the others have 0 to begin with.
    pub fn take_off_the_mean<const N: usize>(&self, values: &mut [[f64; N]]) {
        let (mut total, count) = ([0.0; N], self.firsts().count() as f64);
        values.iter().for_each(|&value| add(&mut total, 1.0, value));
        (self.firsts()).for_each(|(vertex, _)| add(&mut values[vertex], -1.0 / count, total));
    }
}

/// Adds each vertex's force to the points of its opponents, by their shares in its centre.
pub(super) fn share_out<const N: usize>(
    links: &[Link],
    forces: &[[f64; N]],
    pull: &mut [[f64; N]],
) {
    for link in links {
        for side in 0..2 {
            let force = forces[link.vertices[side] as usize];
            let opponent = &mut pull[link.ends[1 - side] as usize];
            add(opponent, f64::from(link.shares[side]), force);
        }
    }
}

/// Adds `factor * values` to `sum`.
pub(super) fn add<const N: usize>(sum: &mut [f64; N], factor: f64, values: [f64; N]) {
    *sum = from_fn(|set| sum[set] + factor * values[set]);
}

#[expect(clippy::cast_possible_truncation, reason = "7 digits are plenty")]
pub(super) fn narrowed(value: f64) -> f32 {
    value as f32
}
