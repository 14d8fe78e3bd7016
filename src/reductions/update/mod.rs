//! The optimum of a network with further edges, from that of the network without them.
//!
//! The ranks and the flow are carried over (`carry`). Where that leaves only a few nodes out of
//! balance, `repair` sees to them one by one, with arcs that are looked up as needed (`lookup`).
//! Else the solver goes on from there. Either way the result is the pointwise smallest optimum.

mod carry;
mod lookup;
mod repair;
mod settle;
mod side;
mod state;

use std::borrow::Cow;

use self::carry::{Carried, carry};
use self::lookup::ArcsByNode;
use self::repair::{Repaired, repair};
use super::fluc::finish;
use super::reduction::Reduction;
use crate::circulation::Solution;
use crate::integers::Integers;
use crate::{Error, Lam, Network, Optimum, Penalty, Result, Terms, Ties, Watch};

impl Optimum {
    /// The optimum of `network`, going on from this one, which is that of `earlier`.
    ///
    /// It is that of [`fluc_with`](crate::fluc_with) for the same `k`, found sooner if the two
    /// have much in common. They should number their vertices and times alike; `network` may
    /// have further vertices, edges at any time, and another unit.
    ///
    /// ```
    /// use agony_rs::{Network, Terms, Ties, Watch, Weights, fluc};
    ///
    /// let (terms, watch) = (Terms::default(), Watch::default());
    /// let so_far = Network::new(2, &[0], &[1], Some(&[0]), Weights::Ones)?;
    /// let best = fluc(&so_far, so_far.lam(2.0)?, None, Ties::Top, &watch)?;
    ///
    /// // A week later, a newcomer beats the leader.
    /// let week = Network::new(3, &[2], &[0], Some(&[7]), Weights::Ones)?;
    /// let all = so_far.joined(&week)?.expect("the weights are whole");
    /// let best = best.update(&so_far, &all, all.lam(2.0)?, &terms, Ties::Top, &watch)?;
    /// assert_eq!(best.rank(), [1, 1, 2, 0]);
    /// # Ok::<(), agony_rs::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `fluc_with`, and [`Error::Invalid`] if this is no optimum of `earlier`.
    pub fn update(
        &self,
        earlier: &Network,
        network: &Network,
        lam: Lam,
        terms: &Terms,
        ties: Ties,
        watch: &Watch,
    ) -> Result<Self> {
        let earlier = match self.keeps_pairs {
            true => Cow::Borrowed(earlier),
            false => Cow::Owned(earlier.contract(|_| false)?.0),
        };
        if !self.layout.fits(&earlier) {
            return Err(Error::another_network());
        }
        let reach = (terms.resolution == self.terms.resolution).then_some(self.reach);
        let reduction = Reduction::new(network, lam, terms, self.k, reach)?;
        reduction.check_optimum_exists(watch)?;
        let solution = self.go_on(&earlier, &reduction, watch)?;
        finish(network, reduction, solution, lam, ties, watch)
    }

    fn go_on(&self, earlier: &Network, reduction: &Reduction, watch: &Watch) -> Result<Solution> {
        let terms = reduction.terms;
        let (network, layout) = (&*reduction.network, reduction.layout());
        let Carried {
            rank,
            flow,
            changed,
        } = carry(&self.solution, (earlier, self.layout), (network, layout))?;
        // Under `lam_decay` a new pause can move the median, and with it the price of every step.
        let has_same_arcs =
            *terms == self.terms && terms.lam_decay == 0.0 && layout.has_prices_of(self.layout);
        // No capacity exceeds that of all edges together by more than 1.
        let is_small = network.total_weight() * reduction.prices.edge < i64::MAX.into();
        let can_repair = terms.start.is_none()
            && has_same_arcs
            && is_small
            && terms.penalty == Penalty::Agony
            && self.k.is_none();
        let solve = |rank: &[i64], flow: &Integers| match reduction.all_are_held() {
            true => reduction.problem().solve_whole_from(rank, flow, watch),
            false => reduction.solve_from(rank, flow, watch),
        };
        let Some(changed) = changed.filter(|_| can_repair) else {
            return solve(&rank, &flow);
        };
        let arcs = ArcsByNode::new(network, &reduction.prices)?;
        match repair(&arcs, (rank, flow), changed, watch)? {
            Repaired::Wholly(solution) => Ok(solution),
            Repaired::Partly(rank, flow) => {
                drop(arcs);
                solve(&rank, &flow)
            }
        }
    }
}
