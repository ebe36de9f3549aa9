//! Where each change lies in both versions, also in the one that has none of its text.
//!
//! ```text
//! old: f(a«, b»)      new: f(a‹›)      The delete paints «…» in the old text, and its gap is ‹›.
//! ```

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diff::alignment::kept_between;
use crate::diff::counterpart::{holds, overlapping};
use crate::diff::sequence::Hunk;
use crate::diff::{Change, ChangeKind, Diff, Place, Side, Sides, Span, Spot};

/// The places of one change in one version.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footprint {
    pub painted: Vec<Place>,
    /// Where its text is missing: all that lies between the kept text before and after.
    pub gaps: Vec<Place>,
}

impl Footprint {
    pub(super) fn places(&self) -> impl Iterator<Item = &Place> {
        self.painted.iter().chain(&self.gaps)
    }
}

/// The footprints of all changes of a diff.
pub(crate) struct Footprints<'a> {
    diff: &'a Diff,
    all: Vec<Sides<Footprint>>,
}

impl<'a> Footprints<'a> {
    pub(crate) fn new(diff: &'a Diff) -> Self {
        let mut all = vec![Sides::<Footprint>::default(); diff.changes.len()];
        for (file, found) in diff.files.iter().enumerate() {
            for side in Side::BOTH {
                for Span { range, change } in found.spans[side].iter().cloned() {
                    change.inspect(|&it| all[it][side].painted.push(Place { file, range }));
                }
            }
        }
        let mut frames = FxHashMap::default();
        for (change, footprints) in diff.changes.iter().zip(&mut all) {
            for side in Side::BOTH {
                let gone = match change.kind {
                    ChangeKind::Move => Vec::from_iter(change.place(side).cloned()),
                    _ if footprints[side.other()].painted.is_empty() => {
                        footprints[side].painted.clone()
                    }
                    _ => continue,
                };
                let gaps = &mut footprints[side.other()].gaps;
                for place in gone {
                    let moved =
                        change.within.filter(|&it| encloses(&diff.changes[it], side, &place));
                    let frame = frames.entry((place.file, moved));
                    let frame = frame.or_insert_with(|| Frame::new(diff, place.file, moved));
                    gaps.push(frame.across(side, &place.range));
                }
                gaps.dedup();
            }
        }
        Self { diff, all }
    }

    pub(crate) fn of(&self, side: Side, change: usize) -> &Footprint {
        &self.all[change][side]
    }

    /// The changes that paint a byte of `place`, in the order of the text.
    pub(crate) fn painting(
        &self,
        side: Side,
        place: &Place,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let spans = self.diff.files.get(place.file).map_or(&[][..], |it| &it.spans[side]);
        overlapping(spans, &place.range).iter().filter_map(|span| span.change)
    }

    /// The changes that have a gap which overlaps or touches `place`.
    pub(crate) fn missing_at(&self, side: Side, place: &Place) -> impl Iterator<Item = usize> {
        let is_near = move |gap: &Place| distance(gap, place) == Some(0);
        (0..self.all.len()).filter(move |&it| self.all[it][side].gaps.iter().any(is_near))
    }

    /// The changes made in `place`. A move of more than that is not one, nor is the rename of
    /// something that is declared elsewhere.
    pub(crate) fn inside(&self, side: Side, place: &Place) -> BTreeSet<usize> {
        let is_own = |&index: &usize| match &self.diff.changes[index] {
            change if change.kind == ChangeKind::Rename => {
                change.place(side).is_some_and(|name| distance(name, place) == Some(0))
            }
            change => !encloses(change, side, place),
        };
        self.painting(side, place).filter(is_own).collect()
    }

    /// The bytes of a node, and those of the node that it is paired with.
    pub(crate) fn with_partner(&self, side: Side, spot: Spot) -> Sides<Option<Place>> {
        let matching = &self.diff.matching;
        Sides::from_fn(|end| {
            let Spot { file, node } =
                if end == side { spot } else { matching.partner(side, spot)? };
            Some(Place { file: file as usize, range: matching.tree(end, file)?.range(node) })
        })
    }

    /// Takes places of one file to its other version. Painted text goes to the gap that it leaves.
    pub(crate) fn carrier(
        &self,
        file: usize,
        side: Side,
    ) -> impl Fn(&Range<usize>) -> Range<usize> + use<> {
        let frame = Frame::new(self.diff, file, None);
        move |range| frame.across(side, range).range
    }
}

/// The bytes between two places; `None` in different files.
pub(super) fn distance(first: &Place, second: &Place) -> Option<usize> {
    let (start, end) =
        (first.range.start.max(second.range.start), first.range.end.min(second.range.end));
    (first.file == second.file).then(|| start.saturating_sub(end))
}

/// Whether it is a move whose end on `side` holds more than `place`.
fn encloses(change: &Change, side: Side, place: &Place) -> bool {
    let is_around =
        |end: &Place| end != place && end.file == place.file && holds(&end.range, &place.range);
    change.kind == ChangeKind::Move && change.place(side).is_some_and(is_around)
}

/// A file or a move, and the stretches of it that both versions have.
struct Frame {
    extents: Sides<Place>,
    kept: Vec<Hunk>,
}

impl Frame {
    fn new(diff: &Diff, file: usize, moved: Option<usize>) -> Self {
        let extents = Sides::from_fn(|side| {
            let whole = || Place { file, range: 0..diff.text(side, file).len() };
            moved.and_then(|index| diff.changes[index].place(side).cloned()).unwrap_or_else(whole)
        });
        let holes = Sides::from_fn(|side| {
            let Place { file, range } = &extents[side];
            let spans = overlapping(&diff.files[*file].spans[side], range).iter();
            spans.filter(|it| moved.is_none() || it.change != moved).cloned().collect::<Vec<_>>()
        });
        let kept = kept_between(
            Sides::from_fn(|side| diff.text(side, extents[side].file)),
            extents.clone().map(|it| it.range),
            Sides::from_fn(|side| &holes[side][..]),
        );
        Self { kept: kept.collect(), extents }
    }

    /// The same bytes in the other version, widened to whole gaps where they are not kept.
    fn across(&self, side: Side, range: &Range<usize>) -> Place {
        let (other, extent) = (side.other(), &self.extents[side.other()]);
        let shifted = |it: &Hunk, offset: usize| it[other].start + (offset - it[side].start);
        let before = self.kept.partition_point(|it| it[side].start <= range.start);
        let start = self.kept[..before]
            .last()
            .map_or(extent.range.start, |it| shifted(it, range.start.min(it[side].end)));
        let after = self.kept.partition_point(|it| it[side].end < range.end);
        let end = (self.kept.get(after))
            .map_or(extent.range.end, |it| shifted(it, range.end.max(it[side].start)));
        Place { file: extent.file, range: start.min(end)..start.max(end) }
    }
}
