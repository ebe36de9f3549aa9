//! Reads the index, and compares it with the live review's files or with `HEAD`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diff::{FileDiff, Side, Sides};
use crate::review::choices::Choices;
use crate::review::engine::compare;
use crate::review::files::File;
use crate::review::model::Review;
use crate::review::options::Error;
use crate::review::options::Options;
use crate::syntax::Document;
use crate::workspace::git::{Comparison, Repository, Scope, Target, Tracked};
use crate::workspace::{Entry, EntryFacts, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Stage,
    Unstage,
}

/// The index at one moment, beside a live review of the same repository.
pub(crate) struct Index<'a> {
    pub(super) git: &'a Repository,
    pub(super) live: &'a Review,
    pub(super) settings: Settings,
    pub(super) entries: HashMap<PathBuf, Tracked>,
    /// From the index to the live files. `None` if that is the live review itself.
    unstaged: Option<Review>,
}

/// The review in which one direction is made.
pub(crate) struct IndexReview<'a> {
    pub(super) index: &'a Index<'a>,
    pub(super) direction: Direction,
    /// From `HEAD` to the index, for an unstage.
    staged: Option<Review>,
    /// What `HEAD` has of the files in that.
    pub(super) committed: HashMap<PathBuf, Tracked>,
}

impl<'a> Index<'a> {
    pub(crate) fn read(git: &'a Repository, live: &'a Review) -> Result<Self, Error> {
        let entries = git.staged_files()?.into_iter().map(|it| (it.path.clone(), it)).collect();
        let settings = Settings::nearest(&git.root).unwrap_or_default();
        let mut index = Self { git, live, settings, entries, unstaged: None };
        let files = index.unstaged_files();
        let is_live = |(file, live): (&File, &FileDiff)| {
            file.documents.old.as_ref().map(Arc::as_ptr)
                == live.documents.old.as_ref().map(Arc::as_ptr)
        };
        let is_same = files.len() == live.diff.files.len()
            && files.iter().zip(&live.diff.files).all(is_live)
            && files.iter().zip(&live.facts).all(|(file, live)| file.facts.modes == live.modes);
        if !is_same {
            let options = Options::new(&index.settings);
            index.unstaged = Some(compare(files.into_iter().collect(), &options)?);
        }
        Ok(index)
    }

    pub(super) fn unstaged(&self) -> &Review {
        self.unstaged.as_ref().unwrap_or(self.live)
    }

    /// The live files, each with its version in the index as the old one.
    fn unstaged_files(&self) -> Vec<File> {
        let live = &self.live.diff;
        let entry = |file: usize| {
            let paths =
                [Side::New, Side::Old].map(|side| live.document(side, file).map(Document::path));
            paths.into_iter().flatten().find_map(|path| self.entries.get(path))
        };
        let entries: Vec<_> = (0..live.files.len()).map(entry).collect();
        let all = self.git.read(&entries.iter().flatten().copied().collect::<Vec<_>>());
        let mut all = all.ok().map(Vec::into_iter);
        let choices = self.choices(entries.iter().flatten().map(|it| it.path.as_path()));
        let with_index = |(file, entry): (usize, Option<&Tracked>)| {
            let (known, facts) = (&live.files[file].documents, self.live.facts[file]);
            // A file that cannot be read is left out, and costs no other.
            let version = match (entry, &mut all) {
                (None, _) => None,
                (Some(_), Some(all)) => Some(all.next()?),
                (Some(entry), None) => Some(self.git.read(&[entry]).ok()?.pop()?),
            };
            let is_ignored = |new: &Arc<Document>| {
                known.old.is_some() && self.git.ignores(new.path()).unwrap_or(true)
            };
            if version.is_none() && known.new.as_ref().is_none_or(is_ignored) {
                return None;
            }
            let stored = File::open(
                choices.applied(Entry::new(version, None)),
                &Options::new(&self.settings),
            );
            // Or the same bytes could be another text in the index than in the live file.
            let model = known.new.iter().chain(&known.old).find(|it| it.form().is_legacy());
            let read_alike =
                |it: Arc<Document>| model.map_or(it.clone(), |model| it.read_like(model));
            let old = match stored.documents.old {
                Some(_) if !facts.is_compared() => known.old.clone().or(known.new.clone()),
                stored => stored.map(|it| self.parsed_already(file, read_alike(it))),
            };
            let modes = Sides { old: stored.facts.modes.old, new: facts.modes.new };
            let is_too_large = facts.is_too_large || stored.facts.is_too_large;
            let facts = EntryFacts { modes, is_too_large, ..facts };
            Some(File { documents: Sides { old, new: known.new.clone() }, facts })
        };
        entries.into_iter().enumerate().filter_map(with_index).collect()
    }

