//! Reads what a project's diff needs from git and the disk. It runs beside the engine.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::home::Home;
use super::ignored::Ignored;
use crate::diff::{FilePair, Side};
use crate::syntax::LanguageChoice;
use crate::workspace::git::{Change, Comparison, ObjectId, Repository, Scope, Target};
use crate::workspace::{self, Entry, Result};

/// Past these limits, closed files are left out of the change: they would all be read at every save.
const MAX_CLOSED_FILES: usize = 2000;
const MAX_CLOSED_FILE_BYTES: u64 = 4 << 20;

/// What git knows of one file.
#[derive(Clone)]
pub(super) enum Stored {
    /// The base, and the file on disk.
    Compared(FilePair),
    /// Git ignores it, so its base is the file as it was opened.
    Untracked,
    /// The settings ignore it, or it cannot be read.
    LeftOut,
}

#[derive(Default)]
pub(super) struct Snapshot {
    /// Every changed file and every open one, by today's path.
    pub files: BTreeMap<PathBuf, Stored>,
    pub base: String,
    pub settings: workspace::Settings,
    pub ignored: Option<Ignored>,
    /// Why the base cannot be read at all.
    pub error: Option<String>,
    pub settings_error: Option<String>,
    pub warnings: Vec<String>,
}

/// The commit or tree that a base stands for; `None` is the index.
pub(super) fn resolve(git: &Repository, base: &str) -> Result<Option<ObjectId>> {
    match base.strip_suffix("...").or(base.strip_suffix("...HEAD")) {
        _ if base == "index" => Ok(None),
        Some(branch) => git.merge_base(branch, "HEAD").map(Some),
        None => git.resolve(base).map(Some),
    }
}

pub(super) fn scan(home: &Home, base: String, open: &[PathBuf], earlier: &Snapshot) -> Snapshot {
    let mut snapshot = Snapshot { base, ..Snapshot::default() };
    if home.root.is_absolute() {
        match workspace::Settings::nearest(&home.root) {
            Ok(settings) => snapshot.settings = settings,
            Err(error) => snapshot.settings_error = Some(error.to_string()),
        }
        snapshot.ignored = Ignored::read(&home.root, home.git.as_ref());
    }
    match &home.git {
        Some(git) => {
            snapshot.error =
                snapshot.read_git(git, open, home.is_workspace).err().map(|error| error.to_string())
        }
        None => (snapshot.base, snapshot.error) = ("opened".into(), home.refusal()),
    }
    for path in open {
        let has_failed = home.git.is_some() && snapshot.error.is_some();
        let fallback = if has_failed { Stored::LeftOut } else { Stored::Untracked };
        let stored = snapshot.files.entry(path.clone()).or_insert(fallback);
        if snapshot.settings.ignores(&home.key.join(path)) {
            *stored = Stored::LeftOut;
        }
    }
    snapshot.reuse(earlier);
    snapshot
}

impl Snapshot {
    fn read_git(&mut self, git: &Repository, open: &[PathBuf], with_closed: bool) -> Result<()> {
        let base = resolve(git, &self.base)?;
        let mut changes = git.changes(
            &Comparison { base: base.clone(), target: Target::WorkingTree },
            Scope::whole(),
        )?;
        changes.retain(|change| {
            open.contains(&change.path) || with_closed && self.is_worth_reading(git, change)
        });
        if changes.len() > MAX_CLOSED_FILES + open.len() {
            self.warnings.push(format!(
                "over {MAX_CLOSED_FILES} files have changed, so only the open ones are compared"
            ));
            changes.retain(|change| open.contains(&change.path));
        }
        self.read_changes(git, changes);

        let mut unchanged: HashSet<_> =
            open.iter().filter(|path| !self.files.contains_key(*path)).collect();
        if unchanged.is_empty() {
            return Ok(());
        }
        let mut tracked = base.map_or_else(|| git.staged_files(), |base| git.files_in(&base))?;
        tracked.retain(|file| unchanged.remove(&file.path));
        match git.read(&tracked.iter().collect::<Vec<_>>()) {
            Ok(versions) => versions
                .into_iter()
                .for_each(|version| self.add(Entry::new(Some(version), None), true)),
            Err(_) => tracked.iter().for_each(|file| match git.read(&[file]) {
                Ok(mut versions) => self.add(Entry::new(versions.pop(), None), true),
                Err(error) => self.leave_out(&file.path, error),
            }),
        }
        for path in unchanged {
            let is_new = git.ignores(path).is_ok_and(|is_ignored| !is_ignored);
            self.files.insert(
                path.clone(),
                if is_new { Stored::Compared(FilePair::default()) } else { Stored::Untracked },
            );
        }
        Ok(())
    }

    fn is_worth_reading(&mut self, git: &Repository, change: &Change) -> bool {
        let location = git.root.join(&change.path);
        if self.settings.ignores(&location) {
            return false;
        }
        let is_large = location
            .symlink_metadata()
            .is_ok_and(|metadata| metadata.len() > MAX_CLOSED_FILE_BYTES);
        if is_large {
            let limit = MAX_CLOSED_FILE_BYTES >> 20;
            self.warnings.push(format!(
                "{} is larger than {limit} MiB, and is compared only while open",
                change.path.display()
            ));
        }
        !is_large
    }

    /// Reads all files at once. After a failure it halves the list, to lose only the files at fault.
    fn read_changes(&mut self, git: &Repository, changes: Vec<Change>) {
        let mut waiting = vec![changes.as_slice()];
        while let Some(changes) = waiting.pop() {
            match (git.entries(changes), changes) {
                (Ok(entries), _) => entries.into_iter().for_each(|entry| self.add(entry, false)),
                (Err(_), []) => {}
                (Err(error), [change]) => self.leave_out(&change.path, error),
                (Err(_), _) => waiting.extend(changes.chunks(changes.len().div_ceil(2))),
            }
        }
    }

    fn add(&mut self, entry: Entry, is_unchanged: bool) {
        let path = entry.path().to_owned();
        let (mut pair, facts) = entry.open(LanguageChoice::Detect, self.settings.parse_limits());
        if facts.is_too_large {
            return self.leave_out(&path, workspace::Error::TooLarge(path.clone()));
        }
        if is_unchanged {
            pair.new.clone_from(&pair.old);
        }
        self.files.insert(path, Stored::Compared(pair));
    }

    fn leave_out(&mut self, path: &Path, error: workspace::Error) {
        self.warnings.push(format!("{} is not compared: {error}", path.display()));
        self.files.insert(path.into(), Stored::LeftOut);
    }

    /// Keeps the documents that have not changed, and with them their trees and their diffs.
    fn reuse(&mut self, earlier: &Self) {
        if self.settings.limits != earlier.settings.limits {
            return;
        }
        for (path, stored) in &mut self.files {
            let (Stored::Compared(pair), Some(Stored::Compared(kept))) =
                (stored, earlier.files.get(path))
            else {
                continue;
            };
            for side in Side::BOTH {
                if let (Some(document), Some(kept)) = (&mut pair[side], &kept[side])
                    && document.path() == kept.path()
                    && document.has_same_bytes(kept)
                {
                    *document = Arc::clone(kept);
                }
            }
        }
    }
}
