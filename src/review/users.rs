//! Reads the files outside a change that may still use a name which it renames or moves.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::model::Review;
use crate::risks::Export;
use crate::syntax::{Document, Language, WordFinder};
use crate::workspace::git::{Repository, Target};
use crate::workspace::{Result, Settings};

/// So many files are in memory at once, besides those that have one of the words.
const FILES_AT_ONCE: usize = 1000;

/// What to ask git for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Query {
    words: BTreeSet<String>,
    endings: BTreeSet<&'static str>,
}

impl Query {
    /// `None` if the change takes no name away that another file could use.
    pub(crate) fn of(review: &Review) -> Option<Self> {
        let exports = review.checks().exports.iter().filter(|it| it.word().is_some());
        let akin = |export: &Export| {
            let language = export.language();
            Language::all().filter(move |it| it.is_akin(language)).flat_map(Language::extensions)
        };
        let words = exports.clone().filter_map(Export::word).map(str::to_owned).collect();
        let languages = Vec::from_iter(exports).into_iter().flat_map(akin);
        Some(Self { words, endings: languages.collect() }).filter(|it| !it.words.is_empty())
    }

    /// The files of `target` that have one of the words, but for those of the review. None is parsed.
    pub(crate) fn read(
        &self,
        review: &Review,
        repository: &Repository,
        target: &Target,
        settings: &Settings,
    ) -> Result<Vec<Arc<Document>>> {
        let changed = review.diff.files.iter().filter_map(|it| it.documents.new.as_ref());
        let changed: FxHashSet<_> = changed.map(|document| document.path()).collect();
        let is_wanted =
            |path: &Path| !changed.contains(path) && !settings.ignores(&repository.root.join(path));
        let words: Vec<_> = self.words.iter().map(String::as_str).collect();
        let endings: Vec<_> = self.endings.iter().copied().collect();
        let files = repository.files_with(target, &words, &endings, is_wanted)?;
        let (finder, mut found) = (WordFinder::new(words), Vec::new());
        for files in files.chunks(FILES_AT_ONCE) {
            for version in repository.read(&Vec::from_iter(files))? {
                let Some(bytes) = version.bytes else { continue };
                let language = settings.language_in(&repository.root, &version.path);
                let document =
                    Document::from_bytes(version.path, bytes, language, settings.parse_limits());
                if finder.find(document.text()).next().is_some() {
                    found.push(Arc::new(document));
                }
            }
        }
        Ok(found)
    }
}
