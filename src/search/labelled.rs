//! Source files and `.tree` files, as labelled forests.

use std::ops::Range;
use std::path::Path;

use super::fault::{Fault, Problem};
use crate::syntax::{Document, SyntaxTree, trim_blanks};
use crate::tree::{Forest, Labels, NodeId};

pub(crate) fn is_bracket_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tree"))
}

/// Whether it is a `.tree` file, or looks like one and has no language.
pub(super) fn holds_brackets(document: &Document) -> bool {
    is_bracket_file(document.path())
        || document.language().is_none() && document.text().trim_start().starts_with('{')
}

/// A forest and the text that it was read from.
pub(crate) struct Labelled {
    pub document: Document,
    pub forest: Forest,
    /// The bytes of each node of bracket notation. A syntax tree knows its own.
    spans: Vec<Range<usize>>,
}

impl Labelled {
    pub(crate) fn new(document: Document, labels: &mut Labels) -> Result<Self, Fault> {
        let (forest, spans) = if holds_brackets(&document) {
            Forest::from_brackets_with_spans(document.text(), labels)
                .map_err(|error| Fault::new(&document, Problem::BadBrackets(error)))?
        } else if let Some(tree) = document.tree() {
            (tree.labelled(labels), Vec::new())
        } else if document.language().is_some() {
            let path = document.path().to_owned();
            return Err(Fault { path, problem: Problem::NotParsed(Box::new(document)) });
        } else {
            return Err(Fault::new(&document, Problem::UnknownLanguage));
        };
        Ok(Self { document, forest, spans })
    }

    pub(crate) fn tree(&self) -> Option<&SyntaxTree> {
        self.document.tree()
    }

    /// The bytes of a node and its descendants.
    pub(crate) fn range(&self, node: NodeId) -> Range<usize> {
        self.tree().map_or_else(|| self.spans[node.index()].clone(), |tree| tree.range(node))
    }

    /// The bytes that stand for a node alone. An inner node of a syntax tree has none.
    pub(crate) fn own_range(&self, node: NodeId) -> Option<Range<usize>> {
        let whole = self.range(node);
        if self.tree().is_some() {
            return self.forest.is_leaf(node).then_some(whole);
        }
        let end = self
            .forest
            .children(node)
            .next()
            .map_or(whole.end - 1, |child| self.range(child).start);
        Some(trim_blanks(self.document.text(), whole.start + 1..end))
    }
}
