use super::*;
use crate::tiny;

/// The least agony of static ranks between `boundaries`.
fn agony_with(network: &Network, boundaries: &[u32], k: Option<usize>) -> i128 {
    let time = network.times();
    let crosses = |pair: usize| {
        boundaries
            .iter()
            .any(|&at| time[pair - 1] < at && at <= time[pair])
    };
    let cuts = (0..network.pairs())
        .map(|pair| pair > 0 && crosses(pair))
        .collect();
    network.agony(
        best_ranks(network, cuts, k, Ties::Top, &Watch::default())
            .unwrap()
            .rank(),
    )
}

/// The least agony over every choice of up to `more` boundaries after those given.
fn brute_force(network: &Network, given: &[u32], more: usize, k: Option<usize>) -> i128 {
    let last = network.times().iter().copied().max().unwrap_or(0);
    let later = (given.last().map_or(1, |&at| at + 1)..=last).filter(|_| more > 0);
    let with = |at: u32| brute_force(network, &[given, &[at]].concat(), more - 1, k);
    later
        .map(with)
        .fold(agony_with(network, given, k), i128::min)
}

#[test]
fn no_other_boundaries_have_less_agony_and_each_is_needed() {
    for seed in 0..240 {
        let shapes = [
            (1, 5),
            (2, 3),
            (2, 70),
            (3, 4),
            (3, 23),
            (4, 13),
            (5, 10),
            (9, 7),
        ];
        let (count, times) = shapes[seed % 8];
        let network = tiny::network(seed, 3 + seed % 7, 10 + seed % 90, times);
        let k = [None, None, Some(2)][seed % 3];
        let best = eras(&network, count, k, Ties::Top, &Watch::default()).unwrap();
        let (found, agony) = (best.boundaries(), network.agony(best.rank()));
        assert_eq!(
            agony,
            brute_force(&network, &[], count - 1, k),
            "seed {seed}"
        );
        assert_eq!(agony, agony_with(&network, found, k));
        assert!(found.len() < count && best.proves(&network, best.rank()));
        for gone in 0..found.len() {
            let fewer = [&found[..gone], &found[gone + 1..]].concat();
            assert!(agony_with(&network, &fewer, k) > agony, "seed {seed}");
        }
    }
}

#[test]
fn ranks_with_more_agony_or_more_eras_are_not_proven() {
    let (source, target, time) = ([0, 1, 1], [1, 0, 0], [0, 1, 2]);
    let network = Network::new(2, &source, &target, Some(&time), crate::Weights::Ones).unwrap();
    let best = eras(&network, 2, Some(3), Ties::Top, &Watch::default()).unwrap();
    assert!(best.proves(&network, &[0, 2, 2, 1, 1, 1]));
    for wrong in [&[0; 6][..], &[0, 2, 2, 1, 1, 0], &[0, 3, 3, 1, 1, 1], &[0]] {
        assert!(!best.proves(&network, wrong));
    }
}

#[test]
fn most_intervals_are_never_solved() {
    let (network, watch) = (tiny::network(0, 8, 2000, 400), Watch::default());
    let mut intervals = Intervals::new(&network, None, &watch).unwrap();
    with_threads(|| boundaries::best(&mut intervals, 3)).unwrap();
    let end = intervals.end();
    let all = (0..end).flat_map(|from| (from + 1..=end).map(move |to| (from, to)));
    let solved = all
        .clone()
        .filter(|&each| intervals.known(each) > intervals.floor(each));
    assert!(solved.count() < all.count() / 5);
}
