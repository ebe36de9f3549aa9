//! Lines up the two versions of a file, by the text that its spans leave unpainted.

use std::ops::Range;

use super::sequence::Hunk;
use super::{Diff, FileDiff, Side, Sides, Span};
use crate::syntax::{Document, is_blank};

/// How far the end of a line is looked for, so that a very long one stays linear.
const LOOK_AHEAD: usize = 256;
/// The first piece of a wrapped line gets its row, so that it reads downward, unless a later piece
/// has this many times as much.
const LATER_PIECE_WINS: usize = 4;

/// Lines that belong side by side, counted from 0. At least one is there.
pub(crate) type Row = Sides<Option<usize>>;

/// The fewest whole lines that share text only with each other. It is one line on each side, unless
/// the code was wrapped anew.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub lines: Sides<Range<usize>>,
    /// How many bytes they share, blanks aside.
    pub shared: usize,
    pub shares_a_word: bool,
}

/// The text that one old line shares with one new line.
struct Link {
    lines: Sides<usize>,
    shared: usize,
    shares_a_word: bool,
}

/// The two versions of a file, lined up.
pub(crate) struct Alignment {
    /// Every line of both versions, each once and in order. A tie has its rows to itself.
    pub rows: Vec<Row>,
    pub ties: Vec<Tie>,
}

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

    /// The spans that overlap `range`.
    pub(crate) fn spans_in(&self, side: Side, range: Range<usize>) -> &[Span] {
        let spans = &self.spans[side];
        let rest = &spans[spans.partition_point(|span| span.range.end <= range.start)..];
        &rest[..rest.partition_point(|span| span.range.start < range.end)]
    }

    /// Every line of both versions, each once and in order.
    pub(crate) fn rows(&self) -> Vec<Row> {
        self.alignment().rows
    }

    pub(crate) fn alignment(&self) -> Alignment {
        let documents = Sides::from_fn(|side| self.documents[side].as_deref());
        let links = match documents {
            Sides { old: Some(old), new: Some(new) } => links(Sides { old, new }, self.kept()),
            _ => Vec::new(),
        };
        let is_empty = |side: Side, line| {
            documents[side].is_some_and(|it| it.text()[it.line(line)].trim_ascii().is_empty())
        };
        let (mut rows, mut ties, mut next) = (Vec::new(), Vec::new(), Sides::<usize>::default());
        let mut fill_until = |ends: Sides<usize>| {
            fill(&mut rows, Sides::from_fn(|side| next[side]..ends[side]), is_empty);
            next = ends;
        };
        for links in links.chunk_by(Link::has_a_line_of) {
            let tie = Tie::of(links);
            fill_until(Sides::from_fn(|side| tie.lines[side].start));
            for lines in side_by_side(links) {
                fill_until(lines);
                fill_until(Sides::from_fn(|side| lines[side] + 1));
            }
            fill_until(Sides::from_fn(|side| tie.lines[side].end));
            ties.push(tie);
        }
        fill_until(Sides::from_fn(|side| documents[side].map_or(0, Document::line_count)));
        Alignment { rows, ties }
    }
}

impl Diff {
    /// The ties between the two ends of a move, by the text that it carried.
    pub(crate) fn ties_of_move(&self, index: usize) -> Option<Vec<Tie>> {
        let change = &self.changes[index];
        let places = Sides { old: change.old.as_ref()?, new: change.new.as_ref()? };
        let document = |side: Side| self.document(side, places[side].file);
        let documents = Sides { old: document(Side::Old)?, new: document(Side::New)? };
        let bounds = Sides::from_fn(|side| places[side].range.clone());
        let others = Sides::from_fn(|side| {
            let spans = self.files[places[side].file].spans_in(side, bounds[side].clone());
            spans.iter().filter(|span| span.change != Some(index)).cloned().collect::<Vec<_>>()
        });
        let texts = Sides::from_fn(|side| documents[side].text());
        let carried = kept_between(texts, bounds, Sides::from_fn(|side| &others[side][..]));
        Some(links(documents, carried).chunk_by(Link::has_a_line_of).map(Tie::of).collect())
    }
}

impl Link {
    fn has_a_line_of(&self, other: &Self) -> bool {
        self.lines.old == other.lines.old || self.lines.new == other.lines.new
    }
}

impl Tie {
    fn of(links: &[Link]) -> Self {
        let (first, last) = (&links[0], &links[links.len() - 1]);
        Self {
            lines: Sides::from_fn(|side| first.lines[side]..last.lines[side] + 1),
            shared: links.iter().map(|link| link.shared).sum(),
            shares_a_word: links.iter().any(|link| link.shares_a_word),
        }
    }
}

fn links(documents: Sides<&Document>, stretches: impl Iterator<Item = Hunk>) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    for stretch in stretches {
        let lines = Sides::from_fn(|side| match links.last() {
            Some(last) => documents[side].line_from(last.lines[side], stretch[side].start),
            None => documents[side].line_of(stretch[side].start),
        });
        let bytes = &documents.old.text().as_bytes()[stretch.old];
        let shared = bytes.iter().filter(|&&byte| !is_blank(byte)).count();
        let shares_a_word = bytes.iter().any(|it| it.is_ascii_alphanumeric() || !it.is_ascii());
        match links.last_mut() {
            Some(last) if last.lines == lines => {
                last.shared += shared;
                last.shares_a_word |= shares_a_word;
            }
            _ => links.push(Link { lines, shared, shares_a_word }),
        }
    }
    links
}

/// The lines of a tie that get one row. A line that was split or joined goes with most of its text.
fn side_by_side(links: &[Link]) -> impl Iterator<Item = Sides<usize>> {
    let mut rest = links.iter().peekable();
    std::iter::from_fn(move || {
        let mut chosen = rest.next()?;
        while let Some(rival) = rest.next_if(|it| it.has_a_line_of(chosen)) {
            if rival.shared > LATER_PIECE_WINS * chosen.shared {
                chosen = rival;
            }
        }
        Some(chosen.lines)
    })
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
