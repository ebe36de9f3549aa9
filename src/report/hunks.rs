//! Lays out a changed file: which rows are shown, which are folded, and where moves are labelled.

use std::ops::Range;

use super::escape::visible;
use super::line::{Line, Mark, Source};
use super::model::{File, Site};
use super::rows;
use super::survey::{LineState, Survey};
use crate::diff::{ChangeKind, Row, Side, Sides, Span};
use crate::report::wording::counted;

/// A line that holds more moves than this labels only the first ones.
const MAX_LABELS: usize = 4;
/// A move whose ends start within this many rows is seen at a glance, and needs no labels.
const NEAR_ROWS: usize = 6;
/// A hunk's header names no more than the innermost of the declarations around it.
const MAX_SCOPES: usize = 4;
const MAX_NAME_BYTES: usize = 60;

pub(super) struct Layout<'a> {
    file: File<'a>,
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
    pub(super) fn new(file: File<'a>, with_syntax: bool) -> Self {
        let diff = &file.report.diff;
        let sources = Sides::from_fn(|side| {
            let mark =
                |span: &Span| Some(Mark { range: span.range.clone(), kind: diff.kind_of(span)? });
            let tree = diff.matching.tree(side, file.index as u32).filter(|_| with_syntax);
            Some(Source {
                document: file.document(side)?,
                tree,
                marks: file.diff.spans[side].iter().filter_map(mark).collect(),
            })
        });
        let alignment = file.diff.alignment();
        let mut survey = Survey::new(file, &alignment.ties);
        let rows = rows::set_blocks_apart(alignment.rows, &mut survey);
        let row_of_line =
            Sides::from_fn(|side| (0..rows.len()).filter(|&it| rows[it][side].is_some()).collect());
        Self { file, sources, rows, row_of_line, survey }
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
        let mut line = source.line(number);
        if state.is_edited {
            let whole = if side == Side::Old { ChangeKind::Delete } else { ChangeKind::Insert };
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
        let mut hunks: Vec<Range<usize>> = Vec::new();
        for (index, &row) in self.rows.iter().enumerate() {
            if self.survey.any(row, LineState::must_show) {
                let around = index.saturating_sub(context)
                    ..index.saturating_add(context).saturating_add(1).min(self.rows.len());
                match hunks.last_mut() {
                    // One row takes no more room than the notice that it is left out.
                    Some(last) if around.start <= last.end + usize::from(context > 0) => {
                        last.end = around.end
                    }
                    _ => hunks.push(around),
                }
            }
        }
        hunks
    }

    /// For folded rows in the middle of a move, copy or glue: its side and kind, and words for them.
    pub(super) fn folded_transfer(&self, rows: Range<usize>) -> Option<(Side, ChangeKind, String)> {
        [Side::New, Side::Old].into_iter().find_map(|side| {
            let mut kinds =
                self.rows[rows.clone()].iter().filter_map(|&row| self.state(row, side).transfer);
            let kind = kinds.next()?;
            let verb = match kind {
                ChangeKind::Copy => "copied",
                ChangeKind::Glue => "merged",
                _ => "moved",
            };
            Some((
                side,
                kind,
                format!("{} {verb} without a change", counted(kinds.count() + 1, "line")),
            ))
        })
    }

    /// The declarations around a hunk's first change whose names are above it, outermost first.
    pub(super) fn scope(&self, hunk: Range<usize>) -> String {
        let rows = &self.rows[hunk];
        let sides = |&row: &Row| [(row, Side::New), (row, Side::Old)];
        let names = rows.iter().flat_map(sides).find_map(|(row, side)| {
            let source = self.sources[side].as_ref()?;
            let mark = source.marks_on(row[side]?).first()?;
            let tree = self.file.report.diff.matching.tree(side, self.file.index as u32)?;
            let start = |line| source.document.line(line).start;
            let top = start(rows.iter().find_map(|row| row[side])?);
            let around = tree.declarations_at(mark.range.start.max(start(row[side]?)));
            let above = around.map(|it| it.name).filter(|&name| tree.range(name).start < top);
            Some(above.take(MAX_SCOPES).map(|name| tree.text(name)).collect::<Vec<_>>())
        });
        let shorten = |name: &'a str| visible(&name[..name.floor_char_boundary(MAX_NAME_BYTES)]);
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
        let report = self.file.report;
        let change = &report.diff.changes[index];
        let place = if side == Side::Old { &change.new } else { &change.old }.as_ref()?;
        let other_end = report.site(side.other(), place.file, place.range.start);
        let place = match place.file == self.file.index {
            true if change.kind == ChangeKind::Move && self.is_near(row, side, other_end.line) => {
                return None;
            }
            true => format!("line {}", other_end.line + 1),
            false => report.address(other_end),
        };
        let text = match (change.kind, side) {
            (ChangeKind::Copy, _) => format!("copied from {place}"),
            (ChangeKind::Glue, _) => format!("merged into its twin at {place}"),
            (_, Side::Old) => format!("moved to {place}"),
            (_, Side::New) => format!("moved from {place}"),
        };
        Some(Label { kind: change.kind, text, other_end })
    }

    /// Whether a line of the other side is in sight of a row, as when two arguments swap places.
    fn is_near(&self, row: Row, side: Side, other_line: usize) -> bool {
        let row_of = |side: Side, line: usize| self.row_of_line[side].get(line);
        let ends =
            row[side].and_then(|line| row_of(side, line)).zip(row_of(side.other(), other_line));
        ends.is_some_and(|(&here, &there)| here.abs_diff(there) <= NEAR_ROWS)
    }

    /// The columns that the largest line number needs.
    pub(super) fn number_width(&self) -> usize {
        self.survey.lines.old.len().max(self.survey.lines.new.len()).max(1).ilog10() as usize + 1
    }
}
