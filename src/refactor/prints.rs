//! Hashes the expressions of a function so that the same value has the same hash in both versions.
//!
//! ```text
//! before   show(round(price * count))      after   total = price * count
//!                                                  shown = round(total)     has the value that was shown
//! ```

use rustc_hash::FxHashMap;

use super::assignments::{Life, wrapped};
use super::items::{Definition, Inventory};
use super::thresholds::MOST_CHAINED_VARIABLES;
use crate::diff::combine;
use crate::syntax::{MARKS, Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// Two hashes for each node of a function. Brackets that only group count for nothing in either.
pub(super) struct Prints {
    root: NodeId,
    /// With each variable that only this version has replaced by its value.
    expanded: Vec<u64>,
    /// With those variables, and the names that were renamed, made alike.
    nameless: Vec<u64>,
}

impl Prints {
    pub(super) fn of(inventory: &Inventory, function: Definition, lone: &[&Symbol]) -> Self {
        let (tree, root) = (function.tree, function.declaration.node);
        let mut values = FxHashMap::default();
        for symbol in lone {
            let life = Life::of(tree, symbol).filter(|life| life.values.len() == 1);
            let value = life.map(|life| life.values[0]).filter(|&it| tree.contains(root, it));
            values.extend(tree.scopes().mentions(symbol).map(|token| (token, value)));
        }
        let mut expanded = hashes(tree, root, |token| tree.hash(token));
        for _ in 0..lone.len().min(MOST_CHAINED_VARIABLES) {
            expanded = hashes(tree, root, |token| match values.get(&token) {
                Some(Some(value)) => expanded[(value.0 - root.0) as usize],
                _ => tree.hash(token),
            });
        }
        let nameless = hashes(tree, root, |token| {
            let hash = tree.hash(token);
            if values.contains_key(&token) || inventory.renamed_names.contains(&hash) {
                0
            } else {
                hash
            }
        });
        Self { root, expanded, nameless }
    }

    /// The expanded hash, then the nameless one.
    pub(super) fn get(&self, node: NodeId) -> Option<[u64; 2]> {
        let at = node.0.checked_sub(self.root.0)? as usize;
        Some([*self.expanded.get(at)?, self.nameless[at]])
    }
}

fn hashes(tree: &SyntaxTree, root: NodeId, of_token: impl Fn(NodeId) -> u64) -> Vec<u64> {
    let mut hashes = vec![0; tree.size(root)];
    let at = |node: NodeId| (node.0 - root.0) as usize;
    let counts = |&node: &NodeId| {
        let is_terminator = tree.is_leaf(node) && tree.text(node) == MARKS.terminator;
        !is_terminator && !tree.is(node, Roles::COMMENT | Roles::OPTIONAL)
    };
    for node in tree.subtree(root).rev() {
        hashes[at(node)] = match wrapped(tree, node) {
            _ if tree.is_leaf(node) => of_token(node),
            Some(inner) => hashes[at(inner)],
            None => (tree.children(node).filter(counts))
                .fold(tree.kind(node).into(), |hash, child| combine(hash, hashes[at(child)])),
        };
    }
    hashes
}
