//! Goes over the text that stays or moves, and reports the blanks in it that are not formatting.
//!
//! ```text
//! if (ready and      if ready and      Both have one tree, and the brackets only group.
//!     fresh):            fresh:        But now the line break ends the statement.
//! ```

mod gaps;

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

pub(super) use self::gaps::without_shared_lines;
use self::gaps::{Gap, gap_before, gaps};
use super::sequence::Hunk;
use super::{
    Change, ChangeKind, Detail, Engine, FileDiff, Matching, Ordered, Place, Side, Sides, Span,
    Verdict,
};
use crate::syntax::{Flaw, Layout};

/// From here on it pays to start threads.
const MANY_PASSAGES: usize = 8;

/// Text that both versions have: a file, or the code of one move.
struct Passage {
    places: Sides<Place>,
    moved_by: Option<usize>,
}

/// Adds a change, and its spans, for each place where the layout says something else than before.
pub(super) fn add_changes(files: &mut [FileDiff], changes: &mut Vec<Ordered>, matching: &Matching) {
    let passages = passages(files, changes, matching);
    let layouts = files.iter().map(|_| Sides::default()).collect();
    let reader = Reader { files, matching, layouts };
    let read = |passage| reader.telling_places(passage).unwrap_or_default();
    let found: Vec<_> = match passages.len() < MANY_PASSAGES {
        true => passages.iter().map(read).collect(),
        false => passages.par_iter().map(read).collect(),
    };
    let mut added = vec![Sides::<Vec<Span>>::default(); files.len()];
    for (passage, places) in passages.iter().zip(found) {
        for bytes in places {
            let files = Sides::from_fn(|side| passage.places[side].file);
            for side in Side::BOTH.into_iter().filter(|&side| !bytes[side].is_empty()) {
                let span = Span { range: bytes[side].clone(), change: Some(changes.len()) };
                added[files[side]][side].push(span);
            }
            let place = |side: Side| Some(Place { file: files[side], range: bytes[side].clone() });
            let change =
                Change::new(ChangeKind::Update, "text", Sides::from_fn(place), Detail::Blanks);
            changes.push((
                (files.new, bytes.new.start),
                Change { within: passage.moved_by, ..change },
            ));
        }
    }
    for (file, mut added) in files.iter_mut().zip(added) {
        for side in Side::BOTH {
            if !added[side].is_empty() {
                paint_over(&mut file.spans[side], std::mem::take(&mut added[side]));
                file.verdict = Verdict::Changed;
            }
        }
    }
}

fn passages(files: &[FileDiff], changes: &[Ordered], matching: &Matching) -> Vec<Passage> {
    let whole = |file: usize| {
        let place =
            |side| Some(Place { file, range: 0..matching.tree(side, file as u32)?.source().len() });
        let places = Sides { old: place(Side::Old)?, new: place(Side::New)? };
        (files[file].engine == Engine::Tree).then_some(Passage { places, moved_by: None })
    };
    let moved = |(index, (_, change)): (usize, &Ordered)| {
        let places = Sides { old: change.old.clone()?, new: change.new.clone()? };
        (change.kind == ChangeKind::Move).then_some(Passage { places, moved_by: Some(index) })
    };
    let moves = changes.iter().enumerate().filter_map(moved);
    (0..files.len()).filter_map(whole).chain(moves).collect()
}

/// Adds spans, and leaves of the earlier ones what these do not cover.
fn paint_over(spans: &mut Vec<Span>, mut added: Vec<Span>) {
    added.sort_by_key(|span| span.range.start);
    let mut left = Vec::new();
    for Span { range: Range { mut start, end }, change } in spans.drain(..) {
        let first = added.partition_point(|it| it.range.end <= start);
        for over in added[first..].iter().take_while(|it| it.range.start < end) {
            left.push(Span { range: start..over.range.start, change });
            start = over.range.end;
        }
        left.push(Span { range: start..end, change });
    }
    spans.extend(left.into_iter().filter(|span| !span.range.is_empty()).chain(added));
    spans.sort_by_key(|span| span.range.start);
}

struct Reader<'a> {
    files: &'a [FileDiff],
    matching: &'a Matching,
    /// For each file, worked out when first needed.
    layouts: Vec<Sides<OnceLock<Layout<'a>>>>,
}

