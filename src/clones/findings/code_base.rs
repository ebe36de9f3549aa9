//! The whole code base, before and after a change.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::clones::queries::corpus::Corpus;
use crate::clones::queries::run::Run;
use crate::diff::{Diff, Side, Sides, Verdict};

pub(super) struct CodeBase<'a> {
    pub diff: &'a Diff,
    pub corpora: Sides<Corpus<'a>>,
    /// For each of the diff's files, its number in each corpus.
    numbers: Sides<Vec<Option<u32>>>,
    /// The reverse, for the old corpus.
    old_indices: FxHashMap<u32, usize>,
}

impl<'a> CodeBase<'a> {
    pub(super) fn new(diff: &'a Diff, corpora: Sides<Corpus<'a>>) -> Self {
        let numbers = Sides::from_fn(|side| {
            let number = |index| corpora[side].file_at(diff.document(side, index)?.path());
            (0..diff.files.len()).map(number).collect::<Vec<_>>()
        });
        // A file that was copied is there twice, and its first entry counts.
        let old = numbers.old.iter().enumerate().rev();
        let old_indices = old.filter_map(|(index, &number)| Some((number?, index))).collect();
        Self { diff, corpora, numbers, old_indices }
    }

    /// The index in the diff of a file of the old corpus, if it is a part of the change.
    pub(super) fn index_of_old(&self, file: u32) -> Option<usize> {
        self.old_indices.get(&file).copied()
    }

    /// Whether some code is test code, and the settings let that be repeated.
    pub(super) fn is_exempt(&self, run: Run) -> bool {
        !self.corpora.new.options.tests && run.is_test(Path::new(""))
    }

    /// The number in a corpus of one version of one of the diff's files, if it is searched.
    pub(super) fn file(&self, side: Side, index: usize) -> Option<u32> {
        *self.numbers[side].get(index)?
    }

    /// The files whose code changed, each with its index in the diff and its number in a corpus.
    pub(super) fn changed_files(&self, side: Side) -> impl Iterator<Item = (usize, u32)> {
        let changed = (0..self.diff.files.len())
            .filter(|&index| self.diff.files[index].verdict == Verdict::Changed);
        changed.filter_map(move |index| Some((index, self.file(side, index)?)))
    }
}
