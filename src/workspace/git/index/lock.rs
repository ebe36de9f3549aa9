//! Holds git's own lock on the index, so that nothing comes between a check and a write.
//!
//! As for `git commit`, the lock file is a copy of the index, which is edited and then takes its place.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;

use super::refusal::Refusal;
use crate::workspace::git::Repository;
use crate::workspace::git::process::{Git, path_from};

pub(super) struct Lock<'a> {
    repository: &'a Repository,
    index: PathBuf,
    /// `None` once it has become the index.
    copy: Option<PathBuf>,
}

impl<'a> Lock<'a> {
    pub(super) fn take(repository: &'a Repository) -> Result<Self, Refusal> {
        let answer = repository.git("rev-parse").args(["--git-path", "index"]).output()?;
        let index = repository.root.join(path_from(answer.strip_suffix(b"\n").unwrap_or(&answer)));
        let path = index.with_added_extension("lock");
        let mut copy = File::create_new(&path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Refusal::Locked(path.clone()),
            _ => error.into(),
        })?;
        let lock = Self { repository, index, copy: Some(path) };
        match File::open(&lock.index) {
            Ok(mut index) => {
                io::copy(&mut index, &mut copy)?;
                // Git distrusts the entries that are as young as the index, so it must keep its age.
                copy.set_modified(index.metadata()?.modified()?)?;
                copy.set_permissions(index.metadata()?.permissions())?;
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                drop(copy);
                lock.git("read-tree").args(["--empty"]).output()?;
            }
            Err(error) => return Err(error.into()),
        }
        Ok(lock)
    }

    /// A call of git that takes the copy for the index.
    pub(super) fn git(&self, name: &'static str) -> Git {
        self.repository.git(name).env("GIT_INDEX_FILE", self.copy.as_deref())
    }

    pub(super) fn commit(mut self) -> io::Result<()> {
        self.copy.iter().try_for_each(|copy| fs::rename(copy, &self.index))?;
        self.copy = None;
        Ok(())
    }
}

impl Drop for Lock<'_> {
    fn drop(&mut self) {
        self.copy.iter().for_each(|copy| _ = fs::remove_file(copy));
    }
}
