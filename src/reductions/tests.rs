//! Static and fluc rankings against the definition, tried on every ranking of a small network.

use fastrand::Rng;

use crate::{Lam, Network, Optimum, Penalty, Terms, Ties, Watch, Weights, fluc, fluc_with};

/// Rows of source, target, time and weight.
type Rows = Vec<(u32, u32, u32, i64)>;

fn random_rows(rng: &mut Rng, vertices: u32, times: u32, edges: usize) -> Rows {
    let row = |_| {
        (
            rng.u32(..vertices),
            rng.u32(..vertices),
            rng.u32(..times),
            rng.i64(0..4),
        )
    };
    (0..edges).map(row).collect()
}

fn network(rows: &Rows, weights: Weights) -> Network {
    let source: Vec<u32> = rows.iter().map(|row| row.0).collect();
    let target: Vec<u32> = rows.iter().map(|row| row.1).collect();
    let time: Vec<u32> = rows.iter().map(|row| row.2).collect();
    Network::new(20, &source, &target, Some(&time), weights).unwrap()
}

fn whole(rows: &Rows) -> Network {
    network(
        rows,
        Weights::Whole(&rows.iter().map(|row| row.3).collect::<Vec<_>>()),
    )
}

fn solve(network: &Network, lam: Lam, k: Option<usize>, ties: Ties) -> Optimum {
    let best = fluc(network, lam, k, ties, &Watch::default()).unwrap();
    assert!(best.proves(network, best.rank()));
    best
}

/// Every ranking within `levels` levels, with its agony and fluctuation, from the rows alone.
fn every_ranking(rows: &Rows, levels: i64) -> Vec<(Vec<i64>, i64, i64)> {
    let rows: Vec<_> = rows
        .iter()
        .filter(|row| row.0 != row.1 && row.3 > 0)
        .collect();
    let mut pairs: Vec<_> = rows
        .iter()
        .flat_map(|&&(u, v, t, _)| [(u, t), (v, t)])
        .collect();
    pairs.sort_unstable();
    pairs.dedup();
    let count = u32::try_from(pairs.len()).unwrap();
    let ranking = |code: i64| {
        let rank: Vec<i64> = (0..count)
            .map(|pair| code / levels.pow(pair) % levels)
            .collect();
        let at = |vertex, time| rank[pairs.binary_search(&(vertex, time)).unwrap()];
        let agony = rows
            .iter()
            .map(|&&(u, v, t, w)| w * (at(u, t) - at(v, t) + 1).max(0))
            .sum();
        let steps = (1..pairs.len()).filter(|&pair| pairs[pair - 1].0 == pairs[pair].0);
        let fluctuation = steps.map(|pair| (rank[pair] - rank[pair - 1]).abs()).sum();
        (rank, agony, fluctuation)
    };
    (0..levels.pow(count)).map(ranking).collect()
}

fn pointwise<'a>(ranks: impl Iterator<Item = &'a Vec<i64>>, pick: fn(i64, i64) -> i64) -> Vec<i64> {
    let merge = |a: Vec<i64>, b: Vec<i64>| a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect();
    ranks.cloned().reduce(merge).unwrap()
}

