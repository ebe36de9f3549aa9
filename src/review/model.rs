//! What a review says of a change, as data.

use std::sync::OnceLock;

use crate::clones::Finding;
use crate::diff::Diff;
use crate::digest::{self, Digest};
use crate::refactor::{self, Paths, Refactoring};
use crate::workspace::EntryFacts;

/// The files of a change, its changes, its refactorings and its findings.
#[derive(Default)]
pub(crate) struct Review {
    pub diff: Diff,
    /// One for each file of the diff.
    pub facts: Vec<EntryFacts>,
    /// Empty until they have been searched for.
    pub findings: Vec<Finding>,
    /// Whether two paths of one file mean that it was renamed. For two files named by the user, they do not.
    pub follows_paths: bool,
    /// How many changed files the settings left out.
    pub ignored: usize,
    /// How many unchanged files could not be read, and so may hide a finding.
    pub unsearched: usize,
    refactorings: OnceLock<Vec<Refactoring>>,
    digest: OnceLock<Digest>,
}

impl Review {
    /// The review of files of one tree.
    pub(crate) fn new(diff: Diff, facts: Vec<EntryFacts>) -> Self {
        Self { diff, facts, follows_paths: true, ..Self::default() }
    }

    /// The groups of the short review, worked out on the first call.
    pub(crate) fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| digest::digest(&self.diff))
    }

    /// They are named on the first call, so that a keystroke does not wait for them.
    pub(crate) fn refactorings(&self) -> &[Refactoring] {
        let paths = if self.follows_paths { Paths::InOneTree } else { Paths::Unrelated };
        self.refactorings.get_or_init(|| refactor::find(&self.diff, paths))
    }
}
