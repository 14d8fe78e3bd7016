//! From the caller's edge list to active pairs and merged edges.

use std::fmt::Debug;

use super::{Edge, Network, Unit, Weights};
use crate::integers::{Int, Integers, index};
use crate::{Error, Result, Watch, memory};

impl Network {
    /// The most edges, and the most vertices, that 32-bit indices allow: an edge can become five
    /// arcs.
    pub const MOST_EDGES: usize = 400_000_000;

    /// The largest shift, signs aside: 1,000 units of `x` at the finest resolution.
    pub const MOST_SHIFT: i64 = 10_000_000;

    /// The network in which edge `i` says that `source[i]` stood above `target[i]` at `time[i]`.
    ///
    /// Only the order of the times matters; without them, all edges share time 0. Self loops and
    /// edges of weight 0 say nothing about rank, and are left out.
    pub fn new(
        vertices: usize,
        source: &[u32],
        target: &[u32],
        time: Option<&[u32]>,
        weights: Weights,
    ) -> Result<Self> {
        Self::watched(vertices, source, target, time, weights, &Watch::default())
    }

    /// [`Network::new`], where the source of edge `i` had an advantage of `shift[i]` ranks.
    ///
    /// The edge then costs `weight * P((r(source) - r(target) - shift) / resolution)`, so a win
    /// with an advantage says less. Static and fluc ranks and the lambda path take shifts; the
    /// methods for change points refuse them.
    ///
    /// ```
    /// use agony_rs::{Network, Ties, Watch, Weights, static_ranks};
    ///
    /// // Vertex 0 won at home, which is worth one rank. Vertex 1 won away.
    /// let network = Network::with_shifts(3, &[0, 1], &[1, 2], None, Weights::Ones, &[1, -1])?;
    /// let best = static_ranks(&network, None, Ties::Top, &Watch::default())?;
    /// assert_eq!(best.rank(), [0, 0, 2]);
    /// # Ok::<(), agony_rs::Error>(())
    /// ```
    pub fn with_shifts(
        vertices: usize,
        source: &[u32],
        target: &[u32],
        time: Option<&[u32]>,
        weights: Weights,
        shift: &[i64],
    ) -> Result<Self> {
        let watch = &Watch::default();
        Self::shifted(vertices, source, target, time, weights, Some(shift), watch)
    }

    /// [`Network::new`], which can be cancelled.
    pub(crate) fn watched(
        vertices: usize,
        source: &[u32],
        target: &[u32],
        time: Option<&[u32]>,
        weights: Weights,
        watch: &Watch,
    ) -> Result<Self> {
        Self::shifted(vertices, source, target, time, weights, None, watch)
    }

    /// [`Network::watched`], with shifts if they are given.
    pub(crate) fn shifted(
        vertices: usize,
        source: &[u32],
        target: &[u32],
        time: Option<&[u32]>,
        weights: Weights,
        shift: Option<&[i64]>,
        watch: &Watch,
    ) -> Result<Self> {
        check(vertices, source, target, time, weights, shift)?;
        let counts = |&edge: &usize| source[edge] != target[edge] && weights.get(edge) > 0.0;
        let timed = |edge: usize| Timed {
            time: time.map_or(0, |time| time[edge]),
            position: index(edge),
            ends: [source[edge], target[edge]],
        };
        let mut by_time = memory::with_capacity(source.len())?;
        by_time.extend((0..source.len()).filter(counts).map(timed));
        by_time.sort_unstable_by_key(|edge| edge.time);
        let edges = || watch.interrupt(by_time.iter());
        let (weight, unit) = weights.scaled(edges().map(|edge| edge.position as usize))?;
        let shift = match shift {
            Some(shift) => {
                let narrow = |edge: &Timed| i32::narrow(shift[edge.position as usize].into());
                memory::collected(by_time.iter().map(narrow))?
            }
            None => Vec::new(),
        };
        watch.check()?;

        // In the order of time, each vertex meets its own pairs one after the other.
        let mut lines = memory::filled(Line::default(), vertices)?;
        let mut ends = memory::with_capacity(by_time.len())?;
        ends.extend(edges().map(|edge| {
            let [from, to] = (edge.ends).map(|vertex| lines[vertex as usize].place(edge.time));
            (from, to)
        }));
        watch.check()?;
        let mut first_pair = memory::filled(0, vertices + 1)?;
        for (vertex, line) in lines.into_iter().enumerate() {
            first_pair[vertex + 1] = first_pair[vertex] + line.pairs;
        }
        let mut pair_time = memory::filled(0, first_pair[vertices] as usize)?;
        for (edge, (from, to)) in edges().zip(&mut ends) {
            *from += first_pair[edge.ends[0] as usize];
            *to += first_pair[edge.ends[1] as usize];
            pair_time[*from as usize] = edge.time;
            pair_time[*to as usize] = edge.time;
        }
        drop(by_time);
        Self::merged(first_pair, pair_time, &ends, (&weight, &shift), unit, watch)
    }

    /// Other edges between other pairs, with weights in this network's unit and all times 0.
    ///
    /// `first_pair` holds the first pair of each vertex, and last the number of pairs.
    pub(crate) fn with_edges(&self, first_pair: Vec<u32>, edges: &[Edge]) -> Result<Self> {
        let time = memory::filled(0, first_pair.last().map_or(0, |&pairs| pairs as usize))?;
        let ends = memory::collected(edges.iter().map(|edge| (edge.source, edge.target)))?;
        let weight = Integers::try_collect(edges.iter().map(|edge| edge.weight))?;
        let shift = memory::collected(edges.iter().map(|edge| edge.shift))?;
        let watch = &Watch::default();
        Self::merged(first_pair, time, &ends, (&weight, &shift), self.unit, watch)
    }

