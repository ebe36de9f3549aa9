//! Cuts one line of code into pieces that each have one look, for the terminal and for HTML.

use std::borrow::Cow;
use std::ops::Range;

use super::escape::{is_hidden, spelled};
use crate::diff::{ChangeKind, Side};
use crate::report::wording::counted;
use crate::syntax::{Document, Highlight, SyntaxTree, solid_len, trim_blanks};

/// Stands for a line break that is itself the change.
const LINE_BREAK: &str = "↵";

/// In a line longer than this, long stretches without a change are left out.
const LONG_LINE_BYTES: usize = 1000;
/// What is kept at each end of such a stretch.
const KEPT_BYTES: usize = 100;

/// An edit is hard to find by eye in a line of this many bytes, blanks aside,
const WIDE_LINE_BYTES: usize = 80;
/// if it is no more than one part in this many of it.
const NEEDLE_SHARE: usize = 25;

/// Bytes to paint.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub range: Range<usize>,
    pub kind: ChangeKind,
}

/// One version of a file, with what is painted in it.
pub(crate) struct Source<'a> {
    pub document: &'a Document,
    /// For syntax colours.
    pub tree: Option<&'a SyntaxTree>,
    /// Sorted and disjoint.
    pub marks: Vec<Mark>,
}

pub(super) struct Line<'a> {
    /// The kind that its gutter shows.
    pub kind: Option<ChangeKind>,
    /// If all its text is painted, the kind that colours the whole row.
    pub tint: Option<ChangeKind>,
    pub pieces: Vec<Piece<'a>>,
    /// Whether, without colour, a row of marks goes under its emphasised pieces.
    pub is_underlined: bool,
    pub aside: Option<Aside>,
}

/// Why a line that has no change to read still differs from its counterpart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aside {
    Folded,
    Formatting,
    /// It may be the same, and yet means something else.
    Risk,
}

impl Aside {
    /// The gutter's mark.
    pub(super) fn symbol(self) -> char {
        match self {
            Self::Folded => '·',
            Self::Formatting => 'f',
            Self::Risk => '!',
        }
    }
}

impl Line<'_> {
    pub(super) fn is_blank(&self) -> bool {
        self.pieces.iter().all(|piece| piece.text == LINE_BREAK || solid_len(&piece.text) == 0)
    }

    /// Whether a reader who sees both versions of it, without colour, could miss what changed.
    pub(super) fn hides_its_edit(&self, side: Side) -> bool {
        let is_edit = |piece: &&Piece| {
            piece.emphasis.is_some_and(|kind| !kind.is_transfer() && kind != ChangeKind::Rename)
        };
        let edits = || self.pieces.iter().filter(is_edit);
        let size = |piece: &Piece| solid_len(&piece.text);
        let (edited, all): (usize, usize) =
            (edits().map(size).sum(), self.pieces.iter().map(size).sum());
        let is_needle = edited > 0 && all >= WIDE_LINE_BYTES && edited * NEEDLE_SHARE <= all;
        let ends_in_blanks = self.pieces.last().filter(is_edit).is_some_and(|it| size(it) == 0);
        // A tab is drawn as spaces.
        let is_only_a_tab = edited == 0 && edits().any(|piece| piece.text.contains('\t'));
        // The marks under the new line show where an update is.
        let is_shown_below =
            side == Side::Old && edits().all(|piece| piece.emphasis == Some(ChangeKind::Update));
        is_needle && !is_shown_below || ends_in_blanks || is_only_a_tab
    }
}

pub(super) struct Piece<'a> {
    /// It holds no control character but tabs.
    pub text: Cow<'a, str>,
    pub look: Look,
    /// The kind of change, unless the row's tint says it already.
    pub emphasis: Option<ChangeKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Plain,
    Syntax(Highlight),
    /// Our words and not the file's: a control character spelled out, or a stretch left out.
    StandIn,
}

/// The gutter's mark, which tells the kinds apart without colour.
pub(super) fn symbol(kind: ChangeKind, side: Side) -> char {
    match kind {
        ChangeKind::Insert => '+',
        ChangeKind::Delete => '-',
        ChangeKind::Update => '~',
        ChangeKind::Rename => 'r',
        ChangeKind::Move if side == Side::Old => '<',
        ChangeKind::Move => '>',
        ChangeKind::Copy => 'c',
        ChangeKind::Glue => 'g',
    }
}

impl<'a> Source<'a> {
    /// The marks that touch a line or its line break.
    pub(super) fn marks_on(&self, number: usize) -> &[Mark] {
        let range = self.document.line(number);
        let rest = &self.marks[self.marks.partition_point(|mark| mark.range.end <= range.start)..];
        &rest[..rest.partition_point(|mark| mark.range.start <= range.end)]
    }

