//! Reads what a live review needs from git and the disk.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::range::RangeReview;
use super::worktree::{MAX_CLOSED_FILE_BYTES, MAX_CLOSED_FILES, Warning, Worktree};
use crate::diff::{FilePair, Side};
use crate::review::choices::Choices;
use crate::review::files::File;
use crate::review::options::{self, Options};
use crate::workspace::git::{Change, Comparison, ObjectId, Repository, Scope, Target};
use crate::workspace::{Entry, Error, Result, Settings};

/// What git knows of one file.
pub(super) enum Stored {
    /// The base, and the file on disk.
    Changed(File),
    /// The base alone, of a file that is open.
    Unchanged(File),
    /// It is open, and neither in the base nor on disk.
    Unsaved,
    /// Git ignores it, or there is no git, so its base is the file as it was opened.
    Ignored,
    /// The settings ignore it, or it cannot be read.
    LeftOut,
}

#[derive(Default)]
pub(crate) struct Snapshot {
    /// Every changed file and every open one, by today's path.
    pub(super) files: BTreeMap<PathBuf, Stored>,
    /// The whole review, if the base names two revisions. No file is then stored.
    pub range: Option<Arc<RangeReview>>,
    /// For each changed file, its blobs, or else the size and time of the file on disk.
    versions: HashMap<PathBuf, String>,
    pub settings: Settings,
    /// Those of the changed files and the open ones.
    pub(super) choices: Choices,
    /// Why the base cannot be read at all.
    pub error: Option<String>,
    pub settings_error: Option<String>,
    pub warnings: Vec<Warning>,
}

/// The commit or tree that a base stands for; `None` is the index.
pub(crate) fn resolve_base(git: &Repository, base: &str) -> Result<Option<ObjectId>> {
    comparison(git, base).map(|comparison| comparison.base)
}

/// Ranges are git's, but that `main...` and `main...HEAD` end at the working tree.
fn comparison(git: &Repository, base: &str) -> Result<Comparison> {
    let base = match base.strip_suffix("...").or(base.strip_suffix("...HEAD")) {
        _ if base == "index" => None,
        Some(branch) => Some(git.merge_base(branch, "HEAD")?),
        None => return git.comparison(&[base], Target::WorkingTree),
    };
    Ok(Comparison { base, target: Target::WorkingTree })
}

fn version(git: &Repository, change: &Change) -> String {
    let blob = |side: Side| Some(change.files[side].as_ref()?.id.as_ref()?.as_str().to_owned());
    let on_disk = || {
        let metadata = git.root.join(&change.files.new.as_ref()?.path).symlink_metadata().ok()?;
        let age = metadata.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?;
        Some(format!("{} {}", metadata.len(), age.as_nanos()))
    };
    [blob(Side::Old), blob(Side::New).or_else(on_disk)].map(Option::unwrap_or_default).join(" ")
}

impl Snapshot {
    /// Only the review of a range can be cancelled, which leaves an error.
    pub(crate) fn read(
        worktree: &Worktree,
        base: &str,
        open: &[PathBuf],
        earlier: &Self,
        cancel: &AtomicBool,
    ) -> Self {
        let mut snapshot = Self::default();
        if worktree.root.is_absolute() {
            match Settings::nearest(&worktree.root) {
                Ok(settings) => snapshot.settings = settings,
                Err(error) => snapshot.settings_error = Some(error.to_string()),
            }
        }
        let open_paths: Vec<_> = open.iter().map(PathBuf::as_path).collect();
        snapshot.choices = Choices::read(&worktree.root, None, &snapshot.settings, &open_paths);
        let mut read_git = |git: &Repository| -> std::result::Result<(), options::Error> {
            let comparison = comparison(git, base)?;
            let changes = git.changes(&comparison, Scope::whole())?;
            snapshot.settings = git.settings_for(&comparison, snapshot.settings.clone())?;
            snapshot.versions =
                changes.iter().map(|it| (it.path.clone(), version(git, it))).collect();
            if comparison.target == Target::WorkingTree {
                return Ok(snapshot.read_git(
                    &git.distrusting(&comparison, Scope::whole(), &changes)?,
                    comparison,
                    changes,
                    open,
                    worktree.with_closed,
                )?);
            }
            let (settings, earlier) = (&snapshot.settings, earlier.range.as_ref());
            snapshot.range = Some(RangeReview::read(git, &comparison, settings, earlier, cancel)?);
            Ok(())
        };
        if let Some(Err(error)) = worktree.git.as_ref().map(&mut read_git) {
            snapshot.error = Some(error.to_string());
        }
        for path in open {
            let fallback = if snapshot.error.is_some() { Stored::LeftOut } else { Stored::Ignored };
            let stored = snapshot.files.entry(path.clone()).or_insert(fallback);
            if snapshot.settings.ignores(&worktree.root.join(path)) {
                *stored = Stored::LeftOut;
            }
        }
        snapshot.reuse(earlier);
        snapshot
    }

