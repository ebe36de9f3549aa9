//! Searches a change for clone findings, against the files that it leaves alone.
//!
//! The files that the cache knows go on the index's shelf, and only the others are read. If a shelved
//! outline or its text turns out to be gone, the search starts again with every file read.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::files::Files;
use super::model::Review;
use super::options::{Cancelled, Error, Options, Stage};
use super::outlines::{BlobName, Outlines};
use super::unchanged::Listing;
use crate::clones::{Finding, Index, Outline, Shelf, Shelved};
use crate::syntax::Document;
use crate::workspace::git::{Repository, Tracked};
use crate::workspace::{self, read_file};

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
    ) -> Result<Vec<Finding>, Cancelled> {
        let is_ignored = |path: &Path| options.settings.ignores_clones_in(&root.join(path), false);
        let findings = index.findings(&self.diff, &is_ignored, options.cancel);
        options.go_on().map(|()| findings)
    }
}

#[derive(Default)]
pub(crate) struct Found {
    pub findings: Vec<Finding>,
    /// How many files could not be read. They are no part of the change, and no reason to refuse it.
    pub unsearched: usize,
}

/// A search for which all is ready that needs no parsing.
pub(crate) struct Search {
    library: Arc<Library>,
    shelf: Shelf,
    /// Indices of the files that are not on the shelf.
    unindexed: Vec<usize>,
}

/// The unchanged files, and where their outlines and texts come from.
struct Library {
    repository: Repository,
    outlines: Outlines,
    files: Vec<(Tracked, BlobName)>,
}

/// What a search unwinds with when the cache or a file is no longer as it was at the start.
struct Gone;

impl Search {
    pub(super) fn prepare(
        listing: Listing,
        change: &Files,
        options: &Options,
    ) -> workspace::Result<Self> {
        let (repository, settings) = (listing.repository.clone(), options.settings);
        let (files, choices) = listing.beside(change, settings)?;
        let _stage = tracing::debug_span!("cards").entered();
        let clone_options = settings.clone_options();
        let outlines = Outlines::new(clone_options, settings.parse_limits(), choices);
        // A working file is known by its bytes, and never by its time, which can stay while they change.
        let name = |file: &Tracked| match &file.id {
            Some(id) => Some(BlobName::listed(id)),
            None => Some(BlobName::of(&read_file(&repository.root.join(&file.path)).ok()?)),
        };
        let names: Vec<_> = match files.first() {
            Some(file) if outlines.has_cache() && file.id.is_some() => {
                files.iter().map(name).collect()
            }
            Some(_) if outlines.has_cache() => files.par_iter().map(name).collect(),
            _ => vec![None; files.len()],
        };
        let names = names.into_iter().map(Option::unwrap_or_default);
        let files = files.into_iter().zip(names).collect();
        let library = Arc::new(Library { repository, outlines, files });

        let named: Vec<_> = library.files.iter().map(|(file, name)| (&*file.path, name)).collect();
        let cards = if named.is_empty() { Vec::new() } else { library.outlines.cards(&named) };
        let (mut shelved, mut unindexed) = (Vec::new(), Vec::new());
        for (file, card) in cards.into_iter().enumerate() {
            let (path, library) = (named[file].0.to_owned(), library.clone());
            match card {
                Some(card) => shelved.push(Shelved::new(path, card, move || library.outline(file))),
                None => unindexed.push(file),
            }
        }
        Ok(Self { library, shelf: Shelf::new(shelved), unindexed })
    }

    /// How many files have to be parsed.
    pub(crate) fn unindexed(&self) -> usize {
        self.unindexed.len()
    }

    pub(crate) fn finish(self, review: &Review, options: &Options) -> Result<Found, Error> {
        let _stage = tracing::debug_span!("findings").entered();
        let Self { library, shelf, unindexed } = self;
        let search = |shelf, files: &[usize]| {
            let mut index = Index::with_shelf(options.settings.clone_options(), shelf);
            let unsearched = library.add(files, &mut index, options)?;
            let findings = review.search(&index, &library.repository.root, options)?;
            Ok(Found { findings, unsearched })
        };
        catch_unwind(AssertUnwindSafe(|| search(shelf, &unindexed))).unwrap_or_else(|cause| {
            match cause.is::<Gone>() {
                true => search(Shelf::default(), &Vec::from_iter(0..library.files.len())),
                false => resume_unwind(cause),
            }
        })
    }
}

impl Library {
    /// Reads some files into an index, and says how many could not be read. After a cancellation,
    /// some are missing.
    fn add(
        &self,
        files: &[usize],
        index: &mut Index,
        options: &Options,
    ) -> workspace::Result<usize> {
        let _stage = tracing::debug_span!("index", files = files.len()).entered();
        let (mut files, mut unread) =
            (Vec::from_iter(files.iter().map(|&it| &self.files[it])), files.len());
        let absent = self.repository.prefetch(&Vec::from_iter(files.iter().map(|it| &it.0)))?;
        files.retain(|(file, _)| file.id.as_ref().is_none_or(|id| !absent.contains(id)));

        options.progress.begin(Stage::Indexing, files.len());
        let outline = |(bytes, (file, name)): (Option<Vec<u8>>, &&(Tracked, BlobName))| {
            options.progress.file_done();
            options.go_on().ok()?;
            self.outlines.renewed(&file.path, name, bytes?)
        };
        for batch in files.chunks(BATCH).take_while(|_| options.go_on().is_ok()) {
            let contents = self.contents(&Vec::from_iter(batch.iter().map(|it| &it.0)));
            unread -= contents.iter().flatten().count();
            let outlines: Vec<_> =
                contents.into_par_iter().zip(batch).filter_map(outline).collect();
            outlines.into_iter().for_each(|outline| index.insert(outline));
        }
        self.outlines.write();
        Ok(unread)
    }

    fn contents(&self, files: &[&Tracked]) -> Vec<Option<Vec<u8>>> {
        let on_disk = |file: &&Tracked| read_file(&self.repository.root.join(&file.path)).ok();
        match files {
            _ if files.iter().any(|file| file.id.is_some()) => {
                self.repository.read_available(files)
            }
            // Waiting for rayon, this thread could take up work that needs the very file it is reading.
            [file] => vec![on_disk(file)],
            _ => files.par_iter().map(on_disk).collect(),
        }
    }

    fn outline(self: &Arc<Self>, file: usize) -> Outline {
        let ((Tracked { path, .. }, name), library) = (&self.files[file], self.clone());
        let _stage = tracing::debug_span!("outline", path = %path.display()).entered();
        let text = move || Arc::new(or_start_again(library.document(file)));
        let bytes = self.outlines.stored(path, name);
        or_start_again(bytes.and_then(|it| Outline::from_bytes_alone(&it, path.clone(), text)))
    }

    fn document(&self, file: usize) -> Option<Document> {
        let (file, name) = &self.files[file];
        let bytes = self.contents(&[file]).pop()?.filter(|it| name.for_content(it) == *name)?;
        Some(self.outlines.document(&file.path, bytes))
    }
}

/// Unwinds without a message, which spares every step of the search a case that hardly ever comes.
fn or_start_again<T>(found: Option<T>) -> T {
    found.unwrap_or_else(|| resume_unwind(Box::new(Gone)))
}
