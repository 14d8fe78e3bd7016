//! The check of a proof. It shares no code with the solver, and is short enough to trust.

use super::{Arc, ConvexArc, Problem};

impl<I: Iterator<Item = Arc> + Clone, C: Iterator<Item = ConvexArc> + Clone> Problem<I, C> {
    /// Whether `flow` proves that no ranks cost less than `rank`.
    ///
    /// With `0 <= f <= c` on every arc, any ranks cost at least `sum f * slack`, which is
    /// `sum f * shift - sum excess * rank`. Ranks are therefore optimal if they meet that bound
    /// (arcs with positive slack are full, those with negative slack empty) and no ranks have a
    /// lower one (excess lies only on the last level allowed, deficit only on the first).
    ///
    /// The flows of the convex arcs follow those of the others. Such an arc meets its bound if its
    /// flow lies between the slopes of its cost on the two sides of its difference of ranks: then
    /// a line of that slope touches the cost there, and lies nowhere above it.
    pub fn is_proven(&self, rank: &[i64], flow: impl IntoIterator<Item = i128>) -> bool {
        self.excess(rank, flow.into_iter()).is_some_and(|excess| {
            let last = self.k.map(|k| k as i128 - 1);
            rank.iter().zip(excess).all(|(&rank, excess)| {
                let rank = i128::from(rank);
                let allowed = rank >= 0 && last.is_none_or(|last| rank <= last);
                allowed && (excess <= 0 || Some(rank) == last) && (excess >= 0 || rank == 0)
            })
        })
    }

    /// Inflow less outflow of each node, if the flow of every arc agrees with the ranks.
    fn excess(&self, rank: &[i64], mut flow: impl Iterator<Item = i128>) -> Option<Vec<i128>> {
        (rank.len() == self.nodes).then_some(())?;
        let difference = |tail: u32, head: u32| {
            Some(i128::from(*rank.get(tail as usize)?) - i128::from(*rank.get(head as usize)?))
        };
        let mut excess = vec![0i128; self.nodes];
        let mut send = |tail: u32, head: u32, flow: i128| {
            excess[tail as usize] = excess[tail as usize].checked_sub(flow)?;
            excess[head as usize] = excess[head as usize].checked_add(flow)?;
            Some(())
        };
        for arc in self.arcs.clone() {
            let flow = flow.next()?;
            let agrees = match difference(arc.tail, arc.head)? + i128::from(arc.shift) {
                1.. => flow == arc.capacity && arc.capacity != Arc::INFINITE,
                0 => (0..=arc.capacity).contains(&flow),
                ..0 => flow == 0,
            };
            agrees.then(|| send(arc.tail, arc.head, flow))??;
        }
        for arc in self.convex.clone() {
            let (curve, flow) = (self.curves.get(arc.curve)?, flow.next()?);
            let difference = difference(arc.tail, arc.head)? + i128::from(arc.shift);
            let before = arc.weight.checked_mul(curve.slope(difference - 1))?;
            let after = arc.weight.checked_mul(curve.slope(difference))?;
            let agrees = arc.weight >= 0 && (before..=after).contains(&flow);
            agrees.then(|| send(arc.tail, arc.head, flow))??;
        }
        flow.next().is_none().then_some(excess)
    }
}
