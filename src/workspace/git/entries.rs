//! Reads the files of a change, drops those that git would call unchanged, and pairs the renamed ones.

use std::collections::HashMap;

use super::content::Route;
use super::{Change, Repository, Tracked};
use crate::sides::{Side, Sides};
use crate::syntax::Language;
use crate::workspace::pairing::join_renamed;
use crate::workspace::{Entry, Result, Version};

impl Repository {
    /// The files as `git diff` compares them, with what their attributes say about showing them.
    pub(crate) fn entries_as_stored(&self, changes: &[Change]) -> Result<Vec<Entry>> {
        let attributes = self.attributes(changes.iter().map(|change| change.path.as_path()))?;
        let mut routed = Vec::new();
        for (change, attributes) in changes.iter().zip(&attributes) {
            let route = |file| (file, Route::as_stored(file, attributes, change.ends_on_disk));
            routed.extend(files_of(change).map(route));
        }
        self.fetch_or_refuse(&changes.iter().flat_map(files_of).collect::<Vec<_>>())?;
        let mut entries = assemble(changes, self.read_by(&routed)?);
        for (entry, attributes) in entries.iter_mut().zip(attributes) {
            (entry.withheld, entry.language) = (attributes.withheld, attributes.language);
        }
        self.keep_changed(changes, entries)
    }

    /// Other line endings change a script, unless git converts them back when it stores the file.
    /// Then the old version gets those of the working file.
    fn match_converted_endings(&self, change: &Change, entry: &mut Entry) -> Result<()> {
        let (
            Sides { old: Some(blob), new: Some(working) },
            Sides { old: Some(old), new: Some(new) },
        ) = (&change.files, &mut entry.versions)
        else {
            return Ok(());
        };
        let has_returns = |it: &Version| it.bytes.as_ref().is_some_and(|it| it.contains(&b'\r'));
        let is_working_file = working.id.is_none() && working.mode.is_regular();
        if !is_working_file || has_returns(old) == has_returns(new) {
            return Ok(());
        }
        let Some(Ok(text)) = old.bytes.as_deref().map(str::from_utf8) else { return Ok(()) };
        if Language::detect(&new.path, text).is_none_or(|it| it.returns_count_until(text) == 0) {
            return Ok(());
        }
        let stored = self.read_by(&[(blob, Route::Blob), (working, Route::Cleaned)])?;
        if has_returns(&stored[0]) == has_returns(&stored[1]) {
            let ending = if has_returns(new) { "\r\n" } else { "\n" };
            old.bytes = Some(text.replace("\r\n", "\n").replace('\n', ending).into());
        }
        Ok(())
    }

    /// The files as an editor would show them.
    pub(crate) fn entries(&self, changes: &[Change]) -> Result<Vec<Entry>> {
        let files: Vec<_> = changes.iter().flat_map(files_of).collect();
        self.keep_changed(changes, assemble(changes, self.read(&files)?))
    }

    fn keep_changed(&self, changes: &[Change], mut entries: Vec<Entry>) -> Result<Vec<Entry>> {
        for (change, entry) in changes.iter().zip(&mut entries) {
            self.match_converted_endings(change, entry)?;
        }
        entries.retain(|entry| !entry.is_unchanged());
        let mut entries = join_renamed(entries);
        let by_path: HashMap<_, _> = changes.iter().map(|it| (it.path.as_path(), it)).collect();
        let blob = |entry: &Entry, side: Side| {
            let change = by_path.get(entry.versions[side].as_ref()?.path.as_path())?;
            change.files[side].as_ref()?.id.clone()
        };
        // Only git knows whether it would convert a working file back to its blob.
        let mut doubtful: Vec<_> = entries
            .iter_mut()
            .filter(|entry| blob(entry, Side::New).is_none() && may_be_clean(entry))
            .collect();
        let paths: Vec<_> = doubtful.iter().map(|entry| entry.path()).collect();
        let ids = self.hash_working_files(&paths)?;
        for (entry, id) in doubtful.iter_mut().zip(ids) {
            if id == blob(entry, Side::Old) {
                equate(entry);
            }
        }
        entries.retain(|entry| entry.versions.new.is_some() || entry.versions.old.is_some());
        Ok(entries)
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

/// Whether the versions differ in line endings alone, or are too large to tell.
fn may_be_clean(entry: &Entry) -> bool {
    let Sides { old: Some(old), new: Some(new) } = &entry.versions else { return false };
    let is_kept = |byte: &&u8| **byte != b'\r';
    let is_alike = match (&old.bytes, &new.bytes) {
        (Some(old), Some(new)) => {
            old != new && old.iter().filter(is_kept).eq(new.iter().filter(is_kept))
        }
        _ => true,
    };
    is_alike && !entry.is_conflicted && old.mode.is_regular() && new.mode.is_regular()
}

/// Gives both versions one content, and empties the entry if nothing else about it changed.
fn equate(entry: &mut Entry) {
    let Sides { old: Some(old), new: Some(new) } = &mut entry.versions else { return };
    old.bytes.clone_from(&new.bytes);
    if old.path == new.path && old.mode == new.mode {
        *entry = Entry::default();
    }
}
