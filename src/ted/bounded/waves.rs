//! The edit distance of two strings by furthest-reaching waves (Landau and Vishkin).
//!
//! A point of the alignment graph is a *row* in the old string and a *diagonal*, which is its
//! position in the new string less the row.

use std::ops::{Range, RangeInclusive};

use super::meter::Meter;
use crate::ted::Error;

/// The row of a diagonal that has not been reached. Adding to it leaves it negative.
const UNREACHED: isize = isize::MIN / 2;

/// Symbols that are compared at once, and count as one step.
const CHUNK: usize = 32;

/// Two strings, read from their starts or from their ends.
#[derive(Clone, Copy)]
pub(super) struct Strings<'a> {
    pub old: &'a [u32],
    pub new: &'a [u32],
    pub backward: bool,
}

/// Symbols that are equal in both strings.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub old: Range<usize>,
    pub diagonal: isize,
}

impl Run {
    /// Where the run's diagonal takes a position of the old string.
    pub(super) fn image(&self, position: usize) -> usize {
        position.wrapping_add_signed(self.diagonal)
    }
}

impl Strings<'_> {
    /// The diagonal on which every alignment ends.
    pub(super) fn skew(&self) -> isize {
        self.new.len() as isize - self.old.len() as isize
    }

    pub(super) fn last_row(&self, diagonal: isize) -> isize {
        (self.old.len() as isize).min(self.new.len() as isize - diagonal)
    }

    /// Follows equal symbols from a row, at most to the row `end`, and counts its steps.
    #[inline(always)]
    pub(super) fn slide(&self, row: isize, diagonal: isize, end: isize, steps: &mut u64) -> isize {
        *steps += 1;
        let at = |string: &[u32], position: isize| {
            string[if self.backward {
                string.len() - 1 - position as usize
            } else {
                position as usize
            }]
        };
        if row == end || at(self.old, row) != at(self.new, row + diagonal) {
            return row;
        }
        let (old, new, most) = (row as usize, (row + diagonal) as usize, (end - row) as usize);
        let equal = if self.backward {
            let old = &self.old[self.old.len() - old - most..][..most];
            common_suffix(old, &self.new[self.new.len() - new - most..][..most])
        } else {
            common_prefix(&self.old[old..][..most], &self.new[new..][..most])
        };
        *steps += (equal / CHUNK) as u64;
        row + equal as isize
    }
}

/// Without an early exit, this compiles to a few vector instructions.
#[inline]
fn same_chunk(old: &[u32; CHUNK], new: &[u32; CHUNK]) -> bool {
    old.iter().zip(new).fold(0, |differences, (old, new)| differences | old ^ new) == 0
}

fn common_prefix(old: &[u32], new: &[u32]) -> usize {
    let chunks = old.as_chunks::<CHUNK>().0.iter().zip(new.as_chunks().0);
    let whole = CHUNK * chunks.take_while(|(old, new)| same_chunk(old, new)).count();
    whole + old[whole..].iter().zip(&new[whole..]).take_while(|(old, new)| old == new).count()
}

fn common_suffix(old: &[u32], new: &[u32]) -> usize {
    let chunks = old.as_rchunks::<CHUNK>().1.iter().zip(new.as_rchunks().1);
    let whole = CHUNK * chunks.rev().take_while(|(old, new)| same_chunk(old, new)).count();
    let rest = old[..old.len() - whole].iter().zip(new);
    whole + rest.rev().take_while(|(old, new)| old == new).count()
}

/// For each number of edits, the furthest row on each diagonal from which an alignment can still
/// end within the limit.
pub(super) struct Waves<'a> {
    strings: Strings<'a>,
    limit: isize,
    /// The first diagonal of each wave, and its place in `rows`.
    waves: Vec<(isize, Range<usize>)>,
    rows: Vec<u32>,
}

impl<'a> Waves<'a> {
    /// No waves yet. `limit` is at least the difference in length.
    pub(super) fn new(strings: Strings<'a>, limit: isize) -> Self {
        Self { strings, limit, waves: Vec::new(), rows: Vec::new() }
    }

