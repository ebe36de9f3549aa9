//! The whole code base, before and after a change.

use std::path::Path;

use crate::clones::queries::corpus::Corpus;
use crate::clones::queries::run::Run;
use crate::diff::{Diff, Side, Sides, Verdict};

pub(super) struct CodeBase<'a> {
    pub diff: &'a Diff,
    pub corpora: Sides<Corpus<'a>>,
}

impl CodeBase<'_> {
    /// Whether some code is test code, and the settings let that be repeated.
    pub(super) fn is_exempt(&self, run: Run) -> bool {
        !self.corpora.new.options.tests && run.is_test(Path::new(""))
    }

    /// The number in a corpus of one version of one of the diff's files, if it is searched.
    pub(super) fn file(&self, side: Side, index: usize) -> Option<u32> {
        self.corpora[side].file_at(self.diff.document(side, index)?.path())
    }

    /// The files whose code changed, each with its index in the diff and its number in a corpus.
    pub(super) fn changed_files(&self, side: Side) -> impl Iterator<Item = (usize, u32)> {
        let changed = (0..self.diff.files.len())
            .filter(|&index| self.diff.files[index].verdict == Verdict::Changed);
        changed.filter_map(move |index| Some((index, self.file(side, index)?)))
    }
}
