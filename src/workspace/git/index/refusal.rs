//! Why the index was left as it was. Each message is one line: the cause, then the remedy.

use std::io;
use std::path::PathBuf;

use crate::workspace;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the index is locked by {}; wait for the other git command, or remove that file if none is running", .0.display())]
    Locked(PathBuf),
    #[error("the index has changed for {} meanwhile; ask again", .0.display())]
    Changed(PathBuf),
    #[error("{} has an unresolved conflict; resolve it and run `git add`", .0.display())]
    Conflicted(PathBuf),
    #[error("the encoding of {} cannot hold the new text; save the file and run `git add`", .0.display())]
    Encoding(PathBuf),
    #[error("the index cannot be written: {0}")]
    Unwritable(#[from] io::Error),
    #[error(transparent)]
    Git(#[from] workspace::Error),
}
