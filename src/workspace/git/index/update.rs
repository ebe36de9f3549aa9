//! Replaces entries of the index.

use std::collections::HashMap;
use std::path::PathBuf;

use super::draft::{Draft, Flags, IndexEntry};
use super::lock::{self, IndexFile};
use super::refusal::Refusal;
use super::sparse::may_be_in_sparse_folder;
use super::verify::{Wanted, verify};
use crate::workspace::Mode;
use crate::workspace::git::process::path_from;
use crate::workspace::git::{ObjectId, Repository, Tracked};

/// An editor's own `git status` may rewrite the index while a draft is made, and then it is made again.
const ATTEMPTS: usize = 4;

/// What one path of the index is to become.
#[derive(Debug)]
pub(crate) struct Update {
    pub path: PathBuf,
    /// The entry that the new content was worked out from.
    pub expected: Option<Tracked>,
    pub content: Content,
    /// Whether it takes every edit of the working file or its buffer, as `git add` would.
    pub takes_all_edits: bool,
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
    /// Makes all the updates, or none. It touches no working file, no other entry and no flag.
    pub(crate) fn update_index(&self, updates: &[Update]) -> Result<(), Refusal> {
        let answer = self.git("rev-parse").args(["--git-path", "index"]).output()?;
        let path = self.root.join(path_from(answer.strip_suffix(b"\n").unwrap_or(&answer)));
        for _ in 0..ATTEMPTS {
            let index = IndexFile::read(&path)?;
            let mut draft = Draft::of(self, index.as_ref())?;
            let before = draft.entries()?;
            let wanted = self.wanted(updates, &before)?;
            if may_be_in_sparse_folder(wanted.keys().copied(), &before) {
                draft.expand()?;
            }
            edit(&draft, updates, &wanted)?;
            verify(&before, &wanted, &draft.entries()?)?;
            if lock::replace(&path, index.as_ref(), &draft.finish()?)? {
                return Ok(());
            }
        }
        Err(Refusal::Busy)
    }

    /// The entry that each update is to leave, with its content stored.
    fn wanted<'u>(
        &self,
        updates: &'u [Update],
        index: &[IndexEntry],
    ) -> Result<Wanted<'u>, Refusal> {
        let entries: HashMap<_, _> = index.iter().map(|it| (it.file.path.as_path(), it)).collect();
        let (mut wanted, mut added) = (Wanted::new(), Vec::new());
        for update in updates {
            let (path, entry) = (&update.path, entries.get(update.path.as_path()).copied());
            check(update, entry)?;
            let (mode, id) = match &update.content {
                Content::Removed => {
                    wanted.insert(path, None);
                    continue;
                }
                Content::WorkingFile => (Mode::File, None),
                Content::Stored(mode, id) => (*mode, Some(id.clone())),
                Content::Edited(mode, bytes) => {
                    (*mode, Some(self.store(path, update.expected.as_ref(), bytes)?))
                }
            };
            let file = Tracked { path: path.clone(), mode, id };
            let flags = entry.map(|it| it.flags).unwrap_or_default();
            wanted.insert(path, Some(IndexEntry { file, stage: b'0', flags }));
            if entry.is_none() {
                added.push(update);
            }
        }
        let kept = entries.into_keys().filter(|path| !matches!(wanted.get(path), Some(None)));
        self.refuse_other_spellings(&added, kept)?;
        // Without the flag, git would take a file that the checkout leaves out for a deleted one.
        for path in self.left_out_of_checkout(added.iter().map(|it| it.path.as_path()))? {
            if let Some(Some(entry)) = wanted.get_mut(path) {
                entry.flags.skip_worktree = true;
            }
        }
        Ok(wanted)
    }
}

fn check(update: &Update, entry: Option<&IndexEntry>) -> Result<(), Refusal> {
    let path = || update.path.clone();
    if entry.is_some_and(IndexEntry::is_conflicted) {
        return Err(Refusal::Conflicted(path()));
    }
    if entry.map(|it| &it.file) != update.expected.as_ref() {
        return Err(Refusal::Changed(path()));
    }
    // People set these flags to keep private edits out of their commits.
    match entry.and_then(|it| it.flags.names().next()) {
        Some(flag) if update.takes_all_edits => Err(Refusal::Flagged { path: path(), flag }),
        _ => Ok(()),
    }
}

fn edit(draft: &Draft, updates: &[Update], wanted: &Wanted) -> Result<(), Refusal> {
    let removed = wanted.iter().filter(|(_, entry)| entry.is_none());
    draft.apply("force-remove", removed.map(|(&path, _)| path))?;
    // Git does not read a working file whose size and time its entry has. A fresh entry has neither.
    let from_disk = updates.iter().filter(|it| matches!(it.content, Content::WorkingFile));
    let entries = wanted.values().flatten();
    let refreshed = from_disk.clone().filter_map(|it| it.expected.as_ref());
    draft.put(entries.clone().map(|it| &it.file).chain(refreshed))?;
    draft.apply("add", from_disk.map(|it| it.path.as_path()))?;
    for flag in Flags::NAMES {
        let flagged = entries.clone().filter(|it| it.flags.names().any(|name| name == flag));
        draft.apply(flag, flagged.map(|it| it.file.path.as_path()))?;
    }
    draft.collapse()
}
