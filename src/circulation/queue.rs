//! A radix heap: nodes by distance, for distances that never fall below the last one taken.

use crate::integers::Int;

/// Bucket `i` holds the distances whose highest bit that differs from `last` is bit `i - 1`.
#[derive(Default)]
pub(super) struct Queue<R> {
    buckets: Vec<Vec<(R, u32)>>,
    last: R,
}

impl<R: Int> Queue<R> {
    #[inline]
    pub fn push(&mut self, distance: R, node: u32) {
        let bucket = (R::zero().count_zeros() - (distance ^ self.last).leading_zeros()) as usize;
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.buckets[bucket].push((distance, node));
    }

    /// Hands every node at the least distance to `take`, and returns that distance.
    pub fn pop_nearest(&mut self, mut take: impl FnMut(u32)) -> Option<R> {
        let first = self.buckets.iter().position(|bucket| !bucket.is_empty())?;
        let mut bucket = std::mem::take(&mut self.buckets[first]);
        self.last = bucket.iter().map(|&(distance, _)| distance).min()?;
        for (distance, node) in bucket.drain(..) {
            if distance == self.last {
                take(node);
            } else {
                self.push(distance, node);
            }
        }
        self.buckets[first] = bucket;
        Some(self.last)
    }

    pub fn clear(&mut self) {
        self.buckets.iter_mut().for_each(Vec::clear);
        self.last = R::zero();
    }
}
