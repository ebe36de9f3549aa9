//! Puts a file's lines in the order in which they are read, in two columns and in one.

use super::survey::{LineState, Survey};
use crate::diff::{Row, Side, Sides};

/// Gives a block that moved its rows to itself. What stood beside it comes before or after it.
pub(super) fn set_blocks_apart(rows: Vec<Row>, survey: &mut Survey) -> Vec<Row> {
    if survey.starts.all(Vec::is_empty) && survey.absences.all(Vec::is_empty) {
        return rows;
    }
    let mut is_open = Sides { old: false, new: false };
    let belong_together = |&row: &Row, &next: &Row| {
        for side in Side::BOTH.into_iter().filter(|&side| row[side].is_some()) {
            is_open[side] = survey.state(side, row[side]).runs_on;
        }
        is_open.old || is_open.new || survey.stretch(row) == survey.stretch(next)
    };
    let mut arranged = Vec::with_capacity(rows.len());
    for group in rows.chunk_by(belong_together).collect::<Vec<_>>() {
        if group.iter().any(|&row| survey.any(row, |state| state.runs_on || state.is_away)) {
            for side in Side::BOTH {
                arranged.extend(only(side, group));
                let lines = group.iter().filter_map(|row| row[side]);
                lines.for_each(|line| survey.update(side, line..line + 1, |it| it.is_apart = true));
            }
        } else {
            arranged.extend(group);
        }
    }
    arranged
}

/// The rows of a hunk for one column. A row has both numbers only if both lines are the same text.
pub(super) fn in_one_column(rows: &[Row], survey: &Survey) -> Vec<Row> {
    let keeps_its_place = |row: Row| survey.is_context(row) || survey.any(row, |it| it.is_apart);
    let mut column = Vec::with_capacity(rows.len());
    for run in rows.chunk_by(|&a, &b| !keeps_its_place(a) && !keeps_its_place(b)) {
        match *run {
            [row] if survey.is_context(row) => column.extend(as_context(row, survey)),
            _ => column.extend(Side::BOTH.into_iter().flat_map(|side| only(side, run))),
        }
    }
    without_stray_blanks(&column, survey)
}

/// A blank line that went is formatting. It keeps its row only between two old lines that are shown.
fn without_stray_blanks(column: &[Row], survey: &Survey) -> Vec<Row> {
    let is_old = |row: &Row| row.new.is_none();
    let is_stray = |row: &Row| {
        let is_blank = row.old.is_some_and(|line| survey.passage.is_blank(Side::Old, line));
        is_old(row) && is_blank && !survey.any(*row, LineState::is_changed)
    };
    let trimmed = |run: &[Row]| {
        let start = run.iter().take_while(|it| is_stray(it)).count();
        let trailing = run[start..].iter().rev().take_while(|it| is_stray(it)).count();
        run[start..run.len() - trailing].to_vec()
    };
    column.chunk_by(|a, b| is_old(a) == is_old(b)).flat_map(trimmed).collect()
}

/// Where only formatting or a folded edit differs, the new version is the context.
fn as_context(row: Row, survey: &Survey) -> Option<Row> {
    row.new?;
    Some(if survey.has_one_text(row) { row } else { Row { old: None, ..row } })
}

/// The lines of one side, each on a row of its own.
fn only(side: Side, rows: &[Row]) -> impl Iterator<Item = Row> {
    let lines = rows.iter().filter_map(move |row| row[side]);
    lines.map(move |line| Sides::from_fn(|it| (it == side).then_some(line)))
}

impl Survey<'_> {
    pub(super) fn any(&self, row: Row, holds: impl Fn(LineState) -> bool) -> bool {
        Side::BOTH.iter().any(|&side| holds(self.state(side, row[side])))
    }

    /// Whether a row parts the changes above it from those below. An empty line of one side does not.
    fn is_context(&self, row: Row) -> bool {
        let is_empty = |side: Side| row[side].is_none_or(|line| self.passage.is_blank(side, line));
        !self.any(row, LineState::is_changed)
            && (row.old.is_some() && row.new.is_some() || !Side::BOTH.into_iter().all(is_empty))
    }

    /// It is the same for the rows of one tie, and for the changed rows between two.
    fn stretch(&self, row: Row) -> (Option<u32>, bool) {
        let tie = Side::BOTH.iter().find_map(|&side| self.state(side, row[side]).tie);
        (tie, tie.is_none() && self.is_context(row))
    }
}
