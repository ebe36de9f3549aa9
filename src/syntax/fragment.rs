//! Parses pasted code, which may be indented and may make sense only inside something else.

use std::ops::Range;

use super::{Document, Language, LanguageChoice, ParseLimits, Roles, SyntaxTree, trim_blanks};
use crate::tree::NodeId;

/// Stands for the fragment in each of a language's `surroundings`.
const HOLE: &str = "…";

/// A piece of code within a document that was made for it.
pub(crate) struct Fragment {
    pub document: Document,
    /// Adjacent subtrees of the document's tree, as a range in preorder.
    pub nodes: Range<NodeId>,
    /// No reading of it was free of errors.
    pub is_broken: bool,
}

impl Fragment {
    /// `None` if the text is past the limits.
    pub(crate) fn parse(
        text: &str,
        language: &'static Language,
        limits: ParseLimits,
    ) -> Option<Self> {
        let read = |surrounding: &str, text: &str| {
            let (before, after) = surrounding.split_once(HOLE)?;
            let whole = format!("{before}{text}{after}\n");
            let range = trim_blanks(&whole, before.len()..before.len() + text.len());
            let document = Document::from_bytes(
                "",
                whole.into_bytes(),
                LanguageChoice::Given(language),
                limits,
            );
            let tree = document.tree()?;
            let (nodes, is_whole) = nodes_within(tree, range);
            let is_broken = tree.is_broken() || !is_whole;
            Some(Self { document, nodes, is_broken })
        };
        let layouts = layouts(text);
        let surroundings = language.rules().traits.surroundings.iter().map(String::as_str);
        let best_in = |surrounding: &str| {
            let readings = layouts.iter().filter_map(|text| read(surrounding, text));
            readings.min_by_key(|fragment| (fragment.is_broken, fragment.blank_tokens()))
        };
        let alone = best_in(HOLE)?;
        if !alone.is_broken {
            return Some(alone);
        }
        surroundings.filter_map(best_in).find(|fragment| !fragment.is_broken).or(Some(alone))
    }

    /// Indentation that is out of line is kept as a token.
    fn blank_tokens(&self) -> usize {
        let count = |tree: &SyntaxTree| {
            tree.leaves(SyntaxTree::ROOT).filter(|&leaf| tree.text(leaf).trim().is_empty()).count()
        };
        self.document.tree().map_or(0, count)
    }
}

/// The text as it is, and with the indentation that a selection may have taken from its first line.
fn layouts(text: &str) -> Vec<String> {
    fn indentation(line: &str) -> &str {
        &line[..line.len() - line.trim_start().len()]
    }
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let first = lines.next().map_or("", indentation);
    let rest = lines.map(indentation).min_by_key(|blanks| blanks.len()).unwrap_or(first);
    let restored = (rest.len() > first.len()).then(|| format!("{rest}{}", text.trim_start()));
    [text.to_owned()].into_iter().chain(restored).collect()
}

/// The topmost nodes in a range of bytes, and whether they are siblings that fill it.
fn nodes_within(tree: &SyntaxTree, bytes: Range<usize>) -> (Range<NodeId>, bool) {
    let is_inside =
        |node: NodeId| bytes.start <= tree.range(node).start && tree.range(node).end <= bytes.end;
    let mut parent = tree.covering(bytes.clone());
    while let Some(above) = tree.parent(parent).filter(|_| is_inside(parent)) {
        parent = above;
    }
    // A block that only indentation delimits is an accident of the selection.
    let only_child = tree.children(parent).find(|&child| tree.range(child) == bytes);
    let parent =
        only_child.filter(|&child| tree.is(child, Roles::INDENTED_BLOCK)).unwrap_or(parent);
    let mut inside = tree.children(parent).filter(|&child| is_inside(child));
    let Some(first) = inside.next() else { return (parent..parent, bytes.is_empty()) };
    let last = inside.last().unwrap_or(first);
    (first..tree.after(last), (tree.range(first).start..tree.range(last).end) == bytes)
}
