//! The tree of one file's code, in which every byte that is not blank belongs to exactly one leaf.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use super::declarations::Declaration;
use super::scopes::Scopes;
use super::shape::Shape;
use super::{Language, Roles, unify_line_breaks};
use crate::tree::{Forest, Label, Labels, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub roles: Roles,
    pub hash: u64,
    /// From the first leaf to the last.
    pub start: u32,
    pub end: u32,
    /// The range that tree-sitter gave.
    pub parsed: [u32; 2],
    pub weight: u32,
    pub size: u32,
    pub kind: u16,
}

impl Node {
    /// The same node, `by` bytes further on. It wraps around, so as to move back too.
    #[inline]
    pub(super) fn shifted(&self, by: u32) -> Self {
        let moved = |offset: u32| offset.wrapping_add(by);
        let parsed = [moved(self.parsed[0]), moved(self.parsed[1])];
        Self { start: moved(self.start), end: moved(self.end), parsed, ..*self }
    }
}

/// A parsed file. It dereferences to its [`Shape`].
#[derive(Debug)]
pub(crate) struct SyntaxTree {
    language: &'static Language,
    text: Arc<String>,
    pub(super) shape: Shape,
    /// Once the tree is packed, one for each class of nodes, and of no use to a parse.
    pub(super) nodes: Vec<Node>,
    /// The parts that are in another language, in order.
    pub(super) regions: Vec<Region>,
    /// Filled when first needed, by the modules of these names.
    pub(super) declarations: OnceLock<Vec<Declaration>>,
    pub(super) scopes: OnceLock<Scopes>,
}

/// A subtree that is a copy of the tree of another language, as that of a script in a page is.
#[derive(Debug)]
pub(super) struct Region {
    pub root: NodeId,
    /// Where the text of `tree` starts.
    pub offset: usize,
    pub tree: SyntaxTree,
}

impl Deref for SyntaxTree {
    type Target = Shape;

    fn deref(&self) -> &Shape {
        &self.shape
    }
}

impl SyntaxTree {
    pub(crate) const ROOT: NodeId = NodeId(0);

    pub(super) fn new(language: &'static Language, text: Arc<String>, nodes: Vec<Node>) -> Self {
        let (kinds, sizes) = nodes.iter().map(|node| (Label(node.kind.into()), node.size)).unzip();
        let shape = Shape::Plain(Forest::from_preorder(kinds, sizes));
        Self {
            language,
            text,
            shape,
            nodes,
            regions: Vec::new(),
            declarations: OnceLock::new(),
            scopes: OnceLock::new(),
        }
    }

    /// The same tree, stored in another way.
    pub(super) fn reshaped(&self, shape: Shape, nodes: Vec<Node>, regions: Vec<Region>) -> Self {
        let (language, text) = (self.language, self.text.clone());
        Self {
            language,
            text,
            shape,
            nodes,
            regions,
            declarations: OnceLock::new(),
            scopes: OnceLock::new(),
        }
    }

