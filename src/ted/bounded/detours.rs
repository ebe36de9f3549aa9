//! Decides whether an alignment of two strings can avoid a run of equal symbols.

use super::meter::Meter;
use super::waves::{Run, Strings, Waves};
use crate::ted::Error;

/// The string alignments with at most `limit` edits.
pub(super) struct Detours<'a> {
    strings: Strings<'a>,
    limit: isize,
    forward: Waves<'a>,
    backward: Waves<'a>,
}

impl<'a> Detours<'a> {
    pub(super) fn new(
        strings: Strings<'a>,
        limit: isize,
        meter: &mut Meter,
    ) -> Result<Self, Error> {
        let forward = Waves::new(strings, limit).spread_to_limit(meter)?;
        let backward =
            Waves::new(Strings { backward: true, ..strings }, limit).spread_to_limit(meter)?;
        Ok(Self { strings, limit, forward, backward })
    }

    /// Whether any of them may pass a run without touching it: waves that skip its diagonal.
    pub(super) fn exist(&self, run: &Run, steps: &mut u64) -> bool {
        let (start, end) = (run.old.start as isize, run.old.end as isize);
        let mut entries = self.crossings(start, steps);
        entries.retain(|&(_, diagonal)| diagonal != run.diagonal);
        entries.sort_unstable_by(|a, b| b.cmp(a));
        let Some(&(least, _)) = entries.last() else { return false };
        // Diagonals with their furthest rows, and the points where the next edit lands.
        let (mut wave, mut landings) = (Vec::<(isize, isize)>::new(), Vec::new());
        for edits in least..=self.limit {
            landings.clear();
            landings.extend(wave.drain(..).flat_map(|(diagonal, row)| {
                [(diagonal - 1, row + 1), (diagonal, row + 1), (diagonal + 1, row)]
            }));
            while let Some((_, diagonal)) = entries.pop_if(|entry| entry.0 == edits) {
                landings.push((diagonal, start));
            }
            landings.sort_unstable();
            for same in landings.chunk_by(|a, b| a.0 == b.0) {
                let (diagonal, row) = same[same.len() - 1];
                let last = end.min(self.strings.last_row(diagonal));
                if diagonal == run.diagonal || last < start.max(-diagonal) {
                    continue;
                }
                let row = self.strings.slide(row.min(last), diagonal, last, steps);
                let (rest, mirrored) = self.mirror(row, diagonal);
                if self.backward.row(self.limit - edits, mirrored) >= rest {
                    if row == end {
                        return true;
                    }
                    wave.push((diagonal, row));
                }
            }
            if wave.is_empty() && entries.is_empty() {
                break;
            }
        }
        false
    }

    /// The diagonals on which they cross a row, each after the least number of edits so far.
    fn crossings(&self, row: isize, steps: &mut u64) -> Vec<(isize, isize)> {
        let (skew, mut found) = (self.strings.skew(), Vec::new());
        let last = ((skew + self.limit) / 2).min(self.strings.new.len() as isize - row);
        let mut diagonal = ((skew - self.limit) / 2).max(-row);
        while diagonal <= last {
            let (before, (rest, mirrored)) =
                (self.forward.edits_to(row, diagonal), self.mirror(row, diagonal));
            let excess = before + self.backward.edits_to(rest, mirrored) - self.limit;
            if excess <= 0 {
                found.push((before, diagonal));
            }
            // The next diagonal saves at most one edit before the row and one after it.
            diagonal += ((excess + 1) / 2).max(1);
            *steps += 1;
        }
        found
    }

    /// A point as the backward waves see it.
    fn mirror(&self, row: isize, diagonal: isize) -> (isize, isize) {
        (self.strings.old.len() as isize - row, self.strings.skew() - diagonal)
    }
}
