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

use crate::diff::Diff;
use crate::syntax::Document;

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
    risks.found.extend(references::find(&risks.exports, &new_documents(diff), &[]));
    risks.found = model::gathered(risks.found);
    risks
}

/// The stale uses in files that are no part of the change.
pub(crate) fn find_outside(diff: &Diff, risks: &Risks, others: &[Arc<Document>]) -> Vec<Risk> {
    let _stage = tracing::debug_span!("risks").entered();
    model::gathered(references::find(&risks.exports, others, &new_documents(diff)))
}

fn new_documents(diff: &Diff) -> Vec<Arc<Document>> {
    diff.files.iter().filter_map(|file| file.documents.new.clone()).collect()
}
