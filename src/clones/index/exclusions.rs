//! What is kept out of the search: whole files, and the places that a comment silences.

use std::ops::Range;

use crate::clones::options::Options;
use crate::syntax::{Document, ReadingNote, Roles, SyntaxTree, is_minified, is_written_by_program};
use crate::tree::NodeId;

const IGNORE_DIRECTIVE: &str = "treelens:ignore";

/// Why a file is not searched.
#[derive(Clone, Debug)]
pub(crate) enum Skip {
    Binary,
    NoGrammar,
    Data,
    Generated,
    Minified,
    /// With the notes of the document, which name the limit.
    NotParsed(Vec<ReadingNote>),
}

/// The tree of a document that is worth searching. Any other is not parsed.
pub(super) fn searchable_tree<'a>(
    document: &'a Document,
    options: &Options,
) -> Result<&'a SyntaxTree, Skip> {
    let text = document.text();
    match document.language() {
        None if document.is_binary() => Err(Skip::Binary),
        None => Err(Skip::NoGrammar),
        Some(language) if !language.is_code() => Err(Skip::Data),
        Some(_) if !options.generated && is_written_by_program(text) => Err(Skip::Generated),
        Some(_) if !options.generated && is_minified(text) => Err(Skip::Minified),
        Some(_) => document.tree().ok_or_else(|| Skip::NotParsed(document.notes())),
    }
}

/// The statement that a `treelens:ignore` comment is about.
pub(super) struct IgnoreComment {
    pub bytes: Range<usize>,
    pub is_on_declaration: bool,
}

pub(super) fn ignore_comments(tree: &SyntaxTree) -> impl Iterator<Item = IgnoreComment> {
    memchr::memmem::find_iter(tree.source().as_bytes(), IGNORE_DIRECTIVE).filter_map(|at| {
        let comment = tree.leaves_in(at..at + 1).find(|&leaf| tree.is(leaf, Roles::COMMENT))?;
        let token = subject(tree, comment)?;
        let is_statement =
            |&node: &NodeId| tree.is(node, Roles::UNIT) && !tree.is(node, Roles::ATTRIBUTE);
        let statement = std::iter::once(token).chain(tree.ancestors(token)).find(is_statement)?;
        let is_on_declaration =
            tree.is(statement, Roles::FUNCTION | Roles::TYPE | Roles::CONTAINER);
        Some(IgnoreComment { bytes: tree.range(statement), is_on_declaration })
    })
}

/// The first token on the comment's line, or the next one if the comment stands alone.
fn subject(tree: &SyntaxTree, comment: NodeId) -> Option<NodeId> {
    let (text, start) = (tree.source(), tree.range(comment).start);
    let line_start = text[..start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    tree.leaves_in(line_start..text.len()).find(|&leaf| !tree.is(leaf, Roles::COMMENT))
}
