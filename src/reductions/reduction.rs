//! A network, a price and terms as a general problem: section 4 of the paper.

use std::borrow::Cow;

use super::layout::Layout;
use super::steady::Optima;
use crate::bits::Bits;
use crate::circulation::{Arc, ConvexArc, Curve, Problem, Solution, strong_components};
use crate::integers::{Int, Integers, index};
use crate::terms::Prices;
use crate::{Error, Lam, Network, Penalty, Result, Terms, Watch, memory};

/// A limit on the levels beyond this one is never reached, and would only overflow.
const FURTHEST_FENCE: i64 = 1 << 32;

/// The general problem whose nodes are the pairs of `network`, and then the middle if there is one.
///
/// The solver's limit on the levels holds for all nodes, but starts may put the middle beyond it.
/// Then a *fence* takes its place: one more node, to which infinite arcs keep every pair near.
pub(super) struct Reduction<'a> {
    /// The caller's network, or that with one pair per vertex if no rank can change.
    pub network: Cow<'a, Network>,
    /// The node of each of the caller's pairs, if they were joined into one node per vertex.
    node: Option<Vec<u32>>,
    pub terms: &'a Terms,
    pub k: Option<usize>,
    pub prices: Prices,
    /// The pair before each step that has a price.
    steps: Bits,
    /// The pairs that are tied to the middle, and how many ranks above its node each is drawn to.
    tied: Vec<(u32, i32)>,
    /// The last rank allowed, if there is a fence.
    fence: Option<i64>,
}

impl<'a> Reduction<'a> {
    /// `reach` is as in [`Prices::new`].
    pub fn new(
        network: &'a Network,
        lam: Lam,
        terms: &'a Terms,
        k: Option<usize>,
        reach: Option<i64>,
    ) -> Result<Self> {
        terms.check()?;
        terms.check_shifts(network)?;
        terms.check_start(network)?;
        // A step saves less agony than all edges weigh.
        let is_plain = terms.penalty == Penalty::Agony && terms.lam_decay == 0.0;
        let is_static = lam == Lam::INFINITE || is_plain && lam.exceeds(network.total_weight());
        let (network, node) = if is_static && network.steps().next().is_some() {
            let (joined, node) = network.contract(|_| false)?;
            (Cow::Owned(joined), Some(node))
        } else {
            (Cow::Borrowed(network), None)
        };
        let lam = if is_static { Lam::ZERO } else { lam };
        let prices = Prices::new(&network, lam, terms, reach)?;
        let (mut steps, mut tied) = (Bits::default(), Vec::new());
        if prices.step > 0 {
            steps = Bits::of(network.steps(), network.pairs())?;
        }
        if prices.prior > 0 {
            memory::reserve(&mut tied, network.vertices())?;
            tied.extend(terms.starts(&network).map(|(pair, start)| {
                (
                    index(pair),
                    i32::narrow((start - prices.lowest_start).into()),
                )
            }));
        }
        let fence = k
            .filter(|&k| k > 0 && tied.iter().any(|&(_, above)| above > 0))
            .map(|k| i64::try_from(k - 1).map_or(FURTHEST_FENCE, |last| last.min(FURTHEST_FENCE)));
        Ok(Self {
            fence,
            steps,
            tied,
            prices,
            network,
            node,
            terms,
            k,
        })
    }

    pub fn problem(
        &self,
    ) -> Problem<impl Iterator<Item = Arc> + Clone, impl Iterator<Item = ConvexArc> + Clone> {
        let nodes = self.network.pairs() + usize::from(self.prices.prior > 0);
        let nodes = nodes + usize::from(self.fence.is_some());
        (Problem::new(nodes, self.arcs()).with_convex(self.curves(), self.convex_arcs()))
            .within(self.solver_limit())
    }

    fn solver_limit(&self) -> Option<usize> {
        self.k.filter(|_| self.fence.is_none())
    }

    fn fence_arcs(&self) -> usize {
        self.fence.map_or(0, |_| 2 * self.network.pairs())
    }

    /// The smallest and the largest rank of each node, over the optima whose pairs fit in `levels`.
    pub fn bounds(
        &self,
        solution: &Solution,
        levels: i64,
        watch: &Watch,
    ) -> Result<(Vec<i64>, Vec<i64>)> {
        let levels = self.fence.map_or(levels, |last| levels.min(last + 1));
        let highest = self.tied.iter().map(|&(_, above)| above).max().unwrap_or(0);
        let middle = self.network.pairs();
        let headroom = |node: usize| if node == middle { highest.into() } else { 0 };
        (self.problem()).bounds_with_headroom(solution, levels, headroom, watch)
    }