    /// Sorts the edges between pairs, and adds up the parallel ones of equal shift.
    ///
    /// `shift` may be empty if all are 0.
    pub(super) fn merged(
        first_pair: Vec<u32>,
        time: Vec<u32>,
        ends: &[(u32, u32)],
        (weight, shift): (&Integers, &[i32]),
        unit: Unit,
        watch: &Watch,
    ) -> Result<Self> {
        let mut next = memory::filled(0u32, time.len() + 1)?;
        for &(source, _) in watch.interrupt(ends.iter()) {
            next[source as usize + 1] += 1;
        }
        for pair in 0..time.len() {
            next[pair + 1] += next[pair];
        }
        let mut by_source = memory::filled((0, 0), ends.len())?;
        for (edge, &(source, target)) in watch.interrupt(ends.iter().enumerate()) {
            by_source[next[source as usize] as usize] = (target, index(edge));
            next[source as usize] += 1;
        }

        let has_shifts = shift.iter().any(|&shift| shift != 0);
        let shift_of = |edge: u32| shift.get(edge as usize).copied().unwrap_or(0);
        let mut network = Self {
            shift: memory::with_capacity(if has_shifts { ends.len() } else { 0 })?,
            ends: memory::with_capacity(ends.len())?,
            weight: Integers::try_with_capacity(ends.len())?,
            total_weight: weight.iter().sum(),
            first_pair,
            time,
            unit,
        };
        let mut start = 0;
        for (source, &end) in watch.interrupt(next[..network.pairs()].iter().enumerate()) {
            let leaving = &mut by_source[start..end as usize];
            if has_shifts {
                leaving.sort_unstable_by_key(|&(target, edge)| (target, shift_of(edge)));
            } else {
                leaving.sort_unstable_by_key(|&(target, _)| target);
            }
            for parallel in leaving.chunk_by(|a, b| a.0 == b.0 && shift_of(a.1) == shift_of(b.1)) {
                let weights = parallel.iter().map(|&(_, edge)| weight.get(edge as usize));
                network.ends.push((index(source), parallel[0].0));
                network.weight.try_push(weights.sum())?;
                if has_shifts {
                    network.shift.push(shift_of(parallel[0].1));
                }
            }
            start = end as usize;
        }
        network.ends.shrink_to_fit();
        network.shift.shrink_to_fit();
        watch.check().map(|()| network)
    }
}

/// One of the caller's edges, with all that is read of it in the order of time.
struct Timed {
    time: u32,
    position: u32,
    ends: [u32; 2],
}

/// A vertex's time line, as far as it is known.
#[derive(Clone, Default)]
struct Line {
    pairs: u32,
    last_time: u32,
}

impl Line {
    /// The place on the line of `time`, which is no earlier than any before it.
    fn place(&mut self, time: u32) -> u32 {
        self.pairs += u32::from(self.pairs == 0 || self.last_time != time);
        self.last_time = time;
        self.pairs - 1
    }
}

/// What is wrong with the weight of an edge between these two, if anything is.
#[inline]
pub(crate) fn weight_fault(weight: f64, from: &dyn Debug, to: &dyn Debug) -> Option<String> {
    if !weight.is_finite() {
        return Some(format!("has weight {weight}. Weights must be finite."));
    }
    (weight < 0.0).then(|| {
        format!(
            "has weight {weight}. Weights cannot be negative; to say that {to:?} stood above \
             {from:?}, reverse the edge."
        )
    })
}

fn check(
    vertices: usize,
    source: &[u32],
    target: &[u32],
    time: Option<&[u32]>,
    weights: Weights,
    shift: Option<&[i64]>,
) -> Result<()> {
    let edges = source.len();
    if edges.max(vertices) > Network::MOST_EDGES {
        return Err(Error::TooLarge(format!(
            "the network has {vertices} vertices and {edges} edges; the most of either is {}.",
            Network::MOST_EDGES
        )));
    }
    let lengths = [
        ("target", Some(target.len())),
        ("time", time.map(<[u32]>::len)),
        ("weights", weights.len()),
        ("shift", shift.map(<[i64]>::len)),
    ];
    for (name, length) in lengths {
        if let Some(length) = length.filter(|&length| length != edges) {
            return Err(Error::Invalid(format!(
                "{name} has {length} values for {edges} edges. Give one per edge."
            )));
        }
    }
    for (edge, (&from, &to)) in source.iter().zip(target).enumerate() {
        let (weight, shift) = (weights.get(edge), shift.map_or(0, |shift| shift[edge]));
        let fault = if from.max(to) as usize >= vertices {
            format!("names a vertex beyond the {vertices} that there are.")
        } else if let Some(fault) = weight_fault(weight, &from, &to) {
            fault
        } else if !(-Network::MOST_SHIFT..=Network::MOST_SHIFT).contains(&shift) {
            let most = Network::MOST_SHIFT;
            format!("has a shift of {shift} ranks. The most, in either direction, is {most}.")
        } else {
            continue;
        };
        return Err(Error::Invalid(format!(
            "edge {edge} ({from} -> {to}) {fault}"
        )));
    }
    Ok(())
}
