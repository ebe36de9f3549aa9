//! Reads the files of a change, drops those that git would call unchanged, and pairs the renamed ones.

use super::content::Route;
use super::{Change, Repository, Tracked};
use crate::sides::Sides;
use crate::workspace::pairing::join_renamed;
use crate::workspace::{Entry, Result, Version};

impl Repository {
    /// The files as `git diff` compares them, with what their attributes say about showing them.
    pub(crate) fn entries_as_stored(&self, changes: &[Change]) -> Result<Vec<Entry>> {
        let attributes = self.attributes(changes.iter().map(|change| change.path.as_path()))?;
        let mut routed = Vec::new();
        for (change, attributes) in changes.iter().zip(&attributes) {
            let faces_disk = files_of(change).any(|file| file.id.is_none());
            let route = |file| (file, Route::as_stored(file, attributes, faces_disk));
            routed.extend(files_of(change).map(route));
        }
        self.fetch_or_refuse(&changes.iter().flat_map(files_of).collect::<Vec<_>>())?;
        let mut entries = assemble(changes, self.read_by(&routed)?);
        for (entry, attributes) in entries.iter_mut().zip(attributes) {
            entry.withheld = attributes.withheld;
        }
        self.keep_changed(changes, entries)
    }

    /// The files as an editor would show them.
    pub(crate) fn entries(&self, changes: &[Change]) -> Result<Vec<Entry>> {
        let files: Vec<_> = changes.iter().flat_map(files_of).collect();
        self.keep_changed(changes, assemble(changes, self.read(&files)?))
    }

    fn keep_changed(&self, changes: &[Change], entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let (doubtful, mut kept): (Vec<_>, Vec<_>) = std::iter::zip(changes, entries)
            .filter(|(_, entry)| !entry.is_unchanged())
            .partition(|(change, _)| may_be_clean(change));
        // `autocrlf` can make a working file that differs from a checkout equal to its blob.
        let paths: Vec<_> = doubtful.iter().map(|(change, _)| change.path.as_path()).collect();
        let ids = self.hash_working_files(&paths)?;
        for (index, (change, entry)) in doubtful.into_iter().enumerate() {
            if change.files.old.as_ref().map(|old| &old.id) != ids.get(index) {
                kept.push((change, entry));
            }
        }
        Ok(join_renamed(kept.into_iter().map(|(_, entry)| entry).collect()))
    }
}

fn files_of(change: &Change) -> impl Iterator<Item = &Tracked> {
    change.files.old.iter().chain(&change.files.new)
}

/// `versions` are those of [`files_of`] each change.
fn assemble(changes: &[Change], versions: Vec<Version>) -> Vec<Entry> {
    let mut versions = versions.into_iter();
    let entry = |change: &Change| Entry {
        versions: Sides::from_fn(|side| change.files[side].as_ref().and_then(|_| versions.next())),
        is_conflicted: change.is_conflicted,
        ..Entry::default()
    };
    changes.iter().map(entry).collect()
}

fn may_be_clean(change: &Change) -> bool {
    let Sides { old: Some(old), new: Some(new) } = &change.files else { return false };
    !change.is_conflicted && new.id.is_none() && new.mode == old.mode && new.mode.is_regular()
}
