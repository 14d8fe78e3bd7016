//! Numbers the distinct cells of a column.
//!
//! With many names, nearly every look-up misses the cache. The table here, unlike a `HashMap`,
//! lets a batch of look-ups fetch their slots together, which takes under half the time for ten
//! million rows.

use std::hash::BuildHasher;
use std::hint::black_box;

use foldhash::fast::RandomState;

use super::{BATCH, cells, count};
use crate::integers::index;
use crate::{Result, Watch, memory};

/// A short cell itself, or else its hash followed by bytes that no text has.
type Key = [u8; 12];

const HASHED: u8 = 0xff;
const EMPTY: u32 = u32::MAX;

/// Numbers the cells of a column by first appearance. The distinct ones make a second column.
pub(crate) fn distinct(column: &[u8], watch: &Watch) -> Result<(Vec<usize>, Vec<u8>)> {
    let mut codes = memory::with_capacity(count(column, 0))?;
    let mut table = Table::default();
    let (mut cells, mut batch) = (cells(column), Vec::with_capacity(BATCH));
    loop {
        watch.check()?;
        table.make_room(BATCH)?;
        batch.clear();
        batch.extend(cells.by_ref().take(BATCH).map(|cell| {
            let key = table.key(cell);
            (cell, key, table.home(key))
        }));
        if batch.is_empty() {
            return Ok((codes, table.text));
        }
        black_box(batch.iter().fold(0, |all, x| all ^ table.slots[x.2].1));
        for &(cell, key, home) in &batch {
            codes.push(table.code(cell, key, home)? as usize);
        }
    }
}

/// Open addressing with linear probing. At most half of the slots are in use.
#[derive(Default)]
struct Table {
    hasher: RandomState,
    slots: Vec<(Key, u32)>,
    /// The distinct cells, each followed by a NUL, and where each starts.
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl Table {
    fn key(&self, cell: &[u8]) -> Key {
        let mut key = Key::default();
        if let Some(start) = key.get_mut(..cell.len()) {
            start.copy_from_slice(cell);
        } else {
            key = [HASHED; 12];
            key[..8].copy_from_slice(&self.hasher.hash_one(cell).to_le_bytes());
        }
        key
    }

    #[allow(clippy::cast_possible_truncation, reason = "only low bits are used")]
    fn home(&self, key: Key) -> usize {
        self.hasher.hash_one(key) as usize & (self.slots.len() - 1)
    }

    /// The code of a cell, which is added if it is new.
    fn code(&mut self, cell: &[u8], key: Key, mut at: usize) -> Result<u32> {
        while self.slots[at].1 != EMPTY {
            let (other, code) = self.slots[at];
            if other == key && (key[11] != HASHED || self.is(code, cell)) {
                return Ok(code);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = (key, index(self.starts.len()));
        memory::reserve(&mut self.starts, 1)?;
        memory::reserve(&mut self.text, cell.len() + 1)?;
        self.starts.push(self.text.len());
        self.text.extend_from_slice(cell);
        self.text.push(0);
        Ok(self.slots[at].1)
    }

    fn is(&self, code: u32, cell: &[u8]) -> bool {
        let rest = self.text[self.starts[code as usize]..].strip_prefix(cell);
        rest.is_some_and(|rest| rest.first() == Some(&0))
    }

    fn make_room(&mut self, more: usize) -> Result<()> {
        let needed = 2 * (self.starts.len() + more);
        if needed <= self.slots.len() {
            return Ok(());
        }
        let larger = memory::filled((Key::default(), EMPTY), needed.next_power_of_two())?;
        let old = std::mem::replace(&mut self.slots, larger);
        for slot in old.into_iter().filter(|slot| slot.1 != EMPTY) {
            let mut at = self.home(slot.0);
            while self.slots[at].1 != EMPTY {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
        Ok(())
    }
}
