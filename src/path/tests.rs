use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;
use crate::Weights;

const ZERO: Lam = Lam {
    numerator: 0,
    denominator: 1,
};

fn random_network(seed: u64, vertices: u32, times: u32, edges: usize) -> Network {
    let mut rng = Rng::with_seed(seed);
    let mut draw = |limit| (0..edges).map(|_| rng.u32(..limit)).collect::<Vec<_>>();
    let (source, target, time) = (draw(vertices), draw(vertices), draw(times));
    let weights: Vec<i64> = draw(9).into_iter().map(|w| i64::from(w) + 1).collect();
    let weights = Weights::Whole(&weights);
    Network::new(vertices as usize, &source, &target, Some(&time), weights).unwrap()
}

fn whole_path(network: &Network, k: Option<usize>, most_solves: Option<usize>) -> Vec<Piece> {
    let range = ZERO..=Lam::INFINITE;
    lambda_path(network, range, k, most_solves, &Watch::default()).unwrap()
}

/// The path as the convex hull of every ranking within `k` levels.
fn enumerated_path(network: &Network, k: u32) -> Vec<(Lam, i128, i64)> {
    let pairs = u32::try_from(network.pairs()).unwrap();
    let mut least_agony = BTreeMap::new();
    for code in 0..k.pow(pairs) {
        let rank: Vec<i64> = (0..pairs).map(|p| (code / k.pow(p) % k).into()).collect();
        let least = (least_agony.entry(network.fluctuation(&rank))).or_insert(i128::MAX);
        *least = network.agony(&rank).min(*least);
    }
    let mut hull = Vec::new();
    let (mut fluctuation, mut agony) = (0, least_agony[&0]);
    loop {
        // The steepest descent, and the longest of those.
        let slope = |(&f, &a): (&i64, &i128)| (agony - a) as f64 / (f - fluctuation) as f64;
        let next = (least_agony
            .range(fluctuation + 1..)
            .filter(|p| *p.1 < agony))
        .max_by(|&a, &b| slope(a).total_cmp(&slope(b)));
        let Some((&f, &a)) = next else {
            hull.insert(0, (ZERO, agony, fluctuation));
            return hull;
        };
        let start = Lam::new(agony - a, (f - fluctuation).into()).unwrap();
        hull.insert(0, (start, agony, fluctuation));
        (fluctuation, agony) = (f, a);
    }
}

#[test]
fn the_path_is_the_hull_of_all_rankings() {
    let mut longest = 0;
    for seed in 0..120 {
        let network = random_network(seed, 3, 3, 10);
        let k = 2 + u32::from(seed % 3 == 0);
        let path = whole_path(&network, Some(k as usize), None);
        let found: Vec<_> = (path.iter().map(|p| (p.lam, p.agony, p.fluctuation))).collect();
        assert_eq!(found, enumerated_path(&network, k), "seed {seed}");
        assert!(path.iter().all(|piece| piece.proven));
        longest = longest.max(path.len());
    }
    assert!(longest >= 4);
}

#[test]
fn a_budget_finds_its_piece_of_the_path_in_fewer_solves() {
    for seed in 0..4 {
        let network = random_network(seed, 8, 12, 150);
        let path = whole_path(&network, None, None);
        for budget in (0..path[0].fluctuation + 5).step_by(3) {
            let watch = Watch::default();
            let found = piece_within(&network, budget.unsigned_abs(), None, &watch).unwrap();
            let i = path.iter().position(|p| p.fluctuation <= budget).unwrap();
            let end = path.get(i + 1).map_or(Lam::INFINITE, |next| next.lam);
            assert_eq!(found, (path[i], end), "seed {seed}, budget {budget}");
            assert!(watch.progress().0 < path.len());
        }
    }
}

#[test]
fn a_range_gives_that_part_of_the_path() {
    let network = random_network(0, 8, 12, 150);
    let path = whole_path(&network, None, None);
    for (from, to) in [(0, 1), (0, 5), (3, 4), (2, path.len() - 1)] {
        let range = path[from].lam..=path[to].lam;
        let part = lambda_path(&network, range, None, None, &Watch::default()).unwrap();
        assert_eq!(part, path[from..to]);
    }
}

#[test]
fn a_capped_path_keeps_to_its_solves_and_proves_only_true_breakpoints() {
    let network = random_network(1, 8, 12, 150);
    let path = whole_path(&network, None, None);
    for most in 2..path.len() {
        let watch = Watch::default();
        let coarse = lambda_path(&network, ZERO..=Lam::INFINITE, None, Some(most), &watch).unwrap();
        assert_eq!(watch.progress(), (most, most));
        assert!(coarse.iter().any(|piece| !piece.proven));
        for piece in coarse.iter().filter(|piece| piece.proven) {
            assert!(path.iter().any(|other| other.lam == piece.lam));
        }
    }
}

#[test]
fn an_empty_range_too_few_solves_and_a_cancelled_watch_are_errors() {
    let (network, watch) = (random_network(0, 3, 3, 10), Watch::default());
    let path = |range, most| lambda_path(&network, range, None, most, &watch);
    assert!(matches!(
        path(Lam::INFINITE..=ZERO, None),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(path(ZERO..=ZERO, Some(1)), Err(Error::Invalid(_))));
    watch.cancel();
    assert_eq!(path(ZERO..=Lam::INFINITE, None), Err(Error::Cancelled));
}

#[test]
fn prices_compare_as_their_cross_products_do() {
    let all = || (0..7).flat_map(|p| (0..7).filter_map(move |q| Lam::new(p, q).ok()));
    for (a, b) in all().flat_map(|a| all().map(move |b| (a, b))) {
        let expected = a.numerator * b.denominator < b.numerator * a.denominator;
        assert_eq!(a.is_less(b), expected, "{a:?} {b:?}");
    }
}
