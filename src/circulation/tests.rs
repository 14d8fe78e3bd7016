//! The solver against brute force, and against its certificate where brute force cannot reach.

use std::iter::empty;

use fastrand::Rng;

use super::survey::Width;
use super::{Arc, ConvexArc, Curve, Problem, Solution};
use crate::{Error, Watch};

fn random_arcs(rng: &mut Rng, nodes: u32, arcs: usize, infinite: f64) -> Vec<Arc> {
    let mut all = Vec::new();
    while all.len() < arcs {
        let capacity = if rng.f64() < infinite {
            Arc::INFINITE
        } else {
            rng.i128(0..5)
        };
        let tail = rng.u32(..nodes);
        if tail + 1 < nodes && rng.u8(..3) == 0 {
            all.extend(rng.bool().then_some(Arc::new(tail, tail + 1, capacity, 0)));
            all.extend(
                rng.bool()
                    .then_some(Arc::new(tail + 1, tail, rng.i128(1..4), 0)),
            );
        } else {
            all.push(Arc::new(tail, rng.u32(..nodes), capacity, rng.i64(-2..=2)));
        }
    }
    all
}

/// The least cost within `levels` levels, and the pointwise bounds of the ranks that have it.
fn brute_force(nodes: u32, arcs: &[Arc], levels: i64) -> Option<(i128, Vec<i64>, Vec<i64>)> {
    let mut best: Option<(i128, Vec<i64>, Vec<i64>)> = None;
    for code in 0..levels.pow(nodes) {
        let rank: Vec<i64> = (0..nodes)
            .map(|node| code / levels.pow(node) % levels)
            .collect();
        let cost = arcs.iter().fold(0i128, |sum, arc| {
            let slack = rank[arc.tail as usize] - rank[arc.head as usize] + arc.shift;
            sum.saturating_add(arc.capacity.saturating_mul(slack.max(0).into()))
        });
        match &mut best {
            Some((least, low, high)) if cost == *least => {
                for (node, &rank) in rank.iter().enumerate() {
                    (low[node], high[node]) = (low[node].min(rank), high[node].max(rank));
                }
            }
            Some((least, ..)) if cost > *least => {}
            _ => best = Some((cost, rank.clone(), rank)),
        }
    }
    best.filter(|(cost, ..)| *cost < i128::MAX)
}

fn solve(nodes: usize, arcs: &[Arc], k: Option<usize>) -> crate::Result<Solution> {
    let problem = Problem::new(nodes, arcs.iter().copied()).within(k);
    let solution = problem.solve(&Watch::default())?;
    assert!(
        problem.is_proven(solution.rank(), solution.flow()),
        "{arcs:?} within {k:?}"
    );
    Ok(solution)
}

#[test]
fn ranks_and_bounds_are_those_of_brute_force() {
    let mut infeasible = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, count) = (rng.u32(1..=4), rng.usize(..9));
        let arcs = random_arcs(rng, nodes, count, 0.15);
        let k = rng.bool().then(|| rng.usize(1..5));
        // Shifts of at most 2 between four nodes need at most seven levels.
        let expected = brute_force(nodes, &arcs, k.map_or(7, |k| k.try_into().unwrap()));
        let solution = solve(nodes as usize, &arcs, k);
        let Some((cost, smallest, _)) = expected else {
            assert!(
                matches!(solution, Err(Error::Infeasible { .. })),
                "seed {seed}"
            );
            infeasible += 1;
            continue;
        };
        let solution = solution.unwrap();
        assert_eq!(
            (solution.objective(), solution.rank()),
            (cost, &*smallest),
            "seed {seed}"
        );

        let levels = smallest.iter().max().unwrap() + 1;
        let (_, low, high) = brute_force(nodes, &arcs, levels).unwrap();
        let problem = Problem::new(nodes as usize, arcs).within(k);
        let bounds = problem.bounds(&solution, levels, &Watch::default());
        assert_eq!(bounds, Ok((low, high)), "seed {seed}");
    }
    assert!((100..1500).contains(&infeasible));
}

#[test]
fn every_width_gives_the_same_proven_ranks_on_larger_problems() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.u32(5..300);
        let count = rng.usize(1..5) * nodes as usize;
        let arcs = random_arcs(rng, nodes, count, 0.0);
        let k = rng.bool().then(|| rng.usize(1..12));
        let narrow = solve(nodes as usize, &arcs, k).unwrap();
        let problem = Problem::new(nodes as usize, arcs).within(k);
        let mut survey = problem.survey().unwrap();
        for width in [Width::Wide, Width::Widest] {
            survey.width = width;
            let found = problem.attempt(&survey, &[], empty(), false, &Watch::default());
            let (rank, flow) = found.unwrap().unwrap();
            assert_eq!(rank, narrow.rank(), "seed {seed}");
            assert!(problem.is_proven(&rank, flow.iter()), "seed {seed}");
        }
    }
}

