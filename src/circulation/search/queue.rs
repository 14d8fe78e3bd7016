//! A radix heap: nodes by distance, for distances that never fall below the last one taken.

use crate::circulation::locality::release;
use crate::integers::Int;

/// Bucket `i` holds the nodes whose distance first differs from `last` at bit `i - 1`.
#[derive(Default)]
pub(super) struct Queue<R> {
    buckets: Vec<Vec<u32>>,
    last: R,
}

impl<R: Int> Queue<R> {
    /// Adds a node, perhaps once more at a smaller distance.
    #[inline]
    pub fn push(&mut self, distance: R, node: u32) {
        let bucket = (R::zero().count_zeros() - (distance ^ self.last).leading_zeros()) as usize;
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.buckets[bucket].push(node);
    }

    /// Hands `take` every node that is still `open` at the least `distance`, and returns that.
    pub fn pop_nearest(
        &mut self,
        distance: &[R],
        open: impl Fn(u32) -> bool,
        mut take: impl FnMut(u32),
    ) -> Option<R> {
        let first = self.buckets.iter_mut().position(|bucket| {
            bucket.retain(|&node| open(node));
            !bucket.is_empty()
        })?;
        let mut bucket = std::mem::take(&mut self.buckets[first]);
        self.last = bucket.iter().map(|&node| distance[node as usize]).min()?;
        for node in bucket.drain(..) {
            match distance[node as usize] {
                nearest if nearest == self.last => take(node),
                farther => self.push(farther, node),
            }
        }
        release(&mut bucket);
        self.buckets[first] = bucket;
        Some(self.last)
    }

    pub fn clear(&mut self) {
        for bucket in &mut self.buckets {
            bucket.clear();
            release(bucket);
        }
        self.last = R::zero();
    }
}
