//! The imports of a file, and the meaning that they give to a name.

use std::cell::OnceCell;
use std::path::Path;

use super::model::Meaning;
use super::token::Token;
use crate::diff::{Diff, Side, Sides, units};
use crate::syntax::{Document, Import, Module, SyntaxTree};
use crate::tree::NodeId;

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
