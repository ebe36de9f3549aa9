//! The old and the new lines that one layout compares: a whole file, or the two ends of a move.

use std::ops::Range;

use super::escape::visible_path;
use super::hidden::own_lines;
use super::model::File;
use crate::diff::{Row, Side, Sides, Span, Tie};
use crate::review::Review;
use crate::syntax::{Document, solid_len};

#[derive(Clone)]
pub(super) struct Passage<'a> {
    pub files: Sides<File<'a>>,
    pub lines: Sides<Range<usize>>,
    /// The move whose ends these are. What it carried counts as unchanged.
    pub carrier: Option<usize>,
}

impl<'a> Passage<'a> {
    pub(super) fn of_file(file: File<'a>) -> Self {
        let lines = Sides::from_fn(|side| 0..file.document(side).map_or(0, Document::line_count));
        Self { files: Sides { old: file, new: file }, lines, carrier: None }
    }

    pub(super) fn of_move(review: &'a Review, change: usize) -> Option<Self> {
        let ends = own_lines(&review.diff, change)?;
        Some(Self {
            files: Sides::from_fn(|side| review.file(ends[side].0)),
            lines: ends.map(|(_, lines)| lines),
            carrier: Some(change),
        })
    }

    pub(super) fn review(&self) -> &'a Review {
        self.files.new.report
    }

    pub(super) fn document(&self, side: Side) -> Option<&'a Document> {
        self.files[side].document(side)
    }

    /// The text of one line or more, without the last line break.
    pub(super) fn text(&self, side: Side, lines: Range<usize>) -> &'a str {
        self.document(side).map_or("", |document| {
            &document.text()[document.line(lines.start).start..document.line(lines.end - 1).end]
        })
    }

    pub(super) fn is_blank(&self, side: Side, line: usize) -> bool {
        solid_len(self.text(side, line..line + 1)) == 0
    }

    pub(super) fn has_two_texts(&self) -> bool {
        let text = |side: Side| self.text(side, self.lines[side].clone());
        text(Side::Old) != text(Side::New)
    }

    /// Its file's path, or those of both ends.
    pub(super) fn title(&self) -> String {
        let paths = Side::BOTH.into_iter().filter_map(|side| self.document(side));
        let mut paths: Vec<_> = paths.map(|it| visible_path(it.path())).collect();
        paths.dedup();
        match &paths[..] {
            [old, new] => super::paths::pair(old, new),
            _ => paths.concat(),
        }
    }

    /// What is painted in it, in order. The declarations of a run are drawn as one block, with the
    /// empty lines between them.
    pub(super) fn spans(&self, side: Side) -> impl Iterator<Item = Span> + use<'a> {
        let (diff, lines, carrier) = (self.files[side].diff, &self.lines[side], self.carrier);
        let (review, document) = (self.review(), self.document(side));
        let spans = match document {
            Some(document) if carrier.is_some() => {
                let end = document.line(lines.end - 1).end;
                diff.spans_in(side, document.line(lines.start).start..end)
            }
            _ => &diff.spans[side][..],
        };
        let continues = move |first: &Span, second: &Span| {
            let Some((one, other)) = first.change.zip(second.change) else { return false };
            let between = first.range.end..second.range.start;
            review.diff.run_of(one).contains(&other)
                && one != other
                && document.is_some_and(|it| it.text()[between].trim_ascii().is_empty())
                && review.digest().group_of(one) == review.digest().group_of(other)
        };
        let blocks = spans.chunk_by(continues).map(|block| Span {
            range: block[0].range.start..block[block.len() - 1].range.end,
            change: block[0].change,
        });
        blocks.filter(move |span| carrier.is_none() || span.change != carrier)
    }

    /// Those of its lines that a span touches.
    pub(super) fn lines_of(&self, side: Side, span: &Span) -> Range<usize> {
        let (lines, document) = (&self.lines[side], self.document(side));
        let line = |offset| document.map_or(0, |it| it.line_of(offset));
        line(span.range.start).max(lines.start)..(line(span.range.end - 1) + 1).min(lines.end)
    }

    /// Each of its lines once and in order, and the ties between them.
    pub(super) fn alignment(&self) -> (Vec<Row>, Vec<Tie>) {
        let Some(carrier) = self.carrier else {
            let alignment = self.files.new.diff.alignment();
            return (alignment.rows, alignment.ties);
        };
        let ties = self.review().diff.ties_of_move(carrier).unwrap_or_default();
        let (mut rows, mut next) = (Vec::new(), Sides::from_fn(|side| self.lines[side].start));
        for tie in &ties {
            self.pair(&mut rows, Sides::from_fn(|side| next[side]..tie.lines[side].start));
            self.pair(&mut rows, tie.lines.clone());
            next = Sides::from_fn(|side| tie.lines[side].end);
        }
        self.pair(&mut rows, Sides::from_fn(|side| next[side]..self.lines[side].end));
        (rows, ties)
    }

    /// Puts lines side by side, from the top. A blank one waits for its like.
    fn pair(&self, rows: &mut Vec<Row>, mut lines: Sides<Range<usize>>) {
        while !lines.all(Range::is_empty) {
            let is_blank =
                Sides::from_fn(|side| lines[side].clone().next().map(|it| self.is_blank(side, it)));
            let waits =
                |side: Side| is_blank[side] == Some(true) && is_blank[side.other()] == Some(false);
            rows.push(Sides::from_fn(|side| if waits(side) { None } else { lines[side].next() }));
        }
    }
}
