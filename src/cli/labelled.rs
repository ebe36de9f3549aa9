//! What `distance` and `find` read: source files and `.tree` files, as labelled forests.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use super::Failure;
use crate::report::escape::visible;
use crate::syntax::{Document, LanguageChoice, SyntaxTree, trim_blanks};
use crate::tree::{Forest, Labels, NodeId};
use crate::workspace::{self, Settings};

pub(super) fn is_bracket_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tree"))
}

/// Reads a file, or standard input for `-`. A `.tree` file has no language.
pub(super) fn read(
    path: &Path,
    language: LanguageChoice,
    settings: &Settings,
) -> Result<Document, Failure> {
    let bytes =
        if path == "-" { workspace::read_standard_input()? } else { workspace::read_file(path)? };
    let language = if is_bracket_file(path) { LanguageChoice::Text } else { language };
    let document = Document::from_bytes(path, bytes, language, settings.parse_limits());
    if document.is_binary() {
        return Err(refusal(&document, "it is binary; name a source file or a .tree file"));
    }
    Ok(document)
}

/// Whether it is a `.tree` file, or looks like one and has no language.
pub(super) fn holds_brackets(document: &Document) -> bool {
    is_bracket_file(document.path())
        || document.language().is_none() && document.text().trim_start().starts_with('{')
}

pub(super) fn refusal(document: &Document, problem: impl std::fmt::Display) -> Failure {
    Failure::Refused(format!("{}: {problem}", document.path().display()))
}

/// Tells of a fault that does not stop the command.
pub(super) fn warn(fault: &Failure) {
    // The result is still worth having if this cannot be written.
    let _ = writeln!(std::io::stderr(), "treelens: warning: {}", visible(&fault.to_string()));
}

/// A forest and the text that it was read from.
pub(super) struct Labelled {
    pub document: Document,
    pub forest: Forest,
    /// The bytes of each node of bracket notation. A syntax tree knows its own.
    spans: Vec<Range<usize>>,
}

impl Labelled {
    pub(super) fn new(document: Document, labels: &mut Labels) -> Result<Self, Failure> {
        let (forest, spans) = if holds_brackets(&document) {
            Forest::from_brackets_with_spans(document.text(), labels)
                .map_err(|error| refusal(&document, error))?
        } else if let Some(tree) = document.tree() {
            (tree.labelled(labels), Vec::new())
        } else if document.language().is_some() {
            return Err(refusal(&document, document.notes().join("; ")));
        } else {
            return Err(refusal(
                &document,
                "its language is unknown; name it with --language, or use a .tree file",
            ));
        };
        Ok(Self { document, forest, spans })
    }

    pub(super) fn tree(&self) -> Option<&SyntaxTree> {
        self.document.tree()
    }

    /// The bytes of a node and its descendants.
    pub(super) fn range(&self, node: NodeId) -> Range<usize> {
        self.tree().map_or_else(|| self.spans[node.index()].clone(), |tree| tree.range(node))
    }

    /// The bytes that stand for a node alone. An inner node of a syntax tree has none.
    pub(super) fn own_range(&self, node: NodeId) -> Option<Range<usize>> {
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
