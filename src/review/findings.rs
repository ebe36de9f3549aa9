//! Searches a change for clone findings, against the files that it leaves alone.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::model::Review;
use super::options::{Cancelled, Options, Stage};
use crate::clones::{Finding, Index, Outline};
use crate::diff::{Diff, Verdict};
use crate::syntax::{Document, Language, LanguageChoice};
use crate::workspace::git::{Repository, Target, Tracked};
use crate::workspace::{Mode, Result, Settings, read_file};

/// How many files are held in memory before they are reduced to outlines.
const BATCH: usize = 2048;

impl Review {
    /// The findings against an index of the files under `root`. What it holds for the changed files
    /// makes no difference.
    pub(crate) fn search(
        &self,
        index: &Index,
        root: &Path,
        options: &Options,
    ) -> std::result::Result<Vec<Finding>, Cancelled> {
        let is_ignored = |path: &Path| options.settings.ignores_clones_in(&root.join(path), false);
        let findings = index.findings(&self.diff, &is_ignored, options.cancel);
        options.go_on().map(|()| findings)
    }
}

/// Whether a file under `root` is worth reading for the clone index, by its name. A script without
/// an extension is, as only its first line tells its language.
pub(crate) fn may_hold_clones(root: &Path, path: &Path, settings: &Settings) -> bool {
    Language::detect(path, "").map_or(path.extension().is_none(), Language::is_code)
        && !settings.ignores_clones_in(&root.join(path), false)
}

pub(super) struct Unchanged {
    pub index: Index,
    /// How many files could not be read. They are no part of the change, and no reason to refuse it.
    pub unread: usize,
}

/// Indexes the files of `target` that could hold a clone of the changed code, if any code changed.
/// After a cancellation, some are missing.
pub(super) fn index_unchanged(
    diff: &Diff,
    repository: &Repository,
    target: &Target,
    options: &Options,
) -> Result<Option<Unchanged>> {
    let languages = languages_akin_to_changes(diff);
    if languages.is_empty() {
        return Ok(None);
    }
    let in_diff = diff.files.iter().filter_map(|file| file.documents.new.as_ref());
    let in_diff: FxHashSet<_> = in_diff.map(|document| document.path()).collect();
    let mut files = regular_files(repository, target)?;
    files.retain(|Tracked { path, .. }| {
        Language::detect(path, "").is_none_or(|language| languages.contains(&language))
            && may_hold_clones(&repository.root, path, options.settings)
            && !in_diff.contains(path.as_path())
    });
    if options.respects_attributes && !options.settings.clones.generated {
        let attributes = repository.attributes(files.iter().map(|file| file.path.as_path()))?;
        let mut attributes = attributes.into_iter();
        files.retain(|_| attributes.next().is_none_or(|it| it.withheld.is_none()));
    }
    index_files(repository, files.iter().collect(), options).map(Some)
}

fn languages_akin_to_changes(diff: &Diff) -> Vec<&'static Language> {
    let files = diff.files.iter();
    let changed = files.filter(|it| it.verdict == Verdict::Changed && it.documents.new.is_some());
    let changed: Vec<_> = changed.filter_map(|file| file.language).collect();
    let is_akin = |language: &Language| changed.iter().any(|other| language.is_akin(other));
    Language::all().filter(|language| language.is_code() && is_akin(language)).collect()
}

fn regular_files(repository: &Repository, target: &Target) -> Result<Vec<Tracked>> {
    let mut files = match target {
        Target::Tree(tree) => repository.files_in(tree)?,
        Target::Index => repository.staged_files()?,
        Target::WorkingTree => {
            let is_file = |path: &PathBuf| {
                repository.root.join(path).symlink_metadata().is_ok_and(|it| it.is_file())
            };
            let paths = repository.working_files()?.into_iter().filter(is_file);
            paths.map(|path| Tracked { path, mode: Mode::File, id: None }).collect()
        }
    };
    files.retain(|file| file.mode.is_regular());
    Ok(files)
}

fn index_files(
    repository: &Repository,
    mut files: Vec<&Tracked>,
    options: &Options,
) -> Result<Unchanged> {
    let (clone_options, limits) =
        (options.settings.clone_options(), options.settings.parse_limits());
    let mut unchanged = Unchanged { index: Index::new(clone_options), unread: files.len() };
    let absent = repository.prefetch(&files)?;
    files.retain(|file| file.id.as_ref().is_none_or(|id| !absent.contains(id)));

    options.progress.begin(Stage::Indexing, files.len());
    let outline = |(bytes, file): (Option<Vec<u8>>, &&Tracked)| {
        options.progress.file_done();
        options.go_on().ok()?;
        let document = Document::from_bytes(&file.path, bytes?, LanguageChoice::Detect, limits);
        Outline::new(&document, &clone_options).ok()
    };
    for batch in files.chunks(BATCH).take_while(|_| options.go_on().is_ok()) {
        let contents = contents(repository, batch);
        unchanged.unread -= contents.iter().flatten().count();
        let outlines: Vec<_> = contents.into_par_iter().zip(batch).filter_map(outline).collect();
        outlines.into_iter().for_each(|outline| unchanged.index.insert(outline));
    }
    Ok(unchanged)
}

fn contents(repository: &Repository, files: &[&Tracked]) -> Vec<Option<Vec<u8>>> {
    if files.iter().any(|file| file.id.is_some()) {
        return repository.read_available(files);
    }
    files.par_iter().map(|file| read_file(&repository.root.join(&file.path)).ok()).collect()
}
