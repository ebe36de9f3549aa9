//! Writes files into git's index: all of them or none, and only if their entries are as they were read.

mod blob;
mod lock;
mod refusal;
mod update;

pub(crate) use refusal::Refusal;
pub(crate) use update::{Content, Update};
