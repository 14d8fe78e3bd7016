//! The optimum of a network with further edges, from that of the network without them.
//!
//! The ranks and the flow are carried over (`carry`), and the recent part is solved by itself
//! (`recent`). That leaves the solver a few light rounds over the whole. They cannot be spared: at a
//! fine resolution, one more week can move a third of all ranks by 1.

mod carry;
mod recent;

use std::borrow::Cow;

use self::carry::carry;
use self::recent::{first_recent_time, solve_recent};
use super::fluc::finish;
use super::reduction::Reduction;
use crate::circulation::Solution;
use crate::{Error, Lam, Network, Optimum, Result, Terms, Ties, Watch};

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
        let (network, layout) = (&*reduction.network, reduction.layout());
        let (mut rank, mut flow) =
            carry(&self.solution, (earlier, self.layout), (network, layout))?;
        let new_pairs = network.pairs().saturating_sub(earlier.pairs());
        let Some(since) = first_recent_time(reduction, new_pairs)? else {
            return reduction.solve_from(&rank, &flow, watch);
        };
        solve_recent(reduction, since, (&mut rank, &mut flow), watch)?;
        reduction
            .problem()
            .solve_whole_from(&rank, flow.iter(), watch)
    }
}
