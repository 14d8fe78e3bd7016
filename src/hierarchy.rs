//! From named, dated edges to ranks, with no numbering or units to look after.

use std::fmt::Debug;

use crate::integers::index;
use crate::network::weight_fault;
use crate::{Error, Network, Optimum, Result, Terms, Ties, Watch, Weights, fluc_with};

/// The best ranks over time, by the caller's own names `N` and times `T`. Rank 0 is the top.
///
/// For a limit on the levels, other ties, shifts, updates or a solve that can be cancelled, build a
/// [`Network`] and call [`fluc_with`].
#[derive(Debug, Clone)]
pub struct Hierarchy<N, T> {
    /// The distinct names and times, sorted. Their places are the network's vertices and times.
    names: Vec<N>,
    times: Vec<T>,
    network: Network,
    optimum: Optimum,
    resolution: u32,
    objective: f64,
}

impl<N: Ord + Clone + Debug, T: Ord + Clone> Hierarchy<N, T> {
    /// The ranks of least `agony + lam * fluctuation`. At an infinite `lam` they never change.
    ///
    /// An edge is a winner, a loser, a time and a weight. Only the order of the times matters.
    /// `lam` is what one step of one rank costs, in the units of the weights.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `lam` or a weight is negative or no number.
    pub fn new(edges: impl IntoIterator<Item = (N, N, T, f64)>, lam: f64) -> Result<Self> {
        Self::with_terms(edges, lam, &Terms::default())
    }

    /// [`new`](Self::new) under any [`Terms`]. Their clock has one entry per distinct time.
    ///
    /// # Errors
    /// Also those of [`fluc_with`], which counts the vertices in the order of their names.
    pub fn with_terms(
        edges: impl IntoIterator<Item = (N, N, T, f64)>,
        lam: f64,
        terms: &Terms,
    ) -> Result<Self> {
        let edges: Vec<_> = edges.into_iter().collect();
        for (edge, (from, to, _, weight)) in edges.iter().enumerate() {
            if let Some(fault) = weight_fault(*weight, from, to) {
                return Err(Error::Invalid(format!(
                    "edge {edge} ({from:?} -> {to:?}) {fault}"
                )));
            }
        }
        let winners = edges.iter().map(|edge| &edge.0);
        let (names, ends) = numbered(winners.chain(edges.iter().map(|edge| &edge.1)));
        let (times, time) = numbered(edges.iter().map(|edge| &edge.2));
        let (source, target) = ends.split_at(edges.len());
        let weights: Vec<f64> = edges.iter().map(|edge| edge.3).collect();
        let network = Network::new(
            names.len(),
            source,
            target,
            Some(&time),
            Weights::Real(&weights),
        )?;
        let optimum = fluc_with(
            &network,
            network.lam(lam)?,
            terms,
            None,
            Ties::Top,
            &Watch::default(),
        )?;
        Ok(Self {
            objective: terms.objective(&network, lam, optimum.rank())?,
            resolution: terms.resolution,
            names,
            times,
            network,
            optimum,
        })
    }

    /// The rank that `name` held at `time`, or `None` if it has had no edge by then.
    ///
    /// A vertex keeps its rank from one of its edges until the next.
    pub fn rank(&self, name: &N, time: &T) -> Option<i64> {
        let so_far = self.history(name).take_while(|&(active, _)| active <= time);
        so_far.last().map(|(_, rank)| rank)
    }

    /// Each time at which `name` has an edge, with its rank then.
    pub fn history(&self, name: &N) -> impl Iterator<Item = (&T, i64)> {
        let pairs = (self.names.binary_search(name)).map_or(0..0, |at| self.network.pairs_of(at));
        pairs.map(|pair| {
            let time = &self.times[self.network.times()[pair] as usize];
            (time, self.optimum.rank()[pair])
        })
    }

    /// Everyone who has had an edge by `time`, with their rank then, from the top down.
    pub fn standings(&self, time: &T) -> Vec<(&N, i64)> {
        let ranked = (self.names.iter()).filter_map(|name| Some((name, self.rank(name, time)?)));
        let mut standings: Vec<_> = ranked.collect();
        standings.sort_by_key(|&(_, rank)| rank);
        standings
    }

    /// The agony of all edges, in the units of the weights.
    pub fn agony(&self) -> f64 {
        let agony = (self.network).agony_at(self.optimum.rank(), self.resolution.into());
        self.network.unit().real(agony as f64) / f64::from(self.resolution)
    }

    /// The sum of every step of every vertex's rank.
    pub fn fluctuation(&self) -> i64 {
        self.network.fluctuation(self.optimum.rank())
    }

    /// What was minimised, in the units of the weights.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// Whether the flow that the solver found proves that no ranks are better.
    pub fn is_proven(&self) -> bool {
        self.optimum.proves(&self.network, self.optimum.rank())
    }
}

/// The distinct values in order, and the place among them of each value.
fn numbered<'a, V: Ord + Clone + 'a>(
    values: impl Iterator<Item = &'a V> + Clone,
) -> (Vec<V>, Vec<u32>) {
    let mut distinct: Vec<&V> = values.clone().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let places = values.map(|value| index(distinct.partition_point(|&other| other < value)));
    let places = places.collect();
    (distinct.into_iter().cloned().collect(), places)
}

#[test]
fn ranks_and_costs_come_back_in_the_callers_terms() -> Result<()> {
    let edges = [
        ("Zoe", "Ann", "2024-01", 0.3),
        ("Ann", "Zoe", "2024-03", 0.25),
        ("Ann", "Bob", "2024-03", 1.0),
    ];
    // Two steps at 0.1 cost less than the agony of 0.5 that they save.
    let moving = Hierarchy::new(edges, 0.1)?;
    assert_eq!((moving.agony(), moving.objective()), (0.0, 0.2));
    assert_eq!(moving.standings(&"2024-02"), [(&"Zoe", 0), (&"Ann", 1)]);
    assert_eq!(moving.rank(&"Ann", &"2025"), Some(0));
    assert_eq!(moving.rank(&"Eve", &"2025"), None);
    let fixed = Hierarchy::new(edges, f64::INFINITY)?;
    assert_eq!((fixed.agony(), fixed.fluctuation()), (0.5, 0));
    let error = Hierarchy::new([("Ann", "Bob", 0, -1.0)], 1.0).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(r#"edge 0 ("Ann" -> "Bob") has weight -1."#)
    );
    Ok(())
}
