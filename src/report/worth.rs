//! Weighs the rows that a group takes in the header against those that it hides.

use std::ops::Range;

use super::wording::GroupText;
use crate::diff::{Diff, Place, Side, Span};
use crate::digest::Digest;

/// The sentence, its details and its example.
pub(super) fn rows_taken(diff: &Diff, text: &GroupText) -> usize {
    let example = text
        .example
        .iter()
        .flat_map(|places| Side::BOTH.map(|side| lines_of(diff, side, &places[side]).len()));
    1 + text.details.len() + example.sum::<usize>()
}

/// The lines that a place touches. An empty one has none.
pub(super) fn lines_of(diff: &Diff, side: Side, place: &Place) -> Range<usize> {
    let document = diff.document(side, place.file).filter(|_| !place.range.is_empty());
    document.map_or(0..0, |it| it.line_of(place.range.start)..it.line_of(place.range.end - 1) + 1)
}

/// For each group, about how many rows the view would gain if that group alone were not folded.
pub(super) fn rows_hidden(diff: &Diff, digest: &Digest, context: usize) -> Vec<usize> {
    let mut rows = vec![0_usize; digest.groups.len()];
    for (index, file) in diff.files.iter().enumerate() {
        for side in Side::BOTH {
            let lines =
                |it: &Span| lines_of(diff, side, &Place { file: index, range: it.range.clone() });
            let painted = || {
                let spans = file.spans[side].iter();
                spans.filter_map(|span| Some((digest.group_of(span.change?), lines(span))))
            };
            let open: Vec<_> = painted().filter(|it| it.0.is_none()).flat_map(|it| it.1).collect();
            let mut folded: Vec<_> = painted()
                .filter_map(|(group, lines)| {
                    group.map(|group| lines.map(move |line| (group, line)))
                })
                .flatten()
                .collect();
            folded.sort_unstable();
            folded.dedup();
            for (group, line) in folded {
                rows[group] = rows[group].saturating_add(match distance(&open, line) {
                    0 => 0,
                    // Its new version is shown anyway, as context.
                    near if near <= context => usize::from(side == Side::Old),
                    _ => context.saturating_add(1),
                });
            }
        }
    }
    rows
}

/// From a line to the nearest of some sorted lines.
fn distance(lines: &[usize], line: usize) -> usize {
    let after = lines.partition_point(|&it| it < line);
    let neighbours = lines[after.saturating_sub(1)..].iter().take(2);
    neighbours.map(|it| it.abs_diff(line)).min().unwrap_or(usize::MAX)
}
