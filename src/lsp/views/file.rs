//! One file of an analysis, and the changes at a place in it.

use std::collections::HashSet;
use std::ops::Range;

use crate::diff::{Change, ChangeKind, Place, Side, Span};
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::syntax::Document;

#[derive(Clone, Copy)]
pub(in crate::lsp) struct FileView<'a> {
    pub analysis: &'a Analysis,
    pub clones: &'a CloneReport,
    pub file: usize,
}

impl<'a> FileView<'a> {
    pub(super) fn document(self, side: Side) -> Option<&'a Document> {
        self.analysis.diff().document(side, self.file)
    }

    pub(super) fn version(self) -> Option<i32> {
        self.analysis.version(self.file)
    }

    /// `None` if this is the tip of a range, and no buffer has its text.
    pub(in crate::lsp) fn in_buffer(self) -> Option<Self> {
        (!self.analysis.is_read_only() || self.version().is_some()).then_some(self)
    }

    pub(super) fn painted(self, side: Side) -> &'a [Span] {
        &self.analysis.diff().files[self.file].spans[side]
    }

    /// The spans on one side that overlap or touch `range`.
    pub(super) fn painted_in(self, side: Side, range: &Range<usize>) -> &'a [Span] {
        let spans = self.painted(side);
        let spans = &spans[spans.partition_point(|span| span.range.end < range.start)..];
        &spans[..spans.partition_point(|span| span.range.start <= range.end)]
    }

    pub(super) fn is_here(self, place: Option<&Place>) -> bool {
        place.is_some_and(|place| place.file == self.file)
    }

    /// The changes that altered this file, with their indices. Being the twin that stays does not count.
    pub(super) fn changes(self) -> impl Iterator<Item = (usize, &'a Change)> {
        self.analysis.diff().changes.iter().enumerate().filter(move |(_, change)| {
            let mut tokens = change.rename().into_iter().flat_map(|rename| &rename.tokens);
            change.kind != ChangeKind::Copy && self.is_here(change.old.as_ref())
                || change.kind != ChangeKind::Glue && self.is_here(change.new.as_ref())
                || self.lies_in_code_moved_here(change)
                || tokens.any(|token| token.new.file as usize == self.file)
        })
    }

    fn lies_in_code_moved_here(self, change: &Change) -> bool {
        change
            .within
            .is_some_and(|outer| self.is_here(self.analysis.diff().changes[outer].new.as_ref()))
    }

    /// Where a change took code out of this file.
    pub(super) fn gap(self, change: &Change) -> Option<usize> {
        let takes_out =
            matches!(change.kind, ChangeKind::Delete | ChangeKind::Move | ChangeKind::Glue);
        let anchor = takes_out.then(|| self.analysis.anchor(change))??;
        (anchor.file == self.file).then_some(anchor.range.start)
    }

    /// The changes at a cursor or in a selection: those painted there, then the moves around
    /// those, then those that left a gap in the same lines.
    pub(super) fn changes_at(self, range: &Range<usize>) -> Vec<usize> {
        let Some(document) = self.document(Side::New) else { return Vec::new() };
        let lines = document.line(document.line_of(range.start)).start
            ..=document.line(document.line_of(range.end)).end;
        let painted = self.painted_in(Side::New, range).iter().rev().filter_map(|span| span.change);
        let around = painted.clone().filter_map(|index| self.analysis.diff().changes[index].within);
        let gaps = self
            .changes()
            .filter(|(_, change)| self.gap(change).is_some_and(|gap| lines.contains(&gap)));
        // An update that only takes words out of a comment or string paints nothing in today's text.
        let is_at = |new: &Place| {
            new.file == self.file && new.range.start <= range.end && range.start <= new.range.end
        };
        let updates = self.changes().filter(|(_, change)| {
            change.kind == ChangeKind::Update && change.new.as_ref().is_some_and(is_at)
        });
        let gaps = updates.chain(gaps);
        let mut seen = HashSet::new();
        painted
            .chain(around)
            .chain(gaps.map(|(index, _)| index))
            .filter(|&index| seen.insert(index))
            .collect()
    }

    /// Every place in today's text that a rename changed, the declaration first.
    pub(super) fn renamed_places(self, change: &'a Change) -> impl Iterator<Item = Place> {
        change.rename().into_iter().flat_map(|rename| &rename.tokens).filter_map(move |token| {
            let tree = self.analysis.diff().matching.tree(Side::New, token.new.file)?;
            Some(Place { file: token.new.file as usize, range: tree.range(token.new.node) })
        })
    }
}
