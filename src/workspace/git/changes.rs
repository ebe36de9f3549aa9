//! Finds the files that differ between two states of a repository.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::listing::{raw_changes, records, staged_file};
use super::process::{Git, path_from};
use super::{Change, ObjectId, Repository, Tracked};
use crate::sides::Side;
use crate::workspace::{Error, Mode, Result};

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
    /// With its untracked files, if the user wants them listed.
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
        self.list_changes(comparison, scope, |git| git)
    }

    /// The same, where `prepare` sets up each call of git that reads the patterns.
    pub(super) fn list_changes(
        &self,
        comparison: &Comparison,
        scope: Scope,
        prepare: fn(Git) -> Git,
    ) -> Result<Vec<Change>> {
        if self.is_bare && !matches!(comparison.target, Target::Tree(_)) {
            return Err(Error::NoWorkingTree);
        }
        let folder = if scope.patterns.is_empty() { &self.root } else { scope.folder };
        let scoped = |git: Git| prepare(git).args(["--"]).args(scope.patterns).output();
        // Plumbing runs no external diff, and none of the user's settings changes its output.
        let raw =
            |name| self.git_in(folder, name).args(["--raw", "-z", "--no-renames", "--no-abbrev"]);
        let diff = match (&comparison.base, &comparison.target) {
            (Some(base), Target::Tree(tree)) => {
                raw("diff-tree").args(["-r", base.as_str(), tree.as_str()])
            }
            (Some(base), Target::Index) => {
                raw("diff-index").args(["--cached", "--ita-invisible-in-index", base.as_str()])
            }
            (Some(base), Target::WorkingTree) => raw("diff-index").args([base.as_str()]),
            (None, _) => raw("diff-files"),
        };
        let ends_on_disk = comparison.target == Target::WorkingTree;
        let list = || {
            let git =
                self.git_in(folder, "ls-files").args(["-z", "-t", "--full-name", "--unmerged"]);
            scoped(if ends_on_disk { self.with_untracked(git)? } else { git })
        };
        let (diff, listing) = std::thread::scope(|threads| {
            let listing =
                (!matches!(comparison.target, Target::Tree(_))).then(|| threads.spawn(list));
            (scoped(diff), listing.and_then(|thread| thread.join().ok()))
        });

        let mut changes = BTreeMap::new();
        // `diff-files` lists a conflict twice, and the second record has the content.
        changes.extend(raw_changes(&diff?).map(|change| (change.path.clone(), change)));
        let trusts_modes = LazyCell::new(|| {
            let value = self.setting(&["--bool", "core.fileMode"]);
            !matches!(value, Ok(Some(value)) if value == "false")
        });
        for record in records(&listing.transpose()?.unwrap_or_default()) {
            match record.strip_prefix(b"? ") {
                Some(path) => self.add_untracked(&mut changes, path, || *trusts_modes),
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
            if file.mode == Mode::Submodule && ends_on_disk && is_checked_out() {
                file.id = None;
            }
        }
        Ok(changes.into_values().map(|change| Change { ends_on_disk, ..change }).collect())
    }

    fn add_untracked(
        &self,
        changes: &mut BTreeMap<PathBuf, Change>,
        name: &[u8],
        trusts_modes: impl Fn() -> bool,
    ) {
        // Git does not look inside a nested repository, and lists it as a folder.
        let nested = name.strip_suffix(b"/");
        let path = path_from(nested.unwrap_or(name));
        let Ok(metadata) = self.root.join(&path).symlink_metadata() else { return };
        let mode = match Mode::on_disk(&metadata) {
            _ if nested.is_some() => Mode::Submodule,
            Mode::Executable if !trusts_modes() => Mode::File,
            mode => mode,
        };
        let change = changes
            .entry(path.clone())
            .or_insert_with(|| Change { path: path.clone(), ..Change::default() });
        change.files.new = Some(Tracked { path, mode, id: None });
    }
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
