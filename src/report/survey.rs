//! Finds out what happened to each line of a file. Every choice of rows and hunks rests on this.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::model::File;
use crate::diff::{ChangeKind, Side, Sides, Tie};
use crate::syntax::solid_len;

/// Edited lines that keep less than one part in this many of their text are easier to read whole.
const TRIVIAL_SHARE: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct LineState {
    /// It or its counterpart gained or lost text. In a move, the counterpart is at the other end.
    pub is_edited: bool,
    /// It is edited, and so little of it is kept that marking its tokens would not help.
    pub is_rewritten: bool,
    /// The index of the file's tie that it lies in.
    pub tie: Option<u32>,
    /// The innermost move, copy or glue that it lies in.
    pub transfer: Option<ChangeKind>,
    /// A move, copy or glue starts or ends on it.
    pub is_border: bool,
    /// A move, copy or glue goes on in the next line.
    pub runs_on: bool,
    /// It has a row to itself, as it lies in a block that moved or stood beside one.
    pub is_apart: bool,
}

impl LineState {
    pub(super) fn must_show(self) -> bool {
        self.is_edited || self.is_border
    }

    pub(super) fn is_changed(self) -> bool {
        self.is_edited || self.transfer.is_some()
    }
}

pub(super) struct Survey<'a> {
    file: File<'a>,
    pub lines: Sides<Vec<LineState>>,
    /// The line on which each move, copy or glue starts, and its index. Sorted.
    pub starts: Sides<Vec<(usize, usize)>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(file: File<'a>, ties: &[Tie]) -> Self {
        let lines = Sides::from_fn(|side| {
            vec![LineState::default(); file.document(side).map_or(0, |it| it.line_count())]
        });
        let mut survey = Self { file, lines, starts: Sides::default() };
        Side::BOTH.into_iter().for_each(|side| survey.add_spans(side));
        (0..).zip(ties).for_each(|(index, tie)| survey.add_tie(index, tie));
        for side in Side::BOTH {
            for (_, change) in survey.starts[side].clone() {
                survey.add_edits_in_move(side, change);
            }
            survey.add_lone_formatting(side);
        }
        survey
    }

    fn add_spans(&mut self, side: Side) {
        let Some(document) = self.file.document(side) else { return };
        let (diff, states) = (&self.file.report.diff, &mut self.lines[side]);
        let mut extents: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
        for span in &self.file.diff.spans[side] {
            let Some(change) = span.change else { continue };
            let (first, last) =
                (document.line_of(span.range.start), document.line_of(span.range.end - 1));
            if diff.changes[change].kind.is_transfer() {
                extents.entry(change).or_insert((first, last)).1 = last;
            } else {
                for state in &mut states[first..=last] {
                    (state.is_edited, state.is_rewritten) = (true, true);
                }
            }
        }
        let mut extents: Vec<_> = extents.into_iter().collect();
        extents.sort_unstable_by_key(|&(change, (first, _))| (first, change));
        for (change, (first, last)) in extents {
            let kind = diff.changes[change].kind;
            states[first..=last].iter_mut().for_each(|state| state.transfer = Some(kind));
            states[first..last].iter_mut().for_each(|state| state.runs_on = true);
            (states[first].is_border, states[last].is_border) = (true, true);
            self.starts[side].push((first, change));
        }
    }

    /// A tie is edited as a whole, so that a rewrapped statement is never shown in part.
    fn add_tie(&mut self, index: u32, tie: &Tie) {
        let is_edited = Side::BOTH.iter().any(|&side| {
            self.lines[side][tie.lines[side].clone()].iter().any(|it| it.is_changed())
        });
        let is_rewritten = is_edited && self.shares_little(tie);
        for side in Side::BOTH {
            for state in &mut self.lines[side][tie.lines[side].clone()] {
                state.tie = Some(index);
                state.is_edited |= is_edited && state.transfer.is_none();
                state.is_rewritten = is_rewritten;
            }
        }
    }

    fn shares_little(&self, tie: &Tie) -> bool {
        let size = |side: Side| solid_len(self.text(side, tie.lines[side].clone()));
        let shorter = size(Side::Old).min(size(Side::New));
        let is_only_extended = tie.shared == shorter;
        !is_only_extended && (!tie.shares_a_word || tie.shared * TRIVIAL_SHARE < shorter)
    }

    /// A moved line that lost a token has no mark at its new end, and must not be folded there.
    fn add_edits_in_move(&mut self, side: Side, index: usize) {
        let diff = &self.file.report.diff;
        let change = &diff.changes[index];
        let (ChangeKind::Move, Some(old), Some(new)) = (change.kind, &change.old, &change.new)
        else {
            return;
        };
        let places = Sides { old, new };
        let is_edited_at = |end: Side, lines: &Range<usize>| {
            let place = places[end];
            diff.document(end, place.file).is_some_and(|document| {
                let bytes = document.line(lines.start).start.max(place.range.start)
                    ..document.line(lines.end - 1).end.min(place.range.end);
                let spans = diff.files[place.file].spans_in(end, bytes);
                spans.iter().any(|span| span.change.is_some_and(|it| it != index))
            })
        };
        for tie in diff.ties_of_move(index).unwrap_or_default() {
            if Side::BOTH.iter().any(|&end| is_edited_at(end, &tie.lines[end])) {
                for state in &mut self.lines[side][tie.lines[side].clone()] {
                    state.is_edited = true;
                }
            }
        }
    }

    /// A line of nothing but formatting, such as a bracket, belongs to the edit next to it.
    fn add_lone_formatting(&mut self, side: Side) {
        let count = self.lines[side].len();
        let downward = (1..count).map(|line| (line, line - 1));
        let upward = (1..count).rev().map(|line| (line - 1, line));
        for (line, neighbour) in downward.chain(upward) {
            let state = self.lines[side][line];
            if self.lines[side][neighbour].is_edited
                && !state.is_changed()
                && state.tie.is_none()
                && solid_len(self.text(side, line..line + 1)) > 0
            {
                self.lines[side][line].is_edited = true;
            }
        }
    }

    /// The text of one line or more, without the last line break.
    pub(super) fn text(&self, side: Side, lines: Range<usize>) -> &'a str {
        self.file.document(side).map_or("", |document| {
            &document.text()[document.line(lines.start).start..document.line(lines.end - 1).end]
        })
    }

    /// The state of a line, if there is one.
    pub(super) fn state(&self, side: Side, line: Option<usize>) -> LineState {
        line.and_then(|line| self.lines[side].get(line).copied()).unwrap_or_default()
    }
}
