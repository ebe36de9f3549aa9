//! Lays out a changed file: which rows are shown, which are folded, and where moves are labelled.

use std::ops::Range;

use super::escape::visible;
use super::hidden::Hidden;
use super::line::{Aside, Line, Mark, Source};
use super::model::{File, Site};
use super::passage::Passage;
use super::rows;
use super::survey::{Absence, LineState, Survey};
use crate::diff::{ChangeKind, Row, Side, Sides, Span};
use crate::report::wording::{counted, overview};
use crate::review::Review;

/// A line that holds more moves than this labels only the first ones.
const MAX_LABELS: usize = 4;
/// A move whose ends start within this many rows is seen at a glance, and needs no labels.
const NEAR_ROWS: usize = 6;
/// A hunk's header names no more than the innermost of the declarations around it.
const MAX_SCOPES: usize = 4;
const MAX_NAME_BYTES: usize = 60;

pub(super) struct Layout<'a> {
    pub sources: Sides<Option<Source<'a>>>,
    pub rows: Vec<Row>,
    row_of_line: Sides<Vec<usize>>,
    survey: Survey<'a>,
}

/// Says where moved, copied or merged code came from or went.
pub(super) struct Label {
    pub kind: ChangeKind,
    pub text: String,
    pub other_end: Site,
}

impl<'a> Layout<'a> {
    /// A whole file, with nothing folded.
    pub(super) fn new(file: File<'a>, with_syntax: bool) -> Self {
        Self::folded(Passage::of_file(file), &Hidden::default(), false, with_syntax)
    }

    pub(super) fn folded(
        passage: Passage<'a>,
        hidden: &Hidden,
        show_formatting: bool,
        with_syntax: bool,
    ) -> Self {
        let diff = &passage.review().diff;
        let sources = Sides::from_fn(|side| {
            let mark = |span: Span| Some(Mark { kind: diff.kind_of(&span)?, range: span.range });
            let file = passage.files[side].index as u32;
            Some(Source {
                document: passage.document(side)?,
                tree: diff.matching.tree(side, file).filter(|_| with_syntax),
                marks: passage.spans(side).filter_map(mark).collect(),
            })
        });
        let (rows, ties) = passage.alignment();
        let mut survey = Survey::new(passage, &ties, hidden);
        if show_formatting {
            survey.add_formatting(&rows, &ties);
        }
        let rows = rows::set_blocks_apart(rows, &mut survey);
        let row_of_line =
            Sides::from_fn(|side| (0..rows.len()).filter(|&it| rows[it][side].is_some()).collect());
        Self { sources, rows, row_of_line, survey }
    }

