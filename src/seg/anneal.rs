//! Annealing: each vertex in turn draws new change points and ranks, against all others.
//!
//! It counts in `f32`, which is fast and cannot overflow. Only its change points are kept, and the
//! exact solver finds their ranks and agony, so rounding may miss a good move but never makes a
//! result wrong.

use std::ops::Range;

use super::ends::Ends;
use super::lanes::{LANES, Lanes, lanes, smaller};
use super::line::Line;
use super::noise::{Noise, geometric};
use crate::{Network, Result, Watch};

/// The most stretches that one move redraws. Their ranks must leave lanes for new ones.
const MOST_STRETCHES: usize = 5;
/// A long time line is cut into about so many blocks, at other places in every move.
const BLOCKS: usize = 16;

/// The heat at which little moves any more, as a share of a vertex's spread.
const COLD: f32 = 0.025;
/// The heat that only breaks ties, as a share of a vertex's lightest edge.
const FROZEN: f32 = 0.03;
/// How far a vertex's heat may follow its own spread, and not the mean one.
const MOST_BLEND: f32 = 0.8;

/// A network's edges by pair, and the rules that its ranks must keep.
pub(super) struct Landscape {
    changes: usize,
    k: Option<usize>,
    /// The weights are scaled to a mean of 1.
    ends: Ends<f32>,
    vertices: Vec<Vertex>,
    /// The mean of their spreads.
    spread: f32,
}

struct Vertex {
    pairs: Range<usize>,
    /// By how much chance alone makes its agony vary: the root of its squared weights.
    spread: f32,
    lightest: f32,
}

impl Landscape {
    /// Every vertex of `network` must have an edge.
    pub fn new(network: &Network, changes: usize, k: Option<usize>) -> Self {
        let mean = network.total_weight() as f32 / network.edges().len() as f32;
        let ends = Ends::new(network, |weight| weight as f32 / mean);
        let vertex = |pairs: Range<usize>| {
            let weights = ends.of(pairs.clone()).iter().map(|end| end.weight.abs());
            Vertex {
                pairs,
                spread: weights.clone().fold(0.0, |sum, w| sum + w * w).sqrt(),
                lightest: weights.fold(f32::INFINITY, smaller),
            }
        };
        let vertices: Vec<Vertex> = (0..network.vertices())
            .map(|each| vertex(network.pairs_of(each)))
            .collect();
        let spread = vertices.iter().map(|v| v.spread).sum::<f32>() / vertices.len() as f32;
        Self {
            changes,
            k,
            ends,
            vertices,
            spread,
        }
    }
}

/// The work of moving every vertex once, in steps that each take about as long as an addition.
pub(super) fn sweep_work(network: &Network, changes: usize) -> usize {
    let blocks = (0..network.vertices()).map(|vertex| network.pairs_of(vertex).len().min(BLOCKS));
    let stretches = changes.min(MOST_STRETCHES) + 1;
    4 * network.edges().len() + stretches * (5 * blocks.sum::<usize>() + 30 * network.vertices())
}

/// The ranks of one annealing run, as they move.
pub(super) struct Walk<'a> {
    landscape: &'a Landscape,
    noise: Noise,
    rank: Vec<f32>,
    /// The pairs at which each vertex's stretches begin, and last the end of its pairs.
    stretches: Vec<Vec<usize>>,
    /// The pairs at which the blocks of the current move begin, and last where they end.
    blocks: Vec<usize>,
    line: Line,
}

impl<'a> Walk<'a> {
    /// Starts from `rank`, which keeps the landscape's rules.
    pub fn new(landscape: &'a Landscape, rank: &[i64], seed: u64) -> Self {
        let stretches = landscape.vertices.iter().map(|Vertex { pairs, .. }| {
            let cuts = (pairs.start + 1..pairs.end).filter(|&pair| rank[pair] != rank[pair - 1]);
            [pairs.start]
                .into_iter()
                .chain(cuts)
                .chain([pairs.end])
                .collect()
        });
        Self {
            landscape,
            noise: Noise::new(seed),
            rank: rank.iter().map(|&rank| rank as f32).collect(),
            stretches: stretches.collect(),
            blocks: Vec::new(),
            line: Line::default(),
        }
    }

    /// Moves every vertex `sweeps` times, while the heat falls from somewhere in `heats`.
    ///
    /// One heat for all freezes the busy vertices long before the others, and a heat in step with
    /// each one's spread freezes all at once. Which is better depends on the network, so every
    /// walk draws its own blend.
    pub fn cool(&mut self, heats: Range<f32>, sweeps: usize, watch: &Watch) -> Result<()> {
        let landscape = self.landscape;
        let hot = geometric(heats.start, heats.end, self.noise.share());
        let blend = self.noise.share() * MOST_BLEND;
        let scale = |vertex: &Vertex| geometric(landscape.spread, vertex.spread, blend);
        let freezing = 2 + sweeps / 20;
        let cooling = sweeps.saturating_sub(freezing);
        for sweep in 0..cooling {
            let heat = geometric(hot, COLD, sweep as f32 / cooling as f32);
            self.sweep(|vertex| heat * scale(vertex), watch)?;
        }
        for sweep in 1..=freezing {
            let heat = |vertex: &Vertex| {
                let (cold, frozen) = (COLD * scale(vertex), FROZEN * vertex.lightest);
                geometric(cold, smaller(cold, frozen), sweep as f32 / freezing as f32)
            };
            self.sweep(heat, watch)?;
        }
        Ok(())
    }

