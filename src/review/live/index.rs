//! A clone index of a working tree and its buffers, which parses again only what was written.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use rayon::prelude::*;

use super::worktree::{MAX_INDEXED_BYTES, Warning, Worktree};
use crate::clones::{Finding, Index, Outline};
use crate::review::choices::Choices;
use crate::review::model::Review;
use crate::review::options::{Cancelled, Options};
use crate::review::outlines::Outlines;
use crate::review::unchanged::may_hold_clones;
use crate::syntax::Document;
use crate::workspace::{self, Settings, read_file, walk};

/// Files parsed between two reports of progress. Fewer than this are not worth a report.
const BATCH: usize = 32;

/// Which version of a file is meant.
#[derive(Clone)]
enum Stamp {
    Disk { size: u64, modified: Option<SystemTime> },
    Buffer(Arc<Document>),
}

impl PartialEq for Stamp {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Disk { size, modified }, Self::Disk { size: other_size, modified: other }) => {
                (size, modified) == (other_size, other)
            }
            (Self::Buffer(document), Self::Buffer(other)) => Arc::ptr_eq(document, other),
            _ => false,
        }
    }
}

pub(crate) struct LiveIndex {
    root: PathBuf,
    settings: Settings,
    choices: Choices,
    index: Index,
    on_disk: HashMap<PathBuf, Stamp>,
    indexed: HashMap<PathBuf, Stamp>,
}

impl Default for LiveIndex {
    fn default() -> Self {
        let settings = Settings::default();
        let (root, index) = (PathBuf::new(), Index::new(settings.clone_options()));
        Self {
            root,
            settings,
            choices: Choices::default(),
            index,
            on_disk: HashMap::new(),
            indexed: HashMap::new(),
        }
    }
}

impl LiveIndex {
    pub(crate) fn clones(&self) -> &Index {
        &self.index
    }

    pub(crate) fn findings(
        &self,
        review: &Review,
        cancel: &AtomicBool,
    ) -> Result<Vec<Finding>, Cancelled> {
        review.search(&self.index, &self.root, &Options { cancel, ..Options::new(&self.settings) })
    }

    /// Looks at which files there are, and parses none. After a warning, some are left out.
    pub(crate) fn list(&mut self, worktree: &Worktree, settings: Settings) -> Result<(), Warning> {
        let reading = |settings: &Settings| (settings.clone_options(), settings.limits);
        if reading(&settings) != reading(&self.settings) {
            self.index = Index::new(settings.clone_options());
            self.indexed.clear();
        }
        (self.root, self.settings) = (worktree.root.clone(), settings);
        self.on_disk.clear();
        let mut total = 0;
        for path in self.paths(worktree).map_err(|error| Warning::Unlisted(error.to_string()))? {
            let Ok(metadata) = self.root.join(&path).symlink_metadata() else { continue };
            if !metadata.is_file() || metadata.len() > self.settings.limits.parse_size {
                continue;
            }
            total += metadata.len();
            if total > MAX_INDEXED_BYTES {
                return Err(Warning::MuchCode);
            }
            let stamp = Stamp::Disk { size: metadata.len(), modified: metadata.modified().ok() };
            self.on_disk.insert(path, stamp);
        }
        Ok(())
    }

    fn paths(&mut self, worktree: &Worktree) -> workspace::Result<Vec<PathBuf>> {
        let relative = |file: &PathBuf| file.strip_prefix(&self.root).ok().map(PathBuf::from);
        let mut paths = match &worktree.git {
            _ if !worktree.with_closed => Vec::new(),
            Some(git) => git.working_files()?,
            None => {
                walk(&self.root, &self.settings, true)?.files.iter().filter_map(relative).collect()
            }
        };
        let all: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
        let choices = Choices::of_all(&self.root, worktree.git.as_ref(), &self.settings, &all);
        paths.retain(|path| may_hold_clones(&self.root, path, choices.of(path), &self.settings));
        let stale = self.indexed.extract_if(|path, _| choices.of(path) != self.choices.of(path));
        stale.for_each(|(path, _)| self.index.remove(&path));
        self.choices = choices;
        if let Some(git) = worktree.git.as_ref().filter(|_| !self.settings.clones.generated) {
            let mut attributes = git.attributes(paths.iter().map(PathBuf::as_path))?.into_iter();
            paths.retain(|_| attributes.next().is_none_or(|it| it.withheld.is_none()));
        }
        Ok(paths)
    }

    /// Makes the index hold the buffers and the other listed files, and says whether it had to
    /// change. A long update calls `progress` with the percentage that is done.
    pub(crate) fn update<'a>(
        &mut self,
        buffers: impl Iterator<Item = &'a Arc<Document>>,
        mut progress: impl FnMut(u32),
        cancel: &AtomicBool,
    ) -> bool {
        let buffers: HashMap<_, _> =
            buffers.map(|it| (it.path().to_owned(), Stamp::Buffer(it.clone()))).collect();
        let is_gone =
            |path: &PathBuf| !self.on_disk.contains_key(path) && !buffers.contains_key(path);
        let gone: Vec<_> = self.indexed.extract_if(|path, _| is_gone(path)).collect();
        gone.iter().for_each(|(path, _)| self.index.remove(path));

        let closed = self.on_disk.iter().filter(|(path, _)| !buffers.contains_key(*path));
        let wanted = closed.chain(&buffers);
        let due: Vec<_> =
            wanted.filter(|(path, stamp)| self.indexed.get(*path) != Some(stamp)).collect();
        let (options, limits) = (self.settings.clone_options(), self.settings.parse_limits());
        let made = Outlines::new(options, limits, self.choices.clone());
        for (number, batch) in due.chunks(BATCH).enumerate() {
            if cancel.load(Ordering::Relaxed) {
                break;
            }
            if due.len() > BATCH {
                progress((100 * number * BATCH / due.len()) as u32);
            }
            // A bug that one file brings out must not cost the others.
            let outline = |&(path, stamp): &(&PathBuf, &Stamp)| {
                catch_unwind(AssertUnwindSafe(|| self.outline(path, stamp, &made))).ok().flatten()
            };
            let outlines: Vec<_> = batch.par_iter().map(outline).collect();
            for (&(path, stamp), outline) in batch.iter().zip(outlines) {
                match outline {
                    Some(outline) => self.index.insert(outline),
                    None => self.index.remove(path),
                }
                self.indexed.insert(path.clone(), stamp.clone());
            }
        }
        !due.is_empty() || !gone.is_empty()
    }

    fn outline(&self, path: &Path, stamp: &Stamp, made: &Outlines) -> Option<Outline> {
        if let Stamp::Buffer(document) = stamp {
            return Outline::new(document, &self.settings.clone_options()).ok();
        }
        made.of(path, read_file(&self.root.join(path)).ok()?).ok()
    }
}
