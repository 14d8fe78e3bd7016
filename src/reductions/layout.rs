//! Where the arcs of each edge, step and tie to the middle lie in the reduction of `fluc`.

use crate::Network;
use crate::terms::Prices;

/// The plain arcs come first, then the convex ones. Within each kind the order is edges, steps,
/// ties. The last plain arcs are those of a fence, if there is one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    /// How many pairs, edges and vertices with edges the network has.
    sizes: [usize; 3],
    first_edge: usize,
    first_step: Option<usize>,
    first_tie: Option<usize>,
    /// One convex arc, or a plain one each way.
    arcs_per_tie: usize,
    arcs: usize,
    /// The capacity that stands for a weight of 1, as the weights were given.
    pub per_weight: f64,
}

impl Layout {
    pub fn new(network: &Network, prices: &Prices, fence_arcs: usize) -> Self {
        let sizes @ [pairs, edges, lines] = sizes(network);
        let steps = if prices.step > 0 { pairs - lines } else { 0 };
        let ties = if prices.prior > 0 { lines } else { 0 };
        let plain_edges = if prices.edge_curve.is_some() {
            0
        } else {
            edges
        };
        let plain_ties = if prices.prior_curve.is_some() {
            0
        } else {
            ties
        };
        let plain = plain_edges + 2 * steps + 2 * plain_ties + fence_arcs;
        let arcs = plain + (edges - plain_edges) + (ties - plain_ties);
        let (first_tie, arcs_per_tie) = match plain_ties {
            0 => (arcs - ties, 1),
            _ => (plain_edges + 2 * steps, 2),
        };
        Self {
            sizes,
            first_edge: if plain_edges > 0 { 0 } else { plain },
            first_step: (prices.step > 0).then_some(plain_edges),
            first_tie: (prices.prior > 0).then_some(first_tie),
            arcs_per_tie,
            arcs,
            per_weight: prices.scale as f64 / network.unit().real(1.0),
        }
    }

    /// Whether this may be the layout of `network`.
    pub fn fits(self, network: &Network) -> bool {
        self.sizes == sizes(network)
    }

    pub fn arcs(self) -> usize {
        self.arcs
    }

    #[inline]
    pub fn edge(self, position: usize) -> usize {
        self.first_edge + position
    }

    /// The arc forward in time of the step at `position`, if steps have a price. The next arc leads
    /// back.
    #[inline]
    pub fn step(self, position: usize) -> Option<usize> {
        self.first_step.map(|first| first + 2 * position)
    }

    /// The arc to the middle of the tie at `position`, if there is a prior, and how many arcs the
    /// tie has.
    #[inline]
    pub fn tie(self, position: usize) -> Option<(usize, usize)> {
        (self.first_tie).map(|first| (first + self.arcs_per_tie * position, self.arcs_per_tie))
    }
}

fn sizes(network: &Network) -> [usize; 3] {
    let lines = network.first_pairs().count();
    [network.pairs(), network.edges().len(), lines]
}
