//! Draws from the joint posterior, which show what a vertex's opponents add to its uncertainty.
//!
//! A draw is the mode of a randomly disturbed problem (Papandreou and Yuille, *Gaussian sampling by
//! local perturbations*, 2010). The pairs are first joined into *stretches* over which a strength
//! hardly moves, since a draw costs time and memory for each point.

use std::array::from_fn;

use fastrand::Rng;

use super::gaussian::Gaussian;
use super::joint::{Effort, Joint, Link};
use super::lines::{Lines, Point};
use super::opponents::{Opponents, add, narrowed, share_out};
use super::timeline::Timelines;
use crate::integers::index;
use crate::{Result, Watch, memory};

/// This number of draws gives a standard deviation within 12%, and that only of the opponents' part.
pub(super) const DRAWS: usize = 32;
/// With more links than this, half as many draws are made, for 18%. The time then begins to matter.
const MANY_LINKS: usize = 10_000;
/// The draws that are solved together fill one line of the processor's cache for each point.
const AT_ONCE: usize = 8;
/// A stretch ends before its drift times its information exceeds this. Holding it still then
/// stiffens the time line by a twelfth of this.
const LONGEST_STRETCH: f64 = 1.0;
/// The visits of links that one solve may make.
const BUDGET: usize = 2_000_000;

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
    /// The part of each draw that follows from the other vertices.
    pub from_others: Drawn,
    /// The variance of the rest.
    pub own_variance: f64,
}

