//! The groups of the short review: what is mechanical, so that it can be said once.
//!
//! The rule of folding is that a group's sentence accounts for every token that it hides. A place
//! that differs from the others by one token is in no group, and is shown. So is a place that fails
//! a check, either of [`crate::risks`] or of its own kind of group.

mod dependencies;
mod files;
mod imports;
mod model;
mod moves;
mod names;
mod order;
mod outputs;
#[cfg(any(test, fuzzing))]
pub(crate) mod promises;
mod renames;
mod repeats;
mod surroundings;
#[cfg(test)]
mod tests;
mod thresholds;

pub(crate) use dependencies::{
    Alert, Concern, Dependencies, FieldChange, LinkChange, Package, PackageChange,
};
pub(crate) use model::*;

use crate::diff::{Diff, Side};
use crate::risks::Risks;

/// Each kind of group takes from what those before it have left, the more telling ones first.
pub(crate) fn digest(diff: &Diff, facts: &[FileFacts], risks: &Risks) -> Digest {
    let _stage = tracing::debug_span!("digest").entered();
    let mut digest = Digest::new(diff.changes.len());
    files::fold_locks(diff, facts, &mut digest);
    files::fold(diff, facts, &mut digest);
    outputs::fold(diff, &mut digest);
    risks.failed.iter().for_each(|&change| digest.bar(change));
    digest.context.extend(risks.redirected.iter().map(|place| (Side::New, place.clone())));
    imports::fold(diff, &mut digest);
    let name_edits = repeats::fold_tokens(diff, &mut digest);
    renames::bar_replacements(diff, &name_edits, &mut digest);
    names::fold(diff, name_edits, &mut digest);
    repeats::fold_words(diff, &mut digest);
    moves::fold(diff, &mut digest);
    repeats::find_exceptions(diff, &mut digest);
    renames::find_exceptions(diff, risks, &mut digest);
    digest.retain(|group| !repeats::is_selective(group));
    repeats::choose_examples(diff, &mut digest);
    files::release_unfinished(diff, &mut digest);
    digest
}
