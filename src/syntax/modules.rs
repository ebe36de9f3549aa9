//! Tells which file an import leads to, by the words of its path alone.
//!
//! ```text
//! shop/prices.py     from shop.prices import …    from .prices import …  (in shop/)
//! src/net/mod.rs     use self::net::…  (in src/)   use super::…  (in src/net/)
//! ```
//!
//! No build file is read. So a path that could be another project's leads nowhere, unless it has
//! several words of the file's own, or starts beside the importer or in a folder such as `src`.

use std::path::Path;

use super::{Language, MARKS, Start, SyntaxTree};

/// A file as imports name it. Words are in lower case and without `_`, as `MyApp` is in `my_app`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Module {
    /// Its folders, and its stem unless it stands for its folder.
    words: Vec<String>,
    /// How many of those are folders.
    folders: usize,
    /// What it declares itself to be in.
    package: Vec<String>,
    pub language: &'static Language,
}

pub(crate) fn normal(word: &str) -> String {
    word.chars().filter(|&it| it != '_' && it != '-').flat_map(char::to_lowercase).collect()
}

fn words_of(path: &Path) -> Vec<String> {
    let parts = path.iter().map(|part| part.to_string_lossy());
    let words = parts.flat_map(|part| Vec::from_iter(part.split('.').map(normal)));
    words.filter(|it| !it.is_empty()).collect()
}

impl Module {
    pub(crate) fn new(path: &Path, tree: &SyntaxTree) -> Self {
        let language = tree.language();
        let mut words = words_of(path.parent().unwrap_or(Path::new("")));
        let (folders, stem) = (words.len(), path.file_stem().unwrap_or_default());
        if !language.rules().modules.index_files.iter().any(|it| stem == it.as_str()) {
            words.extend(words_of(Path::new(stem)));
        }
        Self { words, folders, package: tree.package().into_iter().map(normal).collect(), language }
    }

    fn folder(&self) -> &[String] {
        &self.words[..self.folders]
    }

    /// The words with which a path to it may end.
    fn last_words(&self) -> impl Iterator<Item = &String> {
        [self.words.last(), self.package.last(), self.folder().last()].into_iter().flatten()
    }

    pub(crate) fn may_be_called(&self, word: &str) -> bool {
        let word = normal(word);
        self.last_words().any(|it| *it == word)
    }

    /// Whether a file could lead to it, by that file's folder and text alone. The text is [`normal`].
    pub(crate) fn may_be_named_in<'t>(&self, path: &Path, text: impl Fn() -> &'t String) -> bool {
        words_of(path).starts_with(self.folder())
            || self.last_words().any(|word| text().contains(word))
    }

    /// Whether a path starts with a folder or package that this file is in.
    pub(crate) fn shares_top_with(&self, path: &[&str]) -> bool {
        let top = path.first().map(|it| normal(it));
        top.is_some_and(|it| self.folder().contains(&it) || self.package.first() == Some(&it))
    }

    pub(crate) fn is_in_folder(&self, name: &str) -> bool {
        self.folder().contains(&normal(name))
    }

    /// The module that holds the last word of a resolved path. An index file is its folder.
    pub(crate) fn holder<'p>(&self, path: &'p [String]) -> &'p [String] {
        let is_index = |word: &String| self.language.rules().modules.index_files.contains(word);
        match path {
            [folder @ .., file, _] if is_index(file) => folder,
            [module @ .., _] | module => module,
        }
    }

    /// Whether a path has its last word, as one does that starts with the name of a package.
    pub(crate) fn is_named_in(&self, path: &[&str]) -> bool {
        path.iter().any(|it| self.words.last() == Some(&normal(it)))
    }

    /// Whether the two see each other's names without an import.
    pub(crate) fn shares_package_with(&self, other: &Self) -> bool {
        let modules = &self.language.rules().modules;
        let is_told_by_name = !self.package.is_empty() && !modules.imports_folders;
        modules.packages
            && self.package == other.package
            && (is_told_by_name || self.folder() == other.folder())
    }

    /// The words of a path that is written in this file, from the top of the project if they can be.
    pub(crate) fn resolve(&self, start: Start, path: &[&str]) -> Vec<String> {
        let base = match start {
            Start::Folder(up) => &self.words[..self.folders.saturating_sub(up)],
            Start::Module(up) => &self.words[..self.words.len().saturating_sub(up)],
            Start::Anywhere | Start::Project => &[],
        };
        base.iter().cloned().chain(path.iter().map(|it| normal(it))).collect()
    }

    /// Whether a path that is written in this file names the module `target`.
    pub(crate) fn leads_to(&self, start: Start, path: &[&str], target: &Self) -> bool {
        let (path, modules) = (self.resolve(start, path), &target.language.rules().modules);
        if modules.imports_folders {
            return match target.folder() {
                [] => path.len() > 1 && path.last() == target.package.last(),
                folder => path.len() > folder.len() && path.ends_with(folder),
            };
        }
        if !target.package.is_empty() && path == target.package {
            return true;
        }
        let Some(above) = target.words.strip_suffix(&path[..]) else { return false };
        match start {
            Start::Folder(_) | Start::Module(_) => above.is_empty(),
            Start::Project => self.words.starts_with(above),
            Start::Anywhere => {
                // Where a path can start at the file's own module, a bare word is a child of that.
                if modules.own.is_some() && path.len() == 1 {
                    return above == self.words;
                }
                let is_top = above.last().is_none_or(|it| MARKS.source_folders.contains(it));
                let is_beside = above == self.folder() || above == self.words;
                path.len() > 1 || path.len() == 1 && (is_top || is_beside)
            }
        }
    }
}
