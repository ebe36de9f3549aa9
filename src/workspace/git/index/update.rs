//! Replaces entries of the index.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::lock::Lock;
use super::refusal::Refusal;
use crate::workspace::Mode;
use crate::workspace::git::listing::{records, staged_file};
use crate::workspace::git::process::path_bytes;
use crate::workspace::git::{ObjectId, Repository, Tracked};

/// What one path of the index is to become.
#[derive(Debug)]
pub(crate) struct Update {
    pub path: PathBuf,
    /// The entry that the new content was worked out from.
    pub expected: Option<Tracked>,
    pub content: Content,
}

#[derive(Debug)]
pub(crate) enum Content {
    Removed,
    /// What `git add` would take.
    WorkingFile,
    Stored(Mode, ObjectId),
    /// In the form in which [`Repository::read`] gives a file.
    Edited(Mode, Vec<u8>),
}

impl Repository {
    /// Makes all the updates, or none. It touches no working file.
    pub(crate) fn update_index(&self, updates: &[Update]) -> Result<(), Refusal> {
        let (mut removed, mut added, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        for Update { path, expected, content } in updates {
            let name = record(path);
            let (mode, id) = match content {
                Content::Removed => {
                    removed.extend(name);
                    continue;
                }
                Content::WorkingFile => {
                    added.extend(name);
                    continue;
                }
                Content::Stored(mode, id) => (mode, id.clone()),
                Content::Edited(mode, bytes) => (mode, self.store(path, expected.as_ref(), bytes)?),
            };
            entries.extend(format!("{} {}\t", octal(*mode), id.as_str()).into_bytes());
            entries.extend(name);
        }
        let lock = Lock::take(self)?;
        check(&lock, updates)?;
        let steps = [
            (&["--force-remove", "--stdin"][..], removed),
            (&["--index-info"], entries),
            (&["--add", "--replace", "--stdin"], added),
        ];
        for (flags, input) in steps.into_iter().filter(|(_, input)| !input.is_empty()) {
            lock.git("update-index").args(["-z"]).args(flags).input(input).output()?;
        }
        Ok(lock.commit()?)
    }
}

/// A path as the index spells it, which is with slashes on every system, and its terminator.
fn record(path: &Path) -> Vec<u8> {
    [path_bytes(path), vec![0]].concat()
}

fn check(lock: &Lock, updates: &[Update]) -> Result<(), Refusal> {
    let listing = lock.git("ls-files").args(["-z", "--stage"]).output()?;
    let entries: HashMap<_, _> =
        records(&listing).filter_map(staged_file).map(|it| (it.0.path.clone(), it)).collect();
    updates.iter().try_for_each(|Update { path, expected, .. }| match entries.get(path) {
        Some((_, stage)) if *stage != b'0' => Err(Refusal::Conflicted(path.clone())),
        entry if entry.map(|it| &it.0) != expected.as_ref() => Err(Refusal::Changed(path.clone())),
        _ => Ok(()),
    })
}

fn octal(mode: Mode) -> &'static str {
    match mode {
        Mode::File => "100644",
        Mode::Executable => "100755",
        Mode::Symlink => "120000",
        Mode::Submodule => "160000",
    }
}
