//! Finds the cells in the JSON of a notebook, and what running them wrote.

use super::rules::Cells;
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// The nodes that get other roles. A cell becomes one unit that is known by its source, and only its
/// outputs are units in it.
pub(super) fn roles(tree: &SyntaxTree, rules: &Cells) -> Vec<(NodeId, Roles)> {
    let key =
        |entry| tree.child_with(entry, Roles::KEY).map_or("", |it| MARKS.unquoted(tree.text(it)));
    let entries = tree.children(SyntaxTree::ROOT).flat_map(|it| tree.children(it));
    let lists = entries
        .filter(|&it| key(it) == rules.list)
        .filter_map(|it| tree.child_with(it, Roles::BODY));
    let mut changed = Vec::new();
    for entry in lists.flat_map(|it| tree.children(it)).flat_map(|cell| tree.children(cell)) {
        let is_output = rules.outputs.iter().any(|it| it == key(entry));
        changed.extend(tree.subtree(entry).map(|node| match is_output {
            true => (node, tree.roles(node) | Roles::OUTPUT),
            false => (node, tree.roles(node) - (Roles::UNIT | Roles::BLOCK | Roles::ENTRY)),
        }));
    }
    changed
}
