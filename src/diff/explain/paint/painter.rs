//! The changes and spans that have been painted so far, and what the lanes leave to one another.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diff::explain::lanes::Lane;
use crate::diff::{Change, Matching, Ordered, Place, Side, Sides, Span, Spot};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

pub(in crate::diff) struct Explained {
    pub changes: Vec<Ordered>,
    /// For each file.
    pub spans: Vec<Sides<Vec<Span>>>,
}

/// What a lane leaves to a move or a duplicate in it.
pub(super) struct Hole {
    pub range: Range<usize>,
    /// A glue has no place in the new version until its lane gets there.
    pub glue: Option<usize>,
}

pub(super) struct Painter<'a> {
    pub matching: &'a Matching,
    pub lanes: &'a [Lane],
    pub painted: Explained,
    /// For each lane, its change if it is a move, and its holes in order.
    pub moves: Vec<Option<usize>>,
    pub holes: Vec<Sides<Vec<Hole>>>,
    /// From an old token to its rename.
    pub renamed: FxHashMap<Spot, usize>,
    /// From an unpaired node around paired ones to the change that its pieces make together. It
    /// holds only those of the lane being walked, so a change has one old and one new file.
    pub wrappers: FxHashMap<(Side, NodeId), usize>,
}

impl<'a> Painter<'a> {
    pub(super) fn new(matching: &'a Matching, lanes: &'a [Lane]) -> Self {
        Self {
            matching,
            lanes,
            painted: Explained {
                changes: Vec::new(),
                spans: vec![Sides::default(); matching.documents.len()],
            },
            moves: vec![None; lanes.len()],
            holes: lanes.iter().map(|_| Sides::default()).collect(),
            renamed: FxHashMap::default(),
            wrappers: FxHashMap::default(),
        }
    }

    pub(super) fn trees(&self, lane: &Lane) -> Option<Sides<&'a SyntaxTree>> {
        Some(Sides {
            old: self.matching.tree(Side::Old, lane.files.old)?,
            new: self.matching.tree(Side::New, lane.files.new)?,
        })
    }

    pub(super) fn add(&mut self, order: (u32, usize), change: Change) -> usize {
        self.painted.changes.push(((order.0 as usize, order.1), change));
        self.painted.changes.len() - 1
    }

    pub(super) fn span(
        &mut self,
        side: Side,
        file: u32,
        range: Range<usize>,
        change: Option<usize>,
    ) {
        if !range.is_empty() {
            self.painted.spans[file as usize][side].push(Span { range, change });
        }
    }

    /// Text that both sides have is painted only if it moved.
    pub(super) fn keep(&mut self, at: usize, side: Side, range: Range<usize>) {
        if let Some(change) = self.moves[at] {
            self.span(side, self.lanes[at].files[side], range, Some(change));
        }
    }
}

pub(super) fn place(file: u32, range: Range<usize>) -> Option<Place> {
    Some(Place { file: file as usize, range })
}
