//! The languages that a project gives to some of its files, by `[languages]` or `linguist-language`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::syntax::LanguageChoice;
use crate::workspace::git::Repository;
use crate::workspace::{Entry, Settings};

/// It holds only the files whose language is not left to detection.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices(FxHashMap<PathBuf, LanguageChoice>);

impl Choices {
    /// For paths relative to `root`. If git cannot tell the attributes, the setting still holds.
    pub(super) fn read(
        root: &Path,
        git: Option<&Repository>,
        settings: &Settings,
        paths: &[&Path],
    ) -> Self {
        let attributes = git.and_then(|git| git.attributes(paths.iter().copied()).ok());
        let mut marked = attributes.into_iter().flatten().map(|it| it.language);
        let choose = |path| settings.language_in(root, path).or(marked.next().unwrap_or_default());
        paths.iter().copied().zip(paths.iter().copied().map(choose)).collect()
    }

    /// The same for all files of a project, about which git is asked only if it may have an answer.
    pub(super) fn of_all(
        root: &Path,
        git: Option<&Repository>,
        settings: &Settings,
        paths: &[&Path],
    ) -> Self {
        Self::read(root, git.filter(|git| git.names_languages(paths)), settings, paths)
    }

    pub(super) fn of(&self, path: &Path) -> LanguageChoice {
        self.0.get(path).copied().unwrap_or_default()
    }

    pub(super) fn applied(&self, entry: Entry) -> Entry {
        Entry { language: self.of(entry.path()), ..entry }
    }
}

impl<'a> FromIterator<(&'a Path, LanguageChoice)> for Choices {
    fn from_iter<I: IntoIterator<Item = (&'a Path, LanguageChoice)>>(files: I) -> Self {
        let chosen = files.into_iter().filter(|(_, choice)| *choice != LanguageChoice::Detect);
        Self(chosen.map(|(path, choice)| (path.to_owned(), choice)).collect())
    }
}
