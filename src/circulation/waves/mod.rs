//! Push-relabel on the open arcs, in waves from the greatest height down, so that flows merge.
//!
//! Links do not count in a height. A node whose own arcs are full sends its excess along them, to
//! the next *exit*: a node that is a root or has an open arc to a lower one. What is sent over an
//! arc arrives by mail, when the wave has come down to the next height.

mod ahead;
mod sweep;

use self::sweep::Sweeper;
use super::locality::release;
use super::regions::{Mail, Mailbox, Regions};
use super::residual::{FROM_AFTER, FROM_BEFORE, OwnEnds, OwnNodes, Residual, ToEnd};
use super::search::{EXIT, NO_WAY};
use crate::integers::Int;
use crate::{Result, Watch};

/// The work of coming to a node, where that of reading one more of its arcs is 1.
const WORK_OF_A_VISIT: usize = 8;

/// Flow on its way over an arc.
#[derive(Clone, Copy)]
struct Delivery<F> {
    node: u32,
    end: ToEnd,
    amount: F,
}

/// What a sweep works on: its own nodes, arc ends and mail, and what all regions read.
struct RegionView<'g, F, R> {
    own: OwnNodes<'g, F, R>,
    arcs: OwnEnds<'g, F, R>,
    mail: &'g mut [Mailbox<Delivery<F>>],
    regions: &'g Regions,
    first: &'g [u32],
    height: &'g [u32],
    is_large: bool,
}

/// The working memory of the waves. They keep the heights valid: no open link leads to a lower
/// node, and no other open arc to one that is more than 1 lower.
#[derive(Default)]
pub(super) struct Waves<F> {
    /// One for each region.
    sweepers: Vec<Sweeper>,
    mail: Mail<Delivery<F>>,
}

impl<F: Int> Waves<F> {
    /// Sends the excess of `senders` down, and leaves in that list where excess gets stuck.
    ///
    /// The first wave follows the exact heights of the search. Further ones follow guesses, which
    /// grow poor as roots fill up, and so get only a `budget` of work.
    pub fn run<R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &mut [u32],
        senders: &mut Vec<u32>,
        ceiling: R,
        budget: usize,
        watch: &Watch,
    ) -> Result<()> {
        self.mail.reset(&graph.regions);
        (self.sweepers).resize_with(graph.regions.len(), Sweeper::default);
        for (sweeper, own) in self.sweepers.iter_mut().zip(graph.regions.nodes(height)) {
            sweeper.sorter.fit(own.range());
        }
        for node in senders.drain(..) {
            let waiting = &mut self.sweepers[graph.regions.owner(node)].waiting;
            waiting.push((height[node as usize], node));
        }
        release(senders);
        self.wave(graph, height, ceiling, watch)?;
        (self.sweepers.iter_mut()).for_each(|sweeper| sweeper.work = 0);
        let work =
            |sweepers: &[Sweeper]| sweepers.iter().map(|sweeper| sweeper.work).sum::<usize>();
        while work(&self.sweepers) < budget && self.relabel_stuck(graph, height) {
            self.wave(graph, height, ceiling, watch)?;
        }
        for sweeper in &mut self.sweepers {
            senders.append(&mut sweeper.stuck);
        }
        Ok(())
    }

    /// Sends the excess of the waiting nodes down, one height after the other.
    fn wave<R: Int>(
        &mut self,
        graph: &mut Residual<F, R>,
        height: &[u32],
        ceiling: R,
        watch: &Watch,
    ) -> Result<()> {
        let (regions, first, is_large) = (&graph.regions, &graph.first[..], graph.is_large());
        let waiting = |sweepers: &[Sweeper]| sweepers.iter().map(|s| s.waiting.len()).sum();
        regions.step(
            waiting(&self.sweepers),
            self.sweepers.iter_mut(),
            |sweeper| {
                sweeper.line_up();
                Ok(())
            },
        )?;
        let mut reached = 0;
        loop {
            let letters = self.mail.deliver();
            let highest = self.sweepers.iter().filter_map(|s| s.waiting.last()).max();
            reached = match highest {
                _ if letters > 0 => reached - 1,
                Some(&(highest, _)) => highest,
                None => return Ok(()),
            };
            let starting: usize = self.sweepers.iter_mut().map(|s| s.start_at(reached)).sum();
            let nodes = OwnNodes::by_region(regions, &mut graph.nodes, &mut graph.marks);
            let ends = OwnEnds::by_region(regions, first, &mut graph.ends, &mut graph.open_from);
            let shares = (self.sweepers.iter_mut().zip(self.mail.by_region())).zip(nodes.zip(ends));
            regions.step(
                letters + starting,
                shares,
                |((sweeper, mail), (own, arcs))| {
                    let mut region = RegionView {
                        own,
                        arcs,
                        mail,
                        regions,
                        first,
                        height,
                        is_large,
                    };
                    sweeper.sweep_layer(&mut region, (reached == 0).then_some(ceiling), watch)
                },
            )?;
        }
    }

    /// Makes the stuck nodes that may still have a way wait at a new height. Says if there are any.
    fn relabel_stuck<R: Int>(&mut self, graph: &mut Residual<F, R>, height: &mut [u32]) -> bool {
        for Sweeper { stuck, waiting, .. } in &mut self.sweepers {
            let with_way = stuck.extract_if(.., |node| height[*node as usize] != NO_WAY);
            waiting.extend(with_way.map(|node| (height[node as usize], node)));
        }
        for sweeper in &mut self.sweepers {
            sweeper.work += sweeper.stuck.len();
            for place in 0..sweeper.waiting.len() {
                ahead::prefetch_relabels(graph, &sweeper.waiting[place..]);
                let (own, node) = &mut sweeper.waiting[place];
                // The relabelling of a neighbour may have lifted this node already.
                if height[*node as usize] == *own {
                    sweeper.work += relabel(graph, height, *node as usize);
                }
                *own = height[*node as usize];
            }
        }
        (self.sweepers.iter()).any(|sweeper| !sweeper.waiting.is_empty())
    }
}

/// Lifts `node`, and the run of its height that it can send to over links, until a way out of that
/// run leads down. Returns the work.
#[inline]
fn relabel<F: Int, R: Int>(graph: &mut Residual<F, R>, height: &mut [u32], node: usize) -> usize {
    let own = height[node];
    let to_before = |node: usize| graph.marks[node - 1] & FROM_AFTER != 0;
    let to_after = |node: usize| graph.marks[node + 1] & FROM_BEFORE != 0;
    let (mut low, mut high) = (node, node);
    while to_before(low) && height[low - 1] == own {
        low -= 1;
    }
    while to_after(high) && height[high + 1] == own {
        high += 1;
    }
    let ends = &graph.ends[graph.first[low] as usize..graph.first[high + 1] as usize];
    let lowest = (ends.iter()).fold(NO_WAY, |lowest, end| lowest.min(height[end.open_to()]));
    let before = height[(low - 1) * usize::from(to_before(low))];
    let after = height[(high + 1) * usize::from(to_after(high))];
    let is_root = own == 0 && (graph.nodes[low..=high].iter()).any(|node| node.excess < F::zero());
    let new = if is_root {
        0
    } else {
        lowest.saturating_add(1).min(before).min(after)
    };
    height[low..=high].fill(new);
    (graph.marks[low..=high].iter_mut()).for_each(|marks| *marks |= EXIT);
    WORK_OF_A_VISIT + ends.len()
}
