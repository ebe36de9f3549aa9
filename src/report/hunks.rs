//! Lays out a changed file: which rows are shown, which are folded, and where moves are labelled.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::escape::visible;
use super::line::{Line, Mark, Source};
use super::model::{File, Site};
use crate::diff::{ChangeKind, Row, Side, Sides, Span, counted};

/// A line that holds more moves than this labels only the first ones.
const MAX_LABELS: usize = 4;
/// A hunk's header names no more than the innermost of the declarations around it.
const MAX_SCOPES: usize = 4;
const MAX_NAME_BYTES: usize = 60;

pub(super) struct Layout<'a> {
    file: File<'a>,
    pub sources: Sides<Option<Source<'a>>>,
    pub rows: Vec<Row>,
    states: Sides<Vec<LineState>>,
    /// The line on which each move, copy or glue starts, and its index. Sorted.
    starts: Sides<Vec<(usize, usize)>>,
}

#[derive(Clone, Copy, Default)]
struct LineState {
    /// It holds an edit, or the start or end of a move, copy or glue.
    must_show: bool,
    transfer: Option<ChangeKind>,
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
        let mut layout = Self {
            file,
            sources,
            rows: file.diff.rows(),
            states: Sides::default(),
            starts: Sides::default(),
        };
        Side::BOTH.into_iter().for_each(|side| layout.survey(side));
        layout
    }

    fn survey(&mut self, side: Side) {
        let Some(document) = self.file.document(side) else { return };
        let mut states = vec![LineState::default(); document.line_count()];
        let mut extents: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
        for span in &self.file.diff.spans[side] {
            let (Some(change), Some(kind)) = (span.change, self.file.report.diff.kind_of(span))
            else {
                continue;
            };
            let (first, last) =
                (document.line_of(span.range.start), document.line_of(span.range.end - 1));
            if kind.is_transfer() {
                extents.entry(change).or_insert((first, last)).1 = last;
                states[first..=last].iter_mut().for_each(|state| state.transfer = Some(kind));
            } else {
                states[first..=last].iter_mut().for_each(|state| state.must_show = true);
            }
        }
        for (change, (first, last)) in extents {
            (states[first].must_show, states[last].must_show) = (true, true);
            self.starts[side].push((first, change));
        }
        self.starts[side].sort_unstable();
        self.states[side] = states;
    }

    fn state(&self, row: Row, side: Side) -> LineState {
        row[side].and_then(|line| self.states[side].get(line).copied()).unwrap_or_default()
    }

    pub(super) fn is_painted(&self, row: Row, side: Side) -> bool {
        let state = self.state(row, side);
        state.must_show || state.transfer.is_some()
    }

    pub(super) fn is_blank(&self, row: Row, side: Side) -> bool {
        let line = self.file.document(side).zip(row[side]);
        line.is_none_or(|(document, line)| {
            document.text()[document.line(line)].trim_ascii().is_empty()
        })
    }

    /// The number of a row's line on one side, and its content.
    pub(super) fn line(&self, row: Row, side: Side) -> Option<(usize, Line<'a>)> {
        let number = row[side]?;
        Some((number, self.sources[side].as_ref()?.line(number)))
    }

    /// The runs of rows to show, with `context` rows around each change.
    pub(super) fn hunks(&self, context: usize) -> Vec<Range<usize>> {
        let mut hunks: Vec<Range<usize>> = Vec::new();
        for (index, &row) in self.rows.iter().enumerate() {
            if Side::BOTH.iter().any(|&side| self.state(row, side).must_show) {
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

    /// The names of the declarations around a hunk's first change, outermost first.
    pub(super) fn scope(&self, hunk: Range<usize>) -> String {
        let sides = |&row: &Row| [(row, Side::New), (row, Side::Old)];
        let first =
            self.rows[hunk].iter().flat_map(sides).find(|&(row, side)| self.is_painted(row, side));
        let names = first.and_then(|(row, side)| {
            let source = self.sources[side].as_ref()?;
            let tree = self.file.report.diff.matching.tree(side, self.file.index as u32)?;
            let start = source.document.line(row[side]?).start;
            let mark =
                source.marks.get(source.marks.partition_point(|mark| mark.range.end <= start))?;
            let around = tree.declarations_at(mark.range.start.max(start)).take(MAX_SCOPES);
            Some(around.map(|declaration| tree.text(declaration.name)).collect::<Vec<_>>())
        });
        let shorten = |name: &'a str| visible(&name[..name.floor_char_boundary(MAX_NAME_BYTES)]);
        names.unwrap_or_default().into_iter().rev().map(shorten).collect::<Vec<_>>().join(" › ")
    }

    /// The labels that go above a row's line on one side.
    pub(super) fn labels(&self, row: Row, side: Side) -> Vec<Label> {
        let Some(line) = row[side] else { return Vec::new() };
        let starts =
            &self.starts[side][self.starts[side].partition_point(|&(start, _)| start < line)..];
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
            // Both ends are in sight, as when two arguments swap places.
            true if change.kind == ChangeKind::Move
                && row[side.other()] == Some(other_end.line) =>
            {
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

    /// The columns that the largest line number needs.
    pub(super) fn number_width(&self) -> usize {
        self.states.old.len().max(self.states.new.len()).max(1).ilog10() as usize + 1
    }
}
