//! Orders against all permutations of small networks.

use super::*;
use crate::Weights;

fn random_network(random: &mut fastrand::Rng) -> Network {
    let (vertices, edges) = (random.u32(5..8), random.usize(15..50));
    let mut ends = || -> Vec<u32> { (0..edges).map(|_| random.u32(..vertices)).collect() };
    let (source, target) = (ends(), ends());
    let weight: Vec<i64> = (0..edges).map(|_| random.i64(1..5)).collect();
    Network::new(
        vertices as usize,
        &source,
        &target,
        None,
        Weights::Whole(&weight),
    )
    .unwrap()
}

/// The least cost of the orders that keep the first `fixed` ranks.
fn brute_force(leads: &[Lead], by: By, rank: &mut [i64], fixed: usize) -> Cost {
    let mut least = cost(leads, by, |vertex| rank[vertex as usize]);
    for other in fixed..rank.len() {
        rank.swap(fixed, other);
        least = least.min(brute_force(leads, by, rank, fixed + 1));
        rank.swap(fixed, other);
    }
    least
}

#[test]
fn the_exact_search_finds_the_best_order_from_any_start() {
    let (mut random, watch) = (fastrand::Rng::with_seed(1), Watch::default());
    let mut improved = 0;
    for by in [By::Weight, By::Pairs].repeat(100) {
        let network = random_network(&mut random);
        let place: Vec<u32> = (0..index(network.pairs())).collect();
        let leads = component::leads(&network, &place, by).unwrap();
        for one in component::components(place.len(), &leads, &watch).unwrap() {
            let mut order: Vec<u32> = (0..index(one.vertices.len())).collect();
            let mut rank: Vec<i64> = order.iter().map(|&vertex| vertex.into()).collect();
            random.shuffle(&mut order);
            let cost_of = |order: &[u32]| {
                let position = positions(order);
                cost(&one.leads, by, |vertex| position[vertex as usize].into())
            };
            let (before, least) = (cost_of(&order), brute_force(&one.leads, by, &mut rank, 0));
            let proven = exact::settle(&one, by, &mut order, &mut Budget(1e9), &watch).unwrap();
            assert_eq!((proven, cost_of(&order)), (Some(least), least));
            improved += usize::from(least < before);
        }
    }
    assert!(improved > 100);
}

#[test]
fn the_joined_order_costs_what_was_proven() {
    let mut random = fastrand::Rng::with_seed(2);
    for by in [By::Weight, By::Pairs].repeat(50) {
        let network = random_network(&mut random);
        let mut place: Vec<u32> = (0..index(network.pairs())).collect();
        let leads = component::leads(&network, &place, by).unwrap();
        random.shuffle(&mut place);
        let mut order = strict_order(&network, &place, by, 1.0, 0, &Watch::default()).unwrap();
        assert_eq!(order.least, cost_of_ranks(&network, &order.rank, by).ok());
        assert_eq!(
            order.least,
            Some(brute_force(&leads, by, &mut order.rank, 0))
        );
    }
}

#[test]
fn a_cancelled_search_gives_no_order() {
    let network = Network::new(3, &[0, 1, 2], &[1, 2, 0], None, Weights::Ones).unwrap();
    let watch = Watch::default();
    watch.cancel();
    let order = strict_order(&network, &[0, 1, 2], By::Weight, 1.0, 0, &watch);
    assert_eq!(order, Err(Error::Cancelled));
}
