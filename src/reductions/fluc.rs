//! Least `agony + lam * fluctuation`: problem 2 and section 4 of the paper.

use std::borrow::Cow;

use crate::circulation::{Arc, Problem, Solution};
use crate::integers::index;
use crate::{Error, Lam, Network, Result, Watch};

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

/// Optimal ranks, and the flow that proves them.
///
/// Its methods take the network that it was computed for.
#[derive(Debug, Clone)]
pub struct Optimum {
    lam: Lam,
    k: Option<usize>,
    solution: Solution,
    /// One rank a pair, where that is not the solution's own.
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
    let reduction = Reduction::new(network, lam)?;
    let problem = reduction.problem(k);
    let solution = problem.solve(watch)?;
    let top = solution.rank();
    let other = match ties {
        Ties::Top => None,
        Ties::Bottom => {
            let levels = top.iter().max().map_or(1, |&rank| rank + 1);
            Some(problem.bounds(&solution, levels, watch)?.1)
        }
        Ties::Steady => reduction.steadier(top, k, watch)?,
    };
    let rank = match other {
        None if reduction.node.is_none() => None,
        other => Some(reduction.of_pairs(other.unwrap_or_else(|| top.to_vec()))),
    };
    Ok(Optimum {
        lam,
        k,
        solution,
        rank,
    })
}

impl Optimum {
    /// One rank an active pair.
    pub fn rank(&self) -> &[i64] {
        self.rank.as_deref().unwrap_or(self.solution.rank())
    }

    /// Whether the flow proves `rank` optimal. It proves every optimum, and nothing else.
    pub fn proves(&self, network: &Network, rank: &[i64]) -> bool {
        Reduction::new(network, self.lam).is_ok_and(|reduction| {
            let problem = reduction.problem(self.k);
            (reduction.of_nodes(rank))
                .is_some_and(|rank| problem.is_proven(&rank, self.solution.flow()))
        })
    }

    /// The smallest and the largest rank of each pair over all optima within `levels` levels.
    pub fn bounds(
        &self,
        network: &Network,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let reduction = Reduction::new(network, self.lam)?;
        let (low, high) = (reduction.problem(self.k)).bounds(&self.solution, levels, watch)?;
        Ok((reduction.of_pairs(low), reduction.of_pairs(high)))
    }
}

/// A network and a price, as a general problem whose nodes are the pairs of `network`.
struct Reduction<'a> {
    network: Cow<'a, Network>,
    /// The node of each of the caller's pairs, if they were joined into one node a vertex.
    node: Option<Vec<u32>>,
    /// The capacities: of an edge for each unit of weight, and of a step.
    edge_price: i128,
    step_price: i128,
}

impl<'a> Reduction<'a> {
    fn new(network: &'a Network, lam: Lam) -> Result<Self> {
        // One step that costs more than all edges weigh is worse than giving everyone rank 0.
        if !lam.exceeds(network.total_weight()) {
            return Self::priced(network, lam.denominator, lam.numerator);
        }
        if network.steps().next().is_none() {
            return Self::priced(network, 1, 0);
        }
        let (joined, node) = network.contract(|_| false);
        Ok(Self {
            network: Cow::Owned(joined),
            node: Some(node),
            edge_price: 1,
            step_price: 0,
        })
    }

    fn priced(network: &'a Network, edge_price: i128, step_price: i128) -> Result<Self> {
        (network.total_weight().checked_mul(edge_price)).ok_or_else(too_fine)?;
        Ok(Self {
            network: Cow::Borrowed(network),
            node: None,
            edge_price,
            step_price,
        })
    }

    /// An arc `(u_t, v_t, w, 1)` for each edge, and `(lam, 0)` both ways for each step.
    fn problem(&self, k: Option<usize>) -> Problem<impl Iterator<Item = Arc> + Clone> {
        let edges = (self.network.edges())
            .map(|edge| Arc::new(edge.source, edge.target, edge.weight * self.edge_price, 1));
        let steps = (self.network.steps().map(index))
            .filter(|_| self.step_price > 0)
            .flat_map(|pair| [(pair, pair + 1), (pair + 1, pair)])
            .map(|(tail, head)| Arc::new(tail, head, self.step_price, 0));
        Problem::new(self.network.pairs(), edges.chain(steps)).within(k)
    }

    /// The smallest of the optima with least fluctuation, unless `top` is plainly that one.
    ///
    /// It is the smallest optimum at a price so slightly higher that all the fluctuation of `top`
    /// costs less extra than the least difference between two objectives.
    fn steadier(&self, top: &[i64], k: Option<usize>, watch: &Watch) -> Result<Option<Vec<i64>>> {
        let fluctuation = i128::from(self.network.fluctuation(top));
        if fluctuation == 0 {
            return Ok(None);
        }
        let finer = |price: i128| price.checked_mul(fluctuation + 1).ok_or_else(too_fine);
        let dearer = Reduction::priced(
            &self.network,
            finer(self.edge_price)?,
            finer(self.step_price)?.saturating_add(1),
        )?;
        Ok(Some(dearer.problem(k).solve(watch)?.rank().to_vec()))
    }

    /// One rank a pair, from one a node.
    fn of_pairs(&self, rank: Vec<i64>) -> Vec<i64> {
        match &self.node {
            Some(node) => node.iter().map(|&node| rank[node as usize]).collect(),
            None => rank,
        }
    }

    /// One rank a node, from one a pair, if the pairs of each node agree.
    fn of_nodes(&self, rank: &[i64]) -> Option<Vec<i64>> {
        let Some(node) = &self.node else {
            return Some(rank.to_vec());
        };
        let mut joined = vec![0; self.network.pairs()];
        for (&node, &rank) in node.iter().zip(rank) {
            joined[node as usize] = rank;
        }
        (self.of_pairs(joined.clone()) == rank).then_some(joined)
    }
}

fn too_fine() -> Error {
    Error::TooLarge(
        "the weights and lam together have too many digits: their total is too large to be exact. \
         Round them."
            .into(),
    )
}