    /// Whether a file was changed or open when this was read.
    pub(crate) fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// Differs whenever the content of a changed file does, for one whose text is not read.
    pub(crate) fn version_of(&self, path: &Path) -> Option<&str> {
        self.versions.get(path).map(String::as_str)
    }

    fn read_git(
        &mut self,
        git: &Repository,
        comparison: Comparison,
        mut changes: Vec<Change>,
        open: &[PathBuf],
        with_closed: bool,
    ) -> Result<()> {
        changes.retain(|change| open.contains(&change.path) || self.is_worth_reading(git, change));
        let paths: Vec<_> =
            changes.iter().map(|it| &it.path).chain(open).map(PathBuf::as_path).collect();
        self.choices = Choices::read(&git.root, Some(git), &self.settings, &paths);
        let is_too_many = changes.len() > MAX_CLOSED_FILES + open.len();
        if with_closed && !is_too_many {
            self.read_changed(git, &changes, open);
        } else {
            self.warnings.clear();
            self.warnings.extend(with_closed.then_some(Warning::ManyFiles));
            self.read_changed(git, &open_and_their_origins(changes, open), open);
            self.files.retain(|path, _| open.contains(path));
        }
        self.read_unchanged(git, comparison.base, open)
    }

    fn is_worth_reading(&mut self, git: &Repository, change: &Change) -> bool {
        let location = git.root.join(&change.path);
        if self.settings.ignores(&location) {
            return false;
        }
        let is_large = location.symlink_metadata().is_ok_and(|it| it.len() > MAX_CLOSED_FILE_BYTES);
        if is_large {
            self.warnings.push(Warning::LargeFile(change.path.clone()));
        }
        !is_large
    }

    /// Reads all files at once. A failure costs only the files at fault, and the rest are still
    /// read together, as renamed files are paired among those.
    fn read_changed(&mut self, git: &Repository, changes: &[Change], open: &[PathBuf]) {
        let entries = git.entries(changes).or_else(|_| git.entries(&self.readable(git, changes)));
        match entries.and_then(|entries| withhold_closed(git, entries, open)) {
            Ok(entries) => entries.into_iter().for_each(|entry| self.add(entry, Stored::Changed)),
            Err(error) => changes.iter().for_each(|change| self.leave_out(&change.path, &error)),
        }
    }

    /// Halves a list that cannot be read until the files at fault are found, and leaves those out.
    fn readable(&mut self, git: &Repository, changes: &[Change]) -> Vec<Change> {
        let mut waiting = vec![changes];
        while let Some(changes) = waiting.pop() {
            match (git.entries(changes), changes) {
                (Ok(_), _) | (_, []) => {}
                (Err(error), [change]) => self.leave_out(&change.path, &error),
                (Err(_), _) => waiting.extend(changes.chunks(changes.len().div_ceil(2))),
            }
        }
        changes.iter().filter(|change| !self.has(&change.path)).cloned().collect()
    }

