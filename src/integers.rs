//! Exact integers in no more bytes than they need.

use std::ops::{AddAssign, Range, SubAssign};

use num_traits::{PrimInt, Signed};

use crate::{Result, memory};

/// A signed integer type that the solver can count in.
pub(crate) trait Int:
    PrimInt + Signed + AddAssign + SubAssign + Default + Send + Sync
{
    /// Converts a value that the caller has shown to fit.
    fn narrow(value: i128) -> Self;
    fn widen(self) -> i128;
}

macro_rules! int {
    ($($type:ty),*) => {$(
        impl Int for $type {
            #[allow(clippy::cast_possible_truncation, reason = "the caller has shown that it fits")]
            #[inline]
            fn narrow(value: i128) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }
            #[inline]
            fn widen(self) -> i128 {
                self.into()
            }
        }
    )*};
}
int!(i32, i64, i128);

/// A position as it is stored. Every entry point refuses sizes that would not fit.
#[allow(
    clippy::cast_possible_truncation,
    reason = "sizes are checked on entry"
)]
#[inline]
pub(crate) fn index(position: usize) -> u32 {
    debug_assert!(u32::try_from(position).is_ok());
    position as u32
}

/// A list of `i128` that takes four bytes per entry until one entry needs more.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Integers {
    Narrow(Vec<i32>),
    Wide(Vec<i128>),
}

impl Integers {
    pub fn try_with_capacity(capacity: usize) -> Result<Self> {
        memory::with_capacity(capacity).map(Self::Narrow)
    }

    pub fn try_zeros(len: usize) -> Result<Self> {
        memory::filled(0, len).map(Self::Narrow)
    }

    /// Adds a value, for which there must be capacity.
    #[inline(always)]
    pub fn try_push(&mut self, value: i128) -> Result<()> {
        match (&mut *self, i32::try_from(value)) {
            (Self::Narrow(values), Ok(value)) => values.push(value),
            (Self::Wide(values), _) => values.push(value),
            _ => self.widened()?.push(value),
        }
        Ok(())
    }

    #[inline]
    pub fn try_set(&mut self, position: usize, value: i128) -> Result<()> {
        match (&mut *self, i32::try_from(value)) {
            (Self::Narrow(values), Ok(value)) => values[position] = value,
            (Self::Wide(values), _) => values[position] = value,
            _ => self.widened()?[position] = value,
        }
        Ok(())
    }

    /// Sets the entries from `position` on to those of `other` in `range`.
    pub fn try_copy(&mut self, position: usize, other: &Self, range: Range<usize>) -> Result<()> {
        if let (Self::Narrow(values), Self::Narrow(others)) = (&mut *self, other) {
            values[position..position + range.len()].copy_from_slice(&others[range]);
            return Ok(());
        }
        (range.zip(position..)).try_for_each(|(from, to)| self.try_set(to, other.get(from)))
    }

    #[cold]
    fn widened(&mut self) -> Result<&mut Vec<i128>> {
        if let Self::Narrow(values) = self {
            let mut wide = memory::with_capacity(values.capacity())?;
            wide.extend(values.iter().map(|value| value.widen()));
            *self = Self::Wide(wide);
        }
        match self {
            Self::Wide(values) => Ok(values),
            Self::Narrow(_) => unreachable!("it was just made wide"),
        }
    }

    /// The list of `values`, which know the most that they can be.
    pub fn try_collect(mut values: impl Iterator<Item = i128>) -> Result<Self> {
        let mut list = Self::try_with_capacity(values.size_hint().1.unwrap_or(0))?;
        values.try_for_each(|value| list.try_push(value))?;
        Ok(list)
    }

    #[inline]
    pub fn get(&self, position: usize) -> i128 {
        match self {
            Self::Narrow(values) => values[position].into(),
            Self::Wide(values) => values[position],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = i128> + Clone {
        let len = match self {
            Self::Narrow(values) => values.len(),
            Self::Wide(values) => values.len(),
        };
        (0..len).map(|position| self.get(position))
    }
}