#[test]
fn every_rule_for_ties_picks_the_optimum_that_brute_force_picks() {
    let mut differed = [0; 2];
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let (vertices, times) = [(3, 2), (2, 3), (4, 1)][rng.usize(..3)];
        let edges = rng.usize(..9);
        let rows = random_rows(rng, vertices, times, edges);
        let k = rng.bool().then(|| rng.usize(1..4));
        let (p, q) = [(0, 1), (1, 3), (1, 2), (1, 1), (2, 1), (99, 1), (1, 0)][rng.usize(..7)];
        let (network, lam) = (whole(&rows), Lam::new(p.into(), q.into()).unwrap());

        let mut all = every_ranking(&rows, k.map_or(5, |k| k.try_into().unwrap()));
        let objective = |agony: i64, steps: i64| (agony * q + steps * p, agony * i64::from(q == 0));
        let least = all.iter().map(|one| objective(one.1, one.2)).min().unwrap();
        let (rank, ..) = &all[rng.usize(..all.len())].clone();
        all.retain(|one| objective(one.1, one.2) == least);

        let best = solve(&network, lam, k, Ties::Top);
        let top = pointwise(all.iter().map(|one| &one.0), i64::min);
        assert_eq!(best.rank(), top, "seed {seed}");
        assert_eq!(
            best.proves(&network, rank),
            all.iter().any(|one| one.0 == *rank)
        );

        let last = top.iter().copied().max().unwrap_or(0);
        let within = all
            .iter()
            .filter(|one| one.0.iter().all(|&rank| rank <= last));
        let bottom = pointwise(within.map(|one| &one.0), i64::max);
        assert_eq!(
            solve(&network, lam, k, Ties::Bottom).rank(),
            bottom,
            "seed {seed}"
        );
        let bounds = best.bounds(&network, last + 1, &Watch::default());
        assert_eq!(bounds, Ok((top.clone(), bottom.clone())), "seed {seed}");

        let fewest = all.iter().map(|one| one.2).min().unwrap();
        let steady = pointwise(
            all.iter().filter(|one| one.2 == fewest).map(|one| &one.0),
            i64::min,
        );
        assert_eq!(
            solve(&network, lam, k, Ties::Steady).rank(),
            steady,
            "seed {seed}"
        );
        differed[0] += usize::from(bottom != top);
        differed[1] += usize::from(steady != top);
    }
    assert!(differed.iter().all(|&count| count >= 10), "{differed:?}");
}

#[test]
fn a_long_record_that_grows_has_the_ranks_of_a_fresh_solve() {
    let watch = &Watch::default();
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mut rows = random_rows(rng, 12, 150, 400);
        // The last rows are the latest, but for a late report.
        rows.sort_unstable_by_key(|row| row.2);
        rows.swap(rng.usize(..400), 397);
        let kinds = [
            (Penalty::Agony, 1),
            (Penalty::Squared, 3),
            (Penalty::Logistic, 32),
        ];
        let (penalty, resolution) = kinds[rng.usize(..3)].clone();
        let terms = &Terms {
            prior: f64::from(rng.u8(u8::from(resolution == 32)..3)),
            lam_decay: [0.0, 0.25][rng.usize(..2)],
            start: rng
                .bool()
                .then(|| (0..20).map(|_| rng.i64(-3..4)).collect()),
            penalty,
            resolution,
            ..Terms::default()
        };
        let lam = Lam::new(rng.i128(1..8), 2).unwrap();
        let fresh = |network: &Network| fluc_with(network, lam, terms, None, Ties::Top, watch);
        let mut earlier = whole(&rows[..388].to_vec());
        let mut best = fresh(&earlier).unwrap();
        for length in [392, 396, 400] {
            let network = whole(&rows[..length].to_vec());
            best = (best.update(&earlier, &network, lam, terms, Ties::Top, watch)).unwrap();
            assert_eq!(best.rank(), fresh(&network).unwrap().rank(), "seed {seed}");
            assert!(best.proves(&network, best.rank()));
            earlier = network;
        }
    }
}

#[test]
fn the_order_of_the_edges_does_not_change_the_network() {
    let rng = &mut Rng::with_seed(0);
    let mut rows = random_rows(rng, 20, 5, 300);
    let before = whole(&rows);
    rng.shuffle(&mut rows);
    assert_eq!(whole(&rows), before);
}

#[test]
fn scaling_the_weights_and_lam_together_keeps_the_ranks() {
    let scales = [
        0.1,
        1.0 / 3.0,
        1e-9,
        7e-31,
        1e6,
        1e40,
        1e-300,
        std::f64::consts::PI,
    ];
    for seed in 0..40 {
        let rows = random_rows(&mut Rng::with_seed(seed), 12, 6, 150);
        let lam = [0.3, 1.0, 2.0, 2.0 / 3.0][usize::try_from(seed).unwrap() % 4];
        let plain = whole(&rows);
        let expected = solve(&plain, plain.lam(lam).unwrap(), None, Ties::Top);
        for scale in scales {
            let weights: Vec<f64> = rows.iter().map(|row| row.3 as f64 * scale).collect();
            let scaled = network(&rows, Weights::Real(&weights));
            let best = solve(&scaled, scaled.lam(lam * scale).unwrap(), None, Ties::Top);
            assert_eq!(best.rank(), expected.rank(), "seed {seed}, scale {scale}");
        }
    }
}