#[test]
fn larger_capacities_keep_the_ranks_and_larger_shifts_stretch_them() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let arcs = random_arcs(rng, 30, 90, 0.0);
        let (price, stretch) = (1 << rng.u32(..60), 1 << rng.u32(..48));
        let scaled: Vec<Arc> = (arcs.iter())
            .map(|arc| {
                Arc::new(
                    arc.tail,
                    arc.head,
                    arc.capacity * price,
                    arc.shift * stretch,
                )
            })
            .collect();
        let small = solve(30, &arcs, None).unwrap();
        let stretched: Vec<i64> = small.rank().iter().map(|rank| rank * stretch).collect();
        assert_eq!(
            solve(30, &scaled, None).unwrap().rank(),
            stretched,
            "seed {seed}"
        );
    }
}

#[test]
fn wide_shifts_get_the_same_proven_ranks_by_scaling_by_stages_and_by_rounds() {
    let (watch, mut scaled) = (&Watch::default(), 0);
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, widest) = (rng.u32(20..80), 1 << rng.u32(6..44));
        let mut arcs = random_arcs(rng, nodes, 200, 0.0);
        for arc in &mut arcs[3..] {
            arc.shift = rng.i64(-widest / 4..widest);
            arc.capacity <<= seed % 3 * 30;
        }
        let k = (seed % 5 == 0).then(|| rng.usize(1..50));
        let found = solve(nodes as usize, &arcs, k).unwrap();
        let problem = Problem::new(nodes as usize, arcs).within(k);
        let survey = problem.survey().unwrap();
        let by_stages = problem.solve_by_stages(survey.widest, watch).unwrap();
        assert_eq!(by_stages.rank(), found.rank(), "seed {seed}");
        assert!(problem.is_proven(by_stages.rank(), by_stages.flow()));
        let attempt = |quick| {
            problem
                .attempt(&survey, &[], empty(), quick, watch)
                .unwrap()
        };
        assert_eq!(attempt(false).unwrap().0, found.rank(), "seed {seed}");
        scaled += usize::from(attempt(true).is_some());
    }
    assert!(scaled > 30, "only {scaled} needed few rounds after scaling");
}

#[test]
fn many_components_side_by_side_get_the_ranks_that_they_get_alone() {
    let rng = &mut Rng::with_seed(0);
    let (mut all, mut expected) = (Vec::new(), Vec::new());
    for offset in (0..600).step_by(12) {
        let arcs = random_arcs(rng, 12, 40, 0.0);
        expected.extend_from_slice(solve(12, &arcs, None).unwrap().rank());
        all.extend(
            arcs.iter()
                .map(|a| Arc::new(a.tail + offset, a.head + offset, a.capacity, a.shift)),
        );
    }
    assert_eq!(solve(600, &all, None).unwrap().rank(), expected);
}

#[test]
fn any_number_of_threads_gives_the_same_proven_ranks() {
    let watch = &Watch::default();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.u32(40..300);
        let (mut plain, curves, mut convex, _) = random_convex(rng, nodes, 6);
        plain.extend(random_arcs(rng, nodes, 3 * nodes as usize, 0.0));
        convex.truncate(if rng.bool() { 0 } else { usize::MAX });
        let k = rng.bool().then(|| rng.usize(1..12));
        let problem = Problem::new(nodes as usize, plain)
            .with_convex(curves, convex)
            .within(k);
        let on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap().install(|| problem.solve(watch)).unwrap()
        };
        let (alone, shared) = (on(1), on(rng.usize(2..7)));
        assert_eq!(shared.rank(), alone.rank(), "seed {seed}");
        assert!(
            problem.is_proven(shared.rank(), shared.flow()),
            "seed {seed}"
        );
    }
}

#[test]
fn a_hierarchy_may_be_deeper_than_any_stack() {
    let mut arcs: Vec<Arc> = (0..200_000)
        .map(|node| Arc::new(node, node + 1, 2, 1))
        .collect();
    arcs.push(Arc::new(200_000, 0, 1, 1));
    let solution = solve(200_001, &arcs, None).unwrap();
    assert!(solution.rank().iter().copied().eq(0..=200_000));
    assert_eq!(solution.objective(), 200_001);
}

