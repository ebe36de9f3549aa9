//! What clones mean for a change: a new one, an edit that its twins lack, and a rename left unfinished.

mod drift;
mod edits;
mod missed_rename;
mod new_clone;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::corpus::Corpus;
use super::{Index, Location, Outline};
use crate::diff::{Diff, Side, Sides, Verdict};
use crate::report::wording::counted;

/// The most other places that a finding names.
const MAX_RELATED: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FindingKind {
    NewClone,
    CloneDrift,
    MissedRename,
}

impl FindingKind {
    pub(crate) const ALL: [Self; 3] = [Self::NewClone, Self::CloneDrift, Self::MissedRename];

    /// Its name in JSON, in diagnostics and after `--fail-on`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::NewClone => "new-clone",
            Self::CloneDrift => "clone-drift",
            Self::MissedRename => "missed-rename",
        }
    }

    /// What it means, in one sentence.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::NewClone => "The change duplicates code that exists.",
            Self::CloneDrift => {
                "The change edits one copy and leaves the same lines in the others."
            }
            Self::MissedRename => "A pasted copy renames a variable everywhere but in one place.",
        }
    }
}

/// Something that a reviewer should look at. Its locations are in the new versions of the files.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub kind: FindingKind,
    pub location: Location,
    pub related: Vec<Location>,
    pub message: String,
    /// Stays the same when lines shift.
    pub fingerprint: u64,
}

/// A change, and the whole code base before and after it.
struct Review<'a> {
    diff: &'a Diff,
    corpora: Sides<Corpus<'a>>,
}

impl Index {
    /// The findings for a change to the indexed files, by path and position. What the index holds
    /// for the changed paths makes no difference. Once `cancel` is set, some are missing.
    pub(crate) fn findings(
        &self,
        diff: &Diff,
        is_ignored: &dyn Fn(&Path) -> bool,
        cancel: &AtomicBool,
    ) -> Vec<Finding> {
        let documents =
            |side| diff.files.iter().filter_map(move |file| file.documents[side].as_deref());
        let versions = Sides::from_fn(|side| {
            let wanted: Vec<_> =
                documents(side).filter(|document| !is_ignored(document.path())).collect();
            let outlines: Vec<_> =
                wanted.par_iter().filter_map(|it| Outline::new(it, &self.options).ok()).collect();
            let mut index = Self::new(self.options);
            outlines.into_iter().for_each(|outline| index.insert(outline));
            index
        });
        let changed: FxHashSet<_> =
            Side::BOTH.into_iter().flat_map(documents).map(|it| it.path()).collect();
        let corpora = Sides::from_fn(|side| {
            Corpus::overlaid(self, &versions[side], &|path| changed.contains(path), cancel)
        });
        let review = Review { diff, corpora };
        let (mut findings, drifts) =
            rayon::join(|| new_clone::find(&review), || drift::find(&review));
        findings.extend(drifts);
        findings.sort_by_cached_key(|it| {
            (it.location.document.path().to_owned(), it.location.range.start, it.kind)
        });
        findings.dedup_by(|a, b| {
            (a.kind, a.location.document.path(), &a.location.range)
                == (b.kind, b.location.document.path(), &b.location.range)
        });
        findings
    }
}

impl Review<'_> {
    /// The number in a corpus of one version of one of the diff's files, if it is searched.
    fn file(&self, side: Side, index: usize) -> Option<u32> {
        self.corpora[side].file_at(self.diff.document(side, index)?.path())
    }

    /// The files whose code changed, each with its index in the diff and its number in a corpus.
    fn changed_files(&self, side: Side) -> impl Iterator<Item = (usize, u32)> {
        let changed = (0..self.diff.files.len())
            .filter(|&index| self.diff.files[index].verdict == Verdict::Changed);
        changed.filter_map(move |index| Some((index, self.file(side, index)?)))
    }
}

/// The first of some places as `path:line`, and how many more there are.
fn name_places(places: &[Location], count: usize) -> String {
    let Some(first) = places.first() else { return String::new() };
    let first = format!("{}:{}", first.document.path().display(), first.lines().start + 1);
    match count {
        0 | 1 => first,
        _ => format!("{first} and {}", counted(count - 1, "other place")),
    }
}
