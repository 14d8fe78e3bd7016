//! A lower bound on the upsets, from cycles that share out the weights of the leads.
//!
//! Every cycle holds an upset. So if each cycle gets an amount, and the cycles through a lead get no
//! more than its weight together, then every order costs at least the sum of the amounts. The
//! largest such sum is a linear program, which the simplex method solves here, adding cycles as
//! they become useful. Its floats only propose amounts: [`pack`] grants them in exact integers.

use super::Budget;
use super::component::Component;
use crate::{Result, Watch};

/// Amounts count in this many parts of a weight.
pub(super) const PARTS: i128 = 1 << 24;
/// Smaller numbers are taken for errors of rounding.
const TOLERANCE: f64 = 1e-7;

/// The leads of a cycle, by their numbers in the component.
type Cycle = Vec<usize>;

/// Cycles with their amounts. If the budget runs out they are still valid, but add up to less.
pub(super) fn pack(
    component: &Component,
    budget: &mut Budget,
    watch: &Watch,
) -> Result<Vec<(Cycle, i128)>> {
    let mut simplex = Simplex::new(component);
    let mut candidates = Vec::new();
    while !budget.is_spent() {
        watch.check()?;
        if !simplex.improve(&candidates, budget) {
            candidates = cheap_cycles(component, &simplex.price, budget);
            if !simplex.improve(&candidates, budget) {
                break;
            }
        }
    }

    let mut left: Vec<i128> = component.leads.iter().map(|x| x.weight * PARTS).collect();
    let mut packed = Vec::new();
    for (cycle, proposed) in simplex.basis.into_iter().zip(simplex.amount) {
        let Some(cycle) = cycle else { continue };
        #[allow(clippy::cast_possible_truncation, reason = "it is meant to round down")]
        let proposed = (proposed * PARTS as f64) as i128;
        let amount = cycle
            .iter()
            .map(|&lead| left[lead])
            .fold(proposed, i128::min);
        if amount > 0 {
            cycle.iter().for_each(|&lead| left[lead] -= amount);
            packed.push((cycle, amount));
        }
    }
    Ok(packed)
}

/// The revised simplex method, with one row for each lead.
struct Simplex {
    /// The cycle that is basic in each row, or `None` where that is the unused weight of a lead.
    basis: Vec<Option<Cycle>>,
    amount: Vec<f64>,
    /// The inverse of the basis, row by row.
    inverse: Vec<Vec<f64>>,
    /// The dual value of each lead. A cycle whose prices add up to less than 1 is worth adding.
    price: Vec<f64>,
}

impl Simplex {
    fn new(component: &Component) -> Self {
        let rows = component.leads.len();
        // Equal weights would make the method stall, so each is lowered by a trifle of its own.
        let mut random = fastrand::Rng::with_seed(0);
        let weights = component.leads.iter().map(|lead| lead.weight as f64);
        let unit_row = |row| (0..rows).map(|lead| f64::from(lead == row)).collect();
        Self {
            basis: vec![None; rows],
            amount: weights
                .map(|weight| weight * (1.0 - TOLERANCE * random.f64()))
                .collect(),
            inverse: (0..rows).map(unit_row).collect(),
            price: vec![0.0; rows],
        }
    }

    /// Brings in the cycle or unused weight that gains most. Returns whether there is one.
    fn improve(&mut self, candidates: &[Cycle], budget: &mut Budget) -> bool {
        let (mut gain, mut entering) = (TOLERANCE, None);
        for (lead, &price) in self.price.iter().enumerate() {
            if -price > gain {
                (gain, entering) = (-price, Some(vec![lead]));
            }
        }
        for cycle in candidates {
            let profit = 1.0 - cycle.iter().map(|&lead| self.price[lead]).sum::<f64>();
            if profit > gain {
                (gain, entering) = (profit, Some(cycle.clone()));
            }
        }
        let Some(leads) = entering else { return false };

        let rows = self.basis.len();
        let use_of = |row: &Vec<f64>| leads.iter().map(|&lead| row[lead]).sum();
        let column: Vec<f64> = self.inverse.iter().map(use_of).collect();
        let limits = (0..rows).filter(|&row| column[row] > TOLERANCE);
        let limits = limits.map(|row| (self.amount[row].max(0.0) / column[row], row));
        let Some((amount, leaving)) = limits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        let pivot: Vec<f64> = self.inverse[leaving]
            .iter()
            .map(|x| x / column[leaving])
            .collect();
        for row in (0..rows).filter(|&row| column[row].abs() > TOLERANCE * TOLERANCE) {
            add_multiple(&mut self.inverse[row], -column[row], &pivot);
            self.amount[row] -= column[row] * amount;
            budget.spend(rows / 4); // The processor does several of these products at once.
        }
        budget.spend(2 * rows * leads.len());
        add_multiple(&mut self.price, gain, &pivot);
        self.inverse[leaving] = pivot;
        self.amount[leaving] = amount;
        self.basis[leaving] = (leads.len() > 1).then_some(leads);
        true
    }
}

fn add_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, added) in row.iter_mut().zip(other) {
        *entry += factor * added;
    }
}

/// The cheapest cycle through each lead, if it costs less than 1, by Floyd and Warshall's method.
fn cheap_cycles(component: &Component, price: &[f64], budget: &mut Budget) -> Vec<Cycle> {
    let (count, leads) = (component.vertices.len(), &component.leads);
    budget.spend(count.pow(3));
    // The price of the cheapest path between two vertices, and its first lead.
    let mut path = vec![vec![(f64::INFINITY, 0); count]; count];
    for (number, lead) in leads.iter().enumerate() {
        // No lead is free, so that of equal paths the shortest is taken.
        let length = price[number].max(0.0) + TOLERANCE;
        path[lead.winner as usize][lead.loser as usize] = (length, number);
    }
    for via in 0..count {
        let onward = path[via].clone();
        for from in &mut path {
            let (so_far, first) = from[via];
            for (known, (rest, _)) in from.iter_mut().zip(&onward) {
                if so_far + rest < known.0 {
                    *known = (so_far + rest, first);
                }
            }
        }
    }
    let cycle_through = |number: usize| {
        let (start, mut at) = (leads[number].winner as usize, leads[number].loser as usize);
        (price[number] + path[at][start].0 < 1.0).then_some(())?;
        let mut cycle = vec![number];
        while at != start && cycle.len() < count {
            cycle.push(path[at][start].1);
            at = leads[path[at][start].1].loser as usize;
        }
        (at == start).then_some(cycle)
    };
    (0..leads.len()).filter_map(cycle_through).collect()
}
