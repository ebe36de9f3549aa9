//! Parses a patched text, and finds what is wrong with it and with neither version.
//!
//! Grammars accept more than their languages do. So besides errors, every *construction* that a
//! language may forbid is listed, and counts as a fault unless one of the versions has it too.
//!
//! ```text
//! old: f(a, b)      new: f(a=1, b=2)      f(a=1, b) parses, but neither version has a plain
//!                                         argument after a named one.
//! ```

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::diff::{FilePair, units};
use crate::syntax::{
    Document, Language, LanguageChoice, Layout, MARKS, ParseLimits, Roles, SyntaxTree,
};
use crate::tree::NodeId;

/// Judges patched texts of one file.
pub(super) struct Judge<'a> {
    model: &'a Document,
    language: &'static Language,
    known: FxHashSet<u64>,
}

impl<'a> Judge<'a> {
    /// `None` for a file that cannot be parsed.
    pub(super) fn new(documents: &'a FilePair) -> Option<Self> {
        let model = documents.new.as_deref().or(documents.old.as_deref())?;
        let mut judge = Self { model, language: model.language()?, known: FxHashSet::default() };
        for document in documents.old.iter().chain(&documents.new) {
            // The errors of half-typed code depend on how it was typed.
            let found = match document.tree()?.is_broken() {
                true => constructions(&judge.read(document.text())),
                false => constructions(document),
            };
            judge.known.extend(found?.into_iter().map(|it| it.signature));
        }
        Some(judge)
    }

    fn read(&self, text: &str) -> Document {
        // Both versions were within the limit on size.
        let limits = ParseLimits { size: u64::MAX, ..ParseLimits::default() };
        let language = LanguageChoice::Given(self.language);
        Document::from_bytes(self.model.path(), text.into(), language, limits)
    }

    /// The offsets of the faults in `text`.
    pub(super) fn faults(&self, text: &str) -> Vec<usize> {
        let Some(found) = constructions(&self.read(text)) else { return vec![0] };
        let new = found.into_iter().filter(|it| !self.known.contains(&it.signature));
        new.map(|it| it.offset).collect()
    }
}

struct Construction {
    signature: u64,
    offset: usize,
}

fn constructions(document: &Document) -> Option<Vec<Construction>> {
    let tree = document.tree()?;
    let mut scan = Scan { document, tree, found: Vec::new() };
    scan.errors();
    scan.repeated_names();
    for node in tree.nodes().filter(|&it| !tree.is_leaf(it)) {
        if tree.is(node, Roles::ARGUMENTS | Roles::PARAMETERS) {
            scan.order_of_items(node);
        }
        if tree.is(node, Roles::UNIT) && !tree.is(node, Roles::BLOCK) {
            scan.ending(node);
            scan.order_of_clauses(node);
            scan.missing_blocks(node);
        }
    }
    Some(scan.found)
}

/// What an argument or a parameter is, as far as its place in the list depends on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item<'a> {
    Plain,
    /// It has a name and a value.
    Named,
    /// It starts with this sign, as one that stands for many does.
    Signed(&'a str),
}

struct Scan<'a> {
    document: &'a Document,
    tree: &'a SyntaxTree,
    found: Vec<Construction>,
}

impl<'a> Scan<'a> {
    fn add(&mut self, offset: usize, description: impl Hash) {
        self.found.push(Construction { signature: FxBuildHasher.hash_one(description), offset });
    }

    fn code_in(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
        let tree = self.tree;
        tree.children(node).filter(move |&it| !tree.is(it, Roles::COMMENT))
    }

    /// Parse errors, and layout that the language forbids. Each is known by the text of its line.
    fn errors(&mut self) {
        let (document, tree) = (self.document, self.tree);
        let is_error = |&it: &NodeId| {
            tree.is(it, Roles::BROKEN)
                && (tree.is_error(it) || tree.child_with(it, Roles::BROKEN).is_none())
        };
        let errors = tree.nodes().filter(is_error).map(|it| tree.range(it).start);
        let layout = Layout::of(document, tree);
        let flaws = layout.flaws(&(0..document.text().len())).unwrap_or_default();
        for offset in errors.chain(flaws.iter().copied()) {
            let line = document.text()[document.line(document.line_of(offset))].trim_ascii();
            self.add(offset, ("error", line));
        }
    }

