//! The best way through one vertex's time line, under noise.

use super::lanes::{LANES, Lanes, lanes, least, smaller};
use super::noise::Noise;

/// A time line as *blocks* of pairs, and what each rank would cost there.
#[derive(Default)]
pub(super) struct Line {
    /// What each rank costs before each block, and last in all of them.
    pub sums: Vec<Lanes>,
    /// For each stretch and block, the least cost of all before it if the stretch begins there.
    entry: Vec<f32>,
    /// The noise on the rank of each stretch.
    favour: Vec<Lanes>,
}

impl Line {
    /// Divides the blocks into `stretches` of one lane each, at the least cost less noise.
    ///
    /// Hands `chosen` the first block and the lane of each stretch, the last stretch first.
    /// Neighbours may share a lane, so there can be fewer changes.
    pub fn choose(
        &mut self,
        stretches: usize,
        heat: f32,
        noise: &mut Noise,
        mut chosen: impl FnMut(usize, usize),
    ) {
        let blocks = self.sums.len() - 1;
        let stretches = stretches.min(blocks);
        self.favour.clear();
        self.favour
            .extend((0..stretches).map(|_| noise.lanes(heat)));
        self.entry.clear();
        self.entry.resize(stretches * blocks, f32::INFINITY);
        self.entry[0] = 0.0;
        for stretch in 1..stretches {
            let (earlier, entry) = self.entry[(stretch - 1) * blocks..].split_at_mut(blocks);
            let (favour, draws) = (self.favour[stretch - 1], noise.draws(blocks));
            let mut open = [f32::INFINITY; LANES];
            for block in 1..blocks {
                open = opened(open, earlier[block - 1], self.sums[block - 1]);
                entry[block] = least(closed(open, self.sums[block], favour)) - heat * draws[block];
            }
        }

        let mut end = blocks;
        for stretch in (0..stretches).rev() {
            let starts = if stretch == 0 { 1 } else { end };
            let entries = (self.entry[stretch * blocks..][..starts].iter()).zip(&self.sums);
            let open = (entries.clone()).fold([f32::INFINITY; LANES], |open, (&entry, &sum)| {
                opened(open, entry, sum)
            });
            let costs = closed(open, self.sums[end], self.favour[stretch]);
            let lane = first_at(costs.into_iter(), least(costs));
            end = first_at(entries.map(|(entry, sum)| entry - sum[lane]), open[lane]);
            chosen(end, lane);
        }
    }
}

/// Lets a stretch also begin where all before it cost `entry`, and its lanes have summed to `sum`.
#[inline]
fn opened(open: Lanes, entry: f32, sum: Lanes) -> Lanes {
    lanes(|lane| smaller(open[lane], entry - sum[lane]))
}

/// The cost of all up to where a stretch ends, and its lanes have summed to `sum`.
#[inline]
fn closed(open: Lanes, sum: Lanes, favour: Lanes) -> Lanes {
    lanes(|lane| open[lane] + sum[lane] - favour[lane])
}

#[inline]
fn first_at(mut values: impl Iterator<Item = f32>, least: f32) -> usize {
    values.position(|value| value == least).unwrap_or(0)
}