    /// An entry, as the review of what is unstaged has read it.
    fn entry_at(&self, path: &Path) -> Option<&Document> {
        let unstaged = self.unstaged();
        unstaged.diff.document(Side::Old, file_named(unstaged, path)?)
    }

    fn choices<'p>(&self, paths: impl Iterator<Item = &'p Path>) -> Choices {
        Choices::read(&self.git.root, Some(self.git), &self.settings, &Vec::from_iter(paths))
    }

    /// The live review's document with the same content, if it has one.
    fn parsed_already(&self, file: usize, document: Arc<Document>) -> Arc<Document> {
        let known = &self.live.diff.files[file].documents;
        let is_same =
            |it: &&Arc<Document>| it.path() == document.path() && it.has_same_bytes(&document);
        known.old.iter().chain(&known.new).find(is_same).cloned().unwrap_or(document)
    }

    pub(crate) fn review(&'a self, direction: Direction) -> Result<IndexReview<'a>, Error> {
        let mut found =
            IndexReview { index: self, direction, staged: None, committed: HashMap::new() };
        if direction == Direction::Unstage {
            let comparison =
                Comparison { base: Some(self.git.resolve("HEAD")?), target: Target::Index };
            let changes = self.git.changes(&comparison, Scope::whole())?;
            let options = Options::new(&self.settings);
            let choices = self.choices(changes.iter().map(|it| it.path.as_path()));
            let open = |entry| {
                let mut file = File::open(choices.applied(entry), &options);
                let live = (Side::BOTH.iter())
                    .find_map(|&side| file_named(self.live, file.documents[side].as_ref()?.path()));
                // Places are carried over from the other review, so both must read the index alike.
                if let Some(model) =
                    file.documents.new.as_ref().and_then(|it| self.entry_at(it.path()))
                {
                    file.documents = file.documents.map(|it| Some(it?.read_like(model)));
                }
                if let Some(live) = live {
                    file.documents = file.documents.map(|it| Some(self.parsed_already(live, it?)));
                }
                file
            };
            let files = self.git.entries(&changes)?.into_iter().map(open).collect();
            found.staged = Some(compare(files, &options)?);
            found
                .committed
                .extend(changes.into_iter().filter_map(|it| Some((it.path, it.files.old?))));
        }
        Ok(found)
    }
}

impl IndexReview<'_> {
    pub(crate) fn review(&self) -> &Review {
        self.staged.as_ref().unwrap_or(self.index.unstaged())
    }

    /// The version of that review which is the index.
    pub(crate) fn base(&self) -> Side {
        match self.direction {
            Direction::Stage => Side::Old,
            Direction::Unstage => Side::New,
        }
    }
}

/// The file that has this path today, or else had it.
pub(super) fn file_named(review: &Review, path: &Path) -> Option<usize> {
    let has_it = |side, file| review.diff.document(side, file).is_some_and(|it| it.path() == path);
    let on = |side| (0..review.diff.files.len()).find(|&file| has_it(side, file));
    on(Side::New).or_else(|| on(Side::Old))
}