    /// One name that is declared twice side by side.
    fn repeated_names(&mut self) {
        let (tree, mut seen) = (self.tree, FxHashSet::default());
        for declared in tree.declarations() {
            let name = (declared.qualifier.map(|it| tree.text(it)), tree.text(declared.name));
            if !seen.insert((tree.parent(declared.node), name)) {
                self.add(tree.range(declared.name).start, ("repeated", name));
            }
        }
    }

    fn order_of_items(&mut self, list: NodeId) {
        let (tree, mut before, mut names) = (self.tree, Item::Plain, FxHashSet::default());
        for node in self.code_in(list).filter(|&it| tree.is(it, Roles::NAMED)) {
            let (item, offset) = (self.item(node), tree.range(node).start);
            if before != Item::Plain && (before, item) != (Item::Named, Item::Named) {
                self.add(offset, ("items", tree.kind(list), before, item));
            }
            let name = tree.child_with(node, Roles::ARGUMENT_NAME).map(|it| tree.text(it));
            if name.is_some_and(|name| !names.insert(name)) {
                self.add(offset, ("argument", name));
            }
            before = item;
        }
    }

    fn item(&self, node: NodeId) -> Item<'a> {
        let tree = self.tree;
        let is_sign = |&it: &NodeId| {
            !tree.is(it, Roles::STRING | Roles::LITERAL)
                && !tree.text(it).contains(char::is_alphanumeric)
                && MARKS.depth_change(tree.text(it)) == 0
        };
        let is_in_string =
            |it: NodeId| tree.parent(it).is_some_and(|it| tree.is(it, Roles::STRING));
        match tree.leaves(node).next().filter(is_sign).filter(|&it| !is_in_string(it)) {
            Some(sign) => Item::Signed(tree.text(sign)),
            None if tree.child_with(node, Roles::ARGUMENT_NAME | Roles::VALUE).is_some() => {
                Item::Named
            }
            None => Item::Plain,
        }
    }

    /// The keyword or sign that a unit ends with, which tells of a missing body or value.
    fn ending(&mut self, unit: NodeId) {
        let tree = self.tree;
        let is_code = |&it: &NodeId| !tree.is(it, Roles::COMMENT) && !tree.range(it).is_empty();
        let last = tree.leaves(unit).rev().find(is_code);
        let is_own_sign = |&it: &NodeId| {
            !tree.is(it, Roles::NAMED | Roles::OPTIONAL)
                && !units::is_comma(tree, it)
                && tree.parent(it) == Some(unit)
        };
        if let Some(sign) = last.filter(is_own_sign) {
            self.add(tree.range(sign).start, ("ending", tree.kind(unit), tree.text(sign)));
        }
    }

    /// A clause that follows the sign which opens a block, as in `if x: else:`.
    fn missing_blocks(&mut self, unit: NodeId) {
        let tree = self.tree;
        let has_code = |&it: &NodeId| {
            tree.leaves(it).any(|it| !tree.is(it, Roles::COMMENT) && !tree.range(it).is_empty())
        };
        let parts = self.code_in(unit).filter(has_code);
        for (sign, next) in parts.clone().zip(parts.skip(1)) {
            if !tree.is(sign, Roles::NAMED)
                && !tree.is(next, Roles::BLOCK)
                && tree.child_with(next, Roles::INDENTED_BLOCK).is_some()
            {
                self.add(tree.range(sign).start, ("no block", tree.kind(unit), tree.text(sign)));
            }
        }
    }

    /// Which clause follows a statement's block, which follows that one, and which comes last.
    fn order_of_clauses(&mut self, unit: NodeId) {
        let tree = self.tree;
        let parts = self.code_in(unit).skip_while(|&it| !tree.is(it, Roles::BLOCK));
        let parts = parts.filter(|&it| tree.is(it, Roles::BLOCK | Roles::STATEMENT));
        let following = parts.clone().skip(1).map(Some).chain([None]);
        for (part, next) in parts.zip(following) {
            let kinds = (tree.kind(unit), tree.kind(part), next.map(|it| tree.kind(it)));
            self.add(tree.range(part).end, ("clauses", kinds));
        }
    }
}