    /// Spreads until the end of both strings, and returns their distance if it is within the limit.
    pub(super) fn spread_to_end(&mut self, meter: &mut Meter) -> Result<Option<isize>, Error> {
        for edits in 0..=self.limit {
            self.spread(edits, meter)?;
            if self.row(edits, self.strings.skew()) == self.strings.old.len() as isize {
                return Ok(Some(edits));
            }
        }
        Ok(None)
    }

    pub(super) fn spread_to_limit(mut self, meter: &mut Meter) -> Result<Self, Error> {
        (0..=self.limit).try_for_each(|edits| self.spread(edits, meter))?;
        Ok(self)
    }

    fn spread(&mut self, edits: isize, meter: &mut Meter) -> Result<(), Error> {
        let (start, diagonals, mut steps) = (self.rows.len(), self.diagonals(edits), 0);
        // A search holds the waves of both directions.
        meter.limits.check_memory(2 * size_of_val(&self.rows[..]) as u64)?;
        let (first, before) = self.waves.last().cloned().unwrap_or_default();
        self.rows.resize(start + diagonals.clone().count(), 0);
        let (earlier, wave) = self.rows.split_at_mut(start);
        let (before, strings) = (&earlier[before], self.strings);
        // This is `entry`, without its lookups of the wave.
        let row = |diagonal: isize| {
            before.get((diagonal - first) as usize).map_or(-1, |&row| row as isize)
        };
        for (diagonal, furthest) in (*diagonals.start()..).zip(wave) {
            let end = strings.last_row(diagonal);
            let row = (row(diagonal).max(row(diagonal + 1)) + 1).max(row(diagonal - 1)).min(end);
            *furthest = strings.slide(row, diagonal, end, &mut steps) as u32;
        }
        self.waves.push((*diagonals.start(), start..self.rows.len()));
        meter.spend_steps(steps)
    }

    fn diagonals(&self, edits: isize) -> RangeInclusive<isize> {
        let (skew, left) = (self.strings.skew(), self.limit - edits);
        let (old, new) = (self.strings.old.len() as isize, self.strings.new.len() as isize);
        (-edits).max(skew - left).max(-old)..=edits.min(skew + left).min(new)
    }

    /// The furthest row at which the last of so many edits can land, and the diagonal before it.
    #[inline]
    fn entry(&self, edits: isize, diagonal: isize) -> (isize, isize) {
        if edits == 0 {
            return (0, 0);
        }
        let from = |before: isize, advance: isize| (self.row(edits - 1, before) + advance, before);
        from(diagonal, 1).max(from(diagonal + 1, 1)).max(from(diagonal - 1, 0))
    }

    /// The furthest row that so many edits reach on a diagonal.
    #[inline]
    pub(super) fn row(&self, edits: isize, diagonal: isize) -> isize {
        let wave = self.waves.get(edits as usize);
        let row =
            wave.and_then(|(first, rows)| self.rows[rows.clone()].get((diagonal - first) as usize));
        row.map_or(UNREACHED, |&row| row as isize)
    }

    /// The edits that it takes to reach a point. If no alignment within the limit passes through
    /// the point, this is only a lower bound.
    pub(super) fn edits_to(&self, row: isize, diagonal: isize) -> isize {
        let (mut least, mut most) =
            (diagonal.abs(), self.limit - (self.strings.skew() - diagonal).abs() + 1);
        while least < most {
            let middle = least.midpoint(most);
            if self.row(middle, diagonal) >= row { most = middle } else { least = middle + 1 }
        }
        least
    }

    /// The runs of a cheapest alignment, in order. The waves have spread forward to the end.
    pub(super) fn runs(&self) -> Vec<Run> {
        let (mut runs, mut diagonal) = (Vec::new(), self.strings.skew());
        let mut end = self.strings.old.len() as isize;
        for edits in (0..self.waves.len() as isize).rev() {
            let (start, before) = self.entry(edits, diagonal);
            if start < end {
                runs.push(Run { old: start as usize..end as usize, diagonal });
            }
            (diagonal, end) = (before, self.row(edits - 1, before));
        }
        runs.reverse();
        runs
    }
}
