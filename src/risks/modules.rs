//! Tells which file an import leads to, by the words of its path alone.
//!
//! ```text
//! shop/prices.py     from shop.prices import …    from .prices import …  (in shop/)
//! src/net/mod.rs     use self::net::…  (in src/)   use super::…  (in src/net/)
//! ```
//!
//! No build file is read. So a path that could be another project's leads nowhere, unless it has
//! several words of the file's own, or starts beside the importer or in a folder such as `src`.

use std::cell::OnceCell;
use std::path::Path;

use super::model::Meaning;
use super::token::Token;
use crate::diff::{Diff, Side, Sides, units};
use crate::syntax::{Document, Import, Language, MARKS, Start, SyntaxTree};
use crate::tree::NodeId;

/// A file as imports name it. Words are in lower case and without `_`, as `MyApp` is in `my_app`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Module {
    /// Its folders, and its stem unless it stands for its folder.
    words: Vec<String>,
    /// How many of those are folders.
    folders: usize,
    /// What it declares itself to be in.
    package: Vec<String>,
    pub language: &'static Language,
}

pub(super) fn normal(word: &str) -> String {
    word.chars().filter(|&it| it != '_' && it != '-').flat_map(char::to_lowercase).collect()
}

fn words_of(path: &Path) -> Vec<String> {
    let parts = path.iter().map(|part| part.to_string_lossy());
    let words = parts.flat_map(|part| Vec::from_iter(part.split('.').map(normal)));
    words.filter(|it| !it.is_empty()).collect()
}

impl Module {
    pub(super) fn new(path: &Path, tree: &SyntaxTree) -> Self {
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

    /// Whether a file could lead to it, by that file's folder and text alone. The text is [`normal`].
    pub(super) fn may_be_named_in<'t>(&self, path: &Path, text: impl Fn() -> &'t String) -> bool {
        let last_words = [self.words.last(), self.package.last(), self.folder().last()];
        words_of(path).starts_with(self.folder())
            || last_words.into_iter().flatten().any(|word| text().contains(word))
    }

    /// Whether a path starts with a folder or package that this file is in.
    pub(super) fn shares_top_with(&self, path: &[&str]) -> bool {
        let top = path.first().map(|it| normal(it));
        top.is_some_and(|it| self.folder().contains(&it) || self.package.first() == Some(&it))
    }

    pub(super) fn is_in_folder(&self, name: &str) -> bool {
        self.folder().contains(&normal(name))
    }

    /// The module that holds the last word of a resolved path. An index file is its folder.
    pub(super) fn holder<'p>(&self, path: &'p [String]) -> &'p [String] {
        let is_index = |word: &String| self.language.rules().modules.index_files.contains(word);
        match path {
            [folder @ .., file, _] if is_index(file) => folder,
            [module @ .., _] | module => module,
        }
    }

    /// Whether a path has its last word, as one does that starts with the name of a package.
    pub(super) fn is_named_in(&self, path: &[&str]) -> bool {
        path.iter().any(|it| self.words.last() == Some(&normal(it)))
    }

    /// Whether the two see each other's names without an import.
    pub(super) fn shares_package_with(&self, other: &Self) -> bool {
        let modules = &self.language.rules().modules;
        let is_told_by_name = !self.package.is_empty() && !modules.imports_folders;
        modules.packages
            && self.package == other.package
            && (is_told_by_name || self.folder() == other.folder())
    }

    /// The words of a path that is written in this file, from the top of the project if they can be.
    pub(super) fn resolve(&self, start: Start, path: &[&str]) -> Vec<String> {
        let base = match start {
            Start::Folder(up) => &self.words[..self.folders.saturating_sub(up)],
            Start::Module(up) => &self.words[..self.words.len().saturating_sub(up)],
            Start::Anywhere | Start::Project => &[],
        };
        base.iter().cloned().chain(path.iter().map(|it| normal(it))).collect()
    }

    /// Whether a path that is written in this file names the module `target`.
    pub(super) fn leads_to(&self, start: Start, path: &[&str], target: &Self) -> bool {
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
                let is_top = above.last().is_none_or(|it| MARKS.source_folders.contains(it));
                let is_beside = above == self.folder() || above == self.words;
                path.len() > 1 || path.len() == 1 && (is_top || is_beside)
            }
        }
    }
}

/// A file with its imports.
pub(super) struct Importer<'t> {
    pub module: Module,
    pub tree: &'t SyntaxTree,
    pub imports: Vec<Import<'t>>,
}

impl<'t> Importer<'t> {
    pub(super) fn new(path: &Path, tree: &'t SyntaxTree) -> Self {
        Self { module: Module::new(path, tree), tree, imports: tree.imports() }
    }

    /// The import that gives `name` its meaning at a node: the last that is in a block around it.
    pub(super) fn named(&self, name: &str, at: NodeId) -> Option<&Import<'t>> {
        let all = self.imports.iter().filter(|it| it.name == Some(name));
        let is_around =
            |it: &&Import| self.tree.contains(units::enclosing(self.tree, it.statement), at);
        let innermost = |it: &&Import| units::enclosing(self.tree, it.statement);
        all.clone().filter(is_around).max_by_key(innermost).or_else(|| {
            // One in a condition at the top holds everywhere.
            let in_declaration = |it: &Import| {
                let start = self.tree.range(it.statement).start;
                self.tree.declarations_at(start).any(|found| found.node != it.statement)
            };
            all.into_iter().find(|it| !in_declaration(it))
        })
    }

    pub(super) fn meaning(&self, name: &str, at: Token) -> Option<Meaning> {
        Some(self.describe(self.named(name, at.node())?, at))
    }

    /// `file` is any token of its file.
    pub(super) fn describe(&self, import: &Import, file: Token) -> Meaning {
        let token =
            import.tokens.iter().copied().rfind(|&it| Some(self.tree.text(it)) == import.name);
        let location = file.at(token.unwrap_or(import.item)).location();
        Meaning::Imported {
            written: self.tree.quote(import),
            import: Some(location).filter(|_| file.side == Side::New),
        }
    }

    pub(super) fn wildcards(&self) -> usize {
        self.imports.iter().filter(|it| it.is_wildcard).count()
    }

    /// Whether an import is of `target`, or takes a name from it.
    pub(super) fn takes_from(&self, import: &Import, target: &Module) -> bool {
        let module = import.path.split_last().filter(|_| import.last_word.is_some());
        module.is_some_and(|(_, path)| self.module.leads_to(import.start, path, target))
            || self.module.leads_to(import.start, &import.path, target)
    }

    /// Whether every name of `target` can be used here as it is.
    pub(super) fn sees_all_of(&self, target: &Module) -> bool {
        let opens =
            |it: &Import| it.is_wildcard && self.module.leads_to(it.start, &it.path, target);
        self.module.shares_package_with(target) || self.imports.iter().any(opens)
    }
}

/// The imports of each file of a diff, which are read when first needed.
pub(super) struct Importers<'d>(Vec<Sides<OnceCell<Importer<'d>>>>);

impl<'d> Importers<'d> {
    pub(super) fn new(diff: &Diff) -> Self {
        Self(diff.files.iter().map(|_| Sides::default()).collect())
    }

    /// The file that a token is in.
    pub(super) fn of(&self, token: Token<'d>) -> &Importer<'d> {
        let file = token.spot.file as usize;
        self.0[file][token.side].get_or_init(|| {
            let document = token.diff.document(token.side, file);
            Importer::new(document.map_or(Path::new(""), Document::path), token.tree)
        })
    }
}
