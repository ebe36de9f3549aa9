//! The rows that one part of the page holds of a file, or of the two ends of a move.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diff::{Side, Sides};
use crate::report::hunks::Layout;
use crate::report::model::File;
use crate::report::passage::Passage;

/// Where on the page some rows are. One line may be in several parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    File,
    /// The edits in a folded move, by the index of that change.
    Move(usize),
    /// By its index among the groups on the page.
    Group(usize),
}

pub(super) struct Listing<'a> {
    /// They differ for code that moved between files.
    pub files: Sides<File<'a>>,
    pub layout: Rc<Layout<'a>>,
    pub part: Part,
    pub blocks: Vec<Block>,
}

pub(super) struct Block {
    /// What a reader clicks to see it. Without one, it is in plain sight.
    pub caption: Option<String>,
    pub runs: Vec<Run>,
}

pub(super) struct Run {
    pub rows: Range<usize>,
    /// Says what is missing after these rows.
    pub notice: Option<String>,
}

impl Run {
    pub(super) fn new(rows: Range<usize>) -> Self {
        Self { rows, notice: None }
    }
}

impl Listing<'_> {
    /// Each line that it holds.
    pub(super) fn lines(&self) -> impl Iterator<Item = (Side, usize)> {
        let runs = self.blocks.iter().flat_map(|block| &block.runs);
        let rows = runs.flat_map(|run| &self.layout.rows[run.rows.clone()]);
        rows.flat_map(|row| Side::BOTH.into_iter().filter_map(|side| Some((side, row[side]?))))
    }
}

/// Each row that a change paints, with the index of that change. A pair may come more than once.
pub(super) fn painted_rows(passage: &Passage, layout: &Layout) -> Vec<(usize, usize)> {
    let mut painted = Vec::new();
    for side in Side::BOTH {
        let rows = layout.rows.iter().enumerate();
        let row_of_line: FxHashMap<_, _> =
            rows.filter_map(|(index, row)| Some((row[side]?, index))).collect();
        for span in passage.spans(side) {
            let Some(change) = span.change else { continue };
            let rows = passage.lines_of(side, &span).filter_map(|line| row_of_line.get(&line));
            painted.extend(rows.map(|&row| (row, change)));
        }
    }
    painted
}
