//! What a diff says: changes, and the spans that paint them.

use std::ops::Range;

use super::{FilePair, Matching, Place, Spot};
pub(crate) use crate::sides::{Side, Sides};
pub(crate) use crate::syntax::Subject;
use crate::syntax::{Document, Language, ReadingNote};

/// The difference between two versions of a set of files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Diff {
    /// In the order of the pairs that were given.
    pub files: Vec<FileDiff>,
    /// By file, then from top to bottom.
    pub changes: Vec<Change>,
    pub matching: Matching,
}

#[derive(Clone, Debug)]
pub(crate) struct FileDiff {
    /// As given, but for an old version that had to be read in the new one's language.
    pub documents: FilePair,
    pub language: Option<&'static Language>,
    pub verdict: Verdict,
    pub engine: Engine,
    pub notes: Vec<Note>,
    /// Sorted, disjoint and not empty. Outside them both sides have the same text, blanks aside.
    pub spans: Sides<Vec<Span>>,
}

/// Something about how a file was compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// It arose in reading both versions, or `only` one.
    Reading { only: Option<Side>, note: ReadingNote },
    /// From this new line on, a region cost more than `work` and got a cheaper method.
    OverBudget { line: usize, work: u64 },
    /// Comparing it as a tree went wrong, so it was compared as text.
    Failed,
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
    /// The stretches that an insert, a delete or an update paints. For words and lines they come
    /// in pairs, of which one may be empty.
    pub pieces: Sides<Vec<Place>>,
    /// The innermost move that this change lies in.
    pub within: Option<usize>,
    /// All the code that was inserted or deleted in a row, if this change is one of several in it.
    pub run: Option<Place>,
    pub detail: Detail,
}

/// A change, and where it comes in reading order: a file, and an offset in its new version.
pub(super) type Ordered = ((usize, usize), Change);

/// What a change is made of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Whole tokens. There are several pieces where they wrap code that stays.
    Tokens,
    /// Words within the string or comment that is its place.
    Words,
    /// Blanks that mean something, between tokens that stay.
    Blanks,
    /// Text from this many lines, of a file that was not compared as a tree.
    Lines(Sides<usize>),
    Rename(Rename),
    /// The siblings that were moved, copied or glued, each with its other end.
    Siblings(Vec<Sides<Spot>>),
}

impl Change {
    pub(super) fn new(
        kind: ChangeKind,
        node: &'static str,
        Sides { old, new }: Sides<Option<Place>>,
        detail: Detail,
    ) -> Self {
        Self { kind, node, old, new, pieces: Sides::default(), within: None, run: None, detail }
    }

    pub(crate) fn place(&self, side: Side) -> Option<&Place> {
        match side {
            Side::Old => self.old.as_ref(),
            Side::New => self.new.as_ref(),
        }
    }

    /// Its place, or that of its run.
    pub(crate) fn whole(&self, side: Side) -> Option<&Place> {
        self.place(side).map(|own| self.run.as_ref().unwrap_or(own))
    }

    /// The place on `side` that it altered: not the twin that stays in a copy or a glue.
    pub(crate) fn altered(&self, side: Side) -> Option<&Place> {
        let is_twin = matches!(
            (self.kind, side),
            (ChangeKind::Copy, Side::Old) | (ChangeKind::Glue, Side::New)
        );
        self.place(side).filter(|_| !is_twin)
    }

    pub(crate) fn rename(&self) -> Option<&Rename> {
        match &self.detail {
            Detail::Rename(rename) => Some(rename),
            _ => None,
        }
    }
}

/// A declared name that was changed together with its uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rename {
    pub subject: Subject,
    pub names: Sides<String>,
    /// Every token that was changed, the declared one first.
    pub tokens: Vec<Sides<Spot>>,
    pub alteration: Option<Alteration>,
}

/// What changed together with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alteration {
    /// The type or value of a variable, or a part of what a function returns.
    Edited,
    /// The type or value of a field, or the type or most of the code of a function.
    Replaced,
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
