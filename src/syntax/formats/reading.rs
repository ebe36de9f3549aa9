//! Reads a text with its format's reader, and then the other languages in it.

use std::sync::Arc;

#[cfg(feature = "markdown")]
use super::commonmark;
use super::embed::{self, Guest};
use super::rules::{Format, Reader};
use super::{markup, notebook, outline, recipes, statements};
use crate::syntax::disguise::Disguise;
use crate::syntax::lower::lower;
use crate::syntax::parser::{Parser, has_only_returns};
use crate::syntax::tree::Node;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A longer script is a bundle that nobody reads, and parsing it would take longer than all the rest.
const MOST_GUEST_BYTES: usize = 200_000;

/// `None` when the budget ran out.
pub(in crate::syntax) fn read(
    parser: Parser,
    text: &Arc<String>,
    format: &Format,
) -> Option<SyntaxTree> {
    let (nodes, guests) = own_nodes(parser, text, format)?;
    let with_tree = |guest: Guest| {
        let Node { start, end, .. } = nodes[guest.leaf];
        let tree = read_guest(
            Parser { language: guest.language, ..parser },
            &text[start as usize..end as usize],
        );
        Some((guest, tree?))
    };
    let guests = guests.into_iter().filter_map(with_tree).collect();
    let (nodes, regions) = embed::graft(nodes, guests);
    let mut tree = SyntaxTree::new(parser.language, text.clone(), nodes);
    tree.regions = regions;
    Some(tree)
}

/// The tree of a guest, if it has no error. A guest has no guests of its own.
fn read_guest(parser: Parser, code: &str) -> Option<SyntaxTree> {
    if code.len() > MOST_GUEST_BYTES {
        return None;
    }
    let text = Arc::new([code, if has_only_returns(code) { "\r" } else { "\n" }].concat());
    let parser = Parser { stops_at_error: true, ..parser };
    let nodes = match parser.language.format() {
        Some(format) if format.reader == Reader::Statements => own_nodes(parser, &text, format)?.0,
        Some(_) => return None,
        None => {
            let disguise = Disguise::of(&text, parser.language);
            let parsed = parser.run_strictly(&disguise.applied(&text), None)?;
            lower(&parsed, &text, parser, &disguise, None)
        }
    };
    let tree = SyntaxTree::new(parser.language, text, nodes);
    let is_whole = tree.len() > 1 && tree.range(SyntaxTree::ROOT).end <= code.len();
    (is_whole && !tree.is_broken()).then_some(tree)
}

fn own_nodes(
    parser: Parser,
    text: &Arc<String>,
    format: &Format,
) -> Option<(Vec<Node>, Vec<Guest>)> {
    let with_line_feeds = has_only_returns(text).then(|| text.replace('\r', "\n"));
    let lines = with_line_feeds.as_deref().unwrap_or(text);
    let (mut nodes, guests) = match format.reader {
        Reader::Grammar => by_grammar(parser, text, format)?,
        #[cfg(feature = "markdown")]
        Reader::Commonmark => commonmark::read(text, lines, format),
        #[cfg(not(feature = "markdown"))]
        Reader::Commonmark => return None,
        Reader::Outline => (outline::read(text, lines, format), Vec::new()),
        Reader::Recipes => (recipes::read(text, lines, &format.recipes), Vec::new()),
        Reader::Statements => (statements::read(text, &format.tokens), Vec::new()),
    };
    inherit_exactness(&mut nodes);
    Some((nodes, guests))
}

fn by_grammar(
    parser: Parser,
    text: &Arc<String>,
    format: &Format,
) -> Option<(Vec<Node>, Vec<Guest>)> {
    let disguise = Disguise::of(text, parser.language);
    let mut source = match &format.elements {
        Some(elements) => markup::masked(text, elements),
        None => disguise.applied(text),
    };
    // Some grammars need a line break after the last statement.
    if !text.ends_with(['\n', '\r']) {
        source.to_mut().push(if has_only_returns(text) { '\r' } else { '\n' });
    }
    let mut nodes = lower(&parser.run(&source, None)?, text, parser, &disguise, None);
    let tree = || SyntaxTree::new(parser.language, text.clone(), nodes.clone());
    let mut guests = Vec::new();
    if let Some(elements) = &format.elements {
        let added;
        (added, guests) = markup::read(&tree(), format, elements);
        added.into_iter().for_each(|(node, roles)| nodes[node.index()].roles |= roles);
    } else if let Some(cells) = &format.cells {
        let changed = notebook::roles(&tree(), cells);
        changed.into_iter().for_each(|(node, roles)| nodes[node.index()].roles = roles);
    }
    Some((nodes, guests))
}

/// Where every blank counts, it does so in each node inside too, but for those that may be wrapped.
fn inherit_exactness(nodes: &mut [Node]) {
    let (mut exact_until, mut free_until) = (0, 0);
    for (index, node) in nodes.iter_mut().enumerate() {
        let after = index + node.size as usize;
        if node.roles.contains(Roles::EXACT) {
            exact_until = exact_until.max(after);
        } else if node.roles.contains(Roles::WRAPS) {
            free_until = free_until.max(after);
        } else if index < exact_until && index >= free_until {
            node.roles |= Roles::EXACT;
        }
    }
}

impl SyntaxTree {
    /// Whether it is a format that minds its blanks, and not code or plain data.
    pub(crate) fn is_format(&self) -> bool {
        self.language().format().is_some()
    }

    /// For two versions with the same words: whether their reader finds the same in both. A blank may
    /// change how a distant part is read, as one before a list's item does.
    pub(crate) fn is_read_like(&self, other: &Self) -> bool {
        match self.language().format() {
            None => true,
            #[cfg(feature = "markdown")]
            Some(format) if format.reader == Reader::Commonmark => {
                commonmark::read_alike(self.source(), other.source(), format)
            }
            Some(_) => self.branching().eq(other.branching()),
        }
    }

    /// The kind of each node of the format itself, and how many children it has.
    fn branching(&self) -> impl Iterator<Item = (u16, usize)> {
        let counts = |&node: &NodeId| !self.is(node, Roles::OPTIONAL | Roles::COMMENT);
        let own = self.nodes().filter(counts).filter(|&it| self.region_of(it).is_none());
        own.map(move |node| (self.kind(node), self.children(node).filter(counts).count()))
    }
}
