//! Seeded networks that are small enough to try every ranking, for the tests.

use crate::integers::index;
use crate::{Network, Weights};

/// Random edges with weights from 1 to 3, among them loops and parallel ones.
pub fn network(seed: usize, vertices: usize, edges: usize, times: u32) -> Network {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let mut draw = |end: u32| -> Vec<u32> { (0..edges).map(|_| random.u32(..end)).collect() };
    let (source, target, time) = (draw(index(vertices)), draw(index(vertices)), draw(times));
    let weight: Vec<i64> = draw(3).into_iter().map(|w| i64::from(w) + 1).collect();
    let weights = Weights::Whole(&weight);
    Network::new(vertices, &source, &target, Some(&time), weights).unwrap()
}

/// Every way to give each vertex one of its `lines`, as one value per pair.
pub fn every<T: Clone>(network: &Network, lines: impl Fn(usize) -> Vec<Vec<T>>) -> Vec<Vec<T>> {
    let active = (0..network.vertices()).filter(|&vertex| !network.pairs_of(vertex).is_empty());
    active.fold(vec![Vec::new()], |so_far, vertex| {
        let lines = lines(vertex);
        let longer = |start: &Vec<T>| -> Vec<Vec<T>> {
            lines
                .iter()
                .map(|line| [&start[..], line].concat())
                .collect()
        };
        so_far.iter().flat_map(longer).collect()
    })
}

/// A line of `pairs` ranks, the first `first` of which are `before`.
pub fn step(pairs: usize, first: usize, before: i64, after: i64) -> Vec<i64> {
    (0..pairs)
        .map(|pair| if pair < first { before } else { after })
        .collect()
}

/// The least agony among `rankings`, and those that have it.
pub fn optima(network: &Network, rankings: &[Vec<i64>]) -> (i128, Vec<Vec<i64>>) {
    let least = rankings
        .iter()
        .map(|rank| network.agony(rank))
        .min()
        .unwrap();
    let best = rankings.iter().filter(|rank| network.agony(rank) == least);
    (least, best.cloned().collect())
}

/// The smallest and the largest value of each rank.
pub fn envelope(rankings: &[Vec<i64>]) -> (Vec<i64>, Vec<i64>) {
    let column = |pair: usize| rankings.iter().map(move |rank| rank[pair]);
    let range = |pair| (column(pair).min().unwrap(), column(pair).max().unwrap());
    (0..rankings[0].len()).map(range).unzip()
}
