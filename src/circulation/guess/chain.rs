//! The best real ranks of one chain, where each node is held by a spring.
//!
//! This is the dynamic programme of N. Johnson (2013) for the fused lasso. Going along the chain,
//! it keeps the derivative of the least cost so far as a function of the last node's rank. That is
//! a rising broken line, which each link cuts off at the most that it can carry.

/// The line `slope * rank + level`.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    pub slope: f64,
    pub level: f64,
}

/// A rank at which the broken line bends, and what is added to the line from there on.
#[derive(Clone, Copy, Default)]
struct Knot {
    rank: f64,
    change: Line,
}

#[derive(Default)]
pub(super) struct Chain {
    /// The knots in ascending order are `knots[low..high]`. They grow from the middle outward.
    knots: Vec<Knot>,
    /// For each node, the ranks between which it stays level with the next.
    follows: Vec<(f64, f64)>,
}

impl Chain {
    /// The best ranks, from the last node to the first.
    ///
    /// Each node comes with the derivative of its own cost, whose slope is positive, and with what
    /// its link can carry onward and back. The last link must carry nothing.
    #[inline]
    pub fn solve(&mut self, nodes: &[(Line, f64, f64)]) -> impl Iterator<Item = f64> {
        let Self { knots, follows } = self;
        if knots.len() < 2 * nodes.len() {
            knots.resize(2 * nodes.len(), Knot::default());
        }
        follows.clear();
        let (mut low, mut high) = (nodes.len(), nodes.len());
        let (mut least, mut most) = (0.0, 0.0);
        for &(own, onward, back) in nodes {
            let (mut left, mut right) = (own, own);
            (left.level, right.level) = (own.level + least, own.level + most);
            (least, most) = (-onward, back);
            while low < high && left.slope * knots[low].rank + left.level < least {
                left.slope += knots[low].change.slope;
                left.level += knots[low].change.level;
                low += 1;
            }
            while low < high && right.slope * knots[high - 1].rank + right.level > most {
                high -= 1;
                right.slope -= knots[high].change.slope;
                right.level -= knots[high].change.level;
            }
            let knot = |slope: f64, level: f64| Knot {
                rank: -level / slope,
                change: Line { slope, level },
            };
            low -= 1;
            knots[low] = knot(left.slope, left.level - least);
            knots[high] = knot(-right.slope, most - right.level);
            follows.push((knots[low].rank, knots[high].rank));
            high += 1;
        }
        follows
            .iter()
            .rev()
            .scan(0.0, |next: &mut f64, &(from, to)| {
                *next = next.max(from).min(to);
                Some(*next)
            })
    }
}
