//! Text together with the file that it is from, so that no file is ever cut with another's range.

use std::ops::Range;

use super::{Change, Diff, Place, Side};
use crate::syntax::{Document, Location, SyntaxTree};
use crate::tree::NodeId;

/// A stretch of one version of one file. Only a [`Diff`] makes one, from a [`Place`].
#[derive(Clone, Copy)]
pub(crate) struct Excerpt<'a> {
    document: &'a Document,
    tree: Option<&'a SyntaxTree>,
    start: usize,
    text: &'a str,
}

impl Diff {
    /// `None` if that version of the file has no such stretch.
    pub(crate) fn excerpt(&self, side: Side, place: &Place) -> Option<Excerpt<'_>> {
        let document = self.document(side, place.file)?;
        Some(Excerpt {
            document,
            tree: self.matching.tree(side, place.file as u32),
            start: place.range.start,
            text: document.text().get(place.range.clone())?,
        })
    }

    /// The same bytes, in a form that needs no diff. `None` if the file has no such version.
    pub(crate) fn location(&self, side: Side, place: Place) -> Option<Location> {
        let document = self.files.get(place.file)?.documents[side].clone()?;
        Some(Location { document, range: place.range })
    }

    /// The changes that paint a part of `place`. One may come more than once.
    pub(crate) fn changes_at(&self, side: Side, place: Place) -> impl Iterator<Item = usize> {
        self.files[place.file].spans_in(side, place.range).iter().filter_map(|span| span.change)
    }

    /// The text that an insert, a delete or an update has on `side`, in order.
    pub(crate) fn pieces<'a>(
        &'a self,
        side: Side,
        change: &'a Change,
    ) -> impl Iterator<Item = Excerpt<'a>> {
        change.pieces[side].iter().filter_map(move |place| self.excerpt(side, place))
    }
}

impl<'a> Excerpt<'a> {
    pub(crate) fn text(&self) -> &'a str {
        self.text
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The tree of its file, if that was compared as one.
    pub(crate) fn tree(&self) -> Option<&'a SyntaxTree> {
        self.tree
    }

    /// The whole line that it starts in.
    pub(crate) fn line(&self) -> &'a str {
        &self.document.text()[self.document.line(self.document.line_of(self.start))]
    }

    /// Whether `node` of `tree` lies within it.
    pub(crate) fn holds(&self, tree: &SyntaxTree, node: NodeId) -> bool {
        self.tree.is_some_and(|ours| std::ptr::eq(ours, tree))
            && self.start <= tree.range(node).start
            && tree.range(node).end <= self.range().end
    }

    /// What lies between it and `later`, if that comes later in the same file.
    pub(crate) fn text_until(&self, later: &Self) -> Option<&'a str> {
        self.is_in_file_of(later)
            .then(|| self.document.text().get(self.range().end..later.start))?
    }

    /// Its text before and after `inner`, if that is a part of it.
    pub(crate) fn text_around(&self, inner: &Self) -> Option<[&'a str; 2]> {
        let start = inner.start.checked_sub(self.start).filter(|_| self.is_in_file_of(inner))?;
        Some([self.text.get(..start)?, self.text.get(start + inner.text.len()..)?])
    }

    fn is_in_file_of(&self, other: &Self) -> bool {
        std::ptr::eq(self.document, other.document)
    }
}