    /// A line as if all of it were one change.
    pub(super) fn whole_line(&self, number: usize, kind: ChangeKind) -> Line<'a> {
        let mut line = Line {
            kind: Some(kind),
            tint: Some(kind),
            pieces: Vec::new(),
            is_underlined: false,
            aside: None,
        };
        self.push(&mut line, self.document.line(number), None);
        line
    }

    /// A line with nothing painted in it.
    pub(super) fn plain_line(
        &self,
        number: usize,
        kind: Option<ChangeKind>,
        aside: Aside,
    ) -> Line<'a> {
        let mut line =
            Line { kind, tint: None, pieces: Vec::new(), is_underlined: false, aside: Some(aside) };
        let range = self.document.line(number);
        match aside {
            Aside::Folded => self.push_unchanged(&mut line, range.clone(), &range),
            Aside::Formatting | Aside::Risk => self.push(&mut line, range, None),
        }
        line
    }

    /// The line with this number, counted from 0.
    pub(super) fn line(&self, number: usize) -> Line<'a> {
        let (text, range) = (self.document.text(), self.document.line(number));
        let marks = self.marks_on(number);
        let within = |mark: &Mark| mark.range.start.max(range.start)..mark.range.end.min(range.end);
        let solid = |mark: &Mark| solid_len(&text[within(mark)]);

        let is_whole = !marks.is_empty()
            && marks.iter().map(solid).sum::<usize>() == solid_len(&text[range.clone()]);
        // A moved block keeps its colour however much of one line is edited; a moved phrase does not.
        let is_block = |mark: &Mark| mark.kind.is_transfer() && within(mark) != mark.range;
        let tint =
            marks.iter().filter(|_| is_whole).max_by_key(|mark| (is_block(mark), solid(mark)));
        let mut line = Line {
            kind: gutter_kind(marks),
            tint: tint.map(|mark| mark.kind),
            pieces: Vec::new(),
            is_underlined: true,
            aside: None,
        };
        let mut at = range.start;
        for mark in marks {
            let (mut painted, is_blank) = (within(mark), solid(mark) == 0);
            // The indentation inside a change of several lines is not the point of it.
            if !is_blank && mark.range != painted {
                painted = trim_blanks(text, painted);
            }
            self.push_unchanged(&mut line, at..painted.start, &range);
            let emphasis = (line.tint != Some(mark.kind)).then_some(mark.kind);
            self.push(&mut line, painted.clone(), emphasis);
            if mark.range.start == range.end {
                line.pieces.push(Piece { text: LINE_BREAK.into(), look: Look::StandIn, emphasis });
            }
            at = painted.end;
        }
        self.push_unchanged(&mut line, at..range.end, &range);
        line
    }

    fn push_unchanged(&self, line: &mut Line<'a>, range: Range<usize>, whole: &Range<usize>) {
        if whole.len() <= LONG_LINE_BYTES || range.len() <= 3 * KEPT_BYTES {
            return self.push(line, range, None);
        }
        let text = self.document.text();
        let cut = text.floor_char_boundary(range.start + KEPT_BYTES)
            ..text.floor_char_boundary(range.end - KEPT_BYTES);
        self.push(line, range.start..cut.start, None);
        let notice = format!(" … {} … ", counted(cut.len(), "unchanged byte"));
        line.pieces.push(Piece { text: notice.into(), look: Look::StandIn, emphasis: None });
        self.push(line, cut.end..range.end, None);
    }

    fn push(&self, line: &mut Line<'a>, range: Range<usize>, emphasis: Option<ChangeKind>) {
        let text = self.document.text();
        let mut push = |range: Range<usize>, look| {
            let mut rest = &text[range];
            while let Some((at, hidden)) = rest
                .char_indices()
                .find(|&(_, character)| character != '\t' && is_hidden(character))
            {
                line.pieces.extend((at > 0).then(|| Piece {
                    text: rest[..at].into(),
                    look,
                    emphasis,
                }));
                line.pieces.push(Piece {
                    text: spelled(hidden).into(),
                    look: Look::StandIn,
                    emphasis,
                });
                rest = &rest[at + hidden.len_utf8()..];
            }
            line.pieces.extend((!rest.is_empty()).then(|| Piece {
                text: rest.into(),
                look,
                emphasis,
            }));
        };
        let mut at = range.start;
        // Emphasised text has a colour of its own.
        if let Some(tree) = self.tree.filter(|_| emphasis.is_none() && !range.is_empty()) {
            for (token, highlight) in tree.highlights(range.clone()) {
                let token = token.start.max(at)..token.end.min(range.end);
                push(at..token.start, Look::Plain);
                at = token.end;
                push(token, Look::Syntax(highlight));
            }
        }
        push(at..range.end, Look::Plain);
    }
}

/// An edit outranks the move that it lies in, and both outrank a rename.
fn gutter_kind(marks: &[Mark]) -> Option<ChangeKind> {
    let kinds = || marks.iter().map(|mark| mark.kind);
    let mut edits = kinds().filter(|&kind| !kind.is_transfer() && kind != ChangeKind::Rename);
    match edits.next() {
        Some(first) if edits.all(|kind| kind == first) => Some(first),
        Some(_) => Some(ChangeKind::Update),
        None => kinds().find(|&kind| kind.is_transfer()).or(kinds().next()),
    }
}
