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
    #[error("the encoding of {} cannot hold the new text, or the editor has read it in an unknown one; save the file and run `git add`", .0.display())]
    Encoding(PathBuf),
    #[error("{} is marked {flag}, so `git add` would leave it out; stage single changes, or run `git update-index --no-{flag}` on it", path.display())]
    Flagged { path: PathBuf, flag: &'static str },
    #[error("the index has {} as {}; use that spelling, or rename it with `git mv`", name.display(), indexed.display())]
    OtherCase { name: PathBuf, indexed: PathBuf },
    #[error("git would also replace or drop {}; stage or unstage that file first", .0.display())]
    Collateral(PathBuf),
    #[error("git cannot edit outside a sparse checkout while {} is added with `git add -N`; stage that file first", .0.display())]
    IntentToAdd(PathBuf),
    #[error("git did not take {}; run `git add` on it to see why", .0.display())]
    Skipped(PathBuf),
    #[error(
        "git would store what the index has already; a filter or a line ending setting drops this change"
    )]
    NoEffect,
    #[error("other git commands keep changing the index; ask again when they are done")]
    Busy,
    #[error("the index cannot be written: {0}")]
    Unwritable(#[from] io::Error),
    #[error(transparent)]
    Git(#[from] workspace::Error),
}
