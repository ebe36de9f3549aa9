//! What a review says of a change, as data.

use std::sync::{Arc, OnceLock};

use crate::clones::Finding;
use crate::diff::{Diff, Place};
use crate::digest::{self, Digest, FileFacts};
use crate::refactor::{self, Paths, Refactoring};
use crate::risks::{self, Risk, Risks};
use crate::sides::Sides;
use crate::syntax::Document;
use crate::workspace::{EntryFacts, Mode, Withheld};

/// The files of a change, its changes, its risks, its refactorings and its findings.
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
    /// The stale uses in files outside the change. Empty until they have been searched for.
    pub distant_risks: Vec<Risk>,
    /// Why those files could not be searched.
    pub search_error: Option<String>,
    checks: OnceLock<Risks>,
    refactorings: OnceLock<Vec<Refactoring>>,
    digest: OnceLock<Digest>,
}

impl Review {
    /// The review of files of one tree.
    pub(crate) fn new(diff: Diff, facts: Vec<EntryFacts>) -> Self {
        Self { diff, facts, follows_paths: true, ..Self::default() }
    }

    /// See [`Diff::cut_at`]. The files keep their indices.
    pub(crate) fn cut_at(&self, selection: &Place) -> Option<Self> {
        let review = Self::new(self.diff.cut_at(selection)?, self.facts.clone());
        Some(Self { follows_paths: self.follows_paths, ..review })
    }

    /// What the checks find in the files of the change, worked out on the first call.
    pub(crate) fn checks(&self) -> &Risks {
        self.checks.get_or_init(|| risks::find(&self.diff))
    }

    /// Those in the files of the change, and then those outside it.
    pub(crate) fn risks(&self) -> impl Iterator<Item = &Risk> + Clone {
        self.checks().found.iter().chain(&self.distant_risks)
    }

    /// The stale uses in `documents`, which are no part of the change.
    pub(crate) fn risks_in(&self, documents: &[Arc<Document>]) -> Vec<Risk> {
        risks::find_outside(&self.diff, self.checks(), documents)
    }

    /// The groups of the short review, worked out on the first call.
    pub(crate) fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| {
            let facts: Vec<_> = (0..self.facts.len()).map(|file| self.file_facts(file)).collect();
            digest::digest(&self.diff, &facts, self.checks())
        })
    }

    fn file_facts(&self, file: usize) -> FileFacts {
        let facts = self.facts[file];
        let Sides { old, new } = facts.modes;
        let has_plain_mode =
            old.or(new).is_some_and(Mode::is_regular) && old.zip(new).is_none_or(|(a, b)| a == b);
        let paths = Sides::from_fn(|side| self.diff.document(side, file).map(Document::path));
        FileFacts {
            is_ordinary: has_plain_mode && !facts.is_conflicted && !facts.is_copy,
            is_compared: facts.is_compared(),
            is_renamed: self.follows_paths && paths.transposed().is_some_and(|it| it.old != it.new),
            has_generated_attribute: facts.withheld == Some(Withheld::Generated),
        }
    }

    /// They are named on the first call, so that a keystroke does not wait for them.
    pub(crate) fn refactorings(&self) -> &[Refactoring] {
        let paths = if self.follows_paths { Paths::InOneTree } else { Paths::Unrelated };
        self.refactorings.get_or_init(|| refactor::find(&self.diff, paths))
    }
}
