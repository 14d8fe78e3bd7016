//! One network from two, in a single pass over each.

use num_integer::Integer;

use super::{Edge, Network, Unit};
use crate::integers::{Integers, index};
use crate::{Error, Result, memory};

/// Up to this total of integer weights, no weight was rounded, and [`Unit::of`] would choose the
/// common denominator for all edges together. A rounded weight alone counts 2^52 units or more.
const MOST_EXACT_TOTAL: i128 = 1 << 50;

impl Network {
    /// The network of the edges of both, which number their vertices and times alike.
    ///
    /// It equals the one that [`Network::new`] builds from all the edges, and is ready several
    /// times sooner. It is `None` unless the weights are whole numbers or simple fractions: others
    /// are rounded to a unit that depends on all of them, so build the network anew.
    ///
    /// # Errors
    /// [`Error::TooLarge`] beyond [`Network::MOST_EDGES`].
    pub fn joined(&self, more: &Self) -> Result<Option<Self>> {
        let Some((unit, total_weight)) = self.common_unit(more) else {
            return Ok(None);
        };
        let edges = self.ends.len() + more.ends.len();
        if edges > Self::MOST_EDGES {
            return Err(Error::TooLarge(format!(
                "the networks have {edges} edges together; the most is {}.",
                Self::MOST_EDGES
            )));
        }
        let has_shifts = self.has_shifts() || more.has_shifts();
        let mut both = Self {
            first_pair: vec![0],
            time: memory::with_capacity(self.pairs() + more.pairs())?,
            ends: memory::with_capacity(edges)?,
            weight: Integers::try_with_capacity(edges)?,
            shift: memory::with_capacity(if has_shifts { edges } else { 0 })?,
            total_weight,
            unit,
        };
        let (own_pairs, more_pairs) = both.add_pairs(self, more)?;

        let mut add = |edge: Edge| {
            both.ends.push((edge.source, edge.target));
            if has_shifts {
                both.shift.push(edge.shift);
            }
            both.weight.try_push(edge.weight)
        };
        let mut further = more.edges_in(&more_pairs, unit).peekable();
        for mut edge in self.edges_in(&own_pairs, unit) {
            while let Some(other) = further.next_if(|other| other.key() <= edge.key()) {
                if other.key() == edge.key() {
                    edge.weight += other.weight;
                } else {
                    add(other)?;
                }
            }
            add(edge)?;
        }
        further.try_for_each(add)?;
        Ok(Some(both))
    }

    /// The same network with `vertices[v]` for each vertex `v`, and `times[t]` for each time `t`.
    ///
    /// Where those are places in sorted lists, this makes room for a new name among the others, or
    /// for a late report of an old date. The pairs keep their order, so an optimum stays one.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless the numbers that are given rise, and cover all old ones.
    pub fn renumbered(&self, vertices: Option<&[u32]>, times: Option<&[u32]>) -> Result<Self> {
        let check = |numbers: &[u32], is_covered: bool| {
            (is_covered && numbers.is_sorted_by(|a, b| a < b))
                .then_some(())
                .ok_or_else(|| {
                    Error::Invalid(
                        "new numbers must rise, with one for each old vertex or time.".into(),
                    )
                })
        };
        let mut network = self.clone();
        if let Some(vertices) = vertices {
            let count = vertices.last().map_or(0, |&last| last as usize + 1);
            check(
                vertices,
                vertices.len() == self.vertices() && count <= Self::MOST_EDGES,
            )?;
            network.first_pair = memory::with_capacity(count + 1)?;
            for (&vertex, &first) in vertices.iter().zip(&self.first_pair) {
                network.first_pair.resize(vertex as usize + 1, first);
            }
            network.first_pair.push(index(self.pairs()));
        }
        if let Some(times) = times {
            check(
                times,
                self.time.iter().all(|&time| (time as usize) < times.len()),
            )?;
            (network.time.iter_mut()).for_each(|time| *time = times[*time as usize]);
        }
        Ok(network)
    }

    /// The unit for the edges of both networks and their total weight in it, if it is exact.
    fn common_unit(&self, more: &Self) -> Option<(Unit, i128)> {
        let (one, other) = (self.unit.parts, more.unit.parts);
        let parts = (one / one.gcd(&other)).checked_mul(other)?;
        let total = |each: &Self| each.total_weight.checked_mul(parts / each.unit.parts);
        let total = total(self)?.checked_add(total(more)?)?;
        (self.unit.base == 1.0 && more.unit.base == 1.0 && total <= MOST_EXACT_TOTAL)
            .then_some((Unit { base: 1.0, parts }, total))
    }

    /// Lists the pairs of both networks here, and returns the new number of each.
    fn add_pairs(&mut self, one: &Self, other: &Self) -> Result<(Vec<u32>, Vec<u32>)> {
        let mut of_one = memory::with_capacity(one.pairs())?;
        let mut of_other = memory::with_capacity(other.pairs())?;
        let copy = |time: &mut Vec<u32>, line: &[u32], numbers: &mut Vec<u32>| {
            numbers.extend(index(time.len())..index(time.len() + line.len()));
            time.extend(line);
        };
        for vertex in 0..one.vertices().max(other.vertices()) {
            let mut line = one.times_of(vertex);
            for &time in other.times_of(vertex) {
                let (so_far, later) = line.split_at(line.partition_point(|&own| own <= time));
                copy(&mut self.time, so_far, &mut of_one);
                if so_far.last() != Some(&time) {
                    self.time.push(time);
                }
                of_other.push(index(self.time.len() - 1));
                line = later;
            }
            copy(&mut self.time, line, &mut of_one);
            self.first_pair.push(index(self.time.len()));
        }
        Ok((of_one, of_other))
    }

    /// The edges with their pairs renumbered, and their weights in a finer unit.
    fn edges_in(&self, numbers: &[u32], unit: Unit) -> impl Iterator<Item = Edge> {
        let factor = unit.parts / self.unit.parts;
        self.edges().map(move |edge| Edge {
            weight: edge.weight * factor,
            ..edge.renumbered(numbers)
        })
    }
}

#[test]
fn a_joined_network_is_the_one_built_from_all_edges() -> Result<()> {
    use crate::Weights::Real;

    let (weight, shift) = ([1.0, 0.5, 1.0 / 3.0, 2.0, 1.0], [0, 0, 0, 1, 0]);
    let (source, target, time) = ([0, 2, 0, 0, 1], [2, 0, 2, 2, 3], [1, 3, 1, 1, 2]);
    let build = |from: usize| {
        let (time, weights) = (Some(&time[from..]), Real(&weight[from..]));
        Network::with_shifts(
            4,
            &source[from..],
            &target[from..],
            time,
            weights,
            &shift[from..],
        )
    };
    let first = Network::new(2, &[0, 1], &[1, 0], Some(&[0, 1]), Real(&weight[..2]))?;
    let first = first.renumbered(Some(&[0, 2]), Some(&[1, 3]))?;
    assert_eq!(first.joined(&build(2)?)?, Some(build(0)?));

    let rounded = Network::new(2, &[0, 1], &[1, 0], None, Real(&[1.0, std::f64::consts::E]))?;
    assert_eq!(first.joined(&rounded)?, None);
    assert!(first.renumbered(None, Some(&[0, 1])).is_err());
    Ok(())
}