    /// An arc `(u_t, v_t, w, 1 - shift)` for each edge, `(lam, 0)` both ways for each step, and
    /// `(prior, ±start)` both ways between each vertex's first pair and the middle.
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + Clone {
        let (network, prices) = (&*self.network, &self.prices);
        let middle = index(network.pairs());
        let edges = network.edges().len() * usize::from(prices.edge_curve.is_none());
        let ties = self.tied.len() * usize::from(prices.prior_curve.is_none());
        let first_tie = edges + 2 * self.steps.len();
        let (first_fence, fence) = (first_tie + 2 * ties, self.fence.unwrap_or(0));
        let (mut steps, mut before) = (self.steps.iter(), 0);
        // The solver reads the arcs many times, and does so far faster than from chained iterators.
        (0..first_fence + self.fence_arcs()).map(
            #[inline(always)]
            move |arc| {
                if arc < edges {
                    return prices.hinge(network.edge(arc));
                }
                let (one, other, capacity, [along, back]) = if arc < first_tie {
                    if (arc - edges) % 2 == 0 {
                        before = steps.next().unwrap_or(0);
                    }
                    (
                        before,
                        before + 1,
                        prices.of_step((arc - edges) / 2),
                        [0, 0],
                    )
                } else if arc < first_fence {
                    let (pair, above) = self.tied[(arc - first_tie) / 2];
                    (pair, middle, prices.prior, [above, -above].map(i64::from))
                } else {
                    (
                        index((arc - first_fence) / 2),
                        middle + 1,
                        Arc::INFINITE,
                        [-fence, 0],
                    )
                };
                match (arc - edges) % 2 {
                    0 => Arc::new(one, other, capacity, along),
                    _ => Arc::new(other, one, capacity, back),
                }
            },
        )
    }

    /// The edges and the ties to the middle whose cost is a curve.
    pub fn convex_arcs(&self) -> impl Iterator<Item = ConvexArc> + Clone {
        let (network, prices) = (&*self.network, &self.prices);
        let middle = index(network.pairs());
        let edges = network.edges().len() * usize::from(prices.edge_curve.is_some());
        let ties = self.tied.len() * usize::from(prices.prior_curve.is_some());
        (0..edges + ties).map(move |arc| {
            if arc < edges {
                prices.curved(network.edge(arc))
            } else {
                let (pair, above) = self.tied[arc - edges];
                ConvexArc::new(pair, middle, prices.prior, 1).with_shift(above)
            }
        })
    }

    pub fn solve_from(&self, rank: &[i64], flow: &Integers, watch: &Watch) -> Result<Solution> {
        self.problem().solve_from(rank, flow.iter(), watch)
    }

    pub fn layout(&self) -> Layout {
        Layout::new(&self.network, &self.prices, self.fence_arcs())
    }

    pub fn curves(&self) -> Vec<Curve> {
        let curves = [&self.prices.edge_curve, &self.prices.prior_curve];
        curves.into_iter().flatten().cloned().collect()
    }

    /// Whether every pair has a way to the middle and back, so that all are one component.
    fn all_are_held(&self) -> bool {
        self.prices.prior > 0 && (self.prices.step > 0 || self.network.steps().next().is_none())
    }

    /// Fails if the objective only nears its least value as some ranks part without end.
    ///
    /// They do under a penalty that falls for ever, along an edge from which no arcs lead back.
    pub fn check_optimum_exists(&self, watch: &Watch) -> Result<()> {
        let network = &*self.network;
        if !self.terms.penalty.falls_for_ever() || self.k.is_some() || self.all_are_held() {
            return Ok(());
        }
        let others = self.arcs().map(|arc| (arc.tail, arc.head));
        let ties = (self.convex_arcs().filter(|arc| arc.curve == 1))
            .flat_map(|arc| [(arc.tail, arc.head), (arc.head, arc.tail)]);
        let edges = network.edges().map(|edge| (edge.source, edge.target));
        let ends = edges.clone().chain(others).chain(ties);
        let component = strong_components(network.pairs() + 1, ends, watch)?;
        let mut one_way = edges.filter(|&(a, b)| component[a as usize] != component[b as usize]);
        one_way.next().map_or(Ok(()), |(above, below)| {
            Err(Error::NoOptimum {
                above: network.vertex_of(above as usize),
                below: network.vertex_of(below as usize),
            })
        })
    }

    /// The smallest of the optima with least fluctuation, one rank per node.
    pub fn steadiest(&self, solution: &Solution, watch: &Watch) -> Result<Vec<i64>> {
        let (arcs, convex, curves) = (self.arcs(), self.convex_arcs(), self.curves());
        Optima::new(
            &self.network,
            solution,
            arcs,
            convex,
            &curves,
            self.solver_limit(),
        )?
        .steadiest(&self.network, watch)
    }

    /// Whether the nodes are the caller's pairs, and perhaps the middle.
    pub fn keeps_pairs(&self) -> bool {
        self.node.is_none()
    }

    /// One rank per pair, from one per node.
    pub fn of_pairs(&self, rank: &[i64]) -> Result<Vec<i64>> {
        match &self.node {
            Some(node) => memory::collected(node.iter().map(|&node| rank[node as usize])),
            None => memory::collected(rank[..self.network.pairs()].iter().copied()),
        }
    }

    /// One rank per node, from one per pair, if the pairs of each node agree.
    pub fn of_nodes(&self, rank: &[i64]) -> Option<Vec<i64>> {
        let mut joined = vec![0; self.network.pairs()];
        for (pair, &rank) in rank.iter().enumerate() {
            let node = match &self.node {
                Some(node) => *node.get(pair)? as usize,
                None => pair,
            };
            *joined.get_mut(node)? = rank;
        }
        (self.of_pairs(&joined).ok()? == rank).then_some(())?;
        if self.prices.prior > 0 {
            let middles = self.terms.middles(&self.network, &joined);
            joined.push(middles.map_or(0, |middles| middles.start() - self.prices.lowest_start));
        }
        joined.extend(self.fence.map(|_| 0));
        Some(joined)
    }
}
