//! `change2ranks` and `ranks2change` against brute force and the paper's examples.

use crate::tiny::{self, envelope, every, optima, step};
use crate::{Error, Network, Ties, Watch, Weights, change2ranks, ranks2change};

/// Figure 1(a): `u` stands above `v` at times 0 and 2, and below at time 1.
fn toy() -> Network {
    Network::new(2, &[0, 1, 0], &[1, 0, 1], Some(&[0, 1, 2]), Weights::Ones).unwrap()
}

#[test]
fn example_3_is_a_path_of_four_nodes() {
    let watch = Watch::default();
    let best = change2ranks(&toy(), &[Some(1), Some(2)], None, Ties::Top, &watch).unwrap();
    assert_eq!(best.rank(), [0, 2, 2, 1, 1, 3]);
    assert_eq!(toy().agony(best.rank()), 0);
}

#[test]
fn example_4_leaves_u0_v0_and_v1_with_their_smaller_rank() {
    let best = ranks2change(&toy(), &[0, 1], &[2, 3], &Watch::default()).unwrap();
    assert_eq!(best.rank(), [0, 2, 2, 1, 1, 3]);
}

#[test]
fn change2ranks_finds_and_proves_the_smallest_optimum() {
    let watch = Watch::default();
    for seed in 0..120 {
        let network = tiny::network(seed, 3, 9, 4);
        let mut random = fastrand::Rng::with_seed(!(seed as u64));
        let at: Vec<_> = (0..3).map(|_| random.u32(..6).checked_sub(1)).collect();
        let k = [Some(1), Some(2), Some(3), Some(3), Some(4), None][random.usize(..6)];
        // Six nodes never need more than six levels.
        let levels = k.unwrap_or(6) as i64;
        let allowed = every(&network, |vertex| {
            let times = &network.times()[network.pairs_of(vertex)];
            let first = times.partition_point(|&time| at[vertex].is_none_or(|at| time < at));
            let line = |both: i64| step(times.len(), first, both / levels, both % levels);
            (0..levels * levels).map(line).collect()
        });
        let (least, all) = optima(&network, &allowed);

        let best = change2ranks(&network, &at, k, Ties::Top, &watch).unwrap();
        assert_eq!(
            best.bounds(&network, levels, &watch).unwrap(),
            envelope(&all),
            "seed {seed}"
        );
        assert_eq!(best.rank(), envelope(&all).0, "seed {seed}");
        for rank in allowed
            .iter()
            .step_by(allowed.len() / 40 + 1)
            .chain(&all[..1])
        {
            assert_eq!(best.proves(&network, rank), network.agony(rank) == least);
        }
    }
}

#[test]
fn ranks2change_finds_and_proves_the_smallest_optimum() {
    let watch = Watch::default();
    for seed in 0..300 {
        let network = tiny::network(seed, 4, 12, 4);
        let mut random = fastrand::Rng::with_seed(!(seed as u64));
        let mut draw = || -> Vec<i64> { (0..4).map(|_| random.i64(0..5)).collect() };
        let (before, after) = (draw(), draw());
        let allowed = every(&network, |vertex| {
            let pairs = network.pairs_of(vertex).len();
            (0..=pairs)
                .map(|first| step(pairs, first, before[vertex], after[vertex]))
                .collect()
        });
        let (least, mut all) = optima(&network, &allowed);

        let best = ranks2change(&network, &before, &after, &watch).unwrap();
        assert_eq!(best.rank(), envelope(&all).0, "seed {seed}");
        for rank in allowed.iter().step_by(17).chain(&all[..1]) {
            assert_eq!(best.proves(&network, rank), network.agony(rank) == least);
        }
        let levels = best.rank().iter().max().unwrap() + 1;
        all.retain(|rank| rank.iter().all(|&rank| rank < levels));
        assert_eq!(
            best.bounds(&network, levels, &watch).unwrap(),
            envelope(&all),
            "seed {seed}"
        );
    }
}

#[test]
fn ranks_that_break_the_rules_are_not_proven_however_low_their_agony() {
    let (watch, perfect) = (Watch::default(), [0, 1, 0, 1, 0, 1]);
    let ranks = change2ranks(&toy(), &[Some(1), Some(2)], None, Ties::Top, &watch).unwrap();
    let changes = ranks2change(&toy(), &[0, 1], &[1, 0], &watch).unwrap();
    assert_eq!(toy().agony(&perfect), 0);
    for rank in [&perfect[..], &[0], &[0; 7]] {
        assert!(!ranks.proves(&toy(), rank) && !changes.proves(&toy(), rank));
    }
}

#[test]
fn wrong_lengths_and_negative_ranks_are_named() {
    let watch = Watch::default();
    let message = |error: Option<Error>| error.unwrap().to_string();
    let short = change2ranks(&toy(), &[None], None, Ties::Top, &watch);
    assert!(message(short.err()).starts_with("change_points has 1 values for 2 vertices"));
    let long = ranks2change(&toy(), &[0, 0], &[0, 0, 0], &watch);
    assert!(message(long.err()).starts_with("after has 3 values"));
    let negative = ranks2change(&toy(), &[0, -1], &[0, 0], &watch);
    assert!(message(negative.err()).starts_with("before gives vertex 1 rank -1"));
}

#[test]
fn a_result_proves_nothing_on_another_network() {
    let (own, watch) = (tiny::network(0, 5, 30, 4), &Watch::default());
    let lam = own.lam(1.0).unwrap();
    let fluc = crate::fluc(&own, lam, None, Ties::Top, watch).unwrap();
    let fixed = crate::static_ranks(&own, None, Ties::Top, watch).unwrap();
    let ranks = change2ranks(&own, &[Some(2); 5], None, Ties::Top, watch).unwrap();
    let changes = ranks2change(&own, &[0, 1, 2, 3, 4], &[2; 5], watch).unwrap();
    let eras = crate::eras(&own, 2, None, Ties::Top, watch).unwrap();
    let seg = crate::seg_paper(&own, None, watch).unwrap();
    for (seed, vertices, edges) in [(1, 5, 30), (2, 9, 60), (3, 3, 4), (4, 5, 0)] {
        let other = &tiny::network(seed, vertices, edges, 4);
        for rank in [&vec![0; other.pairs()], fluc.rank(), ranks.rank()] {
            assert!(!fluc.proves(other, rank) && !fixed.proves(other, rank));
            assert!(!ranks.proves(other, rank) && !changes.proves(other, rank));
            assert!(!eras.proves(other, rank) && !seg.proves(other, rank));
        }
        assert!(fluc.bounds(other, 9, watch).is_err() && fixed.bounds(other, 9, watch).is_err());
        assert!(ranks.bounds(other, 9, watch).is_err());
        assert!(changes.bounds(other, 9, watch).is_err());
    }
}
