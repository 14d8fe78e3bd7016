use super::fuse::fuse;
use super::kernel::Kernel;
use super::line::Line;
use super::noise::Noise;
use super::*;
use crate::tiny::{self, every};
use crate::{Error, Weights, static_ranks};

const LIMITS: [Option<usize>; 4] = [None, Some(2), None, Some(3)];

fn searched(network: &Network, changes: usize, k: Option<usize>, effort: f64) -> Segmentation {
    let search = Search {
        changes,
        k,
        effort,
        seed: 0,
    };
    seg(network, search, &Watch::default()).unwrap()
}

/// The least agony over all change points.
fn brute_force(network: &Network, changes: usize, k: Option<usize>) -> i128 {
    let all_cuts = every(network, |vertex| {
        let pairs = network.pairs_of(vertex).len();
        let full = |set: &u32| set.count_ones() as usize == changes.min(pairs - 1);
        let sets = (0..1 << pairs).step_by(2).filter(full);
        sets.map(|set| (0..pairs).map(|pair| set >> pair & 1 == 1).collect())
            .collect()
    });
    let best = |cuts| {
        Scored::best_for(network, cuts, k, &Watch::default())
            .unwrap()
            .agony
    };
    all_cuts.into_iter().map(best).min().unwrap()
}

#[test]
fn the_search_finds_the_optimum_of_nearly_all_tiny_networks() {
    let (mut found, mut unproven) = (0, 0);
    for seed in 0..200 {
        let network = tiny::network(seed, 4 + usize::from(seed % 5 == 0), 30, 5);
        let (changes, k) = (1 + usize::from(seed % 7 == 0), LIMITS[seed % 4]);
        let (ours, least) = (
            searched(&network, changes, k, 1.0),
            brute_force(&network, changes, k),
        );
        let agony = network.agony(ours.rank());
        assert!(most_changes(&network, ours.rank()) <= changes);
        assert!(
            agony == least || (agony > least && !ours.is_optimal()),
            "seed {seed}"
        );
        assert_eq!(ours.proves(&network, ours.rank()), ours.is_optimal());
        found += usize::from(agony == least);
        unproven += usize::from(!ours.is_optimal());
    }
    println!("found {found} of 200, of which {unproven} have no proof");
    assert!(found >= 196 && unproven >= 100);
}

#[test]
fn the_kernel_keeps_the_least_agony() {
    let watch = Watch::default();
    for seed in 0..300 {
        let network = tiny::network(seed, 5, 10 + seed % 10, 6);
        let (changes, k) = (1 + usize::from(seed % 5 == 0), LIMITS[seed % 4]);
        let kernel = Kernel::new(&network, changes, k, &watch).unwrap();
        let parts = kernel
            .parts
            .iter()
            .map(|part| brute_force(&part.network, changes, k));
        assert_eq!(
            parts.sum::<i128>(),
            brute_force(&network, changes, k),
            "seed {seed}"
        );
    }
}

#[test]
fn the_score_of_the_papers_method_never_rises() {
    let mut longest = 0;
    for seed in 0..100 {
        let (network, k) = (tiny::network(seed, 12, 150, 20), LIMITS[seed % 4]);
        let mut scores = Vec::new();
        let rank = paper::alternate(&network, k, &Watch::default(), |s| scores.push(s)).unwrap();
        assert!(scores.is_sorted_by(|a, b| a >= b), "seed {seed}");
        assert_eq!(scores.last(), Some(&network.agony(&rank)));
        assert!(most_changes(&network, &rank) <= 1);
        longest = longest.max(scores.len());
    }
    assert!(longest > 4);
}

#[test]
fn even_the_least_effort_keeps_every_promise() {
    let watch = Watch::default();
    for seed in 0..40 {
        // Sparse networks, whose kernels are small, and dense ones with long time lines.
        let (vertices, edges, times) = [(40, 120, 30), (6, 300, 100), (25, 200, 8)][seed % 3];
        let network = tiny::network(seed, vertices, edges, times);
        let k = [None, Some(2), Some(4), Some(10)][seed % 4];
        let fixed = static_ranks(&network, k, Ties::Top, &watch).unwrap();
        assert_eq!(searched(&network, 0, k, 1.0).rank(), fixed.rank());
        let paper = seg_paper(&network, k, &watch).unwrap();
        let mut ceiling = network.agony(paper.rank()).min(network.agony(fixed.rank()));
        for changes in [1, 2, 3, 9, usize::MAX] {
            let found = searched(&network, changes, k, 1e-3);
            let rank = found.rank();
            assert!(network.agony(rank) <= ceiling, "seed {seed}");
            assert!(most_changes(&network, rank) <= changes, "seed {seed}");
            assert!(
                rank.iter()
                    .all(|&rank| (0..k.unwrap_or(999) as i64).contains(&rank))
            );
            assert!(
                gains(&network, rank, k).iter().all(|&gain| gain > 0),
                "seed {seed}"
            );
            assert!(found.is_optimal() || changes < usize::MAX);
            ceiling = network.agony(rank);
        }
    }
}