    fn review(&self) -> &'a Review {
        self.survey.passage.review()
    }

    /// The index of the file that one side's lines are from.
    fn file(&self, side: Side) -> usize {
        self.survey.passage.files[side].index
    }

    fn row_of(&self, side: Side, line: usize) -> Option<usize> {
        let index = line.checked_sub(self.survey.passage.lines[side].start)?;
        self.row_of_line[side].get(index).copied()
    }

    fn state(&self, row: Row, side: Side) -> LineState {
        self.survey.state(side, row[side])
    }

    pub(super) fn is_changed(&self, row: Row) -> bool {
        self.survey.any(row, LineState::is_changed)
    }

    /// The rows of a hunk as the inline view has them.
    pub(super) fn in_one_column(&self, hunk: Range<usize>) -> Vec<Row> {
        rows::in_one_column(&self.rows[hunk], &self.survey)
    }

    /// The number of a row's line on one side, and its content.
    pub(super) fn line(&self, row: Row, side: Side) -> Option<(usize, Line<'a>)> {
        let (number, source, state) =
            (row[side]?, self.sources[side].as_ref()?, self.state(row, side));
        let whole = if side == Side::Old { ChangeKind::Delete } else { ChangeKind::Insert };
        if state.is_reformatted {
            return Some((number, source.plain_line(number, Some(whole), Aside::Formatting)));
        }
        if state.has_folded_edit && !state.is_changed() {
            return Some((number, source.plain_line(number, None, Aside::Folded)));
        }
        let mut line = source.line(number);
        if state.is_edited {
            let is_own_edit = |kind: ChangeKind| kind == whole || kind == ChangeKind::Update;
            let is_all_edits = source.marks_on(number).iter().all(|mark| is_own_edit(mark.kind));
            if line.is_blank() {
                line.kind = line.kind.map(|kind| if is_all_edits { whole } else { kind });
            } else if is_all_edits && (state.is_rewritten || line.tint.is_some()) {
                line = source.whole_line(number, whole);
            } else if line.kind != Some(ChangeKind::Rename) {
                line.kind = Some(ChangeKind::Update);
            }
        }
        line.is_underlined = line.hides_its_edit(side);
        Some((number, line))
    }

    /// The runs of rows to show, with `context` rows around each change.
    pub(super) fn hunks(&self, context: usize) -> Vec<Range<usize>> {
        let parts = self.stretches(context).into_iter().flat_map(|it| self.parts(it));
        parts.filter(|part| self.absence(self.rows[part.start]).is_none()).collect()
    }

    /// The hunks, together with the folded moves that lie within their context.
    pub(super) fn stretches(&self, context: usize) -> Vec<Range<usize>> {
        // Of what differs without a change to read, one column shows only the new version.
        let is_seen = |&index: &usize| {
            let row = self.rows[index];
            row.new.is_some() || self.sources.new.is_none() || self.is_changed(row)
        };
        let seen: Vec<_> = (0..self.rows.len()).filter(is_seen).collect();
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for (at, &index) in seen.iter().enumerate() {
            if self.survey.any(self.rows[index], LineState::must_show) {
                let first = seen[at.saturating_sub(context)];
                let last = seen[at.saturating_add(context).min(seen.len() - 1)];
                let around = self.whole(first).start..self.whole(last).end;
                // One row takes no more room than the notice that it is left out.
                let is_slight = |gap: Range<usize>| {
                    let count = |end| seen.partition_point(|&it| it < end);
                    gap.is_empty() || context > 0 && count(gap.end) - count(gap.start) <= 1
                };
                match stretches.last_mut() {
                    Some(last) if is_slight(last.end..around.start) => last.end = around.end,
                    _ => stretches.push(around),
                }
            }
        }
        stretches
    }

    /// Cuts a stretch into hunks, and the folded moves between them.
    pub(super) fn parts(&self, stretch: Range<usize>) -> Vec<Range<usize>> {
        let key = |&row: &Row| self.absence(row).map(|(side, it)| (side, it.lines.start));
        let mut start = stretch.start;
        let advance = |rows: &[Row]| {
            start += rows.len();
            start - rows.len()..start
        };
        let parts = self.rows[stretch].chunk_by(|a, b| key(a) == key(b)).map(advance);
        parts.map(|it| self.without_margins(it)).filter(|it| !it.is_empty()).collect()
    }

    /// The blank lines that came or went with a folded move go with its notice.
    fn without_margins(&self, mut part: Range<usize>) -> Range<usize> {
        let is_away = |index: Option<usize>| {
            index.and_then(|it| self.rows.get(it)).is_some_and(|&row| self.absence(row).is_some())
        };
        let is_margin = |index: &usize| match self.rows[*index] {
            row if self.is_changed(row) => false,
            Row { old: Some(line), new: None } => self.survey.passage.is_blank(Side::Old, line),
            Row { old: None, new: Some(line) } => self.survey.passage.is_blank(Side::New, line),
            _ => false,
        };
        if is_away(part.start.checked_sub(1)) {
            part.start += part.clone().take_while(is_margin).count();
        }
        if is_away(Some(part.end)) {
            part.end -= part.clone().rev().take_while(is_margin).count();
        }
        part
    }

    /// The rows of the folded moves that a row lies in, or else that row.
    fn whole(&self, index: usize) -> Range<usize> {
        let rows = self.absence(self.rows[index]).and_then(|(side, Absence { lines, .. })| {
            Some(self.row_of(side, lines.start)?..self.row_of(side, lines.end - 1)? + 1)
        });
        rows.unwrap_or(index..index + 1)
    }

    fn absence(&self, row: Row) -> Option<(Side, &Absence)> {
        let side = Side::BOTH.into_iter().find(|&side| self.state(row, side).is_away)?;
        let (all, line) = (&self.survey.absences[side], row[side]?);
        Some((side, all.get(all.partition_point(|it| it.lines.end <= line))?))
    }

    /// For a row in folded moves: their side, and the words that stand for all their rows.
    pub(super) fn folded_move(&self, row: Row) -> Option<(Side, String)> {
        let ((side, absence), review) = (self.absence(row)?, self.review());
        let mut ends =
            absence.moves.iter().filter_map(|&it| review.diff.changes[it].place(side.other()));
        let first = ends.next()?;
        let site = review.site(side.other(), first.file, first.range.start);
        let place = ends.all(|it| it.file == first.file).then(|| self.place(side, site));
        Some((side, overview::absence(side, absence.lines.len(), place)))
    }

    /// Whether rows that are left out lie in a move, copy or glue whose first and last lines are shown.
    pub(super) fn is_within_transfer(&self, rows: Range<usize>) -> bool {
        let is_within = |it: LineState| it.transfer.is_some() && !it.is_away;
        self.rows[rows].iter().any(|&row| self.survey.any(row, is_within))
    }

    /// For folded rows in the middle of a move, copy or glue: its side and kind, and words for them.
    pub(super) fn folded_transfer(&self, rows: Range<usize>) -> Option<(Side, ChangeKind, String)> {
        [Side::New, Side::Old].into_iter().find_map(|side| {
            let states = self.rows[rows.clone()].iter().map(|&row| self.state(row, side));
            let mut states = states.filter(|state| state.transfer.is_some());
            let (kind, count) = (states.clone().next()?.transfer?, states.clone().count());
            let verb = match kind {
                ChangeKind::Copy => "copied",
                ChangeKind::Glue => "merged",
                _ => "moved",
            };
            let may_differ = states.any(|state| state.is_away || state.has_folded_edit);
            let how = if may_differ { "" } else { " without a change" };
            Some((side, kind, format!("{} {verb}{how}", counted(count, "line"))))
        })
    }

    /// The declarations around a hunk's first change whose names are above it, outermost first.
    pub(super) fn scope(&self, hunk: Range<usize>) -> String {
        let rows = &self.rows[hunk];
        let sides = |&row: &Row| [(row, Side::New), (row, Side::Old)];
        let names = rows.iter().flat_map(sides).find_map(|(row, side)| {
            let source = self.sources[side].as_ref()?;
            let state = self.state(row, side);
            let mark = source.marks_on(row[side].filter(|_| state.must_show())?).first()?;
            let tree = self.review().diff.matching.tree(side, self.file(side) as u32)?;
            let start = |line| source.document.line(line).start;
            let top = start(rows.iter().find_map(|row| row[side])?);
            let around = tree.declarations_at(mark.range.start.max(start(row[side]?)));
            let above = around.map(|it| it.name).filter(|&name| tree.range(name).start < top);
            Some(above.take(MAX_SCOPES).map(|name| tree.on_one_line(name)).collect::<Vec<_>>())
        });
        let shorten =
            |name: String| visible(&name[..name.floor_char_boundary(MAX_NAME_BYTES)]).to_string();
        names.unwrap_or_default().into_iter().rev().map(shorten).collect::<Vec<_>>().join(" › ")
    }

    /// The labels that go above a row's line on one side.
    pub(super) fn labels(&self, row: Row, side: Side) -> Vec<Label> {
        let Some(line) = row[side] else { return Vec::new() };
        let starts = &self.survey.starts[side];
        let starts = &starts[starts.partition_point(|&(start, _)| start < line)..];
        let here = starts.iter().take(MAX_LABELS).take_while(|&&(start, _)| start == line);
        here.filter_map(|&(_, change)| self.label(change, row, side)).collect()
    }

    pub(super) fn has_labels(&self, row: Row) -> bool {
        Side::BOTH.iter().any(|&side| !self.labels(row, side).is_empty())
    }

    fn label(&self, index: usize, row: Row, side: Side) -> Option<Label> {
        let change = &self.review().diff.changes[index];
        let place = change.place(side.other())?;
        let other_end = self.review().site(side.other(), place.file, place.range.start);
        if change.kind == ChangeKind::Move && self.is_near(row, side, other_end) {
            return None;
        }
        let place = self.place(side, other_end);
        let text = match (change.kind, side) {
            (ChangeKind::Copy, _) => format!("copied from {place}"),
            (ChangeKind::Glue, _) => format!("merged into its twin at {place}"),
            (_, Side::Old) => format!("moved to {place}"),
            (_, Side::New) => format!("moved from {place}"),
        };
        Some(Label { kind: change.kind, text, other_end })
    }

    /// How the lines of one side refer to a site.
    fn place(&self, side: Side, site: Site) -> String {
        match site.file == self.file(side) {
            true => format!("line {}", site.line + 1),
            false => self.review().address(site),
        }
    }

    /// Whether a line of the other side is in sight of a row, as when two arguments swap places.
    fn is_near(&self, row: Row, side: Side, other: Site) -> bool {
        let there =
            self.row_of(other.side, other.line).filter(|_| other.file == self.file(other.side));
        let there = there.filter(|&it| self.absence(self.rows[it]).is_none());
        let here = row[side].and_then(|line| self.row_of(side, line));
        here.zip(there).is_some_and(|(here, there)| here.abs_diff(there) <= NEAR_ROWS)
    }

    /// The columns that the largest line number needs.
    pub(super) fn number_width(&self) -> usize {
        let count =
            |side: Side| self.sources[side].as_ref().map_or(0, |it| it.document.line_count());
        count(Side::Old).max(count(Side::New)).max(1).ilog10() as usize + 1
    }
}
