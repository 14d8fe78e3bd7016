//! The permutation test of whether one vertex kept its level over some of its sessions.

use std::ops::Range;

use fastrand::Rng;

use super::savings::{Evidence, Savings};
use super::scan::{LEVELS, Row, best_cut, largest_saving, sum};
use crate::{Result, Watch};

/// Fewer sessions than this have too few orders for a small p-value, and are not tested.
const FEWEST_SESSIONS: usize = 8;
/// More sessions than this are shuffled in so many blocks of neighbours.
const MOST_BLOCKS: usize = 256;
/// At each level, so many of the largest savings count only as much as the next one.
const OUTLIERS: usize = 2;
/// A test stops once so many shuffles have saved as much as the true order (Besag and Clifford,
/// *Sequential Monte Carlo p-values*, 1991).
const ENOUGH_HITS: u64 = 20;
/// A shuffle counts as a hit if it saves this share of what the true order does. The margin allows
/// for errors in the ranks of the opponents.
const NEARLY: f32 = 0.92;
/// A change that saves less log-likelihood than this is no evidence, however regular it is.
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
        let to_shuffle = match record.has_few_times {
            true => record.contests(sessions.clone()).len(),
            false => sessions.len(),
        };
        if sessions.len() < 2 || to_shuffle < FEWEST_SESSIONS {
            return Ok(None);
        }
        let savings = evidence.savings(sessions.clone());
        let saving = match record.has_few_times {
            true => largest_saving(savings.by_session.iter()),
            false => largest_saving(blocks(&savings.by_session).iter()),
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
            test.shuffle(evidence, &savings, draws, watch)?;
        }
        Ok(Some(test))
    }

    /// Goes on until there are `draws` shuffles in all, or the test is settled.
    pub fn extend(&mut self, evidence: Evidence, draws: u64, watch: &Watch) -> Result<()> {
        self.shuffle(
            evidence,
            &evidence.savings(self.sessions.clone()),
            draws,
            watch,
        )
    }

    /// Whether more shuffles would leave the p-value as it is.
    pub fn is_settled(&self) -> bool {
        self.hits == ENOUGH_HITS
    }

    pub fn p(&self) -> f64 {
        let own = u64::from(!self.is_settled());
        (self.hits + own) as f64 / (self.draws + own) as f64
    }

    fn shuffle(
        &mut self,
        evidence: Evidence,
        savings: &Savings,
        draws: u64,
        watch: &Watch,
    ) -> Result<()> {
        let rows = match evidence.record.has_few_times {
            true => savings.by_meeting(),
            false => blocks(&savings.by_session),
        };
        let mut order: Vec<&Row> = rows.iter().collect();
        let as_much = NEARLY * self.saving;
        while self.draws < draws && !self.is_settled() {
            watch.check()?;
            self.random.shuffle(&mut order);
            self.draws += 1;
            self.hits += u64::from(largest_saving(order.iter().copied()) >= as_much);
        }
        Ok(())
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
    for level in 0..LEVELS {
        let mut savings: Vec<f32> = blocks.iter().map(|block| block[level]).collect();
        let limit = *savings
            .select_nth_unstable_by(OUTLIERS, |a, b| b.total_cmp(a))
            .1;
        for block in &mut blocks {
            block[level] = block[level].min(limit.max(0.0));
        }
    }
    blocks
}
