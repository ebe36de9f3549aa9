//! A review of a working tree that is kept current while its files are edited.
//!
//! Its three parts take very different times, so each can run on a thread of its own:
//!
//! | Part | Does | When |
//! |---|---|---|
//! | [`Snapshot`] | Reads git and the disk | A file is saved, or git changes |
//! | [`LiveReview`] | Lays the [`Buffer`]s over a snapshot and compares; reads nothing | At each key |
//! | [`LiveIndex`] | Keeps every file in the clone index, for findings and searches | In a pause |
//!
//! If the base names two revisions, the snapshot holds a finished [`RangeReview`] instead.

mod buffer;
mod conflicts;
mod focus;
mod index;
mod overlay;
mod range;
mod snapshot;
mod worktree;

pub(crate) use buffer::Buffer;
pub(crate) use conflicts::conflict_markers;
pub(crate) use index::LiveIndex;
pub(crate) use overlay::LiveReview;
pub(crate) use range::RangeReview;
pub(crate) use snapshot::{Snapshot, resolve_base};
pub(crate) use worktree::Worktree;
