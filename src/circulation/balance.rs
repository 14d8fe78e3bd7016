//! Moves flow and ranks until no excess is left.

use std::collections::VecDeque;

use super::residual::Residual;
use super::search::{PULL, PUSH, Search, facing};
use crate::integers::{Int, index};
use crate::{Result, Watch};

impl<F: Int, R: Int> Residual<F, R> {
    pub fn balance(&mut self, last: Option<R>, watch: &Watch) -> Result<()> {
        let mut search = Search::new();
        let mut open: Vec<u32> = self.real().map(index).collect();
        let mut round = 0;
        loop {
            watch.check()?;
            let done = if round % 2 == 0 || last.is_some() {
                self.round::<PUSH>(&mut search, &mut open, last, watch)?
            } else {
                self.round::<PULL>(&mut search, &mut open, last, watch)?
            };
            if done {
                return Ok(());
            }
            round += 1;
        }
    }

    fn round<const D: bool>(
        &mut self,
        search: &mut Search<R>,
        open: &mut Vec<u32>,
        last: Option<R>,
        watch: &Watch,
    ) -> Result<bool> {
        open.clear();
        open.extend(
            self.real()
                .filter(|&v| !self.nodes[v].excess.is_zero())
                .map(index),
        );
        let load = |g: &Self, v: usize| facing::<D, F>(g.nodes[v].excess);
        let senders = || open.iter().filter(|&&v| load(self, v as usize) > F::zero());
        if senders().all(|&v| Some(self.nodes[v as usize].rank) == last) {
            return Ok(true);
        }
        let wanted = senders().count();
        for &v in open.iter() {
            if load(self, v as usize) < F::zero() {
                search.seed(self, v as usize, R::zero());
            }
        }
        if let Some(last) = last {
            for v in self.real() {
                let gap = last - self.nodes[v].rank;
                search.seed(self, v, gap);
            }
        }
        let reach = search.run::<D, F>(self, wanted, watch)?;
        for v in self.real() {
            let n = &mut self.nodes[v];
            if n.distance > reach {
                n.height = u32::MAX;
            }
            n.rank += facing::<D, R>(n.distance.min(reach));
            n.distance = R::max_value();
            n.current = n.first;
        }
        let mut active: VecDeque<u32> = (search.order.iter().rev().copied())
            .filter(|&v| load(self, v as usize) > F::zero())
            .collect();
        let (inward, outward) = (usize::from(D), usize::from(!D));
        let mut budget = search.work as isize / 2;
        while let Some(v) = active.pop_front() {
            let v = v as usize;
            if Some(self.nodes[v].rank) == last {
                continue;
            }
            loop {
                let Self { nodes, halves } = self;
                let here = nodes[v];
                let mut left = facing::<D, F>(here.excess);
                let mut lowest = u32::MAX;
                let mut send = |nodes: &mut Vec<super::residual::Node<F, R>>,
                                left: &mut F,
                                w: usize,
                                shift: R,
                                room: F|
                 -> F {
                    if room.is_zero() || left.is_zero() || here.rank + shift != nodes[w].rank {
                        return F::zero();
                    }
                    if nodes[w].height >= here.height {
                        lowest = lowest.min(nodes[w].height);
                        return F::zero();
                    }
                    let amount = room.min(*left);
                    *left -= amount;
                    let was = facing::<D, F>(nodes[w].excess);
                    nodes[w].excess += facing::<D, F>(amount);
                    if was <= F::zero() && was + amount > F::zero() {
                        active.push_back(index(w));
                    }
                    amount
                };
                let room = nodes[v - 1].link[inward];
                let a = send(nodes, &mut left, v - 1, R::zero(), room);
                nodes[v - 1].link[inward] -= a;
                nodes[v - 1].link[outward] += a;
                let a = send(nodes, &mut left, v + 1, R::zero(), here.link[outward]);
                nodes[v].link[outward] -= a;
                nodes[v].link[inward] += a;
                let end = nodes[v + 1].first as usize;
                let mut h = here.current as usize;
                while h < end && left > F::zero() {
                    let half = halves[h];
                    let a = send(
                        nodes,
                        &mut left,
                        half.other as usize,
                        half.shift,
                        half.room[outward],
                    );
                    if a > F::zero() {
                        halves[h].room[outward] -= a;
                        halves[h].room[inward] += a;
                        halves[half.twin as usize].room[outward] += a;
                        halves[half.twin as usize].room[inward] -= a;
                    }
                    if left > F::zero() {
                        h += 1;
                    }
                }
                nodes[v].excess = facing::<D, F>(left);
                nodes[v].current = index(h);
                if left.is_zero() {
                    break;
                }
                budget -= (2 + end - here.first as usize) as isize;
                nodes[v].current = here.first;
                if budget < 0 {
                    break;
                }
                if here.current == here.first {
                    if lowest == u32::MAX {
                        nodes[v].height = u32::MAX;
                        break;
                    }
                    nodes[v].height = lowest + 1;
                }
            }
        }
        Ok(false)
    }
}
