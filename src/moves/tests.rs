//! The parts of the evidence, each against its definition.

use std::array::from_fn;

use fastrand::Rng;

use super::record::Record;
use super::scan::{EXCURSION, LEVELS, Row, best_cut, largest_saving, sum};
use super::screen::{may_save, rough};
use super::search::benjamini_hochberg;
use super::{Move, ShiftUnit, Shuffles, Stay, moves, passed};
use crate::{Error, Network, Watch, Weights, tiny};

/// Rows of small whole numbers, measured from the level with the best total.
fn random_rows(random: &mut Rng) -> Vec<Row> {
    let rows: Vec<Row> = (0..random.usize(2..12))
        .map(|_| from_fn(|_| f32::from(random.i8(-4..=4))))
        .collect();
    let total = sum(&rows);
    let best = (0..LEVELS).max_by(|&a, &b| total[a].total_cmp(&total[b]));
    let best = best.unwrap();
    let from_best = |row: &Row| row.map(|saving| saving - row[best]);
    rows.iter().map(from_best).collect()
}

fn at_best_level(rows: &[Row]) -> f32 {
    sum(rows).into_iter().fold(f32::MIN, f32::max)
}

/// The most that a step at `cut`, or an excursion that starts or ends there, saves.
fn saving_at(rows: &[Row], cut: usize) -> f32 {
    let step = at_best_level(&rows[..cut]) + at_best_level(&rows[cut..]);
    (0..=rows.len())
        .map(|end| EXCURSION * at_best_level(&rows[cut.min(end)..cut.max(end)]))
        .fold(step, f32::max)
}

#[test]
fn the_scan_finds_the_best_of_all_steps_and_excursions() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let rows = random_rows(&mut random);
        let savings = (1..rows.len()).map(|cut| saving_at(&rows, cut));
        let best = savings.fold(0.0, f32::max);
        assert_eq!(largest_saving(rows.iter()), best);
        assert_eq!(saving_at(&rows, best_cut(&rows)), best);
    }
}

#[test]
fn the_screen_never_rules_out_what_the_rows_save() {
    let mut random = Rng::with_seed(2);
    for _ in 0..300 {
        let rows = random_rows(&mut random);
        let passes = |saving: f32| {
            let roughly: Vec<_> = rows.iter().map(|row| rough(row, saving)).collect();
            may_save(roughly.iter())
        };
        let best = largest_saving(rows.iter());
        assert!(best == 0.0 || (passes(best) && passes(best / 100.0) && !passes(2.5 * best)));
    }
}

#[test]
fn a_q_value_is_the_least_rate_at_which_its_test_is_a_discovery() {
    let q = benjamini_hochberg(&[0.5, 0.0625, 0.125, 0.015625, 0.125, 1.0, 1.0, 1.0]);
    assert_eq!(q, [0.8, 0.25, 0.25, 0.125, 0.25, 1.0, 1.0, 1.0]);
}

#[test]
fn those_passed_are_present_at_the_end_of_a_move_and_were_known_at_its_start() {
    for seed in 0..200 {
        let (network, random) = (
            tiny::network(seed, 8, 30, 12),
            &mut Rng::with_seed(seed as u64),
        );
        let times = network.times();
        let rank: Vec<i64> = times.iter().map(|_| random.i64(0..4)).collect();
        let stay = |vertex| Stay {
            vertex,
            first: random.u32(..6),
            last: random.u32(6..14),
        };
        let stays: Vec<Stay> = (0..network.vertices()).map(stay).collect();
        let as_move = |since| Move {
            since,
            until: since + 1,
            surroundings: 0..0,
            p: 1.0,
            q: 1.0,
        };
        let all: Vec<Move> = network.steps().map(as_move).collect();
        let found = passed(&network, &rank, &stays, &all, &Watch::default()).unwrap();
        for (own, found) in all.iter().zip(found) {
            let (since, until) = (times[own.since], times[own.until]);
            let count = |stay: &Stay| {
                let side = |pair: usize| {
                    Some(rank[network.locate(stay.vertex, times[pair])?].cmp(&rank[pair]))
                };
                let is_known = times[network.pairs_of(stay.vertex).next()?] <= since;
                let counts = is_known && (stay.first..=stay.last).contains(&until);
                counts.then_some(side(own.until)?.cmp(&side(own.since)?) as i64)
            };
            assert_eq!(
                found,
                stays.iter().filter_map(count).sum::<i64>(),
                "seed {seed}"
            );
        }
    }
}

/// The number of sessions of vertex 0, which meets one of `opponents` at each moment in turn.
fn sessions(clock: &[f64], opponents: u32) -> usize {
    let time: Vec<u32> = (0..).take(clock.len()).collect();
    let target: Vec<u32> = time.iter().map(|time| 1 + time % opponents).collect();
    let (vertices, source) = (1 + opponents as usize, vec![0; clock.len()]);
    let network = Network::new(vertices, &source, &target, Some(&time), Weights::Ones).unwrap();
    let record = Record::new(&network, None, clock, &Watch::default()).unwrap();
    record.sessions_of(0).len()
}

/// So many runs of moments, one unit apart within a run.
fn runs(count: u32, length: u32, every: u32) -> Vec<f64> {
    let run = |run: u32| (0..length).map(move |moment| f64::from(run * every + moment));
    (0..count).flat_map(run).collect()
}

#[test]
fn a_burst_is_one_session_but_a_field_season_is_not() {
    assert_eq!(sessions(&runs(100, 1, 7), 5), 100);
    assert_eq!(sessions(&runs(40, 60, 1440), 5), 40);
    assert_eq!(sessions(&runs(3, 30, 3650), 5), 90);
    assert_eq!(sessions(&runs(6, 5, 1440), 1), 6);
}

#[test]
fn endless_shuffles_can_be_cancelled() {
    let time: Vec<u32> = (0..200).collect();
    let source: Vec<u32> = time.iter().map(|time| time / 100).collect();
    let target: Vec<u32> = source.iter().map(|source| 1 - source).collect();
    let network = Network::new(2, &source, &target, Some(&time), Weights::Ones).unwrap();
    let (clock, rank, watch) = (runs(200, 1, 1), vec![0; 400], Watch::default());
    let shuffles = Shuffles {
        draws: Some(u64::MAX),
        seed: 0,
    };
    let unit = ShiftUnit {
        resolution: 1,
        is_log_odds: false,
    };
    std::thread::scope(|scope| {
        let work =
            scope.spawn(|| moves(&network, None, &clock, &rank, unit, shuffles, &watch).err());
        std::thread::sleep(std::time::Duration::from_millis(50));
        watch.cancel();
        assert_eq!(work.join().unwrap(), Some(Error::Cancelled));
    });
}