#[test]
fn a_gain_is_what_the_best_shared_rank_would_cost_more() {
    for seed in 0..200 {
        let (network, k) = (tiny::network(seed, 4, 14, 5), [None, Some(3)][seed % 2]);
        let mut random = fastrand::Rng::with_seed(!(seed as u64));
        let rank: Vec<i64> = (0..network.pairs()).map(|_| random.i64(0..3)).collect();
        let mut expected = Vec::new();
        for pairs in (0..4).map(|vertex| network.pairs_of(vertex)) {
            let mut starts: Vec<usize> = pairs.clone().chain([pairs.end]).collect();
            starts.retain(|&p| p == pairs.start || p == pairs.end || rank[p] != rank[p - 1]);
            for both in starts.windows(3) {
                let with = |shared: i64| {
                    let mut joined = rank.clone();
                    joined[both[0]..both[2]].fill(shared);
                    network.agony(&joined) - network.agony(&rank)
                };
                expected.extend((0..k.unwrap_or(6) as i64).map(with).min());
            }
        }
        assert_eq!(gains(&network, &rank, k), expected, "seed {seed}");
    }
}

#[test]
fn fused_ranks_are_no_worse_than_either_and_often_better() {
    let mut better = 0;
    for seed in 0..100 {
        let network = tiny::network(seed, 12, 30, 4);
        let mut random = fastrand::Rng::with_seed(!(seed as u64));
        let mut draw = || -> Vec<i64> { (0..network.pairs()).map(|_| random.i64(0..4)).collect() };
        let (first, second) = (draw(), draw());
        let fused = fuse(&network, &first, &second, &Watch::default()).unwrap();
        for pairs in (0..12).map(|vertex| network.pairs_of(vertex)) {
            let line = |rank: &[i64]| rank[pairs.clone()].to_vec();
            assert!(line(&fused) == line(&first) || line(&fused) == line(&second));
        }
        let ceiling = network.agony(&first).min(network.agony(&second));
        assert!(network.agony(&fused) <= ceiling, "seed {seed}");
        better += usize::from(network.agony(&fused) < ceiling);
    }
    assert!(better > 80);
}

#[test]
fn without_heat_a_line_takes_its_cheapest_stretches() {
    // Each of the four blocks is free in one lane, and costs its own price in all others.
    let mut line = Line::default();
    line.sums.push([0.0; lanes::LANES]);
    for (block, (free, price)) in [(2, 5.0), (7, 1.0), (2, 2.0), (4, 9.0)]
        .into_iter()
        .enumerate()
    {
        let before = line.sums[block];
        line.sums.push(std::array::from_fn(|lane| {
            before[lane] + if lane == free { 0.0 } else { price }
        }));
    }
    let mut choose = |stretches| {
        let mut chosen = Vec::new();
        line.choose(stretches, 0.0, &mut Noise::new(0), |block, lane| {
            chosen.push((block, lane))
        });
        chosen
    };
    assert_eq!(choose(1), [(0, 4)]);
    assert_eq!(choose(2), [(3, 4), (0, 2)]);
    assert_eq!(choose(6), [(3, 4), (2, 2), (1, 7), (0, 2)]);
}

#[test]
fn the_seed_decides_the_result_and_the_threads_do_not() {
    let network = tiny::network(1, 60, 900, 40);
    let on = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let search = Search {
            effort: 0.01,
            seed,
            ..Search::default()
        };
        pool.install(|| seg(&network, search, &Watch::default()))
            .unwrap()
            .rank
    };
    assert_eq!(on(1, 5), on(3, 5));
    assert_ne!(on(3, 5), on(3, 6));
}

#[test]
fn the_widest_weights_neither_overflow_nor_hide_the_light_edges() {
    // Two vertices trade places at time 2 with heavy edges, and two others with light ones.
    let (source, target) = (
        [0, 0, 1, 1, 0, 2, 2, 3, 3, 2, 1, 3],
        [1, 1, 0, 0, 1, 3, 3, 2, 2, 3, 2, 0],
    );
    let time = [0, 1, 2, 3, 4, 0, 1, 2, 3, 4, 0, 4];
    let weight = [[1e22; 5], [1.0; 5], [1.0; 5]].concat();
    let network = Network::new(
        4,
        &source,
        &target,
        Some(&time),
        Weights::Real(&weight[..12]),
    )
    .unwrap();
    let found = searched(&network, 1, None, 1.0);
    assert_eq!(network.agony(found.rank()), brute_force(&network, 1, None));
}

#[test]
fn a_bad_effort_and_a_cancelled_watch_end_the_search() {
    let (network, watch) = (tiny::network(0, 5, 40, 6), Watch::default());
    for effort in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let refused = seg(
            &network,
            Search {
                effort,
                ..Search::default()
            },
            &watch,
        );
        assert!(matches!(refused, Err(Error::Invalid(_))));
    }
    watch.cancel();
    assert_eq!(
        seg(&network, Search::default(), &watch).err(),
        Some(Error::Cancelled)
    );
}
