//! Draws from the joint posterior, which show what a vertex's opponents add to its uncertainty.
//!
//! A draw is the mode of a randomly disturbed problem (Papandreou and Yuille, *Gaussian sampling by
//! local perturbations*, 2010). The pairs are first joined into *stretches* over which a strength
//! hardly moves, since a draw costs time and memory for each point.
//!
//! The prior takes the vertices to be independent, and so would claim that two large groups which
//! never meet are equally strong. So each draw also moves the prior of each group as a whole, as
//! far as one vertex may lie from the middle. The contests between the groups undo what they can.

use std::array::from_fn;

use fastrand::Rng;

use super::gaussian::Gaussian;
use super::groups::groups;
use super::joint::{Effort, Joint, Link};
use super::lines::{Lines, Point};
use super::timeline::Timelines;
use crate::integers::index;
use crate::{Result, Watch, memory};

/// So many draws give a standard deviation within 12%, and that only of the opponents' part.
pub(super) const DRAWS: usize = 32;
/// With more links than this, half as many draws are made, for 18%. The time then begins to matter.
const MANY_LINKS: usize = 10_000;
/// So many draws are solved together: one line of the processor's cache for each point.
const AT_ONCE: usize = 8;
/// A stretch ends before its drift times its information exceeds this. Holding it still then
/// stiffens the time line by a twelfth of this.
const LONGEST_STRETCH: f64 = 1.0;
/// Each step carries uncertainty one opponent further, and finds at least one loosely linked group.
const MOST_STEPS: usize = 20;

/// One value in each draw.
pub(super) type Drawn = [f32; DRAWS];

/// Draws of the strengths less their means.
pub(super) struct Draws {
    /// The number of draws. The places of any others hold 0.
    made: usize,
    stretch_of: Vec<u32>,
    stretches: Vec<Stretch>,
}

#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub drawn: Drawn,
    /// The part of each draw that follows from the vertex's group and the other vertices.
    pub from_others: Drawn,
    /// The variance of the rest.
    pub own_variance: f64,
}

impl Draws {
    pub fn new(gaussian: &Gaussian, time: &Timelines, watch: &Watch) -> Result<Self> {
        let (stretch_of, points) = stretches(gaussian, time)?;
        let links = merged(&gaussian.links, &stretch_of)?;
        let lines = Lines::new(points.iter().copied())?;
        let undrawn = |(own_variance, _)| Stretch {
            drawn: [0.0; DRAWS],
            from_others: [0.0; DRAWS],
            own_variance,
        };
        let mut stretches = memory::collected(lines.variances()?.into_iter().map(undrawn))?;
        let joint = Joint {
            lines: &lines,
            links: &links,
        };
        // A group of vertices that is held this loosely has 100 times their own variance, or more.
        let effort = Effort {
            steps: MOST_STEPS,
            tolerance: 0.01 / points.len() as f64,
        };
        let group_of = group_of_points(&points, &links, watch)?;
        let mut random = Rng::with_seed(0);
        let made = if links.len() > MANY_LINKS {
            DRAWS / 2
        } else {
            DRAWS
        };
        for first in (0..made).step_by(AT_ONCE) {
            let of_group = (0..points.len()).map(|_| noise(gaussian.scales.spread, &mut random));
            let of_group = memory::collected(of_group)?;
            let middle = |point: usize| of_group[group_of[point]];
            let mut drawn = disturbed(&joint, &points, middle, &mut random)?;
            let change = memory::collected(drawn.iter().copied())?;
            joint.settle(&mut drawn, change, effort, watch)?;
            let mut from_others = memory::filled([0.0; AT_ONCE], points.len())?;
            joint.add_pull(&drawn, &mut from_others);
            for (at, point) in points
                .iter()
                .enumerate()
                .filter(|(_, point)| point.is_first)
            {
                let (pull, middle) = (from_others[at], middle(at));
                from_others[at] = from_fn(|draw| pull[draw] + middle[draw] / point.step);
            }
            lines.smooth(&mut from_others);
            for (at, stretch) in stretches.iter_mut().enumerate() {
                let keep = |all: &mut Drawn, these: [f64; AT_ONCE]| {
                    #[expect(clippy::cast_possible_truncation, reason = "7 digits are plenty")]
                    all[first..first + AT_ONCE].copy_from_slice(&these.map(|x| x as f32));
                };
                keep(&mut stretch.drawn, drawn[at]);
                keep(&mut stretch.from_others, from_others[at]);
            }
        }
        Ok(Self {
            made,
            stretch_of,
            stretches,
        })
    }

