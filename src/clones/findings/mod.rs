//! What clones mean for a change: a new one, an edit that its twins lack, and a rename left unfinished.

mod causes;
mod code_base;
mod drift;
mod edits;
mod features;
mod missed_rename;
mod model;
mod new_clone;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::code_base::CodeBase;
pub(crate) use self::model::{Finding, FindingDetail, FindingKind};
use super::index::{Index, Outline};
use super::queries::corpus::Corpus;
use crate::diff::{Diff, Side, Sides};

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
        let code = CodeBase { diff, corpora };
        let (mut findings, drifts) = rayon::join(|| new_clone::find(&code), || drift::find(&code));
        // Where a new copy was written over old code, the copy is the news.
        let is_in_copy = |drift: &Finding| {
            let copies = findings.iter().filter(|it| it.kind == FindingKind::NewClone);
            copies.flat_map(Finding::places).any(|copy| copy.overlaps(&drift.location))
        };
        let drifts: Vec<_> = drifts.into_iter().filter(|drift| !is_in_copy(drift)).collect();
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
