//! Bytes in a file, which need not be one of a diff.

use std::ops::Range;
use std::sync::Arc;

use super::Document;

#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub document: Arc<Document>,
    pub range: Range<usize>,
}

impl Location {
    pub(crate) fn text(&self) -> &str {
        &self.document.text()[self.range.clone()]
    }

    /// The lines that it touches, counted from 0.
    pub(crate) fn lines(&self) -> Range<usize> {
        let last = self.range.end.saturating_sub(1).max(self.range.start);
        self.document.line_of(self.range.start)..self.document.line_of(last) + 1
    }

    pub(crate) fn is_in_file_of(&self, other: &Self) -> bool {
        self.document.path() == other.document.path()
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.range.start < other.range.end
            && other.range.start < self.range.end
            && self.is_in_file_of(other)
    }
}
