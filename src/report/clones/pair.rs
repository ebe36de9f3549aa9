//! Lines up a member with the first of its class, and folds what has no difference in it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use crate::clones::{Class, Kind};
use crate::diff::{ChangeKind, Side, Sides};
use crate::report::line::{Mark, Source};
use crate::syntax::{Document, Location};

/// The rows that are always shown at the start and the end of a pair.
const HEAD_ROWS: usize = 6;
const TAIL_ROWS: usize = 2;
/// Past this many rows, differences are folded too.
const MAX_ROWS: usize = 40;
/// Fewer rows than this are not worth a fold.
const MIN_FOLD: usize = 4;
/// How many parsed files are kept for the next pairs.
const KEPT_FILES: usize = 16;

/// The line of each member that stands in one row, counted from 0.
pub(in crate::report) type Row = Sides<Option<usize>>;

/// Makes pairs. Syntax colours need a tree, which the index does not keep, so it parses files again.
pub(in crate::report) struct Pairs {
    has_colors: bool,
    parsed: RefCell<Vec<Rc<Document>>>,
}

pub(in crate::report) struct Pair {
    documents: Sides<Rc<Document>>,
    marks: Sides<Vec<Mark>>,
    has_colors: bool,
    pub blocks: Vec<Block>,
}

pub(in crate::report) struct Block {
    pub rows: Vec<Row>,
    pub is_folded: bool,
}

impl Pairs {
    pub(in crate::report) fn new(has_colors: bool) -> Self {
        Self { has_colors, parsed: RefCell::default() }
    }

    /// The first member of a class as the old side, and another as the new one.
    pub(in crate::report) fn of(&self, class: &Class, member: usize) -> Pair {
        let places =
            Sides { old: &class.members[0].location, new: &class.members[member].location };
        let contrast = class.contrast(member);
        let marks = Sides::from_fn(|side| {
            let edit = if side == Side::Old { ChangeKind::Delete } else { ChangeKind::Insert };
            let kind = |kind| if kind == Kind::Edited { edit } else { ChangeKind::Rename };
            contrast.differences[side]
                .iter()
                .map(|it| Mark { range: it.range.clone(), kind: kind(it.kind) })
                .collect::<Vec<_>>()
        });
        let is_marked = |row: &Row| {
            Side::BOTH.iter().any(|&side| {
                row[side]
                    .is_some_and(|line| touches(&marks[side], places[side].document.line(line)))
            })
        };
        let blocks = fold(&align(places, &contrast.anchors), is_marked);
        let documents = Sides::from_fn(|side| self.document(&places[side].document));
        Pair { documents, marks, has_colors: self.has_colors, blocks }
    }

    fn document(&self, indexed: &Document) -> Rc<Document> {
        let mut parsed = self.parsed.borrow_mut();
        let known = parsed.iter().position(|document| document.path() == indexed.path());
        let document = known
            .map_or_else(|| Rc::new(indexed.read_as(indexed.language())), |at| parsed.remove(at));
        parsed.insert(0, document.clone());
        parsed.truncate(KEPT_FILES);
        document
    }
}

impl Pair {
    pub(in crate::report) fn sources(&self) -> Sides<Source<'_>> {
        Sides::from_fn(|side| {
            let document = &*self.documents[side];
            Source {
                document,
                tree: self.has_colors.then(|| document.tree()).flatten(),
                marks: self.marks[side].clone(),
            }
        })
    }
}

fn touches(marks: &[Mark], line: Range<usize>) -> bool {
    marks
        .get(marks.partition_point(|mark| mark.range.end <= line.start))
        .is_some_and(|mark| mark.range.start < line.end)
}

/// Lines that hold corresponding tokens share a row, and those between them fill up the rows above.
fn align(places: Sides<&Location>, anchors: &[Sides<usize>]) -> Vec<Row> {
    let mut left = Sides::from_fn(|side| places[side].lines());
    let mut rows = Vec::new();
    let mut fill = |left: &mut Sides<Range<usize>>, ends: Sides<usize>| {
        while Side::BOTH.iter().any(|&side| left[side].start < ends[side]) {
            rows.push(Sides::from_fn(|side| {
                (left[side].start < ends[side]).then(|| left[side].next()).flatten()
            }));
        }
    };
    for anchor in anchors {
        let lines = Sides::from_fn(|side| places[side].document.line_of(anchor[side]));
        if Side::BOTH.iter().all(|&side| left[side].contains(&lines[side])) {
            fill(&mut left, lines);
            fill(&mut left, Sides::from_fn(|side| lines[side] + 1));
        }
    }
    let ends = Sides::from_fn(|side| left[side].end);
    fill(&mut left, ends);
    rows
}

fn fold(rows: &[Row], is_marked: impl Fn(&Row) -> bool) -> Vec<Block> {
    let mut room = MAX_ROWS;
    let with_visibility = |(at, &row): (usize, &Row)| {
        let is_near_mark =
            || rows[at.saturating_sub(1)..rows.len().min(at + 2)].iter().any(&is_marked);
        let is_shown = at < HEAD_ROWS || at + TAIL_ROWS >= rows.len() || room > 0 && is_near_mark();
        room = room.saturating_sub(is_shown.into());
        (row, is_shown)
    };
    let rows: Vec<_> = rows.iter().enumerate().map(with_visibility).collect();
    let block = |rows: &[(Row, bool)]| Block {
        rows: rows.iter().map(|row| row.0).collect(),
        is_folded: !rows[0].1 && rows.len() >= MIN_FOLD,
    };
    rows.chunk_by(|a, b| a.1 == b.1).map(block).collect()
}