#[test]
fn the_certificate_refuses_whatever_is_not_a_proof() {
    let arcs = [Arc::new(0, 1, 2, 1), Arc::new(1, 0, 1, 1)];
    let problem = Problem::new(2, arcs);
    assert!(problem.is_proven(&[0, 1], [1, 1]));
    assert!(!problem.is_proven(&[0, 0], [2, 1]), "excess is left");
    assert!(
        !problem.is_proven(&[0, 0], [1, 1]),
        "a violated arc is not full"
    );
    assert!(
        !problem.is_proven(&[0, 2], [1, 1]),
        "a slack arc is not empty"
    );
    assert!(!problem.is_proven(&[-1, 0], [1, 1]), "a rank is negative");
    assert!(!problem.is_proven(&[0, 1], [1]), "a flow is missing");
    assert!(!problem.is_proven(&[0, 1, 0], [1, 1]), "a rank is too many");
    let flat = problem.within(Some(1));
    assert!(flat.is_proven(&[0, 0], [2, 1]));
    assert!(!flat.is_proven(&[0, 1], [1, 1]), "a rank is beyond k");
}

#[test]
fn bad_arcs_are_named_and_huge_ones_refused() {
    let good = Arc::new(0, 1, 1, 1);
    let message = |arcs: &[Arc], k| solve(2, arcs, k).unwrap_err().to_string();
    assert!(
        message(&[good, Arc::new(0, 2, 1, 1)], None).starts_with("arc 1 (0 -> 2) names a node")
    );
    assert!(
        message(&[good, Arc::new(1, 0, -1, 1)], None).contains("arc 1 (1 -> 0) has capacity -1")
    );
    assert!(message(&[good], Some(0)).contains("k is 0"));
    assert!(message(&[Arc::new(0, 1, i128::MAX - 1, 1); 3], None).contains("too large"));
    assert!(message(&[Arc::new(0, 1, 1, i64::MIN)], None).contains("too large"));
    assert!(message(&[Arc::new(0, 0, 1 << 100, 1 << 40)], None).contains("too large"));
}

#[test]
fn a_cancelled_watch_stops_the_solver() {
    let watch = Watch::default();
    watch.cancel();
    let problem = Problem::new(2, [Arc::new(0, 1, 1, 1)]);
    assert_eq!(problem.solve(&watch).unwrap_err(), Error::Cancelled);
}

/// The first difference and the slopes of a random curve with flat stretches.
fn random_table(rng: &mut Rng, entries: usize) -> (i64, Vec<i128>) {
    let mut slopes: Vec<i128> = (0..entries)
        .map(|_| rng.i128(-6..=6) / 2 * rng.i128(0..4))
        .collect();
    let one_sided = rng.u8(..3);
    slopes
        .iter_mut()
        .for_each(|slope| *slope = [*slope, slope.abs(), -slope.abs()][usize::from(one_sided)]);
    slopes.push(0);
    slopes.sort_unstable();
    (-rng.i64(1..=entries as i64), slopes)
}

/// A convex arc as plain ones: a hinge for each growth of its slope, turned away from its bottom.
fn hinges(arc: ConvexArc, (first, slopes): &(i64, Vec<i128>)) -> Vec<Arc> {
    let hinge = |(place, pair): (i64, &[i128])| match arc.weight * (pair[1] - pair[0]) {
        growth if pair[0] >= 0 => Arc::new(arc.tail, arc.head, growth, -place),
        growth => Arc::new(arc.head, arc.tail, growth, place),
    };
    (first + 1..).zip(slopes.windows(2)).map(hinge).collect()
}

/// A problem with convex arcs, and the same with hinges in their place.
fn random_convex(
    rng: &mut Rng,
    nodes: u32,
    entries: usize,
) -> (Vec<Arc>, Vec<Curve>, Vec<ConvexArc>, Vec<Arc>) {
    let counts = [(); 2].map(|()| rng.usize(..=2 * nodes as usize));
    let plain = random_arcs(rng, nodes, counts[0], 0.0);
    let tables = [(); 3].map(|()| random_table(rng, entries));
    let convex: Vec<_> = (0..counts[1])
        .map(|_| {
            ConvexArc::new(
                rng.u32(..nodes),
                rng.u32(..nodes),
                rng.i128(0..4),
                rng.usize(..3),
            )
        })
        .collect();
    let mut stacked = plain.clone();
    stacked.extend(
        convex
            .iter()
            .flat_map(|&arc| hinges(arc, &tables[arc.curve])),
    );
    let curves = tables.map(|(first, slopes)| Curve::new(first, slopes).unwrap());
    (plain, curves.into(), convex, stacked)
}

#[test]
fn convex_arcs_give_the_ranks_and_bounds_of_their_hinges() {
    let watch = &Watch::default();
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, entries) = (
            rng.u32(1..if seed % 10 == 0 { 150 } else { 8 }),
            rng.usize(1..30),
        );
        let (plain, curves, convex, stacked) = random_convex(rng, nodes, entries);
        let k = rng.bool().then(|| rng.usize(1..20));
        let problem = Problem::new(nodes as usize, plain)
            .with_convex(curves, convex)
            .within(k);
        let (found, expected) = (
            problem.solve(watch).unwrap(),
            solve(nodes as usize, &stacked, k).unwrap(),
        );
        assert_eq!(
            (found.rank(), found.objective()),
            (expected.rank(), expected.objective()),
            "seed {seed}"
        );
        assert!(problem.is_proven(found.rank(), found.flow()), "seed {seed}");

        let levels = found.rank().iter().max().unwrap() + rng.i64(1..3);
        let stacked = Problem::new(nodes as usize, stacked).within(k);
        assert_eq!(
            problem.bounds(&found, levels, watch),
            stacked.bounds(&expected, levels, watch),
            "seed {seed}"
        );
    }
}