impl Draws {
    /// The noise follows the `place` of each vertex and not its number, which depends on the order
    /// of the edges.
    pub fn new(
        gaussian: &Gaussian,
        time: &Timelines,
        place: &[u32],
        watch: &Watch,
    ) -> Result<Self> {
        let (stretch_of, points) = stretches(gaussian, time)?;
        let links = merged(&gaussian.links, &stretch_of)?;
        let lines = Lines::new(points.iter().copied())?;
        let opponents = gaussian.opponents.as_ref().map(|opponents| {
            let stretch = |first: &Option<u32>| first.map(|pair| stretch_of[pair as usize]);
            Opponents {
                first: opponents.first.iter().map(stretch).collect(),
                newness: opponents.newness.clone(),
            }
        });
        let undrawn = |(own_variance, _)| Stretch {
            drawn: [0.0; DRAWS],
            from_others: [0.0; DRAWS],
            own_variance,
        };
        let mut stretches = memory::collected(lines.variances()?.into_iter().map(undrawn))?;
        let joint = Joint {
            lines: &lines,
            links: &links,
            opponents: opponents.as_ref(),
            spread: gaussian.scales.spread,
        };
        // This finds even a ladder's slope, which may be held 10,000 times as loosely as one rung.
        let effort = Effort {
            budget: BUDGET,
            tolerance: 1e-5,
        };
        let keys = keys(time, &stretch_of, place);
        let made = if links.len() > MANY_LINKS {
            DRAWS / 2
        } else {
            DRAWS
        };
        for first in (0..made).step_by(AT_ONCE) {
            let mut drawn = disturbed(&joint, &points, &keys, first)?;
            let change = memory::collected(drawn.iter().copied())?;
            joint.settle(&mut drawn, change, effort, watch)?;
            let mut from_others = memory::filled([0.0; AT_ONCE], points.len())?;
            joint.add_pull(&drawn, &mut from_others);
            lines.smooth(&mut from_others);
            for (at, stretch) in stretches.iter_mut().enumerate() {
                let these = first..first + AT_ONCE;
                stretch.drawn[these.clone()].copy_from_slice(&drawn[at].map(narrowed));
                stretch.from_others[these].copy_from_slice(&from_others[at].map(narrowed));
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

/// The stretch of each pair, and each stretch as a point halfway between its ends. The first of a
/// line is at its start, since that is where the prior of the opponents acts.
fn stretches(gaussian: &Gaussian, time: &Timelines) -> Result<(Vec<u32>, Vec<Point>)> {
    let mut stretch_of = memory::with_capacity(time.moment.len())?;
    let mut points = Vec::new();
    let drift =
        |from: usize, to: usize| gaussian.scales.drift * (time.moment[to] - time.moment[from]);
    for line in time.lines() {
        let (mut first, mut since_point) = (line.start, gaussian.scales.spread);
        while first < line.end {
            let (mut last, mut information) = (first, gaussian.information[first]);
            while last + 1 < line.end {
                let more = information + gaussian.information[last + 1];
                if drift(first, last + 1) * more > LONGEST_STRETCH {
                    break;
                }
                (last, information) = (last + 1, more);
            }
            stretch_of.resize(last + 1, index(points.len()));
            memory::reserve(&mut points, 1)?;
            let is_first = first == line.start;
            let to_point = if is_first {
                0.0
            } else {
                drift(first, last) / 2.0
            };
            points.push(Point {
                is_first,
                step: since_point + to_point,
                information,
            });
            since_point = drift(first, (last + 1).min(line.end - 1)) - to_point;
            first = last + 1;
        }
    }
    Ok((stretch_of, points))
}

/// One link for each two stretches that met.
fn merged(links: &[Link], stretch_of: &[u32]) -> Result<Vec<Link>> {
    let mut merged = memory::collected(links.iter().map(|&link| {
        let ends = link.ends.map(|pair| stretch_of[pair as usize]);
        let mut link = Link { ends, ..link };
        if ends[0] > ends[1] {
            link.ends.reverse();
            link.vertices.reverse();
            link.shares.reverse();
        }
        link
    }))?;
    merged.sort_unstable_by_key(|link| u64::from(link.ends[0]) << 32 | u64::from(link.ends[1]));
    merged.dedup_by(|later, earlier| {
        let is_same = later.ends == earlier.ends;
        if is_same {
            earlier.information += later.information;
            earlier.shares = from_fn(|side| earlier.shares[side] + later.shares[side]);
        }
        is_same
    });
    Ok(merged)
}

/// A random number for each stretch, from the place of its vertex and its own place on the line.
fn keys(time: &Timelines, stretch_of: &[u32], place: &[u32]) -> Vec<u64> {
    let mut keys = Vec::new();
    for (line, &place) in time.lines().zip(place).filter(|(line, _)| !line.is_empty()) {
        let mut random = Rng::with_seed(u64::from(place));
        keys.resize_with(stretch_of[line.end - 1] as usize + 1, || random.u64(..));
    }
    keys
}

/// The mode of each line by itself in the draws from `first` on, after noise is added to each link
/// and the prior is centred on a random walk.
fn disturbed(
    joint: &Joint,
    points: &[Point],
    keys: &[u64],
    first: usize,
) -> Result<Vec<[f64; AT_ONCE]>> {
    // Only the variance of the noise matters here, so a random sign does as well as a normal draw.
    let noise = |variance: f64, key: u64| -> [f64; AT_ONCE] {
        let (signs, size) = (key >> first, variance.sqrt());
        from_fn(|draw| if signs >> draw & 1 == 1 { size } else { -size })
    };
    let mut walk = [0.0; AT_ONCE];
    let walks = memory::collected(points.iter().zip(keys).map(|(point, &key)| {
        if point.is_first {
            walk = [0.0; AT_ONCE];
        }
        add(&mut walk, 1.0, noise(point.step, key));
        walk
    }))?;
    let back_to_0 = (walks.iter().zip(points)).map(|(walk, at)| walk.map(|x| -at.information * x));
    let mut values = memory::collected(back_to_0)?;
    for link in joint.links {
        let mut ends = link.ends.map(|end| end as usize);
        ends.sort_unstable_by_key(|&end| keys[end]);
        let key = Rng::with_seed(keys[ends[0]] ^ keys[ends[1]].rotate_left(1)).u64(..);
        let push = noise(link.information, key);
        add(&mut values[ends[0]], 1.0, push);
        add(&mut values[ends[1]], -1.0, push);
    }
    if let Some(opponents) = joint.opponents {
        // Where a vertex starts above its centre, the offset for newness explains a part of that,
        // and the rest says that its opponents are lower than they seem.
        let offset = opponents.offset(|_, first| walks[first]);
        let mut force = vec![[0.0; AT_ONCE]; opponents.first.len()];
        for (vertex, first) in opponents.firsts() {
            let explained = opponents.newness[vertex] / joint.spread;
            add(&mut values[first], -explained, offset);
            add(&mut force[vertex], explained, offset);
            add(&mut force[vertex], -1.0 / joint.spread, walks[first]);
        }
        opponents.take_off_the_mean(&mut force);
        share_out(joint.links, &force, &mut values);
    }
    joint.lines.smooth(&mut values);
    for (value, walk) in values.iter_mut().zip(walks) {
        add(value, 1.0, walk);
    }
    Ok(values)
}
