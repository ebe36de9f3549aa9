//! Writes files into git's index: all of them or none, and only if their entries are as they were read.
//!
//! Git edits a `draft` of the index, which is then read back. Only if `verify` finds that it differs
//! from the index by just the updates is it put in the index's place, under git's `lock`.

mod blob;
mod draft;
mod lock;
mod refusal;
mod sparse;
mod spelling;
mod update;
mod verify;

pub(crate) use lock::stop_writing;
pub(crate) use refusal::Refusal;
pub(crate) use update::{Content, Update};
