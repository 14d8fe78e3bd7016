//! The posterior against the inverse of its precision matrix.

use super::groups::groups;
use super::{Counted, Known, Scales, Strengths};
use crate::{Watch, tiny};

const SCALES: Scales = Scales {
    spread: 1.5,
    drift: 0.05,
};

fn posterior(seed: usize) -> Strengths {
    let known = Known {
        shift_worth: Some(1.0),
        scales: Some(SCALES),
    };
    let clock: Vec<f64> = (0..8).map(|time| f64::from(time * time)).collect();
    let network = tiny::network(seed, 5, 40, 8);
    let mut strengths = Strengths::new(&network, &clock, known, &Watch::default()).unwrap();
    // The variances are those of the last step but one, which more steps bring as near as we like.
    for _ in 0..40 {
        let (network, watch) = (Counted::of(&network), &Watch::default());
        (strengths.gaussian.catch_up(network, &strengths.time, watch)).unwrap();
    }
    strengths
}

/// The covariance of all pairs, with the links among them or else with each line by itself.
fn covariance(strengths: &Strengths, with_links: bool) -> Vec<Vec<f64>> {
    let pairs = strengths.gaussian.own.len();
    let mut matrix = vec![vec![0.0; pairs]; pairs];
    for pair in 0..pairs {
        matrix[pair][pair] += strengths.gaussian.information(pair);
        let Some(pause) = strengths.time.pause_before(pair) else {
            matrix[pair][pair] += 1.0 / SCALES.spread;
            continue;
        };
        for (row, column, sign) in [(0, 0, 1.0), (1, 1, 1.0), (0, 1, -1.0), (1, 0, -1.0)] {
            matrix[pair - row][pair - column] += sign / (SCALES.drift * pause);
        }
    }
    for link in strengths.gaussian.links.iter().filter(|_| with_links) {
        let [a, b] = link.ends.map(|end| end as usize);
        matrix[a][b] -= link.information;
        matrix[b][a] -= link.information;
    }
    // Gauss-Jordan elimination in place.
    for at in 0..pairs {
        let pivot = std::mem::replace(&mut matrix[at][at], 1.0);
        let own: Vec<f64> = matrix[at].iter().map(|x| x / pivot).collect();
        for row in &mut matrix {
            let factor = std::mem::take(&mut row[at]);
            (row.iter_mut().zip(&own)).for_each(|(x, own)| *x -= factor * own);
        }
        matrix[at] = own;
    }
    matrix
}

#[test]
fn the_variances_of_a_line_are_exact() {
    for strengths in (0..20).map(posterior) {
        let exact = covariance(&strengths, false);
        for (pair, (variance, with_next)) in strengths.gaussian.own.iter().enumerate() {
            assert!((variance - exact[pair][pair]).abs() < 1e-4);
            assert!((with_next - exact[pair].get(pair + 1).unwrap_or(&0.0)).abs() < 1e-4);
        }
    }
}

#[test]
fn the_draws_give_the_variance_of_a_lead() {
    let mut ratios = Vec::new();
    for strengths in (0..60).map(posterior) {
        let together = strengths.together(None, &Watch::default()).unwrap();
        let (exact, time) = (covariance(&strengths, true), &strengths.time);
        for (a, b) in time.line(0).flat_map(|a| time.line(1).map(move |b| (a, b))) {
            if time.moment[a] == time.moment[b] {
                let (_, variance) = strengths.lead(&together, [0, 1], time.moment[a]);
                ratios.push(variance / (exact[a][a] + exact[b][b] - 2.0 * exact[a][b]));
            }
        }
    }
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    assert!(ratios.len() > 50 && (0.9..1.15).contains(&mean), "{mean}");
}

#[test]
fn two_cliques_with_one_meeting_between_them_are_two_groups() {
    let all = (0..10).flat_map(|a| (0..a).map(move |b| [a, b]));
    let labels = |is_met: fn(&[usize; 2]) -> bool| {
        let meetings = all.clone().filter(is_met).map(|ends| (ends, 1.0));
        groups(10, meetings, &Watch::default()).unwrap()
    };
    let apart = labels(|&[a, b]| a % 2 == b % 2 || [a, b] == [5, 4]);
    assert!(apart[0] != apart[1] && (2..10).all(|vertex| apart[vertex] == apart[vertex % 2]));
    assert!(labels(|_| true).windows(2).all(|two| two[0] == two[1]));
}
