//! The prior's starts against the definition, tried on every ranking of a small network.

use fastrand::Rng;

use crate::path::search_path;
use crate::{Lam, Network, Penalty, Terms, Ties, Watch, fluc_with, tiny};

fn random_terms(rng: &mut Rng, penalty: Penalty) -> Terms {
    Terms {
        penalty,
        prior: [0.5, 1.0, 3.0][rng.usize(..3)],
        start: Some((0..3).map(|_| rng.i64(-1..=1) + 7).collect()),
        ..Terms::default()
    }
}

/// The objective from its definition, with every middle tried.
fn objective(network: &Network, terms: &Terms, lam: f64, rank: &[i64]) -> f64 {
    let without_prior = Terms {
        prior: 0.0,
        ..terms.clone()
    };
    let start = terms.start.as_deref().unwrap();
    let prior = |middle: i64| -> f64 {
        let distance = |pair: usize| (rank[pair] + start[network.vertex_of(pair)] - middle) as f64;
        let distances = network.first_pairs().map(distance);
        match terms.penalty {
            Penalty::Logistic => distances.map(|y| y * y / 2.0).sum(),
            _ => distances.map(f64::abs).sum(),
        }
    };
    let least = (5..14).map(prior).fold(f64::INFINITY, f64::min);
    without_prior.objective(network, lam, rank).unwrap() + terms.prior * least
}

#[test]
fn every_way_to_solve_with_starts_finds_what_brute_force_finds() {
    let watch = &Watch::default();
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed as u64);
        let network = &tiny::network(seed, 3, 3, 2);
        if !(1..=5).contains(&network.pairs()) {
            continue;
        }
        let penalty = [Penalty::Agony, Penalty::Squared, Penalty::Logistic][seed % 3].clone();
        let terms = &random_terms(rng, penalty.clone());
        let (k, lam) = (rng.bool().then(|| rng.usize(1..4)), [0.5, 2.0][seed % 2]);
        let price = network.lam(lam).unwrap();
        let best = fluc_with(network, price, terms, k, Ties::Top, watch).unwrap();
        let levels = best.rank().iter().max().unwrap() + 1;
        if levels > 4 {
            continue;
        }

        let tried = k.map_or(levels + 1, |k| k as i64);
        let digits = |code: i64| {
            (0..)
                .take(network.pairs())
                .map(move |at| code / tried.pow(at) % tried)
        };
        let count = (0..network.pairs()).fold(1, |count, _| count * tried);
        let mut optima: Vec<Vec<i64>> = (0..count).map(|code| digits(code).collect()).collect();
        let cost = |rank: &[i64]| objective(network, terms, lam, rank);
        let least = cost(best.rank());
        assert!((terms.objective(network, lam, best.rank()).unwrap() - least).abs() < 1e-9);
        assert!(
            optima.iter().all(|rank| cost(rank) > least - 1e-9),
            "seed {seed}"
        );
        let any = optima[rng.usize(..optima.len())].clone();
        optima.retain(|rank| cost(rank) < least + 1e-9);
        assert!(best.proves(network, best.rank()));
        assert_eq!(best.proves(network, &any), optima.contains(&any));
        assert_eq!(best.rank(), tiny::envelope(&optima).0, "seed {seed}");

        let fewest = optima.iter().map(|rank| network.fluctuation(rank)).min();
        optima.retain(|rank| rank.iter().all(|&rank| rank < levels));
        let (top, bottom) = tiny::envelope(&optima);
        let with_ties = |ties| best.at(network, price, ties, watch).unwrap();
        assert_eq!(with_ties(Ties::Bottom).rank(), bottom, "seed {seed}");
        assert_eq!(
            network.fluctuation(with_ties(Ties::Steady).rank()),
            fewest.unwrap()
        );
        assert_eq!(best.bounds(network, levels, watch), Ok((top, bottom)));

        let (earlier, other) = (
            &tiny::network(seed + 1, 3, 2, 2),
            &random_terms(rng, penalty),
        );
        let before = fluc_with(earlier, price, other, k, Ties::Top, watch).unwrap();
        let after = before.update(earlier, network, price, terms, Ties::Top, watch);
        assert_eq!(after.unwrap().rank(), best.rank(), "seed {seed}");
    }
}

#[test]
fn each_piece_of_a_path_with_starts_is_optimal_where_it_begins() {
    let watch = &Watch::default();
    for seed in 0..20 {
        let network = &tiny::network(seed, 3, 12, 4);
        let terms = &random_terms(&mut Rng::with_seed(seed as u64), Penalty::Agony);
        let range = Lam::ZERO..=Lam::INFINITE;
        for piece in search_path(network, range, terms.clone(), None, None, watch).unwrap() {
            let best = fluc_with(network, piece.lam, terms, None, Ties::Top, watch).unwrap();
            let (lam, prior) = (piece.lam.real(), terms.prior * piece.distance as f64);
            let line = piece.agony as f64 + prior + lam * piece.fluctuation as f64;
            assert!((terms.objective(network, lam, best.rank()).unwrap() - line).abs() < 1e-9);
        }
    }
}

#[test]
fn starts_of_the_wrong_number_or_size_are_refused() {
    let message = |start: &[i64]| {
        let terms = Terms {
            prior: 1.0,
            start: Some(start.into()),
            ..Terms::default()
        };
        let (network, watch) = (tiny::network(0, 3, 5, 2), Watch::default());
        let outcome = fluc_with(&network, Lam::ZERO, &terms, None, Ties::Top, &watch);
        outcome.unwrap_err().to_string()
    };
    assert_eq!(message(&[0, 1]), "start has 2 values for 3 vertices.");
    assert!(message(&[0, i64::MIN, 0]).starts_with("the start of vertex 1 is"));
}
