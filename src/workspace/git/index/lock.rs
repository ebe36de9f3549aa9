//! Replaces the index under git's own lock, so that no other git command's work is overwritten.
//!
//! No program runs while the lock file exists. So the lock is held for a moment only, and a process
//! that is told to end can wait for that moment to pass.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::refusal::Refusal;

/// Held for as long as this process has a lock file.
static LOCKING: Mutex<()> = Mutex::new(());

/// Waits until this process has no index locked, and keeps it from locking one again.
pub(crate) fn stop_writing() {
    static STOPPED: std::sync::Once = std::sync::Once::new();
    STOPPED.call_once(|| std::mem::forget(LOCKING.lock()));
}

/// An index file as it was at one moment.
pub(super) struct IndexFile {
    bytes: Vec<u8>,
    /// Git distrusts the entries that are as young as the index, so a copy must keep its age.
    modified: SystemTime,
    permissions: fs::Permissions,
}

impl IndexFile {
    /// `None` if there is no such file, as before the first `git add`.
    pub(super) fn read(path: &Path) -> io::Result<Option<Self>> {
        let mut file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => file?,
        };
        let (metadata, mut bytes) = (file.metadata()?, Vec::new());
        file.read_to_end(&mut bytes)?;
        Ok(Some(Self {
            bytes,
            modified: metadata.modified()?,
            permissions: metadata.permissions(),
        }))
    }

    pub(super) fn write_to(&self, mut file: &File) -> io::Result<()> {
        file.write_all(&self.bytes)?;
        file.set_modified(self.modified)
    }
}

/// Puts `new` in the place of the index at `path` if that is still `old`, and says whether it was.
pub(super) fn replace(
    path: &Path,
    old: Option<&IndexFile>,
    new: &IndexFile,
) -> Result<bool, Refusal> {
    let _locking = LOCKING.lock().unwrap_or_else(PoisonError::into_inner);
    let lock_path = path.with_added_extension("lock");
    let lock = File::create_new(&lock_path).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Refusal::Locked(lock_path.clone()),
        _ => error.into(),
    })?;
    let commit = || {
        if IndexFile::read(path)?.as_ref().map(|it| &it.bytes) != old.map(|it| &it.bytes) {
            return Ok(false);
        }
        new.write_to(&lock)?;
        // Some file systems have no permissions to set.
        _ = lock.set_permissions(old.unwrap_or(new).permissions.clone());
        drop(lock);
        fs::rename(&lock_path, path).map(|()| true)
    };
    let outcome = commit();
    if !matches!(outcome, Ok(true)) {
        _ = fs::remove_file(&lock_path);
    }
    Ok(outcome?)
}
