//! The files that a live review follows, and why it may follow fewer.

use std::path::PathBuf;

use crate::workspace::git::Repository;

/// Closed files are all read at every save, so past these limits they are left out of the change.
pub(super) const MAX_CLOSED_FILES: usize = 2000;
pub(super) const MAX_CLOSED_FILE_BYTES: u64 = 4 << 20;
/// The index takes a few times as much memory as the code in it.
pub(super) const MAX_INDEXED_BYTES: u64 = 128 << 20;

/// A repository's working tree, or a folder outside git.
#[derive(Clone)]
pub(crate) struct Worktree {
    /// A real path. It is empty for a buffer that has no file.
    pub root: PathBuf,
    pub git: Option<Repository>,
    /// Whether the files that are not open count too.
    pub with_closed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Warning {
    #[error("over {MAX_CLOSED_FILES} files have changed, so only the open ones are compared")]
    ManyFiles,
    #[error("{} is larger than {} MiB, and is compared only while open", .0.display(), MAX_CLOSED_FILE_BYTES >> 20)]
    LargeFile(PathBuf),
    #[error("{} is not compared: {reason}", path.display())]
    Unreadable { path: PathBuf, reason: String },
    #[error("clones are not searched: {0}")]
    Unlisted(String),
    #[error("only the first {} MiB of code are searched for clones; narrow it with `ignore` in .treelens.toml", MAX_INDEXED_BYTES >> 20)]
    MuchCode,
}