#[test]
fn any_start_gives_the_ranks_of_no_start() {
    let watch = &Watch::default();
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.u32(1..if seed % 10 == 0 { 150 } else { 8 });
        let (mut plain, mut curves, mut convex, _) = random_convex(rng, nodes, 6);
        if rng.bool() {
            (curves, convex) = (Vec::new(), Vec::new());
            plain = random_arcs(rng, nodes, 2 * nodes as usize, 0.05);
        }
        let k = rng.bool().then(|| rng.usize(1..6));
        let problem = Problem::new(nodes as usize, plain)
            .with_convex(curves, convex)
            .within(k);
        let far = 1 << rng.u32(1..8);
        let rank: Vec<i64> = (0..rng.u32(..nodes + 3))
            .map(|_| rng.i64(-1..far))
            .collect();
        let flow: Vec<i128> = (0..rng.u32(..4 * nodes))
            .map(|_| rng.i128(-9..9) << (rng.u32(..2) * 100))
            .collect();
        match (problem.solve(watch), problem.solve_from(&rank, flow, watch)) {
            (Ok(cold), Ok(warm)) => {
                assert_eq!(
                    (warm.rank(), warm.objective()),
                    (cold.rank(), cold.objective()),
                    "seed {seed}"
                );
                assert!(problem.is_proven(warm.rank(), warm.flow()), "seed {seed}");
            }
            (cold, warm) => assert_eq!(cold.unwrap_err(), warm.unwrap_err(), "seed {seed}"),
        }
    }
}

#[test]
fn the_certificate_holds_a_convex_flow_between_its_slopes() {
    let square = Curve::new(-3, [-5, -3, -1, 1, 3, 5]).unwrap();
    let problem =
        Problem::new(2, [Arc::new(0, 1, 4, 9)]).with_convex([square], [ConvexArc::new(1, 0, 1, 0)]);
    assert!(problem.is_proven(&[0, 2], [4, 4]));
    assert!(!problem.is_proven(&[0, 1], [4, 4]), "the flow is too large");
    assert!(!problem.is_proven(&[0, 3], [4, 4]), "the flow is too small");
    assert!(!problem.is_proven(&[0, 2], [4, 3]), "excess is left");
    assert!(!problem.is_proven(&[0, 2], [4]), "a flow is missing");
}

#[test]
fn the_bounds_of_a_foreign_solution_are_right_or_refused() {
    let watch = &Watch::default();
    let problem = |shift| Problem::new(2, [Arc::new(0, 1, 1, shift)]);
    let (near, far) = (
        problem(1).solve(watch).unwrap(),
        problem(5).solve(watch).unwrap(),
    );
    assert_eq!(
        problem(1).bounds(&far, 6, watch),
        Ok((vec![0, 1], vec![4, 5]))
    );
    for other in [problem(5), Problem::new(3, [Arc::new(0, 2, 1, 1)])] {
        assert!(matches!(
            other.bounds(&near, 6, watch),
            Err(Error::Invalid(_))
        ));
    }
}

#[test]
fn bad_curves_and_convex_arcs_are_named() {
    let refusal = |first, slopes: &[i128]| Curve::new(first, slopes).unwrap_err().to_string();
    assert!(refusal(5, &[0, 2, 1]).contains("at 7 its slope falls from 2 to 1"));
    for slopes in [&[][..], &[1, 2], &[-2, -1]] {
        assert!(refusal(0, slopes).contains("no least value"));
    }
    assert!(refusal(0, &[0, i128::MAX, i128::MAX]).contains("too large"));
    let message = |arc| {
        let problem = Problem::new(2, []).with_convex([Curve::new(0, [0, 2]).unwrap()], [arc]);
        problem.solve(&Watch::default()).unwrap_err().to_string()
    };
    assert!(
        message(ConvexArc::new(0, 1, -1, 0)).starts_with("convex arc 0 (0 -> 1) has weight -1")
    );
    assert!(message(ConvexArc::new(0, 2, 1, 0)).contains("names a node"));
    assert!(message(ConvexArc::new(0, 1, 1, 1)).contains("names a curve"));
    assert!(message(ConvexArc::new(0, 1, i128::MAX, 0)).contains("too large"));
}
