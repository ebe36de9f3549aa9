//! Finds the code that is like a selection in an editor.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::engine::{Candidate, Found, MaxDistance, Search};
use super::pattern::Query;
use crate::clones::Index;
use crate::subforest::Shape;
use crate::syntax::{Document, LanguageChoice, ParseLimits, Roles, SyntaxTree, trim_blanks};

/// Someone is waiting, so a project is not parsed whole. This is more than an editor lists, so that
/// a list can be filled with one match from each file.
const MOST_FILES: usize = 32;
/// The selection matches itself, or in repetitive code two places that each hold a part of it.
const MATCHES_OF_ITSELF: usize = 2;

/// The `top` places most like the code that `bytes` touches, best first, as `treelens find` ranks
/// them. An empty range means the declaration around it.
///
/// It searches `document` and those files of the index that share the most statements with the code.
pub(crate) fn similar(
    index: &Index,
    document: &Document,
    bytes: Range<usize>,
    top: usize,
    cancel: &AtomicBool,
) -> Vec<Found> {
    let Some(tree) = document.tree() else { return Vec::new() };
    let selection = whole_nodes(tree, bytes);
    let Some(query) = query_for(document, selection.clone()) else { return Vec::new() };
    let others = index.files_like(document, selection.clone(), MOST_FILES);
    let candidates = std::iter::once(document)
        .chain(others)
        // A tree asked of the index's own document would stay in the index.
        .filter_map(|file| Candidate::new(&query, file.read_as(file.language())))
        .collect();
    let search = Search {
        shape: Shape::Closed,
        top: top + MATCHES_OF_ITSELF,
        max: MaxDistance::HalfOfPattern,
    };
    let is_elsewhere = |found: &Found| {
        let Range { start, end } = found.range();
        found.document().path() != document.path()
            || end <= selection.start
            || selection.end <= start
    };
    let matches = search.run(candidates, || (), cancel).map_or(Vec::new(), |it| it.matches);
    matches.into_iter().filter(is_elsewhere).take(top).collect()
}

/// The bytes of the fewest adjacent nodes that hold some bytes, so that no node is cut in two.
fn whole_nodes(tree: &SyntaxTree, bytes: Range<usize>) -> Range<usize> {
    let cursor = bytes.start;
    let bytes = trim_blanks(tree.source(), bytes);
    if bytes.is_empty() {
        return match tree.declarations_at(cursor).next() {
            Some(declaration) => tree.range(declaration.node),
            None => statement_at(tree, cursor),
        };
    }
    let parent = tree.covering(bytes.clone());
    let mut touched = (tree.children(parent).map(|child| tree.range(child)))
        .filter(|child| child.start < bytes.end && bytes.start < child.end);
    match touched.next() {
        Some(first) => first.start..touched.last().map_or(first.end, |last| last.end),
        None => tree.range(parent),
    }
}

fn statement_at(tree: &SyntaxTree, offset: usize) -> Range<usize> {
    let token = tree.leaves_in(offset..offset + 1).next();
    let statement = token.and_then(|it| tree.ancestors(it).find(|&it| tree.is(it, Roles::UNIT)));
    statement.map_or(offset..offset, |statement| tree.range(statement))
}

/// The code with the indentation of its first line, which its other lines are measured against.
fn query_for(document: &Document, bytes: Range<usize>) -> Option<Query> {
    let line = document.line(document.line_of(bytes.start));
    let is_first_on_line = document.text()[line.start..bytes.start].trim().is_empty();
    let start = if is_first_on_line { line.start } else { bytes.start };
    let code = document.text()[start..bytes.end].into();
    let (language, limits) = (LanguageChoice::Given(document.language()?), ParseLimits::default());
    Query::new(Document::from_bytes(document.path(), code, language, limits), limits).ok()
}
