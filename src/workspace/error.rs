//! What can go wrong while gathering input. Each message is one line: the cause, then the remedy.

use std::io;
use std::path::{Path, PathBuf};

use crate::syntax::MAX_INPUT_BYTES;

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot read {}: {}", path.display(), explain(source))]
    Read { path: PathBuf, source: io::Error },
    #[error("{} is larger than the limit of {} MiB; split it, or use a line diff", .0.display(), MAX_INPUT_BYTES >> 20)]
    TooLarge(PathBuf),
    #[error("bad settings in {}: {problem}; correct or remove that setting", path.display())]
    Settings { path: PathBuf, problem: String },
    #[error("cannot run git: {0}; install git 2.30 or later and put it on PATH")]
    NoGit(io::Error),
    #[error("git {command} failed: {problem}")]
    Git { command: String, problem: String },
    #[error(
        "unknown revision `{0}`; name a branch, tag or commit that `git log` knows, and put paths after `--`"
    )]
    UnknownRevision(String),
    #[error(
        "`{0}` and `{1}` have no common ancestor; fetch more history, or compare them with `{0}..{1}`"
    )]
    NoMergeBase(String, String),
    #[error(
        "this repository has no working tree; name a range such as `main..topic`, or use --commit"
    )]
    NoWorkingTree,
    #[error("this shallow clone lacks the commit's parent; run `git fetch --deepen=1`")]
    Shallow,
    #[error("`{0}` names more than two commits; name one or two")]
    NoRange(String),
    #[error("this partial clone lacks a version of {} and could not fetch it; check that `git fetch` works", .0.display())]
    Absent(PathBuf),
    #[error("the repository lacks a version of {}; try `git fsck`, or leave that path out", .0.display())]
    Lost(PathBuf),
    #[error("Git LFS has not downloaded the stored version of {}; run `git lfs fetch`", .0.display())]
    NotDownloaded(PathBuf),
    #[error("cannot make a temporary folder: {0}; set TMPDIR to one that can be written")]
    NoScratch(io::Error),
    #[error("{} is a pipe, socket or device; restore or remove it", .0.display())]
    Special(PathBuf),
}

impl Error {
    pub(super) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Read { path: path.into(), source }
    }
}

fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
            "no such file or folder; check the path".into()
        }
        io::ErrorKind::PermissionDenied => "permission denied; check who may read it".into(),
        io::ErrorKind::IsADirectory => "it is a folder; name a file".into(),
        _ => error.to_string(),
    }
}
