//! Goes over the text that no change paints, and reports the blanks in it that are not formatting.
//!
//! ```text
//! if (ready and      if ready and      Both have one tree, and the brackets only group.
//!     fresh):            fresh:        But now the line break ends the statement.
//! ```

use std::ops::Range;

use super::explain::Ordered;
use super::sequence::Hunk;
use super::{Change, ChangeKind, Detail, FilePair, Place, Side, Sides, Span};
use crate::syntax::{Layout, is_blank, unify_line_breaks};

/// What lies between two runs of text that both versions have: blanks, and whatever is painted.
struct Gap {
    bytes: Hunk,
    /// Whether a change is painted in it.
    is_edited: bool,
    /// Where the last span in it ends, or else where it starts.
    painted_until: Sides<usize>,
}

/// Adds a change, and its spans, for each place where the layout says something else than before.
pub(super) fn add_changes(
    file: usize,
    documents: &FilePair,
    spans: &mut Sides<Vec<Span>>,
    changes: &mut Vec<Ordered>,
) {
    let places = telling_places(documents, spans).unwrap_or_default();
    for side in Side::BOTH {
        let is_taken = |span: &Span| {
            let next = places.partition_point(|place| place[side].end <= span.range.start);
            places.get(next).is_some_and(|place| place[side].start < span.range.end)
        };
        spans[side].retain(|span| !is_taken(span));
        let numbered = (changes.len()..).zip(&places).filter(|(_, it)| !it[side].is_empty());
        spans[side]
            .extend(numbered.map(|(at, it)| Span { range: it[side].clone(), change: Some(at) }));
        spans[side].sort_by_key(|span| span.range.start);
    }
    changes.extend(places.iter().map(|place| ((file, place.new.start), change(file, place))));
}

fn change(file: usize, bytes: &Hunk) -> Change {
    let places = bytes.clone().map(|range| Some(Place { file, range }));
    Change::new(ChangeKind::Update, "text", places, Detail::Blanks)
}