/// The static ranks of two vertices, with these weights from 0 to 1 and those from 1 to 0.
fn duel(wins: &[f64], losses: &[f64]) -> Vec<i64> {
    let rows = (wins
        .iter()
        .map(|_| (0, 1, 0, 0))
        .chain(losses.iter().map(|_| (1, 0, 0, 0))))
    .collect();
    let network = network(&rows, Weights::Real(&[wins, losses].concat()));
    solve(&network, Lam::INFINITE, None, Ties::Top)
        .rank()
        .to_vec()
}

#[test]
fn decimals_and_fractions_tie_as_they_do_on_paper() {
    let odd = std::f64::consts::E;
    assert_eq!(duel(&[0.1, 0.2], &[0.3]), [0, 0]);
    assert_eq!(duel(&[0.1, 0.2, odd], &[0.3, odd]), [0, 0]);
    assert_eq!(duel(&[1.0 / 3.0; 3], &[1.0]), [0, 0]);
    assert_eq!(duel(&[1e6 + 0.1, 1e-9], &[1e6, 0.1, 1e-9]), [0, 0]);
    assert_eq!(duel(&[1e6, 1e-9], &[1e6]), [0, 1]);
    assert_eq!(duel(&[odd * 1e6], &[odd * 1e6, odd.sqrt() * 1e-9]), [1, 0]);
    assert_eq!(duel(&[odd], &[odd * (1.0 + 1e-14)]), [1, 0]);
}

#[test]
fn real_weights_keep_fourteen_digits() {
    let rng = &mut Rng::with_seed(0);
    let rows: Rows = (0..500).map(|time| (0, 1, time, 1)).collect();
    let random: Vec<f64> = (0..500)
        .map(|_| 10f64.powf(6.0 * rng.f64() - 3.0))
        .collect();
    let shares: Vec<f64> = (1..=500)
        .map(|recipients| 1.0 / f64::from(recipients))
        .collect();
    for weights in [random, shares] {
        let network = network(&rows, Weights::Real(&weights));
        let unit = network.unit().base / network.unit().parts as f64;
        for (edge, weight) in network.edges().zip(weights) {
            assert!(
                (edge.weight as f64 * unit / weight - 1.0).abs() < 2e-15,
                "{weight}"
            );
        }
    }
}

#[test]
fn the_tiniest_lam_still_prefers_steady_ranks_and_the_largest_is_static() {
    let network = whole(&random_rows(&mut Rng::with_seed(1), 12, 6, 150));
    let at = |lam, ties| {
        solve(&network, network.lam(lam).unwrap(), None, ties)
            .rank()
            .to_vec()
    };
    assert_eq!(at(5e-324, Ties::Top), at(0.0, Ties::Steady));
    assert_ne!(at(5e-324, Ties::Top), at(0.0, Ties::Top));
    assert_eq!(at(f64::MAX, Ties::Top), at(f64::INFINITY, Ties::Top));
}

#[test]
fn bad_edges_and_prices_are_named() {
    let message = |target: &[u32], weights: &[f64]| {
        let network = Network::new(2, &[0, 1], target, None, Weights::Real(weights));
        network.unwrap_err().to_string()
    };
    assert!(message(&[1, 0], &[1.0, -2.0]).starts_with("edge 1 (1 -> 0) has weight -2."));
    assert!(message(&[1, 0], &[f64::NAN, 1.0]).starts_with("edge 0 (0 -> 1) has weight NaN."));
    assert!(message(&[1, 2], &[1.0, 1.0]).starts_with("edge 1 (1 -> 2) names a vertex"));
    assert!(message(&[1], &[1.0, 1.0]).starts_with("target has 1 values for 2 edges."));
    assert!(message(&[1, 0], &[1e-20, 1e20]).contains("too large to be exact"));
    let network = whole(&Vec::new());
    assert!(network.lam(-1.0).is_err() && network.lam(f64::NAN).is_err());
}
