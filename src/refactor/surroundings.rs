//! Tells whether two expressions stand in like places, by the tokens around them.
//!
//! ```text
//! before   bill(user, [price * count], now)    after   bill(user, [total], now)
//! ```

use super::thresholds::{MOST_DEPTH, MOST_SURROUNDING_NODES, SURROUNDING_TOKENS};
use crate::diff::Bag;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Whether a node is a token that does something.
pub(super) fn is_code(tree: &SyntaxTree, node: NodeId) -> bool {
    let is_documentation = tree.roles(node).contains(Roles::STRING | Roles::INDENTED_TEXT);
    tree.is_leaf(node) && !tree.is(node, Roles::COMMENT | Roles::OPTIONAL) && !is_documentation
}

/// Whether a node is the sign that expands the name after it, as `$` is in a shell.
pub(super) fn is_interpolator(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.language().rules().traits.interpolators.iter().any(|it| it == tree.text(node))
}

/// The tokens of a statement before and after one expression in it.
pub(super) struct Surroundings {
    /// From the nearest outwards.
    before: Vec<u64>,
    after: Vec<u64>,
}

impl Surroundings {
    pub(super) fn of(tree: &SyntaxTree, node: NodeId) -> Self {
        let is_group = |&it: &NodeId| {
            tree.is(it, Roles::BRACKETS)
                && tree.parent(it).is_some_and(|parent| !tree.is(parent, Roles::UNIT))
        };
        let node = tree.parent(node).filter(is_group).unwrap_or(node);
        let mut around = std::iter::once(node).chain(tree.ancestors(node).take(MOST_DEPTH));
        let statement = around.find(|&node| tree.is(node, Roles::UNIT)).unwrap_or(node);
        let tokens = |nodes: &mut dyn Iterator<Item = u32>| {
            let nodes = nodes
                .map(NodeId)
                .take(MOST_SURROUNDING_NODES)
                .take_while(|&node| !tree.is(node, Roles::BLOCK));
            nodes
                .filter(|&node| is_code(tree, node))
                .take(SURROUNDING_TOKENS)
                .map(|token| tree.hash(token))
                .collect()
        };
        Self {
            before: tokens(&mut (statement.0..node.0).rev()),
            after: tokens(&mut (tree.after(node).0..tree.after(statement).0)),
        }
    }

    /// From 0 to 1, and 0 unless the nearest token agrees on one side.
    pub(super) fn likeness(&self, other: &Self) -> f32 {
        let common = |ours: &[u64], theirs: &[u64]| {
            ours.iter().copied().collect::<Bag>().shared(&theirs.iter().copied().collect())
        };
        let total = self.before.len() + self.after.len() + other.before.len() + other.after.len();
        let shared = common(&self.before, &other.before) + common(&self.after, &other.after);
        let is_adjacent = self.before.first() == other.before.first()
            || self.after.first() == other.after.first();
        match total {
            0 => 1.0,
            _ if is_adjacent => 2.0 * shared as f32 / total as f32,
            _ => 0.0,
        }
    }
}
