//! Finds the files that differ between two states of a repository.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::listing::{raw_changes, records, staged_file};
use super::process::{Git, path_from};
use super::{Change, ObjectId, Repository, Tracked};
use crate::diff::{Side, Sides};
use crate::workspace::pairing::join_renamed;
use crate::workspace::{Entry, Error, Mode, Result};

/// Which two states of a repository are compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    /// A commit or tree. `None` is the index, which can only be compared with the working tree.
    pub base: Option<ObjectId>,
    pub target: Target,
}

/// The newer state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// With its untracked files.
    WorkingTree,
    Index,
    Tree(ObjectId),
}

/// Which part of the repository to look at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    /// What the patterns are relative to.
    pub folder: &'a Path,
    /// Git's pathspecs. Without any, the whole repository counts.
    pub patterns: &'a [OsString],
}

impl Scope<'_> {
    pub(crate) fn whole() -> Self {
        Self { folder: Path::new("."), patterns: &[] }
    }
}

impl Repository {
    /// The paths that may differ, in order. No content is read, so a file that was merely touched is among them.
    pub(crate) fn changes(&self, comparison: &Comparison, scope: Scope) -> Result<Vec<Change>> {
        if self.is_bare && !matches!(comparison.target, Target::Tree(_)) {
            return Err(Error::NoWorkingTree);
        }
        let folder = if scope.patterns.is_empty() { &self.root } else { scope.folder };
        let scoped = |git: Git| git.args(["--"]).args(scope.patterns).output();
        // Plumbing runs no external diff, and none of the user's settings changes its output.
        let raw =
            |name| self.git_in(folder, name).args(["--raw", "-z", "--no-renames", "--no-abbrev"]);
        let listing =
            || self.git_in(folder, "ls-files").args(["-z", "-t", "--full-name", "--unmerged"]);
        let (diff, listing) = match (&comparison.base, &comparison.target) {
            (Some(base), Target::Tree(tree)) => {
                (raw("diff-tree").args(["-r", base.as_str(), tree.as_str()]), None)
            }
            (Some(base), Target::Index) => (
                raw("diff-index").args(["--cached", "--ita-invisible-in-index", base.as_str()]),
                Some(listing()),
            ),
            (base, _) => {
                let diff = base.as_ref().map_or_else(
                    || raw("diff-files"),
                    |base| raw("diff-index").args([base.as_str()]),
                );
                (diff, Some(listing().args(["--others", "--exclude-standard"])))
            }
        };
        let (diff, listing) = std::thread::scope(|threads| {
            let listing = listing.map(|listing| threads.spawn(|| scoped(listing)));
            (scoped(diff), listing.and_then(|thread| thread.join().ok()))
        });

        let mut changes = BTreeMap::new();
        // `diff-files` lists a conflict twice, and the second record has the content.
        changes.extend(raw_changes(&diff?).map(|change| (change.path.clone(), change)));
        for record in records(&listing.transpose()?.unwrap_or_default()) {
            match record.strip_prefix(b"? ") {
                Some(path) => self.add_untracked(&mut changes, path),
                None => add_conflict(
                    &mut changes,
                    record.get(2..).unwrap_or_default(),
                    &comparison.target,
                ),
            }
        }
        // For a submodule with uncommitted changes, git lists only the commit that it is at.
        for file in changes.values_mut().filter_map(|change| change.files.new.as_mut()) {
            let is_checked_out = || self.root.join(&file.path).join(".git").exists();
            if file.mode == Mode::Submodule
                && comparison.target == Target::WorkingTree
                && is_checked_out()
            {
                file.id = None;
            }
        }
        Ok(changes.into_values().collect())
    }

    fn add_untracked(&self, changes: &mut BTreeMap<PathBuf, Change>, name: &[u8]) {
        // Git does not look inside a nested repository, and lists it as a folder.
        let nested = name.strip_suffix(b"/");
        let path = path_from(nested.unwrap_or(name));
        let Ok(metadata) = self.root.join(&path).symlink_metadata() else { return };
        let mode = if nested.is_some() { Mode::Submodule } else { Mode::on_disk(&metadata) };
        let change = changes
            .entry(path.clone())
            .or_insert_with(|| Change { path: path.clone(), ..Change::default() });
        change.files.new = Some(Tracked { path, mode, id: None });
    }

    /// Reads the files that really differ, and pairs the renamed ones.
    pub(crate) fn entries(&self, changes: &[Change]) -> Result<Vec<Entry>> {
        let files: Vec<_> = changes
            .iter()
            .flat_map(|change| change.files.old.iter().chain(&change.files.new))
            .collect();
        let mut versions = self.read(&files)?.into_iter();
        let entries = changes.iter().map(|change| {
            let versions =
                Sides::from_fn(|side| change.files[side].as_ref().and_then(|_| versions.next()));
            (change, Entry { versions, is_conflicted: change.is_conflicted })
        });
        let (doubtful, mut entries): (Vec<_>, Vec<_>) = entries
            .filter(|(_, entry)| !entry.is_unchanged())
            .partition(|(change, _)| may_be_clean(change));
        // A clean filter or `autocrlf` can make a working file that differs from a checkout equal to its blob.
        let ids =
            self.hash_working_files(doubtful.iter().map(|(change, _)| change.path.as_path()))?;
        for (index, (change, entry)) in doubtful.into_iter().enumerate() {
            if change.files.old.as_ref().map(|old| &old.id) != ids.get(index) {
                entries.push((change, entry));
            }
        }
        Ok(join_renamed(entries.into_iter().map(|(_, entry)| entry).collect()))
    }

    /// The names that files would get if they were added.
    fn hash_working_files<'a>(
        &self,
        paths: impl Iterator<Item = &'a Path>,
    ) -> Result<Vec<Option<ObjectId>>> {
        let mut input = Vec::new();
        for path in paths {
            input.push(b'"');
            for &byte in path.as_os_str().as_encoded_bytes() {
                match byte {
                    b'"' | b'\\' | ..b' ' => input.extend(format!("\\{byte:03o}").as_bytes()),
                    _ => input.push(byte),
                }
            }
            input.extend(b"\"\n");
        }
        if input.is_empty() {
            return Ok(Vec::new());
        }
        let output = self.git("hash-object").args(["--stdin-paths"]).input(input).output()?;
        Ok(output.split_inclusive(|&byte| byte == b'\n').map(ObjectId::parse).collect())
    }
}

fn may_be_clean(change: &Change) -> bool {
    let Sides { old: Some(old), new: Some(new) } = &change.files else { return false };
    !change.is_conflicted && new.id.is_none() && new.mode == old.mode && new.mode.is_regular()
}

fn add_conflict(changes: &mut BTreeMap<PathBuf, Change>, record: &[u8], target: &Target) {
    let Some((file, _)) = staged_file(record) else { return };
    let change = changes
        .entry(file.path.clone())
        .or_insert_with(|| Change { path: file.path.clone(), ..Change::default() });
    change.is_conflicted = true;
    if *target == Target::Index {
        // The index has no one version of the file, so there is nothing to compare.
        let shown = change.files.old.get_or_insert(file).clone();
        change.files.new = Some(shown);
    } else if Side::BOTH.iter().all(|&side| change.files[side].is_none()) {
        change.files.old = Some(file);
    }
}
