//! The arcs of the reduction of `fluc` under the paper's penalty, node by node.

use crate::circulation::Arc;
use crate::integers::index;
use crate::reductions::layout::Layout;
use crate::terms::Prices;
use crate::{Network, Result, memory};

/// In [`Pair::line`]: the pair is the first of its vertex, and the last.
const FIRST: u32 = 1 << 31;
const LAST: u32 = 1 << 30;

#[derive(Clone, Copy, Default)]
struct Pair {
    /// Where the pair's edges begin among the network's, and among `arriving`.
    first_out: u32,
    first_in: u32,
    /// How many earlier vertices have edges, with [`FIRST`] and [`LAST`].
    line: u32,
}

pub(super) struct ArcsByNode<'a> {
    network: &'a Network,
    prices: &'a Prices,
    layout: Layout,
    /// One for each pair, and one more.
    pairs: Vec<Pair>,
    /// The positions of the edges, in the order of their targets.
    arriving: Vec<u32>,
}

impl<'a> ArcsByNode<'a> {
    pub fn new(network: &'a Network, prices: &'a Prices) -> Result<Self> {
        let mut pairs = memory::filled(Pair::default(), network.pairs() + 1)?;
        for &(source, target) in network.ends() {
            pairs[source as usize].first_out += 1;
            pairs[target as usize].first_in += 1;
        }
        let (mut leaving, mut arrived) = (0, 0);
        for pair in &mut pairs {
            (pair.first_out, leaving) = (leaving, leaving + pair.first_out);
            arrived += pair.first_in;
            pair.first_in = arrived;
        }
        let mut arriving = memory::filled(0, network.ends().len())?;
        for (position, &(_, target)) in network.ends().iter().enumerate() {
            let first_in = &mut pairs[target as usize].first_in;
            *first_in -= 1;
            arriving[*first_in as usize] = index(position);
        }
        let lines = (0..network.vertices()).map(|vertex| network.pairs_of(vertex));
        for (number, line) in (0..).zip(lines.filter(|line| !line.is_empty())) {
            (pairs[line.clone()].iter_mut()).for_each(|pair| pair.line = number);
            pairs[line.start].line |= FIRST;
            pairs[line.end - 1].line |= LAST;
        }
        Ok(Self {
            network,
            prices,
            layout: Layout::new(network, prices, 0),
            pairs,
            arriving,
        })
    }

    #[inline(always)]
    fn visit_tie(&self, line: usize, pair: u32, visit: &mut impl FnMut(usize, Arc)) {
        let (middle, prior) = (index(self.network.pairs()), self.prices.prior);
        if let Some((arc, _)) = self.layout.tie(line) {
            both_ways(arc, pair, middle, prior, visit);
        }
    }

    /// Shows each arc at `node` to `visit`, with the position of its flow.
    #[inline(always)]
    pub fn arcs_at(&self, node: u32, mut visit: impl FnMut(usize, Arc)) {
        let Some(&[pair, next]) = self.pairs[node as usize..].first_chunk() else {
            let firsts = self.network.first_pairs().enumerate();
            return firsts.for_each(|(line, pair)| self.visit_tie(line, index(pair), &mut visit));
        };
        let line = (pair.line & !(FIRST | LAST)) as usize;
        let steps =
            node - u32::from(pair.line & FIRST == 0)..node + u32::from(pair.line & LAST == 0);
        for before in steps {
            let step = before as usize - line;
            if let Some(arc) = self.layout.step(step) {
                both_ways(
                    arc,
                    before,
                    before + 1,
                    self.prices.of_step(step),
                    &mut visit,
                );
            }
        }
        let arriving = &self.arriving[pair.first_in as usize..next.first_in as usize];
        for position in (pair.first_out..next.first_out).chain(arriving.iter().copied()) {
            let (edge, arc) = (
                self.network.edge(position as usize),
                self.layout.edge(position as usize),
            );
            visit(arc, self.prices.hinge(edge));
        }
        if pair.line & FIRST != 0 {
            self.visit_tie(line, node, &mut visit);
        }
    }

    /// About how many arcs that is.
    #[inline]
    pub fn degree(&self, node: u32) -> usize {
        match self.pairs[node as usize..].first_chunk() {
            Some([pair, next]) => {
                2 + (next.first_out - pair.first_out + next.first_in - pair.first_in) as usize
            }
            None => self.network.vertices(),
        }
    }
}

#[inline(always)]
fn both_ways(arc: usize, one: u32, other: u32, capacity: i128, visit: &mut impl FnMut(usize, Arc)) {
    visit(arc, Arc::new(one, other, capacity, 0));
    visit(arc + 1, Arc::new(other, one, capacity, 0));
}