    fn sweep(&mut self, heat: impl Fn(&Vertex) -> f32, watch: &Watch) -> Result<()> {
        for (index, vertex) in self.landscape.vertices.iter().enumerate() {
            watch.check()?;
            self.redraw(index, heat(vertex));
        }
        Ok(())
    }

    /// Whether a stretch begins at each pair.
    pub fn cuts(&self) -> Vec<bool> {
        let mut cuts = vec![false; self.rank.len()];
        for starts in &self.stretches {
            starts[1..starts.len() - 1]
                .iter()
                .for_each(|&pair| cuts[pair] = true);
        }
        cuts
    }

    /// Redraws a vertex's stretches, or a few in a row if it has many.
    fn redraw(&mut self, vertex: usize, heat: f32) {
        let all = self.stretches[vertex].len() - 1;
        let count = all.min(MOST_STRETCHES);
        let first = self.noise.below(all - count + 1);
        let spare = self.landscape.changes - (all - 1);
        let allowed = count.saturating_add(spare).min(MOST_STRETCHES + 1);

        let mut starts = std::mem::take(&mut self.stretches[vertex]);
        let ranks = self.candidates(&starts[first..=first + count]);
        self.divide(&starts[first..=first + count]);
        self.sum_costs(ranks);

        let mut end = starts[first + count];
        let (mut drawn, mut place) = ([0; MOST_STRETCHES + 1], MOST_STRETCHES + 1);
        let (blocks, rank) = (&self.blocks, &mut self.rank);
        (self.line).choose(allowed, heat, &mut self.noise, |block, lane| {
            rank[blocks[block]..end].fill(ranks[lane]);
            (end, place) = (blocks[block], place - 1);
            drawn[place] = end;
        });
        starts.splice(first..first + count, drawn[place..].iter().copied());
        let (begin, end) = (starts[0], starts[starts.len() - 1]);
        starts.retain(|&pair| pair == begin || pair == end || rank[pair] != rank[pair - 1]);
        self.stretches[vertex] = starts;
    }

    /// The ranks that a move weighs, among them those that the stretches hold now.
    fn candidates(&mut self, starts: &[usize]) -> Lanes {
        let Some(k) = self.landscape.k else {
            return self.around(starts);
        };
        if k <= LANES {
            return lanes(|lane| (lane % k) as f32);
        }
        let ranks = self.around(starts);
        lanes(|lane| ranks[lane].clamp(0.0, (k - 1) as f32))
    }

    /// Mostly a band of ranks around those held. Else, to let a vertex leap, those held, some
    /// beside them, and some that would just satisfy an edge.
    fn around(&mut self, starts: &[usize]) -> Lanes {
        let count = starts.len() - 1;
        let held = |stretch: usize| self.rank[starts[stretch]];
        let low = (0..count).map(held).fold(f32::INFINITY, smaller);
        let high = (0..count).map(held).fold(low, f32::max);
        let above = 1 + self.noise.below(LANES - 2);
        let top = (low - above as f32).max(high + 2.0 - LANES as f32);
        if top < low && self.noise.below(4) > 0 {
            return lanes(|lane| top + lane as f32);
        }
        let ends = self.landscape.ends.of(starts[0]..starts[count]);
        lanes(|lane| {
            if lane < count {
                held(lane)
            } else if lane < (2 * count).min(LANES - 2) {
                held(lane - count) + 1.0
            } else if lane < (3 * count).min(LANES - 2) {
                held(lane - 2 * count) - 1.0
            } else {
                let end = ends[self.noise.below(ends.len())];
                self.rank[end.other as usize] - end.weight.signum()
            }
        })
    }

    /// Picks the places where a stretch may begin: those where one does now, one near each of
    /// them, and some evenly spread.
    fn divide(&mut self, starts: &[usize]) {
        let (begin, end) = (starts[0], starts[starts.len() - 1]);
        self.blocks.clear();
        let stride = (end - begin).div_ceil(BLOCKS);
        if stride == 1 {
            return self.blocks.extend(begin..=end);
        }
        (self.blocks).extend((begin + self.noise.below(stride)..end).step_by(stride));
        let mut add = |pair: usize| {
            if let Err(place) = self.blocks.binary_search(&pair) {
                self.blocks.insert(place, pair);
            }
        };
        for &start in starts {
            let reach = self.noise.below(stride) + 1;
            let step = self.noise.below(reach) + 1;
            add(start);
            add(start.saturating_sub(step).max(begin));
            add((start + step).min(end));
        }
    }

    /// Sums the agony of each candidate rank along the blocks.
    #[inline(never)]
    fn sum_costs(&mut self, ranks: Lanes) {
        let mut sum = [0.0; LANES];
        self.line.sums.resize(self.blocks.len(), sum);
        self.line.sums[0] = sum;
        // A `push` in this loop would keep the compiler from holding the sums in registers.
        for (block, so_far) in self.blocks.windows(2).zip(&mut self.line.sums[1..]) {
            for end in self.landscape.ends.of(block[0]..block[1]) {
                let free = self.rank[end.other as usize] * end.weight - end.weight.abs();
                sum = lanes(|lane| sum[lane] - smaller(free - ranks[lane] * end.weight, 0.0));
            }
            *so_far = sum;
        }
    }
}
