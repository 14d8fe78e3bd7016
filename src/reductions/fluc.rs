//! Least `agony + lam * fluctuation`: problem 2 of the paper, and the same under other [`Terms`].

use super::layout::Layout;
use super::reduction::Reduction;
use crate::circulation::Solution;
use crate::integers::Integers;
use crate::{Lam, Network, Result, Terms, Watch};

/// Which of several optimal rankings to return.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// The pointwise smallest: everyone as near the top as an optimum allows.
    #[default]
    Top,
    /// The pointwise largest within as many levels as `Top` takes.
    Bottom,
    /// The pointwise smallest of those with least fluctuation.
    Steady,
}

/// The ranks that are optimal at one price, and the flow that proves them.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct Optimum {
    lam: Lam,
    pub(super) terms: Terms,
    pub(super) k: Option<usize>,
    /// How far the tables of slopes had to reach.
    pub(super) reach: i64,
    pub(super) layout: Layout,
    /// Whether the nodes are the network's pairs, and not its vertices.
    pub(super) keeps_pairs: bool,
    pub(super) solution: Solution,
    /// One rank per pair, where that is not the solution's own.
    rank: Option<Vec<i64>>,
}

/// The ranks of least `agony + lam * fluctuation`, within `k` levels if `k` is given.
///
/// At `lam` 0 every time is ranked by itself; at infinity no rank changes. The crate's front page
/// has an example.
pub fn fluc(
    network: &Network,
    lam: Lam,
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<Optimum> {
    fluc_with(network, lam, &Terms::default(), k, ties, watch)
}

/// [`fluc`] under any [`Terms`]: a prior, another penalty, steps that are cheaper after a pause.
///
/// ```
/// use agony_rs::{Lam, Network, Penalty, Terms, Ties, Watch, Weights, fluc_with};
///
/// // Vertex 0 wins three of four contests: odds of 3, and `log(3)` is 1.10.
/// let network = Network::new(2, &[0, 0, 0, 1], &[1, 1, 1, 0], None, Weights::Ones)?;
/// let mut terms = Terms::default();
/// (terms.penalty, terms.resolution) = (Penalty::Logistic, 100);
/// let best = fluc_with(&network, Lam::INFINITE, &terms, None, Ties::Top, &Watch::default())?;
/// assert_eq!(best.rank(), [0, 110]);
/// # Ok::<(), agony_rs::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoOptimum`](crate::Error::NoOptimum) if the penalty would part two ranks without end.
pub fn fluc_with(
    network: &Network,
    lam: Lam,
    terms: &Terms,
    k: Option<usize>,
    ties: Ties,
    watch: &Watch,
) -> Result<Optimum> {
    fluc_near(network, lam, terms, k, ties, &[], watch)
}

/// [`fluc_with`], going on from the optima at up to two other prices.
pub(crate) fn fluc_near(
    network: &Network,
    lam: Lam,
    terms: &Terms,
    k: Option<usize>,
    ties: Ties,
    near: &[&Optimum],
    watch: &Watch,
) -> Result<Optimum> {
    let reach = near.first().map(|near| near.reach);
    let reduction = Reduction::new(network, lam, terms, k, reach)?;
    reduction.check_optimum_exists(watch)?;
    let (rank, flow) = between(reduction.layout(), lam, near)?;
    let solution = reduction.solve_from(rank, &flow, watch)?;
    drop(flow);
    finish(network, reduction, solution, lam, ties, watch)
}

/// The optimum of `network`, from a solution of its reduction, whose curves may be too short.
pub(super) fn finish<'a>(
    network: &'a Network,
    mut reduction: Reduction<'a>,
    mut solution: Solution,
    lam: Lam,
    ties: Ties,
    watch: &Watch,
) -> Result<Optimum> {
    let (terms, k) = (reduction.terms, reduction.k);
    while !(reduction.prices).reach_far_enough(&reduction.network, terms, solution.rank())? {
        let reach = reduction.prices.longer_reach(solution.rank())?;
        reduction = Reduction::new(network, lam, terms, k, Some(reach))?;
        for stride in reduction.prices.strides() {
            reduction.prices.set_stride(stride)?;
            solution = reduction.solve_from(solution.rank(), &solution.flow, watch)?;
        }
    }
    let top = solution.rank();
    let other = match ties {
        Ties::Bottom => {
            let levels = top[..reduction.network.pairs()]
                .iter()
                .max()
                .map_or(1, |&rank| rank + 1);
            Some(reduction.bounds(&solution, levels, watch)?.1)
        }
        Ties::Steady if reduction.network.fluctuation(top) > 0 => {
            Some(reduction.steadiest(&solution, watch)?)
        }
        Ties::Top | Ties::Steady => None,
    };
    let rank = match other {
        None if reduction.keeps_pairs() && top.len() == network.pairs() => None,
        other => Some(reduction.of_pairs(other.as_deref().unwrap_or(top))?),
    };
    Ok(Optimum {
        lam,
        terms: terms.clone(),
        k,
        reach: reduction.prices.reach(),
        layout: reduction.layout(),
        keeps_pairs: reduction.keeps_pairs(),
        solution,
        rank,
    })
}

