//! Finds out what happened to each line of a passage. Every choice of rows and hunks rests on this.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::hidden::Hidden;
use super::passage::Passage;
use crate::diff::{ChangeKind, Row, Side, Sides, Tie};
use crate::syntax::solid_len;

/// Edited lines that keep less than one part in this many of their text are easier to read whole.
const TRIVIAL_SHARE: usize = 3;

#[derive(Clone, Copy, Default)]
pub(super) struct LineState {
    /// It or its counterpart gained or lost text, by a change that is not folded. In a move, the
    /// counterpart is at the other end.
    pub is_edited: bool,
    /// It or its counterpart has a folded edit.
    pub has_folded_edit: bool,
    /// Only its formatting changed, and the reader asked to see that.
    pub is_reformatted: bool,
    /// It is edited, and so little of it is kept that marking its tokens would not help.
    pub is_rewritten: bool,
    /// The index of the passage's tie that it lies in.
    pub tie: Option<u32>,
    /// The innermost move, copy or glue that it lies in.
    pub transfer: Option<ChangeKind>,
    /// A move, copy or glue starts or ends on it.
    pub is_border: bool,
    /// A move, copy or glue goes on in the next line.
    pub runs_on: bool,
    /// It has a row to itself, as it lies in a block that moved or stood beside one.
    pub is_apart: bool,
    /// It lies in a folded move, and is never shown here.
    pub is_away: bool,
    /// A change nearby cannot be judged without it, as a move cannot without the condition around it.
    pub is_needed: bool,
}

impl LineState {
    pub(super) fn must_show(self) -> bool {
        self.is_edited || self.is_border || self.is_reformatted || self.is_needed
    }

    pub(super) fn is_changed(self) -> bool {
        self.is_edited || self.transfer.is_some() || self.is_reformatted
    }
}

/// Folded moves with only blank lines between them.
pub(super) struct Absence {
    pub lines: Range<usize>,
    pub moves: Vec<usize>,
}