    pub(crate) fn language(&self) -> &'static Language {
        self.language
    }

    /// The whole text.
    pub(crate) fn source(&self) -> &str {
        &self.text
    }

    /// A number for the node's kind, which is the same in all dialects of a language.
    #[inline]
    pub(crate) fn kind(&self, node: NodeId) -> u16 {
        self.nodes[self.class(node)].kind
    }

    /// tree-sitter's name for the node's kind.
    pub(crate) fn kind_name(&self, node: NodeId) -> &'static str {
        let (tree, node) = self.at_home(node);
        tree.language.rules().kind_name(tree.kind(node))
    }

    /// The region that `node` is in, and the same node in its tree.
    pub(super) fn region_of(&self, node: NodeId) -> Option<(&Region, NodeId)> {
        let region = self.regions[..self.regions.partition_point(|it| it.root <= node)].last()?;
        let own = NodeId(node.0 - region.root.0);
        (own.index() < region.tree.len()).then_some((region, own))
    }

    /// The same node in the tree whose language's rules hold for it.
    pub(super) fn at_home(&self, node: NodeId) -> (&Self, NodeId) {
        self.region_of(node).map_or((self, node), |(region, own)| (&region.tree, own))
    }

    #[inline]
    pub(crate) fn roles(&self, node: NodeId) -> Roles {
        self.nodes[self.class(node)].roles
    }

    /// Whether the node has any of `roles`.
    #[inline]
    pub(crate) fn is(&self, node: NodeId, roles: Roles) -> bool {
        self.roles(node).intersects(roles)
    }

    /// The first child with any of `roles`.
    pub(crate) fn child_with(&self, node: NodeId, roles: Roles) -> Option<NodeId> {
        self.children(node).find(|&child| self.is(child, roles))
    }

    /// The bytes from the node's first leaf to its last, with the comments that it adopted.
    #[inline]
    pub(crate) fn range(&self, node: NodeId) -> Range<usize> {
        if let Shape::Packed(packed) = &self.shape {
            return packed.range(node);
        }
        let node = &self.nodes[node.index()];
        node.start as usize..node.end as usize
    }

    /// The bytes that tree-sitter gave the node.
    pub(crate) fn parser_range(&self, node: NodeId) -> Range<usize> {
        let [start, end] = self.shape.offsets(node, self.nodes[self.class(node)].parsed);
        start as usize..(end as usize).min(self.text.len())
    }

    #[inline]
    pub(crate) fn text(&self, node: NodeId) -> &str {
        &self.text[self.range(node)]
    }

    /// The number of bytes in the subtree that are not blank.
    #[inline]
    pub(crate) fn weight(&self, node: NodeId) -> u32 {
        self.packed().map_or_else(|| self.nodes[node.index()].weight, |it| it.form(node).weight())
    }

    /// Equal for subtrees that [`Self::same`] calls equal. A leaf's depends on its text alone.
    #[inline]
    pub(crate) fn hash(&self, node: NodeId) -> u64 {
        self.packed().map_or_else(|| self.nodes[node.index()].hash, |it| it.form(node).hash)
    }

    /// Whether two subtrees have the same shape, kinds and tokens. Line endings do not count.
    pub(crate) fn same(&self, node: NodeId, other: &Self, other_node: NodeId) -> bool {
        let same_node = |(a, b): (NodeId, NodeId)| {
            self.size(a) == other.size(b)
                && match self.size(a) {
                    1 => {
                        let (ours, theirs) = (self.text(a), other.text(b));
                        ours == theirs || unify_line_breaks(ours) == unify_line_breaks(theirs)
                    }
                    _ => self.kind(a) == other.kind(b),
                }
        };
        self.hash(node) == other.hash(other_node)
            && self.size(node) == other.size(other_node)
            && (self.text(node) == other.text(other_node)
                || self.subtree(node).zip(other.subtree(other_node)).all(same_node))
    }

    /// The tokens of a subtree, in order.
    pub(crate) fn leaves(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
        self.subtree(node).filter(|&node| self.is_leaf(node) && node != Self::ROOT)
    }

    /// The last token before `node` that is no comment.
    pub(crate) fn token_before(&self, node: NodeId) -> Option<NodeId> {
        (1..node.0).rev().map(NodeId).find(|&it| self.is_code_token(it))
    }

    /// The first token after the subtree of `node` that is no comment.
    pub(crate) fn token_after(&self, node: NodeId) -> Option<NodeId> {
        (self.after(node).0..self.len() as u32).map(NodeId).find(|&it| self.is_code_token(it))
    }

    fn is_code_token(&self, node: NodeId) -> bool {
        self.is_leaf(node) && !self.is(node, Roles::COMMENT)
    }

    /// The tokens that overlap `range`, in order.
    pub(crate) fn leaves_in(&self, range: Range<usize>) -> impl Iterator<Item = NodeId> {
        let before = self.count_while(|node| self.range(node).start <= range.start);
        (before.saturating_sub(1).max(1) as u32..self.len() as u32)
            .map(NodeId)
            .take_while(move |&node| self.range(node).start < range.end)
            .filter(move |&node| self.is_leaf(node) && self.range(node).end > range.start)
    }

    /// The last of [`Self::leaves_in`].
    pub(crate) fn last_leaf_in(&self, range: Range<usize>) -> Option<NodeId> {
        let before = self.count_while(|node| self.range(node).start < range.end);
        let last = (1..before as u32).rev().map(NodeId).find(|&node| self.is_leaf(node));
        last.filter(|&node| self.range(node).end > range.start)
    }

    /// The lowest node that holds all of `range`.
    pub(crate) fn covering(&self, range: Range<usize>) -> NodeId {
        let before = self.count_while(|node| self.range(node).start <= range.start);
        let last = NodeId(before.saturating_sub(1) as u32);
        let mut chain = std::iter::once(last).chain(self.ancestors(last));
        chain.find(|&node| self.range(node).end >= range.end).unwrap_or(Self::ROOT)
    }

    /// Whether anything failed to parse.
    pub(crate) fn is_broken(&self) -> bool {
        self.is(Self::ROOT, Roles::BROKEN)
    }

    /// Whether `node` is text that the parser could not place.
    pub(crate) fn is_error(&self, node: NodeId) -> bool {
        self.kind_name(node) == "ERROR"
    }

    /// The offset of the first place that failed to parse.
    pub(crate) fn first_error(&self) -> Option<usize> {
        let start = self.is_broken().then_some(Self::ROOT);
        let chain = std::iter::successors(start, |&node| self.child_with(node, Roles::BROKEN));
        chain.last().map(|node| self.range(node).start)
    }

    /// The same shape with tokens labelled by their text, and other nodes by their kind.
    pub(crate) fn labelled(&self, labels: &mut Labels) -> Forest {
        let mut kinds = rustc_hash::FxHashMap::default();
        let describe = |node| {
            let label = match self.is_leaf(node) && node != Self::ROOT {
                true => labels.intern(&unify_line_breaks(self.text(node))),
                false => *kinds
                    .entry(self.kind(node))
                    .or_insert_with(|| labels.intern(&format!("<{}>", self.kind_name(node)))),
            };
            (label, self.size(node) as u32)
        };
        let (labels, sizes) = self.shape.nodes().map(describe).unzip();
        Forest::from_preorder(labels, sizes)
    }
}
