//! What a diff says: changes, and the spans that paint them.

use std::ops::Range;
use std::sync::Arc;

use super::Matching;
pub(crate) use crate::sides::{Side, Sides};
pub(crate) use crate::syntax::Subject;
use crate::syntax::{Document, Language};
use crate::tree::NodeId;

/// The versions of one file. An added file has no old one, and a deleted file no new one.
pub(crate) type FilePair = Sides<Option<Arc<Document>>>;

/// The difference between two versions of a set of files.
#[derive(Debug, Default)]
pub(crate) struct Diff {
    /// In the order of the pairs that were given.
    pub files: Vec<FileDiff>,
    /// By file, then from top to bottom.
    pub changes: Vec<Change>,
    pub matching: Matching,
}

#[derive(Debug)]
pub(crate) struct FileDiff {
    /// As given, but for an old version that had to be read in the new one's language.
    pub documents: FilePair,
    pub language: Option<&'static Language>,
    pub verdict: Verdict,
    pub engine: Engine,
    pub notes: Vec<String>,
    /// Sorted, disjoint and not empty. Outside them both sides have the same text, blanks aside.
    pub spans: Sides<Vec<Span>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The same bytes, in a binary file too.
    Identical,
    Formatting,
    Changed,
    /// They differ, and at least one is binary.
    Binary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Tree,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ChangeKind {
    Insert,
    Delete,
    Update,
    Rename,
    Move,
    Copy,
    Glue,
}

impl ChangeKind {
    /// Whether it carries code that exists elsewhere, as opposed to editing it.
    pub(crate) fn is_transfer(self) -> bool {
        matches!(self, Self::Move | Self::Copy | Self::Glue)
    }

    /// Its name in JSON and in diagnostics.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Insert => "insert",
            Self::Delete => "delete",
            Self::Update => "update",
            Self::Rename => "rename",
            Self::Move => "move",
            Self::Copy => "copy",
            Self::Glue => "glue",
        }
    }
}

/// Bytes to paint. They may cover several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub range: Range<usize>,
    /// The index of the change, whose kind is the span's; `None` for mere formatting.
    pub change: Option<usize>,
}

/// Bytes in one version of one of the diff's files.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub file: usize,
    pub range: Range<usize>,
}

/// A node in one version of one of the diff's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Spot {
    pub file: u32,
    pub node: NodeId,
}

/// One thing that a person would say was done.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub kind: ChangeKind,
    /// tree-sitter's kind of the first node, or `text`.
    pub node: &'static str,
    /// `None` for an insert. For a copy, the source; for a rename, the declared name.
    pub old: Option<Place>,
    /// `None` for a delete. For a glue, the twin that stays.
    pub new: Option<Place>,
    pub message: String,
    /// The innermost move that this change lies in.
    pub within: Option<usize>,
    pub rename: Option<Rename>,
}

/// A declared name that was changed together with its uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rename {
    pub subject: Subject,
    pub names: Sides<String>,
    /// Every token that was changed, the declared one first.
    pub tokens: Vec<Sides<Spot>>,
}

impl Diff {
    /// The document that a place on `side` lies in.
    pub(crate) fn document(&self, side: Side, file: usize) -> Option<&Document> {
        self.files.get(file)?.documents[side].as_deref()
    }

    /// The kind of change that a span paints; `None` for formatting.
    pub(crate) fn kind_of(&self, span: &Span) -> Option<ChangeKind> {
        Some(self.changes.get(span.change?)?.kind)
    }
}