pub(super) struct Survey<'a> {
    pub passage: Passage<'a>,
    /// From the first line of the passage.
    states: Sides<Vec<LineState>>,
    /// The line on which each move, copy or glue that is shown starts, and its index. Sorted.
    pub starts: Sides<Vec<(usize, usize)>>,
    /// Sorted.
    pub absences: Sides<Vec<Absence>>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(passage: Passage<'a>, ties: &[Tie], hidden: &Hidden) -> Self {
        let states = Sides::from_fn(|side| vec![LineState::default(); passage.lines[side].len()]);
        let mut survey =
            Self { passage, states, starts: Sides::default(), absences: Sides::default() };
        Side::BOTH.into_iter().for_each(|side| survey.add_spans(side, hidden));
        (0..).zip(ties).for_each(|(index, tie)| survey.add_tie(index, tie));
        for side in Side::BOTH {
            let changes = survey.passage.spans(side).filter_map(|span| span.change);
            for change in changes.collect::<BTreeSet<_>>() {
                survey.add_edits_in_move(side, change, hidden);
            }
            for &line in hidden.context(side, survey.passage.files[side].index) {
                survey.update(side, line..line + 1, |it| it.is_needed = true);
            }
            survey.add_absences(side, hidden);
            survey.add_lone_formatting(side);
        }
        survey
    }

    fn add_spans(&mut self, side: Side, hidden: &Hidden) {
        let diff = &self.passage.review().diff;
        let mut extents: FxHashMap<usize, Range<usize>> = FxHashMap::default();
        for span in self.passage.spans(side) {
            let Some(change) = span.change else { continue };
            let lines = self.passage.lines_of(side, &span);
            match (diff.changes[change].kind.is_transfer(), hidden.hides(change)) {
                (true, false) => extents.entry(change).or_insert(lines.clone()).end = lines.end,
                (_, true) => self.update(side, lines, |it| it.has_folded_edit = true),
                (false, false) => {
                    self.update(side, lines, |it| (it.is_edited, it.is_rewritten) = (true, true))
                }
            }
        }
        let mut extents: Vec<_> = extents.into_iter().collect();
        extents.sort_unstable_by_key(|(change, lines)| (lines.start, *change));
        for (change, Range { start, end }) in extents {
            let kind = diff.changes[change].kind;
            self.update(side, start..end, |it| it.transfer = Some(kind));
            self.update(side, start..end - 1, |it| it.runs_on = true);
            for border in [start, end - 1] {
                self.update(side, border..border + 1, |it| it.is_border = true);
            }
            self.starts[side].push((start, change));
        }
    }

    /// A tie is edited as a whole, so that a rewrapped statement is never shown in part.
    fn add_tie(&mut self, index: u32, tie: &Tie) {
        let is_edited = self.any_in(tie, LineState::is_changed);
        let has_folded_edit = self.any_in(tie, |it| it.has_folded_edit);
        let is_rewritten = is_edited && self.shares_little(tie);
        for side in Side::BOTH {
            self.update(side, tie.lines[side].clone(), |state| {
                state.tie = Some(index);
                state.is_edited |= is_edited && state.transfer.is_none();
                state.has_folded_edit = has_folded_edit;
                state.is_rewritten = is_rewritten;
            });
        }
    }

    fn any_in(&self, tie: &Tie, holds: impl Fn(LineState) -> bool) -> bool {
        let on = |side: Side| tie.lines[side].clone().any(|it| holds(self.state(side, Some(it))));
        on(Side::Old) || on(Side::New)
    }

    fn shares_little(&self, tie: &Tie) -> bool {
        let size = |side: Side| solid_len(self.passage.text(side, tie.lines[side].clone()));
        let shorter = size(Side::Old).min(size(Side::New));
        let is_only_extended = tie.shared == shorter;
        !is_only_extended && (!tie.shares_a_word || tie.shared * TRIVIAL_SHARE < shorter)
    }

    /// A moved line that lost a token has no mark at its new end, and must not be folded there.
    fn add_edits_in_move(&mut self, side: Side, index: usize, hidden: &Hidden) {
        let diff = &self.passage.review().diff;
        let change = &diff.changes[index];
        let (ChangeKind::Move, Some(old), Some(new)) = (change.kind, &change.old, &change.new)
        else {
            return;
        };
        let places = Sides { old, new };
        let edits_at = |end: Side, lines: &Range<usize>| {
            let place = places[end];
            let spans = diff.document(end, place.file).map_or(&[][..], |document| {
                let bytes = document.line(lines.start).start.max(place.range.start)
                    ..document.line(lines.end - 1).end.min(place.range.end);
                diff.files[place.file].spans_in(end, bytes)
            });
            spans.iter().filter_map(|span| span.change).filter(move |&it| it != index)
        };
        for tie in diff.ties_of_move(index).unwrap_or_default() {
            let edits = || Side::BOTH.into_iter().flat_map(|end| edits_at(end, &tie.lines[end]));
            let is_edited = edits().any(|it| !hidden.hides(it));
            let has_folded_edit = edits().any(|it| hidden.hides(it));
            self.update(side, tie.lines[side].clone(), |state| {
                state.is_edited |= is_edited;
                state.has_folded_edit |= has_folded_edit;
            });
        }
    }

    /// Whatever happened within a folded move is shown in its own passage.
    fn add_absences(&mut self, side: Side, hidden: &Hidden) {
        let Passage { files, lines, carrier } = &self.passage;
        let mut absences: Vec<Absence> = Vec::new();
        for block in hidden.blocks_in(side, files[side].index, lines[side].clone(), *carrier) {
            let is_filler = |line| {
                self.passage.is_blank(side, line) && !self.state(side, Some(line)).must_show()
            };
            match absences.last_mut() {
                Some(last) if (last.lines.end..block.lines.start).all(is_filler) => {
                    last.lines.end = block.lines.end;
                    last.moves.push(block.change);
                }
                _ => {
                    absences.push(Absence { lines: block.lines.clone(), moves: vec![block.change] })
                }
            }
        }
        let away =
            LineState { is_away: true, transfer: Some(ChangeKind::Move), ..LineState::default() };
        for Absence { lines, .. } in &absences {
            let last = lines.end - 1;
            self.update(side, lines.start..last, |it| *it = LineState { runs_on: true, ..away });
            self.update(side, last..lines.end, |it| {
                *it = LineState { runs_on: it.runs_on, ..away }
            });
        }
        self.absences[side] = absences;
    }

    /// A line of nothing but formatting, such as a bracket, belongs to the edit next to it.
    fn add_lone_formatting(&mut self, side: Side) {
        let lines = self.passage.lines[side].clone();
        let downward = lines.clone().skip(1).map(|line| (line, line - 1));
        let upward = lines.skip(1).rev().map(|line| (line - 1, line));
        for (line, neighbour) in downward.chain(upward) {
            let state = self.state(side, Some(line));
            if self.state(side, Some(neighbour)).is_edited
                && !state.is_changed()
                && !state.has_folded_edit
                && state.tie.is_none()
                && !self.passage.is_blank(side, line)
            {
                self.update(side, line..line + 1, |it| it.is_edited = true);
            }
        }
    }

    /// Marks the lines that have no change, and yet differ from their counterparts or have none.
    pub(super) fn add_formatting(&mut self, rows: &[Row], ties: &[Tie]) {
        let mark =
            |it: &mut LineState| it.is_reformatted |= !it.is_changed() && !it.has_folded_edit;
        for tie in ties {
            let text = Sides::from_fn(|side| self.passage.text(side, tie.lines[side].clone()));
            if text.old != text.new {
                Side::BOTH.into_iter().for_each(|it| self.update(it, tie.lines[it].clone(), mark));
            }
        }
        for &row in rows {
            if self.has_one_text(row) {
                continue;
            }
            for side in Side::BOTH {
                if let Some(line) = row[side].filter(|_| self.state(side, row[side]).tie.is_none())
                {
                    self.update(side, line..line + 1, mark);
                }
            }
        }
    }

    /// Whether a row has two lines, and they are the same.
    pub(super) fn has_one_text(&self, row: Row) -> bool {
        let text = |side: Side| row[side].map(|line| self.passage.text(side, line..line + 1));
        text(Side::Old) == text(Side::New)
    }

    /// Changes the state of those of the lines that are in the passage.
    pub(super) fn update(
        &mut self,
        side: Side,
        lines: Range<usize>,
        change: impl Fn(&mut LineState),
    ) {
        let Range { start, end } = self.passage.lines[side];
        let within = lines.start.clamp(start, end) - start..lines.end.clamp(start, end) - start;
        self.states[side].get_mut(within).into_iter().flatten().for_each(change);
    }

    /// The state of a line, if there is one.
    pub(super) fn state(&self, side: Side, line: Option<usize>) -> LineState {
        let index = line.and_then(|line| line.checked_sub(self.passage.lines[side].start));
        index.and_then(|index| self.states[side].get(index).copied()).unwrap_or_default()
    }
}
