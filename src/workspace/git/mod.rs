//! Asks the `git` program about a repository. Only `setup` changes anything.

mod blobs;
mod changes;
mod listing;
#[cfg(any(test, fuzzing))]
pub(crate) mod oracle;
mod process;
mod repository;
pub(crate) mod setup;

pub(crate) use changes::{Comparison, Scope, Target};
pub(crate) use listing::{Change, Tracked};
pub(crate) use repository::{ObjectId, Repository};
