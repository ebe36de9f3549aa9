//! Stores which changes the user has seen, in git's folder, where every editor and working tree of
//! the repository finds them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::workspace::git::Repository;

pub(super) const FILE_NAME: &str = "treelens-seen.json";
/// The file itself is replaced at each write, so writers take turns on another.
const GUARD_NAME: &str = "treelens-seen.guard";
const VERSION: u32 = 1;
/// Years of reviews, in 2 MB. Past it the oldest marks go.
const MAX_MARKS: usize = 50_000;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// The oldest first.
    seen: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    #[error("cannot keep the marks in {}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error("{} is damaged or from a newer treelens; delete it to start afresh", .0.display())]
    Unknown(PathBuf),
}

/// The ids that are marked as seen.
pub(super) fn read(git: &Repository) -> Result<HashSet<String>, Error> {
    load(&git.common_dir.join(FILE_NAME)).map(HashSet::from_iter)
}

/// Sets or takes away marks, and keeps what another editor has stored meanwhile.
pub(super) fn set(git: &Repository, ids: &[String], is_seen: bool) -> Result<(), Error> {
    let path = git.common_dir.join(FILE_NAME);
    let failure = |error| Error::Io(path.clone(), error);
    let guard = File::create(git.common_dir.join(GUARD_NAME)).map_err(failure)?;
    // A file system without locks only risks a mark that is set in two editors at once.
    drop(guard.lock());
    let (mut seen, given) = (load(&path)?, ids.iter().collect::<HashSet<_>>());
    seen.retain(|id| !given.contains(id));
    seen.extend(ids.iter().filter(|_| is_seen).cloned());
    seen.drain(..seen.len().saturating_sub(MAX_MARKS));
    store(&git.common_dir, &path, &Stored { version: VERSION, seen }).map_err(failure)
}

fn load(path: &Path) -> Result<Vec<String>, Error> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        bytes => bytes.map_err(|error| Error::Io(path.into(), error))?,
    };
    match serde_json::from_slice(&bytes) {
        Ok(Stored { version: VERSION, seen }) => Ok(seen),
        _ => Err(Error::Unknown(path.into())),
    }
}

fn store(folder: &Path, path: &Path, stored: &Stored) -> io::Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(&serde_json::to_vec(stored)?)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
