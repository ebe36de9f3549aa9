//! Stretches of a text in which something about the blanks counts.

use std::ops::Range;

use crate::syntax::{MARKS, is_blank, unify_line_breaks};

pub(super) const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// What counts about the gap between two tokens.
#[derive(Clone, Copy)]
pub(super) enum Counts {
    Everything,
    /// Whether there is any blank.
    Blank,
    /// Whether there is a line break.
    LineBreak,
    /// Whether there is a line break without a backslash before it.
    LineEnd,
    /// How many line breaks there are.
    Lines,
    /// Whether the next token stands in the first column.
    Margin,
}

impl Counts {
    pub(super) const ALL: [Self; 6] =
        [Self::Everything, Self::Blank, Self::LineBreak, Self::LineEnd, Self::Lines, Self::Margin];

    /// Compares two gaps, each with the text that it lies in.
    pub(super) fn differ(self, ours: (&str, Range<usize>), theirs: (&str, Range<usize>)) -> bool {
        let gaps = [&ours, &theirs].map(|(text, gap)| unify_line_breaks(&text[gap.clone()]));
        let differ_in = |measure: fn(&str) -> usize| measure(&gaps[0]) != measure(&gaps[1]);
        match self {
            Self::Everything => gaps[0] != gaps[1],
            Self::Blank => differ_in(|gap| gap.bytes().any(is_blank).into()),
            Self::LineBreak => differ_in(|gap| gap.contains('\n').into()),
            Self::Lines => differ_in(|gap| gap.matches('\n').count()),
            Self::Margin => differ_in(|gap| gap.ends_with([' ', '\t']).into()),
            Self::LineEnd => {
                line_end(ours.0, ours.1).is_some() != line_end(theirs.0, theirs.1).is_some()
            }
        }
    }
}

/// The first line break in `range` that has no backslash before it.
pub(super) fn line_end(text: &str, range: Range<usize>) -> Option<usize> {
    let breaks = text[range.clone()].match_indices(LINE_BREAKS).map(|(at, _)| range.start + at);
    let ends_line = |&at: &usize| {
        let is_second_half = text[..at].ends_with('\r') && text[at..].starts_with('\n');
        !is_second_half && !text[..at].ends_with(&MARKS.layout.line_joiner)
    };
    breaks.into_iter().find(ends_line)
}

/// The lines that `range` touches, without the last line break.
pub(super) fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let start = text[..range.start].rfind(LINE_BREAKS).map_or(0, |at| at + 1);
    start..text[range.end..].find(LINE_BREAKS).map_or(text.len(), |at| range.end + at)
}

/// For each thing that may count, where it does. A zone covers the gaps that touch its ends too.
#[derive(Default)]
pub(super) struct Zones([Vec<Range<usize>>; Counts::ALL.len()]);

impl Zones {
    pub(super) fn add(&mut self, counts: Counts, zone: Range<usize>) {
        if zone.start <= zone.end {
            self.0[counts as usize].push(zone);
        }
    }

    /// Adds the zones of a part of the text that starts at `offset`.
    pub(super) fn absorb(&mut self, part: Self, offset: usize) {
        for (ours, theirs) in self.0.iter_mut().zip(part.0) {
            ours.extend(theirs.into_iter().map(|zone| zone.start + offset..zone.end + offset));
        }
    }

    /// Sorts the zones, and joins those that overlap.
    pub(super) fn finished(mut self) -> Self {
        for zones in &mut self.0 {
            zones.sort_unstable_by_key(|zone| zone.start);
            zones.dedup_by(|next, last| {
                let overlaps = next.start <= last.end;
                if overlaps {
                    last.end = last.end.max(next.end);
                }
                overlaps
            });
        }
        self
    }

    pub(super) fn cover(&self, counts: Counts, gap: &Range<usize>) -> bool {
        let zones = &self.0[counts as usize];
        let next = zones.partition_point(|zone| zone.end < gap.start);
        zones.get(next).is_some_and(|zone| zone.start <= gap.end)
    }
}