impl<'a> Reader<'a> {
    fn layout(&self, side: Side, file: usize) -> Option<&Layout<'a>> {
        let document = self.files[file].documents[side].as_deref()?;
        let tree = self.matching.tree(side, file as u32)?;
        Some(self.layouts[file][side].get_or_init(|| Layout::of(document, tree)))
    }

    /// What is painted in a passage, but for its own move.
    fn spans(&self, side: Side, passage: &Passage) -> Vec<&'a Span> {
        let Place { file, range } = &passage.places[side];
        let spans = &self.files[*file].spans[side];
        let later = &spans[spans.partition_point(|it| it.range.end <= range.start)..];
        let inside = later.iter().take_while(|it| it.range.start < range.end);
        inside.filter(|it| it.change.is_none() || it.change != passage.moved_by).collect()
    }

    fn telling_places(&self, passage: &Passage) -> Option<Vec<Hunk>> {
        let files = Sides::from_fn(|side| passage.places[side].file);
        let trees = Sides::from_fn(|side| self.matching.tree(side, files[side] as u32));
        let trees = trees.transposed()?;
        let texts = trees.map(|it| it.source());
        let extent = Sides::from_fn(|side| passage.places[side].range.clone());
        let mut gaps = gaps(texts, &extent, Sides::from_fn(|side| self.spans(side, passage)))?;
        if passage.moved_by.is_some() {
            // What lies around moved code is the move's own doing.
            gaps.first_mut()?.is_edited = true;
            gaps.last_mut()?.is_edited = true;
        }
        // The line endings of a buffer are a setting of the editor, which no edit of its text can revert.
        let until = match self.files[files.new].documents.new.as_ref()?.is_editable() {
            true => 0,
            false => trees.new.language().returns_count_until(texts.new),
        };
        let early = gaps.iter().take_while(|gap| gap.bytes.new.start < until);
        let mut places: Vec<_> = early.filter_map(|gap| gap.other_line_endings(texts)).collect();
        let reformatted: Vec<_> =
            gaps.iter().filter_map(|gap| Some((gap, gap.reformatted(texts)?))).collect();
        if reformatted.is_empty() {
            return Some(places);
        }
        let layouts = Sides {
            old: self.layout(Side::Old, files.old)?,
            new: self.layout(Side::New, files.new)?,
        };
        let telling =
            reformatted.into_iter().filter(|(gap, it)| is_telling(texts, layouts, gap, it));
        places.extend(telling.map(|(_, it)| without_shared_lines(texts, it)));
        for flaw in Flaw::ALL {
            let flaws = Sides::from_fn(|side| layouts[side].flaws_of(flaw, &extent[side]));
            if let Some(flaws) = flaws.transposed() {
                places.extend(unshared_flaws(texts, &gaps, flaws));
            }
        }
        Some(joined(places))
    }
}

fn is_telling(texts: Sides<&str>, layouts: Sides<&Layout>, gap: &Gap, bytes: &Hunk) -> bool {
    // Editors add and drop the last line break as they please.
    let is_last = |&side: &Side| texts[side][bytes[side].start..].trim_ascii_start().is_empty();
    match gap.is_edited {
        _ if Side::BOTH.iter().all(is_last) => layouts.all(|it| it.prints_its_end()),
        true => Side::BOTH.iter().any(|&side| layouts[side].is_exact(&bytes[side])),
        false => layouts.old.tells_apart(bytes.old.clone(), layouts.new, bytes.new.clone()),
    }
}

/// Sorts the places of one passage, and joins those that touch.
fn joined(mut places: Vec<Hunk>) -> Vec<Hunk> {
    places.sort_by_key(|place| (place.old.start, place.new.start));
    places.dedup_by(|next, last| {
        let overlaps = Side::BOTH.iter().any(|&side| next[side].start <= last[side].end);
        if overlaps {
            *last = Sides::from_fn(|side| last[side].start..last[side].end.max(next[side].end));
        }
        overlaps
    });
    places
}

/// The places at which one version has a flaw and the other has none.
fn unshared_flaws(texts: Sides<&str>, gaps: &[Gap], flaws: Sides<&[usize]>) -> Vec<Hunk> {
    let has_flaw = |side: Side, bytes: &Range<usize>| {
        let next = flaws[side].partition_point(|&at| at < bytes.start);
        flaws[side].get(next).is_some_and(|&at| at <= bytes.end)
    };
    let each =
        Side::BOTH.into_iter().flat_map(|side| flaws[side].iter().map(move |&at| (side, at)));
    let places = each.filter_map(|(side, at)| {
        let place = gap_before(texts, gaps, side, at)?;
        if has_flaw(side.other(), &place[side.other()]) {
            return None;
        }
        let is_empty = place.old.is_empty() && place.new.is_empty();
        let with_next =
            |side: Side| place[side].start..texts[side].ceil_char_boundary(place[side].end + 1);
        Some(if is_empty { Sides::from_fn(with_next) } else { without_shared_lines(texts, place) })
    });
    places.filter(|place| !place.old.is_empty() || !place.new.is_empty()).collect()
}
