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
use super::index::{Index, Outline, Shelf, Shelved};
use super::queries::corpus::Corpus;
use crate::diff::{Diff, Side, Sides};
use crate::syntax::Document;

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
            let mut seen = FxHashSet::default();
            let is_wanted =
                |it: &&Document| !is_ignored(it.path()) && seen.insert(it.path().to_owned());
            let wanted: Vec<_> = documents(side).filter(is_wanted).collect();
            // A shelf takes a fifth of the memory of a table that can be kept current.
            let shelved = wanted.par_iter().filter_map(|document| {
                let outline = Outline::new(document, &self.options).ok()?;
                Some(Shelved::at_hand(outline, &self.options))
            });
            Self::with_shelf(self.options, Shelf::new(shelved.collect()))
        });
        let changed: FxHashSet<_> =
            Side::BOTH.into_iter().flat_map(documents).map(|it| it.path()).collect();
        let corpora = Sides::from_fn(|side| {
            Corpus::overlaid(self, &versions[side], &|path| changed.contains(path), cancel)
        });
        let code = CodeBase::new(diff, corpora);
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
