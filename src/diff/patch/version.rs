//! One version of one file, and which change each of its tokens belongs to.

use std::collections::BTreeSet;

use crate::diff::counterpart::overlapping;
use crate::diff::{Change, ChangeKind, Detail, Diff, Side, Span};
use crate::syntax::{Module, Roles, SyntaxTree};
use crate::tree::NodeId;

#[derive(Clone, Copy)]
pub(super) struct Version<'a> {
    pub diff: &'a Diff,
    pub side: Side,
    pub file: usize,
    pub tree: &'a SyntaxTree,
}

/// How the changes of one version depend on others.
#[derive(Default)]
pub(super) struct Links {
    /// A change, and one without which its code in this version makes no sense.
    pub rests: Vec<(usize, usize)>,
    /// Changes that are made together or not at all.
    pub ties: Vec<(usize, usize)>,
    /// Imports and exports that are there only for the changes that rest on them.
    pub supports: Vec<usize>,
}

pub(super) fn crosses_files(change: &Change) -> bool {
    let ends = change.old.as_ref().zip(change.new.as_ref());
    change.kind == ChangeKind::Move && ends.is_some_and(|(old, new)| old.file != new.file)
}

impl<'a> Version<'a> {
    pub(super) fn of(diff: &'a Diff, side: Side, file: usize) -> Option<Self> {
        Some(Self { diff, side, file, tree: diff.matching.tree(side, file as u32)? })
    }

    /// The same file on the other side.
    pub(super) fn other(&self) -> Option<Self> {
        Self::of(self.diff, self.side.other(), self.file)
    }

    pub(super) fn module(&self) -> Module {
        let document = self.diff.document(self.side, self.file);
        Module::new(document.map_or("".as_ref(), |it| it.path()), self.tree)
    }

    pub(super) fn spans(&self) -> &'a [Span] {
        &self.diff.files[self.file].spans[self.side]
    }

    pub(super) fn changes(&self) -> BTreeSet<usize> {
        self.spans().iter().filter_map(|it| it.change).collect()
    }

    /// Whether a change has whole tokens, which may hold or declare something.
    pub(super) fn has_tokens(&self, index: usize) -> bool {
        matches!(self.diff.changes[index].detail, Detail::Tokens | Detail::Siblings(_))
    }

    /// The changes that paint any part of these tokens.
    pub(super) fn painters(&self, tokens: impl IntoIterator<Item = NodeId>) -> BTreeSet<usize> {
        let spans =
            tokens.into_iter().flat_map(|it| overlapping(self.spans(), &self.tree.range(it)));
        spans.filter_map(|it| it.change).collect()
    }

    /// The change without which this file would not have `token`.
    pub(super) fn bringer(&self, token: NodeId) -> Option<usize> {
        let index = overlapping(self.spans(), &self.tree.range(token)).first()?.change?;
        let change = &self.diff.changes[index];
        let stays = change.kind == ChangeKind::Move && !crosses_files(change);
        (self.has_tokens(index) && !stays).then_some(index)
    }

    /// The change without which no file would have `token` on this side.
    pub(super) fn maker(&self, token: NodeId) -> Option<usize> {
        self.bringer(token).filter(|&it| self.diff.changes[it].kind != ChangeKind::Move)
    }

    /// The tokens that are spelt `word`.
    pub(super) fn mentions(&self, word: &str) -> impl Iterator<Item = NodeId> {
        let tree = self.tree;
        let tokens =
            tree.source().match_indices(word).map(|(at, it)| tree.covering(at..at + it.len()));
        tokens.filter(move |&it| tree.text(it) == word)
    }

    /// Whether the other version of the file has a meaning for `name` too, as it uses that name bare.
    pub(super) fn is_known_on_other_side(&self, name: &str) -> bool {
        self.other()
            .is_some_and(|other| other.mentions(name).any(|it| !other.tree.is(it, Roles::MEMBER)))
    }
}
