//! Makes some of the changes in a file that was compared as text.

use std::collections::BTreeSet;

use crate::diff::{Diff, Side};

/// The text of `file` on `base`, with the pieces of the chosen changes taken from the other side.
pub(super) fn write(diff: &Diff, file: usize, base: Side, chosen: &BTreeSet<usize>) -> String {
    let (ours, theirs) = (diff.text(base, file), diff.text(base.other(), file));
    let changes = chosen.iter().filter_map(|&index| diff.changes.get(index));
    let pieces = changes.flat_map(|it| it.pieces[base].iter().zip(&it.pieces[base.other()]));
    let mut pieces: Vec<_> = pieces.filter(|(from, _)| from.file == file).collect();
    pieces.sort_unstable_by_key(|(from, _)| (from.range.start, from.range.end));
    let (mut text, mut done) = (String::new(), 0);
    for (from, to) in pieces {
        text += ours.get(done..from.range.start).unwrap_or_default();
        // A last line without a break gains one when lines are added after it.
        if theirs[..to.range.start].ends_with('\n')
            && !text.is_empty()
            && !text.ends_with(['\n', '\r'])
        {
            text += if !to.range.is_empty() && from.range.start == ours.len() { "\n" } else { "" };
        }
        text += &theirs[to.range.clone()];
        done = from.range.end;
    }
    text + &ours[done..]
}