/// The ranks of the nearest optimum, and the flow on a straight line between those of the two.
///
/// Capacities are linear in the price. So between two prices, that flow is a circulation within
/// the capacities but for rounding, and agrees with the ranks wherever the two optima are alike.
fn between<'a>(layout: Layout, lam: Lam, near: &[&'a Optimum]) -> Result<(&'a [i64], Integers)> {
    // Without steps, a problem has other arcs.
    let has_steps = |layout: Layout| layout.step(0).is_some();
    let mut alike = (near.iter()).filter(|near| has_steps(near.layout) && has_steps(layout));
    let Some(&one) = alike.next() else {
        return Ok((&[], Integers::try_zeros(0)?));
    };
    let other = *alike.next().unwrap_or(&one);
    let way = (lam.real() - one.lam.real()) / (other.lam.real() - one.lam.real());
    let way = if way.is_finite() { way } else { 0.0 };
    let rank = if way < 0.5 { one } else { other }.solution.rank();
    let scale = |near: &Optimum| layout.per_weight / near.layout.per_weight;
    let shares = ((1.0 - way) * scale(one), way * scale(other));
    let flows = one.solution.flow().zip(other.solution.flow());
    let flow = flows.map(|(a, b)| nearest(real(a) * shares.0 + real(b) * shares.1).into());
    Ok((rank, Integers::try_collect(flow)?))
}

/// Conversions between `f64` and `i128` are slow, so a starting flow goes through 64 bits.
fn real(flow: i128) -> f64 {
    i64::try_from(flow).unwrap_or(i64::MAX) as f64
}

#[allow(clippy::cast_possible_truncation, reason = "any start will do")]
fn nearest(flow: f64) -> i64 {
    (flow + 0.5f64.copysign(flow)) as i64
}

impl Optimum {
    /// One rank per active pair. [`Terms::middles`] gives the middle that goes with them.
    pub fn rank(&self) -> &[i64] {
        self.rank.as_deref().unwrap_or(self.solution.rank())
    }

    /// The optimum at another price. It is that of [`fluc_with`], found sooner if the price is
    /// near.
    pub fn at(&self, network: &Network, lam: Lam, ties: Ties, watch: &Watch) -> Result<Self> {
        fluc_near(network, lam, &self.terms, self.k, ties, &[self], watch)
    }

    /// Whether the flow proves `rank` optimal. It proves every optimum, and nothing else.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        self.reduction(network).is_ok_and(|reduction| {
            (reduction.of_nodes(rank))
                .is_some_and(|rank| reduction.problem().is_proven(&rank, self.solution.flow()))
        })
    }

    /// The smallest and the largest rank of each pair over all optima within `levels` levels.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) if this is no optimum of `network`, or none fits.
    pub fn bounds(
        &self,
        network: &Network,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let reduction = self.reduction(network)?;
        let (low, high) = reduction.bounds(&self.solution, levels, watch)?;
        Ok((reduction.of_pairs(&low)?, reduction.of_pairs(&high)?))
    }

    fn reduction<'a>(&'a self, network: &'a Network) -> Result<Reduction<'a>> {
        Reduction::new(network, self.lam, &self.terms, self.k, Some(self.reach))
    }
}
