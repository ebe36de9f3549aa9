//! Reads and edits the anchors of a lane token by token, though an anchor may be a whole subtree.

use std::collections::BTreeMap;

use crate::diff::Sides;
use crate::diff::matching::Pair;
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

pub(super) type Anchors = BTreeMap<NodeId, NodeId>;

#[derive(Clone, Copy)]
pub(super) enum Way {
    Up,
    Down,
}

pub(super) fn neighbour(tree: &SyntaxTree, token: NodeId, way: Way) -> Option<NodeId> {
    let is_token = |&node: &NodeId| tree.is_leaf(node);
    match way {
        Way::Up => (1..token.0).rev().map(NodeId).find(is_token),
        Way::Down => (token.0 + 1..tree.len() as u32).map(NodeId).find(is_token),
    }
}

/// The blanks before a token, if it is the first in its line.
pub(super) fn indentation(tree: &SyntaxTree, token: NodeId) -> Option<&str> {
    let before = &tree.source()[..tree.range(token).start];
    let rest = before.trim_end_matches([' ', '\t']);
    (rest.is_empty() || rest.ends_with(['\n', '\r'])).then(|| &before[rest.len()..])
}

/// The anchor that holds an old token.
fn anchor_of(trees: Sides<&SyntaxTree>, anchors: &Anchors, token: NodeId) -> Option<Pair> {
    let (&old, &new) = anchors.range(..=token).next_back()?;
    (token < trees.old.after(old)).then_some(Sides { old, new })
}

pub(super) fn is_anchored(trees: Sides<&SyntaxTree>, anchors: &Anchors, pair: Pair) -> bool {
    anchor_of(trees, anchors, pair.old)
        .is_some_and(|anchor| anchor.new.0 + (pair.old.0 - anchor.old.0) == pair.new.0)
}

/// Takes an old token out of the anchors. An equal subtree around it gives way to its other parts.
pub(super) fn release(trees: Sides<&SyntaxTree>, anchors: &mut Anchors, token: NodeId) {
    while let Some(anchor) = anchor_of(trees, anchors, token) {
        anchors.remove(&anchor.old);
        anchors.extend(trees.old.children(anchor.old).zip(trees.new.children(anchor.new)));
    }
}

/// Whether nothing would be painted in two tokens, were they a pair.
pub(super) fn is_equal(trees: Sides<&SyntaxTree>, pair: Pair) -> bool {
    trees.old.same(pair.old, trees.new, pair.new)
        && trees.old.text(pair.old) == trees.new.text(pair.new)
}

/// The pairs of tokens in an anchor.
pub(super) fn tokens(old_tree: &SyntaxTree, anchor: Pair) -> impl DoubleEndedIterator<Item = Pair> {
    let partner = move |old: NodeId| NodeId(anchor.new.0 + (old.0 - anchor.old.0));
    old_tree.leaves(anchor.old).map(move |old| Sides { old, new: partner(old) })
}
