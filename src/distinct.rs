//! Dense codes for times and labels: the place of each among the sorted distinct ones.

use foldhash::HashMap;

use crate::integers::index;

/// Up to this many distinct keys, their hash table stays in the processor's cache.
const FEW: usize = 1 << 15;

/// The place of each key among the sorted distinct keys, and the first position of each of those.
///
/// The number of keys must fit in 32 bits.
pub(crate) fn distinct(keys: &[i64]) -> (Vec<u32>, Vec<u32>) {
    (by_table(keys).or_else(|| by_hashing(keys))).unwrap_or_else(|| by_sorting(keys))
}

/// Looks each key up by its value, if the keys span no more numbers than there are keys.
fn by_table(keys: &[i64]) -> Option<(Vec<u32>, Vec<u32>)> {
    let (least, most) = (*keys.iter().min()?, *keys.iter().max()?);
    let span = usize::try_from(most.abs_diff(least))
        .ok()
        .filter(|&span| span <= keys.len())?;
    let slot = |key: i64| usize::try_from(key - least).unwrap_or(0);
    // First the first position of each value, then its place.
    let mut table = vec![u32::MAX; span + 1];
    for (position, &key) in keys.iter().enumerate().rev() {
        table[slot(key)] = index(position);
    }
    let mut firsts = Vec::new();
    for entry in table.iter_mut().filter(|entry| **entry != u32::MAX) {
        firsts.push(std::mem::replace(entry, index(firsts.len())));
    }
    Some((keys.iter().map(|&key| table[slot(key)]).collect(), firsts))
}

/// Sorts only the distinct keys, unless they turn out to be many.
fn by_hashing(keys: &[i64]) -> Option<(Vec<u32>, Vec<u32>)> {
    let (mut seen, mut firsts) = (HashMap::default(), Vec::new());
    let mut codes = Vec::with_capacity(keys.len());
    for (&key, position) in keys.iter().zip(0..) {
        codes.push(*seen.entry(key).or_insert_with(|| {
            firsts.push(position);
            index(firsts.len() - 1)
        }));
        if firsts.len() > FEW {
            return None;
        }
    }
    let few: Vec<i64> = firsts.iter().map(|&at: &u32| keys[at as usize]).collect();
    let (places, order) = by_sorting(&few);
    for code in &mut codes {
        *code = places[*code as usize];
    }
    Some((codes, order.iter().map(|&i| firsts[i as usize]).collect()))
}

fn by_sorting(keys: &[i64]) -> (Vec<u32>, Vec<u32>) {
    let mut sorted: Vec<(i64, u32)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by_key(|&(key, _)| key);
    let (mut places, mut firsts) = (vec![0; keys.len()], Vec::new());
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        let mut first = u32::MAX;
        for &(_, position) in equal {
            places[position as usize] = index(firsts.len());
            first = first.min(position);
        }
        firsts.push(first);
    }
    (places, firsts)
}
