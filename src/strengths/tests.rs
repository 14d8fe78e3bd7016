//! The posterior against the inverse of its precision matrix.

use super::{Contest, Strengths, Timelines, variances};
use crate::{Network, Watch, tiny};

fn clock() -> Vec<f64> {
    (0..8).map(|time| f64::from(time * time)).collect()
}

fn network(seed: usize) -> Network {
    tiny::network(seed, 5, 40, 8)
}

fn posterior(seed: usize) -> Strengths {
    let network = network(seed);
    // Each fit goes on from the one before, until the variances belong to the final means.
    let fit = |earlier: Option<Strengths>, _| {
        let time = Timelines::new(&network, &clock()).unwrap();
        let contests: Vec<Contest> = (network.edges())
            .map(|e| Contest::new([e.source, e.target], [e.weight as f64, 0.0], 0.0, &time))
            .collect();
        Strengths::new(&contests, time, 1.0, earlier.as_ref(), &Watch::default()).ok()
    };
    (0..60).fold(None, fit).unwrap()
}

/// The precision that the prior of the opponents gives, from its definition.
fn of_opponents(strengths: &Strengths) -> Vec<Vec<f64>> {
    let (gaussian, pairs) = (&strengths.gaussian, strengths.gaussian.own.len());
    let opponents = gaussian.opponents.as_ref().unwrap();
    // For a strength of 1 at one pair: how far each vertex is from its centre, and the offset.
    let distances = |pair: usize| {
        let values: Vec<_> = (0..pairs).map(|at| [f64::from(at == pair)]).collect();
        let centres = opponents.centres(&gaussian.links, &values);
        let above = |vertex: usize, first: usize| values[first][0] - centres[vertex][0];
        let mut all: Vec<f64> = opponents.firsts().map(|(v, f)| above(v, f)).collect();
        let newness = opponents.firsts().map(|(v, _)| opponents.newness[v]);
        all.push(dot(&all, &newness.collect::<Vec<_>>()));
        all
    };
    let columns: Vec<Vec<f64>> = (0..pairs).map(distances).collect();
    let row = |a: &Vec<f64>| {
        columns
            .iter()
            .map(|b| dot(a, b) / gaussian.scales.spread)
            .collect()
    };
    columns.iter().map(row).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The covariance of all pairs, with the links among them or else with each line by itself.
fn covariance(strengths: &Strengths, with_links: bool) -> Vec<Vec<f64>> {
    let pairs = strengths.gaussian.own.len();
    let (mut matrix, scales) = (vec![vec![0.0; pairs]; pairs], strengths.scales());
    if with_links {
        matrix = of_opponents(strengths);
    }
    for pair in 0..pairs {
        matrix[pair][pair] += strengths.gaussian.information[pair];
        let Some(pause) = strengths.time.pause_before(pair) else {
            matrix[pair][pair] += f64::from(!with_links) / scales.spread;
            continue;
        };
        for (row, column, sign) in [(0, 0, 1.0), (1, 1, 1.0), (0, 1, -1.0), (1, 0, -1.0)] {
            matrix[pair - row][pair - column] += sign / (scales.drift * pause);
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
    for strengths in (0..5).map(posterior) {
        let exact = covariance(&strengths, false);
        for (pair, (variance, with_next)) in strengths.gaussian.own.iter().enumerate() {
            assert!((variance - exact[pair][pair]).abs() < 1e-3);
            assert!((with_next - exact[pair].get(pair + 1).unwrap_or(&0.0)).abs() < 1e-3);
        }
    }
}

#[test]
fn the_draws_give_the_variance_above_the_field() {
    let mut ratios = Vec::new();
    for (seed, strengths) in (0..20).map(posterior).enumerate() {
        let place: Vec<u32> = (0..5)
            .map(|v| v + 5 * u32::try_from(seed).unwrap())
            .collect();
        let together = strengths
            .together(
                &place,
                vec![0.0; strengths.gaussian.own.len()],
                &Watch::default(),
            )
            .unwrap();
        let (exact, time) = (covariance(&strengths, true), &strengths.time);
        for moment in clock() {
            let at = together.field.at(moment);
            for vertex in 0..5 {
                let Some(own) = time.line(vertex).find(|&pair| time.moment[pair] == moment) else {
                    continue;
                };
                let mut contrast = vec![0.0; exact.len()];
                contrast[own] = 1.0;
                for other in 0..5 {
                    if let Some(place) = time.place(other, moment) {
                        contrast[place.pairs[0]] -= together.field.share(other, at);
                    }
                }
                let pulled: Vec<f64> = exact.iter().map(|row| dot(row, &contrast)).collect();
                let (_, variance) = strengths.in_field(&together, vertex, moment);
                ratios.push(variance / dot(&pulled, &contrast));
            }
        }
    }
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    assert!(ratios.len() > 300 && (0.9..1.15).contains(&mean), "{mean}");
}

#[test]
fn the_means_balance_the_contests_against_the_prior() {
    for strengths in (0..5).map(posterior) {
        let gaussian = &strengths.gaussian;
        let mut observed: Vec<f64> = (0..gaussian.mean.len())
            .map(|at| gaussian.seen(at)[0])
            .collect();
        for link in &gaussian.links {
            let [a, b] = link.ends.map(|end| end as usize);
            observed[a] -= link.information * gaussian.mean[b][0];
            observed[b] -= link.information * gaussian.mean[a][0];
        }
        for (row, [mean]) in covariance(&strengths, true).iter().zip(&gaussian.mean) {
            assert!((dot(row, &observed) - mean).abs() < 5e-3);
        }
    }
}

#[test]
fn without_drift_level_ranks_have_the_variance_of_their_even_contests() {
    let (network, scales) = (
        network(0),
        super::Scales {
            spread: 2.0,
            drift: 0.0,
        },
    );
    let level = vec![0; network.pairs()];
    let found = variances(&network, &clock(), &level, 1.0, 3.0, scales).unwrap();
    for pairs in (0..5).map(|vertex| network.pairs_of(vertex)) {
        let is_own = |end: u32| pairs.contains(&(end as usize));
        let own = network
            .edges()
            .filter(|e| is_own(e.source) || is_own(e.target));
        let contests = own.map(|edge| edge.weight as f64).sum::<f64>() / 3.0;
        let expected = 1.0 / (1.0 / 2.0 + contests / 4.0);
        assert!(found[pairs].iter().all(|x| (x - expected).abs() < 1e-12));
    }
}
