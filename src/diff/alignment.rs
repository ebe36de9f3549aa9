//! Lines up the two versions of a file, by the text that its spans leave unpainted.

use std::ops::Range;

use super::sequence::Hunk;
use super::{FileDiff, Side, Sides, Span};
use crate::syntax::{Document, is_blank};

/// How far the end of a line is looked for, so that a very long one stays linear.
const LOOK_AHEAD: usize = 256;

/// Lines that belong side by side, counted from 0. At least one is there.
pub(crate) type Row = Sides<Option<usize>>;

impl FileDiff {
    /// The unpainted text, in order, as stretches that are the same on both sides. Each starts and
    /// ends with a byte that is not blank, and lies within one line.
    pub(crate) fn kept(&self) -> impl Iterator<Item = Hunk> {
        let texts =
            Sides::from_fn(|side| self.documents[side].as_deref().map_or("", Document::text));
        kept_between(
            texts,
            Sides::from_fn(|side| 0..texts[side].len()),
            Sides::from_fn(|side| &self.spans[side][..]),
        )
    }

    /// Every line of both versions, each once and in order.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let documents = Sides::from_fn(|side| self.documents[side].as_deref());
        let ends = Sides::from_fn(|side| documents[side].map_or(0, Document::line_count));
        let is_empty = |side: Side, line| {
            documents[side].is_some_and(|it| it.text()[it.line(line)].trim_ascii().is_empty())
        };
        let mut rows = Vec::with_capacity(ends.old.max(ends.new));
        let mut next = Sides { old: 0, new: 0 };
        for anchor in self.anchors() {
            fill(&mut rows, Sides::from_fn(|side| next[side]..anchor[side]), is_empty);
            rows.push(Sides::from_fn(|side| Some(anchor[side])));
            next = Sides::from_fn(|side| anchor[side] + 1);
        }
        fill(&mut rows, Sides::from_fn(|side| next[side]..ends[side]), is_empty);
        rows
    }

    /// Pairs of lines that share text. A line that was split or joined goes with most of its text.
    fn anchors(&self) -> Vec<Sides<usize>> {
        let Sides { old: Some(old), new: Some(new) } = &self.documents else { return Vec::new() };
        let mut shared: Vec<(Sides<usize>, usize)> = Vec::new();
        let (documents, mut lines) = (Sides { old, new }, Sides::default());
        for stretch in self.kept() {
            for side in Side::BOTH {
                lines[side] = documents[side].line_from(lines[side], stretch[side].start);
            }
            match shared.last_mut() {
                Some((last, bytes)) if *last == lines => *bytes += stretch.old.len(),
                _ => shared.push((lines, stretch.old.len())),
            }
        }
        let mut chosen: Vec<(Sides<usize>, usize)> = Vec::with_capacity(shared.len());
        for (lines, bytes) in shared {
            match chosen.last_mut() {
                Some(last) if last.0.old == lines.old || last.0.new == lines.new => {
                    // The first piece wins unless it is slight, so that a wrapped line reads downward.
                    if bytes > 4 * last.1 {
                        *last = (lines, bytes);
                    }
                }
                _ => chosen.push((lines, bytes)),
            }
        }
        chosen.into_iter().map(|(lines, _)| lines).collect()
    }
}

/// Pairs lines that share no text. Empty lines at either end go with their like.
fn fill(
    rows: &mut Vec<Row>,
    mut lines: Sides<Range<usize>>,
    is_empty: impl Fn(Side, usize) -> bool,
) {
    let both_empty = |old: Option<usize>, new: Option<usize>| {
        old.is_some_and(|line| is_empty(Side::Old, line))
            && new.is_some_and(|line| is_empty(Side::New, line))
    };
    while both_empty(lines.old.clone().next(), lines.new.clone().next()) {
        rows.push(Sides::from_fn(|side| lines[side].next()));
    }
    let mut last = Vec::new();
    while both_empty(lines.old.clone().next_back(), lines.new.clone().next_back()) {
        last.push(Sides::from_fn(|side| lines[side].next_back()));
    }
    while !lines.old.is_empty() || !lines.new.is_empty() {
        rows.push(Sides::from_fn(|side| lines[side].next()));
    }
    rows.extend(last.into_iter().rev());
}

/// Like [`FileDiff::kept`], for a part of each text.
pub(super) fn kept_between<'a>(
    texts: Sides<&'a str>,
    bounds: Hunk,
    spans: Sides<&'a [Span]>,
) -> impl Iterator<Item = Hunk> {
    let mut cursors = Sides::from_fn(|side| Unpainted {
        text: &texts[side].as_bytes()[..bounds[side].end],
        spans: spans[side],
        at: bounds[side].start,
    });
    std::iter::from_fn(move || {
        let (old, new) = (cursors.old.next_stretch()?, cursors.new.next_stretch()?);
        let line =
            &old[..memchr::memchr2(b'\n', b'\r', &old[..old.len().min(LOOK_AHEAD)]).unwrap_or(0)];
        // Most lines are unchanged, and comparing them whole is much faster than byte by byte.
        let known = if new.starts_with(line) { line.len() } else { 0 };
        let rest = old[known..].iter().zip(&new[known..]);
        let equal =
            known + rest.take_while(|&(a, b)| a == b && !matches!(a, b'\n' | b'\r')).count();
        let length = old[..equal].trim_ascii_end().len().max(1);
        Some(Sides::from_fn(|side| {
            cursors[side].at += length;
            cursors[side].at - length..cursors[side].at
        }))
    })
}

struct Unpainted<'a> {
    text: &'a [u8],
    spans: &'a [Span],
    at: usize,
}

impl<'a> Unpainted<'a> {
    /// Skips blanks and spans, and returns the text up to the next span.
    fn next_stretch(&mut self) -> Option<&'a [u8]> {
        loop {
            match self.spans.split_first() {
                Some((span, rest)) if span.range.start <= self.at => {
                    (self.at, self.spans) = (self.at.max(span.range.end), rest);
                }
                _ if is_blank(*self.text.get(self.at)?) => self.at += 1,
                next => {
                    return self
                        .text
                        .get(self.at..next.map_or(self.text.len(), |(span, _)| span.range.start));
                }
            }
        }
    }
}