fn telling_places(documents: &FilePair, spans: &Sides<Vec<Span>>) -> Option<Vec<Hunk>> {
    let documents = Sides { old: documents.old.as_deref()?, new: documents.new.as_deref()? };
    if documents.old.has_same_bytes(documents.new) {
        return None;
    }
    let trees = Sides { old: documents.old.tree()?, new: documents.new.tree()? };
    let texts = Sides::from_fn(|side| trees[side].source());
    let gaps = gaps(texts, spans)?;
    let reformatted: Vec<_> =
        gaps.iter().filter_map(|gap| Some((gap, gap.reformatted(texts)?))).collect();
    if reformatted.is_empty() {
        return None;
    }
    let layouts = Sides::from_fn(|side| Layout::of(documents[side], trees[side]));
    // Editors add and drop the last line break as they please.
    let is_last =
        |side: Side, bytes: &Hunk| texts[side][bytes[side].start..].trim_ascii_start().is_empty();
    let is_telling = |gap: &Gap, bytes: &Hunk| match gap.is_edited {
        _ if Side::BOTH.iter().all(|&side| is_last(side, bytes)) => false,
        true => Side::BOTH.iter().any(|&side| layouts[side].is_exact(&bytes[side])),
        false => layouts.old.tells_apart(bytes.old.clone(), &layouts.new, bytes.new.clone()),
    };
    let telling = reformatted.into_iter().filter(|(gap, bytes)| is_telling(gap, bytes));
    let mut places: Vec<_> = telling.map(|(_, bytes)| without_shared_lines(texts, bytes)).collect();
    if let Some((old, new)) = layouts.old.flaws().zip(layouts.new.flaws()) {
        places.extend(unshared_flaws(texts, &gaps, Sides { old, new }));
    }
    places.sort_by_key(|place| (place.old.start, place.new.start));
    places.dedup_by(|next, last| {
        let overlaps = Side::BOTH.iter().any(|&side| next[side].start <= last[side].end);
        if overlaps {
            *last = Sides::from_fn(|side| last[side].start..last[side].end.max(next[side].end));
        }
        overlaps
    });
    Some(places)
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

/// The gap before the token at `offset`, on both sides; `None` if a change is painted in it.
fn gap_before(texts: Sides<&str>, gaps: &[Gap], side: Side, offset: usize) -> Option<Hunk> {
    let gap = gaps[..gaps.partition_point(|gap| gap.bytes[side].start <= offset)].last()?;
    let Some(distance) = offset.checked_sub(gap.bytes[side].end).filter(|&it| it > 0) else {
        return (!gap.is_edited).then(|| gap.bytes.clone());
    };
    Some(Sides::from_fn(|side| {
        let end = gap.bytes[side].end + distance;
        texts[side][..end].trim_ascii_end().len()..end
    }))
}

/// The gaps in order, from one at the start of the texts. Between them the bytes are the same.
fn gaps(texts: Sides<&str>, spans: &Sides<Vec<Span>>) -> Option<Vec<Gap>> {
    let bytes = Sides::from_fn(|side| texts[side].as_bytes());
    let mut spans = Sides::from_fn(|side| spans[side].iter().peekable());
    let (mut gaps, mut at) = (Vec::new(), Sides::<usize>::default());
    loop {
        let (start, mut painted_until, mut is_edited) = (at, at, false);
        for side in Side::BOTH {
            loop {
                if let Some(span) = spans[side].next_if(|span| span.range.start <= at[side]) {
                    at[side] = at[side].max(span.range.end);
                    painted_until[side] = at[side];
                    is_edited |= span.change.is_some();
                } else if bytes[side].get(at[side]).is_some_and(|&it| is_blank(it)) {
                    at[side] += 1;
                } else {
                    break;
                }
            }
        }
        let gap = Sides::from_fn(|side| start[side]..at[side]);
        gaps.push(Gap { bytes: gap, is_edited, painted_until });
        let unpainted = Sides::from_fn(|side| {
            let end = spans[side].peek().map_or(bytes[side].len(), |span| span.range.start);
            &bytes[side][at[side]..end]
        });
        if unpainted.old.is_empty() && unpainted.new.is_empty() {
            return Some(gaps);
        }
        let shared = unpainted.old.iter().zip(unpainted.new).take_while(|(old, new)| old == new);
        let run = unpainted.old[..shared.count()].iter().rposition(|&it| !is_blank(it))? + 1;
        at = Sides::from_fn(|side| at[side] + run);
        if !Side::BOTH.iter().all(|&side| texts[side].is_char_boundary(at[side])) {
            return None;
        }
    }
}

impl Gap {
    /// What differs although no change accounts for it. After a change, that can only be the
    /// indentation of the next line.
    fn reformatted(&self, texts: Sides<&str>) -> Option<Hunk> {
        let Sides { old, new } = Sides::from_fn(|side| {
            let gap = self.bytes[side].clone();
            let before = texts[side][..gap.end].trim_end_matches([' ', '\t']);
            match self.is_edited {
                true if before.len() < self.painted_until[side] => None,
                true => before.ends_with(['\n', '\r']).then_some(before.len()..gap.end),
                false => Some(gap),
            }
        });
        let bytes = Sides { old: old?, new: new? };
        let text = |side: Side| unify_line_breaks(&texts[side][bytes[side].clone()]);
        (text(Side::Old) != text(Side::New)).then_some(bytes)
    }
}

/// `bytes` without the lines, and the line break, that both versions have at its start and end.
pub(super) fn without_shared_lines(texts: Sides<&str>, bytes: Hunk) -> Hunk {
    let Sides { old, new } = Sides::from_fn(|side| texts[side][bytes[side].clone()].as_bytes());
    let is_shared = |(old, new): &(&u8, &u8)| old == new && is_blank(**old);
    let head = old.iter().zip(new).take_while(is_shared).count();
    let head = old[..head].iter().rposition(|&it| it == b'\n').map_or(0, |at| at + 1);
    let (old, new) = (&old[head..], &new[head..]);
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_shared).count();
    let is_break = |it: &u8| matches!(it, b'\n' | b'\r');
    let tail = old[old.len() - tail..].iter().position(is_break).map_or(0, |at| tail - at);
    match old.len().max(new.len()) > tail {
        true => Sides::from_fn(|side| bytes[side].start + head..bytes[side].end - tail),
        false => bytes,
    }
}
