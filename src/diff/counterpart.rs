//! Where old code is, or was, in the new text.
//!
//! The text that a diff keeps is the same on both sides, so each gap in it has a twin on the other
//! side. Inside moved code, the move's own text plays the part of the kept text.

use std::collections::HashMap;
use std::ops::Range;

use super::alignment::kept_between;
use super::sequence::Hunk;
use super::{Change, ChangeKind, Diff, Place, Side, Sides, Span};

/// A file, or a move, cut into kept stretches and the gaps between them.
struct Frame {
    files: Sides<usize>,
    bounds: Hunk,
    kept: Vec<Hunk>,
}

impl Frame {
    fn new(diff: &Diff, file: usize, moved: Option<usize>) -> Self {
        let places = Sides::from_fn(|side| {
            let whole = || Place { file, range: 0..diff.text(side, file).len() };
            moved.and_then(|index| diff.changes[index].place(side).cloned()).unwrap_or_else(whole)
        });
        let spans = Sides::from_fn(|side| {
            let spans =
                overlapping(&diff.files[places[side].file].spans[side], &places[side].range).iter();
            spans
                .filter(|span| moved.is_none() || span.change != moved)
                .cloned()
                .collect::<Vec<_>>()
        });
        let bounds = Sides::from_fn(|side| places[side].range.clone());
        let texts = Sides::from_fn(|side| diff.text(side, places[side].file));
        let kept =
            kept_between(texts, bounds.clone(), Sides::from_fn(|side| &spans[side][..])).collect();
        Self { files: Sides::from_fn(|side| places[side].file), bounds, kept }
    }

    /// The number of the gap that holds `offset`, or of the one before the stretch that does.
    fn gap_at(&self, side: Side, offset: usize) -> usize {
        self.kept.partition_point(|stretch| stretch[side].end <= offset)
    }

    /// The blanks and spans before the stretch with this number.
    fn gap(&self, number: usize) -> Hunk {
        Sides::from_fn(|side| {
            let start = number
                .checked_sub(1)
                .map_or(self.bounds[side].start, |before| self.kept[before][side].end);
            start
                ..self
                    .kept
                    .get(number)
                    .map_or(self.bounds[side].end, |after| after[side].start)
                    .max(start)
        })
    }

    /// Where an old offset has ended up. What was on a line of its own stays on a later line than
    /// the code before it.
    fn follow(&self, diff: &Diff, offset: usize) -> usize {
        let number = self.gap_at(Side::Old, offset);
        if let Some(stretch) = self.kept.get(number).filter(|stretch| stretch.old.start <= offset) {
            return stretch.new.start + (offset - stretch.old.start);
        }
        let (gap, texts) =
            (self.gap(number), Sides::from_fn(|side| diff.text(side, self.files[side]).as_bytes()));
        let before = &texts.old[gap.old.start..offset.max(gap.old.start)];
        let blanks_before = before.iter().take_while(|byte| byte.is_ascii_whitespace());
        let breaks = blanks_before.filter(|&&byte| byte == b'\n').count();
        let blanks =
            texts.new[gap.new.clone()].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        let mut line_starts =
            memchr::memchr_iter(b'\n', &texts.new[gap.new.start..][..blanks]).map(|at| at + 1);
        match breaks.checked_sub(1).map(|last| line_starts.nth(last)) {
            None => gap.new.start,
            Some(Some(start)) if line_starts.next().is_some() => gap.new.start + start,
            Some(_) => gap.new.start + blanks,
        }
    }
}

/// The spans that share a byte with `range`.
pub(super) fn overlapping<'a>(spans: &'a [Span], range: &Range<usize>) -> &'a [Span] {
    let spans = &spans[spans.partition_point(|span| span.range.end <= range.start)..];
    &spans[..spans.partition_point(|span| span.range.start < range.end)]
}

pub(super) fn holds(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Diff {
    /// The text of one version of a file; empty if there is none.
    pub(super) fn text(&self, side: Side, file: usize) -> &str {
        self.document(side, file).map_or("", |document| document.text())
    }

    /// Whether the change with this index is a move whose end on `side` holds more than `place`.
    fn moves_around(&self, index: usize, side: Side, place: &Place) -> bool {
        let change = &self.changes[index];
        let is_around =
            |end: &Place| end != place && end.file == place.file && holds(&end.range, &place.range);
        change.kind == ChangeKind::Move && change.place(side).is_some_and(is_around)
    }
}

/// Finds the anchors of one diff's changes, and remembers the frames that it needed.
#[derive(Default)]
pub(crate) struct Anchors(HashMap<(usize, Option<usize>), Frame>);

impl Anchors {
    /// Where a change's old code is in the new text, or the empty range where it was. `None` for
    /// an insert, and where the file is gone.
    pub(crate) fn of(&mut self, diff: &Diff, change: &Change) -> Option<Place> {
        let old = change.old.as_ref()?;
        if matches!(change.kind, ChangeKind::Update | ChangeKind::Rename) {
            return change.new.clone();
        }
        let moved = change.within.filter(|&index| diff.moves_around(index, Side::Old, old));
        let frame =
            self.0.entry((old.file, moved)).or_insert_with(|| Frame::new(diff, old.file, moved));
        let text = diff.document(Side::New, frame.files.new)?.text();
        let start = text.floor_char_boundary(frame.follow(diff, old.range.start));
        let end = match change.kind {
            ChangeKind::Copy => {
                text.ceil_char_boundary(frame.follow(diff, old.range.end.saturating_sub(1)) + 1)
            }
            _ => start,
        };
        Some(Place { file: frame.files.new, range: start..end.max(start) })
    }
}
