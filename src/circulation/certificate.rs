//! The check of a proof. It shares no code with the solver, and is short enough to trust.

use super::{Arc, Problem};

impl<I: Iterator<Item = Arc> + Clone> Problem<I> {
    /// Whether `flow` proves that no ranks cost less than `rank`.
    ///
    /// With `0 <= f <= c` on every arc, any ranks cost at least `sum f * slack`, which is
    /// `sum f * shift - sum excess * rank`. Ranks are therefore optimal if they meet that bound
    /// (arcs with positive slack are full, those with negative slack empty) and no ranks have a
    /// lower one (excess lies only on the last level allowed, deficit only on the first).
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

    /// Inflow less outflow of each node, if the flow of every arc agrees with its slack.
    fn excess(&self, rank: &[i64], mut flow: impl Iterator<Item = i128>) -> Option<Vec<i128>> {
        let mut excess = vec![0i128; self.nodes];
        for arc in self.arcs.clone() {
            let (tail, head, flow) = (arc.tail as usize, arc.head as usize, flow.next()?);
            let slack =
                i128::from(*rank.get(tail)?) - i128::from(*rank.get(head)?) + i128::from(arc.shift);
            let agrees = match slack {
                1.. => flow == arc.capacity && arc.capacity != Arc::INFINITE,
                0 => (0..=arc.capacity).contains(&flow),
                ..0 => flow == 0,
            };
            agrees.then_some(())?;
            *excess.get_mut(tail)? = excess.get(tail)?.checked_sub(flow)?;
            *excess.get_mut(head)? = excess.get(head)?.checked_add(flow)?;
        }
        (rank.len() == self.nodes && flow.next().is_none()).then_some(excess)
    }
}