    /// The variance of something that has these values in the draws.
    pub fn variance(&self, values: [f64; DRAWS]) -> f64 {
        values.iter().map(|value| value * value).sum::<f64>() / self.made as f64
    }

    pub fn of(&self, pair: usize) -> &Stretch {
        &self.stretches[self.stretch_of[pair] as usize]
    }
}

/// The stretch of each pair, and each stretch as a point halfway between its ends.
fn stretches(gaussian: &Gaussian, time: &Timelines) -> Result<(Vec<u32>, Vec<Point>)> {
    let mut stretch_of = memory::with_capacity(time.moment.len())?;
    let mut points = Vec::new();
    let drift =
        |from: usize, to: usize| gaussian.scales.drift * (time.moment[to] - time.moment[from]);
    for line in time.lines() {
        let (mut first, mut since_point) = (line.start, gaussian.scales.spread);
        while first < line.end {
            let (mut last, mut information) = (first, gaussian.information(first));
            while last + 1 < line.end {
                let more = information + gaussian.information(last + 1);
                if drift(first, last + 1) * more > LONGEST_STRETCH {
                    break;
                }
                (last, information) = (last + 1, more);
            }
            stretch_of.resize(last + 1, index(points.len()));
            memory::reserve(&mut points, 1)?;
            points.push(Point {
                is_first: first == line.start,
                step: since_point + drift(first, last) / 2.0,
                information,
            });
            since_point = drift(first, last) / 2.0 + drift(last, (last + 1).min(line.end - 1));
            first = last + 1;
        }
    }
    Ok((stretch_of, points))
}

/// One link for each two stretches that met.
fn merged(links: &[Link], stretch_of: &[u32]) -> Result<Vec<Link>> {
    let mut merged = memory::collected(links.iter().map(|link| {
        let [a, b] = link.ends.map(|pair| stretch_of[pair as usize]);
        let ends = [a.min(b), a.max(b)];
        Link { ends, ..*link }
    }))?;
    merged.sort_unstable_by_key(|link| u64::from(link.ends[0]) << 32 | u64::from(link.ends[1]));
    merged.dedup_by(|later, earlier| {
        let is_same = later.ends == earlier.ends;
        if is_same {
            earlier.information += later.information;
        }
        is_same
    });
    Ok(merged)
}

/// For each point, a number below that of the points which all in its vertex's group share.
fn group_of_points(points: &[Point], links: &[Link], watch: &Watch) -> Result<Vec<usize>> {
    let mut lines = 0;
    let line_of = memory::collected(points.iter().map(|point| {
        lines += usize::from(point.is_first);
        lines - 1
    }))?;
    let meeting = |link: &Link| (link.ends.map(|end| line_of[end as usize]), link.information);
    let group = groups(lines, links.iter().map(meeting), watch)?;
    memory::collected(line_of.iter().map(|&line| group[line]))
}

/// Only the variance of the noise matters here, so a random sign does as well as a normal draw.
fn noise(variance: f64, random: &mut Rng) -> [f64; AT_ONCE] {
    let (signs, size) = (random.u8(..), variance.sqrt());
    from_fn(|draw| size * (f64::from(signs >> draw & 1) * 2.0 - 1.0))
}

/// The mode of each line by itself, after noise is added to each link, and its prior is centred on
/// a random walk from the `middle` of its first point.
fn disturbed(
    joint: &Joint,
    points: &[Point],
    middle: impl Fn(usize) -> [f64; AT_ONCE],
    random: &mut Rng,
) -> Result<Vec<[f64; AT_ONCE]>> {
    let mut walk = [0.0; AT_ONCE];
    let walks = memory::collected(points.iter().enumerate().map(|(at, point)| {
        let before = if point.is_first { middle(at) } else { walk };
        let step = noise(point.step, random);
        walk = from_fn(|draw| before[draw] + step[draw]);
        walk
    }))?;
    let back_to_0 = (walks.iter().zip(points)).map(|(walk, at)| walk.map(|x| -at.information * x));
    let mut values = memory::collected(back_to_0)?;
    for link in joint.links {
        let (push, [a, b]) = (
            noise(link.information, random),
            link.ends.map(|end| end as usize),
        );
        values[a] = from_fn(|draw| values[a][draw] + push[draw]);
        values[b] = from_fn(|draw| values[b][draw] - push[draw]);
    }
    joint.lines.smooth(&mut values);
    for (value, walk) in values.iter_mut().zip(walks) {
        *value = from_fn(|draw| value[draw] + walk[draw]);
    }
    Ok(values)
}
