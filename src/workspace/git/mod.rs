//! Asks the `git` program about a repository. Only `setup`, `index` and a partial clone's fetch change it.

mod attributes;
mod blobs;
pub(crate) mod caller;
mod changes;
mod content;
mod entries;
pub(crate) mod external;
mod grep;
mod history;
pub(crate) mod index;
mod lfs;
mod listing;
#[cfg(any(test, fuzzing))]
pub(crate) mod oracle;
mod partial;
mod process;
mod range;
mod repository;
mod rules;
pub(crate) mod setup;
#[cfg(all(test, unix))]
mod tests;

pub(crate) use changes::{Comparison, Scope, Target};
pub(crate) use listing::{Change, Tracked};
pub(crate) use repository::{ObjectId, Repository};