    fn read_unchanged(
        &mut self,
        git: &Repository,
        base: Option<ObjectId>,
        open: &[PathBuf],
    ) -> Result<()> {
        let mut unchanged: HashSet<_> = open.iter().filter(|path| !self.has(path)).collect();
        if unchanged.is_empty() {
            return Ok(());
        }
        let mut tracked = base.map_or_else(|| git.staged_files(), |base| git.files_in(&base))?;
        tracked.retain(|file| unchanged.remove(&file.path));
        let mut versions = git.read(&tracked.iter().collect::<Vec<_>>()).ok().map(Vec::into_iter);
        for file in &tracked {
            let version = match &mut versions {
                Some(versions) => Ok(versions.next()),
                None => git.read(&[file]).map(|mut versions| versions.pop()),
            };
            match version {
                Ok(version) => self.add(Entry::new(version, None), Stored::Unchanged),
                Err(error) => self.leave_out(&file.path, &error),
            }
        }
        for path in unchanged {
            let is_new = git.ignores(path).is_ok_and(|is_ignored| !is_ignored);
            self.files.insert(path.clone(), if is_new { Stored::Unsaved } else { Stored::Ignored });
        }
        Ok(())
    }

    fn add(&mut self, entry: Entry, stored: fn(File) -> Stored) {
        let path = entry.path().to_owned();
        let file = File::open(self.choices.applied(entry), &Options::new(&self.settings));
        if file.facts.is_too_large {
            return self.leave_out(&path, &Error::TooLarge(path.clone()));
        }
        self.files.insert(path, stored(file));
    }

    fn leave_out(&mut self, path: &Path, error: &Error) {
        self.warnings.push(Warning::Unreadable { path: path.into(), reason: error.to_string() });
        self.files.insert(path.into(), Stored::LeftOut);
    }

    /// Keeps the documents that have not changed, and with them their trees and their diffs.
    fn reuse(&mut self, earlier: &Self) {
        if self.settings.limits != earlier.settings.limits {
            return;
        }
        for (path, stored) in &mut self.files {
            let (Stored::Changed(file) | Stored::Unchanged(file)) = stored else { continue };
            if let Some(Stored::Changed(kept) | Stored::Unchanged(kept)) = earlier.files.get(path) {
                reuse_documents(&mut file.documents, &kept.documents);
            }
        }
    }
}

fn reuse_documents(documents: &mut FilePair, earlier: &FilePair) {
    for side in Side::BOTH {
        if let (Some(document), Some(kept)) = (&mut documents[side], &earlier[side])
            && document.path() == kept.path()
            && document.language() == kept.language()
            && document.has_same_bytes(kept)
        {
            *document = Arc::clone(kept);
        }
    }
}

/// Attributes such as `-diff` keep a file's text out of the review, until the user opens it.
fn withhold_closed(
    git: &Repository,
    mut entries: Vec<Entry>,
    open: &[PathBuf],
) -> Result<Vec<Entry>> {
    // A file cannot hide its edits by moving to a path that is withheld, so both of its paths count.
    let paths = entries.iter().flat_map(|entry| {
        [entry.versions.old.as_ref().map_or(entry.path(), |old| &old.path), entry.path()]
    });
    let attributes = git.attributes(paths)?;
    for (entry, [old, new]) in entries.iter_mut().zip(attributes.as_chunks().0) {
        let is_open = open.iter().any(|it| it == entry.path());
        entry.withheld = old.withheld.and(new.withheld).filter(|_| !is_open);
    }
    Ok(entries)
}

/// The open files, and the deleted ones from which one of them may have been renamed.
fn open_and_their_origins(changes: Vec<Change>, open: &[PathBuf]) -> Vec<Change> {
    let (mut wanted, closed): (Vec<_>, Vec<_>) =
        changes.into_iter().partition(|change| open.contains(&change.path));
    if wanted.iter().any(|change| change.files.old.is_none()) {
        let deleted = closed.into_iter().filter(|change| change.files.new.is_none());
        wanted.extend(deleted.take(MAX_CLOSED_FILES));
    }
    wanted
}
