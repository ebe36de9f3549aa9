//! Finds the code that a change gave another meaning without touching it.
//!
//! ```text
//! const timeout = 5000;                    const timeout = 5000;
//! function run(job) {                      function run(job) {
//!   const delay = job.delay;        to       const timeout = job.delay;
//!   return fetch(job.url, timeout);          return fetch(job.url, timeout);     another `timeout`
//! }                                        }
//! ```
//!
//! The checks read the matching, and not the kinds of change or the groups. So a risk is found
//! whether or not the edit is called a rename, and whether or not it is folded.

mod bindings;
mod exports;
mod intent;
mod model;
mod modules;
mod moved;
mod names;
mod outcome;
mod references;
mod regrouped;
mod renamed;
mod sources;
#[cfg(test)]
mod tests;
mod token;

use std::sync::Arc;

pub(crate) use exports::Export;
pub(crate) use model::{Meaning, Risk, RiskDetail, RiskKind};
pub(crate) use outcome::Risks;

use crate::diff::{Diff, Place, Side};
use crate::syntax::{Document, Location};

/// The risks in the files of a change.
pub(crate) fn find(diff: &Diff) -> Risks {
    let _stage = tracing::debug_span!("risks").entered();
    let mut risks = Risks::default();
    let renamed = renamed::Renames::of(diff);
    let importers = modules::Importers::new(diff);
    names::check(diff, &renamed, &importers, &mut risks);
    regrouped::check(diff, &mut risks);
    moved::check(diff, &importers, &mut risks);
    risks.exports = exports::lost(diff, &renamed, &importers);
    let is_written = |location: &Location| {
        let is_it = |it: &Arc<Document>| Arc::ptr_eq(it, &location.document);
        let file = diff.files.iter().position(|it| it.documents.new.as_ref().is_some_and(is_it));
        let place = file.map(|file| Place { file, range: location.range.clone() });
        place.is_some_and(|it| diff.changes_at(Side::New, it).next().is_some())
    };
    risks.found.extend(references::find(&risks.exports, &new_documents(diff), &[], is_written));
    risks.found = model::gathered(risks.found);
    risks
}

/// The stale uses in files that are no part of the change.
pub(crate) fn find_outside(diff: &Diff, risks: &Risks, others: &[Arc<Document>]) -> Vec<Risk> {
    let _stage = tracing::debug_span!("risks").entered();
    model::gathered(references::find(&risks.exports, others, &new_documents(diff), |_| false))
}

fn new_documents(diff: &Diff) -> Vec<Arc<Document>> {
    diff.files.iter().filter_map(|file| file.documents.new.clone()).collect()
}
