//! The permutation test of whether one vertex kept its level over some of its sessions.

use std::array::from_fn;
use std::ops::Range;

use fastrand::Rng;

use super::savings::{Evidence, Savings};
use super::scan::{LEVELS, Row, best_cut, largest_saving, sum};
use super::screen::{Rough, may_save, rough};
use crate::{Result, Watch};

/// Fewer sessions than this are not tested: seven have no p-value below 2/35, or 0.06.
const FEWEST_SESSIONS: usize = 8;
/// More sessions than this are shuffled in so many blocks of neighbours, which bounds the cost of a
/// shuffle. A change that lasts only a few blocks is left to the windows of
/// [`search`](super::search).
pub(super) const MOST_BLOCKS: usize = 256;
/// At each level, so many of the largest savings count only as much as the next one. A change then
/// has to show on at least three occasions.
const OUTLIERS: usize = 2;
/// A test stops once so many shuffles have saved as much as the true order (Besag and Clifford,
/// *Sequential Monte Carlo p-values*, 1991). Its p-value then has a standard error of 22%.
const ENOUGH_HITS: u64 = 20;
/// It stops sooner, at 5 hits, if those came within 50 shuffles. Most tests end so, with a p-value
/// of 0.1 or more that need not be exact. Of those with a true one of 0.02, 3 in 1,000 do.
const HOPELESS: (u64, u64) = (5, 50);
/// A shuffle counts as a hit if it saves this share of what the true order does. The ranks of the
/// opponents are fitted to the same edges, so the sessions are not quite exchangeable. The value
/// was chosen so that about 5% of the networks in the table `unchanged` of `benchmarks/moves.py`
/// have a flagged move, so that table cannot vouch for it. The table `unseen` does: its schedules
/// and real networks with shuffled times had no part in the choice, and average under 5%.
const NEARLY: f32 = 0.92;
/// A change that saves less log-likelihood than this is no evidence, however regular it is. It has
/// two parameters, a date and a level, and Akaike's criterion asks 1 for each.
const LEAST_SAVING: f32 = 2.0;

/// A test that can be continued with more shuffles.
pub(super) struct Test {
    pub sessions: Range<usize>,
    /// The first session after the best change.
    pub cut: usize,
    /// What that change saves.
    pub saving: f32,
    draws: u64,
    /// The draws that saved as much.
    hits: u64,
    random: Rng,
}

impl Test {
    /// Tests some sessions of one vertex with up to `draws` shuffles, if there are enough of them.
    pub fn run(
        evidence: Evidence,
        sessions: Range<usize>,
        seed: u64,
        draws: u64,
        watch: &Watch,
    ) -> Result<Option<Self>> {
        let record = evidence.record;
        if sessions.len()
            < if record.has_few_times {
                2
            } else {
                FEWEST_SESSIONS
            }
        {
            return Ok(None);
        }
        let savings = evidence.savings(sessions.clone());
        let rows = to_shuffle(evidence, &savings);
        if rows.len() < FEWEST_SESSIONS {
            return Ok(None);
        }
        let saving = match record.has_few_times {
            true => largest_saving(savings.by_session.iter()),
            false => largest_saving(rows.iter()),
        };
        // The shuffles follow from what is tested, and not from the number of the vertex.
        let start = record.network.times()[record.first_pair(sessions.start)];
        let identity = [start.into(), sessions.len() as u64, saving.to_bits().into()];
        let mix = |state: u64, part: u64| Rng::with_seed(state).u64(..) ^ part;
        let mut test = Self {
            cut: sessions.start + best_cut(&savings.by_session),
            sessions,
            saving,
            draws: 0,
            hits: 0,
            random: Rng::with_seed(identity.into_iter().fold(seed, mix)),
        };
        if saving < LEAST_SAVING {
            (test.draws, test.hits) = (ENOUGH_HITS, ENOUGH_HITS);
        } else {
            test.shuffle(&rows, draws, watch)?;
        }
        Ok(Some(test))
    }

    /// Goes on until there are `draws` shuffles in all, or the test is settled.
    pub fn extend(&mut self, evidence: Evidence, draws: u64, watch: &Watch) -> Result<()> {
        let savings = evidence.savings(self.sessions.clone());
        self.shuffle(&to_shuffle(evidence, &savings), draws, watch)
    }

    /// Whether more shuffles would leave the p-value as it is.
    pub fn is_settled(&self) -> bool {
        self.hits == ENOUGH_HITS || (self.hits >= HOPELESS.0 && self.draws <= HOPELESS.1)
    }

    /// Whether no shuffle has saved as much as the true order.
    pub fn is_unmatched(&self) -> bool {
        self.hits == 0
    }

    pub fn p(&self) -> f64 {
        let own = u64::from(!self.is_settled());
        (self.hits + own) as f64 / (self.draws + own) as f64
    }

    fn shuffle(&mut self, rows: &[Row], draws: u64, watch: &Watch) -> Result<()> {
        let as_much = NEARLY * self.saving;
        let roughly: Vec<Rough> = rows.iter().map(|row| rough(row, as_much)).collect();
        let mut order: Vec<usize> = (0..rows.len()).collect();
        while self.draws < draws && !self.is_settled() {
            watch.check()?;
            let is_hit = may_save(shuffled(&mut order, &mut self.random).map(|at| &roughly[at]))
                && largest_saving(order.iter().map(|&at| &rows[at])) >= as_much;
            self.draws += 1;
            self.hits += u64::from(is_hit);
        }
        Ok(())
    }
}

/// Shuffles `order` as it is read, so that the processor overlaps the two.
fn shuffled(order: &mut [usize], random: &mut Rng) -> impl Iterator<Item = usize> {
    (0..order.len()).map(|at| {
        let later = (u128::from(random.u64(..)) * (order.len() - at) as u128) >> 64;
        #[expect(clippy::cast_possible_truncation, reason = "it is below the length")]
        order.swap(at, at + later as usize);
        order[at]
    })
}

/// The rows that are exchangeable if the vertex kept its level.
fn to_shuffle(evidence: Evidence, savings: &Savings) -> Vec<Row> {
    match evidence.record.has_few_times {
        true => savings.by_party(),
        false => blocks(&savings.by_session),
    }
}

/// The sums of at most [`MOST_BLOCKS`] runs of nearly equal length, with outliers cut down.
///
/// One extraordinary day saves as much wherever a shuffle puts it, and would hide a lasting change.
fn blocks(rows: &[Row]) -> Vec<Row> {
    let count = rows.len().min(MOST_BLOCKS);
    let start = |block: usize| block * rows.len() / count;
    let mut blocks: Vec<Row> = (0..count)
        .map(|block| sum(&rows[start(block)..start(block + 1)]))
        .collect();
    // At each level, the largest savings above 0 in falling order.
    let mut largest = [[0.0_f32; LEVELS]; OUTLIERS + 1];
    for mut block in blocks.iter().copied() {
        for kept in &mut largest {
            let smaller = from_fn(|level| kept[level].min(block[level]));
            *kept = from_fn(|level| kept[level].max(block[level]));
            block = smaller;
        }
    }
    for block in &mut blocks {
        *block = from_fn(|level| block[level].min(largest[OUTLIERS][level]));
    }
    blocks
}
